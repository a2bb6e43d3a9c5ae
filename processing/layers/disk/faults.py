"""Why a file cannot be written, in words that name the true cause and its remedy."""

from __future__ import annotations

import errno
import shutil
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from osgeo import gdal

from ....core.language import Text, marked

#: Bytes. A writer that fails often removes what it wrote, so a disk with less than this left is taken as full.
_ROOM = 2**18
_FULL = ("disk is full", "no space left", "not enough space")


class WriteError(OSError):
    """A cause that is known. Its text is whole sentences, of which the last is the remedy."""


class CutShortError(OSError):
    """A file lacks part of what was written to it."""

    def __init__(self, path: Path) -> None:
        super().__init__(Text("'{file}' came out incomplete", file=path.name))


def held_open(path: Path) -> WriteError:
    return WriteError(
        Text("'{file}' is open in another program, or as a layer in QGIS. Close it there.", file=path.name)
    )


@contextmanager
def locks_named(path: Path) -> Iterator[None]:
    """SQLite does not say which database is locked."""
    try:
        yield
    except sqlite3.OperationalError as error:
        if "locked" not in str(error):
            raise
        raise WriteError(
            Text("'{file}' is being edited or written by another program. Save or close it there.", file=path.name)
        ) from None


def cause(error: Exception, folders: Iterable[Path]) -> Text:
    """To be asked while the unfinished files still take up their room in `folders`."""
    if isinstance(error, WriteError):
        return marked(error.args[0])
    code, said = getattr(error, "errno", None), getattr(error, "strerror", None) or str(error)
    is_full = code in (errno.ENOSPC, errno.EDQUOT) or any(words in said.lower() for words in _FULL)
    if is_full or any(map(_is_full, folders)):
        return Text("the disk is full. Make free space, or choose another disk.")
    if code in (errno.EACCES, errno.EPERM, errno.EROFS) or "readonly" in said:
        return Text("you may not write there. Choose a file in a folder that you may write to.")
    return Text("{error}. Choose another file or another format.", error=marked(said))


def _is_full(folder: Path) -> bool:
    with suppress(OSError):
        return shutil.disk_usage(folder).free < _ROOM
    return False


@contextmanager
def gdal_quiet() -> Iterator[None]:
    """QGIS asks GDAL for the spatial index of tables without geometry, and GDAL prints an error for it.

    Another plugin may have told GDAL to raise its errors. Those become an `OSError`, as a failed write is elsewhere.
    """
    gdal.PushErrorHandler("CPLQuietErrorHandler")
    try:
        yield
    except RuntimeError as error:
        raise OSError(str(error)) from None
    finally:
        gdal.PopErrorHandler()
