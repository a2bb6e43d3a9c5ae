"""What a run needs to know of its input layers, gathered on the main thread."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingFeatureSourceDefinition,
    QgsProviderRegistry,
)

from ..parameters import Layer, Raster, text_file


@dataclass(frozen=True)
class Input:
    name: str
    provider: str
    uri: str
    path: Path | None
    layer_name: str
    whole: bool  # no filter and no selection
    crs: QgsCoordinateReferenceSystem
    no_data: tuple[tuple[float, float], ...] = ()


def describe_inputs(
    algorithm: QgsProcessingAlgorithm, parameters: dict[str, Any], context: QgsProcessingContext
) -> dict[str, Input]:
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
        layer = look_up({parameter.name: value}, parameter.name, context)
        if layer is None or not layer.isValid():
            if not is_raster and (file := text_file(value)):
                found[parameter.name] = Input(file.stem, "text", "", file, "", True, QgsCoordinateReferenceSystem())
            continue
        parts = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source())
        path = Path(parts["path"]).resolve() if parts.get("path") else None
        no_data = tuple((r.min(), r.max()) for r in layer.dataProvider().userNoDataValues(1)) if is_raster else ()
        whole = whole and (is_raster or not (layer.subsetString() or layer.isModified() or layer.vectorJoins()))
        name = parts.get("layerName") if path and layer.name() in (path.stem, path.name) else None
        found[parameter.name] = Input(
            name or layer.name() or parameter.label, layer.providerType(), layer.source(), path,
            parts.get("layerName") or "", whole, layer.crs(), no_data,
        )  # fmt: skip
    return found
