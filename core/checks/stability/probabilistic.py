"""The probability of a slide: a fragility curve from the soils' distributions, integrated with the level curve.

The slide with the lowest factor need not be the likeliest: a deep one through uncertain clay may have a higher factor
and a lower beta. So every family of slides is followed. In turn, each gets its design point, and is sought again with
the strengths of that point, which can only lower its beta. A family is dropped once its beta is too high to matter,
and those that are left are combined. The wide trials are made at a few water levels, and their families serve all.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import log_ndtr, ndtr

from ...arrays import Array
from ...mechanisms.slope.ground import Strata
from ...mechanisms.slope.search import ROUGH, Families, Search, Slide, Stage
from ...normal import BETA_LIMIT, reliability
from ...reliability.curves import Curves
from .designpoints import DesignPoints, Strengths, series_beta
from .schematisation import INTACT, Damage, Slopes

#: The curve's levels, as standard normal scores: shares of the norm's, and steps beyond it.
_UP_TO_THE_NORM, _FROM_THE_NORM = np.array([0.0, 0.4, 0.72]), np.array([0.0, 1.0, 2.2])
_JUMP = 0.01  # m from the last dry level to the first wet one
_SLICES = 80
_THOROUGH, _AT_EACH_LEVEL = Stage(7, 32, 36, (0.4, 0.07)), Stage(4, 20, 44, (0.22, 0.05))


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
    with np.errstate(all="ignore"):
        found = _follow(search, space, slopes.models, _widely_searched(slopes, row, levels), len(levels))
        if found is None:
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


def _widely_searched(slopes: Slopes, row: int, levels: Array) -> list[int]:
    """The lowest level and the highest, and the norm's unless the highest is much like it."""
    at_norm, last = int(np.abs(levels - slopes.numbers["design_level"][row]).argmin()), len(levels) - 1
    is_alike = last - at_norm <= 2 and levels[last] < slopes.numbers["wetting"][row]
    return sorted({0, last} if is_alike else {0, at_norm, last})


def _follow(search: Search, space: Strengths, models: list[str], wide: list[int], count: int) -> _Followed | None:
    """The families that matter at each of `count` levels, from wide trials at some. None when no surface fits."""
    families = search.families(models, space.fixed, wide)
    if not len(families):
        return None
    found = _Followed(search, space, families, space.design_points(search.cut(families, ROUGH.slices), None, 0.5))
    found = found.likeliest(margin=2.5, most=5, apart=0.3).refined(ROUGH)
    found = found.likeliest(margin=1.0, most=3, apart=0.7).refined(_THOROUGH)
    found = found.likeliest(margin=1.0, most=3, apart=1.0).at_each_level(count)
    found = found.likeliest(margin=0.7, most=3, apart=1.0).refined(_AT_EACH_LEVEL)
    return found if len(found.families) else None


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

    def _moved(self, families: Families, start: Array) -> _Followed:
        if not len(families):
            return self._take(np.zeros(0, dtype=int))
        points = self.space.design_points(self.search.cut(families, _SLICES), start, 0.5)
        return replace(self, families=families, points=points)

    def _betas(self) -> Array:
        """One that is unknown comes first, so that it is not lost."""
        beta = self.points.beta
        return np.where(np.isnan(beta), np.fmin.reduce(beta, initial=BETA_LIMIT), beta)

    def likeliest(self, margin: float, most: int, apart: float) -> _Followed:
        """Per level, at most so many of each kind, within `margin` of the lowest beta.

        Two that come out less than `apart` dike heights from each other, and fail by the same soil, count once.
        """
        families, direction = self.families, self.points.direction
        twins = families.twins(apart * self.search.height) & (direction @ direction.T > 0.98)
        return self._take(self.search.promising(families, self._betas(), families.state, margin, most, twins))

    def refined(self, stage: Stage) -> _Followed:
        """Each sought again with the strengths of its design point."""
        if not len(self.families):
            return self
        families = self.search.refined(self.families, self.space.soils(self.points.scores), stage)
        fit = np.flatnonzero(np.isfinite(families.factor))
        return self._moved(families.take(fit), self.points.scores[fit])

    def at_each_level(self, count: int) -> _Followed:
        each = np.tile(np.arange(len(self.families)), count)
        families = replace(self.families.take(each), state=np.repeat(np.arange(count), len(self.families)))
        return self._moved(families, self.points.scores[each])
