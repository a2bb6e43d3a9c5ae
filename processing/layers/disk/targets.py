"""The file, and the layer or sheet in it, that an output goes to."""

from __future__ import annotations

import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from qgis.core import QgsDataSourceUri

from ....core.errors import InputError
from .. import geopackage
from .faults import gdal_quiet
from .workbook import Workbook

#: GDAL's driver for each extension that a table can be written to.
DRIVERS = {
    ".gpkg": "GPKG",
    ".xlsx": "XLSX",
    ".csv": "CSV",
    ".shp": "ESRI Shapefile",
    ".geojson": "GeoJSON",
    ".json": "GeoJSON",
    ".geojsonl": "GeoJSONSeq",
    ".geojsons": "GeoJSONSeq",
    ".fgb": "FlatGeobuf",
    ".gml": "GML",
    ".kml": "LIBKML",
    ".ods": "ODS",
    ".sqlite": "SQLite",
    ".db": "SQLite",
    ".tab": "MapInfo File",
    ".sql": "PGDUMP",
}
#: The formats in which we write one layer or sheet and leave the others.
SHARED = (".gpkg", ".xlsx")
_SIDECARS = {
    ".shp": (".shp", ".shx", ".dbf", ".prj", ".cpg", ".qpj", ".qix", ".sbn", ".sbx"),
    ".csv": (".csvt",),
    ".gml": (".xsd", ".gfs"),
    ".tab": (".dat", ".id", ".map", ".ind"),
    ".tif": (".tif.aux.xml", ".tif.ovr"),
    ".tiff": (".tiff.aux.xml", ".tiff.ovr"),
}
_EXTENSION = re.compile(r"\.[a-z][a-z0-9]{1,7}", re.IGNORECASE)  # not the end of `dp12.5`
_NOT_A_FILE = re.compile(r"TEMPORARY_OUTPUT$|\w{2,}:")
_BAD_NAME = {
    ".gpkg": re.compile(r"^(gpkg|rtree_|sqlite_|layer_styles$|[`~!@#$%^&*()+\-={}|\[\]\\:\";'<>?,./])", re.IGNORECASE),
    ".xlsx": re.compile(r"[\[\]:*?/\\]|^'|'$|^.{32}|^history$", re.IGNORECASE),
}


@dataclass(frozen=True)
class Target:
    """`layer` is empty for a format that holds one table only."""

    path: Path
    layer: str = ""
    #: We chose the layer's name, so the user may have a layer of that name and not expect to lose it.
    named_by_us: bool = False

    @property
    def kind(self) -> str:
        return self.path.suffix.lower()


def with_extension(path: Path, *extensions: str) -> Path:
    """With the first of the extensions added, unless it ends in one of them. No part of the name is lost.

    >>> with_extension(Path("report v1.2"), ".pdf").name, with_extension(Path("a.PDF"), ".pdf").name
    ('report v1.2.pdf', 'a.PDF')
    """
    return path if path.suffix.lower() in extensions else path.with_name(path.name + extensions[0])


def same_file(one: Path, other: Path) -> bool:
    """However the paths are spelled. Names that differ in letter case only are one file on Windows, and so here."""
    with suppress(OSError):  # unless both exist
        return one.samefile(other)
    same_name = one.name.casefold() == other.name.casefold()
    if not one.name:  # the roots of two disks
        return one == other
    return same_name and same_file(one.parent, other.parent)


def family(path: Path) -> list[Path]:
    """The file with those that belong to it, whether they exist or not. All are replaced together."""
    extensions = _SIDECARS.get(path.suffix.lower(), ())
    names = [path.name, *(path.stem + spelled for own in extensions for spelled in (own, own.upper()))]
    if path.suffix.lower() in (".gpkg", ".sqlite", ".db"):
        names += [path.name + ending for ending in ("-wal", "-shm", "-journal")]
    return [path.with_name(name) for name in dict.fromkeys(names)]


def parse(name: str, text: str) -> Target | None:
    """The destination that a user gave for the output `name`; None for a layer in memory or in a database."""
    if text.startswith("ogr:"):
        uri = QgsDataSourceUri(text.removeprefix("ogr:"))
        text = f"{uri.database()}|layername={uri.table()}" if uri.database() else text.removeprefix("ogr:")
    if not text or _NOT_A_FILE.match(text):
        return None
    file, *options = text.split("|")
    layer = next((option.partition("=")[2] for option in options if option.lower().startswith("layername=")), "")
    path = Path(file).resolve()
    if path.suffix.lower() not in DRIVERS:
        if _EXTENSION.fullmatch(path.suffix):
            raise InputError(
                "{name}: a table cannot be written as '{extension}'. End the file's name in one of {names}.",
                name=name,
                extension=path.suffix,
                names=", ".join(DRIVERS),
            )
        path = with_extension(path, ".gpkg").resolve() if path.name else path
    if layer and not _is_good_name(path, layer):
        raise InputError(
            "{name}: '{file}' cannot hold a layer or sheet called '{layer}'. Choose a short, plain name.",
            name=name,
            file=path.name,
            layer=layer,
        )
    return Target(path, layer)


def _is_good_name(path: Path, layer: str) -> bool:
    bad = _BAD_NAME.get(path.suffix.lower())
    return bad is None or not bad.search(layer)


def _has_namesake(target: Target) -> bool:
    """An earlier release named a sheet after its file, however long. Left there, it would pass for the new result."""
    with suppress(OSError):
        return target.kind == ".xlsx" and Workbook(target.path).has(target.path.stem)
    return False


def with_layers(targets: Mapping[str, Target], fixed_names: Mapping[str, str]) -> dict[str, Target]:
    """An output alone in its file is named after the file; those that share one get their fixed names."""
    named: dict[str, Target] = {}
    for name, target in targets.items():
        sharing = [other for other in targets.values() if same_file(other.path, target.path)]
        target = replace(target, path=sharing[0].path)
        if target.kind in SHARED and not target.layer:
            after_file = len(sharing) == 1 and (_is_good_name(target.path, target.path.stem) or _has_namesake(target))
            target = Target(target.path, target.path.stem if after_file else fixed_names[name], named_by_us=True)
        if any(_collide(target, other) for other in named.values()):
            raise InputError(
                "Several outputs go to '{file}'. Give each its own file, or use a GeoPackage.", file=target.path.name
            )
        named[name] = target
    return named


def _collide(one: Target, other: Target) -> bool:
    if one.kind in SHARED:
        return one.path == other.path and one.layer.casefold() == other.layer.casefold()
    return any(same_file(file, other.path) for file in family(one.path))


def address(target: Target) -> str:
    """What opens the layer once it is written. The file alone does, if it holds only the layer of its own name."""
    if target.kind not in SHARED:
        return str(target.path)
    if target.layer == target.path.stem:
        with suppress(OSError), gdal_quiet():
            names = geopackage.layer_names(target.path) if target.kind == ".gpkg" else Workbook(target.path).names
            if names in ([target.layer], [target.layer, "layer_styles"]):
                return str(target.path)
    return f"{target.path}|layername={target.layer}"
