"""Whether a file is whole. Qt's and GDAL's writers do not report what goes wrong as they close a file, and that is
when a full disk shows. So each format is checked by what it says of its own length, or by how it must end.
"""

from __future__ import annotations

import os
import re
import sqlite3
import struct
import zipfile
import zlib
from collections.abc import Callable
from contextlib import closing
from pathlib import Path

from osgeo import gdal

from .faults import CutShortError, gdal_quiet

_TAIL, _INDEX_HEADER, _INDEX_ROW = 256, 100, 8  # bytes
_ENDINGS = {
    ".png": rb"IEND\xaeB`\x82",
    ".geojson": rb"\]\s*\}\s*",
    ".json": rb"\]\s*\}\s*",
    ".geojsonl": rb"(\A|\}\r?\n)",
    ".geojsons": rb"(\A|\}\r?\n)",
    ".gml": rb"FeatureCollection>\s*",
    ".xsd": rb"schema>\s*",
    ".kml": rb"</kml>\s*",
    ".qgs": rb"</qgis>\s*",
    ".sql": rb"COMMIT;\s*",
    ".prj": rb"\]\s*",
    ".cpg": rb"\w\s*",
}


def check(path: Path) -> None:
    """Raises `CutShortError` unless it is. Afterwards the file is on the disk itself, and not only in its cache."""
    kind = path.suffix.lower()
    with path.open("r+b") as file:
        os.fsync(file.fileno())
    try:
        ends_well = kind not in _ENDINGS or re.search(_ENDINGS[kind] + rb"\Z", _part(path, -_TAIL))
        is_whole = ends_well and (kind not in _CHECKS or _CHECKS[kind](path))
    except (struct.error, zlib.error, zipfile.BadZipFile, sqlite3.DatabaseError):
        is_whole = False
    if not is_whole:
        raise CutShortError(path)


def check_rows(path: Path, layer_name: str, rows: int) -> None:
    """Reads a layer back. Without a name, it is the file's first."""
    with gdal_quiet():
        dataset = open_tables(path)
        names = [] if dataset is None else [layer_name] if layer_name else table_names(dataset)
        layer = dataset.GetLayerByName(names[0]) if dataset is not None and names else None
        gdal.ErrorReset()
        found = 0 if layer is None else layer.GetFeatureCount() if layer_name else sum(1 for _ in layer)
        failed = gdal.GetLastErrorType() >= gdal.CE_Failure
        layer = dataset = None
    if failed or found != rows or not path.exists():
        raise CutShortError(path)


def open_tables(path: Path) -> gdal.Dataset | None:
    """With the tables that have no geometry, and without leaving a file beside it."""
    return gdal.OpenEx(str(path), gdal.OF_VECTOR, open_options=["WRITE_GFS=NO", "LIST_ALL_TABLES=YES"])


def table_names(dataset: gdal.Dataset) -> list[str]:
    names = (dataset.GetLayer(number).GetName() for number in range(dataset.GetLayerCount()))
    return [name for name in names if name not in ("geometry_columns", "spatial_ref_sys", "sqlite_sequence")]


def _part(path: Path, start: int, length: int = _TAIL) -> bytes:
    with path.open("rb") as file:
        file.seek(start if start >= 0 else max(path.stat().st_size + start, 0))
        return file.read(length)


def _pdf(path: Path) -> bool:
    """It ends with the position of its index, which is wrong when bytes are missing on the way."""
    ending = re.search(rb"startxref\s+(\d+)\s+%%EOF\s*\Z", _part(path, -_TAIL))
    return ending is not None and _part(path, int(ending[1])).startswith(b"xref")


def _zip(path: Path) -> bool:
    with zipfile.ZipFile(path) as archive:
        projects = [archive.read(name) for name in archive.namelist() if name.endswith(".qgs")]
        return archive.testzip() is None and all(text.rstrip().endswith(b"</qgis>") for text in projects)


def _database(path: Path) -> bool:
    with closing(sqlite3.connect(path)) as database:
        # QGIS leaves it in write-ahead mode, which works in no read-only folder and on no network drive.
        database.execute("pragma journal_mode = delete")
        return bool(path.stat().st_size) and database.execute("pragma quick_check").fetchall() == [("ok",)]


def _shapes(path: Path) -> bool:
    (words,) = struct.unpack(">i", _part(path, 24, 4))
    return bool(2 * words == path.stat().st_size)


def _dbase(path: Path) -> bool:
    """A shapefile's attributes: as many rows as its index has shapes. Without them GDAL still reads the shapes."""
    rows, header, row = struct.unpack("<IHH", _part(path, 4, 8))
    index = path.with_suffix(".shx")
    matches = not index.exists() or index.stat().st_size == _INDEX_HEADER + _INDEX_ROW * rows
    return bool(matches and header and path.stat().st_size >= header + rows * row)


_CHECKS: dict[str, Callable[[Path], bool]] = {
    ".pdf": _pdf,
    ".dbf": _dbase,
    **dict.fromkeys((".shp", ".shx"), _shapes),
    **dict.fromkeys((".xlsx", ".ods", ".qgz", ".stix"), _zip),
    **dict.fromkeys((".gpkg", ".sqlite", ".db"), _database),
}
