"""The cells of a block that could be an exit or an entry, found without sorting them all.

The block is cut into tiles, and only the tiles are placed against the dike line: each gets the chainage of the nearest
point of the line, so that in a bend every tile belongs to one place. Within a tile, offset and chainage run straight.
Every tile gives its lowest cell. A tile that is lower than all those nearer the dike also gives its steps: each cell
that is lower than all that are nearer.
"""

from __future__ import annotations

from dataclasses import dataclass, fields
from functools import cached_property, lru_cache

import numpy as np

from ...arrays import Array
from ..line.polyline import Polyline, dot, right_of
from ..raster import Cells
from .beds import Beds
from .lanes import LANE_SPACING, Lanes
from .points import FRONT, LOWEST, STEP, TILE, lower_than_all_nearer

#: The line is taken as points this far apart [m].
_LINE_STEP = 5.0
#: On a slope, a cell is kept at each fall of this much [m].
_LEVEL_STEP = 0.1
#: Ground this far above the first exit is still kept: behind the dike, and in front of it, where sand may crop out [m].
_ABOVE_EXIT, _ABOVE_ENTRY = 0.05, 1.0
#: The cells of a tile are put in order for this many directions.
_DIRECTIONS = 64
#: Gaps are judged with this much around the strip, to see the whole of a house [m].
MARGIN = 15.0


@dataclass(frozen=True)
class Found:
    """Cells, with their chainage and their distance landward of the line."""

    kind: Array
    xy: Array
    along: Array
    offset: Array
    ground: Array
    deepest: Array  # NaN where the ground is known

    def take(self, which: Array) -> Found:
        """`which` are positions."""
        return Found(*(getattr(self, field.name).take(which, 0) for field in fields(self)))

    @classmethod
    def joined(cls, parts: list[Found]) -> Found:
        return cls(*(np.concatenate([getattr(part, field.name) for part in parts]) for field in fields(cls)))


@dataclass(frozen=True)
class Tiles:
    """Every tile of a block, row after row."""

    cells: Cells
    side: int  # in cells
    shape: tuple[int, int]
    along: Array
    offset: Array
    #: Unit vectors in which offset and chainage rise.
    landward: Array
    forward: Array

    @classmethod
    def of(cls, cells: Cells, line: Polyline) -> Tiles:
        """The land is on the right of the line."""
        side = max(round(TILE / cells.size), 1)
        shape = (len(cells.z) // side, cells.z.shape[1] // side)
        rows, columns = (index.ravel() * side + (side - 1) / 2 for index in np.indices(shape))
        middles = cells.places(rows, columns)
        along = np.linspace(0, line.length, int(np.ceil(line.length / _LINE_STEP)) + 1)
        points = line.at(along)
        corners = middles[[0, shape[1] - 1, -shape[1], -1]]
        near = np.all((points >= corners.min(axis=0) - MARGIN) & (points <= corners.max(axis=0) + MARGIN), axis=1)
        along, points = along[near], points[near]
        here, there = ((xy - cells.corner).astype(np.float32) for xy in (middles, points))
        nearest = np.argmax(np.column_stack([here, np.ones(len(here), np.float32)]) @ _nearness(there), axis=1)
        tangent, relative = line.tangent(along, _LINE_STEP).take(nearest, 0), middles - points.take(nearest, 0)
        ahead = dot(relative, tangent)
        # Outside a corner the nearest point is the corner itself; past an end of the line there is none.
        is_end = np.isin(along, [0, line.length])[nearest] & (not line.closed)
        ahead = np.where(is_end, ahead, np.clip(ahead, -_LINE_STEP / 2, _LINE_STEP / 2))
        away, normal = relative - ahead[:, None] * tangent, right_of(tangent)
        offset = np.copysign(np.sqrt(dot(away, away)), dot(away, normal))
        landward = np.where(np.abs(offset[:, None]) > 1, away / np.where(offset == 0, 1, offset)[:, None], normal)
        return cls(cells, side, shape, along[nearest] + ahead, offset, landward, tangent)

    def within(self, start: float, end: float, reach: tuple[float, float], margin: float) -> Array:
        on_stretch = (self.along > start - margin) & (self.along < end + margin)
        return on_stretch & (self.offset > reach[0] - margin) & (self.offset < reach[1] + margin)

    def searched(
        self, span: tuple[float, float], front: tuple[float, float], reach: tuple[float, float], margin: float
    ) -> Array:
        """As `within`, for a foreland that may be longer than the hinterland."""
        found = self.within(*span, reach, margin)
        return found if front == span else found | self.within(*front, (reach[0], -margin), margin)

    def as_cells(self, marked: Array) -> Array:
        """A mark per tile as a mark per cell."""
        found, (rows, columns) = np.zeros(self.cells.z.shape, dtype=bool), self.shape
        by_tile = found[: rows * self.side].reshape(rows, self.side, -1)
        by_tile[..., : columns * self.side] = marked.reshape(rows, 1, columns).repeat(self.side, axis=2)
        return found

    def levels(self, z: Array, tiles: Array) -> Array:
        """(tile, cell)."""
        z, side = np.ascontiguousarray(z), self.side
        # A tile's row of cells is copied as one item, which is twice as quick.
        down, across = z.strides
        blocks = np.ndarray((*self.shape, side), f"V{side * across}", z.data, 0, (side * down, side * across, down))
        return blocks[np.divmod(tiles, self.shape[1])].view(z.dtype)

    @cached_property
    def from_middle(self) -> Array:
        """(cell, 2): where the cells of any tile lie."""
        rows, columns = (index.ravel() - (self.side - 1) / 2 for index in np.indices((self.side, self.side)))
        return self.cells.places(rows, columns) - self.cells.corner

    def located(self, cell: Array) -> tuple[Array, Array, Array]:
        """The place, the chainage and the offset of cells, given by their position in the block."""
        rows, columns = np.divmod(cell, self.cells.z.shape[1])
        xy, tile = self.cells.places(rows, columns), rows // self.side * self.shape[1] + columns // self.side
        shift = xy - self.middles(tile)
        return (
            xy,
            self.along[tile] + dot(shift, self.forward[tile]),
            self.offset[tile] + dot(shift, self.landward[tile]),
        )

    def middles(self, tiles: Array) -> Array:
        rows, columns = (index * self.side + (self.side - 1) / 2 for index in divmod(tiles, self.shape[1]))
        return self.cells.places(rows, columns)


def _nearness(points: Array) -> Array:
    """Times (x, y, 1), this is largest for the nearest of the points."""
    return np.vstack([points.T, -0.5 * np.sum(points**2, axis=1)])


def lowest_cells(
    tiles: Tiles,
    beds: Beds,
    lanes: Lanes,
    span: tuple[float, float],
    front: tuple[float, float],
    reach: tuple[float, float],
) -> Found:
    """Behind the dike between the chainages of `span`, where a lane shows a dike; in front between those of `front`."""
    chosen = np.flatnonzero(tiles.searched(span, front, reach, 0.75 * tiles.side * tiles.cells.size))
    lane = lanes.nearest(
        lanes.showing_a_dike(span[0] - 10 * LANE_SPACING, span[1] + 10 * LANE_SPACING), tiles.along[chosen]
    )
    search = _Search(tiles, chosen, {name: values[lane] for name, values in lanes.found.items()}, span, front, reach)
    deepest, ground = search.usable(beds)
    every, cell = np.arange(len(chosen)), deepest.argmin(axis=1)
    bottom = deepest[every, cell]
    lowest = np.flatnonzero(np.isfinite(bottom))
    found = [search.found(lowest, cell[lowest], ground, deepest, LOWEST)]
    passes: list[tuple[Array, Array, Array | bool]] = [(ground, bottom, True)]
    if ground is not deepest:
        # With the deepest beds, only a tile that has one can give a step that the assumed beds did not give.
        has_bed, assumed = np.any(deepest != ground, axis=1), bottom.copy()
        assumed[has_bed] = ground[has_bed].min(axis=1)
        passes = [(ground, assumed, True), (deepest, bottom, has_bed)]
    for levels, of_tile, among in passes:
        steps = search.found(*search.steps(levels, of_tile, among), ground, deepest, STEP)
        level = steps.ground if levels is ground else steps.deepest
        is_front = steps.kind == FRONT
        group = 2 * np.floor(steps.along / LANE_SPACING) + is_front
        found.append(steps.take(lower_than_all_nearer(np.where(is_front, -steps.offset, steps.offset), level, group)))
    return Found.joined(found)


@dataclass(frozen=True)
class _Search:
    tiles: Tiles
    chosen: Array
    #: Per chosen tile, what its nearest lane found.
    dike: dict[str, Array]
    span: tuple[float, float]
    front: tuple[float, float]
    reach: tuple[float, float]

    @cached_property
    def is_front(self) -> Array:
        return self.tiles.offset[self.chosen] < (self.dike["outer_crest"] + self.dike["inner_crest"]) / 2

    def usable(self, beds: Beds) -> tuple[Array, Array]:
        """The deepest and the assumed levels (tile, cell); infinite for a cell that can be neither exit nor entry."""
        tiles, chosen, dike = self.tiles, self.chosen, self.dike
        deepest = tiles.levels(beds.deepest, chosen)
        ground = deepest if beds.ground is beds.deepest else tiles.levels(beds.ground, chosen)
        radius = 0.75 * tiles.side * tiles.cells.size
        on_dike = (tiles.offset[chosen] > dike["outer_toe"] - radius) & (
            tiles.offset[chosen] < dike["first_exit"] + radius
        )
        edge = np.flatnonzero(on_dike | ~tiles.searched(self.span, self.front, self.reach, -radius)[chosen])
        offset = tiles.offset[chosen[edge], None] + tiles.landward[chosen[edge]] @ tiles.from_middle.T
        along = tiles.along[chosen[edge], None] + tiles.forward[chosen[edge]] @ tiles.from_middle.T
        start, end = (np.where(self.is_front[edge, None], *both) for both in zip(self.front, self.span))
        outside = (along < start) | (along > end) | (offset < self.reach[0]) | (offset > self.reach[1])
        # The dike's own body counts only where it is lower than this lane has it, and where it was measured.
        in_body = (offset > dike["outer_toe"][edge, None]) & (offset < dike["first_exit"][edge, None])
        highest = (dike["first_level"] + np.where(self.is_front, _ABOVE_ENTRY, _ABOVE_EXIT))[edge, None]
        outside |= in_body & ~(tiles.levels(tiles.cells.z, chosen[edge]) <= highest)
        for levels in (deepest,) if ground is deepest else (deepest, ground):
            levels[edge] = np.where(outside, np.inf, levels[edge])
            np.copyto(levels, np.inf, where=np.isnan(levels))
        # Beyond the end of the data nothing says that the foreland is cut.
        if ground is not deepest:
            deepest[self.is_front[:, None] & np.isinf(ground)] = np.inf
        return deepest, ground

    def steps(self, levels: Array, lowest: Array, among: Array | bool) -> tuple[Array, Array]:
        """The tiles and their cells that are lower than all nearer ones, as far as each tile's `lowest` can tell."""
        tiles, chosen, outward = self.tiles, self.chosen, np.where(self.is_front, -1.0, 1.0)
        distance = outward * tiles.offset[chosen]
        group = 2 * np.floor(tiles.along[chosen] / LANE_SPACING) + self.is_front
        # The lowest level of the tiles that lie wholly nearer, from the tiles that are lower than all before them.
        place, leading = 1e5 * group + distance, lower_than_all_nearer(distance, lowest, group)
        before = np.searchsorted(place[leading], place - 1.5 * tiles.side * tiles.cells.size) - 1
        nearer = leading[np.maximum(before, 0)] if len(leading) else np.zeros(len(place), dtype=int)
        limit = np.where((before >= 0) & (group[nearer] == group), lowest[nearer], np.inf)
        refined = np.flatnonzero((lowest < limit - 0.01) & among)

        direction = outward[refined, None] * tiles.landward[chosen[refined]]
        turn = np.round(np.arctan2(direction[:, 1], direction[:, 0]) / (2 * np.pi) * _DIRECTIONS).astype(int)
        order = _orders(np.round(tiles.from_middle, 3).tobytes())[turn % _DIRECTIONS]
        so_far = np.fmin.accumulate(levels.take(refined[:, None] * levels.shape[1] + order), axis=1)
        rung = np.where(so_far > lowest[refined, None] + 0.01, np.ceil(so_far / _LEVEL_STEP), -np.inf)
        is_step = (so_far < limit[refined, None]) & np.column_stack(
            [np.ones(len(rung), bool), rung[:, 1:] < rung[:, :-1]]
        )
        tile, rank = np.divmod(np.flatnonzero(is_step), is_step.shape[1])
        return refined[tile], order[tile, rank]

    def found(self, tile: Array, cell: Array, ground: Array, deepest: Array, kind: int) -> Found:
        tiles, own, shift = self.tiles, self.chosen[tile], self.tiles.from_middle.take(cell, 0)
        level, lowest = ground[tile, cell].astype(float), deepest[tile, cell].astype(float)
        return Found(
            np.where(self.is_front[tile], FRONT, kind),
            tiles.middles(own) + shift,
            tiles.along[own] + dot(shift, tiles.forward.take(own, 0)),
            tiles.offset[own] + dot(shift, tiles.landward.take(own, 0)),
            np.where(np.isinf(level), np.nan, level),
            np.where(lowest < level, lowest, np.nan),
        )


@lru_cache(maxsize=4)
def _orders(from_middle: bytes) -> Array:
    """(direction, rank): a tile's cells from near to far."""
    angles = np.arange(_DIRECTIONS) / _DIRECTIONS * 2 * np.pi
    directions = np.column_stack([np.cos(angles), np.sin(angles)])
    return np.argsort(directions @ np.frombuffer(from_middle).reshape(-1, 2).T, axis=1, kind="stable")
