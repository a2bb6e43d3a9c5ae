"""Tables as the sheets of an xlsx file."""

from __future__ import annotations

import zipfile
from collections.abc import Mapping
from pathlib import Path

from ...core.formats.tables.files import open_workbook
from ...core.table import Table
from .disk.cells import plain
from .disk.looks import Look
from .disk.sheets import LONGEST_CELL, add_sheets
from .disk.workbook import REPORT


def write_sheets(
    path: Path, sheets: Mapping[str, Table], looks: Mapping[str, Mapping[str, Look]] | None = None
) -> bool:
    """The sheets of a report, as a new file. Returns whether it is whole.

    `looks` are by sheet and header. A column without one gets the look that suits its numbers.
    """
    cells = {
        name[:31]: {header: [_shown(cell) for cell in values.tolist()] for header, values in table.columns.items()}
        for name, table in sheets.items()
    }
    chosen = {name[:31]: own for name, own in (looks or {}).items()}
    suited = {
        name: {header: chosen.get(name, {}).get(header) or _suited(values) for header, values in columns.items()}
        for name, columns in cells.items()
    }
    add_sheets(path, cells, REPORT, suited)
    return zipfile.is_zipfile(path)


def _suited(cells: list[object]) -> Look | None:
    """Two decimals, unless those would hide the numbers; whole numbers stay as they are."""
    fractions = sorted(abs(cell) for cell in cells if isinstance(cell, float) and cell % 1)
    if not fractions:
        return None
    return Look.SCIENTIFIC if fractions[len(fractions) // 2] < 0.05 else Look.DECIMALS


def _shown(cell: object) -> object:
    cell = plain(cell)
    return cell[:LONGEST_CELL] if isinstance(cell, str) else cell


def read_sheet(path: Path, name: str) -> list[list[object]]:
    """Every row as it stands, the header too, and all equally long. The first sheet by default."""
    with open_workbook(path) as book:
        rows = book.rows(name or book.sheets[0].name)
    width = max(map(len, rows), default=0)
    return [row + [None] * (width - len(row)) for row in rows]
