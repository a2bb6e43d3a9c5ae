"""The reliability of many slip surfaces at once, and of any of them failing.

A surface fails where its margin, ln(F / limit), is negative. The design point is the nearest such place in standard
normal space, and is found by Newton steps (FORM). The gradient costs one sum per kind of strength, however many layers
there are, since each slice tells what its own layer adds. A few lines along the design point's direction then correct
for the margin's curvature (line sampling). Surfaces through the same soil fail together, so they are combined as a
series system of planes, each with the direction of its design point.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.special import log_ndtr, logsumexp, ndtr, ndtri

from ...arrays import Array, groups
from ...mechanisms.slope.equilibrium import Slices, balanced, safety_factor, strength
from ...mechanisms.slope.ground import Soils
from ...normal import BETA_LIMIT, reliability
from ...reliability.curves import Curves
from ...reliability.distributions import FIXED, Marginal
from ...reliability.sampling import sobol
from .soils import STRENGTHS, SoilSet

_STEP = 0.02  # of a score, for the gradient
#: No design point lies further out than this; a larger beta is extrapolated from there.
_FARTHEST = 12.0
_MOST_STEPS = 30
_LINES, _SERIES_POINTS = 16, 1024


@dataclass(frozen=True)
class DesignPoints:
    scores: Array  # (surface, variable)
    gradient: Array  # of the margin there
    beta: Array  # NaN where the steps did not settle

    def take(self, which: Array) -> DesignPoints:
        return DesignPoints(self.scores[which], self.gradient[which], self.beta[which])

    @property
    def steepness(self) -> Array:
        return np.maximum(np.linalg.norm(self.gradient, axis=1), 1e-9)

    @property
    def direction(self) -> Array:
        """Unit vectors toward failure."""
        return -self.gradient / self.steepness[:, None]


@dataclass(frozen=True)
class Strengths:
    """The standard normal space of a slope: a variable per layer and uncertain strength, and last one for the limit."""

    own: SoilSet
    fixed: Soils
    limit: Curves
    seed: int = 0

    @cached_property
    def _random(self) -> Array:
        """(strength, soil)."""
        return np.array([self.own.variables[name].kind > FIXED for name in STRENGTHS])

    @cached_property
    def variables(self) -> Array:
        """The strength and the layer of each. Under the dike and beside it, a layer is weak together."""
        strengths, soils = np.nonzero(self._random)
        return np.unique(np.array([strengths, self.own.layer[soils]]), axis=1)

    @cached_property
    def _marginals(self) -> list[tuple[str, Array, Array, Marginal]]:
        """Per strength and kind of distribution: its soils, their variables, and the distribution."""
        number, found = {(int(a), int(b)): place for place, (a, b) in enumerate(self.variables.T)}, []
        for position, name in enumerate(STRENGTHS):
            variable = self.own.variables[name]
            for kind, soils in groups(variable.kind.tolist()).items():
                if kind > FIXED:
                    places = np.array([number[position, layer] for layer in self.own.layer[soils].tolist()])
                    found.append((name, soils, places, variable.take(soils).marginal()))
        return found

    @cached_property
    def _spreads(self) -> Array:
        """Per variable, its coefficient of variation."""
        spreads = np.zeros(self.variables.shape[1] + 1)
        for name, soils, places, _ in self._marginals:
            variable = self.own.variables[name].take(soils)
            spreads[places] = variable.spread / np.maximum(variable.mean, 1e-9)
        return spreads

    def soils(self, scores: Array) -> Soils:
        """Arrays (soil, ...) for scores (..., variable)."""
        shape = scores.shape[:-1]
        names, flat = (*STRENGTHS, "associated"), scores.reshape(-1, scores.shape[-1])
        table = np.repeat(np.array([getattr(self.fixed, name) for name in names])[:, :, None], len(flat), axis=2)
        for name, soils, places, marginal in self._marginals:
            table[names.index(name), soils] = marginal.at(flat[:, places]).T
        return replace(self.fixed, **dict(zip(names, table.reshape(len(names), -1, *shape))))

    def _log_limit(self, score: Array) -> Array:
        return np.log(np.maximum(self.limit.at(score[..., None])[..., 0], 1e-3))

    def _linearised(self, cut: Slices, scores: Array) -> tuple[Array, Array]:
        """The margin and its gradient. `cut` is (slice, 1, surface)."""
        strengths, layers = self.variables
        kinds, kind = np.unique(strengths, return_inverse=True)
        raised = np.zeros((len(kinds) + 1, 1, scores.shape[1]))
        raised[kind + 1, 0, np.arange(len(kind))] = _STEP
        shear, tilt = strength(cut, self.soils(scores + raised))
        factor = balanced(cut, shear[:, :1], tilt[:, :1], 4)[0]
        inverse = 1 / np.maximum(factor + tilt, 1e-3)
        resistance = cut.resisting * shear * inverse
        stiffness = factor * np.sum(resistance[:, 0] * inverse[:, 0], axis=0) + 1e-30
        in_layer = self.own.layer[cut.material >> 1] == layers[:, None]
        gains = np.sum((resistance[:, kind + 1] - resistance[:, :1]) * in_layer, axis=0) / stiffness
        limit, higher = self._log_limit(scores[:, -1] + np.array([[0.0], [_STEP]]))
        return np.log(factor) - limit, np.vstack([gains, limit - higher]).T / _STEP

    def design_points(self, cut: Slices, start: Array | None = None, tolerance: float = 0.1) -> DesignPoints:
        """Until no point moves more than `tolerance`."""
        count = len(cut.driving)
        cut = cut.take(np.arange(count)[None])
        scores = np.zeros((count, len(self._spreads))) if start is None else start
        for number in range(_MOST_STEPS):
            margin, gradient = self._linearised(cut, scores)
            steepness = np.maximum(np.linalg.norm(gradient, axis=1), 1e-9)
            beta = np.clip((margin - np.sum(gradient * scores, axis=1)) / steepness, -BETA_LIMIT, BETA_LIMIT)
            # A lognormal strength counts for less as it falls. Without that curvature, the steps would overshoot.
            curvature = np.maximum(gradient * (self._spreads - gradient), 0)
            damping = 1 / (1 + (np.clip(beta, 0, _FARTHEST) / steepness)[:, None] * curvature)
            damped = damping * gradient
            pull = (margin - np.sum(damped * scores, axis=1)) / (np.sum(damped * gradient, axis=1) + 1e-18)
            aim = scores - damping * scores - pull[:, None] * damped
            aim *= _FARTHEST / np.maximum(np.linalg.norm(aim, axis=1, keepdims=True), _FARTHEST)
            unsettled = (np.linalg.norm(aim - scores, axis=1) > tolerance) & (np.abs(beta) < _FARTHEST)
            scores = scores + (aim - scores) * (1.0 if number < 6 else 0.4)
            if not unsettled.any():
                break
        off_the_limit = unsettled & (np.abs(margin) > 0.1 * steepness)
        return DesignPoints(scores, gradient, np.where(off_the_limit, np.nan, beta))

    def corrected(self, cut: Slices, points: DesignPoints) -> DesignPoints:
        """With the beta of the curved limit state in place of that of its tangent plane."""
        draws = sobol(points.scores.shape[1], _LINES, self.seed).T.astype(float)
        draws = np.concatenate([draws, -draws])[:, None] / np.sqrt(np.mean(draws**2, axis=0))
        direction = points.direction
        across = draws - np.sum(draws * direction, axis=-1, keepdims=True) * direction
        along = np.sum(points.scores * direction, axis=1)
        scores = across + along[:, None] * direction
        factors = safety_factor(cut.take(np.arange(len(along))[None]), self.soils(scores), 4)
        distances = along + (np.log(factors) - self._log_limit(scores[..., -1])) / points.steepness
        # On the side where the probability is small, a double still holds it.
        side = np.where(points.beta > 0, 1.0, -1.0)
        beta = side * reliability(np.exp(logsumexp(log_ndtr(-side * distances), axis=0)) / len(distances))
        return replace(points, beta=np.where(np.abs(points.beta) < _FARTHEST, beta, points.beta))


def series_beta(beta: Array, direction: Array, seed: int = 0) -> float:
    """Of failure beyond any of some planes. Each adds the share of its own failures that no likelier one has.

    Two planes at right angles are independent, and two that are parallel count once:

    >>> [round(series_beta(np.array([3.0, 3.0]), np.array([[1, 0], other])), 2) for other in ([0, 1], [1, 0])]
    [2.78, 3.0]
    """
    order = np.argsort(beta)
    beta, direction = beta[order], direction[order]
    if len(beta) == 1 or not -5 < beta[0] < _FARTHEST:
        return float(beta[0])
    draws, alone = sobol(direction.shape[1] + 1, _SERIES_POINTS, seed).astype(float), ndtr(-beta)
    correlation, spread = direction @ direction.T, direction @ draws[1:]
    total = alone[0]
    for plane in range(1, len(beta)):
        beyond = -ndtri(np.maximum(alone[plane] * ndtr(draws[0]), 1e-300))
        on_earlier = spread[:plane] + correlation[:plane, plane, None] * (beyond - spread[plane])
        total += alone[plane] * np.mean(np.all(on_earlier < beta[:plane, None], axis=0))
    independent = -np.expm1(log_ndtr(beta).sum())
    return float(min(reliability(min(total, independent)), beta[0]))
