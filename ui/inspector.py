"""The inspector dock: one section's governing cross-section, and what a change would do to it."""

from __future__ import annotations

import html
from functools import cache, partial
from typing import Any

import numpy as np
from qgis.core import QgsGeometry, QgsPointXY, QgsProject, QgsVectorLayer
from qgis.gui import QgsMapToolEmitPoint, QgsRubberBand
from qgis.PyQt.QtCore import Qt, QTimer
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDockWidget,
    QDoubleSpinBox,
    QGridLayout,
    QHBoxLayout,
    QLabel,
    QScrollArea,
    QTabWidget,
    QTextBrowser,
    QToolButton,
    QVBoxLayout,
    QWidget,
)
from qgis.utils import iface
from shapely.geometry import Point

from ..core.columns.column import in_full
from ..core.errors import InputError
from ..core.language import Text, tr
from ..core.report import charts, drawing, growth, remedies
from ..core.report.inspection import Inspection, WhatIf, inspect
from ..core.report.numbers import numbers_html, verdict_html
from ..core.report.results import Results, cell_text, column
from ..processing import compat
from ..processing.layers.resultset import ResultSet
from ..processing.maps import reporting, styles
from . import layers
from .chart import Chart

_TABLE_STYLE = "<style>td, th {padding: 0 10px 0 0; text-align: left} h4 {margin-bottom: 2px}</style>"


class Inspector(QDockWidget):
    def __init__(self) -> None:
        super().__init__(tr("DikeScan inspector"), iface.mainWindow())
        self.setObjectName("DikeScanInspector")
        self.results: Results | None = None
        self.stored: Inspection | None = None
        self.changed: Inspection | None = None
        self.section = -1
        self.tool = QgsMapToolEmitPoint(iface.mapCanvas())
        self.tool.canvasClicked.connect(self._clicked)
        self._band = QgsRubberBand(iface.mapCanvas(), compat.LINE_GEOMETRY)
        self._band.setColor(QColor("black"))
        self._band.setWidth(3)
        self._soon = QTimer(self, singleShot=True, interval=250, timeout=self.recompute)
        self._build()
        QgsProject.instance().layersRemoved.connect(self.refresh)

    def _build(self) -> None:
        self.source, self.mechanism, self.scheme = QComboBox(), QComboBox(), QComboBox()
        self.source.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.source.activated.connect(self._load)
        self.scheme.addItem("BOI 2023", "boi")
        self.scheme.addItem("WBI 2017", "wbi")
        self.colour_blind = QCheckBox(tr("Colour-blind"))
        for signal in (self.mechanism.activated, self.scheme.activated, self.colour_blind.clicked):
            signal.connect(self._restyle)
        switches = QHBoxLayout()
        for widget in (self.source, self.mechanism, self.scheme, self.colour_blind):
            switches.addWidget(widget, int(widget is self.source))
        self.along, self.profile, self.curves, self.numbers = Chart(115), Chart(190), Chart(190), QTextBrowser()
        self.wells, self.profiles, self.growth = Chart(190), Chart(190), Chart(190)
        self.along.clicked.connect(self._chart_clicked)
        self.tabs = QTabWidget()
        for widget, title in (
            (self.profile, tr("Cross-section")),
            (self.curves, tr("Fragility")),
            (self.numbers, tr("Numbers")),
            (self.wells, tr("Wells")),
            (self.growth, tr("In time")),
            (self.profiles, tr("Profiles")),
        ):
            self.tabs.addTab(widget, title)
        self.verdict = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        body = QWidget()
        layout = QVBoxLayout(body)
        layout.setContentsMargins(4, 2, 4, 2)
        layout.setSpacing(2)
        layout.addLayout(switches)
        layout.addWidget(self.along, 1)
        layout.addWidget(self.verdict)
        layout.addWidget(self.tabs, 3)
        layout.addLayout(self._what_if())
        scroller = QScrollArea(widgetResizable=True)
        scroller.setWidget(body)
        self.setWidget(scroller)

    def _what_if(self) -> QGridLayout:
        grid, self.values = QGridLayout(), {}
        grid.setHorizontalSpacing(9)
        fields = (
            ("berm_thickness", tr("Berm height"), " m", 0, 6, 0.25),
            ("berm_length", tr("Berm length"), " m", 0, 100, 5),
            ("well_spacing", tr("Well spacing"), " m", 0, 200, 5),
            ("aquifer_k", tr("Aquifer k"), " m/d", 0, 500, 5),
            ("level_rise", tr("Water level"), " m", -3, 3, 0.1),
        )
        for position, (name, label, suffix, low, high, step) in enumerate(fields):
            box = self.values[name] = QDoubleSpinBox(
                minimum=low, maximum=high, singleStep=step, suffix=suffix, decimals=int(step < 1) * 2
            )
            box.setSpecialValueText("-" if low == 0 else "")
            box.setValue(0)
            box.valueChanged.connect(lambda _: self._soon.start())
            grid.addWidget(QLabel(label), 0, position)
            grid.addWidget(box, 1, position)
        grid.addWidget(QToolButton(text="↺", toolTip=tr("Reset"), clicked=self._reset), 1, len(fields))
        return grid

    def _layer(self) -> QgsVectorLayer | None:
        return QgsProject.instance().mapLayer(self.source.currentData() or "")

    def refresh(self, *_: object) -> None:
        before = self.source.currentData()
        self.source.clear()
        for layer in layers.result_layers():
            group = QgsProject.instance().layerTreeRoot().findLayer(layer).parent().name()
            self.source.addItem(group.removeprefix("DikeScan: ") or layer.name(), layer.id())
        self.source.setCurrentIndex(max(self.source.findData(before), 0))
        if self.source.currentData() != before or self.results is None:
            self._load()

    def choose(self, sections: QgsVectorLayer) -> None:
        if self.source.currentData() != sections.id():
            self.source.setCurrentIndex(self.source.findData(sections.id()))
            self._load()

    def pick_on_map(self) -> None:
        iface.mapCanvas().setMapTool(self.tool)

    def _found(self, layer: QgsVectorLayer) -> ResultSet:
        return ResultSet.around(layer, QgsProject.instance().mapLayers().values())

    def _load(self) -> None:
        self.results = self.stored = self.changed = None
        self.mechanism.clear()
        self._band.reset(compat.LINE_GEOMETRY)
        for chart in self.findChildren(Chart):
            chart.set_drawing(None)
        self.numbers.clear()
        self.verdict.setText(
            html.escape(tr("Run an assessment, or add the sections of an earlier one to the project."))
        )
        layer = self._layer()
        try:
            self.results = None if layer is None else self._found(layer).read()
        except InputError as error:
            self.verdict.setText(html.escape(tr(str(error))))
        if self.results is not None and len(self.results.sections):
            for name in ("", *self.results.mechanisms):
                self.mechanism.addItem(tr(in_full(name)) or tr("all mechanisms"), name)
            designs = self.results.designs
            self.tabs.setTabVisible(self.tabs.indexOf(self.profiles), designs is not None)
            self.profiles.set_drawing(
                next(iter(remedies.drawings(Results(self.results.sections, designs=designs))), None)
            )
            self.show_section(int(np.argmax(np.nan_to_num(column(self.results.sections, "pf_total"), nan=-1))))

    def _restyle(self) -> None:
        layer = self._layer()
        for kind, found in self._found(layer).layers.items() if layer is not None else ():
            if kind in ("sections", "cross_sections"):
                choice = (self.mechanism.currentData(), self.scheme.currentData(), self.colour_blind.isChecked())
                styles.show_classes(found, kind, *choice)
                found.setName(reporting.titles()[kind] + (f": {tr(in_full(choice[0]))}" if choice[0] else ""))

    def _clicked(self, point: QgsPointXY, *_: object) -> None:
        layer = self._layer()
        if self.results is not None and layer is not None and self.results.sections.has_shapes():
            at = iface.mapCanvas().mapSettings().mapToLayerCoordinates(layer, point)
            click = Point(at.x(), at.y())
            self.show_section(
                int(np.argmin([np.inf if s is None else s.distance(click) for s in self.results.sections.shapes()]))
            )

    def _chart_clicked(self, chainage: float) -> None:
        if self.results is not None:
            sections = self.results.sections
            miss = np.maximum(sections["from_m"] - chainage, chainage - sections["to_m"])
            self.show_section(
                int(np.argmin(np.where(sections["trajectory"] == sections["trajectory"][self.section], miss, np.inf)))
            )
            marked, canvas = self._band.asGeometry(), iface.mapCanvas()
            if not marked.isEmpty() and not canvas.extent().contains(marked.boundingBox().center()):
                canvas.setCenter(marked.boundingBox().center())
                canvas.refresh()

    def show_section(self, section: int) -> None:
        results, self.section = self.results, section
        if results is None:
            return
        self._rows = results.governing(section)
        marked, chainage = QgsGeometry(), np.nan
        if self._rows is not None:
            chainage = column(self._rows, "chainage")[0]
            if self._rows.shapes()[0] is not None:
                marked.fromWkb(self._rows.shapes()[0].wkb)
        self._band.setToGeometry(marked, self._layer())
        trajectory = results.sections["trajectory"][section]
        self.along.set_drawing(partial(charts.beta_along, results=results, trajectory=trajectory, marked=chainage))
        self.stored = None if self._rows is None else inspect(self._rows, results.settings, WhatIf(), results.pipelines)
        self.recompute()

    def _reset(self) -> None:
        for box in self.values.values():
            box.setValue(0)

    def recompute(self) -> None:
        if self.results is None:
            return
        sections, changes = self.results.sections, WhatIf(**{name: box.value() for name, box in self.values.items()})
        name, start, end, grade = (
            cell_text(n, sections[n][self.section]) for n in ("section", "from_m", "to_m", "class_boi")
        )
        heading = (
            "<b>"
            + html.escape(
                tr(
                    "Section {name}, {start} to {end} m: {grade}",
                    name=name,
                    start=start,
                    end=end,
                    grade=grade or Text("no result"),
                )
            )
            + "</b>"
        )
        if self.stored is None or self._rows is None:
            self.verdict.setText(
                f"{heading}<br>{html.escape(tr('The cross-sections of this run are not stored with it.'))}"
            )
            return
        self.changed = (
            None if changes == WhatIf() else inspect(self._rows, self.results.settings, changes, self.results.pipelines)
        )
        seen = self.changed or self.stored
        curves = cache(seen.fragility)
        self.verdict.setText(_TABLE_STYLE + heading + verdict_html(self.stored, self.changed))
        self.profile.set_drawing(partial(drawing.cross_section, seen=seen))
        self.curves.set_drawing(lambda figure: charts.fragility_and_influence(figure, curves(), seen.summed))
        self.wells.set_drawing(partial(remedies.contours, rows=seen.scenarios, settings=seen.settings))
        self.growth.set_drawing(partial(growth.flood_and_years, seen=seen))
        self.numbers.setHtml(_TABLE_STYLE + numbers_html(seen))

    def closeEvent(self, event: Any) -> None:
        iface.mapCanvas().unsetMapTool(self.tool)
        self._band.reset(compat.LINE_GEOMETRY)
        super().closeEvent(event)

    def release(self) -> None:
        QgsProject.instance().layersRemoved.disconnect(self.refresh)
        iface.mapCanvas().scene().removeItem(self._band)
        iface.removeDockWidget(self)
