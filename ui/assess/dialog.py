"""The window that holds the parts together, and starts the run."""

from __future__ import annotations

import json
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsMapLayer,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProject,
)
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtCore import QTimer, QUrl
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QDialog,
    QHBoxLayout,
    QLabel,
    QPushButton,
    QTextBrowser,
    QVBoxLayout,
)
from qgis.utils import iface

from ...core.errors import InputError
from ...core.language import Text, tr
from ...processing.layers.disk.targets import with_extension
from .. import home, layers, preflight
from ..columns import ColumnTable
from ..landside import LandSidePreview
from ..meter import Meter
from ..notices import caution, plain, problem
from . import findings, offers, running, stored
from .layout import InputTabs
from .norm import typed_norm
from .pickers import Pickers
from .selection import Selection
from .settings import SettingEditors
from .typedvalues import KEEP, REMOVE, TypedValues


class AssessDialog(QDialog):
    def __init__(self, assessed: Callable[[Any], None]) -> None:
        super().__init__(iface.mainWindow())
        self._assessed = assessed
        self.task: QgsProcessingAlgRunnerTask | None = None
        #: The importers' windows, in the order of opening. One may be closed, and still at work.
        self.importers: list[Any] = []
        self._typed = TypedValues()
        self.preview = LandSidePreview(iface.mapCanvas())
        #: None while the layers have to be read again.
        self._look: preflight.Look | None = None
        #: The user's choice of columns, with the typed norm.
        self._choices: dict[str, Any] = {}
        self._soon = QTimer(self, singleShot=True, interval=250, timeout=self._check)
        self.inputs, self.settings, self.selection = Pickers(self), SettingEditors(self), Selection()
        self.pickers, self.options, self.spacing = self.inputs.boxes, self.settings.options, self.settings.spacing
        self.norm, self.selected_only = self.settings.texts["NORM"], self.selection.only
        self.file = QgsFileWidget()
        self.file.setStorageMode(QgsFileWidget.StorageMode.SaveFile)
        self.file.setFilter("GeoPackage (*.gpkg)")
        self.tabs = InputTabs(self.inputs, self.settings, self.selection, self.file, self.take_up)
        self.setWindowTitle(tr("Assess a dike"))
        whole, sides = QVBoxLayout(self), QHBoxLayout()
        sides.addWidget(self.tabs, 5)
        sides.addLayout(self._checks(), 6)
        whole.addLayout(sides)
        whole.addLayout(self._buttons())
        self.resize(1160, 620)
        self.inputs.picked.connect(self._picked)
        self.inputs.edited.connect(self._read_soon)
        self.selection.changed.connect(self._read_soon)
        self.settings.changed.connect(self._check_soon)
        self.norm.textChanged.connect(self._read_soon)
        self.file.fileChanged.connect(self._check_soon)
        QgsProject.instance().cleared.connect(self.hide)

    def _checks(self) -> QVBoxLayout:
        side, self.columns, self.messages = QVBoxLayout(), ColumnTable(), QTextBrowser(openLinks=False)
        self.columns.changed.connect(self._check)
        self.messages.anchorClicked.connect(self._follow)
        self.everything = QCheckBox(tr("List every quantity"), toggled=self._read_soon)
        heading = QHBoxLayout()
        heading.addWidget(QLabel(tr("Columns taken")), 1)
        heading.addWidget(self.everything)
        side.addLayout(heading)
        side.addWidget(self.columns, 3)
        side.addWidget(self.messages, 2)
        return side

    def _buttons(self) -> QHBoxLayout:
        row, self.meter = QHBoxLayout(), Meter()
        self.start = QPushButton(tr("Start"), clicked=self._run, autoDefault=False)
        self.stop = QPushButton(tr("Cancel"), clicked=self._cancel, enabled=False, autoDefault=False)
        close = QPushButton(tr("Close"), clicked=self.close, autoDefault=False)
        row.addLayout(self.meter, 1)
        for button in (self.start, self.stop, close):
            row.addWidget(button)
        return row

    def refresh(self) -> None:
        """Takes up the project's stored choices, or guesses where it has none."""
        if self.task is not None or self.isVisible():
            return
        state, chosen, lost = stored.recall()
        self.inputs.choose({role: chosen.get(role) for role in self.pickers})
        self.inputs.lost = lost
        self.settings.show(state)
        self.file.setFilePath(QgsProject.instance().readPath(state.get("file", "")))
        self.selection.follows = state.get("follows", True)
        self.selection.watch(chosen.get("TRAJECTORY"))
        self.selected_only.setChecked(self.selected_only.isChecked() or state.get("selected", False))
        self.columns.choices, self._look = state.get("columns", {}), None
        self._typed = TypedValues(state.get("typed_for", []))
        self._check()

    def _store(self) -> None:
        state = self.settings.values() | {"columns": self.columns.choices, "typed_for": self._typed.meant_for}
        state |= {"selected": self.selected_only.isChecked(), "follows": self.selection.follows}
        state |= {"file": QgsProject.instance().writePath(self.file.filePath())}
        stored.store(state, self.inputs.chosen(), self.inputs.lost)

    def parameters(self) -> dict[str, Any]:
        """Those of `dikescan:assess`, without its outputs."""
        if self._soon.isActive():
            self._check()
        chosen = {role: layer.id() for role, layer in self.inputs.chosen().items()} | self._trajectory()
        choices = {role: own for role, own in self._choices.items() if own and role in chosen}
        return chosen | self.settings.values() | {"COLUMNS": json.dumps(choices) if choices else ""}

    def _trajectory(self) -> dict[str, Any]:
        layer = self.inputs.chosen().get("TRAJECTORY")
        if layer is None:
            return {}
        only = self.selected_only.isChecked()
        return {"TRAJECTORY": QgsProcessingFeatureSourceDefinition(layer.id(), True) if only else layer.id()}

    def results_file(self) -> Path:
        if self.file.filePath():
            return with_extension(home.folder() / self.file.filePath(), ".gpkg")
        return home.beside_project(self.selection.results_name(), ".gpkg")

    def _picked(self, role: str) -> None:
        self.columns.choices.pop(role, None)
        if role == "TRAJECTORY":
            self.selection.follows = True
            self.selection.watch(self.inputs.chosen().get(role))
        self._read_soon()

    def _read_soon(self) -> None:
        self._look = None
        self._check_soon()

    def _check_soon(self) -> None:
        if self.isVisible():
            self._soon.start()

    def _check(self) -> findings.Findings:
        self._soon.stop()
        self.preview.hide()
        self._choices = dict(self.columns.choices)
        found = findings.of_layers(self.inputs.chosen(), self.inputs.lost)
        if self.selection.is_empty():
            found.stop(Text("No line is selected. Choose a trajectory number, or select its lines on the map."))
        try:
            if not found.stoppers:
                self._check_contents(found)
        except InputError as error:
            found.stop(str(error))
        if self._look is None:
            self.columns.fill({}, False)
        found.stoppers += self._typed.questions(self.columns.choices, self.selection.names())
        found.warnings += self.inputs.ousted.values()
        with suppress(OSError):  # the run says what is wrong with the folder
            found.replaces = self.results_file().name if self.results_file().is_file() else ""
        self.tabs.count_hidden()
        self.file.lineEdit().setPlaceholderText(home.described(self.results_file()))
        self.messages.setHtml(found.html())
        self.start.setText(tr("Start anyway") if found.lacks else tr("Start"))
        self.start.setEnabled(not found.stoppers and self.task is None)
        return found

    def _check_contents(self, found: findings.Findings) -> None:
        """Raises `InputError` for what would stop the run."""
        chosen = self.inputs.chosen()
        if self._look is None:
            vectors = {role: layer for role, layer in chosen.items() if role not in layers.RASTERS}
            self._look = preflight.look(vectors, self.selected_only.isChecked())
            self.columns.fill(self._look.tables, self.everything.isChecked())
        settings = self.settings.read()
        look = self._look.with_choices(self._choices)
        norm, found.warnings = typed_norm(look.tables["TRAJECTORY"], settings.norm)
        self._overrule_columns(norm)
        look = look.with_choices({"TRAJECTORY": norm})
        found.add_contents(look, chosen, settings)
        found.warnings += self.selection.warnings()
        has_terrain = bool({"DEM", "PROFILES"} & set(chosen))
        found.warnings += self.preview.show_for(look, settings.land_side, has_terrain)

    def _overrule_columns(self, norm: dict[str, dict[str, Any]]) -> None:
        self._choices["TRAJECTORY"] = self._choices.get("TRAJECTORY", {}) | norm
        for name, choice in norm.items():
            editor, _ = self.columns.editors["TRAJECTORY", name]
            editor.setEnabled(False)
            editor.setEditText(f"{choice['value']:.0f}" if choice else tr("(none)"))

    def _follow(self, link: QUrl) -> None:
        address = link.toString()
        if address.startswith(findings.WITHOUT):
            self.inputs.lost.pop(address.removeprefix(findings.WITHOUT))
            self._check()
        elif address in (KEEP, REMOVE):
            self._typed.answer(address, self.columns.choices)
            self._look = None
            self._check()
        elif address.startswith(findings.TYPE):
            self._ask_value(address.removeprefix(findings.TYPE))
        else:
            self.take_up(next(offer for offer in offers.OFFERS if offer.key == address))

    def _ask_value(self, quantity: str) -> None:
        """The table lists every quantity for which there is a choice, also an empty one."""
        self.columns.choices.setdefault("TRAJECTORY", {})[quantity] = {}
        self._look = None
        self._check()
        for editor in self.columns.editors.get(("TRAJECTORY", quantity), ())[:1]:
            editor.setFocus()
            editor.lineEdit().selectAll()

    def take_up(self, offer: offers.Offer) -> None:
        try:
            trajectory, settings = self._trajectory().get("TRAJECTORY"), self.settings.read()
            reach = max(settings.reach_land, settings.reach_water)
            self.importers.append(offers.take_up(offer, trajectory, self.selection.name(), self._imported, reach))
        except InputError as error:
            self.messages.setHtml(problem(str(error)))

    def _imported(self, role: str, layer: QgsMapLayer) -> None:
        chosen = self.inputs.chosen()
        if role in layers.RASTERS and "TRAJECTORY" in chosen:
            layers.move_under(layer, chosen["TRAJECTORY"])  # which it would hide
        self.inputs.put_in(offers.placed(role, layer, chosen))
        self._read_soon()
        self._store()

    def _run(self) -> None:
        parameters, self._path = self.parameters(), self.results_file()
        if not self.start.isEnabled():  # by a change that had not been checked yet
            return
        self._store()
        try:
            if self._path.parent == home.folder():
                home.make_folder(home.folder())
        except InputError as error:
            self.messages.setHtml(problem(str(error)))
            return
        self._context, self._feedback = QgsProcessingContext(), running.Feedback()
        self._context.setProject(QgsProject.instance())
        self.task = running.task_for(parameters, self._path, self._context, self._feedback)
        self.task.progressChanged.connect(self._advance)
        self._feedback.worded.connect(self.meter.say)
        self.task.executed.connect(self._finished)
        self.start.setEnabled(False)
        self.stop.setEnabled(True)
        QgsApplication.taskManager().addTask(self.task)

    def _advance(self, percent: float) -> None:
        self.meter.bar.setValue(round(percent))

    def _cancel(self) -> None:
        if self.task is not None:
            self.task.cancel()

    def _finished(self, _: bool, results: dict[str, Any]) -> None:
        self.task = None
        self.stop.setEnabled(False)
        self.meter.clear()
        stoppers = self._check().stoppers_html()  # a layer may have gone meanwhile
        if "OUT_SECTIONS" not in results:
            errors = self._feedback.errors
            said = problem(errors[0]) if errors else plain(tr("Cancelled. Nothing was written."))
            self.messages.setHtml(said + stoppers)
            return
        kinds = (kind for name, kind in running.OUTPUTS.items() if name in results)
        sections = layers.load_results(self._path.resolve(), kinds)
        said = plain(results["VERDICT"]) + plain(tr("The results are in {path}.", path=self._path))
        self.messages.setHtml(said + "".join(map(caution, self._feedback.warnings)) + stoppers)
        self.preview.hide()
        self._assessed(sections)

    def hideEvent(self, event: Any) -> None:
        self._soon.stop()
        self.preview.hide()
        super().hideEvent(event)

    def done(self, result: int) -> None:
        if self.inputs.chosen():
            self._store()
        super().done(result)

    def release(self) -> None:
        if self.task is not None:
            self.task.executed.disconnect(self._finished)
            self.task.cancel()
            self.task.waitForFinished()
        QgsProject.instance().cleared.disconnect(self.hide)
        self.inputs.release()
        self.preview.release()
