"""Linear referencing on arrays. Shapely 1.8 does this a point at a time, which is too slow."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array

#: The direction at a point is that from the mean of this length of line before it to the mean of that after it [m].
SMOOTHING = 40.0
_INDEX_STEP = 5.0


def simple_shapes(shape: Any) -> Iterator[Any]:
    """The points, lines and polygons in any geometry."""
    if hasattr(shape, "geoms"):
        for member in shape.geoms:
            yield from simple_shapes(member)
    elif shape is not None and not shape.is_empty:
        yield shape


def lines_in(shape: Any) -> list[Polyline]:
    """The lines in a geometry, without those of no length."""
    lines = (member for member in simple_shapes(shape) if member.geom_type in ("LineString", "LinearRing"))
    return [Polyline.through(np.array(line.coords)) for line in lines if line.length > 1e-3]


def right_of(direction: Array) -> Array:
    turned = direction[..., ::-1].copy()
    turned[..., 1] *= -1
    return turned


def unit(vectors: Array) -> Array:
    """Of length 1. One without a length stays 0."""
    return vectors / np.maximum(np.hypot(*vectors.T), 1e-9)[:, None]


def dot(first: Array, second: Array) -> Array:
    """Of vectors (..., 2). numpy is slow to sum over so short an axis."""
    return first[..., 0] * second[..., 0] + first[..., 1] * second[..., 1]


def along_lines(origin: Array, direction: Array, offsets: Array) -> Array:
    """Points (line, point, 2), at offsets (line, point) or (point,)."""
    return np.stack([origin[:, None, axis] + offsets * direction[:, None, axis] for axis in (0, 1)], axis=-1)


@dataclass(frozen=True)
class Location:
    along: Array
    offset: Array  # to the right of the line
    beyond: Array  # how far past either end

    @property
    def distance(self) -> Array:
        return np.hypot(self.offset, self.beyond)


@dataclass(frozen=True)
class Polyline:
    xy: Array
    along: Array

    @classmethod
    def through(cls, points: Array) -> Polyline:
        xy = np.asarray(points, dtype=float)[:, :2]
        steps = np.zeros(len(xy))
        steps[1:] = np.hypot(xy[1:, 0] - xy[:-1, 0], xy[1:, 1] - xy[:-1, 1])
        moves = steps > 1e-9
        moves[:1] = True
        return cls(xy[moves], steps[moves].cumsum())

    @property
    def length(self) -> float:
        return float(self.along[-1])

    @property
    def closed(self) -> bool:
        return bool(np.hypot(*(self.xy[0] - self.xy[-1])) < 0.01)

    def reversed(self) -> Polyline:
        return Polyline.through(self.xy[::-1])

    def at(self, along: Array) -> Array:
        points = np.empty((*np.shape(along), 2))
        points[..., 0], points[..., 1] = (np.interp(along, self.along, axis) for axis in self._axes)
        return points

    @cached_property
    def _axes(self) -> Array:
        return np.ascontiguousarray(self.xy.T)

    def prolonged(self, along: Array, reach: float) -> Array:
        """As `at`, but past an end the line goes straight on, in the direction of its last `reach` metres."""
        on_line = np.clip(along, 0, self.length)
        return self.at(on_line) + (along - on_line)[:, None] * self.tangent(on_line, reach)

    def between(self, start: float, end: float) -> Array:
        inner = self.along[self.along.searchsorted(start, side="right") : self.along.searchsorted(end)]
        return self.at(np.concatenate([[start], inner, [end]]))

    def stations(self, step: float) -> Array:
        """The middles of equal pieces no longer than `step`: the same places from either end."""
        count = max(1, int(np.ceil(self.length / step - 0.01)))
        return (np.arange(count) + 0.5) * self.length / count

    def direction(self, along: Array) -> Array:
        """Unit tangents of the smoothed line."""
        reach = (np.arange(16) + 0.5) / 16 * min(SMOOTHING, self.length / 4)
        before, after = along[:, None] - reach, along[:, None] + reach
        if self.closed:
            before, after = before % self.length, after % self.length
        return unit(self.at(after).mean(axis=1) - self.at(before).mean(axis=1))

    def tangent(self, along: Array, reach: float) -> Array:
        """Along the chord from `reach` before each place to `reach` after it. `direction` is smoother."""
        return unit(self.at(along + reach) - self.at(along - reach))

    @cached_property
    def _index(self) -> tuple[Any, Array]:
        """A search tree over points a few metres apart, with the segment that each lies on."""
        along = np.concatenate([self.stations(_INDEX_STEP), (self.along[1:] + self.along[:-1]) / 2])
        return cKDTree(self.at(along)), np.searchsorted(self.along, along) - 1

    def locate(self, points: Array) -> Location:
        tree, segment_of = self._index
        segments = segment_of[tree.query(points, k=list(range(1, min(6, tree.n) + 1)))[1]]
        lengths = np.diff(self.along)[segments]
        tangents = (self.xy[segments + 1] - self.xy[segments]) / lengths[..., None]
        relative = points[:, None] - self.xy[segments]
        forward, side = dot(relative, tangents), dot(relative, right_of(tangents))
        foot = np.clip(forward, 0, lengths)
        distance = np.hypot(forward - foot, side)
        # At a corner two segments are equally near; the one that faces the point squarely knows its side.
        best = (np.arange(len(points)), np.argmin(distance - 1e-9 * np.abs(side), axis=1))
        along = self.along[segments[best]] + foot[best]
        at_end = ((along <= 0) | (along >= self.length - 1e-9)) & (not self.closed)
        offset = np.where(at_end, side[best], np.copysign(distance[best], side[best]))
        return Location(along, offset, np.where(at_end, np.abs(forward - foot)[best], 0.0))

    def crossings(self, starts: Array, ends: Array) -> tuple[Array, Array, Array]:
        """Where straight lines cross this one: which line, the share of its length, and the distance along this one."""
        low, high = np.minimum(self.xy[:-1], self.xy[1:]), np.maximum(self.xy[:-1], self.xy[1:])
        found = [(np.zeros(0, dtype=int), np.zeros(0), np.zeros(0))]
        for first in range(0, len(starts), 64):
            start, end = starts[first : first + 64], ends[first : first + 64]
            corners = np.concatenate([start, end])
            near = np.flatnonzero(np.all((high >= corners.min(axis=0)) & (low <= corners.max(axis=0)), axis=1))
            ray, edge = (end - start)[:, None], self.xy[near + 1] - self.xy[near]
            gap = self.xy[near] - start[:, None]
            with np.errstate(all="ignore"):
                area = _cross(ray, edge)
                share, on_edge = _cross(gap, edge) / area, _cross(gap, ray) / area
            line, segment = np.nonzero((share >= 0) & (share <= 1) & (on_edge >= -1e-9) & (on_edge <= 1 + 1e-9))
            along = self.along[near[segment]] + on_edge[line, segment] * np.hypot(*edge[segment].T)
            found.append((first + line, share[line, segment], along))
        lines, shares, alongs = (np.concatenate(column) for column in zip(*found))
        return lines, shares, np.clip(alongs, 0, self.length)


def _cross(first: Array, second: Array) -> Array:
    return first[..., 0] * second[..., 1] - first[..., 1] * second[..., 0]
