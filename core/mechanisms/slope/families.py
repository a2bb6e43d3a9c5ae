"""Families of slides: their safety factors, which of them are promising, and how each is refined.

The families of all slopes, models, water levels and sets of strengths go through one array.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array
from .arcs import Arcs, Surfaces
from .descent import Descent, Stage
from .equilibrium import GRAZE, Slices, sliced, slices
from .ground import Strata
from .shapes import EXIT, LEVEL, surfaces
from .shear import Shear
from .zones import Zones

#: Of two slides with the same factor the shorter is taken, by raising the factor this much per metre while searching.
_PER_METRE = 2e-5
#: Slices per array: few enough for the processor's cache, and enough for numpy to spend its time on numbers.
_BLOCK = 65536
#: The shape of a surface takes as much room as this many slices.
_SLICES_OF_A_SHAPE = 8
#: Newton steps for the factor while searching, which only has to tell surfaces apart.
_ITERATIONS = 2
#: A bar longer than this gets twice the slices, or it would fit them to the ditches that it passes [m].
_LONG_BAR = 15.0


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

    def block(self, which: slice) -> Families:
        return Families(*(values[..., which] for values in vars(self).values()))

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
        factors, too_shallow = self.of_any_depth(tried, shear, sets, count)
        return np.where(too_shallow > 0, np.inf, factors)

    def of_any_depth(self, tried: Families, shear: Shear, sets: Array, count: int) -> Array:
        """The factors, and by how much each surface is too shallow to count."""
        found = np.empty((2, len(tried)))
        for some in blocks(len(tried), _SLICES_OF_A_SHAPE):
            self.pause()
            found[:, some] = self._of_any_depth(tried.block(some), shear, sets[some], count)
        return found

    def _of_any_depth(self, tried: Families, shear: Shear, sets: Array, count: int) -> tuple[Array, Array]:
        strata, state = self.strata, tried.state
        shapes = surfaces(strata, tried.genes, tried.circles, state)
        exists = np.flatnonzero(self._in_the_ground(shapes, state))
        arcs = Arcs.of(strata, shapes.take(exists), count // 4, tried.circles[exists], state[exists])
        factors, depth = np.full(len(tried), np.inf), np.zeros(len(tried))
        for block in blocks(len(exists), count):
            cut, own = sliced(strata, arcs.block(block), count // 4), exists[block]
            found, depth[own] = shear.factors(cut, sets[own], _ITERATIONS), cut.depth
            factors[own] = np.where((cut.depth > 0) & (cut.driving > 0), found, np.inf)
        return factors * (1 + _PER_METRE * (shapes.exit - shapes.entry)), self.zones.least_depth.take(state) - depth

    def _in_the_ground(self, shapes: Surfaces, state: Array) -> Array:
        """A surface that only skims the ground has come out already."""
        zones, deepest_at = self.zones, np.fmin(shapes.passive_x, shapes.exit)
        columns = self.strata.column(np.array([deepest_at, deepest_at - zones.height.take(state)]), state)
        there, before = zones.lowest_ground.take(columns)
        in_ground = shapes.tangent < np.minimum(there + GRAZE, before - GRAZE)
        in_ground &= shapes.tangent >= zones.floor.take(state)
        return in_ground & np.isfinite(shapes.active_radius + shapes.passive_radius)

    def promising(
        self, found: Families, score: Array, group: Array, most: int, twins: Callable[[Array, Array], Array]
    ) -> Array:
        """Positions, per group, of the `most` lowest finite scores. Twins count once.

        Each model has that many places for each size of slide: small ones at the crest, usual ones, long ones, and
        those into the top of a crater. Those of one size are much alike, and would take them all.
        """
        exits, zones = found.genes[EXIT], self.zones
        size = (exits >= zones.middle_of_face[found.state]) * (1 + (exits >= zones.long_from[found.state]))
        size[zones.is_high_in_the_wall(exits, found.state)] = 3
        kind = (2 * group + found.circles) * 4 + size * (most > 1)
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
        shapes = surfaces(self.strata, families.genes, families.circles, families.state)
        is_long = (shapes.passive_x - shapes.active_x > _LONG_BAR) & (not stage.is_rough)

        def measure(genes: Array, family: Array, count: int) -> Array:
            tried = Families(genes, families.circles[family], families.state[family], genes[0])
            if not is_long.any():
                return self.of_any_depth(tried, shear, sets[family], count)
            found = np.empty((2, len(family)))
            for own, slices_each in ((~is_long[family], count), (is_long[family], 2 * count)):
                if own.any():
                    found[:, own] = self.of_any_depth(tried.where(own), shear, sets[family[own]], slices_each)
            return found

        descent = Descent(self.strata, self.zones, families.genes, families.circles, families.state, measure)
        descent.run(stage)
        return replace(families, genes=descent.genes, factor=descent.factor)
