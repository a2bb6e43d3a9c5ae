"""Every slide that could matter is found, on the intact slope and on the damaged one."""

import numpy as np
import pytest
from dikescan.core.checks.stability import check_stability
from dikescan.core.checks.stability.designpoints import series_beta
from dikescan.core.pipelines.verdicts import check_pipelines
from dikescan.core.settings import Settings
from scipy import stats
from support.cases import DESIGN, beside, sections, table
from support.dikes import PROBABILISTIC, BruteForce, checked, cratered, improvements, random_dike

CLAY = {"norm": 3000, "crest_level": 4.0, "dike_type": "clay", "traffic_load": 0.0, "aquifer_weight": 20.0}
CLAY |= {"core_weight": 18.0, "core_friction": 32.0, "aquifer_friction": 34.0, "cover_su_exponent": 0.9}
DEEP = CLAY | {"water_level": None, "level_loc": 1.5, "level_scale": 0.12, "response": 0.2, "response_sd": 0.0}
DEEP |= {"aquifer_top": -7.0, "core_friction_cov": 0.04, "cover_weight": 15.0, "cover_pop": 45.0}
DEEP |= {"cover_su_ratio": 0.4, "cover_su_ratio_cov": 0.25}
LIFTED = CLAY | {"polder_level": -1.0, "water_level": 3.7, "aquifer_top": -6.0, "response": 0.9, "core_weight": 19.0}
LIFTED |= {"core_cohesion": 6.0, "cover_weight": 14.0, "cover_su_ratio": 0.3, "cover_su_exponent": 0.85}
LIFTED |= {"cover_pop": 27.0, "aquifer_friction": 32.0, "daily_phreatic_level": 0.0}


def test_a_deep_slide_in_uncertain_clay_behind_a_shallow_one_with_a_lower_factor():
    """A full Bishop search at five strengths gives 4.12. The shallow slide alone has 5.79."""
    bishop = checked(DEEP | {"daily_phreatic_level": 0.0}, Settings(slip_model="bishop"))
    assert bishop["beta_stability"] == pytest.approx(4.12, abs=0.05) and bishop["slip_exit_offset"] < 15
    plain, stronger = (checked(DEEP | more)["beta_stability"] for more in ({}, {"core_cohesion": 2.0}))
    assert 3.7 < plain < bishop["beta_stability"] and plain < stronger


@pytest.mark.parametrize("distance", [60.0, 115.0])
def test_a_long_slide_to_a_far_hollow_that_is_no_known_ditch(distance):
    """With the ditch named at 60 m the factor is 0.807, and without a ditch 1.26."""
    named = sections(25, **LIFTED, ditch_distance=distance, ditch_depth=2.2, ditch_width=12.0)
    unnamed = named.without(*(name for name in named.columns if name.startswith("ditch")))
    known, found = (check_stability(rows, DESIGN) for rows in (named, unnamed))
    assert found["slip_exit_offset"][0] > 14.5 + distance and found["fos_stability"][0] < 1.0
    assert found["fos_stability"] == pytest.approx(known["fos_stability"], rel=0.03)
    assert distance != 60 or found["fos_stability"][0] == pytest.approx(0.807, abs=0.03)


def test_planes_in_series_against_the_multivariate_normal():
    directions = np.array([[1, 0, 0], [0.8, 0.6, 0], [0.3, 0.3, np.sqrt(0.82)]])
    for beta in ([2.0, 2.1, 2.3], [-0.5, 0.0, 0.2]):
        standing = stats.multivariate_normal(cov=directions @ directions.T).cdf(beta)
        assert series_beta(np.array(beta), directions) == pytest.approx(stats.norm.ppf(standing), abs=0.01)


@pytest.mark.parametrize("seed", [1, 8])
def test_beta_against_brute_force(seed):
    dike = random_dike(seed)
    assert checked(dike)["beta_stability"] == pytest.approx(BruteForce(dike).beta(128), abs=0.1)


@pytest.mark.parametrize("seed", [2, 4])
def test_stronger_soil_less_water_or_less_load_never_lowers_beta(seed):
    dike = random_dike(seed)
    beta = checked(dike)["beta_stability"]
    gains = [checked(better)["beta_stability"] - beta for better in improvements(dike).values()]
    assert min(gains) > -0.03 and max(gains) > 0.1


def test_a_damaged_slope_is_judged_as_the_intact_one():
    """By the probabilistic method, the cratered slope has 1.3e-5."""
    dike = DEEP | {"crest_width": 8.0, "aquifer_top": -9.0, "core_cohesion": 6.0, "cover_pop": 42.0}
    dike |= {"cover_su_ratio": 0.35, "cover_su_ratio_cov": 0.15, "daily_phreatic_level": 0.0}
    rows = check_stability(sections(100, **dike), PROBABILISTIC)
    pipe = table({"substance": "water", "material": "pvc", "diameter": 160, "pressure": 4.0}, [beside(22, 0, 100)])
    damaged = check_pipelines(rows, pipe, PROBABILISTIC).pipelines["pf_damaged"][0]
    assert damaged > rows["pf_stability"][0] and stats.norm.isf(damaged) == pytest.approx(4.2, abs=0.1)


@pytest.mark.parametrize("dike", [DEEP, LIFTED], ids=["with spreads", "without"])
def test_a_crater_never_raises_beta(dike):
    """One in the crest takes weight off the slide, and one at the toe takes its support."""
    intact, (crest, toe) = checked(dike)["beta_stability"], cratered(dike, [0.0, 17.0])
    assert crest <= intact + 1e-9 and toe < intact - 0.1


def test_a_far_crater_counts_where_the_aquifer_lifts_the_ground():
    assert cratered(LIFTED, [81.0]) < checked(LIFTED)["beta_stability"] - 0.1
    assert cratered(LIFTED | {"response": 0.1}, [81.0]) == 38


def test_a_crater_beyond_the_terrain_data_is_unknown_as_far_as_a_slide_can_reach():
    short = {"settings": Settings(reach_land=25.0, land_side="right")}
    near, far = cratered(LIFTED | short | {"response": 0.1}, [32.0, 100.0])
    assert np.isnan(near) and far == 38
    assert np.isnan(cratered(LIFTED | short, [100.0, 300.0])).tolist() == [True, False]


def test_a_slide_along_the_base_of_a_dike_on_sand_ends_at_its_toe():
    dike = random_dike(1) | {"aquifer_top": 0.0, "dike_type": "sand"}
    result, toe = checked(dike), sections(25, **dike)["inner_toe_offset"][0]
    assert result["slip_exit_offset"] < toe + 10 and not result["doubts"]
