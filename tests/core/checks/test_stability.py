import json
from dataclasses import replace

import numpy as np
import pytest
from dikescan.core.assessment import Case, assess
from dikescan.core.checks.piping.site import Site
from dikescan.core.checks.stability.check import check_stability, slip_surfaces
from dikescan.core.checks.stability.schematisation import Slopes
from dikescan.core.columns.reader import Reader
from dikescan.core.errors import InputError
from dikescan.core.inputs.attach import Data, attach
from dikescan.core.settings import Settings
from scipy import stats
from support.cases import AKKERMAN_SOILS, DESIGN, DIKE, GUMBEL, dike, sections, table

CLASSIC = replace(DESIGN, dilatancy="associated")
SOFT = {
    "cover_friction": None,
    "cover_cohesion": None,
    "cover_su_ratio": 0.3,
    "cover_su_exponent": 0.8,
    "cover_pop": 20.0,
}


def one(settings=CLASSIC, **changes):
    result = check_stability(table(DIKE | AKKERMAN_SOILS, **changes), settings)
    return {name: values[0] for name, values in result.columns.items()}


def slope(level=4.0, **changes):
    reader = Reader(sections(25, **AKKERMAN_SOILS | changes), "stability")
    return Slopes.read(Site.read(reader, CLASSIC)).slope(0, level)


def test_acads_1a_as_a_dike():
    """Its slope of 10 m at 1:2 in one dry soil."""
    soil = {
        f"{body}_{name}": value
        for body in ("core", "cover", "aquifer")
        for name, value in (("weight", 20), ("cohesion", 3), ("friction", 19.6))
    }
    shape = {"crest_level": 10, "ground_level": 0, "inner_slope": 2, "crest_width": 20, "traffic_load": 0}
    dry = {"aquifer_top": -5, "polder_level": -20, "water_level": -20, "daily_phreatic_level": -20}
    result = check_stability(table(soil | shape | dry, norm=1000), CLASSIC)
    assert result["fos_bishop"] == pytest.approx(0.985, rel=0.01)


def test_akkermans_dike_and_the_calibration():
    result = one(response=0.05, phreatic_xz="[[-5.5,4],[-3.9,2],[17.5,1],[27.5,-0.5]]")
    assert result["fos_bishop"] == pytest.approx(1.66, rel=0.05)  # a guide: a trial with a straight phreatic line
    betas = {"bishop": result["fos_bishop"] / 1.11, "uplift_van": result["fos_uplift_van"] / 1.06}
    assert result["stability_model"] == min(betas, key=betas.get)
    assert result["pf_stability"] == pytest.approx(stats.norm.sf((min(betas.values()) - 0.41) / 0.15), abs=0)
    assert result["slip_entry_offset"] <= 2.5 < 10 < result["slip_exit_offset"]


@pytest.mark.parametrize(
    "worse",
    [
        {"water_level": 4.9},
        {"traffic_load": 40.0},
        {"ditch_depth": 1.2, "ditch_distance": 1.0},
        {"dike_type": "sand"},
        {"daily_phreatic_level": 4.0},
        {"cover_pop": 5.0},
        {"inner_slope": 2.3},
        {"hinterland_c": 5000.0},
    ],
    ids=lambda worse: next(iter(worse)),
)
def test_what_should_weaken_a_slope_does(worse):
    base = SOFT | {"hinterland_c": 0.5, "aquifer_top": -4.0, "dike_type": "clay"}
    assert one(**base | worse)["fos_stability"] < 0.99 * one(**base)["fos_stability"]


def test_no_dilatancy_is_the_cautious_default_and_a_berm_helps():
    assert one(DESIGN)["fos_stability"] < one()["fos_stability"] < one(berm_level=1.5, berm_width=10.0)["fos_stability"]


def test_the_aquifers_head_is_the_piping_models_and_stops_at_uplift():
    leakage = np.sqrt(1e-4 * 10 * 2 * 86400)
    damped, lifted = slope(hinterland_c=2.0), slope()
    head = np.interp([17.5, 37.5], damped.x, damped.water.heads[1])
    assert head == pytest.approx(-0.5 + 4.5 * leakage / (35 + leakage) * np.exp([0, -20 / leakage]), abs=0.01)
    assert np.interp(60, lifted.x, lifted.water.heads[1]) == pytest.approx(-2 + 2 * 15.6 / 9.81)


def test_the_phreatic_line():
    clay, sand = slope(dike_type="clay"), slope(dike_cover_thickness=0.0)
    assert np.interp([-20, -2.5, 2.5, 17.5, 40], clay.x, clay.water.phreatic) == pytest.approx(
        [4, 3, 2.5, 0, -0.5], abs=0.03
    )
    assert np.all(sand.water.phreatic[sand.x > 0] <= sand.surface[sand.x > 0] + 1e-9)
    assert np.interp(15.5, sand.x, sand.water.phreatic) == pytest.approx(
        2 / 3, abs=0.01
    )  # it has come out of the slope


def test_strengths_are_never_guessed():
    with pytest.raises(InputError, match="never guessed"):
        check_stability(table(DIKE), DESIGN)
    for lacking in ("core_friction", "aquifer_weight", "dike_cover_weight"):
        result = one(**{lacking: None})
        assert np.isnan(result["pf_stability"]) and lacking in result["note"]
    assert "cover_su_exponent" in one(**SOFT | {"cover_su_exponent": None})["note"]
    assert one(dike_cover_thickness=None, dike_cover_weight=None)["status"] == "ok"


def test_a_layer_table_gives_what_the_columns_give():
    layers = {
        "laag": ["sand", "clay"],
        "top_level": [-2.0, 0.0],
        "weight": [22.5, 15.6],
        "cohesion": [0, 8],
        "phi": [30, 20],
    }
    bare = sections(50, **AKKERMAN_SOILS | {"cover_friction": None, "aquifer_friction": None})
    found = check_stability(attach(bare, Data(layers=table(layers, from_m=0, to_m=25)), CLASSIC), CLASSIC)
    assert found["fos_stability"] == pytest.approx([one()["fos_stability"], np.nan], rel=0.005, nan_ok=True)
    broken = attach(bare, Data(layers=table(layers, name="borings", phi=[30, 200])), CLASSIC)
    assert broken["status"][0] == "ok"
    assert "layer 'borings', row 2, column 'phi'" in check_stability(broken, CLASSIC)["note"][0]


def test_the_slip_surface_is_a_3d_line_from_ground_to_ground():
    checked = check_stability(sections(25, **AKKERMAN_SOILS), DESIGN)
    x, y, z = np.array(slip_surfaces(checked).geometry[0].coords).T
    assert x == pytest.approx(12.5) and -y[0] == pytest.approx(checked["slip_entry_offset"][0], abs=0.01)
    assert z[[0, -1]] == pytest.approx(np.interp(-y[[0, -1]], [-17.5, -2.5, 2.5, 17.5], [0, 5, 5, 0]), abs=0.03)


def test_the_probability_of_a_slope_in_one_undrained_clay():
    """There the factor is proportional to S, so the conditional beta is known in closed form."""
    clay = {"top_level": [9.0], "weight": 17, "su_ratio": 0.45, "su_exponent": 0.8, "pop": 15}
    rows = sections(25, **GUMBEL, response=0.6, response_sd=0)
    settings = Settings(slip_model="bishop")
    result = check_stability(attach(rows, Data(layers=table(clay, su_ratio_cov=0.15)), settings), settings)
    levels, betas = np.array(json.loads(result["stability_fragility"][0])).T
    means = attach(rows, Data(layers=table(clay)), settings).take(np.zeros(len(levels), dtype=int))
    factors = check_stability(means.with_columns({"water_level": levels}), replace(settings, method="design"))[
        "fos_bishop"
    ]
    variances = np.log1p(np.array([0.15, 0.08]) ** 2)
    expected = (np.log(factors) - variances[0] / 2 + variances[1] / 2) / np.sqrt(variances.sum())
    assert result["stability_method"][0] == "probabilistic" and betas == pytest.approx(expected, abs=0.04)
    yearly = stats.gumbel_r(2, 0.25).ppf((np.arange(100_000) + 0.5) / 100_000)
    assert result["beta_stability"] == pytest.approx(
        stats.norm.isf(stats.norm.sf(np.interp(yearly, levels, expected)).mean()), abs=0.04
    )


def test_all_mechanisms_join_the_verdict():
    done = assess(Case(dike(300, **AKKERMAN_SOILS | GUMBEL)), replace(DESIGN, trajectory_length=20000)).assembled
    assert done.summary["mechanisms"][0] == "piping, stability, overflow"
    cross = done.cross_sections
    assert [cross[f"n_cross_{name}"][0] for name in ("piping", "stability", "overtopping")] == pytest.approx(
        [1 + 80 / 3, 14.2, 2]
    )
    parts = [done.sections[f"pf_{name}"] for name in ("piping", "stability", "overtopping")]
    assert parts[1] == pytest.approx(cross["pf_stability"][0] * 1.066)
    assert done.sections["pf_total"] == pytest.approx(1 - np.prod(1 - np.array(parts), axis=0))


def test_other_soil_under_the_dike_than_beside_it():
    soft = SOFT | {"dike_type": "clay", "aquifer_top": -5.0, "response": 0.2}
    weak, strong = (one(**soft | {"cover_su_ratio": ratio})["fos_stability"] for ratio in (0.2, 0.3))
    under, beside = (
        one(**soft | {"cover_su_ratio": 0.5 - ratio, "under_dike_su_ratio": ratio})["fos_stability"]
        for ratio in (0.3, 0.2)
    )
    assert 1.03 * weak < min(under, beside) and max(under, beside) < 0.97 * strong
    layers = {"top_level": [0.0, -5.0], "weight": [15.6, 22.5], "friction": [None, 30], "su_ratio": [0.2, None]}
    layers |= {"su_exponent": [0.8, None], "pop": [20, None], "under_dike_su_ratio": [0.3, None]}
    rows = attach(sections(25, **AKKERMAN_SOILS | soft), Data(layers=table(layers)), CLASSIC)
    assert check_stability(rows, CLASSIC)["fos_stability"][0] == pytest.approx(under, rel=0.005)
    assert "under_dike_su_exponent" in one(under_dike_su_ratio=0.3)["note"]


def test_naming_the_soil_under_the_dike_averages_no_spread_away():
    soft = SOFT | GUMBEL | {"dike_type": "clay", "aquifer_top": -5.0, "response": 0.2, "cover_su_ratio_cov": 0.2}
    plain, named = (one(Settings(), **soft | more)["beta_stability"] for more in ({}, {"under_dike_su_ratio": 0.3}))
    assert named == pytest.approx(plain, abs=0.01)
