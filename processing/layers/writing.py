"""From a table to a QGIS layer."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsFeature,
    QgsField,
    QgsFieldConstraints,
    QgsFields,
    QgsGeometry,
    QgsWkbTypes,
)

from ...core.arrays import Array
from ...core.columns.ownership import PREFIX, keep_users_columns
from ...core.language import Text
from ...core.table import Table
from .. import compat
from .reading import Source

BATCH = 2000


@dataclass(frozen=True)
class Result:
    """A table to write. With a `source` its rows come from that layer; with a `shape` it has geometries of its own."""

    table: Table
    source: Source | None = None
    shape: str = ""

    @property
    def wkb_type(self) -> Any:
        if self.table.geometry is None:
            return compat.wkb_type("NoGeometry")
        return self.source.wkb_type if self.source and not self.shape else compat.wkb_type(self.shape)

    def crs(self, metric: QgsCoordinateReferenceSystem) -> QgsCoordinateReferenceSystem:
        return self.source.crs if self.source and not self.shape and self.source.crs.isValid() else metric

    def with_users_columns(self) -> Result:
        """With each of the source's columns that a step overwrote put back, as `input_<name>`."""
        return self if self.source is None else replace(self, table=keep_users_columns(self.table, self.source.table))

    def columns(self) -> tuple[QgsFields, list[Array]]:
        """A column that no step changed keeps its own field and values: dates stay dates, long integers whole."""
        fields, columns = QgsFields(), []
        for name, values in self.table.columns.items():
            own = next((own for own in (name, name.removeprefix(PREFIX)) if self._unchanged(name, own)), None)
            if self.source is not None and own is not None:
                field, values = QgsField(self.source.fields[own]), self.source.cells[own][self.table.origin]
            else:
                field = compat.field(name, values.dtype.kind)
            while fields.lookupField(name) >= 0 and name.lower() in map(str.lower, fields.names()):
                name += "_"
            field.setName(name)
            fields.append(field)
            columns.append(values)
        return fields, columns

    def _unchanged(self, name: str, in_source: str) -> bool:
        if self.source is None or in_source not in self.source.fields or in_source not in self.source.table:
            return False
        now, before = self.table[name], self.source.table[in_source][self.table.origin]
        if now.dtype != before.dtype:
            return False
        return all(a is b for a, b in zip(now, before)) if now.dtype == object else np.array_equal(now, before, True)

    def features(self, fields: QgsFields, columns: list[Array]) -> Iterator[list[QgsFeature]]:
        multi = QgsWkbTypes.isMultiType(self.wkb_type)
        for first in range(0, len(self.table), BATCH):
            batch = []
            cells = zip(*(_plain(values[first : first + BATCH]) for values in columns))
            for row, attributes in enumerate(cells, start=first):
                feature = QgsFeature(fields)
                feature.setAttributes(list(attributes))
                if self.table.geometry is not None:
                    feature.setGeometry(self._geometry(row, multi))
                batch.append(feature)
            yield batch

    def _geometry(self, row: int, multi: bool) -> QgsGeometry:
        if self.source and not self.shape:
            return self.source.geometries[self.table.origin[row]]
        geometry, shape = QgsGeometry(), self.table.shapes()[row]
        if shape is not None:
            geometry.fromWkb(shape.wkb)
            if multi and not shape.is_empty and not geometry.convertToMultiType():
                raise OSError(
                    Text("the {geom_type} of row {row} cannot be stored", geom_type=shape.geom_type, row=row + 1)
                )
        return geometry


def is_key(field: QgsField) -> bool:
    """Whether the field numbers the rows of its layer, as `fid` does in a GeoPackage."""
    return field.isNumeric() and bool(
        field.constraints().constraints() & QgsFieldConstraints.Constraint.ConstraintUnique
    )


def _plain(values: Array) -> list[Any]:
    """QGIS silently drops a row that holds a numpy scalar, and stores NaN where NULL is meant."""
    if values.dtype == object:
        return [_plain_cell(cell) for cell in values.tolist()]
    return [value if math.isfinite(value) else None for value in values.tolist()]


def _plain_cell(cell: object) -> object:
    """Nor does it take a subclass of `str`, which a note is."""
    if isinstance(cell, str):
        return str.__str__(cell)
    return cell.item() if isinstance(cell, np.generic) else cell
