"""A list of the project's layers for each input, which never moves to another layer by itself."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from qgis.core import QgsMapLayer, QgsProject, QgsVectorLayer
from qgis.gui import QgsMapLayerComboBox
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...core.language import Text, tr
from ...processing import compat
from ...processing.algorithms.assess import Assess
from ...processing.parameters import Layer, Raster

INPUTS = {parameter.name: parameter for parameter in Assess.PARAMETERS if isinstance(parameter, (Layer, Raster))}


class _Picker(QgsMapLayerComboBox):
    def wheelEvent(self, event: Any) -> None:
        """Scrolling past must not change a choice."""
        event.ignore()


class Pickers(QObject):
    #: An input got another layer, or none.
    picked = pyqtSignal(str)
    #: What a chosen layer holds has changed.
    edited = pyqtSignal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.boxes = {role: self._box(parameter) for role, parameter in INPUTS.items()}
        #: Per input, the name of its layer that was removed, until the user says what to do without it.
        self.lost: dict[str, str] = {}
        #: Per input, what to say of a layer with rows that an imported or new one has pushed out.
        self.ousted: dict[str, Text] = {}
        self._held: dict[str, QgsMapLayer] = {}
        self._watching: dict[str, list[Any]] = {}
        QgsProject.instance().layersWillBeRemoved.connect(self._let_go)

    def _box(self, parameter: Layer | Raster) -> QgsMapLayerComboBox:
        box = _Picker(toolTip=tr(parameter.help))
        if isinstance(parameter, Raster):
            box.setFilters(compat.RASTER_LAYERS)
        else:
            box.setFilters(compat.LINE_LAYERS if parameter.kinds == (compat.LINES,) else compat.VECTOR_LAYERS)
        box.setAllowEmptyLayer(True)
        box.setLayer(None)
        box.layerChanged.connect(lambda layer: self._hold(parameter.name, layer))
        return box

    def chosen(self) -> dict[str, QgsMapLayer]:
        """In the order of the algorithm's parameters, so with the trajectory first."""
        return {role: self._held[role] for role in INPUTS if role in self._held}

    def choose(self, layers: Mapping[str, QgsMapLayer | None]) -> None:
        for role, layer in layers.items():
            self.boxes[role].setLayer(layer)
            self._hold(role, self.boxes[role].currentLayer())

    def put_in(self, layers: Mapping[str, QgsMapLayer]) -> None:
        """As `choose`, for layers that the user meant to add."""
        before = self.chosen()
        self.choose(layers)
        for role, new in layers.items():
            old = before.get(role)
            if isinstance(old, QgsVectorLayer) and old.featureCount() and old not in self._held.values():
                self.ousted[role] = Text(
                    "Layer '{old}' no longer counts: '{new}' has taken its place. To use both, copy the rows of the "
                    "one into the other.",
                    old=old.name(),
                    new=new.name(),
                )

    def _hold(self, role: str, layer: QgsMapLayer | None) -> None:
        if layer is self._held.get(role):
            return
        self._held.pop(role, None)
        self.ousted.pop(role, None)
        for connection in self._watching.pop(role, []):
            QObject.disconnect(connection)
        if layer is not None:
            self._held[role] = layer
            self._watching[role] = [signal.connect(self.edited) for signal in _changes(layer)]
            self.lost.pop(role, None)
        self.picked.emit(role)

    def _let_go(self, removed: list[Any]) -> None:
        """Left to itself, a list takes the neighbour of a layer that goes."""
        ids = {layer if isinstance(layer, str) else layer.id() for layer in removed}
        for role, layer in self.chosen().items():
            if layer.id() in ids:
                self.lost[role] = layer.name()
                self.choose({role: None})

    def release(self) -> None:
        QgsProject.instance().layersWillBeRemoved.disconnect(self._let_go)


def _changes(layer: QgsMapLayer) -> list[Any]:
    if not isinstance(layer, QgsVectorLayer):
        return [layer.dataSourceChanged]
    return [layer.dataSourceChanged, layer.layerModified, layer.editingStopped, layer.subsetStringChanged]
