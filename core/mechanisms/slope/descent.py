"""The descent that refines slip surfaces, of many families at once.

Each round probes a step to either side along each gene, and then tries what the probes suggest for all genes together.
The factor has kinks, since a best surface often lies on an edge: of the load, a ditch or a layer. So every suggestion
is tried before it is believed, and each gene has a step of its own. Nothing is drawn by chance.

Arrays are (gene, family), or (gene, trial, family).
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from .ground import Strata
from .shapes import ACTIVE, ENTRY, EXIT, LEVEL, PASSIVE, surfaces
from .trials import BESIDE_PLANE
from .zones import Zones

#: For genes (gene, surface) of these families, in so many slices: the factors, and how much too shallow each is.
Measure = Callable[[Array, Array, int], Array]

#: A unit step of the entry, exit and level in dike heights, or less for a small slide; and of the two arcs.
_STEP_OF_PLACES, _STEP_OF_ARCS = np.array([[0.7], [1.0], [0.4]]), np.array([[0.8], [1.0]])
#: A deeper slide is also a wider one: with a step down, the entry and the exit move so many of their own steps.
_WIDER = np.array([[-0.15], [1.0]])
#: From one round to the next, a step changes by a factor between these.
_SHRINK, _GROW = 0.45, 1.6
#: A move goes on by this share of the last two rounds' progress, which takes it along a curved valley.
_ONWARD = 0.7
#: Shares of the way from the same exit to the same centre, at which the tightest passive arc is tried.
_TIGHTENED = np.array([[0.0], [0.4], [1.0]])
#: What the gene of the active arc gains in the trials from the inner crest line.
_FLATTER = np.array([[0.0], [0.35], [0.7], [1.1]])
#: A trial is lowered at most so many times, if it is less than so much too shallow [m].
_LOWERINGS, _TOO_SHALLOW = 2, 0.5
#: The trials of a round begin with the probes up, the probes down, and the one to a plane.
_UP, _DOWN, _TO_PLANE = slice(0, 5), slice(5, 10), 10
_GENES = np.arange(5)


@dataclass(frozen=True)
class Stage:
    slices: tuple[int, ...]  # in each round
    step: float  # of the first round, in unit steps
    is_rough: bool = False  # so that long bars need no finer slices
    enough: float = 0.0  # a family stops once a round lowers its factor by less than this share


class Descent:
    """The best `genes` so far of each family, and their `factor`."""

    def __init__(
        self, strata: Strata, zones: Zones, genes: Array, circles: Array, state: Array, measure: Measure
    ) -> None:
        self.genes, self.factor = genes, np.full(len(state), np.inf)
        self._strata, self._zones, self._circles, self._state, self._measure = strata, zones, circles, state, measure
        self._goes_on = np.ones(len(state), dtype=bool)
        self._limits = zones.limits.take(state, axis=2)[:, :, None]
        scale = np.minimum((genes[EXIT] - genes[ENTRY]) / 3, zones.height[state])
        self._units = np.vstack([_STEP_OF_PLACES * scale, _STEP_OF_ARCS * ~circles])
        # A slide into a crater would step right over it.
        down, (rim, bottom) = zones.down_the_wall(genes[EXIT], state), zones.wall.take(state, axis=1)
        np.minimum(self._units[EXIT], bottom - rim + 0.1, out=self._units[EXIT], where=(down > 0) & (down < 1.4))

    def run(self, stage: Stage) -> None:
        steps, earlier = stage.step * self._units, self.genes
        for number, count in enumerate(stage.slices):
            passive_reach, is_coupled = self._fit_arcs(), number % 2 == 0
            start, plane = self.genes, self._nearest_plane()
            trials = [self._probes(steps, passive_reach, plane, is_coupled), self._to_plane(plane, steps, number == 0)]
            trials += [self._tightened(passive_reach)] if is_coupled and passive_reach.any() else []
            trials += [self._from_the_edge(), self._to_hollows()] if number == 0 and not stage.is_rough else []
            is_measured = number > 0 and count == stage.slices[number - 1]
            tried, factors = self._tried(np.concatenate(trials, axis=1), count, is_measured)
            before = self.factor
            shares, gains = _best_shares(factors[_UP], factors[_DOWN], self.factor)
            together = self._together(tried, factors, shares, gains)
            self._keep_best(tried, factors)
            onward = [together[0] + _ONWARD * (together[0] - earlier), 2 * self.genes - earlier]
            self._keep_best(*self._tried(np.stack(together + onward, axis=1), count))
            self._goes_on &= ~(self.factor > before * (1 - stage.enough))
            if not self._goes_on.any():
                return
            steps, earlier = steps * np.minimum(np.maximum(0.9 * gains * np.abs(shares), _SHRINK), _GROW), start

    def _together(self, tried: Array, factors: Array, shares: Array, gains: Array) -> list[Array]:
        """Three ways to move all genes at once: where that is sure to gain, in full, and with care."""
        moves = np.where(shares > 0, tried[:, _UP], tried[:, _DOWN]) - self.genes[:, None]
        # The arcs' genes are smooth. For the others, a probe has to bear the parabola out.
        parts = (gains | (_GENES >= ACTIVE)[:, None], 1.0, 0.3 + 0.3 * gains)
        sure, *others = (self.genes + (moves * (part * np.abs(shares))).sum(axis=1) for part in parts)
        of_level = np.minimum(np.minimum(factors[_UP][LEVEL], factors[_DOWN][LEVEL]), self.factor)
        sure[LEVEL] = np.where(factors[_TO_PLANE] < of_level, tried[LEVEL, _TO_PLANE], sure[LEVEL])
        return [sure, *others]

    def _tried(self, trials: Array, count: int, is_measured: bool = True) -> tuple[Array, Array]:
        """The trials within their limits, and their factors (trial, family). One that does not move is not measured."""
        low, high = self._limits
        trials = np.minimum(np.maximum(trials, low), high)
        differs = (np.abs(trials - self.genes[:, None]) > 1e-6).any(axis=0)
        differs &= self._goes_on
        if not is_measured:
            trials = np.concatenate([trials, self.genes[:, None]], axis=1)
            differs = np.vstack([differs, self._goes_on])
        family, trial = differs.T.nonzero()
        factors, cells = np.empty(differs.shape), trial * len(self.factor) + family
        genes = trials.reshape(5, -1).take(cells, axis=1)
        found, too_shallow = self._measure(genes, family, count)
        factors.put(cells, np.where(too_shallow > 0, np.inf, found))
        if not is_measured:
            self.factor = np.where(self._goes_on, factors[-1], self.factor)
        # A small slide is as shallow as it may be, and would stick at that limit. So a good trial is lowered to it.
        for _ in range(_LOWERINGS):
            again = np.flatnonzero((too_shallow > 0) & (too_shallow < _TOO_SHALLOW) & (found < self.factor[family]))
            if not len(again):
                break
            genes, family, cells = genes[:, again], family[again], cells[again]
            genes[LEVEL] -= 1.1 * too_shallow[again] + 0.003
            found, too_shallow = self._measure(genes, family, count)
            factors.put(cells, np.where(too_shallow > 0, np.inf, found))
            trials[LEVEL].put(cells, genes[LEVEL])
        return trials, np.where(differs, factors, self.factor)

    def _keep_best(self, trials: Array, factors: Array) -> None:
        best, family = factors.argmin(axis=0), np.arange(len(self.factor))
        is_better = factors[best, family] < self.factor
        self.genes = np.where(is_better, trials[:, best, family], self.genes)
        self.factor = np.where(is_better, factors[best, family], self.factor)

    def _fit_arcs(self) -> Array:
        """Arcs that had to be narrowed get the genes that they really have. Returns the reach of the passive one."""
        if self._circles.all():
            return np.zeros(len(self.factor))
        shapes = surfaces(self._strata, self.genes, self._circles, self._state)
        reaches = np.array([shapes.active_x - shapes.entry, shapes.exit - shapes.passive_x])
        widths = reaches / (self._strata.level(self.genes[:LEVEL], self._state) - shapes.tangent)
        has_arcs = np.isfinite(widths) & ~self._circles
        arcs = np.where(has_arcs, np.log(np.maximum(widths, 1)), self.genes[ACTIVE:])
        self.genes = np.vstack([self.genes[:ACTIVE], arcs])
        return np.where(has_arcs[1], reaches[1], 0.0)

    def _nearest_plane(self) -> Array:
        near = self._strata.planes(0.3 * self.genes[ENTRY] + 0.7 * self.genes[EXIT], self._state)
        return near[np.abs(near - self.genes[LEVEL]).argmin(axis=0), np.arange(len(self.factor))]

    def _copies(self, count: int) -> Array:
        return self.genes[:, None].repeat(count, axis=1)

    def _probes(self, steps: Array, passive_reach: Array, plane: Array, is_coupled: bool) -> Array:
        """A step up along each gene, and then a step down. In turn a gene moves alone, and with those that it pulls."""
        genes, probes = self.genes, self._copies(10).reshape(5, 2, 5, -1)
        moves = np.array([steps, -steps])
        probes[_GENES, :, _GENES] += moves.swapaxes(0, 1)
        if is_coupled:
            # The exit follows the ground, so that a shallow slide keeps its depth, unless it runs along a plane.
            ahead, behind = self._strata.level(probes[EXIT, :, EXIT], self._state)
            is_free = np.abs(genes[LEVEL] - plane) > 1.5 * BESIDE_PLANE
            probes[LEVEL, :, EXIT] += np.array([ahead - behind, behind - ahead]) * (is_free / 2)
            probes[:LEVEL, :, LEVEL] -= (_WIDER * self._units[:LEVEL] / self._units[LEVEL])[:, None] * moves[:, LEVEL]
            # The passive arc keeps its centre.
            widened = np.maximum(moves[:, PASSIVE], -genes[PASSIVE])
            probes[EXIT, :, PASSIVE] += passive_reach * np.expm1(widened)
        return probes.reshape(5, 10, -1)

    def _to_plane(self, plane: Array, steps: Array, is_leap: bool) -> Array:
        """Up to the nearest plane if that is within a few steps; in a leap from any distance, and also just past it."""
        level, trials = self.genes[LEVEL], self._copies(1 + is_leap)
        beside = np.copysign(BESIDE_PLANE, level - plane)
        trials[LEVEL, 0] = np.where(is_leap | (np.abs(level - plane) < 3 * steps[LEVEL]), plane + beside, level)
        trials[LEVEL, 1:] = plane - beside
        return trials

    def _from_the_edge(self) -> Array:
        """A slide that starts at the inner crest line misses the load, but can have a flatter arc through weak soil."""
        trials = self._copies(len(_FLATTER))
        trials[ENTRY] = self._limits[1, ENTRY]
        trials[ACTIVE] += _FLATTER * ~self._circles
        trials[:, 1:] = np.where(self._circles, self.genes[:, None], trials[:, 1:])
        return trials

    def _to_hollows(self) -> Array:
        """Coarse slices can lead a long slide away from the ditch that it would come out in."""
        trials = self._copies(2)
        trials[EXIT] = self._zones.hollows_around(self.genes[EXIT], self._state)
        return trials

    def _tightened(self, passive_reach: Array) -> Array:
        """The tightest passive arc has a hollow of its own. It is tried from the same exit to the same centre."""
        trials = self._copies(len(_TIGHTENED))
        trials[EXIT] += _TIGHTENED * (passive_reach * np.expm1(-self.genes[PASSIVE]))
        trials[PASSIVE] *= self._circles
        return trials


def _best_shares(up: Array, down: Array, middle: Array) -> tuple[Array, Array]:
    """Per gene: how many steps up a parabola through the three factors has its lowest point, and whether a probe gains.

    Without such a parabola it is two steps to the side that gains, or one if the other side is no slide.
    """
    gains, bend = np.minimum(up, down) < middle, up + down - 2 * middle
    downhill = np.where(up < down, 1.0, -1.0) * gains * (1 + np.isfinite(bend))
    return np.where(
        (bend > 0) & (bend < np.inf), np.minimum(np.maximum((down - up) / (2 * bend), -2), 2), downhill
    ), gains
