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
)
#: The templates of notes in the files of earlier releases, which no step writes any more.
RETIRED = ("the breaker parameter is over 5, where the formulas underestimate",)
# fmt: on
