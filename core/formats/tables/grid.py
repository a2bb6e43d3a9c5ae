"""From rows of cells, as a text file or a sheet has them, to a table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from itertools import islice, zip_longest

import numpy as np

from ...arrays import Array, objects
from ...columns import headers, units
from ...errors import InputError
from ...inputs.constants import parts_of
from ...progress import SILENT, Progress
from ...table import Table
from .archive import Percentage, Unstored
from .extrarows import are_units, without_extra_rows

#: The number of filled rows that are searched for the header.
HEAD = 30

Rows = Sequence[Sequence[object]]


def header_score(cells: Sequence[object]) -> tuple[int, int]:
    """Lowest for the row that names the most known columns."""
    texts = _texts(cells)
    known = sum(map(headers.is_known, texts))
    known += len(parts_of(texts))  # the rows of a table of constants name quantities too
    return -known, -sum(map(bool, texts)) if known else -min(sum(map(bool, texts)), 2)


def header_row(rows: Rows) -> int:
    """Its position. What stands above it is a title."""
    filled = islice((number for number, row in enumerate(rows) if any(_texts(row))), HEAD)
    return min(filled, key=lambda number: header_score(rows[number]), default=0)


def from_rows(name: str, rows: Rows, progress: Progress = SILENT) -> Table:
    """From a sheet's rows, of which one of the first is the header."""
    start, width = header_row(rows), max(map(len, rows), default=0)
    header = [*rows[start], *[None] * (width - len(rows[start]))] if rows else []
    return tabulate(name, header, rows[start + 1 :], rows[start - 1] if start else (), progress)


def tabulate(name: str, header: Sequence[object], rows: Rows, above: Sequence[object], progress: Progress) -> Table:
    """Empty rows, comment lines and repeats of the header are passed over; rows keep their number."""
    texts = _texts(header)
    kept = []
    if are_units(dict(zip(texts, above))):
        kept.append((-1, [cell for cell, _ in zip_longest(above[: len(texts)], texts)]))
    for number, row in enumerate(rows):
        cells = [_stripped(cell) for cell in row]
        filled = [position for position, cell in enumerate(cells) if cell is not None]
        if filled and filled[-1] >= len(texts):
            raise too_many_cells(name, number, len(cells), len(texts))
        is_comment = filled == [0] and str(cells[0]).startswith("#")
        is_repeat = all(cells[position] == texts[position] for position in filled)
        if not is_comment and not is_repeat:
            kept.append((number, cells + [None] * (len(texts) - len(cells))))
    columns = {}
    for position, text in enumerate(texts):
        values = [cells[position] for _, cells in kept]
        if text in columns and headers.is_known(text):
            raise InputError(
                "Layer '{name}' has two columns called '{text}'. Remove or rename one.", name=name, text=text
            )
        if text or any(cell is not None for cell in values):
            columns[text if text and text not in columns else f"field_{position + 1}"] = objects(values)
    table = Table(name, columns, np.array([number for number, _ in kept], dtype=int))
    table = without_extra_rows(table, progress)
    _require_values(table, header)
    return replace(table, columns={text: _typed(text, values) for text, values in table.columns.items()})


def too_many_cells(name: str, number: int, count: int, width: int) -> InputError:
    """For a row, counted from 0, that is longer than the header."""
    return InputError(
        "Layer '{name}', row {number}: {count} cells under a header of {count_2}. With decimal commas, "
        "separate the columns by semicolons.",
        name=name,
        number=number + 1,
        count=count,
        count_2=width,
    )


def _texts(cells: Sequence[object]) -> list[str]:
    return ["" if cell is None else str(cell).strip() for cell in cells]


def _stripped(cell: object) -> object:
    if type(cell) is not str:
        return cell
    text = cell.strip()
    is_kept_as_text = text.startswith('="') and text.endswith('"')  # an export's way to stop Excel from converting
    return (text[2:-1] if is_kept_as_text else text) or None


def _require_values(table: Table, header: Sequence[object]) -> None:
    """A formula without its value would pass for an empty cell, and get a default."""
    places = [(-1, str(cell)) for cell in header if isinstance(cell, Unstored)]
    for text in filter(headers.is_known, table.columns):
        places += [(row, text) for row, cell in enumerate(table[text].tolist()) if isinstance(cell, Unstored)]
    for row, text in places[:1]:
        raise InputError(
            "A formula has no stored value: {place}. Open the file in Excel or LibreOffice, and save it again.",
            place=table.place(row, text) if row >= 0 else f"{table.name}, {text}",
        )


def _typed(header: str, values: Array) -> Array:
    """Numbers as an array of floats. A cell that shows 50% under a header in per cent is 50, and elsewhere 0.5."""
    meant = headers.meaning(header)
    in_percent = units.factor(meant.unit if meant else headers.split(header)[1], "-") == 0.01
    scale = 100 if in_percent else 1
    cells = [float(f"{scale * cell:.15g}") if isinstance(cell, Percentage) else cell for cell in values.tolist()]
    numeric = any(isinstance(cell, float) for cell in cells) and not any(isinstance(cell, str) for cell in cells)
    return np.array(cells, dtype=float) if numeric else objects(cells)
