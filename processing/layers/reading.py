"""From a QGIS layer to a table."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from qgis.core import (
    Qgis,
    QgsCoordinateReferenceSystem,
    QgsCoordinateTransform,
    QgsCsException,
    QgsFeatureRequest,
    QgsField,
    QgsGeometry,
    QgsProcessingFeatureSource,
    QgsVectorLayer,
    QgsWkbTypes,
)
from shapely import wkb
from shapely.errors import ShapelyError

from ...core.arrays import Array, objects
from ...core.columns.headers import is_known
from ...core.formats.textfile import from_rows, read_csv
from ...core.progress import Progress
from ...core.table import Table
from .. import compat
from ..parameters import TEXT_FILES
from . import crs
from .spreadsheet import read_sheet

_SPREADSHEETS = (".xlsx", ".ods")


@dataclass(frozen=True)
class Source:
    """A layer as a table, and as it was: what an algorithm passes through is written back untouched."""

    table: Table
    fields: dict[str, QgsField]
    cells: dict[str, Array]
    geometries: list[QgsGeometry]
    wkb_type: Any
    crs: QgsCoordinateReferenceSystem


def is_plain_table(path: Path, source: QgsProcessingFeatureSource | None, provider: str) -> bool:
    """Whether to read the file ourselves. A delimited-text layer that its user has set up well is left as it is."""
    if source is None:
        return path.suffix.lower() in TEXT_FILES
    ours = provider == "ogr" or (provider == "delimitedtext" and sum(map(is_known, source.fields().names())) < 2)
    return ours and path.suffix.lower() in TEXT_FILES + _SPREADSHEETS and not has_geometry(source)


def has_geometry(source: QgsProcessingFeatureSource) -> bool:
    return bool(source.wkbType() != compat.wkb_type("NoGeometry"))


def read_plain_table(path: Path, name: str, sheet: str = "") -> Source:
    """QGIS takes the first line for the header and UTF-8 for granted, so we read the file ourselves."""
    table = from_rows(name, read_sheet(path, sheet)) if path.suffix.lower() in _SPREADSHEETS else read_csv(path, name)
    return as_source(table)


def as_source(table: Table) -> Source:
    return Source(table, {}, {}, [], compat.wkb_type("NoGeometry"), QgsCoordinateReferenceSystem())


def read_layer(
    source: QgsProcessingFeatureSource | QgsVectorLayer,
    name: str,
    transform: QgsCoordinateTransform | None,
    progress: Progress,
    limit: int = -1,
) -> Source:
    rows, geometries, shapes = [], [], []
    request = QgsFeatureRequest().setLimit(limit)
    unchecked = [compat.UNCHECKED_GEOMETRY] if isinstance(source, QgsProcessingFeatureSource) else []
    for number, feature in enumerate(source.getFeatures(request, *unchecked)):
        if number % 2000 == 0:
            progress.reach(0.0)
        rows.append(feature.attributes())
        geometries.append(feature.geometry())
        try:
            shapes.append(_shape(geometries[-1], transform))
        except QgsCsException:
            raise crs.misplaced(name) from None
    fields = {field.name(): field for field in source.fields()}
    cells = {text: objects(row[position] for row in rows) for position, text in enumerate(fields)}
    columns = {text: _values(cells[text], field.isNumeric()) for text, field in fields.items()}
    table = Table(name, columns, np.arange(len(rows)), shapes if has_geometry(source) else None)
    return Source(table, fields, cells, geometries, source.wkbType(), source.sourceCrs())


def _values(cells: Array, numeric: bool) -> Array:
    if numeric:
        return np.array([np.nan if compat.is_null(cell) else cell for cell in cells.tolist()], dtype=float)
    return objects(None if compat.is_null(cell) else cell for cell in cells.tolist())


def _shape(geometry: QgsGeometry, transform: QgsCoordinateTransform | None) -> Any:
    """With curves as straight pieces and without measures; None for what is empty or no geometry at all."""
    if geometry.isEmpty():
        return None
    geometry = QgsGeometry(geometry)
    if QgsWkbTypes.isCurvedType(geometry.wkbType()):
        geometry.convertToStraightSegment()
    if QgsWkbTypes.hasM(geometry.wkbType()):
        geometry.get().dropMValue()
    moved = transform is None or geometry.transform(transform) == Qgis.GeometryOperationResult.Success
    if transform is not None and not (moved and geometry.boundingBox().isFinite()):
        raise QgsCsException("not finite")
    try:
        return wkb.loads(bytes(geometry.asWkb()))
    except ShapelyError:
        return None
