"""The user's ditches, ponds and lakes, with their beds."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from shapely.geometry import LineString, Polygon

from ..arrays import Array, first_known
from ..columns.reader import Reader
from ..errors import InputError
from ..progress import Progress
from ..table import Table
from .line.polyline import simple_shapes


@dataclass(frozen=True)
class WaterBody:
    shape: Any  # a polygon
    bed_level: float
    depth: float
    #: The level of the water, where the layer has it.
    level: float
    #: The shape's outline and holes, for threads, in which shapely 1.8 is not safe.
    rings: list[Array]

    def bed(self, shore: float) -> float:
        """A depth counts from the water's level, or else from the lowest ground at its edge. The deeper bed holds."""
        return float(np.fmin(self.bed_level, first_known(self.level, shore) - self.depth))

    def crossed(self, origin: Array, normal: Array, reach: Array) -> Iterator[tuple[float, float]]:
        """The offsets between which a cross-section lies in it."""
        for part in simple_shapes(self.shape.intersection(LineString(origin + reach[:, None] * normal))):
            offsets = (np.array(part.coords)[:, :2] - origin) @ normal
            yield float(offsets.min()), float(offsets.max())

    def corners_within(self, area: Array) -> Array:
        """Of the part that lies in an area with these corners."""
        parts = simple_shapes(self.shape.intersection(Polygon(area)))
        return np.vstack([np.zeros((0, 2)), *(np.array(p.exterior.coords)[:, :2] for p in parts if p.area)])


@dataclass(frozen=True)
class WaterBodies:
    bodies: list[WaterBody]
    boxes: Array  # (body, 4): left, bottom, right, top

    @classmethod
    def read(cls, table: Table | None, progress: Progress) -> WaterBodies:
        """A body without a bed or a depth is refused: passing over it would make the dike look safer."""
        if table is None or not len(table):
            return cls([], np.zeros((0, 4)))
        reader = Reader(table, "terrain", progress)
        reader.require("bed_level", "water_depth", "ditch_depth")
        bed, level = reader.numbers("bed_level"), first_known(*map(reader.numbers, ("water_level", "polder_level")))
        depth = first_known(reader.numbers("water_depth"), reader.numbers("ditch_depth"))
        width = first_known(reader.numbers("width"), reader.numbers("ditch_width"))
        bodies = []
        for row, shape in enumerate(table.shapes()):
            members = list(simple_shapes(shape))
            if reader.notes.failed[row]:
                raise InputError("A water body cannot be read: {reason}.", reason=reader.notes.reason(row))
            if np.isnan(bed[row]) and np.isnan(depth[row]):
                raise InputError("In {place}: give a bed_level or a water_depth.", place=table.place(row))
            if not members or (np.isnan(width[row]) and not all(member.area for member in members)):
                raise InputError("In {place}: draw the water as a polygon, or give its width.", place=table.place(row))
            for member in members:
                area = _repaired(member) if member.area else member.buffer(width[row] / 2, 4)
                bodies += [
                    WaterBody(polygon, bed[row], depth[row], level[row], _rings(polygon))
                    for polygon in simple_shapes(area)
                ]
        return cls(bodies, np.array([body.shape.bounds for body in bodies]).reshape(-1, 4))

    def near(self, points: Array) -> list[WaterBody]:
        """Those whose bounds meet the bounds of these points."""
        low, high = points.min(axis=0), points.max(axis=0)
        meets = np.all((self.boxes[:, :2] <= high) & (self.boxes[:, 2:] >= low), axis=1)
        return [self.bodies[number] for number in np.flatnonzero(meets)]


def _rings(polygon: Any) -> list[Array]:
    return [np.array(ring.coords)[:, :2] for ring in (polygon.exterior, *polygon.interiors)]


def _repaired(polygon: Any) -> Any:
    """Of a polygon that crosses itself, a plain buffer would lose a half."""
    return polygon if polygon.is_valid else polygon.convex_hull
