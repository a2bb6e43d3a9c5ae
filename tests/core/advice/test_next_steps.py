"""The next step of each section. A beta with half the spread is set against a run that is given half the spread."""

from dataclasses import replace

import numpy as np
import pytest
from dikescan.core import language
from dikescan.core.advice.measuring import Shortfall
from dikescan.core.advice.nextsteps import advised
from dikescan.core.advice.steps import against
from dikescan.core.advice.worklist import shown, work_list
from dikescan.core.assessment import Case, assess
from dikescan.core.inputs.attach import Data
from dikescan.core.settings import Settings
from dikescan.core.table import Table
from support.cases import AKKERMAN_SOILS, GUMBEL, SOIL, beside, dike

COARSE = Settings(land_side="right", spacing=50, trajectory_length=10_000)
STEPS = ("next_step", "next_step_kind", "next_step_rank", "measure_quantity", "beta_if_halved")


def done(settings=COARSE, length=100.0, layers=None, **changes):
    assessed = assess(Case(dike(length, **GUMBEL | changes), **layers or {}), settings)
    return advised(assessed.assembled, assessed.scenarios, settings, assessed.pipelines)


def along(soils, **changes):
    """A section of 100 m for each subsoil."""
    starts = 100.0 * np.arange(len(soils))
    columns = {name: [(SOIL | own)[name] for own in soils] for name in SOIL}
    subsoil = Table.of("subsoil", columns | {"from_m": starts, "to_m": starts + 100})
    return done(length=100.0 * len(soils), layers={"data": Data(subsoil)}, **dict.fromkeys(SOIL) | changes).sections


@pytest.mark.parametrize("method", ["probabilistic", "characteristic"])
@pytest.mark.parametrize(("name", "cov"), [("aquifer_k", 1.2), ("seepage_length", 0.3)])
def test_the_beta_to_expect_is_that_of_a_run_with_half_the_spread(method, name, cov):
    settings, soil = replace(COARSE, method=method), {"level_loc": 1.6, "level_scale": 0.12, "seepage_length": 40.0}
    first = done(settings, **soil, **{f"{name}_cov": cov})
    again = done(settings, **soil, **{f"{name}_cov": cov / 2}).cross_sections["beta_piping"].min()
    assert first.sections["measure_quantity"][0] == name
    assert first.sections["beta_if_halved"][0] == pytest.approx(again, abs=0.02)
    assert again > first.cross_sections["beta_piping"].min() + 0.1
    kind = "measure" if again > 4.648 else "remedy"  # 0.24 / 10,000 / (1 + 0.4 * 10,000 / 300)
    assert first.sections["next_step_kind"][0] == kind


def test_measuring_is_advised_where_it_could_be_enough_and_may_come_out_worse():
    soil = {"level_scale": 0.08, "aquifer_k_cov": 1.5, "seepage_length": 60.0}
    near, far = (done(level_loc=level, **soil).sections for level in (2.2, 3.6))
    assert near["next_step_kind"][0] == "measure" and "can also come out worse" in near["next_step"][0]
    assert far["next_step_kind"][0] == "remedy" and "wells or a berm" in far["next_step"][0]


def test_design_values_have_no_spread_to_halve():
    sections = done(replace(COARSE, method="design"), level_loc=3.0).sections
    assert sections["next_step_kind"][0] == "remedy" and np.isnan(sections["beta_if_halved"][0])


def test_no_beta_is_promised_from_other_water_levels_than_were_checked():
    higher = replace(COARSE, level_offset=1.0)
    assessed = assess(Case(dike(100.0, **GUMBEL)), higher)
    assert np.isfinite(advised(assessed.assembled, assessed.scenarios, higher).sections["beta_if_halved"][0])
    assert np.isnan(advised(assessed.assembled, assessed.scenarios, COARSE).sections["beta_if_halved"][0])


def test_weaknesses_come_first_then_gaps_then_doubts_and_what_is_safe_has_no_step():
    safe = {"aquifer_top": -9.0, "cover_weight": 18.0}
    soils = [safe | {"d70": 1e-3}, safe, {"d70": np.nan}, {"d70": np.nan}, {"aquifer_k": 2e-4}, {"aquifer_k": 6e-4}]
    sections = along(soils, level_loc=1.5, level_scale=0.15)
    assert sections["next_step_kind"].tolist() == ["doubt", None, "data", "data", "remedy", "remedy"]
    assert np.array_equal(sections["next_step_rank"], [4, np.nan, 3, 3, 2, 1], equal_nan=True)
    work = work_list(sections)
    assert [(item.sections, item.from_m, item.to_m) for item in work[1:3]] == [("5", 400, 500), ("3 - 4", 200, 400)]
    assert "d70" in work[2].steps[0] and "d70_untested" in work[3].steps[0] and len(work[3].steps) == 2
    assert work_list(sections.without(*STEPS)) == []


def test_a_low_crest_and_a_failing_pipe_are_steps():
    pipe = {"name": "main", "substance": "water", "material": "PVC", "diameter": 400, "pressure": 4, "depth": 1.0}
    layers = {"pipelines": Table.of("pipes", pipe, [beside(20, 110, 190)])}
    first, second = done(length=200.0, layers=layers, level_loc=3.0, aquifer_top=-5.0).sections["next_step"]
    assert "Raise the crest" in first and "Pipe" not in first and "Pipe 'main' fails" in second


def test_a_pipe_that_cannot_be_judged_is_a_step():
    pipe = {"substance": "water", "material": "PVC", "diameter": np.nan, "pressure": 4}
    layers = {"pipelines": Table.of("pipes", pipe, [beside(20, 110, 190)])}
    first, second = done(length=200.0, layers=layers).sections["next_step"]
    assert "Pipes that" not in (first or "") and "cannot be judged yet: 1." in second


def test_a_near_miss_does_not_read_as_the_requirement():
    step = against("overtopping", Shortfall([], 4.436, 4.444), None, Table.of("cuts", {}), np.zeros(0, dtype=int))
    assert "beta is 4.43 and must be 4.44" in step.texts[0]


def test_a_stored_step_reads_in_dutch():
    sections = along([{"aquifer_k": 6e-4}, {"d70": np.nan}, {"d70": 1e-3, "aquifer_top": -9.0}], level_loc=1.5)
    language.set_language("nl")
    try:
        for cell in sections["next_step"]:
            stored = shown("".join(cell))
            assert stored == shown(cell) and not {"the", "and", "its"} & set(" ".join(stored).split())
    finally:
        language.set_language("en")


def test_the_first_order_beta_of_a_slope_is_near_that_of_a_run_with_half_the_spread():
    soils = AKKERMAN_SOILS | {"cover_cohesion": 6.0, "cover_friction": 28.0, "level_loc": 1.0, "aquifer_top": -6.0}
    settings = replace(COARSE, spacing=100, slip_model="bishop")
    first, again = (done(settings, **soils, cover_friction_sd=5 * left, core_friction_sd=left) for left in (1.0, 0.5))
    before, after = (run.cross_sections["beta_stability"][0] for run in (first, again))
    assert first.sections["measure_quantity"][0] == "friction" and after > before + 0.2
    assert first.sections["beta_if_halved"][0] == pytest.approx(after, abs=0.1)
