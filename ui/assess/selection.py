"""Which lines of the trajectory layer are assessed: all, the selected ones, or those of one trajectory number."""

from __future__ import annotations

import re
from typing import Any

from qgis.core import QgsFeatureRequest, QgsVectorLayer
from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QWidget
from qgis.utils import iface

from ...core.columns import headers
from ...core.errors import InputError
from ...core.language import Text, tr
from ...core.table import Table
from ...processing import compat
from ...processing.start.parts import all_lines

_MANY_TRAJECTORIES = 5


class Selection(QWidget):
    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.only, self.numbers = QCheckBox(), QComboBox(toolTip=tr("Selects the lines of one trajectory."))
        #: Whether a new selection ticks the box, as it does until the user unticks it.
        self.follows = True
        self._layer: QgsVectorLayer | None = None
        self._watching: list[Any] = []
        self._features: dict[str, list[int]] = {}
        #: How many lines each trajectory has, with those that a filter hides.
        self._counts: dict[str, int] = {}
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.only, 1)
        row.addWidget(self.numbers)
        self.only.toggled.connect(self.changed)
        self.only.clicked.connect(self._clicked)
        self.numbers.activated.connect(self._number_chosen)
        self.watch(None)

    def watch(self, layer: QgsVectorLayer | None) -> None:
        while self._watching:
            QObject.disconnect(self._watching.pop())
        self._layer = layer
        if layer is not None:
            changes = (layer.subsetStringChanged, layer.dataSourceChanged, layer.layerModified, layer.editingStopped)
            self._watching = [layer.selectionChanged.connect(self._selected), *(s.connect(self._list) for s in changes)]
        self.only.setChecked(False)
        self._list()

    def _list(self) -> None:
        layer = self._layer
        self._features = {} if layer is None else _by_trajectory(layer)
        unfiltered = _by_trajectory(all_lines(layer)) if layer is not None and layer.subsetString() else self._features
        self._counts = {name: len(ids) for name, ids in unfiltered.items()}
        self.numbers.clear()
        self.numbers.addItems([tr("Trajectory number"), *sorted(self._features, key=_in_order)])
        self.numbers.setEnabled(len(self._features) > 1)
        self._selected()

    def name(self) -> str:
        """Of the one trajectory that is assessed; empty if there are more."""
        return self.names()[0] if len(self.names()) == 1 else ""

    def results_name(self) -> str:
        """A trial on a few lines must not take the place of the whole trajectory's results."""
        is_part = self._in_part() or (not self._features and self.only.isChecked())
        return "_".join(filter(None, (self.name(), "part" if is_part else "", "results")))

    def warnings(self) -> list[str]:
        if len(self.names()) > _MANY_TRAJECTORIES:
            return [Text("This assesses {count} trajectories. For one, choose its number.", count=len(self.names()))]
        return [
            Text(
                "Only a part of trajectory {name} is chosen. It gets the requirement of the whole, and cannot pass "
                "for it.",
                name=name,
            )
            for name in self._in_part()
        ]

    def _in_part(self) -> list[str]:
        chosen = set(self._ids())
        taken = {name: chosen & set(ids) if self.only.isChecked() else ids for name, ids in self._features.items()}
        return [name for name, ids in taken.items() if 0 < len(ids) < self._counts.get(name, 0)]

    def names(self) -> list[str]:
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
