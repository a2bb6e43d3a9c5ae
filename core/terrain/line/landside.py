"""Which side of the line is land."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ...arrays import Array, groups, objects
from ...columns.reader import Reader
from ...language import Text
from ...messages import Said
from ...messages import terrain as say
from ...table import Table
from .polyline import lines_in, simple_shapes
from .trajectory import SMALL_GAP, Part, Trajectory, is_own

_REACH = 5000.0  # m
#: Water data that all lie further from the dike may as well lie behind it, at another water [m].
_CONVINCING = 500.0
_ON_THE_LINE = 2.0  # m
_CLEAR_MAJORITY = 0.6  # of the vote, from -1 to 1


@dataclass(frozen=True)
class LandSide:
    side: str
    warning: Said | None = None


def water_points(layers: Iterable[Table | None]) -> Array:
    """Places known to be on the water side: water-level points, and points along an entry line."""
    points = [np.zeros((0, 2))]
    for shape in (shape for layer in layers if layer is not None for shape in layer.shapes()):
        points += [line.at(line.stations(25.0)) for line in lines_in(shape)]
        points += [np.array([[point.x, point.y]]) for point in simple_shapes(shape) if point.geom_type == "Point"]
    return np.unique(np.concatenate(points), axis=0)


@dataclass(frozen=True)
class WaterPoints:
    #: Per trajectory that the data name, or None, the places that are known to be on its water side.
    named: dict[str | None, Array]
    trajectories: list[str]

    @classmethod
    def of(cls, layers: Iterable[Table | None], trajectories: list[str]) -> WaterPoints:
        found: dict[str | None, list[Table]] = {}
        for layer in filter(None, layers):
            for name, rows in groups(Reader(layer, "terrain").text("trajectory")).items():
                found.setdefault(name, []).append(layer.take(rows))
        return cls({name: water_points(own) for name, own in found.items()}, trajectories)

    def of_trajectory(self, own: Trajectory, everyone: list[Trajectory]) -> Array:
        """Those that name it. One that names none goes with the dikes that it is about as near to as to any."""
        names = objects(self.named)
        found = [self.named[name] for name in names[is_own(names, own.name, self.trajectories)] if name is not None]
        loose = self.named.get(None, np.zeros((0, 2)))
        if len(everyone) > 1 and len(loose):
            loose = loose[_within_reach(loose, own.parts)]
            others = [other for other in everyone if other is not own and _within_reach(loose, other.parts).any()]
            if others:
                nearest = np.min([other.locate(loose)[1] for other in others], axis=0)
                loose = loose[own.locate(loose)[1] <= 2 * nearest + _CONVINCING / 5]
        return np.vstack([loose, *found])


def _within_reach(points: Array, parts: Iterable[Part]) -> Array:
    xy = np.vstack([part.line.xy for part in parts])
    return np.all((points > xy.min(axis=0) - _REACH) & (points < xy.max(axis=0) + _REACH), axis=1)


def land_side(part: Part, choice: str, water: Array) -> LandSide:
    """The water points vote, the nearest most strongly. Each part is judged alone, as it may be drawn backwards."""
    water = water[_within_reach(water, [part])]
    vote, nearest = 0.0, np.inf
    if len(water):
        found = part.line.locate(water)
        beside = (np.abs(found.offset) > np.maximum(found.beyond, _ON_THE_LINE)) & (found.distance < _REACH)
        nearest = found.distance[beside].min(initial=np.inf)
        weights = 1 / np.maximum(found.distance[beside], 25.0) ** 2
        vote = float(np.sum(-np.sign(found.offset[beside]) * weights) / weights.sum()) if beside.any() else 0.0
    voted, clear = "right" if vote >= 0 else "left", abs(vote) >= _CLEAR_MAJORITY
    convincing = clear and nearest <= _CONVINCING
    if choice != "auto" and np.isfinite(part.opposed_across):
        # LAND_SIDE is that of the first part. Where that is far off, the water data have the last word.
        choice = "left" if choice == "right" else "right"
        if part.opposed_across > SMALL_GAP:
            return LandSide(voted) if convincing else LandSide(choice, say.PART_OPPOSED(side=Text(choice)))
    if choice != "auto":
        contradicted = clear and voted != choice
        return LandSide(choice, say.LAND_SIDE_CONTRADICTED(side=Text(choice)) if contradicted else None)
    if convincing:
        return LandSide(voted)
    if clear:
        far = Text("the nearest water data lie {distance:.0f} m away", distance=nearest)
        return LandSide(voted, say.LAND_SIDE_GUESSED(side=Text(voted), cause=far))
    cause = Text("the water data lie on both sides") if vote else Text("no water-level point or entry line shows it")
    return LandSide(voted, say.LAND_SIDE_GUESSED(side=Text(voted), cause=cause))
