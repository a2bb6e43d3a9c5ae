"""The probability that a pipe breaks through in each of a run of years.

The dike's properties are drawn once per life, around centres that are moved to where failure is. Each year a life
meets two floods: an ordinary one, with which it goes on, and one from far in the tail, which only measures its chance
to fail that year. The weights make both exact.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr, logsumexp

from ...arrays import Array
from ...mechanisms.floods import Flood
from ...mechanisms.pipegrowth import Pipes, after_flood
from ...progress import SILENT, Progress
from ...reliability.curves import Curves
from ...reliability.distributions import Variable
from ...reliability.sampling import sobol

#: A flood from the tail is this many times as far out, in the log of its probability.
_TAIL = 4.0
_WANTED_ERROR, _MOST_BATCHES = {True: 0.01, False: 0.06}, 12  # without and with time
_ROUGH_STEPS = 16  # for finding centres
_LIVES, _FIRST_YEAR_LIVES = 2048, 8192


@dataclass(frozen=True)
class Life:
    """One exit of one cross-section."""

    dimensions: int
    #: From standard normal scores (dimension, sample).
    pipes: Callable[[Array], Pipes]
    load: Curves
    flood: Flood
    duration: Variable
    initial: float
    recovery: float
    rise: float  # m a year
    years: int
    steps: int

    def durations(self, u: Array) -> Array:
        found = self.duration.marginal().at(u) if self.duration.kind[0] else self.duration.mean + 0 * u
        return found.astype(np.float32)

    def peaks(self, rarity: Array, year: int) -> Array:
        """The yearly maximum that is exceeded with probability exp(-rarity)."""
        frequency = -np.log1p(-np.exp(-np.clip(rarity, 1e-9, 700)))
        return (self.load.level(np.log(frequency)) + self.rise * year).astype(np.float32)

    def exceedance(self, level: Array, year: int | Array) -> Array:
        return np.maximum(self.load.exceedance(level.astype(float) - self.rise * year), 1e-300)

    def start(self, pipes: Pipes) -> Array:
        return np.full(len(pipes.base), self.initial, dtype=np.float32)


@dataclass(frozen=True)
class Yearly:
    """The probability of first failing in each year, and the coefficient of variation of their sum."""

    failing: Array
    error: float

    @property
    def cumulative(self) -> Array:
        return np.minimum(np.cumsum(self.failing), 1.0)

    @property
    def rate(self) -> Array:
        """Given that the dike still stands: Pol (2022) eq. 6.2."""
        return np.minimum(self.failing / np.maximum(1 - self.cumulative + self.failing, 1e-12), 1.0)


#: From lives, scores for their first flood (2, sample) and a generator, to their chance to fail (year, sample).
_Chances = Callable[[Life, Pipes, Array, np.random.Generator], Array]


def _at_once(life: Life, pipes: Pipes, *_: object) -> Array:
    chance = life.exceedance(pipes.failing_level(life.start(pipes)), np.arange(life.years)[:, None])
    return chance * np.cumprod(np.vstack([np.ones(chance.shape[1]), 1 - chance[:-1]]), axis=0)


def _in_time(life: Life, pipes: Pipes, first: Array, draw: np.random.Generator) -> Array:
    fraction, count = life.start(pipes), len(pipes.base)
    weight, chances, rare = np.ones(count), np.zeros((life.years, count)), 1 / (life.years + 3)
    twice = pipes.take(np.tile(np.arange(count), 2))
    for year in range(life.years):
        u = draw.standard_normal((2, count)) if year else first
        beyond, least = -_TAIL * log_ndtr(u[0]), life.exceedance(pipes.failing_level(fraction), year)
        rarity, scores = beyond - np.log(least), u[1]
        if year < life.years - 1:
            usual = draw.exponential(np.where(draw.random(count) < rare, _TAIL, 1.0))
            rarity, scores = np.append(rarity, usual), np.append(scores, draw.standard_normal(count))
        lives = twice if len(rarity) > count else pipes
        floods = life.flood, life.peaks(rarity, year), life.durations(scores), life.steps
        after = after_flood(lives, np.resize(fraction, len(rarity)), *floods)
        chances[year] = weight * (fraction < 1) * (after[:count] >= 1) * least * _TAIL * np.exp(beyond / _TAIL - beyond)
        if len(after) > count:
            weight = weight / (1 - rare + rare / _TAIL * np.exp(usual - usual / _TAIL))
            fraction = np.where(after[count:] >= 1, 1, after[count:] * np.float32(1 - life.recovery)).astype(np.float32)
    return chances


def _batch(life: Life, chances: _Chances, centres: Array, count: int, seed: int) -> tuple[Array, Array]:
    """Weighed chances (year, sample), and the scores of the lives. `centres` is (centre, dimension)."""
    scores = sobol(life.dimensions + 2, count, seed).astype(float)
    u = scores[2:] + centres[np.arange(count) * len(centres) // count].T
    log_weight = np.log(len(centres)) - logsumexp(centres @ u - 0.5 * np.sum(centres**2, axis=1)[:, None], axis=0)
    with np.errstate(all="ignore"):
        return chances(life, life.pipes(u), scores[:2], np.random.default_rng(seed)) * np.exp(log_weight), u


def _centre(life: Life, chances: _Chances, centre: Array, rounds: int, count: int, seed: int) -> Array:
    """The cross-entropy method. The terms are flattened until enough of them count, so that no single one leads."""
    life = replace(life, steps=_ROUGH_STEPS)
    for turn in range(rounds):
        terms, u = _batch(life, chances, centre[None], count, seed + 1000 + turn)
        terms = terms.sum(axis=0)
        if terms.any():
            flattened = [(terms / terms.max()) ** power for power in 0.7 ** np.arange(14)]
            terms = next((t for t in flattened if t.sum() ** 2 > 30 * np.sum(t**2)), flattened[-1])
            centre = u @ terms / terms.sum()
    return centre


def _estimate(life: Life, chances: _Chances, centres: Array, count: int, seed: int, progress: Progress) -> Yearly:
    batches = []
    for batch in range(_MOST_BATCHES):
        progress.reach(0.0)
        batches.append(_batch(life, chances, centres, count, seed + batch)[0])
        terms = np.hstack(batches)
        total = terms.sum(axis=0)
        error = float(np.std(total / total.mean()) / np.sqrt(len(total))) if total.any() else np.inf
        if error <= _WANTED_ERROR[chances is _at_once]:
            break
    return Yearly(terms.mean(axis=1), error)


def instantaneous(life: Life, seed: int) -> Yearly:
    first = _centre(replace(life, years=1), _at_once, np.zeros(life.dimensions), 6, 1024, seed)
    centres = np.array([first, _centre(life, _at_once, first, 2, 1024, seed)])
    return _estimate(life, _at_once, centres, 4096, seed, SILENT)


def first_year(life: Life, seed: int, progress: Progress = SILENT) -> tuple[Yearly, Array]:
    """Also the centre that was found."""
    life = replace(life, years=1)
    centre = _centre(life, _at_once, np.zeros(life.dimensions), 4, 1024, seed)
    centre = _centre(life, _in_time, centre, 5, 2048, seed)
    return _estimate(life, _in_time, centre[None], _FIRST_YEAR_LIVES, seed, progress), centre


def in_time(life: Life, seed: int, first: tuple[Yearly, Array], progress: Progress = SILENT) -> Yearly:
    """`first` is what `first_year` gives."""
    if life.years == 1:
        return first[0]
    later = _centre(life, _in_time, 0.8 * first[1], 2, 512, seed)
    found = _estimate(life, _in_time, np.array([later, later, later, first[1]]), _LIVES, seed, progress)
    return Yearly(np.append(first[0].failing, found.failing[1:]), max(found.error, first[0].error))


def monte_carlo(life: Life, samples: int, seed: int, progress: Progress = SILENT) -> Yearly:
    """Pol's method A, the check on the above: whole lives with plain draws."""
    draw, failed = np.random.default_rng(seed), np.zeros(life.years)
    for chunk in progress.chunks(samples, 16384):
        with np.errstate(all="ignore"):
            pipes = life.pipes(draw.standard_normal((life.dimensions, len(chunk))))
        fraction = life.start(pipes)
        for year in range(life.years):
            peak, duration = life.peaks(draw.exponential(size=len(chunk)), year), draw.standard_normal(len(chunk))
            fraction = after_flood(pipes, fraction, life.flood, peak, life.durations(duration), life.steps)
            failed[year] += np.sum(fraction >= 1)
            fraction[fraction < 1] *= 1 - life.recovery
    return Yearly(
        np.diff(failed, prepend=0) / samples, float(np.sqrt(1 / failed[-1] - 1 / samples)) if failed[-1] else np.inf
    )
