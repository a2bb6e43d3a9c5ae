"""Tables of Hydra-NL (`hfreq.txt`) and Hydra-Ring (design tables), as one long table."""

from __future__ import annotations

import re
from pathlib import Path

import numpy as np

from ..arrays import Array, absent, groups, objects, repeated
from ..columns.headers import Header
from ..columns.reader import Reader
from ..columns.vocabulary import INPUTS
from ..errors import InputError
from ..inputs.ids import linked
from ..language import Text
from ..progress import SILENT, Progress
from ..reliability.curves import Curve
from ..table import Table
from .hydrakinds import CREST, WATER, of_one_kind
from .tables import SPREADSHEETS, read_table
from .tables.coordinates import check_coordinates
from .tables.hrd import is_database
from .tables.programs import from_hydra_nl, hydra_nl_quantity
from .textfile import decode, read_bytes

MOST_FILES = 50_000
_OURS = re.compile(r"((hfreq|ffq).*|.*(hfreq|ffq)|designtable.*)\.txt", re.IGNORECASE)
_NOT_THE_NAME = re.compile(r"[_ -]*(designtable|hfreq|ffq)[_ -]*", re.IGNORECASE)
#: Hydra-Ring announces no count. A design table that stops above this yearly frequency may have been cut.
_WHOLE_TABLE = 1e-5
_KEPT = ("crest_discharge", "x", "y")
_HOMES = ("users", "gebruikers", "home")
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
    is_home = len(folders) > 1 and folders[1].lower() in _HOMES  # it has the name of a person
    return _NOT_THE_NAME.sub("", path.stem) or [*above, path.stem if is_home else folders[0]][0]


def read_levels(path: Path, places: Table | None = None, progress: Progress = SILENT, wanted: str = "") -> Table:
    """With `places`, each row gets the geometry and the name of its location.

    `wanted` is `level` or `required_crest`, the column that the levels come in. Without it, water levels go first.
    """
    if is_database(path):
        raise InputError(
            "'{file}' is a database. An HRD holds no probabilities: give it as LOCATIONS, with Hydra's results.",
            file=path.name,
        )
    table = _from_export(path, wanted, progress)
    table = _from_files(path, wanted, progress) if table is None else table
    if CREST in table and not wanted:
        progress.warn(
            Text(
                "'{file}' holds required crest levels, by its name, its folder or its kind of calculation. They are "
                "written as required_crest, and do not serve as water levels.",
                file=path.name,
            )
        )
    return table if places is None else _placed(table, places, progress)


def _from_export(path: Path, wanted: str, progress: Progress) -> Table | None:
    """Hydra-NL's table of many locations; None for any other file."""
    if path.is_dir() or (path.suffix.lower() not in SPREADSHEETS and b"erekening" not in _first_letters(path)):
        return None
    table = read_table(path, "WATER_LEVEL_TABLE", name=path.name)
    quantity = hydra_nl_quantity(table)
    if quantity is None:
        return None
    quantity = wanted or quantity
    table = from_hydra_nl(table, quantity, progress)
    check_coordinates(table)
    reader = Reader(table, "data")
    reader.require("location")
    reader.require("return_period")
    columns = {"location": reader.text("location"), quantity: reader.numbers_as("level", Header(quantity, ""))}
    columns |= {"frequency": 1 / reader.numbers("return_period")} | reader.normalised(INPUTS[n] for n in _KEPT)
    reader.need(
        absent(columns["location"]) | np.isnan(columns[quantity] + columns["frequency"]),
        Text("a location, a level or a return period"),
    )
    if reader.notes.failed.any():
        row = int(reader.notes.failed.argmax())
        raise InputError("{place}: {error}.", place=table.place(row), error=reader.notes.reason(row))
    return Table.of(path.name, columns)


def _first_letters(path: Path) -> bytes:
    return read_bytes(path)[:20_000].replace(b"\0", b"").lower()


def _from_files(path: Path, wanted: str, progress: Progress) -> Table:
    files = sorted(file for file in path.rglob("*") if _OURS.fullmatch(file.name)) if path.is_dir() else [path]
    if not 0 < len(files) <= MOST_FILES:
        raise InputError(
            "Folder '{file}' holds {count} files called hfreq.txt or DESIGNTABLE_*.txt. Choose another.",
            file=path.name,
            count=len(files),
        )
    quantity, files, guessed = of_one_kind(files, path, wanted, progress)
    names = [location_of(file.resolve()) for file in files]
    for name, same in groups(map(_plain, names)).items():
        if len(same) > 1:
            first, second = (files[number].relative_to(path) for number in same[:2])
            raise InputError(
                "'{first}' and '{second}' are both for location '{name}'. Keep one calculation.",
                first=first,
                second=second,
                name=name,
            )
    curves, doubts = [], objects([None] * len(files))
    for number, file in enumerate(files):
        progress.reach(number / len(files))
        text = decode(read_bytes(file))
        curves.append(read_curve(text, f"{file.parent.name}/{file.name}"))
        ends_early = "probability" in text.lower() and curves[-1][1].min() > _WHOLE_TABLE
        doubts[number] = " ".join(["kind"] * (file in guessed) + ["end"] * bool(ends_early)) or None
    owner, _ = repeated(np.array([len(levels) for levels, _ in curves]))
    levels, frequencies = np.hstack(curves)
    columns = {"location": objects(names)[owner], quantity: levels, "frequency": frequencies}
    return Table.of(path.name, columns | ({} if absent(doubts).all() else {"table_doubt": doubts[owner]}))


def _placed(table: Table, places: Table, progress: Progress) -> Table:
    reader = Reader(places, "data")
    reader.require("location", "name")
    names, curves = reader.text("location" if "location" in reader else "name"), groups(table["location"])
    rows_of = [*curves.values(), np.zeros(0, dtype=int)]
    found = [rows_of[number] for number in linked(names, curves)]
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
    passed = (name for name in (WATER, CREST, "frequency", "crest_discharge", "table_doubt") if name in table)
    return places.take(owner).with_columns({"location": names[owner]} | {name: table[name][rows] for name in passed})


def _plain(name: str) -> str:
    return re.sub(r"[\s_-]+", "_", name.strip().lower())
