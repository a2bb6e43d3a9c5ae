"""One `.prfl` file of version 4.0: the foreland and the outer slope of a dike, with the roughness of each segment."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ...arrays import Array
from ...columns import numbers
from ...errors import InputError
from ...language import Text
from ..textfile import decode, read_bytes

LARGEST_FILE = 10**6  # bytes
ROUGHEST, SMOOTHEST = 0.5, 1.0
_LEVELS, _OFFSETS = (-450.0, 900.0), (-1e5, 1e5)
#: The keys with one number, and its limits.
_NUMBERS = {"VERSIE": (4, 4), "RICHTING": (0, 360), "DAM": (0, 3), "DAMWAND": (0, 2)}
_LIMITS = {**_NUMBERS, "DAMHOOGTE": _LEVELS, "KRUINHOOGTE": _LEVELS, "VOORLAND": (0, 1e5), "DIJK": (0, 1e5)}
_BLOCKS, _WHOLE = ("VOORLAND", "DIJK"), ("VOORLAND", "DIJK", "DAM", "DAMWAND")
_KEY = re.compile(r'[\s"]*([A-Za-z]+)\b[\s;,"]*(.*?)[\s;,"]*')


@dataclass(frozen=True)
class Prfl:
    """Each row of `dike` and `foreland` holds x, z, and the roughness from there to the next point."""

    id: str
    #: Of the normal that points to the water, clockwise from north.
    direction: float
    crest_level: float
    dike: Array
    foreland: Array = field(default_factory=lambda: np.zeros((0, 3)))
    dam: int = 0
    dam_level: float = 0.0
    sheet_pile: int = 0

    def text(self) -> str:
        def block(key: str, points: Array) -> list[str]:
            return [f"{key}\t{len(points)}", *(f"{x:.3f}\t{z:.3f}\t{factor:.3f}" for x, z, factor in points), ""]

        lines = ["VERSIE\t4.0", f"ID\t{self.id}", "", f"RICHTING\t{self.direction:.2f}", ""]
        lines += [f"DAM\t{self.dam}", f"DAMHOOGTE\t{self.dam_level:.3f}", "", *block("VOORLAND", self.foreland)]
        lines += [f"DAMWAND\t{self.sheet_pile}", f"KRUINHOOGTE\t{self.crest_level:.3f}", *block("DIJK", self.dike)]
        return "\r\n".join([*lines, "MEMO", "DikeScan", ""])


def read_prfl(path: Path) -> Prfl:
    """The memo, where people leave their names, is never read."""
    if path.is_file() and path.stat().st_size > LARGEST_FILE:
        raise InputError("'{file}' is larger than 1 MB, which no dike profile is. Choose a .prfl file.", file=path.name)
    lines = ((number, line) for number, line in enumerate(decode(read_bytes(path)).splitlines(), 1) if _cells(line))
    name, values, blocks, seen = "", {}, {}, set[str]()
    for number, line in lines:
        place, found = Text("'{file}', line {line}", file=path.name, line=number), _KEY.fullmatch(line)
        key = found[1].upper() if found else ""
        if not found or key in seen or key not in (*_LIMITS, "ID", "MEMO"):
            raise _unexpected(place, path, key, seen)
        seen.add(key)
        if key == "MEMO":
            break
        if key == "ID":
            name = found[2]
            continue
        values[key] = _number(found[2], key, _LIMITS[key], place)
        if key in _BLOCKS:
            blocks[key] = _points(lines, int(values[key]), key, path)
    lacking = [key for key in ("ID", *_LIMITS, "MEMO") if key not in seen or (key == "ID" and not name)]
    if lacking:
        raise InputError(
            "'{file}' lacks {keys}: it is cut short, or no .prfl file. Export it again.",
            file=path.name,
            keys=", ".join(lacking),
        )
    structures = (int(values["DAM"]), values["DAMHOOGTE"], int(values["DAMWAND"]))
    return Prfl(name, values["RICHTING"], values["KRUINHOOGTE"], blocks["DIJK"], blocks["VOORLAND"], *structures)


def _unexpected(place: Text, path: Path, key: str, seen: set[str]) -> InputError:
    if not seen:
        return InputError("'{file}' is no .prfl file: it should start with VERSIE 4.0.", file=path.name)
    if key in seen:
        return InputError("{place}: {key} is given twice. Remove one.", place=place, key=key)
    return InputError("{place} starts with no key of a .prfl file. Check the number of points above it.", place=place)


def _cells(line: str) -> list[str]:
    """A comma separates only where nothing else does, or before a space."""
    cells = [cell for cell in re.split(r'(?:[\s;|"]|,(?![\d+-]))+', line) if cell]
    return cells[0].split(",") if len(cells) == 1 else cells


def _number(cell: str, name: str, limits: tuple[float, float], place: Text) -> float:
    try:
        value = numbers.number(cell)
    except ValueError:
        value = np.nan
    if name == "VERSIE" and value != limits[0]:
        raise InputError("{place}: only version 4.0 is read. Export the profile in that version.", place=place)
    if not limits[0] <= value <= limits[1] or (name in _WHOLE and not value.is_integer()):
        raise InputError(
            "{place}: {name} must be a number from {low:g} to {high:g}. Correct it.",
            place=place,
            name=name,
            low=limits[0],
            high=limits[1],
        )
    return value


def _points(lines: Iterator[tuple[int, str]], count: int, key: str, path: Path) -> Array:
    points: list[list[float]] = []
    limits = {"x": _OFFSETS, "z": _LEVELS, Text("the roughness"): (ROUGHEST, SMOOTHEST)}
    for _ in range(count):
        number, line = next(lines, (0, ""))
        place, cells = Text("'{file}', line {line}", file=path.name, line=number), _cells(line)
        if not cells or cells[0].isalpha():
            raise InputError(
                "'{file}': {key} announces {count} points and has {found}. Is the file cut short?",
                file=path.name,
                key=key,
                count=count,
                found=len(points),
            )
        if len(cells) != len(limits):
            raise InputError("{place}: a point needs x, z and the roughness. Correct it.", place=place)
        points.append([_number(cell, name, limits[name], place) for cell, name in zip(cells, limits)])
        if len(points) > 1 and points[-1][0] <= points[-2][0]:
            raise InputError("{place}: x must rise from each point to the next. Correct it.", place=place)
    return np.array(points).reshape(-1, 3)
