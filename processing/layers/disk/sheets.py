"""Tables as the sheets of a new xlsx file (ECMA-376).

A sheet needs nothing else in its workbook: its text stands in its cells, and it uses no styles but our `looks`. So it
can be moved into a user's workbook. Text is stored as text, and no spreadsheet takes it for a formula.
"""

from __future__ import annotations

import html
import re
import zipfile
from collections.abc import Iterator, Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

from ....core.language import Text
from .cells import Amount
from .faults import WriteError
from .looks import Look
from .workbook import MAIN, RELATION, RESULT, Workbook

LONGEST_CELL = 32_767
_MOST_ROWS, _MOST_COLUMNS = 1_048_575, 16_384
_WIDEST = 70
_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ud800-\udfff\ufffe\uffff]")
_XML = '<?xml version="1.0" encoding="UTF-8" standalone="yes"?>\n'
_PACKAGE, _TYPE = "http://schemas.openxmlformats.org/package/2006", "application/vnd.openxmlformats-"
_EMPTY_BOOK = {
    "[Content_Types].xml": f'<Types xmlns="{_PACKAGE}/content-types">'
    f'<Default Extension="rels" ContentType="{_TYPE}package.relationships+xml"/>'
    '<Default Extension="xml" ContentType="application/xml"/>'
    f'<Override PartName="/xl/workbook.xml" ContentType="{_TYPE}officedocument.spreadsheetml.sheet.main+xml"/>'
    f'<Override PartName="/xl/styles.xml" ContentType="{_TYPE}officedocument.spreadsheetml.styles+xml"/></Types>',
    "_rels/.rels": f'<Relationships xmlns="{_PACKAGE}/relationships">'
    f'<Relationship Id="rId1" Type="{RELATION}/officeDocument" Target="xl/workbook.xml"/></Relationships>',
    "xl/workbook.xml": f'<workbook xmlns="{MAIN}" xmlns:r="{RELATION}">'
    "<bookViews><workbookView/></bookViews><sheets></sheets></workbook>",
    "xl/_rels/workbook.xml.rels": f'<Relationships xmlns="{_PACKAGE}/relationships">'
    f'<Relationship Id="rId1" Type="{RELATION}/styles" Target="styles.xml"/></Relationships>',
    "xl/styles.xml": f'<styleSheet xmlns="{MAIN}">'
    '<fonts count="1"><font><sz val="11"/><name val="Calibri"/></font></fonts><fills count="2">'
    '<fill><patternFill patternType="none"/></fill><fill><patternFill patternType="gray125"/></fill></fills>'
    '<borders count="1"><border><left/><right/><top/><bottom/><diagonal/></border></borders>'
    '<cellStyleXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0"/></cellStyleXfs>'
    '<cellXfs count="1"><xf numFmtId="0" fontId="0" fillId="0" borderId="0" xfId="0"/></cellXfs>'
    '<cellStyles count="1"><cellStyle name="Normal" xfId="0" builtinId="0"/></cellStyles></styleSheet>',
}
_FROZEN_HEADER = (
    '<sheetViews><sheetView workbookViewId="0"><pane ySplit="1" topLeftCell="A2" activePane="bottomLeft" '
    'state="frozen"/></sheetView></sheetViews>'
)


def add_sheets(
    path: Path,
    sheets: Mapping[str, Mapping[str, list[Any]]],
    mark: str = RESULT,
    looks: Mapping[str, Mapping[str, Look | None]] | None = None,
) -> None:
    """To a file in the hidden folder, which is made if it is not there. `mark` becomes the sheets' printed footer.

    With `looks`, by sheet and column, the sheets are made to be read: with filters, widths and number formats.
    """
    if not path.exists():
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, text in _EMPTY_BOOK.items():
                archive.writestr(name, _XML + text)
    parts = {
        name: "".join(_sheet(columns, mark, looks[name] if looks else None)).encode()
        for name, columns in sheets.items()
    }
    Workbook(path).save_with(parts, path)


def _sheet(columns: Mapping[str, list[Any]], mark: str, looks: Mapping[str, Look | None] | None) -> Iterator[str]:
    _check_size(columns)
    letters, number = [_letters(position) for position in range(len(columns))], 1
    of_header = [Look.HEADER if looks else None for _ in columns]
    of_cells = [looks[name] if looks else None for name in columns]
    yield f'{_XML}<worksheet xmlns="{MAIN}">{_FROZEN_HEADER}{_widths(columns) if looks else ""}<sheetData>'
    for number, row in enumerate([tuple(columns), *zip(*columns.values())], start=1):
        each = zip(letters, row, of_header if number == 1 else of_cells)
        cells = (_cell(f"{letter}{number}", cell, look) for letter, cell, look in each if cell is not None)
        # GDAL sees the header only if the row under it is as long.
        last = f'<c r="{letters[-1]}{number}"/>' if row and row[-1] is None else ""
        yield f'<row r="{number}">{"".join(cells)}{last}</row>'
    yield "</sheetData>" + (f'<autoFilter ref="A1:{letters[-1]}{number}"/>' if looks else "")
    yield f"<headerFooter><oddFooter>&amp;L{mark}</oddFooter></headerFooter></worksheet>"


def _widths(columns: Mapping[str, list[Any]]) -> str:
    """In characters. A header breaks between its words, and its filter takes three."""
    parts = []
    for number, (header, cells) in enumerate(columns.items(), start=1):
        texts = [len(cell) for cell in cells if isinstance(cell, str)]
        largest = max((abs(cell) for cell in cells if isinstance(cell, (int, float))), default=0)
        needed = [*texts, *map(len, header.split()), len(header) // 3, len(f"1/{min(largest, 1e15):,.0f}") + 1, 9]
        parts.append(f'<col min="{number}" max="{number}" width="{min(max(needed), _WIDEST) + 3}" customWidth="1"/>')
    return f"<cols>{''.join(parts)}</cols>"


def _check_size(columns: Mapping[str, list[Any]]) -> None:
    if len(columns) > _MOST_COLUMNS or any(len(cells) > _MOST_ROWS for cells in columns.values()):
        raise WriteError(Text("the table is larger than a sheet can be. Choose a GeoPackage."))
    for name, cells in columns.items():
        if any(isinstance(cell, str) and len(cell) > LONGEST_CELL for cell in cells):
            raise WriteError(
                Text("column '{column}' holds a text that is too long for a sheet. Choose a GeoPackage.", column=name)
            )


def _letters(position: int) -> str:
    """A to Z, then AA."""
    before, last = divmod(position, 26)
    return (_letters(before - 1) if before else "") + chr(ord("A") + last)


def _cell(place: str, cell: object, look: Look | None = None) -> str:
    start = f'<c r="{place}" s="{look.value}"' if look else f'<c r="{place}"'
    if isinstance(cell, (float, Decimal)):
        return f"{start}><v>{repr(float(cell)).removesuffix('.0')}</v></c>"
    if isinstance(cell, int) and abs(cell) < 10**15:  # Excel rounds a longer one
        return f"{start}><v>{cell:d}</v></c>"
    text = f"{cell.number} {cell.unit}" if isinstance(cell, Amount) else _NOT_IN_XML.sub(" ", str(cell))
    return f'{start} t="inlineStr"><is><t xml:space="preserve">{html.escape(text, False)}</t></is></c>'
