"""A widget that shows a chart. It paints matplotlib's image itself, and so needs no Qt backend of matplotlib's."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

from qgis.PyQt.QtCore import QLineF, QRectF, Qt, pyqtSignal
from qgis.PyQt.QtGui import QColor, QImage, QPainter, QPen
from qgis.PyQt.QtWidgets import QWidget

from ...core.language import tr
from ...core.report import charts
from .worker import Worker, thread

_DPI = 96
#: Matplotlib draws one figure at a time.
DRAWING_THREAD = thread()


@dataclass(frozen=True)
class _Picture:
    image: QImage
    #: Of the first axes: their place as shares of the image, from its top left, and the values at their two ends.
    axes: QRectF
    limits: tuple[float, float]

    @classmethod
    def of(cls, drawing: charts.Drawing, width: int, height: int, ratio: float) -> _Picture:
        figure = charts.draw(drawing, width / _DPI, height / _DPI, _DPI * ratio)
        pixels, size = figure.canvas.print_to_buffer()
        image = QImage(pixels, *size, QImage.Format.Format_RGBA8888).copy()
        if not figure.axes or not figure.axes[0].axison:
            return cls(image, QRectF(), (math.nan, math.nan))
        box = figure.axes[0].get_position()
        return cls(image, QRectF(box.x0, 1 - box.y1, box.width, box.height), figure.axes[0].get_xlim())


class Chart(QWidget):
    """Drawn in a thread when it is seen, so a hidden tab costs nothing. Its paper is white in any theme."""

    #: The x of the mouse, in the first axes' own units. It hovers at NaN when it is outside them.
    clicked, hovered = pyqtSignal(float), pyqtSignal(float)

    def __init__(self, height: int) -> None:
        super().__init__()
        self.setMinimumSize(300, height)
        self.setMouseTracking(True)
        self.cursor_at = math.nan
        self.drawing: charts.Drawing | None = None
        self._picture: _Picture | None = None
        self._problem, self._is_current = "", True
        self._worker = Worker(self, DRAWING_THREAD)
        self._worker.refused.connect(self._refused)

    def set_drawing(self, drawing: charts.Drawing | None, keep_picture: bool = False) -> None:
        """With `keep_picture`, the earlier one stays until the new one is ready."""
        self._worker.forget()
        self.drawing, self._problem, self._is_current = drawing, "", drawing is None
        self._picture = self._picture if keep_picture and drawing is not None else None
        self.update()

    def set_cursor(self, x: float) -> None:
        if x != self.cursor_at and not (math.isnan(x) and math.isnan(self.cursor_at)):
            self.cursor_at = x
            self.update()

    def pixel_of(self, x: float) -> float:
        """NaN outside the axes."""
        if self._picture is None:
            return math.nan
        (low, high), axes = self._picture.limits, self._picture.axes
        return (axes.left() + axes.width() * (x - low) / (high - low)) * self.width() if low <= x <= high else math.nan

    def _value_at(self, pixel: float) -> float:
        if self._picture is None or self._picture.axes.isEmpty():
            return math.nan
        (low, high), axes = self._picture.limits, self._picture.axes
        share = (pixel / self.width() - axes.left()) / axes.width()
        return low + share * (high - low) if 0 <= share <= 1 else math.nan

    def _drawn(self, picture: _Picture) -> None:
        self._picture = picture
        self.update()

    def _refused(self, problem: str) -> None:
        self._picture, self._problem = None, tr(problem)
        self.update()

    def resizeEvent(self, event: Any) -> None:
        self._is_current = False

    def paintEvent(self, event: Any) -> None:
        if not self._is_current and self.drawing is not None:
            size = (self.width(), self.height(), self.devicePixelRatioF())
            self._is_current = True
            self._worker.ask(partial(_Picture.of, self.drawing, *size), self._drawn)
        # Ended here, and not when Python frees it: Qt crashes on a painter that outlives its event.
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor("white"))
            if self._picture is None:
                painter.setPen(QColor("#505050"))
                text = self._problem or (tr("Computing...") if self._worker.is_busy else "")
                painter.drawText(self.rect(), int(Qt.AlignmentFlag.AlignCenter) | int(Qt.TextFlag.TextWordWrap), text)
                return
            painter.drawImage(self.rect(), self._picture.image)
            x, axes = self.pixel_of(self.cursor_at), self._picture.axes
            if not math.isnan(x):
                painter.setPen(QPen(QColor("#C000C0"), 1.5))
                painter.drawLine(QLineF(x, axes.top() * self.height(), x, axes.bottom() * self.height()))

    def mousePressEvent(self, event: Any) -> None:
        if not math.isnan(x := self._value_at(event.pos().x())):
            self.clicked.emit(x)

    def mouseMoveEvent(self, event: Any) -> None:
        self.hovered.emit(self._value_at(event.pos().x()))

    def leaveEvent(self, event: Any) -> None:
        self.hovered.emit(math.nan)
