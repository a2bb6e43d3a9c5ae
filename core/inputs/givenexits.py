"""What exit points on a terrain say of themselves, which no layer that is joined later may undo."""

from __future__ import annotations

import json
from dataclasses import replace

import numpy as np

from ..arrays import Array, absent, objects
from ..columns.reader import Reader
from ..messages import data as say
from ..notes import Notes
from ..table import Table
from ..terrain.strip.points import GIVEN, stored_strip

#: A path that is cut by less than this gets no note [m].
_HARDLY = 1.0


def as_the_exits_say(table: Table, notes: Notes) -> Table:
    if "longest_foreland" in table:
        table = table.with_columns(_no_longer(Reader(table, "data"), notes))
    if "exit_values" in table and "other_soils" in table:
        table = table.with_columns({"other_soils": _own_values_first(Reader(table, "data"))})
    return table


def _no_longer(reader: Reader, notes: Notes) -> dict[str, Array]:
    """An entry line, a foreland or a seepage length can shorten the exit points' way, and cannot lengthen it."""
    longest, foreland, length = (reader.numbers(n) for n in ("longest_foreland", "foreland_length", "seepage_length"))
    base = reader.numbers("inner_toe_offset") - reader.numbers("outer_toe_offset")
    in_front = length - base
    is_cut = (foreland > longest + _HARDLY) | (in_front > longest + _HARDLY)
    notes.add(is_cut, lambda row: say.PATH_AS_GIVEN(metres=max(longest[row], 0)))
    shortened = np.where(np.isnan(longest), foreland, np.minimum(foreland, longest))
    columns = {"foreland_length": np.where((in_front > longest) & np.isnan(foreland), longest, shortened)}
    if "seepage_length" in reader:
        columns["seepage_length"] = np.where(in_front > longest, np.nan, length)
    if "other_soils" in reader:
        columns["other_soils"] = objects(map(_without_longer_paths, reader.text("other_soils"), base + longest))
    columns["strip"] = reader.text("strip")
    for row in np.flatnonzero(np.isfinite(longest + foreland) & ~absent(columns["strip"])).tolist():
        strip = stored_strip(reader.table, row, columns["strip"][row])
        if strip.extra_foreland.any():
            extra = np.minimum(foreland[row] + strip.extra_foreland, longest[row]) - shortened[row]
            columns["strip"][row] = replace(strip, extra_foreland=extra).text()
    return columns


def _without_longer_paths(stored: str | None, longest: float) -> str | None:
    if stored is None or np.isnan(longest):
        return stored
    soils = json.loads(stored)
    for soil in soils:
        if (soil.get("seepage_length") or 0.0) > longest:
            soil["seepage_length"] = None
    return json.dumps(soils, separators=(",", ":"))


def _own_values_first(reader: Reader) -> Array:
    """Each exit point has a subsoil of its own in the strip, which the subsoil layer has written over."""
    values, strips, stored = map(reader.text, ("exit_values", "strip", "other_soils"))
    for row in np.flatnonzero(~absent(values) & ~absent(strips) & ~absent(stored)).tolist():
        strip, soils = stored_strip(reader.table, row, strips[row]), json.loads(stored[row])
        for number, own in zip(strip.soil[strip.kind == GIVEN].tolist(), json.loads(values[row])):
            if number > 0:
                soils[number - 1] |= own
        stored[row] = json.dumps(soils, separators=(",", ":"))
    return stored
