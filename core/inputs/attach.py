"""Subsoil, water levels and the entry point, joined to cross-sections."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, absent, first_known, objects
from ..columns import vocabulary
from ..columns.reader import Reader
from ..language import Text
from ..messages import data as say
from ..progress import SILENT, Progress
from ..settings import Settings
from ..table import Table
from ..terrain.frames import Frames
from ..terrain.profile import Profile
from ..terrain.raster import Raster
from .constants import with_constants
from .entries import foreland_lengths
from .givenexits import as_the_exits_say
from .joins import Targets, match
from .layers import with_soil
from .levels import carried, crest_curves, water_levels
from .outerprofiles import outer_profiles
from .strips import Strips
from .subsoil import JOINED, WEIGHT_TOLERANCE, prefer, without_values

__all__ = ["WEIGHT_TOLERANCE", "Data", "attach"]

_AQUIFER_POINTS = 101


@dataclass(frozen=True)
class Data:
    subsoil: Table | None = None
    aquifer_top: Raster | None = None
    water_levels: Table | None = None
    water_level_table: Table | None = None
    entry_line: Table | None = None
    layers: Table | None = None
    crest_curves: Table | None = None
    outer_profiles: Table | None = None
    constants: Table | None = None


def attach(table: Table, data: Data, settings: Settings, progress: Progress = SILENT) -> Table:
    """The table with the data in added columns; a row is repeated for each of its scenarios."""
    reader = Reader(table, "data", progress)
    frames = Frames.read(reader)
    targets, strips = Targets.read(reader, frames), Strips.read(reader, frames)
    located: dict[str, Array] = {}
    if data.entry_line is not None:
        frames.require(table, Text("an entry line"))
        located["foreland_length"] = foreland_lengths(strips, data.entry_line)
        table = table.with_columns(_properties(reader, targets, data.entry_line, settings.level_distance, progress))
    if data.aquifer_top is not None:
        located |= _aquifer(strips, data.aquifer_top, progress.part(0.0, 0.4))
    table = _with_loads(reader.of(table), replace(targets, normal=frames.normal), data, settings, progress)
    own = reader.of(table).normalised(JOINED)
    progress.reach(0.5)
    table, rows, notes = with_soil(table, strips, targets, data.subsoil, data.layers, settings, progress.part(0.5, 0.9))
    if located and "other_soils" in table:
        table = table.with_columns(
            {"other_soils": without_values(table["other_soils"], set(located) - {"aquifer_top"})}
        )
    for name, values in located.items():
        before = table[name] if name in table and table[name].dtype == values.dtype else own.get(name, values)[rows]
        table = table.with_columns({name: prefer(values[rows], before)})
    if not absent(strips.texts).all():
        table = table.with_columns({"strip": strips.texts[rows]})
    if data.outer_profiles is not None:
        sloped = Reader(table, "data")
        table = table.with_columns(outer_profiles(sloped, data.outer_profiles, progress))
        notes.adopt(sloped.notes, np.arange(len(table)))
    if data.constants is not None:
        table = with_constants(table, data.constants, notes, progress)
    table = as_the_exits_say(table, notes)
    progress.reach(1.0)
    return notes.write(table)


def _with_loads(reader: Reader, targets: Targets, data: Data, settings: Settings, progress: Progress) -> Table:
    table, reach = reader.table, (settings.level_distance, progress)
    if data.water_levels is not None:
        table = table.with_columns(water_levels(reader, targets, data.water_levels, data.water_level_table, *reach))
    elif data.water_level_table is not None:
        table = table.with_columns(water_levels(reader, targets, data.water_level_table, None, *reach))
    if data.crest_curves is not None:
        table = table.with_columns(crest_curves(reader.of(table), targets, data.crest_curves, *reach))
    return table


def _properties(
    reader: Reader, targets: Targets, layer: Table, farthest: float, progress: Progress
) -> dict[str, Array]:
    """What the entry line has to say of the subsoil, such as the foreland's resistance."""
    given = Reader(layer, "data", progress)
    if not given.normalised(vocabulary.PROPERTIES):
        return {}
    outlines = [shape.boundary if shape is not None and shape.area else shape for shape in layer.shapes()]
    found = match(targets, given.of(replace(layer, geometry=outlines)), farthest)
    return carried(reader, given, np.array([rows[0] if rows else -1 for rows in found.rows], dtype=int))


def _aquifer(strips: Strips, raster: Raster, progress: Progress) -> dict[str, Array]:
    """Read along the whole hinterland, as a sand channel may rise anywhere in it."""
    reader, frames = strips.reader, strips.frames
    start = first_known(reader.numbers("berm_start_offset"), reader.numbers("inner_toe_offset"), 0.0)
    end = np.fmax(reader.numbers("offset_to"), start + 1)
    starts, ends = frames.point(start), frames.point(end)
    known = np.flatnonzero(np.isfinite(starts[:, 0]))
    top, texts = np.full(len(start), np.nan), objects([None] * len(start))
    for chunk in progress.part(0.0, 0.3).chunks(len(known), 200):
        rows = known[chunk]
        for row, levels in zip(rows, raster(starts[rows], ends[rows], _AQUIFER_POINTS)):
            profile = Profile(np.linspace(start[row], end[row], _AQUIFER_POINTS), levels).known()
            if len(profile.x) > 1:
                top[row], texts[row] = profile.z[0], profile.simplified().text()
    reader.notes.add(np.isfinite(top), say.AQUIFER_FROM_RASTER)
    lacking = np.isnan(top)
    for chunk in progress.part(0.3, 1.0).chunks(len(strips.rows), 50):
        for row in strips.rows[chunk].tolist():
            lacking[row] |= not strips.with_aquifer(row, raster)
    reader.notes.add(lacking, say.NO_AQUIFER_DATA)
    return {"aquifer_top": top, "aquifer_xz": texts}
