"""Lanes: the cross-sections, and further profiles between them that follow the dike's shape along each stretch."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array, repeated
from ..detection import Landmarks
from ..line.polyline import Polyline, along_lines, right_of
from ..stations import Stations, reaches

#: Lanes are at most this far apart [m].
LANE_SPACING = 12.5
#: The first and the last lane keep this far from the line's ends, where a terrain model may end too [m].
_INSET = 0.5
#: The outer toe is drawn on between two lanes at most this far apart, with a point at about each step [m].
_TOE_GAP, _TOE_STEP = 30.0, 2.0
#: This far past its outer toe a lane is nearly as much further from the line, unless it runs along another leg [m].
_VALLEY = 5.0
_MARKS = ("outer_toe", "outer_crest", "inner_crest", "inner_toe")


@dataclass(frozen=True)
class Lanes:
    along: Array
    origin: Array
    normal: Array
    reach: Array
    #: The cross-section in whose stretch each lies, and whether it is that cross-section itself.
    station: Array
    is_central: Array
    #: Filled in as the lanes are read, and NaN where one shows no dike: the offsets of `_MARKS`, the offset and the
    #: level of the first place that can be an exit, and the general level of the hinterland.
    found: dict[str, Array]

    @classmethod
    def of(cls, line: Polyline, where: Stations, wanted: tuple[float, float]) -> Lanes:
        """`wanted` are the reaches toward the water and the land."""
        knots = np.concatenate(
            [[min(_INSET, where.along[0])], where.along, [max(line.length - _INSET, where.along[-1])]]
        )
        counts = np.maximum(np.ceil(np.diff(knots) / LANE_SPACING - 0.01), 1).astype(int)
        span, rank = repeated(counts)
        along = np.append(knots[span] + np.diff(knots)[span] * rank / counts[span], knots[-1])
        central = np.cumsum(counts)[:-1]
        station = np.clip(np.searchsorted(where.bounds, along, side="right") - 1, 0, len(where.along) - 1)
        origin, normal = line.at(along), right_of(line.direction(along))
        normal[central], station[central] = where.normal, np.arange(len(central))
        found = {name: np.full(len(along), np.nan) for name in (*_MARKS, "first_exit", "first_level", "general")}
        is_central = np.isin(np.arange(len(along)), central)
        return cls(along, origin, normal, reaches(line, origin, normal, *wanted), station, is_central, found)

    def points(self, lanes: Array, offsets: Array) -> Array:
        """`offsets` is (lane, point) or (point,)."""
        return along_lines(self.origin[lanes], self.normal[lanes], offsets)

    def between(self, start: float, end: float) -> Array:
        return np.arange(self.along.searchsorted(start), self.along.searchsorted(end, side="right"))

    def record(self, lane: int, landmarks: Landmarks, first_level: float) -> None:
        for name in _MARKS:
            self.found[name][lane] = landmarks[name]
        self.found["first_exit"][lane] = landmarks.get("berm_start", landmarks["inner_toe"])
        self.found["first_level"][lane] = first_level

    def showing_a_dike(self, start: float, end: float) -> Array:
        lanes = self.between(start, end)
        return lanes[np.isfinite(self.found["inner_toe"][lanes])]

    def nearest(self, lanes: Array, along: Array) -> Array:
        """Of these lanes, the one nearest to each chainage."""
        return lanes[np.searchsorted((self.along[lanes[1:]] + self.along[lanes[:-1]]) / 2, along)]

    def in_a_valley(self, lanes: Array, line: Polyline) -> Array:
        """Inside a sharp bend a lane meets the slope of the other leg before it is down at the toe."""
        beyond = self.found["outer_toe"][lanes, None] - np.array([0.0, _VALLEY])
        at_toe, further = line.locate(self.points(lanes, beyond).reshape(-1, 2)).distance.reshape(-1, 2).T
        return (further < at_toe + 0.6 * _VALLEY) & (self.found["outer_toe"][lanes] < -_VALLEY)

    def outer_toe(self, lanes: Array, in_valley: Array, line: Polyline) -> cKDTree:
        """The outer toe in plan, to measure the shortest way from."""
        toes = self.points(lanes, self.found["outer_toe"][lanes, None])[:, 0]
        runs = np.diff(toes, axis=0)
        counts = np.where(np.diff(self.along[lanes]) <= _TOE_GAP, np.ceil(np.hypot(*runs.T) / _TOE_STEP), 0).astype(int)
        run, rank = repeated(counts)
        between = toes[run] + runs[run] * (rank / counts[run])[:, None]
        points = np.vstack([toes, between, self._toe_in_valley(lanes, toes, in_valley, line)])
        return cKDTree(points, compact_nodes=False)

    def _toe_in_valley(self, lanes: Array, toes: Array, in_valley: Array, line: Polyline) -> Array:
        """There the toe keeps its distance from the line, up to the tip where it meets that of the other leg."""
        if not len(in_valley):
            return np.zeros((0, 2))
        along = np.unique(np.round(self.along[in_valley, None] + np.arange(-LANE_SPACING, LANE_SPACING)))
        along = along[(along > 1) & (along < line.length - 1)]
        distance = line.locate(toes).distance[np.searchsorted(lanes, self.nearest(lanes, along))]
        points = line.at(along) - distance[:, None] * right_of(line.tangent(along, 1.0))
        return points[line.locate(points).distance > distance - 0.5] if len(along) else points
