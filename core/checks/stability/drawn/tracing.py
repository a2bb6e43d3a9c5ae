"""From one of our slopes to a drawing: polygons that share their corners, and lines with few points."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from shapely.geometry import Polygon

from ....arrays import Array
from ....mechanisms.slope.ground import Slope
from ....reliability.distributions import LOGNORMAL, NORMAL
from ..soils import STRENGTHS, SoilSet
from .ground import Ground
from .model import Drawing, Layer, Reference, Soil, Stage, State, Strength

#: How far a drawn line may lie from ours [m]. The corners of layers are whole millimetres.
_OF_LAYERS, _OF_WATER = 0.0005, 0.0001
#: Reference lines keep this far apart, so that rounding cannot swap them [m].
_APART = 0.002
_LIFTED = 0.001  # kPa of effective stress, at most


def traced(slope: Slope, soils: SoilSet, characteristic: bool, bottom: float) -> Drawing:
    """An ordinary day, which carries the POP, and then the flood. The layers end at `bottom`."""
    rings = _without_needless_corners(list(_rings(slope, bottom)))
    present = sorted({soil for soil, _ in rings})
    drawn = tuple(_soil(slope, soils, number, characteristic) for number in present)

    def stage(own: Slope, with_state: bool) -> Stage:
        layers = []
        for soil, ring in rings:
            inside = np.round(Polygon(ring).representative_point().coords[0], 3).tolist()
            has_state = with_state and drawn[present.index(soil)].undrained
            state = State("Pop", float(slope.soils.pop[soil]), *inside) if has_state else None
            layers.append(Layer(present.index(soil), ring, state))
        phreatic = _line(own.x, own.water.phreatic)
        plain = Stage(tuple(layers), phreatic, (), own.water.weight, loads=tuple(own.strips))
        return replace(plain, references=_references(own, Ground.of(plain, drawn, own.x).slope, phreatic))

    return Drawing(drawn, (stage(slope.daily or slope, True), stage(slope, False)))


def _soil(slope: Slope, own: SoilSet, number: int, characteristic: bool) -> Soil:
    at = {name: float(values[number]) for name, values in vars(slope.soils).items()}
    drained = Strength(at["cohesion"], at["friction"], bool(at["associated"]))
    undrained = Strength(su_ratio=at["su_ratio"], su_exponent=at["su_exponent"])
    above = undrained if np.isnan(at["friction"]) else drained
    below = drained if np.isnan(at["su_ratio"]) else undrained
    spreads = {
        name: (float(variable.mean[number]), float(variable.spread[number]))
        for name, variable in ((name, own.variables[name]) for name in STRENGTHS)
        if characteristic and variable.kind[number] in (NORMAL, LOGNORMAL) and not variable.shift[number]
    }
    return Soil(own.names[number], at["weight"], at["dry_weight"], above, below, spreads)


def _corners(x: Array, lines: Array, tolerance: float, kept: Array | None = None) -> Array:
    """The columns between which all lines (line, column) are straight, by Douglas and Peucker."""
    keep = np.zeros(len(x), dtype=bool) if kept is None else kept.copy()
    keep[[0, -1]] = True
    ends = np.flatnonzero(keep).tolist()
    waiting = list(zip(ends, ends[1:]))
    while waiting:
        first, last = waiting.pop()
        share = (x[first:last] - x[first]) / (x[last] - x[first])
        straight = lines[:, [first]] + share * (lines[:, [last]] - lines[:, [first]])
        off = np.abs(lines[:, first:last] - straight).max(axis=0)
        if off.max() > tolerance:
            middle = first + int(off.argmax())
            keep[middle] = True
            waiting += [(first, middle), (middle, last)]
    return np.flatnonzero(keep)


def _line(x: Array, z: Array) -> Array:
    return np.column_stack([x, z])[_corners(x, z[None], _OF_WATER)].round(4)


def _rings(slope: Slope, bottom: float) -> Iterator[tuple[int, Array]]:
    """Per stretch of a layer that has one soil and some thickness. All have their corners in the same columns."""
    levels = np.vstack([slope.tops, np.full(len(slope.x), bottom)]).round(3)
    is_there = levels[:-1] > levels[1:]
    kept = np.zeros(len(slope.x), dtype=bool)
    kept[1:] = np.any(np.diff(slope.soil) != 0, axis=0) | np.any(is_there[:, :-1] & ~is_there[:, 1:], axis=0)
    kept[:-1] |= np.any(~is_there[:, :-1] & is_there[:, 1:], axis=0)
    corners = _corners(slope.x, slope.tops, _OF_LAYERS, kept)
    x = slope.x[corners].round(3)
    for top, base, soil in zip(levels[:, corners], levels[1:, corners], slope.soil[:, corners]):
        ends = np.unique([0, *np.flatnonzero((top == base) | (np.diff(soil, prepend=soil[0]) != 0)), len(x) - 1])
        for first, last in zip(ends, ends[1:]):
            own = slice(first, last + 1)
            if np.any(top[own] > base[own]):
                ring = np.vstack([np.column_stack([x, top])[own], np.column_stack([x, base])[own][::-1]])
                yield int(soil[first]), ring[np.any(ring != np.roll(ring, -1, axis=0), axis=1)]


def _without_needless_corners(rings: list[tuple[int, Array]]) -> list[tuple[int, Array]]:
    """A point goes if it lies on a level edge in every ring that has it."""
    needed: set[tuple[float, ...]] = set()
    for _, ring in rings:
        z = ring[:, 1]
        needed.update(map(tuple, ring[(z != np.roll(z, 1)) | (z != np.roll(z, -1))].tolist()))
    return [(soil, ring[[tuple(point) in needed for point in ring.tolist()]]) for soil, ring in rings]


def _references(slope: Slope, drawn: Slope, phreatic: Array) -> tuple[Reference, ...]:
    """Our reference levels, and the ground itself where the dike's cover holds the head in the core above it."""
    x, water = slope.x, slope.water
    levels, heads = list(water.levels), list(water.heads)
    if len(levels) == 1:
        levels, heads = [], []
    else:
        heads[-1] = _still_lifting(slope, drawn)
    if np.any(np.abs(water.heads[0] - water.phreatic) > _OF_WATER):
        levels, heads = [np.minimum(slope.surface, water.phreatic), *levels], [water.heads[0], *heads]
    if not levels:
        return ()
    for number in reversed(range(len(levels) - 1)):
        levels[number] = np.maximum(levels[number], levels[number + 1] + _APART)
    lines = (phreatic if np.allclose(head, water.phreatic, 0, _OF_WATER) else _line(x, head) for head in heads)
    return tuple(Reference(_line(x, level), head, head) for level, head in zip(levels, lines))


def _still_lifting(slope: Slope, drawn: Slope) -> Array:
    """The aquifer's head. Where it lifts our ground, it is just enough to lift the ground as drawn.

    Lifted ground has no effective stress, and SHANSEP makes much strength of the little that rounding would give it.
    """
    top, head = slope.water.levels[-1], slope.water.heads[-1]
    is_lifted = (top < slope.surface - _APART) & (slope.total_stress(top) - slope.water.pressure(top) < _LIFTED)
    return np.where(is_lifted, top + drawn.total_stress(top) / slope.water.weight + _OF_WATER, head)
