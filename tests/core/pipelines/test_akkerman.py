"""All three mechanisms on Akkerman's reference dike, with his options."""

from dataclasses import replace

import numpy as np
import pytest
from dikescan.core.assessment import Case, assess
from dikescan.core.checks.overtopping.check import check_overtopping
from dikescan.core.checks.piping.check import check_piping
from dikescan.core.checks.stability.check import check_stability
from dikescan.core.errors import InputError
from dikescan.core.pipelines.craters import friction_left, softening_radius
from dikescan.core.pipelines.screening import PRESSURES, screening_table
from dikescan.core.pipelines.verdicts import check_pipelines
from scipy import stats
from support import shared_csv
from support.cases import AKKERMAN_SOILS, DESIGN, DIKE, GUMBEL, beside, dike, sections, table

HIS = replace(
    DESIGN,
    trajectory_length=20000,
    crest_rule="certain",
    grass_rule="required",
    dilatancy="associated",
    slip_model="bishop",
)
#: With his entry, this sand gives his intact critical head of 5.6 m;
#: this response and this schematic phreatic line give about his intact safety factor of 1.547.
REFERENCE = AKKERMAN_SOILS | {"foreland_length": 35.0, "aquifer_k": 0.000266, "response": 0.25}
REFERENCE["phreatic_xz"] = "[[-5.5,4],[-3.9,2],[17.5,1],[27.5,-0.5]]"
PIPE = {"substance": "water", "material": "PVC", "diameter": 100, "pressure": 2.0, "depth": 1.0}


def check(offsets, settings=HIS, soils=REFERENCE, **changes):
    return check_pipelines(
        sections(**soils), table(PIPE, [beside(offset) for offset in offsets], **changes), settings
    ).pipelines


def factor(pf):
    return 1.11 * (0.41 + 0.15 * stats.norm.isf(pf))


def test_the_cover_left_in_the_hinterland_is_that_of_appendix_f():
    rows = shared_csv("reference/akkerman_piping.csv")
    rows = {name: values[rows["location"] == "HIN"] for name, values in rows.items()}
    gauge = rows["pressure_bar"] - (rows["substance"] == "gas")
    pipes = check(
        [18.5] * 24, soils={}, substance=rows["substance"], diameter=1000 * rows["diameter_m"], pressure=gauge
    )
    expected = rows["head_difference"] / rows["heave_gradient"]
    print(f"worst miss {np.abs(pipes['cover_left'] - expected).max():.3f} m")
    assert pipes["cover_left"] == pytest.approx(expected, abs=0.1)


def test_the_reference_dike_is_near_his():
    intact = check_stability(check_piping(sections(25, **REFERENCE), HIS), HIS)
    assert (intact["critical_head"][0], intact["fos_stability"][0]) == pytest.approx((5.6, 1.547), rel=0.02)


def test_crest_pipes_fail_and_the_overtopping_ratio_is_the_rate_over_100_m():
    kinds = {"substance": ["gas", "water"] * 2, "diameter": [50, 50, 500, 500], "pressure": [1, 2, 9, 10]}
    pipes = check([0.0, 0.001, 0.002, 0.003], **kinds)
    assert list(pipes["verdict"]) == ["fail"] * 4 and set(pipes["governing_cause"]) <= {"crest", "softening"}
    assert pipes["ratio_overtopping"] == pytest.approx(100 * pipes["rate_used"], rel=1e-6)
    assert set(pipes["mechanisms"]) == {"piping, stability, overtopping"}
    assert check([-10.0, 18.5, 30.0])["ratio_overtopping"] == pytest.approx([0, 2e-3, 0])


def test_broken_grass_tolerates_a_tenth_of_a_litre():
    waves = GUMBEL | {"wave_height": 0.6, "wave_period": 3.0}
    pipes = check([10.0], replace(HIS, grass_rule="computed"), waves)
    expected = check_overtopping(sections(**waves, tolerable_discharge=0.1), DESIGN)["pf_overtopping"][0]
    assert pipes["ratio_overtopping"] == pytest.approx(2e-5 * 100 * expected / 1.2e-5, rel=1e-6)


def test_a_creeping_leak_saturates_the_dike_only_from_between_the_toes():
    pipes = check([-15.0, 12.0, -22.0], soils=REFERENCE | {"foreland_length": None}, diameter=25, failure_rate=1e-5)
    assert list(pipes["governing_cause"]) == ["leak", "leak", None]
    print(factor(pipes["pf_damaged"][0]))
    assert factor(pipes["pf_damaged"][0]) == pytest.approx(0.98, rel=0.1)  # a guide: a trial, fully saturated


def test_craters_behind_the_toe_weaken_the_slope_no_less_than_in_appendix_e():
    pipes = check([18.5] * 3, diameter=[50, 200, 500], pressure=10.0, failure_rate=1e-5)
    found = factor(pipes["ratio_stability"] * 2.817e-7 / 1e-3)
    print(found)
    assert np.all(np.diff(found) < 0) and np.all(found <= [1.35, 1.257, 1.199])


def test_an_explosion_softens_the_sand():
    assert 30 * friction_left(np.arange(1.0, 8), softening_radius(0.4, 9.0)) == pytest.approx(
        30 * np.clip((0.8 - np.array([1.35, 0.91, 0.65, 0.47, 0.32, 0.21, 0.11])) / 0.7, 0, 1), abs=0.25
    )
    gas = check([14.5], substance="gas", diameter=200, pressure=9.0)
    clay = REFERENCE | {"core_cohesion": 2.0, "aquifer_cohesion": 2.0}
    unsoftened = check([14.5], soils=clay, substance="gas", diameter=200, pressure=9.0)
    assert (gas["governing_cause"][0], unsoftened["governing_cause"][0]) == ("softening", "crater")


def test_a_mechanism_without_data_leaves_the_verdict_incomplete_where_the_damage_reaches_it():
    pipes = check([30.0, 100.0], soils={"aquifer_k": 1e-6}, diameter=32)
    assert list(pipes["verdict"]) == ["incomplete", "pass"]
    assert "stability not checked from chainage 100 to 400: no soil strengths" in pipes["note"][0]
    assert list(check([30.0], soils=REFERENCE | {"aquifer_k": 1e-6}, diameter=32)["verdict"]) == ["pass"]


def test_disused_pipes_are_left_out_unless_asked_for():
    assert list(check([0.0, 0.1], condition=["buiten gebruik", "functional"])["verdict"]) == ["disused", "fail"]
    assert list(check([0.0], replace(HIS, disused="check"), condition="disused")["verdict"]) == ["fail"]


def test_a_section_has_its_probability_with_and_without_pipelines():
    case = Case(dike(**REFERENCE), pipelines=table(PIPE, [beside(0.0, 100, 200)]))
    found, bare = assess(case, HIS).assembled.sections, assess(replace(case, pipelines=None), HIS).assembled.sections
    assert found["pf_without_pipelines"] == pytest.approx(bare["pf_total"])
    assert found["pf_total"] - bare["pf_total"] == pytest.approx([0, 2e-5 * 100, 0, 0, 0], rel=1e-3)


@pytest.fixture(scope="module")
def screening():
    """At the pressures that the tests look at; every other one costs as many searches again."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setitem(PRESSURES, "gas", (1.0, 9.0))
        patch.setitem(PRESSURES, "water", (4.0, 10.0))
        found = screening_table(table(DIKE | REFERENCE), HIS)
    keys = zip(*(found[name] for name in ("substance", "material", "pressure", "position")))
    return found, {key: row for row, key in enumerate(keys)}


def test_the_screening_table_has_his_rules(screening):
    found, row_of = screening
    for (substance, material, pressure, place), row in row_of.items():
        if pressure >= 9:
            print(substance, material, place, *(found[name][row] for name in ("max_diameter", "governing_cause")))
    assert set(found["max_diameter"][(found["position"] == "crest") & (found["pressure"] >= 1)]) == {0}
    for material in ("asbestos_cement", "grey_cast_iron"):
        assert {
            found["max_diameter"][row_of["gas", material, 9.0, place]] for place in ("inner_toe", "hinterland")
        } == {0}
    assert found["max_diameter"][row_of["gas", "steel", 9.0, "hinterland_25m"]] > 100


def test_the_screening_table_agrees_with_real_pipes(screening):
    found, row_of = screening
    row = row_of["water", "pvc", 4.0, "hinterland_10m"]
    passing = [int(size) for size in found["passing_diameters"][row].split(", ") if size]
    sizes = [32, 50, 63, 100, 125, 160, 200, 250, 300, 400, 500]
    verdicts = check([27.5] * 11, diameter=sizes, pressure=4.0)["verdict"]
    assert passing == [size for size, verdict in zip(sizes, verdicts) if verdict == "pass"]
    assert 0 < len(passing) < 11


def test_the_screening_table_needs_one_cross_section_and_says_what_it_lacks():
    with pytest.raises(InputError, match="set CHAINAGE"):
        screening_table(sections(), HIS)
    with pytest.raises(InputError, match="TRAJECTORY_LENGTH"):
        screening_table(table(DIKE), DESIGN)
    found = screening_table(sections(aquifer_k=1e-6), replace(HIS, chainage=200))
    assert found["max_diameter"][found["position"] == "hinterland_10m"].max() == 0
    assert any("stability cannot be checked" in note for note in found["note"])
