"""The table that every step takes and returns."""

from __future__ import annotations

import struct
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, NamedTuple

import numpy as np

from .arrays import Array, objects
from .language import Text


class Dot(NamedTuple):
    """A point that is only written. Shapely 1.8 takes twenty times as long to make one."""

    x: float
    y: float

    @property
    def wkb(self) -> bytes:
        return struct.pack("<BIdd", 1, 1, self.x, self.y)


@dataclass(frozen=True)
class Table:
    """Named columns of equal length, with shapely geometries in the run's metric CRS.

    Numbers are floats with NaN for an empty cell; everything else is an object array with None.
    `origin` is each row's position in the layer it came from: messages name that row.
    """

    name: str
    columns: Mapping[str, Array]
    origin: Array
    geometry: Sequence[Any] | None = None

    @classmethod
    def of(cls, name: str, columns: Mapping[str, Any], geometry: Sequence[Any] | None = None) -> Table:
        """Build a table; a single value stands for every row."""
        lengths = [len(values) for values in columns.values() if not _is_single(values)]
        count = len(geometry) if geometry is not None else max(lengths, default=1)
        return cls(name, {}, np.arange(count), geometry).with_columns(columns)

    def __len__(self) -> int:
        return len(self.origin)

    def __contains__(self, name: str) -> bool:
        return name in self.columns

    def __getitem__(self, name: str) -> Array:
        return self.columns[name]

    def take(self, rows: Array) -> Table:
        geometry = None if self.geometry is None else [self.geometry[row] for row in rows]
        columns = {name: values[rows] for name, values in self.columns.items()}
        return Table(self.name, columns, self.origin[rows], geometry)

    def with_columns(self, columns: Mapping[str, Any]) -> Table:
        """Add columns. One that exists, in any letter case, is replaced in its place: GeoPackages ignore case."""
        spelling = {name.lower(): name for name in columns}
        kept = {spelling.get(name.lower(), name): values for name, values in self.columns.items()}
        added = {name: _column(values, len(self)) for name, values in columns.items()}
        return replace(self, columns={**kept, **added})

    def without(self, *names: str) -> Table:
        return replace(self, columns={name: values for name, values in self.columns.items() if name not in names})

    def place(self, row: int, column: str | None = None) -> Text:
        """Where a cell is, as the user would look it up."""
        number = self.origin[row] + 1
        if column is None:
            return Text("layer '{layer}', row {row}", layer=self.name, row=number)
        return Text("layer '{layer}', row {row}, column '{column}'", layer=self.name, row=number, column=column)

    def shapes(self) -> Sequence[Any]:
        """One geometry or None per row."""
        return [None] * len(self) if self.geometry is None else self.geometry

    def has_shapes(self) -> bool:
        return any(shape is not None for shape in self.shapes())


def _is_single(values: Any) -> bool:
    return values is None or np.isscalar(values)


def _column(values: Any, count: int) -> Array:
    if _is_single(values):
        values = [values] * count if values is None or isinstance(values, str) else np.full(count, values)
    if not isinstance(values, np.ndarray):
        numeric = len(values) and all(isinstance(value, (int, float, np.number)) for value in values)
        values = np.array(values) if numeric else objects(values)
    if len(values) != count:
        raise ValueError(f"a column of {len(values)} values does not fit a table of {count} rows")
    return values if values.dtype.kind in "fiO" else values.astype(object)
