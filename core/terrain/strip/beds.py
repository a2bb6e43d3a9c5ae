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
from . import masks
from .houses import DryGaps
from .points import TILE

#: A gap this near a given water body belongs to it: maps and terrain models do not agree to the metre [m].
_MISFIT = 3.0
_WIDER_THAN_WATERCOURSE = 20.0  # m
#: A ditch is wider than elsewhere if its middle lies this much further from the shore [m].
_WIDER = 1.0


@dataclass(frozen=True)
class Ponds:
    """The cells of the houses, with the number of each one's house and the beds that they would have as water."""

    cell: Array
    house: Array
    assumed: Array
    deepest: Array


_NO_PONDS = Ponds(*np.zeros((4, 0), dtype=int))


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
    ponds: Ponds = _NO_PONDS
    #: Whether there is given water, which may also lie where the cells have data.
    are_given: bool = False

    @classmethod
    def of(cls, cells: Cells, wanted: Array, land: Array, bodies: WaterBodies, soundings: Array) -> Beds:
        """`wanted` and `land` mark cells. `soundings` are surveyed points (n, 3), which may have reached a bed."""
        missing = np.isnan(cells.z)
        ground, surfaces = _with_bodies(cells, missing, bodies)
        counted = missing & wanted
        counted[[0, -1]] = counted[:, [0, -1]] = False
        cell = np.flatnonzero(counted)
        are_given = ground is not cells.z
        unknown = np.isnan(ground.take(cell)) if are_given else slice(None)
        if not len(cell[unknown]):
            return cls(ground, ground, surfaces=surfaces, are_given=are_given)
        found = _Gaps.of(cells, missing, counted, cell, land)
        assumed, lowest, houses, ponds = found.beds(soundings)
        is_free = np.isnan(ground.take(ponds.cell))
        ponds = Ponds(*(values[is_free] for values in vars(ponds).values()))
        ground, deepest = np.array([ground, ground])
        ground.ravel()[cell[unknown]], deepest.ravel()[cell[unknown]] = assumed[unknown], lowest[unknown]
        return cls(ground, deepest, houses, surfaces, ponds, are_given)


@dataclass(frozen=True)
class _Gaps:
    """The cells without data, by their position in the block."""

    cells: Cells
    cell: Array
    gap: Array
    count: int
    from_shore: Array  # m
    #: Per cell: whether the data have ended there. Per gap: whether it goes on where it is not seen.
    ended: Array
    is_open: Array

    @classmethod
    def of(cls, cells: Cells, missing: Array, counted: Array, cell: Array, land: Array) -> _Gaps:
        if missing[cells.inside].shape == missing.shape:
            seen, in_file = counted, np.ones(len(cell), dtype=bool)
            gap, count = masks.patches(cell, missing.shape[1])
        else:
            seen = np.zeros(missing.shape, dtype=bool)
            seen[cells.inside] = counted[cells.inside]
            # What lies outside the file is patch 0, apart from any water that runs up to its edge.
            in_file, gap = seen.take(cell), np.zeros(len(cell), dtype=int)
            gap[in_file], count = masks.patches(cell[in_file], missing.shape[1])
        # A gap is cut in two at the dike, as the water stands at another level on either side.
        gap += gap
        gap += land.take(cell)
        count = 2 * count + 2
        rings = masks.rings(missing, int(np.ceil(gaps.DEEPEST / cells.size)))
        ended = ~in_file | _clipped(missing, cell, gap, count, cells.size)
        is_open = np.bincount(gap[ended | _beside(missing > seen).take(cell)], minlength=count) > 0
        return cls(cells, cell, gap, count, rings.take(cell) * np.float32(cells.size), ended, is_open)

    def beds(self, soundings: Array) -> tuple[Array, Array, Array, Ponds]:
        """Per cell the assumed and the deepest level; `Beds.houses`; and those as ponds."""
        cells, gap, from_shore = self.cells, self.gap, np.minimum(self.from_shore, gaps.DEEPEST)
        rim = np.flatnonzero(self.from_shore < 1.5 * cells.size)
        shore, fall = _shores(cells, self.cell[rim], gap[rim], self.count)
        closed = np.flatnonzero(~self.is_open.take(gap))
        rows, columns = np.divmod(self.cell[closed], cells.z.shape[1])
        dry = DryGaps.of(cells, rows, columns, gap[closed], fall, self.from_shore[closed])
        built = closed[dry.is_house[gap[closed]]]
        edge, inward = shore[gap[built]].astype(float), from_shore[built]
        ponds = Ponds(self.cell[built], gap[built], edge - gaps.assumed_depth(inward), edge - inward)
        from_shore[closed[dry.surely[gap[closed]]]] = 0.0
        level, levelled = shore.take(gap), closed[dry.perhaps[gap[closed]]]
        assumed, lowest = level - gaps.assumed_depth(from_shore), level - from_shore
        ended = np.flatnonzero(self.ended)
        assumed[levelled], assumed[ended] = level[levelled], np.nan
        lowest[ended] = level[ended] - np.maximum(from_shore[ended] - gaps.GRACE, 0)
        if len(soundings):
            is_narrow = np.bincount(gap, from_shore > gaps.DITCH / 2, self.count) == 0
            bed, half_width = self._sounded(soundings)
            # It serves for a ditch, and not for a lake.
            sounded = np.where(is_narrow & (bed < shore - 2 * gaps.BANK_FALL), bed, np.nan)[gap]
            # Where the ditch is wider than where it was sounded, it may be deeper too.
            is_wider = from_shore > half_width[gap] + _WIDER
            assumed, lowest = (
                np.where(is_wider, np.fmin(sounded, levels), first_known(sounded, levels))
                for levels in (assumed, lowest)
            )
        return assumed, lowest, dry.houses, ponds

    def _sounded(self, soundings: Array) -> tuple[Array, Array]:
        """Per gap: the deepest surveyed point in it, and half its greatest width at such points."""
        bed, shape = np.full(self.count, np.nan), self.cells.z.shape
        at = np.round(self.cells.indices(soundings[:, :2])).astype(int).T
        within = np.all((at >= 0) & (at < shape), axis=1)
        cell = at[within, 0] * shape[1] + at[within, 1]
        place = np.minimum(np.searchsorted(self.cell, cell), len(self.cell) - 1)
        in_gap = self.cell[place] == cell
        np.fmin.at(bed, self.gap[place[in_gap]], soundings[within, 2][in_gap])
        half_width = np.zeros(self.count)
        np.maximum.at(half_width, self.gap[place[in_gap]], self._half_widths(place[in_gap]))
        return bed, half_width

    def _half_widths(self, places: Array) -> Array:
        """From each of these cells straight away from the shore, to the middle of the water."""
        width = self.cells.z.shape[1]
        around = np.array([down * width + across for down in (0, -1, 1) for across in (0, -1, 1)])
        for _ in range(int(gaps.DITCH / self.cells.size)):
            cell = self.cell[places, None] + around
            near = np.minimum(np.searchsorted(self.cell, cell), len(self.cell) - 1)
            furthest = np.where(self.cell[near] == cell, self.from_shore[near], 0.0).argmax(axis=1)
            places = near[np.arange(len(near)), furthest]
        return self.from_shore[places]


def _clipped(missing: Array, cell: Array, gap: Array, count: int, size: float) -> Array:
    """A gap that runs across the dike is the edge of a clipped terrain model. A ditch that opens into it is water."""
    by_side = np.bincount(gap, minlength=count).reshape(-1, 2)
    is_across = np.zeros(count, dtype=bool)
    is_across[3::2] = by_side[1:].all(axis=1)
    if not is_across.any():
        return np.zeros(len(cell), dtype=bool)
    side = 2 * int(_WIDER_THAN_WATERCOURSE / size / 2) + 1
    core = ndimage.minimum_filter(missing, side, mode="constant", cval=True)
    return is_across[gap] & ndimage.maximum_filter(core, side).take(cell)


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


def _shores(cells: Cells, cell: Array, gap: Array, count: int) -> tuple[Array, Array]:
    """Per gap: the lowest ground at its edge, which is its water level, and the mean fall toward that edge."""
    z, steps, found = cells.z, max(round(gaps.BANK_WIDTH / cells.size), 1) + 1, []
    (height, width), (row, column) = z.shape, np.divmod(cell, z.shape[1])
    for step, room in ((1, width - 1 - column), (-1, column), (width, height - 1 - row), (-width, row)):
        rim = z.take(cell + step)
        on = np.flatnonzero(np.isfinite(rim))
        rim, bank = rim[on], z.take(cell[on] + step * np.minimum(room[on], steps))
        found.append((gap[on], rim, bank - rim))
    gap, rim, fall = (np.concatenate(values) for values in zip(*found))
    order, edge = np.argsort(gap, kind="stable"), np.bincount(gap, minlength=count)
    shore, has_edge = np.full(count, np.nan, dtype=np.float32), edge > 0
    shore[has_edge] = np.minimum.reduceat(rim[order], (np.cumsum(edge) - edge)[has_edge])
    return shore, np.bincount(gap, np.nan_to_num(fall), count) / np.maximum(edge, 1)


def _beside(marked: Array) -> Array:
    """The cells that share a side with a marked one. It does not hold on the block's border."""
    flat, width, found = marked.ravel(), marked.shape[1], np.zeros(marked.size, dtype=bool)
    found[width:-width] = flat[: -2 * width] | flat[2 * width :]
    found[1:-1] |= flat[:-2] | flat[2:]
    return found
