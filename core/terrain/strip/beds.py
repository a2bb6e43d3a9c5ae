"""The beds under the water in a block of cells: given, assumed, and the deepest that they can be.

The rules are those of `gaps`. In plan a gap also has a shape, which helps to tell a house from a pond.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from ...arrays import Array, first_known, repeated
from .. import gaps
from ..raster import Cells
from ..waterbodies import WaterBodies

#: Area over that of the rectangle with the same moments: 1 for a rectangle, less for an L, 1.047 for an ellipse.
_RECTANGULAR = (0.6, 1.02)
#: A gap on a mound is a house, whatever its shape, up to this area [m2].
_LARGEST_FARM = 5000.0
#: A gap this near a given water body belongs to it: maps and terrain models do not agree to the metre [m].
_MISFIT = 3.0
#: The widest water that is a ditch [m].
_DITCH = 10.0
_NEIGHBOURS = ((0, 1), (0, -1), (1, 0), (-1, 0))


@dataclass(frozen=True)
class Beds:
    #: The terrain with given and assumed beds; NaN beyond the end of the data.
    ground: Array
    #: The same with the deepest beds, also beyond the end of the data.
    deepest: Array

    @classmethod
    def of(cls, cells: Cells, wanted: Array, land: Array, bodies: WaterBodies, soundings: Array) -> Beds:
        """`wanted` and `land` mark cells. `soundings` are surveyed points (n, 3), which may have reached a bed."""
        missing = np.isnan(cells.z)
        ground = _with_bodies(cells, missing, bodies)
        unknown = np.isnan(ground) & wanted if ground is not cells.z else missing & wanted
        if not unknown.any():
            return cls(ground, ground)
        counted = missing & wanted
        label, count = ndimage.label(counted)
        cell = np.flatnonzero(counted)
        rows, columns = np.divmod(cell, missing.shape[1])
        # A gap is cut in two at the dike, as the water stands at another level on either side.
        gap, count = 2 * label.take(cell) + land.take(cell), 2 * count + 2
        from_shore = _from_shore(missing, counted, cells.size).take(cell) * np.float32(cells.size)
        rim = from_shore < 1.5 * cells.size
        shore, fall = _shores(cells, rows[rim], columns[rim], gap[rim], count)
        inside = np.zeros(missing.shape, dtype=bool)
        inside[cells.inside] = True
        # A gap that runs across the dike is the edge of a clipped terrain model, and shows no water either.
        is_clipped = np.repeat(np.bincount(gap, minlength=count).reshape(-1, 2).all(axis=1), 2) & (
            np.arange(count) % 2 == 1
        )
        ended = ~inside.take(cell) | is_clipped[gap]
        is_open = np.bincount(gap[ended | _on_edge(wanted, missing).take(cell)], minlength=count) > 0
        closed = np.flatnonzero(~is_open[gap])
        is_house = _houses(cells, rows[closed], columns[closed], gap[closed], fall, from_shore[closed])
        from_shore[closed[is_house[gap[closed]]]] = 0.0
        from_shore = np.minimum(from_shore, gaps.DEEPEST)
        level = shore[gap]
        assumed = np.where(ended, np.nan, level - gaps.assumed_depth(from_shore))
        lowest = level - np.where(ended, np.maximum(from_shore - gaps.GRACE, 0), from_shore)
        if len(soundings):
            label[rows, columns] = gap
            sounded = _sounded(cells, label, soundings, shore, np.bincount(gap, from_shore > _DITCH / 2, count) == 0)[
                gap
            ]
            assumed, lowest = first_known(sounded, assumed), first_known(sounded, lowest)
        ground, deepest, left = ground.copy(), ground.copy(), unknown.take(cell)
        np.put(ground, cell[left], assumed[left])
        np.put(deepest, cell[left], lowest[left])
        return cls(ground, deepest)


def _with_bodies(cells: Cells, missing: Array, bodies: WaterBodies) -> Array:
    height, width = cells.z.shape
    near = bodies.near(cells.places(np.array([0, 0, height, height]), np.array([0, width, 0, width])))
    ground, steps = cells.z.copy() if near else cells.z, int(np.ceil(_MISFIT / cells.size))
    for body in near:
        rings = [np.column_stack(cells.indices(ring)) for ring in body.rings]
        low, high = np.floor(rings[0].min(axis=0)) - steps - 1, np.ceil(rings[0].max(axis=0)) + steps + 2
        low, high = (np.clip(corner, 0, cells.z.shape).astype(int) for corner in (low, high))
        box = (slice(low[0], high[0]), slice(low[1], high[1]))
        wet = _covered([ring - low for ring in rings], *(high - low))
        if wet.any():
            wet = ndimage.binary_dilation(wet, iterations=steps, mask=missing[box])
            bed = body.bed(np.fmin.reduce(cells.z[box][ndimage.binary_dilation(wet)]))
            ground[box][wet] = np.fmin(ground[box][wet], bed)
    return ground


def _covered(rings: list[Array], height: int, width: int) -> Array:
    """The cells whose middle lies in a polygon, and those on its outline, so that no ditch is too narrow to show."""
    start, end = np.vstack([ring[:-1] for ring in rings]), np.vstack([ring[1:] for ring in rings])
    first, last = (np.clip(np.ceil(pick(start, end)[:, 0]), 0, height).astype(int) for pick in (np.minimum, np.maximum))
    edge, rank = repeated(last - first)
    row, run = first[edge] + rank, (end - start)[edge]
    column = np.clip(np.ceil(start[edge, 1] + (row - start[edge, 0]) * run[:, 1] / run[:, 0]), 0, width).astype(int)
    crossings = np.bincount(row * (width + 1) + column, minlength=height * (width + 1)).reshape(height, width + 1)
    covered = np.cumsum(crossings, axis=1)[:, :-1] % 2 == 1
    steps = np.ceil(np.abs(end - start).max(axis=1)).astype(int) + 1
    edge, rank = repeated(steps)
    outline = np.round(start[edge] + (rank / steps[edge])[:, None] * (end - start)[edge]).astype(int)
    covered[tuple(outline[np.all((outline >= 0) & (outline < (height, width)), axis=1)].T)] = True
    return covered


def _shores(cells: Cells, rows: Array, columns: Array, gap: Array, count: int) -> tuple[Array, Array]:
    """Per gap: the lowest ground at its edge, which is its water level, and the mean fall toward that edge."""
    steps, found = max(round(gaps.BANK_WIDTH / cells.size), 1), []

    def level(row: Array, column: Array) -> Array:
        return cells.z[np.clip(row, 0, len(cells.z) - 1), np.clip(column, 0, cells.z.shape[1] - 1)]

    for down, across in _NEIGHBOURS:
        rim = level(rows + down, columns + across)
        on = np.flatnonzero(np.isfinite(rim))
        bank = level(rows[on] + down * (steps + 1), columns[on] + across * (steps + 1))
        found.append((gap[on], rim[on], np.nan_to_num(bank - rim[on])))
    gap, rim, fall = (np.concatenate(values) for values in zip(*found))
    shore = np.full(count, np.nan, dtype=np.float32)
    order = np.argsort(-rim)
    shore[gap[order]] = rim[order]
    return shore, np.bincount(gap, fall, count) / np.maximum(np.bincount(gap, minlength=count), 1)


def _from_shore(missing: Array, counted: Array, size: float) -> Array:
    """The distance in cells to the nearest one with data, up to the deepest bed's: rings are peeled off in turn.

    Eight cells of a row are peeled at once, as the bits of a byte.
    """
    core = np.packbits(np.pad(missing, ((1, 1), (8, 8 + -missing.shape[1] % 8)), constant_values=True), axis=1)
    wanted, rings = np.packbits(counted, axis=1), np.zeros(missing.shape, dtype=np.uint8)
    for turn in range(int(np.ceil(gaps.DEEPEST / size))):
        left = core[1:-1, 1:-1] & wanted
        if not left.any():
            break
        rings += np.unpackbits(left, axis=1, count=missing.shape[1])
        middle = core[:, 1:-1]
        narrowed = middle & (middle >> 1 | core[:, :-2] << 7) & (middle << 1 | core[:, 2:] >> 7)
        # Squares and diamonds in turn make an octagon, which is nearly a circle.
        upright = narrowed if turn % 3 == 1 else middle
        core[1:-1, 1:-1] = narrowed[1:-1] & upright[:-2] & upright[2:]
    return rings


def _on_edge(wanted: Array, missing: Array) -> Array:
    """The cells beside which a gap goes on unseen."""
    unseen = np.pad(missing & ~wanted, 1, constant_values=True)
    return unseen[:-2, 1:-1] | unseen[2:, 1:-1] | unseen[1:-1, :-2] | unseen[1:-1, 2:]


def _houses(cells: Cells, rows: Array, columns: Array, gap: Array, fall: Array, from_shore: Array) -> Array:
    """Per gap: whether it has no banks, and the shape of a house or a tree, or else stands on a mound."""
    count = np.maximum(np.bincount(gap, minlength=len(fall)), 1)

    def mean(values: Array) -> Array:
        return np.bincount(gap, values, len(fall)) / count

    down, across = rows - mean(rows)[gap], columns - mean(columns)[gap]
    tall, wide, skew = mean(down**2) + 1 / 12, mean(across**2) + 1 / 12, mean(down * across)
    spread = np.hypot((tall - wide) / 2, skew)
    length, width = (np.sqrt(12 * np.maximum((tall + wide) / 2 + sign * spread, 1e-6)) for sign in (1, -1))
    shape, length, width = count / (length * width), length * cells.size, width * cells.size
    is_house = (shape > _RECTANGULAR[0]) & (shape < _RECTANGULAR[1]) & (width > gaps.SPECK)
    is_house &= (width <= gaps.HOUSE_WIDTH + cells.size) & (length <= gaps.HOUSE_LENGTH)
    is_speck = (np.bincount(gap, from_shore > gaps.SPECK / 2, len(fall)) == 0) & (length <= gaps.HOUSE_WIDTH)
    on_mound = (fall < -gaps.BANK_FALL) & (count * cells.size**2 <= _LARGEST_FARM)
    return on_mound | ((fall < gaps.BANK_FALL) & (is_house | is_speck))


def _sounded(cells: Cells, label: Array, soundings: Array, shore: Array, is_narrow: Array) -> Array:
    """Per gap, the deepest surveyed point under its water. It serves for a ditch, and not for a lake."""
    bed = np.full(len(shore), np.nan)
    at = np.round(cells.indices(soundings[:, :2])).astype(int).T
    within = np.all((at >= 0) & (at < label.shape), axis=1)
    np.fmin.at(bed, label[tuple(at[within].T)], soundings[within, 2])
    return np.where(is_narrow & (bed < shore - 2 * gaps.BANK_FALL), bed, np.nan)
