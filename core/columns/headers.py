"""Which header of a table holds which quantity."""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import cache

from ..errors import InputError
from ..language import either
from ..table import Table
from .results import COLUMNS, SPREADS

_UNIT = re.compile(r"(.*?)\s*[\[(](.*)[\])]\s*", re.DOTALL)
_SHAPEFILE_LIMIT = 10


@dataclass(frozen=True)
class Header:
    text: str
    unit: str


def split(header: str) -> tuple[str, str]:
    """A header's bare name and its unit.

    >>> split(" Aquifer K [m/d]")
    ('aquifer_k', 'm/d')
    """
    match = _UNIT.fullmatch(header)
    name, unit = (match[1], match[2].strip()) if match else (header, "")
    return re.sub(r"[^a-z0-9]+", "_", name.lower()).strip("_"), unit


@cache
def _spellings() -> dict[str, tuple[str, int]]:
    """Every accepted spelling, with its quantity and its rank (lower is more trusted)."""
    found = {}
    for column in COLUMNS.values():
        for rank, spelling in enumerate([column.name, *column.aliases.split()]):
            found[spelling] = (column.name, rank)
            if column.unit:
                for suffix in SPREADS:
                    found.setdefault(f"{spelling}_{suffix}", (f"{column.name}_{suffix}", rank))
    return found


def _completions(table: Table, header: str) -> tuple[str, int] | None:
    """The quantity meant by a name that a shapefile cut to ten characters."""
    stem = header.lower().replace("-", "_").replace(" ", "_")
    names = {name for spelling, (name, _) in _spellings().items() if spelling.startswith(stem)}
    names = {name for name in names if name in COLUMNS} or names
    if len(names) > 1:
        raise InputError(
            "Layer '{layer}', column '{header}': the name was cut short and could mean {names}. Save the layer "
            "as a GeoPackage, with the full name.",
            layer=table.name,
            header=header,
            names=either(sorted(names)[:3]),
        )
    return (names.pop(), 99) if names else None


def match(table: Table) -> dict[str, list[Header]]:
    """Per quantity, the most trusted of the headers that could hold it; more than one means a tie."""
    best: dict[str, tuple[tuple[int, bool], list[Header]]] = {}
    for text in table.columns:
        bare, unit = split(text)
        found = _spellings().get(bare)
        if len(text) == _SHAPEFILE_LIMIT and (found is None or text.endswith("_")):
            found = _completions(table, text) or found
        if found is None:
            continue
        name, rank = found[0], (found[1], text != found[0])
        if name not in best or rank < best[name][0]:
            best[name] = (rank, [])
        if rank == best[name][0]:
            best[name][1].append(Header(text, unit))
    return {name: headers for name, (_, headers) in best.items()}


def return_period(header: str) -> float:
    """The return period in a header like `h_1000`; 0 for any other header."""
    found = re.fullmatch(r"h_?(\d+(?:_\d{3})*)", split(header)[0])
    return float(found[1].replace("_", "")) if found and (found[0][1] == "_" or len(found[1]) > 1) else 0.0


def is_known(header: str) -> bool:
    return split(header)[0] in _spellings() or return_period(header) > 0
