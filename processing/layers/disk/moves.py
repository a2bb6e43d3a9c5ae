"""Moving finished files into place, so that all of them appear or none.

Each earlier file first gets a second name in the hidden folder. The new one then takes its place in a single step, so
the name never stands for half a file or for none, and the second name can undo that step.
"""

from __future__ import annotations

import os
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from qgis.PyQt.QtCore import QLockFile

from ....core.language import Text
from .faults import WriteError, held_open

_PATIENCE = 120_000  # ms to wait for another run


def hidden_folder(beside: Path) -> Path:
    """Not by `mkdtemp`: on Windows that tries for ever in a read-only folder, and hides its files from colleagues."""
    folder = beside / f".dikescan-{uuid.uuid4().hex[:8]}.unfinished"
    folder.mkdir()
    return folder


def check_closed(path: Path) -> None:
    """Windows refuses to rename an open file, even to the name that it has."""
    try:
        path.rename(path)
    except FileNotFoundError:
        return
    except PermissionError:
        raise held_open(path) from None


@contextmanager
def alone_in(folder: Path) -> Iterator[None]:
    """Runs take turns at putting their files in a folder. The lock of a run that was killed lapses."""
    lock = QLockFile(str(folder / ".dikescan.lock"))
    if not lock.tryLock(_PATIENCE):
        if lock.error() == QLockFile.LockError.LockFailedError:
            raise WriteError(Text("another run keeps writing in '{folder}'. Try again when it is done.", folder=folder))
        raise OSError(Text("'{file}' cannot be created", file=".dikescan.lock"))
    try:
        yield
    finally:
        lock.unlock()


class Moves:
    """Changes to files, which can be undone for as long as the hidden folders are there."""

    def __init__(self) -> None:
        #: Each file that was changed, and where its earlier self is; None if there was none.
        self._done: list[tuple[Path, Path | None]] = []

    def put(self, new: Path, target: Path) -> None:
        earlier = _kept(target, new.parent)
        if earlier is not None:
            with suppress(OSError):  # not every disk has permissions
                shutil.copymode(target, new)
        try:
            new.replace(target)
        except PermissionError:
            raise held_open(target) from None
        self._done.append((target, earlier))

    def remove(self, target: Path, hidden: Path) -> None:
        earlier = _place_for_earlier(target, hidden)
        try:
            target.replace(earlier)
        except PermissionError:
            raise held_open(target) from None
        self._done.append((target, earlier))

    def undo(self) -> list[Path]:
        """Returns the files that stay changed, because another program opened them just then."""
        stuck = []
        while self._done:
            target, earlier = self._done.pop()
            try:
                if earlier is None:
                    target.unlink()
                else:
                    earlier.replace(target)
            except OSError:
                stuck.append(target)
        return stuck


def _place_for_earlier(target: Path, hidden: Path) -> Path:
    (hidden / "earlier").mkdir(exist_ok=True)
    return hidden / "earlier" / target.name


def _kept(target: Path, hidden: Path) -> Path | None:
    if not target.exists():
        return None
    earlier = _place_for_earlier(target, hidden)
    try:
        os.link(target, earlier)
    except OSError:  # memory sticks and some network drives have no links
        shutil.copy2(target, earlier)
    return earlier
