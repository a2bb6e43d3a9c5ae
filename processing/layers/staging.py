"""Result files are made beside their place and moved in when all are whole, so a fault harms no earlier result."""

from __future__ import annotations

import shutil
import sqlite3
import tempfile
from contextlib import closing
from pathlib import Path

from ...core.language import Text
from .geopackage import is_geopackage

_SHAPEFILE_EXTRAS = (".prj", ".qpj", ".qix", ".sbn", ".sbx", ".cpg")


class Staging:
    """A context: what has not been committed when it ends is thrown away."""

    def __init__(self) -> None:
        self._staged: dict[Path, Path] = {}

    def __enter__(self) -> Staging:
        return self

    def __exit__(self, *_: object) -> None:
        for staged in self._staged.values():
            shutil.rmtree(staged.parent, ignore_errors=True)

    def place_for(self, target: Path, keep_layers: bool = False) -> Path:
        """With `keep_layers`, the file there starts as a copy of the GeoPackage that exists."""
        if target not in self._staged:
            self._staged[target] = Path(tempfile.mkdtemp(".unfinished", ".dikescan-", target.parent)) / target.name
            if keep_layers and _is_database(target):
                _copy_database(target, self._staged[target])
        return self._staged[target]

    def commit(self) -> None:
        for target, staged in self._staged.items():
            if is_geopackage(target) and _is_database(target):
                _copy_database(staged, target)
                continue
            for extra in _SHAPEFILE_EXTRAS if target.suffix.lower() == ".shp" else ():
                target.with_suffix(extra).unlink(missing_ok=True)
            for file in staged.parent.iterdir():
                file.replace(target.with_name(file.name))


def _is_database(path: Path) -> bool:
    if not path.is_file():
        return False
    try:
        with closing(sqlite3.connect(path)) as database:
            return bool(database.execute("select count(*) from sqlite_master").fetchone()[0])
    except sqlite3.OperationalError:
        raise
    except sqlite3.DatabaseError:
        return False


def _copy_database(source: Path, target: Path) -> None:
    """In one transaction, which unlike a move also works while QGIS has the target open."""

    def give_up_when_locked(status: int, *_: int) -> None:
        if status in (5, 6):  # SQLITE_BUSY and SQLITE_LOCKED, after the connection's five seconds of waiting
            raise sqlite3.OperationalError(
                Text("'{name}' is being edited or written by another program", name=target.name)
            )

    with closing(sqlite3.connect(source)) as original, closing(sqlite3.connect(target)) as copy:
        original.backup(copy, progress=give_up_when_locked)
