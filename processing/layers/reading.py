"""From a QGIS layer to a table."""

from __future__ import annotations

from dataclasses import dataclass, replace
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
    QgsFieldConstraints,
    QgsGeometry,
    QgsProcessingFeatureSource,
    QgsVectorLayer,
    QgsWkbTypes,
)
from qgis.PyQt.QtCore import QDate, QDateTime, Qt, QTime
from shapely import wkb
from shapely.errors import ShapelyError

from ...core.arrays import Array, objects
from ...core.columns.headers import is_known
from ...core.formats.tables import SUFFIXES, is_hrd, read_table
from ...core.progress import SILENT, Progress
from ...core.table import Table
from .. import compat
from . import crs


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
    if is_hrd(path):
        return True
    if source is None:
        return path.suffix.lower() in SUFFIXES
    ours = provider == "ogr" or (provider == "delimitedtext" and sum(map(is_known, source.fields().names())) < 2)
    return ours and path.suffix.lower() in SUFFIXES and not has_geometry(source)


def has_geometry(source: QgsProcessingFeatureSource) -> bool:
    return bool(source.wkbType() != compat.wkb_type("NoGeometry"))


def read_plain_table(
    path: Path, name: str, sheet: str = "", role: str = "INPUT", progress: Progress = SILENT
) -> Source:
    """QGIS takes the first line for the header and UTF-8 for granted, so we read the file ourselves."""
    return as_source(read_table(path, role, sheet, name, progress))


def as_source(table: Table) -> Source:
    return Source(table, {}, {}, [], compat.wkb_type("NoGeometry"), QgsCoordinateReferenceSystem())


def with_table(source: Source, table: Table) -> Source:
    """The source with its table as it was prepared. Only an untouched column is still the layer's own."""
    own = [text for text in source.fields if text in table and table[text] is source.table[text]]
    fields, cells = {text: source.fields[text] for text in own}, {text: source.cells[text] for text in own}
    return replace(source, table=table, fields=fields, cells=cells)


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
    cells = {text: _cells(rows, position, fields[text]) for position, text in enumerate(fields)}
    columns = {text: _values(cells[text], field.isNumeric()) for text, field in fields.items()}
    table = Table(name, columns, np.arange(len(rows)), shapes if has_geometry(source) else None)
    return Source(table, fields, cells, geometries, source.wkbType(), source.sourceCrs())


def _cells(rows: list[list[Any]], position: int, field: QgsField) -> Array:
    """A row that is not saved yet has a word such as 'Autogenerate' for its key."""
    cells = (row[position] for row in rows)
    if field.isNumeric() and field.constraints().constraints() & QgsFieldConstraints.Constraint.ConstraintUnique:
        return objects(cell if isinstance(cell, (int, float)) else None for cell in cells)
    return objects(cells)


def _values(cells: Array, numeric: bool) -> Array:
    if numeric:
        return np.array([np.nan if compat.is_null(cell) else cell for cell in cells.tolist()], dtype=float)
    return objects(map(_value, cells.tolist()))


def _value(cell: object) -> object:
    if isinstance(cell, (QDate, QDateTime, QTime)):
        return cell.toString(Qt.DateFormat.ISODate) or None
    return None if compat.is_null(cell) else cell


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
