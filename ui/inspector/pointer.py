"""The mouse: a click on the map chooses a section, and the cursor goes between the map and the charts."""

from __future__ import annotations

import math

from qgis.core import QgsPointXY, QgsVectorLayer
from qgis.gui import QgsMapCanvas, QgsMapToolEmitPoint
from qgis.PyQt.QtCore import QObject, pyqtSignal

from .chart import Chart
from .marks import MapMarks
from .places import Chainages, Offsets

#: The mouse on the map moves the cursor along the dike within this distance of it [m].
_NEAR = 200.0


class Pointer(QObject):
    #: The row of a section.
    chosen = pyqtSignal(int)

    def __init__(self, canvas: QgsMapCanvas, marks: MapMarks, along: Chart, across: Chart) -> None:
        super().__init__(along)
        self._canvas, self._marks, self._along, self._across = canvas, marks, along, across
        self.follow(None, None, -1)
        self.tool = QgsMapToolEmitPoint(canvas)
        self.tool.canvasClicked.connect(self._map_clicked)
        canvas.xyCoordinates.connect(self._map_hovered)
        along.hovered.connect(self._chainage_hovered)
        across.hovered.connect(self._offset_hovered)

    def follow(self, layer: QgsVectorLayer | None, chainages: Chainages | None, section: int) -> None:
        self._layer, self._chainages, self._section = layer, chainages, section
        #: Of the cross-section that is drawn, once it is.
        self.offsets: Offsets | None = None

    def _in_layer(self, point: QgsPointXY) -> tuple[float, float]:
        at = self._canvas.mapSettings().mapToLayerCoordinates(self._layer, point)
        return at.x(), at.y()

    def _map_clicked(self, point: QgsPointXY, *_: object) -> None:
        if self._chainages is not None and (found := self._chainages.nearest(*self._in_layer(point))):
            self.chosen.emit(found[0])

    def _map_hovered(self, point: QgsPointXY) -> None:
        if self._chainages is None or not self._along.isVisible():
            return
        at, names = self._in_layer(point), self._chainages.sections["trajectory"]
        section, chainage, distance = self._chainages.nearest(*at) or (0, math.nan, math.inf)
        self._along.set_cursor(chainage if distance < _NEAR and names[section] == names[self._section] else math.nan)
        self._across.set_cursor(math.nan if self.offsets is None else self.offsets.offset_of(*at))

    def _chainage_hovered(self, chainage: float) -> None:
        self._along.set_cursor(chainage)
        point = None if self._chainages is None else self._chainages.point_at(chainage, self._section)
        self._marks.show_cursor(point, self._layer)

    def _offset_hovered(self, offset: float) -> None:
        self._across.set_cursor(offset)
        self._marks.show_cursor(None if self.offsets is None else self.offsets.point_at(offset), self._layer)

    def release(self) -> None:
        self._canvas.xyCoordinates.disconnect(self._map_hovered)
