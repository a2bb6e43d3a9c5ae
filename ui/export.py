"""The Export dialog."""

from __future__ import annotations

import html
from collections.abc import Iterable
from pathlib import Path

from qgis.core import QgsMapLayer, QgsPrintLayout, QgsProject, QgsRasterLayer
from qgis.gui import QgsFileWidget
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QApplication,
    QCheckBox,
    QComboBox,
    QDialog,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QMessageBox,
    QPushButton,
)
from qgis.utils import iface

from ..core.errors import InputError
from ..core.language import tr
from ..core.report.results import Results
from ..processing.layers.disk.inputs import behind
from ..processing.layers.resultset import ResultSet
from ..processing.maps import layout, outdated, reportfiles, reporting
from . import layers


class ExportDialog(QDialog):
    """The layout is added to the project. Once edited there, it can be chosen here and exported as it is."""

    def __init__(self) -> None:
        super().__init__(iface.mainWindow())
        self.setWindowTitle(tr("Export a report"))
        self.source, self.layouts, self.title = QComboBox(), QComboBox(), QLineEdit(tr("Reliability of the dike"))
        self.file, self.message = QgsFileWidget(), QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.file.setStorageMode(QgsFileWidget.StorageMode.SaveFile)
        self.file.setConfirmOverwrite(False)  # Export asks, for all of its files at once
        self.file.setFilter("PDF (*.pdf)")
        self.kinds = {name: QCheckBox(name, checked=name != "PNG") for name in ("PDF", "PNG", "HTML", "XLSX")}
        kinds, buttons = QHBoxLayout(), QHBoxLayout()
        for box in self.kinds.values():
            kinds.addWidget(box)
        self.start = QPushButton(tr("Export"), clicked=self._export)
        self.edit = QPushButton(tr("Edit the layout..."), clicked=self._edit)
        buttons.addWidget(self.edit)
        buttons.addStretch()
        buttons.addWidget(self.start)
        buttons.addWidget(QPushButton(tr("Close"), clicked=self.close))
        form = QFormLayout(self)
        for label, field in (
            (tr("Results"), self.source),
            (tr("Title"), self.title),
            (tr("Print layout"), self.layouts),
            (tr("File"), self.file),
        ):
            form.addRow(label, field)
        form.addRow(tr("Formats"), kinds)
        form.addRow(self.message)
        form.addRow(buttons)
        self.source.activated.connect(self._list_layouts)
        self.resize(560, 260)

    def refresh(self) -> None:
        outdated.mark_outdated(QgsProject.instance())
        self.source.clear()
        for layer in layers.result_layers():
            self.source.addItem(
                QgsProject.instance().layerTreeRoot().findLayer(layer).parent().name() or layer.name(), layer.id()
            )
        if not self.source.count():
            raise InputError("Run an assessment, or add the sections of an earlier one to the project.")
        self._list_layouts()

    def _list_layouts(self) -> None:
        """Only those made for these results: a layout holds its verdict and chart as they were."""
        self.layouts.clear()
        self.layouts.addItem(tr("a new one"), "")
        for made in QgsProject.instance().layoutManager().printLayouts():
            if made.customProperty(outdated.SECTIONS) == self.source.currentData():
                self.layouts.addItem(made.name(), made.name())

    def _found(self) -> ResultSet:
        project = QgsProject.instance()
        sections = project.mapLayer(self.source.currentData() or "")
        if sections is None:  # replaced by a later run, or removed, while this window was open
            self.refresh()
            sections = project.mapLayer(self.source.currentData())
        return ResultSet.around(sections, project.mapLayers().values())

    def _background(self) -> list[QgsMapLayer]:
        shown = QgsProject.instance().layerTreeRoot().checkedLayers()
        return [layer for layer in shown if isinstance(layer, QgsRasterLayer)]

    def _chosen_layout(self) -> QgsPrintLayout | None:
        """None for a new one, which also takes the place of one that a run has outdated meanwhile."""
        outdated.mark_outdated(QgsProject.instance())
        made = QgsProject.instance().layoutManager().layoutByName(self.layouts.currentData())
        return made if made and made.customProperty(outdated.SECTIONS) == self.source.currentData() else None

    def _new_layout(self, found: ResultSet, results: Results) -> QgsPrintLayout:
        project, sections = QgsProject.instance(), found.layers["sections"]
        drawn = [
            found.layers[kind] for kind in reporting.DRAWN if kind in found.layers and found.layers[kind].project()
        ]
        made = layout.build(project, results, drawn + self._background(), sections.crs(), self.title.text())
        made.setName(outdated.free_name(project, made.name()))
        outdated.remember(made, sections)
        project.layoutManager().addLayout(made)
        self._list_layouts()
        self.layouts.setCurrentIndex(self.layouts.findData(made.name()))
        return made

    def _edit(self) -> None:
        try:
            found = self._found()
            iface.openLayoutDesigner(self._chosen_layout() or self._new_layout(found, found.read()))
        except InputError as error:
            self._refuse(error)

    def _files(self) -> dict[str, Path]:
        kinds = [name for name, box in self.kinds.items() if box.isChecked()]
        if not self.file.filePath():
            raise InputError("Choose a file to write to.")
        if not kinds:
            raise InputError("Tick at least one format.")
        home = Path(QgsProject.instance().homePath() or Path.home())
        return reportfiles.beside(home / self.file.filePath(), kinds)

    def _may_replace(self, files: Iterable[Path]) -> bool:
        taken = [path for path in files if path.exists()]
        if not taken:
            return True
        lines = [tr("These files are already in '{folder}':", folder=taken[0].parent), ""]
        lines += [*(path.name for path in taken), "", tr("Replace them?")]
        if any(path.suffix.lower() == ".xlsx" for path in taken):
            lines[-1] += " " + tr("Your own sheets in the workbook stay.")
        buttons = QMessageBox.StandardButton
        answer = QMessageBox.question(self, self.windowTitle(), "\n".join(lines), buttons.Yes | buttons.No, buttons.No)
        return bool(answer == buttons.Yes)

    def _export(self) -> None:
        try:
            found, files = self._found(), self._files()
            results, made = found.read(), self._chosen_layout()
            drawn = reporting.drawn_in(made) if made else self._background()
            reporting.check_files(results, files, behind([*found.layers.values(), *drawn]))
            if not self._may_replace(files.values()):
                self.message.setText(html.escape(tr("Cancelled. Nothing was written.")))
                return
            QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
            try:
                reporting.export(results, made or self._new_layout(found, results), self.title.text(), files)
            finally:
                QApplication.restoreOverrideCursor()
            names = ", ".join(path.name for path in files.values())
            self.message.setText(html.escape(tr("Written: {names}", names=names)))
        except InputError as error:
            self._refuse(error)

    def _refuse(self, error: InputError) -> None:
        self.message.setText(f'<span style="color:#B00020">{html.escape(tr(str(error)))}</span>')

    def release(self) -> None:
        """Nothing is held outside the window."""
