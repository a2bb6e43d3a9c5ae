"""Subsoil, water levels and the entry point, joined to cross-sections."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, absent, first_known, groups, joined, objects, only
from ..columns import vocabulary, waterlevels
from ..columns.reader import Reader
from ..errors import InputError
from ..language import Text
from ..messages import data as say
from ..messages import terrain
from ..notes import Notes
from ..progress import SILENT, Progress
from ..settings import Settings
from ..table import Table
from ..terrain.frames import Frames
from ..terrain.profile import Profile
from ..terrain.raster import Raster
from .entries import foreland_lengths
from .joins import Targets, match
from .layers import with_soil
from .strips import Strips
from .subsoil import JOINED, WEIGHT_TOLERANCE, prefer, without_values

__all__ = ["WEIGHT_TOLERANCE", "Data", "attach"]

_FAR_LEVEL = 2000.0  # m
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
    if data.water_levels is not None or data.water_level_table is not None:
        on_the_dike = replace(targets, normal=frames.normal)
        table = table.with_columns(_levels(reader.of(table), on_the_dike, data, settings, progress))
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
    progress.reach(1.0)
    return notes.write(table)


def _properties(
    reader: Reader, targets: Targets, layer: Table, farthest: float, progress: Progress
) -> dict[str, Array]:
    """What the entry line has to say of the subsoil, such as the foreland's resistance."""
    given = Reader(layer, "data", progress)
    if not given.normalised(vocabulary.PROPERTIES):
        return {}
    outlines = [shape.boundary if shape is not None and shape.area else shape for shape in layer.shapes()]
    found = match(targets, given.of(replace(layer, geometry=outlines)), farthest)
    return _carried(reader, given, np.array([rows[0] if rows else -1 for rows in found.rows], dtype=int))


def _carried(reader: Reader, given: Reader, source: Array) -> dict[str, Array]:
    """A quantity counts in whichever data layer it stands. The subsoil layer has the last word."""
    own, found = reader.normalised(vocabulary.PROPERTIES), {}
    for name, values in given.normalised(vocabulary.PROPERTIES).items():
        found[name] = prefer(joined(values, source), own.get(name, joined(values, source)))
    reader.notes.adopt(given.notes, source)
    return found


def _levels(reader: Reader, targets: Targets, data: Data, settings: Settings, progress: Progress) -> dict[str, Array]:
    layer, *others = (table for table in (data.water_levels, data.water_level_table) if table is not None)
    curves = others[0] if others else None
    places, columns, notes = _level_places(Reader(layer, "data", progress), curves, progress)
    named = Reader(places, "data")
    if not places.has_shapes() and "from_m" not in named and "trajectory" not in named and len(places) > 1:
        if "location" not in reader or "location" not in named:
            raise InputError(
                "Layer '{layer}' holds {count} water levels but not where they are. Give the points as WATER_LEVELS "
                "and this table as WATER_LEVEL_TABLE, or add from_m and to_m.",
                layer=places.name,
                count=len(places),
            )
        number = {name: row for row, name in enumerate(named.text("location"))}
        source = np.array([number.get(name, -1) for name in reader.text("location")], dtype=int)
    else:
        found = match(targets, named, settings.level_distance)
        source = np.array([rows[0] if rows else -1 for rows in found.rows], dtype=int)
        far = (source >= 0) & (found.distance > _FAR_LEVEL)
        reader.notes.add(far, lambda row: say.FAR_WATER_LEVEL(distance=found.distance[row] / 1000))
        reader.notes.add(
            np.array([len(rows) > 1 for rows in found.rows], dtype=bool),
            lambda row: say.SECOND_WATER_LEVEL(place=places.place(found.rows[row][1])),
        )
    reader.notes.adopt(notes, source)
    reader.notes.add(source < 0, say.NO_WATER_LEVEL(layer=places.name))
    if np.all(source < 0):
        reader.notes.add(source < 0, terrain.LAYER_FAR(layer=places.name))
        progress.warn(
            Text(
                "Layer '{layer}' has no water level for this dike: its rows lie too far away or behind the dike, or "
                "name another trajectory.",
                layer=places.name,
            )
        )
    own = waterlevels.level_columns(reader)
    result = {name: joined(values, source) for name, values in columns.items()}
    result |= _carried(reader, named, source)
    for name, values in own.items():
        result[name] = prefer(only(source < 0, values), result.get(name, only(source < 0, values)))
    for text in waterlevels.period_headers(reader):
        result[text] = only(source < 0, reader.table[text])
    location = named.text("location" if "location" in named else "name")
    return result | {"location": prefer(joined(location, source), reader.text("location"))}


def _level_places(reader: Reader, curves: Table | None, progress: Progress) -> tuple[Table, dict[str, Array], Notes]:
    """A row per place, with its water-level columns and what is wrong with them."""
    table = reader.table
    names = reader.text("location" if "location" in reader else "name")
    if waterlevels.is_long(reader):
        where = [None if shape is None else shape.wkb for shape in table.shapes()]
        starts = first_known(reader.numbers("from_m"), -1.0)
        places = list(groups(zip(names, where, starts, reader.text("trajectory"))).values())
        first = np.array([rows[0] for rows in places], dtype=int)
        texts, notes = waterlevels.long_curves(reader, places), Notes("data", len(first))
        notes.adopt(reader.notes, first)
        return table.take(first), {"level_curve": texts}, notes
    columns = waterlevels.level_columns(reader)
    if curves is not None:
        reader.require("location", "name")
        long = Reader(curves, "data", progress)
        long.require("location", "name")
        listed = groups(name and name.lower() for name in long.text("location" if "location" in long else "name"))
        texts = waterlevels.long_curves(long, list(listed.values()))
        number = {name: position for position, name in enumerate(listed) if name}
        source = np.array([number.get(name and name.lower(), -1) for name in names], dtype=int)
        reader.notes.adopt(long.notes, np.append([rows[0] for rows in listed.values()], -1).astype(int)[source])
        reader.notes.add(source < 0, lambda row: say.NO_CURVE(layer=curves.name, names=names[row]))
        columns["level_curve"] = joined(texts, source)
    if not columns:
        raise InputError(
            "Layer '{layer}' has no water levels. Add 'water_level', or 'h_10', 'h_100' and so on, or "
            "'level_loc' and 'level_scale', or give the curves as WATER_LEVEL_TABLE.",
            layer=table.name,
        )
    return table, columns, reader.notes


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
