"""What the notes say of the terrain and the dike line."""

from .message import doubt, info, no_result, warning

GIVEN_EXITS_ONLY = info("given_exits_only", "only the given exit points are checked")
DEFAULT_DITCH_DISTANCE = info("default_ditch_distance", "default ditch_distance 0 m")

OBLIQUE_SURVEY = warning("oblique_survey", "the survey is oblique to the dike and was projected on its normal")
BUILDING = warning("building", "a building or a tree stands on the profile; the ground under it is interpolated")
NO_TERRAIN = warning(
    "no_terrain", "no terrain: give a DEM, surveyed profiles, or crest_level and ground_level on the trajectory"
)

EXIT_ON_WATER_SIDE = doubt(
    "exit_on_water_side",
    "the exit point in {place} lies on the water side, and is not used",
    "Check the exit points, the toe lines and LAND_SIDE.",
)
RAMP = doubt(
    "ramp",
    "the dike is much wider here than beside it; on a ramp, the seepage length is overrated",
    "Give the toes of the dike itself as OUTER_TOE and INNER_TOE.",
)
TERRAIN_GAP = doubt(
    "terrain_gap",
    "no terrain data from {start:g} to {end:g} m landward; a ditch or pond there would be missed as an exit",
    "Give terrain data there.",
)
SHORT_HINTERLAND = doubt(
    "short_hinterland", "the terrain data end {length:.0f} m behind the toe", "Give terrain further inland."
)
LAND_SIDE_CONTRADICTED = doubt(
    "land_side_contradicted",
    "LAND_SIDE is {side}, but the water data lie on that side",
    "Check LAND_SIDE and the place of the water data.",
)
LAND_SIDE_GUESSED = doubt(
    "land_side_guessed", "land side taken as {side}, because {cause}; check it and set LAND_SIDE", "Set LAND_SIDE."
)

CREST_NOT_ABOVE_GROUND = no_result("crest_not_above_ground", "{place}: not above the ground; raise it")
BERM_LEVEL_OUT_OF_RANGE = no_result(
    "berm_level_out_of_range", "{place}: give a level between ground_level and crest_level"
)
NO_SURVEY = no_result("no_survey", "no surveyed profile here")
NO_DEM_DATA = no_result("no_dem_data", "the DEM has no data here")
NO_TERRAIN_NEAR_LINE = no_result("no_terrain_near_line", "no terrain within {distance:g} m of the line")
NO_SLOPE = no_result(
    "no_slope", "no slope down to the {side} side: high ground, a ramp, or a line that misses the dike"
)
DATA_END_ON_SLOPE = no_result("data_end_on_slope", "the terrain data end on the slope at the {side} side")
GIVEN_POINTS_CLASH = no_result(
    "given_points_clash",
    "the given toes and crest lines are incomplete, off the terrain, or out of order; check the land side",
)
