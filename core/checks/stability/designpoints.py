"""The reliability of many slip surfaces at once, and of any of them failing.

A surface fails where its margin, ln(F / limit), is negative. The design point is the nearest such place in standard
normal space, and is found by Newton steps (FORM). The gradient costs one sum per kind of strength, however many layers
there are, since each slice tells what its own layer adds. A few lines along the design point's direction then correct
for the margin's curvature (line sampling). Surfaces through the same soil fail together, so they are combined as a
series system of planes, each with the direction of its design point.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri

from ...arrays import Array, groups
from ...mechanisms.slope.families import blocks
from ...mechanisms.slope.ground import Soils
from ...mechanisms.slope.shear import Shear, Slices, balanced, summed
from ...normal import BETA_LIMIT, reliability
from ...reliability.curves import Curves
from ...reliability.distributions import FIXED, Marginal, Variable
from ...reliability.sampling import sobol
from .soils import STRENGTHS, SoilSet

_STEP = 0.02  # of a score, for the gradient
#: No design point lies further out than this; a larger beta is extrapolated from there, after a few steps.
_FARTHEST, _STEPS_TO_THE_FARTHEST = 12.0, 3
_MOST_STEPS = 30
_LINES, _SERIES_POINTS = 16, 1024
_UNDRAINED = ("su_ratio", "su_exponent", "pop")


def _length(vectors: Array) -> Array:
    return np.sqrt(summed(vectors**2))


@dataclass(frozen=True)
class DesignPoints:
    scores: Array  # (variable, surface)
    gradient: Array  # of the margin there
    beta: Array  # NaN where the steps did not settle

    @classmethod
    def joined(cls, parts: Sequence[DesignPoints]) -> DesignPoints:
        return cls(*(np.concatenate(own, axis=-1) for own in zip(*((p.scores, p.gradient, p.beta) for p in parts))))

    def take(self, which: Array) -> DesignPoints:
        return DesignPoints(self.scores.take(which, axis=1), self.gradient.take(which, axis=1), self.beta[which])

    @cached_property
    def steepness(self) -> Array:
        return np.maximum(_length(self.gradient), 1e-9)

    @cached_property
    def direction(self) -> Array:
        """Unit vectors toward failure."""
        return -self.gradient / self.steepness


def uncertainty(soils: SoilSet) -> bytes:
    """Equal for sets of soils that have the same variables, and so can share one `Strengths`."""
    return np.array([soils.layer, *(np.maximum(soils.variables[name].kind, FIXED) for name in STRENGTHS)]).tobytes()


@dataclass(frozen=True)
class _Uncertain:
    """One strength, in the soils where it has one kind of distribution."""

    name: str
    soils: Array
    variables: Array  # per soil
    marginal: Marginal  # with arrays (soil, slope)
    #: In which trial of the gradient it is raised. A drained and an undrained strength share one, as no slice has both.
    trial: int


@dataclass(frozen=True)
class Strengths:
    """The standard normal space of slopes: a variable per layer and uncertain strength, and last one for the limit.

    Under the dike and beside it, a layer is weak together. The slopes are on the last axis.
    """

    fixed: Soils
    uncertain: tuple[_Uncertain, ...]
    spreads: Array  # per variable, its coefficient of variation
    limit: Curves
    seed: int = 0

    @classmethod
    def of(cls, sets: Sequence[SoilSet], fixed: Soils, limit: Curves, seed: int) -> Strengths:
        """The sets have one `uncertainty`."""
        first, uncertain, spreads = sets[0], [], np.zeros((0, len(sets)))
        trials = {False: 0, True: 0}
        for name in STRENGTHS:
            kinds = first.variables[name].kind
            layers = np.unique(first.layer[kinds > FIXED])
            trials[name in _UNDRAINED] += bool(len(layers))
            before, spreads = len(spreads), np.vstack([spreads, np.zeros((len(layers), len(sets)))])
            for soils in (soils for kind, soils in groups(kinds.tolist()).items() if kind > FIXED):
                variable, places = _side_by_side(sets, name, soils), before + layers.searchsorted(first.layer[soils])
                marginal = variable.marginal()
                marginal = replace(marginal, parameters=marginal.parameters.reshape(3, len(soils), -1))
                uncertain.append(_Uncertain(name, soils, places, marginal, trials[name in _UNDRAINED]))
                spreads[places] = (variable.spread / np.maximum(variable.mean, 1e-9)).reshape(len(soils), -1)
        return cls(fixed, tuple(uncertain), np.vstack([spreads, np.zeros(len(sets))]), limit, seed)

    def take(self, slopes: Array) -> Strengths:
        return Strengths(
            Soils(*(values.take(slopes, axis=1) for values in vars(self.fixed).values())),
            tuple(replace(own, marginal=own.marginal.take(slopes)) for own in self.uncertain),
            self.spreads.take(slopes, axis=1),
            self.limit.take(slopes),
            self.seed,
        )

    def shear(self, scores: Array) -> Shear:
        """For scores (variable, sample, slope)."""
        values = {name: own[:, None].repeat(scores.shape[1], axis=1) for name, own in vars(self.fixed).items()}
        for own in self.uncertain:
            marginal = replace(own.marginal, parameters=own.marginal.parameters[:, :, None])
            values[own.name][own.soils] = marginal.at(scores[own.variables])
        return Shear.of(Soils(**values))

    def influence(self, direction: Array) -> dict[str, float]:
        """Alpha squared of each strength, over all layers."""
        variables: dict[str, set[int]] = {}
        for own in self.uncertain:
            variables.setdefault(own.name, set()).update(own.variables.tolist())
        return {name: float(np.sum(direction[sorted(own)] ** 2)) for name, own in variables.items()}

    def _log_limit(self, score: Array) -> Array:
        return np.log(np.maximum(self.limit.at(score), 1e-3))

    def _linearised(self, cut: Slices, scores: Array) -> tuple[Array, Array]:
        """The margin and its gradient. `cut` is (slice, 1, surface)."""
        raised = np.zeros((len(scores), 1 + max((own.trial for own in self.uncertain), default=0), 1))
        for own in self.uncertain:
            raised[own.variables, own.trial] = _STEP
        strengths = self.shear(scores[:, None] + raised)
        cell = strengths.cells(cut)
        shear, tilt = strengths.of_slices(cut, cell)
        factor = balanced(cut, shear[:, :1], tilt[:, :1], 4)[0]
        divisor = np.maximum(factor.astype(np.float32) + tilt, 1e-3)
        resistance = cut.resisting * shear / divisor
        stiffness = factor * summed(resistance[:, 0] / divisor[:, 0]) + 1e-30
        gained = (resistance[:, 1:] - resistance[:, :1]).ravel()
        per_soil = np.bincount(cell[:, 1:].ravel(), gained, strengths.tables.shape[1]).reshape(*cell.shape[1:], -1, 2)
        gains = np.zeros(scores.shape)
        for own in self.uncertain:
            for soil, variable in zip(own.soils, own.variables):
                gains[variable] += per_soil[own.trial, :, soil, int(own.name in _UNDRAINED)]
        limit, higher = self._log_limit(scores[-1] + np.array([[0.0], [_STEP]]))
        gains /= stiffness
        gains[-1] = limit - higher
        return np.log(factor) - limit, gains / _STEP

    def design_points(self, cut: Slices, start: Array | None = None, tolerance: float = 0.1) -> DesignPoints:
        """Of a surface for each slope. Each goes on until it moves less than `tolerance`."""
        scores = np.zeros(self.spreads.shape) if start is None else start
        found = DesignPoints(scores.copy(), np.zeros(scores.shape), np.zeros(scores.shape[1]))
        space, active = self, np.arange(scores.shape[1])
        for number in range(_MOST_STEPS if len(active) else 0):
            margin, gradient = space._linearised(cut.take(active[None]), scores)
            steepness = np.maximum(_length(gradient), 1e-9)
            beta = np.clip((margin - summed(gradient * scores)) / steepness, -BETA_LIMIT, BETA_LIMIT)
            # A lognormal strength counts for less as it falls. Without that curvature, the steps would overshoot.
            curvature = np.maximum(gradient * (space.spreads - gradient), 0)
            damping = 1 / (1 + np.clip(beta, 0, _FARTHEST) / steepness * curvature)
            damped = damping * gradient
            pull = (margin - summed(damped * scores)) / (summed(damped * gradient) + 1e-18)
            aim = scores - damping * scores - pull * damped
            aim *= _FARTHEST / np.maximum(_length(aim), _FARTHEST)
            moves, is_near = _length(aim - scores) > tolerance, np.abs(beta) < _FARTHEST
            scores = scores + (aim - scores) * (1.0 if number < 6 else 0.4)
            off_the_limit = moves & is_near & (np.abs(margin) > 0.1 * steepness)
            found.scores[:, active], found.gradient[:, active] = scores, gradient
            found.beta[active] = np.where(off_the_limit, np.nan, beta)
            going = np.flatnonzero(moves & (is_near | (number + 1 < _STEPS_TO_THE_FARTHEST)))
            if not len(going):
                break
            space, active, scores = space.take(going), active[going], scores.take(going, axis=1)
        return found

    def corrected(self, cut: Slices, points: DesignPoints) -> DesignPoints:
        """With the beta of the curved limit state in place of that of its tangent plane."""
        beta, near = points.beta.copy(), np.flatnonzero(np.abs(points.beta) < _FARTHEST)
        for some in (near[block] for block in blocks(len(near), 2 * _LINES * len(cut.material))):
            beta[some] = self.take(some)._along_lines(cut.take(some[None]), points.take(some))
        return DesignPoints(points.scores, points.gradient, beta)

    def _along_lines(self, cut: Slices, points: DesignPoints) -> Array:
        draws, direction = _lines(len(points.scores), self.seed), points.direction[:, None]
        along = summed(points.scores * points.direction)
        scores = draws + (along - summed(draws * direction)) * direction
        margins = np.log(self.shear(scores).factors(cut)) - self._log_limit(scores[-1])
        # On the side where the probability is small, a double still holds it.
        side = np.where(points.beta > 0, 1.0, -1.0)
        return side * reliability(summed(ndtr(-side * (along + margins / points.steepness))) / len(margins))


def _side_by_side(sets: Sequence[SoilSet], name: str, soils: Array) -> Variable:
    """With a row for each of these soils and, within those, each set."""
    each = [own.variables[name] for own in sets]
    parts = ("mean", "sd", "cov", "shift", "family")
    return replace(each[0], **{part: np.array([getattr(own, part)[soils] for own in each]).T.ravel() for part in parts})


@cache
def _lines(variables: int, seed: int) -> Array:
    """Points (variable, line, 1), in opposite pairs and with a variance of exactly 1."""
    draws = sobol(variables, _LINES, seed).astype(float)
    return (np.hstack([draws, -draws]) / np.sqrt(np.mean(draws**2, axis=1, keepdims=True)))[:, :, None]


@cache
def _series_draws(variables: int, seed: int) -> tuple[Array, Array]:
    """Evenly spread shares, and standard normal points (variable, point)."""
    draws = sobol(variables + 1, _SERIES_POINTS, seed).astype(float)
    return ndtr(draws[0]), draws[1:]


@cache
def _overshoots(beta: float, variables: int, seed: int) -> Array:
    """How far beyond a plane its failures lie. That changes slowly with its beta, which may therefore be rounded."""
    return np.maximum(-ndtri(np.maximum(ndtr(-beta) * _series_draws(variables, seed)[0], 1e-300)) - beta, 0)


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
    draws, alone = _series_draws(direction.shape[1], seed)[1], ndtr(-beta)
    correlation, spread = direction @ direction.T, direction @ draws
    total = alone[0]
    for plane in range(1, len(beta)):
        beyond = beta[plane] + _overshoots(round(float(beta[plane]), 1), direction.shape[1], seed)
        on_earlier = spread[:plane] + correlation[:plane, plane, None] * (beyond - spread[plane])
        total += alone[plane] * np.count_nonzero((on_earlier < beta[:plane, None]).all(axis=0)) / _SERIES_POINTS
    independent = -np.expm1(log_ndtr(beta).sum())
    return float(min(max(-ndtri(min(total, independent)), -BETA_LIMIT), beta[0]))
