"""Rows that sum up the rows above them.

A label alone is no proof: `Total` owns pipelines, and `max` may be a scenario. So the numbers must bear it out.
"""

from __future__ import annotations

import re
from collections.abc import Callable

import numpy as np

from ...arrays import Array
from ...columns import cells, headers, numbers
from ...errors import InputError
from ...language import Text
from ...progress import Progress
from ...table import Table

#: A row that has only such a label is not taken for data, even if it does not add up.
_TOTAL = re.compile(r"(sub|eind)?-? ?(totaal|totalen)\b.*|.* totaal|(sub|grand )total|totals")
_STATISTICS = {
    np.sum: ("total", "som", "sum", "tot"),
    np.mean: ("gemiddelde", "gemiddeld", "gem", "average", "mean"),
    np.median: ("mediaan", "median"),
    np.min: ("min", "minimum"),
    np.max: ("max", "maximum"),
    np.size: ("aantal", "count"),
}
_LABELS = {word: statistic for statistic, words in _STATISTICS.items() for word in words}
#: Other rows than totals are looked for among this many last rows.
_FOOT = 8
_ROUNDING = 0.01


def rows_of_totals(table: Table) -> list[int]:
    """Their positions.

    >>> rows_of_totals(Table.of("t", {"name": ["a", "b", "Totaal", "Total"], "diameter": [110, 160, 270, 200]}))
    [2]
    """
    if table.has_shapes():
        return []
    labelled = {
        row
        for values in table.columns.values()
        if values.dtype == object
        for row, cell in enumerate(values.tolist())
        if isinstance(cell, str) and "ota" in cell.lower() and _TOTAL.fullmatch(_label(cell))
    }
    found: list[int] = []
    for row in sorted((labelled | set(range(len(table))[-_FOOT:])) - {0}):
        if _is_total(table, row, found) if row in labelled else _is_statistic(table, row, found):
            found.append(row)
    return found


def without_totals(table: Table, progress: Progress) -> Table:
    """For a table whose headers name no quantity of ours, such as a profile per row."""
    rows = rows_of_totals(table)
    for row in rows:
        progress.warn(Text("A row of totals is left out: {place}.", place=table.place(row)))
    return table.take(np.delete(np.arange(len(table)), rows)) if rows else table


def _label(cell: str) -> str:
    return cell.strip().lower().rstrip(".:")


def _words(table: Table, row: int) -> dict[str, str]:
    """The cells of a row that hold text, and no number or formula."""
    own = {text: values[row] for text, values in table.columns.items() if isinstance(values[row], str)}
    return {
        text: cell
        for text, cell in own.items()
        if not numbers.is_empty(cell) and not cell.startswith(("=", "#")) and np.isnan(cells.loose_number(cell))
    }


def _is_total(table: Table, row: int, earlier: list[int]) -> bool:
    """One sum will do, of all rows or of those since the last subtotal: the other cells may be means."""
    since = np.arange(earlier[-1] + 1 if earlier else 0, row)
    for above in (since, np.delete(np.arange(row), earlier)):
        agreed = _agreement(table, row, above, np.sum)
        if all(agreed) or (len(above) > 1 and any(agreed)):
            return bool(agreed) or len(_words(table, row)) == 1
    if len(_words(table, row)) > 1:
        return False
    raise InputError(
        "A row is called a total, but does not add up: {place}. Remove it, or give it another name.",
        place=table.place(row),
    )


def _is_statistic(table: Table, row: int, earlier: list[int]) -> bool:
    """Every number must agree. A last row of sums may do without a label, under rows that all have text."""
    words, statistic = _words(table, row), None
    if len(words) == 1:
        ((text, label),) = words.items()
        meant = headers.meaning(text)
        statistic = None if meant and meant.name == "scenario" else _LABELS.get(_label(label))
    elif not words and row == len(table) - 1 and _words(table, row - 1):
        statistic = np.sum
    above = np.delete(np.arange(row), earlier)
    agreed = _agreement(table, row, above, statistic) if statistic and len(above) > 1 else []
    return bool(agreed) and all(agreed)


def _agreement(table: Table, row: int, above: Array, statistic: Callable[[Array], float]) -> list[bool]:
    """Per number in the row, whether it is this statistic of those above it."""
    agreed = []
    for values in table.columns.values():
        own = cells.loose_number(values[row])
        if np.isfinite(own):
            others = np.array([cells.loose_number(cell) for cell in values[above].tolist()], dtype=float)
            others = others[np.isfinite(others)]
            readings = [own, 1000 * own] if numbers.lone_separator(values[row]) else [own]
            agreed.append(len(others) > 0 and np.isclose(statistic(others), readings, _ROUNDING, 0).any())
    return agreed
