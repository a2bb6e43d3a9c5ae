"""The settings that each function takes, and their values checked."""

from __future__ import annotations

import difflib
from collections.abc import Collection, Iterable, Mapping
from numbers import Real
from typing import Any

from ..core.allowed import LIMITS, OPTIONS
from ..core.columns import typed
from ..core.settings import Settings

LOAD = ("level_offset", "seed")
METHOD = ("method", *LOAD)
NORM = ("norm", "signal_value", "trajectory_length")
CUTTING = ("spacing", "land_side", "reach_water", "reach_land", "max_gap")
JOINING = ("subsoil_distance", "level_distance")
ASSEMBLING = ("section_length", "section_rule", "assembly", "accept")
DAMAGING = ("crest_rule", "grass_rule")
PIPES = (*DAMAGING, "disused")
SLIDING = ("slip_model", "dilatancy")
GROWING = ("pipe_growth", "interaction", "years", "yearly_rise", "time_steps")
PIPING_BUDGET = ("omega_piping", "a_piping", "b_piping")
OMEGAS = ("omega_stability", "omega_overtopping", "omega_armour")
BUDGETS = (*PIPING_BUDGET, *OMEGAS, "a_stability", "b_stability", "n_overtopping")
CHECK = (*METHOD, *NORM, *BUDGETS)
MEASURES = (
    *("target", "target_beta", "well_price", "well_metre_price", "berm_price", "land_price"),
    *("well_life", "berm_life", "horizon", "discount_rate"),
)
PROFILES = (
    *("crest_levels", "outer_slopes", "stone_sizes", "berm_heights", "berm_ratio", "budget", "target_beta"),
    *("dike_price", "fill_price", "footprint_price", "rock_price"),
)


def refuse_unknown(function: str, given: Iterable[str], known: Collection[str]) -> None:
    """A misspelt keyword must not be passed over: the result would be for another dike than the one that was meant."""
    for keyword in given:
        if keyword not in known:
            close = difflib.get_close_matches(keyword.lower(), known, 1)
            advice = f"Did you mean '{close[0]}'?" if close else f"It takes: {', '.join(known)}."
            if keyword.lower().startswith("out") and not keyword.lower().startswith("outer"):
                advice = "It returns its results, and writes no file: save one with to_file."
            raise TypeError(f"dikescan.{function}() has no keyword '{keyword}'. {advice}")


def settings_from(given: Mapping[str, Any]) -> Settings:
    """None stands for the default.

    >>> chosen = settings_from({"norm": "1/3000", "pipe_growth": True, "spacing": None})
    >>> chosen.norm, chosen.pipe_growth, chosen.spacing
    (3000.0, 'on', 25.0)
    """
    return Settings(**{name: _value(name, value) for name, value in given.items() if value is not None})


def _value(name: str, value: Any) -> Any:
    """Errors name the setting in capitals, as the manual does."""
    default, setting = getattr(Settings, name), name.upper()
    if name in OPTIONS:
        is_switch = isinstance(value, bool) and "on" in OPTIONS[name]
        return typed.option_of(setting, ("on" if value else "off") if is_switch else str(value), OPTIONS[name])
    if name in LIMITS:
        is_number = isinstance(value, Real) and not isinstance(value, bool)
        return typed.number_of(setting, float(value) if is_number else str(value), LIMITS[name], type(default) is int)
    if not isinstance(default, str):
        return typed.norm_of(setting, str(value))
    return ",".join(map(str, value)) if name == "accept" and isinstance(value, (list, tuple, set)) else str(value)
