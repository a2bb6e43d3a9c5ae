"""The layers of one assessment, found from its sections: in the same GeoPackage, or else in the project."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from qgis.core import QgsCoordinateTransform, QgsMapLayer, QgsProject, QgsProviderRegistry, QgsVectorLayer

from ...core.arrays import objects
from ...core.errors import InputError
from ...core.progress import SILENT
from ...core.report.results import Results
from ...core.table import Table
from .. import compat
from . import geopackage, reading
from .disk.csvfile import unguarded

#: Per kind of result, the columns that tell it from the others.
_MARKS = {
    "sections": {"class_boi", "from_m", "to_m", "pf_total", "coverage"},
    "summary": {"conclusion", "verdict"},
    "cross_sections": {"scenarios", "chainage", "status"},
    "pipelines": {"ratio_piping", "verdict"},
    "measures": {"advice", "wells_investment"},
    "designs": {"rank", "meets_budget", "cost"},
}
KINDS = (
    "summary",
    "cross_sections",
    "scenarios",
    "pipelines",
    "craters",
    "exits",
    "slip_surfaces",
    "measures",
    "designs",
)


def is_kind(layer: QgsMapLayer, kind: str) -> bool:
    return isinstance(layer, QgsVectorLayer) and layer.isValid() and _MARKS[kind] <= set(layer.fields().names())


def file_of(layer: QgsMapLayer) -> Path | None:
    path = QgsProviderRegistry.instance().decodeUri(layer.providerType(), layer.source()).get("path")
    return Path(path) if path else None


def run_of(layer: QgsVectorLayer) -> object:
    """The run that wrote a result layer; None if it does not say."""
    first = next(layer.getFeatures(), None)
    return first["run"] if first is not None and "run" in layer.fields().names() else None


def table_of(layer: QgsVectorLayer, like: QgsVectorLayer | None = None, limit: int = -1) -> Table:
    """In the CRS of `like`."""
    moves = like is not None and layer.crs().isValid() and like.crs().isValid() and layer.crs() != like.crs()
    transform = (
        QgsCoordinateTransform(layer.crs(), like.crs(), QgsProject.instance()) if like is not None and moves else None
    )
    table = reading.read_layer(layer, layer.name(), transform, SILENT, limit).table
    if (file_of(layer) or Path()).suffix.lower() != ".csv":
        return table
    texts = {name: cells for name, cells in table.columns.items() if cells.dtype == object}
    return table.with_columns({name: objects(map(unguarded, cells)) for name, cells in texts.items()})


@dataclass(frozen=True)
class ResultSet:
    layers: Mapping[str, QgsVectorLayer]

    @classmethod
    def around(cls, sections: QgsVectorLayer, others: Iterable[QgsMapLayer] = ()) -> ResultSet:
        """Only layers of the same run are taken, so that no stale one is shown beside new sections."""
        if not is_kind(sections, "sections"):
            raise InputError(
                "Layer '{name}' holds no DikeScan sections. Choose the output of an assessment.", name=sections.name()
            )
        path, found = file_of(sections), {"sections": sections}
        candidates = [
            (kind, layer)
            for layer in others
            for kind in _MARKS
            if is_kind(layer, kind) and layer.geometryType() != compat.POLYGON_GEOMETRY
            if kind == "measures" or not is_kind(layer, "measures")
        ]
        if path is not None and geopackage.is_geopackage(path):
            geopackage.check_format(path)
            stored = geopackage.layer_names(path)
            candidates += [(kind, QgsVectorLayer(f"{path}|layername={kind}", kind)) for kind in KINDS if kind in stored]
        run = run_of(sections)
        for kind, layer in candidates:
            if layer.isValid() and (kind == "designs" or run_of(layer) == run):
                found.setdefault(kind, layer)
        return cls(found)

    def read(self) -> Results:
        sections = self.layers["sections"]
        if next(sections.getFeatures(), None) is None:
            raise InputError(
                "Layer '{name}' shows no sections. Clear its filter, or choose other results.", name=sections.name()
            )
        wanted = ("sections", "summary", "cross_sections", "scenarios", "pipelines", "measures", "designs")
        return Results(**{kind: table_of(layer, sections) for kind, layer in self.layers.items() if kind in wanted})
