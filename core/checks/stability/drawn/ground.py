"""One stage of a drawing as vertical columns: its layers, its water and its load."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ....arrays import Array, repeated
from ....language import Text
from ....mechanisms.slope.ground import Slope, Soils, Water
from .model import Soil, Stage, Strength, level_on

COLUMN = 0.1  # m
#: Lines that are nearer than this coincide [m].
TOUCH = 2e-4
#: A column through a corner is cut just beside it [m].
_BESIDE = 1e-6
#: Of all the layers' edges with all columns.
_MOST_CROSSINGS = 2_000_000
_DRY = 100.0  # m under the layers: the water of a stage that has none


@dataclass(frozen=True)
class Ground:
    """`slope.soil` numbers the drawing's soils, and `layer` the stage's polygons."""

    stage: Stage
    slope: Slope
    layer: Array
    #: Per column, the height that lies between layers and in none. It is filled with the soil above it.
    void: Array

    @classmethod
    def of(cls, stage: Stage, soils: Sequence[Soil], x: Array) -> Ground:
        """Beyond the ends of the stage its outermost columns go on."""
        (first, _), (last, _) = stage.corners
        tops, layer, void = _stacks(stage, np.clip(x + _BESIDE, first + _BESIDE, last - _BESIDE))
        soil = np.array([own.soil for own in stage.layers])[layer]
        table = soil_table([(own, own.below, own.below, 0.0) for own in soils])
        return cls(stage, Slope(x, tops, soil, table, _water(stage, x), _load(stage, x)), layer, void)

    def layer_at(self, z: Array) -> Array:
        """For levels (level, column); -1 above the ground."""
        above = sum((top >= z).astype(int) for top in self.slope.tops)
        return np.where(above > 0, np.take_along_axis(self.layer, np.maximum(above - 1, 0), axis=0), -1)

    def soil_at(self, z: Array) -> Array:
        return np.array([*(own.soil for own in self.stage.layers), -1])[self.layer_at(z)]

    def effective(self, z: Array) -> Array:
        """The effective stress at levels (..., column), without the load."""
        return self.slope.total_stress(z) - np.maximum(self.slope.water.pressure(z), 0)


def columns_of(stage: Stage) -> Array:
    (first, _), (last, _) = stage.corners
    return np.arange(first, last + _BESIDE, COLUMN)


def soil_table(kinds: Sequence[tuple[Soil, Strength, Strength, float]]) -> Soils:
    """From a soil, the strengths that give its drained and its undrained values, and its POP."""
    numbers = [
        (
            *(soil.weight, soil.dry_weight, drained.cohesion),
            drained.friction if drained.su_ratio is None else np.nan,
            np.nan if undrained.su_ratio is None else undrained.su_ratio,
            *(undrained.su_exponent, pop),
        )
        for soil, drained, undrained, pop in kinds
    ]
    weight, dry, cohesion, friction, ratio, exponent, pop = np.array(numbers, dtype=float).T
    return Soils(weight, dry, cohesion, friction, ratio, exponent, pop, np.array([k[1].associated for k in kinds]))


def merged(tops: Array, kind: Array, counts: Array) -> tuple[Array, Array]:
    """Cells (cell, column) without those that do not count, and with neighbours of one kind as one.

    A column with fewer cells than another repeats its last.
    """
    cell, column = np.arange(len(tops))[:, None], np.arange(tops.shape[1])
    last_counted = np.maximum.accumulate(np.where(counts, cell, -1), axis=0)
    before = np.vstack([np.full(len(column), -1), last_counted[:-1]])
    begins = counts & ((before < 0) | (kind != kind[before, column]))
    count = begins.sum(axis=0)
    order = np.argsort(~begins, axis=0, kind="stable")
    chosen = order[np.minimum(cell[: count.max()], count - 1), column]
    return tops[chosen, column], kind[chosen, column]


def _crossings(ring: Array, x: Array, most: int) -> Array:
    """The levels (crossing, column) at which a ring's edges cut each column, and -inf where there are fewer."""
    start, end = ring, np.roll(ring, -1, axis=0)
    first, last = np.searchsorted(x, np.sort([start[:, 0], end[:, 0]], axis=0))
    deepest = np.cumsum(np.bincount(first, minlength=len(x) + 1) - np.bincount(last, minlength=len(x) + 1)).max()
    if deepest * len(x) > most:
        raise ValueError(Text("its layers are too many or too folded"))
    edge, step = repeated(last - first)
    column = first[edge] + step
    (x0, z0), (x1, z1) = start[edge].T, end[edge].T
    levels = z0 + (x[column] - x0) / (x1 - x0) * (z1 - z0)
    found = np.full((deepest, len(x)), -np.inf)
    owner, rank = repeated(np.bincount(column, minlength=len(x)))
    found[rank, owner] = levels[np.argsort(column, kind="stable")]
    return found


def _area(ring: Array) -> float:
    x, z = ring.T
    return float(abs(x @ np.roll(z, -1) - z @ np.roll(x, -1)) / 2)


def _stacks(stage: Stage, x: Array) -> tuple[Array, Array, Array]:
    """Tops, the polygon of each, and the voids. Of two polygons at one place, the smaller counts."""
    crossings: list[Array] = []
    for own in stage.layers:
        crossings.append(_crossings(own.points, x, _MOST_CROSSINGS - sum(found.size for found in crossings)))
    levels = np.maximum(-np.sort(-np.vstack(crossings), axis=0), stage.corners[0, 1])
    for line in stage.excavations:
        floor = np.interp(x, *line.T, left=np.inf, right=np.inf)
        levels = np.minimum(levels, floor)
    tops, thickness = levels[:-1], -np.diff(levels, axis=0)
    middles, layer = tops - thickness / 2, np.full(tops.shape, -1)
    for number in np.argsort([-_area(own.points) for own in stage.layers], kind="stable"):
        inside = np.zeros(tops.shape, dtype=bool)
        for crossing in crossings[number]:
            inside ^= crossing > middles
        layer[inside] = number
    is_soil = (layer >= 0) & (thickness > TOUCH)
    if not is_soil.any(axis=0).all():
        raise ValueError(Text("its layers do not join up from left to right"))
    is_between = np.logical_or.accumulate(is_soil) & np.logical_or.accumulate(is_soil[::-1])[::-1]
    return *merged(tops, layer, is_soil), np.sum(thickness * (is_between & (layer < 0)), axis=0)


def _water(stage: Stage, x: Array) -> Water:
    """The head runs straight from line to line, and the phreatic line is one of them."""
    x = x + _BESIDE
    phreatic = np.full(len(x), stage.corners[0, 1] - _DRY) if stage.phreatic is None else level_on(stage.phreatic, x)
    levels, heads = [phreatic], [phreatic]
    for line in sorted(stage.references, key=lambda line: -level_on(line.points, x).mean()):
        is_one = line.above is not None and line.below is not None and np.array_equal(line.above, line.below)
        for head in (line.above,) if is_one else (line.above, line.below):
            if head is not None:
                levels.append(level_on(line.points, x))
                heads.append(level_on(head, x))
    order = np.argsort(-np.array(levels), axis=0, kind="stable")
    level, head = (np.take_along_axis(np.array(lines), order, axis=0) for lines in (levels, heads))
    # Where an aquifer's top lies above the phreatic line, that line does not take its pressure away.
    head[1:] = np.where(order[1:] == 0, np.maximum(head[1:], head[:-1]), head[1:])
    return Water(phreatic, level, head, stage.water_weight)


def _load(stage: Stage, x: Array) -> Array:
    """The mean pressure on each column."""
    load = np.zeros(len(x))
    for start, end, pressure in stage.loads:
        covered = np.minimum(x + COLUMN / 2, end) - np.maximum(x - COLUMN / 2, start)
        load += pressure * np.maximum(covered / COLUMN, 0).round(3)
    return load
