"""A table as a CSV file that a Dutch Excel opens by a double click.

Excel takes a file for UTF-8 only if it starts with a byte-order mark, and a Dutch one wants semicolons and decimal
commas. It runs any cell that starts with =, +, - or @, quoted or not, so such a text gets an apostrophe before it. Our
reader takes that off again.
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

_FORMULA = re.compile(r"['\s]*[=+\-@]")
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def write_csv(path: Path, columns: Mapping[str, list[Any]]) -> None:
    """`columns` are from `cells.typed`. A `.csvt` beside the file tells QGIS which of them are numbers."""
    delimiter, mark = (",", ".") if os.environ.get("DIKESCAN_CSV") == "point" else (";", ",")
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file, delimiter=delimiter)
        writer.writerow(_text(name, mark) for name in columns)
        writer.writerows([_text(cell, mark) for cell in row] for row in zip(*columns.values()))
    path.with_suffix(".csvt").write_text(",".join(map(_kind, columns.values())) + "\n", encoding="ascii")


def unguarded(cell: object) -> object:
    """A cell as QGIS shows it, without our apostrophe. An empty one is None."""
    if not isinstance(cell, str):
        return cell
    return cell[1:] if cell.startswith("'") and _FORMULA.match(cell, 1) else cell or None


def _text(cell: object, mark: str) -> str:
    if cell is None:
        return ""
    if isinstance(cell, Amount):
        return _text(f"{_text(cell.number, mark)} {cell.unit}", mark)
    if isinstance(cell, Undecided):  # the decimal marks around it would decide it without a word
        return _text(f"{cell}?", mark)
    if isinstance(cell, str):
        return f"'{cell}" if _FORMULA.match(cell) else cell
    digits = repr(cell).removesuffix(".0") if isinstance(cell, float) else str(cell)
    # With a fourth decimal, nobody can take 1,250 for 1250.
    return (f"{digits}0" if _LIKE_THOUSANDS.fullmatch(digits) else digits).replace(".", mark)


def _kind(cells: list[Any]) -> str:
    kinds = {type(cell) for cell in cells} - {type(None)}
    return "Integer64" if kinds == {int} else "Real" if kinds and kinds <= {int, float, Decimal} else "String"
