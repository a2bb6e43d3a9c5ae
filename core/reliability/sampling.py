"""Importance sampling and plain Monte Carlo. Both integrate the water level exactly, given the critical level."""

from __future__ import annotations

from dataclasses import dataclass
from functools import lru_cache
from itertools import product
from threading import Lock

import numpy as np
from scipy.special import ndtri
from scipy.stats import qmc

from ..arrays import Array
from ..normal import reliability
from .problem import Problem, Space

#: The spread between this many consecutive blocks of points gives the sampling error.
_BLOCKS = 8
#: Values per array: small enough for the processor's cache, large enough for numpy to leave the GIL free.
_BATCH = 131072
_ROWS = 512
#: scipy fills its table of direction numbers on first use, and two threads doing so at once corrupt it.
_SOBOL_LOCK = Lock()


@dataclass(frozen=True)
class Sampled:
    pf: Array
    error: Array  # standard error of pf
    centre: Array  # (variable, row): the mean of the failures, when asked for

    @property
    def beta(self) -> Array:
        return reliability(self.pf)

    @property
    def beta_error(self) -> Array:
        """Near-certain failure needs no exact beta, so below -1 the error is scaled as at -1."""
        beta = np.maximum(self.beta, -1.0)
        with np.errstate(all="ignore"):
            return np.where(self.pf > 0, self.error * np.sqrt(2 * np.pi) / np.exp(-0.5 * beta**2), np.inf)


@lru_cache(maxsize=16)
def sobol(dimensions: int, count: int, seed: int) -> Array:
    """Standard normal points (variable, point). Every row uses the same, so neighbours differ by their data alone."""
    with _SOBOL_LOCK:
        uniform = qmc.Sobol(dimensions, scramble=True, seed=seed).random(count)
    return np.ascontiguousarray(ndtri(np.clip(uniform, 1e-12, 1 - 1e-12)).T, dtype=np.float32)


def importance(
    space: Space, centres: Array, count: int, seed: int, width: float = 1.0, with_mean: bool = False
) -> Sampled:
    """`count` points, a power of two, around each of the centres (centre, variable, row), weighed as one mixture."""
    number, dimensions, rows = centres.shape
    base = np.float32(width) * sobol(dimensions, count, seed)
    sums, moment = np.zeros((_BLOCKS, rows)), np.zeros((dimensions, rows))
    across = min(rows, _ROWS)
    down = min(count, 1 << (_BATCH // across).bit_length() - 1)
    for first in range(0, rows, across):
        chunk = np.arange(first, min(first + across, rows))
        some, middles = space.take(chunk), centres[:, :, chunk].astype(np.float32)
        for middle, start in product(middles, range(0, count, down)):
            shifts = base[:, start : start + down]
            level = some.critical(shifts[:, :, None] + middle[:, None]).max(axis=0)
            terms = some.load.exceedance(level) * _weights(shifts, middle, middles, width)
            blocks = terms.reshape(max(1, down * _BLOCKS // count), -1, len(chunk)).sum(axis=1)
            sums[start * _BLOCKS // count :][: len(blocks), chunk] += blocks
            if with_mean:
                moment[:, chunk] += np.einsum("vp,pn->vn", shifts.astype(float), terms) + middle * blocks.sum(axis=0)
    with np.errstate(all="ignore"):
        total = sums.sum(axis=0)
        pf = total / (number * count)
        error = pf * np.std(sums / total, axis=0, ddof=1) * np.sqrt(_BLOCKS)
        return Sampled(np.minimum(pf, 1.0), error, moment / total)


def _weights(shifts: Array, middle: Array, centres: Array, width: float) -> Array:
    """The standard normal density over the mixture's, at the points `middle` + `shifts`."""
    shifts, variance = shifts.astype(float), width**2
    squares = np.sum(shifts**2, axis=0)[:, None]

    def half_square(gap: Array) -> Array:
        """|shift + gap|^2 / 2, less the |shift|^2 / 2 that all share."""
        return np.einsum("vp,vn->pn", shifts, gap) + 0.5 * np.sum(gap**2, axis=0) if gap.any() else np.zeros(1)

    middle = middle.astype(float)
    exponent = -half_square(middle)
    if width != 1.0:
        exponent = exponent + len(shifts) * np.log(width) - 0.5 * (1 - 1 / variance) * squares
    weights = np.exp(exponent)
    if len(centres) > 1:
        weights = weights / np.mean(
            np.broadcast_arrays(*(np.exp(-half_square(middle - centre) / variance) for centre in centres)), axis=0
        )
    return weights


def monte_carlo(problem: Problem, samples: int, seed: int) -> tuple[Array, Array]:
    """Each row's probability and its standard error from plain random draws: the check on everything else."""
    pf, error = np.empty(len(problem)), np.empty(len(problem))
    for rows, space in problem.spaces(size=16):
        generator = np.random.default_rng(seed)
        total, squares = np.zeros(len(rows)), np.zeros(len(rows))
        for first in range(0, samples, 8192):
            draws = generator.standard_normal((len(space.random), min(8192, samples - first), 1))
            terms = space.load.exceedance(space.critical(draws + np.zeros(len(rows))).max(axis=0))
            total += terms.sum(axis=0)
            squares += np.sum(terms**2, axis=0)
        pf[rows] = total / samples
        error[rows] = np.sqrt(np.maximum(squares / samples - pf[rows] ** 2, 0) / samples)
    return pf, error
