"""An outer slope as TAW (2002) sees it: slopes, with berms between them.

A part flatter than 1:15 is a berm, and adjoining parts are one berm. The slopes are kept as a table of the horizontal
run up to each level, without the berms, so that a mean slope or a mean roughness is a difference of two look-ups.
A part between 1:8 and 1:15 is neither: such a profile is read both ways, and each reading gets a weight.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ..arrays import Array, runs
from .overtopping import raised

#: Horizontal per vertical.
STEEPEST_BERM, GENTLEST_SLOPE = 15.0, 8.0
#: Each outline is carried on this far above its top, for crests that have to rise [m].
_SKY = 200.0
#: The tables of all outlines are laid end to end, this far apart [m].
_APART = 2000.0
_NO_ZONES = np.zeros((0, 2))


class Berms(NamedTuple):
    """The last axis runs over the berms, from low to high. A width of 0 is no berm."""

    low: Array
    high: Array
    width: Array
    below: Array  # the slope that leads up to it, horizontal per vertical
    above: Array
    roughness: Array

    def take(self, which: Array) -> Berms:
        return Berms(*(values[which] for values in self))


@dataclass(frozen=True)
class Outline:
    """One reading of one profile."""

    weight: float
    levels: Array
    run: Array  # over the slopes, from the toe to each level
    rough_run: Array  # the same, with each part times its roughness factor
    berms: Berms

    @classmethod
    def readings(cls, x: Array, z: Array, roughness: float = 1.0, zones: Array = _NO_ZONES) -> list[Outline]:
        """Of a profile from the toe to the crest. Each of the `zones` is a level and the roughness from there upward.

        >>> (only,) = Outline.readings(np.array([0.0, 12, 16, 20, 26]), np.array([0.0, 3, 3.2, 3.2, 5.2]))
        >>> only.berms.width.tolist(), only.berms.high.tolist()
        ([8.0], [3.2])
        """
        x, z = _carried_on(x, np.maximum.accumulate(z))
        borders = zones[(zones[:, 0] > z[0]) & (zones[:, 0] < z[-1]) & ~np.isin(zones[:, 0], z), 0]
        if len(borders):
            x, z = np.sort(np.append(x, np.interp(borders, z, x))), np.sort(np.append(z, borders))
        zone = np.searchsorted(zones[:, 0], (z[1:] + z[:-1]) / 2, side="right")
        factors = np.append(roughness, zones[:, 1])[zone]
        widths = np.diff(x)
        gentleness = widths / np.maximum(np.diff(z), 1e-9)
        flat = gentleness > STEEPEST_BERM - 1e-3
        between = _between_slopes(gentleness > GENTLEST_SLOPE + 1e-3) & ~flat
        if not between.any():
            return [cls._of(1.0, z, widths, factors, flat)]
        mean = np.average(gentleness[between], weights=widths[between])
        as_berm = float((mean - GENTLEST_SLOPE) / (STEEPEST_BERM - GENTLEST_SLOPE))
        return [cls._of(1 - as_berm, z, widths, factors, flat), cls._of(as_berm, z, widths, factors, flat | between)]

    @classmethod
    def _of(cls, weight: float, z: Array, widths: Array, factors: Array, flat: Array) -> Outline:
        flat = _between_slopes(flat)
        gentleness = widths / np.maximum(np.diff(z), 1e-9)
        berms = []
        for start, stop in runs(flat):
            width = widths[start:stop].sum()
            roughness = (widths * factors)[start:stop].sum() / width
            berms.append((z[start], z[stop], width, gentleness[start - 1], gentleness[stop], roughness))
        run, rough_run = (np.append(0.0, np.cumsum(parts * ~flat)) for parts in (widths, widths * factors))
        return cls(weight, z, run, rough_run, Berms(*np.array(berms).reshape(-1, len(Berms._fields)).T))


def _between_slopes(flat: Array) -> Array:
    """Without the flat parts at either end."""
    return flat & np.logical_or.accumulate(~flat) & np.logical_or.accumulate(~flat[::-1])[::-1]


def _carried_on(x: Array, z: Array) -> tuple[Array, Array]:
    """Without flat ground at its foot and its top, and with the slope of its top metre going on upward."""
    steep = np.flatnonzero(np.diff(x) < (STEEPEST_BERM - 1e-3) * np.diff(z))
    if not len(steep):
        return np.array([0.0, STEEPEST_BERM * _SKY]), np.array([z[0], z[0] + _SKY])
    x, z = x[steep[0] : steep[-1] + 2], z[steep[0] : steep[-1] + 2]
    sloping = np.diff(x) < (STEEPEST_BERM - 1e-3) * np.diff(z)
    run, rise = (np.append(0.0, np.cumsum(np.diff(values) * sloping)) for values in (x, z))
    further_run, _ = raised(run, rise, rise[-1] + _SKY)
    return np.append(x, x[-1] + further_run[-1] - run[-1]), np.append(z, z[-1] + _SKY)


@dataclass(frozen=True)
class Outlines:
    """The readings of many profiles, so that waves meet them all at once."""

    first: Array  # per profile: its first reading
    count: Array
    weight: Array  # this and the next three per reading
    toe: Array
    steepest: Array  # tan(alpha)
    berms: Berms
    _keys: Array
    _run: Array
    _rough_run: Array

    @classmethod
    def of(cls, profiles: Sequence[Sequence[Outline]]) -> Outlines:
        each = [outline for readings in profiles for outline in readings]
        count = np.array([len(readings) for readings in profiles], dtype=int)
        berms = np.zeros((len(Berms._fields), len(each), max((len(one.berms.low) for one in each), default=0)))
        for number, one in enumerate(each):
            berms[:, number, : len(one.berms.low)] = one.berms
        keys = [one.levels - one.levels[0] + _APART * number for number, one in enumerate(each)]
        tables = (keys, [one.run for one in each], [one.rough_run for one in each])
        return cls(
            np.cumsum(count) - count,
            count,
            np.array([one.weight for one in each]),
            np.array([one.levels[0] for one in each]),
            np.array([_steepest(one) for one in each]),
            Berms(*berms),
            *(np.concatenate([*table, [_APART * len(each)]]) for table in tables),
        )

    def run(self, which: Array, level: Array, rough: bool = False) -> Array:
        """Over the slopes of these readings, from the toe up to a level."""
        key = np.clip(level - self.toe[which], 0.0, _SKY) + _APART * which
        return np.interp(key, self._keys, self._rough_run if rough else self._run)


def _steepest(outline: Outline) -> float:
    run, rise, feet = np.diff(outline.run), np.diff(outline.levels), outline.levels[:-1, None]
    on_berm = ((feet >= outline.berms.low) & (feet < outline.berms.high)).any(axis=1)
    return float((rise / np.maximum(run, 1e-9))[~on_berm].max())
