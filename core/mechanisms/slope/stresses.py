"""The stresses in columns of ground, as straight lines between the levels at which they can bend."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array, groups
from .layers import Slope, Soils, Water

_DEEP = 500.0  # m: the thickness of the last stratum
_THINNEST = 1e-4  # m
#: Neighbouring columns whose lines differ less than this share their stresses [m].
_ALIKE = 0.005
#: Taken off the effective stress [kPa]. Lifted ground has none, and SHANSEP makes much of what rounding would leave.
_ROUNDING = 1e-4
#: So many slopes are worked out in one array, which then still fits the processor's cache.
_AT_ONCE = 16


@dataclass(frozen=True)
class Stresses:
    """Columns of any number of slopes. Levels are above each slope's datum, which keeps single precision exact."""

    tops: Array  # (stratum, column); minus infinity where a column has fewer strata than others
    lines: Array  # (quantity, stratum, column): the value at the datum and the gradient of each stress
    material: Array  # (stratum, column): twice the soil, plus one if it is undrained there
    material_tops: Array  # (stratum, column): the level at which that material begins
    planes: Array  # (plane, column): the top of the aquifer, and then the layers' boundaries

    def __len__(self) -> int:
        return self.tops.shape[1]

    @classmethod
    def joined(cls, parts: Sequence[Stresses]) -> Stresses:
        """One after another. The tops end in a row of minus infinity, at which a look-up beyond them stops."""
        ends, whole = np.cumsum([len(part) for part in parts]).tolist(), {}
        for name, first in vars(parts[0]).items():
            each = [getattr(part, name) for part in parts]
            shape = (*np.max([own.shape[:-1] for own in each], axis=0), ends[-1])
            is_level = name in ("tops", "planes")
            whole[name] = np.full(shape, -np.inf, first.dtype) if is_level else np.zeros(shape, first.dtype)
            for own, end in zip(each, ends):
                whole[name][(*map(slice, own.shape[:-1]), slice(end - own.shape[-1], end))] = own
        return cls(**whole)


def lines_of(slope: Slope, ground: Slope) -> Array:
    """(line, column): all that the stresses in a column depend on. `ground` is as for `stresses_in`."""
    lines = [slope.tops, slope.soil, slope.water.phreatic[None], slope.water.levels, slope.water.heads]
    if slope.daily is not None:
        lines += [slope.daily.water.phreatic[None], slope.daily.water.levels, slope.daily.water.heads]
        lines += [slope.daily.tops, slope.daily.soil] if _has_other_daily_ground(ground) else []
    return np.concatenate(lines)


def _has_other_daily_ground(slope: Slope) -> bool:
    return any(getattr(slope.daily or slope, name) is not getattr(slope, name) for name in ("tops", "soil", "soils"))


def distinct_columns(lines: Array) -> tuple[Array, Array]:
    """Per column, whether its lines have moved since the last column for which that held; and those columns."""
    flat, moves = lines.ravel(), np.zeros(lines.shape)
    np.subtract(flat[1:], flat[:-1], out=moves.ravel()[1:])
    moves[:, 0] = 0.0
    steps = np.floor(_largest(np.abs(moves, out=moves)).cumsum() / _ALIKE)
    is_new = np.ones(len(steps), dtype=bool)
    is_new[1:] = steps[1:] > steps[:-1]
    return is_new, lines.take(is_new.nonzero()[0], axis=1, mode="wrap")


def _largest(values: Array) -> Array:
    """Per column. Passing over NaN is slow, and seldom needed."""
    largest = values.max(axis=0)
    return np.fmax.reduce(values, axis=0) if np.isnan(largest).any() else largest


def stresses_in(slopes: Sequence[Slope], lines: Sequence[Array], datums: Array) -> tuple[list[Stresses], Array]:
    """Of some columns of each slope, given as `lines_of` does. Also where each slope's begin in the joined parts.

    The water is that of the lines, so a slope may stand for the same ground under other water.
    """
    parts, starts, count = [], np.zeros(len(slopes), dtype=np.intp), 0
    builds = {key: _build(slope) for key, slope in {id(slope): slope for slope in slopes}.items()}
    for alike in groups(builds[id(slope)] for slope in slopes).values():
        for first in range(0, len(alike), _AT_ONCE):
            some = alike[first : first + _AT_ONCE]
            widths = np.array([lines[number].shape[1] for number in some])
            starts[some], count = count + np.cumsum(widths) - widths, count + widths.sum()
            own, owner = [slopes[number] for number in some], np.repeat(np.arange(len(some)), widths)
            whole = _as_one(own, np.hstack([lines[number] for number in some]), owner, datums[some])
            parts.append(_stresses(whole, len(some), _has_undrained(own[0])))
    return parts, starts


def _build(slope: Slope) -> tuple[object, ...]:
    """Equal for slopes whose columns fit in one array."""
    states = filter(None, (slope, slope.daily))
    sizes = [(len(own.tops), len(own.water.levels), float(own.water.weight)) for own in states]
    return (*sizes, _has_other_daily_ground(slope), _has_undrained(slope))


def _has_undrained(slope: Slope) -> bool:
    return bool(np.isfinite(slope.soils.su_ratio).any())


def _as_one(slopes: Sequence[Slope], lines: Array, owner: Array, datums: Array) -> Slope:
    """The slope that these lines make, above the datums. Its soils are those of all, as (soil, slope) flattened."""
    first, levels, used = slopes[0], (lines - datums[owner]).astype(np.float32), 0

    def take(count: int, source: Array = levels) -> Array:
        nonlocal used
        used += count
        return source[used - count : used]

    def ground(each: Sequence[Slope]) -> tuple[Array, Array, Soils]:
        table, count = Soils.side_by_side([slope.soils for slope in each]), len(each[0].tops)
        soils = Soils(*(values.ravel().astype(np.float32) for values in vars(table).values()))
        return take(count), take(count, lines).astype(np.intp) * len(each) + owner, soils

    def water(own: Water) -> Water:
        return Water(take(1)[0], take(len(own.levels)), take(len(own.levels)), float(own.weight))

    whole = Slope(owner, *ground(slopes), water(first.water))
    if first.daily is None:
        return whole
    daily = replace(whole, water=water(first.daily.water))
    if _has_other_daily_ground(first):
        daily = Slope(owner, *ground([slope.daily or slope for slope in slopes]), daily.water)
    return replace(whole, daily=daily)


def _stresses(slope: Slope, slope_count: int, any_undrained: bool) -> Stresses:
    """A stress that is not quite straight in a stratum gets the line through two points inside it."""
    water, soils = slope.water, slope.soils
    cuts = [water.phreatic[None], *([water.levels, water.heads[:1]] if len(water.levels) > 1 else [])]
    if any_undrained and slope.daily is not None:
        cuts += [slope.daily.water.phreatic[None], slope.daily.water.levels]
    tops = _strata(slope.tops, np.concatenate(cuts))
    thickness = tops[:-1] - tops[1:]
    half = 0.5 * np.maximum(np.vstack([thickness, 0 * tops[0]]), _THINNEST) + (tops == tops[-1]) * np.float32(_DEEP / 2)
    inside = np.array([tops - 0.5 * half, tops - 1.5 * half])
    soil = np.broadcast_to(slope.soil[0], tops.shape)
    for top, above, below in zip(slope.tops[1:], slope.soil, slope.soil[1:]):
        soil = soil + (top >= tops) * (below - above)
    wet, dry = soils.weight.take(soil), soils.dry_weight.take(soil)

    def line_through(upper: Array, lower: Array) -> Array:
        gradient = (upper - lower) / half
        return np.array([upper - gradient * inside[0], gradient])

    def total(own: Slope) -> Array:
        if own.tops is not slope.tops:
            return line_through(*own.total_stress(inside))
        weight = dry + (wet - dry) * (tops <= own.water.phreatic)
        return np.array([_running(own.ponding, weight[:-1] * thickness) + weight * tops, -weight])

    def in_pores(own: Slope) -> Array:
        return line_through(*np.maximum(own.water.pressure(inside), 0))

    lines = [total(slope)]
    lines.append(lines[0] - in_pores(slope))
    lines[1][0] -= _ROUNDING
    if any_undrained:
        lines.append(lines[1] if slope.daily is None else total(slope.daily) - in_pores(slope.daily))
    undrained = np.isfinite(soils.su_ratio).take(soil) & (
        (tops <= water.phreatic) | np.isnan(soils.friction).take(soil)
    )
    material = 2 * (np.arange(len(soils.weight)) // slope_count).astype(np.int16).take(soil) + undrained
    material_tops = tops.copy()
    for stratum in range(1, len(tops)):
        np.copyto(material_tops[stratum], material_tops[stratum - 1], where=material[stratum] == material[stratum - 1])
    ended, planes = np.vstack([tops, tops[0] - np.inf]), np.vstack([water.levels[-1:], slope.tops[1:]])
    return Stresses(ended, np.concatenate(lines).astype(np.float32, copy=False), material, material_tops, planes)


def _running(start: Array, steps: Array) -> Array:
    """The start, and the sum after each step down."""
    sums = np.empty((len(steps) + 1, len(start)), dtype=steps.dtype)
    sums[0] = start
    for row, step in enumerate(steps):
        np.add(sums[row], step, out=sums[row + 1])
    return sums


def _strata(layer_tops: Array, cuts: Array) -> Array:
    """The distinct levels (stratum, column) from the surface down. A column that has few repeats its last."""
    levels = list(layer_tops)
    for cut in np.fmin(cuts, layer_tops[0]):
        for place in range(1, len(levels)):  # the higher of two stays, and the lower sinks on
            levels[place], cut = np.maximum(levels[place], cut), np.minimum(levels[place], cut)
        levels.append(cut)
    width = layer_tops.shape[1]
    tops, cell = np.tile(levels[-1], len(levels)), np.arange(width)
    tops[:width] = levels[0]
    for above, level in zip(levels, levels[1:]):
        cell += (level < above) * width
        tops[cell] = level
    return tops.reshape(len(levels), width)[: cell.max(initial=0) // width + 1]
