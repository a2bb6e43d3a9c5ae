"""A column's cells as numbers or as text, and why a cell cannot be read."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array
from ..language import Text, marked
from ..table import Table
from . import headers, numbers, units
from .column import LEVEL, Column

Marks = frozenset[str]

_NORMS = ("norm", "signal_value")
_SLOPE = re.compile(r"1\s*(?::|op)\s*([\d.,]+)")
#: No norm is this mild [years], but `1:3000`, taken for an hour and 3000 minutes, is stored as 2.125 days.
_MILDEST_NORM = 10.0
#: People also write these for "no value", but they could be levels [m].
_CODES_OR_LEVELS = (999.0, 999.9, 999.99, -99.0, -99.9, -99.99)
#: In a column of names, only these mean "no name": `NA` and `None` are names.
_NO_NAME = {"", "-", "n/a", "nan", "null", "nvt", "n.v.t.", "#n/a", "#n/b"}


@dataclass(frozen=True)
class Parsed:
    values: Array
    #: The cells that carried a unit of their own, and are in the held unit already.
    converted: Array
    #: The cells such as `13.400`, in a table that does not show what its decimal mark is.
    undecided: Array
    problems: dict[int, Text] = field(default_factory=dict)


def parse(cells: Array, column: Column, unit: str, table_marks: Callable[[], Marks]) -> Parsed:
    """The numbers as they stand, in the header's `unit`."""
    parsed = Parsed(np.full(len(cells), np.nan), np.zeros(len(cells), dtype=bool), np.zeros(len(cells), dtype=bool))
    if cells.dtype != object and column.name not in _NORMS:
        parsed.values[:] = np.where(np.isin(cells, list(numbers.MISSING_CODES)), np.nan, cells)
        return parsed
    has_no_thousands = _is_level_in_metres(column.unit, unit)
    marks = frozenset() if has_no_thousands else table_marks()
    is_norm = column.name in _NORMS
    for row, cell in enumerate(cells.tolist()):
        try:
            if isinstance(cell, bool):
                raise ValueError("is not a number; enter a number or leave the cell empty")
            if is_norm or numbers.is_bare(cell):
                parsed.values[row] = _norm(cell, marks) if is_norm else numbers.bare_number(cell)
                continue
            bare, own_unit = numbers.with_unit(_run_of_slope(cell) if column.name.endswith("_slope") else cell)
            parsed.values[row] = numbers.number(bare, marks) * _factor(own_unit, column)
            parsed.converted[row] = bool(own_unit)
            parsed.undecided[row] = not (marks or has_no_thousands) and bool(numbers.lone_separator(bare))
        except ValueError as error:
            parsed.problems[row] = _cause(cell) or marked(str(error))
    return parsed


def _is_level_in_metres(held: str | None, unit: str) -> bool:
    return held == LEVEL and units.factor(unit or LEVEL, LEVEL) == 1


def _factor(unit: str, column: Column) -> float:
    factor = units.factor(unit, column.unit) if unit else 1.0
    if factor is None:
        expected = marked(column.unit)
        raise ValueError(Text("is not a number in {unit}; enter a number or leave the cell empty", unit=expected))
    return factor


def _run_of_slope(cell: object) -> object:
    ratio = _SLOPE.fullmatch(numbers.clean(cell)) if isinstance(cell, str) else None
    return ratio[1] if ratio else cell


def _norm(cell: object, marks: Marks) -> float:
    years = numbers.return_period(cell, marks)
    if 0 < years < _MILDEST_NORM and not (years.is_integer() and as_text(cell, True) == f"{years:.0f}"):
        raise ValueError("is what a spreadsheet makes of a norm such as 1:3000; write the return period, as in 3000")
    return years


def _cause(cell: object) -> Text | None:
    """Why a cell is no number, where a spreadsheet has had a hand in it."""
    text = numbers.clean(str(cell))
    if numbers.is_date_or_time(text):
        return Text("is a date or a time, which a spreadsheet makes of 1/3000 or 1:3; enter a plain number")
    return Text("is a formula or its error; enter a number") if text.startswith(("=", "#")) else None


def out_of_range(values: Array, column: Column) -> Array:
    """Of values in the held unit. Both limits are allowed.

    >>> out_of_range(np.array([-1.1, -1.0, 1.0]), Column("rho", "Correlation", "-", -1, 1)).tolist()
    [True, False, False]
    """
    low, high = column.low - 1e-9 * abs(column.low), column.high + 1e-9 * abs(column.high)
    return np.isinf(values) | (values < low) | (values > high)


def two_readings(parsed: Parsed, values: Array, column: Column) -> dict[int, Text]:
    """The rows whose value is plausible, but could just as well be meant otherwise."""
    rows = np.flatnonzero(parsed.undecided & ~out_of_range(values, column))
    thousands = Text("is ambiguous; write it without a thousands separator, or not with three decimals")
    found = dict.fromkeys(rows[~out_of_range(1000 * values[rows], column)].tolist(), thousands)
    if column.unit == LEVEL:
        code = Text("may be a code for a missing value; leave the cell empty if it is")
        found |= dict.fromkeys(np.flatnonzero(np.isin(values, _CODES_OR_LEVELS)).tolist(), code)
    return found


def proven_marks(table: Table, texts: Iterable[str]) -> Marks:
    """The decimal marks that the text cells of these columns prove; they decide what `13.400` means."""
    marks = set()
    for text in (*texts, *filter(headers.return_period, table.columns)):
        held, meant = headers.held_unit(text), headers.meaning(text)
        if held != "" and table[text].dtype == object:
            is_level = _is_level_in_metres(held, meant.unit if meant else headers.split(text)[1])
            for cell in {cell for cell in table[text].tolist() if isinstance(cell, str)}:
                if numbers.is_bare(cell):
                    marks.add("," if "," in cell else "." if "." in cell else "")
                    continue
                bare = str(numbers.with_unit(cell)[0])
                marks.add(numbers.decimal_mark(bare) or (numbers.lone_separator(bare) if is_level else ""))
    return frozenset(marks - {""})


def loose_number(cell: object) -> float:
    """The number in a cell, whatever its unit; NaN if it holds none.

    >>> loose_number("8 bar"), loose_number("bar")
    (8.0, nan)
    """
    try:
        if numbers.is_bare(cell):
            return numbers.bare_number(cell)
        is_header = isinstance(cell, str) and cell.strip().lower().startswith("d70")  # and no diameter of 70
        return np.nan if is_header else numbers.number(numbers.with_unit(cell)[0])
    except ValueError:
        return np.nan


def holds_number(cells: Array) -> Array:
    """Per cell."""
    return np.isfinite([loose_number(cell) for cell in cells.tolist()] if cells.dtype == object else cells)


def as_text(cell: object, is_name: bool = False) -> str | None:
    """None for an empty cell.

    >>> [as_text(cell, is_name=True) for cell in (12.0, "'t Zand", "NA", "-")]
    ['12', "'t Zand", 'NA', None]
    """
    if isinstance(cell, str) and is_name:
        text = numbers.clean(cell)
        return None if text.lower() in _NO_NAME else text
    if numbers.is_empty(cell):
        return None
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else numbers.clean(str(cell))
