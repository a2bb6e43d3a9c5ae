import json

import numpy as np
import pytest
from dikescan.core.checks.fragility import fragility
from dikescan.core.checks.piping.check import check_piping
from dikescan.core.checks.piping.wells import check_wells
from dikescan.core.reliability import engine
from dikescan.core.settings import Settings
from scipy import integrate, stats
from support import reference
from support.cases import GUMBEL, ROW, table

AUTO = Settings()
CURVE = {"water_level": None, "h_10": 2.4, "h_100": 3.3, "h_1000": 3.85, "h_10000": 4.2}


def test_500_sections_against_a_high_sample_reference():
    columns = reference.random_sections(700, seed=11)
    ours = check_piping(table(columns), AUTO)
    assert set(ours["method"]) == {"probabilistic"} and np.isfinite(ours["beta_piping"]).all()
    chosen = np.flatnonzero((ours["beta_piping"] > 0) & (ours["beta_piping"] < 7))[:500]
    expected, error = np.array([reference.joint_beta(reference.row(columns, i), 100_000, seed=i) for i in chosen]).T
    miss = np.abs(ours["beta_piping"][chosen] - expected)
    print(f"median {np.median(miss):.4f}, 99 % {np.percentile(miss, 99):.4f}, worst {miss.max():.4f}")
    assert len(chosen) == 500 and error.max() < 0.005 and expected.min() < 0.2 and expected.max() > 6.8
    assert np.mean(miss <= 0.03) >= 0.99 and miss.max() <= 0.1
    assert np.mean(miss < 3 * np.hypot(ours["beta_error"][chosen], error)) > 0.95


def test_form_betas_agree_with_openturns():
    columns = reference.random_sections(100, seed=12)
    ours = check_piping(table(columns), AUTO)
    found = np.column_stack([ours[f"beta_{part}"] for part in ("uplift", "heave", "erosion")])
    expected = np.array([reference.openturns_form(reference.row(columns, i)) for i in range(100)])
    solved = np.isfinite(expected) & (np.abs(expected) < 8)  # beyond, its probability has run out of digits
    print(f"{solved.sum()} of 300 solved, worst {np.abs(found - expected)[solved].max():.4f}")
    assert solved.mean() > 0.9 and np.isfinite(found).all()
    assert found[solved] == pytest.approx(expected[solved], abs=0.01)


@pytest.mark.parametrize(
    "change",
    [
        lambda c: {"cover_thickness": c["cover_thickness"] + 0.3},
        lambda c: {"seepage_length": c["seepage_length"] * 1.05},
        lambda c: {"level_loc": c["level_loc"] - 0.05},
    ],
    ids=["more cover", "a longer path", "lower water"],
)
def test_an_improvement_never_lowers_reliability(change):
    columns = reference.random_sections(400, seed=13)
    before, after = (check_piping(table(columns | changes), AUTO) for changes in ({}, change(columns)))
    gain = (after["beta_piping"] - before["beta_piping"])[before["beta_piping"] > -1]
    assert np.all(gain >= -3 * np.hypot(before["beta_error"], after["beta_error"])[before["beta_piping"] > -1])
    assert np.median(gain) > 0.05


def test_adding_wells_never_lowers_reliability():
    before = check_piping(table(reference.random_sections(200, seed=14)), AUTO)
    draw = np.random.default_rng(14).uniform
    wells = {
        "well_spacing": draw(8, 80, 200),
        "well_penetration": draw(0.1, 1, 200),
        "exit_distance": draw(50, 600, 200),
    }
    after = check_wells(before.with_columns(wells), None, AUTO)
    assert np.isfinite(after["beta_wells"]).all()
    assert np.all(after["beta_piping"] >= before["beta_piping"])
    assert np.sum(after["beta_piping"] > before["beta_piping"] + 0.1) > 20


def test_tabulated_curves_with_their_kinks_converge():
    columns = reference.random_sections(1500, seed=15)
    curve = {name: level + columns["level_loc"] - 2.5 for name, level in CURVE.items() if level}
    result = check_piping(table(columns | curve, level_loc=None, level_scale=None), AUTO)
    assert np.isfinite([result[f"beta_{name}"] for name in ("piping", "uplift", "heave", "erosion")]).all()


def test_influence_factors_and_design_point():
    result = check_piping(table(ROW | GUMBEL, aquifer_k_cov=2.0, level_scale=0.02, level_loc=3.0), AUTO)
    shares, point = json.loads(result["influence_factors"][0]), json.loads(result["design_point"][0])
    assert result["dominant_variable"][0] == "aquifer_k" == next(iter(shares))
    assert sum(shares.values()) == pytest.approx(1, abs=1e-3)
    head = point["model_erosion"] * reference.sellmeijer(
        *(point[name] for name in ("seepage_length", "aquifer_thickness", "aquifer_k", "d70"))
    )
    assert head + 0.3 * point["cover_thickness"] == pytest.approx(point["water_level"], abs=0.01)


def test_coarse_sand_going_with_high_permeability_helps():
    result = check_piping(table(ROW | GUMBEL, k_d70_correlation=[-0.7, 0.0, 0.7]), AUTO)
    assert np.all(np.diff(result["beta_erosion"]) > 0.05)


def test_an_offset_is_the_same_as_raising_the_levels():
    raised = {name: level and level + 0.4 for name, level in CURVE.items()}
    by_parameter = check_piping(table(ROW | CURVE), Settings(level_offset=0.4))
    assert by_parameter["design_level"] == pytest.approx(4.6)
    assert by_parameter["beta_piping"] == pytest.approx(
        check_piping(table(ROW | raised), AUTO)["beta_piping"], abs=1e-4
    )


def test_a_design_point_beyond_the_table_is_flagged():
    result = check_piping(table(ROW | CURVE, h_1000=[3.85, np.nan], h_10000=[4.2, np.nan], aquifer_k_cov=0.1), AUTO)
    assert ["extrapolated" in note for note in result["note"]] == [False, True]
    assert list(result["status"]) == ["ok", "warning"]


def test_a_water_level_with_a_spread_is_a_yearly_maximum():
    spread = {"water_level": 2.0 + 0.25 * np.euler_gamma, "water_level_sd": 0.25 * np.pi / 6**0.5}
    result = check_piping(table(ROW | spread, water_level_dist="Gumbel"), Settings(method="probabilistic"))
    assert result["beta_piping"] == pytest.approx(check_piping(table(ROW | GUMBEL), AUTO)["beta_piping"], abs=0.01)


def test_an_estimate_that_stays_uncertain_is_not_passed_on(monkeypatch):
    monkeypatch.setattr(engine, "_LARGEST_ERROR", 1e-9)
    result = check_piping(table(ROW | GUMBEL), AUTO)
    assert (result["status"][0], result["class_wbi"][0]) == ("no_result", None)
    assert np.isnan(result["pf_piping"][0]) and "did not converge" in result["note"][0]


def test_the_fragility_curve_integrates_to_the_probability():
    checked = check_piping(table(ROW | GUMBEL, seepage_length=45.0), AUTO)
    curve = fragility(checked, AUTO)
    assert np.all(np.diff(curve["pf_conditional"]) >= 0) and curve["pf_conditional"][0] < 1e-20
    levels = np.linspace(0, 6.25, 2000)
    conditional = stats.norm.sf(np.interp(levels, curve["water_level"], curve["beta_conditional"]))
    total = integrate.trapezoid(conditional * stats.gumbel_r(2.0, 0.25).pdf(levels), levels)
    assert stats.norm.isf(total) == pytest.approx(checked["beta_piping"][0], abs=0.03)
