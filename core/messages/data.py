"""What the notes say of the data that are joined to a place."""

from .message import doubt, info, no_result, warning

AQUIFER_FROM_RASTER = info("aquifer_from_raster", "aquifer_top from the raster")
OUTER_PROFILE = info("outer_profile", "outer profile '{name}'")
ENTRY_BEFORE_TOE = info("entry_before_toe", "the entry is nearer than the outer toe, and the path ends there")
PATH_AS_GIVEN = info("path_as_given", "the foreland is cut to {metres:.0f} m, which the exit points' distances allow")
CREST_AS_GIVEN = info("crest_as_given", "the crest is at {level:.2f} m, as its section or exit point gives it")
CONSTANTS_UNUSED = info("constants_unused", "{names} not used: only cover_k or a resistance lets the cover leak")

NO_SUBSOIL = warning("no_subsoil", "layer '{layer}' has no subsoil for this place")
NO_WATER_LEVEL = warning("no_water_level", "layer '{layer}' has no water level for this place")
NO_OUTER_PROFILE = warning("no_outer_profile", "layer '{layer}' has no outer profile for this place")
NO_CURVE = warning("no_curve", "layer '{layer}' has no curve for location '{names}'")
ENTRY_LINE_MISSES = warning("entry_line_misses", "the entry line does not pass in front of this cross-section")
NO_SOIL_LAYERS = warning("no_soil_layers", "layer '{layer}' has no soil layers for this place")

FAR_SUBSOIL = doubt("far_subsoil", "subsoil from {distance:.0f} m away", "Give subsoil data nearer this place.")
FAR_WATER_LEVEL = doubt(
    "far_water_level", "water level from {distance:.1f} km away", "Give water levels nearer this place."
)
NO_AQUIFER_DATA = doubt(
    "no_aquifer_data", "the aquifer-top raster has no data here", "Extend the raster of the aquifer top."
)
NO_CREST_CURVE = doubt(
    "no_crest_curve",
    "layer '{layer}' has no required crest levels for this place",
    "Give required crest levels nearer this place.",
)
FAR_CREST_CURVE = doubt(
    "far_crest_curve",
    "required crest levels from {distance:.1f} km away",
    "Give required crest levels nearer this place.",
)
FAR_OUTER_PROFILE = doubt(
    "far_outer_profile", "outer profile from {distance:.0f} m away", "Give an outer profile nearer this place."
)
OUTER_PROFILE_SKIPPED = doubt(
    "outer_profile_skipped",
    "the outer profile in {place} lies in this stretch and is not checked",
    "Lower SPACING, or keep only the governing profile.",
)
UNKNOWN_LOCATION = doubt(
    "unknown_location",
    "layer '{layer}' has no location '{name}', so the nearest is used",
    "Add that location to the water levels, or correct its name.",
)
UNLINKED_ROW = doubt(
    "unlinked_row", "{place}: its id '{name}' links to nothing, so it is not used", "Correct the id, or remove the row."
)
EXIT_ASTRAY = doubt(
    "exit_astray",
    "the exit point in {place} does not lie at the section that it is counted in",
    "Correct its section, its chainage or its x and y.",
)
EXIT_IN_FRONT = doubt(
    "exit_in_front", "the exit point lies on the water side of the line", "Check its x and y, the line and LAND_SIDE."
)
FEW_EXITS = doubt(
    "few_exits", "one exit point stands for over {metres:g} m of dike", "Add exit points, or give a terrain model."
)
TOES_SWAPPED = doubt(
    "toes_swapped",
    "the exit point is nearer the outer toe than the inner one",
    "Check its distances, and that it lies behind the dike.",
)
TOE_TOO_FAR = doubt(
    "toe_too_far",
    "the outer toe is given as {toe:.0f} m from the exit point, which lies {line:.0f} m from the dike line",
    "Check its distances and their unit.",
)
ENTRY_WITHOUT_TOE = doubt(
    "entry_without_toe",
    "the whole distance to the entry counts as seepage length, as the outer toe is unknown",
    "Give exit_to_outer_toe, or the effective length as seepage_length.",
)
EXIT_WITHOUT_GROUND = doubt(
    "exit_without_ground",
    "the exit point has no ground level of its own, and may lie lower than its section",
    "Give each exit point its ground_level.",
)
NEEDS_TERRAIN = doubt(
    "needs_terrain",
    "layer '{layer}' is not used, as there is no terrain",
    "Give a terrain model, or put its effect in the exit points and leave the layer out.",
)
UNKNOWN_CONSTANT = doubt(
    "unknown_constant",
    "{place}: '{name}' is no known quantity, and is not used",
    "Give the constant the name of its column, or remove the row.",
)
OTHER_CONSTANT = doubt(
    "other_constant",
    "{place}: {name} cannot be changed, and is {value:g} in the computation",
    "Use the standard value of Sellmeijer's rule, or judge what the difference does.",
)
DIRECTION_ASSUMED = doubt(
    "direction_assumed",
    "the chainage is taken to run as the line is drawn; if it does not, layer '{layer}' serves the wrong places",
    "Give the exit points their x and y, or draw the sections.",
)
NEEDS_PLACE = doubt(
    "needs_place",
    "layer '{layer}' is not used, as the exit point has no x and y",
    "Give the exit point its x and y, or leave the layer out.",
)
EXIT_OF_OTHER_SECTION = doubt(
    "exit_of_other_section",
    "{place}: the exit point that it names is in another section than it says",
    "Correct the id of the exit point or of the section.",
)
OWN_LEVEL_HIGHER = doubt(
    "own_level_higher",
    "the exit point or its section gives a water level of {own:.2f} m, but the {used:.2f} m of layer '{layer}' is used",
    "Remove the water levels that do not hold.",
)
SPREAD_OF_DISTANCE = doubt(
    "spread_of_distance",
    "the spread of {name} is not used, and is wider than that of the seepage length",
    "Give that spread as seepage_length_sd or seepage_length_cov.",
)
EXIT_BEYOND_REACH = doubt(
    "exit_beyond_reach",
    "the exit point in {place} lies beyond the end of the cross-section, and is not used",
    "Raise REACH_LAND.",
)
KIND_UNKNOWN = doubt(
    "kind_unknown",
    "nothing in the table of location '{name}' tells that it holds water levels",
    "Import it again with QUANTITY.",
)
TABLE_ENDS_EARLY = doubt(
    "table_ends_early",
    "the design table of location '{name}' ends early, and may have lost its last lines",
    "Copy the file again, or compute it down to a yearly probability of 1e-5.",
)

NO_EXITS = no_result("no_exits", "this part of the dike has no exit point; add one, or give a terrain model")
NO_SCENARIOS = no_result("no_scenarios", "layer '{layer}' has no scenario with a weight for this place")
UNKNOWN_SECTION = no_result("unknown_section", "{place}: there is no section '{name}' on the line; correct the id")
OVERLAPPING_SUBSOIL = no_result(
    "overlapping_subsoil",
    "layer '{layer}', row {names}, column 'scenario_weight': the weights here sum to {total:g}; give weights "
    "that sum to 1, and remove overlaps",
)
SECOND_WATER_LEVEL = no_result("second_water_level", "{place}: a second water level for the same place; remove one")
EQUAL_LAYER_TOPS = no_result(
    "equal_layer_tops",
    "{place}: two layers here have the same top; remove one, or give each the scenario that it belongs to",
)
