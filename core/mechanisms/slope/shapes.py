"""Where a slide may lie, and the five numbers, its genes, that give its slip surface.

They are its entry and its exit on the ground, its lowest level, and for Uplift-Van how far each of its two arcs
reaches sideways, as the logarithm of that reach over the arc's height. Each can change without moving the others.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from .equilibrium import Surfaces
from .ground import Slope, Strata

ENTRY, EXIT, LEVEL, ACTIVE, PASSIVE = range(5)
#: Without uplift, a slide comes out within this many dike heights of the toe.
REACH = 8
_FLATTEST_ARC = 3.5  # as a gene


@dataclass(frozen=True)
class Zone:
    """Where most slides lie (`entry`, `exit`, `lowest`), and how far the others may go."""

    entry: tuple[float, float]
    exit: tuple[float, float]
    lowest: float
    first_entry: float
    last_exit: float
    floor: float
    least_depth: float = 1.0
    #: Slides like to come out in a hollow: at the toe, at the foot of a berm or in a ditch. The search adds the
    #: lowest ground of each stretch behind the first.
    hollows: tuple[float, ...] = ()
    #: A slide reaches at least down to this level.
    highest: float = np.inf
    #: The wall of a crater on the side of the water: from its rim to its deepest point.
    wall: tuple[float, float] = (np.nan, np.nan)

    @classmethod
    def around(cls, slope: Slope, outer_crest: float, inner_crest: float, toe: float) -> Zone:
        """A slide must start in the crest or in front of it: one that starts on the inner slope leaves a whole dike."""
        crest, foot = np.interp([inner_crest, toe], slope.x, slope.surface)
        height, first, last = max(crest - foot, 2.0), slope.x[0], slope.x[-1]
        at_toe = min(np.searchsorted(slope.x, toe), len(slope.x) - 1)
        deepest = min(float(slope.tops[-1, at_toe]) - 2.5, foot - height)
        entry = (max(outer_crest - height, first), inner_crest)
        return cls(
            entry,
            (inner_crest + 1, min(toe + REACH * height, last)),
            max(deepest, foot - 3 * height),
            first,
            last,
            foot - 40,
            hollows=(toe,),
        )

    @property
    def middle_of_face(self) -> float:
        """Between the crest and the first hollow."""
        return (self.entry[1] + min(self.hollows, default=self.exit[1])) / 2

    def limits(self, slope: Slope) -> Array:
        """The lowest and the highest value of each gene, as (2, gene)."""
        highest = min(float(slope.surface.max()), self.highest)
        places = [(self.first_entry, self.entry[1]), (self.exit[0], self.last_exit), (self.floor, highest)]
        return np.array([*places, (0.0, _FLATTEST_ARC), (0.0, _FLATTEST_ARC)]).T

    def height(self, slope: Slope) -> float:
        """Of the dike above the ground near it: the scale of its slides."""
        near = slope.surface[(slope.x >= self.entry[0]) & (slope.x <= self.exit[1])]
        return max(float(np.ptp(near)), 2.0) if len(near) else 2.0


def surfaces(strata: Strata, genes: Array, circles: Array | None = None, state: Array | int = 0) -> Surfaces:
    """NaN where the genes give no surface. `circles` says which are Bishop's, for which three genes are enough."""
    entry, exit_, level = genes[:ACTIVE]
    start, end = strata.level(genes[:LEVEL], np.atleast_1d(state))
    # A level above the exit's stands for a circle with its centre beyond the exit.
    span, low = exit_ - entry, np.abs(end - level)
    tangent = end - low
    high = start - tangent
    active, passive = _reaches_of_circle(span, high, low, np.sign(end - level))
    are_all_circles = len(genes) == ACTIVE or (circles is not None and circles.all())
    if not are_all_circles:
        one_circle = False if circles is None else circles
        of_arcs = _reaches_of_arcs(span, high, np.where(end > level, low, np.nan), genes[ACTIVE:])
        active, passive = np.where(one_circle, active, of_arcs[0]), of_arcs[1]
    active_x, radius = entry + active, (active**2 + high**2) / (2 * high)
    if are_all_circles:
        return Surfaces(entry, exit_, tangent, active_x, radius, active_x, radius)
    passive_x = np.where(one_circle, active_x, exit_ - passive)
    passive_radius = np.where(one_circle, radius, (passive**2 + low**2) / (2 * low))
    return Surfaces(entry, exit_, tangent, active_x, radius, passive_x, passive_radius)


def as_arcs(strata: Strata, genes: Array, state: Array) -> Array:
    """These circles as the same surfaces in Uplift-Van's genes. Not finite for one that does not rise to its exit."""
    circle = surfaces(strata, genes[:ACTIVE], None, state)
    heights = strata.level(genes[:LEVEL], state) - circle.tangent
    shapes = np.log(np.array([circle.active_x - circle.entry, circle.exit - circle.active_x]) / heights)
    return np.vstack([genes[:ACTIVE], shapes])


def _reaches_of_circle(span: Array, high: Array, low: Array, side: Array) -> tuple[Array, Array]:
    """From the entry to the centre, and from there to the exit. The entry lies no higher than the centre."""
    root = side * np.sqrt(low)
    passive = root * (np.sqrt(high * (span**2 + (high - low) ** 2)) - root * span) / (high - low)
    active = span - passive
    return np.where((active >= high) & (high > low) & (span > 0), active, np.nan), passive


def _reaches_of_arcs(span: Array, high: Array, low: Array, shapes: Array) -> tuple[Array, Array]:
    """An arc is at least a quarter circle wide. Two that leave no room for a bar are narrowed until they meet."""
    room = np.where((high > 0) & (span > high + low), span - high - low, np.nan)
    active, passive = high * np.expm1(shapes[0]), low * np.expm1(shapes[1])
    fits = np.minimum(room / np.maximum(active + passive, 1e-9), 1.0)
    return high + fits * active, low + fits * passive
