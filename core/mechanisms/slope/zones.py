"""What a search needs to know of each slope's zone, in arrays for many slopes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property

import numpy as np

from ...arrays import Array, first_known, repeated
from .layers import Slope
from .shapes import Zone

#: The land behind the first hollow is cut into stretches that end this many dike heights behind it.
_STRETCHES = np.array([0.7, 1.7, 3, 5, 8, 12, 17, 23, 30, 40, 55, 75, 100, np.inf])
#: A slide is long if it comes out more than this many dike heights behind the first hollow.
_LONG = 2


@dataclass(frozen=True)
class Zones:
    """Per state, on the last axis. What is not explained here is as in `Zone`."""

    entry: Array  # (2, state)
    exit: Array
    wall: Array
    lowest: Array
    floor: Array
    highest: Array
    last_exit: Array
    least_depth: Array
    limits: Array  # (2, gene, state)
    height: Array
    middle_of_face: Array
    long_from: Array
    toe: Array
    likely_entry: Array  # where a slide just takes in the load, or else the inner crest line
    feet: Array  # of objects: the zone's own hollows
    hollows: Array  # of objects: those, and the lowest ground of each stretch behind the first
    #: Per column, the lowest ground since the last entry: a surface that stays above it has come out on the way.
    lowest_ground: Array

    @classmethod
    def of(cls, slopes: Sequence[Slope], zones: Sequence[Zone], rims: Array | None = None) -> Zones:
        """Slopes that are given the very same zone have the same ground, and differ in their water alone.

        `rims` are the offsets at which damage begins. Behind the toe, slides like to come out there too.
        """
        known: dict[int, tuple[object, ...]] = {}
        for slope, zone, rim in zip(slopes, zones, np.full(len(zones), -np.inf) if rims is None else rims):
            if id(zone) not in known:
                known[id(zone)] = _described(slope, zone, rim)
        *numbers, feet, hollows, lowest_ground = zip(*(known[id(zone)] for zone in zones))
        ragged = [np.fromiter(own, dtype=object, count=len(own)) for own in (feet, hollows)]
        stacked = [np.ascontiguousarray(np.moveaxis(np.array(own, dtype=float), 0, -1)) for own in numbers]
        return cls(*[*stacked, *ragged, np.concatenate(lowest_ground)])

    def down_the_wall(self, exits: Array, state: Array) -> Array:
        """From 0 at the rim of a crater to 1 at its bottom. NaN without one."""
        rim, bottom = self.wall.take(state, axis=1)
        return (exits - rim) / np.maximum(bottom - rim, 0.1)

    def is_high_in_the_wall(self, exits: Array, state: Array) -> Array:
        return np.abs(self.down_the_wall(exits, state) - 0.25) < 0.25

    @cached_property
    def _hollows_side_by_side(self) -> Array:
        """(hollow, state), filled up with NaN."""
        state, rank = repeated(np.array([len(own) for own in self.hollows]))
        table = np.full((rank.max(initial=0) + 1, len(self.hollows)), np.nan)
        table[rank, state] = np.concatenate(self.hollows)
        return table

    def hollows_around(self, exits: Array, state: Array) -> Array:
        """The nearest before each exit and the nearest behind it, from a metre away. Else the exit itself."""
        places = self._hollows_side_by_side.take(state, axis=1)
        before = np.fmax.reduce(np.where(places < exits - 1, places, np.nan))
        behind = np.fmin.reduce(np.where(places > exits + 1, places, np.nan))
        return first_known(np.array([before, behind]), exits)

    def joined(self, other: Zones) -> Zones:
        pairs = ((getattr(self, own.name), getattr(other, own.name)) for own in fields(self))
        return Zones(*(np.concatenate(pair, axis=-1) for pair in pairs))


def each_of(places: Array, states: Array) -> tuple[Array, Array]:
    """The `feet` or the `hollows` of these states one after another, and the state of each."""
    return np.concatenate(places[states]), states[repeated(np.array([len(own) for own in places[states]]))[0]]


def _described(slope: Slope, zone: Zone, rim: float) -> tuple[object, ...]:
    height, (first, last) = zone.height(slope), zone.entry
    loaded = slope.x[:0] if slope.load is None else slope.x[(slope.load > 0) & (slope.x <= last)]
    return (
        *(zone.entry, zone.exit, zone.wall, zone.lowest, zone.floor, zone.highest, zone.last_exit, zone.least_depth),
        *(zone.limits(slope), height, zone.middle_of_face, min(zone.hollows, default=zone.exit[1]) + _LONG * height),
        zone.hollows[0] if zone.hollows else zone.exit[1],
        max(loaded[0], first) if len(loaded) else last,
        np.array(zone.hollows, dtype=float),
        _hollows(slope, zone, height, rim),
        np.minimum.accumulate(np.where(slope.x > last, slope.surface, np.inf)),
    )


def _hollows(slope: Slope, zone: Zone, height: float, rim: float) -> Array:
    """Where a stretch is flat, its middle counts."""
    x, start = slope.x, min(zone.hollows, default=zone.exit[0])
    edges = sorted(set(x.searchsorted(np.minimum(start + height * _STRETCHES, zone.last_exit)).tolist()))
    found = list(zone.hollows or [start])
    places = [rim] if start < rim < zone.last_exit else []
    for first, last in zip(edges, edges[1:]):
        ground = slope.surface[first:last]
        lowest = (ground <= ground.min() + 0.02).nonzero()[0]
        places.append(float(x[first + lowest[len(lowest) // 2]]))
    for place in places:
        if all(abs(place - other) > 1.5 for other in found):
            found.append(place)
    return np.array(sorted(found))
