"""From sections to a mechanism, and from mechanisms to the trajectory."""

from __future__ import annotations

import numpy as np

from ..arrays import Array


def independent(pf: Array, axis: int = -1) -> Array:
    """1 - prod(1 - P), exact for tiny P too. What is unknown is left out, so the result is then a lower bound.

    >>> float(independent(np.array([0.5, 0.5, np.nan])))
    0.75
    """
    with np.errstate(divide="ignore"):
        combined = -np.expm1(np.nansum(np.log1p(-pf), axis=axis)) + 0.0
    return np.where(np.isnan(pf).all(axis=axis), np.nan, combined)


def scaled(n: Array | float, worst: Array | float) -> Array:
    """min(1, N x the worst cross-section)."""
    return np.minimum(1.0, np.multiply(n, worst))
