"""Putting finished layers into a GeoPackage that exists, and changing nothing else in it.

The layers are made in a new GeoPackage, and copied from there in one SQLite transaction. SQLite's own locks then keep
what other programs write meanwhile, a fault or a kill rolls everything back, and the file may be open in QGIS. A layer
is its table, its spatial index, their triggers, and its rows in the tables of the GeoPackage standard (OGC 12-128).
"""

from __future__ import annotations

import re
import sqlite3
import struct
from collections.abc import Iterable
from contextlib import closing, suppress
from pathlib import Path
from typing import Any

from ....core.language import Text
from .faults import WriteError, locks_named

#: Seconds to wait for another program's lock.
PATIENCE = 20.0
_STYLES, _OUR_STYLE = "layer_styles", "DikeScan format %"
#: The tables that describe the layers, each by `table_name`.
_REGISTERS = ("gpkg_contents", "gpkg_geometry_columns", "gpkg_ogr_contents", "gpkg_extensions", "gpkg_data_columns")
#: The tables of the standard's extensions, which a file must declare if it has them.
_EXTENSIONS = ("gpkg_metadata", "gpkg_metadata_reference", "gpkg_data_columns", "gpkg_data_column_constraints")
_OUR_ITEMS = re.compile(r'\s*<MDI key="DIKESCAN_\w+">[^<]*</MDI>')
_FIRST_OWN_SRS = 100_000


def _quoted(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


class _File:
    """A connection. Names of tables and columns are quoted where they enter a statement, and values are bound."""

    def __init__(self, path: Path) -> None:
        self.connection = sqlite3.connect(path, timeout=PATIENCE, isolation_level=None)
        self.connection.row_factory = sqlite3.Row

    def close(self) -> None:
        self.connection.close()

    def run(self, statement: str, *values: object, table: str = "") -> sqlite3.Cursor:
        return self.connection.execute(statement.replace("{table}", _quoted(table)), values)

    def kind_of(self, name: str) -> str:
        found = self.run("select type from sqlite_master where name = ? collate nocase", name).fetchone()
        return found[0] if found else ""

    def columns(self, table: str) -> list[str]:
        return [row["name"] for row in self.run("pragma table_info({table})", table=table)]

    def about(self, layer: str, register: str) -> list[dict[str, Any]]:
        statement = "select rowid as rowid, * from {table} where table_name = ? collate nocase"
        return [dict(row) for row in self.run(statement, layer, table=register)] if self.kind_of(register) else []

    def insert(self, table: str, columns: Iterable[str], rows: Iterable[Any]) -> None:
        names = [_quoted(name) for name in columns]
        parts = ("insert into", _quoted(table), f"({', '.join(names)})", f"values ({', '.join('?' * len(names))})")
        self.connection.executemany(" ".join(parts), rows)

    def add_row(self, table: str, row: dict[str, Any]) -> int:
        """With the columns that this file's version of the table has. Returns its rowid."""
        known = {"rowid", *map(str.lower, self.columns(table))}
        row = {name: value for name, value in row.items() if name.lower() in known}
        self.insert(table, row, [list(row.values())])
        return int(self.run("select last_insert_rowid()").fetchone()[0])

    def definitions(self, table: str) -> list[str]:
        """The statement that creates the table, then those for its indexes and triggers."""
        statement = "select sql from sqlite_master where tbl_name = ? and sql not null order by type <> 'table', rowid"
        return [row[0] for row in self.run(statement, table)]

    def index_of(self, layer: str) -> list[str]:
        names = (f"rtree_{layer}_{row['column_name']}" for row in self.about(layer, "gpkg_geometry_columns"))
        return [name for name in names if self.kind_of(name)]


def check_room(path: Path, layer: str) -> bool:
    """Raises unless the layer can be written now. Returns whether it would replace one that we did not write."""
    with locks_named(path), closing(_File(path)) as file:
        _begin(file, "immediate")
        _check_replaceable(file, layer)
        styled = (
            file.kind_of(_STYLES)
            and file.run(
                "select 1 from layer_styles where f_table_name = ? collate nocase and description like ?",
                layer,
                _OUR_STYLE,
            ).fetchall()
        )
        return bool(file.kind_of(layer)) and not styled and not {"run", "status", "note"} <= set(file.columns(layer))


def _begin(file: _File, lock: str) -> None:
    try:
        file.run(f"begin {lock}")
        is_geopackage = file.kind_of("gpkg_contents")
    except sqlite3.OperationalError:
        raise
    except sqlite3.DatabaseError:
        is_geopackage = ""
    if not is_geopackage:
        raise WriteError(Text("it is no GeoPackage, or a damaged one. Choose another file."))


def _check_replaceable(file: _File, layer: str) -> None:
    kinds = {row["data_type"] for row in file.about(layer, "gpkg_contents")}
    if file.kind_of(layer) not in ("", "table") or not kinds <= {"features", "attributes", "aspatial"}:
        raise WriteError(Text("'{layer}' is a raster or a view in that file. Choose another name.", layer=layer))


class Change:
    """The layers of `staged`, put into `target`. Nobody sees them before `commit`; without it, `close` undoes it."""

    def __init__(self, staged: Path, target: Path) -> None:
        self.target, self._staged, self._file = target, staged, _File(target)

    def prepare(self) -> None:
        with locks_named(self.target), closing(_File(self._staged)) as new:
            # With a small cache a full disk shows here, and not in the commit, when other files may have gone in.
            _begin(self._file, "exclusive")
            self._file.run("pragma cache_size = 16")
            layers = [row[0] for row in new.run("select table_name from gpkg_contents where table_name <> ?", _STYLES)]
            self._add_registers(new)
            for layer in layers:
                _check_replaceable(self._file, layer)
                self._replace(new, layer)
            self._add_styles(new, layers)
            self._add_version(new)

    def commit(self) -> None:
        with locks_named(self.target):
            self._file.run("commit")

    def close(self) -> None:
        self._file.close()
        # After a full disk SQLite leaves the undoing to the next reader. Until then the file is whole only with its
        # journal, which a user would not copy along.
        if self.target.with_name(f"{self.target.name}-journal").exists():
            with suppress(sqlite3.Error), closing(_File(self.target)) as reader:
                reader.kind_of("gpkg_contents")

    def _add_registers(self, new: _File) -> None:
        for register in (*_REGISTERS, *_EXTENSIONS):
            if not self._file.kind_of(register):
                for statement in new.definitions(register):
                    self._file.run(statement)
                for row in new.about(register, "gpkg_extensions"):
                    self._file.add_row("gpkg_extensions", row | {"rowid": None})

    def _replace(self, new: _File, layer: str) -> None:
        file = self._file
        for table in (*file.index_of(layer), layer):
            file.run("drop table if exists {table}", table=table)
        srs = self._srs(new, layer)
        for register in filter(file.kind_of, (*_REGISTERS, "gpkg_metadata_reference")):
            # A file without a layer name means its first layer, so a layer keeps its place in the list.
            places = [row["rowid"] for row in file.about(layer, register)]
            file.run("delete from {table} where table_name = ? collate nocase", layer, table=register)
            for row in new.about(layer, register) if register in _REGISTERS else ():
                row |= {"rowid": places.pop(0) if places else None} | ({} if srs is None else {"srs_id": srs})
                if row.get("identifier") and self._is_title_taken(row["identifier"]):
                    row["identifier"] = None
                file.add_row(register, row)
        geometry = next((row["column_name"] for row in new.about(layer, "gpkg_geometry_columns")), "")
        later = []
        for table in (layer, *new.index_of(layer)):
            create, *triggers = new.definitions(table)
            columns, rows = new.columns(table), new.run("select * from {table}", table=table)
            file.run(create)
            renumbered = srs is not None and table == layer
            file.insert(table, columns, _in_srs(rows, columns.index(geometry), srs) if renumbered else rows)
            later += triggers
        for statement in later:  # they call functions that only GDAL has, so the rows go first
            file.run(statement)

    def _is_title_taken(self, title: str) -> bool:
        return bool(self._file.run("select 1 from gpkg_contents where identifier = ?", title).fetchall())

    def _srs(self, new: _File, layer: str) -> int | None:
        """Makes the layer's CRS known in the target. Returns its number there, if that differs."""
        number = next((row["srs_id"] for row in new.about(layer, "gpkg_geometry_columns")), None)
        if number is None:
            return None
        own = dict(new.run("select * from gpkg_spatial_ref_sys where srs_id = ?", number).fetchone())
        present = {row["srs_id"]: dict(row) for row in self._file.run("select * from gpkg_spatial_ref_sys")}
        alike = [other for other, row in present.items() if _srs_key(row) == _srs_key(own)]
        if alike:
            return None if number in alike else int(alike[0])
        free = max(_FIRST_OWN_SRS, *present) + 1 if number in present else number
        self._file.add_row("gpkg_spatial_ref_sys", {"definition_12_063": "undefined"} | own | {"srs_id": free})
        return None if free == number else int(free)

    def _add_styles(self, new: _File, layers: list[str]) -> None:
        """Styles that the user stored for a layer stay, behind ours."""
        if not new.kind_of(_STYLES):
            return
        if not self._file.kind_of(_STYLES):
            self._replace(new, _STYLES)
            return
        ours = "delete from layer_styles where f_table_name = ? collate nocase and description like ?"
        for layer in layers:
            self._file.run(ours, layer, _OUR_STYLE)
            self._file.run("update layer_styles set useAsDefault = 0 where f_table_name = ? collate nocase", layer)
        for row in new.run("select * from layer_styles"):
            self._file.add_row(_STYLES, dict(row) | {"id": None})

    def _add_version(self, new: _File) -> None:
        """GDAL reads a file's metadata from all its XML rows together, so ours get a row of their own."""
        file = self._file
        if not new.kind_of("gpkg_metadata"):
            return
        for number, text in file.run(
            "select id, metadata from gpkg_metadata where metadata like '%DIKESCAN_%'"
        ).fetchall():
            rest = _OUR_ITEMS.sub("", text)
            if rest != text and "<MDI" not in rest:
                file.run("delete from gpkg_metadata_reference where md_file_id = ?", number)
                file.run("delete from gpkg_metadata where id = ?", number)
            else:
                file.run("update gpkg_metadata set metadata = ? where id = ?", rest, number)
        for reference in new.run("select * from gpkg_metadata_reference where reference_scope = 'geopackage'"):
            row = dict(new.run("select * from gpkg_metadata where id = ?", reference["md_file_id"]).fetchone())
            number = file.add_row("gpkg_metadata", row | {"id": None})
            file.add_row("gpkg_metadata_reference", dict(reference) | {"md_file_id": number})


def _srs_key(row: dict[str, Any]) -> tuple[object, ...]:
    """A CRS is known by its authority's code; one without, by its definition."""
    authority = str(row["organization"]).upper()
    is_own = authority == "NONE" and row["srs_id"] > 0
    return (row["definition"], row.get("definition_12_063")) if is_own else (authority, row["organization_coordsys_id"])


def _in_srs(rows: Iterable[Any], position: int, srs: int | None) -> Iterable[list[Any]]:
    """Each geometry holds the number of its CRS in bytes 4 to 8, in the byte order that its flags give."""
    for row in rows:
        cells, blob = list(row), row[position]
        if blob:
            cells[position] = blob[:4] + struct.pack("<i" if blob[3] & 1 else ">i", srs) + blob[8:]
        yield cells
