"""What the notes say of reading a cell."""

from .message import doubt, info, no_result

DEFAULT_VALUE = info("default_value", "default {name} {value}")

UNREAD_COLUMN = doubt(
    "unread_column",
    "layer '{layer}', column '{column}' looks like {name}, but its ending is unknown and it is not read",
    "Give the column the name of the quantity, with _sd or _cov for a spread, or a name that starts otherwise.",
)
TWO_SPREADS = doubt(
    "two_spreads",
    "{name}_sd is used, but {name}_cov gives a wider spread",
    "Give only one of the two in each row.",
)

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
