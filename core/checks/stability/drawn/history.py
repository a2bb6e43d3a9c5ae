"""From the stages of a drawing to one slope, whose yield stress is the effective stress of one stage plus a POP.

A state holds from its own stage on, for as long as the same soil lies there. Whatever does not fit that form (an OCR,
state lines, new fill) becomes a POP that differs from cell to cell, and is rounded down.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ....arrays import Array, first_known
from ....mechanisms.slope.ground import Slope
from .ground import TOUCH, Ground, merged, soil_table
from .model import Soil, State, level_on

#: A layer whose POP varies with depth is cut into so many bands, and a soil has at most so many values of it.
_BANDS, _POPS = 16, 64
#: A state line belongs to the layer that lies this near [m].
_ON_A_LINE = 0.05


def slope_of(stages: Sequence[Ground], soils: Sequence[Soil]) -> Slope:
    """The last stage. Its ordinary day is the last stage that has a state, or else the first."""
    last = stages[-1]
    daily = next((own for own in reversed(stages) if own.stage.has_state), stages[0])
    tops, bottoms = _cells(stages)
    middles = (tops + bottoms) / 2
    soil = last.soil_at(middles)
    is_undrained = np.array([own.undrained for own in soils])[soil]
    pop = np.where(is_undrained, _pops(stages, daily, tops, bottoms), 0.0)
    # A soil of ours can be drained above the phreatic line and undrained under it. Any other pair is two soils.
    is_one = np.array([k.above == k.below or (k.above.su_ratio is None and k.undrained) for k in soils])
    side = np.where(is_one[soil], 0, np.where(middles > last.slope.water.phreatic, 1, 2))
    counts = tops - bottoms > TOUCH / 2
    keys = np.column_stack([soil[counts], side[counts], _rounded_down(pop[counts], soil[counts])])
    distinct, number = np.unique(keys, axis=0, return_inverse=True)
    kind = np.zeros(tops.shape, dtype=int)
    kind[counts] = number.ravel()
    kinds = []
    for own, which, value in ((soils[int(k)], which, value) for k, which, value in distinct):
        kinds.append((own, own.below if which == 2 else own.above, own.above if which == 1 else own.below, value))
    # The ordinary day needs only weights, and takes them from the same table.
    table = soil_table([*kinds, *((own, own.below, own.below, 0.0) for own in soils)])
    before = replace(daily.slope, soil=daily.slope.soil + len(kinds), soils=table, load=None)
    tops, kind = merged(tops, kind, counts)
    return replace(last.slope, tops=tops, soil=kind, soils=table, daily=before)


def _cells(stages: Sequence[Ground]) -> tuple[Array, Array]:
    """Tops and bottoms (cell, column), within which neither the soil nor its history changes."""
    last = stages[-1].slope
    floor = np.minimum(stages[-1].stage.corners[0, 1], last.tops[-1] - 10 * TOUCH)
    cuts = [last.water.phreatic[None], floor[None]]
    for own in stages:
        cuts += [own.slope.tops, *(level_on(line.points, last.x)[None] for line in own.stage.state_lines)]
        states = (layer.state for layer in own.stage.layers)
        varies = np.array([state.kind == "Ocr" if state else len(own.stage.state_lines) > 1 for state in states])
        thickness = -np.diff(own.slope.tops, axis=0, append=floor[None]) * varies[own.layer]
        cuts += [own.slope.tops - thickness * band / _BANDS for band in range(1, _BANDS) if varies.any()]
    levels = -np.sort(-np.clip(np.vstack(cuts), floor, last.surface), axis=0)
    tops = merged(levels[:-1], levels[:-1], levels[:-1] - levels[1:] > TOUCH / 2)[0]
    return tops, np.vstack([tops[1:], floor])


def _pops(stages: Sequence[Ground], daily: Ground, tops: Array, bottoms: Array) -> Array:
    """Per cell, the least by which its yield stress exceeds the effective stress of `daily`."""
    ends, middles = np.array([tops - TOUCH / 4, bottoms + TOUCH / 4]), (tops + bottoms) / 2
    soil, yields = stages[-1].soil_at(middles), np.zeros(ends.shape)
    for own in stages[: 1 + [stage is daily for stage in stages].index(True)]:
        effective = own.effective(ends)
        given = effective + _given_pop(own, ends, effective)
        yields = np.where(np.isnan(given), np.maximum(yields, effective) if own is daily else yields, given)
        yields *= own.soil_at(middles) == soil
    return np.min(yields - daily.effective(ends), axis=0)


def _as_pop(ground: Ground, state: State) -> float:
    """At its own place."""
    if state.kind == "Pop":
        return state.value
    x = ground.slope.x
    effective = max(float(ground.effective(np.full(len(x), state.z))[np.abs(x - state.x).argmin()]), 0.0)
    return max(state.value * (effective if state.kind == "Ocr" else 1.0) - effective, 0.0)


def _given_pop(ground: Ground, ends: Array, effective: Array) -> Array:
    """Of the stage's own states, at both ends of each cell; NaN without one. A layer's own goes before a line's."""
    layer = ground.layer_at(ends.mean(axis=0))
    pop = _between_lines(ground, ends, layer)
    for number, state in enumerate(own.state for own in ground.stage.layers):
        if state is not None:
            own = (state.value - 1) * np.maximum(effective, 0) if state.kind == "Ocr" else _as_pop(ground, state)
            pop = np.where(layer == number, own, pop)
    return pop


def _between_lines(ground: Ground, ends: Array, layer: Array) -> Array:
    """In a layer that a state line touches, the POP runs straight from the nearest line above to the nearest below."""
    (up, above, under_one), (down, below, on_one) = (_nearest_line(ground, ends, layer, side) for side in (1, -1))
    straight = (above * down + below * up) / (up + down)
    return np.where(under_one | on_one, first_known(straight, above, below), np.nan)


def _nearest_line(ground: Ground, ends: Array, layer: Array, upward: int) -> tuple[Array, Array, Array]:
    """On one side of each cell: how far it is from both ends, its POP, and whether a line there touches the layer."""
    x, touched = ground.slope.x, np.zeros(layer.shape, dtype=bool)
    nearest, pop = np.full(ends.shape, np.nan), np.full(layer.shape, np.nan)
    for line in ground.stage.state_lines:
        level = np.interp(x, *line.points.T, left=np.nan, right=np.nan)
        states, distance = line.below if upward > 0 else line.above, upward * (level - ends)
        is_on_side = distance.mean(axis=0) > 0
        is_nearer = is_on_side & ~(distance[0] >= nearest[0])
        along = np.interp(x, [state.x for state in states], [_as_pop(ground, state) for state in states])
        nearest, pop = np.where(is_nearer, np.abs(distance), nearest), np.where(is_nearer, along, pop)
        touched |= is_on_side & (ground.layer_at(level[None] - upward * _ON_A_LINE) == layer)
    return nearest, pop, touched


def _rounded_down(pop: Array, soil: Array) -> Array:
    pop = pop.round(2) + 0.0
    for number in np.unique(soil):
        own = pop[soil == number]
        if len(np.unique(own)) > _POPS:
            steps = np.unique(np.quantile(own, np.arange(_POPS) / _POPS))
            pop[soil == number] = steps[np.searchsorted(steps, own, side="right") - 1]
    return pop
