"""The cells of a table for a spreadsheet, where a number must be a number.

A CSV input is text throughout, and what passes through from it is still `6,25` or `6.25`. Left so, it would stand
beside our own numbers with another decimal mark, or as text that cannot be summed.
"""

from __future__ import annotations

import math
import re
from collections.abc import Mapping
from decimal import Decimal
from typing import Any, NamedTuple

from qgis.PyQt.QtCore import QByteArray, QDate, QDateTime, Qt, QTime

from ....core.arrays import objects
from ....core.columns import headers, numbers
from ....core.columns.cells import Marks, proven_marks
from ....core.columns.reader import Reader
from ....core.errors import InputError
from ....core.table import Table
from ... import compat

_FIGURES = re.compile(r"[+-]?[\d.,]*\d(e[+-]?\d+)?", re.IGNORECASE)
#: In a column that we do not know, `007`, `1E5` and a number of twenty digits are codes.
_NO_CODE = re.compile(r"-?(0|[1-9]\d{0,14})|-?(0|[1-9][\d.,]*)?[.,]\d+(e[+-]?\d+)?|-?\de-\d+", re.IGNORECASE)
_TRAILING_ZERO = re.compile(r".*[.,]\d*0")


class Undecided(str):
    """A cell such as `12.500`, which the checks refuse because it could be 12.5 as well as 12500."""


class Amount(NamedTuple):
    """A cell such as `0.25 mm`."""

    number: Decimal
    unit: str


def typed(columns: Mapping[str, list[Any]], drops_zeros: bool = False) -> dict[str, list[Any]]:
    """Each cell as None, int, float, str or `Amount`; a number that was text as `Decimal`, with the digits it had.

    Where the format `drops_zeros`, a column of the user's own with `1.10` in it stays text: that may be a name.
    """
    table = {name: [plain(cell) for cell in cells] for name, cells in columns.items()}
    texts = {
        name: {cell for cell in cells if isinstance(cell, str) and not numbers.is_empty(cell)}
        for name, cells in table.items()
    }
    quantities = Table.of("", {name: objects(table[name]) for name in table if texts[name] and headers.held_unit(name)})
    marks = proven_marks(quantities, quantities.columns)
    for name, own in texts.items():
        is_users_number = headers.held_unit(name) is None and all(map(_NO_CODE.fullmatch, own))
        if name in quantities or (is_users_number and not (drops_zeros and any(map(_TRAILING_ZERO.fullmatch, own)))):
            found: dict[object, object] = {text: _number(text, marks) for text in own}
            found |= {text: Undecided(text) for text in _undecided(quantities, name)}
            table[name] = [found.get(cell, cell) for cell in table[name]] if found else table[name]
    return table


def _undecided(quantities: Table, name: str) -> list[str]:
    """The column's cells with one separator before three digits, where the checks take no number from them."""
    meant, cells = headers.meaning(name), quantities[name].tolist() if name in quantities else []
    rows = [row for row, cell in enumerate(cells) if numbers.lone_separator(numbers.with_unit(cell)[0])]
    if meant is None or not rows:
        return []
    try:
        values = Reader(quantities, "data").numbers_as(meant.name, headers.Header(name, meant.unit))
    except InputError:
        return []
    return [cells[row] for row in rows if math.isnan(values[row])]


def _number(text: str, marks: Marks) -> object:
    """The number that the checks took the cell for; anything else stays as it was typed."""
    figures, unit = numbers.with_unit(text)
    if not _FIGURES.fullmatch(text.strip()) and not (unit and re.search("[.,]", str(figures))):
        return text
    try:
        value = numbers.number(figures, frozenset() if numbers.lone_separator(figures) in marks else marks)
        digits = str(figures).strip().replace(",", ".")
        as_typed = digits.count(".") < 2 and (math.isnan(value) or float(digits) == value)
        number = Decimal(digits if as_typed else f"{value:.15g}")
    except (ValueError, ArithmeticError):
        return text
    return Amount(number, unit) if unit else number if math.isfinite(number) else text


def plain(cell: object) -> object:
    """A value of a QGIS feature as None, a number or text."""
    if isinstance(cell, float):
        return cell if math.isfinite(cell) else None
    if isinstance(cell, (str, int)):
        return int(cell) if isinstance(cell, bool) else cell
    if compat.is_null(cell):
        return None
    if isinstance(cell, (QDate, QDateTime, QTime)):
        return cell.toString(Qt.DateFormat.ISODate) or None
    return bytes(cell).hex() if isinstance(cell, (bytes, QByteArray)) else str(cell)
