"""Tables as the sheets of an xlsx file, through GDAL, since QGIS does not have openpyxl everywhere."""

from __future__ import annotations

import math
import re
import zipfile
from collections.abc import Mapping
from pathlib import Path

from osgeo import gdal, ogr

from ...core.errors import InputError
from ...core.language import Text
from ...core.table import Table

_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f]")
_LONGEST_CELL = 32767
_AS_IT_STANDS = {"HEADERS": "DISABLE", "FIELD_TYPES": "STRING"}
_STORED_NUMBER = re.compile(r"-?(0|[1-9]\d{0,14})(\.\d+)?([eE][+-]?\d+)?")


def write_sheets(path: Path, sheets: Mapping[str, Table]) -> bool:
    """Text is stored as text, so that a spreadsheet takes none of it for a formula. Returns whether it is whole."""
    book = ogr.GetDriverByName("XLSX").CreateDataSource(str(path))
    if book is None:
        raise OSError(Text("'{file}' cannot be created", file=path.name))
    for name, table in sheets.items():
        sheet = book.CreateLayer(name[:31], geom_type=ogr.wkbNone)
        for header, values in table.columns.items():
            sheet.CreateField(ogr.FieldDefn(header, ogr.OFTString if values.dtype == object else ogr.OFTReal))
        for cells in zip(*(values.tolist() for values in table.columns.values())):
            row = ogr.Feature(sheet.GetLayerDefn())
            for position, cell in enumerate(cells):
                if isinstance(cell, (int, float)):
                    if math.isfinite(cell):
                        row.SetField(position, cell)
                elif cell is not None:
                    row.SetField(position, _NOT_IN_XML.sub(" ", str(cell))[:_LONGEST_CELL])
            sheet.CreateFeature(row)
    sheet = book = None
    return zipfile.is_zipfile(path)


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
