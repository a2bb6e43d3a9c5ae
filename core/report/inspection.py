"""One cross-section computed again, as stored or with a value changed. The stored data is never touched."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from shapely.geometry import Point

from ..arrays import first_known
from ..assessment import beyond_the_statute, check
from ..checks.fragility import fragility
from ..checks.piping.site import Site
from ..columns.column import MECHANISMS
from ..columns.reader import Reader
from ..columns.units import DAY
from ..design.berms import with_berm
from ..errors import InputError
from ..inputs.subsoil import without_values
from ..norms.requirement import Requirement
from ..norms.scenarios import sum_scenarios
from ..settings import Settings
from ..table import Table
from ..terrain.frames import Frames
from .results import column


@dataclass(frozen=True)
class WhatIf:
    """Zero leaves a value as it is stored."""

    berm_thickness: float = 0.0
    berm_length: float = 0.0
    well_spacing: float = 0.0
    aquifer_k: float = 0.0  # m/day
    level_rise: float = 0.0


@dataclass(frozen=True)
class NearbyPipe:
    name: str
    offset: float
    cover: float
    radius: float
    depth: float


@dataclass(frozen=True)
class Inspection:
    scenarios: Table
    #: One row: the scenarios summed, with the other columns from the worst.
    summed: Table
    settings: Settings
    pipes: tuple[NearbyPipe, ...] = ()

    def site(self) -> Site:
        return Site.read(Reader(self.summed, "report"), self.settings, curve_needed=False)

    def fragility(self) -> Table | None:
        with suppress(InputError):
            return fragility(self.summed, self.settings)
        return None


def inspect(
    rows: Table, settings: Settings, changes: WhatIf, pipelines: Table | None = None, mechanism: str = ""
) -> Inspection:
    """With a `mechanism`, the scenario that is the worst for that one is shown.

    A change is judged with the flood type's hydrograph, since a user's own is not stored.
    """
    if changes != WhatIf():
        stored = rows
        settings = replace(settings, level_offset=settings.level_offset + changes.level_rise)
        rows = check(_changed(rows, settings, changes), None, settings)
        if "piping_model" not in stored or "time_dependent" not in stored["piping_model"]:
            settings = replace(settings, pipe_growth="off")
        rows = beyond_the_statute(rows, settings, None, None)
    reader = Reader(rows, "assembly")
    summed = sum_scenarios(reader, Requirement.read(reader, settings), settings).table
    pf = column(rows, f"pf_{mechanism}")
    if len(summed) == 1 and len(rows) > 1 and np.isfinite(pf).any():
        worst = rows.take(np.nanargmax(pf)[None])
        summed = summed.with_columns({name: worst[name] for name in summed.columns if _is_own(name) and name in worst})
    return Inspection(rows, summed, settings, () if pipelines is None else _nearby(summed, pipelines))


def _is_own(name: str) -> bool:
    """Whether a column of the sum is one scenario's, and not of them all."""
    of_all = [f"{kind}_{mechanism}" for kind in ("pf", "beta") for mechanism in (*MECHANISMS, "pipelines")]
    return name not in (*of_all, "scenarios", "status", "note", "doubts") and not name.startswith("class_")


def _changed(rows: Table, settings: Settings, changes: WhatIf) -> Table:
    if changes.aquifer_k:
        rows = rows.with_columns({"aquifer_k": changes.aquifer_k / DAY})
        if "other_soils" in rows:
            rows = rows.with_columns({"other_soils": without_values(rows["other_soils"], {"aquifer_k"})})
    if changes.berm_thickness and changes.berm_length:
        rows = with_berm(Site.read(Reader(rows, "report"), settings), changes.berm_thickness, changes.berm_length)
    if changes.well_spacing:
        wells = {
            "well_penetration": first_known(column(rows, "well_penetration"), 1.0),
            "well_spacing": changes.well_spacing,
        }
        rows = rows.with_columns(wells | {"well_from_toe": first_known(column(rows, "well_from_toe"), 0.0)})
    return rows


def _nearby(row: Table, pipelines: Table) -> tuple[NearbyPipe, ...]:
    """The pipes that the cross-section's line meets, and those whose governing failure is in its stretch."""
    frames, line = Frames.read(Reader(row, "report")), row.shapes()[0]
    if line is None:
        return ()
    chainage, radius = column(pipelines, "governing_chainage"), column(pipelines, "crater_radius")
    governs = (chainage >= column(row, "stretch_from")[0]) & (chainage <= column(row, "stretch_to")[0])
    governs &= pipelines["trajectory"] == row["trajectory"][0]
    reader, found = Reader(pipelines, "report"), []
    for number in np.flatnonzero(np.isfinite(column(pipelines, "dike_distance") + radius)):
        shape = pipelines.shapes()[number]
        offset = pipelines["governing_offset"][number] if governs[number] else None
        if shape is not None and offset is None and shape.intersects(line):
            point: Point = shape.intersection(line).representative_point()
            offset = float((np.array([point.x, point.y]) - frames.origin[0]) @ frames.normal[0])
        if offset is not None:
            cover, depth = first_known(reader.numbers("depth"), 1.0)[number], pipelines["crater_depth"][number]
            found.append(NearbyPipe(reader.text("name")[number] or "", offset, cover, radius[number], depth))
    return tuple(found)
