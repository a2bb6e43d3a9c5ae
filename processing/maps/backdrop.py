"""The user's rasters, drawn as the background of the report's maps."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsMapLayer,
    QgsMapRendererCustomPainterJob,
    QgsMapSettings,
    QgsProject,
    QgsRectangle,
)
from qgis.PyQt.QtCore import QSizeF
from qgis.PyQt.QtGui import QColor, QImage, QPainter

from ...core.progress import SILENT, Progress
from ...core.report.document.blocks import Document
from ...core.report.document.views import View
from .painting import image_bytes

_DPI = 150
#: Over the background, so that the dike and its labels stand out on a dark one too.
_VEIL = QColor(255, 255, 255, 100)


class Backdrop:
    """Made on the main thread. It draws copies, so any thread may use it, whatever becomes of the layers."""

    def __init__(self, layers: Sequence[QgsMapLayer], crs: QgsCoordinateReferenceSystem) -> None:
        self._layers = [layer.clone() for layer in layers]
        self._settings = QgsMapSettings()
        self._settings.setLayers(self._layers)
        self._settings.setDestinationCrs(crs)
        self._settings.setTransformContext(QgsProject.instance().transformContext())
        self._settings.setOutputDpi(_DPI)

    def under(self, document: Document, progress: Progress = SILENT) -> Document:
        views, drawn = document.views() if self._layers else [], {}
        for number, view in enumerate(views):
            progress.reach(number / len(views))
            drawn[view] = self._draw(view)
        return replace(document, backgrounds=drawn)

    def _draw(self, view: View) -> bytes:
        settings = QgsMapSettings(self._settings)
        settings.setOutputSize((QSizeF(view.width, view.height) * _DPI / 25.4).toSize())
        settings.setExtent(QgsRectangle(*view.extent()))
        settings.setRotation(view.rotation)
        image = QImage(settings.outputSize(), QImage.Format.Format_ARGB32_Premultiplied)
        image.fill(QColor("white"))
        painter = QPainter(image)
        try:
            QgsMapRendererCustomPainterJob(settings, painter).renderSynchronously()
            painter.fillRect(image.rect(), _VEIL)
        finally:
            painter.end()
        return image_bytes(image, "JPEG")
