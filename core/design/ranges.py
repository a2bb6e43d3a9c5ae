"""A range of values as a user types it."""

from __future__ import annotations

import numpy as np

from ..arrays import Array
from ..errors import InputError

_MOST = 200


def values_of(name: str, text: str, low: float, high: float, default: Array) -> Array:
    """From `first:last:step`, or from values with spaces or semicolons between them.

    >>> values_of("X", "5,6:6:0,2", 0, 9, np.zeros(0)).tolist(), values_of("X", "2; 1", 0, 9, np.zeros(0)).tolist()
    ([5.6, 5.8, 6.0], [1.0, 2.0])
    """
    if not text.strip():
        return np.unique(np.clip(default, low, high))
    try:
        numbers = [float(part) for part in text.replace(",", ".").replace(":", " ").replace(";", " ").split()]
        if ":" in text:
            first, last, step = numbers
            count = int((last - first) / step + 1e-6) + 1
            numbers = [first + step * number for number in range(min(count, _MOST + 1))]
    except (ValueError, ArithmeticError):
        numbers = []
    values = np.unique(np.round(numbers, 9))
    if not 0 < len(values) <= _MOST or not np.all((values >= low) & (values <= high)):
        raise InputError(
            "{name} is '{text}'. Give first:last:step, with up to {most} values from {low:.3g} to {high:.3g}.",
            name=name,
            text=text,
            most=_MOST,
            low=low,
            high=high,
        )
    return values
