"""Sets a document on A4 pages: breaks its lines, sizes its tables, and says what goes where."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Union

import numpy as np

from ...arrays import Array
from ...language import tr
from .blocks import WIDTH, Block, Cell, Document, Grid, Group, Heading, Key, Map, Paragraph, Picture
from .marks import BLACK, MUTED, POINT, Label, Mark, Shape, box, ink_on, lowered

SIZE = (210.0, 297.0)  # mm
LEFT, TOP, BOTTOM = 15.0, 14.0, 280.0
LEADING = 1.25 * POINT  # mm from line to line, per point
BLUE, HEADER, _RULE = "#17406B", "#E4EBF2", "#BFC5CB"
_HEADINGS = {0: (18.0, 0.0, 2.5), 1: (13.0, 6.0, 1.8), 2: (9.5, 3.0, 1.0)}  # size, and space before and after
_CELL, _PADDING, _GAP = 7.0, (1.2, 0.65), 1.8
#: A row or a paragraph with more lines goes on in a next one, so that it can break.
_MOST_LINES = 40
#: Rows are one item up to this height, which a print layout paints without a pause [mm].
_BAND = 40.0
#: The width in mm of a text at a size of one point, bold or not.
Measure = Callable[[str, bool], float]


@dataclass(frozen=True)
class Words:
    lines: Sequence[str]
    size: float
    bold: bool = False
    colour: str = BLACK
    fill: str = ""

    @property
    def margin(self) -> float:
        return 2.0 if self.fill else 0.0


@dataclass(frozen=True)
class Drawn:
    """Rows of a table."""

    marks: Sequence[Mark]


Item = Union[Words, Drawn, Picture, Map, Key]


@dataclass(frozen=True)
class Placed:
    """As wide as the text."""

    item: Item
    top: float
    height: float


@dataclass(frozen=True)
class _Piece:
    """What is never broken."""

    item: Item
    height: float
    before: float = 0.0
    after: float = _GAP
    with_next: bool = False
    new_page: bool = False
    #: To repeat, if this piece opens a page.
    header: _Piece | None = None


def wrapped(text: str, width: float, measure: Callable[[str], float]) -> list[str]:
    """A word that is wider than a line is cut.

    >>> wrapped("a dike of considerable length", 9, len)
    ['a dike of', 'considera', 'ble', 'length']
    """
    lines = []
    for paragraph in text.split("\n"):
        line = ""
        for word in paragraph.split(" "):
            if line and measure(f"{line} {word}") <= width:
                line = f"{line} {word}"
                continue
            lines += [line] if line else []
            while len(word) > 1 and measure(word) > width:
                fits = next(count for count in range(1, len(word)) if measure(word[: count + 1]) > width)
                lines.append(word[:fits])
                word = word[fits:]
            line = word
        lines.append(line)
    return lines


class Typesetter:
    def __init__(self, measure: Measure) -> None:
        self._measure = measure

    def pages(self, document: Document) -> list[list[Placed]]:
        pieces: list[_Piece] = []
        for before, block in zip([None, *document.blocks], document.blocks):
            if isinstance(before, Paragraph) and isinstance(block, Grid) and block.rows:
                pieces[-1] = replace(pieces[-1], with_next=True)
            pieces += self._pieces(block)
        pages = _paginated(pieces)
        footer = self._lines(document.footer, 6.5, False, WIDTH - 30)[:3]
        for number, page in enumerate(pages, start=1):
            count = Label(WIDTH, 2.6, tr("page {number} of {count}", number=number, count=len(pages)), 6.5, anchor=1)
            page.append(Placed(Drawn([_rule(0.2), count]), BOTTOM + 3, 5))
            page.append(Placed(Words(footer, 6.5, colour=MUTED), BOTTOM + 4.2, 10))
        return pages

    def _lines(self, text: str, size: float, bold: bool, width: float) -> list[str]:
        return wrapped(text, width / size + 1e-6, lambda part: self._measure(part, bold))

    def _words(self, text: str, look: Words, before: float = 0.0, after: float = _GAP) -> list[_Piece]:
        lines = self._lines(text, look.size, look.bold, WIDTH - 2 * look.margin - 1)
        parts = (lines[first : first + _MOST_LINES] for first in range(0, len(lines), _MOST_LINES))
        return [
            _Piece(replace(look, lines=part), len(part) * look.size * LEADING + 2 * look.margin, before, after)
            for part in parts
        ]

    def _pieces(self, block: Block) -> list[_Piece]:
        if isinstance(block, Heading):
            size, before, after = _HEADINGS[block.level]
            pieces = self._words(block.text, Words([], size, True, BLUE), before, after)
            return [replace(piece, with_next=True, new_page=block.new_page) for piece in pieces]
        if isinstance(block, Paragraph):
            look = Words([], 7, colour=MUTED) if block.small else Words([], 8.5)
            return self._words(block.text, Words([], 10, True, fill=block.fill) if block.fill else look)
        if isinstance(block, Group):
            pieces = [piece for inner in block.blocks for piece in self._pieces(inner)]
            fits = _height(pieces) <= BOTTOM - TOP
            return [*(replace(piece, with_next=True) for piece in pieces[:-1]), *pieces[-1:]] if fits else pieces
        if isinstance(block, Grid):
            return self._grid(block)
        return [_Piece(block, block.view.height if isinstance(block, Map) else block.height)]

    def _grid(self, grid: Grid) -> list[_Piece]:
        header, rows = [Cell(text, HEADER, bold=True) for text in grid.header], grid.cells()
        if not rows:
            return []
        widths = self._widths(header, rows)
        top = [replace(piece, with_next=True) for piece in self._row(header, widths, grid.numeric)] if header else []
        body = [piece for row in rows for piece in self._row(row, widths, grid.numeric)]
        body[-1] = replace(body[-1], after=_GAP)
        return top + [replace(piece, header=top[0] if top else None) for piece in body]

    def _widths(self, header: list[Cell], rows: list[list[Cell]]) -> Array:
        """Short cells stay on one line, no word is cut while there is room, and long texts share what is left."""

        def widest(cells: Sequence[Cell], between: str) -> float:
            parts = ((part, cell.bold) for cell in cells for part in cell.text.replace("\n", between).split(between))
            return max((self._measure(*part) for part in parts), default=0.0) * _CELL + 2 * _PADDING[0]

        columns, heads = list(zip(*rows)), [[cell] for cell in header] or [[]] * len(rows[0])
        least = np.array([min(widest([*head, *cells], " "), WIDTH / 3) for head, cells in zip(heads, columns)])
        wanted = np.maximum([widest(cells, "\n") for cells in columns], least)
        for needed in (wanted, np.where(wanted < WIDTH / 6, wanted, least), least):
            if needed.sum() <= WIDTH:
                whole = np.maximum([widest(head, "\n") for head in heads], wanted)
                lack = wanted - needed if (wanted > needed).any() else whole - needed
                spare = WIDTH - needed.sum()
                given = needed + lack * min(spare / max(lack.sum(), 1e-9), 1.0)
                return given * WIDTH / given.sum()
        return least * WIDTH / least.sum()

    def _row(self, cells: list[Cell], widths: Array, numeric: Sequence[int]) -> Iterator[_Piece]:
        texts = [self._lines(cell.text, _CELL, cell.bold, w - 2 * _PADDING[0]) for cell, w in zip(cells, widths)]
        for first in range(0, max(map(len, texts)), _MOST_LINES):
            parts = [lines[first : first + _MOST_LINES] for lines in texts]
            height = max(map(len, parts)) * _CELL * LEADING + 2 * _PADDING[1]
            marks: list[Mark] = []
            for position, (cell, lines, width, end) in enumerate(zip(cells, parts, widths, np.cumsum(widths))):
                marks += [box(end - width, 0, width, height, cell.fill)] if cell.fill else []
                anchor = float(position in numeric)
                x = end - _PADDING[0] if anchor else end - width + _PADDING[0]
                marks += [
                    Label(
                        x, _PADDING[1] + (n + 0.5) * _CELL * LEADING, line, _CELL, cell.bold, ink_on(cell.fill), anchor
                    )
                    for n, line in enumerate(lines)
                    if line
                ]
            yield _Piece(Drawn([*marks, _rule(0.05), _rule(height - 0.05)]), height, after=0.0)


def _rule(y: float) -> Shape:
    return Shape(np.array([[0, y], [WIDTH, y]]), _RULE, 0.1)


def _height(pieces: Sequence[_Piece]) -> float:
    return sum(piece.before + piece.height + piece.after for piece in pieces) - (pieces[-1].after if pieces else 0)


def _paginated(pieces: list[_Piece]) -> list[list[Placed]]:
    pages: list[list[Placed]] = [[]]
    y, in_table = TOP, False
    for number, piece in enumerate(pieces):
        last = number
        while pieces[last].with_next and last + 1 < len(pieces):
            last += 1
        opens_run = number == 0 or not pieces[number - 1].with_next
        needed = _height(pieces[number : last + 1] if opens_run else [piece])
        breaks = bool(pages[-1]) and (piece.new_page or y + needed > BOTTOM)
        if breaks:
            pages.append([])
            y, in_table = TOP, False
        for part in (piece.header, piece) if breaks and piece.header else (piece,):
            y += part.before if pages[-1] else 0.0
            above = pages[-1][-1] if in_table and pages[-1][-1].height < _BAND else None
            if above and isinstance(above.item, Drawn) and isinstance(part.item, Drawn):
                marks = [*above.item.marks, *lowered(part.item.marks, above.height)]
                pages[-1][-1] = Placed(Drawn(marks), above.top, above.height + part.height)
            else:
                pages[-1].append(Placed(part.item, y, part.height))
            y, in_table = y + part.height + part.after, part.after == 0
    return pages
