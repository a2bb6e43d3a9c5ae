"""The inspector's dock. Reading, computing and drawing go on in threads, so no click holds up the desktop."""

from __future__ import annotations

import html
import math
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import QDockWidget, QHBoxLayout, QLabel, QScrollArea, QToolButton, QVBoxLayout, QWidget
from qgis.utils import iface

from ...core.errors import InputError
from ...core.language import tr
from ...core.norms.others.whose import mechanisms_in
from ...core.report import charts
from ...core.report.inspection import Inspection
from ...core.report.results import Results, column
from ...processing.layers.resultset import ResultSet
from .. import notices
from . import saving, texts
from .chart import Chart
from .marks import MapMarks
from .pointer import Pointer
from .shown import Loaded, Shown
from .switches import Switches
from .tabs import Tabs
from .whatif import WhatIfFields
from .worker import Worker, thread


class Inspector(QDockWidget):
    def __init__(self) -> None:
        super().__init__(tr("DikeScan inspector"), iface.mainWindow())
        self.setObjectName("DikeScanInspector")
        self.loaded: Loaded | None = None
        self.shown = Shown(None)
        self.section = -1
        self._watched: QgsVectorLayer | None = None
        self._thread = thread()
        self._worker, self.saver = Worker(self, self._thread), saving.Saver(self)
        self._worker.refused.connect(lambda problem: self.verdict.setText(notices.problem(problem)))
        self.marks = MapMarks(iface.mapCanvas())
        self._build()
        self.pointer = Pointer(iface.mapCanvas(), self.marks, self.along, self.tabs.profile)
        self.pointer.chosen.connect(self.show_section)
        QgsProject.instance().layersRemoved.connect(self.refresh)
        QgsProject.instance().layersAdded.connect(self._layers_added)

    def _build(self) -> None:
        self.switches, self.along, self.tabs, self.what_if = Switches(), Chart(105), Tabs(), WhatIfFields()
        self.switches.source.activated.connect(self._load)
        self.switches.recoloured.connect(self._recompute)
        self.along.clicked.connect(self._go_to_chainage)
        self.tabs.asked.connect(self._go_to_chainage)
        self.what_if.changed.connect(self._recompute)
        self.heading = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.verdict = QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        body = QWidget()
        layout = QVBoxLayout(body)
        layout.setContentsMargins(4, 2, 4, 2)
        layout.setSpacing(2)
        layout.addWidget(self.switches)
        layout.addWidget(self.along, 1)
        layout.addLayout(self._buttons())
        for widget in (self.heading, self.verdict, self.tabs, self.what_if):
            layout.addWidget(widget, 3 * (widget is self.tabs))
        scroller = QScrollArea(widgetResizable=True)
        scroller.setWidget(body)
        self.setWidget(scroller)

    def _buttons(self) -> QHBoxLayout:
        row, self.buttons = QHBoxLayout(), {}
        for name, text, tip, work in (
            ("previous", tr("Previous"), tr("The section before this one"), lambda: self._go(self.section - 1)),
            ("next", tr("Next"), tr("The section after this one"), lambda: self._go(self.section + 1)),
            ("worst", tr("Worst"), tr("The section with the highest probability"), self._go_to_worst),
            ("picture", tr("Picture..."), tr("Save the cross-section as a picture"), self._ask_picture),
            ("stix", "D-Stability...", tr("Export to D-Stability"), self._ask_stix),
        ):
            self.buttons[name] = QToolButton(text=text, toolTip=tip, enabled=False)
            self.buttons[name].clicked.connect(lambda _=False, work=work: work())
            row.addWidget(self.buttons[name])
        row.insertStretch(3)
        return row

    @property
    def results(self) -> Results | None:
        return None if self.loaded is None else self.loaded.results

    @property
    def stored(self) -> Inspection | None:
        return self.shown.stored

    @property
    def _colouring(self) -> tuple[str, str]:
        return self.switches.mechanism.currentData() or "", self.switches.scheme.currentData()

    def refresh(self, *_: object) -> None:
        self.switches.source.refill()
        self._layers_added()
        if self.switches.source.layer() is not self._watched or not (self.loaded or self._worker.is_busy):
            self._load()
        elif self.loaded is not None and self.isHidden():
            self._recompute()

    def _layers_added(self, *_: object) -> None:
        self.tabs.show_imported(is_all_there_is=not self.switches.source.count())

    def choose(self, sections: QgsVectorLayer, section: int | None = None) -> None:
        self.switches.source.setCurrentIndex(self.switches.source.findData(sections.id()))
        if sections is not self._watched:
            self._load()
        if section is not None and not sections.subsetString():
            self.section = section
            self._go(section)

    def pick_on_map(self) -> None:
        iface.mapCanvas().setMapTool(self.pointer.tool)

    def _watch(self, layer: QgsVectorLayer | None) -> None:
        """Its filter, its file and its style may change while it is shown."""
        slots = {"subsetStringChanged": self._load, "dataSourceChanged": self._load, "rendererChanged": self._restyled}
        for signal, slot in slots.items():
            with suppress(RuntimeError, TypeError):  # the earlier layer is gone
                if self._watched is not None:
                    getattr(self._watched, signal).disconnect(slot)
            if layer is not None:
                getattr(layer, signal).connect(slot)
        self._watched = layer

    def _restyled(self) -> None:
        if self.loaded is not None and self.switches.follow_map():
            self._recompute()

    def _load(self, *_: object) -> None:
        layer = self.switches.source.layer()
        self._watch(layer)
        self._worker.forget()
        self.loaded, self.section = None, -1
        self.switches.offer({})
        self.along.set_drawing(None)
        self.tabs.show_results(None)
        self._clear(tr("Run an assessment, or add the sections of an earlier one to the project."))
        if layer is None:
            return
        try:
            read = ResultSet.later(layer, QgsProject.instance().mapLayers().values())
        except InputError as error:
            self.verdict.setText(notices.problem(str(error)))
            return
        self.verdict.setText(html.escape(tr("Reading the results...")))
        self._worker.ask(partial(Loaded.of, read), self._take)

    def _take(self, loaded: Loaded) -> None:
        self.loaded = loaded
        self.switches.offer(mechanisms_in(loaded.results.sections))
        self.tabs.show_results(loaded.results)
        was_asked = 0 <= self.section < len(loaded.results.sections)
        self.show_section(self.section if was_asked else loaded.worst(self._colouring[0]), was_asked)

    def _clear(self, text: str) -> None:
        self.shown = Shown(None)
        self.marks.clear()
        self.pointer.follow(self._watched, None if self.loaded is None else self.loaded.chainages, self.section)
        self.tabs.show_cross_section(None)
        self.heading.clear()
        self.verdict.setText(html.escape(text))
        self._enable()

    def _enable(self) -> None:
        count = 0 if self.results is None else len(self.results.sections)
        allowed = {"previous": self.section > 0, "next": self.section < count - 1, "worst": count > 0}
        allowed["stix"] = self.stored is not None and "fos_stability" in self.stored.scenarios
        for name, button in self.buttons.items():
            button.setEnabled(allowed.get(name, self.stored is not None))

    def show_section(self, section: int, follow: bool = False) -> None:
        """With `follow`, the map moves to it if it is out of sight."""
        if self.loaded is None:
            return
        self.section, (mechanism, scheme), results = section, self._colouring, self.loaded.results
        # No number of the last section may stand under the heading of this one.
        lines = self.verdict.height() if self.stored is not None else 0
        self._clear(tr("Computing..."))
        self.verdict.setMinimumHeight(lines)
        title = html.escape(texts.title(results.sections, section, mechanism, scheme))
        self.heading.setText(f"<b>{title}</b>{texts.remarks(results, section)}")
        colouring = self.loaded.colouring(section, mechanism, scheme)
        work = partial(Shown.of, self.loaded, section, colouring, self.what_if.value())
        self._worker.ask(work, partial(self._show, results, follow))

    def _show(self, results: Results, follow: bool, shown: Shown) -> None:
        self.shown, row = shown, None if shown.stored is None else shown.stored.summed
        chainage = math.nan if row is None else column(row, "chainage")[0]
        shape = None if row is None else row.shapes()[0]
        if not self.isHidden():
            self.marks.show_line(shape or results.sections.shapes()[self.section], self._watched, follow)
        choice = {"trajectory": results.sections["trajectory"][self.section], "mechanism": self._colouring[0]}
        self.along.set_drawing(partial(charts.beta_along, results=results, marked=chainage, **choice), True)
        lacking = html.escape(tr("The cross-sections of this run are not stored with it."))
        self.verdict.setMinimumHeight(0)
        self.verdict.setText(texts.STYLE + (shown.verdict or lacking))
        self.tabs.show_cross_section(shown)
        self.pointer.offsets = shown.offsets
        self._enable()

    def _recompute(self) -> None:
        self.show_section(self.section)

    def _go(self, section: int) -> None:
        self.show_section(section, follow=True)

    def _go_to_worst(self) -> None:
        if self.loaded is not None:
            self._go(self.loaded.worst(self._colouring[0]))

    def _go_to_chainage(self, chainage: float) -> None:
        if self.loaded is not None:
            self._go(self.loaded.chainages.section_at(chainage, self.section))

    def _ask_picture(self) -> None:
        if self.stored is not None and (path := saving.ask_picture(self, column(self.stored.summed, "chainage")[0])):
            self.save_picture(path)

    def save_picture(self, path: Path) -> None:
        if self.results is not None and self.shown.seen is not None:
            caption = texts.caption(self.results, self.section, *self._colouring, self.shown.changed is not None)
            self.saver.picture(path, self.shown.seen, caption)

    def _ask_stix(self) -> None:
        if (seen := self.shown.seen) is not None and (folder := saving.ask_folder(self)):
            self.saver.stix(folder, seen)

    def closeEvent(self, event: Any) -> None:
        iface.mapCanvas().unsetMapTool(self.pointer.tool)
        self.marks.clear()
        super().closeEvent(event)

    def release(self) -> None:
        QgsProject.instance().layersRemoved.disconnect(self.refresh)
        QgsProject.instance().layersAdded.disconnect(self._layers_added)
        self.pointer.release()
        self._watch(None)
        for worker in self.findChildren(Worker):
            worker.forget()
        self._thread.shutdown(wait=False)
        self.marks.release()
        iface.removeDockWidget(self)
