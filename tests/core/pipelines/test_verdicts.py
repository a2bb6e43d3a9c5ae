from dataclasses import replace

import numpy as np
import pytest
from dikescan.core.checks.piping.check import check_piping
from dikescan.core.checks.piping.wells import check_wells
from dikescan.core.inputs.attach import Data, attach
from dikescan.core.pipelines.verdicts import check_pipelines
from scipy import stats
from shapely.geometry import LineString
from support.cases import AKKERMAN_SOILS, DESIGN, GUMBEL, ROW, SOIL, beside, sections, table

SETTINGS = replace(DESIGN, trajectory_length=20000)
#: Its crater has a radius of 5.39 m and a depth of 1.44 m, and it fails at 9e-5 a metre a year.
PIPE = {"substance": "water", "material": "steel", "diameter": 200, "pressure": 2.0, "depth": 1.0}
RADIUS, RATE, REQUIRED = 5.394, 9e-5, 8.675e-7


def check(lines, dike=None, settings=SETTINGS, **changes):
    piped = check_piping(sections() if dike is None else dike, settings)
    return check_pipelines(piped, table(PIPE, lines, **changes), settings)


def plain_piping(**changes):
    return check_piping(table(ROW | SOIL, cover_thickness=None, **changes), DESIGN)["pf_piping"][0]


def test_a_hinterland_crater_is_a_new_exit_half_a_radius_toward_the_dike():
    result = check([beside(20.0)])
    damaged = plain_piping(ground_level=-1.44, seepage_length=17.5 + 20 - RADIUS / 2)
    pipe = result.pipelines
    assert (pipe["verdict"][0], pipe["position"][0], pipe["governing_cause"][0]) == ("fail", "hinterland", "exit")
    assert pipe["mechanisms"][0] == "piping, overtopping"
    assert pipe["pf_damaged"] == pytest.approx(damaged, rel=1e-3)
    assert pipe["ratio_piping"] == pytest.approx(RATE * 100 * damaged / REQUIRED, rel=2e-3)
    rise = damaged - result.cross_sections["pf_piping"][8] + 1.2e-5  # and the grass on the slope is broken
    assert result.cross_sections["pf_pipelines"][[0, 8]] == pytest.approx([0, RATE * 25 * rise], rel=2e-3)


def test_a_short_pipe_counts_for_its_own_length():
    short, long = check([beside(20.0, 10, 40), beside(20.0)]).pipelines["ratio_piping"]
    assert short / long == pytest.approx(0.3, rel=3e-3)


def test_a_foreland_crater_matters_only_inside_the_entry():
    assert check([beside(-40.0)]).pipelines["ratio_piping"] == 0
    for foreland in ({"foreland_length": 300.0}, {"seepage_length": 335.0}):
        pipes = check([beside(-40.0), beside(-200.0), beside(-400.0)], sections(**foreland)).pipelines
        assert list(pipes["governing_cause"]) == ["entry", "entry", None]
        assert pipes["pf_damaged"][0] == pytest.approx(plain_piping(seepage_length=17.5 + 40 - RADIUS / 2), rel=1e-3)


def test_a_crater_high_in_the_slope_does_not_reach_the_cover():
    pipes = check([beside(12.0), beside(16.0)]).pipelines
    assert list(pipes["position"]) == ["inner_slope"] * 2
    assert pipes["ratio_piping"][0] == 0 < pipes["ratio_piping"][1]


def test_the_crest_that_is_left_under_both_rules():
    lines = [beside(0.0), beside(5.0), beside(7.0), beside(12.0)]
    certain = check(lines, settings=replace(SETTINGS, crest_rule="certain")).pipelines
    assert certain["crest_left"] == pytest.approx([0, 7.5 - RADIUS, 9.5 - RADIUS, 5], abs=1e-3)
    assert certain["ratio_crest"] == pytest.approx(np.array([1, 1, 0, 0]) * RATE * 100 / 2.817e-7, rel=3e-3)
    # The crater of the first takes the whole top; 3 m wide it still is at 5 - 1.44 sqrt(1 - (x/R)^2) for x = 3 or so.
    x = np.linspace(-9, 9, 18001)
    ground = np.minimum(
        np.clip(5 - (np.abs(x) - 2.5) / 3, 0, 5), 5 - 1.44 * np.sqrt(np.clip(1 - (x / RADIUS) ** 2, 0, 1))
    )
    level = max(ground[i : i + 3001].min() for i in range(0, 15000, 10))
    by_level = check(lines[:1], sections(**GUMBEL)).pipelines
    assert by_level["pf_damaged"] == pytest.approx(stats.gumbel_r(2, 0.25).sf(level), rel=0.05)
    assert check(lines[:1]).pipelines["pf_damaged"] == 1  # the level at the norm is above that, and no more is known


def test_crossing_and_oblique_pipes_need_no_special_case():
    square, oblique = LineString([(250, 60), (250, -60)]), LineString([(190, 60), (310, -60)])
    pipes = check([square, oblique]).pipelines
    assert list(pipes["position"]) == ["crossing"] * 2
    assert pipes["ratio_crest"][1] / pipes["ratio_crest"][0] == pytest.approx(np.sqrt(2), rel=0.03)


@pytest.mark.parametrize("course", [[(50, -45), (450, -19)], [(240, 70), (265, -70)]], ids=["parallel", "crossing"])
def test_cutting_or_reversing_a_pipe_changes_nothing(course):
    whole = LineString(course)
    stops = [whole.interpolate(at).coords[0] for at in [*np.arange(0, whole.length, 5), whole.length]]
    dike = sections(**AKKERMAN_SOILS, response=0.3)
    circles = replace(SETTINGS, slip_model="bishop")
    # Side by side in one layer they are three mains, which share their searches.
    pieces = [LineString(pair) for pair in zip(stops, stops[1:])]
    found = check([whole, LineString(course[::-1]), *pieces], dike, circles).pipelines
    assert len(set(found["verdict"])) == 1 and f"main of {len(pieces)} pieces" in found["note"][2]
    for name in ("ratio_piping", "ratio_crest", "ratio_stability", "ratio_overtopping"):
        assert found[name] == pytest.approx(found[name][0], rel=0.02)


def test_scenarios_are_weighed_and_wells_count():
    def ratio(dike, offset=20.0):
        return check([beside(offset)], dike).pipelines["ratio_piping"][0]

    both = attach(sections(), Data(table({"d70": [2e-4, 4e-4], "scenario_weight": [0.25, 0.75]})), DESIGN)
    assert ratio(both) == pytest.approx(0.25 * ratio(sections(d70=2e-4)) + 0.75 * ratio(sections(d70=4e-4)))
    deep = sections(aquifer_top=-4.0, aquifer_k=6e-4)
    drained = check_wells(deep, table({"well_spacing": 5, "well_penetration": 1}, [beside(17.5, 0, 500)]), DESIGN)
    assert ratio(drained, 24.0) < ratio(deep, 24.0) / 10
    # At 20 m the crater takes the wells at the toe with it.
    assert ratio(drained) == pytest.approx(ratio(deep))
    # High in the slope it opens no exit, but the old exits have lost their wells.
    lost = check([beside(13.0)], drained).pipelines
    assert lost["ratio_piping"] == pytest.approx(
        RATE * 100 * check_piping(deep, SETTINGS)["pf_piping"][0] / REQUIRED, rel=2e-3
    )


def test_lacking_data_is_never_a_pass_but_a_far_pipe_is_harmless():
    no_soil = sections(d70=np.nan)
    pipes = check([beside(60.0), beside(900.0), None], no_soil).pipelines
    assert list(pipes["verdict"]) == ["incomplete", "pass", "incomplete"]
    assert "piping not checked from chainage 100 to 400: d70 is missing" in pipes["note"][0]
    assert pipes["position"][1] == "out_of_reach"
    assert check([beside(0.0)], no_soil).pipelines["verdict"][0] == "fail"
    assert check([beside(60.0)], diameter=[np.nan]).pipelines["verdict"][0] == "incomplete"
    assert len(check([]).pipelines) == 0
