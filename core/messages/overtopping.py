"""What the notes say of overtopping and rock armour."""

from .message import doubt, info, no_result, warning

NO_WAVES = info("no_waves", "no waves given: overflow only")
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

NEEDS_LEVEL_CURVE = no_result("needs_level_curve", "a probability needs a water-level curve")
ARMOUR_NEEDS_DISTRIBUTION = no_result(
    "armour_needs_distribution", "the armour's probability needs wave_loc and wave_scale"
)
