"""The search for the critical slip surface.

A surface is its entry and exit on the ground and its lowest level, and for Uplift-Van the shape of its two circles.
Space-filling trials find the best few depths, since each layer has a minimum of its own; each is then refined.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from ...arrays import Array
from .equilibrium import Slices, Surfaces, safety_factor, slices
from .ground import Slope, Soils, Strata

BISHOP, UPLIFT_VAN = "bishop", "uplift_van"
#: The search first looks this many dike heights behind the toe.
REACH = 8
_SLICES, _FINAL_SLICES = 28, 200
_ELITE, _FAMILIES = 8, 4
#: Per model: trials at the start, rounds of refining, and trials per round and family.
_EFFORT = {BISHOP: (256, 7, 28), UPLIFT_VAN: (768, 14, 32)}
_BESIDE_BOUNDARY = 0.02  # m


@dataclass(frozen=True)
class Zone:
    """Where to look first, and how far the search may widen."""

    entry: tuple[float, float]
    exit: tuple[float, float]
    lowest: float
    first_entry: float
    last_exit: float
    floor: float
    least_depth: float = 1.0
    #: Slides like to come out in a hollow: at the toe, at the foot of a berm or in a ditch.
    hollows: tuple[float, ...] = ()
    #: A slide reaches at least down to this level.
    highest: float = np.inf

    @classmethod
    def around(cls, slope: Slope, outer_crest: float, inner_crest: float, toe: float) -> Zone:
        """A slide must start in the crest or in front of it: one that starts on the inner slope leaves a whole dike."""
        crest, foot = np.interp([inner_crest, toe], slope.x, slope.surface)
        height, first, last = max(crest - foot, 2.0), slope.x[0], slope.x[-1]
        deepest = min(float(slope.tops[-1, np.searchsorted(slope.x, toe)]) - 2.5, foot - height)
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


def surfaces(strata: Strata, genes: Array) -> Surfaces:
    """NaN where the genes give no surface. A level above the exit's stands for a circle with its centre beyond it."""
    entry, exit_, level = genes[:3]
    start, end = (np.interp(x, strata.slope.x, strata.slope.surface) for x in (entry, exit_))
    span, root = exit_ - entry, np.sign(end - level) * np.sqrt(np.abs(end - level))
    tangent = end - root**2
    high, low = start - tangent, root**2
    if len(genes) == 3:
        passive = root * (np.sqrt(high * (span**2 + (high - low) ** 2)) - root * span) / (high - low)
        active = span - passive
        radius = np.where((active >= high) & (high > low) & (span > 0), (active**2 + high**2) / (2 * high), np.nan)
        return Surfaces(entry, exit_, tangent, entry + active, radius, entry + active, radius)
    room = np.where((root > 0) & (high > 0) & (span > high + low), span - high - low, np.nan)
    active = high + genes[3] * room
    passive = low + np.minimum(genes[4] * 3 * low, (1 - genes[3]) * room)
    radii = (active**2 + high**2) / (2 * high), (passive**2 + low**2) / (2 * low)
    return Surfaces(entry, exit_, tangent, entry + active, radii[0], exit_ - passive, radii[1])


@cache
def _halton(dimensions: int, count: int) -> Array:
    digits = np.arange(1, count + 1)[:, None]
    places = np.arange(12)
    return np.array([(digits // base**places % base) @ (1.0 / base) ** (places + 1) for base in (2, 3, 5, 7, 11)])[
        :dimensions
    ]


@cache
def _draws(model: str, dimensions: int) -> tuple[Array, Array]:
    """The same for every slope, so that a result does not depend on a seed."""
    _, rounds, trials = _EFFORT[model]
    generator = np.random.default_rng(0)
    return generator.standard_normal((rounds, _ELITE, trials)), generator.standard_normal((rounds, dimensions, trials))


@dataclass(frozen=True)
class _Search:
    strata: Strata
    soils: Soils
    model: str
    zone: Zone

    @property
    def bounds(self) -> Array:
        slope, zone = self.strata.slope, self.zone
        highest = min(float(np.interp(zone.exit[0], slope.x, slope.surface)), zone.highest)
        shapes = [(0.0, 1.0), (0.0, 1.0)] if self.model == UPLIFT_VAN else []
        return np.array([zone.entry, zone.exit, (zone.lowest, highest), *shapes]).T[:, :, None]

    def factors(self, genes: Array, count: int = _SLICES) -> Array:
        tried = surfaces(self.strata, genes)
        exists = np.flatnonzero(
            np.isfinite(tried.active_radius + tried.passive_radius) & (tried.tangent >= self.zone.floor)
        )
        cut = slices(self.strata, tried.take(exists), count, self.model == BISHOP)
        result = np.full(genes.shape[1], np.inf)
        valid = (cut.depth >= self.zone.least_depth) & (cut.driving > 0)
        result[exists] = np.where(valid, safety_factor(cut, self.soils), np.inf)
        return result

    def families(self) -> list[tuple[Array, Array]]:
        """The best trials of the most promising depths and exits. Weak planes lie along layer boundaries."""
        (low, high), slope = self.bounds, self.strata.slope
        unit = _halton(len(low), _EFFORT[self.model][0])
        genes = low + unit * (high - low)
        trials, hollows = np.arange(genes.shape[1]), np.array(self.zone.hollows)
        if len(hollows):
            aimed = hollows[trials // 3 % len(hollows)] + 3 * (unit[1] - 0.4)
            genes[1] = np.where(trials % 3 == 0, np.clip(aimed, low[1], high[1]), genes[1])
        genes[3:] **= 2.5  # a long bar between tight circles is the shape that uplift gives
        ground = np.interp(genes[1], slope.x, slope.surface)
        genes[2] = ground - (ground - low[2]) * (1.15 * unit[2] - 0.15) * np.abs(unit[2]) ** 0.5
        boundaries = slope.tops[1:, self.strata.column(genes[1])]
        if len(boundaries):
            nearest = boundaries[np.abs(boundaries - genes[2]).argmin(axis=0), trials]
            snaps = (trials % 7 < 4) & (nearest < ground - 0.1) & (nearest > low[2])
            genes[2] = np.where(snaps, nearest + np.where(trials % 7 < 2, 1, -1) * _BESIDE_BOUNDARY, genes[2])
        genes[2] = np.minimum(genes[2], self.zone.highest)
        found = self.factors(genes)
        family = np.sum(genes[2] < boundaries, axis=0) + (genes[2] < ground - 0.5)
        if len(hollows):
            family = family * len(hollows) + np.abs(genes[1] - hollows[:, None]).argmin(axis=0)
        ranked = [
            members[np.argsort(found[members])[:_ELITE]]
            for members in (np.flatnonzero(family == f) for f in np.unique(family))
        ]
        ranked = sorted((best for best in ranked if np.isfinite(found[best[0]])), key=lambda best: found[best[0]])
        ranked = [np.resize(best, _ELITE) for best in ranked[:_FAMILIES] if found[best[0]] < 1.3 * found[ranked[0][0]]]
        return [(genes[:, best], found[best]) for best in ranked]

    def refine(self, families: list[tuple[Array, Array]], first_round: int = 0) -> Array:
        """Each round tries points around the best, spread as the runners-up are and a shrinking bit more."""
        low, high = self.bounds
        mixes, noises = _draws(self.model, len(low))
        scales = np.geomspace(0.1, 0.008, len(mixes))
        for mix, noise, scale in list(zip(mixes, noises, scales))[first_round:]:
            batches = []
            for elite, _ in families:
                best = elite[:, :1]
                batch = best + 0.35 * (elite - best) @ mix + scale * (high - low) * noise
                batch[2, ::3] = best[2]
                batch[4:, 1::4] = 0.0  # the tightest passive circle
                batches.append(np.clip(batch, low, high))
            found = np.split(self.factors(np.hstack(batches)), len(families))
            pooled = [
                (np.hstack([old, new]), np.append(was, now)) for (old, was), new, now in zip(families, batches, found)
            ]
            families = [
                (genes[:, order], values[order]) for genes, values in pooled for order in [np.argsort(values)[:_ELITE]]
            ]
        # Coarse slices flatter a surface that they happen to cut well, so fine ones rank the best.
        finalists = np.hstack([genes[:, :4] for genes, _ in families])
        return finalists[:, np.argsort(self.factors(finalists, _FINAL_SLICES))]

    def widened(self, genes: Array) -> Zone:
        """The zone, doubled on each side that one of these surfaces touches."""
        zone, (low, high) = self.zone, self.bounds[:, :, 0]
        span, (entry, exit_, level) = high - low, (genes[0].min(), genes[1].max(), genes[2].min())
        if entry < low[0] + 0.03 * span[0]:
            zone = replace(zone, entry=(max(low[0] - span[0], zone.first_entry), high[0]))
        if exit_ > high[1] - 0.03 * span[1]:
            zone = replace(zone, exit=(low[1], min(high[1] + span[1], zone.last_exit)))
        if level < low[2] + 0.03 * span[2]:
            zone = replace(zone, lowest=max(low[2] - span[2], zone.floor))
        return zone


def critical_slide(
    strata: Strata, zone: Zone, model: str, soils: Soils | None = None, near: Slide | None = None
) -> Slide | None:
    """None when no surface fits. `near` starts from a slide found on a like slope, and skips the wide search."""
    search = _Search(strata, soils or strata.slope.soils, model, zone)
    known = [] if near is None else [near.genes]
    with np.errstate(all="ignore"):
        while True:
            kept = [(np.tile(genes, _ELITE), np.repeat(search.factors(genes), _ELITE)) for genes in known]
            kept = [family for family in kept if np.isfinite(family[1][0])]
            local = near is not None and bool(kept) and search.zone is zone
            families = kept if local else search.families() + kept
            if not families:
                return None
            finalists = search.refine(families, _EFFORT[model][1] // 3 if local else 0)
            genes, wider = finalists[:, :1], search.widened(finalists)
            if wider == search.zone:
                break
            search, known = replace(search, zone=wider), [genes]
        surface = surfaces(strata, genes)
        cut = slices(strata, surface, _FINAL_SLICES, model == BISHOP)
        factor = float(safety_factor(cut, search.soils, iterations=10)[0])
    return Slide(model, factor, surface, cut, genes, bool(surface.exit[0] > zone.last_exit - 0.5))
