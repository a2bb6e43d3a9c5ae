"""A CPT's layers as the ground behind the dike has them, alone or within a scenario."""

from __future__ import annotations

import numpy as np

from ...columns import vocabulary
from ...messages import Said
from ...messages import soil as say
from .logs import Layer, Log, bottoms, sand_runs, with_spreads, without

#: A CPT that starts this far above the hinterland stands on the dike [m].
_ON_THE_DIKE = 1.0
#: A dike's body may have sunk this far into the ground [m].
_SETTLEMENT = 0.5
#: No cone has readings for the first decimetres [m].
_FIRST_READING = 0.3
_STRENGTHS = ("friction", "su_ratio")
_OF_A_STRENGTH = with_spreads(*(column.name for column in vocabulary.STRENGTH if "weight" not in column.name))


def dike_sand(layers: list[Layer], ground: float) -> list[int]:
    """The layers that are sand of the dike's body: it begins above the hinterland, and ends at about its level."""
    if not layers[0]["top_level"] > ground + _ON_THE_DIKE:
        return []
    ends = bottoms(layers)
    # Sand in which the CPT stops may go on to any depth.
    closed = [(start, stop) for start, stop in sand_runs(layers) if stop < len(layers)]
    return [
        number
        for start, stop in closed
        if layers[start]["top_level"] > ground and ends[stop - 1] > ground - _SETTLEMENT
        for number in range(start, stop)
    ]


def under_the_ground(log: Log, ground: float, said: list[Said]) -> list[Layer]:
    """Without the dike. Above a CPT that starts lower, and under the top of a last layer, nothing is known."""
    layers = [without(layer, ["cone_trace"]) for layer in log.layers]
    layers[-1].setdefault("bottom_level", layers[-1]["top_level"] - _FIRST_READING)
    ends = bottoms(layers)
    body = dike_sand(layers, ground)
    for number in body:
        layers[number]["is_aquifer"] = False
    if body:
        said.append(say.DIKE_SAND(name=log.sounding, level=ends[body[-1]]))
    if np.isnan(ground):
        return layers
    if ends[-1] >= ground:
        return [{"top_level": ground, "bottom_level": ground - _FIRST_READING}]
    first, *others = (layer for layer, end in zip(layers, ends) if end < ground)
    if first["top_level"] < ground - _FIRST_READING:
        return [{"top_level": ground}, first, *others]
    return [first, *others]


def alone(name: str | None, layers: list[Layer], said: list[Said]) -> list[Layer]:
    """The lowest sand is left without a bottom. It may begin right under the last layer that is surely cover."""
    end = layers[-1]["bottom_level"]
    decided = max((number + 1 for number, layer in enumerate(layers) if "is_aquifer" in layer), default=0)
    found = [without(layer, ["bottom_level"]) for layer in layers[:decided]]
    for layer in [layer for layer in found if "is_aquifer" not in layer][:1]:
        said.append(say.UNDECIDED_LAYER(name=name, level=layer["top_level"]))
    found = [{"is_aquifer": False} | layer for layer in found]
    if not found or not found[-1]["is_aquifer"]:
        top = layers[decided]["top_level"] if decided < len(layers) else end
        said.append(say.SAND_UNDER_SOUNDING(name=name, level=top))
        found.append({"top_level": top, "is_aquifer": True})
    return [*found[:-1], found[-1] | {"seen_to": end}]


def sharpened(name: str | None, seen: list[Layer], scenario: list[Layer], said: list[Said]) -> list[Layer]:
    """The CPT says where sand and cover are; the scenario what they are like, and what the CPT does not tell.

    Sand in which the CPT ends goes on down to the scenario's next sand, or to its bottom.
    """
    tops, ends, end = [layer["top_level"] for layer in seen], bottoms(scenario), bottoms(seen)[-1]
    borders = {*tops, end, *(layer["top_level"] for layer in scenario if layer["top_level"] < tops[0])}
    levels = sorted((level for level in borders if level > min(end, ends[-1])), reverse=True)
    found: list[Layer] = []
    is_open = bool(seen[-1].get("is_aquifer"))
    for level in levels:
        there = next((layer for layer, bottom in zip(scenario, ends) if bottom < level), scenario[-1])
        own = [layer for layer in seen if layer["top_level"] >= level][-1]
        is_open &= level > end or not there["is_aquifer"]
        if "is_aquifer" in own and (level > end or is_open):
            there = _like(own, scenario, level)
            if has_strength(there) and not has_strength(own):
                said.append(say.BORROWED_STRENGTHS(name=name))
        found.append(without(there, ["bottom_level"]) | {"top_level": level})
    if np.isfinite(min(end, ends[-1])):
        found[-1]["bottom_level"] = min(end, ends[-1])
    return found if ends[-1] < end else alone(name, found, said)


def has_strength(layer: Layer) -> bool:
    return any(name in layer for name in _STRENGTHS)


def _like(own: Layer, scenario: list[Layer], level: float) -> Layer:
    """With what it lacks from the scenario's nearest layer of its kind."""
    alike = [
        (max(level - layer["top_level"], bottom - level + 1e-6, 0.0), number)
        for number, (layer, bottom) in enumerate(zip(scenario, bottoms(scenario)))
        if layer["is_aquifer"] == own["is_aquifer"]
    ]
    nearest = scenario[min(alike)[1]] if alike else {}
    return without(nearest, _OF_A_STRENGTH if has_strength(own) else ()) | own
