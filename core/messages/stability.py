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

# Of rows that were imported from D-Stability.
STIX_WATER_AT_NORM = info(
    "stix_water_at_norm", "the file's water lines, with {level:.2f} m outside, are taken to be those at the norm"
)
STIX_NO_LOAD = info("stix_no_load", "the file has no traffic load, and none is added")
STIX_FIXED = info("stix_fixed", "the file's fixed strengths are taken as design values")
STIX_CHARACTERISTIC = info("stix_characteristic", "the strengths are the 5 % values of the file's distributions")
STIX_MIRRORED = info(
    "stix_mirrored", "the land lies on the left in the file, so offsets are its x with the sign turned"
)
STIX_FORBIDDEN_LINES = warning(
    "stix_forbidden_lines", "the file's forbidden lines are not modelled: our slide may cross them"
)
STIX_NAILS = warning("stix_nails", "the file's nails are not modelled, and add no strength")
STIX_GEOTEXTILES = warning("stix_geotextiles", "the file's geotextiles are not modelled, and add no strength")
STIX_LEAST_STRESS = warning(
    "stix_least_stress", "the file's minimum effective stress is not modelled, and adds no strength"
)

_IN_D_STABILITY = "Use the result of D-Stability itself, in OTHER_RESULTS."
STIX_CONSOLIDATION = doubt(
    "stix_consolidation",
    "the file has consolidation down to {degree:.0f} %, and those excess pore pressures are not modelled",
    _IN_D_STABILITY,
)
STIX_LINE_LOADS = doubt("stix_line_loads", "the file's line loads are not modelled", _IN_D_STABILITY)
STIX_TREES = doubt("stix_trees", "the wind on the file's trees is not modelled", _IN_D_STABILITY)
STIX_EARTHQUAKE = doubt("stix_earthquake", "the file's earthquake is not modelled", _IN_D_STABILITY)
STIX_LOAD_SPREAD = doubt(
    "stix_load_spread", "the spread of the file's loads with depth is not modelled", _IN_D_STABILITY
)
STIX_ELEVATION = doubt("stix_elevation", "an elevation in the file has no layer, and is not modelled", _IN_D_STABILITY)
STIX_NEWER = doubt(
    "stix_newer", "the file has a newer layout than DikeScan knows, and may hold more than was read", _IN_D_STABILITY
)
STIX_FACTOR_LOWER = doubt(
    "stix_factor_lower", "the file's factor is {stored:.3f} and ours {ours:.3f}: {reason}", _IN_D_STABILITY
)
STIX_BETA_LOWER = doubt(
    "stix_beta_lower",
    "the file's reliability index of {stored:.2f} at this water level means a higher yearly probability than ours",
    _IN_D_STABILITY,
)
STIX_VOID = doubt(
    "stix_void",
    "the file's layers leave a gap of {height:.2f} m at {offset:.1f} m, which is filled with the soil above it",
    "Close the gap in D-Stability.",
)
STIX_AT_BOTTOM = doubt(
    "stix_at_bottom",
    "the slide reaches the bottom of the file's layers, at {level:.1f} m; a deeper one may be weaker",
    "Draw the layers deeper.",
)
STIX_ABOVE_CHARACTERISTIC = doubt(
    "stix_above_characteristic",
    "the file's fixed strength of '{soil}' is above the 5 % value of its own distribution",
    "Make it a design calculation in D-Stability, or lower that strength.",
)
STIX_LOW_WATER = doubt(
    "stix_low_water",
    "the water outside is at {level:.2f} m, low on the dike or lower than elsewhere in the file: it may be no flood",
    "Keep only the rows with the water lines of the norm.",
)
STIX_WATER_HIGHER = doubt(
    "stix_water_higher",
    "the water level of the norm is {level:.2f} m, but the file's water lines are for {own:.2f} m, and do not move",
    "Draw the water lines for that level in D-Stability.",
)
STIX_OUTER_SLOPE = doubt(
    "stix_outer_slope",
    "the file's slide may be one of the outer slope, and is judged as one of the inner slope",
    "Keep only the calculations of the inner slope.",
)
STIX_COLUMNS_UNUSED = doubt(
    "stix_columns_unused",
    "the file's own layers, water and loads count, and not the row's {names}",
    "Make that change in D-Stability, and import the file again.",
)
STIX_STRENGTH_TABLE = no_result(
    "stix_strength_table", "the strength of '{soil}' is given as {kind}, which DikeScan does not model"
)
STIX_WATER_MESH = no_result("stix_water_mesh", "the pore pressures are given as a mesh, which DikeScan does not read")
STIX_NO_SLOPE = no_result("stix_no_slope", "the ground in the file has no slope of 0.5 m or more toward the land")
