"""The settings that each function takes, and their values checked."""

from __future__ import annotations

import difflib
import math
from collections.abc import Collection, Iterable, Mapping
from typing import Any

from ..core.allowed import LIMITS, OPTIONS
from ..core.columns.numbers import return_period
from ..core.columns.vocabulary import INPUTS
from ..core.errors import InputError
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
    if name in OPTIONS:
        return _option(name, value)
    if name in LIMITS:
        return _number(name, value)
    if not isinstance(getattr(Settings, name), str):
        return _return_period(name, value)
    return ",".join(map(str, value)) if name == "accept" and isinstance(value, (list, tuple, set)) else str(value)


def _option(name: str, value: Any) -> str:
    if isinstance(value, bool) and "on" in OPTIONS[name]:
        return "on" if value else "off"
    if not isinstance(value, str) or value not in OPTIONS[name]:
        names = ", ".join(OPTIONS[name])
        raise InputError("{setting} is '{text}'; choose one of {names}.", setting=name, text=value, names=names)
    return value


def _number(name: str, value: Any) -> float:
    (low, high), is_count = LIMITS[name], isinstance(getattr(Settings, name), int)
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError):
        number = math.nan
    if not low <= number <= high or (is_count and not number.is_integer()):
        raise InputError(
            "{setting} is {value}; give a {kind} from {low:g} to {high:g}.",
            setting=name,
            value=f"'{value}'" if isinstance(value, str) else str(value),
            kind="whole number" if is_count else "number",
            low=low,
            high=high,
        )
    return int(number) if is_count else number


def _return_period(name: str, value: Any) -> float:
    try:
        years = return_period(value if isinstance(value, (int, float)) else str(value))
    except ValueError as error:
        raise InputError("{setting}: '{text}' {error}.", setting=name, text=value, error=error) from None
    if not INPUTS["norm"].low <= years <= INPUTS["signal_value"].high:
        raise InputError(
            "{setting} is '{text}'; give a return period in years, such as 10000.", setting=name, text=value
        )
    return years
