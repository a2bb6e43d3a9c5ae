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

from ....core.columns import headers, numbers
from ....core.columns.results import COLUMNS
from ....core.errors import InputError
from ....core.table import Table
from ... import compat

_FIGURES = re.compile(r"[+-]?[\d.,]*\d(e[+-]?\d+)?", re.IGNORECASE)
#: In a column that we do not know, `007`, `1E5` and a number of twenty digits are codes.
_NO_CODE = re.compile(r"-?(0|[1-9]\d{0,14})|-?(0|[1-9][\d.,]*)?[.,]\d+(e[+-]?\d+)?|-?\de-\d+", re.IGNORECASE)
_NORMS = ("norm", "signal_value")


class Amount(NamedTuple):
    """A cell such as `0.25 mm`."""

    number: Decimal
    unit: str


def typed(columns: Mapping[str, list[Any]]) -> dict[str, list[Any]]:
    """Each cell as None, int, float, str or `Amount`; a number that was text as `Decimal`, with the digits it had."""
    table = {name: [plain(cell) for cell in cells] for name, cells in columns.items()}
    quantities = {name: _quantity(name) for name in table}
    numeric = [name for name, quantity in quantities.items() if quantity and _has_unit(quantity)]
    texts = {cell for name in numeric for cell in table[name] if isinstance(cell, str)}
    marks = frozenset(map(numbers.decimal_mark, texts)) - {""}
    for name, cells in table.items():
        own = {cell for cell in cells if isinstance(cell, str) and not numbers.is_empty(cell)}
        if name in numeric or (not quantities[name] and all(map(_NO_CODE.fullmatch, own))):
            found: dict[object, object] = {text: _number(text, marks, quantities[name] in _NORMS) for text in own}
            table[name] = [found.get(cell, cell) for cell in cells] if found else cells
    return table


def _quantity(header: str) -> str:
    """What the column holds; empty if we do not know it."""
    if headers.return_period(header):
        return "water_level"
    try:
        return next(iter(headers.match(Table.of("", {header: []}))), "")
    except InputError:
        return ""


def _has_unit(quantity: str) -> bool:
    return bool(COLUMNS[quantity].unit) if quantity in COLUMNS else not quantity.endswith("_dist")


def _number(text: str, marks: frozenset[str], is_norm: bool) -> object:
    """The number that the checks took the cell for. What they refused stays as it was typed."""
    figures, unit = numbers.with_unit(text)
    if not _FIGURES.fullmatch(text.strip()) and not (unit and re.search("[.,]", str(figures))):
        return text
    try:
        if is_norm:
            numbers.return_period(figures, marks)
        value = numbers.number(figures, marks)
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
