"""What the notes say of pipelines."""

from .message import doubt, info, warning

DEPTH_SOURCE = info("depth_source", "depth {cover:g} m from the {sources}")
DEPTH_FROM_HEIGHTS = info("depth_from_heights", "cover of {least:.1f} to {most:.1f} m from the heights of the line")
OUT_OF_REACH = info("out_of_reach", "out of reach of every cross-section")
HARMLESS = info("harmless", "its damage changes no mechanism's input")
DISUSED = info("disused", "disused, and left out of the verdict")
ONE_MAIN = info("one_main", "judged as one main of {count} pieces")

UNKNOWN_SUBSTANCE = warning("unknown_substance", "substance {substance}: the worse of gas and water is used")
UNKNOWN_PRESSURE = warning("unknown_pressure", "pressure unknown: default {default:g} bar for {kind}")
UNKNOWN_DIAMETER = warning(
    "unknown_diameter", "diameter unknown: the crater of {diameter:g} mm and the worst failure rate are used"
)
HEIGHTS_NOT_USED = warning(
    "heights_not_used", "the heights of the line are not used everywhere; there the cover is {cover:g} m"
)
MECHANISM_LEFT_OUT = warning(
    "mechanism_left_out", "{name} not checked from chainage {first:.0f} to {last:.0f}: {why} anywhere in this run"
)
UNKNOWN_MATERIAL = warning("unknown_material", "material {material}: the failure rate of the worst material is used")
NO_FAILURE_RATE = warning(
    "no_failure_rate", "the table has no failure rate for this pipe: the worst neighbouring one is used"
)
LARGER_PIPES_UNCHECKED = warning(
    "larger_pipes_unchecked", "larger pipes might pass, but {name} cannot be checked: {lacking}"
)
OF_NO_CONSEQUENCE = warning("of_no_consequence", "of no consequence: {reason}")

PIPE_LINE_LACKING = doubt(
    "pipe_line_lacking",
    "the delivery lacks the line of this pipe, or a part of it",
    "Ask the owner where the pipe lies.",
)
PIPE_UNPLACED = doubt(
    "pipe_unplaced",
    "the line of a pipe is lacking, in whole or in part, so it may lie here",
    "Draw the pipe, or remove it from the layer.",
)
PIPES_FAR_AWAY = doubt(
    "pipes_far_away",
    "all pipes lie {distance:.0f} km or more from the dike",
    "Check that this is the right layer, and its CRS and the order of its axes.",
)
PIPE_UNJUDGED = doubt(
    "pipe_unjudged",
    "a pipe in reach has no result: {why}",
    "Mend the pipe's row.",
)
PIPE_DIAMETER_MATTERS = doubt(
    "pipe_diameter_matters",
    "a pipe in reach has no diameter, and would not pass if it were a large main",
    "Ask the owner for the pipe's diameter.",
)
PIPE_DEPTH_MATTERS = doubt(
    "pipe_depth_matters",
    "the depth of a pipe in reach is a guess, and it would not pass under {cover:g} m of cover",
    "Ask the owner for the pipe's depth, or dig a trial trench.",
)
PIPE_PRESSURE_MATTERS = doubt(
    "pipe_pressure_matters",
    "a pipe in reach has no pressure, and would not pass if it were a gas main of {pressure:g} bar",
    "Ask the owner for the pipe's pressure.",
)
PIPE_TOO_DEEP = doubt(
    "pipe_too_deep",
    "a pipe lies over {deepest:g} m deep, where the crater formulas do not hold; check by hand the seepage along its "
    "borehole, its entry and exit points, and a leak into the aquifer",
    "Judge the drilled pipe by NEN 3651.",
)
PIPE_OFF_TERRAIN = doubt(
    "pipe_off_terrain",
    "a pipe lies where there are no terrain data, so what its crater does is unknown",
    "Give terrain data up to the pipe, and raise REACH_LAND if it lies beyond that.",
)
PIPE_UNCHECKED = doubt(
    "pipe_unchecked",
    "{name} not checked from chainage {first:.0f} to {last:.0f}: {why}",
    "Give the data that the check lacks.",
)
