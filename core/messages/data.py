"""What the notes say of the data that are joined to a place."""

from .message import doubt, info, no_result, warning

AQUIFER_FROM_RASTER = info("aquifer_from_raster", "aquifer_top from the raster")

NO_SUBSOIL = warning("no_subsoil", "layer '{layer}' has no subsoil for this place")
NO_WATER_LEVEL = warning("no_water_level", "layer '{layer}' has no water level for this place")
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
