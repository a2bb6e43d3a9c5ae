"""The search for the critical slip surface, of many slopes at once.

A wide set of trials gives the best surface of each family of slides. The promising families are then refined side by
side. Coarse slices flatter a surface that they happen to cut well, so each stage cuts finer than the last.

A damaged slope differs from the intact one between two offsets. A surface that does not pass there has the factor that
it had, so only the others are sought, and they have to keep up with the intact slope's slides too.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Array, lowest_per_group
from .descent import Stage
from .equilibrium import Slices, Surfaces
from .families import Families, Landscape, blocks
from .ground import Slope, Soils, Strata
from .layers import Damaged
from .shapes import REACH, Zone, as_arcs, surfaces
from .shear import Shear
from .trials import meets_damage, wide_trials
from .zones import Zones

__all__ = ["BISHOP", "REACH", "UPLIFT_VAN", "Families", "Search", "Slide", "Zone", "critical_slide", "surfaces"]

BISHOP, UPLIFT_VAN = "bishop", "uplift_van"
WIDE_SLICES, FINAL_SLICES = 24, 200
#: Of the families in one layer, those of the best few hollows are refined, if they are this near the best in ln F.
_HOLLOWS_PER_LAYER, _WIDE_MARGIN = 3, 0.25

ROUGH, MIDDLE, FINE = Stage((24, 24), 0.5, is_rough=True), Stage((32, 32, 48, 48), 0.45), Stage((60, 60, 100, 100), 0.2)
_AFRESH = Stage((60, 60, 60), 0.3)
#: Each stage, with the families that enter it: within this margin of the best in ln F, and so many per model.
_HEATS = ((ROUGH, 0.25, 4), (MIDDLE, 0.09, 3), (FINE, 0.015, 2))
#: Per stage, what the best family may still have to gain in ln F: a slide that is refined already has that much lead.
_LEADS = (0.1, 0.04, 0.02)


@dataclass(frozen=True)
class Slide:
    model: str
    factor: float
    surface: Surfaces
    slices: Slices
    genes: Array
    cramped: bool  # it lies at the limit of the terrain data

    def points(self, count: int = 41) -> Array:
        x = np.linspace(self.surface.entry[0], self.surface.exit[0], count)
        return np.column_stack([x, self.surface.level(x)])


def within(score: Array, group: Array, margin: float, rival: Array | float = np.inf) -> Array:
    """The scores, and infinity for those more than `margin` over the lowest of their group or over their `rival`."""
    lowest = np.full(group.max(initial=0) + 1, np.inf)
    np.fmin.at(lowest, group, score)
    return np.where(score <= np.fmin(lowest[group], rival) + margin, score, np.inf)


def _best_of_each(group: Array, factor: Array) -> Array:
    """The position of each group's lowest finite factor."""
    order = np.flatnonzero(np.isfinite(factor))
    order = order[np.argsort(group[order], kind="stable")]
    return order[lowest_per_group(group[order], factor[order])]


@dataclass(frozen=True)
class Searches(Landscape):
    """Call its methods with numpy's warnings off: genes that give no surface give NaN."""

    @classmethod
    def of(
        cls,
        slopes: Sequence[Slope],
        zones: Sequence[Zone],
        pause: Callable[[], object] = bool,
        flooded: Iterable[Slope] | None = None,
    ) -> Searches:
        """As `Strata.of_states`."""
        return cls(Strata.of_states(slopes, flooded), Zones.of(slopes, zones), pause)

    def with_damaged(
        self, damaged: Sequence[Damaged], zones: Sequence[Zone], parts: Iterable[Slope], like: Array
    ) -> Searches:
        """As `Strata.with_damaged`."""
        if not damaged:
            return self
        added = Zones.of([own.slope for own in damaged], zones, np.array([own.reach[0] for own in damaged]))
        return replace(self, strata=self.strata.with_damaged(damaged, parts, like), zones=self.zones.joined(added))

    @cached_property
    def shear(self) -> Shear:
        """The slopes' own strengths: a set for each state."""
        return Shear.of(self.strata.soils)

    def _measured(self, found: Families, count: int) -> Families:
        return replace(found, factor=self.factors(found, self.shear, found.state, count))

    def families(self, models: Sequence[str], states: Array, lower: Array | None = None) -> Families:
        """Per state, model and layer: the best trial to each of the best hollows.

        `lower` has for each of the states, which then rise, -1 or the same slope under lower water. That brings no new
        kind of slide, so only the best trial of every family is tried there.
        """
        trials = wide_trials(self.strata, self.zones, states, UPLIFT_VAN in models)
        tried = self._measured(Families(trials.genes, trials.circles, trials.state, trials.genes[0]), WIDE_SLICES)
        layers, hollows = trials.layer.max(initial=0) + 1, trials.hollow.max(initial=0) + 1

        def kinds(found: Families, trial: Array | slice) -> Array:
            return (2 * found.state + found.circles) * layers + trials.layer[trial]

        trial = _best_of_each(kinds(tried, slice(None)) * hollows + trials.hollow, tried.factor)
        found = tried.take(trial)
        if lower is not None:
            moved = replace(found, state=lower[states.searchsorted(found.state)])
            lent = np.flatnonzero(moved.state >= 0)
            found = Families.joined([found, self._measured(moved.take(lent), WIDE_SLICES)])
            trial = np.append(trial, trial[lent])
        if UPLIFT_VAN in models:  # in sand the weakest passive arc is not the tightest, but about a circle's
            circle, round_ones = self._as_arcs(found, WIDE_SLICES)
            found, trial = Families.joined([found, round_ones]), np.append(trial, trial[circle])
        kind, wanted = kinds(found, trial), ~found.circles | (BISHOP in models)
        best = _best_of_each(kind * hollows + trials.hollow[trial], np.where(wanted, found.factor, np.inf))
        return self._lowest(found.take(best), kind[best], _WIDE_MARGIN, _HOLLOWS_PER_LAYER)

    def on_damage(self, intact: Families, states: Array) -> Families:
        """The families of intact slopes as families of these damaged ones, where they meet the damage."""
        damaged, family = np.nonzero(self.strata.like[states, None] == intact.state)
        moved = replace(intact.take(family), state=states[damaged])
        moved = self._measured(moved.where(meets_damage(self.strata, moved.genes, moved.state)), WIDE_SLICES)
        return moved.where(np.isfinite(moved.factor))

    def _lowest(
        self, found: Families, group: Array, margin: float, most: int, rival: Array | float = np.inf
    ) -> Families:
        length = 0.3 * self.zones.height[found.state]

        def twins(some: Array, others: Array) -> Array:
            return found.are_twins(some, others, length[some])

        return found.take(self.promising(found, within(np.log(found.factor), group, margin, rival), group, most, twins))

    def _as_arcs(self, found: Families, count: int) -> tuple[Array, Families]:
        """The positions of the circles that are also surfaces of Uplift-Van, and those as a start for that model."""
        genes = as_arcs(self.strata, found.genes, found.state)
        which = np.flatnonzero(found.circles & np.isfinite(genes).all(axis=0))
        arcs = replace(found, genes=genes, circles=~found.circles)
        return which, self._measured(arcs.take(which), count)

    def slides(self, families: Families) -> list[Slide]:
        """In fine slices."""
        found = []
        for block in blocks(len(families), FINAL_SLICES):
            some = families.take(np.arange(len(families))[block])
            shapes, cut = surfaces(self.strata, some.genes, some.circles, some.state), self.cut(some, FINAL_SLICES)
            factors = self.shear.factors(cut, some.state, 6).tolist()
            cramped = (shapes.exit > self.zones.last_exit[some.state] - 0.5).tolist()
            for number, one in enumerate(np.arange(len(some))[:, None]):
                model, genes = BISHOP if some.circles[number] else UPLIFT_VAN, some.genes[:, one]
                found.append(Slide(model, factors[number], shapes.take(one), cut.take(one), genes, cramped[number]))
        return found

    def critical(self, models: Sequence[str], found: Families, rivals: Array | None = None) -> Families:
        """Per state, the family with the lowest factor of each model that has one.

        `rivals` are factors (state, model), Uplift-Van's first. A family that stays far above its own is dropped.
        """
        for (stage, margin, most), lead in zip(_HEATS, _LEADS):
            found = found if stage is ROUGH else self._in_fine_slices(found)
            if stage is MIDDLE and UPLIFT_VAN in models:
                found = Families.joined([found, self._as_arcs(found, FINAL_SLICES)[1]])
            group = 2 * found.state + found.circles
            found = self._lowest(
                found, group, margin, most, np.inf if rivals is None else np.log(rivals.take(group)) + lead
            )
            found = self.refined(found, self.shear, found.state, stage)
        found = self._lowest(self._in_fine_slices(found), 2 * found.state + found.circles, 0.0, 1)
        return found if rivals is None else self._once_more(found, rivals)

    def _in_fine_slices(self, found: Families) -> Families:
        """Coarse ones can miss the strong part of a long bar. One that is then just too shallow keeps its factor."""
        fine = self.factors(found, self.shear, found.state, FINAL_SLICES)
        return replace(found, factor=np.where(np.isfinite(fine), fine, found.factor))

    def _once_more(self, found: Families, rivals: Array) -> Families:
        """The rim of a crater gives the factor many small hollows, so a slide that could govern starts afresh."""
        over_rival = np.log(found.factor / rivals.take(2 * found.state + found.circles))
        could_govern = np.isfinite(within(over_rival, found.state, 0.03, 0.0))
        again = found.where(could_govern)
        both = Families.joined([again, self._in_fine_slices(self.refined(again, self.shear, again.state, _AFRESH))])
        best = _best_of_each(np.tile(np.arange(len(again)), 2), both.factor)
        return Families.joined([found.where(~could_govern), both.take(best)])


@dataclass(frozen=True)
class Search:
    """Of one slope."""

    strata: Strata
    zone: Zone

    def critical(self, models: Sequence[str], soils: Soils, start: Families | None = None) -> list[Slide]:
        """The slide with the lowest factor, of each model that finds one. A `start` skips the wide trials."""
        slope = replace(self.strata.slope, soils=soils)
        search = Searches(replace(self.strata, slopes=(slope,)), Zones.of([slope], [self.zone]))
        with np.errstate(all="ignore"):
            start = search.families(models, np.zeros(1, dtype=np.intp)) if start is None else start
            return search.slides(search.critical(models, start))


def critical_slide(
    strata: Strata, zone: Zone, model: str, soils: Soils | None = None, near: Slide | None = None
) -> Slide | None:
    """None when no surface fits. `near` starts from a slide found on a like slope, and skips the wide search."""
    search, soils, found = Search(strata, zone), soils or strata.slope.soils, []
    if near is not None:
        start = Families(near.genes, np.array([model == BISHOP]), np.zeros(1, dtype=np.intp), np.array([near.factor]))
        found = search.critical([model], soils, start)
    return next(iter(found or search.critical([model], soils)), None)
