"""What the notes say of piping and relief wells."""

from .message import doubt, info, no_result, warning

NO_COVER = info("no_cover", "no cover at the exit")
NO_D70 = info("no_d70", "no d70: backward erosion is not credited")
ENTRY_AT_TOE = info("entry_at_toe", "entry at the outer toe")
NO_GROUND_LEVEL = info("no_ground_level", "no ground_level: the exit is at the polder level")
SEALED_HINTERLAND = info("sealed_hinterland", "no exit_distance or resistance: the hinterland is taken as sealed")
OUTLET_AT_POLDER_LEVEL = info("outlet_at_polder_level", "the wells discharge at the polder level")
DEFAULT_SPREADS = info("default_spreads", "default spread for {names}")

PART_NOT_CONVERGED = warning(
    "part_not_converged", "FORM did not converge for {part} alone, which leaves the joint result valid"
)
WATER_ABOVE_CREST = warning("water_above_crest", "the water level at the norm is above the crest")

DESIGN_POINT_BEYOND_TABLE = doubt(
    "design_point_beyond_table",
    "the design point lies outside the water-level table, where the curve is extrapolated",
    "Give water levels for more return periods.",
)
SEALED_FORELAND = doubt(
    "sealed_foreland",
    "the foreland is taken as sealed up to the entry; give foreland_c if its cover leaks",
    "Give foreland_c or cover_k.",
)
DEEPEST_GROUND = info("deepest_ground", "ground under water or beyond the data is taken as deep as it can be")
COVER_HOLDS_AT = info(
    "cover_holds_at",
    "cover_thickness is taken to hold where the ground is at {level:.2f} m; give ground_level if it does not",
)
WELLS_DRY = warning("wells_dry", "the wells do not flow at the water level of the norm, and are not credited")
WELLS_PLANNED = info("wells_planned", "with new wells, as a design advised them")
SCREEN_PARTLY = warning("screen_partly", "a well screen covers only a part of this stretch, and is not credited")
NO_POLDER_LEVEL = warning("no_polder_level", "no polder_level: the ground at the exit stands in for it")
D70_UNTESTED = doubt(
    "d70_untested",
    "d70 is outside 0.15-0.43 mm, the range that Sellmeijer's rule was tested for",
    "Check d70, and judge this sand by another rule.",
)
NORM_BEYOND_TABLE = doubt(
    "norm_beyond_table",
    "the norm lies outside the water-level table, where the curve is extrapolated",
    "Give the water level at the norm.",
)
OUTSIDE_WELL_TABLE = doubt(
    "outside_well_table",
    "outside the table of well factors (D/a from 0.25 to 4, a/r_w from 20 to 1000): its edge is used",
    "Check these wells with a groundwater model.",
)
SCREEN_END = doubt(
    "screen_end",
    "within one spacing of the screen's end, where the head is higher than computed; extend the screen",
    "Extend the screen past the weak ground.",
)
UNSEEN_GROUND = doubt(
    "unseen_ground",
    "the ground at {offset:.0f} m landward is under water or beyond the data, and could be deep enough to decide",
    "Give the beds as WATER_BODIES, or terrain that covers the whole reach.",
)
EXIT_PAST_THE_END = doubt(
    "exit_past_the_end",
    "lower ground or water just past the end of the line would decide for this stretch",
    "Draw the line on past it, or accept this doubt if the dike there is assessed apart.",
)
HOUSE_OR_POND = doubt(
    "house_or_pond",
    "a gap in the terrain data that is taken for a house would decide if it is a pond with upright banks",
    "Look at an aerial photo. Give ponds as WATER_BODIES, and accept this doubt for houses.",
)
STRIP_LOST = doubt(
    "strip_lost",
    "the column strip is empty, so only the cross-section itself is searched; a pit beside it would be missed",
    "Cut the cross-sections again, and keep all their columns.",
)
LOW_HINTERLAND = doubt(
    "low_hinterland",
    "the hinterland lies {metres:.1f} m under its surroundings; if that thins cover_thickness, it would decide",
    "Give aquifer_top, or give the subsoil the ground_level at which its cover_thickness holds.",
)
WATER_SURFACE = doubt(
    "water_surface",
    "the hollow at {offset:.0f} m landward ends near the polder level: the DEM may show its water, and not its bed",
    "Give its bed as WATER_BODIES.",
)
DEPTH_FROM_BANK = doubt(
    "depth_from_bank",
    "a water_depth was counted from the bank, which lies {metres:.1f} m above the polder level",
    "Give the water body a bed_level or a water_level.",
)
EXIT_OUTSIDE_SUBSOIL = doubt(
    "exit_outside_subsoil",
    "the governing exit lies outside the subsoil layer, and has the subsoil of the toe",
    "Extend the subsoil over the hinterland.",
)
EXIT_NOT_GIVEN = doubt(
    "exit_not_given",
    "the terrain has a weaker exit than the given ones, at {offset:.0f} m landward, with a beta of {beta:.2f}",
    "Add that exit point, or leave EXIT_POINTS out.",
)
LONG_FORELAND = doubt(
    "long_foreland",
    "the class rests on a seepage path of more than twice the dike's base, and a pipe could grow under that foreland",
    "Show that the foreland's cover holds, or move the entry to within one base of the toe.",
)
THICK_COVER = doubt(
    "thick_cover",
    "aquifer_top lies {metres:.0f} m under the ground, which is unusually deep",
    "Check the unit, the datum and the sign of aquifer_top.",
)
POLDER_ABOVE_GROUND = doubt(
    "polder_above_ground",
    "the polder level is {metres:.2f} m above the ground, which would flood the polder",
    "Check the sign and the datum of polder_level.",
)
POLDER_FAR_UNDER_GROUND = doubt(
    "polder_far_under_ground",
    "the polder level is {metres:.1f} m under the ground",
    "Check the unit and the datum of polder_level and of the terrain.",
)
WATER_TOO_LOW = doubt(
    "water_too_low",
    "the water at the norm, {level:.2f} m, hardly loads a dike on ground of {ground:.2f} m",
    "Check the unit and the datum of the water levels and of the terrain.",
)
OUTLET_UNDER_GROUND = doubt(
    "outlet_under_ground",
    "the wells are taken to discharge {metres:.1f} m under the ground, which needs a drain or a ditch",
    "Give well_outlet_level at the ground, or make sure of the drain.",
)

IMPOSSIBLE_COVER = no_result(
    "impossible_cover", "aquifer_top lies {metres:.0f} m under the ground; check its unit and its datum"
)
