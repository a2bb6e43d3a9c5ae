"""Which header of a table holds which quantity."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, lru_cache

from ..errors import InputError
from ..language import either
from ..table import Table
from . import units, vocabulary
from .results import COLUMNS, SPREADS
from .topics.spellings import ABOUT, FOREIGN, SUFFIXES

_UNIT = re.compile(r"(.*?)\s*(?:[\[({](.*)[\])}]|(?:\bin )?(%))\s*", re.DOTALL)
_SHAPEFILE_LIMIT = 10
#: What a shapefile makes of the second name that is cut to the same ten characters.
_NUMBERED_CUT = re.compile(r"(.{8})_\d", re.DOTALL)
#: Added to the rank of a header that is more than a bare spelling, and of one that was cut short.
_DRESSED, _CUT = 50, 199


@dataclass(frozen=True)
class Header:
    text: str
    unit: str


@dataclass(frozen=True)
class Meaning:
    name: str  # of the quantity, or of its spread
    unit: str
    spelling: str
    rank: int  # lower is more trusted


def split(header: str) -> tuple[str, str]:
    """A header's bare name and its unit.

    >>> split(" Aquifer K [m/d]"), split("X-coördinaat")
    (('aquifer_k', 'm/d'), ('x_coordinaat', ''))
    """
    match = _UNIT.fullmatch(header)
    name, unit = (match[1], (match[2] or match[3] or "").strip()) if match else (header, "")
    letters = unicodedata.normalize("NFKD", name.lower()).replace("μ", "u")
    plain = "".join(letter for letter in letters if unicodedata.category(letter) not in ("Mn", "Cf"))
    return re.sub(r"[^a-z0-9]+", "_", plain).strip("_"), unit


@cache
def _names() -> dict[str, tuple[str, int]]:
    """Every accepted spelling of a column, with its quantity and its rank."""
    found = {}
    for column in COLUMNS.values():
        for rank, spelling in enumerate([column.name, *column.aliases.split(), *FOREIGN.get(column.name, "").split()]):
            found[spelling] = (column.name, rank)
    return found


@cache
def _spellings() -> dict[str, tuple[str, int]]:
    """As `_names`, and those of the spreads with our own suffixes."""
    spreads = {
        f"{spelling}_{suffix}": (f"{name}_{suffix}", rank)
        for spelling, (name, rank) in _names().items()
        if COLUMNS[name].unit
        for suffix in SPREADS
    }
    return spreads | _names()


def _beginnings(bare: str) -> Iterator[tuple[str, list[str]]]:
    """Each spelling of a column that the name starts with, the longest first, and the words that are left."""
    words = bare.split("_")
    for count in range(len(words), 0, -1):
        if "_".join(words[:count]) in _names():
            yield "_".join(words[:count]), words[count:]


@lru_cache(maxsize=4096)
def meaning(header: str) -> Meaning | None:
    """What a header holds: a spelling, then perhaps a word for the mean or a spread, then perhaps a unit.

    >>> [(m.name, m.unit) for m in map(meaning, ["k_wvp_vc", "D70 mean (mm)", "crest_level_ft", "sd_d70"])]
    [('aquifer_k_cov', ''), ('d70', 'mm'), ('crest_level', 'ft'), ('d70_sd', '')]
    """
    bare, unit = split(header)
    if split(unit)[0] in SUFFIXES:
        bare, unit = f"{bare}_{split(unit)[0]}", ""
    if bare in _spellings():
        name, rank = _spellings()[bare]
        return Meaning(name, unit, bare, rank)
    first, _, others = bare.partition("_")
    if first in SUFFIXES and others in _names():
        bare = f"{others}_{first}"
    for spelling, words in _beginnings(bare):
        name, rank = _names()[spelling]
        if name not in vocabulary.INPUTS or not COLUMNS[name].unit:
            return None
        for count in (2, 1, 0):
            suffix = SUFFIXES.get("_".join(words[:count])) if count else ""
            if suffix is None:
                continue
            in_name = units.in_words(words[count:], "-" if suffix == "_cov" else COLUMNS[name].unit)
            if not words[count:] or (in_name and not unit):
                return Meaning(name + suffix, unit or in_name, spelling, rank + _DRESSED)
    return None


def _completion(table: Table, header: str) -> Meaning | None:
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
    return Meaning(names.pop(), "", stem, _CUT) if names else None


def candidates(table: Table) -> dict[str, list[tuple[Header, Meaning]]]:
    """Per quantity, all the headers that could hold it, the most trusted first."""
    found: dict[str, list[tuple[Header, Meaning]]] = {}
    for text in table.columns:
        meant = meaning(text)
        if len(text) == _SHAPEFILE_LIMIT and (meant is None or text.endswith("_")):
            meant = _completion(table, text) or meant
        if meant is not None:
            found.setdefault(meant.name, []).append((Header(text, meant.unit), meant))
    return {name: sorted(pairs, key=_trust) for name, pairs in found.items()}


def _trust(pair: tuple[Header, Meaning]) -> tuple[int, bool]:
    """A step writes a quantity under its exact name, which then goes before the user's own column."""
    header, meant = pair
    return meant.rank, header.text != meant.name


def match(table: Table) -> dict[str, list[Header]]:
    """Per quantity, the most trusted of the headers that could hold it; more than one means a tie."""
    return {
        name: [pair[0] for pair in pairs if _trust(pair) == _trust(pairs[0])]
        for name, pairs in candidates(table).items()
    }


@cache
def _watched() -> frozenset[str]:
    """The quantities of which a second value, or a spread, could change a verdict."""
    columns = (*vocabulary.PROPERTIES, *vocabulary.WATER, *vocabulary.STRENGTH, *vocabulary.LAYER, *vocabulary.PIPES)
    return frozenset(column.name for column in columns if column.unit)


@lru_cache(maxsize=4096)
def resembled(header: str) -> str | None:
    """The quantity that a header starts with, if the rest of it is not understood.

    >>> [resembled(header) for header in ("d70_p95", "cover_we_1", "d70_sd", "d70_bron", "owner")]
    ['d70', 'cover_weight', None, None, None]
    """
    if meaning(header) is not None:
        return None
    if re.fullmatch(r"h_\d+_\w+", split(header)[0]) and not return_period(header):
        return "water_level"
    for spelling, words in _beginnings(split(header)[0]):
        is_by_chance = len(spelling) <= 2 and len(words) > 1
        name = _names()[spelling][0]
        return name if name in _watched() and not is_by_chance and not ABOUT & set(words) else None
    cut = _NUMBERED_CUT.fullmatch(header.lower())
    names = (name for spelling, (name, _) in _names().items() if cut and spelling.startswith(cut[1]))
    return next((name for name in names if name in _watched()), None)


def return_period(header: str) -> float:
    """The return period in a header like `h_1000`; 0 for any other header."""
    found = re.fullmatch(r"h_?(\d+(?:_\d{3})*)", split(header)[0])
    return float(found[1].replace("_", "")) if found and (found[0][1] == "_" or len(found[1]) > 1) else 0.0


def held_unit(header: str) -> str | None:
    """The unit in which we hold this column: empty for text, None for a column of the user's own."""
    meant = meaning(header)
    if meant is None:
        return vocabulary.LEVEL if return_period(header) else None
    if meant.name in COLUMNS:
        return COLUMNS[meant.name].unit
    base, _, suffix = meant.name.rpartition("_")
    return {"cov": "-", "dist": ""}.get(suffix, COLUMNS[base].unit)


def is_known(header: str) -> bool:
    return held_unit(header) is not None
