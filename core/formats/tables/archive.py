"""What xlsx and ods have in common: a zip of XML files that holds sheets of cells."""

from __future__ import annotations

import zipfile
import zlib
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from pathlib import Path
from xml.parsers import expat

from ...errors import InputError
from ..gml import Element

#: Of one part, unpacked.
MOST_BYTES = 2 * 2**30
MOST_ROWS, MOST_COLUMNS = 2**20, 2**14
_BLOCK = 2**16
#: The elements that hold text. That of a span within them is theirs.
_TEXTS = ("t", "v", "f", "p")
#: What a damaged file raises.
DAMAGE = (
    *(OSError, EOFError, RuntimeError, LookupError, ValueError, ArithmeticError),
    *(zipfile.BadZipFile, zlib.error, expat.ExpatError),
)

Row = list[object]


class Percentage(float):
    """A fraction that its cell shows as a percentage."""


class Unstored(str):
    """A formula whose value the file does not hold."""


@dataclass(frozen=True)
class Sheet:
    name: str
    hidden: bool


def unreadable(path: Path) -> InputError:
    """For a file that is damaged, locked with a password, or of another kind than its name says."""
    return InputError("'{file}' cannot be read as a spreadsheet. Save it again as xlsx.", file=path.name)


def clock(days: float) -> str:
    """A duration as a spreadsheet shows it.

    >>> clock(2.125)
    '51:00:00'
    """
    minutes, seconds = divmod(round(abs(days) * 86400), 60)
    return f"{minutes // 60:02d}:{minutes % 60:02d}:{seconds:02d}"


def fill_down(rows: list[Row], top: int, bottom: int, column: int) -> None:
    """A cell that is merged with those under it holds for each of their rows."""
    if top < len(rows) and column < len(rows[top]):
        for row in rows[top + 1 : bottom + 1]:
            if row:
                row.extend([None] * (column + 1 - len(row)))
                row[column] = rows[top][column]


def elements(path: Path, part: str, wanted: Collection[str], opening: Collection[str] = ()) -> Iterator[Element]:
    """The `wanted` elements of one part, one at a time; of those in `opening` only the start tag."""
    parser = expat.ParserCreate(namespace_separator=" ")
    parser.buffer_text = True
    ready: list[Element] = []
    inside: list[Element] = []

    def start(tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition(" ")[2]
        element = Element(tag, {key.rpartition(" ")[2]: value for key, value in attributes.items()})
        if inside:
            if tag in ("s", "tab", "line-break"):
                text(" ")
            inside[-1].children.append(element)
        if inside or tag in wanted:
            inside.append(element)
        elif tag in opening:
            ready.append(element)

    def end(_: str) -> None:
        if len(inside) == 1:
            ready.append(inside[0])
        del inside[-1:]

    def text(characters: str) -> None:
        for element in reversed(inside):
            if element.name in _TEXTS:
                element.text += characters
                return

    def refuse(*_: object) -> None:
        raise unreadable(path)

    parser.StartElementHandler, parser.EndElementHandler, parser.CharacterDataHandler = start, end, text
    parser.StartDoctypeDeclHandler = refuse  # without one there are no entities, external or other
    with zipfile.ZipFile(path) as archive, archive.open(part) as file:
        if archive.getinfo(part).file_size > MOST_BYTES:
            raise InputError(
                "'{file}' unpacks to over {size} GB. Split it, or use a GeoPackage.",
                file=path.name,
                size=MOST_BYTES // 2**30,
            )
        while True:
            block = file.read(_BLOCK)
            parser.Parse(block, not block)
            yield from ready
            ready.clear()
            if not block:
                return
