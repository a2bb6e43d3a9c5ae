"""A user's table as the layer that it is given for."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from shapely.geometry import Point

from ...columns.mapping import Choices, quantities, remap
from ...columns.reader import Reader
from ...columns.suspicions import checked
from ...errors import InputError
from ...progress import SILENT, Progress
from ...table import Table
from .coordinates import check_coordinates
from .extrarows import without_extra_rows
from .programs import from_hydra_nl, from_krp, from_transmissivity, from_vrtool

#: The layers that are joined to the dike by their place. Those of survey points read x and y themselves.
PLACED = ("SUBSOIL", "LAYERS", "WATER_LEVELS", "CREST_CURVES", "OTHER_RESULTS")
_CURVES = ("WATER_LEVELS", "WATER_LEVEL_TABLE", "CREST_CURVES")


def prepared(table: Table, role: str, progress: Progress = SILENT, choices: Choices | None = None) -> Table:
    """The table as the steps take it; `role` is its parameter's name. Raises InputError where it is ambiguous.

    >>> soil = Table.of("soil", {"x": [150050.0], "y": [449970.0], "d70": [0.3]})
    >>> prepared(soil, "SUBSOIL").geometry[0].x, prepared(soil, "INPUT").geometry
    (150050.0, None)
    """
    table = in_our_terms(table, role, progress)
    table = checked(remap(table, choices) if choices else table, quantities(role), progress)
    if role == "INPUT":
        return from_vrtool(table)
    table = from_transmissivity(table) if role == "SUBSOIL" else table
    check_coordinates(table)
    return as_points(table) if role in PLACED else table


def in_our_terms(table: Table, role: str, progress: Progress = SILENT) -> Table:
    """With the rows and columns from which a user can choose."""
    table = without_extra_rows(table, progress)
    if role == "PROFILES" and "outer_xz" in table:
        raise InputError("Layer '{layer}' holds outer slopes only. Give it as OUTER_PROFILES.", layer=table.name)
    if role == "LANDMARKS":
        return from_krp(table, progress)
    quantity = "required_crest" if role == "CREST_CURVES" else "level"
    return from_hydra_nl(table, quantity, progress) if role in _CURVES else table


def as_points(table: Table) -> Table:
    """A table with x and y becomes a layer of points, unless it has geometries or chainage ranges."""
    reader = Reader(table, "data")
    if table.has_shapes() or not ("x" in reader or "y" in reader) or np.isfinite(reader.numbers("from_m")).any():
        return table
    reader.require("x")
    reader.require("y")
    points = np.column_stack([reader.numbers("x"), reader.numbers("y")])
    if np.isnan(points).all() and not reader.notes.failed.any():
        return table
    for row in np.flatnonzero(np.isnan(points).any(axis=1))[:1].tolist():
        lacking = reader.header("x" if np.isnan(points[row, 0]) else "y").text
        raise InputError(
            "A point has no place: {reason}. Give each row its x and y.",
            reason=reader.notes.reason(row) or table.place(row, lacking),
        )
    return replace(table, geometry=[Point(x, y) for x, y in points.tolist()])
