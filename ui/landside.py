"""The land side, previewed on the map as hatching."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsGeometry, QgsPointXY
from qgis.gui import QgsRubberBand
from qgis.PyQt.QtGui import QColor

from ..core.arrays import Array
from ..core.formats.tables.roles import as_points
from ..core.table import Table
from ..core.terrain.line.landside import LandSide, WaterPoints, land_side, water_points
from ..core.terrain.line.polyline import right_of
from ..core.terrain.line.trajectory import Part, read_trajectories
from ..core.workbook import has_distances
from ..processing import compat
from .preflight import Look

_MOST_STROKES = 600
#: Sharing the water data among more would freeze the dialog.
_MOST_DIKES = 20
_FARTHEST_EXIT = 1000.0  # m


def _offsets_near(part: Part, exits: Table | None) -> Array:
    """To the right of the line."""
    points = water_points([exits])
    if not len(points):
        return np.zeros(0)
    found = part.line.locate(points)
    return found.offset[found.distance < _FARTHEST_EXIT]


class LandSidePreview:
    def __init__(self, canvas: Any) -> None:
        self.canvas, self.band = canvas, QgsRubberBand(canvas, compat.LINE_GEOMETRY)
        self.band.setColor(QColor("#2E7D32"))
        self.band.setWidth(2)

    def show_for(self, look: Look, choice: str, has_terrain: bool) -> list[str]:
        """As `show`, by the layers that the run would go by."""
        water, exits = [look.tables.get("WATER_LEVELS"), look.tables.get("ENTRY_LINE")], look.tables.get("EXIT_POINTS")
        behind = as_points(exits) if exits is not None and not has_terrain and has_distances(exits) else None
        return self.show(look.tables["TRAJECTORY"], water, choice, look.crs, behind)

    def show(
        self,
        lines: Table,
        water: Sequence[Table | None],
        choice: str,
        crs: QgsCoordinateReferenceSystem,
        exits: Table | None = None,
    ) -> list[str]:
        """Returns what the run will warn of. `exits` are a workbook's, which decide where the water data do not."""
        dikes = read_trajectories(lines)
        if len(dikes) > _MOST_DIKES:
            return []
        step = max(40.0, sum(dike.length for dike in dikes) / _MOST_STROKES)
        wet = WaterPoints.of(water, [dike.name for dike in dikes])
        strokes, warnings = [], []
        for part, points in ((part, wet.of_trajectory(dike, dikes)) for dike in dikes for part in dike.parts):
            side, along = land_side(part, choice, points), part.line.stations(step)
            if side.warning and len(behind := _offsets_near(part, exits)):
                side = LandSide("right" if np.median(behind) > 0 else "left")
            start, reach = part.line.at(along), min(1.5 * step, 300.0) * (1 if side.side == "right" else -1)
            ends = np.stack([start, start + reach * right_of(part.line.direction(along))], axis=1)
            strokes += [[QgsPointXY(*point) for point in pair] for pair in ends.tolist()]
            warnings += [side.warning.text] if side.warning else []
        self.band.setToGeometry(QgsGeometry.fromMultiPolylineXY(strokes), crs)
        return list(dict.fromkeys(warnings))

    def hide(self) -> None:
        self.band.reset(compat.LINE_GEOMETRY)

    def release(self) -> None:
        self.canvas.scene().removeItem(self.band)
