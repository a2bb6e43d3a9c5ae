"""The beds under the water in a block of cells: given, assumed, and the deepest that they can be.

The rules are those of `gaps`, and `houses` says which gaps are no water.
"""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np
from scipy import ndimage

from ...arrays import Array, first_known, repeated
from .. import gaps
from ..raster import Cells
from ..waterbodies import WaterBodies
from .houses import DryGaps
from .points import TILE

#: A gap this near a given water body belongs to it: maps and terrain models do not agree to the metre [m].
_MISFIT = 3.0
_WIDER_THAN_WATERCOURSE = 20.0  # m
_NEIGHBOURS = ((0, 1), (0, -1), (1, 0), (-1, 0))


@dataclass(frozen=True)
class Beds:
    #: The terrain with given and assumed beds; NaN beyond the end of the data.
    ground: Array
    #: The same with the deepest beds, also beyond the end of the data.
    deepest: Array
    #: The middles (n, 2) of the gaps that were taken for houses.
    houses: Array = field(default_factory=lambda: np.zeros((0, 2)))
    #: Places (n, 3) in given water whose depth was counted from its bank, with the level of that bank.
    surfaces: Array = field(default_factory=lambda: np.zeros((0, 3)))

    @classmethod
    def of(cls, cells: Cells, wanted: Array, land: Array, bodies: WaterBodies, soundings: Array) -> Beds:
        """`wanted` and `land` mark cells. `soundings` are surveyed points (n, 3), which may have reached a bed."""
        missing = np.isnan(cells.z)
        ground, surfaces = _with_bodies(cells, missing, bodies)
        counted = missing & wanted
        unknown = counted if ground is cells.z else np.isnan(ground) & wanted
        if not unknown.any():
            return cls(ground, ground, surfaces=surfaces)
        inside = np.zeros(missing.shape, dtype=bool)
        inside[cells.inside] = True
        # What lies outside the file is gap 0, apart from any water that runs up to its edge.
        label, count = ndimage.label(counted & inside)
        cell = np.flatnonzero(counted)
        rows, columns = np.divmod(cell, missing.shape[1])
        # A gap is cut in two at the dike, as the water stands at another level on either side.
        gap, count = 2 * label.take(cell) + land.take(cell), 2 * count + 2
        from_shore = _from_shore(missing, counted, cells.size).take(cell) * np.float32(cells.size)
        rim = from_shore < 1.5 * cells.size
        shore, fall = _shores(cells, rows[rim], columns[rim], gap[rim], count)
        ended = ~inside.take(cell) | _clipped(missing, cell, gap, count, cells.size)
        is_open = np.bincount(gap[ended | _on_edge(wanted & inside, missing).take(cell)], minlength=count) > 0
        closed = np.flatnonzero(~is_open[gap])
        dry = DryGaps.of(cells, rows[closed], columns[closed], gap[closed], fall, from_shore[closed])
        from_shore[dry.surely[gap]] = 0.0
        from_shore = np.minimum(from_shore, gaps.DEEPEST)
        level = shore[gap]
        assumed = np.where(ended, np.nan, level - np.where(dry.perhaps[gap], 0.0, gaps.assumed_depth(from_shore)))
        lowest = level - np.where(ended, np.maximum(from_shore - gaps.GRACE, 0), from_shore)
        if len(soundings):
            label[rows, columns] = gap
            sounded = _sounded(
                cells, label, soundings, shore, np.bincount(gap, from_shore > gaps.DITCH / 2, count) == 0
            )[gap]
            assumed, lowest = first_known(sounded, assumed), first_known(sounded, lowest)
        ground, deepest, left = ground.copy(), ground.copy(), unknown.take(cell)
        np.put(ground, cell[left], assumed[left])
        np.put(deepest, cell[left], lowest[left])
        return cls(ground, deepest, dry.houses, surfaces)


def _clipped(missing: Array, cell: Array, gap: Array, count: int, size: float) -> Array:
    """A gap that runs across the dike is the edge of a clipped terrain model. A ditch that opens into it is water."""
    on_both_sides = np.bincount(gap, minlength=count).reshape(-1, 2).all(axis=1)
    is_across = on_both_sides[gap // 2] & (gap % 2 == 1) & (gap > 1)
    if not is_across.any():
        return is_across
    side = 2 * int(_WIDER_THAN_WATERCOURSE / size / 2) + 1
    core = ndimage.minimum_filter(missing, side, mode="constant", cval=True)
    return is_across & ndimage.maximum_filter(core, side).take(cell)


def _with_bodies(cells: Cells, missing: Array, bodies: WaterBodies) -> tuple[Array, Array]:
    """The ground with the given beds, and `Beds.surfaces`."""
    height, width = cells.z.shape
    near = bodies.near(cells.places(np.array([0, 0, height, height]), np.array([0, width, 0, width])))
    ground, steps = cells.z.copy() if near else cells.z, int(np.ceil(_MISFIT / cells.size))
    surfaces, tile = [np.zeros((0, 3))], max(round(TILE / cells.size), 1)
    for body in near:
        rings = [np.column_stack(cells.indices(ring)) for ring in body.rings]
        low, high = np.floor(rings[0].min(axis=0)) - steps - 1, np.ceil(rings[0].max(axis=0)) + steps + 2
        low, high = (np.clip(corner, 0, cells.z.shape).astype(int) for corner in (low, high))
        box = (slice(low[0], high[0]), slice(low[1], high[1]))
        wet = _covered([ring - low for ring in rings], *(high - low))
        if wet.any():
            wet = ndimage.binary_dilation(wet, iterations=steps, mask=missing[box])
            bank = np.fmin.reduce(cells.z[box][ndimage.binary_dilation(wet)])
            ground[box][wet] = np.fmin(ground[box][wet], body.bed(bank))
            if np.isnan(body.bed_level) and np.isnan(body.level):
                places = cells.places(*(np.argwhere(wet)[::tile] + low).T)
                surfaces.append(np.column_stack([places, np.full(len(places), bank)]))
    return ground, np.vstack(surfaces)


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


def _sounded(cells: Cells, label: Array, soundings: Array, shore: Array, is_narrow: Array) -> Array:
    """Per gap, the deepest surveyed point under its water. It serves for a ditch, and not for a lake."""
    bed = np.full(len(shore), np.nan)
    at = np.round(cells.indices(soundings[:, :2])).astype(int).T
    within = np.all((at >= 0) & (at < label.shape), axis=1)
    np.fmin.at(bed, label[tuple(at[within].T)], soundings[within, 2])
    return np.where(is_narrow & (bed < shore - 2 * gaps.BANK_FALL), bed, np.nan)
