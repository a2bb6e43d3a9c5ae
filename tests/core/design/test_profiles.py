import json
from dataclasses import replace

import numpy as np
import pytest
from dikescan.core.checks.stability.check import check_stability
from dikescan.core.design import costs
from dikescan.core.design.profiles import optimise_profiles
from dikescan.core.errors import InputError
from dikescan.core.settings import Settings
from scipy import stats
from support.cases import table
from support.vanloon import HIS_RANGES, PLACE

FEW = replace(HIS_RANGES, crest_levels="5.8:6.6:0.4", berm_heights="2")


@pytest.fixture(scope="module")
def his():
    return optimise_profiles(table(PLACE), HIS_RANGES)


def test_van_loons_costs_to_the_euro():
    crest, slope, stone, berm = np.array([(6.1, 1 / 3, 0.51, 4), (5.8, 0.36, 0.5, 2), (5.6, 0.32, 0.46, 2)]).T
    found = costs.profile(crest + 1, 9, 1 / slope, 3, stone, berm, 2 * berm, Settings())
    assert found == pytest.approx([23612, 20547, 20709], abs=0.5)


def test_his_1470_designs(his):
    designs, best = his.designs, {name: values[0] for name, values in his.places.columns.items()}
    print({name: value for name, value in best.items() if name not in PLACE}, np.sum(designs["meets_target"] == "yes"))

    def at(name, crest, slope):
        sizes = np.column_stack([designs[f"design_{n}"] for n in ("crest_level", "outer_slope", "stone_size")])
        return designs[f"design_pf_{name}"][np.isclose(sizes, (crest, 1 / slope, 0.5)).all(axis=1)][0]

    assert len(designs) == 1470
    found = [at("overtopping", 5.8, 0.36), at("overtopping", 5.8, 0.32), at("armour", 5.8, 0.36)]
    assert found == pytest.approx([4.5e-4, 8.3e-5, 4.1e-5], rel=0.15)
    assert best["cost"] == designs["cost"][designs["design_pf_total"] <= 1e-4].min()
    assert best["saving_reference"] == pytest.approx(23612 - best["cost"], abs=0.5) and best["saving_budget"] >= 0
    assert sum(best[f"share_{name}"] for name in ("overtopping", "armour", "stability")) == pytest.approx(1)


def sampled_total(best, rho):
    """All three under the same draws of the loads, from the formulas as van Loon prints them."""
    shape = {name: best[f"design_{name}"][0] for name in ("crest_level", "outer_slope", "berm_width")}
    berm_level = best["design_berm_height"][0] - 1
    slide = check_stability(table(PLACE | shape, berm_level=berm_level, wave_correlation=rho), HIS_RANGES)
    u = np.random.default_rng(2).standard_normal((7, 2_000_000))
    u[:2] *= 2.5
    weights = 2.5**2 * np.exp(-0.5 * (1 - 2.5**-2) * np.sum(u[:2] ** 2, axis=0))
    level = stats.gumbel_r(3.29, 0.0825).isf(stats.norm.sf(u[0].clip(-7)))
    height = stats.gumbel_r(0.65, 0.0706).isf(stats.norm.sf((rho * u[0] + np.sqrt(1 - rho**2) * u[1]).clip(-7)))

    def lognormal(score, mean, sd):
        return mean * np.exp(np.sqrt(np.log1p((sd / mean) ** 2)) * score) / np.hypot(1, sd / mean)

    slope, gamma, free = 1 / shape["outer_slope"], 1 - 0.0033 * 9, np.maximum(shape["crest_level"] - level, 0) / height
    xi = slope / np.sqrt(2 * np.pi * 1.3 / (9.81 * 3.6**2))
    breaking = 0.067 / np.sqrt(slope) * xi * np.exp(-lognormal(u[2], 4.75, 0.5) * free / xi / gamma)
    q = np.sqrt(9.81 * height**3) * np.minimum(breaking, 0.2 * np.exp(-lognormal(u[3], 2.6, 0.35) * free / gamma))
    rock = lognormal(u[4], 6.2, 0.04) * 0.1**0.18 * (2 / np.sqrt(5600)) ** 0.2 / np.sqrt(xi) * (2650 / 1005 - 1)
    fails = (q > lognormal(u[5], 1e-3, 1e-4)) | (height > rock * best["design_stone_size"][0])
    sliding = stats.norm.sf(np.interp(level, *np.array(json.loads(slide["stability_fragility"][0])).T))
    return np.mean(weights * np.where(fails, 1.0, sliding))


@pytest.mark.parametrize("rho", [0.0, 0.6, 1.0])
def test_the_total_against_sampling(rho):
    best = optimise_profiles(table(PLACE, wave_correlation=rho), FEW).places
    beta = stats.norm.isf(sampled_total(best, rho))
    assert beta == pytest.approx(stats.norm.isf(best["design_pf_total"][0]), abs=0.03) and beta > 3.719 - 0.05


def test_a_rising_sea_costs_more_and_too_much_is_said():
    now, later, drowned = (optimise_profiles(table(PLACE), replace(FEW, level_offset=m)).places for m in (0, 0.5, 3))
    assert later["cost"][0] > now["cost"][0] and "no design in the ranges" in drowned["note"][0]


def test_each_outer_slope_gets_wet_as_often_as_the_check_says(his):
    sizes = np.column_stack([his.designs[f"design_{n}"] for n in ("crest_level", "outer_slope", "berm_height")])
    for slope in (0.36, 0.32):
        found = his.designs["design_pf_stability"][np.isclose(sizes, (5.8, 1 / slope, 2)).all(axis=1)][0]
        shape = {"crest_level": 5.8, "outer_slope": 1 / slope, "berm_level": 1.0, "berm_width": 4.0}
        assert found == pytest.approx(check_stability(table(PLACE | shape), HIS_RANGES)["pf_stability"][0], rel=0.15)


def test_the_ranges_are_found_or_refused():
    calm = table(PLACE, wave_loc=None, wave_scale=None, stone_size=None)
    best = optimise_profiles(calm, Settings(slip_model="bishop", dilatancy="associated", berm_heights="2")).places
    overflow = stats.gumbel_r(3.29, 0.0825).sf(best["design_crest_level"][0])
    assert best["design_pf_overtopping"][0] == pytest.approx(overflow, rel=0.1) and best["design_stone_size"][0] == 0
    for text in ("6:5:0.2", "5:6:0", "5:6", "high", "0:1e9:1e-9", "nan"):
        with pytest.raises(InputError, match="CREST_LEVELS is"):
            optimise_profiles(table(PLACE), replace(FEW, crest_levels=text))
