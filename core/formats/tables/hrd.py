"""The locations of an HRD database, the SQLite file with a trajectory's hydraulic model runs."""

from __future__ import annotations

import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np

from ...arrays import objects
from ...errors import InputError
from ...table import Table

MOST_LOCATIONS = 100_000
_SUFFIXES = (".sqlite", ".db")
_SIGNATURE = b"SQLite format 3\0"
_LOCATIONS = "SELECT Name, XCoordinate, YCoordinate FROM HRDLocations ORDER BY HRDLocationId LIMIT ?"


def opened(path: Path) -> closing[sqlite3.Connection]:
    """Read-only, and without a lock. A network path keeps its server out of the URI's authority."""
    address = path.absolute().as_uri()
    address = address if address.startswith("file:///") else address.replace("file://", "file:////", 1)
    connection = sqlite3.connect(f"{address}?mode=ro&immutable=1", uri=True)
    connection.text_factory = bytes
    return closing(connection)


def is_hrd(path: Path) -> bool:
    """Also for a database that is too damaged to tell, so that `read_locations` can say so."""
    if path.suffix.lower() not in _SUFFIXES or not path.is_file():
        return False
    try:
        with opened(path) as database:
            return bool(database.execute("SELECT 1 FROM sqlite_master WHERE name LIKE 'HRDLocations'").fetchall())
    except sqlite3.Error:
        return True


def is_database(path: Path) -> bool:
    try:
        with path.open("rb") as file:
            return file.read(len(_SIGNATURE)) == _SIGNATURE
    except OSError:
        return False


def read_locations(path: Path, name: str = "") -> Table:
    """With `location`, and `x` and `y` in RD New. Nothing else is read, so the file may have any size."""
    from ..textfile import decode  # it uses this package's `grid`

    try:
        with opened(path) as database:
            rows = database.execute(_LOCATIONS, (MOST_LOCATIONS + 1,)).fetchall()
        points = np.array([row[1:] for row in rows], dtype=float).reshape(-1, 2)
    except (sqlite3.Error, ValueError):
        raise InputError(
            "'{file}' is no whole HRD database. Copy it again, or choose another file.", file=path.name
        ) from None
    if not 0 < len(rows) <= MOST_LOCATIONS:
        raise InputError(
            "'{file}' holds no locations, or more than {most}. Choose the HRD database of one trajectory.",
            file=path.name,
            most=MOST_LOCATIONS,
        )
    names = objects(decode(row[0]) if isinstance(row[0], bytes) else row[0] for row in rows)
    return Table.of(name or path.stem, {"location": names, "x": points[:, 0], "y": points[:, 1]})
