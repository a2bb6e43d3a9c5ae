"""What the notes say of piping in time."""

from .message import info, no_result, warning

DEFAULT_FLOOD_TYPE = info("default_flood_type", "default flood_type river")
DEFAULT_PEAK_DURATION = info("default_peak_duration", "default peak_duration {hours:g} hours")

OUTSIDE_GROWTH_MODEL = warning(
    "outside_growth_model", "outside the model's range (d70 from 0.15 to 0.43 mm, k up to 1e-3 m/s): not credited"
)
GROWTH_NOT_STATUTORY = warning("growth_not_statutory", "time-dependent pipe growth is not the statutory method")
INTERACTION_NOT_STATUTORY = warning(
    "interaction_not_statutory", "the interaction with slides is not the statutory method"
)

PIPELINE_CROSSES = no_result("pipeline_crosses", "a pipeline crosses here, where the model does not hold")
