"""The search for the critical slip surface.

A wide set of trials gives the best surface of each family of slides. The promising families are then refined side by
side, by an evolution strategy: each round tries points around a family's best, spread as its runners-up are and a
shrinking bit more. Coarse slices flatter a surface that they happen to cut well, so each stage cuts finer than the
last. All families, of both models and of any number of water levels and sets of strengths, go through one array.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from ...arrays import Array, lowest_per_group
from .equilibrium import GRAZE, Slices, Surfaces, safety_factor, slices
from .ground import Soils, Strata
from .shapes import ENTRY, EXIT, LEVEL, PASSIVE, REACH, Zone, as_arcs, surfaces
from .trials import BESIDE_PLANE, planes, wide_trials

__all__ = ["BISHOP", "REACH", "UPLIFT_VAN", "Families", "Search", "Slide", "Zone", "critical_slide", "surfaces"]

BISHOP, UPLIFT_VAN = "bishop", "uplift_van"
FINAL_SLICES = 200
_ELITE = 6
#: The size of a unit step: of the entry, exit and level in dike heights, or less for a small slide, and of the arcs.
_STEP_OF_PLACES, _STEP_OF_SHAPES = np.array([[0.7], [1.0], [0.4]]), np.array([[0.8], [1.5]])
#: A deeper slide is also a wider one: some steps go this way, along the valley of the safety factor.
_DEEPER = np.array([[-0.3], [0.5], [-1.0], [0.0], [0.0]])
#: Of two slides with the same factor the shorter is taken, by raising the factor this much per metre while searching.
_PER_METRE = 2e-5
#: Of the families in one layer, those of the best few hollows are refined.
_HOLLOWS_PER_LAYER = 3
#: A slide is long if it comes out more than this many dike heights behind the first hollow.
_LONG = 2


@dataclass(frozen=True)
class Stage:
    rounds: int
    trials: int  # per round and family
    slices: int
    #: The size of a step in the first and the last round, in unit steps.
    steps: tuple[float, float]


ROUGH, MIDDLE, FINE = Stage(3, 16, 24, (0.5, 0.25)), Stage(5, 32, 32, (0.4, 0.12)), Stage(5, 32, 60, (0.22, 0.04))
#: A small slide is as shallow as it may be, and creeps along that limit in small steps.
_AT_LEAST_DEPTH = Stage(7, 48, 48, (0.45, 0.05))
#: Each stage, with the families that enter it: within this margin of the best in ln F, and so many per model.
_HEATS = ((ROUGH, 0.25, 4), (MIDDLE, 0.06, 2), (FINE, 0.01, 1))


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


@dataclass(frozen=True)
class Families:
    """The best surface so far of each."""

    genes: Array  # (gene, family)
    circles: Array
    state: Array  # of the strata
    factor: Array

    def __len__(self) -> int:
        return len(self.state)

    def take(self, which: Array) -> Families:
        return Families(**{name: values[..., which] for name, values in vars(self).items()})

    def twins(self, length: float) -> Array:
        """(family, family): the two come out within `length` of each other, and their depths differ far less."""
        exits, levels = np.abs(self.genes[EXIT : LEVEL + 1, :, None] - self.genes[EXIT : LEVEL + 1, None])
        return (exits < length) & (levels < length / 6)


@cache
def _draws(stage: Stage) -> tuple[Array, Array]:
    """Per round, how the runners-up are mixed and the random steps. The same for every slope, so without a seed.

    A step leaves some genes alone, since a best surface often lies on an edge: of the load, a ditch or a layer.
    """
    generator = np.random.default_rng(0)
    mixes = 0.35 * generator.standard_normal((stage.rounds, _ELITE, stage.trials))
    mixes[:, :, ::2] = 0.0
    steps = generator.standard_normal((stage.rounds, 5, stage.trials // 2))
    turn = np.arange(stage.trials // 2)
    steps *= (generator.random(steps.shape) < 0.5) | (np.arange(5)[:, None] == turn % 5)
    steps = np.where(turn % 4 == 2, _DEEPER * generator.standard_normal((stage.rounds, 1, len(turn))), steps)
    sizes = np.geomspace(*stage.steps, stage.rounds)[:, None, None]
    return mixes, (sizes * np.concatenate([steps, -steps], axis=-1))[:, :, None]


@dataclass(frozen=True)
class Search:
    strata: Strata
    zone: Zone

    @cached_property
    def height(self) -> float:
        return self.zone.height(self.strata.slope)

    @cached_property
    def _lowest_ground(self) -> Array:
        """Per column, since the last entry: a surface that stays above it has come out on the way."""
        slope = self.strata.slope
        return np.minimum.accumulate(np.where(slope.x > self.zone.entry[1], slope.surface, np.inf))

    def cut(self, families: Families, count: int) -> Slices:
        tried = surfaces(self.strata, families.genes, families.circles)
        return slices(self.strata, tried, count, families.circles, families.state)

    def factors(self, tried: Families, soils: Soils, count: int, sets: Array | None = None) -> Array:
        """Infinite for a surface that is no slide."""
        shapes = surfaces(self.strata, tried.genes, tried.circles)
        deepest_at = np.fmin(shapes.passive_x, shapes.exit)
        there, before = self._lowest_ground[self.strata.column(np.array([deepest_at, deepest_at - self.height]))]
        # A surface that only skims the ground has come out already.
        in_ground = (shapes.tangent >= self.zone.floor) & (shapes.tangent < np.minimum(there + GRAZE, before - GRAZE))
        exists = np.flatnonzero(np.isfinite(shapes.active_radius + shapes.passive_radius) & in_ground)
        cut = slices(self.strata, shapes.take(exists), count, tried.circles[exists], tried.state[exists])
        factor = safety_factor(cut, soils, 3, exists if sets is None else sets[exists])
        result = np.full(len(tried), np.inf)
        result[exists] = np.where((cut.depth >= self.zone.least_depth) & (cut.driving > 0), factor, np.inf)
        return result * (1 + _PER_METRE * (shapes.exit - shapes.entry))

    def families(self, models: Sequence[str], soils: Soils, states: Sequence[int] = (0,)) -> Families:
        """Per state, model and layer: the best trial to each of the best hollows."""
        trials = wide_trials(self.strata, self.zone, BISHOP in models, UPLIFT_VAN in models)
        state, trial = np.repeat(states, len(trials.layer)), np.tile(np.arange(len(trials.layer)), len(states))
        tried = Families(trials.genes[:, trial], trials.circles[trial], state, np.zeros(len(trial)))
        tried = replace(tried, factor=self.factors(tried, soils, ROUGH.slices))
        kind = (2 * state + tried.circles) * (trials.layer.max() + 1) + trials.layer[trial]
        best = lowest_per_group(kind * (trials.hollow.max() + 1) + trials.hollow[trial], tried.factor)
        best = best[np.isfinite(tried.factor[best])]
        found = tried.take(best)
        return self._lowest(found, kind[best], 0.25, _HOLLOWS_PER_LAYER)

    def promising(self, found: Families, score: Array, group: Array, margin: float, most: int, twins: Array) -> Array:
        """Positions, per group, of the `most` lowest scores within `margin` of its best. Twins count once.

        Each model has that many places for each size of slide: small ones at the crest, usual ones, and long ones.
        Those of one size are much alike, and would take them all.
        """
        long_from = min(self.zone.hollows, default=self.zone.exit[1]) + _LONG * self.height
        size = np.digitize(found.genes[EXIT], [self.zone.middle_of_face, long_from]) * (most > 1)
        best: dict[int, float] = {}
        kept: dict[tuple[int, bool, int], list[int]] = {}
        for family in np.argsort(score)[: np.sum(score < np.inf)].tolist():
            own = kept.setdefault((group[family], found.circles[family], size[family]), [])
            in_margin = score[family] <= best.setdefault(group[family], score[family]) + margin
            if in_margin and len(own) < most and not twins[family, own].any():
                own.append(family)
        return np.array([family for own in kept.values() for family in own], dtype=int)

    def _lowest(self, found: Families, group: Array, margin: float, most: int) -> Families:
        twins = found.twins(0.3 * self.height)
        return found.take(self.promising(found, np.log(found.factor), group, margin, most, twins))

    def refined(self, families: Families, soils: Soils, stage: Stage) -> Families:
        """`soils` is one set of strengths, or one for each family."""
        count, (low, high) = len(families), self.zone.limits(self.strata.slope)[:, :, None, None]
        owner, each = np.repeat(np.arange(count), stage.trials), np.arange(count)[:, None]
        tried, scale = families.take(owner), np.minimum((families.genes[EXIT] - families.genes[ENTRY]) / 3, self.height)
        units = np.vstack([_STEP_OF_PLACES * scale, _STEP_OF_SHAPES + 0 * scale])
        elite, factors = np.repeat(families.genes[:, :, None], _ELITE, axis=2), np.full((count, _ELITE), np.inf)
        for number, (mix, steps) in enumerate(zip(*_draws(stage))):
            best = elite[:, :, :1]
            genes = best + (elite - best) @ mix + units[:, :, None] * steps
            genes[LEVEL] = self._drawn_to_plane(genes[LEVEL], best[:, :, 0])
            genes[PASSIVE, :, 1::4] = 0.0  # the tightest passive arc
            if number == 0:
                genes[:, :, :1] = best
            genes = np.minimum(np.maximum(genes, low), high)
            found = self.factors(replace(tried, genes=genes.reshape(5, -1)), soils, stage.slices, owner)
            factors = np.hstack([factors, found.reshape(count, -1)])
            order = np.argsort(factors, axis=1, kind="stable")[:, :_ELITE]
            elite, factors = np.concatenate([elite, genes], axis=2)[:, each, order], factors[each, order]
        return replace(families, genes=elite[:, :, 0], factor=factors[:, 0])

    def _drawn_to_plane(self, levels: Array, best: Array) -> Array:
        """Some of the levels (family, trial) go beside the plane nearest to the best, as do all that touch it."""
        near = planes(self.strata, 0.3 * best[ENTRY] + 0.7 * best[EXIT])
        plane = near[np.abs(near - best[LEVEL]).argmin(axis=0), np.arange(len(levels))][:, None]
        turn = np.arange(levels.shape[1]) % 16
        is_drawn = turn % 8 == 3
        is_above = np.where(is_drawn, turn == 3, levels >= plane)
        beside = plane + np.where(is_above, BESIDE_PLANE, -BESIDE_PLANE)
        return np.where(is_drawn | (np.abs(levels - plane) < BESIDE_PLANE), beside, levels)

    def _with_circles_as_arcs(self, found: Families, soils: Soils) -> Families:
        """A circle is also a surface of Uplift-Van, so what Bishop's search has found is a start for the other."""
        genes = as_arcs(self.strata, found.genes[:, found.circles])
        count = genes.shape[1]
        added = Families(genes, np.zeros(count, dtype=bool), np.zeros(count, dtype=int), np.zeros(count))
        added = replace(added, factor=self.factors(added, soils, FINAL_SLICES))
        return Families(**{name: np.hstack([own, vars(added)[name]]) for name, own in vars(found).items()})

    def slides(self, families: Families, soils: Soils) -> list[Slide]:
        """In fine slices."""
        shapes, cut = surfaces(self.strata, families.genes, families.circles), self.cut(families, FINAL_SLICES)
        factors, cramped = safety_factor(cut, soils, iterations=6), shapes.exit > self.zone.last_exit - 0.5
        models = [BISHOP if circle else UPLIFT_VAN for circle in families.circles]
        return [
            Slide(model, float(factor), shapes.take(one), cut.take(one), families.genes[:, one], cramped[one].item())
            for model, factor, one in zip(models, factors, np.arange(len(families))[:, None])
        ]

    def critical(self, models: Sequence[str], soils: Soils, start: Families | None = None) -> list[Slide]:
        """The slide with the lowest factor, of each model that finds one. A `start` skips the wide trials."""
        with np.errstate(all="ignore"):
            found = self.families(models, soils) if start is None else start
            for stage, margin, most in _HEATS:
                if stage is not ROUGH:  # coarse slices can miss the strong part of a long bar
                    fine = self.factors(found, soils, FINAL_SLICES)
                    found = replace(found, factor=np.where(np.isfinite(fine), fine, found.factor))
                if stage is MIDDLE and UPLIFT_VAN in models:
                    found = self._with_circles_as_arcs(found, soils)
                found = self._lowest(found, found.circles, margin, most)
                if not len(found):
                    return []
                creeps = stage is MIDDLE and np.any(found.genes[EXIT] < self.zone.middle_of_face)
                found = self.refined(found, soils, _AT_LEAST_DEPTH if creeps else stage)
            return self.slides(found.take(np.flatnonzero(np.isfinite(found.factor))), soils)


def critical_slide(
    strata: Strata, zone: Zone, model: str, soils: Soils | None = None, near: Slide | None = None
) -> Slide | None:
    """None when no surface fits. `near` starts from a slide found on a like slope, and skips the wide search."""
    search, soils, found = Search(strata, zone), soils or strata.slope.soils, []
    if near is not None:
        start = Families(near.genes, np.array([model == BISHOP]), np.zeros(1, dtype=int), np.array([near.factor]))
        found = search.critical([model], soils, start)
    return next(iter(found or search.critical([model], soils)), None)
