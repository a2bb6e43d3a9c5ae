"""What the notes say of sections and the trajectory."""

from .message import doubt, info, no_result, warning

DEFAULT_SIGNAL_VALUE = info("default_signal_value", "default signal_value equal to the norm")
NO_CLASS = info("no_class", "no class, as TRAJECTORY_LENGTH is not set")

SECTIONS_WITHOUT_RESULT = warning(
    "sections_without_result", "{grey} of {count} sections have no result, so the probability is a lower bound"
)
OUTSIDE_SECTIONS = warning("outside_sections", "outside the given sections")

LENGTH_UNKNOWN = doubt(
    "length_unknown",
    "the trajectory is taken to end at the last chainage; set TRAJECTORY_LENGTH",
    "Set TRAJECTORY_LENGTH.",
)

SIGNAL_VALUE_SWAPPED = no_result(
    "signal_value_swapped", "{place}: 1/{signal:g} is less strict than the norm of 1/{norm:g}; are the two swapped?"
)
WEIGHTS_NOT_ONE = no_result("weights_not_one", "{place}: the weights here sum to {total:g}; give weights that sum to 1")
NO_CROSS_SECTION = no_result("no_cross_section", "it has no cross-section")
NO_RESULT_ANYWHERE = no_result("no_result_anywhere", "no cross-section has a result; their notes say why")
RESULTS_LACKING = no_result(
    "results_lacking",
    "{lacking} of its {count} cross-sections lack a result, so the probability is at least {total:.1e}",
)
