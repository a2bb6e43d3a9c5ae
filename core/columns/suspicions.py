"""What a user's table is checked for as a whole, before any step reads it."""

from __future__ import annotations

import math
from collections.abc import Collection
from dataclasses import replace

import numpy as np

from ..arrays import Array, absent, objects
from ..errors import InputError
from ..language import Text
from ..notes import NO_RESULT, OK, WARNING
from ..progress import SILENT, Progress
from ..table import Table
from . import cells, headers, numbers
from .column import LEVEL
from .headers import Header
from .reader import Reader
from .topics.spellings import NAMES, STAND_INS

#: No trajectory is shorter [m], and none is as many kilometres long.
SHORTEST_TRAJECTORY = 60.0
#: Two columns agree if one is the other, rounded: by this share, or a level to centimetres.
_ROUNDING, _LEVEL_ROUNDING = 2e-3, 0.0051


def is_result(table: Table) -> bool:
    """Whether one of our steps wrote the table."""
    return "note" in table and "status" in table and set(table["status"].tolist()) <= {OK, WARNING, NO_RESULT}


def checked(table: Table, quantities: Collection[str], progress: Progress = SILENT) -> Table:
    """The table, unless what it says of these quantities can be taken in two ways.

    Of two columns that say the same under equally trusted names, one becomes `input_NAME`. In our own results a
    quantity may stand beside the user's column that it overrules.
    """
    if is_result(table):
        return table
    for name, pairs in headers.candidates(table).items():
        if name in quantities or name.rpartition("_")[0] in quantities:
            (trusted, _), *rivals = pairs
            for rival, meant in rivals:
                _compare(table, name, trusted, rival, meant.spelling, progress)
            tied = {header.text: f"input_{header.text}" for header in headers.match(table)[name][1:]}
            table = replace(table, columns={tied.get(text, text): own for text, own in table.columns.items()})
            if name in NAMES:
                _check_names(table, name, trusted.text, progress)
    _check_length(table)
    return table


def _compare(table: Table, name: str, trusted: Header, rival: Header, spelling: str, progress: Progress) -> None:
    """A rival is harmless where it is empty or says the same."""
    first, second = (_values(table, name, header) for header in (trusted, rival))
    filled = np.array([not _is_missing(cell) for cell in table[rival.text].tolist()], dtype=bool)
    if spelling in STAND_INS:
        same = STAND_INS[spelling](second, first)
    elif first.dtype == object:
        same = first == second
    else:
        is_level = headers.held_unit(name) == LEVEL
        rounding = _LEVEL_ROUNDING if is_level else np.minimum(_ROUNDING * np.abs(first), 1.0)
        same = np.abs(first - second) <= rounding
    rows = np.flatnonzero(filled & ~same)
    if not len(rows):
        return
    named = {"layer": table.name, "first": trusted.text, "second": rival.text, "name": name}
    # A thing often has both a number and a name. That is no choice between two values, unless the first has gaps.
    if name in NAMES and not absent(first[rows]).any() and len(headers.match(table)[name]) == 1:
        progress.info(Text("Layer '{layer}': {name} is taken from '{first}', not from '{second}'.", **named))
        return
    raise InputError(
        "Layer '{layer}': columns '{first}' and '{second}' both give {name}, and they differ in row {row}. Remove "
        "or rename one.",
        row=table.origin[rows[0]] + 1,
        **named,
    )


def _is_missing(cell: object) -> bool:
    try:
        return math.isnan(numbers.number(cell))
    except ValueError:
        return False


def _values(table: Table, name: str, header: Header) -> Array:
    if headers.held_unit(name):
        return Reader(table, "data").numbers_as(name, header)
    texts = (cells.as_text(cell, name in NAMES) for cell in table[header.text].tolist())
    return objects(text and text.lower() for text in texts)


def _check_names(table: Table, name: str, header: str, progress: Progress) -> None:
    """`48-1` cannot be recovered from the date that it became. Where it joins rows, that stops the run."""
    names = list(map(str, table[header].tolist()))
    dated = next((cell for cell in dict.fromkeys(names) if numbers.is_date_or_time(cell.strip())), None)
    if dated is None:
        return
    complaint = Text(
        "A name has become a date or a time: {place} holds '{cell}'. A spreadsheet does that to 48-1 and the like. "
        "Format the column as text, and type the names again.",
        place=table.place(names.index(dated), header),
        cell=dated,
    )
    if name in ("trajectory", "location", "section_id"):
        raise InputError(complaint)
    progress.warn(complaint)


def _check_length(table: Table) -> None:
    reader = Reader(table, "data")
    lengths = reader.numbers("trajectory_length")
    for row in np.flatnonzero(lengths < SHORTEST_TRAJECTORY)[:1]:
        raise too_short(table.place(row, reader.header("trajectory_length").text), lengths[row])


def too_short(place: str, length: float) -> InputError:
    """For a length that was given in kilometres, or with a thousands separator."""
    return InputError(
        "No trajectory is {length:g} m long ({place}). Give metres without a thousands separator, as in {metres:.0f}.",
        length=length,
        place=place,
        metres=1000 * length,
    )
