"""Layers in the project: guessing which is which, and adding the example and the results."""

from __future__ import annotations

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from qgis.core import QgsCoordinateTransform, QgsMapLayer, QgsProject, QgsRasterLayer, QgsRectangle, QgsVectorLayer
from qgis.utils import iface

from ..core.columns import headers
from ..core.errors import InputError
from ..core.language import tr
from ..core.report.results import Results
from ..core.table import Table
from ..processing import compat
from ..processing.demo import write_example
from ..processing.layers import geopackage
from ..processing.layers.resultset import is_kind, table_of
from ..processing.maps import groups, picture, reporting
from . import home

#: Per input, most telling first: the quantities that point to it, words in a layer's name, and whether it is lines.
_SIGNS = {
    "WELLS": ("well_spacing well_penetration", r"wells?\b|ontlast|putten", True),
    "PIPELINES": ("diameter material substance pressure", r"pipe|leiding|klic", True),
    "OUTER_TOE": ("", r"outer.?toe|buitenteen", True),
    "INNER_TOE": ("", r"inner.?toe|binnenteen", True),
    "EXIT_POINTS": ("exit_to_entry exit_to_outer_toe exit_id", r"exit.?points|uittrede", False),
    "CREST_CURVES": ("required_crest", "", False),
    "OUTER_PROFILES": ("outer_xz", "", False),
    "WATER_BODIES": ("bed_level water_depth", "", False),
    "OTHER_RESULTS": ("mechanism", "", False),
    "CONSTANTS": ("", r"constant", False),
    "TRAJECTORY": ("norm signal_value", r"traject|dike|dijk", True),
    "LAYERS": ("top_level is_aquifer bottom_level friction su_ratio", r"layers|lagen", False),
    "SUBSOIL": ("aquifer_k d70 aquifer_top cover_thickness polder_level", r"subsoil|ondergrond", False),
    "WATER_LEVEL_TABLE": ("frequency probability return_period", r"curves|frequent", False),
    "WATER_LEVELS": ("water_level level_loc level_curve location", r"water.?level|waterstand|hrd", False),
    "PROFILES": ("profile_id", r"profiles|profielen", False),
    "ENTRY_LINE": ("", r"entry|intrede", True),
    "SECTIONS": ("section section_id from_m", r"sections|vakken|vakindeling", False),
    "AQUIFER_TOP": ("", r"aquifer|zand|sand", False),
    "DEM": ("", r"dem\b|dtm|ahn|terr[ae]in|hoogte|maaiveld", False),
}
#: A layer with one of these serves that input and no other: crest levels must never pass for water levels.
_DECISIVE = {
    "required_crest": "CREST_CURVES",
    "is_aquifer": "LAYERS",
    "exit_to_entry": "EXIT_POINTS",
    "outer_xz": "OUTER_PROFILES",
    "bed_level": "WATER_BODIES",
}
_SURE = 100
#: CPTs serve as either, and take the one that other data leave free.
_SOUNDINGS = {"LAYERS": _SURE - 1, "SUBSOIL": 1}
RASTERS = ("DEM", "AQUIFER_TOP")
#: From the top down, and whether each is shown.
_RESULTS = {
    "pipelines": True,
    "sections": True,
    "exits": False,
    "slip_surfaces": False,
    "craters": True,
    "cross_sections": True,
    "scenarios": False,
    "summary": False,
}


def _score(layer: QgsMapLayer, role: str) -> int:
    quantities, words, lines = _SIGNS[role]
    names = f"{layer.name()} {layer.source().partition('layername=')[2]}"
    named = int(bool(words and re.search(words, names, re.IGNORECASE)))
    if role in RASTERS:
        usable = isinstance(layer, QgsRasterLayer) and layer.providerType() == "gdal" and layer.bandCount() == 1
        return usable * (2 * named + (role == "DEM"))
    if not isinstance(layer, QgsVectorLayer) or "run" in layer.fields().names():
        return 0
    if lines and layer.geometryType() != compat.LINE_GEOMETRY:
        return 0
    try:
        found = set(headers.match(Table.of("", {name: [] for name in layer.fields().names()})))
    except InputError:
        found = set()
    if "sounding" in found:
        return _SOUNDINGS.get(role, 0)
    decided = next((own for quantity, own in _DECISIVE.items() if quantity in found), None)
    if decided is not None:
        return _SURE * (role == decided)
    periods = role == "WATER_LEVELS" and any(map(headers.return_period, layer.fields().names()))
    return 2 * (len(found & set(quantities.split())) + 2 * periods) + named * (9 if role == "EXIT_POINTS" else 1)


def guess(layers: Iterable[QgsMapLayer]) -> dict[str, QgsMapLayer]:
    """Each layer serves one input at most; the surest matches are made first."""
    pairs = [(_score(layer, role), role, layer) for layer in layers if layer.isValid() for role in _SIGNS]
    chosen: dict[str, QgsMapLayer] = {}
    for score, role, layer in sorted(pairs, key=lambda pair: -pair[0]):
        if score and role not in chosen and layer not in chosen.values():
            chosen[role] = layer
    if "WATER_LEVEL_TABLE" in chosen and "WATER_LEVELS" not in chosen:  # alone, it has to hold its own places
        chosen["WATER_LEVELS"] = chosen.pop("WATER_LEVEL_TABLE")
    return chosen


def result_layers() -> list[QgsVectorLayer]:
    return [layer for layer in QgsProject.instance().layerTreeRoot().layerOrder() if is_kind(layer, "sections")]


def on_canvas(layer: QgsMapLayer) -> QgsCoordinateTransform:
    return QgsCoordinateTransform(layer.crs(), iface.mapCanvas().mapSettings().destinationCrs(), QgsProject.instance())


def _zoom(layer: QgsMapLayer, extent: QgsRectangle) -> None:
    project = QgsProject.instance()
    if not project.crs().isValid():
        project.setCrs(layer.crs())
    iface.mapCanvas().setExtent(on_canvas(layer).transformBoundingBox(extent))
    iface.mapCanvas().refresh()


def _add(group: Any, layer: QgsMapLayer, shown: bool, expanded: bool = False) -> None:
    if QgsProject.instance().addMapLayer(layer, False) is None:
        raise InputError(
            "Layer '{name}' cannot be added to the project. Check that its file is there.", name=layer.name()
        )
    node = group.addLayer(layer)
    node.setItemVisibilityChecked(shown)
    node.setExpanded(expanded)


def move_under(layer: QgsMapLayer, upper: QgsMapLayer) -> None:
    root = QgsProject.instance().layerTreeRoot()
    node, above = root.findLayer(layer), root.findLayer(upper)
    if node is not None and above is not None:
        above.parent().insertChildNode(above.parent().children().index(above) + 1, node.clone())
        node.parent().removeChildNode(node)


def load_example() -> None:
    folder = home.unused(home.folder() / "dikescan-example")
    home.make_folder(folder)
    uris = write_example(folder)
    group = QgsProject.instance().layerTreeRoot().insertGroup(0, tr("DikeScan example"))
    titles = {
        "WELLS": tr("Relief wells"),
        "PIPELINES": tr("Pipelines"),
        "TRAJECTORY": tr("Dike trajectory"),
        "ENTRY_LINE": tr("Entry line"),
        "WATER_LEVELS": tr("Water levels"),
        "SUBSOIL": tr("Subsoil"),
    }
    for role, title in titles.items():
        _add(group, QgsVectorLayer(uris[role], title), shown=role != "SUBSOIL")
    terrain = picture.terrain_layer(uris["DEM"], tr("Terrain model"))
    _add(group, terrain, shown=True)
    _zoom(terrain, terrain.extent())


def load_results(path: Path, kinds: Iterable[str]) -> QgsVectorLayer:
    """As one group, in place of those of an earlier run into the same file. Returns the sections."""
    made = set(kinds) & set(geopackage.layer_names(path))
    group = groups.emptied_group(QgsProject.instance(), path)
    layers = {
        kind: QgsVectorLayer(f"{path}|layername={kind}", reporting.titles()[kind]) for kind in _RESULTS if kind in made
    }
    for kind, layer in layers.items():
        _add(group, layer, _RESULTS[kind], expanded=kind in ("sections", "pipelines"))
    groups.remember(group, list(layers.values()))
    for expanded in (False, True):  # the panel follows only a change
        group.setExpanded(expanded)
    group.setName(f"DikeScan: {path.stem}" + Results(table_of(layers["sections"], limit=1)).label)
    return layers["sections"]
