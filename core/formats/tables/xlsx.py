"""Excel workbooks (ECMA-376), read for what their user sees: a number's format can change what it means."""

from __future__ import annotations

import posixpath
import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import cached_property, partial
from pathlib import Path

from ...columns import numbers, units
from ...progress import SILENT, Progress
from ..gml import Element
from .archive import MOST_COLUMNS, MOST_ROWS, Percentage, Row, Sheet, Unstored, clock, elements, fill_down

#: The formats that a file need not spell out, as far as they matter here.
_BUILT_IN = dict.fromkeys((9, 10), "0%") | dict.fromkeys((14, 15, 16, 17, 22), "d-m-yy")
_BUILT_IN |= dict.fromkeys((18, 19, 20, 21, 45, 46, 47), "h:mm")
#: In a format: quoted or escaped text, padding, and a colour or locale in brackets.
_NOT_A_CODE = re.compile(r'"[^"]*"|[\\_*].|\[(?![hms]+\])[^\]]*\]|general|standaard', re.IGNORECASE)
_LITERAL = re.compile(r'"([^"]*)"|\\(.)')
_ESCAPE = re.compile(r"_x(00[0-9A-Fa-f]{2})_")
_ADDRESS = re.compile(r"([A-Z]+)(\d+)")
_TRUE = ("1", "true")


class Xlsx:
    """A workbook's sheets and their cells: numbers as floats, and all else as text."""

    def __init__(self, path: Path) -> None:
        self._path = path
        (book,) = self._related("", "officeDocument").values()
        self._book, sheet_parts = book, self._related(book, "worksheet")
        found = list(elements(path, book, ("sheet", "workbookPr", "calcPr")))
        sheets = [e.attributes for e in found if e.name == "sheet" and e.attributes["id"] in sheet_parts]
        options = {key: value for e in found if e.name != "sheet" for key, value in e.attributes.items()}
        self.sheets = [Sheet(sheet["name"], sheet.get("state", "visible") != "visible") for sheet in sheets]
        self._parts = {sheet["name"]: sheet_parts[sheet["id"]] for sheet in sheets}
        self._day_zero = datetime(1904, 1, 1) if options.get("date1904") in _TRUE else datetime(1899, 12, 30)
        #: Programs that cannot calculate ask for this, and some store 0 for each formula meanwhile.
        self._never_calculated = options.get("fullCalcOnLoad") in _TRUE

    def _related(self, part: str, kind: str) -> dict[str, str]:
        """The parts of this kind that a part refers to, by their id."""
        folder, name = posixpath.split(part)
        links = elements(self._path, posixpath.join(folder, "_rels", f"{name}.rels"), ("Relationship",))
        return {
            link.attributes["Id"]: posixpath.normpath(posixpath.join(folder, link.attributes["Target"])).lstrip("/")
            for link in links
            if link.attributes["Type"].endswith(f"/{kind}")
        }

    @cached_property
    def _strings(self) -> list[str]:
        parts = self._related(self._book, "sharedStrings").values()
        return [_text(item) for part in parts for item in elements(self._path, part, ("si",))]

    @cached_property
    def _styles(self) -> list[Callable[[float], object]]:
        """Per cell style, from a stored number to what it stands for."""
        codes, used = dict(_BUILT_IN), []
        for part in self._related(self._book, "styles").values():
            for group in elements(self._path, part, ("numFmts", "cellXfs")):
                codes |= {int(e.attributes["numFmtId"]): e.attributes["formatCode"] for e in group.all("numFmt")}
                used += [int(style.attributes.get("numFmtId", 0)) for style in group.all("xf")]
        return [_interpreter(codes.get(number, ""), self._day_zero) for number in used]

    def rows(self, sheet: str, most: int = MOST_ROWS, progress: Progress = SILENT) -> list[Row]:
        """From the sheet's first row on; the `most` first that hold anything."""
        rows: list[Row] = []
        number = filled = 0
        for element in elements(self._path, self._parts[sheet], ("row", "mergeCell")):
            if element.name == "mergeCell":
                (column, top), *_, (_, bottom) = map(_position, 2 * element.attributes["ref"].split(":"))
                fill_down(rows, top, bottom, column)
                continue
            progress.reach(0.0)
            number = int(element.attributes.get("r", number + 1))
            if not len(rows) < number <= MOST_ROWS:
                raise ValueError(number)
            if row := self._row(element):
                rows += [[] for _ in range(number - 1 - len(rows))] + [row]
                filled += 1
            if filled == most:
                break
        return rows

    def _row(self, element: Element) -> Row:
        row: Row = []
        column = -1
        for cell in element.all("c"):
            column = _position(cell.attributes["r"])[0] if "r" in cell.attributes else column + 1
            value = self._value(cell)
            if value is not None and value != "":
                row.extend([None] * (column + 1 - len(row)))
                row[column] = value
        return row

    def _value(self, cell: Element) -> object:
        kind, parts = cell.attributes.get("t", "n"), {child.name: child for child in cell.children}
        stored = parts["v"].text if "v" in parts else None
        if "is" in parts:
            return _text(parts["is"])
        if "f" in parts:
            is_empty_text = kind == "str" and stored == ""
            if not (stored or is_empty_text) or (self._never_calculated and stored == "0"):
                return Unstored(f"={parts['f'].text}")
        if not stored:
            return None
        if kind == "s":
            return self._strings[int(stored)]
        if kind == "b":
            return "TRUE" if stored in _TRUE else "FALSE"
        if kind != "n":
            return stored
        style = int(cell.attributes.get("s", 0))
        return self._styles[style](float(stored)) if style or self._styles else float(stored)


def _text(item: Element) -> str:
    """Of plain or rich text, without its phonetic hints."""
    text = "".join(piece.text for run in (item, *item.all("r")) for piece in run.all("t"))
    return _ESCAPE.sub(lambda code: chr(int(code[1], 16)), text)


def _position(address: str) -> tuple[int, int]:
    """Column and row, from 0.

    >>> _position("AB3")
    (27, 2)
    """
    found = _ADDRESS.fullmatch(address)
    column = sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(found[1]))) if found else 0
    if found is None or column > MOST_COLUMNS:
        raise ValueError(address)
    return column - 1, int(found[2]) - 1


def _interpreter(number_format: str, day_zero: datetime) -> Callable[[float], object]:
    """From a stored number to what a cell with this format stands for.

    >>> cells = (("[h]:mm:ss", 2.125), ("mmm/yy", 17533), ('0.0 "cm"', 40), ("000", 7), ("[Red]0.00E+00", 0.5))
    >>> [_interpreter(code, datetime(1899, 12, 30))(value) for code, value in cells]
    ['51:00:00', '1948-01-01', '40 cm', '007', 0.5]
    """
    codes = _NOT_A_CODE.sub("", number_format).partition(";")[0].lower()
    literal = "".join(a + b for a, b in _LITERAL.findall(number_format.partition(";")[0])).strip()
    if re.search("[dy]|mmm", codes):
        return partial(_date, day_zero)
    if re.search("[hms]", codes):
        return clock
    if "%" in codes:
        return Percentage
    if literal != "-" and units.is_unit(literal):
        return partial(_with_unit, literal)
    if re.fullmatch("00+", codes) and not literal:
        return lambda value: f"{value:0{len(codes)}.0f}" if value == round(value) else value
    return float


def _date(day_zero: datetime, days: float) -> str:
    try:
        return (day_zero + timedelta(seconds=round(days * 86400))).isoformat(" ").removesuffix(" 00:00:00")
    except OverflowError:
        return "########"


def _with_unit(unit: str, value: float) -> str:
    text = f"{value:.15g}"
    return f"{text}0 {unit}" if numbers.lone_separator(text) else f"{text} {unit}"
