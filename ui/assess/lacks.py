"""What the chosen layers lack for a coloured map: a quantity that none of them gives, or gives along this dike."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass

import numpy as np
from qgis.core import QgsCoordinateTransform, QgsMapLayer, QgsProject
from shapely.geometry import MultiLineString

from ...core.arrays import Array, absent, objects
from ...core.columns import headers
from ...core.columns.reader import Reader
from ...core.columns.vocabulary import INPUTS
from ...core.errors import InputError
from ...core.inputs.constants import read_constants
from ...core.inputs.joins import Targets, match
from ...core.language import Text, listed, marked
from ...core.settings import Settings
from ...core.table import Table
from ...core.terrain.line.polyline import lines_in, right_of
from ...core.terrain.line.trajectory import read_trajectories
from ...core.terrain.stations import SURVEY_INTERVAL
from ...processing.layers import sources
from ...processing.layers.raster import RasterSampler
from ..preflight import MOST_ROWS, Look

_PLACES = 60
#: About where the inner toe lies, from the line [m].
_TOE = 25.0
#: Less of the dike without data is left to the map to show.
_WORTH_SAYING = 0.1
_SOIL_ROLES, _LEVELS = ("LAYERS", "SUBSOIL"), {"water_level", "level_loc", "level_curve", "level"}
_SOIL = ("aquifer_top", "aquifer_thickness", "aquifer_k", "d70", "cover_weight")
_IN_PLACE_OF_TERRAIN = {"crest_level", "seepage_length", "exit_to_entry", "exit_to_outer_toe"}
#: The layers whose quantities reach a cross-section.
_DATA = ("TRAJECTORY", "SECTIONS", *_SOIL_ROLES, "WATER_LEVELS", "WATER_LEVEL_TABLE", "ENTRY_LINE", "EXIT_POINTS")
#: Layers that need not cover the dike. One with nothing this near [m] is probably the wrong one.
_LOCAL, _NEAR = ("PIPELINES", "WATER_BODIES", "WELLS", "CREST_CURVES", "OUTER_PROFILES"), 1000.0


@dataclass(frozen=True)
class Lack:
    text: Text
    #: The inputs that would mend it.
    roles: tuple[str, ...]


def lacks(look: Look, chosen: Mapping[str, QgsMapLayer], settings: Settings) -> list[Lack]:
    """`look` has the user's choice of columns applied."""
    given = quantities_in(look)
    if "AQUIFER_TOP" in chosen:
        given.add("aquifer_top")
    places = _places(look.tables["TRAJECTORY"])
    return [
        *_terrain(look, chosen, given, places),
        *_soil(look, given, places, settings),
        *_water(look, given, places, settings),
    ]


def elsewhere(look: Look) -> Iterator[Text]:
    dike = MultiLineString([line.xy for shape in look.tables["TRAJECTORY"].shapes() for line in lines_in(shape)])
    around = dike.convex_hull  # has few points, also for a whole country's dikes
    for table in (look.tables[role] for role in _LOCAL if role in look.tables):
        shapes = [] if table.geometry is None else [own for own in table.geometry if own and not own.is_empty]
        if shapes and len(table) < MOST_ROWS and not any(around.distance(shape) < _NEAR for shape in shapes):
            yield Text(
                "Layer '{layer}' has nothing within {metres:.0f} m of this dike. Is it of another area?",
                layer=table.name,
                metres=_NEAR,
            )


def quantities_in(look: Look) -> set[str]:
    """Those that some layer gives to the cross-sections."""
    given = set().union(*(_given(look.tables[role]) for role in _DATA if role in look.tables))
    return given | set(read_constants(look.tables["CONSTANTS"]) if "CONSTANTS" in look.tables else ())


def _given(table: Table) -> set[str]:
    """The quantities that have a value in some row."""
    found = {name for name, own in headers.match(table).items() if not all(_is_empty(table[h.text]) for h in own)}
    has_curve = any(headers.return_period(text) and not _is_empty(table[text]) for text in table.columns)
    return found | ({"level_curve"} if has_curve else set()) | _derived(found)


def _derived(found: set[str]) -> set[str]:
    """What follows from the quantities of one table. A sounding seldom reaches the bottom of the sand."""
    is_layered = {"is_aquifer", "top_level"} <= found
    follows = {
        "aquifer_top": is_layered or "cover_thickness" in found,
        "aquifer_thickness": is_layered and "sounding" not in found,
        "cover_weight": is_layered and bool({"weight", "cone_weight"} & found),
        "aquifer_k": "transmissivity" in found,
    }
    return {name for name, does in follows.items() if does}


def _is_empty(values: Array) -> bool:
    return bool(absent(values).all())


def _places(lines: Table) -> tuple[Targets, Targets]:
    """Points along the dike, with their toes on the one side and on the other."""
    parts = [(dike.name, part) for dike in read_trajectories(lines) for part in dike.parts]
    step = sum(part.line.length for _, part in parts) / _PLACES
    stations = [(name, part, part.line.stations(step)) for name, part in parts]
    origin = np.vstack([part.line.at(along) for _, part, along in stations])
    aside = _TOE * np.vstack([right_of(part.line.direction(along)) for _, part, along in stations])
    chainage = np.concatenate([part.start + along for _, part, along in stations])
    names = objects(name for name, _, along in stations for _ in along)
    right, left = (Targets(lines.name, origin, origin + sign * aside, chainage, names) for sign in (1, -1))
    return right, left


def _terrain(
    look: Look, chosen: Mapping[str, QgsMapLayer], given: set[str], places: tuple[Targets, Targets]
) -> Iterator[Lack]:
    if "DEM" not in chosen:
        if "PROFILES" not in chosen and not given & _IN_PLACE_OF_TERRAIN:
            yield Lack(Text("There is no terrain."), ("DEM", "PROFILES"))
        yield from _too_far(look.tables.get("PROFILES"), places, SURVEY_INTERVAL / 2, ("DEM",))
        return
    dem = sources.describe(chosen["DEM"], "DEM")
    moves = dem.crs.isValid() and look.crs.isValid() and dem.crs != look.crs
    transform = QgsCoordinateTransform(look.crs, dem.crs, QgsProject.instance()) if moves else None
    levels = RasterSampler(dem.name, dem.uri, transform, dem.no_data)(places[0].toe, places[1].toe, 5)
    yield from _uncovered(dem.name, np.isfinite(levels).any(axis=1), ("DEM",))


def _soil(look: Look, given: set[str], places: tuple[Targets, Targets], settings: Settings) -> Iterator[Lack]:
    missing = [name for name in _SOIL if name not in given]
    if len(missing) == len(_SOIL):
        yield Lack(Text("There are no subsoil data for piping."), _SOIL_ROLES)
    elif missing:
        labels = listed(marked(INPUTS[name].label) for name in missing)
        yield Lack(Text("For piping, the subsoil data lack: {labels}.", labels=labels), _SOIL_ROLES)
    for table in (look.tables[role] for role in _SOIL_ROLES if role in look.tables):
        if "sounding" not in table:  # soundings only sharpen other data, where they stand
            yield from _too_far(table, places, settings.subsoil_distance, _SOIL_ROLES)


def _water(look: Look, given: set[str], places: tuple[Targets, Targets], settings: Settings) -> Iterator[Lack]:
    if not given & _LEVELS:
        yield Lack(Text("There are no water levels."), ("WATER_LEVELS",))
    placed = look.tables.get("WATER_LEVELS", look.tables.get("WATER_LEVEL_TABLE"))
    yield from _too_far(placed, places, settings.level_distance, ("WATER_LEVELS",))


def _too_far(
    table: Table | None, places: tuple[Targets, Targets], farthest: float, roles: tuple[str, ...]
) -> Iterator[Lack]:
    if table is None or not 0 < len(table) < MOST_ROWS:
        return
    try:
        right, left = (match(side, Reader(table, "data"), farthest).rows for side in places)
    except InputError:  # how such a table is placed is for the run to say
        return
    yield from _uncovered(table.name, np.array([bool(one or other) for one, other in zip(right, left)]), roles)


def _uncovered(name: str, covered: Array, roles: tuple[str, ...]) -> Iterator[Lack]:
    share = 1 - covered.mean()
    if share == 1:
        yield Lack(Text("Layer '{layer}' has nothing along this dike.", layer=name), roles)
    elif share >= _WORTH_SAYING:
        percent = 5 * round(20 * share)
        text = Text("Layer '{layer}' has nothing along some {percent} % of this dike.", layer=name, percent=percent)
        yield Lack(text, roles)
