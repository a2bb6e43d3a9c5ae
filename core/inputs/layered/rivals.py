"""Other layers that could lie at a place as well as those that were taken.

They are stored with the layers, under a key of the first. The piping check tries each, and doubts where it decides.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

from ...messages import soil as say
from .filling import completed
from .logs import Layer, Log

KEY = "rivals"
#: Layers may begin this far under the ground, the spread of a cover's thickness [m].
_SHORT = 0.5

#: `doubt` is the code of a message, `values` what that names, and `layers` the layers.
Rival = dict[str, Any]


def begins_too_low(log: Log, ground: float) -> bool:
    """Its first layer would add cover that nobody saw."""
    first = log.layers[0]
    return log.sounding is None and not first.get("is_aquifer") and first["top_level"] < ground - _SHORT


def with_rivals(
    layers: list[Layer], scenario: Log | None, local: Log | None, given: Mapping[str, Any], ground: float
) -> list[Layer]:
    rivals = [
        {"doubt": code, "values": values, "layers": completed(wide, near, given, ground)[0]}
        for code, values, wide, near in _others(scenario, local, ground)
    ]
    rivals = [rival for rival in rivals if rival["layers"] != layers]
    return [layers[0] | {KEY: rivals}, *layers[1:]] if rivals else layers


def _others(
    scenario: Log | None, local: Log | None, ground: float
) -> Iterator[tuple[str, dict[str, Any], Log, Log | None]]:
    if scenario is None:
        return
    from_the_ground = _raised(scenario, ground) if begins_too_low(scenario, ground) else scenario
    if from_the_ground is not scenario:
        yield say.LAYERS_BEGIN_LOW.code, {"level": scenario.layers[0]["top_level"]}, from_the_ground, local
    if local is None:
        return
    yield say.SOUNDING_MORE_FAVOURABLE.code, {"name": local.sounding or local.name or "-"}, from_the_ground, None
    # Where the cone has no readings, nothing speaks against the scenario.
    may_be_sand = ["is_aquifer" not in layer and "cone_weight" in layer for layer in local.layers]
    if any(may_be_sand):
        layers = [layer | {"is_aquifer": True} if may else layer for layer, may in zip(local.layers, may_be_sand)]
        yield say.SANDY_LAYERS.code, {"name": local.sounding}, scenario, replace(local, layers=layers)


def _raised(log: Log, ground: float) -> Log:
    """As thick as they are given, from the ground down."""
    rise = ground - log.layers[0]["top_level"]
    ends = ("top_level", "bottom_level")
    return replace(log, layers=[own | {end: own[end] + rise for end in ends if end in own} for own in log.layers])
