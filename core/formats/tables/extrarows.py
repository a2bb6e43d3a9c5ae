"""Rows that hold no data: units under the header, and totals under the data."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping
from dataclasses import replace

import numpy as np

from ...arrays import Array
from ...columns import cells, headers, numbers, units
from ...columns.spellings import SUFFIXES
from ...columns.suspicions import is_result
from ...errors import InputError
from ...language import Text
from ...progress import SILENT, Progress
from ...table import Table

_BRACKETED = re.compile(r".*[\[(](.*)[\])]", re.DOTALL)
_UNNAMED = re.compile(r"(field_?|unnamed: )\d+", re.IGNORECASE)
#: Nothing but a row of totals has one of these as its only text.
_TOTAL = re.compile(r"(sub|eind)?-? ?(totaal|totalen)\b.*|.* totaal|(sub|grand )total|totals", re.IGNORECASE)
#: These could name a scenario or an owner, so the row's numbers must bear them out.
_STATISTICS = {
    np.sum: ("total", "som", "sum", "tot"),
    np.mean: ("gemiddelde", "gemiddeld", "gem", "average", "mean"),
    np.median: ("mediaan", "median"),
    np.min: ("min", "minimum"),
    np.max: ("max", "maximum"),
    np.size: ("aantal", "count"),
}
_LABELS = {word: statistic for statistic, words in _STATISTICS.items() for word in words}
_ROUNDING = 0.01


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
    for row in _totals(table, set(wordy)):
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
    """Those with text under a quantity, and no number under any."""
    numeric = [table[text] for text in table.columns if headers.held_unit(text)]
    rows = np.arange(len(table))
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


def _totals(table: Table, wordy: set[int]) -> list[int]:
    """The rows that sum up those above them. Their only text is a label; the last row may do without."""
    if len(table) < 2 or table.has_shapes():
        return []
    texts = {text: values.tolist() for text, values in table.columns.items() if values.dtype == object}
    labelled = {cell for own in texts.values() for cell in set(filter(_is_str, own)) if _is_label(cell)}
    rows = {row for own in texts.values() for row, cell in enumerate(own) if _is_str(cell) and cell in labelled}
    found: list[int] = []
    for row in sorted((rows | {len(table) - 1}) - {0}):
        words = _words(texts, row)
        above = np.array([other for other in range(row) if other not in found and other not in wordy], dtype=int)
        if len(words) == 1:
            ((text, label),) = words.items()
            is_scenario = getattr(headers.meaning(text), "name", "") == "scenario"
            statistic = None if is_scenario else _LABELS.get(label.lower().rstrip(".:"))
            if _TOTAL.fullmatch(label.rstrip(".:")) or (statistic and _sums_up(table, row, above, statistic)):
                found.append(row)
        elif not words and _sums_up(table, row, above, np.sum) and all(_words(texts, other) for other in above):
            found.append(row)
    return found


def _is_str(cell: object) -> bool:
    return isinstance(cell, str)


def _is_label(cell: str) -> bool:
    word = cell.strip().lower().rstrip(".:")
    return word in _LABELS or ("tota" in word and bool(_TOTAL.fullmatch(word)))


def _words(texts: Mapping[str, list[object]], row: int) -> dict[str, str]:
    """The cells of a row that hold text, and no number or formula."""
    own = {text: values[row] for text, values in texts.items()}
    return {
        text: cell.strip()
        for text, cell in own.items()
        if isinstance(cell, str) and not numbers.is_empty(cell) and not cell.startswith(("=", "#"))
        if np.isnan(cells.loose_number(cell))
    }


def _sums_up(table: Table, row: int, above: Array, statistic: Callable[[Array], float]) -> bool:
    """Whether each number in the row is this statistic of the two or more above it."""
    agreed = []
    for values in table.columns.values():
        own = cells.loose_number(values[row])
        if np.isfinite(own):
            others = np.array([cells.loose_number(cell) for cell in values[above].tolist()], dtype=float)
            others = others[np.isfinite(others)]
            if len(others) < 2 or not np.isclose(statistic(others), own, rtol=_ROUNDING, atol=0):
                return False
            agreed.append(own)
    return bool(agreed)
