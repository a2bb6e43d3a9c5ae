"""What the notes say of the terrain and the dike line."""

from .message import doubt, info, no_result, warning

GIVEN_EXITS_ONLY = info("given_exits_only", "only the given exit points are checked")
DEFAULT_DITCH_DISTANCE = info("default_ditch_distance", "default ditch_distance 0 m")

ASSUMED_BED = info(
    "assumed_bed",
    "water without data from {start:g} to {end:g} m landward: its bed is taken to fall at 1:1.5, to 3 m deep",
)
HOUSE = info("house", "a gap in the terrain data at {offset:.0f} m landward is taken for a house")
CREST_DIPS = info(
    "crest_dips", "the crest is {depth:.2f} m lower at {distance:.0f} m from the cross-section, and that counts"
)
RAMP_IN_PLAN = info(
    "ramp_in_plan", "the dike is much wider here than beside it, as on a ramp; the shortest way past it counts"
)
BERM_BUILT = info("berm_built", "with a new berm of {thickness:g} by {length:g} m")
BERM_PARTLY = warning("berm_partly", "a berm covers only a part of this stretch, and is not credited")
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
#: In cross-sections that an earlier release cut, which have no beds.
TERRAIN_GAP = doubt(
    "terrain_gap",
    "no terrain data from {start:g} to {end:g} m landward; a ditch or pond there would be missed as an exit",
    "Cut the cross-sections again.",
)
COARSE_TERRAIN = doubt(
    "coarse_terrain",
    "the DEM has cells of {size:.3g} m, which smooth a ditch away",
    "Give a DEM with cells of 1 m or less.",
)
CREST_UNSEEN = doubt(
    "crest_unseen", "the DEM lacks the crest over {length:.0f} m of this stretch", "Give terrain data there."
)
UNSEEN_BETWEEN_SURVEYS = doubt(
    "unseen_between_surveys",
    "one surveyed profile stands for {length:.0f} m of dike; a pit beside it would be missed",
    "Add a DEM.",
)
IMPLAUSIBLE_DIKE = doubt(
    "implausible_dike",
    "a dike of {height:.1f} m with these slopes is not of earth; are the heights in metres?",
    "Give the heights in metres, or set the raster's unit.",
)
LINE_OFF_DIKE = doubt(
    "line_off_dike",
    "the line lies {distance:.0f} m beside the embankment that was taken for the dike",
    "Draw the line on the crest, or give the toes as OUTER_TOE and INNER_TOE.",
)
PIECE_OF_LONGER = doubt(
    "piece_of_longer",
    "this trajectory seems to go on as '{other}', and a piece has a milder requirement than the whole",
    "Give the pieces one name in the column trajectory, or set TRAJECTORY_LENGTH.",
)
LAYER_FAR = doubt(
    "layer_far",
    "layer '{layer}' lies wholly away from the dike, and is not used",
    "Check the layer's CRS, and the order of its x and y.",
)
SHORT_HINTERLAND = doubt(
    "short_hinterland", "the terrain data end {length:.0f} m behind the toe", "Give terrain further inland."
)
LAND_SIDE_CONTRADICTED = doubt(
    "land_side_contradicted",
    "LAND_SIDE is {side}, but the water data lie on that side",
    "Check LAND_SIDE and the place of the water data.",
)
PART_OPPOSED = doubt(
    "part_opposed",
    "this part is drawn against the direction of the first, so its land side is taken as {side}",
    "Draw all parts in one direction, or give water-level points on the water side.",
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
SLOPE_IN_GAP = no_result(
    "slope_in_gap",
    "a gap in the terrain data, such as a house or water, hides the slope at the {side} side; give a surveyed profile",
)
GIVEN_POINTS_CLASH = no_result(
    "given_points_clash",
    "the given toes and crest lines are incomplete, off the terrain, or out of order; check the land side",
)
