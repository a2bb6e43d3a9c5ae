"""What the notes say of remedies."""

from .message import doubt, info, no_result, warning

TARGET_IS_NORM = info("target_is_norm", "the target is the norm, without length effect or piping")
HEAVIER_AS_DRAWN = info(
    "heavier_as_drawn", "the design was made heavier, since it fell short as drawn beside those of its neighbours"
)

TARGET_WITHOUT_PIPELINES = warning("target_without_pipelines", "the target leaves out what pipelines add")
END_OF_RANGE = warning("end_of_range", "the best {name} lies at the end of its range; a cheaper design may lie beyond")
WELLS_FALL_SHORT = warning(
    "wells_fall_short",
    "wells cannot reach the target, even fully penetrating and as close as the table of well factors allows",
)
BERM_FALLS_SHORT = warning(
    "berm_falls_short", "a berm cannot reach the target within 4 m of thickness, 150 m of length and the terrain data"
)
NO_ROCK_DESIGNED = warning(
    "no_rock_designed", "no rock is designed, and the revetment is not checked; that needs wave_loc and wave_scale"
)
OTHER_NORM = warning("other_norm", "the two runs have different norms, and so different limits to their classes")
OTHER_SETTINGS = warning("other_settings", "the two runs were judged with another {names}, which may explain a change")
MEASURES_UNSEEN = warning("measures_unseen", "another program's result counts for piping, and it lacks these measures")
TARGET_STILL_MISSED = warning("target_still_missed", "with the measures, piping still misses its target")

WORST_SCENARIO_ONLY = doubt(
    "worst_scenario_only", "only the worst scenario is seen; choose the scenarios", "Choose the scenarios as the input."
)
STRIP_LEFT_OUT = doubt(
    "strip_left_out",
    "the designs stand on the cross-section's own ground, without the hollows and other subsoils beside it",
    "Build the design into the terrain model, and assess that.",
)

NO_DESIGN = no_result("no_design", "no design in the ranges meets the target; widen them")
SHAPES_UNKNOWN = no_result("shapes_unknown", "the stability of {count} shapes is unknown: {reason}")
ONLY_IN_ONE_RUN = no_result("only_in_one_run", "only one of the runs has this section")
OTHER_SECTIONS = no_result(
    "other_sections",
    "the runs are divided into other sections, and the worst earlier one is shown; assess both with the same SECTIONS",
)
NO_RESULT_TO_COMPARE = no_result("no_result_to_compare", "a run has no result here")
OTHER_MECHANISMS = no_result("other_mechanisms", "only one of the runs covers {names}")
OTHER_INPUTS = no_result("other_inputs", "more than the measures differs between the runs, such as '{name}'")
LESS_COVERED = no_result("less_covered", "the later run has results for less of this section")
