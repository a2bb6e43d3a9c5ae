"""What the notes say of overtopping and rock armour."""

from .message import doubt, info, no_result, warning

NO_WAVES = info("no_waves", "no waves given: overflow only")
FROM_CREST_CURVE = info("from_crest_curve", "waves from the curve of the required crest level")
BREAKWATER = info("breakwater", "the breakwater of the outer profile gets no credit")
NO_LEVEL_CURVE = info("no_level_curve", "no probability without a water-level curve")
NO_WAVE_DISTRIBUTION = info("no_wave_distribution", "no probability for the armour without a distribution of the waves")

ARMOUR_WITHOUT_WAVES = warning("armour_without_waves", "the rock armour is not checked without waves")
NO_WAVE_PERIOD = warning("no_wave_period", "no wave_period: the upper bound for long waves is used")
CREST_TOO_LOW = warning("crest_too_low", "the crest is too low at the norm's water level")
STONES_TOO_SMALL = warning("stones_too_small", "the stones are too small for the waves at the norm")

LONG_WAVES = doubt(
    "long_waves",
    "the breaker parameter is over 10, beyond the range of the formulas",
    "Check the wave period, and judge the overtopping by another method.",
)
WAVES_OVER_DEPTH = doubt(
    "waves_over_depth",
    "the waves are higher than the water at the outer toe is deep, and are cut down to that depth",
    "Give a profile down to the bed, or the wave height at its toe.",
)
WAVES_LEAVE_THE_DIKE = doubt(
    "waves_leave_the_dike",
    "wave_angle is over 90 degrees, so the waves run away from the dike and hardly count",
    "Give the angle from the dike's normal, not from north, and the waves of a wind that blows toward the dike.",
)
FAILURE_BEYOND_TABLE = doubt(
    "failure_beyond_table",
    "failure lies beyond the water-level table, where the curve is extrapolated",
    "Give water levels for rarer floods.",
)
FAILURE_BEYOND_CURVE = doubt(
    "failure_beyond_curve",
    "the crest lies beyond the table of required crest levels, where the curve is extrapolated",
    "Give required crest levels up to the crest.",
)
CURVE_WITHOUT_WAVES = doubt(
    "curve_without_waves",
    "the required crest level at the norm is not above the water level, so it may be a water level itself",
    "Give the required crest levels of this place, for the same year and climate as the water levels.",
)
CURVE_FOR_MORE = doubt(
    "curve_for_more",
    "the required crest levels are for {discharge:g} l/s/m, which is more than the tolerable discharge",
    "Compute them for the tolerable discharge.",
)
CURVE_DISCHARGE_UNKNOWN = doubt(
    "curve_discharge_unknown",
    "the required crest levels may be for more than the tolerable discharge",
    "Give the discharge that they were computed for as crest_discharge.",
)
CURVE_RAISED = doubt(
    "curve_raised",
    "the required crest levels are raised by LEVEL_OFFSET alone, though waves grow in deeper water",
    "Give the water levels and required crest levels of that climate, without LEVEL_OFFSET.",
)
CURVE_NOT_USED = doubt(
    "curve_not_used",
    "the required crest levels hold for the present profile only, so this design counts no waves",
    "Give the waves themselves.",
)
WETTING_BY_CURVE = doubt(
    "wetting_by_curve",
    "the required crest levels may be for more than the discharge that saturates the inner slope",
    "Give required crest levels for wetting_discharge with their crest_discharge, or the waves, or wetting_level.",
)
WALL_ON_SLOPE = doubt(
    "wall_on_slope",
    "the outer profile has a sheet-pile wall, and is checked as a slope without it",
    "Give required crest levels for this profile, or judge it by the formulas for walls.",
)

NEEDS_LEVEL_CURVE = no_result("needs_level_curve", "a probability needs a water-level curve")
ARMOUR_NEEDS_DISTRIBUTION = no_result(
    "armour_needs_distribution", "the armour's probability needs wave_loc and wave_scale"
)
