"""Which rows of a data layer belong to which cross-section."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.spatial import cKDTree
from shapely.geometry import Point
from shapely.prepared import prep

from ..arrays import Array, absent, first_known, groups
from ..columns.reader import Reader
from ..errors import InputError
from ..language import Text
from ..terrain.frames import Frames
from ..terrain.line.polyline import lines_in, simple_shapes

#: A point is moved this little, so that it lies on no border between two polygons [m].
_NUDGE = np.array([1.3e-3, 0.7e-3])
_PAST_THE_END = 1.0  # m


@dataclass(frozen=True)
class Targets:
    """The rows that receive data."""

    name: str
    origin: Array
    toe: Array
    chainage: Array
    trajectory: Array

    @classmethod
    def read(cls, reader: Reader, frames: Frames) -> Targets:
        toe = frames.point(reader.numbers("inner_toe_offset"))
        return cls(reader.table.name, frames.origin, toe, reader.numbers("chainage"), reader.text("trajectory"))


@dataclass(frozen=True)
class Matches:
    rows: list[list[int]]  # per target
    distance: Array  # 0 for a polygon or a chainage range


def match(targets: Targets, source: Reader, farthest: float) -> Matches:
    """By polygon, by the nearest line or point, by chainage range, or else every row to every target."""
    count = len(targets.chainage)
    shapes = source.table.shapes()
    kinds = {member.geom_type for shape in shapes for member in simple_shapes(shape)}
    ranged = "from_m" in source or "to_m" in source
    if kinds and np.isfinite(targets.origin).any():
        places = [(shapes[rows[0]], rows.tolist()) for key, rows in groups(map(_key, shapes)).items() if key]
        return _in_polygons(targets, places) if "Polygon" in kinds else _nearest(targets, places, kinds, farthest)
    if kinds and not ranged:
        raise InputError(
            "Layer '{layer}' has no geometry to find its place in '{layer_2}'. Use cross-sections with their "
            "lines, or give the data as a table with from_m and to_m.",
            layer=targets.name,
            layer_2=source.table.name,
        )
    names = source.text("trajectory")
    found: list[list[int]] = [[] for _ in range(count)]
    own = groups(targets.trajectory)
    if ranged:
        _check_chainage(targets, source, names, len(own))
    start, end = first_known(source.numbers("from_m"), -np.inf), first_known(source.numbers("to_m"), np.inf)
    for name, rows in groups(names).items():
        concerned = np.arange(count) if name is None or list(own) == [None] else own.get(name, np.zeros(0, dtype=int))
        chainage = np.nan_to_num(targets.chainage[concerned], nan=np.inf if ranged else 0.0)
        for row in rows.tolist():
            last = not np.any(start[rows] == end[row])
            inside = (chainage >= start[row]) & ((chainage < end[row]) | (last & (chainage == end[row])))
            for target in concerned[inside & np.isfinite(chainage)].tolist():
                found[target].append(row)
    return Matches(found, np.zeros(count))


def _check_chainage(targets: Targets, source: Reader, names: Array, trajectories: int) -> None:
    table = source.table
    source.require("from_m")
    source.require("to_m")
    if np.isnan(targets.chainage).all():
        raise InputError(
            "Layer '{layer}' has no column 'chainage' to find its place in '{layer_2}'. Add it.",
            layer=targets.name,
            layer_2=table.name,
        )
    if trajectories > 1 and absent(names).any():
        raise InputError(
            "{place}: a chainage needs its trajectory when there are {trajectories} of them. Add that column, or "
            "select one trajectory.",
            place=table.place(int(np.argmax(absent(names))), "trajectory"),
            trajectories=trajectories,
        )
    bad = np.flatnonzero(~(source.numbers("to_m") > source.numbers("from_m")))
    if len(bad):
        cause = source.notes.reason(int(bad[0])) or Text(
            "{place}: give a to_m beyond from_m", place=table.place(bad[0], "to_m")
        )
        raise InputError("A row has no valid chainage range: {cause}.", cause=cause)


def _key(shape: Any) -> bytes:
    return b"" if shape is None else shape.wkb


def _within(points: Array, shape: Any, margin: float) -> Array:
    low, high = np.reshape(shape.bounds, (2, 2))
    return np.flatnonzero(np.all((points >= low - margin) & (points <= high + margin), axis=1))


def _in_polygons(targets: Targets, places: list[tuple[Any, list[int]]]) -> Matches:
    """The inner toe decides, since the exit is there; failing that, the point on the dike line."""
    found: list[list[int]] = [[] for _ in targets.chainage]
    for points in (targets.toe + _NUDGE, targets.origin + _NUDGE):
        open_ = np.array([not rows for rows in found])
        for shape, rows in places:
            inside = prep(shape if shape.is_valid else shape.buffer(0)).contains
            for target in _within(points, shape, 0.0):
                if open_[target] and inside(Point(*points[target])):
                    found[target] += rows
    return Matches(found, np.zeros(len(found)))


def _nearest(targets: Targets, places: list[tuple[Any, list[int]]], kinds: set[str], farthest: float) -> Matches:
    """A line serves only the dike beside it, not that beyond its ends."""
    origin = targets.origin
    best, distance = np.full(len(origin), -1), np.full(len(origin), np.inf)
    if kinds == {"Point"}:
        known = np.flatnonzero(np.isfinite(origin[:, 0]))
        tree = cKDTree([shape.centroid.coords[0][:2] for shape, _ in places])
        distance[known], best[known] = tree.query(origin[known])
    for place, (shape, _) in enumerate(places):
        for line in lines_in(shape):
            near = _within(origin, shape, farthest)
            if len(near):
                found = line.locate(origin[near])
                closer = (found.beyond <= _PAST_THE_END) & (found.distance < distance[near])
                best[near[closer]], distance[near[closer]] = place, found.distance[closer]
    return Matches([places[place][1] if gap <= farthest else [] for place, gap in zip(best, distance)], distance)
