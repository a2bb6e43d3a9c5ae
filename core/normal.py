"""Between probabilities and reliability indices."""

from __future__ import annotations

import numpy as np
from scipy.special import ndtr, ndtri

from .arrays import Array

#: Stands for "cannot fail", and negated for "fails for certain": beyond it a double holds no probability.
BETA_LIMIT = 38.0


def probability(beta: Array | float) -> Array:
    return np.where(np.asarray(beta) >= BETA_LIMIT, 0.0, ndtr(np.negative(beta)))


def reliability(pf: Array | float) -> Array:
    """beta = -Phi^-1(P). A sum that rounding has taken past 1 is a certain failure.

    >>> float(reliability(1e-4).round(3))
    3.719
    """
    return np.clip(-ndtri(np.minimum(pf, 1.0)), -BETA_LIMIT, BETA_LIMIT)
