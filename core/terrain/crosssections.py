"""Cross-sections with their profile and characteristic points."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any, Callable

import numpy as np
from shapely.geometry import LineString

from ..arrays import Array, first_known, groups, objects
from ..columns import vocabulary
from ..columns.reader import Reader
from ..columns.results import LANDMARKS
from ..columns.waterlevels import level_columns
from ..errors import InputError
from ..language import Text
from ..messages import terrain as say
from ..notes import Notes
from ..progress import SILENT, Progress
from ..settings import Settings
from ..table import Table
from . import gaps, grounds, survey
from .detection import Landmarks
from .givenpoints import Marks, Places, given_exits, given_landmarks
from .grounds import Ground
from .line.landside import LandSide, WaterPoints, land_side
from .line.trajectory import Part, Trajectory, pieces_of_longer, read_trajectories
from .obstacles import on_ramps
from .raster import Raster
from .standard import standard_profiles
from .stations import Stations, stations
from .strip.extent import PAST_THE_END, Terrain
from .strip.lanes import Lanes
from .strip.points import PAST, Strip
from .strip.scan import Scan
from .strip.surroundings import with_surroundings
from .waterbodies import WaterBodies

MOST_CROSS_SECTIONS = 1_000_000


@dataclass(frozen=True)
class _Run:
    trajectory: Trajectory
    part: Part
    side: LandSide
    stations: Stations


def cut(
    lines: Table,
    settings: Settings,
    dem: Raster | None = None,
    profiles: Table | None = None,
    water: Sequence[Table | None] = (),
    progress: Progress = SILENT,
    marks: Marks | None = None,
    water_bodies: Table | None = None,
) -> Table:
    """A row per cross-section, with the strip that it stands for. `water` are layers that lie on the water side."""
    marks, bodies = marks or Marks(), WaterBodies.read(water_bodies, progress)
    trajectories = read_trajectories(lines, progress)
    runs = _lay_out(trajectories, settings, dem, profiles, water, progress)
    source = np.concatenate([run.part.row_at(run.stations.along) for run in runs])
    reader, notes, places = Reader(lines, "terrain", progress), Notes("terrain", len(source)), _places(runs)
    carried = reader.normalised(vocabulary.TRAJECTORY + vocabulary.PROPERTIES) | level_columns(reader)
    given = given_landmarks(marks, places, progress)
    if dem is not None:
        found = _scanned(runs, Terrain(dem, bodies, _soundings(runs), settings), marks, given, progress)
    elif profiles is not None:
        found = _surveyed(runs, places, bodies, given)
    else:
        shapes = standard_profiles(reader, settings)
        standard = [Ground() if shape is None else grounds.describe(*shape, "standard") for shape in shapes]
        found = [grounds.with_marks(standard[row], given.get(number, {})) for number, row in enumerate(source)]
    if dem is not None or profiles is not None:
        each = iter(found)
        parts = ((list(islice(each, len(run.stations.along))), run.stations.along) for run in runs)
        found = [ground for part in parts for ground in with_surroundings(*part)]
    if bodies.bodies:
        ends = np.vstack([_open_ends(run) for run in runs])
        found = [_with_bodies(ground, bodies, places, row, ends[row]) for row, ground in enumerate(found)]

    notes.adopt(reader.notes, source)
    sides = [run.side for run in runs for _ in run.stations.along]
    for row, (side, ground) in enumerate(zip(sides, found)):
        for said in filter(None, (side.warning, *ground.said)):
            notes.add(row, said)
    table = _table(runs, found, {name: values[source] for name, values in carried.items()}, settings)
    lone = np.array([ground.source == "survey" and ground.strip is None for ground in found])
    _judge_together(table, notes, lone, pieces_of_longer(trajectories, reader, settings.trajectory_length))
    if bodies.bodies and not any(bodies.near(corners) for corners in map(places.corners, range(len(table)))):
        notes.add(np.arange(len(table)), say.LAYER_FAR(layer=water_bodies.name if water_bodies else ""))
    if marks.exits is not None:
        table = given_exits(table, marks.exits, places, notes, progress)
    progress.reach(1.0)
    return notes.write(table)


def _places(runs: list[_Run]) -> Places:
    def joined(values: Callable[[Stations], Any]) -> Array:
        return np.concatenate([values(run.stations) for run in runs])

    # Chainage rises to the left of a cross-section when the land is on the right.
    ahead = joined(lambda own: np.column_stack([own.bounds[:-1] - own.along, own.bounds[1:] - own.along]))
    signs = np.concatenate([np.full(len(run.stations.along), 1 if run.side.side == "right" else -1) for run in runs])
    return Places(
        joined(lambda own: own.origin),
        joined(lambda own: own.normal),
        joined(lambda own: own.reach),
        np.sort(-signs[:, None] * ahead, axis=1),
        joined(lambda own: objects(placed and placed.survey.name for placed in own.surveys)),
    )


def _soundings(runs: list[_Run]) -> Array:
    placed = ((origin, own) for run in runs for origin, own in zip(run.stations.origin, run.stations.surveys) if own)
    known = ((origin, own.normal, own.profile.known()) for origin, own in placed)
    points = (np.column_stack([origin + line.x[:, None] * normal, line.z]) for origin, normal, line in known)
    return np.vstack([np.zeros((0, 3)), *points])


def _scanned(
    runs: list[_Run], terrain: Terrain, marks: Marks, given: dict[int, Landmarks], progress: Progress
) -> list[Ground]:
    found: list[Ground] = []
    count, settings = sum(len(run.stations.along) for run in runs), terrain.settings
    for run in runs:
        # With the land always on the right, the way in which the line was drawn makes no difference.
        numbers = len(found) + np.arange(len(run.stations.along))
        line, where, order = (run.part.line, run.stations, 1)
        if run.side.side == "left":
            line, where, order = line.reversed(), where.reversed(line.length), -1
        lanes = Lanes.of(line, where, (settings.reach_water, settings.reach_land))
        # A toe line crosses every lane; a cross-section's points stand for the lanes beside it.
        own = [dict(given.get(number, {})) for number in numbers[::order][lanes.station].tolist()]
        places = Places(lanes.origin, lanes.normal, lanes.reach, np.zeros((len(own), 2)), objects([None] * len(own)))
        for lane, toes in given_landmarks(replace(marks, points=None), places, progress.silent()).items():
            own[lane] |= {} if lanes.is_central[lane] else toes
        share = progress.part(numbers[0] / count, (numbers[-1] + 1) / count)
        found += Scan(terrain, line, where, lanes, own).run(share)[::order]
    return found


def _surveyed(runs: list[_Run], places: Places, bodies: WaterBodies, given: dict[int, Landmarks]) -> list[Ground]:
    found = []
    for row, placed in enumerate(placed for run in runs for placed in run.stations.surveys):
        if placed is None:
            found.append(Ground(said=(say.NO_SURVEY(),)))
        else:
            ground = grounds.surveyed(placed, given.get(row, {}), None, bodies, places.origin[row], places.reach[row])
            found.append(grounds.standing_alone(ground, places.stretch[row]))
    return found


def _open_ends(run: _Run) -> Array:
    """(station, 2): whether the line ends on its left, and on its right."""
    ends = np.zeros((len(run.stations.along), 2), dtype=bool)
    ends[-1, 0] = ends[0, 1] = not run.part.line.closed
    return ends if run.side.side == "right" else ends[:, ::-1]


def _with_bodies(ground: Ground, bodies: WaterBodies, places: Places, row: int, open_ends: Array) -> Ground:
    """For a lone profile. A DEM's cells have the beds already."""
    profile, frame, reach = ground.profile, (places.origin[row], places.normal[row]), places.reach[row]
    if ground.strip is not None or profile is None or not ground.landmarks:
        return ground
    outer, toe, sides = ground.landmarks["outer_toe"], ground.landmarks["inner_toe"], places.sides[row]
    points = [ground.points, gaps.beds_beside(profile, outer, toe, bodies, frame, np.array([reach, sides]))]
    for end, further in np.column_stack([sides, sides + np.array([-1, 1]) * PAST_THE_END])[open_ends]:
        beds = gaps.beds_beside(profile, outer, toe, bodies, frame, np.array([reach, [end, further]]))
        path = np.hypot(beds.offset - outer, beds.aside - end)
        points.append(replace(beds, kind=np.where(beds.is_exit, PAST, beds.kind), path=path))
    if ground.source == "standard":
        profile = gaps.with_water_bodies(profile, toe, bodies, *frame, reach)
    return replace(ground, profile=profile, points=Strip.joined(*points))


def _judge_together(table: Table, notes: Notes, lone: Array, pieces: dict[str, str]) -> None:
    """What shows only beside other cross-sections, or other trajectories."""
    for (name, _), rows in groups(zip(table["trajectory"], table["part"].tolist())).items():
        ramps = rows[on_ramps(table["dike_width"][rows]) & (table["terrain"][rows] != "standard")]
        notes.add(ramps[lone[ramps]], say.RAMP)
        notes.add(ramps[~lone[ramps]], say.RAMP_IN_PLAN)
        if name in pieces:
            notes.add(rows, say.PIECE_OF_LONGER(other=pieces[name]))


def _lay_out(
    trajectories: list[Trajectory],
    settings: Settings,
    dem: Raster | None,
    profiles: Table | None,
    water: Sequence[Table | None],
    progress: Progress,
) -> list[_Run]:
    count = sum(trajectory.length for trajectory in trajectories) / settings.spacing
    if count > MOST_CROSS_SECTIONS:
        raise InputError(
            "A spacing of {spacing:g} m gives {count:,.0f} cross-sections; the limit is {most_cross_sections:,}. "
            "Raise SPACING, select fewer trajectories, or check the layer's CRS.",
            spacing=settings.spacing,
            count=count,
            most_cross_sections=MOST_CROSS_SECTIONS,
        )
    surveys = [] if profiles is None else survey.read_surveys(profiles, progress, with_gaps=True)
    points = WaterPoints.of(water, [trajectory.name for trajectory in trajectories])
    runs, unplaced = [], {id(item): item.name for item in surveys}
    for trajectory in trajectories:
        progress.reach(0.0)
        for part in trajectory.parts:
            side = land_side(part, settings.land_side, points.of_trajectory(trajectory, trajectories))
            sign = 1.0 if side.side == "right" else -1.0
            placed = survey.place(surveys, trajectory.name, part, sign)
            for item in placed:
                unplaced.pop(id(item.survey), None)
            runs.append(_Run(trajectory, part, side, stations(part, sign, placed, settings, dem)))
    for warning in dict.fromkeys(run.side.warning for run in runs if run.side.warning):
        concerned = list(dict.fromkeys(run.trajectory.name for run in runs if run.side.warning == warning))
        progress.warn(Text("Trajectory {names}: {warning}.", names=_some(concerned), warning=warning.text))
    if unplaced:
        progress.warn(
            Text(
                "Surveyed profile {names} does not cross the line, or too obliquely.",
                names=_some(list(unplaced.values())),
            )
        )
    return runs


def _some(names: list[str]) -> str:
    first = ", ".join(names[:5])
    return Text("{names} and {count} more", names=first, count=len(names) - 5) if len(names) > 5 else first


def _table(runs: list[_Run], found: list[Ground], carried: dict[str, Array], settings: Settings) -> Table:
    def per_run(value: Callable[[_Run], Any]) -> list[Any]:
        return [item for run in runs for item in [value(run)] * len(run.stations.along)]

    def joined(values: Callable[[_Run], Array]) -> Array:
        return np.concatenate([values(run) for run in runs])

    reach = joined(lambda run: run.stations.reach)
    ends = joined(lambda run: run.stations.ends)
    whole = np.fmax(carried.pop("trajectory_length", np.nan), settings.trajectory_length)
    carried.pop("trajectory", None)
    for name, value in (("norm", settings.norm), ("signal_value", settings.signal_value)):
        if not np.isnan(value):
            carried[name] = first_known(carried.get(name, np.full(len(found), np.nan)), value)
    columns: dict[str, Any] = {
        "cross_section": np.arange(1, len(found) + 1),
        "trajectory": per_run(lambda run: run.trajectory.name),
        "chainage": joined(lambda run: run.part.start + run.stations.along),
        "status": None,
        "note": None,
        "part": per_run(lambda run: 1 + [part.start for part in run.trajectory.parts].index(run.part.start)),
        "stretch_from": joined(lambda run: run.part.start + run.stations.bounds[:-1]),
        "stretch_to": joined(lambda run: run.part.start + run.stations.bounds[1:]),
        "trajectory_length": np.fmax(per_run(lambda run: run.trajectory.length), whole),
        "land_side": per_run(lambda run: run.side.side),
        "offset_from": reach[:, 0],
        "offset_to": reach[:, 1],
        **carried,
    }
    # The rows of a standard profile share one ground, and so its text.
    distinct = {id(ground): ground for ground in found}
    described = {key: ground.columns() for key, ground in distinct.items()}
    cells = [described[id(ground)] for ground in found]
    for name in ("crest_level", "crest_width", "ground_level", "dike_width", *(f"{n}_offset" for n in LANDMARKS)):
        measured = np.array([own.get(name, np.nan) for own in cells])
        columns[name] = first_known(measured, columns.get(name, np.nan))
    for name in ("terrain", "profile_id", "profile_xz", "strip", "hollows"):
        columns[name] = objects(own[name] for own in cells)
    columns["bank_level"] = np.array([ground.bank for ground in found]).round(2)
    columns["surrounding_level"] = np.array([ground.surroundings for ground in found]).round(2)
    columns["line_xy"] = objects(text for run in runs for text in run.stations.bends(run.part.line))
    return Table.of("cross-sections", columns, [LineString(pair) for pair in ends])
