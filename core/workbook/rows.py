"""A cross-section for each exit point, where there is no terrain to cut one from."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from shapely.geometry import LineString, Point
from shapely.ops import unary_union

from ..arrays import Array, absent, first_known, groups, joined, objects
from ..columns import vocabulary
from ..columns.mapping import in_use
from ..columns.reader import Reader
from ..columns.results import SPREADS
from ..columns.waterlevels import Loads, level_columns
from ..errors import InputError
from ..inputs.attach import Data, attach
from ..inputs.ids import linked
from ..inputs.subsoil import prefer
from ..messages import data as say
from ..messages import piping, terrain
from ..norms.requirement import Requirement
from ..notes import Notes
from ..settings import Settings
from ..table import Table
from ..terrain.givenpoints import Marks
from ..terrain.line.landside import land_side, water_points
from ..terrain.line.polyline import right_of
from ..terrain.raster import Raster, cells_of
from ..terrain.strip.exitvalues import doubt_the_spreads, exit_grounds
from .book import Workbook, notes_added, with_lower_crest
from .direction import joined_by_place
from .distances import TO_LINES, check_against_line, seepage_path
from .exits import ExitPoints, located
from .layout import Layout
from .links import is_by_exit, unlinked
from .ruler import with_ranges
from .sections import values_of

#: A cross-section is drawn at least this far to either side of the line [m].
_SHORTEST = 10.0
#: An exit this far to the water side of the line is there beyond doubt [m].
_WET = 5.0
#: Water levels from two sources differ by this much without meaning anything [m].
_SAME_LEVEL = 0.1
#: In these a layer of water levels goes before the exit's own.
_WATER = {"location", *(f"{c.name}{end}" for c in vocabulary.WATER for end in ("", *(f"_{s}" for s in SPREADS)))}


def exit_rows(
    book: Workbook,
    exits: ExitPoints,
    lines: Table,
    marks: Marks,
    unused: Sequence[Table | None],
    settings: Settings,
    drawn: Sequence[Table | None] = (),
) -> Table:
    """A row per exit point and scenario, with all data attached. The `unused` layers are those that need a terrain.

    An exit's own value goes before its scenario's, that before its section's, and that before the trajectory's.
    `drawn` are the layers that later steps join by place.
    """
    data, layout = book.given, Layout.of(book, exits)
    notes, points = layout.notes, joined(exits.points, layout.exit)
    table = book.with_sections(_frames(book, layout, points, lines, settings), notes)
    general_ground = Reader(table, "data").numbers("ground_level")

    own = {name: joined(values, layout.exit) for name, values in _own_values(exits, marks, data).items()}
    check_against_line(exits.reader, located(book.trajectory, exits.points)[1], exits.reader.notes)
    table = with_lower_crest(table, joined(exits.reader.numbers("crest_level"), layout.exit), notes)
    doubt_the_spreads(exits.reader)
    notes.adopt(exits.reader.notes, layout.exit)
    if book.ruler.is_assumed:
        all_named = bool(np.isfinite(exits.anchors).all() and np.isnan(exits.points).all())
        for name in list(joined_by_place(lines, data, drawn, all_named))[:1]:
            notes.add(layout.exit >= 0, say.DIRECTION_ASSUMED(layer=name))
    for line in (line for line in (data.entry_line, marks.outer_toe, marks.inner_toe) if line is not None):
        notes.add((layout.exit >= 0) & np.isnan(points[:, 0]), say.NEEDS_PLACE(layer=line.name))
    notes.add(layout.exit >= 0, terrain.GIVEN_EXITS_ONLY)
    for layer in (layer for layer in unused if layer is not None):
        notes.add(layout.exit >= 0, say.NEEDS_TERRAIN(layer=layer.name))
    if data.aquifer_top is not None:
        own["aquifer_top"] = first_known(_sampled(data.aquifer_top, points), own.get("aquifer_top", np.nan))
        notes.add((layout.exit >= 0) & np.isnan(own["aquifer_top"]), say.NO_AQUIFER_DATA)
    table = _overruled(table, own)

    own_level = _own_levels(book, exits, layout)
    data = replace(_by_exit(book, table, layout, notes), aquifer_top=None, entry_line=None)
    table = attach(notes.write(table), data, settings, book.progress)
    rows = table["cross_section"].astype(int) - 1
    table = _doubt_lower_water(table, own_level[rows], data, settings)
    own = {name: values[rows] for name, values in own.items() if name not in _WATER}
    return _at_the_exit(table, own, general_ground[rows], layout.tile[rows])


def with_exit_places(checked: Table) -> Table:
    """Piping places only the exits that it finds on a profile."""
    if "exit_id" not in checked:
        return checked
    return checked.with_columns({"exit_x": checked["x"], "exit_y": checked["y"]})


def _overruled(table: Table, own: dict[str, Array]) -> Table:
    return table.with_columns({name: prefer(v, table[name]) if name in table else v for name, v in own.items()})


def _frames(book: Workbook, layout: Layout, points: Array, lines: Table, settings: Settings) -> Table:
    """The cross-sections as `cut` lays them out, each drawn as far inland as its exit lies."""
    trajectory, count = book.trajectory, len(layout.exit)
    number = np.searchsorted([part.start for part in trajectory.parts], layout.chainage, side="right") - 1
    origin, normal = np.zeros((2, count, 2))
    source, sides = np.zeros(count, dtype=int), objects([None] * count)
    water = water_points((book.given.water_levels, book.given.entry_line))
    for part, rows in ((trajectory.parts[n], rows) for n, rows in groups(number.tolist()).items()):
        along, placed = layout.chainage[rows] - part.start, rows[np.isfinite(points[rows, 0])]
        to_right = part.line.locate(points[placed]).offset if len(placed) else np.zeros(0)
        found = land_side(part, settings.land_side, water)
        is_right = np.median(to_right) > 0 if found.warning and len(placed) else found.side == "right"
        sign, sides[rows] = (1.0, "right") if is_right else (-1.0, "left")
        layout.notes.add(placed[sign * to_right < -_WET], say.EXIT_IN_FRONT)
        origin[rows], source[rows] = part.line.at(along), part.row_at(along)
        normal[rows] = sign * right_of(part.line.direction(along))
    reach = np.fmax(np.sum((points - origin) * normal, axis=1), _SHORTEST)

    reader = Reader(lines, "terrain", book.progress)
    carried = reader.normalised((*vocabulary.TRAJECTORY, *vocabulary.PROPERTIES, *vocabulary.STANDARD_PROFILE))
    columns = {name: values[source] for name, values in (carried | level_columns(reader)).items()}
    layout.notes.adopt(reader.notes, source)
    for name in ("norm", "signal_value"):
        if not np.isnan(getattr(settings, name)):
            columns[name] = first_known(columns.get(name, np.full(count, np.nan)), getattr(settings, name))
    whole = np.fmax(columns.get("trajectory_length", np.full(count, np.nan)), settings.trajectory_length)
    columns.pop("trajectory", None)
    place = {"cross_section": np.arange(1, count + 1), "trajectory": trajectory.name, "chainage": layout.chainage}
    place |= {"exit_id": None, "status": None, "note": None, "part": number + 1, "land_side": sides}
    place |= {"stretch_from": layout.start, "stretch_to": layout.end, "offset_from": -_SHORTEST, "offset_to": reach}
    columns |= {"trajectory_length": np.fmax(whole, trajectory.length), "x": points[:, 0], "y": points[:, 1]}
    ends = zip(origin - _SHORTEST * normal, origin + reach[:, None] * normal)
    return Table.of("cross-sections", place | columns, [LineString(pair) for pair in ends])


def _own_values(exits: ExitPoints, marks: Marks, data: Data) -> dict[str, Array]:
    """A line that is given gives the distance that an exit lacks, and shortens one that is too long."""
    reader = exits.reader
    own = values_of(reader) | {name: reader.numbers(name) for name in TO_LINES}
    own["ground_level"] = exit_grounds(reader)
    numbers = objects(str(row + 1) for row in reader.table.origin)
    own["exit_id"] = prefer(reader.text("exit_id"), prefer(reader.text("name"), numbers))
    placed = np.flatnonzero(np.isfinite(exits.points[:, 0]))
    for name, layer in zip(TO_LINES, (data.entry_line, marks.outer_toe, marks.inner_toe)):
        if layer is not None and layer.has_shapes():
            drawn = unary_union([shape.boundary if shape.area else shape for shape in layer.shapes() if shape])
            own[name] = own[name].copy()
            measured = np.array([drawn.distance(Point(point)) for point in exits.points[placed]])
            own[name][placed] = np.fmin(own[name][placed], measured)
    return own


def _sampled(raster: Raster, points: Array) -> Array:
    levels = np.full(len(points), np.nan)
    for row in np.flatnonzero(np.isfinite(points[:, 0])):
        levels[row] = cells_of(raster, points[[row]]).at(points[[row]])[0]
    return levels


def _own_levels(book: Workbook, exits: ExitPoints, layout: Layout) -> Array:
    levels = joined(exits.reader.numbers("water_level"), layout.exit)
    if book.sections is None:
        return levels
    return first_known(levels, joined(book.sections.reader.numbers("water_level"), book.section_of_tile[layout.tile]))


def _doubt_lower_water(table: Table, own: Array, data: Data, settings: Settings) -> Table:
    """A layer of water levels goes before the workbook's own, which may be higher for a reason."""
    layer = data.water_level_table if data.water_levels is None else data.water_levels
    if layer is None or np.isnan(own).all():
        return table
    reader, notes = Reader(table, "data"), Notes("data", len(table))
    used = Loads.read(reader, Requirement.read(reader, settings).p_norm, 0.0).design_level
    notes.add(
        own > used + _SAME_LEVEL, lambda row: say.OWN_LEVEL_HIGHER(own=own[row], used=used[row], layer=layer.name)
    )
    return notes_added(table, notes)


def _by_exit(book: Workbook, table: Table, layout: Layout, notes: Notes) -> Data:
    """The data; scenarios that name their exit point hold for its stretch."""
    subsoil = book.given.subsoil
    if subsoil is None or not is_by_exit(subsoil):
        return book.data()
    subsoil = in_use(subsoil)
    ids = Reader(subsoil, "data").text("exit_id")
    for name, rows in groups(table["exit_id"]).items():
        if name is not None and len(rows) > 1:
            raise InputError("Two exit points are called '{name}'. Give each its own id.", name=name)
    row = linked(ids, table["exit_id"])
    for lost in np.flatnonzero(row < 0)[:1]:
        notes.add(np.arange(len(table)), unlinked(subsoil, lost, ids[lost]))
    notes.add(~absent(table["exit_id"]) & ~np.isin(np.arange(len(table)), row), say.NO_SCENARIOS(layer=subsoil.name))
    found = np.flatnonzero(row >= 0)
    named, section = book.links(Reader(subsoil, "data")).section, book.section_of_tile[layout.tile]
    for odd in found[(named[found] >= 0) & (named[found] != section[row[found]])].tolist():
        concerned = (np.arange(len(table)) == row[odd]) | (section == named[odd])
        notes.add(concerned, say.EXIT_OF_OTHER_SECTION(place=subsoil.place(odd)))
    ranged = with_ranges(subsoil.take(found), table["stretch_from"][row[found]], table["stretch_to"][row[found]])
    return replace(replace(book, given=replace(book.given, subsoil=None)).data(), subsoil=ranged)


def _at_the_exit(table: Table, own: dict[str, Array], section_ground: Array, tile: Array) -> Table:
    """With each exit's own values back in place, and the path and the cover that follow from them."""
    notes, nothing = Notes("data", len(table)), np.full(len(table), np.nan)
    ground, is_exit = own["ground_level"], ~absent(table["exit_id"])
    general = first_known(np.where(table["ground_level"] != ground, table["ground_level"], np.nan), section_ground)
    notes.add(is_exit & np.isnan(ground) & np.isfinite(general), say.EXIT_WITHOUT_GROUND)
    for rows in groups(tile.tolist()).values():
        if np.isfinite(ground[rows]).any():
            general[rows] = first_known(general[rows], np.nanmedian(ground[rows]))
    table = _overruled(table, own)
    reader = Reader(table, "data")
    columns = seepage_path(reader, np.isfinite(own.get("seepage_length", nothing)), notes)

    # A thickness that is not the exit's own holds for the general ground: a ditch thins it.
    cover = reader.numbers("cover_thickness")
    shared = np.isfinite(cover + ground) & np.isnan(own.get("cover_thickness", nothing))
    if shared.any():
        thinned = np.fmin(cover - np.maximum(general - ground, 0), ground - reader.numbers("aquifer_top"))
        columns["cover_thickness"] = np.where(shared, np.maximum(thinned, 0), cover)
        spread = np.where(shared, cover * reader.numbers("cover_thickness_cov"), np.nan)
        columns["cover_thickness_sd"] = first_known(reader.numbers("cover_thickness_sd"), spread)
        notes.add(shared & (general > ground), lambda row: piping.COVER_HOLDS_AT(level=general[row]))
    return notes_added(table.with_columns(columns), notes)
