"""The one way to disk. Files are made in a hidden folder beside their place, verified, and put in all together.

    with Staging() as staging:
        staging.place_for(target).write_text("...")
        staging.commit()

Of a GeoPackage or workbook that exists, only the layers or sheets that were made are replaced.
"""

from __future__ import annotations

import shutil
import sqlite3
from contextlib import ExitStack, closing
from pathlib import Path

from ...core.errors import InputError
from ...core.language import Text
from .disk import database, moves, whole
from .disk.faults import WriteError, cause
from .disk.targets import family
from .disk.workbook import Workbook


class Staging:
    """A context: what has not been committed when it ends is thrown away. A failed write ends it as an `InputError`."""

    def __init__(self) -> None:
        self._hidden: dict[Path, Path] = {}
        self._targets: list[Path] = []
        #: Files that stay changed although the commit failed.
        self._stuck: list[Path] = []

    def __enter__(self) -> Staging:
        return self

    def __exit__(self, _kind: object, error: BaseException | None, _trace: object) -> None:
        why = cause(error, self._hidden) if isinstance(error, (OSError, sqlite3.Error)) else None
        if self._stuck:
            raise InputError(
                "Only {names} could be written: {cause} Run again. The earlier files are in {folders}.",
                names=", ".join(path.name for path in self._stuck),
                cause=why or "",
                folders=", ".join(map(str, self._hidden.values())),
            ) from None
        for hidden in self._hidden.values():
            shutil.rmtree(hidden, ignore_errors=True)
        if why:
            raise InputError(
                "The results could not be written: {cause} Earlier results are unharmed.", cause=why
            ) from None

    def place_for(self, target: Path, keep_layers: bool = True) -> Path:
        """Where to make the file. Its neighbours are its neighbours there too. Other layers are always kept."""
        if target.parent not in self._hidden:
            self._hidden[target.parent] = moves.hidden_folder(target.parent)
        if target not in self._targets:
            self._targets.append(target)
        return self._hidden[target.parent] / target.name

    def commit(self) -> None:
        """Puts in all that the hidden folders hold. Whatever can fail is done before anything can be seen."""
        made = {
            folder / file.name: file for folder, hidden in self._hidden.items() for file in sorted(hidden.iterdir())
        }
        for file in made.values():
            whole.check(file)
        made = {target: file for target, file in made.items() if file.exists()}  # SQLite has cleared its journals
        with ExitStack() as held:
            for folder in sorted(self._hidden):
                held.enter_context(moves.alone_in(folder))
            books = {target: _with_other_sheets(made[target], target) for target in _existing(made, ".xlsx")}
            changes = [
                held.enter_context(closing(database.Change(made[target], target)))
                for target in _existing(made, ".gpkg")
            ]
            for change in changes:
                change.prepare()
            for change in changes:
                made.pop(change.target).unlink()  # which leaves room for the last pages
            for target, before in books.items():
                if target.read_bytes() != before:
                    raise WriteError(
                        Text("'{file}' was saved by another program just now. Run again.", file=target.name)
                    )
            self._put_in(made, changes)

    def _put_in(self, made: dict[Path, Path], changes: list[database.Change]) -> None:
        in_place = [change.target for change in changes]
        replaced = (file for target in self._targets if target not in in_place for file in family(target))
        # What belonged to the earlier file would mislead beside the new one, as a shapefile's index does.
        outdated = [file for file in replaced if file not in made]
        for file in (*made, *outdated):
            moves.check_closed(file)
        done, committed = moves.Moves(), []
        try:
            for file in outdated:
                if file.exists():
                    done.remove(file, self._hidden[file.parent])
            for target, file in made.items():
                done.put(file, target)
            for change in changes:
                change.commit()
                committed.append(change.target)
        except BaseException:
            self._stuck = committed + done.undo()
            raise


def _existing(made: dict[Path, Path], kind: str) -> list[Path]:
    return [target for target in made if target.suffix.lower() == kind and target.is_file() and target.stat().st_size]


def _with_other_sheets(staged: Path, target: Path) -> bytes:
    """Turns the staged workbook into the target's with the staged sheets. Returns the target as it was read."""
    new, book = Workbook(staged), Workbook(target)
    if not (new.is_report() and book.is_report()):
        book.save_with({name: new.sheet(name) for name in new.names}, staged)
        whole.check(staged)
    return book.stored
