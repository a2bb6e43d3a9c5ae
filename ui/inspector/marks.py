"""What the inspector puts on the map: the cross-section that it shows, and the cursor."""

from __future__ import annotations

from typing import Any

from qgis.core import QgsGeometry, QgsPointXY, QgsVectorLayer
from qgis.gui import QgsMapCanvas, QgsRubberBand, QgsVertexMarker
from qgis.PyQt.QtGui import QColor

from ...core.arrays import Array
from ...processing import compat


class MapMarks:
    """Shapes and points are in the CRS of `layer`."""

    def __init__(self, canvas: QgsMapCanvas) -> None:
        self._canvas = canvas
        self.line = QgsRubberBand(canvas, compat.LINE_GEOMETRY)
        self.line.setColor(QColor("black"))
        self.line.setSecondaryStrokeColor(QColor("white"))
        self.line.setWidth(3)
        self.cursor = QgsVertexMarker(canvas)
        self.cursor.setIconType(QgsVertexMarker.IconType.ICON_CIRCLE)
        self.cursor.setColor(QColor("#C000C0"))
        self.cursor.setIconSize(13)
        self.cursor.setPenWidth(3)
        self.cursor.hide()

    def show_line(self, shape: Any, layer: QgsVectorLayer | None, follow: bool) -> None:
        """With `follow`, the map moves to a line that is out of sight."""
        geometry = QgsGeometry()
        if shape is not None and layer is not None:
            geometry.fromWkb(shape.wkb)
        self.line.setToGeometry(geometry, layer)
        middle = self.line.asGeometry().boundingBox().center()
        if follow and not geometry.isEmpty() and not self._canvas.extent().contains(middle):
            self._canvas.setCenter(middle)
            self._canvas.refresh()

    def show_cursor(self, point: Array | None, layer: QgsVectorLayer | None) -> None:
        self.cursor.setVisible(point is not None and layer is not None)
        if point is not None and layer is not None:
            self.cursor.setCenter(self._canvas.mapSettings().layerToMapCoordinates(layer, QgsPointXY(*point.tolist())))

    def clear(self) -> None:
        self.line.reset(compat.LINE_GEOMETRY)
        self.cursor.hide()

    def release(self) -> None:
        for item in (self.line, self.cursor):
            self._canvas.scene().removeItem(item)
