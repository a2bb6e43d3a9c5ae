"""The value of a setting, as it is typed in a dialog or on the command line."""

from __future__ import annotations

import math

from ..errors import InputError
from ..language import Text, amount
from . import numbers
from .suspicions import SHORTEST_TRAJECTORY, too_short
from .vocabulary import INPUTS


def number_of(setting: str, given: float | str, limits: tuple[float, float], is_whole: bool = False) -> float:
    """Raises InputError, with the range, unless it is one number within the limits.

    >>> number_of("SPACING", "12,5", (0.5, 1e4))
    12.5
    """
    low, high = limits
    try:
        number = numbers.number(given) if isinstance(given, str) else given
    except ValueError:
        number = math.nan
    if numbers.lone_separator(given) and low <= 1000 * number <= high:
        raise InputError(
            "{setting} is '{text}', which could be {small:g} or {large:.0f}. Write one of those.",
            setting=setting,
            text=given,
            small=number,
            large=1000 * number,
        )
    if not low <= number <= high or (is_whole and not float(number).is_integer()):
        raise InputError(
            "{setting} cannot be {text}; give {kind} from {low:.10g} to {high:.10g}.",
            setting=setting,
            text=f"'{given}'" if isinstance(given, str) else amount(given, digits=".10g"),
            kind=Text("a whole number") if is_whole else Text("a value"),
            low=low,
            high=high,
        )
    if setting == "TRAJECTORY_LENGTH" and number < SHORTEST_TRAJECTORY:
        raise too_short(setting, number)
    return int(number) if is_whole else float(number)


def option_of(setting: str, text: str, options: tuple[str, ...]) -> str:
    """Raises InputError unless it is one of the options."""
    if text not in options:
        raise InputError(
            "{setting} is '{text}'; choose one of {names}.", setting=setting, text=text, names=", ".join(options)
        )
    return text


def norm_of(setting: str, text: str) -> float:
    """The return period in years.

    >>> norm_of("NORM", "1:3.000")
    3000.0
    """
    try:
        years = numbers.return_period(text)
    except ValueError as error:
        raise InputError("{setting}: '{text}' {error}.", setting=setting, text=text, error=error) from None
    low, high = INPUTS["norm"].low, INPUTS["signal_value"].high
    if not low <= years <= high:
        raise InputError(
            "{setting} is '{text}'; give a return period in years from {low:.0f} to {high:.0f}, such as 10000.",
            setting=setting,
            text=text,
            low=low,
            high=high,
        )
    return years
