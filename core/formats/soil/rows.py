"""Layers, each with the cells that it has, as one table."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from ...arrays import objects
from ...table import Table

_TEXTS = ("segment", "borrowed_from", "scenario", "sounding", "layer", "is_aquifer", "cone_trace")


def as_table(name: str, rows: list[dict[str, Any]], shapes: Sequence[Any] | None) -> Table:
    cells = {column: [row.get(column) for row in rows] for column in dict.fromkeys(key for row in rows for key in row)}
    columns = {
        column: objects(own) if column in _TEXTS else np.array(own, dtype=float) for column, own in cells.items()
    }
    return Table.of(name, columns, shapes)
