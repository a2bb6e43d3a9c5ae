"""The way from the entry line, or the polygon of the outside water, to each cross-section and each exit."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, groups
from ..columns.reader import Reader
from ..errors import InputError
from ..messages import data as say
from ..table import Table
from ..terrain.line.polyline import Polyline, lines_in, simple_shapes
from ..terrain.line.trajectory import is_own
from ..terrain.strip.points import FRONT, probes
from .joins import containing
from .strips import Strips

_FARTHEST_ENTRY = 3000.0  # m
#: The line is taken as points this far apart [m].
_STEP = 0.5


def foreland_lengths(strips: Strips, entry: Table) -> Array:
    """Per row the shortest foreland of its stretch, in plan. Each point of a strip gets what its own way adds."""
    reader, shapes = strips.reader, entry.shapes()
    if not any(
        lines_in(member.boundary if member.area else member) for shape in shapes for member in simple_shapes(shape)
    ):
        raise InputError("Layer '{layer}' holds no lines. Choose the layer with the entry line.", layer=entry.name)
    marks, names = strips.landmarks, reader.text("trajectory")
    known = np.flatnonzero(np.isfinite(marks["outer_toe"] + marks["inner_toe"] + strips.frames.normal[:, 0]))
    length, named, trajectories = (
        np.full(len(names), np.nan),
        Reader(entry, "data").text("trajectory"),
        groups(names[known]),
    )
    for name, members in trajectories.items():
        own = [
            member for row in np.flatnonzero(is_own(named, name, trajectories)) for member in simple_shapes(shapes[row])
        ]
        length[known[members]] = _Entry(strips, known[members], own).lengths()
    reader.notes.add(known[np.isnan(length[known])], say.ENTRY_LINE_MISSES)
    return length


class _Entry:
    """That of one trajectory."""

    def __init__(self, strips: Strips, rows: Array, shapes: list) -> None:
        self.strips, self.rows = strips, rows
        origin, normal = strips.frames.origin[rows], strips.frames.normal[rows]
        low, high = origin.min(axis=0) - _FARTHEST_ENTRY, origin.max(axis=0) + _FARTHEST_ENTRY
        shapes = [s for s in shapes if np.all(np.array(s.bounds[:2]) < high) and np.all(np.array(s.bounds[2:]) > low)]
        self.waters = [shape for shape in shapes if shape.area]
        drawn = [
            (line, bool(shape.area)) for shape in shapes for line in lines_in(shape.boundary if shape.area else shape)
        ]
        self.lines: list[Polyline] = [line for line, _ in drawn]
        dense = [line.at(np.append(line.stations(_STEP), line.along)) for line in self.lines]
        points = np.vstack([np.zeros((0, 2)), *dense])
        is_shore = np.repeat(np.array([shore for _, shore in drawn], dtype=bool), [len(own) for own in dense])
        near = np.all((points > low) & (points < high), axis=1)
        points, is_shore = points[near], is_shore[near]
        nearest = cKDTree(origin).query(points)[1]
        in_front = np.sum((points - origin[nearest]) * normal[nearest], axis=1) < 0
        self.tree, self.is_shore = cKDTree(points[in_front]), np.append(is_shore[in_front], False)

    def _foreland(self, points: Array, path: Array) -> Array:
        """`path` is the way to each point from the outer toe. Water that stands on the slope enters at that toe."""
        distance, nearest = self.tree.query(points)
        return np.where(self.is_shore[nearest], np.maximum(distance - path, 0.0), distance - path)

    def lengths(self) -> Array:
        """NaN where the entry does not pass in front of the whole stretch."""
        strips, frames = self.strips, self.strips.frames
        across = [probes(strips.sides[row]) for row in self.rows]
        counts = np.array([len(own) for own in across])
        row, aside, first = np.repeat(self.rows, counts), np.concatenate(across), np.cumsum(counts) - counts
        outer, inner = strips.landmarks["outer_toe"][row], strips.landmarks["inner_toe"][row]
        start, faced = frames.places(row, 0 * aside, aside), np.zeros(len(row), dtype=bool)
        for line in self.lines:
            faced[line.crossings(start, start - _FARTHEST_ENTRY * frames.normal[row])[0]] = True
        wet = np.zeros(len(row), dtype=bool)
        for water in self.waters:
            wet |= containing(water)(frames.places(row, outer, aside))
        length = np.where(wet, 0.0, self._foreland(frames.places(row, inner, aside), inner - outer))
        length = np.minimum.reduceat(np.where((faced | wet) & np.isfinite(length), length, np.nan), first).round(3)
        for own, shortest, is_wet in zip(self.rows, length, np.logical_or.reduceat(wet, first)):
            if strips.texts[own] is not None:
                self._mark(own, 0.0 if is_wet else shortest, is_wet or np.isnan(shortest))
        return length

    def _mark(self, row: int, shortest: float, everywhere_alike: bool) -> None:
        strip = self.strips.stored(row)
        extra, behind = np.zeros(len(strip)), np.flatnonzero((strip.kind != FRONT) & np.isfinite(strip.path))
        if len(behind) and not everywhere_alike:
            extra[behind] = self._foreland(self.strips.places(row, strip)[behind], strip.path[behind]) - shortest
        if len(strip):
            self.strips.texts[row] = replace(strip, extra_foreland=extra.round(2)).text()
