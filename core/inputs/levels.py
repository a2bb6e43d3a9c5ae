"""Water levels and required crest levels, joined to cross-sections."""

from __future__ import annotations

import numpy as np
from shapely.geometry import Point

from ..arrays import Array, absent, first_known, groups, joined, only
from ..columns import vocabulary, waterlevels
from ..columns.pairs import read_pairs
from ..columns.reader import Reader
from ..errors import InputError
from ..language import Text
from ..messages import data as say
from ..messages import terrain
from ..notes import Notes
from ..progress import Progress
from ..reliability.curves import Curve, Curves
from ..table import Table
from ..terrain.frames import Frames, read_sides
from ..terrain.line.polyline import right_of
from .ids import linked
from .joins import Targets, match
from .subsoil import prefer

#: Beyond these a level is another place's [m]. Waves change with the dike's bearing, so their distance is shorter.
_FAR_LEVEL, _FAR_CREST = 2000.0, 1000.0
#: A point before a stretch is of this dike if it lies at most this much further out than the nearest point [m].
_ALONGSIDE = 100.0
#: The curves before one stretch are compared at this yearly frequency.
_RARE = 1e-4


def carried(reader: Reader, given: Reader, source: Array) -> dict[str, Array]:
    """A quantity counts in whichever data layer it stands. The subsoil layer has the last word."""
    own, found = reader.normalised(vocabulary.PROPERTIES), {}
    for name, values in given.normalised(vocabulary.PROPERTIES).items():
        found[name] = prefer(joined(values, source), own.get(name, joined(values, source)))
    reader.notes.adopt(given.notes, source)
    return found


def water_levels(
    reader: Reader, targets: Targets, layer: Table, curves: Table | None, farthest: float, progress: Progress
) -> dict[str, Array]:
    """The columns for each row of `reader`. `curves` is a long table that the places of `layer` name."""
    places, columns, notes = _level_places(Reader(layer, "data", progress), curves, progress)
    named, distance = Reader(places, "data"), np.zeros(len(reader.table))
    if _has_no_place(named):
        if "location" not in reader or "location" not in named:
            raise InputError(
                "Layer '{layer}' holds {count} water levels but not where they are. Give the points as WATER_LEVELS "
                "and this table as WATER_LEVEL_TABLE, or add from_m and to_m.",
                layer=places.name,
                count=len(places),
            )
        source = linked(reader.text("location"), named.text("location"))
    else:
        found = match(targets, named, farthest)
        source, distance = np.array([rows[0] if rows else -1 for rows in found.rows], dtype=int), found.distance
        is_named = _as_named(reader, targets, named, source, distance)
        reader.notes.add(
            np.array([len(rows) > 1 for rows in found.rows], dtype=bool) & ~is_named,
            lambda row: say.SECOND_WATER_LEVEL(place=places.place(found.rows[row][1])),
        )
    reader.notes.add(
        (source >= 0) & (distance > _FAR_LEVEL), lambda row: say.FAR_WATER_LEVEL(distance=distance[row] / 1000)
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
    result |= carried(reader, named, source)
    for name, values in own.items():
        result[name] = prefer(only(source < 0, values), result.get(name, only(source < 0, values)))
    for text in waterlevels.period_headers(reader):
        result[text] = only(source < 0, reader.table[text])
    return result | {"location": prefer(joined(_names(named), source), reader.text("location"))}


def _names(reader: Reader) -> Array:
    return reader.text("location" if "location" in reader else "name")


def _has_no_place(places: Reader) -> bool:
    return not (places.table.has_shapes() or "from_m" in places or "trajectory" in places) and len(places.table) > 1


def _as_named(reader: Reader, targets: Targets, places: Reader, source: Array, distance: Array) -> Array:
    """Puts the location that an exit point or its section names in place of the nearest. Returns where it did.

    A cross-section that has its levels already got the name with them, from an earlier layer.
    """
    wanted, names, table = reader.text("location"), _names(places), reader.table
    is_own_name = "stretch_from" in table and ("exit_id" in table or not waterlevels.level_columns(reader))
    if not is_own_name or absent(names).all():
        return np.zeros(len(table), dtype=bool)
    row = linked(wanted, names)
    reader.notes.add(
        ~absent(wanted) & (row < 0), lambda own: say.UNKNOWN_LOCATION(layer=places.table.name, name=wanted[own])
    )
    is_named = np.isin(row, [rows[0] for rows in groups(names).values() if len(rows) == 1])
    source[is_named], shapes = row[is_named], places.table.shapes()
    for own in np.flatnonzero(is_named).tolist():
        distance[own] = 0.0 if shapes[row[own]] is None else shapes[row[own]].distance(Point(targets.origin[own]))
    return is_named


def _long_places(reader: Reader, quantity: str = "") -> tuple[Array, Array]:
    """Of a table with a row per level: the first row of each place, and its curve."""
    where = [None if shape is None else shape.wkb for shape in reader.table.shapes()]
    starts = first_known(reader.numbers("from_m"), -1.0)
    places = list(groups(zip(_names(reader), where, starts, reader.text("trajectory"))).values())
    return np.array([rows[0] for rows in places], dtype=int), waterlevels.long_curves(reader, places, quantity)


def _level_places(reader: Reader, curves: Table | None, progress: Progress) -> tuple[Table, dict[str, Array], Notes]:
    """A row per place, with its water-level columns and what is wrong with them."""
    table, names = reader.table, _names(reader)
    _refuse_crest_levels(reader)
    if waterlevels.is_long(reader):
        _doubt_the_import(reader)
        first, texts = _long_places(reader)
        notes = Notes("data", len(first))
        notes.adopt(reader.notes, first)
        return table.take(first), {"level_curve": texts}, notes
    columns = waterlevels.level_columns(reader)
    if curves is not None:
        reader.require("location", "name")
        long = Reader(curves, "data", progress)
        _refuse_crest_levels(long)
        long.require("location", "name")
        _doubt_the_import(long)
        listed = groups(name and name.lower() for name in _names(long))
        texts = waterlevels.long_curves(long, list(listed.values()))
        source = linked((name and name.lower() for name in names), listed)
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


def _doubt_the_import(reader: Reader) -> None:
    """What the import could not be sure of goes with each curve to the rows that it serves."""
    doubts, names = reader.text("table_doubt"), _names(reader)
    for row in np.flatnonzero(~absent(doubts)).tolist():
        for word, message in (("kind", say.KIND_UNKNOWN), ("end", say.TABLE_ENDS_EARLY)):
            if word in doubts[row]:
                reader.notes.add(row, message(name=names[row] or ""))


def _refuse_crest_levels(reader: Reader) -> None:
    if "required_crest" in reader and "level" not in reader and not waterlevels.level_columns(reader):
        raise InputError(
            "Layer '{layer}' holds required crest levels, which are no water levels. Give it as CREST_CURVES.",
            layer=reader.table.name,
        )


def crest_curves(
    reader: Reader, targets: Targets, layer: Table, farthest: float, progress: Progress
) -> dict[str, Array]:
    """Per row the nearest curve of the required crest level, or a higher one that lies before its stretch."""
    given = Reader(layer, "data", progress)
    if "required_crest" not in given:
        raise InputError(
            "Layer '{layer}' has no column 'required_crest', so it may hold water levels. Import the required crest "
            "levels with QUANTITY=required_crest, or choose their column.",
            layer=layer.name,
        )
    first, texts = _long_places(given, "required_crest")
    discharge = given.numbers("crest_discharge")[first]
    if given.notes.failed.any():
        raise InputError("A cell cannot be read: {reason}.", reason=given.notes.reason(given.notes.failed.argmax()))
    places, distance = Reader(layer.take(first), "data"), np.zeros(len(reader.table))
    if _has_no_place(places):
        source = linked(reader.text("location"), _names(places))
        if np.all(source < 0):
            raise InputError(
                "Layer '{layer}' does not say where its curves hold. Import it with LOCATIONS, add from_m and to_m, or "
                "name the locations of the water levels.",
                layer=layer.name,
            )
    else:
        found = match(targets, places, farthest)
        level = Curves.of([Curve.tabulated(*read_pairs(text).T) for text in texts]).level(np.log(_RARE))
        before = _before_each(reader, places, found.distance)
        rivals = ([*nearest, *own] if nearest else [] for nearest, own in zip(found.rows, before))
        source = np.array([max(rows, key=level.__getitem__, default=-1) for rows in rivals], dtype=int)
        distance = found.distance
    reader.notes.add(
        (source >= 0) & (distance > _FAR_CREST), lambda row: say.FAR_CREST_CURVE(distance=distance[row] / 1000)
    )
    _doubt_the_import(places)
    reader.notes.adopt(places.notes, source)
    earlier = reader.text("crest_curve")
    reader.notes.add((source < 0) & absent(earlier), say.NO_CREST_CURVE(layer=layer.name))
    return {
        "crest_curve": prefer(joined(texts, source), earlier),
        "crest_discharge": np.where(source >= 0, joined(discharge, source), reader.numbers("crest_discharge")),
    }


def _before_each(reader: Reader, places: Reader, nearest: Array) -> list[list[int]]:
    """Per cross-section, the points that lie before its stretch."""
    frames, sides = Frames.read(reader), read_sides(reader)
    points, found = Frames.read(places).origin, []
    for origin, normal, (left, right), reach in zip(frames.origin, frames.normal, sides, nearest):
        outward, aside = (origin - points) @ normal, (points - origin) @ right_of(normal)
        is_before = (aside > left) & (aside < right) & (outward >= 0) & (outward <= reach + _ALONGSIDE)
        found.append(np.flatnonzero(is_before).tolist())
    return found
