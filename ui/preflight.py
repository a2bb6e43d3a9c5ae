"""A first look at the chosen layers, in the metric CRS of the run."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsFeatureRequest,
    QgsProject,
    QgsVectorLayer,
)

from ..core.columns.mapping import Choices, remap
from ..core.formats.tables.roles import PLACED, as_points, in_our_terms
from ..core.progress import SILENT
from ..core.table import Table
from ..processing.layers import crs, reading, sources, tablefiles

#: Of each layer; the run itself reads all.
MOST_ROWS = 5000


@dataclass(frozen=True)
class Look:
    tables: dict[str, Table]
    crs: QgsCoordinateReferenceSystem

    def with_choices(self, choices: Mapping[str, Choices]) -> Look:
        return Look({role: remap(table, choices.get(role, {})) for role, table in self.tables.items()}, self.crs)


def look(layers: dict[str, QgsVectorLayer], selected_only: bool) -> Look:
    """Raises InputError, as the run would."""
    project, metric, tables = QgsProject.instance(), QgsCoordinateReferenceSystem(), {}
    for role, layer in layers.items():
        given = sources.describe(layer, role)
        if role == "TRAJECTORY":
            if selected_only:
                layer = layer.materialize(QgsFeatureRequest().setFilterFids(layer.selectedFeatureIds()))
            extent = crs.extent_of(layer)
            own = layer.crs() if layer.crs().isValid() else crs.assumed(given.name, extent, SILENT)
            metric = crs.metric(given.name, own, extent, project.transformContext())
        if given.path and given.whole and reading.is_plain_table(given.path, layer, given.provider):
            if role == "PROFILES":
                continue  # too large to read at every change
            table = reading.read_plain_table(given.path, given.name, given.layer_name, role).table
        else:
            moves = layer.crs().isValid() and metric.isValid() and layer.crs() != metric
            transform = QgsCoordinateTransform(layer.crs(), metric, project) if moves else None
            table = reading.read_layer(layer, given.name, transform, SILENT, MOST_ROWS).table
            table = tablefiles.checked_against_file(table, given, SILENT)
        table = in_our_terms(table, role)
        tables[role] = as_points(table) if role in PLACED else table
    return Look(tables, metric)
