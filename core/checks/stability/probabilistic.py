"""The probability of a slide: a fragility curve from the soils' distributions, integrated with the level curve."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.special import ndtr

from ...arrays import Array
from ...mechanisms.slope.equilibrium import Slices, safety_factor, slices
from ...mechanisms.slope.ground import Soils, Strata
from ...mechanisms.slope.search import BISHOP, Slide, critical_slide
from ...normal import reliability
from ...reliability.curves import Curves
from ...reliability.distributions import FIXED, Variable
from ...reliability.engine import Estimate, estimate
from ...reliability.problem import Problem, Values
from .schematisation import Slopes
from .soils import STRENGTHS, SoilSet

#: The curve's levels, as standard normal scores: the first two as they are, the rest from the norm's.
_SCORES, _FROM_THE_NORM = (0.0, 1.8), (0.0, 1.0, 2.2)
_SLICES = 48


@dataclass(frozen=True)
class Fragility:
    levels: Array
    betas: Array  # NaN where an estimate failed

    def at(self, levels: Array) -> Array:
        """Beta. Under the lowest level the curve is flat; above the highest it goes on falling."""
        beta = np.interp(levels, self.levels, self.betas)
        if len(self.levels) > 1:
            fall = min((self.betas[-1] - self.betas[-2]) / (self.levels[-1] - self.levels[-2]), 0.0)
            beta += fall * np.maximum(levels - self.levels[-1], 0)
        return beta

    def integrated(self, load: Curves) -> float:
        """The yearly beta."""
        u = np.linspace(-6.0, 12.0, 721)
        beta, density = self.at(load.at(u[:, None])[:, 0]), np.exp(-0.5 * u**2)
        return float(reliability(np.sum(ndtr(-beta) * density) / density.sum()))


def fragility(slopes: Slopes, row: int, limit: Curves) -> Fragility:
    """`limit` is the distribution of the factor under which the slope fails.

    The surface that is critical for characteristic strengths need not be so at the design point, and is sought again.
    """
    site, own = slopes.site, slopes.soils[row]
    scores = np.append(_SCORES, reliability(site.requirement.p_norm[row]) + np.array(_FROM_THE_NORM))
    crest = site.profiles[row].known().z.max()
    levels = np.unique(np.minimum(site.loads.curves.take(np.array([row])).at(scores[:, None])[:, 0], crest).round(2))
    ends = [slopes.slides(row, level) for level in (levels[0], levels[-1])]
    strata, found = [], []
    for level in levels:
        slope = slopes.slope(row, level)
        strata.append(Strata.of(slope))
        starts = [*ends[0][:1], *ends[1]] if level < levels[-1] else []
        nearby = (critical_slide(strata[-1], slopes.zone(row, slope), near.model, near=near) for near in starts)
        found.append(min(filter(None, [*nearby] if starts else ends[1]), key=lambda slide: slide.factor, default=None))
    slides = [slide for slide in found if slide is not None]
    if len(slides) < len(levels):
        return Fragility(levels, np.full(len(levels), np.nan))
    first = _estimate(own, strata, slides, limit, site.settings.seed)
    for number, (ground, slide) in enumerate(zip(strata, slides)):
        point = {
            name: values[number : number + 1]
            for name, values in first.design_point.items()
            if values[number] == values[number]
        }
        soils = _soils(own, ground.slope.soils, point, (1,))
        weakened = replace(soils, **{name: values[:, 0] for name, values in vars(soils).items()})
        slides[number] = critical_slide(ground, slopes.zone(row, ground.slope), slide.model, weakened, slide) or slide
    second = _estimate(own, strata, slides, limit, site.settings.seed)
    return Fragility(levels, np.minimum(first.beta, second.beta))


def _name(own: SoilSet, soil: int, strength: str) -> str:
    return f"{own.names[soil]}_{strength}"


def _soils(own: SoilSet, means: Soils, values: Values, shape: tuple[int, ...]) -> Soils:
    """Arrays (soil, ...) with the values that are given in place of the fixed ones."""
    found = {}
    for name, fixed in vars(means).items():
        found[name] = np.stack(
            [np.broadcast_to(values.get(_name(own, soil, name), value), shape) for soil, value in enumerate(fixed)]
        )
    return Soils(**found)


def _estimate(own: SoilSet, strata: list[Strata], slides: list[Slide], limit: Curves, seed: int) -> Estimate:
    """One row per level. Fewer slices serve here, scaled to the factor that many give."""
    count, means = len(slides), strata[0].slope.soils
    cuts = [slices(ground, slide.surface, _SLICES, slide.model == BISHOP) for ground, slide in zip(strata, slides)]
    scale = np.concatenate(
        [safety_factor(slide.slices, means, 6) / safety_factor(cut, means, 6) for slide, cut in zip(slides, cuts)]
    )
    stacked = {
        name: None if values is None else np.hstack([vars(cut)[name] for cut in cuts])
        for name, values in vars(cuts[0]).items()
    }
    cut_through = np.unique(stacked["material"] >> 1)  # type: ignore[operator]
    variables = {"slide": Variable.of(np.arange(count))}
    for name in STRENGTHS:
        for soil in cut_through[own.variables[name].kind[cut_through] > FIXED]:
            variables[_name(own, soil, name)] = own.variables[name].take(np.full(count, soil))

    def factor(v: Values) -> list[Array]:
        which, shape = v["slide"].astype(int), np.broadcast_shapes(*(values.shape for values in v.values()))
        between = (1,) * (len(shape) - 1)
        parts = {
            n: None if a is None else a[..., which].reshape(*a.shape[:-1], *between, -1) for n, a in stacked.items()
        }
        return [scale[which] * safety_factor(Slices(**parts), _soils(own, means, v, shape))]

    return estimate(Problem(factor, variables, limit.take(np.zeros(count, dtype=int))), seed, threads=1)
