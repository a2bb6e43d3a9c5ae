"""Families of slides: their safety factors, which of them are promising, and how each is refined.

Refining is an evolution strategy: each round tries points around a family's best, spread as its runners-up are and a
shrinking bit more. The families of all slopes, models, water levels and sets of strengths go through one array.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ...arrays import Array
from .equilibrium import GRAZE, Slices, slices
from .ground import Strata
from .shapes import ENTRY, EXIT, LEVEL, PASSIVE, surfaces
from .shear import Shear
from .trials import BESIDE_PLANE
from .zones import Zones

_ELITE = 6
#: The size of a unit step: of the entry, exit and level in dike heights, or less for a small slide, and of the arcs.
_STEP_OF_PLACES, _STEP_OF_SHAPES = np.array([[0.7], [1.0], [0.4]]), np.array([[0.8], [1.5]])
#: A deeper slide is also a wider one: some steps go this way, along the valley of the safety factor.
_DEEPER = np.array([[-0.3], [0.5], [-1.0], [0.0], [0.0]])
#: Of two slides with the same factor the shorter is taken, by raising the factor this much per metre while searching.
_PER_METRE = 2e-5
#: Slices per array: few enough for the processor's cache, and enough for numpy to leave Python's lock free.
_BLOCK = 131072


@dataclass(frozen=True)
class Stage:
    rounds: int
    trials: int  # per round and family
    slices: int
    #: The size of a step in the first and the last round, in unit steps.
    steps: tuple[float, float]


@dataclass(frozen=True)
class Families:
    """The best surface so far of each."""

    genes: Array  # (gene, family)
    circles: Array
    state: Array  # of the strata
    factor: Array

    def __len__(self) -> int:
        return len(self.state)

    @classmethod
    def joined(cls, parts: Sequence[Families]) -> Families:
        return cls(*(np.concatenate(own, axis=-1) for own in zip(*(vars(part).values() for part in parts))))

    def take(self, which: Array) -> Families:
        return Families(*(values.take(which, axis=-1) for values in vars(self).values()))

    def where(self, chosen: Array) -> Families:
        return self.take(np.flatnonzero(chosen))

    def are_twins(self, some: Array, others: Array, length: Array) -> Array:
        """Per pair: the two come out within `length` of each other, and their depths differ far less."""
        exits, levels = np.abs(self.genes[EXIT : LEVEL + 1, some] - self.genes[EXIT : LEVEL + 1, others])
        return (exits < length) & (levels < length / 6)


def blocks(count: int, slices_each: int) -> Iterator[slice]:
    """Of surfaces, about equally large."""
    size = -(-count // max(-(-count * slices_each // _BLOCK), 1))
    return (slice(first, first + size) for first in range(0, count, max(size, 1)))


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
class Landscape:
    """The slopes, each with the zone in which its slides may lie."""

    strata: Strata
    zones: Zones
    #: Is called between arrays of work, and may raise an error to end the search.
    pause: Callable[[], object] = bool

    def cut(self, families: Families, count: int) -> Slices:
        tried = surfaces(self.strata, families.genes, families.circles, families.state)
        return slices(self.strata, tried, count, families.circles, families.state)

    def factors(self, tried: Families, shear: Shear, sets: Array, count: int) -> Array:
        """With the set of strengths of each. Infinite for a surface that is no slide."""
        strata, zones, state = self.strata, self.zones, tried.state
        shapes = surfaces(strata, tried.genes, tried.circles, state)
        deepest_at = np.fmin(shapes.passive_x, shapes.exit)
        columns = strata.column(np.array([deepest_at, deepest_at - zones.height.take(state)]), state)
        there, before = zones.lowest_ground.take(columns)
        # A surface that only skims the ground has come out already.
        in_ground = shapes.tangent < np.minimum(there + GRAZE, before - GRAZE)
        in_ground &= shapes.tangent >= zones.floor.take(state)
        exists = np.flatnonzero(np.isfinite(shapes.active_radius + shapes.passive_radius) & in_ground)
        result = np.full(len(tried), np.inf)
        for some in (exists[block] for block in blocks(len(exists), count)):
            self.pause()
            cut = slices(strata, shapes.take(some), count, tried.circles[some], state[some])
            is_slide = (cut.depth >= zones.least_depth.take(state[some])) & (cut.driving > 0)
            result[some] = np.where(is_slide, shear.factors(cut, sets[some]), np.inf)
        return result * (1 + _PER_METRE * (shapes.exit - shapes.entry))

    def promising(
        self, found: Families, score: Array, group: Array, most: int, twins: Callable[[Array, Array], Array]
    ) -> Array:
        """Positions, per group, of the `most` lowest finite scores. Twins count once.

        Each model has that many places for each size of slide: small ones at the crest, usual ones, and long ones.
        Those of one size are much alike, and would take them all.
        """
        exits, zones = found.genes[EXIT], self.zones
        size = (exits >= zones.middle_of_face[found.state]) * (1 + (exits >= zones.long_from[found.state]))
        kind = (2 * group + found.circles) * 3 + size * (most > 1)
        left, kept = np.argsort(score, kind="stable")[: np.sum(score < np.inf)], []
        for _ in range(most):
            _, first, own = np.unique(kind[left], return_index=True, return_inverse=True)
            kept.append(left[first])
            left = left[(left != kept[-1][own]) & ~twins(left, kept[-1][own])]
        return np.sort(np.concatenate(kept))

    def refined(self, families: Families, shear: Shear, sets: Array, stage: Stage) -> Families:
        """With the set of strengths of each family."""
        count, (low, high) = len(families), self.zones.limits.take(families.state, axis=2)[:, :, :, None]
        if not count:
            return families
        owner, each = np.repeat(np.arange(count), stage.trials), np.arange(count)[:, None]
        tried, sets = families.take(owner), sets[owner]
        scale = np.minimum((families.genes[EXIT] - families.genes[ENTRY]) / 3, self.zones.height[families.state])
        units = np.vstack([_STEP_OF_PLACES * scale, _STEP_OF_SHAPES + 0 * scale])
        elite, factors = np.repeat(families.genes[:, :, None], _ELITE, axis=2), np.full((count, _ELITE), np.inf)
        for number, (mix, steps) in enumerate(zip(*_draws(stage))):
            best = elite[:, :, :1]
            genes = best + units[:, :, None] * steps
            # A product for each family, since one for all would round by their number.
            genes += (np.ascontiguousarray((elite - best).swapaxes(0, 1)) @ mix).swapaxes(0, 1)
            genes[LEVEL] = self._drawn_to_plane(genes[LEVEL], best[:, :, 0], families.state)
            genes[PASSIVE, :, 1::4] = 0.0  # the tightest passive arc
            if number == 0:
                genes[:, :, :1] = best
            genes = np.minimum(np.maximum(genes, low), high)
            found = self.factors(replace(tried, genes=genes.reshape(5, -1)), shear, sets, stage.slices)
            factors = np.hstack([factors, found.reshape(count, -1)])
            order = np.argsort(factors, axis=1, kind="stable")[:, :_ELITE] + each * factors.shape[1]
            elite = np.concatenate([elite, genes], axis=2).reshape(5, -1).take(order, axis=1)
            factors = factors.take(order)
        return replace(families, genes=elite[:, :, 0], factor=factors[:, 0])

    def _drawn_to_plane(self, levels: Array, best: Array, state: Array) -> Array:
        """Some of the levels (family, trial) go beside the plane nearest to the best, as do all that touch it."""
        near = self.strata.planes(0.3 * best[ENTRY] + 0.7 * best[EXIT], state)
        plane = near[np.abs(near - best[LEVEL]).argmin(axis=0), np.arange(len(levels))][:, None]
        turn = np.arange(levels.shape[1]) % 16
        is_drawn = turn % 8 == 3
        is_above = (turn == 3) | (~is_drawn & (levels >= plane))
        beside = plane + BESIDE_PLANE * (2 * is_above - 1)
        return np.where(is_drawn | (np.abs(levels - plane) < BESIDE_PLANE), beside, levels)
