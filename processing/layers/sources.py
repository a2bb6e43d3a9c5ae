"""What a run needs to know of its input layers, gathered on the main thread."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsMapLayer,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProviderRegistry,
    QgsVectorLayer,
)

from ...core.errors import InputError
from ...core.formats.tables import SPREADSHEETS, SUFFIXES, is_hrd, sheet_for
from .. import compat
from ..parameters import Layer, Raster


@dataclass(frozen=True)
class Input:
    name: str
    provider: str  # QGIS's; else `text` for a table file, and `unlisted` for a table that a GeoPackage does not list
    uri: str
    path: Path | None
    layer_name: str  # of a workbook, the sheet that is read
    whole: bool  # as in its file: no filter, selection, edit, join or virtual field
    crs: QgsCoordinateReferenceSystem
    no_data: tuple[tuple[float, float], ...] = ()
    edited: bool = False


def describe_inputs(
    algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext
) -> dict[str, Input]:
    """Per parameter whose layer or file can be opened."""
    found = {}
    for parameter in algorithm.PARAMETERS:
        value = parameters.get(parameter.name)
        if not isinstance(parameter, (Layer, Raster)) or value is None:
            continue
        whole = True
        if isinstance(value, QgsProcessingFeatureSourceDefinition):
            whole = (
                not value.selectedFeaturesOnly and value.featureLimit < 0 and not getattr(value, "filterExpression", "")
            )
            value = value.source
        is_raster = isinstance(parameter, Raster)
        look_up = algorithm.parameterAsRasterLayer if is_raster else algorithm.parameterAsVectorLayer
        layer = (
            None if not is_raster and _is_unlisted(value) else look_up({parameter.name: value}, parameter.name, context)
        )
        if layer is not None and layer.isValid():
            found[parameter.name] = describe(layer, parameter.name, parameter.label, whole)
        elif not is_raster and (file := _beyond_qgis(value, parameter.name)):
            found[parameter.name] = file
    return found


def describe(layer: QgsMapLayer, role: str, label: str = "", all_rows: bool = True) -> Input:
    """Of a valid layer; `all_rows` is false where only a selection is to be read."""
    parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
    path = Path(parts["path"]).resolve() if parts.get("path") else None
    is_vector, named = isinstance(layer, QgsVectorLayer), parts.get("layerName") or ""
    no_data = () if is_vector else tuple((r.min(), r.max()) for r in layer.dataProvider().userNoDataValues(1))
    whole = all_rows and (not is_vector or _is_as_in_its_file(layer))
    name = (named if path and layer.name() in (path.stem, path.name) else "") or layer.name() or label
    if path and path.suffix.lower() in SPREADSHEETS and not named:
        shown = layer.dataProvider().subLayers()[0].split(layer.dataProvider().sublayerSeparator())[1]
        named = _sheet(path, role) if whole and compat.is_null(parts.get("layerId")) else shown
    edited = is_vector and layer.isModified()
    return Input(name, layer.providerType(), layer.source(), path, named, whole, layer.crs(), no_data, edited)


def _is_as_in_its_file(layer: QgsVectorLayer) -> bool:
    has_more_fields = layer.fields().count() != layer.dataProvider().fields().count()  # virtual or joined
    return not (layer.subsetString() or layer.isModified() or layer.vectorJoins() or has_more_fields)


def _sheet(path: Path, role: str) -> str:
    """Empty if there is none to be sure of: the run then says why."""
    with suppress(InputError):
        return sheet_for(path, role) if path.suffix.lower() in SPREADSHEETS else ""
    return ""


def _is_unlisted(value: Any) -> bool:
    """Whether it names a table that its GeoPackage does not list, of which QGIS would print an error."""
    file, _, name = value.partition("|layername=") if isinstance(value, str) else ("", "", "")
    if not name or "|" in name or not file.lower().endswith(".gpkg") or not Path(file).is_file():
        return False
    listed = QgsProviderRegistry.instance().providerMetadata("ogr").querySublayers(file)
    return name.lower() not in (layer.name().lower() for layer in listed)


def _beyond_qgis(value: Any, role: str) -> Input | None:
    """A file that QGIS does not open, but that we can read or say more about."""
    text = value.source() if isinstance(value, QgsMapLayer) else value
    if not isinstance(text, str):
        return None
    parts = QgsProviderRegistry.instance().decodeUri("ogr", text)
    path, named = Path(parts.get("path") or "").resolve(), parts.get("layerName") or ""
    is_ours = path.suffix.lower() in SUFFIXES or is_hrd(path)
    provider = "text" if is_ours else "unlisted" if path.suffix.lower() == ".gpkg" else ""
    if not provider or not path.is_file() or parts.get("subset") or (provider == "unlisted" and not named):
        return None
    sheet = named or _sheet(path, role)
    return Input(named or path.stem, provider, "", path, sheet, True, QgsCoordinateReferenceSystem())
