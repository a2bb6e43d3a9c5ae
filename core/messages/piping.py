"""What the notes say of piping and relief wells."""

from .message import doubt, info, warning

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
NO_POLDER_LEVEL = doubt(
    "no_polder_level", "no polder_level: the ground at the exit stands in for it", "Give polder_level."
)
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
