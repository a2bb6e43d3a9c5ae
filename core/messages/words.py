"""Texts to translate that stand at no call of `tr`."""

# fmt: off
#: Steps, units and the values of our own columns.
WORDS = (
    "1/m/year", "1/year", "armour", "assembly", "auto", "berm", "characteristic", "combined", "crest", "crossing",
    "data", "days", "degrees", "design", "disused", "ditch", "earlier", "erosion", "fail", "foreland", "gas_erosion",
    "gas_explosion", "growth", "heave", "hinterland", "hours", "incomplete", "inner_slope", "interaction", "klic",
    "left", "log", "low_ground", "m above datum", "measures", "network default", "no result", "no_result",
    "none_needed", "off", "ok", "on", "out_of_range", "out_of_reach", "outer_slope", "overtopping", "pass",
    "pipelines", "piping", "probabilistic", "profile", "right", "section", "stability", "terrain", "toe",
    "trajectory", "uplift", "warning", "water_erosion", "wells", "years",
    "berms", "inner-slope stability", "overflow",
    "m2/day", "better", "comparison", "doubt", "existing", "measure", "remedy", "same", "worse",
    "all mechanisms", "depth point", "fragility", "gas", "heat", "land", "other", "screening", "sewage", "water",
)
#: What the system and Python's libraries say of a bad file.
FOREIGN = (
    "No such file or directory", "Permission denied", "Is a directory", "Not a directory", "File exists",
    "File name too long", "Invalid argument", "Input/output error", "Read-only file system",
    "No space left on device", "File is not a zip file", "Bad CRC-32 for file '{name}'", "line contains NUL",
    "unexpected end of data", "field larger than field limit ({limit})",
    "no element found: line {line}, column {column}", "unclosed token: line {line}, column {column}",
    "mismatched tag: line {line}, column {column}", "syntax error: line {line}, column {column}",
    "not well-formed (invalid token): line {line}, column {column}",
)
#: The templates of notes in the files of earlier releases, which no step writes any more.
RETIRED = ("the breaker parameter is over 5, where the formulas underestimate",)
# fmt: on
