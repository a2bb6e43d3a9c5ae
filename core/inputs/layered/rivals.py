"""Other layers that could lie at a place as well as those that were taken.

They are stored with the layers, under a key of the first. The piping check tries each, and doubts where it decides.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ...messages import Said, data
from ...messages import soil as say
from .filling import completed
from .logs import Layer, Log, without
from .soundings import has_strength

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


def from_afar(layers: list[Layer], distance: float, ground: float, said: list[Said]) -> list[Layer]:
    """A sand channel may lie anywhere beyond the reach of a CPT, so the rival has sand for all cover above an aquifer.

    Only piping tries rivals. Layers that have strengths, or no sand to try, are doubted outright.
    """
    sands = [number for number, layer in enumerate(layers) if layer["is_aquifer"]]
    if not sands or any(has_strength(layer) for layer in layers):
        said.append(data.FAR_SUBSOIL(distance=distance))
        return layers
    bare = [
        without(layers[min(sand for sand in sands if sand >= number)], [KEY, "bottom_level"])
        | {name: layer[name] for name in ("top_level", "bottom_level") if name in layer}
        for number, layer in enumerate(layers[: sands[-1] + 1])
    ]
    bare[0]["top_level"] = float(np.fmax(bare[0]["top_level"], ground))
    rival = {"doubt": data.FAR_SUBSOIL.code, "values": {"distance": distance}, "layers": bare + layers[len(bare) :]}
    return [layers[0] | {KEY: [*layers[0].get(KEY, []), rival]}, *layers[1:]]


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
