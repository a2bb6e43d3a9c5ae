"""The layers of one place, with what they lack taken from the other data there."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from ...columns.vocabulary import INPUTS
from ...messages import Said
from ...messages import soil as say
from . import soundings
from .logs import Layer, Log, bottoms, sand_runs, with_spreads, without

#: Per quantity of a subsoil, its name in a layer.
IN_A_LAYER = {"cover_weight": "weight", "aquifer_k": "aquifer_k", "d70": "d70"}


def completed(
    scenario: Log | None, local: Log | None, given: Mapping[str, Any], ground: float
) -> tuple[list[Layer], list[Said]]:
    """`local` is a CPT or a boring that stands here, and `given` what the other data say."""
    said: list[Said] = []
    log = local or scenario
    if log is None:
        return [], said
    layers = log.layers if log.sounding is None and log is scenario else soundings.under_the_ground(log, ground, said)
    name = log.sounding or log.name or "-"
    if local and scenario:
        beneath = [{"is_aquifer": False} | layer for layer in scenario.layers]
        layers = soundings.sharpened(name, layers, beneath, said)
    elif local or log.sounding:
        layers = soundings.alone(name, layers, said)
    layers = _weighed([_filled(layer, given) for layer in layers], name, said)
    return _closed(layers, given.get("aquifer_thickness"), ground, said), list(dict.fromkeys(said))


def _filled(layer: Layer, given: Mapping[str, Any]) -> Layer:
    """A layer's own spread stays with its own value; one without a spread takes the given one."""
    found = dict(layer)
    for quantity in ("aquifer_k", "d70") if layer["is_aquifer"] else ("cover_weight",):
        mean, *spreads = zip(with_spreads(IN_A_LAYER[quantity]), with_spreads(quantity))
        has_spread = any(own in layer for own, _ in spreads)
        taken = [mean] if has_spread else [mean, *spreads]
        found = {own: given[other] for own, other in taken if other in given} | found
    return found


def _weighed(layers: list[Layer], name: str, said: list[Said]) -> list[Layer]:
    """The cone's estimate counts where it is the lighter, as in peat, and where there is no other weight."""
    found = []
    for layer in layers:
        estimate = layer.get("cone_weight", np.inf)
        if estimate < layer.get("weight", np.inf):
            if "weight" not in layer and not layer["is_aquifer"]:
                said.append(say.WEIGHT_FROM_CONE(name=name))
            layer = without(layer, ["weight_shift"]) | {"weight": estimate}
        found.append(without(layer, ["cone_weight"]))
    return found


def _closed(layers: list[Layer], thickness: float | None, ground: float, said: list[Said]) -> list[Layer]:
    """Sand without a bottom has the given thickness, or as much as a CPT saw of it.

    Without a thickness it gives no result, unless it lies under another aquifer: then it is as thick as any can be.
    """
    seen_to, last = layers[-1].get("seen_to", np.inf), without(layers[-1], ["seen_to"])
    if not last["is_aquifer"] or "bottom_level" in last:
        return [*layers[:-1], last]
    *upper, (start, _) = sand_runs(layers)
    top, ends = float(np.fmin(layers[start]["top_level"], ground)), bottoms(layers)
    if thickness is None and any(not ends[stop - 1] >= ground for _, stop in upper):
        thickness = INPUTS["aquifer_thickness"].high
        said.append(say.BOTTOMLESS_SAND(level=top))
    if thickness is not None:
        last["bottom_level"] = min(top - thickness, seen_to, last["top_level"] - INPUTS["aquifer_thickness"].low)
    return [*layers[:-1], last]
