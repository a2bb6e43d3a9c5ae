"""Families of slides: their safety factors, which of them are promising, and how each is refined.

The families of all slopes, models, water levels and sets of strengths go through one array.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array
from .equilibrium import GRAZE, Slices, slices
from .evolution import Population, Stage
from .ground import Strata
from .shapes import EXIT, LEVEL, surfaces
from .shear import Shear
from .zones import Zones

#: Of two slides with the same factor the shorter is taken, by raising the factor this much per metre while searching.
_PER_METRE = 2e-5
#: Slices per array: few enough for the processor's cache, and enough for numpy to leave Python's lock free.
_BLOCK = 131072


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
        if not len(families):
            return families
        models = [own for own in map(np.flatnonzero, (families.circles, ~families.circles)) if len(own)]
        populations = [
            Population(self.zones, families.genes[:, own], families.state[own], stage, bool(families.circles[own[0]]))
            for own in models
        ]
        owner = np.concatenate([own.repeat(population.trials) for own, population in zip(models, populations)])
        tried, sets, split = families.take(owner), sets[owner], len(models[0]) * populations[0].trials
        for number in range(stage.rounds):
            genes = [population.offspring(self.strata, number) for population in populations]
            tried = replace(tried, genes=np.hstack([own.reshape(5, -1) for own in genes]))
            factors = self.factors(tried, shear, sets, stage.slices)
            for population, own, found in zip(populations, genes, (factors[:split], factors[split:])):
                population.select(own, found)
        best, factor = np.empty(families.genes.shape), np.empty(len(families))
        for own, population in zip(models, populations):
            best[:, own], factor[own] = population.elite[:, :, 0], population.factors[:, 0]
        return replace(families, genes=best, factor=factor)
