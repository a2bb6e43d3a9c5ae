import json
from dataclasses import replace

import numpy as np
import pytest
from dikescan.core.assessment import Case, assess
from dikescan.core.checks.piping.check import check_piping
from dikescan.core.normal import reliability
from dikescan.core.norms import classes
from dikescan.core.norms.assembly import assemble
from dikescan.core.norms.combine import independent, scaled
from dikescan.core.settings import Settings
from shapely.geometry import box
from support import shared
from support.cases import DESIGN, beside, dike, sections, table

NORM = {"norm": 1000, "signal_value": 3000}
MECHANISMS = {"STPH": "piping", "STBI": "stability", "GEKB": "overtopping"}


def number(cell):
    return np.nan if isinstance(cell, str) else float(cell)


@pytest.fixture(params=range(3))
def benchmark_case(request):
    return json.loads(shared("reference/assembly_benchmarks.json").read_text())[request.param]


def test_deltares_benchmarks_from_sections_to_the_verdict(benchmark_case):
    limits, found = (benchmark_case["p_signal"], benchmark_case["p_lower"]), []
    for mechanism in benchmark_case["mechanisms"]:
        pf = np.array([number(section["p_section"]) for section in mechanism["sections"]])
        worst = np.nanmax([number(s.get("p_cross_section", s["p_section"])) for s in mechanism["sections"]])
        found.append(independent(pf) if mechanism["method"] == "P1" else scaled(mechanism["N_trajectory"], worst))
        assert found[-1] == pytest.approx(mechanism["p_partial"], rel=1e-6, abs=0)
        for section, ours in zip(mechanism["sections"], classes.boi_class(pf, *limits)):
            assert section["class"] == "NR" or {"+0": "0", "D": None}.get(section["class"], section["class"]) == ours
    _, total, grade, *_ = benchmark_case["verdict_sheet_rows"][1]
    # Of the mechanisms that they mark as correlated the largest counts. DikeScan has only one of those: overtopping.
    found, together = np.array(found), np.array([item["correlated"] == "Ja" for item in benchmark_case["mechanisms"]])
    combined = independent(np.append(found[~together], found[together].max(initial=0)))
    assert combined == pytest.approx(total, rel=1e-6)
    assert classes.trajectory_class(combined, *limits)[0] == grade


@pytest.mark.parametrize("code", ["STPH", "STBI"])
def test_deltares_benchmarks_from_cross_sections(benchmark_case, code):
    mechanism = next(item for item in benchmark_case["mechanisms"] if item["code"] == code)
    given = {
        key: np.array([number(s[key]) for s in mechanism["sections"]])
        for key in mechanism["sections"][0]
        if key != "class"
    }
    name = MECHANISMS[code]
    rows = {"from_m": 1000 * given["from_km"], "to_m": 1000 * given["to_km"], f"pf_{name}": given["p_cross_section"]}
    result = assemble(table(rows, norm=benchmark_case["p_lower"], signal_value=benchmark_case["p_signal"]), Settings())
    assert result.sections[f"pf_{name}"] == pytest.approx(given["p_section"], rel=1e-6, abs=0, nan_ok=True)
    assert list(result.sections["class_boi"]) == [
        {"+0": "0", "D": None}.get(s["class"], s["class"]) for s in mechanism["sections"]
    ]
    if mechanism["method"] == "P1":
        assert result.summary[f"p1_{name}"] == pytest.approx(mechanism["p_partial"], rel=1e-6)


def test_required_probabilities_of_akkerman_and_miranda():
    budgets = Settings().budgets
    required = [budgets[name].required(1e-4, 20000) for name in ("piping", "stability", "overtopping")]
    assert required == pytest.approx([8.67e-7, 2.817e-7, 1.2e-5], rel=1e-3)
    older = Settings(omega_piping=0.1, a_piping=0.28, b_piping=100).budgets["piping"]
    assert reliability(older.required(1 / 1250, 10000)) == pytest.approx(4.5, abs=0.05)


def test_the_wbi_limits():
    limits = np.array([0.01 / 3000 / 30, 0.01 / 3000, 0.01 / 1000, 1e-3, 0.03])
    assert classes.wbi_grade(limits, 1 / 3000, 1e-3, 0.01).tolist() == [0, 1, 2, 3, 4]
    assert classes.wbi_grade(limits * 1.001, 1 / 3000, 1e-3, 0.01).tolist() == [1, 2, 3, 4, 5]


def along(pf, settings=Settings(trajectory_length=200), **columns):  # noqa: B008
    return assemble(table(NORM, chainage=25 + 50.0 * np.arange(len(pf)), pf_piping=pf, **columns), settings)


def test_sections_and_both_rules_for_the_trajectory():
    pf = [1e-6, 3e-6, 2e-5, 1e-7]
    result = along(pf)
    assert result.sections["pf_piping"] == pytest.approx(np.array([3e-6, 2e-5]) * (1 + 0.4 * 100 / 300))
    assert result.sections["chainage"].tolist() == [75, 125]
    p1, p2 = 2.3e-5 * (1 + 0.4 / 3), 2e-5 * (1 + 0.8 / 3)
    assert [result.summary[name][0] for name in ("p1_piping", "p2_piping", "pf_total")] == pytest.approx(
        [p1, p2, p2], rel=1e-4
    )
    assert (result.summary["verdict"][0], result.summary["class_trajectory"][0]) == ("pass", "A")
    other = along(pf, Settings(trajectory_length=200, assembly="independent", section_rule="at_least_one"))
    assert other.summary["pf_total"] == pytest.approx(2.3e-5, rel=1e-4)


def test_scenarios_are_summed_by_weight_and_exits_without_weights_take_the_worst():
    rows = table(NORM, chainage=[10, 10, 90, 90], pf_piping=[1e-6, 1e-4, 1e-5, np.nan], scenario=list("ABAB"))
    weighed = assemble(rows.with_columns({"scenario_weight": [0.9, 0.1, 0.5, 0.5]}), Settings()).cross_sections
    assert weighed["pf_piping"] == pytest.approx([1.09e-5, np.nan], nan_ok=True)
    assert weighed["scenario"][0] == "B"
    assert assemble(rows, Settings()).cross_sections["pf_piping"][0] == 1e-4
    assert assemble(rows.with_columns({"scenario_weight": 0.3}), Settings()).cross_sections["status"][0] == "no_result"


def test_a_gap_is_never_green_but_does_not_hide_a_failure():
    result = along([1e-9, np.nan, 0.5, np.nan])
    assert list(result.sections["class_boi"]) == [None, "-III"]
    assert list(result.sections["status"]) == ["no_result", "warning"]
    assert (result.summary["verdict"][0], result.summary["coverage"][0]) == ("fail", 0.5)
    safe = along([1e-9, 1e-9, 1e-9, np.nan]).summary
    assert (safe["verdict"][0], safe["class_trajectory"][0]) == ("incomplete", None)
    assert "piping on 75 %" in safe["conclusion"][0]


def test_a_part_of_a_trajectory_or_a_spent_budget_is_no_pass():
    assert along([1e-9] * 4, Settings(trajectory_length=20000)).summary["verdict"][0] == "incomplete"
    assert along([4e-4] * 4).summary["verdict"][0] == "incomplete"


def test_the_worst_mechanism_sets_the_class_and_all_add_up():
    result = along([1e-9] * 4, pf_overtopping=2e-3)
    assert (result.sections["class_wbi"][0], result.sections["mechanisms"][0]) == ("Vv", "piping, overtopping")
    assert result.summary["pf_total"] == pytest.approx(4e-3, rel=2e-3)


@pytest.mark.parametrize(
    "given",
    [
        table({"vaknaam": ["b", "a"]}, [beside(2, 420, 230), beside(-2, 0, 130)]),
        table({"vaknaam": ["b", "a"]}, [box(230, -9, 420, 9), box(-5, -9, 130, 9)]),
        table({"vaknaam": ["b", "a"], "m_start": [230, 0], "m_eind": [420, 130]}),
    ],
    ids=["lines", "polygons", "chainage"],
)
def test_the_users_sections_with_their_gaps_filled(given):
    result = assemble(check_piping(sections(), DESIGN), DESIGN, dike(), given).sections
    assert list(zip(result["section"], result["to_m"].round(6))) == [("a", 130), ("2", 230), ("b", 420), ("4", 500)]
    assert [shape.length for shape in result.geometry] == pytest.approx(result["length"])
    assert "outside the given sections" in result["note"][1]


def test_a_section_between_two_cross_sections_and_an_overlap():
    given = table({"from_m": [0, 14, 18], "to_m": [14, 20, 100]})
    result = assemble(check_piping(sections(100), DESIGN), DESIGN, None, given).sections
    assert result["to_m"].tolist() == [14, 20, 100] and np.isfinite(result["pf_piping"]).all()


@pytest.mark.parametrize("assembly", ["smallest", "independent"])
def test_halving_the_spacing_on_a_uniform_dike(assembly):
    coarse, fine = (
        assess(Case(dike(1930)), replace(DESIGN, spacing=spacing, assembly=assembly)).assembled.summary["pf_total"]
        for spacing in (25, 12.5)
    )
    assert 1e-6 < coarse < 0.1 and fine == pytest.approx(coarse, rel=0.01)
