"""The report as a print layout: an overview, the reliability chart, map sheets, and the record of the run."""

from __future__ import annotations

import base64
import textwrap
from collections.abc import Sequence
from functools import partial

import numpy as np
from qgis.core import (
    QgsLayoutItem,
    QgsLayoutItemLabel,
    QgsLayoutItemLegend,
    QgsLayoutItemMap,
    QgsLayoutItemPage,
    QgsLayoutItemPicture,
    QgsLayoutItemScaleBar,
    QgsLayoutPoint,
    QgsLayoutSize,
    QgsLegendStyle,
    QgsMapLayer,
    QgsPrintLayout,
    QgsProject,
    QgsRectangle,
    QgsVectorLayer,
)
from qgis.PyQt.QtGui import QFont

from ...core.arrays import Array, absent, groups
from ...core.language import tr
from ...core.report import charts, remedies
from ...core.report.page import DISCLAIMER, MOST_CHARTS
from ...core.report.results import Results
from .. import compat

PAGE = (297.0, 210.0)  # mm
_MARGIN, _TOP, _LEGEND = 8.0, 18.0, 76.0
_SHEET_LENGTH, _MOST_SHEETS = 1200.0, 60  # m
_AROUND = 170.0  # m of map beside the dike
_LINES, _CHARACTERS = 50, 96  # of a column of small text


def _font(size: float, bold: bool = False) -> QFont:
    font = QFont()
    font.setPointSizeF(size)
    font.setBold(bold)
    return font


class Sheets:
    """A layout that grows a page at a time."""

    def __init__(self, project: QgsProject, size: tuple[float, float] = PAGE) -> None:
        self.layout, self.size = QgsPrintLayout(project), size

    def page(self, title: str = "") -> None:
        page = QgsLayoutItemPage(self.layout)
        page.setPageSize(QgsLayoutSize(*self.size))
        self.layout.pageCollection().addPage(page)
        if title:
            self.text(title[:110], (_MARGIN, 6, self.size[0] - 2 * _MARGIN, 10), 14, bold=True)
            footer = f"{self.layout.pageCollection().pageCount()}    {tr(DISCLAIMER)}"
            self.text(footer, (_MARGIN, self.size[1] - 7, 250, 5), 7)

    def place(self, item: QgsLayoutItem, box: Sequence[float]) -> QgsLayoutItem:
        self.layout.addLayoutItem(item)
        item.attemptMove(QgsLayoutPoint(*box[:2]), page=self.layout.pageCollection().pageCount() - 1)
        if len(box) > 2:
            item.attemptResize(QgsLayoutSize(*box[2:]))
        return item

    def text(self, text: str, box: Sequence[float], size: float, bold: bool = False) -> None:
        label = self.place(QgsLayoutItemLabel(self.layout), box)
        compat.set_font(label, _font(size, bold))
        # A label evaluates expressions, and users' text must stay text.
        label.setText(text.replace("[%", "[\u200b%").replace("$CURRENT_DATE", "$\u200bCURRENT_DATE"))

    def chart(self, drawing: charts.Drawing, box: Sequence[float]) -> None:
        data = charts.png(drawing, box[2] / 25.4, box[3] / 25.4, dpi=200)
        picture = self.place(QgsLayoutItemPicture(self.layout), box)
        picture.setPicturePath("base64:" + base64.b64encode(data).decode(), QgsLayoutItemPicture.Format.FormatRaster)

    def map(self, layers: Sequence[QgsMapLayer], crs: object, extent: QgsRectangle, box: Sequence[float]) -> None:
        """With a scale bar, and a legend to its right."""
        view = QgsLayoutItemMap(self.layout)
        view.setRect(0, 0, *box[2:])
        view.setCrs(crs)
        view.setLayers(list(layers))
        view.setKeepLayerSet(True)
        view.setExtent(extent)
        self.place(view, box).zoomToExtent(extent)
        view.setFrameEnabled(True)
        legend = self.place(QgsLayoutItemLegend(self.layout), (box[0] + box[2] + 1, box[1] - 2))
        legend.setAutoUpdateModel(False)
        legend.model().rootGroup().removeAllChildren()
        for layer in layers:
            if isinstance(layer, QgsVectorLayer) and layer.isInScaleRange(view.scale()):
                legend.model().rootGroup().addLayer(layer)
        compat.set_font(legend.rstyle(QgsLegendStyle.Style.Subgroup), _font(8.5, bold=True))
        compat.set_font(legend.rstyle(QgsLegendStyle.Style.SymbolLabel), _font(7.5))
        legend.setSymbolHeight(2.6)
        legend.rstyle(QgsLegendStyle.Style.Symbol).setMargin(QgsLegendStyle.Side.Top, 1.2)
        scale = self.place(QgsLayoutItemScaleBar(self.layout), (box[0] + 3, box[1] + box[3] - 12))
        scale.setLinkedMap(view)
        scale.applyDefaultSize()
        scale.setHeight(1.5)
        text = scale.textFormat()
        text.setSize(8)
        scale.setTextFormat(text)


def _extent(results: Results, rows: Array) -> QgsRectangle:
    boxes = np.array([shape.bounds for shape in (results.sections.shapes()[row] for row in rows) if shape is not None])
    return QgsRectangle(*(boxes[:, :2].min(axis=0) - _AROUND), *(boxes[:, 2:].max(axis=0) + _AROUND))


def _map_sheets(results: Results) -> list[Array]:
    """The sections that have a result, about a kilometre to a sheet; longer where that would be too many."""
    sections = results.sections
    shown = np.flatnonzero(
        ~absent(sections["class_boi"]) & np.array([shape is not None for shape in sections.shapes()])
    )
    length = max(_SHEET_LENGTH, sections["length"][shown].sum() / _MOST_SHEETS)
    sheets = []
    for members in groups(sections["trajectory"][shown]).values():
        rows = shown[members]
        along = sections["from_m"][rows] - sections["from_m"][rows].min()
        span = along.max() + sections["length"][rows[-1]]
        sheets += [rows[some] for some in groups((along // (span / np.ceil(span / length))).tolist()).values()]
    return sheets[:_MOST_SHEETS]


def build(
    project: QgsProject, results: Results, layers: Sequence[QgsMapLayer], crs: object, title: str
) -> QgsPrintLayout:
    """`layers` are those to draw, from the top down."""
    sheets, sections = Sheets(project), results.sections
    width, whole = PAGE[0] - 2 * _MARGIN, PAGE[1] - _TOP - 10
    sheets.page(title + results.label)
    conclusions = results.conclusions()
    if sections.has_shapes():
        sheets.map(
            layers, crs, _extent(results, np.arange(len(sections))), (_MARGIN, _TOP, width - _LEGEND, whole - 28)
        )
    sheets.text(
        "\n".join(conclusions[:2]) + ("\n..." if len(conclusions) > 2 else ""), (_MARGIN, PAGE[1] - 35, width, 26), 10
    )
    names = list(dict.fromkeys(sections["trajectory"]))[:MOST_CHARTS]
    for number, name in enumerate(names):
        if number % 2 == 0:
            sheets.page(tr("Reliability along the trajectory") + results.label)
        height = whole if len(names) == 1 else whole / 2
        box = (_MARGIN, _TOP + number % 2 * height, width, height)
        sheets.chart(partial(charts.beta_along, results=results, trajectory=name), box)
    for rows in _map_sheets(results):
        name, start, end = (
            sections["trajectory"][rows[0]] or "",
            sections["from_m"][rows].min(),
            sections["to_m"][rows].max(),
        )
        sheets.page(tr("{name}: chainage {start:.0f} to {end:.0f} m", name=name, start=start, end=end) + results.label)
        sheets.map(layers, crs, _extent(results, rows), (_MARGIN, _TOP, width - _LEGEND, whole))
    for number, drawing in enumerate(remedies.drawings(results)):
        if number % 4 == 0:
            sheets.page(tr("Remedies"))
        sheets.chart(
            drawing, (_MARGIN + number % 2 * width / 2, _TOP + number // 2 % 2 * whole / 2, width / 2, whole / 2)
        )
    _record(sheets, results, conclusions if len(conclusions) > 2 else [])
    sheets.layout.setName(title)
    return sheets.layout


def _record(sheets: Sheets, results: Results, conclusions: list[str]) -> None:
    paragraphs = [*conclusions, ""] if conclusions else []
    for heading, pairs in results.record().items():
        listed = [f"{name}: {value}" for name, value in pairs]
        paragraphs += [
            heading.upper(),
            *([",  ".join(listed).replace(": ", "=")] if heading == tr("Settings") else listed),
            "",
        ]
    lines = [
        line for text in paragraphs for line in textwrap.wrap(text, _CHARACTERS - 12, subsequent_indent="    ") or [""]
    ]
    width = (PAGE[0] - 2 * _MARGIN) / 2
    for number, first in enumerate(range(0, len(lines), _LINES)):
        if number % 2 == 0:
            sheets.page(tr("Record of the run"))
        sheets.text("\n".join(lines[first : first + _LINES]), (_MARGIN + number % 2 * width, _TOP, width, 182), 7.5)
