"""The report's pages as a print layout, to be edited; and a layout printed a page at a time."""

from __future__ import annotations

import base64
from collections.abc import Generator, Iterator, Sequence
from typing import Any

from qgis.core import (
    QgsLayoutExporter,
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemPage,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsMapLayer,
    QgsPrintLayout,
    QgsProject,
    QgsRectangle,
)
from qgis.PyQt import sip
from qgis.PyQt.QtCore import QSizeF
from qgis.PyQt.QtGui import QColor, QImage, QPainter

from ...core.language import tr
from ...core.report.document import contents, pages
from ...core.report.document.blocks import WIDTH, Cover, Key, Map, Picture
from ...core.report.document.pages import Placed, Words
from ...core.report.results import Results
from ..layers.resultset import is_kind
from . import layoutmaps, painting

PAGE = (297.0, 210.0)  # mm
_MARGIN, _ARROW = 8.0, 14.0
_DPI, _PICTURE_DPI = 200, 130


class Sheets:
    """A layout that grows a page at a time."""

    def __init__(self, project: QgsProject, size: tuple[float, float] = PAGE) -> None:
        self.layout, self.size = QgsPrintLayout(project), size
        self.layout.renderContext().setDpi(_DPI)
        self._styles: dict[str, str] = {}

    def page(self, title: str = "") -> None:
        page = QgsLayoutItemPage(self.layout)
        page.setPageSize(QgsLayoutSize(*self.size))
        self.layout.pageCollection().addPage(page)
        if title:
            self.text(title[:110], (_MARGIN, 6, self.size[0] - 2 * _MARGIN, 10), 14, bold=True)
            footer = f"{self.layout.pageCollection().pageCount()}    {tr(contents.DISCLAIMER)}"
            self.text(footer, (_MARGIN, self.size[1] - 7, 250, 5), 7)

    def place(self, item: QgsLayoutItem, box: Sequence[float]) -> QgsLayoutItem:
        self.layout.addLayoutItem(item)
        item.attemptMove(QgsLayoutPoint(*box[:2]), page=self.layout.pageCollection().pageCount() - 1)
        if len(box) > 2:
            item.attemptResize(QgsLayoutSize(*box[2:]))
        return item

    def text(self, text: str, box: Sequence[float], size: float, bold: bool = False, colour: str = "black") -> None:
        label = self.place(QgsLayoutItemLabel(self.layout), box)
        layoutmaps.set_font(label, layoutmaps.font(size, bold), QColor(colour))
        # A label evaluates expressions, and users' text must stay text.
        label.setText(text.replace("[%", "[\u200b%").replace("$CURRENT_DATE", "$\u200bCURRENT_DATE"))

    def picture(self, data: bytes, box: Sequence[float]) -> QgsLayoutItemPicture:
        """From a PNG or an SVG file."""
        picture, formats = self.place(QgsLayoutItemPicture(self.layout), box), QgsLayoutItemPicture.Format
        kind = formats.FormatRaster if data.startswith(b"\x89PNG") else formats.FormatSVG
        picture.setPicturePath("base64:" + base64.b64encode(data).decode(), kind)
        return picture

    def view(
        self, layers: Sequence[QgsMapLayer], crs: object, extent: QgsRectangle, box: Sequence[float], turn: float = 0
    ) -> QgsLayoutItemMap:
        """A map with the sections' numbers and chainages, a scale bar and a north arrow."""
        view = QgsLayoutItemMap(self.layout)
        view.setRect(0, 0, *box[2:])
        view.setCrs(crs)
        view.setLayers(list(layers))
        view.setKeepLayerSet(True)
        for layer in layers:
            if layer.id() not in self._styles and (is_kind(layer, "sections") or is_kind(layer, "pipelines")):
                self._styles[layer.id()] = layoutmaps.style_for(layer)
        view.setKeepLayerStyles(True)
        view.setLayerStyleOverrides(self._styles)
        view.setExtent(extent)
        self.place(view, box).zoomToExtent(extent)
        view.setMapRotation(turn)
        view.setFrameEnabled(True)
        scale = self.place(QgsLayoutItemScaleBar(self.layout), (box[0] + 2, box[1] + box[3] - 8))
        layoutmaps.link_scale_bar(scale, view)
        arrow = self.picture(layoutmaps.NORTH_ARROW, (box[0] + box[2] - _ARROW - 1, box[1] + 1, _ARROW, _ARROW))
        layoutmaps.link_north_arrow(arrow, view)
        return view

    def legend(self, view: QgsLayoutItemMap, at: Sequence[float], size: float = 7.5, columns: int = 1) -> None:
        legend = self.place(QgsLayoutItemLegend(self.layout), at)
        legend.setLinkedMap(view)
        legend.setColumnCount(columns)
        legend.setSplitLayer(True)
        legend.setBackgroundEnabled(False)
        layoutmaps.fill_legend(legend, view.layers(), view.scale(), size)

    def map(self, layers: Sequence[QgsMapLayer], crs: object, extent: QgsRectangle, box: Sequence[float]) -> None:
        """With a legend to its right."""
        self.legend(self.view(layers, crs, extent, box), (box[0] + box[2] + 1, box[1] - 2))

    def fill(self, report: Sequence[Sequence[Placed]], layers: Sequence[QgsMapLayer], crs: object) -> Iterator[float]:
        """Adds the pages of a report, and after each item gives the share that is done."""
        view = None
        for number, page in enumerate(report):
            self.page()
            for placed in page:
                item, box = placed.item, (pages.LEFT, placed.top, WIDTH, placed.height)
                if isinstance(item, Words):
                    self._words(item, box)
                elif isinstance(item, Map):
                    view = self.view(layers, crs, QgsRectangle(*item.view.extent()), box, item.view.rotation)
                elif isinstance(item, Key):
                    self.legend(view, (box[0] - 2, box[1] - 3), size=6, columns=2)
                else:
                    self.picture(item.png if isinstance(item, Picture) else painting.png(item.marks, box[3]), box)
                yield number / len(report)

    def _words(self, words: Words, box: Sequence[float]) -> None:
        if words.fill:
            shade = self.place(QgsLayoutItemLabel(self.layout), box)
            shade.setBackgroundEnabled(True)
            shade.setBackgroundColor(QColor(words.fill))
        # A label sets its text a little wider than it was measured, and must not break it again.
        inside = (box[0] + words.margin, box[1] + words.margin, box[2] + 8, box[3] + 1)
        self.text("\n".join(words.lines), inside, words.size, words.bold, words.colour)


def of_pages(
    project: QgsProject, report: Sequence[Sequence[Placed]], layers: Sequence[QgsMapLayer], crs: object, title: str
) -> Generator[float, None, QgsPrintLayout]:
    """In small steps, each of which gives the share that is done."""
    sheets = Sheets(project, pages.SIZE)
    sheets.layout.setName(title)
    sheets.layout.undoStack().blockCommands(True)
    yield from sheets.fill(report, layers, crs)
    sheets.layout.undoStack().blockCommands(False)
    return sheets.layout


def build(
    project: QgsProject, results: Results, layers: Sequence[QgsMapLayer], crs: object, title: str
) -> QgsPrintLayout:
    """`layers` are those to draw, from the top down."""
    return at_once(of_pages(project, painting.typeset(contents.report(results, Cover(title))), layers, crs, title))


def at_once(steps: Generator[float, None, Any]) -> Any:
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


def printed(made: QgsPrintLayout) -> Generator[float, None, bytes]:
    """As a PDF, in a step per item."""
    collection = made.pageCollection()
    with painting.PdfFile(made.name(), round(made.renderContext().dpi())) as file:
        for number, page in enumerate(collection.pages()):
            if sip.isdeleted(page) or not collection.shouldExportPage(number):
                continue
            painter = file.page(*_millimetres(made, page))
            painter.setRenderHint(QPainter.RenderHint.LosslessImageRendering)
            for _ in _painted(made, number, painter):
                yield number / collection.pageCount()
    return file.content()


def first_page(made: QgsPrintLayout) -> Generator[float, None, QImage]:
    """As a picture, in a step per item."""
    size = QSizeF(*_millimetres(made, made.pageCollection().page(0))) * _PICTURE_DPI / 25.4
    image = QImage(size.toSize(), QImage.Format.Format_ARGB32)
    image.setDotsPerMeterX(round(_PICTURE_DPI / 0.0254))
    image.setDotsPerMeterY(round(_PICTURE_DPI / 0.0254))
    image.fill(QColor("white"))
    painter = QPainter(image)
    try:
        for _ in _painted(made, 0, painter):
            yield 1.0
    finally:
        painter.end()
    return image


def _millimetres(made: QgsPrintLayout, page: QgsLayoutItemPage) -> tuple[float, float]:
    size = made.renderContext().measurementConverter().convert(page.pageSize(), QgsLayoutSize().units())
    return size.width(), size.height()


def _painted(made: QgsPrintLayout, number: int, painter: QPainter) -> Iterator[None]:
    """The items on a page from the lowest up, each while the others are hidden. Between two the layout is as it was."""
    paper = made.pageCollection().page(number)
    area = paper.mapRectToScene(paper.rect())
    items = [item for item in reversed(made.items()) if isinstance(item, QgsLayoutItem) and item.isVisible()]
    # A legend has no size until it is first painted.
    items = [item for item in items if area.intersects(item.sceneBoundingRect()) or area.contains(item.scenePos())]
    for shown in items:
        there = [item for item in items if not sip.isdeleted(item)]
        try:
            for item in there:
                item.setVisible(item is shown)
            QgsLayoutExporter(made).renderRegion(painter, area)
        finally:
            for item in there:
                item.setVisible(True)
        yield
