"""A table as a CSV file, for Excel or for a script.

Excel takes a file for UTF-8 only if it starts with a byte-order mark. It runs any cell that starts with =, +, - or @,
quoted or not, so such a text gets an apostrophe before it. Our reader takes that off again.
"""

from __future__ import annotations

import csv
import os
import re
from collections.abc import Mapping
from decimal import Decimal
from pathlib import Path
from typing import Any

from .cells import Amount, Undecided
from .dialect import POINT, Dialect

_FORMULA = re.compile(r"['\s]*[=+\-@]")
#: A class or a negative number. Neither can do harm, and a script that looks for `-II` must find it.
_INERT = re.compile(r"[+-]I{1,3}|-[\d.]+")
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def write_csv(path: Path, columns: Mapping[str, list[Any]], dialect: Dialect = POINT) -> None:
    """`columns` are from `cells.typed`. A `.csvt` beside the file tells QGIS which of them are numbers."""
    texts = (cell for cells in (columns, *columns.values()) for cell in cells if isinstance(cell, (str, Amount)))
    is_marked = dialect.is_dutch or (dialect.marks_accents and not all(str(text).isascii() for text in texts))
    with path.open("w", encoding="utf-8-sig" if is_marked else "utf-8", newline="") as file:
        writer = csv.writer(
            file, delimiter=dialect.delimiter, lineterminator="\r\n" if dialect.is_dutch else os.linesep
        )
        writer.writerow(_text(name, dialect) for name in columns)
        writer.writerows([_text(cell, dialect) for cell in row] for row in zip(*columns.values()))
    path.with_suffix(".csvt").write_text(",".join(map(_kind, columns.values())) + "\n", encoding="ascii")


def unguarded(cell: object) -> object:
    """A cell as QGIS shows it, without our apostrophe. An empty one is None."""
    if not isinstance(cell, str):
        return cell
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell, 1) else cell or None


def _text(cell: object, dialect: Dialect) -> str:
    if cell is None:
        return ""
    if isinstance(cell, Amount):
        return _text(f"{_text(cell.number, dialect)} {cell.unit}", dialect)
    if isinstance(cell, Undecided):  # the decimal marks around it would decide it without a word
        return _text(f"{cell}?", dialect)
    if isinstance(cell, str):
        is_guarded = _FORMULA.match(cell) and (dialect.is_dutch or not _INERT.fullmatch(cell))
        return f"'{cell}" if is_guarded else cell
    digits = repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
    # With a fourth decimal, nobody can take 1,250 for 1250.
    return (f"{digits}0" if _LIKE_THOUSANDS.fullmatch(digits) else digits).replace(".", dialect.decimal_mark)


def _kind(cells: list[Any]) -> str:
    kinds = {type(cell) for cell in cells} - {type(None)}
    return "Integer64" if kinds == {int} else "Real" if kinds and kinds <= {int, float, Decimal} else "String"
