"""Every input column, gathered from `topics`. Reading, validation, aliases and the manual go by these."""

from __future__ import annotations

from .column import HIGH, LEVEL, LOW, Column
from .topics.assembly import OTHER_RESULTS
from .topics.growth import GROWTH, HYDROGRAPH
from .topics.overtopping import OVERTOPPING, WAVES
from .topics.pipelines import PIPES
from .topics.piping import SUBSOIL, WELLS
from .topics.soil import LAYER
from .topics.stability import BODIES, BODY_STRENGTH, STABILITY, STRENGTH
from .topics.terrain import PLACE, STANDARD_PROFILE, SURVEY, TRAJECTORY, WATER_BODY
from .topics.water import LONG_TABLE, WATER

__all__ = ["BODIES", "HIGH", "INPUTS", "LEVEL", "LOW", "PROPERTIES", "TOPICS", "Column"]

TOPICS = {
    "Trajectory": TRAJECTORY,
    "Place and scenario": PLACE,
    "Standard profile": STANDARD_PROFILE,
    "Surveyed profiles": SURVEY,
    "Water bodies": WATER_BODY,
    "Subsoil": SUBSOIL,
    "Water levels": WATER,
    "Water levels as a long table": LONG_TABLE,
    "Relief wells": WELLS,
    "Soil strength": STRENGTH,
    "Layer table": LAYER,
    "Inner-slope stability": STABILITY,
    "Waves": WAVES,
    "Overtopping and rock armour": OVERTOPPING,
    "Piping in time": GROWTH + HYDROGRAPH,
    "Pipelines": PIPES,
    "Results of other programs": OTHER_RESULTS,
}
INPUTS = {column.name: column for columns in (*TOPICS.values(), BODY_STRENGTH) for column in columns}
#: What a cross-section takes from its trajectory, or from the subsoil layer.
PROPERTIES = (*SUBSOIL, *WELLS, *BODY_STRENGTH, *STABILITY, *WAVES, *OVERTOPPING, *GROWTH)
