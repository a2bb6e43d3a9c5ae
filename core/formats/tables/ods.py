"""LibreOffice workbooks (OpenDocument), in which each cell says what kind of value it holds."""

from __future__ import annotations

import re
from pathlib import Path

from ...columns import numbers, units
from ...progress import SILENT, Progress
from ..gml import Element
from .archive import MOST_COLUMNS, MOST_ROWS, Percentage, Row, Sheet, Unstored, clock, elements, fill_down

_CONTENT = "content.xml"
_SECONDS = {"D": 86400, "H": 3600, "M": 60, "S": 1}


class Ods:
    """As `Xlsx`."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self.sheets: list[Sheet] = []
        hidden_styles = set()
        for element in elements(path, _CONTENT, ("style",), opening=("table",)):
            name = element.attributes.get("name", "")
            if element.name == "table":
                self.sheets.append(Sheet(name, element.attributes.get("style-name") in hidden_styles))
            elif any(child.attributes.get("display") == "false" for child in element.all("table-properties")):
                hidden_styles.add(name)

    def rows(self, sheet: str, most: int = MOST_ROWS, progress: Progress = SILENT) -> list[Row]:
        """From the sheet's first row on; the `most` first that hold anything."""
        rows: list[Row] = []
        merged: list[tuple[int, int, int]] = []
        number, filled, current = 0, 0, None
        for element in elements(self._path, _CONTENT, ("table-row",), opening=("table",)):
            progress.reach(0.0)
            if element.name == "table":
                current = element.attributes.get("name", "")
            elif current == sheet:
                (row, spans), times = _row(element), int(element.attributes.get("number-rows-repeated", 1))
                if row:
                    if number + times > MOST_ROWS:
                        raise ValueError(times)
                    rows += [[] for _ in range(number - len(rows))] + [list(row) for _ in range(times)]
                    merged += [(number, number + span - 1, column) for column, span in spans.items()]
                    filled += times
                number += times
            if filled >= most:
                break
        for top, bottom, column in merged:
            fill_down(rows, top, bottom, column)
        return rows


def _row(element: Element) -> tuple[Row, dict[int, int]]:
    """The cells, and per column with a merged cell the number of rows that it spans."""
    row: Row = []
    column, spans = 0, {}
    for cell in element.all("table-cell", "covered-table-cell"):
        times = int(cell.attributes.get("number-columns-repeated", 1))
        value = _value(cell) if cell.name == "table-cell" else None
        if value is not None:
            if column + times > MOST_COLUMNS:
                raise ValueError(times)
            row += [None] * (column - len(row)) + [value] * times
            if "number-rows-spanned" in cell.attributes:
                spans[column] = int(cell.attributes["number-rows-spanned"])
        column += times
    return row, spans


def _value(cell: Element) -> object:
    given, shown = cell.attributes, "\n".join(paragraph.text for paragraph in cell.all("p"))
    kind = given.get("value-type")
    if kind == "percentage":
        return Percentage(given["value"])
    if kind in ("float", "currency"):
        unit = numbers.with_unit(shown)[1]
        return f"{float(given['value']):.14e} {unit}" if unit and units.is_unit(unit) else float(given["value"])
    if kind == "date":
        return given["date-value"]
    if kind == "time":
        parts = re.findall(r"([\d.]+)([DHMS])", given["time-value"])
        return clock(sum(float(amount) * _SECONDS[unit] for amount, unit in parts) / _SECONDS["D"])
    if kind is None and "formula" in given and not cell.all("p"):
        return Unstored(given["formula"].removeprefix("of:"))
    return shown or given.get("string-value") or given.get("boolean-value") or None
