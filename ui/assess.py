"""The Assess dialog."""

from __future__ import annotations

import html
import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsApplication,
    QgsProcessingAlgRunnerTask,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingFeedback,
    QgsProcessingUtils,
    QgsProject,
)
from qgis.gui import QgsFileWidget, QgsMapLayerComboBox
from qgis.PyQt.QtCore import QTimer
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QDoubleSpinBox,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QProgressBar,
    QPushButton,
    QTabWidget,
    QTextBrowser,
    QVBoxLayout,
    QWidget,
)
from qgis.utils import iface

from ..core.columns.mapping import problems, remap
from ..core.errors import InputError
from ..core.language import tr
from ..processing import compat
from ..processing.algorithms.assess import Assess
from ..processing.layers.disk.targets import with_extension
from ..processing.parameters import BERMS, HYDROGRAPH, MARKS, Layer, Output, Raster, Setting
from . import layers, preflight
from .columns import ColumnTable
from .landside import LandSidePreview

_PARAMETERS = {parameter.name: parameter for parameter in Assess.PARAMETERS}
_OUTPUTS = {p.name: p.style for p in Assess.PARAMETERS if isinstance(p, Output) and p.name != "OUT_FRAGILITY"}
_SCOPE, _KEY = "dikescan", "assess"


class _Feedback(QgsProcessingFeedback):
    """Collects on the task's thread; the dialog reads it when the task has ended."""

    def __init__(self) -> None:
        super().__init__()
        self.errors: list[str] = []
        self.warnings: list[str] = []

    def reportError(self, text: str, fatalError: bool = False) -> None:
        self.errors.append(text.strip())

    def pushWarning(self, text: str) -> None:
        self.warnings.append(text)


class AssessDialog(QDialog):
    def __init__(self, assessed: Callable[[Any], None]) -> None:
        super().__init__(iface.mainWindow())
        self._assessed = assessed
        self.task: QgsProcessingAlgRunnerTask | None = None
        self.preview = LandSidePreview(iface.mapCanvas())
        self._look: preflight.Look | None = None
        self._soon = QTimer(self, singleShot=True, interval=150, timeout=self._read_layers)
        self.setWindowTitle(tr("Assess a dike"))
        whole, sides = QVBoxLayout(self), QHBoxLayout()
        sides.addWidget(self._inputs(), 4)
        sides.addLayout(self._checks(), 5)
        whole.addLayout(sides)
        whole.addLayout(self._buttons())
        self.resize(1120, 620)

    def _inputs(self) -> QTabWidget:
        tabs, form, extra = QTabWidget(), QFormLayout(), QFormLayout()
        for layout, title in ((form, tr("Layers")), (extra, tr("More layers"))):
            layout.setVerticalSpacing(2)
            tabs.addTab(QWidget(), title)
            tabs.widget(tabs.count() - 1).setLayout(layout)
        self.pickers: dict[str, QgsMapLayerComboBox] = {}
        self.selected_only = QCheckBox(tr("Selected features only"), toggled=lambda _: self._soon.start())
        for parameter in (p for p in Assess.PARAMETERS if isinstance(p, (Layer, Raster))):
            picker = self.pickers[parameter.name] = QgsMapLayerComboBox(toolTip=tr(parameter.help))
            lines = isinstance(parameter, Layer) and parameter.kinds == (compat.LINES,)
            picker.setFilters(
                compat.RASTER_LAYERS
                if isinstance(parameter, Raster)
                else compat.LINE_LAYERS
                if lines
                else compat.VECTOR_LAYERS
            )
            picker.setAllowEmptyLayer(True)
            picker.layerChanged.connect(lambda _, role=parameter.name: self._picked(role))
            (extra if parameter in (*MARKS, HYDROGRAPH, BERMS) else form).addRow(tr(parameter.label), picker)
            if parameter.name == "TRAJECTORY":
                form.addRow("", self.selected_only)
        self.options: dict[str, QComboBox] = {}
        for name in ("METHOD", "LAND_SIDE", "PIPE_GROWTH"):
            setting: Setting = _PARAMETERS[name]  # type: ignore[assignment]
            self.options[name] = QComboBox(toolTip=tr(setting.help))
            for option in setting.options:
                self.options[name].addItem(tr(option), option)
            self.options[name].activated.connect(self._check)
            form.addRow(tr(setting.label), self.options[name])
        self.norm = QLineEdit(placeholderText=tr("from the trajectory"), toolTip=tr(_PARAMETERS["NORM"].help))
        self.norm.editingFinished.connect(self._check)
        self.spacing = QDoubleSpinBox(minimum=1, maximum=1000, decimals=0, suffix=" m")
        self.file = QgsFileWidget()
        self.file.setStorageMode(QgsFileWidget.StorageMode.SaveFile)
        self.file.setFilter("GeoPackage (*.gpkg)")
        self.file.lineEdit().setPlaceholderText(tr("a temporary file"))
        for label, widget in (
            (tr("Norm"), self.norm),
            (tr("Spacing"), self.spacing),
            (tr("Save results in"), self.file),
        ):
            form.addRow(label, widget)
        return tabs

    def _checks(self) -> QVBoxLayout:
        side, self.columns, self.messages = QVBoxLayout(), ColumnTable(), QTextBrowser()
        self.columns.changed.connect(self._check)
        self.everything = QCheckBox(tr("List every quantity"), toggled=self._fill)
        heading = QHBoxLayout()
        heading.addWidget(QLabel(tr("Columns taken")), 1)
        heading.addWidget(self.everything)
        side.addLayout(heading)
        side.addWidget(self.columns, 3)
        side.addWidget(self.messages, 1)
        return side

    def _buttons(self) -> QHBoxLayout:
        row, self.progress = QHBoxLayout(), QProgressBar(value=0)
        self.more = QPushButton(tr("All settings..."), clicked=self._open_toolbox_dialog, autoDefault=False)
        self.start = QPushButton(tr("Start"), clicked=self._run, autoDefault=False)
        self.stop = QPushButton(tr("Cancel"), clicked=self._cancel, enabled=False, autoDefault=False)
        for widget in (
            self.more,
            self.progress,
            self.start,
            self.stop,
            QPushButton(tr("Close"), clicked=self.close, autoDefault=False),
        ):
            row.addWidget(widget, int(widget is self.progress))
        return row

    def refresh(self) -> None:
        """Takes up the project's stored choices, or guesses where it has none."""
        if self.task is not None or self.isVisible():
            return
        project = QgsProject.instance()
        state = json.loads(project.readEntry(_SCOPE, _KEY, "{}")[0])
        chosen = {role: project.mapLayer(key) for role, key in state.get("layers", {}).items()}
        if chosen.get("TRAJECTORY") is None:
            chosen, state["columns"] = (
                layers.guess(project.layerTreeRoot().layerOrder() + list(project.mapLayers().values())),
                {},
            )
        for role, picker in self.pickers.items():
            picker.setLayer(chosen.get(role))
        for name, box in self.options.items():
            box.setCurrentIndex(max(box.findData(state.get(name)), 0))
        self.norm.setText(state.get("NORM", ""))
        self.spacing.setValue(state.get("SPACING", 25))
        self.file.setFilePath(project.readPath(state.get("file", "")))
        trajectory = chosen.get("TRAJECTORY")
        self.selected_only.setChecked(
            bool(trajectory and trajectory.selectedFeatureCount()) and state.get("selected", True)
        )
        self.columns.choices = state.get("columns", {})
        self._read_layers()

    def _store(self) -> None:
        project = QgsProject.instance()
        state = self._settings() | {"columns": self.columns.choices, "selected": self.selected_only.isChecked()}
        state |= {"layers": {role: layer.id() for role, layer in self._layers().items()}}
        project.writeEntry(_SCOPE, _KEY, json.dumps(state | {"file": project.writePath(self.file.filePath())}))

    def _layers(self) -> dict[str, Any]:
        return {
            role: picker.currentLayer() for role, picker in self.pickers.items() if picker.currentLayer() is not None
        }

    def _settings(self) -> dict[str, Any]:
        chosen = {name: box.currentData() for name, box in self.options.items()}
        return chosen | {"NORM": self.norm.text().strip(), "SPACING": self.spacing.value()}

    def parameters(self) -> dict[str, Any]:
        chosen: dict[str, Any] = {role: layer.id() for role, layer in self._layers().items()}
        if self.selected_only.isChecked() and "TRAJECTORY" in chosen:
            chosen["TRAJECTORY"] = QgsProcessingFeatureSourceDefinition(chosen["TRAJECTORY"], True)
        choices = {role: own for role, own in self.columns.choices.items() if own and role in chosen}
        return chosen | self._settings() | {"COLUMNS": json.dumps(choices) if choices else ""}

    def _picked(self, role: str) -> None:
        if self.isVisible():
            self.columns.choices.pop(role, None)
            self._soon.start()

    def _read_layers(self) -> None:
        vectors = {role: layer for role, layer in self._layers().items() if role not in layers.RASTERS}
        try:
            self._look = preflight.look(vectors, self.selected_only.isChecked())
        except InputError as error:
            self._look = None
            self._say([str(error)], [])
        self._fill()
        self._check()

    def _fill(self) -> None:
        self.columns.fill(self._look.tables if self._look else {}, self.everything.isChecked())

    def _check(self) -> None:
        self.preview.hide()
        if self._look is None:
            return
        chosen = self._layers()
        try:
            tables = {
                role: remap(table, self.columns.choices.get(role, {})) for role, table in self._look.tables.items()
            }
            stoppers, warnings = problems(
                tables, bool(self.norm.text().strip()), bool({"DEM", "PROFILES"} & set(chosen)), "AQUIFER_TOP" in chosen
            )
            if "TRAJECTORY" in tables:
                water = [tables.get("WATER_LEVELS"), tables.get("ENTRY_LINE")]
                warnings += self.preview.show(
                    tables["TRAJECTORY"], water, self.options["LAND_SIDE"].currentData(), self._look.crs
                )
        except InputError as error:
            stoppers, warnings = [str(error)], []
        self._say(stoppers, warnings, tr("Ready to run. The green hatching on the map shows the land side."))

    def _say(self, stoppers: list[str], warnings: list[str], otherwise: str = "") -> None:
        lines = [("#B00020", text) for text in stoppers] + [("#9A5B00", text) for text in warnings]
        said = [f'<div style="color:{colour}">{html.escape(tr(text))}</div>' for colour, text in lines]
        self.messages.setHtml("".join(said if stoppers else [f"<div>{html.escape(otherwise)}</div>", *said]))
        self.start.setEnabled(not stoppers and self.task is None)

    def _run(self) -> None:
        self._store()
        path = with_extension(
            Path(self.file.filePath() or QgsProcessingUtils.generateTempFilename("results.gpkg")), ".gpkg"
        )
        # The task does not own its context and feedback.
        self._context, self._feedback = QgsProcessingContext(), _Feedback()
        self._context.setProject(QgsProject.instance())
        algorithm = QgsApplication.processingRegistry().algorithmById("dikescan:assess")
        self.task = QgsProcessingAlgRunnerTask(
            algorithm, self.parameters() | dict.fromkeys(_OUTPUTS, str(path)), self._context, self._feedback
        )
        self.task.progressChanged.connect(self._advance)
        self._path = path
        self.task.executed.connect(self._finished)
        self.start.setEnabled(False)
        self.stop.setEnabled(True)
        QgsApplication.taskManager().addTask(self.task)

    def _advance(self, percent: float) -> None:
        self.progress.setValue(round(percent))

    def _cancel(self) -> None:
        if self.task is not None:
            self.task.cancel()

    def _finished(self, _: bool, results: dict[str, Any]) -> None:
        self.task = None
        self.stop.setEnabled(False)
        self.progress.setValue(0)
        if "OUT_SECTIONS" not in results:
            self._say(self._feedback.errors[:1], [], tr("Cancelled. Nothing was written."))
            self.start.setEnabled(True)
            return
        sections = layers.load_results(
            self._path.resolve(), (kind for name, kind in _OUTPUTS.items() if name in results)
        )
        self._say([], self._feedback.warnings, results["VERDICT"])
        self.preview.hide()
        self._assessed(sections)

    def _open_toolbox_dialog(self) -> None:
        from qgis import processing

        self._store()
        self._toolbox = processing.createAlgorithmDialog("dikescan:assess", self.parameters())
        self._toolbox.show()

    def done(self, result: int) -> None:
        self.preview.hide()
        if "TRAJECTORY" in self._layers():
            self._store()
        super().done(result)

    def release(self) -> None:
        if self.task is not None:
            self.task.executed.disconnect(self._finished)
            self.task.cancel()
            self.task.waitForFinished()
        self.preview.release()
