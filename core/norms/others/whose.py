"""Which of the stored results are ours, and which another program's."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from ...columns.column import MECHANISMS
from ...language import Text, listed
from ...table import Table
from .kinds import KINDS, OWN_NAME, title_of

OURS = "DikeScan"


@dataclass(frozen=True)
class Whose:
    key: str
    title: Text
    pf: float
    grade: str | None
    source: str | None  # None where the result is ours alone
    own_pf: float  # ours, where it is replaced


def mechanisms_in(table: Table) -> dict[str, Text]:
    """The titles by key, of sections or of a summary."""
    users = [name.removeprefix("source_") for name in table.columns if name.startswith(f"source_{OWN_NAME}")]
    keys = [key for key in (*KINDS, *users) if f"pf_{key}" in table and (key in MECHANISMS or f"source_{key}" in table)]
    return {key: title_of(key) for key in keys}


def whose(table: Table, row: int) -> list[Whose]:
    """For each mechanism that we checked on this row, or that another program did."""

    def cell(name: str) -> Any:
        value = table[name][row] if name in table else None
        return value if value == value and value != "" else None

    def number(name: str) -> float:
        return math.nan if cell(name) is None else float(cell(name))

    return [
        Whose(key, title, number(f"pf_{key}"), cell(f"class_boi_{key}"), cell(f"source_{key}"), number(f"own_pf_{key}"))
        for key, title in mechanisms_in(table).items()
        if cell(f"source_{key}") or cell(f"pf_{key}") is not None or _is_checked(table, key)
    ]


def _is_checked(table: Table, key: str) -> bool:
    return key in MECHANISMS and (f"source_{key}" not in table or f"own_pf_{key}" in table)


def source_columns(sources: Mapping[str, Sequence[str]]) -> dict[str, Any]:
    """From the sources of each mechanism that has other results anywhere."""
    if not sources:
        return {}
    texts = {key: ", ".join(dict.fromkeys(names)) or None for key, names in sources.items()}
    each = [listed([title_of(key), text], ": ") for key, text in texts.items() if text]
    return {"other_results": listed(each, "; ") or None} | {f"source_{key}": text for key, text in texts.items()}
