"""Numbers as people type them."""

from __future__ import annotations

import math
import re
import unicodedata

_EMPTY = {"", "-", "na", "n/a", "nan", "null", "none", "nvt", "n.v.t.", "#n/a", "#n/b", "onbekend", "unknown"}
MISSING_CODES = {-999.0, -9999.0, -99999.0, -999999.0, 999999.0}
_PLAIN = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?", re.IGNORECASE)
_BARE = re.compile(r"-?(?![1-9]\d{0,2}[.,]\d{3}$)\d+([.,]\d+)?")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*")
_GROUPED_DECIMAL = re.compile(r"[+-]?[1-9]\d{0,2}([.,' ])\d{3}(\1\d{3})*(?!\1)[.,]\d+")
_DECIMAL = re.compile(r"[+-]?\d*([.,])\d+([eE][+-]?\d+)?")
_ONE_IN = re.compile(r"1\s*(?:/|:|op|in)\s*(.+)", re.IGNORECASE)
_WITH_UNIT = re.compile(r"(?:ø|⌀|dn|d)?\s*([+-]?[\d.,]+(?:e[+-]?\d+)?)\s*([a-zµμ%°\"][\w/+ ]*)?", re.IGNORECASE)
#: An apostrophe tells a spreadsheet that a number or a formula is text. Before a letter it is part of a name.
_AS_TEXT = re.compile(r"^'(?=[\d=+\-@.,]|$)")
_INVISIBLE = {0xA0: " ", 0x202F: " ", 0x2009: " ", 0x2212: "-", 0x200B: None, 0xFEFF: None, 0x200E: None}
_MONTH = "(jan|feb|mrt|maa|mar|apr|mei|may|jun|jul|aug|sep|okt|oct|nov|dec)"
_DATE = re.compile(
    rf"\d\d?[-/]{_MONTH}([-/]\d+)?|{_MONTH}[-/]\d+"
    r"|(\d{4}[-/]\d\d[-/]\d\d|\d\d?[-/]\d\d?[-/]\d{4})([ T][\d:.]+)?",
    re.IGNORECASE,
)
_TIME = re.compile(r"\d+:\d\d:\d\d(\.\d+)?|0\d:\d\d")


def clean(cell: str) -> str:
    text = (cell if cell.isascii() else unicodedata.normalize("NFC", cell).translate(_INVISIBLE)).strip()
    return _AS_TEXT.sub("", text) if text.startswith("'") else text


def is_date_or_time(text: str) -> bool:
    """What a spreadsheet makes of `48-1`, `1/3000` and `1:3`, as it saves them.

    >>> [is_date_or_time(text) for text in ("jan-48", "16-jan", "1948-01-01", "51:00:00", "48-1", "1:30")]
    [True, True, True, True, False, False]
    """
    return bool(_DATE.fullmatch(text) or _TIME.fullmatch(text))


def lone_separator(cell: object) -> str:
    """The mark in a text such as `13.400`, which could be a decimal mark or separate thousands; else empty."""
    grouped = _GROUPED.fullmatch(clean(cell)) if isinstance(cell, str) else None
    return grouped[1] if grouped and not grouped[2] and grouped[1] in ".," else ""


def is_empty(cell: object) -> bool:
    if isinstance(cell, str):
        return clean(cell).lower() in _EMPTY
    return cell is None or (isinstance(cell, float) and math.isnan(cell))


def decimal_mark(cell: str) -> str:
    """The decimal mark that this cell proves; '' if it has none, or one that could separate thousands."""
    text = clean(cell)
    match = _DECIMAL.fullmatch(text)
    return match[1] if match and not _GROUPED.fullmatch(text) else ""


def number(cell: object, marks: frozenset[str] = frozenset()) -> float:
    """The cell's value, NaN when empty. `marks` are the decimal marks proven elsewhere in its table.

    >>> number("0,25"), number("1.234,5"), number("13.400", frozenset(","))
    (0.25, 1234.5, 13400.0)
    """
    if is_empty(cell):
        return math.nan
    value = float(cell) if isinstance(cell, (int, float)) else _from_text(clean(str(cell)), marks)
    return math.nan if value in MISSING_CODES else value


def is_bare(cell: object) -> bool:
    """Whether it is digits with at most a decimal mark, which cannot separate thousands. Most cells are.

    >>> [is_bare(cell) for cell in ("-12,5", "0.250", "155000.125", "13.400", "8 bar")]
    [True, True, True, False, False]
    """
    return isinstance(cell, str) and _BARE.fullmatch(cell) is not None


def bare_number(cell: object) -> float:
    """The short way to `number` for a cell that `is_bare`."""
    value = float(str(cell).replace(",", "."))
    return math.nan if value in MISSING_CODES else value


def _from_text(text: str, marks: frozenset[str]) -> float:
    text = re.sub(r",-+$", "", text) if text.endswith("-") else text  # a Dutch whole number, as in 12,-
    grouped = _GROUPED.fullmatch(text)
    if grouped and (grouped[2] or grouped[1] in "' " or (marks and grouped[1] not in marks)):
        return float(text.replace(grouped[1], ""))
    if grouped and len(marks) == 2:
        raise ValueError("is ambiguous, as the table has both decimal commas and decimal points; use one of them")
    mixed = _GROUPED_DECIMAL.fullmatch(text)
    text = (text.replace(mixed[1], "") if mixed else text).replace(",", ".")
    if not _PLAIN.fullmatch(text):
        raise ValueError("is not a number; enter a number or leave the cell empty")
    return float(text)


def with_unit(cell: object) -> tuple[object, str]:
    """Split what a hand-made layer holds into a number and its unit.

    >>> with_unit("8 bar"), with_unit("DN 300")
    (('8', 'bar'), ('300', ''))
    """
    match = _WITH_UNIT.fullmatch(clean(cell)) if isinstance(cell, str) else None
    return (match[1], match[2] or "") if match else (cell, "")


def return_period(cell: object, marks: frozenset[str] = frozenset()) -> float:
    """A norm in years, however it is written.

    >>> [return_period(cell) for cell in (10000, "1/10000", "1:10.000", "1e-4")]
    [10000.0, 10000.0, 10000.0, 10000.0]
    """
    if isinstance(cell, str):
        one_in = _ONE_IN.fullmatch(clean(cell))
        text = one_in[1] if one_in else clean(cell)
        grouped = _GROUPED.fullmatch(text)
        if grouped and one_in:
            return float(text.replace(grouped[1], ""))
        if grouped and not grouped[2] and grouped[1] in ".," and (not marks or grouped[1] in marks):
            raise ValueError("is ambiguous; write the return period without a thousands separator, as in 10000")
        cell = text
    value = number(cell, marks)
    return round(1 / value, 6) if 0 < value < 1 else value
