"""Exceedance curves of a yearly maximum: tabulated distributions, of which a Gumbel is the two-point case."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array
from ..language import Text
from .distributions import log_frequency

#: A fixed level is a Gumbel with this scale [m].
_FIXED_SCALE = 1e-7


@dataclass(frozen=True)
class Curve:
    """Levels with the log of their yearly frequency, straight in between and beyond."""

    levels: Array
    log_frequencies: Array
    table_range: tuple[float, float] = (-np.inf, np.inf)

    @classmethod
    def gumbel(cls, location: float, scale: float) -> Curve:
        return cls(np.array([location, location + scale]), np.array([0.0, -1.0]))

    @classmethod
    def fixed(cls, level: float) -> Curve:
        return cls.gumbel(level, _FIXED_SCALE)

    @classmethod
    def tabulated(cls, levels: Array, frequencies: Array) -> Curve:
        """Beyond the table the curve keeps the mean slope of its outermost decade. Raises ValueError on a bad table."""
        usable = np.isfinite(levels) & np.isfinite(frequencies) & (frequencies > 0)
        order = np.lexsort((levels[usable], -frequencies[usable]))
        levels, logs = levels[usable][order], np.log(frequencies[usable][order])
        if np.any(np.diff(levels) < -1e-9):
            worst = int(np.argmin(np.diff(levels)))
            raise ValueError(
                Text(
                    "level {rare:g} is rarer than the higher level {high:g}; rarer levels must be higher",
                    rare=levels[worst + 1],
                    high=levels[worst],
                )
            )
        highest = np.append(np.diff(logs) < 0, True)[: len(logs)]
        levels, logs = levels[highest], logs[highest]
        if len(levels) < 2:
            raise ValueError("a curve needs two levels with different frequencies; add one")
        table_range = (float(levels[0]), float(levels[-1]))
        levels = levels + 1e-6 * np.cumsum(np.append(0, np.diff(levels) < 1e-6))
        decade = min(np.log(10), logs[0] - logs[-1])
        inner = np.interp([-logs[0] + decade, -logs[-1] - decade], -logs, levels)
        levels = np.concatenate([[2 * levels[0] - inner[0]], levels, [2 * levels[-1] - inner[1]]])
        return cls(levels, np.concatenate([[logs[0] + decade], logs, [logs[-1] - decade]]), table_range)


@dataclass(frozen=True)
class Curves:
    """A curve per row. The distinct ones are stored once, padded to a power of two for the search."""

    levels: Array  # (curve, knot): where each straight piece starts
    rarities: Array  # minus the log frequency there
    slopes: Array  # level per unit of rarity
    table_range: Array  # (curve, 2)
    index: Array  # per row: its curve, or -1 for none
    offset: Array  # per row: added to every level

    @classmethod
    def of(cls, curves: Sequence[Curve | None]) -> Curves:
        distinct = {id(curve): curve for curve in curves if curve is not None}
        number = {key: position for position, key in enumerate(distinct)}
        pieces = max((len(curve.levels) - 1 for curve in distinct.values()), default=1)
        shape = (len(distinct) + 1, 1 << (pieces - 1).bit_length())  # the spare curve serves rows that have none
        levels, rarities, slopes = np.full(shape, np.inf), np.full(shape, np.inf), np.ones(shape)
        levels[-1, 0] = rarities[-1, 0] = np.nan
        for position, curve in enumerate(distinct.values()):
            count = len(curve.levels) - 1
            levels[position, :count], rarities[position, :count] = curve.levels[:-1], -curve.log_frequencies[:-1]
            slopes[position, :count] = -np.diff(curve.levels) / np.diff(curve.log_frequencies)
        ranges = np.array([*(curve.table_range for curve in distinct.values()), (-np.inf, np.inf)])
        index = np.array([number.get(id(curve), -1) for curve in curves], dtype=int)
        return cls(levels, rarities, slopes, ranges, index, np.zeros(len(index)))

    @classmethod
    def fixed(cls, levels: Array) -> Curves:
        one = cls.of([Curve.fixed(0.0)])
        return one.take(np.zeros(len(levels), dtype=int)).raised(levels)

    @property
    def known(self) -> Array:
        return self.index >= 0

    def take(self, rows: Array) -> Curves:
        return replace(self, index=self.index[rows], offset=self.offset[rows])

    def raised(self, rise: Array | float) -> Curves:
        return replace(self, offset=self.offset + rise)

    def _piece(self, knots: Array, values: Array) -> Array:
        """Position in the flattened arrays of the piece that holds each value: a binary search of all rows at once."""
        width = knots.shape[1]
        position = (self.index % len(knots)) * width
        flat, step = knots.ravel(), width // 2
        while step:
            position = position + step * (values >= flat.take(position + step))
            step //= 2
        return position

    def log_frequency(self, level: Array) -> Array:
        """Rows are on the last axis, here and below."""
        level = level - self.offset
        piece = self._piece(self.levels, level)
        return (self.levels.take(piece) - level) / self.slopes.take(piece) - self.rarities.take(piece)

    def exceedance(self, level: Array) -> Array:
        """Yearly probability that the level is exceeded: P = 1 - exp(-f)."""
        return -np.expm1(-np.exp(np.clip(self.log_frequency(level), -700.0, 10.0)))

    def level(self, log_f: Array) -> Array:
        """The level that has this log frequency."""
        piece = self._piece(self.rarities, -log_f)
        return self.levels.take(piece) - (log_f + self.rarities.take(piece)) * self.slopes.take(piece) + self.offset

    def at(self, u: Array) -> Array:
        """The yearly maximum at a standard normal score."""
        return self.level(log_frequency(u))

    def extrapolated(self, level: Array) -> Array:
        low, high = self.table_range[self.index].T
        return (level - self.offset < low - 1e-6) | (level - self.offset > high + 1e-6)
