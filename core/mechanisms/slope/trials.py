"""The first, wide look for slides: trial surfaces through every layer and to every hollow, up to the end of the data.

The safety factor has a minimum of its own for each layer that a slide can run through and each hollow that it can
come out in. The trials that share a model, a layer and a hollow are one family. Every hollow gets the same set of
entries, depths and shapes, so that the luck of the draw does not decide between them.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cache

import numpy as np

from ...arrays import Array
from .ground import Strata
from .shapes import ACTIVE, ENTRY, EXIT, LEVEL, PASSIVE, Zone, as_arcs

#: A slide along the bottom or the top of a weak layer runs this far inside it [m].
BESIDE_PLANE = 0.002
#: The land behind the first hollow is cut into stretches that end this many dike heights behind it.
_STRETCHES = np.array([0.7, 1.7, 3, 5, 8, 12, 17, 23, 30, 40, 55, 75, 100])
#: Trials per hollow: so many, and so many more for each plane.
_PER_HOLLOW, _PER_PLANE = 32, 12
_FACE_TRIALS, _EDGE_TRIALS, _BASE_TRIALS = 96, 64, 16
_SHALLOW = 0.5  # m under the toe


@dataclass(frozen=True)
class Trials:
    genes: Array  # (gene, trial)
    circles: Array  # Bishop's, or else Uplift-Van's
    layer: Array  # a number for the layer of its lowest point
    hollow: Array  # a number for the hollow nearest to its exit; the upper half of the face counts as one


@cache
def _halton(count: int) -> Array:
    """Points (dimension, point) that fill the unit cube evenly."""
    numbers, places = np.arange(1, count + 1)[:, None], np.arange(12)
    return np.array([(numbers // base**places % base) @ (1.0 / base) ** (places + 1) for base in (5, 7, 2, 3, 11)])


def planes(strata: Strata, x: Array) -> Array:
    """The levels (plane, place) along which a slide can run: the layers' boundaries, and the top of an aquifer."""
    slope, column = strata.slope, strata.column(x)
    return np.concatenate([slope.tops[1:, column], slope.water.levels[-1:, column]])


def hollows(strata: Strata, zone: Zone) -> Array:
    """Those of the zone, and the lowest ground of each stretch: its middle, where it is flat."""
    x, surface = strata.slope.x, strata.slope.surface
    start = min(zone.hollows, default=zone.exit[0])
    ends = np.minimum(start + zone.height(strata.slope) * np.append(_STRETCHES, np.inf), zone.last_exit)
    edges = np.unique(np.searchsorted(x, ends))
    found = list(zone.hollows or [start])
    for first, last in zip(edges, edges[1:]):
        lowest = first + np.flatnonzero(surface[first:last] <= surface[first:last].min() + 0.02)
        place = x[lowest[len(lowest) // 2]]
        if np.abs(place - np.array(found)).min() > 1.5:
            found.append(place)
    return np.sort(found)


def wide_trials(strata: Strata, zone: Zone, with_circles: bool = True, with_bars: bool = True) -> Trials:
    """Bishop's circles to the hollows near the dike and to its face, and Uplift-Van's to all hollows."""
    slope, places = strata.slope, hollows(strata, zone)
    toe = np.array([zone.hollows[0] if zone.hollows else zone.exit[1]])
    foot = float(np.interp(toe[0], slope.x, slope.surface))
    at_toe = np.unique(planes(strata, toe).round(2))
    at_toe = at_toe[(at_toe < foot - 0.1) & (at_toe > zone.floor)]
    unit = _halton(_PER_HOLLOW + _PER_PLANE * len(at_toe))
    to_hollows, to_face = _to_hollows(strata, zone, places, unit), _to_face(strata, zone, toe[0])
    near = np.hstack([to_hollows[:, to_hollows[EXIT] <= max(zone.exit[1], toe[0])], to_face, _at_edge(strata, zone)])
    sets = [(True, near)] if with_circles else []
    if with_bars:
        # In sand the weakest passive arc is not the tightest, but about a circle's.
        round_ones = as_arcs(strata, near[:, near[EXIT] < places[0] + 2 * zone.height(slope)])
        sets += [(False, to_hollows), (False, round_ones), (False, _along_base(strata, zone, np.array(zone.hollows)))]
    low, high = zone.limits(slope)[:, :, None]
    genes = np.clip(np.hstack([own for _, own in sets]), low, high)
    circles = np.concatenate([np.full(own.shape[1], is_circle) for is_circle, own in sets])
    under = np.sum(genes[LEVEL] < slope.tops[1:, strata.column(np.minimum(genes[EXIT], toe))], axis=0)
    layer = 2 * under + (genes[LEVEL] < foot - _SHALLOW)
    nearest = np.abs(genes[EXIT] - places[:, None]).argmin(axis=0)
    return Trials(genes, circles, layer, np.where(genes[EXIT] < zone.middle_of_face, len(places), nearest))


def _to_hollows(strata: Strata, zone: Zone, places: Array, unit: Array) -> Array:
    slope, count = strata.slope, unit.shape[1]
    number, unit = np.tile(np.arange(count), len(places)), np.tile(unit, len(places))
    genes = np.empty(unit.shape)
    genes[ENTRY] = _entries(strata, zone, unit[ENTRY])
    genes[EXIT] = np.repeat(places, count) + zone.height(slope) * (unit[EXIT] - 0.35)
    ground = np.interp(genes[EXIT], slope.x, slope.surface)
    anywhere = ground - np.maximum(ground - zone.lowest, 1.0) * unit[LEVEL] ** 1.5
    along_plane = _along_planes(strata, zone, genes, ground, unit[LEVEL], number // 2)
    genes[LEVEL] = np.where((number >= _PER_HOLLOW // 2) & np.isfinite(along_plane), along_plane, anywhere)
    genes[ACTIVE] = 0.1 + 1.1 * unit[ACTIVE]
    genes[PASSIVE] = 1.2 * unit[PASSIVE] ** 3  # a tight passive arc is the shape that uplift gives
    return genes


def _entries(strata: Strata, zone: Zone, unit: Array) -> Array:
    """Half of them over the whole zone. The others just take in the load, or lie near the inner crest line."""
    slope, (first, last) = strata.slope, zone.entry
    loaded = slope.x[:0] if slope.load is None else slope.x[(slope.load > 0) & (slope.x <= last)]
    likely = np.clip(loaded[0], first, last) if len(loaded) else last
    return np.where(unit < 0.5, first + 2 * unit * (last - first), likely + (1 - 2 * unit) * 0.3 * zone.height(slope))


def _along_planes(strata: Strata, zone: Zone, genes: Array, ground: Array, unit: Array, number: Array) -> Array:
    """A level just above one of the planes, or for every third `number` just under it. NaN where there is none."""
    levels = np.sort(planes(strata, 0.3 * genes[ENTRY] + 0.7 * genes[EXIT]), axis=0)
    usable = (levels < np.minimum(ground - 0.1, zone.highest)) & (levels > zone.floor)
    usable[1:] &= np.diff(levels, axis=0) > 0.01
    rank = np.cumsum(usable, axis=0)
    chosen = np.argmax(rank > unit * rank[-1], axis=0)
    side = np.where(number % 3 == 0, -1, 1)
    return np.where(rank[-1] > 0, levels[chosen, np.arange(len(unit))] + side * BESIDE_PLANE, np.nan)


def _to_face(strata: Strata, zone: Zone, toe: float) -> Array:
    """Circles that come out in the slope or at its foot, some of them still falling."""
    slope, unit = strata.slope, _halton(_FACE_TRIALS)
    genes = np.zeros(unit.shape)
    genes[ENTRY] = _entries(strata, zone, unit[ENTRY])
    genes[EXIT] = zone.exit[0] + (toe - zone.exit[0]) * np.minimum(1.25 * unit[ACTIVE], 1.0)
    start, end = np.interp(genes[:LEVEL], slope.x, slope.surface)
    depth = 2 * unit[LEVEL] - 0.8
    genes[LEVEL] = end - 0.6 * (start - end) * depth * np.abs(depth)
    return genes


def _at_edge(strata: Strata, zone: Zone) -> Array:
    """The smallest circles that count, in which a load pushes off the edge of the crest.

    Each goes through its entry, its exit and a point just over the least depth under the edge.
    """
    slope, unit, edge, depth = strata.slope, _halton(_EDGE_TRIALS), zone.entry[1], zone.least_depth
    x = edge + depth * np.array([-0.8 - 1.7 * unit[ENTRY] ** 3, 0.4 * unit[PASSIVE], 1.8 + 4 * unit[LEVEL] ** 2])
    z = np.interp(x, slope.x, slope.surface) - np.array([[0], [1.03 * depth], [0]])
    # As complex numbers from the entry, the centre of three points has a closed form.
    under, end = x[1:] - x[0] + 1j * (z[1:] - z[0])
    centre = (abs(under) ** 2 * end - abs(end) ** 2 * under) / (under.conj() * end - under * end.conj())
    drop = end.imag - (centre.imag - abs(centre))
    level = np.where(centre.real < end.real, z[2] - drop, z[2] + drop)
    return np.vstack([x[0], x[2], level, np.zeros((2, _EDGE_TRIALS))])


def _along_base(strata: Strata, zone: Zone, feet: Array) -> Array:
    """Slides that shear the dike off the ground, or off its berm, and come out at that foot."""
    slope, unit = strata.slope, np.tile(_halton(_BASE_TRIALS), len(feet))
    genes = np.zeros(unit.shape)
    genes[ENTRY] = _entries(strata, zone, unit[ENTRY])
    genes[EXIT] = np.repeat(feet, _BASE_TRIALS) + 2 * unit[EXIT] - 1
    genes[LEVEL] = np.interp(genes[EXIT], slope.x, slope.surface) - 0.01 - 0.2 * unit[LEVEL] ** 2
    genes[ACTIVE] = 0.1 + 1.1 * unit[ACTIVE]
    return genes
