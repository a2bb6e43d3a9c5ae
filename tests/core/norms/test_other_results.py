"""Results of other programs. Expected values are worked out by hand from the rules in the manual."""

from dataclasses import replace

import numpy as np
import pytest
from dikescan.core import notes
from dikescan.core.errors import InputError
from dikescan.core.language import set_language, tr
from dikescan.core.messages import overtopping, piping
from dikescan.core.norms.assembly import assemble
from dikescan.core.norms.others.whose import whose
from dikescan.core.report.results import tr_sentences
from dikescan.core.settings import Settings
from dikescan.core.table import Table
from scipy.stats import norm as gauss
from shapely.geometry import LineString, Point, box
from support.cases import beside, dike, table

SETTINGS = Settings(trajectory_length=300, assembly="independent")
SECTIONS = table({"section": list("ABC"), "from_m": [0, 100, 200], "to_m": [100, 200, 300]})
N_PIPING, N_STABILITY = 1 + 0.4 * 100 / 300, 1 + 0.033 * 100 / 50


def ours(**columns):
    return table({"norm": 1000, "chainage": 25 + 50.0 * np.arange(6), "pf_piping": 1e-8}, **columns)


def rows(*records, geometry=None):
    keys = dict.fromkeys(key for record in records for key in record)
    return Table.of("theirs", {"source": "Riskeer"} | {key: [r.get(key) for r in records] for key in keys}, geometry)


def row(mechanism="piping", section="B", **cells):
    return {"mechanism": mechanism, "section": section} | cells


def run(*records, own=None, sections=SECTIONS, settings=SETTINGS, geometry=None, lines=None):
    return assemble(own or ours(), settings, lines, sections, others=rows(*records, geometry=geometry))


def verdict(done):
    return done.summary["verdict"][0], done.summary["doubts"][0]


def said(checked, step, message, where=slice(None)):
    own = notes.Notes(step, len(checked))
    own.add(np.arange(len(checked))[where], message)
    return own.write(checked)


def test_a_result_replaces_ours_in_its_section_alone():
    own = ours(pf_piping=[1e-8, 1e-8, 0.01, 1e-8, 1e-8, 1e-8], seepage_deficit=9.0)
    done = run(row(pf_section=1e-6), own=own)
    assert done.sections["pf_piping"] == pytest.approx([1e-8 * N_PIPING, 1e-6, 1e-8 * N_PIPING])
    assert done.sections["own_pf_piping"] == pytest.approx([np.nan, 0.01 * N_PIPING, np.nan], nan_ok=True)
    assert done.sections["seepage_deficit"] == pytest.approx([9, np.nan, 9], nan_ok=True)
    assert list(done.sections["other_results"]) == [None, "piping: Riskeer", None]
    assert list(done.sections["class_wbi"]) == ["Iv", "Iv", "Iv"] and done.cross_sections["pf_piping"][2] == 0.01
    assert done.summary["pf_total"] == pytest.approx(1e-6 + 2e-8 * N_PIPING)
    assert done.summary["p2_piping"] == pytest.approx(1.4e-6)
    assert verdict(done) == ("pass", None) and "other programs for piping" in done.summary["conclusion"][0]
    assert [(own.key, own.source) for own in whose(done.sections, 1)] == [("piping", "Riskeer")]
    assert [(own.key, own.source) for own in whose(done.sections, 0)] == [("piping", None)]


def test_a_worse_result_fails_the_dike():
    done = run(row(beta=2.0, applies_to="vak"))
    assert done.sections["pf_piping"][1] == pytest.approx(gauss.sf(2))
    assert (done.sections["class_boi"][1], done.sections["class_wbi"][1]) == ("-III", "Vv")
    assert verdict(done)[0] == "fail"


@pytest.mark.parametrize(("model", "gamma"), [(None, 1.11), ("Uplift-Van", 1.06), ("Spencer", 1.11)])
def test_a_stability_factor_is_a_cross_sections(model, gamma):
    done = run(row("STBI", stability_factor=1.2, stability_model=model), own=ours(pf_stability=0.1, fos_stability=0.7))
    assert done.sections["pf_stability"][1] == pytest.approx(N_STABILITY * gauss.sf((1.2 / gamma - 0.41) / 0.15))
    assert done.sections["fos_stability"].tolist() == [0.7, 1.2, 0.7]


def test_the_length_effect_is_added_to_a_cross_section_and_doubted_where_unsaid():
    assert run(row(pf=1e-4, applies_to="cross-section")).sections["pf_piping"][1] == pytest.approx(1e-4 * N_PIPING)
    unsaid = run(row(pf=5e-5))
    assert unsaid.sections["pf_piping"][1] == 5e-5 and verdict(unsaid) == ("incomplete", "other_length_effect")
    assert verdict(run(row(pf=1e-9))) == ("pass", None)
    assert verdict(run(row(pf=5e-5), settings=replace(SETTINGS, accept="other_length_effect"))) == ("pass", None)
    both = run(row(pf_section=3e-5, pf_cross_section=1e-5))
    assert (both.sections["pf_piping"][1], both.summary["p2_piping"][0]) == pytest.approx((3e-5, 3e-5))


def test_ours_holds_on_what_a_result_leaves_uncovered():
    own = ours(pf_piping=[1e-8, 1e-8, 0.5, 0.01, 1e-8, 1e-8])
    done = run(row(section=None, from_m=100, to_m=150, pf_section=1e-6), own=own)
    assert done.sections["pf_piping"][1] == pytest.approx(0.01 * (1 + 0.4 * 50 / 300), rel=1e-3)
    assert done.sections["source_piping"][1] == "Riskeer, DikeScan"
    half_a_stretch = run(row(section=None, from_m=100, to_m=130, pf_section=1e-6), own=own)
    assert half_a_stretch.sections["pf_piping"][1] > 0.5
    at_a_point = run(row(section=None, chainage=120, pf=1e-6), own=own)
    assert at_a_point.sections["pf_piping"][1] == pytest.approx(done.sections["pf_piping"][1], rel=1e-3)


def test_a_long_result_shows_in_each_section_and_counts_once():
    done = run(row(section=None, from_m=0, to_m=300, pf_section=1e-4))
    assert done.sections["pf_piping"].tolist() == [1e-4] * 3 and done.summary["pf_total"] == pytest.approx(1e-4)


def test_a_result_fills_our_gap_but_an_empty_one_does_not():
    own = ours(pf_piping=[1e-8, 1e-8, np.nan, np.nan, 1e-8, 1e-8])
    assert verdict(run(row(pf_section=1e-6), own=own)) == ("pass", None)
    empty = run(row(pf_section="-"), own=own)
    assert verdict(empty)[0] == "incomplete" and empty.sections["class_boi"][1] is None


@pytest.mark.parametrize("cell", ["1/3000", "1:3.000", "1 op 3000", "3,3333e-4", " 1/3,000"])
def test_the_ways_to_write_a_probability(cell):
    assert run(row(pf=cell)).sections["pf_piping"][1] == pytest.approx(1 / 3000, rel=1e-4)


@pytest.mark.parametrize(
    ("record", "words"),
    [
        (row(pf=3000), "column 'pf'.*1/3000"),
        (row(pf=4.2), "under 'beta'"),
        (row(pf="jan-00"), "date"),
        (row(pf="1/0.5"), "not a number"),
        (row(pf=-1e-5), "column 'pf'"),
        (row(beta=3000), "column 'beta'"),
        (row(stability_factor=1.3), "only for inner-slope stability"),
        (row(None, pf=1e-5), "give the mechanism"),
        (row(pf=1e-5, applies_to="trajectory"), "none of section"),
        (row(pf=1e-5, omega=0.9), "OMEGA_PIPING"),
        (row(pf=1e-9, faalkans_2075=0.1), "'faalkans_2075' would not count"),
        (row(section="Z", pf=0.1), "no section 'Z'.*A, B, C"),
        (row(section=None, pf=0.1), "no place"),
        (row(section=None, from_m=400, to_m=500, pf=0.1), "no place between 0 and 300"),
        (row(section=None, from_m=200, to_m=100, pf=0.1), "to_m beyond"),
        (row(section=None, from_m=0.1, to_m=0.3, pf=0.1), "kilometres"),
        (row(from_m=0, to_m=90, pf=0.1), "'B' runs from 100 to 200"),
        (row(pf=0.1, scenario_weight=0.4), "sum to 0.4"),
    ],
)
def test_what_cannot_be_read_or_placed_stops_the_run(record, words):
    with pytest.raises(InputError, match=words):
        run(record)


def test_a_zero_may_be_rounded():
    assert verdict(run(row(pf="0,0000"))) == ("incomplete", "other_is_zero")
    assert verdict(run(row(pf="NR"))) == verdict(run(row(pf="1/Oneindig"))) == ("pass", None)


def test_of_two_values_in_a_row_the_worst_counts():
    done = run(row(pf_section=1e-9, beta=2.0))
    assert done.sections["pf_piping"][1] == pytest.approx(gauss.sf(2)) and "differ" in done.sections["note"][1]


@pytest.mark.parametrize("order", [1, -1])
def test_rows_for_one_place(order):
    def pf(mechanism, *records):
        done = run(*(row(mechanism, **record) for record in records[::order]), settings=Settings(trajectory_length=300))
        return done.sections[f"pf_{mechanism}"][1], done.summary[f"pf_{mechanism}"][0]

    assert pf("closure", {"pf": 1e-5}, {"pf": 2e-5}) == pytest.approx([3e-5] * 2, rel=1e-4)
    assert pf("overtopping", *[{"pf": 1e-5}] * 3) == pytest.approx([3e-5] * 2, rel=1e-4)
    assert pf("piping", {"pf_cross_section": 1e-9}, {"pf_cross_section": 1e-4})[0] == pytest.approx(1e-4 * N_PIPING)
    scenarios = ({"pf_section": 1e-4, "scenario_weight": 0.1}, {"pf_section": 1e-6, "scenario_weight": 0.9})
    assert pf("piping", *scenarios)[0] == pytest.approx(1.09e-5)


def test_a_mechanism_given_in_part_counts_but_is_not_covered():
    done = run(row("bekleding", pf=1e-6))
    assert list(done.sections["mechanisms"]) == ["piping", "piping, revetment", "piping"]
    assert list(done.sections["class_boi_revetment"]) == [None, "+III", None] and all(done.sections["class_boi"])
    assert (verdict(done)[0], done.summary["mechanisms"][0]) == ("incomplete", "piping")
    assert "at least" in done.summary["conclusion"][0] and "no result on 200 m" in done.summary["note"][0]
    assert verdict(run(row("bekleding", pf=0.01)))[0] == "fail"
    whole = run(row("bekleding", pf=1e-6), row("revetment", "*", pf="NR"))
    assert (verdict(whole)[0], whole.summary["mechanisms"][0]) == ("pass", "piping, revetment")
    awaited = run(row("bekleding", pf=None), row("revetment", "*", pf="NR"))
    assert verdict(awaited)[0] == "incomplete" and list(awaited.sections["status"]) == ["ok", "no_result", "ok"]


@pytest.mark.parametrize(
    ("mechanisms", "share"),
    [
        ({"BSKW": None}, 0.28),
        ({"HTKW": None}, 0.24),
        ({"flow slide": None}, 0.24),
        ({"flow slide": 0.05}, 0.29),
        ({"revetment": None, "armour": None, "ZST": None}, 0.34),
        (dict.fromkeys(["STBI", "GEKB", "revetment", "structures", "remaining"]), 1.0),
    ],
)
def test_the_share_of_the_norm_that_added_mechanisms_bring(mechanisms, share):
    added = [row(name, "*", pf_section="NR", omega=omega) for name, omega in mechanisms.items()]
    within, over = (run(row(pf_section=factor * share / 1000), *added) for factor in (0.99, 1.01))
    assert (verdict(within)[0], verdict(over)[0]) == ("pass", "fail" if share == 1 else "incomplete")
    assert ("meets the norm" in within.summary["conclusion"][0]) == (share == 1)


def test_overtopping_is_covered_only_where_no_mere_overflow_is_left():
    own = said(ours(pf_overtopping=1e-9), "overtopping", overtopping.NO_WAVES)
    assert run(row("GEKB", pf=1e-6), own=own).summary["mechanisms"][0] == "piping, overflow"
    assert run(row("GEKB", "*", pf=1e-6), own=own).summary["mechanisms"][0] == "piping, overtopping"


def test_our_doubts_go_with_our_result_unless_another_rests_on_them():
    def doubts(message, **columns):
        return run(row(pf_section=1e-6), own=said(ours(**columns), "piping", message, [2])).summary["doubts"][0]

    assert doubts(piping.D70_UNTESTED, pf_stability=1e-9) is None
    assert doubts(piping.NORM_BEYOND_TABLE) is None
    assert doubts(piping.NORM_BEYOND_TABLE, pf_overtopping=1e-9) == "norm_beyond_table"
    assert doubts(piping.SEALED_FORELAND, pf_stability=1e-9) == "sealed_foreland"
    assert doubts(piping.D70_UNTESTED, pf_pipelines=1e-9) == "d70_untested,other_with_pipes"


def test_what_pipes_add_stays_on_a_replaced_result():
    done = run(row(pf_section=1e-6), own=ours(pf_pipelines=[0, 0, 2e-5, 0, 0, 0]))
    assert done.sections["pf_total"][1] == pytest.approx(2.1e-5) and verdict(done)[1] == "other_with_pipes"
    assert verdict(run(row(pf_section=1e-6), own=ours(pf_pipelines=0.0))) == ("pass", None)
    fails_anyway = ours(pf_piping=[1e-8, 1e-8, 1, 1, 1e-8, 1e-8], pf_pipelines=0.0)
    assert verdict(run(row(pf_section=1e-6), own=fails_anyway))[1] == "other_with_pipes"


def test_our_own_section_numbers_are_doubted_where_they_improve_a_result():
    assert verdict(run(row(section=2, pf_section=1e-9), sections=None))[1] == "other_by_number"
    assert verdict(run(row(section=2, pf_section=1e-6), sections=None)) == ("pass", None)


def test_a_small_length_effect_over_the_trajectory_is_doubted():
    records = [row(section=name, pf_cross_section=1e-5, n_trajectory=1.2) for name in "ABC"]
    done = run(*records, settings=Settings(trajectory_length=300))
    assert done.summary["pf_total"] == pytest.approx(1.2e-5) and verdict(done)[1] == "other_small_n"


@pytest.mark.parametrize(
    ("shape", "sources"),
    [
        (beside(10, 200, 100), [None, "Riskeer", None]),
        (box(100, -20, 200, 20), [None, "Riskeer", None]),
        (Point(120, -30), [None, "Riskeer, DikeScan", None]),
        (LineString([(100, 100), (150, -150)]), [None, "Riskeer, DikeScan", None]),
    ],
)
def test_drawn_results(shape, sources):
    done = run(row(section=None, pf=1e-9), geometry=[shape], lines=dike(300))
    assert list(done.sections["source_piping"]) == sources


def test_a_drawn_result_far_from_the_dike():
    with pytest.raises(InputError, match="more than 75 m"):
        run(row(section=None, pf=0.1), geometry=[Point(120, -300)], lines=dike(300))


def test_several_trajectories():
    own = ours(trajectory=["48-1"] * 3 + ["48-2"] * 3, chainage=[50, 150, 250] * 2)
    where = {"section": None, "from_m": 0, "to_m": 300, "pf": 0.1}
    done = run(row("BSKW", trajectory="48_2", **where), own=own, sections=None)
    assert list(done.summary["verdict"]) == ["pass", "fail"] and done.sections["pf_closure"].dtype == float
    mistyped = run(*(row("BSKW", trajectory=name, **where) for name in ("48-2", "84-1")), own=own, sections=None)
    assert verdict(mistyped) == ("incomplete", "other_trajectory")
    for record, words in ((row(**where), "several trajectories"), (row(trajectory="9-1", **where), "names agree")):
        with pytest.raises(InputError, match=words):
            run(record, own=own, sections=None)


def test_a_column_per_mechanism():
    done = run({"section": "A", "beta_piping": 3.0}, {"section": "B", "fos_stability": 1.11, "faalkans_BSKW": "1/100"})
    assert done.sections["pf_piping"][:2] == pytest.approx([gauss.sf(3), 1e-8 * N_PIPING])
    assert done.sections["pf_stability"][1] == pytest.approx(N_STABILITY * gauss.sf(0.59 / 0.15))
    assert done.sections["pf_closure"][1] == pytest.approx(0.01)


def test_the_conclusion_names_failing_pipes():
    pipes = table({"name": ["Gas 12", None, "W3", "W4"], "verdict": ["fail", "fail", "pass", "incomplete"]})
    conclusion = assemble(ours(), SETTINGS, pipes=pipes).summary["conclusion"][0]
    assert "fail their own criterion: 'Gas 12', row 2. Pipes that cannot be judged yet: 1." in conclusion


def test_a_result_still_to_come_keeps_ours_beside_one_that_is_there():
    done = run(row(pf_section=1e-9), row(pf_section=None), own=ours(pf_piping=0.01))
    assert done.sections["pf_piping"][1] > 0.01


def test_the_rest_is_never_a_section_of_that_name_or_a_row_with_a_place():
    named = SECTIONS.with_columns({"section": ["A", "Rest", "C"]})
    for done in (
        run(row(section="rest", pf="NR"), sections=named),
        run(row(section="*", from_m=100, to_m=200, pf="NR")),
    ):
        assert list(done.sections["source_piping"]) == [None, "Riskeer", None]


def test_a_rise_of_the_water_does_not_reach_other_results():
    assert verdict(run(row(pf="NR"), settings=replace(SETTINGS, level_offset=0.5)))[1] == "other_water_levels"
    assert verdict(run(row(pf="NR"), own=ours(settings='{"level_offset": 0.5}')))[1] == "other_water_levels"
    assert verdict(run(row(pf="NR"), own=ours(settings='{"level_offset": -0.5}'))) == ("pass", None)


def test_a_correlation_that_decides_is_doubted_unless_it_is_the_usual_one():
    def both(*names):
        return verdict(run(*(row(name, "*", pf_section=2.7e-4, correlated="ja") for name in names)))

    assert both("GEKB", "HTKW") == ("pass", None)
    assert both("GEKB", "BSKW") == ("incomplete", "other_correlated")


def test_other_results_alone_colour_only_what_they_cover():
    bare = table({"norm": 1000, "trajectory": ["1-1"] * 3 + ["1-2"], "chainage": [50, 150, 250, 50]})
    done = run(row("GEBU", None, trajectory="1-1", from_m=0, to_m=150, pf=1e-6), own=bare, sections=None)
    assert list(done.sections["class_boi"]) == ["+III", None, None, None]
    assert list(done.sections["status"]) == ["ok", *["no_result"] * 3]
    assert list(done.summary["verdict"]) == ["incomplete"] * 2


@pytest.mark.parametrize("seed", range(10))
def test_a_worse_or_another_row_improves_nothing(seed):
    random = np.random.default_rng(seed)
    own, settings = ours(pf_piping=10 ** random.uniform(-8, -3, 6)), Settings(trajectory_length=300)

    def drawn(mechanism):
        start, end = np.sort(random.choice(np.arange(0, 301, 10), 2, replace=False)).tolist()
        scale = str(random.choice(["section", "cross_section"]))
        return row(mechanism, None, from_m=start, to_m=end, pf=10 ** random.uniform(-8, -3), applies_to=scale)

    records = [drawn(name) for name in ("piping", "piping", "overtopping", "revetment", "overtopping")]
    before = run(*records, own=own, settings=settings)
    worse = [[*records[:n], one | {"pf": 5 * one["pf"]}, *records[n + 1 :]] for n, one in enumerate(records)]
    for changed in (*worse, [*records, drawn("revetment")], [*records, drawn("overtopping")]):
        after = run(*changed, own=own, settings=settings)
        for table_name in ("sections", "summary"):
            now, then = (getattr(done, table_name)["pf_total"] for done in (after, before))
            assert (now >= then * (1 - 1e-9)).all()


def test_a_stored_conclusion_is_dutch_beside_a_name_of_the_users():
    done = run(row("BSKW", "*", pf="NR"), row("Zettingsvloeiing", "*", pf="NR"))
    set_language("nl")
    try:
        dutch = tr_sentences("".join(list(done.summary["conclusion"][0])))
    finally:
        set_language("en")
    assert dutch.count("betrouwbaarheid sluiting kunstwerk en 'zettingsvloeiing'") == 2


@pytest.mark.parametrize("header", ["STBI", "Piping (STPH)", "Aangescherpte faalkans per vak [1/jaar]", "β", "SF"])
def test_a_result_under_a_header_that_is_not_read_stops_the_run(header):
    for given in (row(pf_section=1e-8), {"section": "B", "pf_piping": 1e-8}):
        with pytest.raises(InputError, match="would not count"):
            run(given | {header: "1/300"})


def test_words_under_such_a_header_are_no_result():
    described = row(pf_section=1e-8, bekleding="gras", hoogte=5.2, kunstwerk="sluis 2", faalkanseis=1e-5)
    assert verdict(run(described)) == ("pass", None)


def test_a_weak_result_of_ours_is_not_waved_away():
    weak = ours(pf_piping=[1e-8, 1e-8, 0.01, 1e-8, 1e-8, 1e-8])
    for waved in (row(pf="NR"), row(section="*", pf="NR"), row(section="*", pf_section=1e-9)):
        done = run(waved, own=weak)
        assert list(done.sections["doubts"]) == [None, "other_dismisses", None] and verdict(done)[0] == "incomplete"
    assert verdict(run(row(pf_section=1e-9), row(section="*", pf="NR"), own=weak)) == ("pass", None)


def test_a_section_without_an_added_mechanism_is_no_plain_green():
    assert list(run(row("GEBU", pf=1e-6)).sections["doubts"]) == ["other_not_here", None, "other_not_here"]
    accepting = replace(SETTINGS, accept="other_not_here")
    assert verdict(run(row("GEBU", pf=1e-6), settings=accepting)) == ("incomplete", None)


@pytest.mark.parametrize(("mechanism", "words"), [("piping", "faalkans 7,0e-02 per"), ("GEBU", "minstens 7,0e-02 per")])
def test_the_dutch_verdict_has_a_decimal_comma(mechanism, words):
    conclusion = run(row(mechanism, pf_section=0.07)).summary["conclusion"][0]
    set_language("nl")
    try:
        assert words in tr(conclusion)
    finally:
        set_language("en")
