"""Rows that hold no data: units under the header, and totals under the data."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from ...columns import cells, headers, numbers, units
from ...columns.suspicions import is_result
from ...columns.topics.spellings import SUFFIXES
from ...errors import InputError
from ...language import Text
from ...progress import SILENT, Progress
from ...table import Table
from .totals import rows_of_totals

_BRACKETED = re.compile(r".*[\[(](.*)[\])]", re.DOTALL)
_ONLY_BRACKETS = re.compile(r"\[[^\d\[\]][^\[\]]*\]")
_UNNAMED = re.compile(r"(field_?|unnamed: )\d+", re.IGNORECASE)


def without_extra_rows(table: Table, progress: Progress = SILENT) -> Table:
    """The table itself if it has none. The units go into the headers.

    >>> table = without_extra_rows(Table.of("t", {"name": [None, "a", "Totaal"], "depth": ["cm", "80", "80"]}))
    >>> {text: values.tolist() for text, values in table.columns.items()}
    {'name': ['a'], 'depth [cm]': ['80']}
    """
    if is_result(table) or not any(map(headers.held_unit, table.columns)):
        return table
    extra: list[int] = []
    renamed = {text: text for text in table.columns}
    wordy = _rows_of_words(table)
    for position, row in enumerate(wordy):
        own = {text: values[row] for text, values in table.columns.items()}
        _refuse_second_header(table, row, own)
        if are_units(own):
            with_units = _with_units(table, row, renamed)
            if row > position and with_units != renamed:
                raise InputError(
                    "A row of units stands among the data: {place}. Give each column one unit, in its header.",
                    place=table.place(row),
                )
            extra, renamed = [*extra, row], with_units
            progress.info(Text("Units are taken from {place}.", place=table.place(row)))
    for row in rows_of_totals(table):
        extra.append(row)
        progress.warn(Text("A row of totals is left out: {place}.", place=table.place(row)))
    if not extra:
        return table
    if len(set(renamed.values())) < len(renamed):
        twice = next(text for text in renamed.values() if list(renamed.values()).count(text) > 1)
        raise InputError(
            "Layer '{name}' has two columns called '{text}'. Remove or rename one.", name=table.name, text=twice
        )
    table = table.take(np.delete(np.arange(len(table)), extra))
    return replace(table, columns={renamed[text]: values for text, values in table.columns.items()})


def _rows_of_words(table: Table) -> list[int]:
    """Those without a geometry, with text under a quantity and no number under any."""
    numeric = [table[text] for text in table.columns if headers.held_unit(text)]
    rows = np.flatnonzero([shape is None for shape in table.shapes()])
    for values in numeric:
        rows = rows[~cells.holds_number(values[rows])]
    return [row for row in rows.tolist() if any(isinstance(values[row], str) for values in numeric)]


def _unit_in(cell: object) -> str:
    """What a cell would give as its unit: all of it, or its part in brackets."""
    text = numbers.clean(cell) if isinstance(cell, str) else ""
    bracketed = _BRACKETED.fullmatch(text)
    return bracketed[1].strip() if bracketed else text.removeprefix("in ")


def are_units(row: Mapping[str, object]) -> bool:
    """Whether these cells, by their headers, hold no number under a quantity, and a unit under at least one."""
    under = [cell for text, cell in row.items() if headers.held_unit(text)]
    if any(np.isfinite(cells.loose_number(cell)) for cell in under):
        return False
    if any(_ONLY_BRACKETS.fullmatch(cell) for cell in under if isinstance(cell, str)):
        return True
    if {cell for cell in row.values() if cell is not None and cell == cell} - {""} == {"-"}:
        return True
    given = {_unit_in(cell) for cell in under} - {"", "-", '"'}
    return any(units.is_unit(unit) or headers.split(unit)[0] in SUFFIXES for unit in given)


def _with_units(table: Table, row: int, before: Mapping[str, str]) -> dict[str, str]:
    """Each header with what this row adds to it: a unit, or a word such as `gem` or `sd`."""
    after, spanning = dict(before), ""
    for text, header in before.items():
        unit, held = _unit_in(table[text][row]), headers.held_unit(header)
        spanning = spanning if _UNNAMED.fullmatch(text) else header
        if headers.split(unit)[0] in SUFFIXES and headers.held_unit(spanning):
            bare, own_unit = headers.split(spanning)
            has_unit = own_unit and SUFFIXES[headers.split(unit)[0]] in ("", "_sd", "_shift")
            after[text] = f"{bare}_{unit} [{own_unit}]" if has_unit else f"{bare}_{unit}"
        elif unit not in ("", "-", text) and (held or (held is None and units.is_unit(unit))):
            meant = headers.meaning(header)
            own_unit = meant.unit if meant else headers.split(header)[1]
            if not own_unit:
                after[text] = f"{header} [{unit}]"
            elif held and units.factor(own_unit, held) != units.factor(unit, held):
                raise InputError(
                    "The header has the unit '{first}', and {place} has '{second}'. Keep the right one.",
                    first=own_unit,
                    place=table.place(row, text),
                    second=unit,
                )
    return after


def _refuse_second_header(table: Table, row: int, own: Mapping[str, object]) -> None:
    """The rows under it would be read by the first header. Directly under the first, it may be its translation."""
    named = {text: cell for text, cell in own.items() if isinstance(cell, str) and headers.held_unit(cell)}
    meanings = [(headers.meaning(text), headers.meaning(cell)) for text, cell in named.items()]
    moved = any(old is None or new is None or old.name != new.name for old, new in meanings)
    if len(named) > 1 and moved and row > 0:
        raise InputError(
            "A second header stands among the data: {place}. Give each table a sheet or a file of its own.",
            place=table.place(row),
        )
