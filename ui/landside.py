"""The land side, previewed on the map as hatching."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from qgis.core import QgsCoordinateReferenceSystem, QgsGeometry, QgsPointXY
from qgis.gui import QgsRubberBand
from qgis.PyQt.QtGui import QColor

from ..core.table import Table
from ..core.terrain.line.landside import WaterPoints, land_side
from ..core.terrain.line.polyline import right_of
from ..core.terrain.line.trajectory import read_trajectories
from ..processing import compat

_MOST_STROKES = 600


class LandSidePreview:
    def __init__(self, canvas: Any) -> None:
        self.canvas, self.band = canvas, QgsRubberBand(canvas, compat.LINE_GEOMETRY)
        self.band.setColor(QColor("#2E7D32"))
        self.band.setWidth(2)

    def show(
        self, lines: Table, water: Sequence[Table | None], choice: str, crs: QgsCoordinateReferenceSystem
    ) -> list[str]:
        """Returns what the run will warn of."""
        dikes = read_trajectories(lines)
        step = max(40.0, sum(dike.length for dike in dikes) / _MOST_STROKES)
        wet = WaterPoints.of(water, [dike.name for dike in dikes])
        strokes, warnings = [], []
        for part, points in ((part, wet.of_trajectory(dike, dikes)) for dike in dikes for part in dike.parts):
            side, along = land_side(part, choice, points), part.line.stations(step)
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
