"""The whole run: the same steps that the separate algorithms take, in one go."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from .advice.nextsteps import advised
from .checks.growth.check import check_growth
from .checks.growth.smallslides import check_interaction
from .checks.overtopping.check import check_overtopping
from .checks.piping.check import check_piping
from .checks.piping.wells import check_wells
from .checks.stability.batches import Found
from .checks.stability.check import check_stability
from .checks.stability.soils import STRENGTHS
from .columns import headers
from .columns.reader import Reader
from .errors import InputError, MissingColumnError
from .inputs.attach import Data, attach
from .language import Text
from .mechanisms.floods import Flood
from .messages import general
from .norms.assembly import Assembled, assemble
from .norms.others.reading import read_results
from .norms.requirement import Requirement
from .notes import Notes
from .parallel import processes
from .pipelines.verdicts import check_pipelines
from .pipelines.walk import craters_per_cross_section
from .progress import SILENT, Progress
from .settings import Settings
from .table import Table
from .terrain.berms import with_berms
from .terrain.crosssections import cut
from .terrain.givenpoints import Marks
from .terrain.raster import Raster
from .terrain.standard import has_standard_profile
from .workbook import Workbook, exit_rows, has_distances, with_exit_places


@dataclass(frozen=True)
class Case:
    trajectory: Table
    dem: Raster | None = None
    profiles: Table | None = None
    sections: Table | None = None
    data: Data = field(default_factory=Data)
    pipelines: Table | None = None
    wells: Table | None = None
    flood: Flood | None = None
    marks: Marks = field(default_factory=Marks)
    water_bodies: Table | None = None
    berms: Table | None = None
    other_results: Table | None = None


@dataclass(frozen=True)
class Assessment:
    assembled: Assembled
    scenarios: Table
    pipelines: Table | None


def assess(case: Case, settings: Settings, progress: Progress = SILENT) -> Assessment:
    Requirement.read(Reader(case.trajectory, "terrain"), settings)  # a missing norm should not cost a run to discover
    if case.other_results is not None:
        read_results(case.other_results, settings)  # nor should a bad cell
    reading, checking, of_pipes, options, assembling = progress.recording().divided(_efforts(case, settings))
    case, table = _with_data(case, settings, reading.begun())
    pipelines, slides = None, None if case.pipelines is None else dict[int, Found]()
    table = with_exit_places(check(table, case.wells, settings, checking, slides))
    if case.pipelines is not None:
        checked = check_pipelines(table, case.pipelines, settings, of_pipes.begun(), slides)
        table, pipelines = checked.cross_sections, checked.pipelines
    table = beyond_the_statute(table, settings, case.flood, case.pipelines, options)
    summing, advising = assembling.begun().part(0.0, 0.4), assembling.part(0.4, 1.0)
    assembled = assemble(table, settings, case.trajectory, case.sections, summing, case.other_results, pipelines)
    return Assessment(advised(assembled, table, settings, pipelines, advising), table, pipelines)


def _efforts(case: Case, settings: Settings) -> dict[str, float]:
    """For an even progress bar: about how many milliseconds each part of the run takes per cross-section."""
    tables = [case.trajectory, case.sections, case.data.subsoil, case.data.layers, case.data.constants]
    search = _search_effort([table for table in tables if table is not None])
    search *= 0.05 if case.dem is None and case.profiles is None else 1.0  # equal slopes share one search
    of_pipes = 0.0
    if case.pipelines is not None:
        craters = craters_per_cross_section(case.pipelines, case.trajectory, settings.spacing)
        of_pipes = 1.0 + craters * (0.7 + 0.26 * search)
    return {
        Text("Cross-sections"): 0.3 if case.dem is None else 2.2,
        Text("Checks"): sum(_efforts_of_checks(case.wells is not None, search).values()),
        Text("Pipelines"): of_pipes,
        Text("Options"): sum(_efforts_of_options(settings).values()),
        Text("Assembly"): 0.5,
    }


def _search_effort(tables: list[Table]) -> float:
    """Of a slope: none without strengths, and much more with spreads on them."""
    names = [name for table in tables for name in headers.match(table)]
    strengths = [name for name in names if any(strength in name for strength in STRENGTHS)]
    return bool(strengths) * (20.0 if any(name.endswith(("_cov", "_sd")) for name in strengths) else 4.5) / processes()


def _efforts_of_checks(has_wells: bool, search: float) -> dict[str, float]:
    return {
        Text("Piping"): 1.0,
        Text("Relief wells"): 0.7 * has_wells,
        Text("Overtopping"): 0.5,
        Text("Stability"): search + 0.8 * bool(search),
    }


def _efforts_of_options(settings: Settings) -> dict[str, float]:
    growth, interaction = settings.pipe_growth == "on", settings.interaction == "on"
    return {Text("Piping in time"): 100.0 * growth, Text("Small slides"): 17.0 / processes() * interaction}


def _with_data(case: Case, settings: Settings, progress: Progress) -> tuple[Case, Table]:
    """The case with its linked tables placed along the line, and its cross-sections with their data."""
    book = Workbook.read(case.trajectory, case.sections, case.marks.exits, case.data, settings, progress)
    if book is not None:
        case = replace(case, sections=book.section_table(), other_results=book.ruler.on_line(case.other_results))
        has_terrain = case.dem is not None or case.profiles is not None or has_standard_profile(case.trajectory)
        if book.exits is not None and has_distances(case.marks.exits) and not has_terrain:
            unused, drawn = (case.water_bodies, case.berms), (case.wells, case.pipelines)
            return case, exit_rows(book, book.exits, case.trajectory, case.marks, unused, settings, drawn)
    layers = (case.dem, case.profiles, (case.data.water_levels, case.data.entry_line))
    table = cut(case.trajectory, settings, *layers, progress.part(0.0, 0.55), case.marks, case.water_bodies)
    table, data = (table, case.data) if book is None else (book.on_terrain(table), book.data())
    table = attach(table, data, settings, progress.part(0.55, 1.0))
    return case, table if case.berms is None else with_berms(table, case.berms, progress)


def check(
    table: Table,
    wells: Table | None,
    settings: Settings,
    progress: Progress = SILENT,
    slides: dict[int, Found] | None = None,
) -> Table:
    """Every mechanism for which the table has data. `slides` is filled as by `check_stability`."""
    has_wells = wells is not None or "well_spacing" in table
    piping, relief, overtopping, stability = progress.divided(_efforts_of_checks(has_wells, _search_effort([table])))
    try:
        table = check_piping(table, settings, piping.begun())
    except MissingColumnError as error:
        table = _unchecked(table, "piping", error, progress)
    else:
        if has_wells:
            table = check_wells(table, wells, settings, relief.begun())
    for name, step, share in (
        ("overtopping", check_overtopping, overtopping),
        ("stability", partial(check_stability, found=slides), stability),
    ):
        try:
            table = step(table, settings, share.begun())
        except MissingColumnError as error:
            progress.warn(
                Text(
                    "The verdict does not cover {name}: no input layer gives {what}.", name=Text(name), what=error.what
                )
            )
    return table


def at_these_levels(table: Table, earlier: Settings, settings: Settings, progress: Progress = SILENT) -> Table:
    """For a later step with other water levels than its input was checked at: no result of those may stay behind."""
    checked = [name for name in settings.budgets if f"pf_{name}" in table]
    if not checked or "design_level" not in table or settings.level_offset == earlier.level_offset:
        return table
    has_extras = "pf_pipelines" in table or "piping_model" in table or "pf_interaction" in table
    if has_extras or settings.level_offset < earlier.level_offset:
        raise InputError(
            "Layer '{layer}' was checked with LEVEL_OFFSET={before:g}, and this step has {now:g}. Give the same, or "
            "run 'assess' again.",
            layer=table.name,
            before=earlier.level_offset,
            now=settings.level_offset,
        )
    progress.warn(Text("The earlier checks are done again with LEVEL_OFFSET={now:g}.", now=settings.level_offset))
    again = replace(earlier, level_offset=settings.level_offset)
    if "piping" in checked:
        has_wells, table = "pf_wells" in table, check_piping(table, again, progress)
        table = check_wells(table, None, again, progress) if has_wells else table
    table = check_overtopping(table, again, progress) if "overtopping" in checked else table
    return check_stability(table, again, progress) if "stability" in checked else table


def beyond_the_statute(
    table: Table, settings: Settings, flood: Flood | None, pipelines: Table | None, progress: Progress = SILENT
) -> Table:
    """The options that the settings ask for."""
    growth, interaction = progress.divided(_efforts_of_options(settings))
    if settings.pipe_growth == "on":
        table = check_growth(table, settings, flood, pipelines, growth.begun())
    return check_interaction(table, settings, interaction.begun()) if settings.interaction == "on" else table


def _unchecked(table: Table, mechanism: str, error: MissingColumnError, progress: Progress) -> Table:
    """What can be checked still is, and the map says what this mechanism lacks."""
    reason = general.NO_INPUT(what=error.what)
    progress.warn(Text("No {mechanism} check: {reason}.", mechanism=Text(mechanism), reason=reason.text))
    notes = Notes(mechanism, len(table))
    notes.add(np.arange(len(table)), reason)
    return notes.write(table.with_columns({f"pf_{mechanism}": np.nan}))
