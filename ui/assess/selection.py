"""Which lines of the trajectory layer are assessed: all, the selected ones, or those of one trajectory number."""

from __future__ import annotations

import re
from typing import Any

from qgis.core import QgsFeatureRequest, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QWidget
from qgis.utils import iface

from ...core.columns import headers
from ...core.columns.reader import Reader
from ...core.errors import InputError
from ...core.language import Text, tr
from ...core.settings import Settings
from ...core.table import Table
from ...processing import compat

_MANY_TRAJECTORIES = 5


class Selection(QWidget):
    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.only, self.numbers = QCheckBox(), QComboBox(toolTip=tr("Selects the lines of one trajectory."))
        #: Whether a new selection ticks the box, as it does until the user unticks it.
        self.follows = True
        self._layer: QgsVectorLayer | None = None
        self._watching: Any = None
        self._features: dict[str, list[int]] = {}
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.only, 1)
        row.addWidget(self.numbers)
        self.only.toggled.connect(self.changed)
        self.only.clicked.connect(self._clicked)
        self.numbers.activated.connect(self._number_chosen)
        self.watch(None)

    def watch(self, layer: QgsVectorLayer | None) -> None:
        if self._watching is not None:
            QObject.disconnect(self._watching)
        self._layer, self._features = layer, {} if layer is None else _by_trajectory(layer)
        self._watching = None if layer is None else layer.selectionChanged.connect(self._selected)
        self.numbers.clear()
        self.numbers.addItems([tr("Trajectory number"), *sorted(self._features, key=_in_order)])
        self.numbers.setEnabled(len(self._features) > 1)
        self.only.setChecked(False)
        self._selected()

    def name(self) -> str:
        """Of the one trajectory that is assessed; empty if there are more."""
        return self._names()[0] if len(self._names()) == 1 else ""

    def warnings(self, lines: Table, settings: Settings) -> list[str]:
        names, chosen = self._names(), set(self._ids())
        if len(names) > _MANY_TRAJECTORIES:
            return [Text("This assesses {count} trajectories. For one, choose its number.", count=len(names))]
        if settings.trajectory_length > 0 or "trajectory_length" in Reader(lines, "terrain"):
            return []
        in_part = [name for name in names if self.only.isChecked() and not chosen >= set(self._features[name])]
        return [
            Text(
                "Only a part of trajectory {name} is selected, and a shorter dike gets a milder requirement. Fill in "
                "the length of the whole trajectory, under All settings.",
                name=name,
            )
            for name in in_part
        ]

    def _names(self) -> list[str]:
        chosen = set(self._ids())
        return [name for name, ids in self._features.items() if not self.only.isChecked() or chosen & set(ids)]

    def is_empty(self) -> bool:
        return self.only.isChecked() and not self._ids()

    def _ids(self) -> list[int]:
        return [] if self._layer is None else sorted(self._layer.selectedFeatureIds())

    def _selected(self, *_: object) -> None:
        """An emptied selection leaves the box ticked: one stray click must not start the whole country."""
        ids = self._ids()
        self.only.setText(tr("Selected only ({count})", count=len(ids)))
        if ids and self.follows:
            self.only.setChecked(True)
        whole = next((name for name, own in self._features.items() if own == ids), "")
        self.numbers.setCurrentIndex(max(self.numbers.findText(whole), 0))
        self.changed.emit()

    def _clicked(self, is_ticked: bool) -> None:
        self.follows = is_ticked or not self._ids()

    def _number_chosen(self, index: int) -> None:
        if index and self._layer is not None:
            self.follows = True
            self._layer.selectByIds(self._features[self.numbers.itemText(index)])
            self._selected()
            iface.mapCanvas().zoomToSelected(self._layer)


def _by_trajectory(layer: QgsVectorLayer) -> dict[str, list[int]]:
    try:
        found = headers.match(Table.of("", {name: [] for name in layer.fields().names()})).get("trajectory")
    except InputError:  # the list of problems names it
        found = None
    if not found:
        return {}
    features: dict[str, list[int]] = {}
    for feature in layer.getFeatures(QgsFeatureRequest().setSubsetOfAttributes([found[0].text], layer.fields())):
        name = feature[found[0].text]
        features.setdefault("?" if compat.is_null(name) else str(name).strip(), []).append(feature.id())
    return {name: sorted(ids) for name, ids in features.items()}


def _in_order(name: str) -> str:
    """6-1 before 10-1."""
    return re.sub(r"\d+", lambda digits: digits[0].zfill(6), name)
