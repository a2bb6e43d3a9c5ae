"""A first look at the chosen layers, in the metric CRS of the run."""

from __future__ import annotations

from dataclasses import dataclass

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeatureRequest,
    QgsProject,
    QgsVectorLayer,
)

from ..core.progress import SILENT
from ..core.table import Table
from ..processing.layers import crs, reading
from ..processing.layers.resultset import file_of

#: Of each layer; the run itself reads all.
_MOST_ROWS = 5000


@dataclass(frozen=True)
class Look:
    tables: dict[str, Table]
    crs: QgsCoordinateReferenceSystem


def look(layers: dict[str, QgsVectorLayer], selected_only: bool) -> Look:
    """Raises InputError, as the run would."""
    project, metric, tables = QgsProject.instance(), QgsCoordinateReferenceSystem(), {}
    for role, layer in layers.items():
        name, path = layer.name(), file_of(layer)
        if role == "TRAJECTORY":
            if selected_only:
                layer = layer.materialize(QgsFeatureRequest().setFilterFids(layer.selectedFeatureIds()))
            own = layer.crs() if layer.crs().isValid() else crs.assumed(name, layer.extent(), SILENT)
            metric = crs.metric(name, own, layer.extent(), project.transformContext())
        if path is not None and reading.is_plain_table(path, layer, layer.providerType()):
            if role == "PROFILES":
                continue  # too large to read at every change
            tables[role] = reading.read_plain_table(path, name, layer.source().partition("layername=")[2]).table
        else:
            moves = layer.crs().isValid() and metric.isValid() and layer.crs() != metric
            transform = QgsCoordinateTransform(layer.crs(), metric, project) if moves else None
            tables[role] = reading.read_layer(layer, name, transform, SILENT, _MOST_ROWS).table
    return Look(tables, metric)
