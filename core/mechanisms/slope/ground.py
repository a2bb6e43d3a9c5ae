"""The ground of many slopes in one set of arrays, in which a stress at any point is one look-up."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...arrays import Array, groups
from .layers import Damaged, Slope, Soils, Water
from .stresses import Stresses, distinct_columns, lines_of, stresses_in

__all__ = ["Slope", "Soils", "Strata", "Water"]


@dataclass(frozen=True)
class Places:
    """Offsets, each as the column before it and its share of the way to the next."""

    before: Array
    share: Array

    def nearest(self, which: slice = slice(None)) -> Array:
        return self.before[which] + (self.share[which] >= 0.5)

    def between(self, values: Array) -> Array:
        """From the values per column."""
        before, found = values.take(self.before, mode="wrap"), values[1:].take(self.before, mode="wrap")
        found -= before
        found *= self.share
        return np.add(found, before, out=found)


@dataclass(frozen=True)
class Strata:
    """Slopes cut at every layer and water line, so that all stresses are straight within a stratum.

    Each slope is a `state`: another cross-section, or the same under other water or with a crater. Their columns stand
    one after another, so that one search serves them all. Nothing of one state depends on the others.
    """

    #: Per state its ground, soils and load. The water in it may be that of another state.
    slopes: tuple[Slope, ...]
    #: Per state: the state that it is a damaged form of, or else itself; and the offsets between which it differs.
    like: Array
    changed: Array  # (2, state)
    #: Per column of each state: the ground, and its column in `stresses`. On flat land many share one.
    surface: Array
    shared: Array
    #: Running integrals along x of the water's thrust on the ground, and of its moment about z = 0.
    thrust: Array
    stresses: Stresses

    @classmethod
    def of(cls, slope: Slope) -> Strata:
        """Of one state."""
        return cls.of_states([slope])

    @classmethod
    def of_states(cls, slopes: Sequence[Slope], flooded: Iterable[Slope] | None = None) -> Strata:
        """With `flooded`, each of the slopes has the water of one of those, which then need not all exist at once."""
        shared, stresses, thrust = _worked_out(slopes, flooded or slopes, np.array([own.surface[-1] for own in slopes]))
        return cls(
            tuple(slopes),
            np.arange(len(slopes)),
            np.array([[-np.inf], [np.inf]]).repeat(len(slopes), axis=1),
            np.concatenate([slope.surface for slope in slopes]),
            np.concatenate(shared),
            np.hstack(thrust),
            Stresses.joined(stresses),
        )

    def with_damaged(self, damaged: Sequence[Damaged], parts: Iterable[Slope], like: Array) -> Strata:
        """With more states, each of which is `like` one of these but for its damaged columns.

        `parts` are those columns, under the water of that state.
        """
        slopes = [own.slope for own in damaged]
        own_shared, stresses, own_thrust = _worked_out(slopes, parts, self.datum[like])
        counts = np.array([len(slope.x) for slope in slopes])
        intact = [slice(start, start + count) for start, count in zip(self.start[like].tolist(), counts.tolist())]
        shared = np.concatenate([self.shared, *(self.shared[own] for own in intact)])
        thrust = np.hstack([self.thrust, *(self.thrust[:, own] for own in intact)])
        for own, end, cells, sums in zip(damaged, len(self.shared) + counts.cumsum(), own_shared, own_thrust):
            first = end - len(own.slope.x) + own.columns.start
            last = first + len(cells)
            shared[first:last] = cells + len(self.stresses)
            sums += thrust[:, first, None]
            thrust[:, last:end] += sums[:, -1:] - thrust[:, last - 1, None]
            thrust[:, first:last] = sums
        return Strata(
            (*self.slopes, *slopes),
            np.append(self.like, like),
            np.hstack([self.changed, np.array([own.reach for own in damaged]).T]),
            np.concatenate([self.surface, *(slope.surface for slope in slopes)]),
            shared,
            thrust,
            Stresses.joined([self.stresses, *stresses]),
        )

    @property
    def slope(self) -> Slope:
        """The first."""
        return self.slopes[0]

    @cached_property
    def datum(self) -> Array:
        """Per state, the level that those in `stresses` are above."""
        return np.array([slope.surface[-1] for slope in self.slopes])[self.like]

    @cached_property
    def start(self) -> Array:
        """Per state, its first column."""
        return np.cumsum([0, *(len(slope.x) for slope in self.slopes[:-1])])

    @cached_property
    def _grid(self) -> Array:
        """Per state: the first offset, the columns per metre, and a position just short of the last column."""
        each = [(slope.x[0], 1 / (slope.x[1] - slope.x[0]), len(slope.x) - 1.000001) for slope in self.slopes]
        return np.array(each).T.copy()

    @cached_property
    def _rounding(self) -> Array:
        """Per state, the factor and the shift that turn an offset into its nearest column."""
        first, per_metre, _ = self._grid
        return np.array([per_metre, 0.5 - first * per_metre], dtype=np.float32)

    @cached_property
    def soils(self) -> Soils:
        """Arrays (soil, state)."""
        return Soils.side_by_side([slope.soils for slope in self.slopes])

    @cached_property
    def strips(self) -> Array:
        """The start, end and pressure of each stretch of load, as (strip, 3, state)."""
        strips = np.zeros((max(len(slope.strips) for slope in self.slopes), 3, len(self.slopes)))
        for state, slope in enumerate(self.slopes):
            if slope.strips:
                strips[: len(slope.strips), :, state] = slope.strips
        return strips

    @cached_property
    def softened_as(self) -> Array:
        """Per state, the first that has the same softening; -1 without any."""
        first = np.full(len(self.slopes), -1)
        for softening, states in groups(slope.softening for slope in self.slopes).items():
            first[states] = -1 if softening is None else states[0]
        return first

    def places(self, x: Array, state: Array) -> Places:
        """Those beyond a slope are at its end, and NaN is at its beginning."""
        first, per_metre, last = self._grid.take(state, axis=1)
        position = x - first
        position *= per_metre
        np.minimum(np.fmax(position, 0 * last, out=position), last, out=position)
        whole = np.floor(position)
        position -= whole
        return Places(whole.astype(np.intp) + self.start.take(state, mode="wrap"), position)

    def column(self, x: Array, state: Array) -> Array:
        """The nearest."""
        return self.places(x, state).nearest()

    def level(self, x: Array, state: Array) -> Array:
        """Of the ground."""
        return self.places(x, state).between(self.surface)

    def planes(self, x: Array, state: Array) -> Array:
        """The levels (plane, place) along which a slide can run: the top of an aquifer, and the layers' boundaries."""
        return self.stresses.planes.take(self.shared.take(self.column(x, state)), axis=1) + self.datum.take(state)

    def at(self, x: Array, z: Array, state: Array) -> tuple[Array, Array, list[Array]]:
        """Depth under the surface, the cell, and the total, effective and (if any soil needs it) daily stress.

        The stresses are without the load, `x` lies within its slope, and `z` is above the datum. A cell is a position
        in the flattened arrays (stratum, column), and is found by halving.
        """
        per_metre, shift = self._rounding.take(state, axis=1)
        position = x * per_metre
        position += shift
        column = position.astype(np.int32)
        column += self.start.take(state).astype(np.int32)
        (count, width), tops = self.stresses.material.shape, self.stresses.tops.ravel()
        cell = self.shared.take(column, mode="clip")
        depth = tops.take(cell, mode="wrap")  # every cell exists, and numpy looks up fastest in this mode
        depth -= z
        while count > 1:
            step, count = count // 2 * width, count - count // 2
            cell += (z < tops[step:].take(cell, mode="wrap")).view(np.uint8) * np.int32(step)
        lines, cell, stresses = self.stresses.lines, cell.astype(np.intp), []
        for base, gradient in zip(lines[::2], lines[1::2]):
            stresses.append(gradient.take(cell, mode="wrap"))
            stresses[-1] *= z
            stresses[-1] += base.take(cell, out=position, mode="wrap")
        return depth, cell, stresses


def _worked_out(
    slopes: Sequence[Slope], parts: Iterable[Slope], datums: Array
) -> tuple[list[Array], list[Stresses], list[Array]]:
    """For each part: where its columns are in the stresses, once those are joined; the stresses; and its thrust."""
    each = [(*distinct_columns(lines_of(part, slope)), _thrust(part)) for slope, part in zip(slopes, parts)]
    new, lines, thrust = zip(*each)
    stresses, starts = stresses_in(slopes, lines, datums)
    return [own.cumsum(dtype=np.int32) + int(start - 1) for own, start in zip(new, starts)], stresses, list(thrust)


def _thrust(slope: Slope) -> Array:
    ground, ponding, sums = slope.surface, slope.ponding, np.zeros((2, len(slope.x)))
    steps, moments = (ground[1:] - ground[:-1]) / 2, ponding * ground
    np.cumsum(steps * (ponding[1:] + ponding[:-1]), out=sums[0, 1:])
    np.cumsum(steps * (moments[1:] + moments[:-1]), out=sums[1, 1:])
    return sums
