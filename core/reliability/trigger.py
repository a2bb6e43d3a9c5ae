"""What an event that weakens a system adds to its probability of failure: Pol (2022), chapter 7."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from ..arrays import Array
from ..normal import probability
from .curves import Curve, Curves
from .engine import estimate
from .problem import Model, Problem

_EDGES = np.linspace(-5.0, 12.0, 341)  # standard normal scores


def with_trigger(load: Curves, trigger: Callable[[Array], Array]) -> tuple[Curve, float]:
    """The exceedance curve of the years in which the trigger occurs, and their probability.

    `load` is of one row, and `trigger` the probability given the water level.
    """
    levels = load.at(_EDGES[:, None])[:, 0]
    mass = -np.diff(ndtr(-_EDGES)) * np.maximum(trigger((levels[1:] + levels[:-1]) / 2), 1e-100)
    exceeded = np.minimum(np.cumsum(mass[::-1])[::-1], 1 - 1e-9)
    logs = np.log(-np.log1p(-exceeded)) - 1e-6 * np.arange(len(mass))
    return Curve(levels[:-1], logs), float(exceeded[0])


def added(intact: Problem, weakened: Model, triggered: Curves, seed: int, counted: Array | bool = True) -> Array:
    """The probability that the trigger occurs and the weakened system fails, while the intact one would have held.

    Where the intact system's failures are not all `counted` already, none is left out here.
    """
    fails = replace(intact, model=weakened, load=triggered)
    both = replace(fails, model=lambda v: [*intact.model(v), *weakened(v)])
    return np.maximum(probability(estimate(fails, seed).beta) - counted * probability(estimate(both, seed).beta), 0)
