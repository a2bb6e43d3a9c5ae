"""The Export dialog."""

from __future__ import annotations

import html
from pathlib import Path
from typing import Any

from qgis.core import QgsProject, QgsRasterLayer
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
    QPushButton,
)
from qgis.utils import iface

from ..core.errors import InputError
from ..core.language import tr
from ..processing.layers.resultset import ResultSet
from ..processing.maps import layout, reporting
from . import layers


class ExportDialog(QDialog):
    """The layout is added to the project. Once edited there, it can be chosen here and exported as it is."""

    def __init__(self) -> None:
        super().__init__(iface.mainWindow())
        self.setWindowTitle(tr("Export a report"))
        self.source, self.layouts, self.title = QComboBox(), QComboBox(), QLineEdit(tr("Reliability of the dike"))
        self.file, self.message = QgsFileWidget(), QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.file.setStorageMode(QgsFileWidget.StorageMode.SaveFile)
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
            if made.customProperty("dikescan/sections") == self.source.currentData():
                self.layouts.addItem(made.name(), made.name())

    def _layout(self) -> tuple[Any, Any]:
        project = QgsProject.instance()
        sections, manager = project.mapLayer(self.source.currentData()), project.layoutManager()
        if sections is None:
            raise InputError("Run an assessment, or add the sections of an earlier one to the project.")
        found = ResultSet.around(sections, project.mapLayers().values())
        results, made = found.read(), manager.layoutByName(self.layouts.currentData())
        if made is None:
            drawn = [
                found.layers[kind] for kind in reporting.DRAWN if kind in found.layers and found.layers[kind].project()
            ]
            drawn += [layer for layer in project.layerTreeRoot().checkedLayers() if isinstance(layer, QgsRasterLayer)]
            made = layout.build(project, results, drawn, sections.crs(), self.title.text())
            taken = {other.name() for other in manager.layouts()}
            made.setName(
                next(name for n in range(1, 10**4) if (name := made.name() + f" ({n})" * (n > 1)) not in taken)
            )
            made.setCustomProperty("dikescan/sections", sections.id())
            manager.addLayout(made)
            self._list_layouts()
            self.layouts.setCurrentIndex(self.layouts.findData(made.name()))
        return results, made

    def _edit(self) -> None:
        try:
            iface.openLayoutDesigner(self._layout()[1])
        except InputError as error:
            self.message.setText(html.escape(tr(str(error))))

    def _export(self) -> None:
        QApplication.setOverrideCursor(Qt.CursorShape.WaitCursor)
        try:
            if not self.file.filePath():
                raise InputError("Choose a file to write to.")
            files = {
                name: Path(self.file.filePath()).with_suffix(f".{name.lower()}")
                for name, box in self.kinds.items()
                if box.isChecked()
            }
            reporting.export(*self._layout(), self.title.text(), files)
            self.message.setText(
                html.escape(tr("Written: {names}", names=", ".join(path.name for path in files.values())))
            )
        except InputError as error:
            self.message.setText(f'<span style="color:#B00020">{html.escape(tr(str(error)))}</span>')
        finally:
            QApplication.restoreOverrideCursor()

    def release(self) -> None:
        """Nothing is held outside the window."""
