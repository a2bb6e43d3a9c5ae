"""The `status`, `note` and `doubts` of each row.

A note is a list of entries, each from one step. Status and doubts follow from the entries, so a step that is run
again replaces its own and leaves no stale verdict behind. Within a run a cell of `note` carries its entries; a file
holds their English text: `step: text`, `step (warning): text` or `step (no result): text`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Union

import numpy as np

from .arrays import Array, objects
from .language import Text, language, listed, tr
from .messages import DECLARED, Level, Message, Said, codes_in, general, recognised
from .table import Table

OK, WARNING, NO_RESULT = "ok", "warning", "no_result"
SEPARATOR = " | "
_STATUS = {Level.INFO: OK, Level.WARNING: WARNING, Level.DOUBT: WARNING, Level.NO_RESULT: NO_RESULT}
_MARKS = {OK: "", WARNING: "warning", NO_RESULT: "no result"}
_STORED_LEVELS = {None: Level.INFO, "warning": Level.WARNING, "no result": Level.NO_RESULT}
_STORED_ENTRY = re.compile(r"(\w+)(?: \((warning|no result)\))?: (.*)", re.DOTALL)
#: Without these steps no check can run; any other step's failure stops only that step.
_FOUNDATIONS = ("terrain", "data")

Rows = Union[Array, int]
Saying = Union[Message, Said, Callable[[int], Said]]


@dataclass(frozen=True)
class Entry:
    """What one step said. A remark of the user's own has no step."""

    step: str
    code: str
    level: Level
    text: Text

    @property
    def status(self) -> str:
        return _STATUS[self.level]

    def __str__(self) -> str:
        return self._written(str).replace(SEPARATOR, " / ")

    def shown(self) -> str:
        """In the user's language."""
        return self._written(tr)

    def _written(self, say: Callable[[str], str]) -> str:
        if not self.step:
            return self.text
        mark = _MARKS[self.status]
        return f"{say(self.step)} ({say(mark)}): {say(self.text)}" if mark else f"{say(self.step)}: {say(self.text)}"


class Note(str):
    """The text of a note, with the entries that it was made of."""

    entries: tuple[Entry, ...]

    @classmethod
    def of(cls, entries: Iterable[Entry]) -> Note:
        entries = tuple(entries)
        note = cls(SEPARATOR.join(map(str, entries)))
        note.entries = entries
        return note

    def __str__(self) -> str:
        return self


class Notes:
    """What one step has to say about each row."""

    def __init__(self, step: str, count: int) -> None:
        self.step = step
        self.failed = np.zeros(count, dtype=bool)
        self._said: dict[int, list[Said]] = {}

    def add(self, rows: Rows, saying: Saying) -> None:
        """`rows` is a mask, row numbers or one row. A function gives the message for each row in turn."""
        chosen, saying = np.atleast_1d(rows), saying() if isinstance(saying, Message) else saying
        for row in (np.flatnonzero(chosen) if chosen.dtype == bool else chosen.astype(int)).tolist():
            said = saying if isinstance(saying, Said) else saying(row)
            self._said.setdefault(row, []).append(said)
            self.failed[row] |= said.level is Level.NO_RESULT

    def adopt(self, other: Notes, source: Array) -> None:
        """Take over what was said of the row that each of ours was joined to (-1 for none)."""
        for row, origin in enumerate(source.tolist()):
            self.adopt_one(row, other, origin)

    def adopt_one(self, row: int, other: Notes, origin: int) -> None:
        for said in other._said.get(origin, ()):
            self.add(row, said)

    def soften(self, rows: Array, consequence: Message = general.NOT_CREDITED) -> None:
        """On these rows a failure of this step leaves a valid result. The message has a gap for the `reason`."""
        for row in np.flatnonzero(rows & self.failed).tolist():
            self._said[row] = [consequence(reason=self.reason(row))]
            self.failed[row] = False

    def keep(self, rows: Array) -> None:
        """Forget what was said of the other rows: this step does not concern them."""
        self._said = {row: said for row, said in self._said.items() if rows[row]}

    def reason(self, row: int) -> Text:
        return listed((entry.text for entry in reasons(self.entries(row))), "; ")

    def entries(self, row: int) -> list[Entry]:
        """A row without a result gives only the reasons for that."""
        return [
            Entry(self.step, said.code, said.level, said.text)
            for said in dict.fromkeys(self._said.get(row, ()))
            if said.level is Level.NO_RESULT or not self.failed[row]
        ]

    def write(self, table: Table) -> Table:
        """The table with this step's entries in `note`, `status` and `doubts`."""
        stopped = blocked(table, ignoring=self.step)
        notes = [
            [entry for entry in earlier if entry.step != self.step] + ([] if stopped[row] else self.entries(row))
            for row, earlier in enumerate(read(table))
        ]
        return with_notes(table, notes)


def entries_of(cell: object) -> tuple[Entry, ...]:
    if isinstance(cell, Note):
        return cell.entries
    return _stored_entries(cell, language()) if isinstance(cell, str) and cell else ()


@lru_cache(maxsize=4096)
def _stored_entries(note: str, _language: str) -> tuple[Entry, ...]:
    entries = []
    for text in note.split(SEPARATOR):
        parts = _STORED_ENTRY.fullmatch(text)
        said = recognised(parts[3], _STORED_LEVELS[parts[2]]) if parts else Said("", Level.INFO, Text(text))
        entries.append(Entry(parts[1] if parts else "", said.code, said.level, said.text))
    return tuple(entries)


def _cells(table: Table, wanted: str) -> Any:
    name = next((name for name in table.columns if name.lower() == wanted), None)
    return [None] * len(table) if name is None else table[name]


def read(table: Table) -> list[list[Entry]]:
    """The entries of each row. A doubt that the note has lost, by an edit or a shapefile's limit, still counts."""
    rows = []
    for note, stored in zip(_cells(table, "note"), _cells(table, "doubts")):
        entries = list(entries_of(note))
        if stored and isinstance(stored, str) and not isinstance(note, Note):
            lost = (code for code in codes_in(stored) if code in DECLARED and code not in doubts_of(entries))
            entries += [Entry("earlier", code, Level.DOUBT, general.STORED_DOUBT(code=code).text) for code in lost]
        rows.append(entries)
    return rows


def status_of(entries: Iterable[Entry]) -> str:
    found = {entry.status for entry in entries}
    return next((status for status in (NO_RESULT, WARNING) if status in found), OK)


def doubts_of(entries: Iterable[Entry]) -> list[str]:
    return sorted({entry.code for entry in entries if entry.level is Level.DOUBT})


def with_notes(table: Table, notes: list[list[Entry]]) -> Table:
    """Set `status`, `note` and `doubts`. A `status` column of the user's own is kept as `input_status`."""
    for name in table.columns:
        if name.lower() == "status" and not set(table[name].tolist()) <= {*_MARKS, None, ""}:
            table = table.with_columns({"input_status": table[name]})
    numbers: dict[tuple[Entry, ...], int] = {}
    of_rows = [numbers.setdefault(tuple(entries), len(numbers)) for entries in notes]
    cells = [(status_of(key), Note.of(key), ",".join(doubts_of(key)) or None) for key in numbers]
    rows = [cells[number] for number in of_rows]
    names = ("status", "note", "doubts")
    return table.with_columns({name: objects(row[place] for row in rows) for place, name in enumerate(names)})


def blocked(table: Table, ignoring: str = "") -> Array:
    """Rows on which no check can run, because the terrain or the joined data failed."""
    steps = {step for step in _FOUNDATIONS if step != ignoring}
    rows = (entries_of(note) for note in _cells(table, "note"))
    return np.array([any(entry.step in steps for entry in reasons(entries)) for entries in rows], dtype=bool)


def reasons(entries: Iterable[Entry]) -> list[Entry]:
    """The entries that say why there is no result."""
    return [entry for entry in entries if entry.level is Level.NO_RESULT]


def as_warning(entry: Entry) -> Entry:
    return replace(entry, level=Level.WARNING) if entry.level is Level.NO_RESULT else entry


def accepted(entries: Iterable[Entry], codes: Iterable[str]) -> list[Entry]:
    """With the doubts that the engineer answers for as plain warnings."""
    codes = set(codes)
    return [replace(e, level=Level.WARNING) if e.level is Level.DOUBT and e.code in codes else e for e in entries]
