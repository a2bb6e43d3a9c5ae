"""What is asked of a destination before any work is done."""

from __future__ import annotations

import os
import sqlite3
from collections.abc import Sequence

from ....core.errors import InputError
from ....core.language import Text
from .. import geopackage
from . import database, moves, whole
from .faults import WriteError, cause, gdal_quiet
from .inputs import Read, replaced
from .targets import Target, family
from .workbook import Workbook

#: Formats that can hold several layers, and that we can only write as a whole.
_WHOLE_ONLY = (".ods", ".sqlite", ".db", ".gml", ".kml")


def check(name: str, target: Target, inputs: Sequence[Read] = ()) -> None:
    """Raises `InputError` unless the output `name` can go there with nothing lost."""
    problem = obstacle(name, target, inputs)
    if problem:
        raise InputError("{name} cannot be written to '{path}': {cause}", name=name, path=target.path, cause=problem)


def obstacle(name: str, target: Target, inputs: Sequence[Read] = ()) -> Text | None:
    """What stands in the way at the destination itself. An output that would replace an input raises."""
    try:
        read = replaced(target, inputs)
        if read is not None:
            raise InputError(
                "{name} would overwrite the input layer '{layer}'. Choose another file.", name=name, layer=read.title
            )
        _check_place(target)
        if target.path.is_file() and target.path.stat().st_size:
            _check_contents(target)
    except (OSError, sqlite3.Error) as error:
        return cause(error, [target.path.parent])
    return None


def _check_place(target: Target) -> None:
    path = target.path
    if not path.parent.is_dir():
        raise WriteError(Text("the folder does not exist. Create it, or choose another."))
    if path.is_dir():
        raise WriteError(Text("it is a folder. Give the name of a file."))
    # Only trying tells: on Windows, `os.access` does not know who may write in a folder.
    moves.hidden_folder(path.parent).rmdir()
    for file in [path] if target.kind == ".gpkg" else family(path):
        if file.exists() and not os.access(file, os.W_OK):
            raise WriteError(Text("'{file}' is read-only. Choose another file.", file=file.name))
        if target.kind != ".gpkg":  # which is changed in place, and may be open
            moves.check_closed(file)


def _check_contents(target: Target) -> None:
    if target.kind == ".gpkg":
        is_users = database.check_room(target.path, target.layer)
        with gdal_quiet():
            geopackage.check_format(target.path)
    elif target.kind == ".xlsx":
        book = Workbook(target.path)
        book.check_room(target.layer)
        is_users = book.has(target.layer) and not book.is_ours(target.layer)
    else:
        is_users = False
        if target.kind in _WHOLE_ONLY:
            _check_alone(target)
    if is_users and target.named_by_us:
        raise WriteError(
            Text(
                "it holds a layer or sheet '{layer}' that DikeScan did not write. Rename that, or choose another file.",
                layer=target.layer,
            )
        )


def _check_alone(target: Target) -> None:
    with gdal_quiet():
        dataset = whole.open_tables(target.path)
        if dataset is None:
            raise WriteError(Text("what it holds cannot be read, and would be lost. Choose another file."))
        names, dataset = whole.table_names(dataset), None
    others = [name for name in names if _letters(name) != _letters(target.layer or target.path.stem)]
    if others and (len(names) > 1 or target.kind not in (".gml", ".kml")):
        raise WriteError(
            Text(
                "its layer or sheet '{layer}' would be lost. Choose a GeoPackage, an xlsx file or a new file.",
                layer=others[0],
            )
        )


def _letters(name: str) -> str:
    """A driver may have changed the rest of a layer's name."""
    return "".join(filter(str.isalnum, name)).casefold()
