"""The first, wide look for slides: trial surfaces through every layer and to every hollow, up to the end of the data.

The safety factor has a minimum of its own for each layer that a slide can run through and each hollow that it can
come out in. The trials that share a model, a layer and a hollow are one family. Like hollows get the same set of
entries, depths and shapes, so that the luck of the draw does not decide between them.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np

from ...arrays import Array, repeated
from .ground import Strata
from .shapes import ACTIVE, ENTRY, EXIT, LEVEL, PASSIVE
from .zones import Zones, each_of

#: A slide along the bottom or the top of a weak layer runs this far inside it [m].
BESIDE_PLANE = 0.002
#: Trials per hollow: so many, and so many more for each plane.
_PER_HOLLOW, _PER_PLANE = 32, 12
#: These shares of them serve on land that lies less than `_FLAT` under the toe, and for the simpler circles.
_ON_FLAT_LAND, _OF_CIRCLES = 0.4, 0.6
_FLAT = 0.25  # m
_FACE_TRIALS, _EDGE_TRIALS, _BASE_TRIALS, _WALL_TRIALS = 64, 48, 16, 48
_SHALLOW = 0.5  # m under the toe


@dataclass(frozen=True)
class Trials:
    genes: Array  # (gene, trial)
    circles: Array  # Bishop's, or else Uplift-Van's
    state: Array
    layer: Array  # a number for the layer of its lowest point
    hollow: Array  # a number for the hollow nearest to its exit; the top of the face or of a crater's wall is one


@cache
def _halton(count: int) -> Array:
    """Points (dimension, point) that fill the unit cube evenly."""
    numbers, places = np.arange(1, count + 1)[:, None], np.arange(12)
    return np.array([(numbers // base**places % base) @ (1.0 / base) ** (places + 1) for base in (5, 7, 2, 3, 11)])


def wide_trials(strata: Strata, zones: Zones, states: Array, with_bars: bool) -> Trials:
    """Bishop's circles to the hollows near the dike and to its face, and Uplift-Van's to all hollows.

    On a damaged slope, only those that meet the damage: the others are what they were on the intact one.
    """
    draw = _Draw(strata, zones)
    along_base, cratered = draw.along_base(states), states[np.isfinite(zones.wall[0, states])]
    sets = [draw.to_hollows(states, are_circles=True), along_base, draw.to_face(states), draw.at_edge(states)]
    sets += [draw.to_wall(cratered, are_circles=True)] if len(cratered) else []
    circle_count = sum(len(state) for _, state in sets)
    if with_bars:
        sets += [draw.to_hollows(states, are_circles=False), along_base]
        sets += [draw.to_wall(cratered, are_circles=False)] if len(cratered) else []
    genes, state = _joined(sets)
    low, high = zones.limits.take(state, axis=2)
    genes = np.minimum(np.maximum(genes, low), high)
    kept = np.flatnonzero(meets_damage(strata, genes, state))
    kept = kept[np.argsort(state[kept], kind="stable")]
    genes, state = genes.take(kept, axis=1), state[kept]
    return Trials(genes, kept < circle_count, state, draw.layer(genes, state), draw.hollow(genes[EXIT], state))


def meets_damage(strata: Strata, genes: Array, state: Array) -> Array:
    """True for any surface in an intact slope."""
    first, last = strata.changed.take(state, axis=1)
    return (genes[EXIT] >= first) & (genes[ENTRY] <= last)


def _joined(sets: list[tuple[Array, Array]]) -> tuple[Array, Array]:
    return np.hstack([genes for genes, _ in sets]), np.concatenate([state for _, state in sets])


def _for_each(states: Array, count: int) -> tuple[Array, Array]:
    """So many points of the unit cube for each state, and the state of each point."""
    return np.tile(_halton(count), len(states)), np.repeat(states, count)


@dataclass(frozen=True)
class _Draw:
    """Each kind of trial, as genes and their states."""

    strata: Strata
    zones: Zones

    @cached_property
    def foot(self) -> Array:
        """Per state, the ground at the toe."""
        return self.strata.level(self.zones.toe, np.arange(len(self.zones.toe)))

    def layer(self, genes: Array, state: Array) -> Array:
        boundaries = self.strata.planes(np.minimum(genes[EXIT], self.zones.toe[state]), state)[1:]
        return 2 * np.sum(genes[LEVEL] < boundaries, axis=0) + (genes[LEVEL] < self.foot[state] - _SHALLOW)

    def hollow(self, exits: Array, state: Array) -> Array:
        """The states are in order."""
        nearest, edges = np.zeros(len(exits), dtype=np.intp), np.flatnonzero(np.diff(state, prepend=-1, append=-1))
        for first, last in zip(edges.tolist(), edges[1:].tolist()):
            places = self.zones.hollows[state[first]]
            nearest[first:last] = ((places[1:] + places[:-1]) / 2).searchsorted(exits[first:last])
        nearest = (nearest + 2) * (exits >= self.zones.middle_of_face[state])
        return np.where(self.zones.is_high_in_the_wall(exits, state), 1, nearest)

    def to_hollows(self, states: Array, are_circles: bool) -> tuple[Array, Array]:
        zones, every = self.zones, np.arange(len(self.foot))
        at_toe = np.sort(self.strata.planes(zones.toe, every).round(2), axis=0)
        usable = (at_toe < self.foot - 0.1) & (at_toe > zones.floor)
        usable[1:] &= at_toe[1:] > at_toe[:-1]
        places, state = each_of(zones.hollows, states)
        reaches = places + zones.height[state] >= self.strata.changed[0, state]
        if are_circles:
            reaches &= places <= np.maximum(zones.exit[1], zones.toe)[state]
        places, state = places[reaches], state[reaches]
        is_flat = (places > zones.toe[state] + 1) & (self.strata.level(places, state) > self.foot[state] - _FLAT)
        share = np.where(is_flat, _ON_FLAT_LAND, 1.0) * (_OF_CIRCLES if are_circles else 1.0)
        counts = (share * (_PER_HOLLOW + _PER_PLANE * usable.sum(axis=0))[state]).astype(int)
        hollow, number = repeated(counts)
        unit, state = _halton(int(counts.max(initial=1))).take(number, axis=1), state[hollow]
        genes = np.empty(unit.shape)
        genes[ENTRY] = self._entries(unit[ENTRY], state)
        genes[EXIT] = places[hollow] + zones.height[state] * (unit[EXIT] - 0.35)
        ground = self.strata.level(genes[EXIT], state)
        anywhere = ground - np.maximum(ground - zones.lowest[state], 1.0) * unit[LEVEL] * np.sqrt(unit[LEVEL])
        along_plane = self._along_planes(genes, state, ground, unit[LEVEL], number // 2)
        genes[LEVEL] = np.where(
            (number >= share[hollow] * _PER_HOLLOW / 2) & np.isfinite(along_plane), along_plane, anywhere
        )
        genes[ACTIVE] = 0.1 + 1.1 * unit[ACTIVE]
        genes[PASSIVE] = 1.2 * unit[PASSIVE] ** 2 * unit[PASSIVE]  # a tight passive arc is the shape that uplift gives
        return genes, state

    def _entries(self, unit: Array, state: Array) -> Array:
        """Half of them over the whole zone. The others just take in the load, or lie near the inner crest line."""
        zones, (first, last) = self.zones, self.zones.entry.take(state, axis=1)
        near_likely = zones.likely_entry[state] + (1 - 2 * unit) * 0.3 * zones.height[state]
        return np.where(unit < 0.5, first + 2 * unit * (last - first), near_likely)

    def _along_planes(self, genes: Array, state: Array, ground: Array, unit: Array, number: Array) -> Array:
        """A level just above one of the planes, or for every third `number` just under it. NaN where there is none."""
        levels = np.sort(self.strata.planes(0.3 * genes[ENTRY] + 0.7 * genes[EXIT], state), axis=0)
        usable = (levels < np.minimum(ground - 0.1, self.zones.highest[state])) & (levels > self.zones.floor[state])
        usable[1:] &= levels[1:] - levels[:-1] > 0.01
        wanted, rank, chosen = unit * usable.sum(axis=0), 0, np.full(len(unit), np.nan)
        for level, is_usable in zip(levels, usable):
            np.copyto(chosen, level, where=is_usable & (rank <= wanted))
            rank = rank + is_usable
        return chosen + BESIDE_PLANE * (1 - 2 * (number % 3 == 0))

    def _near_damage(self, states: Array, farthest: Array) -> Array:
        """The states in which trials that come out no further than this can meet the damage."""
        return states[(farthest >= self.strata.changed[0])[states]]

    def to_face(self, states: Array) -> tuple[Array, Array]:
        """Circles that come out in the slope or at its foot, some of them still falling."""
        unit, state = _for_each(self._near_damage(states, np.maximum(self.zones.toe, self.zones.exit[0])), _FACE_TRIALS)
        genes, first = np.zeros(unit.shape), self.zones.exit[0, state]
        genes[ENTRY] = self._entries(unit[ENTRY], state)
        genes[EXIT] = first + (self.zones.toe[state] - first) * np.minimum(1.25 * unit[ACTIVE], 1.0)
        start, end = self.strata.level(genes[:LEVEL], state)
        depth = 2 * unit[LEVEL] - 0.8
        genes[LEVEL] = end - 0.6 * (start - end) * depth * np.abs(depth)
        return genes, state

    def at_edge(self, states: Array) -> tuple[Array, Array]:
        """The smallest circles that count, in which a load pushes off the edge of the crest.

        Each goes through its entry, its exit and a point just over the least depth under the edge.
        """
        zones = self.zones
        unit, state = _for_each(self._near_damage(states, zones.entry[1] + 6 * zones.least_depth), _EDGE_TRIALS)
        edge, depth = zones.entry[1, state], zones.least_depth[state]
        x = edge + depth * np.array([-0.8 - 1.7 * unit[ENTRY] ** 3, 0.4 * unit[PASSIVE], 1.8 + 4 * unit[LEVEL] ** 2])
        z = self.strata.level(x, state) - np.array([[0], [1.03], [0]]) * depth
        # As complex numbers from the entry, the centre of three points has a closed form.
        under, end = x[1:] - x[0] + 1j * (z[1:] - z[0])
        centre = (abs(under) ** 2 * end - abs(end) ** 2 * under) / (
            2j * (under.real * end.imag - under.imag * end.real)
        )
        drop = end.imag - (centre.imag - abs(centre))
        level = np.where(centre.real < end.real, z[2] - drop, z[2] + drop)
        return np.vstack([x[0], x[2], level, np.zeros((2, len(state)))]), state

    def along_base(self, states: Array) -> tuple[Array, Array]:
        """Slides that shear the dike off the ground, or off its berm, and come out at that foot."""
        feet, state = each_of(self.zones.feet, states)
        unit, state = _for_each(state, _BASE_TRIALS)
        genes = np.zeros(unit.shape)
        genes[ENTRY] = self._entries(unit[ENTRY], state)
        genes[EXIT] = np.repeat(feet, _BASE_TRIALS) + 2 * unit[EXIT] - 1
        genes[LEVEL] = self.strata.level(genes[EXIT], state) - 0.01 - 0.2 * unit[LEVEL] ** 2
        genes[ACTIVE] = 0.1 + 1.1 * unit[ACTIVE]
        return genes, state

    def to_wall(self, states: Array, are_circles: bool) -> tuple[Array, Array]:
        """Slides that come out in the steep wall of a crater: near the ground there, along a plane or deeper.

        Where the crater takes a part of the dike, most are small slides that start about at its rim.
        """
        zones = self.zones
        unit, state = _for_each(states, _WALL_TRIALS)
        (rim, bottom), kind = zones.wall.take(state, axis=1), unit[PASSIVE]
        genes, first = np.zeros(unit.shape), np.maximum(rim, zones.exit[0, state])
        at_rim = np.minimum(rim + 0.8, zones.entry[1, state]) - 0.3 - 3 * unit[ENTRY] * np.sqrt(unit[ENTRY])
        is_small = (rim < zones.middle_of_face[state]) & (kind > 0.3)
        genes[ENTRY] = np.where(is_small, at_rim, self._entries(unit[ENTRY], state))
        genes[EXIT] = first + np.maximum(bottom - first, 1.0) * unit[EXIT] * np.sqrt(unit[EXIT])
        # No slide comes out in the crest, so those into a crater there go on under its bottom.
        ground = self.strata.level(np.minimum(genes[EXIT], bottom), state)
        plane = self._along_planes(genes, state, ground, unit[LEVEL] ** 0.3, np.arange(len(state)) % _WALL_TRIALS // 2)
        if are_circles:  # they may still be falling, and like to come out where the wall cuts a plane
            is_cut = (kind < 0.5) & (plane > self.strata.level(bottom, state))
            genes[EXIT] = np.where(is_cut, self._down_to(plane, genes[EXIT], bottom, state), genes[EXIT])
            depth = np.where(is_cut, -unit[ACTIVE], 2 * unit[LEVEL] - 1)
            genes[LEVEL] = np.where(is_cut, plane, ground - 0.01) - 0.7 * depth * np.abs(depth)
            return genes, state
        anywhere = ground - zones.height[state] * unit[LEVEL] * np.sqrt(unit[LEVEL])
        deeper = np.where((kind < 0.4) & np.isfinite(plane), plane, anywhere)
        genes[LEVEL] = np.where(is_small | (kind > 0.8), ground - 0.01 - 0.5 * unit[LEVEL] ** 2, deeper)
        genes[ACTIVE], genes[PASSIVE] = 0.2 + 0.7 * unit[ACTIVE], 1.5 * unit[ACTIVE] * (genes[EXIT] > bottom)
        return genes, state

    def _down_to(self, level: Array, above: Array, under: Array, state: Array) -> Array:
        """The offset just before the ground falls to this level, by halving."""
        for _ in range(6):
            middle = (above + under) / 2
            is_above = self.strata.level(middle, state) > level
            above, under = np.where(is_above, middle, above), np.where(is_above, under, middle)
        return above
