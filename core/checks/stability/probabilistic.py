"""The probability of a slide: a fragility curve from the soils' distributions, integrated with the level curve.

The slide with the lowest factor need not be the likeliest: a deep one through uncertain clay may have a higher factor
and a lower beta. So every family of slides is followed, and those that matter are combined. The wide trials are made
at a few water levels, and their families serve all.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
from scipy.special import log_ndtr, ndtr

from ...arrays import Array, lowest_per_group, repeated
from ...mechanisms.slope.families import Families
from ...mechanisms.slope.ground import Slope, Soils
from ...mechanisms.slope.search import Searches, Slide
from ...normal import reliability
from ...parallel import Pause
from ...reliability.curves import Curves
from ...reliability.distributions import log_frequency
from .batches import AtDesignLevel, Found, Row
from .designpoints import Strengths
from .followed import Followed
from .schematisation import Slopes

#: The curve's levels, as standard normal scores: shares of the norm's, and steps beyond it.
_UP_TO_THE_NORM, _FROM_THE_NORM = np.array([0.0, 0.4, 0.72]), np.array([0.0, 1.0, 2.2])
_JUMP = 0.01  # m from the last dry level to the first wet one
_SCORES = np.linspace(-6.0, 12.0, 1801)
_LOG_FREQUENCIES, _DENSITY = (
    log_frequency(_SCORES)[:, None],
    np.exp(-0.5 * _SCORES**2) / np.exp(-0.5 * _SCORES**2).sum(),
)


@dataclass(frozen=True)
class Fragility:
    levels: Array
    betas: Array  # NaN where an estimate failed
    #: The likeliest slide, at the level that adds most to the yearly probability.
    slide: Slide | None = None
    #: Alpha squared of each strength in that slide.
    influence: dict[str, float] = field(default_factory=dict)

    def at(self, levels: Array) -> Array:
        """Beta. Under the lowest level the curve is flat; above the highest it goes on falling."""
        beta = np.interp(levels, self.levels, self.betas)
        if len(self.levels) > 1:
            fall = min((self.betas[-1] - self.betas[-2]) / (self.levels[-1] - self.levels[-2]), 0.0)
            beta += fall * np.maximum(levels - self.levels[-1], 0)
        return beta

    def integrated(self, load: Curves) -> float:
        """The yearly beta."""
        return self.integrated_over(yearly_levels(load))

    def integrated_over(self, yearly: Array) -> float:
        return float(reliability(np.sum(ndtr(-self.at(yearly)) * _DENSITY)))


def yearly_levels(load: Curves) -> Array:
    """The levels over which a curve is integrated."""
    return load.level(_LOG_FREQUENCIES)[:, 0]


def fragility(slopes: Slopes, row: int, limit: Curves) -> Fragility:
    """`limit` is the distribution of the factor under which the slope fails."""
    with np.errstate(all="ignore"):
        return Fragilities.of([Row.of(slopes, row)], limit).curves()[0]


@dataclass(frozen=True)
class Fragilities:
    """Of rows whose soils have one `uncertainty`. Each row has a state for each of its levels."""

    levels: list[Array]  # per row
    first: Array  # per row, the state of its lowest level
    exceedance: Array  # per state
    found: Followed
    betas: Array  # per state

    @classmethod
    def of(
        cls, rows: Sequence[Row], limits: Curves | None = None, pause: Pause = bool, design: AtDesignLevel | None = None
    ) -> Fragilities:
        """`design` saves time, and changes nothing."""
        slopes, levels = rows[0].slopes, [_levels(row) for row in rows]
        counts, numbers = np.array([len(own) for own in levels]), np.array([row.number for row in rows])
        owner, first = repeated(counts)[0], counts.cumsum() - counts
        grounds = [row.slope(own[0]) for row, own in zip(rows, levels)]
        zones = [row.zone(ground) for row, ground in zip(rows, grounds)]
        flooded = (own for each in zip(rows, levels, grounds) for own in _flooded(*each, pause))
        search = Searches.of([grounds[own] for own in owner], [zones[own] for own in owner], pause, flooded)
        fixed = Soils.side_by_side([ground.soils for ground in grounds])
        limits = slopes.limits.take(numbers) if limits is None else limits
        space = Strengths.of(list(slopes.soils[numbers]), fixed, limits, slopes.site.settings.seed).take(owner)

        if (known := Found.of_rows(rows, first)) and known.points:
            found = Followed(search, space, known.families, known.points)
        else:
            start = _wide_families(search, design or AtDesignLevel.of(rows, pause), levels, first)
            found = Followed.of(search, space, start).narrowed()
            of_family = owner[found.families.state]
            found = found.at_each_level(counts[of_family], first[of_family], np.arange(len(owner)))
        exceedance = slopes.site.loads.curves.take(numbers[owner]).exceedance(np.concatenate(levels))
        return cls(levels, first, exceedance, found, found.combined(found.families.state, len(owner)))

    def curves(self) -> list[Fragility]:
        row = self.first.searchsorted(self.found.families.state, side="right") - 1
        return self.as_curves(self.levels, np.split(self.betas, self.first[1:]), self.found, row)

    def as_curves(self, levels: list[Array], betas: list[Array], found: Followed, curve: Array) -> list[Fragility]:
        """`curve` is that of each family in `found`."""
        at_level = reliability(self.exceedance)[found.search.strata.like[found.families.state]]
        likeliest = lowest_per_group(curve, 0.5 * at_level**2 - log_ndtr(-found.points.beta))
        slides = found.search.slides(found.families.take(likeliest))
        influences = map(found.space.influence, found.points.direction.T[likeliest])
        known = dict(zip(curve[likeliest].tolist(), zip(slides, influences)))
        return [
            Fragility(own, np.minimum.accumulate(beta), *known.get(number, ()))
            for number, (own, beta) in enumerate(zip(levels, betas))
        ]


def _flooded(row: Row, levels: Array, at_lowest: Slope, pause: Pause) -> Iterator[Slope]:
    pause()
    yield at_lowest
    yield from map(row.slope, levels[1:].tolist())


def _levels(row: Row) -> Array:
    """Rising. The curve jumps where the slope gets wet, and has two levels beyond that for its last gradient."""
    site, wetting = row.slopes.site, row.slopes.numbers["wetting"][row.number]
    at_norm = reliability(site.requirement.p_norm[row.number])
    scores = np.append(_UP_TO_THE_NORM * at_norm, at_norm + _FROM_THE_NORM)
    top = site.profiles[row.number].known().z.max()
    levels = np.minimum(row.load.at(scores[:, None])[:, 0], top).round(2)
    if levels[0] < wetting <= top + _JUMP:
        levels = np.append(levels, [wetting - _JUMP, wetting, max(levels[-1], wetting + 0.2)])
    return np.unique(levels.round(2))


def widely_searched(row: Row, levels: Array) -> Array:
    """The lowest level and the highest, and the norm's unless the highest is much like it."""
    at_norm, last = int(np.abs(levels - row.design_level).argmin()), len(levels) - 1
    is_alike = last - at_norm <= 2 and levels[last] < row.slopes.numbers["wetting"][row.number]
    return np.array(sorted({0, last} if is_alike else {0, at_norm, last}))


def _wide_families(search: Searches, design: AtDesignLevel, levels: list[Array], first: Array) -> Families:
    """The best of the wide trials. Those at the design level serve a curve that has that level too."""
    states, of_design = [list[int]() for _ in levels], np.full(len(levels), -1)
    for number, (row, own) in enumerate(zip(design.rows, levels)):
        wetting = row.slopes.numbers["wetting"][row.number]
        for place in widely_searched(row, own).tolist():
            is_as_wet = (own[place] < wetting) == (row.design_level < wetting)
            if is_as_wet and abs(own[place] - row.design_level) <= _JUMP and of_design[number] < 0:
                of_design[number] = first[number] + place
            else:
                states[number].append(first[number] + place)
    shared, states = replace(design.wide, state=of_design[design.wide.state]), [own for own in states if own]
    found = [in_wide_states(search, design.rows[0].slopes.models, states)] if states else []
    return Families.joined([shared.where(shared.state >= 0), *found])


def in_wide_states(search: Searches, models: Sequence[str], states: Sequence[Sequence[int]]) -> Families:
    """For each slope its states by rising water. The lowest of several borrows the trials of the next."""
    own = np.concatenate([each[1:] if len(each) > 1 else each for each in states])
    lower = np.concatenate([[each[0] if len(each) > 1 else -1, *[-1] * (len(each) - 2)] for each in states])
    order = np.argsort(own)
    return search.families(models, own[order], lower[order])
