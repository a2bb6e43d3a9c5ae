"""Pages painted by Qt, into a PDF or a picture. None of it needs the main thread."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import lru_cache

from qgis.PyQt.QtCore import QBuffer, QIODevice, QMarginsF, QPointF, QRectF, QSizeF, Qt
from qgis.PyQt.QtGui import QColor, QFont, QFontMetricsF, QImage, QPageSize, QPainter, QPdfWriter, QPen, QPolygonF

from ...core.progress import SILENT, Progress
from ...core.report.document import pages
from ...core.report.document.blocks import WIDTH, Document, Key, Map, Picture
from ...core.report.document.marks import POINT, WHITE, Label, Mark, Shape, box
from ...core.report.document.pages import Drawn, Placed, Words
from ...core.report.document.views import View
from ...core.report.legend import INK

FAMILY = "Arial"
#: Text is set at this size in pixels and then scaled, so that it is equally wide on every device.
_SET_AT = 100
_MM = 1 / 25.4  # inch


def _font(bold: bool) -> QFont:
    font = QFont(FAMILY)
    font.setStyleHint(QFont.StyleHint.SansSerif)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setPixelSize(_SET_AT)
    font.setBold(bold)
    return font


@lru_cache(maxsize=50_000)
def measure(text: str, bold: bool) -> float:
    """The width in mm at a size of one point."""
    return float(QFontMetricsF(_font(bold)).horizontalAdvance(text)) * POINT / _SET_AT


def typeset(document: Document) -> list[list[Placed]]:
    return pages.Typesetter(measure).pages(document)


def _buffer() -> QBuffer:
    buffer = QBuffer()
    buffer.open(QIODevice.OpenModeFlag.WriteOnly)
    return buffer


def image_bytes(image: QImage, kind: str = "PNG") -> bytes:
    """Python reports a write that fails, where Qt may not."""
    buffer = _buffer()
    image.save(buffer, kind)
    return bytes(buffer.data())


class PdfFile:
    """In memory, a page at a time. A context, since a painter that is left open crashes Qt."""

    def __init__(self, title: str, dpi: int = 600) -> None:
        self._buffer, self._painter = _buffer(), QPainter()
        self._writer = QPdfWriter(self._buffer)
        self._writer.setTitle(title)
        self._writer.setCreator("DikeScan")
        self._writer.setResolution(dpi)

    def __enter__(self) -> PdfFile:
        return self

    def __exit__(self, *_: object) -> None:
        if self._painter.isActive():
            self._painter.end()

    def page(self, width: float, height: float) -> QPainter:
        self._writer.setPageSize(QPageSize(QSizeF(width, height), QPageSize.Unit.Millimeter))
        self._writer.setPageMargins(QMarginsF())
        if not (self._writer.newPage() if self._painter.isActive() else self._painter.begin(self._writer)):
            raise OSError("PDF")
        self._painter.resetTransform()
        return self._painter

    def content(self) -> bytes:
        """Once the context has ended."""
        return bytes(self._buffer.data())


def pdf(document: Document, sheets: Sequence[Sequence[Placed]], progress: Progress = SILENT) -> bytes:
    with PdfFile(document.title) as file:
        for number, page in enumerate(sheets):
            progress.reach(number / len(sheets))
            painter = file.page(*pages.SIZE)
            painter.scale(*[painter.device().logicalDpiX() * _MM] * 2)
            _page(painter, page, document.backgrounds)
    return file.content()


def image(document: Document, dpi: float = 170) -> QImage:
    """The first page, without the white under its text."""
    page = [placed for placed in typeset(document)[0] if placed.top < pages.BOTTOM]
    last = Placed(Words(document.footer.split("\n"), 6.5), page[-1].top + page[-1].height + 3, 7)
    height = last.top + last.height + pages.TOP / 2
    return _image(pages.SIZE[0], height, dpi, lambda painter: _page(painter, [*page, last], document.backgrounds))


def png(marks: Iterable[Mark], height: float, dpi: float = 254) -> bytes:
    """As wide as the text, and clear between the marks."""
    return image_bytes(_image(WIDTH, height, dpi, lambda painter: _marks(painter, marks), "transparent"))


def _image(width: float, height: float, dpi: float, paint: Callable[[QPainter], None], paper: str = WHITE) -> QImage:
    made = QImage((QSizeF(width, height) * dpi * _MM).toSize(), QImage.Format.Format_ARGB32_Premultiplied)
    made.fill(QColor(paper))
    painter = QPainter(made)
    try:
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        painter.scale(dpi * _MM, dpi * _MM)
        paint(painter)
    finally:
        painter.end()
    return made


def _page(painter: QPainter, page: Iterable[Placed], backgrounds: Mapping[View, bytes]) -> None:
    for placed in page:
        item, frame = placed.item, QRectF(0, 0, WIDTH, placed.height)
        painter.save()
        painter.translate(pages.LEFT, placed.top)
        if isinstance(item, Words):
            _marks(painter, _lines(item, placed.height))
        elif isinstance(item, (Drawn, Key)):
            _marks(painter, item.marks)
        elif isinstance(item, Picture):
            painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
            painter.drawImage(frame, QImage.fromData(item.png).convertToFormat(QImage.Format.Format_RGB32))
        else:
            _map(painter, item, frame, backgrounds.get(item.view))
        painter.restore()


def _map(painter: QPainter, item: Map, frame: QRectF, background: bytes | None) -> None:
    if background:
        painter.drawImage(frame, QImage.fromData(background))
    painter.save()
    painter.setClipRect(frame)
    _marks(painter, [*item.marks, *item.furniture])
    painter.restore()
    _marks(painter, [box(0, 0, frame.width(), frame.height(), colour=INK)])


def _lines(words: Words, height: float) -> list[Mark]:
    marks: list[Mark] = [box(0, 0, WIDTH, height, words.fill)] if words.fill else []
    step = words.size * pages.LEADING
    return marks + [
        Label(words.margin, words.margin + (number + 0.5) * step, line, words.size, words.bold, words.colour)
        for number, line in enumerate(words.lines)
    ]


def _marks(painter: QPainter, marks: Iterable[Mark]) -> None:
    fonts = {bold: _font(bold) for bold in (False, True)}
    for mark in marks:
        painter.save()
        if isinstance(mark, Shape):
            _shape(painter, mark)
        else:
            painter.setFont(fonts[mark.bold])
            _label(painter, mark)
        painter.restore()


def _shape(painter: QPainter, shape: Shape) -> None:
    points = QPolygonF([QPointF(x, y) for x, y in shape.points.tolist()])
    pen = QPen(QColor(shape.colour), shape.width, cap=Qt.PenCapStyle.FlatCap, join=Qt.PenJoinStyle.RoundJoin)
    painter.setPen(pen if shape.colour else QPen(Qt.PenStyle.NoPen))
    painter.setOpacity(shape.opacity)
    if shape.fill:
        painter.setBrush(QColor(shape.fill))
        painter.drawPolygon(points)
    else:
        painter.drawPolyline(points)


def _label(painter: QPainter, label: Label) -> None:
    size, width = label.size * POINT, measure(label.text, label.bold) * label.size
    left = label.x - label.anchor * width
    if label.halo:
        _marks(
            painter, [Shape(box(left - 0.3, label.y - size / 2, width + 0.6, size).points, fill=WHITE, opacity=0.75)]
        )
    painter.translate(left, label.y + 0.36 * size)
    painter.scale(size / _SET_AT, size / _SET_AT)
    painter.setPen(QColor(label.colour))
    painter.drawText(QPointF(), label.text)
