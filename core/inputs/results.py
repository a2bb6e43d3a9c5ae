"""Every result column, declared once."""

from __future__ import annotations

from ..language import tr
from .vocabulary import INPUTS, LEVEL, Column


def _result(name: str, label: str, unit: str = "", help: str = "") -> Column:
    return Column(name, label, unit, help=help)


def _reliability(name: str, label: str, factor: bool = False) -> tuple[Column, ...]:
    columns = (
        _result(f"pf_{name}", f"Probability of {label}", "1/year"),
        _result(f"beta_{name}", f"Reliability index, {label}", "-"),
    )
    return (*columns, _result(f"fos_{name}", f"Safety factor, {label}", "-")) if factor else columns


MECHANISMS = ("piping", "stability", "overtopping", "armour")
LANDMARKS = {
    "outer_toe": "Outer toe",
    "outer_crest": "Outer crest line",
    "inner_crest": "Inner crest line",
    "berm_start": "Start of berm",
    "berm_edge": "Edge of berm",
    "inner_toe": "Inner toe",
    "ditch_edge_dike": "Ditch edge, dike side",
    "ditch_bottom_dike": "Ditch bottom, dike side",
    "ditch_bottom_polder": "Ditch bottom, polder side",
    "ditch_edge_polder": "Ditch edge, polder side",
}

# fmt: off
GENERAL = (
    _result("status", "Status", help="`ok`, `warning` or `no_result`."),
    _result("note", "Note", help="Causes, warnings and the defaults that stood in for missing values."),
    _result("method", "Method", help="`design`, `characteristic` or `probabilistic`."),
    _result("run", "Run", help="The same in all outputs of one run."),
    _result("settings", "Settings", help="JSON: those that differ from their default, in this and earlier steps."),
    _result("inputs", "Inputs", help="In the summary, as JSON."),
    _result("version", "Version", help="In the summary: of DikeScan."),
    _result("n_cross", "Length effect N_cross", "-", "From the whole trajectory; for piping if the table has that."),
    _result("pf_required", "Required probability", "1/year", "At a cross-section; as `n_cross`."),
    *(column for name in MECHANISMS for column in (
        _result(f"n_cross_{name}", f"N_cross, {name}", "-"),
        _result(f"pf_required_{name}", f"Required probability, {name}", "1/year"),
        _result(f"class_wbi_{name}", f"Class, WBI 2017, {name}"),
    )),
    _result("class_wbi", "Class, WBI 2017", help="Iv to VIv, from the worst cross-section and mechanism."),
    _result("class_boi", "Class, BOI 2023", help="+III to -III, from the section's probability."),
)
TERRAIN = (
    _result("cross_section", "Cross-section", "-", "Its number; the rows of its scenarios share it."),
    _result("stretch_from", "Stands for, from", "m", "The stretch of dike that the cross-section stands for."),
    _result("stretch_to", "Stands for, to", "m"),
    _result("part", "Part", "-", "Number of the unbroken part of the trajectory."),
    _result("land_side", "Land side", help="`left` or `right` of the line's direction."),
    _result("terrain", "Terrain source", help="`dem`, `survey` or `standard`."),
    _result("exits_xz", "Given exit points", help="JSON: pairs of offset and ground level."),
    _result("offset_from", "Start of line", "m", "Offsets run landward from the trajectory's line."),
    _result("offset_to", "End of line", "m"),
    _result("profile_xz", "Profile", help="JSON pairs of offset and level; `null` marks a gap."),
    _result("aquifer_xz", "Aquifer top along the profile", help="As the profile, from the raster."),
    _result("label", "Characteristic point", help="In `POINTS`: a name below, without `_offset`."),
    *(_result(f"{name}_offset", label, "m") for name, label in LANDMARKS.items()),
    _result("scenarios", "Number of scenarios", "-", "The other columns show the worst of them."),
)
PIPING = (
    *_reliability("piping", "piping"),
    *_reliability("uplift", "uplift", factor=True),
    *_reliability("heave", "heave", factor=True),
    *_reliability("erosion", "backward erosion", factor=True),
    _result("fos_bligh", "Safety factor, Bligh", "-"),
    _result("fos_lane", "Safety factor, Lane", "-"),
    _result("critical_head", "Critical head", "m", "Sellmeijer's, without the model factor."),
    _result("design_level", "Water level at the norm", LEVEL),
    _result("exit_type", "Exit", help="`toe`, `berm`, `ditch` or `low_ground`."),
    _result("exit_offset", "Exit offset", "m"),
    _result("exit_x", "Exit x", "m", "In the metric CRS of the run."),
    _result("exit_y", "Exit y", "m"),
    _result("exit_ground", "Ground at the exit", LEVEL),
    _result("exit_cover", "Cover at the exit", "m", "As it entered the safety factors, like the next two."),
    _result("exit_response", "Response at the exit", "-"),
    _result("exit_seepage_length", "Seepage length to the exit", "m"),
    _result("seepage_deficit", "Seepage length lacking", "m", "To add so that every exit meets the requirement."),
)
PROBABILISTIC = (
    _result("beta_error", "Sampling error of beta", "-", "One standard error."),
    _result("dominant_variable", "Dominant variable", help="The one with the largest influence factor."),
    _result("influence_factors", "Influence factors", help="JSON: alpha squared per variable; they sum to 1."),
    _result("design_point", "Design point", help="JSON: each variable's most likely value at failure."),
)
FRAGILITY = (
    _result("row", "Row of the checked table", "-"),
    _result("mechanism", "Mechanism"),
    _result("pf_conditional", "Probability at this level", "-", "Given that the water reaches `water_level`."),
    _result("beta_conditional", "Reliability index at this level", "-"),
)
RELIEF = (
    *_reliability("wells", "uplift and heave with wells"),
    *_reliability("without_wells", "piping without wells"),
    _result("fos_wells_uplift", "Safety factor, uplift with wells", "-"),
    _result("fos_wells_heave", "Safety factor, heave with wells", "-"),
    _result("beta_wells_uplift", "Reliability index, uplift with wells", "-"),
    _result("beta_wells_heave", "Reliability index, heave with wells", "-"),
    _result("wells_exit_offset", "Exit offset with wells", "m"),
    _result("head_average", "Average head at the wells", "m", "Above the polder level."),
    _result("head_midway", "Head midway between wells", "m", "Above the polder level."),
    _result("well_discharge", "Discharge per well", "m3/s"),
)
STABILITY = (
    *_reliability("stability", "slope instability", factor=True),
    _result("fos_bishop", "Safety factor, Bishop", "-"),
    _result("fos_uplift_van", "Safety factor, Uplift-Van", "-"),
    _result("stability_model", "Governing slip model", help="`bishop` or `uplift_van`."),
    _result("stability_method", "Method for stability", help="Not probabilistic where no strength has a spread."),
    _result("slip_entry_offset", "Slip surface, entry", "m"),
    _result("slip_exit_offset", "Slip surface, exit", "m"),
    _result("slip_xz", "Slip surface", help="JSON pairs of offset and level."),
    _result("stability_fragility", "Fragility curve for stability", help="JSON pairs of water level and beta."),
)
OVERTOPPING = (
    *_reliability("overtopping", "overtopping"),
    _result("overtopping_discharge", "Overtopping discharge", "l/s/m", "At the norm, like the next five."),
    _result("required_crest_level", "Required crest level", LEVEL),
    _result("mean_slope", "Mean outer slope", "-", "Horizontal per vertical, over the zone that the waves reach."),
    _result("berm_factor", "Berm factor", "-"),
    _result("breaker_parameter", "Breaker parameter", "-"),
    _result("required_stone_size", "Required stone size", "m"),
    *_reliability("armour", "damage to the rock armour", factor=True),
)
PIPELINES = (
    _result("crater_radius", "Crater radius", "m"),
    _result("crater_depth", "Crater depth", "m"),
    _result("crater_cause", "Crater cause", help="`water_erosion`, `gas_erosion` or `gas_explosion`."),
    _result("softening_radius", "Softening radius", "m", "Reach of a gas explosion's softening of sand."),
    _result("rate_used", "Failure rate used", "1/m/year"),
    _result("simple_test", "Statutory simple test", help="`pass`, `fail`, or `unknown` when data is lacking."),
    _result("position", "Position", help="`foreland`, `outer_slope`, `crest`, `inner_slope`, `hinterland`, "
            "`crossing`, `out_of_reach` or `unknown`; in the screening table, the location."),
    _result("dike_distance", "Distance to the dike line", "m"),
    _result("crest_left", "Crest width left", "m", "The least that any of its craters leaves."),
    _result("cover_left", "Cover left", "m", "The least under any new exit."),
    _result("ratio_piping", "Ratio, piping", "-", "Over the worst 100 m; the limit is 0.01."),
    _result("ratio_stability", "Ratio, stability", "-", "Empty where data is lacking and the rest passes."),
    _result("ratio_overtopping", "Ratio, overtopping", "-"),
    _result("ratio_crest", "Ratio, loss of crest", "-", "The part of stability's ratio that needs no soil data."),
    _result("governing_mechanism", "Governing mechanism"),
    _result("governing_cause", "Governing cause", help="`exit`, `entry`, `crest`, `crater`, `softening`, `leak` or "
            "`grass`."),
    _result("governing_chainage", "Governing failure point, chainage", "m"),
    _result("governing_offset", "Governing failure point, offset", "m"),
    _result("pf_damaged", "Probability after that failure", "1/year"),
    _result("pf_pipelines", "Probability added by pipelines", "1/year", "Over the stretch or section."),
    _result("verdict", "Verdict", help="`pass`, `fail` or `incomplete`; for a pipe also `disused`."),
    _result("max_diameter", "Largest admissible diameter", "mm", "It and every smaller one tried pass; 0 for none."),
    _result("passing_diameters", "Diameters that pass", help="A large main fails less often, and may pass alone."),
    _result("mechanisms", "Mechanisms covered", help="What the verdict is about; it says nothing of the rest."),
)
ASSEMBLY = (
    _result("length", "Length", "m"),
    _result("coverage", "Share of the length assessed", "-"),
    _result("n_section", "Length effect in the section", "-", "For piping."),
    _result("pf_cross_section", "Worst cross-section", "1/year", "For piping."),
    _result("pf_total", "Probability, all together", "1/year", "The mechanisms covered and the pipelines."),
    _result("pf_without_pipelines", "Probability without pipelines", "1/year"),
    _result("beta_total", "Reliability index, all together", "-"),
    *(_result(f"{rule}_{name}", f"{label}, {name}", "1/year")
      for name in MECHANISMS
      for rule, label in (("p1", "Sections as independent"), ("p2", "N_cross times the worst"))),
    *(_result(f"class_boi_{name}", f"Class, BOI 2023, {name}") for name in MECHANISMS),
    _result("class_trajectory", "Trajectory class", help="A+ to D; empty while a part without result could worsen "
            "a passing class."),
    _result("conclusion", "Conclusion", help="The verdict in a sentence."),
)
GROWTH = (
    _result("pf_first_year", "In time: first year", "1/year", "Like all of these, not the statutory method."),
    _result("pf_cumulative", "In time: cumulative", "-", "The probability of failing within YEARS."),
    _result("pf_rate_highest", "In time: highest yearly rate", "1/year"),
    _result("pf_instant_first_year", "Instantaneous: first year", "1/year"),
    _result("pf_instant", "Instantaneous: cumulative", "-", "Over the same years, without flood fighting."),
    _result("time_factor", "Gain from time", "-", "`pf_instant` over `pf_cumulative`."),
    _result("year_exceeded", "First year over the requirement", "-", "Counted from 1; empty if none is."),
    _result("growth_error", "In time: sampling error", "-", "A coefficient of variation."),
    _result("growth_years", "In time: by year", help="JSON: cumulative, yearly rate and instantaneous."),
    _result("growth_exit", "In time: exit", help="JSON: distance from the toe, ground level and cover."),
)
GROWTH_USED = (
    _result("piping_model", "Piping model", help="With PIPE_GROWTH on: `time_dependent` or `instantaneous`."),
    _result("pf_statutory", "Piping by the statutory method", "1/year"),
    _result("year", "Year", "-"),
    _result("pf_rate", "In time: yearly rate", "1/year", "Given that the dike still stands."),
)
INTERACTION = (
    *_reliability("small_slide", "a small slide through the cover")[:1],
    _result("slide_from_toe", "Exit after that slide, beyond the toe", "m"),
    _result("pf_uplift_interaction", "Uplift or that slide", "1/year"),
    _result("pf_interaction", "Added to piping by that slide", "1/year"),
    _result("interaction_factor", "Interaction factor", "-", "By which it raises the probability of piping."),
)
_REMEDIES = {"wells": "Wells", "berm": "Berm", "combined": "Wells with a berm"}
_OF_WELLS = (("spacing", "spacing", "m"), ("penetration", "penetration", "-"), ("discharge", "discharge", "m3/d/m"))
_OF_BERMS = (("thickness", "thickness", "m"), ("length", "length", "m"))
_OF_ALL = (("beta", "reliability index", "-"), ("investment", "investment", "EUR/m"),
           ("present_value", "present value", "EUR/m"))
MEASURES = (
    _result("design_section", "Designed section", "-", "The rows that share one design."),
    _result("beta_target", "Target reliability index", "-"),
    _result("beta_now", "Reliability index without measures", "-", "Of the section's worst cross-section."),
    _result("advice", "Advice", help="`wells`, `berm`, `combined`, `none_needed` or `out_of_range`."),
    _result("investment", "Investment", "EUR/m", "Of the advice."),
    _result("present_value", "Present value", "EUR/m", "Of the advice."),
    *(_result(f"{kind}_{name}", f"{title}, {label}", unit)
      for (kind, title), sizes in zip(_REMEDIES.items(), (_OF_WELLS, _OF_BERMS, _OF_WELLS + _OF_BERMS))
      for name, label, unit in sizes + _OF_ALL),
    _result("wells_break_even_life", "Break-even life of the wells", "years", "From which they beat the berm."),
    *(_result(f"length_{kind}", f"{title}, length of dike", "m") for kind, title in _REMEDIES.items()),
    _result("length_unsolved", "Length without a remedy", "m", "Not in the totals."),
    _result("length_unknown", "Length without a design", "m", "For lack of data. Not in the totals."),
    _result("total_investment", "Total investment", "EUR"),
    _result("total_present_value", "Total present value", "EUR"),
)
PROFILES = (
    _result("place", "Place", "-", "The row of the input that a design is for."),
    _result("rank", "Rank", "-", "By cost, among the designs that meet the target."),
    _result("pf_target", "Target probability", "1/year"),
    *(_result(f"design_{name}", f"Design, {label}", unit) for name, label, unit in (
        ("crest_level", "Crest level", "m"), ("outer_slope", "Outer slope", "-"), ("stone_size", "Stone size", "m"),
        ("berm_height", "Berm height", "m"), ("berm_width", "Berm width", "m"))),
    *(column for name in MECHANISMS[1:] for column in (
        _result(f"design_pf_{name}", f"Design, probability of {name}", "1/year"),
        _result(f"share_{name}", f"Share of {name}", "-"))),
    _result("design_pf_total", "Design, total probability", "1/year", "That any of the three fails."),
    _result("cost", "Cost", "EUR/m"),
    _result("meets_target", "Meets the target"),
    _result("meets_budget", "Meets the fixed budget"),
    _result("cost_budget", "Cost with the fixed budget", "EUR/m"),
    _result("saving_budget", "Saving against the fixed budget", "EUR/m"),
    _result("cost_reference", "Cost of the reference", "EUR/m", "The profile that the row describes."),
    _result("saving_reference", "Saving against the reference", "EUR/m"),
)
# fmt: on

TOPICS = {
    "Every result": GENERAL,
    "Cross-sections": TERRAIN,
    "Piping": PIPING,
    "Probabilistic method": PROBABILISTIC,
    "Fragility curves": FRAGILITY,
    "Relief wells": RELIEF,
    "Piping in time, and interaction": GROWTH + GROWTH_USED + INTERACTION,
    "Stability": STABILITY,
    "Overtopping and rock armour": OVERTOPPING,
    "Pipelines": PIPELINES,
    "Sections and trajectory": ASSEMBLY,
    "Measures": MEASURES,
    "Cheapest profiles": PROFILES,
}
COLUMNS = {**INPUTS, **{column.name: column for columns in TOPICS.values() for column in columns}}
SPREADS = {"sd": "standard deviation", "cov": "variation coefficient", "dist": "distribution", "shift": "lower bound"}


def alias(name: str) -> str:
    """The readable field name of a column; empty for a column of the user's own.

    >>> alias("critical_head"), alias("d70_cov")
    ('Critical head [m]', 'Grain size d70, variation coefficient')
    """
    if name in COLUMNS:
        column = COLUMNS[name]
        unit = "m" if column.unit == LEVEL else column.unit
        return tr(column.label) if unit in ("", "-") else f"{tr(column.label)} [{tr(unit)}]"
    base, _, suffix = name.rpartition("_")
    return f"{tr(INPUTS[base].label)}, {tr(SPREADS[suffix])}" if base in INPUTS and suffix in SPREADS else ""
