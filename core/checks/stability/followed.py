"""Families of slides with their design points, and the steps by which the likeliest are found.

In turn, each family gets its design point, and is sought again with the strengths of that point, which can only lower
its beta. A family is dropped once its beta is too high to matter.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array, groups, repeated
from ...mechanisms.slope.descent import Stage
from ...mechanisms.slope.families import Families
from ...mechanisms.slope.search import ROUGH, WIDE_SLICES, Searches, within
from ...mechanisms.slope.shear import summed
from ...mechanisms.slope.trials import meets_damage
from ...normal import BETA_LIMIT
from .designpoints import DesignPoints, Strengths, series_beta

_SLICES = 80
_THOROUGH, _AT_EACH_LEVEL = Stage((32, 32, 48, 48), 0.45), Stage((48, 48, 48), 0.2, enough=0.002)
#: What the likeliest family may still have to gain in beta, before each stage: one that is refined has that much lead.
_LEADS = (0.5, 0.3, 0.1, 0.1)


@dataclass(frozen=True)
class Followed:
    search: Searches
    space: Strengths  # of each intact state
    families: Families
    points: DesignPoints
    #: Per intact state, the beta of a family that is known already, which those of its damaged forms compete with.
    rivals: Array | None = None

    @classmethod
    def of(cls, search: Searches, space: Strengths, families: Families, rivals: Array | None = None) -> Followed:
        own = space.take(search.strata.like[families.state])
        return cls(search, space, families, own.design_points(search.cut(families, WIDE_SLICES), None, 0.5), rivals)

    def take(self, which: Array) -> Followed:
        return replace(self, families=self.families.take(which), points=self.points.take(which))

    def _space_of(self, families: Families) -> Strengths:
        return self.space.take(self.search.strata.like[families.state])

    def narrowed(self) -> Followed:
        """From the best of the wide trials to the few that matter at those levels."""
        found = self.likeliest(margin=2.5, most=5, apart=0.3, lead=_LEADS[0])._refined(ROUGH)
        found = found.likeliest(margin=1.0, most=3, apart=0.7, lead=_LEADS[1])._refined(_THOROUGH)
        return found.likeliest(margin=1.0, most=3, apart=1.0, lead=_LEADS[2])

    def at_each_level(self, counts: Array, first: Array, states: Array) -> Followed:
        """Each family is tried in as many of `states` as its count, from its `first`. Their betas are final."""
        each, level = repeated(counts)
        families = replace(self.families.take(each), state=states[first[each] + level])
        found = self._moved(families, self.points.scores.take(each, axis=1)).fitted()
        cut, space = found.search.cut(found.families, _SLICES), found._space_of(found.families)
        return replace(found, points=space.corrected(cut, space.design_points(cut, found.points.scores)))

    def fitted(self) -> Followed:
        """The families that matter at their level, each sought again there."""
        found = self.likeliest(margin=0.7, most=3, apart=1.0, lead=_LEADS[3])
        return found._refined(_AT_EACH_LEVEL, is_last=True)

    def _moved(self, families: Families, start: Array) -> Followed:
        points = self._space_of(families).design_points(self.search.cut(families, _SLICES), start, 0.5)
        return replace(self, families=families, points=points)

    def likeliest(self, margin: float, most: int, apart: float, lead: float = 0.0) -> Followed:
        return self.take(self.likeliest_of(self.families.state, margin, most, apart, lead))

    def likeliest_of(self, group: Array, margin: float, most: int, apart: float, lead: float = 0.0) -> Array:
        """Positions, per group, of at most so many of each kind, within `margin` of the lowest beta.

        Two that come out less than `apart` dike heights from each other, and fail by the same soil, count once. One
        whose beta is unknown comes first, so that it is not lost.
        """
        families, direction, beta = self.families, self.points.direction, self.points.beta
        length = apart * self.search.zones.height[families.state]

        def twins(some: Array, others: Array) -> Array:
            fail_alike = summed(direction.take(some, axis=1) * direction.take(others, axis=1)) > 0.98
            return families.are_twins(some, others, length[some]) & fail_alike

        rival = BETA_LIMIT if self.rivals is None else self.rivals[self.search.strata.like[families.state]] + lead
        score = np.where(np.isnan(beta), -BETA_LIMIT, within(beta, group, margin, rival))
        return self.search.promising(families, score, group, most, twins)

    def _refined(self, stage: Stage, is_last: bool = False) -> Followed:
        """One that has left the damage is a family of the intact slope."""
        if not len(self.families):
            return self
        shear = self._space_of(self.families).shear(self.points.scores[:, None])
        families = self.search.refined(self.families, shear, np.arange(len(self.families)), stage)
        fit = np.isfinite(families.factor) & meets_damage(self.search.strata, families.genes, families.state)
        found = replace(self, families=families).take(np.flatnonzero(fit))
        return found if is_last else found._moved(found.families, found.points.scores)

    def combined(self, group: Array, count: int) -> Array:
        """The beta of each group's families together; NaN without any, or if one is unknown."""
        betas, beta, direction = np.full(count, np.nan), self.points.beta, self.points.direction.T
        for number, members in groups(group.tolist()).items():
            if np.isfinite(beta[members]).all():
                betas[number] = series_beta(beta[members], np.ascontiguousarray(direction[members]), self.space.seed)
        return betas
