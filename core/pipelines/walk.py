"""Failure points along the pipes, placed in the cross-sections. Parallel, oblique and crossing pipes are all alike."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, fields, replace
from importlib import import_module
from typing import Any

import numpy as np
import shapely
from scipy.spatial import cKDTree

from ..arrays import Array, objects, repeated
from ..table import Table
from ..terrain.line.polyline import Polyline, lines_in, simple_shapes
from .dikeline import DikeLine, Sections

__all__ = [
    "Course",
    "Points",
    "Sections",
    "craters_per_cross_section",
    "gaps",
    "last_in_reach",
    "walk",
    "with_neighbours",
]

STEP = 0.5  # m of pipe per failure point, at most
#: Failure points sit on a fixed lattice of offsets, so that it does not matter where a pipe starts or is cut [m].
LATTICE = 0.1
#: Pipes are in reach up to the first distance behind the line, however short the cross-sections are. Up to the second
#: they are screened, to see that they are indeed of no consequence [m].
IN_REACH, SCREENED = 150.0, 250.0
#: A height beyond this is a code for none [m].
_NO_HEIGHT = 900.0
#: How the WKB of a line without heights begins, and the bytes before its first point.
_PLAIN_LINE, _HEADER = b"\x01\x02\x00\x00\x00", 9
#: Craters within this distance of the dike line mostly need a slope search [m].
_NEAR_THE_SLOPE = 70.0


@dataclass(frozen=True)
class Course(Polyline):
    """A pipe's line, with the level of its axis at some distances along it if it was drawn in 3D."""

    heights: Array = field(default_factory=lambda: np.zeros((0, 2)))

    @classmethod
    def all_in(cls, shape: Any) -> list[Course]:
        """A height of exactly 0 is what programs write for none."""
        found = []
        for line in simple_shapes(shape):
            if line.geom_type in ("LineString", "LinearRing") and line.length > 1e-3:
                points = np.array(line.coords)
                plan = Polyline.through(points)
                found.append(cls(plan.xy, plan.along))
                if points.shape[1] > 2:
                    along, z = np.append(0.0, np.cumsum(np.hypot(*np.diff(points[:, :2], axis=0).T))), points[:, 2]
                    known = (z != 0) & (np.abs(z) < _NO_HEIGHT)
                    found[-1] = cls(plan.xy, plan.along, np.column_stack([along, z])[known])
        return found

    @classmethod
    def of_all(cls, shapes: Sequence[Any]) -> list[tuple[int, Course]]:
        """Each with its row. A cable register has thousands, so plain lines are read from their WKB all at once."""
        found, rows, coordinates = [], [], []
        for row, (shape, data) in enumerate(zip(shapes, _as_wkb(shapes))):
            if data.startswith(_PLAIN_LINE) and len(data) > _HEADER:
                rows.append(row)
                coordinates.append(data[_HEADER:])
            else:
                found += [(row, line) for line in cls.all_in(shape)]
        xy = np.frombuffer(b"".join(coordinates), "<f8").reshape(-1, 2)
        line, rank = repeated(np.array([len(own) // 16 for own in coordinates], dtype=int))
        steps = np.hypot(*np.diff(xy, axis=0, prepend=xy[:1]).T) * (rank > 0)
        moves = (steps > 1e-9) | (rank == 0)
        xy, steps, none = xy[moves], steps[moves], np.zeros((0, 2))
        edges = line[moves].searchsorted(np.arange(len(rows) + 1)).tolist()
        plain = (cls(xy[first:last], steps[first:last].cumsum(), none) for first, last in zip(edges, edges[1:]))
        return sorted(found + [pair for pair in zip(rows, plain) if pair[1].length > 1e-3], key=lambda pair: pair[0])

    def level(self, along: Array) -> Array:
        return np.interp(along, *self.heights.T) if len(self.heights) else np.full(len(along), np.nan)


def _as_wkb(shapes: Sequence[Any]) -> list[bytes]:
    """Shapely 1.8 would make a new writer for each."""
    if hasattr(shapely, "to_wkb"):
        return [data or b"" for data in shapely.to_wkb(objects(shapes))]
    geos = import_module("shapely.geos")
    writer = geos.WKBWriter(geos.lgeos)
    return [b"" if shape is None or shape.is_empty else writer.write(shape) for shape in shapes]


@dataclass(frozen=True)
class Points:
    """A failure whose crater reaches into the next stretch has a point there too."""

    pipe: Array
    length: Array  # of pipe that the point stands for
    section: Array
    chainage: Array
    offset: Array
    level: Array = field(default_factory=lambda: np.zeros(0))  # of the pipe's axis; NaN unless the line is 3D
    xy: Array = field(default_factory=lambda: np.zeros((0, 2)))  # in plan, if that is known
    failure: Array = field(default_factory=lambda: np.zeros(0))  # the number of the point where the pipe itself lies

    def __post_init__(self) -> None:
        if not len(self.level):
            object.__setattr__(self, "level", np.full(len(self), np.nan))
        if not len(self.xy):
            object.__setattr__(self, "xy", np.full((len(self), 2), np.nan))
        if not len(self.failure):
            object.__setattr__(self, "failure", np.arange(len(self)))

    def __len__(self) -> int:
        return len(self.pipe)

    def take(self, which: Array) -> Points:
        return replace(self, **{own.name: getattr(self, own.name)[which] for own in fields(self)})

    @property
    def on_the_pipe(self) -> Array:
        return self.failure == np.arange(len(self))


def last_in_reach(sections: Sections) -> Array:
    return np.maximum(sections.reach[:, 1], IN_REACH)


def walk(lines: list[tuple[int, Polyline]], radius: Array, sections: Sections) -> Points:
    """The points whose crater could matter to some cross-section; between two dikes a point counts for both."""
    none, no_numbers = np.zeros(0), np.zeros(0, dtype=int)
    found = [(no_numbers, none, no_numbers, none, none, none, np.zeros((0, 2)))]
    first, last = sections.reach[:, 0], np.maximum(sections.reach[:, 1], SCREENED)
    for dike in sections.lines:
        margin = np.maximum(-first, last)[dike.section].max() + radius.max(initial=0.0) + dike.length.max()
        for pipe, line in (lines[number] for number in np.flatnonzero(gaps(lines, dike) <= margin)):
            along, length = _stations(line, dike, margin)
            section, chainage, _ = dike.locate(line.at(along))
            step, offset, share = _on_lattice(*(dike.locate(line.at(along + half * length))[2] for half in (-0.5, 0.5)))
            near = (offset >= first[section[step]] - radius[pipe]) & (offset <= last[section[step]] + radius[pipe])
            step, offset, share = (values[near & (share > 0)] for values in (step, offset, share))
            level = line.level(along[step]) if isinstance(line, Course) else np.full(len(step), np.nan)
            place = (section[step], chainage[step], offset, level, line.at(along[step]))
            found.append((np.full(len(step), pipe), length * share, *place))
    return Points(*(np.concatenate(column) for column in zip(*found)))


def gaps(lines: list[tuple[int, Polyline]], dike: DikeLine) -> Array:
    """Per line, a distance from the dike that it comes no nearer than, to within half a piece of the dike."""
    if not lines:
        return np.zeros(0)
    xy, starts = np.concatenate([line.xy for _, line in lines]), np.cumsum([0, *(len(line.xy) for _, line in lines)])
    low, high = (extreme.reduceat(xy, starts[:-1]) for extreme in (np.minimum, np.maximum))
    return dike.distance((low + high) / 2) - np.hypot(*(high - low).T) / 2


def craters_per_cross_section(pipes: Table, trajectory: Table, spacing: float) -> float:
    """A rough count, from a few hundred of the pipes, of the distinct craters that are near the slopes."""
    every = max(len(pipes) // 200, 1)
    lines = [line for _, line in Course.of_all(pipes.shapes()[::every]) if np.isfinite(line.length)]
    dikes = [line for shape in trajectory.shapes() for line in lines_in(shape) if np.isfinite(line.length)]
    if not (lines and dikes):
        return 0.0

    def points(line: Polyline, step: float) -> Array:
        return line.at(np.linspace(0, line.length, int(min(line.length / step, 20_000)) + 2))

    stations = np.concatenate([points(line, 5.0) for line in dikes])
    along_pipes = np.concatenate([points(line, max(1.0, sum(own.length for own in lines) / 2e5)) for line in lines])
    distance, nearest = cKDTree(stations).query(along_pipes, distance_upper_bound=_NEAR_THE_SLOPE)
    near, stretch = np.isfinite(distance), nearest // max(spacing / 5.0, 1)
    distinct = len(np.unique(stretch[near] * 1000 + np.round(distance[near])))
    return float(3 * every * distinct * spacing / sum(line.length for line in dikes))  # each with its neighbours


def with_neighbours(points: Points, radius: Array, sections: Sections) -> Points:
    """Adds a point in every other stretch that a crater reaches. `radius` is per point."""
    start, end = (sections.chainage + sections.stretch[:, side] for side in (0, 1))
    which, section = [np.arange(len(points))], [points.section]
    for dike in sections.lines:
        own = np.unique(dike.section)
        own, here = own[np.argsort(start[own])], np.flatnonzero(np.isin(points.section, own))
        first = np.searchsorted(end[own], points.chainage[here] - radius[here], side="right")
        stop = np.searchsorted(start[own], points.chainage[here] + radius[here])
        point, rank = repeated(np.maximum(stop - first, 0))
        point, other = here[point], own[first[point] + rank]
        home = points.section[point]
        # Chainage runs on across the gap between two parts of a trajectory; a crater does not.
        apart = np.hypot(*(sections.origin[other] - sections.origin[home]).T)
        joined = apart <= np.abs(sections.chainage[other] - sections.chainage[home]) + radius[point]
        which.append(point[joined & (other != home)])
        section.append(other[joined & (other != home)])
    return replace(points.take(np.concatenate(which)), section=np.concatenate(section))


def _stations(line: Polyline, dike: DikeLine, margin: float) -> tuple[Array, float]:
    """Evenly spaced points, without those on long stretches far from the dike, and the length each stands for."""
    count = max(1, int(np.ceil(line.length / STEP)))
    length, block = line.length / count, 200
    blocks = np.arange(0, count, block)
    near = blocks[dike.distance(line.at((blocks + block / 2) * length)) <= margin + block * length]
    numbers = (near[:, None] + np.arange(block)).ravel()
    return (numbers[numbers < count] + 0.5) * length, length


def _on_lattice(start: Array, end: Array) -> tuple[Array, Array, Array]:
    """Share each step out over the lattice offsets that it passes: which step, the offset, and its share."""
    low, high = np.minimum(start, end) / LATTICE, np.maximum(start, end) / LATTICE
    # Past the end of a dike the offset changes sign in a jump, which is no passage through the dike.
    high = np.where(high - low > 2 * STEP / LATTICE, low, high) + 1e-9
    first = np.floor(low + 0.5)
    step, rank = repeated((np.floor(high + 0.5) - first + 1).astype(int))
    node = first[step] + rank
    share = (np.minimum(high[step], node + 0.5) - np.maximum(low[step], node - 0.5)) / (high - low)[step]
    return step, node * LATTICE, share
