"""The looks of a report's cells, and entering them in a workbook's styles without changing those that it has."""

from __future__ import annotations

import html
import re
from enum import IntEnum


class Look(IntEnum):
    """A sheet of ours refers to these numbers until it is put in a workbook."""

    HEADER = 1
    SCIENTIFIC = 2
    DECIMALS = 3
    THOUSANDS = 4
    PERCENT = 5
    ODDS = 6


#: The number formats that every spreadsheet knows (ECMA-376, part 1, 18.8.30).
_BUILT_IN = {Look.SCIENTIFIC: 11, Look.DECIMALS: 2, Look.THOUSANDS: 3, Look.PERCENT: 10}
_ODDS = html.escape('"1/"#,##0')
_FIRST_OWN_FORMAT = 164
_BOLD = '<font><b/><sz val="11"/><name val="Calibri"/></font>'
_SHADE = '<fill><patternFill patternType="solid"><fgColor rgb="FFE4EBF2"/></patternFill></fill>'
_LOOK_OF_CELL = re.compile(rb'(<c r="\w+") s="(\d+)"')


def has_looks(sheet: bytes) -> bool:
    return bool(_LOOK_OF_CELL.search(sheet))


def renumbered(sheet: bytes, numbers: dict[int, int]) -> bytes:
    """A look without a number is dropped."""
    own = {b"%d" % look: b' s="%d"' % number for look, number in numbers.items()}
    return _LOOK_OF_CELL.sub(lambda cell: cell[1] + own.get(cell[2], b""), sheet)


def entered(styles: str) -> tuple[str, dict[int, int]]:
    """The styles with ours behind them, once, and the number of each of ours. None, if the styles are out of order."""
    book = _Styles(styles)
    if not all(map(book.list_of, ("fonts", "fills", "cellXfs"))):
        return styles, {}
    font, fill, formats = book.add("fonts", _BOLD), book.add("fills", _SHADE), _BUILT_IN | {Look.ODDS: book.odds()}
    header = (
        f'<xf numFmtId="0" fontId="{font}" fillId="{fill}" borderId="0" xfId="0" applyFont="1" applyFill="1" '
        'applyAlignment="1"><alignment vertical="top" wrapText="1"/></xf>'
    )
    numbers = {int(Look.HEADER): book.add("cellXfs", header)}
    for look, number in formats.items():
        style = f'<xf numFmtId="{number}" fontId="0" fillId="0" borderId="0" xfId="0" applyNumberFormat="1"/>'
        numbers[look] = book.add("cellXfs", style)
    return book.text, numbers


class _Styles:
    def __init__(self, text: str) -> None:
        root = re.search(r"<(\w+:)?styleSheet\b", text)
        self.text, self._prefix = text, (root and root[1]) or ""

    def list_of(self, name: str) -> re.Match[str] | None:
        tag = self._prefix + name
        return re.search(rf"<{tag}\b([^>]*)(?<!/)>(.*?)</{tag}\s*>", self.text, re.DOTALL)

    def add(self, name: str, element: str) -> int:
        """Returns its position in the list, where it may have been already."""
        found, element = self.list_of(name), re.sub(r"</?", rf"\g<0>{self._prefix}", element)
        attributes, inside = found.groups() if found else ("", "")
        members = _children(inside)
        if found is None or element in members:
            return members.index(element)
        attributes = re.sub(r"""(?<=\scount=["'])\d+""", str(len(members) + 1), attributes)
        self.text = f"{self.text[: found.start(1)]}{attributes}>{inside}{element}{self.text[found.end(2) :]}"
        return len(members)

    def odds(self) -> int:
        """The number of our own format."""
        known = re.search(rf'numFmtId="(\d+)" formatCode="{re.escape(_ODDS)}"', self.text)
        if known:
            return int(known[1])
        if not self.list_of("numFmts"):  # which stands first
            tag = f"{self._prefix}numFmts"
            self.text = re.sub(rf"<{tag}\b[^>]*/>", "", self.text)
            self.text = re.sub(rf"<{self._prefix}styleSheet\b[^>]*>", rf'\g<0><{tag} count="0"></{tag}>', self.text)
        number = max([_FIRST_OWN_FORMAT - 1, *map(int, re.findall(r"""numFmtId=["'](\d+)""", self.text))]) + 1
        self.add("numFmts", f'<numFmt numFmtId="{number}" formatCode="{_ODDS}"/>')
        return number


def _children(inside: str) -> list[str]:
    """
    >>> _children("<a><b/></a> <c/>")
    ['<a><b/></a>', '<c/>']
    """
    found, depth, start = [], 0, 0
    for tag in re.finditer(r"""<(/?)\w(?:"[^"]*"|'[^']*'|[^>"'])*?(/?)>""", inside):
        start = start if depth else tag.start()
        depth += -1 if tag[1] else 0 if tag[2] else 1
        if not depth:
            found.append(inside[start : tag.end()])
    return found
