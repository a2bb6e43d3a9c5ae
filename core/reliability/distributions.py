"""A quantity's distribution, one per row, reached from a standard normal variable."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr

from ..arrays import Array

ABSENT, FIXED, NORMAL, LOGNORMAL, GUMBEL = range(-1, 4)
KINDS = {"fixed": FIXED, "normal": NORMAL, "lognormal": LOGNORMAL, "gumbel": GUMBEL}
U_95 = 1.6448536269514722
#: A normal or Gumbel draw of a positive quantity is kept above this share of its mean.
_FLOOR = 1e-3


def log_frequency(u: Array) -> Array:
    """ln(-ln Phi(u)): the reduced variate of a yearly maximum, with its sign turned."""
    return np.log(-log_ndtr(np.minimum(u, 37.0)))


@dataclass(frozen=True)
class Variable:
    """Mean and spread per row. The standard deviation is `sd + cov |mean|`, so it follows a changed mean."""

    mean: Array
    sd: Array
    cov: Array
    shift: Array
    family: Array
    positive: bool = False

    @classmethod
    def of(cls, mean: Array, sd: Array | float = 0.0, dist: str = "lognormal", shift: float = 0.0) -> Variable:
        mean = np.atleast_1d(np.asarray(mean, dtype=float))
        zero = np.zeros(len(mean))
        return cls(mean, zero + sd, zero, zero + shift, np.full(len(mean), KINDS[dist]))

    @property
    def spread(self) -> Array:
        return self.sd + self.cov * np.abs(self.mean)

    @property
    def kind(self) -> Array:
        """The family that is in effect: without a spread a row is fixed, without a mean absent."""
        fixed = (self.spread == 0) | ((self.family == LOGNORMAL) & (self.mean - self.shift < 1e-13))
        return np.where(np.isnan(self.mean), ABSENT, np.where(fixed, FIXED, self.family))

    def take(self, rows: Array) -> Variable:
        parts = (self.mean, self.sd, self.cov, self.shift, self.family)
        mean, sd, cov, shift, family = (part[rows] for part in parts)
        return Variable(mean, sd, cov, shift, family, self.positive)

    def with_mean(self, mean: Array) -> Variable:
        return replace(self, mean=mean)

    def at(self, u: Array | float) -> Array:
        """Each row's value at a standard normal score: one for all, one for each, or several as (score, 1)."""
        kinds, scores = self.kind, u + np.zeros(len(self.mean))
        values = np.broadcast_to(self.mean, scores.shape).copy()
        for kind in (NORMAL, LOGNORMAL, GUMBEL) if kinds.max(initial=FIXED) > FIXED else ():
            rows = np.flatnonzero(kinds == kind)
            if len(rows) == len(kinds):
                return self.marginal().at(scores)
            if len(rows):
                values[..., rows] = self.take(rows).marginal().at(scores[..., rows])
        return values

    def marginal(self) -> Marginal:
        """For rows that are all of one random kind."""
        kind, spread = int(self.kind[0]), self.spread
        floor = _FLOOR * self.mean if self.positive else np.full(len(spread), -np.inf)
        if kind == LOGNORMAL:
            sigma = np.sqrt(np.log1p((spread / (self.mean - self.shift)) ** 2))
            return Marginal(kind, np.array([np.log(self.mean - self.shift) - sigma**2 / 2, sigma, self.shift]))
        if kind == GUMBEL:
            scale = spread * np.sqrt(6) / np.pi
            return Marginal(kind, np.stack([self.mean - np.euler_gamma * scale, scale, floor]))
        return Marginal(kind, np.array([self.mean, spread, floor]))


@dataclass(frozen=True)
class Marginal:
    """One kind of distribution: location, scale and lower bound, with the rows on the last axis."""

    kind: int
    parameters: Array

    def take(self, rows: Array) -> Marginal:
        return Marginal(self.kind, self.parameters.take(rows, axis=-1))

    def at(self, u: Array) -> Array:
        location, scale, bound = self.parameters.astype(u.dtype, copy=False)
        value = scale * (-log_frequency(u) if self.kind == GUMBEL else u)
        value += location
        if self.kind != LOGNORMAL:
            return np.maximum(value, bound, out=value)
        np.exp(value, out=value)
        return value + bound if bound.any() else value
