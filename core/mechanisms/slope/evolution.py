"""The evolution strategy that refines slip surfaces.

Each round tries points around a family's best, spread as its runners-up are and a shrinking bit more.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np

from ...arrays import Array
from .ground import Strata
from .shapes import ACTIVE, ENTRY, EXIT, LEVEL, PASSIVE
from .trials import BESIDE_PLANE
from .zones import Zones

_ELITE = 6
#: The size of a unit step: of the entry, exit and level in dike heights, or less for a small slide, and of the arcs.
_STEP_OF_PLACES, _STEP_OF_SHAPES = np.array([[0.7], [1.0], [0.4]]), np.array([[0.8], [1.5]])
#: A deeper slide is also a wider one: some steps go this way, along the valley of the safety factor.
_DEEPER = np.array([[-0.3], [0.5], [-1.0], [0.0], [0.0]])


@dataclass(frozen=True)
class Stage:
    rounds: int
    trials: int  # per round and family
    slices: int
    #: The size of a step in the first and the last round, in unit steps.
    steps: tuple[float, float]
    #: In place of `trials`, for a circle, which has three genes of the five.
    circle_trials: int | None = None


@cache
def _draws(stage: Stage, are_circles: bool) -> tuple[Array, Array]:
    """Per round, how the runners-up are mixed and the random steps. The same for every slope, so without a seed.

    A step leaves some genes alone, since a best surface often lies on an edge: of the load, a ditch or a layer.
    """
    generator = np.random.default_rng(0)
    trials, genes = (stage.circle_trials or stage.trials, ACTIVE) if are_circles else (stage.trials, 5)
    mixes = 0.35 * generator.standard_normal((stage.rounds, _ELITE, trials))
    mixes[:, :, ::2] = 0.0
    steps = generator.standard_normal((stage.rounds, 5, trials // 2))
    turn = np.arange(trials // 2)
    steps *= (generator.random(steps.shape) < 0.5) | (np.arange(5)[:, None] == turn % genes)
    steps = np.where(turn % 4 == 2, _DEEPER * generator.standard_normal((stage.rounds, 1, len(turn))), steps)
    sizes = np.geomspace(*stage.steps, stage.rounds)[:, None, None]
    return mixes, (sizes * np.concatenate([steps, -steps], axis=-1))[:, :, None]


class Population:
    """Families of one model, each with its best few surfaces as (gene, family, rank)."""

    def __init__(self, zones: Zones, genes: Array, state: Array, stage: Stage, are_circles: bool) -> None:
        self.state, (self._mixes, self._steps) = state, _draws(stage, are_circles)
        self.trials = self._mixes.shape[-1]
        self._limits = zones.limits.take(state, axis=2)[:, :, :, None]
        scale = np.minimum((genes[EXIT] - genes[ENTRY]) / 3, zones.height[state])
        self._units = np.vstack([_STEP_OF_PLACES * scale, _STEP_OF_SHAPES + 0 * scale])[:, :, None]
        self.elite, self.factors = np.repeat(genes[:, :, None], _ELITE, axis=2), np.full((len(state), _ELITE), np.inf)

    def offspring(self, strata: Strata, number: int) -> Array:
        """The genes (gene, family, trial) to try in this round."""
        best, (low, high) = self.elite[:, :, :1], self._limits
        genes = best + self._units * self._steps[number]
        # A product for each family, since one for all would round by their number.
        genes += (np.ascontiguousarray((self.elite - best).swapaxes(0, 1)) @ self._mixes[number]).swapaxes(0, 1)
        genes[LEVEL] = self._drawn_to_plane(strata, genes[LEVEL], best[:, :, 0])
        genes[PASSIVE, :, 1::4] = 0.0  # the tightest passive arc
        if number == 0:
            genes[:, :, :1] = best
        return np.minimum(np.maximum(genes, low), high)

    def select(self, genes: Array, factors: Array) -> None:
        factors = np.hstack([self.factors, factors.reshape(-1, self.trials)])
        order = np.argsort(factors, axis=1, kind="stable")[:, :_ELITE]
        order += np.arange(len(order))[:, None] * factors.shape[1]
        self.elite = np.concatenate([self.elite, genes], axis=2).reshape(5, -1).take(order, axis=1)
        self.factors = factors.take(order)

    def _drawn_to_plane(self, strata: Strata, levels: Array, best: Array) -> Array:
        """Some of the levels (family, trial) go beside the plane nearest to the best, as do all that touch it."""
        near = strata.planes(0.3 * best[ENTRY] + 0.7 * best[EXIT], self.state)
        plane = near[np.abs(near - best[LEVEL]).argmin(axis=0), np.arange(len(levels))][:, None]
        turn = np.arange(levels.shape[1]) % 16
        is_drawn = turn % 8 == 3
        is_above = (turn == 3) | (~is_drawn & (levels >= plane))
        beside = plane + BESIDE_PLANE * (2 * is_above - 1)
        return np.where(is_drawn | (np.abs(levels - plane) < BESIDE_PLANE), beside, levels)
