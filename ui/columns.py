"""The table of which column is taken for which quantity, and in which unit."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QComboBox, QHeaderView, QTableWidget, QTableWidgetItem

from ..core.columns import units
from ..core.columns.mapping import ROLES, Taken, taken
from ..core.columns.reader import Reader
from ..core.columns.waterlevels import period_headers
from ..core.errors import InputError
from ..core.language import tr
from ..core.table import Table


class _Choice(QComboBox):
    def wheelEvent(self, event: Any) -> None:
        """Scrolling the table must not change a choice on the way."""
        event.ignore()


class ColumnTable(QTableWidget):
    """`choices` holds what the user changed, as the parameter COLUMNS takes it."""

    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__(0, 4)
        self.choices: dict[str, dict[str, dict[str, Any]]] = {}
        self.editors: dict[tuple[str, str], tuple[QComboBox, QComboBox]] = {}
        self.setHorizontalHeaderLabels([tr("Layer"), tr("Quantity"), tr("Column, or a value"), tr("Unit")])
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        for column, width in ((0, 110), (1, 190), (3, 135)):
            self.setColumnWidth(column, width)
        self.horizontalHeader().setSectionResizeMode(2, QHeaderView.ResizeMode.Stretch)

    def fill(self, tables: Mapping[str, Table], everything: bool) -> None:
        self.setRowCount(0)
        self.editors = {}
        for role, table in tables.items():
            try:
                listed = taken(table, role, everything=True) if role in ROLES else []
                periods = list(period_headers(Reader(table, "data"))) if listed else []
            except InputError:
                continue  # the list of problems names it
            if periods:
                self._row(table.name, tr("Water-level curve"), ", ".join(periods), "m")
            for item in listed:
                usual = item.column.name in ROLES[role][1] or item.column.name in self.choices.get(role, {})
                if everything or usual or item.header:
                    self._editable(role, table, item)

    def _row(self, *texts: str) -> int:
        row = self.rowCount()
        self.insertRow(row)
        for column, text in enumerate(texts):
            self.setItem(row, column, QTableWidgetItem(text))
        return row

    def _editable(self, role: str, table: Table, item: Taken) -> None:
        column, choice = item.column, self.choices.get(role, {}).get(item.column.name)
        row = self._row(table.name, tr(column.label))
        self.item(row, 1).setToolTip(column.name)
        default = column.default
        nothing = tr("(none)") if math.isnan(default) else tr("(default: {default:g})", default=default)
        source, unit = _Choice(), _Choice()
        source.setEditable(True)
        source.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        source.addItems([nothing, *table.columns])
        current = item.header if choice is None else choice.get("column", choice.get("value"))
        source.setCurrentIndex(max(source.findText(str(current)), 0))
        source.setCurrentText(nothing if current is None else str(current))
        shown = (choice or {}).get("unit") or item.unit
        for name in dict.fromkeys([shown, *units.choices(column.unit)]) if column.unit else ():
            unit.addItem(tr(name), name)
        unit.setEnabled(unit.count() > 1)

        def chosen() -> None:
            text = source.currentText().strip()
            new = (
                {}
                if text in ("", nothing)
                else {"column" if text in table else "value": text, "unit": unit.currentData() or ""}
            )
            if new != self.choices.get(role, {}).get(
                column.name, {"column": item.header, "unit": item.unit} if item.header else {}
            ):
                self.choices.setdefault(role, {})[column.name] = new
                self.changed.emit()

        source.activated.connect(chosen)
        source.lineEdit().editingFinished.connect(chosen)
        unit.activated.connect(chosen)
        self.editors[role, column.name] = source, unit
        self.setCellWidget(row, 2, source)
        self.setCellWidget(row, 3, unit)
