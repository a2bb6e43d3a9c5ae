"""The steps of an assessment, a function for each algorithm. The result of one is the `input` of the next."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from pandas import DataFrame

from ..core.advice.nextsteps import advised
from ..core.checks import fragility as curves
from ..core.checks.growth.check import check_growth, years
from ..core.checks.growth.smallslides import check_interaction
from ..core.checks.overtopping.check import check_overtopping
from ..core.checks.piping.check import check_piping
from ..core.checks.piping.wells import check_wells
from ..core.checks.stability import check as sliding
from ..core.errors import InputError
from ..core.inputs.attach import Data, attach
from ..core.norms import assembly
from ..core.pipelines.pipes import damage_zones
from ..core.pipelines.verdicts import check_pipelines
from ..core.report.results import settings_of
from ..core.terrain.crosssections import cut
from .keywords import ASSEMBLING, BUDGETS, CHECK, CUTTING, GROWING, JOINING, LOAD, NORM, PIPES, SLIDING
from .maps import as_sections
from .results import Assembly, Layer, PipelineCheck, RasterPath
from .run import Run


def crosssections(
    trajectory: Layer,
    dem: RasterPath | None = None,
    *,
    profiles: Layer | None = None,
    water_levels: Layer | None = None,
    entry_line: Layer | None = None,
    landmarks: Layer | None = None,
    outer_toe: Layer | None = None,
    inner_toe: Layer | None = None,
    exit_points: Layer | None = None,
    water_bodies: Layer | None = None,
    **settings: Any,
) -> DataFrame:
    """Cuts cross-sections, and finds the toes, crest lines, berm and ditch on each."""
    run = Run("crosssections", locals(), (*CUTTING, *NORM))
    lines, water = run.required("trajectory"), (run.table("water_levels"), run.table("entry_line"))
    terrain = (run.raster("dem"), run.table("profiles"))
    table = cut(lines, run.settings, *terrain, water, run.progress, run.marks(), run.table("water_bodies"))
    return run.checked(table, rows_of="")


def attachdata(
    input: Layer,
    *,
    subsoil: Layer | None = None,
    layers: Layer | None = None,
    aquifer_top: RasterPath | None = None,
    water_levels: Layer | None = None,
    water_level_table: Layer | None = None,
    crest_curves: Layer | None = None,
    entry_line: Layer | None = None,
    outer_profiles: Layer | None = None,
    constants: Layer | None = None,
    **settings: Any,
) -> DataFrame:
    """Joins subsoil, water levels and the entry point to cross-sections. A row is repeated for each scenario."""
    run = Run("attachdata", locals(), JOINING)
    return run.checked(attach(run.required("input"), run.data(), run.settings, run.progress))


def piping(input: Layer, **settings: Any) -> DataFrame:
    """Checks each row for uplift, heave and backward erosion.

    >>> soil = {"cover_thickness": 2.0, "cover_weight": 18, "aquifer_thickness": 25, "aquifer_k": 3e-4, "d70": 2.5e-4}
    >>> exits = DataFrame({"seepage_length": [40, 400], "water_level": 6.0, "polder_level": 1.0, **soil})
    >>> checked = piping(exits, norm=3000, trajectory_length=10_000, method="design")
    >>> (checked["fos_erosion"] > 1).tolist()
    [False, True]
    """
    run = Run("piping", locals(), CHECK)
    return run.checked(check_piping(run.required("input"), run.settings, run.progress))


def reliefwells(input: Layer, wells: Layer | None = None, **settings: Any) -> DataFrame:
    """Computes the heads and discharge of relief wells, and the uplift and heave that remain."""
    run = Run("reliefwells", locals(), CHECK)
    return run.checked(check_wells(run.required("input"), run.table("wells"), run.settings, run.progress))


def overtopping(input: Layer, **settings: Any) -> DataFrame:
    """Computes the overtopping discharge, the required crest level and the probability of too much water."""
    run = Run("overtopping", locals(), CHECK)
    return run.checked(check_overtopping(run.required("input"), run.settings, run.progress))


def stability(input: Layer, layers: Layer | None = None, **settings: Any) -> DataFrame:
    """Finds the critical slide of the inner slope by Bishop and Uplift-Van, and its probability."""
    run = Run("stability", locals(), (*CHECK, *SLIDING))
    table = run.required("input")
    if layers is not None:
        table = attach(table, Data(layers=run.table("layers")), run.settings, run.progress)
    return run.checked(sliding.check_stability(table, run.settings, run.progress))


def pipelines(input: Layer, pipelines: Layer, **settings: Any) -> PipelineCheck:
    """Lets each pipe fail along its whole line, and finds what that does to the checked cross-sections."""
    run = Run("pipelines", locals(), (*CHECK, *PIPES, *SLIDING))
    checked = check_pipelines(run.required("input"), run.required("pipelines"), run.settings, run.progress)
    run.warn_of_gaps(checked.pipelines)
    return PipelineCheck(run.checked(checked.cross_sections), run.frame(run.named(checked.pipelines), "pipelines"))


def craters(input: Layer, **settings: Any) -> DataFrame:
    """Computes each pipe's crater and failure rate. A line becomes all the ground that a crater could take."""
    run = Run("craters", locals())
    zones = damage_zones(run.required("input"), run.progress)
    run.warn_of_gaps(zones)
    return run.frame(zones, "input", own_shapes=True)


def pipegrowth(
    input: Layer, *, hydrograph: Layer | None = None, pipelines: Layer | None = None, **settings: Any
) -> DataFrame:
    """Follows a pipe's length through the floods of a run of years. This is not the statutory method."""
    run = Run("pipegrowth", locals(), (*GROWING, "samples", *LOAD, *NORM, *SLIDING, *BUDGETS))
    table = check_growth(run.required("input"), run.settings, run.flood(), run.table("pipelines"), run.progress)
    if run.settings.interaction == "on":
        table = check_interaction(table, run.settings, run.progress)
    return run.checked(table)


def assemble(
    input: Layer,
    *,
    trajectory: Layer | None = None,
    sections: Layer | None = None,
    other_results: Layer | None = None,
    pipe_verdicts: Layer | None = None,
    **settings: Any,
) -> Assembly:
    """Sums scenarios, applies the length effect, and classes the sections and the trajectory."""
    run = Run("assemble", locals(), (*NORM, *ASSEMBLING, *BUDGETS))
    table = run.required("input")
    lines, given, others, pipes = map(run.table, ("trajectory", "sections", "other_results", "pipe_verdicts"))
    done = assembly.assemble(table, run.settings, lines, given, run.progress, others, pipes)
    done = advised(done, table, settings_of(table), pipes)
    assembled = as_sections(run.frame(run.stamped(done.sections)))
    return Assembly(assembled, run.checked(done.cross_sections), run.summary(done.summary))


def fragility(input: Layer, **settings: Any) -> DataFrame:
    """The probability of failure at each water level, for checked rows such as the scenarios of an assessment.

    Cross-sections carry the settings of their checks, and those hold unless others are given.
    """
    run = Run("fragility", locals(), (*CHECK, *SLIDING))
    table = run.required("input", is_next_step=False)
    chosen = replace(settings_of(table), **{name: getattr(run.settings, name) for name in settings})
    return run.frame(curves.fragility(table, chosen, run.progress))


def slip_surfaces(input: Layer) -> DataFrame:
    """The governing slip surface of each cross-section that `stability` has checked, as a 3D line."""
    run = Run("slip_surfaces", locals())
    return run.frame(sliding.slip_surfaces(run.required("input")))


def growth_by_year(input: Layer) -> DataFrame:
    """The probability in each year, for the rows that `pipegrowth` has checked."""
    run = Run("growth_by_year", locals())
    table = run.required("input")
    if "growth_years" not in table:
        raise InputError(
            "Layer '{layer}' has no column 'growth_years'. Give the result of pipegrowth.", layer=table.name
        )
    return run.frame(years(table))
