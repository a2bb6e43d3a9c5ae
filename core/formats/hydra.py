"""Water-level tables of Hydra-NL (`hfreq.txt`) and Hydra-Ring (design tables), as one long table."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from ..arrays import Array, groups, objects, repeated
from ..columns.reader import Reader
from ..errors import InputError
from ..language import Text
from ..progress import SILENT, Progress
from ..reliability.curves import Curve
from ..table import Table
from .textfile import decode, read_bytes

MOST_FILES = 50_000
_OURS = re.compile(r"(hfreq.*|.*hfreq|designtable.*)\.txt", re.IGNORECASE)
_NOT_THE_NAME = re.compile(r"[_ -]*(designtable|hfreq)[_ -]*", re.IGNORECASE)
#: Fortran leaves out the E of an exponent with three digits.
_BARE_EXPONENT = re.compile(r"(?<=\d)(?=[+-]\d{3}$)")


def read_curve(text: str, name: str) -> tuple[Array, Array]:
    """Levels and yearly frequencies. Hydra-NL starts with a count; Hydra-Ring has a header, and probabilities."""
    lines = [
        (number, line.split())
        for number, line in enumerate(text.replace(";", " ").splitlines(), 1)
        if line.strip("; \t")
    ]
    head = " ".join(lines[0][1]).lower() if lines else ""
    if not head.isdecimal() and "probability" not in head:
        raise InputError(
            "'{name}' is no hfreq.txt of Hydra-NL and no design table of Hydra-Ring. Choose one of those.", name=name
        )
    pairs = []
    for number, cells in lines[1:]:
        try:
            level, rate = (float(_BARE_EXPONENT.sub("E", cell.replace(",", "."))) for cell in cells[:2])
            whole = len(cells) == len(lines[1][1]) and np.isfinite(level + rate) and rate >= 0
        except ValueError:
            whole = False
        if not whole or (rate > 1 and not head.isdecimal()):
            raise InputError(
                "'{name}', line {number}: no level with its probability or frequency. Export it again.",
                name=name,
                number=number,
            )
        pairs.append((level, rate))
    if head.isdecimal() and int(head) != len(pairs):
        raise InputError(
            "'{name}' announces {head} levels and holds {count}. Export it again.",
            name=name,
            head=head,
            count=len(pairs),
        )
    levels, rates = np.reshape(pairs, (-1, 2)).T
    if not head.isdecimal():
        levels, rates = levels[rates < 1], -np.log1p(-rates[rates < 1])
    try:
        Curve.tabulated(levels, rates)
    except ValueError as error:
        raise InputError("'{name}' holds no usable curve: {error}.", name=name, error=error) from None
    return levels[rates > 0], rates[rates > 0]


def location_of(path: Path) -> str:
    """From the file's name; else from its folder, which for Hydra-NL is the one above `Berekeningen`.

    >>> location_of(Path("DESIGNTABLE_RW000.txt")), location_of(Path("dp12/Berekeningen/ws2023/hfreq.txt"))
    ('RW000', 'dp12')
    """
    folders = [folder.name for folder in path.parents]
    above = [name for name, inner in zip(folders[1:], folders) if inner.lower() == "berekeningen"]
    return _NOT_THE_NAME.sub("", path.stem) or [*above, *folders][0]


def read_levels(path: Path, places: Table | None = None, progress: Progress = SILENT) -> Table:
    """With `places`, each row gets the geometry and the name of its location."""
    files = sorted(file for file in path.rglob("*") if _OURS.fullmatch(file.name)) if path.is_dir() else [path]
    if not 0 < len(files) <= MOST_FILES:
        raise InputError(
            "Folder '{file}' holds {count} files called hfreq.txt or DESIGNTABLE_*.txt. Choose another.",
            file=path.name,
            count=len(files),
        )
    names = [location_of(file.resolve()) for file in files]
    for name, same in groups(name.lower() for name in names).items():
        if len(same) > 1:
            first, second = (files[number].relative_to(path) for number in same[:2])
            raise InputError(
                "'{first}' and '{second}' are both for location '{name}'. Keep one calculation.",
                first=first,
                second=second,
                name=name,
            )
    curves = []
    for number, file in enumerate(files):
        progress.reach(number / len(files))
        curves.append(read_curve(decode(read_bytes(file)), f"{file.parent.name}/{file.name}"))
    owner, _ = repeated(np.array([len(levels) for levels, _ in curves]))
    levels, frequencies = np.hstack(curves)
    table = Table.of(path.name, {"location": objects(names)[owner], "level": levels, "frequency": frequencies})
    return table if places is None else _placed(table, places, progress)


def _placed(table: Table, places: Table, progress: Progress) -> Table:
    reader = Reader(places, "data")
    reader.require("location", "name")
    names, curves = reader.text("location" if "location" in reader else "name"), groups(map(_plain, table["location"]))
    found = [curves.get(_plain(name or ""), np.zeros(0, dtype=int)) for name in names]
    lacking = [str(name) for name, rows in zip(names, found) if not len(rows)]
    if len(lacking) == len(names):
        raise InputError(
            "No name in layer '{layer}' is that of a file, such as '{location}'. Rename them.",
            layer=places.name,
            location=table["location"][0],
        )
    if lacking:
        progress.warn(
            Text(
                "{count} locations of layer '{layer}' have no file, the first being '{lacking}'.",
                count=len(lacking),
                layer=places.name,
                lacking=lacking[0],
            )
        )
    owner, _ = repeated(np.array([len(rows) for rows in found]))
    rows = np.concatenate(found)
    if len(set(rows.tolist())) < len(table):
        progress.warn(
            Text(
                "Layer '{layer}' has no location for '{delete}'.",
                layer=places.name,
                delete=np.delete(table["location"], rows)[0],
            )
        )
    return places.take(owner).with_columns(
        {"location": names[owner]} | {n: table[n][rows] for n in ("level", "frequency")}
    )


def _plain(name: str) -> str:
    return re.sub(r"[\s_]+", "_", name.strip().lower())
