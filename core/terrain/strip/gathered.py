"""The cells that were found along a length of dike, with their ways from the outer toe, shared out over the strips."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array
from ..grounds import Ground
from ..line.polyline import Polyline, right_of
from ..profile import lowest_offsets
from ..stations import Stations
from .lanes import Lanes
from .points import FRONT, POND_IN_FRONT, PROFILE, Strip, lower_than_all_nearer
from .supposed import without_the_outdone
from .tiles import Found

#: How far along the dike a neighbour's toe, foreland and hinterland count [m].
NEIGHBOURHOOD = 100.0
#: Ground this much lower than the toe is a pit [m].
PIT = 0.3
_DETOUR = 1.0  # m


@dataclass(frozen=True)
class Gathered:
    cells: Found  # by rising chainage
    #: Per cell behind the dike: the shortest way from the outer toe, and the width of the dike there.
    path: Array
    base: Array
    outer_toe: cKDTree
    #: The stations whose own profile is not the shortest way under the dike, as in a bend or on a ramp.
    askew: set[int]
    lanes: Lanes
    line: Polyline
    where: Stations

    @classmethod
    def of(
        cls, parts: list[Found], lanes: Lanes, near: Array, line: Polyline, where: Stations, stations: range
    ) -> Gathered:
        """`near` are the lanes that show a dike, along these stations and their neighbourhood."""
        cells, (start, end) = Found.joined(parts), where.searched(*where.bounds[[stations[0], stations[-1] + 1]])
        if line.closed:
            cells = _round_the_ring(cells, line.length)
        cells = cells.take(np.argsort(cells.along, kind="stable"))
        valley = lanes.in_a_valley(near, line)
        valley &= not valley.all()
        toe = lanes.outer_toe(near[~valley], near[valley], line)
        widths = toe.query(lanes.points(near, lanes.found["inner_toe"][near, None])[:, 0])[0]
        path, base = np.full((2, len(cells.along)), np.nan)
        behind = np.flatnonzero((cells.kind != FRONT) & (cells.along >= start) & (cells.along <= end))
        path[behind] = toe.query(cells.xy[behind])[0]
        base[behind] = widths[np.searchsorted(near, lanes.nearest(near, cells.along[behind]))]
        is_long = (lanes.found["inner_toe"] - lanes.found["outer_toe"])[near] > widths + _DETOUR
        askew = set(lanes.station[near[(valley | is_long) & lanes.is_central[near]]].tolist())
        return cls(cells, path.round(2), base.round(2), toe, askew, lanes, line, where)

    def of_station(self, station: int, ground: Ground) -> Strip:
        cells, (start, end) = self.cells, self.where.searched(*self.where.bounds[station : station + 2])
        origin, normal = self.where.origin[station], self.where.normal[station]
        before, first, last, after = cells.along.searchsorted([start - NEIGHBOURHOOD, start, end, end + NEIGHBOURHOOD])
        ponds = self._ponds[(self._ponds >= before) & (self._ponds < after)]
        pits = self._pits_beside(station, ground, (before, first, last, after))
        own = np.concatenate([np.arange(first, last), pits, ponds[(ponds < first) | (ponds >= last)]])
        offset, aside = (np.array([normal, right_of(normal)]) @ (cells.xy[own] - origin).T).round(2)
        ways = {"path": self.path[own], "base": self.base[own]}
        strip = Strip.of(cells.kind[own], offset, aside, cells.ground[own], deepest=cells.deepest[own], **ways)
        strip = without_the_outdone(strip)
        if station not in self.askew or ground.profile is None:
            return strip
        known, toe = ground.profile.known(), ground.landmarks["inner_toe"]
        x = lowest_offsets(known, ground.landmarks.get("berm_start", toe))
        base, *path = self.outer_toe.query(origin + np.append(toe, x)[:, None] * normal)[0]
        return Strip.joined(strip, Strip.of(PROFILE, x, 0.0, known.at(x), path=np.array(path), base=base))

    @cached_property
    def _front(self) -> tuple[Array, Array, Array]:
        """The cells in front: their positions, their distances from the line and their lowest levels."""
        cells = np.flatnonzero(self.cells.kind == FRONT)
        return cells, -self.cells.offset[cells], self._lowest[cells]

    @cached_property
    def _ponds(self) -> Array:
        return np.flatnonzero(self.cells.kind == POND_IN_FRONT)

    @cached_property
    def _lowest(self) -> Array:
        return np.fmin(self.cells.ground, self.cells.deepest)

    def _pits_beside(self, station: int, ground: Ground, positions: tuple[int, int, int, int]) -> Array:
        """Of the neighbours' cells in front, those that could be the nearest entry from either end of the stretch.

        `positions` bound the cells of the neighbourhood and, within those, of the stretch itself.
        """
        (front, distance, lowest), cells, marks = self._front, self.cells, ground.landmarks
        before, first, last, after = front.searchsorted(positions).tolist()
        is_low = lowest[before:after] < ground.level_at(marks["outer_toe"]) - PIT
        is_low[first - before : last - before] = False
        beside, own = before + is_low.nonzero()[0], first + distance[first:last].argsort()
        # The own foreland, such as the same river, may be as low as near.
        lowest_yet = np.fmin.accumulate(np.concatenate([[np.inf], lowest[own]]))
        as_near = lowest_yet[distance[own].searchsorted(distance[beside] + _DETOUR)]
        pits = front[beside[lowest[beside] < as_near - PIT]]
        if not len(pits):
            return pits
        ends = self.line.at(self.where.bounds[station : station + 2]) + marks["inner_toe"] * self.where.normal[station]
        ways = (np.hypot(*(cells.xy[pits] - end).T) for end in ends)
        return pits[np.union1d(*(lower_than_all_nearer(way, self._lowest[pits]) for way in ways))]

    def general_level(self, station: int, own: float) -> float:
        """A pit may fill a cross-section's whole hinterland. The lanes around it then show the old ground."""
        middle = self.where.along[station]
        around = self.lanes.found["general"][self.lanes.showing_a_dike(middle - NEIGHBOURHOOD, middle + NEIGHBOURHOOD)]
        around = np.sort(around[np.isfinite(around)])
        return float(np.fmax(own, around[len(around) // 2])) if len(around) else own


def _round_the_ring(cells: Found, length: float) -> Found:
    """Where a ring closes, the foreland of its end lies before its start, and the other way round."""
    is_near = (cells.along < NEIGHBOURHOOD) | (cells.along > length - NEIGHBOURHOOD)
    front = cells.take(np.flatnonzero(is_near & np.isin(cells.kind, (FRONT, POND_IN_FRONT))))
    return Found.joined([cells, *(replace(front, along=front.along + turn) for turn in (-length, length))])
