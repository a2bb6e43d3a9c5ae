"""Profiles from a text file: a surface line per row (name, x, y, z, x, y, z, ...), or a point per row."""

from __future__ import annotations

import csv
import re
from pathlib import Path

import numpy as np
from shapely.geometry import LineString

from ..arrays import objects
from ..columns import numbers
from ..columns.reader import Reader
from ..errors import InputError
from ..language import Text
from ..progress import SILENT, Progress
from ..table import Table
from ..terrain.survey import read_surveys
from .tables import coordinates
from .tables.totals import without_totals
from .textfile import decode, read_bytes

_HEADER = re.compile(r'^.*?([;,\t])[ "]*x1[ "]*\1[ "]*y1[ "]*\1[ "]*z1\b.*$', re.IGNORECASE | re.MULTILINE)


def surface_lines(path: Path, progress: Progress = SILENT) -> Table | None:
    """3D lines; None if the file has no header with X1, Y1 and Z1."""
    text = "\n".join(decode(read_bytes(path)).splitlines())
    header = _HEADER.search(text[:200_000])
    if header is None:
        return None
    first = [cell.strip('" ').lower() for cell in header[0].split(header[1])].index("x1")
    try:
        rows = [
            [cell.strip() for cell in row]
            for row in csv.reader(text[header.end() + 1 :].split("\n"), delimiter=header[1])
        ]
    except csv.Error as error:
        raise InputError(
            "Layer '{file}' is not readable as CSV: {error}. Save it again from the spreadsheet.",
            file=path.name,
            error=error,
        ) from None
    marks = frozenset(numbers.decimal_mark(cell) for row in rows[:50] for cell in row[first:]) - {""}
    kept = []
    for number, row in enumerate(rows, 1):
        while row and not row[-1]:
            row.pop()
        if len(row) == 1:
            progress.warn(
                Text(
                    "Layer '{file}', row {number}: '{row}' has no points, and is passed over.",
                    file=path.name,
                    number=number,
                    row=row[0],
                )
            )
        elif row and not row[0].startswith("#"):
            kept.append(number - 1)
    kept = without_totals(_first_points(path.name, rows, kept, first), progress).origin.tolist()
    lines = []
    for number in kept:
        progress.reach(0.0)
        place = Text("Layer '{layer}', row {row}", layer=path.name, row=number + 1)
        lines.append(_line(rows[number][first:], marks, place))
    return Table.of(path.name, {"profile_id": [rows[number][0] for number in kept]}, lines)


def _first_points(name: str, rows: list[list[str]], kept: list[int], first: int) -> Table:
    """Of the `kept` rows, the name and the first two points, which are enough to know a row of totals by."""
    positions = {"name": 0} | dict(zip(("X1", "Y1", "Z1", "X2", "Y2", "Z2"), range(first, first + 6)))
    columns = {
        text: objects(rows[number][at] if at < len(rows[number]) else None for number in kept)
        for text, at in positions.items()
    }
    return Table(name, columns, np.array(kept, dtype=int))


def _line(cells: list[str], marks: frozenset[str], place: str) -> LineString:
    values = []
    for position, cell in enumerate(cells):
        try:
            is_height = position % 3 == 2  # which has no thousands
            values.append(numbers.number(cell, frozenset() if is_height else marks))
        except ValueError as error:
            raise InputError(
                "{place}, column '{value}{position}': '{cell}' {error}.",
                place=place,
                value="XYZ"[position % 3],
                position=position // 3 + 1,
                cell=cell,
                error=error,
            ) from None
    points = np.reshape(values[: len(values) // 3 * 3], (-1, 3))
    if found := coordinates.slipped(points[:, :2], objects(cells[: points.size]).reshape(-1, 3)):
        raise coordinates.too_small(place, points[found])
    points = points[np.isfinite(points).all(axis=1)]
    if len(values) % 3 or len(points) < 2 or np.abs(points[:, 2]).max() > 5000:
        raise InputError(
            "{place}: its {count} numbers are no points of x, y and z. Look for a missing cell.",
            place=place,
            count=len(values),
        )
    return LineString(points)


def is_local(table: Table) -> bool:
    reader = Reader(table, "terrain")
    return "x" not in reader and "offset" in reader


def from_points(table: Table, progress: Progress = SILENT) -> Table:
    """3D lines. Without x and y, they lie along the x axis at their offsets."""
    coordinates.check_coordinates(table)
    if is_local(table):
        progress.warn("The profiles have offsets and no x and y. To use them, give the table a chainage as PROFILES.")
        table = table.with_columns({"x": Reader(table, "terrain").numbers("offset"), "y": 0.0})
    surveys = [survey for survey in read_surveys(table, progress) if len(survey.points) > 1]
    return Table.of(table.name, {"profile_id": [s.name for s in surveys]}, [LineString(s.points) for s in surveys])
