"""A widget that shows a chart. It paints matplotlib's image itself, and so needs no Qt backend of matplotlib's."""

from __future__ import annotations

from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtGui import QColor, QImage, QPainter
from qgis.PyQt.QtWidgets import QWidget

from ..core.report import charts

_DPI = 96


class Chart(QWidget):
    """Drawn when it is seen, so a hidden tab costs nothing."""

    #: The x of a click, in the first axes' own units.
    clicked = pyqtSignal(float)

    def __init__(self, height: int) -> None:
        super().__init__()
        self.setMinimumSize(300, height)
        self.figure: Any = None
        self._drawing: charts.Drawing | None = None
        self._image: QImage | None = None

    def set_drawing(self, drawing: charts.Drawing | None) -> None:
        self._drawing, self._image, self.figure = drawing, None, None
        self.update()

    def resizeEvent(self, event: Any) -> None:
        self._image = None

    def paintEvent(self, event: Any) -> None:
        if self._image is None and self._drawing is not None:
            self.figure = charts.draw(
                self._drawing, self.width() / _DPI, self.height() / _DPI, _DPI * self.devicePixelRatioF()
            )
            pixels, size = self.figure.canvas.print_to_buffer()
            self._image = QImage(pixels, *size, QImage.Format.Format_RGBA8888).copy()
        # Ended here, and not when Python frees it: Qt crashes on a painter that outlives its event.
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor("white"))
            if self._image is not None:
                painter.drawImage(self.rect(), self._image)

    def mousePressEvent(self, event: Any) -> None:
        if self.figure is not None and self.figure.axes:
            x = event.pos().x() * self.devicePixelRatioF()
            self.clicked.emit(float(self.figure.axes[0].transData.inverted().transform((x, 0))[0]))
