"""The probability of a slide: a fragility curve from the soils' distributions, integrated with the level curve.

The slide with the lowest factor need not be the likeliest: a deep one through uncertain clay may have a higher factor
and a lower beta. So every family of slides is followed. In turn, each gets its design point, and is sought again with
the strengths of that point, which can only lower its beta. A family is dropped once its beta is too high to matter,
and those that are left are combined. The wide trials are made at three water levels, and their families serve all.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr, ndtr

from ...arrays import Array
from ...mechanisms.slope.ground import Strata
from ...mechanisms.slope.search import MIDDLE, ROUGH, Families, Search, Slide, Stage
from ...normal import BETA_LIMIT, reliability
from ...reliability.curves import Curves
from .designpoints import DesignPoints, Strengths, series_beta
from .schematisation import INTACT, Damage, Slopes

#: The curve's levels, as standard normal scores: shares of the norm's, and steps beyond it.
_UP_TO_THE_NORM, _FROM_THE_NORM = np.array([0.0, 0.4, 0.72]), np.array([0.0, 1.0, 2.2])
_JUMP = 0.01  # m from the last dry level to the first wet one
_SLICES = 80
_AT_EACH_LEVEL = Stage(4, 20, 44, (0.25, 0.06))


@dataclass(frozen=True)
class Fragility:
    levels: Array
    betas: Array  # NaN where an estimate failed
    #: The likeliest slide, at the level that adds most to the yearly probability.
    slide: Slide | None = None

    def at(self, levels: Array) -> Array:
        """Beta. Under the lowest level the curve is flat; above the highest it goes on falling."""
        beta = np.interp(levels, self.levels, self.betas)
        if len(self.levels) > 1:
            fall = min((self.betas[-1] - self.betas[-2]) / (self.levels[-1] - self.levels[-2]), 0.0)
            beta += fall * np.maximum(levels - self.levels[-1], 0)
        return beta

    def integrated(self, load: Curves) -> float:
        """The yearly beta."""
        u = np.linspace(-6.0, 12.0, 1801)
        beta, density = self.at(load.at(u[:, None])[:, 0]), np.exp(-0.5 * u**2)
        return float(reliability(np.sum(ndtr(-beta) * density) / density.sum()))


def fragility(slopes: Slopes, row: int, limit: Curves, damage: Damage = INTACT, negligible: float = 0.0) -> Fragility:
    """`limit` is the distribution of the factor under which the slope fails.

    The curve stops at the first level that is exceeded with less than the `negligible` probability.
    """
    site, load = slopes.site, slopes.site.loads.curves.take(np.array([row]))
    levels = _levels(slopes, row, load)
    levels = levels[: max(np.sum(load.exceedance(levels) >= negligible) + 1, 2)]
    states = [slopes.slope(row, level, damage) for level in levels]
    search = Search(Strata.of_states(states), slopes.zone(row, states[0]))
    space = Strengths(slopes.soils[row], states[0].soils, limit, site.settings.seed)
    at_norm = int(np.abs(levels - site.loads.design_level[row]).argmin())
    with np.errstate(all="ignore"):
        families = search.families(slopes.models, space.fixed, sorted({0, at_norm, len(levels) - 1}))
        if not len(families):
            return Fragility(levels, np.full(len(levels), np.nan))
        found = _Followed(search, space, families, space.design_points(search.cut(families, ROUGH.slices), None, 0.5))
        found = (
            found.likeliest(3.0, 8, 0.3).refined(ROUGH).likeliest(1.2, 4, 0.7).refined(MIDDLE).likeliest(1.2, 4, 1.0)
        )
        found = found.at_each_level(len(levels)).likeliest(0.8, 3, 1.0).refined(_AT_EACH_LEVEL)
        if not len(found.families):
            return Fragility(levels, np.full(len(levels), np.nan))
        cut = search.cut(found.families, _SLICES)
        points = space.corrected(cut, space.design_points(cut, found.points.scores))
        each = [points.take(found.families.state == state) for state in range(len(levels))]
        betas = np.array([_combined(own, space.seed) for own in each])
        weights = log_ndtr(-points.beta) - 0.5 * reliability(load.exceedance(levels))[found.families.state] ** 2
        (slide,) = search.slides(found.families.take(np.array([np.argmax(weights)])), space.fixed)
    return Fragility(levels, np.minimum.accumulate(betas), slide)


def _levels(slopes: Slopes, row: int, load: Curves) -> Array:
    """Rising. The curve jumps where the slope gets wet, and has two levels beyond that for its last gradient."""
    at_norm, wetting = reliability(slopes.site.requirement.p_norm[row]), slopes.numbers["wetting"][row]
    scores = np.append(_UP_TO_THE_NORM * at_norm, at_norm + _FROM_THE_NORM)
    top = slopes.site.profiles[row].known().z.max()
    levels = np.minimum(load.at(scores[:, None])[:, 0], top).round(2)
    if levels[0] < wetting <= top + _JUMP:
        levels = np.append(levels, [wetting - _JUMP, wetting, max(levels[-1], wetting + 0.2)])
    return np.unique(levels.round(2))


def _combined(points: DesignPoints, seed: int) -> float:
    known = len(points.beta) and np.isfinite(points.beta).all()
    return series_beta(points.beta, points.direction, seed) if known else np.nan


@dataclass(frozen=True)
class _Followed:
    """Families of slides, each with its design point."""

    search: Search
    space: Strengths
    families: Families
    points: DesignPoints

    def _take(self, which: Array) -> _Followed:
        return replace(self, families=self.families.take(which), points=self.points.take(which))

    def _moved(self, families: Families, start: Array, slices: int) -> _Followed:
        if not len(families):
            return self._take(np.zeros(0, dtype=int))
        points = self.space.design_points(self.search.cut(families, slices), start, 0.5)
        return replace(self, families=families, points=points)

    def _betas(self) -> Array:
        """One that is unknown comes first, so that it is not lost."""
        beta = self.points.beta
        return np.where(np.isnan(beta), np.fmin.reduce(beta, initial=BETA_LIMIT), beta)

    def likeliest(self, margin: float, most: int, apart: float) -> _Followed:
        """Per level, at most so many, within `margin` of the lowest beta.

        Two that come out less than `apart` dike heights from each other, and fail by the same soil, count once.
        """
        families, direction = self.families, self.points.direction
        twins = families.twins(apart * self.search.height) & (direction @ direction.T > 0.98)
        return self._take(families.promising(self._betas(), families.state, margin, most, twins))

    def refined(self, stage: Stage) -> _Followed:
        """Each sought again with the strengths of its design point."""
        if not len(self.families):
            return self
        families = self.search.refined(self.families, self.space.soils(self.points.scores), stage)
        fit = np.flatnonzero(np.isfinite(families.factor))
        return self._moved(families.take(fit), self.points.scores[fit], stage.slices)

    def at_each_level(self, count: int) -> _Followed:
        each = np.tile(np.arange(len(self.families)), count)
        families = replace(self.families.take(each), state=np.repeat(np.arange(count), len(self.families)))
        return self._moved(families, self.points.scores[each], ROUGH.slices)
