"""Random dikes with spreads, and their reliability by brute force."""

from dataclasses import replace

import numpy as np
from dikescan.core.checks.piping.site import Site
from dikescan.core.checks.stability.check import check_stability
from dikescan.core.checks.stability.schematisation import Damage, Slopes, calibrated_beta
from dikescan.core.columns.reader import Reader
from dikescan.core.inputs.attach import Data, attach
from dikescan.core.mechanisms.slope.equilibrium import safety_factor, slices
from dikescan.core.mechanisms.slope.ground import Soils, Strata
from dikescan.core.mechanisms.slope.search import BISHOP, UPLIFT_VAN, Search
from dikescan.core.mechanisms.slope.shapes import surfaces
from dikescan.core.normal import reliability
from dikescan.core.norms.calibration import beta_of_factor
from dikescan.core.pipelines.craters import Craters, dug
from dikescan.core.pipelines.damagedslope import on_slope
from dikescan.core.progress import SILENT
from dikescan.core.settings import Settings
from scipy import optimize, stats

from .cases import sections, table

PROBABILISTIC = Settings(land_side="right")


def random_dike(seed):
    """The columns of one: clay or sand, on soft or drained ground, some with a berm, a ditch or a heavy load."""
    draw = np.random.default_rng(seed).uniform
    height = draw(3, 7)
    dike = {
        "crest_level": height,
        "crest_width": draw(4, 10),
        "inner_slope": draw(2.7, 4),
        "water_level": None,
        "level_loc": height * draw(0.25, 0.4),
        "level_scale": height * draw(0.02, 0.035),
        "aquifer_top": draw(-9, -2.5),
        "hinterland_c": 10 ** draw(0, 3),
        "dike_type": "sand" if draw() < 0.3 else "clay",
        "traffic_load": 13.0,
        "core_weight": draw(17, 20),
        "core_friction": draw(30, 36),
        "core_friction_cov": draw(0.03, 0.1),
        "core_cohesion": draw(0.5, 6),
        "core_cohesion_cov": draw(0.1, 0.4),
        "cover_weight": draw(13, 18),
        "aquifer_weight": 20.0,
        "aquifer_friction": draw(31, 35),
        "aquifer_friction_cov": 0.05,
    }
    if draw() < 0.8:
        dike |= {"cover_su_ratio": draw(0.3, 0.45), "cover_su_ratio_cov": draw(0.08, 0.25), "cover_su_exponent": 0.85}
        dike |= {"cover_pop": draw(20, 50), "cover_pop_cov": draw(0.1, 0.4)}
    else:
        dike |= {"cover_friction": draw(22, 30), "cover_friction_cov": draw(0.06, 0.15), "cover_cohesion": draw(2, 8)}
    if draw() < 0.6:
        dike |= {"ditch_depth": draw(0.8, 2), "ditch_distance": 70 * draw() ** 2, "ditch_width": draw(5, 12)}
    if draw() < 0.3:
        dike |= {"berm_level": draw(1, 2), "berm_width": draw(5, 20)}
    if draw() < 0.2:
        dike |= {"traffic_load": draw(25, 60), "traffic_width": draw(3, 10)}
    return dike


def thinly_covered_dike(seed):
    """One on sand, or on at most 2.5 m of cover."""
    return random_dike(100 + seed) | {"aquifer_top": min(np.random.default_rng(seed).uniform(-2.5, 0.6), 0.0)}


def strongly_covered_dike(seed):
    """One whose aquifer lifts a cohesive cover, so that the weakest plane is the top of the sand."""
    dike = {name: value for name, value in random_dike(300 + seed).items() if not name.startswith("cover_")}
    cover = {"cover_weight": 14.0, "cover_friction": 25.0, "cover_cohesion": 15.0, "hinterland_c": 1000.0}
    return dike | cover | {"core_cohesion": 10.0, "aquifer_top": -2.0 - seed % 4, "dike_type": "clay"}


def heavily_loaded_dike(seed):
    """One whose crest may give way at its edge."""
    draw = np.random.default_rng(seed).uniform
    load = {"traffic_load": draw(20, 100), "traffic_width": draw(2, 10), "core_cohesion": draw(0.2, 4)}
    return random_dike(200 + seed) | load


def layered_dike(seed):
    """One on six soft layers that are about equally weak, so that several slides matter."""
    draw = np.random.default_rng(seed).uniform
    tops = np.append(0, -np.cumsum(draw(0.8, 2, 6)))
    layers = {"top_level": tops, "weight": [*draw(12, 17, 6), 20], "friction": [*[None] * 6, 34], "su_exponent": 0.85}
    layers |= {"su_ratio": [*draw(0.35, 0.42, 6), None], "su_ratio_cov": 0.25, "pop": 40.0, "pop_cov": 0.3}
    return random_dike(seed) | {"aquifer_top": tops[-1], "layers": layers}


def rows_of(dike):
    rows = sections(25, **dike | {"layers": None})
    return attach(rows, Data(layers=table(dike["layers"])), PROBABILISTIC) if "layers" in dike else rows


def without_spreads(dike):
    return {name: value for name, value in dike.items() if not name.endswith("_cov")}


def in_one_table(dikes):
    """A row for each."""
    each = [{name: values[0] for name, values in rows_of(dike).columns.items()} for dike in dikes]
    return table({name: [row.get(name) for row in each] for name in {name: None for row in each for name in row}})


def slopes_of(dike, settings=PROBABILISTIC):
    return Slopes.read(Site.read(Reader(rows_of(dike), "stability"), settings, curve_needed=False))


def factors(strata, soils, genes, circles, count=200, least_depth=1.0):
    with np.errstate(all="ignore"):
        shapes = surfaces(strata, genes, np.full(genes.shape[1], circles))
        fit = np.flatnonzero(np.isfinite(shapes.active_radius + shapes.passive_radius))
        cut, found = slices(strata, shapes.take(fit), count, circles), np.full(genes.shape[1], np.inf)
        found[fit] = np.where((cut.depth >= least_depth) & (cut.driving > 0), safety_factor(cut, soils), np.inf)
    return found


def evolved(strata, zone, soils, circles, seed=0, size=100, rounds=70):
    """The lowest factor and the last population, best first, by differential evolution."""
    slope, random = strata.slope, np.random.default_rng(seed)
    low, high = zone.limits(slope)[:, :, None]
    unit = random.random((5, 20 * size))
    unit[[1, 3, 4]] **= 2
    genes = low + unit * (high - low)
    genes[2] = random.uniform(zone.lowest, max(slope.surface.max() / 2, zone.lowest + 3), 20 * size)
    genes = genes[:, np.argsort(factors(strata, soils, genes, circles, 32))[:size]]
    values = factors(strata, soils, genes, circles, 64)
    for _ in range(rounds):
        base, first, second = genes[:, random.integers(0, size, (3, size))].swapaxes(0, 1)
        mixed = np.clip(np.where(random.random(genes.shape) < 0.7, base + 0.6 * (first - second), genes), low, high)
        found = factors(strata, soils, mixed, circles, 64)
        genes, values = np.where(found < values, mixed, genes), np.minimum(found, values)
    values = factors(strata, soils, genes, circles)
    return values.min(), genes[:, np.argsort(values)]


def search_excess(dike):
    """By how much our factors at the norm, Bishop's and Uplift-Van's, lie over those of differential evolution."""
    slopes = slopes_of(dike)
    level = slopes.site.loads.design_level[0]
    slope, ours = slopes.slope(0, level), {slide.model: slide.factor for slide in slopes.slides(0, level)}
    strata, zone = Strata.of(slope), slopes.zone(0, slope)
    zones = [zone]
    if dike["traffic_load"] > 13:
        zones.append(replace(zone, last_exit=zone.middle_of_face, lowest=slope.surface.max() - 3))
    lowest = {model: min(evolved(strata, own, slope.soils, model == BISHOP)[0] for own in zones) for model in ours}
    return np.array([ours[model] / lowest[model] - 1 for model in (BISHOP, UPLIFT_VAN)])


def crater_excess(dike, offset, radius, depth):
    """By how much a crater's beta lies over that of differential evolution, which also seeks in its wall alone."""
    slopes, one = slopes_of(without_spreads(dike)), np.ones(1)
    level = slopes.site.loads.design_level[0]
    slope = slopes.slope(0, level, Damage(lambda x, z: dug(x, z, offset, radius, depth)))
    strata, zone = Strata.of(slope), slopes.zone(0, slope)
    first = max(offset - radius, zone.exit[0])
    in_wall = replace(zone, exit=(first, zone.exit[1]), last_exit=max(offset, first + 1))
    lowest = min(
        beta_of_factor(evolved(strata, own, slope.soils, model == BISHOP, rounds=100)[0], model)
        for own in (zone, in_wall)
        for model in (BISHOP, UPLIFT_VAN)
    )
    crater = Craters(np.zeros(1, int), offset * one, radius * one, depth * one, one, 0 * one, one < 0)
    ours = reliability(on_slope(slopes.site, slopes, crater, SILENT)[0])[0]
    return min(ours, calibrated_beta(slopes.slides(0, level)[0])) - lowest


def checked(dike, settings=PROBABILISTIC):
    """The stability results of one dike."""
    return {name: values[0] for name, values in check_stability(rows_of(dike), settings).columns.items()}


def improvements(dike):
    """The same dike with stronger soil, less water or less load."""
    soil = "cover_su_ratio" if "cover_su_ratio" in dike else "cover_friction"
    shares = {soil: 1.05, "core_friction": 1.03, "core_cohesion": 1.5, "aquifer_friction": 1.05}
    shares |= {"level_loc": 0.9, "hinterland_c": 0.5, "traffic_load": 0.7}
    return {name: dike | {name: dike[name] * share} for name, share in shares.items()}


def cratered(dike, offsets):
    """Beta with a crater of 3 m radius and 1.5 m depth at each offset; 38 where no slide meets it."""
    slopes, each = slopes_of(dike), np.ones(len(offsets))
    craters = Craters(0 * each.astype(int), np.array(offsets, float), 3 * each, 1.5 * each, each, 0 * each, each < 0)
    return reliability(on_slope(slopes.site, slopes, craters, SILENT)[0])


class BruteForce:
    """Importance sampling of the strengths and the water level, with a whole new search for every sample.

    The first score is the level's. The model factor is integrated exactly. The samples lie around the design points
    that scipy finds for the slides of each soil being weak in turn. What differential evolution finds there is also
    tried on every sample.
    """

    def __init__(self, dike):
        self.slopes, self.crest = slopes_of(dike), np.floor(100 * dike["crest_level"]) / 100
        self.levels = stats.gumbel_r(dike["level_loc"], dike["level_scale"])
        self.spread = {
            (name, soil): (variable.mean[soil], variable.cov[soil])
            for name, variable in self.slopes.soils[0].variables.items()
            for soil in np.flatnonzero(variable.cov * variable.mean > 0)
        }
        self.zone, self.known, self.pools = self.slopes.zone(0, self.slopes.slope(0, 0.0)), {}, []
        self.sigma = np.sqrt(np.log1p(0.08**2))

    def state(self, u):
        level = min(round(50 * self.levels.isf(stats.norm.sf(np.clip(u[0], -5, 8)))) / 50, self.crest - 0.01)
        return self.strata(level), self.soils(u)

    def strata(self, level):
        if level not in self.known:
            self.known[level] = Strata.of(self.slopes.slope(0, level))
        return self.known[level]

    def soils(self, u):
        values = {name: own.copy() for name, own in vars(self.strata(0.0).slope.soils).items()}
        for ((strength, soil), (mean, cov)), score in zip(self.spread.items(), u[1:]):
            sigma = np.sqrt(np.log1p(cov**2))
            values[strength][soil] = mean * np.exp(sigma * score - sigma**2 / 2)
        return Soils(**values)

    def weakest(self, strata, soils):
        return min(Search(strata, self.zone).critical([BISHOP, UPLIFT_VAN], soils), key=lambda slide: slide.factor)

    def limit_score(self, factor):
        return np.log(factor) / self.sigma + self.sigma / 2

    def centre(self, weak):
        u = np.array([2.0, *(-3.0 * (soil == weak) for _, soil in self.spread)])
        for _ in range(2):
            slide = self.weakest(*self.state(u))

            def distance(u, slide=slide):
                factor = factors(*self.state(u), slide.genes, slide.model == BISHOP, least_depth=0.5)[0]
                return u @ u + max(self.limit_score(factor), 0) ** 2

            u = optimize.minimize(distance, u, method="SLSQP", options={"eps": 0.2, "maxiter": 10, "ftol": 0.02}).x
        return distance(u), u

    def probability(self, strata, soils):
        tried = [factors(strata, soils, genes, circles).min() for genes, circles in self.pools]
        return stats.norm.sf(self.limit_score(min([self.weakest(strata, soils).factor, *tried])))

    def beta(self, samples):
        found, centres = sorted(map(self.centre, {soil for _, soil in self.spread}), key=lambda pair: pair[0]), []
        for distance, u in found:
            if distance < found[0][0] + 10 and all(np.linalg.norm(u - other) > 1 for other in centres):
                centres.append(u)
                strata, soils = self.state(u)
                self.pools += [(evolved(strata, self.zone, soils, c)[1][:, :6], c) for c in (True, False)]
        widths = np.array([1.3] + [1.0] * len(self.spread))
        draws = stats.norm.ppf(stats.qmc.Sobol(len(widths) + 1, seed=1).random(samples))
        shares = np.array([0.7**rank for rank in range(len(centres))])
        shares /= shares.sum()
        points = (
            np.array(centres)[np.searchsorted(shares.cumsum(), stats.norm.cdf(draws[:, 0]))] + widths * draws[:, 1:]
        )
        density = shares @ np.array([stats.norm.pdf(points, centre, widths).prod(axis=1) for centre in centres])
        dry = np.mean(
            stats.norm.pdf(points).prod(axis=1) / density * [self.probability(*self.state(u)) for u in points]
        )
        overflow = self.levels.sf(self.crest)
        if overflow > 0.01 * dry:
            overflow *= np.mean([self.probability(self.strata(self.crest), self.soils(u)) for u in draws[:16, 1:]])
        return stats.norm.isf(min(dry + overflow, 1 - 1e-9))
