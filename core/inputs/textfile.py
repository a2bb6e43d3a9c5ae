"""CSV files as spreadsheets and people save them."""

from __future__ import annotations

import codecs
import csv
import io
import re
from pathlib import Path

import numpy as np

from ..arrays import objects
from ..errors import InputError
from ..table import Table
from . import headers

_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
_DELIMITERS = ",;\t|"
_HEAD = 30  # lines searched for the header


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
    text = decode(path.read_bytes())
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
            f"Layer '{name}' is not readable as CSV: {error}. Save it again from the spreadsheet."
        ) from None
    return tabulate(name, [cell.strip() for cell in header], rows)


def _header_score(cells: list[str]) -> tuple[int, int]:
    known = sum(headers.is_known(cell) for cell in cells)
    return -known, -sum(bool(cell.strip()) for cell in cells) if known else -min(len(cells), 2)


def tabulate(name: str, header: list[str], rows: list[list[str]]) -> Table:
    """Empty rows, comment lines and repeats of the header are passed over; rows keep their number."""
    kept = []
    for number, cells in enumerate(rows):
        cells = [cell.strip() for cell in cells]
        if any(cells[len(header) :]):
            raise InputError(
                f"Layer '{name}', row {number + 1}: {len(cells)} cells under a header of {len(header)}. "
                "With decimal commas, separate the columns by semicolons."
            )
        if any(cells) and cells[: len(header)] != header and not (cells[0].startswith("#") and not any(cells[1:])):
            kept.append((number, cells + [""] * (len(header) - len(cells))))
    columns = {}
    for position, text in enumerate(header):
        values = objects(cells[position] or None for _, cells in kept)
        if text in columns and headers.is_known(text):
            raise InputError(f"Layer '{name}' has two columns called '{text}'. Remove or rename one.")
        if text or any(values):
            columns[text if text and text not in columns else f"field_{position + 1}"] = values
    return Table(name, columns, np.array([number for number, _ in kept], dtype=int))
