"""Which side of the line is land."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...language import Text
from ...messages import Said
from ...messages import terrain as say
from ...table import Table
from .polyline import lines_in, simple_shapes
from .trajectory import Part

_REACH = 5000.0  # m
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


def land_side(part: Part, choice: str, water: Array) -> LandSide:
    """The water points vote, the nearest most strongly. Each part is judged alone, as it may be drawn backwards."""
    low, high = part.line.xy.min(axis=0) - _REACH, part.line.xy.max(axis=0) + _REACH
    water = water[np.all((water > low) & (water < high), axis=1)]
    vote = 0.0
    if len(water):
        found = part.line.locate(water)
        beside = (np.abs(found.offset) > np.maximum(found.beyond, _ON_THE_LINE)) & (found.distance < _REACH)
        weights = 1 / np.maximum(found.distance[beside], 25.0) ** 2
        vote = float(np.sum(-np.sign(found.offset[beside]) * weights) / weights.sum()) if beside.any() else 0.0
    voted, clear = "right" if vote >= 0 else "left", abs(vote) >= _CLEAR_MAJORITY
    if choice != "auto":
        contradicted = clear and voted != choice
        return LandSide(choice, say.LAND_SIDE_CONTRADICTED(side=Text(choice)) if contradicted else None)
    if clear:
        return LandSide(voted)
    cause = Text("the water data lie on both sides") if vote else Text("no water-level point or entry line shows it")
    return LandSide(voted, say.LAND_SIDE_GUESSED(side=Text(voted), cause=cause))
