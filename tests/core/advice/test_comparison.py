"""Two runs side by side."""

from dataclasses import replace

import numpy as np
import pytest
from dikescan.core.advice.comparison import compare
from dikescan.core.assessment import Case, assess
from dikescan.core.design.drawings import Drawings
from dikescan.core.design.measures import design_measures
from dikescan.core.errors import InputError
from dikescan.core.settings import Settings
from dikescan.core.table import Table
from shapely.geometry import LineString
from support.cases import DIKE, GUMBEL, beside, dike, table

QUICK = Settings(land_side="right", spacing=50, method="characteristic")


def sections(line=None, settings=QUICK, **layers):
    return assess(Case(line or dike(300.0), **layers), settings).assembled.sections


@pytest.fixture(scope="module")
def plain():
    return sections()


def test_wells_make_their_section_better_and_the_way_back_is_worse(plain):
    wells = Table.of("wells", {"well_spacing": 5, "well_penetration": 1}, [beside(18, 90, 210)])
    drained = sections(wells=wells)
    found = compare(plain, drained)
    assert found["change"].tolist() == ["same", "better", "same"]
    assert found["beta_change"] == pytest.approx(drained["beta_total"] - plain["beta_total"])
    assert found["class_boi_after"].tolist() == drained["class_boi"].tolist()
    assert compare(drained, plain)["change"].tolist() == ["same", "worse", "same"]


def test_a_line_that_is_drawn_the_other_way_or_renamed_is_matched_on_the_map(plain):
    marked = plain.with_columns({"beta_total": np.array([1.0, 2.0, 3.0])})
    back = table(DIKE, [LineString([(300, 0), (0, 0)])], trajectory="other")
    found = compare(marked, sections(back, replace(QUICK, land_side="left")))
    assert found["beta_total_before"].tolist() == [3, 2, 1] and None not in found["change"].tolist()


def test_without_geometry_the_chainage_matches(plain):
    found = compare(replace(plain, geometry=None), replace(plain.take(np.array([2, 0])), geometry=None))
    assert found["section"].tolist() == ["3", "1", "2"] and found["change"].tolist() == ["same", "same", None]
    assert "only one of the runs has" in found["note"][2]


@pytest.mark.parametrize(
    ("changes", "settings", "said"),
    [
        ({}, {"section_length": 50}, "other sections"),
        ({}, {"section_length": 300}, "other sections"),
        ({"d70": None}, {}, "no result here"),
        (GUMBEL, {}, "only one of the runs covers"),
    ],
)
def test_what_is_not_alike_is_called_neither_better_nor_worse(plain, changes, settings, said):
    other = sections(dike(300.0, **changes), replace(QUICK, **settings))
    for found in (compare(plain, other), compare(other, plain)):
        assert set(found["change"]) == {None} and all(said in note for note in found["note"])


def test_a_mechanism_that_now_misses_its_requirement_is_worse_whatever_the_sum(plain):
    before = plain.with_columns({"beta_stability": 6.0, "class_wbi_stability": "Iv"})
    after = plain.with_columns({"beta_stability": 4.0, "class_wbi_stability": "IVv", "beta_total": 3.9})
    assert plain["beta_total"].max() < 3.5 and set(compare(before, after)["change"]) == {"worse"}


def test_the_costs_of_the_sections_sum_to_the_total_and_a_missed_target_is_said():
    first = assess(Case(dike(300.0)), QUICK)
    measures = design_measures(first.scenarios, QUICK)
    found = compare(first.assembled.sections, first.assembled.sections, measures)
    assert found["total_investment"] == pytest.approx(100 * measures["investment"][::2])
    assert found["total_investment"].sum() == pytest.approx(Drawings.of(measures).totals()["total_investment"][0])
    assert found["advice"].tolist() == measures["advice"][::2].tolist()
    assert all("still misses its target" in note for note in found["note"])
    just_met = first.assembled.sections.with_columns({"pf_cross_section": 0.99 * first.scenarios["pf_required"][0]})
    assert not any("still misses" in note for note in compare(first.assembled.sections, just_met, measures)["note"])


def test_other_layers_and_other_dikes_are_refused(plain):
    far = sections(table(DIKE, [LineString([(0, 5000), (300, 5000)])]))
    for other, said in ((far, "no stretch of dike in common"), (dike(), "holds no DikeScan sections")):
        with pytest.raises(InputError, match=said):
            compare(plain, other)
    with pytest.raises(InputError, match="shows no sections"):
        compare(plain.take(np.zeros(0, dtype=int)), plain)
    with pytest.raises(InputError, match="holds no measures"):
        compare(plain, plain, plain)
    with pytest.raises(InputError, match="row 1, column 'beta_total'"):
        compare(plain, plain.with_columns({"beta_total": "high"}))


def test_runs_that_were_judged_in_another_way_say_so(plain):
    first = plain.with_columns({"settings": '{"spacing": 50, "level_offset": 0.3}'})
    assert (
        "another METHOD, SPACING,"
        in compare(first, plain.with_columns({"settings": '{"method": "design"}'}))["note"][0]
    )
    assert not compare(first, plain.with_columns({"settings": '{"spacing": 50}'}))["note"][0]


@pytest.mark.parametrize(
    ("changes", "name"),
    [({}, None), ({"aquifer_k": 1e-5}, "aquifer_k"), ({"d70_cov": 0.01}, "d70_cov"), ({"crest_level": 9.0}, "crest_")],
)
def test_what_edited_inputs_have_brought_is_not_put_down_to_the_measures(changes, name):
    first = assess(Case(dike(300.0)), QUICK)
    measures = design_measures(first.scenarios, replace(QUICK, well_price=5e5), first.assembled.sections)
    second = assess(Case(dike(300.0, **changes), berms=Drawings.of(measures).berms()), QUICK)
    found = compare(first.assembled.sections, second.assembled.sections, measures, second.scenarios)
    assert found["change"].tolist() == [None if name else "better"] * 3
    assert name is None or "more than the measures differs" in found["note"][0]
