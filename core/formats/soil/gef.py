"""A CPT in the Geotechnical Exchange Format. Only its name, place and readings are read."""

from __future__ import annotations

import re
from collections import defaultdict
from pathlib import Path

import numpy as np

from ...arrays import Array, first_known
from ...errors import InputError
from ...language import Text
from ..textfile import decode, read_bytes
from .cpt import Cpt, UnusableError

#: The numbers of the quantities, and those of the inclinations: the resultant, and two pairs at right angles.
_QUANTITIES = {"length": 1, "cone": 2, "friction": 3, "ratio": 4, "pore": 6, "depth": 11}
_RESULTANT, _PAIRS = 8, ((9, 10), (21, 22))
_AREA_RATIO, _PRE_DUG, _END = 3, 13, 16
_RD, _NAP = (31000, 28992), (31000,)
_UNITS = {"kpa": 1e-3, "kn/m2": 1e-3, "cm": 0.01, "mm": 1e-3}
#: A file that comes this near its stated end is whole [m].
_AT_THE_END = 0.05

Header = dict[str, list[str]]


def read_gef(path: Path) -> Cpt:
    header, body = _split(path)
    if re.search("BORE|DISS|SIEVE", " ".join(header["REPORTCODE"] + header["PROCEDURECODE"]).upper()):
        raise UnusableError(Text("'{file}' is a GEF file of a boring or another test. Choose a CPT.", file=path.name))
    try:
        columns = _columns(path, header, body)
        measured = {int(own[0]): _number(own[1]) for own in map(_fields, header["MEASUREMENTVAR"]) if len(own) > 1}
        place = (*_coordinates(header["XYID"], _RD, 2), *_coordinates(header["ZID"], _NAP, 1))
    except (ValueError, IndexError):
        raise InputError(
            "'{file}' has a header that cannot be read. Ask for the original file.", file=path.name
        ) from None
    if _QUANTITIES["cone"] not in columns:
        raise UnusableError(Text("'{file}' is a GEF file of a boring or another test. Choose a CPT.", file=path.name))
    none = np.full(len(columns[_QUANTITIES["cone"]]), np.nan)
    readings = {name: columns.get(quantity, none) for name, quantity in _QUANTITIES.items()}
    _check_whole(path, header, readings, measured.get(_END, np.nan))
    if np.isnan(readings["depth"]).all():
        readings["depth"] = _upright(np.abs(readings["length"]), columns)
    name = next((name for name in header["TESTID"] if name.strip("- ")), path.stem)
    area_ratio, dug = measured.get(_AREA_RATIO, np.nan), abs(measured.get(_PRE_DUG, 0.0))
    return Cpt.of(path.name, name, (place[0], place[1], place[2]), readings, area_ratio, dug)


def _cut_short(path: Path) -> InputError:
    return InputError("'{file}' is cut short. Copy it again, or ask for the original file.", file=path.name)


def _split(path: Path) -> tuple[Header, str]:
    text = re.sub(r"\r+\n?", "\n", decode(read_bytes(path)))
    if not re.search(r"^\s*#\s*GEFID", text[:2000], re.IGNORECASE | re.MULTILINE):
        raise UnusableError(Text("'{file}' is no GEF file. Choose a CPT as GEF or as BRO XML.", file=path.name))
    head, *body = re.split(r"^[ \t]*#[ \t]*EOH.*$", text, maxsplit=1, flags=re.IGNORECASE | re.MULTILINE)
    if not body or not body[0].strip():
        raise _cut_short(path)
    header: Header = defaultdict(list)
    for line in head.split("\n"):
        key, _, value = line.strip().partition("=")
        header[key.strip("# \t").upper()].append(value.strip())
    return header, body[0]


def _fields(value: str) -> list[str]:
    """Where a space follows the commas between the fields, one within a number is a decimal comma.

    >>> _fields("31000, 13,50, 0,03"), _fields("31000,13.50")
    (['31000', '13.50', '0.03'], ['31000', '13.50'])
    """
    if re.search(r",\s", value) and not re.search(r"\d\.\d", value):
        value = re.sub(r"(?<=\d),(?=\d)", ".", value)
    return [field.strip() for field in value.split(",")]


def _number(field: str) -> float:
    try:
        return float(field)
    except ValueError:
        return np.nan


def _coordinates(lines: list[str], systems: tuple[int, ...], count: int) -> list[float]:
    numbers = [*map(_number, _fields(lines[0] if lines else "")), *[np.nan] * count]
    return numbers[1 : count + 1] if numbers[0] in systems else [np.nan] * count


def _columns(path: Path, header: Header, body: str) -> dict[int, Array]:
    """By quantity, in m and MPa."""
    infos = [_fields(line) for line in header["COLUMNINFO"]]
    width = max([int(info[0]) for info in infos], default=0)
    table = _cells(path, header, body, width)
    for column, void, *_ in map(_fields, header["COLUMNVOID"]):
        if int(column) <= width:
            own = table[:, int(column) - 1]
            own[np.isclose(own, float(void), rtol=1e-9, atol=0)] = np.nan
    columns = {}
    for info in reversed(infos):
        unit = info[1].partition("(")[0].strip().lower().replace("²", "2")
        quantity = next((int(field) for field in reversed(info[3:]) if field.isdigit()), 0)
        columns[quantity] = table[:, int(info[0]) - 1] * _UNITS.get(unit, 1.0)
    return columns


def _cells(path: Path, header: Header, body: str, width: int) -> Array:
    between, end = ((header[key] or [""])[0] for key in ("COLUMNSEPARATOR", "RECORDSEPARATOR"))
    records = [record for record in (body.replace(end, "\n") if end else body).split("\n") if record.strip()]
    table = np.empty((len(records), width))
    for number, record in enumerate(records):
        record = record if between == "," else record.replace(",", ".")
        cells = (record.split(between) if between else record.replace(";", " ").split())[:width]
        try:
            table[number] = [float(cells[column].strip() or "nan") for column in range(width)]
        except (ValueError, IndexError):
            if number == len(records) - 1:
                raise _cut_short(path) from None
            raise InputError(
                "'{file}', reading {number}: it does not hold {count} numbers. Ask for the original file.",
                file=path.name,
                number=number + 1,
                count=width,
            ) from None
    return table


def _check_whole(path: Path, header: Header, readings: dict[str, Array], end: float) -> None:
    """By its stated number of readings, or else by its stated depth."""
    stated = _number((header["LASTSCAN"] or [""])[0])
    reached = np.nan_to_num(np.abs(np.fmax(readings["length"], readings["depth"]))).max()
    if (
        not len(readings["cone"]) >= stated
        and not reached >= abs(end) - _AT_THE_END
        and not np.isnan([stated, end]).all()
    ):
        raise _cut_short(path)


def _upright(length: Array, columns: dict[int, Array]) -> Array:
    """The depth of a cone that drifts from the vertical."""
    slopes = [np.hypot(*(np.tan(np.radians(columns[q])) for q in pair)) for pair in _PAIRS if set(pair) <= set(columns)]
    angle = first_known(np.radians(columns.get(_RESULTANT, np.nan * length)), *map(np.arctan, slopes), 0.0)
    known = np.flatnonzero(np.isfinite(length))
    lost = np.zeros(len(length))
    lost[known[1:]] = np.cumsum(np.diff(length[known]) * (1 - np.cos(angle[known[1:]])))
    return length - lost
