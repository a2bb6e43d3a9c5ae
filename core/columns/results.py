"""Every result column, gathered from `topics`."""

from __future__ import annotations

from ..language import tr
from .column import LEVEL, MECHANISMS
from .topics.assembly import ASSEMBLY, GENERAL, added_alias
from .topics.growth import GROWTH_RESULTS as GROWTH
from .topics.growth import GROWTH_USED, INTERACTION
from .topics.overtopping import OVERTOPPING_RESULTS as OVERTOPPING
from .topics.pipelines import PIPELINES
from .topics.piping import FRAGILITY, PIPING, PROBABILISTIC, RELIEF
from .topics.remedies import COMPARISON, MEASURES, NEXT_STEPS, PROFILES
from .topics.stability import STABILITY_RESULTS as STABILITY
from .topics.stability import STIX
from .topics.terrain import LANDMARKS, TERRAIN
from .vocabulary import INPUTS

__all__ = ["COLUMNS", "LANDMARKS", "MECHANISMS", "SPREADS", "TOPICS", "alias"]

TOPICS = {
    "Every result": GENERAL,
    "Cross-sections": TERRAIN,
    "Piping": PIPING,
    "Probabilistic method": PROBABILISTIC,
    "Fragility curves": FRAGILITY,
    "Relief wells": RELIEF,
    "Piping in time, and interaction": GROWTH + GROWTH_USED + INTERACTION,
    "Inner-slope stability": STABILITY,
    "Imported from D-Stability": STIX,
    "Overtopping and rock armour": OVERTOPPING,
    "Pipelines": PIPELINES,
    "Sections and trajectory": ASSEMBLY,
    "Next steps": NEXT_STEPS,
    "Measures": MEASURES,
    "Comparison": COMPARISON,
    "Cheapest profiles": PROFILES,
}
#: The inputs come first, and a name that is both keeps the spellings of the input.
COLUMNS = INPUTS | {column.name: column for columns in TOPICS.values() for column in columns} | INPUTS
SPREADS = {"sd": "standard deviation", "cov": "variation coefficient", "dist": "distribution", "shift": "lower bound"}


def alias(name: str) -> str:
    """The readable field name of a column; empty for a column of the user's own.

    >>> alias("critical_head"), alias("d70_cov")
    ('Critical head [m]', 'Grain size d70, variation coefficient')
    """
    if name in COLUMNS:
        column = COLUMNS[name]
        unit = tr(column.unit).replace(LEVEL, "m")  # a translation may name its datum, as in m NAP
        return tr(column.label) if unit in ("", "-") else f"{tr(column.label)} [{unit}]"
    base, _, suffix = name.rpartition("_")
    return (
        f"{tr(INPUTS[base].label)}, {tr(SPREADS[suffix])}"
        if base in INPUTS and suffix in SPREADS
        else added_alias(name)
    )
