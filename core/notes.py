"""The `status` and `note` of each row.

A note is a list of entries, `step: text`, `step (warning): text` or `step (no result): text`. The status follows
from the entries, so a step that is run again replaces its own and leaves no stale verdict behind.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import Union

import numpy as np

from .arrays import Array, objects
from .table import Table

OK, WARNING, NO_RESULT = "ok", "warning", "no_result"
SEPARATOR = " | "
_MARKS = {OK: ": ", WARNING: " (warning): ", NO_RESULT: " (no result): "}
#: Without these steps no check can run; any other step's failure stops only that step.
_FOUNDATIONS = ("terrain", "data")

Rows = Union[Array, int]
Text = Union[str, Callable[[int], str]]


class Notes:
    """What one step has to say about each row."""

    def __init__(self, step: str, count: int) -> None:
        self.step = step
        self.failed = np.zeros(count, dtype=bool)
        self._entries: dict[int, list[tuple[str, str]]] = {}

    def info(self, rows: Rows, text: Text) -> None:
        self._add(rows, OK, text)

    def warn(self, rows: Rows, text: Text) -> None:
        self._add(rows, WARNING, text)

    def fail(self, rows: Rows, text: Text) -> None:
        self._add(rows, NO_RESULT, text)

    def _add(self, rows: Rows, status: str, text: Text) -> None:
        chosen = np.atleast_1d(rows)
        for row in (np.flatnonzero(chosen) if chosen.dtype == bool else chosen.astype(int)).tolist():
            self._entries.setdefault(row, []).append((status, text if isinstance(text, str) else text(row)))
            self.failed[row] |= status == NO_RESULT

    def adopt(self, other: Notes, source: Array) -> None:
        """Take over what was said of the row that each of ours was joined to (-1 for none)."""
        for row, origin in enumerate(source.tolist()):
            for status, text in other._entries.get(origin, ()):
                self._add(row, status, text)

    def soften(self, rows: Array, consequence: str) -> None:
        """On these rows a failure of this step leaves a valid result, and so is only a warning."""
        for row in np.flatnonzero(rows & self.failed).tolist():
            self._entries[row] = [(WARNING, f"{consequence}: {self.reason(row)}")]
            self.failed[row] = False

    def keep(self, rows: Array) -> None:
        """Forget what was said of the other rows: this step does not concern them."""
        self._entries = {row: entries for row, entries in self._entries.items() if rows[row]}

    def reason(self, row: int) -> str:
        return "; ".join(text for status, text in dict.fromkeys(self._entries.get(row, ())) if status == NO_RESULT)

    def entries(self, row: int) -> list[str]:
        """A row without a result gives only the reasons for that."""
        return [
            f"{self.step}{_MARKS[status]}{text.replace(SEPARATOR, ' / ')}"
            for status, text in dict.fromkeys(self._entries.get(row, ()))
            if status == NO_RESULT or not self.failed[row]
        ]

    def write(self, table: Table) -> Table:
        """The table with this step's entries in `note` and `status`."""
        own = tuple(self.step + mark for mark in _MARKS.values())
        stopped = blocked(table, ignoring=self.step)
        notes = [
            [entry for entry in earlier if not entry.startswith(own)] + ([] if stopped[row] else self.entries(row))
            for row, earlier in enumerate(read(table))
        ]
        return with_notes(table, notes)


def read(table: Table) -> list[list[str]]:
    """The entries of each row's note."""
    name = next((name for name in table.columns if name.lower() == "note"), None)
    cells = [None] * len(table) if name is None else table[name]
    return [cell.split(SEPARATOR) if isinstance(cell, str) and cell else [] for cell in cells]


def status_of(entries: Iterable[str]) -> str:
    text = SEPARATOR.join(entries)
    return next((status for status in (NO_RESULT, WARNING) if _MARKS[status] in text), OK)


def with_notes(table: Table, notes: list[list[str]]) -> Table:
    """Set `note` and `status`. A `status` column of the user's own is kept as `input_status`."""
    for name in table.columns:
        if name.lower() == "status" and not set(table[name].tolist()) <= {*_MARKS, None, ""}:
            table = table.with_columns({"input_status": table[name]})
    shared: dict[str, str] = {}
    texts = [shared.setdefault(text, text) for text in map(SEPARATOR.join, notes)]
    return table.with_columns({"status": objects(map(status_of, notes)), "note": objects(texts)})


def blocked(table: Table, ignoring: str = "") -> Array:
    """Rows on which no check can run, because the terrain or the joined data failed."""
    marks = tuple(step + _MARKS[NO_RESULT] for step in _FOUNDATIONS if step != ignoring)
    return np.array([any(entry.startswith(marks) for entry in entries) for entries in read(table)], dtype=bool)


def reasons(entries: Iterable[str]) -> list[str]:
    """The entries that say why there is no result."""
    return [entry for entry in entries if _MARKS[NO_RESULT] in entry]


def as_warning(entry: str) -> str:
    return entry.replace(_MARKS[NO_RESULT], _MARKS[WARNING], 1)
