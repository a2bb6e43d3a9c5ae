"""Tables as the sheets of an xlsx file."""

from __future__ import annotations

import re
import zipfile
from collections.abc import Mapping
from pathlib import Path

from osgeo import gdal

from ...core.errors import InputError
from ...core.table import Table
from .disk.cells import plain
from .disk.sheets import LONGEST_CELL, add_sheets
from .disk.workbook import REPORT

_AS_IT_STANDS = {"HEADERS": "DISABLE", "FIELD_TYPES": "STRING"}
_STORED_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?([eE][+-]?\d+)?")


def write_sheets(path: Path, sheets: Mapping[str, Table]) -> bool:
    """The sheets of a report, as a new file. Returns whether it is whole."""
    cells = {
        name[:31]: {header: [_shown(cell) for cell in values.tolist()] for header, values in table.columns.items()}
        for name, table in sheets.items()
    }
    add_sheets(path, cells, REPORT)
    return zipfile.is_zipfile(path)


def _shown(cell: object) -> object:
    cell = plain(cell)
    return cell[:LONGEST_CELL] if isinstance(cell, str) else cell


def read_sheet(path: Path, name: str) -> list[list[object]]:
    """Every row as it stands, the header too: numbers as numbers, the rest as text. The first sheet by default."""
    options = {f"OGR_{driver}_{key}": value for driver in ("XLSX", "ODS") for key, value in _AS_IT_STANDS.items()}
    before = {key: gdal.GetThreadLocalConfigOption(key) for key in options}
    try:
        for key, value in options.items():
            gdal.SetThreadLocalConfigOption(key, value)
        book = gdal.OpenEx(str(path), gdal.OF_VECTOR)
        sheet = book and (book.GetLayerByName(name) if name else book.GetLayer(0))
        if sheet is None:
            raise InputError("'{file}' cannot be read as a spreadsheet. Save it again as xlsx.", file=path.name)
        return [[_cell(row.GetField(position)) for position in range(row.GetFieldCount())] for row in sheet]
    finally:
        for key, value in before.items():
            gdal.SetThreadLocalConfigOption(key, value)


def _cell(text: str | None) -> object:
    """A spreadsheet stores its numbers with a decimal point, whatever it shows; `10.000` was typed as text."""
    if text is None or not _STORED_NUMBER.fullmatch(text):
        return text
    return text if text.endswith("0") and "." in text and "e" not in text.lower() else float(text)
