"""The whole run: the same steps that the separate algorithms take, in one go."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from .checks.overtopping import check_overtopping
from .checks.piping import check_piping
from .checks.stability import check_stability
from .checks.wells import check_wells
from .errors import MissingColumnError
from .inputs.attach import Data, attach
from .inputs.reader import Reader
from .norms.assembly import Assembled, assemble
from .norms.requirement import Requirement
from .notes import Notes
from .pipelines.verdicts import check_pipelines
from .progress import SILENT, Progress
from .settings import Settings
from .table import Table
from .terrain.crosssections import Raster, cut


@dataclass(frozen=True)
class Case:
    trajectory: Table
    dem: Raster | None = None
    profiles: Table | None = None
    sections: Table | None = None
    data: Data = field(default_factory=Data)
    pipelines: Table | None = None
    wells: Table | None = None


@dataclass(frozen=True)
class Assessment:
    assembled: Assembled
    scenarios: Table
    pipelines: Table | None


def assess(case: Case, settings: Settings, progress: Progress = SILENT) -> Assessment:
    Requirement.read(Reader(case.trajectory, "terrain"), settings)  # a missing norm should not cost a run to discover
    water = (case.data.water_levels, case.data.entry_line)
    table = cut(case.trajectory, settings, case.dem, case.profiles, water, progress.part(0.0, 0.15))
    table = attach(table, case.data, settings, progress.part(0.15, 0.2))
    try:
        table = check_piping(table, settings, progress.part(0.2, 0.35))
    except MissingColumnError as error:
        table = _unchecked(table, "piping", error, progress)
    else:
        if case.wells is not None or "well_spacing" in table:
            table = check_wells(table, case.wells, settings, progress.part(0.35, 0.4))
    for name, check, share in (
        ("overtopping", check_overtopping, (0.4, 0.45)),
        ("stability", check_stability, (0.45, 0.7)),
    ):
        try:
            table = check(table, settings, progress.part(*share))
        except MissingColumnError as error:
            progress.warn(f"The verdict does not cover {name}: no input layer gives {error.what}.")
    pipelines = None
    if case.pipelines is not None:
        checked = check_pipelines(table, case.pipelines, settings, progress.part(0.7, 0.9))
        table, pipelines = checked.cross_sections, checked.pipelines
    return Assessment(
        assemble(table, settings, case.trajectory, case.sections, progress.part(0.9, 1.0)), table, pipelines
    )


def _unchecked(table: Table, mechanism: str, error: MissingColumnError, progress: Progress) -> Table:
    """What can be checked still is, and the map says what this mechanism lacks."""
    reason = f"no input layer gives {error.what}; add it to the subsoil, the water levels or the trajectory"
    progress.warn(f"No {mechanism} check: {reason}.")
    notes = Notes(mechanism, len(table))
    notes.fail(np.arange(len(table)), reason)
    return notes.write(table.with_columns({f"pf_{mechanism}": np.nan}))
