"""What the notes say of stability."""

from .message import doubt, info, no_result, warning

#: No step writes this any more, but stored results hold it.
DEFAULT_DIKE_TYPE = info("default_dike_type", "default dike_type clay")
UNKNOWN_DIKE_TYPE = info("unknown_dike_type", "no dike_type: the higher of the phreatic lines of clay and sand is used")
SHORT_FLOOD = info(
    "short_flood", "the phreatic line of a clay dike suits a short flood; for one of weeks, give phreatic_xz"
)
UNKNOWN_COVER_K = info(
    "unknown_cover_k", "no core_k with dike_cover_k: the dike's cover is taken to hold the water in, and not out"
)
DEFAULT_DAILY_LEVEL = info(
    "default_daily_level", "no daily_phreatic_level: the dike is taken to be as wet on any day as in the flood"
)
STRENGTHS_WITHOUT_SPREAD = info(
    "strengths_without_spread", "the strengths have no spread, and are taken as characteristic values"
)
HOLLOW_GOVERNS = info("hollow_governs", "the slide to a hollow at {offset:.0f} m, beside the cross-section, governs")
OTHER_SUBSOIL_GOVERNS = info("other_subsoil_governs", "the higher aquifer from {offset:.0f} m landward governs")

GROUND_FOR_POLDER_LEVEL = warning("ground_for_polder_level", "no polder_level: the ground level stands in for it")
WATER_ON_THE_LAND = warning(
    "water_on_the_land",
    "polder_level is above the land; that water raises the pressures, and its weight is not counted",
)
SOIL_WITHOUT_SPREAD = warning("soil_without_spread", "the slide runs through {soil}, whose strength has no spread")
SLOPE_SATURATED = warning("slope_saturated", "water runs over the dike at the norm: the inner slope is saturated")

SLIDE_AT_END_OF_DATA = doubt(
    "slide_at_end_of_data",
    "the slide ends where the terrain data do; a longer one may be weaker",
    "Give terrain further inland, or raise REACH_LAND.",
)
NO_AQUIFER_TOP = doubt(
    "no_aquifer_top", "no aquifer_top: the pore pressures are hydrostatic, without uplift", "Give aquifer_top."
)
SPREAD_MATTERS = doubt(
    "spread_matters",
    "the slide runs through {soil}, whose strength has no spread and is taken as certain",
    "Give the spread of that soil's strength too.",
)
STRIP_UNCHECKED = doubt(
    "strip_unchecked",
    "the hollow or other subsoil at {offset:.0f} m landward could not be checked: {reason}",
    "Lower SPACING, so that a cross-section passes through it.",
)
OWN_LINES_UNUSED = doubt(
    "own_lines_unused",
    "phreatic_xz and head_xz belong to one profile; the designs are judged with the schematic lines",
    "Check the chosen design with water lines of its own.",
)
WETTING_UNKNOWN = doubt(
    "wetting_unknown",
    "the inner slope is taken as dry until the crest overflows, since the overtopping is unknown: {reason}",
    "Correct the wave data, or give wetting_level.",
)

OWN_LINE_SHORT = no_result(
    "own_line_short", "{name} does not cover the inner slope, from offset {first:.1f} to {last:.1f} m; extend it"
)
NO_SLIP_SURFACE = no_result(
    "no_slip_surface", "no slip surface of 1 m depth fits between the crest and the end of the profile"
)
NO_LAYERS = no_result(
    "no_layers", "aquifer_top, cover_thickness or a layer table is missing; fill it in for this place"
)
NO_STRENGTHS = no_result("no_strengths", "{lacking} is missing; strengths are never guessed")
