"""The inspector's view of the rows that were imported from D-Stability. They have no place on the map."""

from __future__ import annotations

import html
from functools import partial

import numpy as np
from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtWidgets import QComboBox, QHBoxLayout, QTextBrowser, QVBoxLayout, QWidget

from ...core import notes
from ...core.columns.reader import Reader
from ...core.errors import InputError
from ...core.language import tr
from ...core.messages import Level
from ...core.table import Table
from ...processing.layers.resultset import table_of
from . import importeddrawing
from .chart import Chart

_FIRST = (Level.NO_RESULT, Level.DOUBT, Level.WARNING, Level.INFO)


def imported_layers() -> list[QgsVectorLayer]:
    """Those that have been checked come first."""
    layers = (layer for layer in QgsProject.instance().mapLayers().values() if isinstance(layer, QgsVectorLayer))
    found = [layer for layer in layers if "stix_section" in layer.fields().names()]
    return sorted(found, key=lambda layer: "slip_xz" not in layer.fields().names())


class ImportedRows(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self._table: Table | None = None
        self.source, self.row, self.chart, self.notes = QComboBox(), QComboBox(), Chart(80), QTextBrowser()
        self.source.activated.connect(self._load)
        self.row.currentIndexChanged.connect(self._show)
        self.notes.setMaximumHeight(80)
        choices, layout = QHBoxLayout(), QVBoxLayout(self)
        for stretch, box in enumerate((self.source, self.row), start=1):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            choices.addWidget(box, stretch)
        layout.setContentsMargins(2, 2, 2, 2)
        layout.addLayout(choices)
        layout.addWidget(self.chart, 1)
        layout.addWidget(self.notes)

    def refresh(self, *_: object) -> bool:
        """Whether the project has a layer to show."""
        before = self.source.currentData()
        self.source.clear()
        for layer in imported_layers():
            self.source.addItem(layer.name(), layer.id())
        self.source.setCurrentIndex(max(self.source.findData(before), 0))
        if self.source.currentData() != before:
            self._load()
        return bool(self.source.count())

    def _load(self, *_: object) -> None:
        layer, self._table = QgsProject.instance().mapLayer(self.source.currentData() or ""), None
        self.row.clear()
        try:
            self._table = None if layer is None else table_of(layer)
        except InputError as error:
            self.notes.setPlainText(tr(str(error)))
        if self._table is not None:
            reader = Reader(self._table, "report")
            names = zip(reader.text("stix_file"), reader.text("stix_calculation"))
            self.row.addItems([": ".join(filter(None, parts)) for parts in names])

    def _show(self, number: int) -> None:
        row = None if self._table is None or number < 0 else self._table.take(np.array([number]))
        self.chart.set_drawing(None if row is None else partial(importeddrawing.cross_section, row=row))
        entries = sorted([] if row is None else notes.read(row)[0], key=lambda e: _FIRST.index(e.level))
        self.notes.setHtml("<br>".join(html.escape(entry.shown()) for entry in entries))
