"""The mean slope, berm factor and roughness that waves meet, by TAW (2002) as Deltares' DikesOvertopping applies it.

All three are means over a zone that ends at the run-up, and the run-up depends on them, so it is iterated. Berms are
made level at their middle, with the slopes on either side carried on to meet them. A berm wider than the wave length
is a foreshore: the slope starts behind it, waves on it are at most half the depth, and none cross it while it is dry.
From a quarter of the wave length on, the discharge is weighed between that of a berm so wide and that of a foreshore.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..arrays import Array, repeated
from .outerslope import STEEPEST_BERM, Berms, Outlines
from .overtopping import LEAST_BERM_FACTOR, Attack

#: The height of waves that are gone [m].
NO_WAVES = 1e-3
STEEPEST_SLOPE = 2.0  # tan(alpha)
_WIDEST_BERM = 0.25  # wave lengths
_ON_A_FORESHORE = 0.5  # wave height per depth
_SETTLED, _UNDAMPED_TURNS, _MOST_TURNS = 1e-3, 3, 25


class Waves(NamedTuple):
    """A load on each row, and the crest that it has to pass."""

    level: Array
    height: Array
    steepness: Array
    obliqueness: Array  # gamma_beta of overtopping
    kept: Array  # the share of their height that very oblique waves keep
    crest: Array


@dataclass(frozen=True)
class Met:
    """The ways in which the waves of each row meet its slope. The discharge is the weighted sum over a row's ways."""

    row: Array
    weight: Array
    height_limit: Array  # what the depth allows
    attack: Attack


def limited(height: Array, steepness: Array, limit: Array) -> tuple[Array, Array]:
    """Height and steepness of waves that the depth cuts down. They keep their length."""
    height = np.maximum(height, NO_WAVES)
    left = np.clip(limit, NO_WAVES, height)
    return left, steepness * left / height


def meet(outlines: Outlines, profile: Array, waves: Waves) -> Met:
    """`profile` is each row's number in `outlines`. Every row has a way, and the ways come in the order of the rows."""
    length = np.maximum(waves.height * waves.kept, NO_WAVES) / waves.steepness
    row, reading, weight, widest = _ways(outlines, profile, length)
    waves, berms = Waves(*(values[row] for values in waves)), outlines.berms.take(reading)
    level = np.minimum(waves.level, waves.crest)
    present = (berms.width > 0) & (berms.high < waves.crest[:, None])
    foreshore = present & (berms.width >= widest[:, None])
    flooded = foreshore & (berms.high < level[:, None])
    shore = np.max(np.where(flooded, berms.high, -np.inf), axis=1, initial=-np.inf)
    toe = outlines.toe[reading]
    limit = np.minimum((waves.level - toe) * waves.kept, _ON_A_FORESHORE * (waves.level - shore))
    height, steepness = limited(waves.height * waves.kept, waves.steepness, limit)
    foot = np.minimum(np.maximum(toe, shore), waves.crest)
    levelled = _levelled(berms, _WIDEST_BERM * length[row], present & (berms.high > foot[:, None]))
    slope = _Slope(outlines, reading, foot, np.maximum(waves.crest, np.maximum(foot, toe) + 0.01), *levelled)
    attack = _settled(slope, level, Attack(height, steepness, np.ones(len(row)), reduction=waves.obliqueness))
    return Met(row, np.where((foreshore & ~flooded).any(axis=1), 0.0, weight), limit, attack)


def _ways(outlines: Outlines, profile: Array, length: Array) -> tuple[Array, Array, Array, Array]:
    """Per way: its row, its reading, its weight, and the width from which a berm counts as a foreshore."""
    row, rank = repeated(outlines.count[profile])
    reading = outlines.first[profile[row]] + rank
    relative = outlines.berms.width[reading] / length[row, None]
    wide = (relative > _WIDEST_BERM) & (relative < 1)
    as_foreshore = np.sum(wide * (relative - _WIDEST_BERM), axis=1) / (1 - _WIDEST_BERM) / np.maximum(wide.sum(1), 1)
    way, second = repeated(1 + wide.any(axis=1))
    weight = outlines.weight[reading[way]] * np.where(second, as_foreshore[way], 1 - as_foreshore[way])
    return row[way], reading[way], weight, length[row[way]] * np.where(second, _WIDEST_BERM, 1.0)


def _levelled(berms: Berms, widest: Array, counts: Array) -> tuple[Berms, Array, Array]:
    """The berms, and their level and width once level. One that is too wide is cut down to its landward part."""
    width = np.minimum(berms.width, widest[:, None])
    half_rise = (berms.high - berms.low) * width / np.maximum(berms.width, 1e-9) / 2
    level_width = np.maximum(width - half_rise * (berms.below + berms.above), 0.0)
    return berms._replace(width=width * counts), berms.high - half_rise, level_width * counts


@dataclass(frozen=True)
class _Slope:
    """Per way, the slope between its foot and its crest. Levels have the shape (way, any number)."""

    outlines: Outlines
    reading: Array
    foot: Array
    crest: Array
    berms: Berms
    berm_level: Array
    level_width: Array

    def take(self, which: Array) -> _Slope:
        own = (self.reading[which], self.foot[which], self.crest[which])
        return _Slope(self.outlines, *own, self.berms.take(which), self.berm_level[which], self.level_width[which])

    def _within(self, low: Array, high: Array) -> tuple[Array, Array]:
        low = np.clip(low, self.foot[:, None], self.crest[:, None] - 1e-3)
        return low, np.clip(high, low + 1e-3, self.crest[:, None])

    def _run(self, low: Array, high: Array, with_berms: bool) -> Array:
        """The horizontal distance between two levels, once the berms are level."""
        reading, berms = self.reading[:, None], Berms(*(values[:, None] for values in self.berms))
        slopes = self.outlines.run(reading, high) - self.outlines.run(reading, low)
        low, high, level = low[..., None], high[..., None], self.berm_level[:, None]
        under = np.clip(high, berms.low, level) - np.clip(low, berms.low, level)
        over = np.clip(high, level, berms.high) - np.clip(low, level, berms.high)
        added = under * berms.below + over * berms.above
        if with_berms:
            added = added + self.level_width[:, None] * ((level >= low - 1e-9) & (level <= high + 1e-9))
        return slopes + added.sum(axis=-1)

    def mean_slope(self, level: Array, height: Array, run_up: Array) -> Array:
        """Without the berms, from 1.5 wave heights under the water to the run-up."""
        low, high = self._within((level - 1.5 * height)[:, None], (level + run_up)[:, None])
        slope = (high - low) / np.maximum(self._run(low, high, with_berms=False), 1e-9)
        return np.clip(slope[:, 0], 1 / STEEPEST_BERM, STEEPEST_SLOPE)

    def roughness(self, level: Array, run_up: Array) -> Array:
        """The mean by length, from a quarter of the run-up under the water to half of it above."""
        low, high = self._within((level - run_up / 4)[:, None], (level + run_up / 2)[:, None])
        reading, berms = self.reading[:, None], self.berms
        rise = np.maximum(2 * (berms.high - self.berm_level), 1e-6)
        on_berms = berms.width * np.diff(np.clip((np.array([low, high]) - berms.high) / rise, -1, 0), axis=0)[0]
        rough, length = (
            (self.outlines.run(reading, high, rough) - self.outlines.run(reading, low, rough))[:, 0]
            for rough in (True, False)
        )
        length = length + on_berms.sum(axis=1)
        return np.where(length > 1e-6, (rough + np.sum(on_berms * berms.roughness, axis=1)) / (length + 1e-12), 1.0)

    def berm_lengths(self, height: Array) -> Array:
        """The length of slope from a wave height under each berm to one above it."""
        ends = self._within(self.berm_level - height[:, None], self.berm_level + height[:, None])
        return self._run(*ends, with_berms=True)

    def berm_factor(self, level: Array, height: Array, run_up: Array, lengths: Array) -> Array:
        """A berm does most at the water level, and nothing above the run-up or two wave heights under water.

        Several act as one, with the sum of their effective widths, and their depths and slopes weighed by those.
        """
        depth = level[:, None] - self.berm_level
        distance = np.where(depth < 0, -depth / run_up[:, None], depth / (2 * height[:, None]))
        effect = 0.5 + 0.5 * np.cos(np.pi * np.minimum(distance, 1))
        effective = self.level_width * effect
        total = np.maximum(effective.sum(axis=1), 1e-12)
        beside = np.sum(effective * effect * np.maximum(lengths - self.level_width, 0), axis=1) / total
        return np.maximum(1 - np.sum(effective * effect, axis=1) / (total + beside), LEAST_BERM_FACTOR)


def _settled(slope: _Slope, level: Array, bare: Attack) -> Attack:
    """The attack at the run-up that it causes itself. Each way is iterated only for as long as it changes.

    As in Deltares' program, what obliqueness gives back in one turn stays given in the next. That raises the run-up,
    and can bring a smooth berm into the zone of roughness.
    """
    height, lengths = bare.height, slope.berm_lengths(bare.height)
    run_up, ways = 1.5 * height, np.arange(len(level))
    reduction = np.array(bare.reduction, dtype=float)
    for turn in range(_MOST_TURNS):
        some = Attack(height[ways], bare.steepness[ways], bare.slope[ways], reduction=reduction[ways])
        some = _at_run_up(slope.take(ways), level[ways], some, run_up[ways], lengths[ways])
        change, reduction[ways] = some.run_up() - run_up[ways], some.reduction_left()
        run_up[ways] += change if turn < _UNDAMPED_TURNS else change / 2
        ways = ways[np.abs(change) > _SETTLED]
        if not len(ways):
            break
    return replace(
        bare,
        slope=slope.mean_slope(level, height, run_up),
        berm=slope.berm_factor(level, height, run_up, lengths),
        roughness=slope.roughness(level, run_up),
    )


def _at_run_up(slope: _Slope, level: Array, bare: Attack, guess: Array, lengths: Array) -> Attack:
    """The run-up on a smooth slope sets the roughness, and that on the rough slope without berms weighs the berms."""
    smooth = replace(bare, slope=slope.mean_slope(level, bare.height, guess))
    rough = replace(smooth, roughness=slope.roughness(level, smooth.run_up()))
    if not slope.berms.width.any():
        return rough
    without_berms = rough.run_up()
    roughness = np.where(slope.berms.width.any(axis=1), slope.roughness(level, without_berms), rough.roughness)
    return replace(smooth, berm=slope.berm_factor(level, bare.height, without_berms, lengths), roughness=roughness)
