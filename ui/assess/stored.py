"""The dialog's choices, as the project keeps them."""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

from qgis.core import QgsMapLayer, QgsProject

from .. import layers
from .pickers import INPUTS

_SCOPE, _KEY = "dikescan", "assess"
#: The inputs for which a layer that was added since is taken, if they have none.
_ESSENTIAL = ("DEM", "SUBSOIL", "LAYERS", "WATER_LEVELS")


def store(state: Mapping[str, Any], chosen: Mapping[str, QgsMapLayer], lost: Mapping[str, str]) -> None:
    project = QgsProject.instance()
    own = {
        "layers": {role: layer.id() for role, layer in chosen.items()},
        "names": {**lost, **{role: layer.name() for role, layer in chosen.items()}},
        "seen": list(project.mapLayers()),
    }
    project.writeEntry(_SCOPE, _KEY, json.dumps({**state, **own}))


def recall() -> tuple[dict[str, Any], dict[str, QgsMapLayer], dict[str, str]]:
    """The state, the layers, and the names of those that have gone. Where all have gone, it guesses afresh."""
    project = QgsProject.instance()
    state = json.loads(project.readEntry(_SCOPE, _KEY, "{}")[0])
    present = project.layerTreeRoot().layerOrder() + list(project.mapLayers().values())
    found = {role: project.mapLayer(key) for role, key in state.get("layers", {}).items() if role in INPUTS}
    chosen = {role: layer for role, layer in found.items() if layer is not None}
    if not chosen:
        return {}, {role: layer for role, layer in layers.guess(present).items() if role in INPUTS}, {}
    names = {role: key for role, key in state["layers"].items() if role in INPUTS} | state.get("names", {})
    lost = {role: name for role, name in names.items() if role not in chosen}
    added = layers.guess(layer for layer in present if layer.id() not in state.get("seen", project.mapLayers()))
    return state, {role: added[role] for role in _ESSENTIAL if role in added and role not in lost} | chosen, lost
