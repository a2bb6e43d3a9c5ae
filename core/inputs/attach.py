"""Subsoil, water levels and the entry point, joined to cross-sections."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, absent, first_known, groups, joined, objects, only
from ..columns import vocabulary, waterlevels
from ..columns.reader import Reader
from ..errors import InputError
from ..language import Text
from ..messages import data as say
from ..notes import Notes
from ..progress import SILENT, Progress
from ..settings import Settings
from ..table import Table
from ..terrain.frames import Frames
from ..terrain.line.polyline import lines_in
from ..terrain.profile import Profile
from ..terrain.raster import Raster
from .joins import Targets, match
from .layers import layer_texts

WEIGHT_TOLERANCE = 0.011
_FAR_SUBSOIL, _FAR_LEVEL = 250.0, 2000.0  # m
_FARTHEST_ENTRY = 3000.0  # m
_AQUIFER_POINTS = 101
_JOINED = (*vocabulary.PROPERTIES, *(vocabulary.INPUTS[n] for n in ("scenario", "scenario_weight")))


@dataclass(frozen=True)
class Data:
    subsoil: Table | None = None
    aquifer_top: Raster | None = None
    water_levels: Table | None = None
    water_level_table: Table | None = None
    entry_line: Table | None = None
    layers: Table | None = None


def attach(table: Table, data: Data, settings: Settings, progress: Progress = SILENT) -> Table:
    """The table with the data in added columns; a row is repeated for each of its scenarios."""
    reader = Reader(table, "data", progress)
    frames = Frames.read(reader)
    targets = Targets.read(reader, frames)
    located: dict[str, Array] = {}
    if data.entry_line is not None:
        frames.require(table, "an entry line")
        located |= _entry(reader, frames, data.entry_line)
    if data.aquifer_top is not None:
        located |= _aquifer(reader, frames, data.aquifer_top, progress.part(0.0, 0.4))
    if data.water_levels is not None or data.water_level_table is not None:
        table = table.with_columns(_levels(reader, targets, data, settings, progress))
    own = reader.of(table).normalised(_JOINED)
    progress.reach(0.6)
    if data.subsoil is None:
        rows, notes = np.arange(len(table)), reader.notes
    else:
        table, rows, notes = _subsoil(table, reader.notes, own, targets, data.subsoil, settings, progress)
    if data.layers is not None:
        each = Targets(
            targets.name, *(part[rows] for part in (targets.origin, targets.toe, targets.chainage, targets.trajectory))
        )
        scenario = Reader(table, "data").text("scenario")
        texts = layer_texts(each, scenario, data.layers, settings.subsoil_distance, notes, progress)
        table = table.with_columns({"soil_layers": texts})
    for name, values in located.items():
        before = table[name] if name in table and table[name].dtype == values.dtype else own.get(name, values)[rows]
        table = table.with_columns({name: _prefer(values[rows], before)})
    progress.reach(1.0)
    return notes.write(table)


def _prefer(new: Array, old: Array) -> Array:
    return np.where(absent(new), old, new)


def _subsoil(
    table: Table,
    earlier: Notes,
    own: dict[str, Array],
    targets: Targets,
    subsoil: Table,
    settings: Settings,
    progress: Progress,
) -> tuple[Table, Array, Notes]:
    reader = Reader(subsoil, "data", progress)
    columns = reader.normalised(_JOINED)
    if not set(columns) - {"scenario", "scenario_weight"}:
        raise InputError(
            "Layer '{layer}' has no subsoil column such as 'aquifer_k' or 'polder_level'; its columns are "
            "{names}. Choose another layer, or rename them.",
            layer=subsoil.name,
            names=", ".join(list(subsoil.columns)[:8]),
        )
    found = match(targets, reader, settings.subsoil_distance)
    counts = np.array([max(len(rows), 1) for rows in found.rows], dtype=int)
    rows = np.repeat(np.arange(len(table)), counts)
    source = np.array([row for matched in found.rows for row in matched or [-1]], dtype=int)
    notes = Notes("data", len(rows))
    notes.adopt(earlier, rows)
    notes.adopt(reader.notes, source)
    notes.add(source < 0, say.NO_SUBSOIL(layer=subsoil.name))
    distance = found.distance[rows]
    notes.add((source >= 0) & (distance > _FAR_SUBSOIL), lambda row: say.FAR_SUBSOIL(distance=distance[row]))
    weight = first_known(joined(reader.numbers("scenario_weight"), source), np.where(counts[rows] == 1, 1.0, np.nan))
    total = np.bincount(rows, weight, len(table))[rows]
    notes.add(
        ~(np.abs(total - 1) <= WEIGHT_TOLERANCE) & ~notes.failed,
        lambda row: say.OVERLAPPING_SUBSOIL(
            layer=subsoil.name,
            names=", ".join(str(subsoil.origin[r] + 1) for r in found.rows[rows[row]][:8]),
            total=total[row],
        ),
    )
    unused = np.setdiff1d(np.arange(len(subsoil)), source)
    if len(unused):
        progress.warn(
            Text(
                "{count} of {count_2} subsoil rows reach no cross-section, the first being {place}. If they lie "
                "along the dike, lower SPACING so that none is skipped.",
                count=len(unused),
                count_2=len(subsoil),
                place=subsoil.place(unused[0]),
            )
        )
    found_here = {name: joined(values, source) for name, values in columns.items()}
    found_here = {
        name: _prefer(values, own[name][rows]) if name in own else values for name, values in found_here.items()
    }
    if "scenario_weight" in own:
        weight = weight * first_known(own["scenario_weight"][rows], 1.0)
    return table.take(rows).with_columns(found_here | {"scenario_weight": weight}), rows, notes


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
    own = waterlevels.level_columns(reader)
    result = {name: joined(values, source) for name, values in columns.items()}
    waves = reader.normalised(vocabulary.WAVES)
    for name, values in named.normalised(vocabulary.WAVES).items():
        result[name] = _prefer(joined(values, source), waves.get(name, joined(values, source)))
    reader.notes.adopt(named.notes, source)
    for name, values in own.items():
        result[name] = _prefer(only(source < 0, values), result.get(name, only(source < 0, values)))
    for text in waterlevels.period_headers(reader):
        result[text] = only(source < 0, reader.table[text])
    location = named.text("location" if "location" in named else "name")
    return result | {"location": _prefer(joined(location, source), reader.text("location"))}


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


def _entry(reader: Reader, frames: Frames, entry: Table) -> dict[str, Array]:
    """The shortest way from the inner toe to the line counts, which in a bend is less than that along the section."""
    lines = [line for shape in entry.shapes() for line in lines_in(shape.boundary if shape and shape.area else shape)]
    if not lines:
        raise InputError("Layer '{layer}' holds no lines. Choose the layer with the entry line.", layer=entry.name)
    outer, inner = reader.numbers("outer_toe_offset"), reader.numbers("inner_toe_offset")
    known = np.flatnonzero(np.isfinite(outer + inner + frames.normal[:, 0]))
    toe, normal = frames.point(inner)[known], frames.normal[known]
    shortest, faced = np.full(len(known), np.inf), np.zeros(len(known), dtype=bool)
    for line in lines if len(known) else []:
        found = line.locate(toe)
        seaward = np.sum((line.at(found.along) - frames.origin[known]) * normal, axis=1) < 0
        shortest = np.where(seaward, np.minimum(shortest, found.distance), shortest)
        crossed, shares, _ = line.crossings(frames.origin[known], frames.origin[known] - _FARTHEST_ENTRY * normal)
        np.minimum.at(shortest, crossed, inner[known][crossed] + shares * _FARTHEST_ENTRY)
        faced[crossed] = True
    length = np.full(len(outer), np.nan)
    length[known[faced]] = (shortest - (inner - outer)[known])[faced]
    reader.notes.add(known[~faced], say.ENTRY_LINE_MISSES)
    return {"foreland_length": length}


def _aquifer(reader: Reader, frames: Frames, raster: Raster, progress: Progress) -> dict[str, Array]:
    """Read along the whole hinterland, as a sand channel may rise anywhere in it."""
    start = first_known(reader.numbers("berm_start_offset"), reader.numbers("inner_toe_offset"), 0.0)
    end = np.fmax(reader.numbers("offset_to"), start + 1)
    starts, ends = frames.point(start), frames.point(end)
    known = np.flatnonzero(np.isfinite(starts[:, 0]))
    top, texts = np.full(len(start), np.nan), objects([None] * len(start))
    for chunk in progress.chunks(len(known), 200):
        rows = known[chunk]
        for row, levels in zip(rows, raster(starts[rows], ends[rows], _AQUIFER_POINTS)):
            profile = Profile(np.linspace(start[row], end[row], _AQUIFER_POINTS), levels).known()
            if len(profile.x) > 1:
                top[row], texts[row] = profile.z[0], profile.simplified().text()
    reader.notes.add(np.isfinite(top), say.AQUIFER_FROM_RASTER)
    reader.notes.add(np.isnan(top), say.NO_AQUIFER_DATA)
    return {"aquifer_top": top, "aquifer_xz": texts}
