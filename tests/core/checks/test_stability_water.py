"""The phreatic line, the aquifer's head and the wetting of the inner slope."""

import json

import numpy as np
import pytest
from dikescan.core.checks.overtopping import check_overtopping
from dikescan.core.checks.stability import check_stability
from dikescan.core.inputs.attach import Data, attach
from dikescan.core.settings import Settings
from scipy import stats
from support.cases import DESIGN, sections, table
from support.dikes import checked, slopes_of
from support.seepage import finite_volumes

GROUND = {"aquifer_top": -6.0, "cover_su_ratio": 0.3, "cover_su_exponent": 0.9, "aquifer_weight": 20.0}
GROUND |= {"aquifer_friction": 32.0, "crest_level": 6.0, "water_level": 5.0, "traffic_load": 0.0}
SAND = GROUND | {"inner_slope": 3.5, "response": 0.2, "dike_type": "sand", "cover_weight": 17.0, "cover_pop": 60.0}
SAND |= {f"{body}_{n}": v for body in ("core", "dike_cover") for n, v in (("weight", 20), ("dry_weight", 18))}
SAND |= {"core_friction": 32.0, "dike_cover_friction": 32.0}
CORNERS = [(-20.5, 0), (-2.5, 6), (2.5, 6), (23.5, 0)]
CLAY = GROUND | {"response": 0.5, "dike_type": "clay", "cover_weight": 15.0, "cover_pop": 35.0}
CLAY |= {"core_weight": 18.0, "core_friction": 30.0, "core_cohesion": 2.0}
WAVES = {"wave_height": 0.6, "wave_steepness": 0.04, "tolerable_discharge": 10.0}
RANDOM = {"water_level": None, "level_loc": 3.0, "level_scale": 0.15, "cover_su_ratio_cov": 0.1}
RANDOM |= {"core_friction_cov": 0.05, "cover_pop": 70.0}


def factor(dike, **changes):
    return checked(dike | changes, DESIGN)["fos_stability"]


def covered(thickness, contrast):
    return {"dike_cover_thickness": thickness, "core_k": 1e-4, "dike_cover_k": 1e-4 / contrast}


def text(x, z):
    return json.dumps(np.column_stack([x, z]).tolist())


@pytest.mark.parametrize("level", [3.0, 5.0])
@pytest.mark.parametrize(("thickness", "contrast"), [(0, 1), (0.01, 100), (0.3, 10), (1, 10), (1, 100)])
def test_a_sand_dikes_line_against_finite_volumes(thickness, contrast, level):
    dike = SAND | covered(thickness, contrast) | {"water_level": level}
    x, head = finite_volumes(CORNERS, level, thickness, contrast)
    slope, inner = slopes_of(dike, DESIGN).slope(0, level), (x > -2.5) & (x < 23.5 - 3.5 * thickness)
    surface = np.interp(x, *np.transpose(CORNERS))
    lifting = surface + thickness * (20 / 9.81 - 1)
    miss = (np.interp(x, slope.x, slope.water.heads[0]) - np.minimum(head, lifting))[inner]
    ratio = factor(dike) / factor(dike, phreatic_xz=text([*x, 23.5], [*head, 0]))
    print(f"{miss.min():.2f} to {miss.max():.2f} m, factor {ratio:.3f}")
    assert -0.15 < miss.min() < miss.max() < 0.3 and 0.95 < ratio < 1.01


def test_the_clay_line_lies_under_steady_seepage_and_says_so():
    x, head = finite_volumes(CORNERS, 5.0)
    slope = slopes_of(SAND | {"dike_type": "clay"}, DESIGN).slope(0, 5.0)
    under = (head - np.interp(x, slope.x, slope.water.phreatic))[x > -2.5]
    print(f"up to {under.max():.2f} m")
    assert under.min() > -0.1 and under.max() > 0.5
    result = checked(CLAY, DESIGN)
    assert "short flood" in result["note"] and result["status"] == "ok"


def test_a_cover_does_not_dry_a_sand_dike():
    """The factors are those with a phreatic line by finite volumes, and the cover on both slopes."""
    for thickness, contrast, right in ((0, 1, 1.27), (0.01, 100, 1.25), (0.3, 10, 1.20), (1, 10, 1.07)):
        known = factor(SAND | covered(thickness, contrast))
        assert known == pytest.approx(right, rel=0.05)
        assert factor(SAND, dike_cover_thickness=thickness) <= 1.003 * known
    assert factor(SAND, dike_cover_thickness=0.01) == pytest.approx(factor(SAND), rel=0.01)


@pytest.mark.parametrize("dike", [SAND, CLAY, CLAY | {"water_level": 1.0}], ids=["sand", "clay", "low water"])
def test_a_missing_dike_type_takes_the_worse(dike):
    assert factor(dike, dike_type=None) <= 1.003 * min(factor(dike, dike_type=kind) for kind in ("clay", "sand"))


def test_a_missing_daily_level_is_a_wet_dike():
    assert factor(CLAY) < factor(CLAY, daily_phreatic_level=2.0) < factor(CLAY, daily_phreatic_level=0.0)


def test_the_users_own_lines_hold_at_the_norm_and_move_with_the_water():
    own = {"phreatic_xz": "[[-6,5],[0,2],[20.5,-0.2],[40,-0.5]]", "head_xz": "[[-30,5],[20,1.7],[100,-0.5]]"}
    slopes = slopes_of(CLAY | own, DESIGN)
    lower, at_norm, higher = (slopes.slope(0, level) for level in (4.0, 5.0, 5.5))
    assert np.interp([0, 20.5], at_norm.x, at_norm.water.phreatic) == pytest.approx([2, -0.2], abs=0.02)
    assert [np.interp(20, s.x, s.water.heads[1]) for s in (lower, at_norm, higher)] == pytest.approx(
        [1.3, 1.7, 1.9], abs=0.01
    )
    assert np.interp(0, higher.x, higher.water.phreatic) == pytest.approx(2.5, abs=0.02)
    assert factor(CLAY | own) > factor(CLAY) > factor(CLAY, head_xz="[[-30,5],[150,5]]")


def test_the_new_columns_travel_from_the_subsoil_layer():
    own = {"phreatic_xz": "[[-6,5],[2.5,5],[20.5,0]]", "head_xz": "[[-30,5],[150,2]]", "under_dike_pop": 20.0}
    rows = attach(sections(25, **CLAY), Data(subsoil=table(own, from_m=0, to_m=25)), DESIGN)
    assert check_stability(rows, DESIGN)["fos_stability"][0] == factor(CLAY | own) < 0.9 * factor(CLAY)


@pytest.mark.parametrize(
    ("line", "said"),
    [("[[0,2],[5,1]]", "does not cover the inner slope"), ("[[5,1],[0,2]]", "rising offsets"), ("[[0,2],[5", "pairs")],
)
def test_a_bad_water_line_gives_no_result(line, said):
    for name in ("phreatic_xz", "head_xz"):
        result = checked(CLAY | {name: line}, DESIGN)
        assert np.isnan(result["pf_stability"]) and said in result["note"] and name in result["note"]


def test_overtopping_saturates_the_inner_slope():
    """3.8 l/s/m runs over this dike at the norm. Saturated, it has a factor of 0.88."""
    wet = checked(CLAY | WAVES, DESIGN)
    assert wet["fos_stability"] == pytest.approx(0.88, rel=0.02) and "saturated" in wet["note"]
    assert factor(CLAY | WAVES, wetting_discharge=5.0) == factor(CLAY | WAVES, wetting_level=5.5) == factor(CLAY) > 1.2
    assert factor(CLAY, water_level=6.1) < 0.9


def test_the_fragility_curve_jumps_where_the_discharge_passes_the_threshold():
    dry, wet = (checked(CLAY | RANDOM | more) for more in ({}, WAVES))
    levels, betas = np.array(json.loads(wet["stability_fragility"])).T
    jump = np.diff(betas).argmin()
    around = sections(50, **CLAY | WAVES).with_columns({"water_level": levels[jump + 1] + np.array([-0.01, 0.02])})
    before, after = check_overtopping(around, DESIGN)["overtopping_discharge"]
    assert before < 1 < after and betas[jump + 1] < 0 < 3 < betas[jump]
    added = stats.gumbel_r(3.0, 0.15).sf(levels[jump + 1]) * stats.norm.sf(betas[jump + 1])
    assert wet["pf_stability"] - dry["pf_stability"] == pytest.approx(added, rel=0.1)


def test_uncertain_waves_wet_the_slope_as_often_as_the_discharge_is_exceeded():
    dike = CLAY | RANDOM | {"wave_loc": 0.4, "wave_scale": 0.06, "wave_steepness": 0.04, "wave_correlation": 0.0}
    level = slopes_of(dike).numbers["wetting"][0]
    overtopped = check_overtopping(sections(25, **dike, tolerable_discharge=1.0), Settings())["pf_overtopping"][0]
    assert stats.gumbel_r(3.0, 0.15).sf(level) == pytest.approx(overtopped, rel=0.1)


def test_waves_that_cannot_be_read_are_a_doubt():
    rows = sections(25, **CLAY | WAVES).with_columns({"wave_angle": "north"})
    assert check_stability(rows, DESIGN)["doubts"][0] == "wetting_unknown"
