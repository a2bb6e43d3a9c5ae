"""The row that chooses the results, and what colours their map."""

from __future__ import annotations

from collections.abc import Mapping

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import pyqtSignal
from qgis.PyQt.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QWidget

from ...core.language import tr
from ...processing import compat
from ...processing.layers.resultset import is_kind, run_of
from ...processing.maps import reporting, styles
from .. import layers


class ResultsBox(QComboBox):
    """The layers of sections in the project, by the name of their group."""

    def __init__(self) -> None:
        super().__init__()
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)

    def refill(self) -> None:
        before = self.currentData()
        self.clear()
        for layer in layers.result_layers():
            group = QgsProject.instance().layerTreeRoot().findLayer(layer).parent().name()
            self.addItem(group.removeprefix("DikeScan: ") or layer.name(), layer.id())
        self.setCurrentIndex(max(self.findData(before) if self.findData(before) >= 0 else self._first_visible(), 0))

    def _first_visible(self) -> int:
        root = QgsProject.instance().layerTreeRoot()
        return next((row for row in range(self.count()) if root.findLayer(self.itemData(row)).isVisible()), 0)

    def layer(self) -> QgsVectorLayer | None:
        return QgsProject.instance().mapLayer(self.currentData() or "")


class Switches(QWidget):
    #: Another mechanism or scheme colours the map.
    recoloured = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.source, self.mechanism, self.scheme = ResultsBox(), QComboBox(), QComboBox()
        self.mechanism.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.scheme.addItem("BOI 2023", "boi")
        self.scheme.addItem("WBI 2017", "wbi")
        self.colour_blind = QCheckBox(tr("Colour-blind"))
        for signal in (self.mechanism.activated, self.scheme.activated, self.colour_blind.clicked):
            signal.connect(self._restyle)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for widget, stretch in ((self.source, 1), (self.mechanism, 1), (self.scheme, 0), (self.colour_blind, 0)):
            row.addWidget(widget, stretch)

    def offer(self, mechanisms: Mapping[str, str]) -> None:
        """`mechanisms` are titles by key."""
        self.mechanism.clear()
        for key, title in ({"": "all mechanisms", **mechanisms} if mechanisms else {}).items():
            self.mechanism.addItem(tr(title), key)
        self.follow_map()

    def follow_map(self) -> bool:
        """Takes up what the layer is coloured by, which a saved project or its stored styles may have set.

        Returns whether that is something else than was shown.
        """
        layer, before = self.source.layer(), (self.mechanism.currentData(), self.scheme.currentData())
        if layer is not None:
            shown = styles.colouring_of(layer)
            self.scheme.setCurrentIndex(self.scheme.findData(shown.scheme))
            self.mechanism.setCurrentIndex(max(self.mechanism.findData(shown.mechanism), 0))
            self.colour_blind.setChecked(shown.colour_blind)
        return before != (self.mechanism.currentData(), self.scheme.currentData())

    def _restyle(self) -> None:
        sections, key = self.source.layer(), self.mechanism.currentData()
        if sections is None or key is None:
            return
        run, title = run_of(sections), f": {self.mechanism.currentText()}" if key else ""
        cuts = [
            layer
            for layer in QgsProject.instance().mapLayers().values()
            if is_kind(layer, "cross_sections") and not is_kind(layer, "measures")
            if layer.geometryType() == compat.LINE_GEOMETRY and run_of(layer) == run
        ]
        choice = (self.scheme.currentData(), self.colour_blind.isChecked())
        for kind, layer in (("sections", sections), *(("cross_sections", layer) for layer in cuts)):
            # Cross-sections know nothing of a mechanism that only another program has checked.
            is_known = kind == "sections" or not key or f"class_wbi_{key}" in layer.fields().names()
            styles.show_classes(layer, kind, key * is_known, *choice)
            layer.setName(reporting.titles()[kind] + title * is_known)
        self.recoloured.emit()
