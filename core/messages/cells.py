"""What the notes say of reading a cell."""

from .message import info, no_result

DEFAULT_VALUE = info("default_value", "default {name} {value}")

LOGNORMAL_MEAN = no_result(
    "lognormal_mean",
    "{place}: a lognormal mean must exceed {shift:g}; lower {name}_shift or choose another {name}_dist",
)
UNKNOWN_DISTRIBUTION = no_result("unknown_distribution", "{place}: '{text}' is not a distribution; use {names}")
BAD_CURVE = no_result("bad_curve", "{place} and on: {error}")
MISSING = no_result("missing", "{what} is missing; fill it in for this place")
BAD_CELL = no_result("bad_cell", "{place}: {problem}")
UNREADABLE_CELL = no_result("unreadable_cell", "{place}: '{cell}' {problem}")
IMPLAUSIBLE = no_result(
    "implausible",
    "{place}: {value:g} is outside the plausible range {low:.4g} to {high}; correct it, or put its unit in the "
    "header in square brackets",
)
