"""Which part of the world a map shows, and the division of the dike into map sheets."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Array, absent, groups
from ...table import Table
from ...terrain.line.polyline import simple_shapes

_SHEET_LENGTH, _MOST_SHEETS = 1000.0, 60  # m
_MARGIN = 11.0  # mm around the dike, for its labels
_LARGEST_SCALE = 2000


@dataclass(frozen=True)
class View:
    x: float
    y: float
    #: 5000 for 1:5000.
    scale: float
    #: By how much the world is turned clockwise, in degrees.
    rotation: float
    width: float  # mm
    height: float

    def on_paper(self, points: Array) -> Array:
        turned = _turned(np.asarray(points)[:, :2] - [self.x, self.y], self.rotation) * 1000 / self.scale
        return turned * [1, -1] + [self.width / 2, self.height / 2]

    def extent(self) -> tuple[float, float, float, float]:
        """West, south, east and north, before it is turned."""
        across, up = self.width * self.scale / 2000, self.height * self.scale / 2000
        return self.x - across, self.y - up, self.x + across, self.y + up


def _turned(points: Array, degrees: float) -> Array:
    cos, sin = math.cos(math.radians(degrees)), math.sin(math.radians(degrees))
    return points @ np.array([[cos, -sin], [sin, cos]])


def outlines(shape: Any) -> list[Array]:
    """The points of each line of a shape, or of each area's edge."""
    parts = (getattr(part, "exterior", part) for part in simple_shapes(shape))
    return [points[:, :2] for points in (np.array(part.coords) for part in parts) if len(points) > 1]


def round_up(value: float, steps: Sequence[float] = (1, 2, 5, 10)) -> float:
    """
    >>> round_up(5300), round_up(130)
    (10000.0, 200.0)
    """
    power = 10.0 ** math.floor(math.log10(value))
    return next(step * power for step in steps if step * power >= value * (1 - 1e-9))


def _fitted(points: Array, rotation: float, width: float, height: float) -> View:
    turned = _turned(points, rotation)
    low, high = turned.min(axis=0), turned.max(axis=0)
    scale = np.max((high - low) * 1000 / (np.array([width, height]) - 2 * _MARGIN))
    x, y = _turned((low + high) / 2, -rotation).tolist()
    return View(x, y, float(max(scale, _LARGEST_SCALE)), rotation, width, height)


def _points(sections: Table, rows: Array) -> Array:
    return np.vstack([line for row in rows for line in outlines(sections.shapes()[row])])


def drawable(sections: Table) -> Array:
    return np.array([bool(outlines(shape)) for shape in sections.shapes()], dtype=bool)


def overview(sections: Table, width: float, highest: float) -> View:
    """With north up, and no higher than it needs to be."""
    points = _points(sections, np.flatnonzero(drawable(sections)))
    needed = np.ptp(points[:, 1]) * 1000 / _fitted(points, 0.0, width, highest).scale + 3 * _MARGIN
    height = float(np.clip(np.ceil(needed), 0.6 * highest, highest))
    return _fitted(points, 0.0, width, height)


def _far_from_results(sections: Table) -> Array:
    """The stretches without a result that would fill a sheet by themselves."""
    is_grey, found = absent(sections["class_boi"]), np.zeros(len(sections), dtype=bool)
    for rows in groups(sections["trajectory"]).values():
        for run in np.split(rows, 1 + np.flatnonzero(np.diff(is_grey[rows]))):
            found[run] = is_grey[run[0]] and sections["length"][run].sum() > _SHEET_LENGTH
    return found


def sheets(sections: Table, width: float, height: float) -> list[tuple[Array, View]]:
    """About a kilometre to a sheet, which is turned so that the sections run across it."""
    shown = np.flatnonzero(~_far_from_results(sections) & drawable(sections))
    length = max(_SHEET_LENGTH, sections["length"][shown].sum() / _MOST_SHEETS)
    found = []
    for members in groups(sections["trajectory"][shown]).values():
        rows = shown[members]
        start = sections["from_m"][rows].min()
        middle = (sections["from_m"][rows] + sections["to_m"][rows]) / 2 - start
        span = sections["to_m"][rows].max() - start
        for some in groups((middle // (span / max(round(span / length), 1))).tolist()).values():
            points = _points(sections, rows[some])
            east, north = points[-1] - points[0]
            found.append((rows[some], _fitted(points, round(math.degrees(math.atan2(north, east))), width, height)))
    return found
