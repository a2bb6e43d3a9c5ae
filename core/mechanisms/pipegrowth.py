"""The growth of a pipe in one flood: Pol (2022) eq. 6.5 to 6.12. Its length is a fraction of the seepage length."""

from __future__ import annotations

from dataclasses import dataclass, fields

import numpy as np

from ..arrays import Array
from .floods import Flood

_HOUR = 3600.0  # s
_AT_THE_END = 0.9  # of the critical head


def critical_fraction(thickness: Array, length: Array) -> Array:
    """Eq. 6.12."""
    return 0.5 * np.tanh(2 * thickness / length)


def pace(erosion_coefficient: Array, k: Array, length: Array) -> Array:
    """Eq. 6.5 for one metre of excess head, in seepage lengths an hour."""
    return 89 * erosion_coefficient * (k / length) ** 0.81 * _HOUR / length


@dataclass(frozen=True)
class Pipes:
    """One value per sample."""

    uplift: Array  # the water levels at which they occur
    heave: Array
    base: Array  # the water level at which the head difference, less 0.3 d, is zero
    critical_head: Array
    critical: Array  # fraction
    pace: Array
    stop: Array  # hours from the first sand boil to its control; infinite when it is not seen

    def take(self, which: Array) -> Pipes:
        return Pipes(*(getattr(self, field.name)[which] for field in fields(self)))

    def equilibrium(self, fraction: Array) -> Array:
        """Eq. 6.10."""
        falling = 1 - (1 - _AT_THE_END) * (fraction - self.critical) / (1 - self.critical)
        return self.critical_head * np.minimum(fraction / self.critical, falling)

    def growing_level(self, fraction: Array) -> Array:
        """Eq. 6.6: a pipe that is there needs no new uplift."""
        level = np.maximum(self.heave, self.base + self.equilibrium(fraction))
        return np.where(fraction > 0, level, np.maximum(level, self.uplift))

    def failing_level(self, fraction: Array) -> Array:
        """The peak that breaks through if growth takes no time."""
        return np.maximum(
            self.growing_level(fraction), self.base + self.equilibrium(np.maximum(fraction, self.critical))
        )


def course(
    pipes: Pipes, fraction: Array, flood: Flood, peak: Array, duration: Array, steps: int
) -> tuple[Array, Array]:
    """Times and fractions (step, sample). The steps span only the hours in which the pipe can grow."""
    times, level_at = flood.course(peak, duration)
    levels, start_level, columns = level_at(times), pipes.growing_level(fraction), np.arange(len(peak))
    # Past its critical length a pipe goes on at a lower head than it started at.
    last_level = np.maximum(
        pipes.heave, pipes.base + np.minimum(pipes.equilibrium(fraction), _AT_THE_END * pipes.critical_head)
    )
    highest = levels.max(axis=0)
    first = np.argmax(levels >= np.minimum(start_level, highest), axis=0)
    last = len(levels) - np.argmax(levels[::-1] >= np.minimum(last_level, highest), axis=0)
    before = np.maximum(first - 1, 0)
    share = (start_level - levels[before, columns]) / np.maximum(levels[first, columns] - levels[before, columns], 1e-6)
    start = times[before, columns] + np.clip(share, 0, 1) * (times[first, columns] - times[before, columns])
    end = np.minimum(times[np.minimum(last, len(levels) - 1), columns], start + pipes.stop)
    step = np.maximum(end - start, 0) / steps
    middles = start + (np.arange(steps, dtype=np.float32)[:, None] + 0.5) * step
    levels = level_at(middles)
    heads = np.where(levels > pipes.heave, levels - pipes.base, -1.0)
    # Under the critical head a pipe stops where it is in balance, however fast it grows.
    limits = np.where(heads < pipes.critical_head, heads / pipes.critical_head * pipes.critical, 1.0)
    stride, grown, fractions = pipes.pace * step, np.zeros_like(fraction), np.empty_like(heads)
    for number, (head, limit) in enumerate(zip(heads, limits)):
        halfway = np.maximum(np.minimum(fraction + 0.5 * grown, limit), fraction) if number else fraction
        grown = (
            stride * np.maximum(head - pipes.equilibrium(np.where(halfway == limit, fraction, halfway)), 1e-30) ** 0.81
        )
        most = np.where(fraction > pipes.critical, 1.0, np.maximum(limit, fraction))
        fractions[number] = fraction = np.minimum(fraction + grown, most)
    return middles + step / 2, fractions


def after_flood(pipes: Pipes, fraction: Array, flood: Flood, peak: Array, duration: Array, steps: int) -> Array:
    """1 where the pipe has broken through."""
    result, active = fraction.copy(), np.flatnonzero((peak > pipes.growing_level(fraction)) & (fraction < 1))
    for first in range(0, len(active), 4096):
        some = active[first : first + 4096]
        result[some] = course(pipes.take(some), fraction[some], flood, peak[some], duration[some], steps)[1][-1]
    return result
