"""Cross-sections with their profile and characteristic points."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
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
from . import survey
from .givenpoints import Marks, Places, exit_texts, given_landmarks
from .grounds import Ground, describe, measure, with_marks
from .line.landside import LandSide, land_side, water_points
from .line.trajectory import Part, Trajectory, read_trajectories
from .obstacles import on_ramps
from .raster import Raster
from .standard import standard_profiles
from .stations import Stations, stations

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
) -> Table:
    """A row per cross-section. `water` are layers that lie on the water side."""
    runs = _lay_out(read_trajectories(lines, progress), settings, profiles, water_points(water), progress)
    source = np.concatenate([run.part.row_at(run.stations.along) for run in runs])
    reader = Reader(lines, "terrain", progress)
    carried = reader.normalised(vocabulary.TRAJECTORY + vocabulary.PROPERTIES) | level_columns(reader)
    if dem is None and profiles is None:
        shapes = standard_profiles(reader, settings)
        standard = [Ground() if shape is None else describe(*shape, "standard") for shape in shapes]
        grounds = [standard[row] for row in source]
    else:
        grounds = []
        for run in runs:
            share = progress.part(len(grounds) / len(source), (len(grounds) + len(run.stations.along)) / len(source))
            grounds.extend(measure(run.stations, dem, settings, share))
    notes, marks = Notes("terrain", len(source)), marks or Marks()
    parts = [
        (run.stations.origin, run.stations.normal, run.stations.reach, np.diff(run.stations.bounds)) for run in runs
    ]
    origin, normal, reach, stretch = map(np.concatenate, zip(*parts))
    places = Places(origin, normal, reach, stretch, objects(ground.columns.get("profile_id") for ground in grounds))
    for row, given in given_landmarks(marks, places, progress).items():
        grounds[row] = with_marks(grounds[row], given)
    notes.adopt(reader.notes, source)
    warnings = [run.side.warning for run in runs for _ in run.stations.along]
    for row, ground in enumerate(grounds):
        for warning in filter(None, (warnings[row], *ground.warnings)):
            notes.add(row, warning)
        if ground.failure:
            notes.add(row, ground.failure)
    table = _table(runs, grounds, {name: values[source] for name, values in carried.items()}, settings)
    for rows in groups(zip(table["trajectory"], table["part"].tolist())).values():
        notes.add(rows[on_ramps(table["dike_width"][rows]) & (table["terrain"][rows] != "standard")], say.RAMP)
    if marks.exits is not None:
        toes = np.column_stack([table["outer_toe_offset"], table["inner_toe_offset"]])
        table = table.with_columns({"exits_xz": exit_texts(marks.exits, places, toes, notes, progress)})
    progress.reach(1.0)
    return notes.write(table)


def _lay_out(
    trajectories: list[Trajectory], settings: Settings, profiles: Table | None, water: Array, progress: Progress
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
    surveys = [] if profiles is None else survey.read_surveys(profiles, progress)
    runs, unplaced = [], {id(item): item.name for item in surveys}
    for trajectory in trajectories:
        progress.reach(0.0)
        for part in trajectory.parts:
            side = land_side(part, settings.land_side, water)
            sign = 1.0 if side.side == "right" else -1.0
            placed = survey.place(surveys, trajectory.name, part, sign)
            for item in placed:
                unplaced.pop(id(item.survey), None)
            runs.append(_Run(trajectory, part, side, stations(part, sign, placed, settings)))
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


def _table(runs: list[_Run], grounds: list[Ground], carried: dict[str, Array], settings: Settings) -> Table:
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
            carried[name] = first_known(carried.get(name, np.full(len(grounds), np.nan)), value)
    columns: dict[str, Any] = {
        "cross_section": np.arange(1, len(grounds) + 1),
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
    for name in ("crest_level", "crest_width", "ground_level", "dike_width", *(f"{n}_offset" for n in LANDMARKS)):
        measured = np.array([ground.columns.get(name, np.nan) for ground in grounds])
        columns[name] = first_known(measured, columns.get(name, np.nan))
    for name in ("terrain", "profile_id", "profile_xz"):
        columns[name] = [ground.columns.get(name) for ground in grounds]
    return Table.of("cross-sections", columns, [LineString(pair) for pair in ends])
