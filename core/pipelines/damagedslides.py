"""Damaged slopes, judged as the stability check judges the intact one.

Only the slides that meet the damage are sought again. The others are those of the intact slope.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, repeated
from ..checks.stability.batches import AtDesignLevel, Row, per_state
from ..checks.stability.designpoints import DesignPoints
from ..checks.stability.followed import Followed
from ..checks.stability.probabilistic import Fragilities, in_wide_states, widely_searched, yearly_levels
from ..checks.stability.schematisation import MODEL_FACTORS, Damage, calibrated_beta
from ..mechanisms.slope.equilibrium import is_softened
from ..mechanisms.slope.families import Families
from ..mechanisms.slope.layers import Damaged, Slope
from ..mechanisms.slope.search import BISHOP, UPLIFT_VAN, Searches, Slide, Zone
from ..normal import probability
from ..parallel import Pause

#: Floods that are this much rarer than a slide of the intact slope cannot matter to the damaged one.
_NEGLIGIBLE = 0.01


@dataclass(frozen=True)
class Harm:
    damage: Damage
    #: The offsets between which it may change the slope.
    reach: tuple[float, float] = (-np.inf, np.inf)


@dataclass(frozen=True)
class Judged:
    """A beta, and what matters of the slide that governs."""

    beta: float
    entry: float = np.nan
    exit: float = np.nan
    softened: bool = False

    @classmethod
    def of(cls, beta: float, slide: Slide | None) -> Judged:
        if slide is None:
            return cls(np.nan)
        return cls(beta, float(slide.surface.entry[0]), float(slide.surface.exit[0]), is_softened(slide.slices))


@dataclass(frozen=True)
class _Dug:
    """A row with a harm."""

    row: Row
    damage: Damage
    damaged: Damaged
    zone: Zone

    @classmethod
    def of(cls, row: Row, harm: Harm, level: float, intact: Slope) -> _Dug:
        slope = row.slope(level, harm.damage)
        return cls(row, harm.damage, Damaged.of(slope, intact.surface, harm.reach), row.zone(slope))

    def part(self, level: float) -> Slope:
        return self.row.slope(level, self.damage, self.damaged.columns)


def judged(rows: Sequence[Row], harms: Sequence[Sequence[Harm]], pause: Pause) -> list[tuple[Judged, list[Judged]]]:
    """Per row: the intact slope, and the slope with each of its harms."""
    owner, every = repeated(np.array([len(own) for own in harms]))[0], [harm for own in harms for harm in own]
    method = _by_fragility if rows[0].slopes.is_probabilistic(rows[0].number) else _by_factor
    intact, damaged = method(rows, owner, every, pause)
    return [(own, [damaged[harm] for harm in np.flatnonzero(owner == row)]) for row, own in enumerate(intact)]


def _by_factor(rows: Sequence[Row], owner: Array, harms: list[Harm], pause: Pause) -> tuple[list[Judged], list[Judged]]:
    design, models = AtDesignLevel.of(rows, pause), rows[0].slopes.models
    search, known, intact = design.search, design.critical, design.slides()

    holes = [
        _Dug.of(rows[row], harm, rows[row].design_level, search.strata.slopes[row]) for row, harm in zip(owner, harms)
    ]
    parts = (own.damaged.slope.between(own.damaged.columns) for own in holes)
    search = search.with_damaged([own.damaged for own in holes], [own.zone for own in holes], parts, owner)
    states = len(rows) + np.arange(len(harms))
    # The factor at which each model gives the intact slope's beta.
    reduced = np.array([own[0].factor / MODEL_FACTORS[own[0].model] if own else np.inf for own in intact])
    rivals = reduced[search.strata.like, None] * [MODEL_FACTORS[UPLIFT_VAN], MODEL_FACTORS[BISHOP]]
    start = Families.joined([search.families(models, states), search.on_damage(known, states)])
    found = search.critical(models, start, rivals)
    damaged = per_state(search.slides(found), found.state - len(rows), len(harms))
    for own, row, (first, last) in zip(damaged, owner, search.strata.changed.T[states]):
        apart = [slide for slide in intact[row] if slide.surface.exit[0] < first or slide.surface.entry[0] > last]
        own[:] = sorted(own + apart, key=calibrated_beta) or intact[row]
    return [_governing(own) for own in intact], [_governing(own) for own in damaged]


def _governing(slides: list[Slide]) -> Judged:
    return Judged.of(calibrated_beta(slides[0]), slides[0]) if slides else Judged(np.nan)


def _by_fragility(
    rows: Sequence[Row], owner: Array, harms: list[Harm], pause: Pause
) -> tuple[list[Judged], list[Judged]]:
    """A damaged curve stops at the first level that is too rare to matter."""
    known, yearly = Fragilities.of(rows, None, pause), [yearly_levels(row.load) for row in rows]
    intact = [Judged.of(curve.integrated_over(own), curve.slide) for curve, own in zip(known.curves(), yearly)]
    levels = []
    for own, exceedance, result in zip(known.levels, np.split(known.exceedance, known.first[1:]), intact):
        negligible = _NEGLIGIBLE * np.nan_to_num(probability(result.beta))
        levels.append(own[: max(np.sum(exceedance >= negligible) + 1, 2)])
    grounds = [known.found.search.strata.slopes[lowest] for lowest in known.first]
    holes = [_Dug.of(rows[row], harm, levels[row][0], grounds[row]) for row, harm in zip(owner, harms)]
    points = _CurvePoints.of(holes, owner, levels, known.first)
    wide = [widely_searched(row, own) for row, own in zip(rows, levels)]
    found = points.followed(known.found, [first + wide[row] for row, first in zip(owner, points.first)])

    # At each level, the families at the damage join those of the intact slope.
    point_of = np.full(len(found.search.strata.like), -1)
    point_of[points.state[points.state >= 0]] = np.flatnonzero(points.state >= 0)
    at_point, family = np.nonzero(points.like[:, None] == known.found.families.state)
    point = np.append(point_of[found.families.state], at_point)
    both = replace(
        found,
        families=Families.joined([found.families, known.found.families.take(family)]),
        points=DesignPoints.joined([found.points, known.found.points.take(family)]),
    )
    is_changed = np.isin(point, point_of[found.families.state])
    kept = np.union1d(both.likeliest_of(point, margin=0.7, most=3, apart=1.0), np.flatnonzero(~is_changed))
    both, point, is_changed = both.take(kept), point[kept], is_changed[kept]
    betas = known.betas[points.like]
    changed = both.take(np.flatnonzero(is_changed)).combined(point[is_changed], len(betas))
    betas[point[is_changed]] = np.minimum(changed, betas)[point[is_changed]]
    curves = known.as_curves(
        [levels[row] for row in owner], np.split(betas, points.first[1:]), both, points.harm[point]
    )
    return intact, [Judged.of(curve.integrated_over(yearly[row]), curve.slide) for curve, row in zip(curves, owner)]


@dataclass(frozen=True)
class _CurvePoints:
    """Each level of each harm. Its slope is only built if it is needed."""

    holes: list[_Dug]  # per harm, as are the next two
    counts: Array
    first: Array
    harm: Array
    level: Array
    like: Array  # the intact state
    state: Array  # its own, or -1 until it is built

    @classmethod
    def of(cls, holes: list[_Dug], owner: Array, levels: list[Array], first: Array) -> _CurvePoints:
        counts = np.array([len(levels[row]) for row in owner])
        harm, rank = repeated(counts)
        level, like = np.concatenate([levels[row] for row in owner]), first[owner[harm]] + rank
        return cls(holes, counts, counts.cumsum() - counts, harm, level, like, 0 * like - 1)

    def _built(self, search: Searches, points: Array) -> Searches:
        holes = [self.holes[own] for own in self.harm[points].tolist()]
        parts = (own.part(level) for own, level in zip(holes, self.level[points].tolist()))
        self.state[points] = len(search.strata.like) + np.arange(len(points))
        search.pause()
        return search.with_damaged(
            [own.damaged for own in holes], [own.zone for own in holes], parts, self.like[points]
        )

    def followed(self, intact: Followed, per_harm: list[Array]) -> Followed:
        """The families that meet the damage and matter, from wide trials at some of the points."""
        wide = np.concatenate(per_harm)
        search, rivals = self._built(intact.search, wide), np.full(len(intact.search.strata.like), np.inf)
        np.fmin.at(rivals, intact.families.state, intact.points.beta)
        states, models = self.state[wide], self.holes[0].row.slopes.models
        tried = in_wide_states(search, models, [self.state[own].tolist() for own in per_harm])
        start = Families.joined([tried, search.on_damage(intact.families, states)])
        found = Followed.of(search, intact.space, start, rivals).narrowed()
        harm = self.harm[wide[states.searchsorted(found.families.state)]]
        search = self._built(search, np.flatnonzero(np.isin(self.harm, harm) & (self.state < 0)))
        return replace(found, search=search).at_each_level(self.counts[harm], self.first[harm], self.state)
