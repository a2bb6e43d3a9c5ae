"""A table from a file, and which sheet of a workbook holds it."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Union

from ...columns import headers
from ...columns.mapping import ROLES, quantities
from ...errors import InputError
from ...inputs.constants import parts_of
from ...language import Text
from ...progress import SILENT, Progress
from ...table import Table
from . import grid
from .archive import DAMAGE, Row, unreadable
from .hrd import is_hrd, read_locations
from .ods import Ods
from .xlsx import Xlsx

SPREADSHEETS = (".xlsx", ".xlsm", ".ods")
SUFFIXES = (".csv", ".tsv", ".txt", *SPREADSHEETS)
#: A sheet with this share of the best sheet's quantities could be meant just as well.
_AS_GOOD = 0.7
_OF_EXITS = {"exit_to_entry", "exit_to_outer_toe", "exit_to_inner_toe"}
#: Beside a sheet of exit points, the sheet for each of these inputs has one of these quantities.
_TELLING = {
    "SECTIONS": {"from_m"},
    "SUBSOIL": {"scenario_weight", "aquifer_k", "transmissivity", "d70"},
    "WATER_LEVELS": {"return_period", "frequency", "probability", "level_curve", "level_loc", "water_level"},
}

Workbook = Union[Xlsx, Ods]


@contextmanager
def open_workbook(path: Path) -> Iterator[Workbook]:
    """Damage, also where it only shows while a sheet is read, raises InputError."""
    try:
        yield Ods(path) if path.suffix.lower() == ".ods" else Xlsx(path)
    except (FileNotFoundError, PermissionError) as error:
        raise InputError("'{path}' cannot be read: {strerror}. Check the path.", path=path, strerror=error) from None
    except DAMAGE:
        raise unreadable(path) from None


def read_table(path: Path, role: str = "INPUT", sheet: str = "", name: str = "", progress: Progress = SILENT) -> Table:
    """A text file, a sheet or an HRD's locations. `role` is its parameter, and `name` what messages call it."""
    from .. import surfacelines, textfile  # they use this package's `grid`

    if is_hrd(path):
        return read_locations(path, name)
    if path.suffix.lower() not in SPREADSHEETS:
        lines = surfacelines.surface_lines(path, progress) if role == "PROFILES" else None
        return textfile.read_csv(path, name or path.stem, progress) if lines is None else lines
    with open_workbook(path) as book:
        chosen = _named(book, path, sheet) if sheet else _likeliest(book, path, role)
        rows = book.rows(chosen, progress=progress)
    if len(book.sheets) > 1:
        progress.info(Text("{role}: sheet '{sheet}' of '{file}'.", role=role, sheet=chosen, file=path.name))
    return grid.from_rows(name or sheet or path.stem, rows, progress)


def sheet_for(path: Path, role: str) -> str:
    """The sheet that is read when the user names none."""
    with open_workbook(path) as book:
        return _likeliest(book, path, role)


def _named(book: Workbook, path: Path, wanted: str) -> str:
    names = [sheet.name for sheet in book.sheets]
    for name in names:
        if name.strip().lower() == wanted.strip().lower():
            return name
    raise InputError(
        "'{file}' has no sheet '{sheet}'. Choose from: {names}.", file=path.name, sheet=wanted, names=", ".join(names)
    )


def _likeliest(book: Workbook, path: Path, role: str) -> str:
    """The visible sheet with the most quantities of this role. The user's own sheets go before our results."""
    visible = [sheet.name for sheet in book.sheets if not sheet.hidden]
    if not visible:
        raise unreadable(path)
    if len(visible) == 1:
        return visible[0]
    heads = {name: book.rows(name, grid.HEAD + 5) for name in visible}
    found = {name: _quantities(rows) for name, rows in heads.items()}
    wanted = {column.name for column in ROLES[role][0]} if role in ROLES else quantities(role) | {"label"}
    wanted -= {"from_m", "to_m", "scenario", "section", "section_id"}
    wanted = {"section", "section_id", "from_m", "to_m"} if role == "SECTIONS" else wanted
    found = _of_their_kind(found, heads, role)
    scores = {name: len(own & wanted) for name, own in found.items()}
    own_scores = {name: score for name, score in scores.items() if score and not {"status", "note"} <= found[name]}
    scores = own_scores or scores
    best = max(scores.values())
    if not best:
        return next((name for name in visible if heads[name]), visible[0])
    likely = [name for name, score in scores.items() if score >= _AS_GOOD * best]
    if len(likely) > 1:
        raise InputError(
            "'{file}' has several sheets that could be {role}: {names}. Name one, as in '{file}|layername={first}'.",
            file=path.name,
            role=role,
            names=", ".join(likely),
            first=likely[0],
        )
    return likely[0]


def _of_their_kind(found: dict[str, set[str]], heads: dict[str, list[Row]], role: str) -> dict[str, set[str]]:
    """Linked sheets share many columns, so a count cannot tell them apart. What only one kind has can."""
    if role == "CONSTANTS":
        texts = {name: [[str(cell) for cell in row if cell] for row in rows] for name, rows in heads.items()}
        return {name: {"label"} for name in found if any(map(parts_of, texts[name]))} or found
    is_exits = {name: bool(own & _OF_EXITS) for name, own in found.items()}
    if not any(is_exits.values()):
        return found
    if role == "EXIT_POINTS":
        return {name: own for name, own in found.items() if is_exits[name]}
    others = {name: own for name, own in found.items() if not is_exits[name]}
    if role == "SECTIONS":
        others = {name: own for name, own in others.items() if "scenario_weight" not in own} or others
    return {name: own for name, own in others.items() if own & _TELLING.get(role, own)} or found


def _quantities(rows: list[Row]) -> set[str]:
    """Those that the header names, if anything stands under it."""
    start = grid.header_row(rows)
    if not any(rows[start + 1 :]):
        return set()
    texts = [str(cell) for cell in rows[start] if cell is not None]
    levels = {"level_curve"} if any(map(headers.return_period, texts)) else set()
    return levels | {meant.name for meant in map(headers.meaning, texts) if meant}
