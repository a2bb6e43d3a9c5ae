"""Between the map and the charts: from a point to its chainage or offset, and back. In the CRS of the sections."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ...core.arrays import Array
from ...core.columns.reader import Reader
from ...core.report.exitview import ExitView
from ...core.report.inspection import Inspection
from ...core.report.results import column
from ...core.table import Table
from ...core.terrain.frames import Frames, read_sides
from ...core.terrain.line.polyline import lines_in, right_of

_STEP = 5.0  # m


@dataclass(frozen=True)
class Chainages:
    """Points along the sections, each with its section and its chainage."""

    sections: Table
    points: Array
    section: Array
    chainage: Array
    tree: cKDTree | None

    @classmethod
    def of(cls, sections: Table) -> Chainages:
        found = [np.zeros((0, 4))]
        for section, shape in enumerate(sections.shapes()):
            lines, start = lines_in(shape), sections["from_m"][section]
            scale = (sections["to_m"][section] - start) / max(sum(line.length for line in lines), 1e-12)
            for line in lines:
                count = int(line.length * scale / _STEP) + 1
                along = (np.arange(count) + 0.5) * line.length / count
                found.append(np.column_stack([line.at(along), np.full(count, section), start + along * scale]))
                start += line.length * scale
        table = np.concatenate(found)
        tree = cKDTree(table[:, :2]) if len(table) else None
        return cls(sections, table[:, :2], table[:, 2].astype(int), table[:, 3], tree)

    def nearest(self, x: float, y: float) -> tuple[int, float, float] | None:
        """The section, the chainage and the distance."""
        if self.tree is None or not np.isfinite(x + y):
            return None
        distance, point = self.tree.query([x, y])
        return int(self.section[point]), float(self.chainage[point]), float(distance)

    def section_at(self, chainage: float, like: int) -> int:
        """On the trajectory of the section `like`."""
        sections = self.sections
        beyond = np.maximum(sections["from_m"] - chainage, chainage - sections["to_m"])
        return int(np.argmin(np.where(sections["trajectory"] == sections["trajectory"][like], beyond, np.inf)))

    def point_at(self, chainage: float, like: int) -> Array | None:
        if np.isnan(chainage):
            return None
        first, last = np.searchsorted(self.section, self.section_at(chainage, like) + np.array([0, 1]))
        if first == last:
            return None
        return np.array([np.interp(chainage, self.chainage[first:last], axis) for axis in self.points[first:last].T])


@dataclass(frozen=True)
class Offsets:
    """The line that the drawing of a cross-section follows, which goes through its governing exit."""

    frames: Frames
    aside: float
    #: How far its stretch reaches to the left, and to the right.
    sides: Array

    @classmethod
    def of(cls, seen: Inspection) -> Offsets:
        reader = Reader(seen.summed, "report")
        has_exit = np.isfinite(column(seen.summed, "exit_aside")[0])
        return cls(Frames.read(reader), ExitView.of(seen.site()).aside if has_exit else 0.0, read_sides(reader)[0])

    def point_at(self, offset: float) -> Array | None:
        point = self.frames.places(0, np.array(offset), np.array(self.aside))
        return point if np.isfinite(point).all() else None

    def offset_of(self, x: float, y: float) -> float:
        """NaN beside the stretch."""
        away, normal = np.array([x, y]) - self.frames.origin[0], self.frames.normal[0]
        is_inside = self.sides[0] - _STEP <= away @ right_of(normal) <= self.sides[1] + _STEP
        return float(away @ normal) if is_inside else np.nan
