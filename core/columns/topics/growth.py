"""The columns of piping in time."""

from __future__ import annotations

from ..column import Column, level, reliability, result, text

# fmt: off
GROWTH = (
    text("flood_type", "Flood type", "`coast` or `river`. River, the cautious one, when absent.", "watersysteem"),
    Column("peak_duration", "Peak duration", "hours", 0.1, 2000, "When absent 4 at the coast and 48 on a river, with "
           "variation coefficients of 0.25 and 0.5.", "topduur"),
    level("base_level", "Level before the flood", "When absent the polder level; at the coast at least 0."),
    Column("tidal_amplitude", "Tidal amplitude", "m", 0, 8, "At the coast.", default=1),
    Column("erosion_coefficient", "Erosion coefficient", "-", 1e-5, 1e9, "C_e.", default=0.055, cov=0.043 / 0.055),
    Column("detection_probability", "Probability of detection", "-", 0, 1, "That a sand boil is found and fought.",
           "detectiekans", default=0),
    Column("intervention_time", "Intervention time", "hours", 0.1, 1e6, "From the first sand boil to its control.",
           default=10, cov=0.06),
    Column("recovery_rate", "Recovery rate", "-", 0, 1, "The share of its length that a pipe loses in a year.",
           default=0),
    Column("initial_pipe", "Initial pipe", "-", 0, 0.99, "A share of the seepage length.", default=0),
)
HYDROGRAPH = (Column("time", "Time", "hours", -1e5, 1e5, "With `level`, a point of a hydrograph.", "tijd"),)
GROWTH_RESULTS = (
    result("pf_first_year", "In time: first year", "1/year", "Like all of these, not the statutory method."),
    result("pf_cumulative", "In time: cumulative", "-", "The probability of failing within YEARS."),
    result("pf_rate_highest", "In time: highest yearly rate", "1/year"),
    result("pf_instant_first_year", "Instantaneous: first year", "1/year"),
    result("pf_instant", "Instantaneous: cumulative", "-", "Over the same years, without flood fighting."),
    result("time_factor", "Gain from time", "-", "`pf_instant` over `pf_cumulative`."),
    result("year_exceeded", "First year over the requirement", "-", "Counted from 1; empty if none is."),
    result("growth_error", "In time: sampling error", "-", "A coefficient of variation."),
    result("growth_years", "In time: by year", help="JSON: cumulative, yearly rate and instantaneous."),
    result("growth_exit", "In time: exit", help="JSON: distance from the toe, ground level and cover."),
)
GROWTH_USED = (
    result("piping_model", "Piping model", help="With PIPE_GROWTH on: `time_dependent` or `instantaneous`."),
    result("pf_statutory", "Piping by the statutory method", "1/year"),
    result("year", "Year", "-"),
    result("pf_rate", "In time: yearly rate", "1/year", "Given that the dike still stands."),
)
INTERACTION = (
    *reliability("small_slide", "a small slide through the cover")[:1],
    result("slide_from_toe", "Exit after that slide, beyond the toe", "m"),
    result("pf_uplift_interaction", "Uplift or that slide", "1/year"),
    result("pf_interaction", "Added to piping by that slide", "1/year"),
    result("interaction_factor", "Interaction factor", "-", "By which it raises the probability of piping."),
)
# fmt: on
