"""CSV files as spreadsheets and people save them."""

from __future__ import annotations

import codecs
import csv
import io
import re
from collections.abc import Iterable, Iterator
from itertools import islice
from pathlib import Path

from ..columns import numbers
from ..errors import InputError
from ..progress import SILENT, Progress
from ..table import Table
from .tables.grid import HEAD, from_rows, header_score, tabulate, too_many_cells

__all__ = ["decode", "from_rows", "read_bytes", "read_csv"]

_MARKS = ((codecs.BOM_UTF32_LE, "utf-32"), (codecs.BOM_UTF16_LE, "utf-16"), (codecs.BOM_UTF16_BE, "utf-16"))
#: For the bytes that are no UTF-8. A file that was edited in two programs can hold both.
_WINDOWS = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_DELIMITERS = ",;\t|"
#: An apostrophe that keeps a spreadsheet from taking the cell for a formula.
_GUARD = re.compile(r"^'(?=['\s]*[=+\-@])")
_TYPED_ROWS = 10
LARGEST_FILE = 10**9  # bytes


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
        raise InputError("'{path}' cannot be read: {strerror}. Check the path.", path=path, strerror=error) from None


def decode(raw: bytes) -> str:
    """By its byte-order mark; else UTF-16 if every other byte is zero; else UTF-8, or failing that Windows-1252."""
    encoding = next((encoding for mark, encoding in _MARKS if raw.startswith(mark)), None)
    if encoding is None and b"\0" in raw[:4]:
        encoding = "utf-16-be" if raw.startswith(b"\0") else "utf-16-le"
    text = raw.decode(encoding, "replace") if encoding else raw.decode("utf-8", "surrogateescape").translate(_WINDOWS)
    return text.replace("\ufeff", "").replace("\0", "").rstrip("\x1a")


def read_csv(path: Path, name: str, progress: Progress = SILENT) -> Table:
    """All cells stay text. The header is the first line that names the most known columns."""
    text = decode(read_bytes(path))
    csv.field_size_limit(max(csv.field_size_limit(), LARGEST_FILE))  # a cross-section's terrain is one cell
    try:
        delimiter = min(_DELIMITERS, key=lambda delimiter: _best_header(text[:200_000], delimiter))
        start = _best_header(text[:200_000], delimiter)[2]
        lines = list(io.StringIO(text, newline=""))
        header, *rows = [_unguarded(row) for row in _records(lines[start:], delimiter)] or [[]]
        above = next(_records(lines[max(start - 1, 0) : start], delimiter), [])
    except csv.Error as error:
        raise InputError(
            "Layer '{name}' is not readable as CSV: {error}. Save it again from the spreadsheet.",
            name=name,
            error=error,
        ) from None
    for number, row in enumerate(rows):
        _check_row(name, number, row, len(header), delimiter)
    if not text.endswith(("\n", "\r")) and _is_cut([len(row) for row in rows if row], len(header)):
        raise InputError(
            "Layer '{name}' stops halfway row {number}. Copy or export the file again.", name=name, number=len(rows)
        )
    return tabulate(name, header, rows, above, progress)


def _is_cut(widths: list[int], width: int) -> bool:
    """Only the last row is short, after more whole rows than anyone types by hand."""
    return len(widths) > _TYPED_ROWS and 1 < widths[-1] < width <= min(widths[:-1])


def _records(lines: Iterable[str], delimiter: str) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=delimiter, skipinitialspace=True)


def _unguarded(row: list[str]) -> list[str]:
    return [_GUARD.sub("", cell) if cell.startswith("'") else cell for cell in row]


def _best_header(text: str, delimiter: str) -> tuple[int, int, int]:
    """The score and the line number of the likeliest header, which may run on over some lines within its quotes."""
    lines = [line[:100_000] for line in io.StringIO(text, newline="")]
    filled = islice((number for number, line in enumerate(lines) if line.strip(_DELIMITERS + " \r\n")), HEAD)
    scores = ((*header_score(_first_record(lines, number, delimiter)), number) for number in filled)
    return min(scores, default=(0, 0, 0))


def _first_record(lines: list[str], number: int, delimiter: str) -> list[str]:
    return next(_records(islice(lines, number, number + 200), delimiter), [])


def _check_row(name: str, number: int, row: list[str], width: int, delimiter: str) -> None:
    """Two slips move cells without a trace: a quote that is not closed, and a decimal comma between commas."""
    for cell in row:
        if ("\n" in cell or "\r" in cell) and len(row) <= width and cell.count(delimiter) >= max(width - 1, 1):
            raise InputError(
                "Layer '{name}', row {number}: a quotation mark is not closed, so the rows after it would be lost. "
                "Remove it.",
                name=name,
                number=number + 1,
            )
    if delimiter == "," and len(row) > width:
        could_be_split = any(left.lstrip("+-").isdigit() and right.isdigit() for left, right in zip(row, row[1:]))
        if could_be_split and not any(numbers.decimal_mark(cell) for cell in row):
            raise too_many_cells(name, number, len(row), width)
