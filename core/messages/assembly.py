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

OTHER_RESULT = info("other_result", "{mechanism} has {pf:.1e} a year from '{source}'")
OTHER_NOT_RELEVANT = info("other_not_relevant", "{mechanism} plays no part here, according to '{source}'")
OTHER_REPLACES = info("other_replaces", "for {mechanism} that replaces DikeScan's own {pf:.1e}")
OTHER_IN_PART = info("other_in_part", "for {mechanism} DikeScan's own result holds on the other {metres:.0f} m")
OTHER_AS_BISHOP = info(
    "other_as_bishop", "the stability factor has Bishop's model factor, the highest; give stability_model"
)
OTHER_WORST_OF = info("other_worst_of", "the worst of {count} given cross-sections counts: {place}")

OTHER_WITHOUT_SOURCE = warning("other_without_source", "{place} names no source")
OTHER_VALUES_DIFFER = warning("other_values_differ", "the values in {place} differ; '{column}' is the worst and counts")
OTHER_OVERLAP = warning("other_overlap", "{place} overlaps {other}, and both count")
OTHER_AWAITED = warning("other_awaited", "{place} has no value yet for {mechanism}")
OTHER_INCOMPLETE = warning(
    "other_incomplete",
    "{mechanism} has no result on {metres:.0f} m; where it is not relevant, add a row with section * and pf NR",
)

OTHER_IS_ZERO = doubt(
    "other_is_zero",
    "{place} is 0, which may be a small probability that was rounded",
    "Give its digits, or write NR where the mechanism is not relevant.",
)
OTHER_NOT_HERE = doubt(
    "other_not_here",
    "{mechanism} is not given on {metres:.0f} m, and is not covered here",
    "Give its result here too, or NR where it is not relevant; section * stands for all the rest.",
)
OTHER_DISMISSES = doubt(
    "other_dismisses",
    "{place} sets {mechanism} aside without a result for this place, where DikeScan's own misses the requirement",
    "Give a probability for this section, or remove the row so that DikeScan's own counts.",
)
OTHER_LENGTH_EFFECT = doubt(
    "other_length_effect",
    "{place} is taken as the section's probability; that of a cross-section would lack the length effect",
    "Give applies_to: section or cross_section.",
)
OTHER_BY_NUMBER = doubt(
    "other_by_number",
    "{place} is placed by DikeScan's own number for this section, which another program need not share",
    "Give from_m and to_m, or the named sections as SECTIONS.",
)
OTHER_WITH_PIPES = doubt(
    "other_with_pipes",
    "what pipes add to {mechanism} is computed on DikeScan's own model, and not on the other program's",
    "Check the damaged dike in that program too.",
)
OTHER_TRAJECTORY = doubt(
    "other_trajectory",
    "{count} other results name a trajectory that is not in this run, and do not count, such as {place}",
    "Correct the name of their trajectory, or leave those rows out.",
)
OTHER_WATER_LEVELS = doubt(
    "other_water_levels",
    "LEVEL_OFFSET raises our water levels by {metres:g} m, and not those of the other results",
    "Accept this if they were computed with the same rise.",
)
OTHER_CORRELATED = doubt(
    "other_correlated",
    "taken as independent, the mechanisms that are marked as correlated give {pf:.1e} in all, which is too much",
    "Mark only overtopping and the height of structures as correlated.",
)
OTHER_SMALL_N = doubt(
    "other_small_n",
    "the length effect of {mechanism} is given as {given:.3g}, and is {usual:.3g} by the settings",
    "Empty n_trajectory, or set the length effect in the settings.",
)

OTHER_LACKING = no_result("other_lacking", "the other results do not cover it yet")
