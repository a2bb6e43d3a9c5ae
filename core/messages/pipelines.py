"""What the notes say of pipelines."""

from .message import doubt, info, warning

DEPTH_SOURCE = info("depth_source", "depth {cover:g} m from the {sources}")
OUT_OF_REACH = info("out_of_reach", "out of reach of every cross-section")
HARMLESS = info("harmless", "its damage changes no mechanism's input")
DISUSED = info("disused", "disused, and left out of the verdict")
ONE_MAIN = info("one_main", "judged as one main of {count} pieces")

UNKNOWN_SUBSTANCE = warning("unknown_substance", "substance {substance}: the worse of gas and water is used")
UNKNOWN_PRESSURE = warning("unknown_pressure", "pressure unknown: default {default:g} bar for {kind}")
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
PIPE_UNCHECKED = doubt(
    "pipe_unchecked",
    "{name} not checked from chainage {first:.0f} to {last:.0f}: {why}",
    "Give the data that the check lacks.",
)
