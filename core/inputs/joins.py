"""Which rows of a data layer hold at which place."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from scipy.spatial import cKDTree
from shapely.ops import unary_union
from shapely.prepared import prep

from ..arrays import Array, absent, first_known, groups
from ..columns.reader import Reader
from ..errors import InputError
from ..language import Text
from ..terrain.frames import Frames
from ..terrain.line.polyline import lines_in, simple_shapes
from ..terrain.line.trajectory import is_own

#: A point is moved this little, so that it lies on no border between two polygons [m].
_NUDGE = np.array([1.3e-3, 0.7e-3])
_PAST_THE_END = 1.0  # m
#: Neighbouring targets are placed together, against only the shapes that are near them.
_CHUNK = 2048
#: A water level this far landward of the line is another water's [m].
_BEHIND = 20.0


@dataclass(frozen=True)
class Targets:
    """The rows, or the points, that receive data."""

    name: str
    origin: Array
    toe: Array
    chainage: Array
    trajectory: Array
    #: Toward the land. Where it is given, points behind the dike serve no target.
    normal: Array | None = None

    @classmethod
    def read(cls, reader: Reader, frames: Frames) -> Targets:
        toe = frames.point(reader.numbers("inner_toe_offset"))
        if "exit_id" in reader and "stretch_from" in reader.table:  # the row is an exit point
            exits = np.column_stack([reader.numbers("x"), reader.numbers("y")])
            toe = first_known(exits, toe)
        return cls(reader.table.name, frames.origin, toe, reader.numbers("chainage"), reader.text("trajectory"))

    def take(self, rows: Array) -> Targets:
        origin, normal = self.origin[rows], None if self.normal is None else self.normal[rows]
        toe = origin if self.toe is self.origin else self.toe[rows]
        return Targets(self.name, origin, toe, self.chainage[rows], self.trajectory[rows], normal)


@dataclass(frozen=True)
class Matches:
    rows: list[list[int]]  # per target
    distance: Array  # 0 for a polygon or a chainage range


def match(targets: Targets, source: Reader, farthest: float) -> Matches:
    """By polygon, by the nearest line or point, by chainage range, or else every row to every target."""
    return Placed(source, farthest, targets).matches()


@dataclass
class Placed:
    """A data layer, asked what holds where. The answer is a label per place; `sets[label]` are its rows."""

    source: Reader
    farthest: float
    targets: Targets
    sets: list[tuple[int, ...]] = field(default_factory=lambda: [()])
    _labels: dict[tuple[int, ...], int] = field(default_factory=lambda: {(): 0})
    _places: dict[bytes, _Places] = field(default_factory=dict)

    def __post_init__(self) -> None:
        self.kinds = {member.geom_type for shape in self.source.table.shapes() for member in simple_shapes(shape)}
        self.is_ranged = "from_m" in self.source or "to_m" in self.source
        self.is_drawn = bool(self.kinds) and bool(np.isfinite(self.targets.origin).any())
        self._names, self._trajectories = self.source.text("trajectory"), list(groups(self.targets.trajectory))
        self._own_rows: dict[str | None, Array] = {}
        if self.kinds and not self.is_drawn and not self.is_ranged:
            raise InputError(
                "Layer '{layer}' has no geometry to find its place in '{layer_2}'. Use cross-sections with their "
                "lines, or give the data as a table with from_m and to_m.",
                layer=self.targets.name,
                layer_2=self.source.table.name,
            )
        if self.is_ranged and not self.is_drawn:
            _check_chainage(self.targets, self.source, self._names, len(self._trajectories))

    def matches(self) -> Matches:
        labels, distance = self.at(self.targets)
        return Matches([list(self.sets[label]) for label in labels.tolist()], distance)

    def at(self, targets: Targets) -> tuple[Array, Array]:
        """Labels, with 0 for no rows, and distances. A row that names another trajectory does not serve."""
        labels, distance = np.zeros(len(targets.chainage), dtype=int), np.zeros(len(targets.chainage))
        names = targets.trajectory
        is_one = len(names) > 0 and bool(np.all(names == names[0]))
        for name, members in ({names[0]: np.arange(len(names))} if is_one else groups(names)).items():
            if name not in self._own_rows:
                self._own_rows[name] = np.flatnonzero(is_own(self._names, name, self._trajectories))
            own, rows = targets.take(members), self._own_rows[name]
            if not self.is_drawn:
                labels[members] = self._by_chainage(own, rows)
            elif "Polygon" in self.kinds:
                labels[members] = self._in_polygons(own, self._places_of(rows))
            else:
                labels[members], distance[members] = self._nearest(own, self._places_of(rows))
        return labels, distance

    def _label(self, rows: tuple[int, ...]) -> int:
        if rows not in self._labels:
            self._labels[rows] = len(self.sets)
            self.sets.append(rows)
        return self._labels[rows]

    def _places_of(self, rows: Array) -> _Places:
        if rows.tobytes() not in self._places:
            shapes = self.source.table.shapes()
            alike = groups(b"" if shapes[row] is None or shapes[row].is_empty else shapes[row].wkb for row in rows)
            sets = [tuple(rows[members].tolist()) for key, members in alike.items() if key]
            self._places[rows.tobytes()] = _Places([shapes[own[0]] for own in sets], sets)
        return self._places[rows.tobytes()]

    def _by_chainage(self, targets: Targets, rows: Array) -> Array:
        """A range holds its start, and its end too where no other range goes on from there."""
        if not self.is_ranged:
            return np.full(len(targets.chainage), self._label(tuple(rows.tolist())))
        start, end = self.source.numbers("from_m")[rows], self.source.numbers("to_m")[rows]
        chainage, labels = np.nan_to_num(targets.chainage, nan=np.inf), np.zeros(len(targets.chainage), dtype=int)
        edges = np.unique(np.append(start, end))
        piece = np.searchsorted(edges, chainage, side="right") - 1
        piece -= np.isin(chainage, np.setdiff1d(end, start))
        for number in np.unique(piece[(piece >= 0) & (piece < len(edges) - 1)]):
            labels[piece == number] = self._label(
                tuple(rows[(start <= edges[number]) & (end > edges[number])].tolist())
            )
        return labels

    def _in_polygons(self, targets: Targets, places: _Places) -> Array:
        """The inner toe decides, since the exit is there; failing that, the point on the dike line."""
        labels = np.zeros(len(targets.chainage), dtype=int)
        for points in (targets.toe,) if targets.toe is targets.origin else (targets.toe, targets.origin):
            points = points + _NUDGE
            for place, near in places.around(points, np.flatnonzero(labels == 0), 0.0):
                inside = near[places.contains(place)(points[near])]
                for label in np.unique(labels[inside]).tolist():
                    rows = tuple(sorted(self.sets[label] + places.sets[place]))
                    labels[inside[labels[inside] == label]] = -self._label(rows)
                labels[inside] = np.abs(labels[inside])
        return labels

    def _nearest(self, targets: Targets, places: _Places) -> tuple[Array, Array]:
        """A line serves only the dike beside it, not that beyond its ends."""
        origin, known = targets.origin, np.flatnonzero(np.isfinite(targets.origin[:, 0]))
        best, distance = np.full(len(origin), -1), np.full(len(origin), np.inf)
        if self.kinds == {"Point"}:
            usable = np.flatnonzero(~_behind(places.points, targets))
            if len(usable):
                tree = places.tree if len(usable) == len(places.sets) else cKDTree(places.points[usable])
                distance[known], nearest = tree.query(origin[known])
                best[known] = usable[nearest]
        else:
            for place, near in places.around(origin, known, self.farthest):
                for line in lines_in(places.shapes[place]):
                    found = line.locate(origin[near])
                    closer = (found.beyond <= _PAST_THE_END) & (found.distance < distance[near])
                    best[near[closer]], distance[near[closer]] = place, found.distance[closer]
        chosen, back = np.unique(np.where(distance <= self.farthest, best, -1), return_inverse=True)
        labels = np.array([self._label(places.sets[place] if place >= 0 else ()) for place in chosen], dtype=int)
        return labels[back], distance


@dataclass
class _Places:
    """The distinct shapes of a layer, each with its rows."""

    shapes: list[Any]
    sets: list[tuple[int, ...]]
    _tests: dict[int, Callable[[Array], Array]] = field(default_factory=dict)

    @cached_property
    def boxes(self) -> Array:
        return np.array([shape.bounds for shape in self.shapes]).reshape(-1, 4)

    @cached_property
    def points(self) -> Array:
        return (self.boxes[:, :2] + self.boxes[:, 2:]) / 2

    @cached_property
    def tree(self) -> cKDTree:
        return cKDTree(self.points)

    def around(self, points: Array, which: Array, margin: float) -> list[tuple[int, Array]]:
        """Each place with those of the points that lie within this margin of its bounds."""
        found, which = [], which[np.isfinite(points[which, 0])]
        low, high = self.boxes[:, :2] - margin, self.boxes[:, 2:] + margin
        for chunk in (which[first : first + _CHUNK] for first in range(0, len(which), _CHUNK)):
            own = points[chunk]
            for place in np.flatnonzero(np.all((low <= own.max(axis=0)) & (high >= own.min(axis=0)), axis=1)).tolist():
                x, y = own.T
                near = chunk[
                    (x >= low[place, 0]) & (x <= high[place, 0]) & (y >= low[place, 1]) & (y <= high[place, 1])
                ]
                found += [(place, near)] if len(near) else []
        return found

    def contains(self, place: int) -> Callable[[Array], Array]:
        if place not in self._tests:
            self._tests[place] = containing(self.shapes[place])
        return self._tests[place]


def containing(shape: Any) -> Callable[[Array], Array]:
    """The test whether points (n, 2) lie in a polygon, which shapely 1.8 and 2 each have under their own name."""
    if not shape.is_valid:
        shape = unary_union([member.buffer(0) for member in simple_shapes(shape)])
    if hasattr(shapely, "contains_xy"):
        shapely.prepare(shape)
        return lambda points: shapely.contains_xy(shape, *points.T)
    from shapely.vectorized import contains

    prepared = prep(shape)
    return lambda points: contains(prepared, *points.T)


def _behind(points: Array, targets: Targets) -> Array:
    """Landward of the nearest cross-section, and more behind it than beside it."""
    known = np.zeros(0, dtype=int) if targets.normal is None else np.flatnonzero(np.isfinite(targets.normal[:, 0]))
    if targets.normal is None or not len(known) or not len(points):
        return np.zeros(len(points), dtype=bool)
    distance, nearest = cKDTree(targets.origin[known]).query(points)
    offset = np.sum((points - targets.origin[known[nearest]]) * targets.normal[known[nearest]], axis=1)
    spacing = np.diff(np.unique(first_known(targets.chainage, 0.0))).max(initial=0.0)
    return (offset > _BEHIND) & (np.sqrt(np.maximum(distance**2 - offset**2, 0)) < offset + spacing / 2)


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
