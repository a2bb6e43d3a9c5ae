"""CSV files as spreadsheets and people save them."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from ..arrays import objects
from ..columns import headers
from ..errors import InputError
from ..table import Table

_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
_DELIMITERS = ",;\t|"
LARGEST_FILE = 10**9  # bytes
_HEAD = 30  # lines searched for the header


def read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > LARGEST_FILE:
            raise InputError(
                "'{file}' is larger than {largest_file:g} GB. Split it, or use a GeoPackage.",
                file=path.name,
                largest_file=LARGEST_FILE / 1000000000.0,
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError(
            "'{path}' cannot be read: {strerror}. Check the path.", path=path, strerror=error.strerror
        ) from None


def decode(raw: bytes) -> str:
    """By its byte-order mark; else UTF-16 if every other byte is zero, UTF-8 if it is valid, else Windows-1252."""
    encoding = next((encoding for mark, encoding in _MARKS if raw.startswith(mark)), None)
    if encoding is None and b"\0" in raw[:4]:
        encoding = "utf-16-be" if raw.startswith(b"\0") else "utf-16-le"
    try:
        text = raw.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        text = raw.decode(encoding or "cp1252", errors="replace")
    return text.replace("\ufeff", "").replace("\0", "").rstrip("\x1a")


def read_csv(path: Path, name: str) -> Table:
    """All cells stay text. The header is the first line that names the most known columns."""
    text = decode(read_bytes(path))
    head = re.split(r"\r\n|\r|\n", text[:200_000])[:_HEAD]
    _, start, delimiter = min(
        (
            _header_score(next(csv.reader([line[:100_000]], delimiter=delimiter, skipinitialspace=True), [])),
            number,
            delimiter,
        )
        for number, line in enumerate(head)
        for delimiter in _DELIMITERS
    )
    lines = list(io.StringIO(text, newline=""))[start:]
    try:
        header, *rows = list(csv.reader(lines, delimiter=delimiter, skipinitialspace=True)) or [[]]
    except csv.Error as error:
        raise InputError(
            "Layer '{name}' is not readable as CSV: {error}. Save it again from the spreadsheet.",
            name=name,
            error=error,
        ) from None
    return _tabulate(name, [cell.strip() for cell in header], rows)


def _header_score(cells: list[str]) -> tuple[int, int]:
    known = sum(headers.is_known(cell) for cell in cells)
    return -known, -sum(bool(cell.strip()) for cell in cells) if known else -min(len(cells), 2)


def from_rows(name: str, rows: Sequence[Sequence[object]]) -> Table:
    """From a sheet's rows, of which one of the first is the header."""
    texts = [[str(cell).strip() if cell is not None else "" for cell in row] for row in rows[:_HEAD]] or [[]]
    start = min(range(len(texts)), key=lambda number: _header_score(texts[number]))
    return _tabulate(name, texts[start], rows[start + 1 :])


def _tabulate(name: str, header: list[str], rows: Sequence[Sequence[object]]) -> Table:
    """Empty rows, comment lines and repeats of the header are passed over; rows keep their number."""
    kept = []
    for number, row in enumerate(rows):
        cells = [cell.strip() or None if isinstance(cell, str) else cell for cell in row]
        filled = [position for position, cell in enumerate(cells) if cell is not None]
        if filled and filled[-1] >= len(header):
            raise InputError(
                "Layer '{name}', row {number}: {count} cells under a header of {count_2}. With decimal commas, "
                "separate the columns by semicolons.",
                name=name,
                number=number + 1,
                count=len(cells),
                count_2=len(header),
            )
        is_comment = filled == [0] and str(cells[0]).startswith("#")
        if filled and not is_comment and [cell or "" for cell in cells[: len(header)]] != header:
            kept.append((number, cells + [None] * (len(header) - len(cells))))
    columns = {}
    for position, text in enumerate(header):
        values = [cells[position] for _, cells in kept]
        if text in columns and headers.is_known(text):
            raise InputError(
                "Layer '{name}' has two columns called '{text}'. Remove or rename one.", name=name, text=text
            )
        numeric = any(isinstance(cell, float) for cell in values) and not any(isinstance(cell, str) for cell in values)
        if text or any(cell is not None for cell in values):
            unique = text if text and text not in columns else f"field_{position + 1}"
            columns[unique] = np.array(values, dtype=float) if numeric else objects(values)
    return Table(name, columns, np.array([number for number, _ in kept], dtype=int))
