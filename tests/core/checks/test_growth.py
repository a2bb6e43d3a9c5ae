from dataclasses import replace

import numpy as np
import pytest
from dikescan.core.assessment import Case, assess
from dikescan.core.checks.growth import yearly
from dikescan.core.checks.growth.check import check_growth, years
from dikescan.core.checks.growth.lives import read_hydrograph
from dikescan.core.checks.growth.smallslides import check_interaction
from dikescan.core.checks.piping.check import check_piping
from dikescan.core.checks.piping.evaluate import PIPING, problem
from dikescan.core.checks.piping.site import Site
from dikescan.core.columns.reader import Reader
from dikescan.core.errors import InputError
from dikescan.core.normal import probability
from dikescan.core.reliability import trigger
from dikescan.core.reliability.curves import Curve, Curves
from dikescan.core.reliability.distributions import Variable
from dikescan.core.reliability.engine import estimate
from dikescan.core.reliability.problem import Problem
from dikescan.core.reliability.sampling import monte_carlo
from dikescan.core.settings import Settings
from scipy import stats
from shapely.geometry import LineString
from support.cases import AKKERMAN_SOILS, GUMBEL, dike, sections, table
from support.pol import BASE, UNTIL_2050, life

RIVER, HIGH, ONE_YEAR = {"flood_type": "river"}, {"level_loc": 4.0}, Settings(years=1)
SLOW, UNSEEN = {"intervention_time": 24.0, "intervention_time_sd": 2.0}, {"detection_probability": 0.0}
#: His table 6.3, method B: the changes, and the probability in 2025 and by 2050.
TABLE = {
    "1b": (HIGH, 1.3e-4, 5.3e-2),
    "1d": (HIGH | RIVER, 2.8e-3, 6.2e-2),
    "2a": ({}, 2.5e-6, 1.2e-3),
    "2b": (RIVER, 1.3e-4, 5.3e-3),
    "3a": (SLOW, 1.0e-5, 3.2e-3),
    "3b": (UNSEEN, 1.0e-5, 3.2e-3),
    "3c": (SLOW | RIVER, 2.2e-4, 1.3e-2),
    "3d": (UNSEEN | RIVER, 1.5e-3, 4.2e-2),
    "4a": ({"initial_pipe": 0.25}, 2.4e-6, 1.4e-3),
    "4b": ({"initial_pipe": 0.5}, 7.1e-6, 2.4e-3),
    "4c": ({"initial_pipe": 0.75}, 5.2e-5, 6.3e-3),
    "4d": ({"initial_pipe": 0.25} | RIVER, 1.2e-4, 5.5e-3),
    "4e": ({"initial_pipe": 0.5} | RIVER, 1.4e-4, 6.9e-3),
    "4f": ({"initial_pipe": 0.75} | RIVER, 4.1e-4, 1.2e-2),
    "5a": (HIGH | {"recovery_rate": 0.05}, 1.3e-4, 2.2e-2),
    "5b": (HIGH | {"recovery_rate": 0.1}, 1.3e-4, 1.1e-2),
    "5c": ({"recovery_rate": 0.05}, 2.5e-6, 3.4e-4),
    "5d": ({"recovery_rate": 0.1}, 2.5e-6, 1.8e-4),
}


def grown(settings=UNTIL_2050, **changes):
    return {name: values[0] for name, values in check_growth(table(BASE, **changes), settings).columns.items()}


@pytest.mark.parametrize(("kind", "printed"), [("coast", 0.0035), ("river", 0.16)])
def test_table_6_2(kind, printed):
    found = grown(ONE_YEAR, flood_type=kind, level_loc=5.0, level_scale=0.001, peak_duration_sd=0.0, **UNSEEN)
    print(kind, found["pf_first_year"])
    assert 1 / 1.5 < found["pf_first_year"] / printed < 1.5


@pytest.mark.parametrize("case", TABLE)
def test_table_6_3(case):
    changes, *printed = TABLE[case]
    found = grown(**changes)
    ratios = np.array([found["pf_first_year"], found["pf_cumulative"]]) / printed
    print(case, ratios.round(2), round(found["growth_error"], 3))
    assert 0.5 < ratios[1] < 2 and ratios[0] > 0.5 and found["pf_cumulative"] < found["pf_instant"]
    if "initial_pipe" in changes and ratios[0] >= 2:
        pytest.xfail("his first year with an initial pipe is lower than eq. 6.6 gives: see docs/validation.md")
    assert ratios[0] < 2


@pytest.mark.parametrize("changes", [HIGH, HIGH | RIVER | {"recovery_rate": 0.1, "initial_pipe": 0.3}])
def test_against_plain_monte_carlo(changes):
    settings = Settings(years=10, yearly_rise=0.02)
    fast, plain = grown(settings, **changes), grown(replace(settings, samples=100_000), **changes)
    error = np.hypot(fast["growth_error"], plain["growth_error"])
    assert fast["pf_cumulative"] == pytest.approx(plain["pf_cumulative"], rel=3 * error) and error < 0.09
    assert fast["pf_cumulative"] > 1.1 * grown(Settings(years=10), **changes)["pf_cumulative"]


def test_one_in_ten_million_is_resolved():
    found = [grown(Settings(years=1, seed=seed), level_loc=2.2)["pf_first_year"] for seed in range(0, 600, 100)]
    assert np.mean(found) < 2e-7 and np.std(found) < 0.12 * np.mean(found)


@pytest.mark.parametrize("changes", [{}, RIVER | UNSEEN])
def test_halving_the_time_step(changes):
    coarse, fine = (grown(Settings(years=10, time_steps=n * Settings.time_steps), **changes) for n in (1, 2))
    for name in ("pf_first_year", "pf_cumulative"):
        assert coarse[name] == pytest.approx(fine[name], rel=0.05)


@pytest.mark.parametrize("kind", ["coast", "river"])
def test_fast_erosion_tends_to_the_instantaneous_probability(kind):
    site = Site.read(Reader(table(BASE), "piping"), Settings())
    statutory = monte_carlo(problem(site, PIPING, site.exits(np.zeros(1, dtype=int))), 1_000_000, 0)[0][0]
    found = [
        yearly.first_year(life(flood_type=kind, erosion_coefficient=rate, erosion_coefficient_sd=0.0, **UNSEEN), 0)
        for rate in (0.05, 1.0, 1000.0)
    ]
    found = [first.failing[0] for first, _ in found]
    assert found == sorted(found) and found[-1] == pytest.approx(statutory, rel=0.07)
    assert grown(ONE_YEAR)["pf_instant"] == pytest.approx(statutory, rel=0.02)


def test_one_flood_by_hand():
    """A block wave of 30 hours on a pipe past its critical length, integrated with small steps."""
    fixed = {name: 0.0 for name in BASE if name.endswith("_sd")} | {"model_uplift_sd": 0.0, "model_erosion_sd": 0.0}
    block = read_hydrograph(table({"time": [0, 0.01, 30, 30.01], "level": [0.0, 1, 1, 0]}))
    own = life(flood=block, initial_pipe=0.4, **fixed | UNSEEN)
    pipe = own.pipes(np.zeros((own.dimensions, 1)))
    found = yearly.after_flood(pipe, own.start(pipe), block, np.array([6.0]), np.ones(1), 64)
    length, critical, head = 20.0, 25 * np.tanh(0.8), pipe.critical_head[0]
    for _ in range(30 * 360):
        length += 10 * 89 * 0.044 * (1e-4 * (5.1 - np.interp(length, [critical, 50], [head, 0.9 * head])) / 50) ** 0.81
    assert 25 < length < 50 and found[0] == pytest.approx(length / 50, rel=0.005)
    with pytest.raises(InputError, match="row 3, column 'time': the times must rise"):
        read_hydrograph(table({"time": [0, 2, 1], "level": [0.0, 1, 0]}))


def test_the_years_and_the_first_that_is_too_weak():
    checked = check_growth(table(BASE, norm=1000), UNTIL_2050)
    each, year = years(checked), int(checked["year_exceeded"][0])
    assert len(each) == 26 and year > 1 and np.all(np.diff(each["pf_cumulative"]) > 0)
    assert each["pf_rate"][: year - 1].max() <= 0.24e-3 / (1 + 0.4 * 10000 / 300) < each["pf_rate"][year - 1]


def test_assess_credits_it_only_when_asked_says_so_and_not_at_a_crossing():
    crossing = table({"substance": "water", "diameter": 100.0}, [LineString([(60, 80), (60, -80)])])
    case = Case(dike(300, **GUMBEL, flood_type="coast"), pipelines=crossing)
    usual = Settings(land_side="right", spacing=100, years=5)
    off, on = (assess(case, replace(usual, pipe_growth=choice)).assembled for choice in ("off", "on"))
    ratio = on.cross_sections["pf_piping"] / off.cross_sections["pf_piping"]
    assert ratio[0] == pytest.approx(1) and np.all(ratio[1:] < 0.2) and "pipeline crosses" in on.sections["note"][0]
    assert "not the statutory" in on.summary["conclusion"][0] and "not the statutory" in on.sections["note"][1]
    assert "statutory" not in off.summary["conclusion"][0]
    coarse = assess(Case(dike(100, **GUMBEL, d70=8e-4)), replace(usual, pipe_growth="on")).assembled.cross_sections
    assert coarse["piping_model"][0] == "instantaneous" and "outside the model's range" in coarse["note"][0]


def test_the_base_cases_of_tables_7_3_and_7_4():
    u = np.linspace(-5, 9, 141)
    load = Curves.of([Curve(6 + 2 * u, np.log(-stats.norm.logcdf(u)))])
    triggered = Curves.of([trigger.with_trigger(load, stats.norm(12, 2).cdf)[0]])
    strengths = dict.fromkeys("BCD", Variable.of(12.0, 2.0, "normal"))

    def system(model, load=load):
        return Problem(model, strengths, load)

    first = system(lambda v: [v["B"]], triggered)
    a_and_b, gain = probability(estimate(first).beta), trigger.added(first, lambda v: [v["B"] / 2], triggered, 0)
    c_and_d = system(lambda v: [v["C"], v["D"]])
    second = probability(estimate(c_and_d).beta) + trigger.added(c_and_d, first.model, triggered, 0)
    either = system(lambda v: [np.minimum(v["B"], np.maximum(v["C"], v["D"]))])
    more = trigger.added(either, lambda v: [v["C"], v["D"] / 2], triggered, 0)
    print(1 + gain / a_and_b, 1 + more / second)
    assert 1 + gain / a_and_b == pytest.approx(6.3, rel=0.15) and 1 + more / second == pytest.approx(1.25, rel=0.15)
    assert second == pytest.approx(0.0051, rel=0.15)


def test_a_weak_slope_raises_piping_and_never_lowers_uplift():
    soils = (
        AKKERMAN_SOILS | GUMBEL | {"aquifer_top": -4.0, "cover_weight": 18.0, "aquifer_k": 5e-4, "hinterland_c": 100.0}
    )
    rows = sections(75, **soils | {"level_loc": 2.5, "cover_cohesion": 0.0, "cover_friction_cov": 0.15})
    before = check_piping(rows.with_columns({"cover_friction": [12.0, 20.0, 35.0]}), Settings())
    after = check_interaction(before, Settings())
    print({name: after[name] for name in ("pf_small_slide", "interaction_factor", "slide_from_toe", "pf_uplift")})
    assert np.all(np.diff(after["interaction_factor"]) < 0) and after["interaction_factor"][0] > 2
    assert np.all(after["pf_uplift_interaction"] >= 0.9 * before["pf_uplift"])  # the latter is FORM's
    assert after["pf_piping"] == pytest.approx(before["pf_piping"] * after["interaction_factor"], rel=1e-3)
    drained = check_interaction(before.with_columns({"well_spacing": 10.0, "well_penetration": 1.0}), Settings())
    assert np.all(drained["pf_interaction"] > after["pf_interaction"])  # also where only the wells held
    assert check_interaction(after, Settings())["pf_piping"] == pytest.approx(after["pf_piping"])
