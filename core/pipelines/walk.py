"""Failure points along the pipes, placed in the cross-sections. Parallel, oblique and crossing pipes are all alike."""

from __future__ import annotations

from dataclasses import dataclass, field, fields, replace
from typing import Any

import numpy as np

from ..arrays import Array, repeated
from ..terrain.line.polyline import Polyline, simple_shapes
from .dikeline import DikeLine, Sections

__all__ = ["Course", "Points", "Sections", "gaps", "last_in_reach", "walk", "with_neighbours"]

STEP = 0.5  # m of pipe per failure point, at most
#: Failure points sit on a fixed lattice of offsets, so that it does not matter where a pipe starts or is cut [m].
LATTICE = 0.1
#: Pipes are in reach up to the first distance behind the line, however short the cross-sections are. Up to the second
#: they are screened, to see that they are indeed of no consequence [m].
IN_REACH, SCREENED = 150.0, 250.0
#: A height beyond this is a code for none [m].
_NO_HEIGHT = 900.0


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

    def level(self, along: Array) -> Array:
        return np.interp(along, *self.heights.T) if len(self.heights) else np.full(len(along), np.nan)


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
    boxes = np.array([(line.xy.min(axis=0), line.xy.max(axis=0)) for _, line in lines]).reshape(-1, 2, 2)
    return dike.distance(boxes.mean(axis=1)) - np.linalg.norm(boxes[:, 1] - boxes[:, 0], axis=1) / 2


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
