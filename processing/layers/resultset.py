"""The layers of one assessment, found from its sections: in the same GeoPackage, or else in the project."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsCoordinateTransform,
    QgsFeatureRequest,
    QgsMapLayer,
    QgsProject,
    QgsProviderRegistry,
    QgsVectorLayer,
    QgsVectorLayerFeatureSource,
)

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
_READ = ("summary", "cross_sections", "scenarios", "pipelines", "craters", "measures", "designs")


def is_kind(layer: QgsMapLayer, kind: str) -> bool:
    """Craters and berms have the columns of their pipes and measures, but are areas."""
    if not isinstance(layer, QgsVectorLayer) or not layer.isValid():
        return False
    return _MARKS[kind] <= set(layer.fields().names()) and (
        kind == "sections" or layer.geometryType() != compat.POLYGON_GEOMETRY
    )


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


class _Snapshot:
    """What `table_of` asks of a layer, as it is now. Unlike the layer, this may be read in another thread."""

    def __init__(self, layer: QgsVectorLayer) -> None:
        self._features = QgsVectorLayerFeatureSource(layer)
        asked = ("name", "crs", "sourceCrs", "fields", "wkbType", "providerType", "source", "subsetString", "isValid")
        self._answers = {name: getattr(layer, name)() for name in asked}

    def __getattr__(self, name: str) -> Callable[[], Any]:
        if name not in self._answers:
            raise AttributeError(name)
        return lambda: self._answers[name]

    def getFeatures(self, request: QgsFeatureRequest | None = None) -> Any:
        return self._features.getFeatures(request or QgsFeatureRequest())


def unfiltered(layer: QgsVectorLayer) -> QgsVectorLayer:
    """A filter on the pipes or the cross-sections must not hide the worst of them."""
    if not layer.subsetString():
        return layer
    whole = layer.clone()
    if not whole.setSubsetString(""):
        raise InputError("Layer '{layer}' cannot be read past its filter. Remove the filter.", layer=layer.name())
    return whole


def _candidates(sections: QgsVectorLayer, others: Iterable[QgsMapLayer]) -> list[tuple[str, QgsVectorLayer]]:
    if not is_kind(sections, "sections"):
        raise InputError(
            "Layer '{name}' holds no DikeScan sections. Choose the output of an assessment.", name=sections.name()
        )
    return [
        (kind, layer)
        for layer in others
        for kind in _MARKS
        if kind != "sections" and is_kind(layer, kind)
        if kind == "measures" or not is_kind(layer, "measures")
    ]


def _check_rows(sections: QgsVectorLayer) -> None:
    if next(sections.getFeatures(), None) is None:
        raise InputError(
            "Layer '{name}' shows no sections. Clear its filter, or choose other results.", name=sections.name()
        )


@dataclass(frozen=True)
class ResultSet:
    layers: Mapping[str, QgsVectorLayer]

    @classmethod
    def around(cls, sections: QgsVectorLayer, others: Iterable[QgsMapLayer] = ()) -> ResultSet:
        """Only layers of the same run are taken, so that no stale one is shown beside new sections."""
        return cls._of_run(sections, _candidates(sections, others), KINDS)

    @classmethod
    def later(cls, sections: QgsVectorLayer, others: Iterable[QgsMapLayer] = ()) -> Callable[[], Results]:
        """As `around(...).read()`. This is quick, and the function that it gives may be called in any thread."""
        candidates = [(kind, _Snapshot(unfiltered(layer))) for kind, layer in _candidates(sections, others)]
        _check_rows(sections)
        frozen = _Snapshot(sections)
        return lambda: cls._of_run(frozen, candidates, _READ).read()

    @classmethod
    def _of_run(cls, sections: Any, candidates: Iterable[tuple[str, Any]], kinds: Iterable[str]) -> ResultSet:
        path, found, run, stored = file_of(sections), {"sections": sections}, run_of(sections), []

        def offer(kind: str, layer: QgsVectorLayer) -> None:
            if kind not in found and layer.isValid() and (kind == "designs" or run_of(layer) == run):
                found[kind] = layer

        for kind, layer in candidates:
            offer(kind, layer)
        if path is not None and geopackage.is_geopackage(path):
            geopackage.check_format(path)
            stored = geopackage.layer_names(path)
        for kind in (kind for kind in kinds if kind in stored and kind not in found):
            offer(kind, QgsVectorLayer(f"{path}|layername={kind}", kind, "ogr", QgsVectorLayer.LayerOptions(False)))
        return cls(found)

    def read(self) -> Results:
        sections = self.layers["sections"]
        _check_rows(sections)
        tables = {kind: table_of(unfiltered(self.layers[kind]), sections) for kind in _READ if kind in self.layers}
        return Results(table_of(sections), **tables, filter=sections.subsetString())
