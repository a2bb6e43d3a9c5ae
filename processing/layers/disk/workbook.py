"""Putting sheets into an xlsx file, and changing nothing else in it.

An xlsx file is a zip with a part per sheet. GDAL would write all of them anew, without their formulas and formatting.
Here every part is copied byte for byte, except the three lists in which a sheet must be entered, and the styles, to
which the looks of a report are added.
"""

from __future__ import annotations

import html
import io
import itertools
import posixpath
import re
import zipfile
import zlib
from collections.abc import Mapping
from pathlib import Path
from xml.parsers import expat

from ....core.columns.results import COLUMNS
from ....core.columns.vocabulary import INPUTS
from ....core.language import Text
from . import looks
from .faults import WriteError

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
#: The printed footers of our sheets. Unlike other marks, a footer outlasts a save in any spreadsheet.
RESULT, REPORT = "DikeScan", "DikeScan report"
_SHEET_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.worksheet+xml"
_TYPES, _BOOK, _LINKS = "[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels"
_CHAIN, _TEXTS, _PROGRAM = "xl/calcChain.xml", "xl/sharedStrings.xml", "docProps/app.xml"
_STYLES = "xl/styles.xml"
_FILTER = re.compile(rb'</sheetData><autoFilter ref="A1:([A-Z]+)(\d+)"')
_RECORDS = ("Record of the run", "Verantwoording")
#: The only table of ours that has fewer than two columns of results.
_WATER_LEVELS = {"location", "level", "frequency"}
_FOOTER = re.compile(rb"oddFooter[^>]*>[^<]*?(DikeScan(?: report)?)")
#: What follows `calcPr` in a workbook, whose elements have a fixed order.
_AFTER_CALCULATION = re.compile(
    r"<(\w+:)?(oleSize|customWorkbookViews|pivotCaches|smartTag\w+|webPublish\w+|fileRecoveryPr|extLst)\b"
    r"|</(\w+:)?workbook>"
)
_BEFORE_NAMES = re.compile(r"</(\w+:)?(sheets|functionGroups|externalReferences)\s*>")
_DAMAGED = (zipfile.BadZipFile, zlib.error, KeyError, UnicodeDecodeError, expat.ExpatError, NotImplementedError)


def _unreadable() -> WriteError:
    return WriteError(
        Text("it is no ordinary xlsx file, or has a password, so its sheets cannot be kept. Choose another file.")
    )


class Workbook:
    """The file as it was when this was made; it is not held open."""

    def __init__(self, path: Path) -> None:
        self.stored = path.read_bytes()
        try:
            self._zip = zipfile.ZipFile(io.BytesIO(self.stored))
            self._lists = {name: self._zip.read(name).decode() for name in (_TYPES, _BOOK, _LINKS)}
            links = {link["Id"]: link["Target"] for link in self._elements(_LINKS, "Relationship")}
            self._parts = {
                sheet["name"]: posixpath.normpath(posixpath.join("/xl", links[sheet[f"{RELATION} id"]]))[1:]
                for sheet in self._elements(_BOOK, "sheet")
            }
        except _DAMAGED:
            raise _unreadable() from None

    @property
    def names(self) -> list[str]:
        return list(self._parts)

    def has(self, name: str) -> bool:
        return bool(self._part(name))

    def sheet(self, name: str) -> bytes:
        return self._read(self._part(name))

    def mark(self, name: str) -> str:
        """`RESULT` or `REPORT` for a sheet that we wrote, else empty."""
        sheet = self.sheet(name)
        found = _FOOTER.search(sheet, max(sheet.rfind(b"sheetData"), 0))
        return found[1].decode() if found else ""

    def is_ours(self, name: str) -> bool:
        """Whether we wrote this sheet: it has our footer, or the file is an earlier release's output."""
        return bool(self.mark(name)) or (self._is_by_gdal() and self._has_our_header(name)) or self.is_report()

    def _has_our_header(self, name: str) -> bool:
        """Of the first sheet, which is the only one that an earlier release wrote."""
        if self.names[0].casefold() != name.casefold():
            return False
        texts = re.findall(rb"<t\b[^>]*?(?:/>|>([^<]*)</t>)", self._read(_TEXTS))
        first_row = self.sheet(name).partition(b"</row>")[0]
        numbers = map(int, re.findall(rb't="s"[^>]*>\s*<v>(\d+)', first_row))
        header = {texts[number].decode(errors="replace") for number in numbers if number < len(texts)}
        is_empty = b"<c " not in self.sheet(name)  # as GDAL writes a table without rows
        return is_empty or len(header & (set(COLUMNS) - set(INPUTS))) > 1 or header >= _WATER_LEVELS

    def _is_by_gdal(self) -> bool:
        """As an earlier release wrote it, without footers. A spreadsheet puts its own name there when it saves."""
        has_parts = {_PROGRAM, _TEXTS} <= set(self._zip.namelist())
        return has_parts and 'appName="Calc"' in self._lists[_BOOK] and b"<Application" not in self._read(_PROGRAM)

    def is_report(self) -> bool:
        """Whether it holds a report and nothing else, so that the next report may replace all of it."""
        if self._is_by_gdal() and not any(map(self.mark, self.names)):
            return any(self.names[-1:] == [name] for name in _RECORDS)
        return all(self.mark(name) == REPORT and not self._has_attachments(name) for name in self.names)

    def check_room(self, name: str) -> None:
        """Raises unless a sheet of this name can be written with nothing else lost."""
        locked = any(lock.get("lockStructure") in ("1", "true") for lock in self._elements(_BOOK, "workbookProtection"))
        if locked or any(part.startswith("_xmlsignatures/") for part in self._zip.namelist()):
            raise WriteError(Text("the workbook is protected or signed. Choose another file."))
        if self.has(name) and self._has_attachments(name):
            raise WriteError(
                Text(
                    "its sheet '{sheet}' has a chart, table, link or comment, which would be lost. Rename that sheet, "
                    "or choose another file.",
                    sheet=name,
                )
            )

    def save_with(self, sheets: Mapping[str, bytes], path: Path) -> None:
        """A sheet whose name is there takes that one's place, so that formulas go on pointing at it."""
        lists, new, gone = dict(self._lists), {}, set()
        numbers: dict[int, int] = {}
        if any(map(looks.has_looks, sheets.values())) and _STYLES in self._zip.namelist():
            lists[_STYLES], numbers = looks.entered(self._read(_STYLES).decode(errors="surrogateescape"))
        order = list(dict.fromkeys(name.casefold() for name in (*self.names, *sheets)))
        for name, sheet in sheets.items():
            self.check_room(name)
            part = self._part(name) or self._enter(lists, name)
            new[part] = looks.renumbered(sheet, numbers)
            if last := _FILTER.search(sheet):
                area = f"$A$1:${last[1].decode()}${last[2].decode()}"
                lists[_BOOK] = _with_filter(lists[_BOOK], name, order.index(name.casefold()), area)
            if self.has(name):
                gone |= {_links_of(part), _CHAIN}
        if gone:
            _recalculate(lists)
        new |= {name: text.encode(errors="surrogateescape") for name, text in lists.items()}
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            for part in dict.fromkeys([*self._zip.namelist(), *new]):
                if part not in gone:
                    archive.writestr(part, new[part] if part in new else self._read(part))

    def _enter(self, lists: dict[str, str], name: str) -> str:
        """Lists a new last sheet, and returns the name of its part."""
        taken = lists[_LINKS] + " ".join(self._zip.namelist())
        key = next(key for number in itertools.count(1) if (key := f"dikescan{number}") not in taken)
        number = max(map(int, re.findall(r"sheetId=[\"'](\d+)", lists[_BOOK])), default=0) + 1
        declared = "" if re.search(rf"<(\w+:)?workbook\b[^>]*xmlns:r=.{RELATION}", lists[_BOOK]) else RELATION
        sheet = f'sheet name="{html.escape(name)}" sheetId="{number}" r:id="{key}"'
        for part, parent, element in (
            (_BOOK, "sheets", sheet + (f' xmlns:r="{declared}"' if declared else "")),
            (
                _LINKS,
                "Relationships",
                f'Relationship Id="{key}" Type="{RELATION}/worksheet" Target="worksheets/{key}.xml"',
            ),
            (_TYPES, "Types", f'Override PartName="/xl/worksheets/{key}.xml" ContentType="{_SHEET_TYPE}"'),
        ):
            end = re.search(rf"</(\w+:)?{parent}\s*>", lists[part])
            if end is None:
                raise _unreadable()
            lists[part] = f"{lists[part][: end.start()]}<{end[1] or ''}{element}/>{lists[part][end.start() :]}"
        return f"xl/worksheets/{key}.xml"

    def _has_attachments(self, name: str) -> bool:
        links = _links_of(self._part(name))
        attached = self._elements(links, "Relationship") if links in self._zip.namelist() else []
        return any(not link.get("Type", "").endswith("printerSettings") for link in attached)

    def _part(self, name: str) -> str:
        return next((part for own, part in self._parts.items() if own.casefold() == name.casefold()), "")

    def _read(self, part: str) -> bytes:
        try:
            return self._zip.read(part)
        except _DAMAGED:
            raise _unreadable() from None

    def _elements(self, part: str, tag: str) -> list[dict[str, str]]:
        """The attributes of each element with this name."""
        found, parser = [], expat.ParserCreate(namespace_separator=" ")
        parser.StartElementHandler = lambda name, attributes: found.append((name.rpartition(" ")[2], attributes))
        try:
            parser.Parse(self._read(part), True)
        except expat.ExpatError:
            raise _unreadable() from None
        return [attributes for name, attributes in found if name == tag]


def _links_of(part: str) -> str:
    folder, name = posixpath.split(part)
    return f"{folder}/_rels/{name}.rels"


def _with_filter(book: str, sheet: str, position: int, area: str) -> str:
    """A spreadsheet keeps the area of each sheet's filter under a hidden name."""
    root = re.search(r"<(\w+:)?workbook\b", book)
    tag = f"{(root and root[1]) or ''}definedName"
    earlier = rf"<{tag}\b(?=[^>]*_FilterDatabase)(?=[^>]*localSheetId=.{position}\D)[^>]*>[^<]*</{tag}>"
    book = re.sub(rf"{earlier}|<{tag}s\s*/>", "", book)
    address = html.escape("'{}'!{}".format(sheet.replace("'", "''"), area), False)
    name = f'<{tag} name="_xlnm._FilterDatabase" localSheetId="{position}" hidden="1">{address}</{tag}>'
    if f"</{tag}s>" in book:
        return book.replace(f"</{tag}s>", f"{name}</{tag}s>")
    after = max(found.end() for found in _BEFORE_NAMES.finditer(book))
    return f"{book[:after]}<{tag}s>{name}</{tag}s>{book[after:]}"


def _recalculate(lists: dict[str, str]) -> None:
    """Formulas that point at a replaced sheet hold its old values. Excel rebuilds its list of formulas by itself."""
    for part in (_TYPES, _LINKS):
        lists[part] = re.sub(r"<[^<>]*calcChain\.xml[^<>]*?(/>|></[^<>]*>)", "", lists[part])
    book = re.sub(r"""\sfullCalcOnLoad=["']\w+["']""", "", lists[_BOOK])
    lists[_BOOK], count = re.subn(r"<(\w+:)?calcPr\b", r'\g<0> fullCalcOnLoad="1"', book)
    after = _AFTER_CALCULATION.search(book, book.rfind("sheets>"))
    if not count and after:
        element = f'<{after[1] or after[3] or ""}calcPr fullCalcOnLoad="1"/>'
        lists[_BOOK] = book[: after.start()] + element + book[after.start() :]
