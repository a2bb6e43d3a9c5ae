"""The formulas of piping and wells, wired to named quantities. A quantity that a row lacks has no key.

Design values, characteristic values and samples all pass through here.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...columns.units import DAY
from ...mechanisms import piping, seepage
from ...mechanisms.wells import Screen
from ...reliability.problem import Values

#: The critical level of a part that fails at any water level [m].
ALWAYS = -1e4
#: The exit distance of a hinterland whose resistance is unknown and so taken as sealed [m].
_SEALED = 1e7


def _leakage(v: Values, side: str, cover_k: str) -> Array | None:
    """From the side's resistance, else from its cover's thickness and permeability."""
    if "aquifer_k" not in v or "aquifer_thickness" not in v:
        return None
    if f"{side}_c" in v:
        resistance = v[f"{side}_c"] * DAY
    elif cover_k in v:
        resistance = np.maximum(v["cover_thickness"] + v[f"{side}_extra_cover"], 0) / v[cover_k]
    else:
        return None
    return seepage.leakage_length(v["aquifer_k"], v["aquifer_thickness"], resistance)


def entry_length(v: Values) -> Array:
    """W1 + L2: the effective distance from the entry to the inner toe."""
    if "dike_width" not in v:
        return np.maximum(v["seepage_length"] - v["exit_from_toe"], 1.0)
    length = v.get("foreland_length")
    if length is None:
        return v["dike_width"]
    leakage = _leakage(v, "foreland", "foreland_k" if "foreland_k" in v else "cover_k")
    return np.maximum(v["dike_width"] + (length if leakage is None else seepage.effective_length(leakage, length)), 1.0)


def _hinterland(v: Values) -> tuple[Array, Array] | None:
    """lambda3 and W3."""
    leakage = _leakage(v, "hinterland", "cover_k")
    if leakage is None:
        return None
    return leakage, seepage.effective_length(leakage, v["landside_length"]) if "landside_length" in v else leakage


def _response(v: Values, entry: Array) -> Array:
    if "response" in v:
        return np.clip(v["response"], 1e-6, 1.0)
    hinterland = _hinterland(v)
    if hinterland is None:
        return np.ones_like(v["exit_from_toe"])
    x, at_toe = v["exit_from_toe"], seepage.toe_response(entry, hinterland[1])
    response = at_toe * seepage.decay(hinterland[0], np.maximum(x, 0), v.get("landside_length"))
    if np.any(x < 0):  # on a berm, where the head still falls in a straight line
        response = response + (1 - at_toe) * np.minimum(np.maximum(-x, 0) / entry, 1.0)
    return np.maximum(response, 1e-6)


@dataclass(frozen=True)
class Blanket:
    """The cover at the exit. Heads are above the exit's water level."""

    thickness: Array
    polder: Array
    exit_level: Array
    uplift: Array
    heave: Array

    @classmethod
    def of(cls, v: Values) -> Blanket:
        polder = v["polder_level"] if "polder_level" in v else v["ground_level"]
        thickness = v["cover_thickness"]
        water = v.get("water_weight", piping.WATER_WEIGHT)
        uplift = v["model_uplift"] * piping.uplift_head(thickness, v.get("cover_weight", 0 * thickness), water)
        if "berm_load" in v:
            uplift = uplift + v["model_uplift"] * piping.uplift_head(v["berm_load"], v["berm_weight"], water)
        exit_level = np.maximum(v["ground_level"], polder) if "ground_level" in v else polder
        heave = v.get("model_heave", 1.0) * v["heave_gradient"] * thickness
        return cls(thickness, polder, exit_level, np.maximum(uplift, 0), heave)

    def factors(self, head: Array, level: Array) -> dict[str, Array]:
        """For a head above the polder level. Without cover both parts fail as soon as there is a head difference."""
        load = np.where(self.thickness > 0, self.polder + head, level) - self.exit_level
        return {"uplift": piping.safety_factor(self.uplift, load), "heave": piping.safety_factor(self.heave, load)}

    def allowed(self) -> list[Array]:
        """The heads above the polder level at which uplift and heave begin."""
        freeboard = self.exit_level - self.polder
        return [self.uplift + freeboard, self.heave + freeboard]

    def levels(self, differences: list[Array], bare: Array | float) -> list[Array]:
        levels = [self.polder + difference for difference in differences]
        return levels if np.all(self.thickness > 0) else [np.where(self.thickness > 0, level, bare) for level in levels]


def _path(v: Values) -> tuple[Array, Array]:
    """Response and seepage length. A computed length takes the scatter of `seepage_length` around `nominal_length`."""
    entry, length = entry_length(v), v["seepage_length"]
    if "nominal_length" in v:
        length = length / v["nominal_length"] * np.maximum(entry + v["exit_from_toe"], 1.0)
    return _response(v, entry), length


def aquifer_response(v: Values) -> dict[str, Array]:
    """Also under the dike, and 1 where too little is known."""
    if "response" in v:
        return {"response": np.where(v["exit_from_toe"] < 0, 1.0, np.minimum(v["response"], 1.0))}
    return {"response": _response(v, entry_length(v))}


def piping_levels(v: Values) -> list[Array]:
    """The water levels at which uplift, heave and, where d70 is known, backward erosion occur."""
    blanket, (response, length) = Blanket.of(v), _path(v)
    if "d70" not in v:
        return blanket.levels([allowed / response for allowed in blanket.allowed()], blanket.exit_level)
    head = v["model_erosion"] * piping.critical_head(length, v["aquifer_thickness"], v["aquifer_k"], v["d70"])
    erosion = blanket.exit_level + piping.CRACK_FACTOR * blanket.thickness + head
    return [*blanket.levels([allowed / response for allowed in blanket.allowed()], ALWAYS), erosion]


def erosion_path(v: Values) -> tuple[Array, Array]:
    """The water level from which a head drives erosion, and the seepage length."""
    blanket = Blanket.of(v)
    return blanket.exit_level + piping.CRACK_FACTOR * blanket.thickness, _path(v)[1]


def piping_factors(v: Values) -> dict[str, Array]:
    blanket, (response, length) = Blanket.of(v), _path(v)
    level = v["water_level"]
    head = piping.critical_head(length, v["aquifer_thickness"], v["aquifer_k"], v["d70"]) if "d70" in v else 0 * level
    load = level - blanket.exit_level - piping.CRACK_FACTOR * blanket.thickness
    found = blanket.factors(response * (level - blanket.polder), level)
    found["erosion"] = piping.safety_factor(v["model_erosion"] * head, load)
    if "creep_bligh" in v:
        found["bligh"] = piping.safety_factor(piping.bligh_head(length, v["creep_bligh"]), load)
    if "creep_lane" in v:
        lane = piping.lane_head(length, blanket.thickness, v["creep_lane"])
        found["lane"] = piping.safety_factor(lane, level - blanket.exit_level)
    return found | {"critical_head": head, "response": response, "length": length, "cover": blanket.thickness}


def _screen(v: Values) -> tuple[Screen, Array, Array]:
    """The wells, and how much of their head and of the river's arrives at the exit."""
    position = v.get("well_from_toe", v["exit_from_toe"])
    entry = v["entry_distance"] if "entry_distance" in v else np.maximum(entry_length(v) + position, 1.0)
    hinterland = None if "exit_distance" in v else _hinterland(v)
    exit_ = v.get("exit_distance", np.full_like(position, _SEALED)) if hinterland is None else hinterland[1]
    if "response" in v and "exit_distance" not in v:
        given = np.clip(v["response"], 1e-6, 1.0)
        exit_ = entry * given / np.maximum(1 - given, entry / _SEALED)
    loss = v["well_entrance_loss"]
    if "well_outlet_level" in v:
        loss = loss + np.maximum(v["well_outlet_level"] - v.get("polder_level", v.get("ground_level")), 0)
    sizes = (v["well_spacing"], v["well_penetration"], v["well_radius"])
    screen = Screen.of(entry, exit_, v["aquifer_k"], v["aquifer_thickness"], *sizes, loss)
    behind = v["exit_from_toe"] - position
    from_river = np.minimum(np.maximum(-behind, 0) / entry, 0.999)
    from_wells = (1 - from_river) * np.maximum(np.exp(-np.maximum(behind, 0) / exit_), 1e-6)
    if "response" not in v and (hinterland is None or not ("dike_width" in v or "seepage_length" in v)):
        return screen, from_wells, from_river
    # With the wells dry, the exit must have no less head than the check without wells gives it.
    raised = np.maximum(_natural_response(v) / (from_wells * screen.natural_response + from_river), 1.0)
    return screen, raised * from_wells, raised * from_river


def _natural_response(v: Values) -> Array:
    return np.clip(v["response"], 1e-6, 1.0) if "response" in v else _response(v, entry_length(v))


def well_levels(v: Values) -> list[Array]:
    """The water levels at which uplift and heave occur in spite of the wells."""
    blanket, (screen, from_wells, from_river) = Blanket.of(v), _screen(v)
    differences = [screen.critical_difference(allowed, from_wells, from_river) for allowed in blanket.allowed()]
    return blanket.levels(differences, blanket.exit_level)


def well_factors(v: Values) -> dict[str, Array]:
    blanket, (screen, from_wells, from_river) = Blanket.of(v), _screen(v)
    difference = v["water_level"] - blanket.polder
    heads = screen.heads(difference)
    head = from_wells * np.maximum(heads.average, heads.midway) + from_river * difference
    found = blanket.factors(head, v["water_level"])
    return found | {"average": heads.average, "midway": heads.midway, "discharge": heads.discharge}
