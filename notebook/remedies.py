"""The functions that design a remedy, or a rule for pipes."""

from __future__ import annotations

from typing import Any

from pandas import DataFrame

from ..core.advice import comparison
from ..core.design.drawings import Drawings
from ..core.design.measures import design_measures
from ..core.design.profiles import optimise_profiles
from ..core.pipelines.screening import screening_table
from .keywords import CHECK, DAMAGING, LOAD, MEASURES, METHOD, NORM, OMEGAS, PIPING_BUDGET, PROFILES, SLIDING
from .results import Layer, Measures, Profiles
from .run import Run


def designmeasures(
    input: Layer, *, sections: Layer | None = None, land_prices: Layer | None = None, **settings: Any
) -> Measures:
    """Finds the cheapest wells, berm or pair of the two for each section that is below its target for piping."""
    run = Run("designmeasures", locals(), (*MEASURES, "section_length", *METHOD, *NORM, *PIPING_BUDGET))
    table = run.required("input")
    table = design_measures(table, run.settings, run.table("sections"), run.table("land_prices"), run.progress)
    run.warn_of_gaps(table)
    drawings = Drawings.of(table)
    drawn = (drawings.screens(), drawings.wells(), drawings.berms(), drawings.totals())
    # Measures belong with the assessment that they were designed for.
    return Measures(run.frame(run.stamped(table, keep_name=True), "input"), *map(run.frame, drawn))


def compare(
    before: Layer, after: Layer, *, measures: Layer | None = None, scenarios: Layer | None = None, **settings: Any
) -> DataFrame:
    """The sections of two runs side by side, and whether each has become better. `measures` add the advice's cost."""
    run = Run("compare", locals())
    later = run.required("after")
    table = comparison.compare(run.required("before"), later, run.table("measures"), run.table("scenarios"))
    run.warn_of_gaps(table)
    return run.frame(table)


def optimiseprofile(input: Layer, **settings: Any) -> Profiles:
    """Finds the cheapest profile whose total probability of overtopping, armour damage and sliding meets the target."""
    run = Run("optimiseprofile", locals(), (*PROFILES, *LOAD, "norm", *SLIDING, *OMEGAS))
    found = optimise_profiles(run.required("input"), run.settings, run.progress)
    return Profiles(run.checked(found.places), run.frame(found.designs))


def screeningtable(input: Layer, **settings: Any) -> DataFrame:
    """The largest admissible diameter beside one cross-section, by substance, material, pressure and location."""
    run = Run("screeningtable", locals(), ("chainage", "pipe_depth", *CHECK, *DAMAGING, *SLIDING))
    return run.frame(screening_table(run.required("input"), run.settings, run.progress))
