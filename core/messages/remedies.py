"""What the notes say of remedies."""

from .message import doubt, info, no_result, warning

TARGET_IS_NORM = info("target_is_norm", "the target is the norm, without length effect or piping")

TARGET_WITHOUT_PIPELINES = warning("target_without_pipelines", "the target leaves out what pipelines add")
END_OF_RANGE = warning("end_of_range", "the best {name} lies at the end of its range; a cheaper design may lie beyond")
WELLS_FALL_SHORT = warning(
    "wells_fall_short",
    "wells cannot reach the target, even fully penetrating and as close as the table of well factors allows",
)
BERM_FALLS_SHORT = warning(
    "berm_falls_short", "a berm cannot reach the target within 4 m of thickness, 150 m of length and the terrain data"
)

WORST_SCENARIO_ONLY = doubt(
    "worst_scenario_only", "only the worst scenario is seen; choose the scenarios", "Choose the scenarios as the input."
)

NO_DESIGN = no_result("no_design", "no design in the ranges meets the target; widen them")
SHAPES_UNKNOWN = no_result("shapes_unknown", "the stability of {count} shapes is unknown: {reason}")
