"""What the report says, and where it puts that."""

import html
import json
import re
from dataclasses import replace

import numpy as np
import pytest
from dikescan.core import language
from dikescan.core.design.measures import design_measures
from dikescan.core.report import charts, legend, remedies, wording
from dikescan.core.report.document import contents, pages, views
from dikescan.core.report.document.blocks import WIDTH, Cover, Document, Grid, Heading, Map, Paragraph, Picture, flat
from dikescan.core.report.document.mapdrawing import Mapper
from dikescan.core.report.document.marks import Label, Shape
from dikescan.core.report.document.web import web_page
from dikescan.core.report.legend import Colouring
from dikescan.core.settings import Settings
from dikescan.core.table import Table
from shapely.geometry import LineString
from support.cases import DIKE, table
from support.reports import grid_under, results, texts_of

COVER = Cover("Waal", "A. Smit", "draft 2", "waal.gpkg", labels={"SPACING": "Spacing of the cross-sections [m]"})


@pytest.fixture(autouse=True)
def without_charts(monkeypatch):
    monkeypatch.setattr(charts, "png", lambda *_: b"")


@pytest.fixture(scope="module")
def weak():
    return results(aquifer_k=1e-3)


def changed(found, **tables):
    return replace(found, **{kind: getattr(found, kind).with_columns(columns) for kind, columns in tables.items()})


def typeset(blocks):
    return pages.Typesetter(lambda text, _bold: 0.2 * len(text)).pages(Document("", "foot", blocks))


def printed(page):
    words = [line for placed in page if isinstance(placed.item, pages.Words) for line in placed.item.lines]
    marks = [mark for placed in page if isinstance(placed.item, pages.Drawn) for mark in placed.item.marks]
    return words + [mark.text for mark in marks if isinstance(mark, Label)]


def test_odds_never_look_smaller_than_the_probability():
    for pf in 10 ** np.random.default_rng(1).uniform(-9, 0, 2000):
        number, _, million = wording.odds(pf).removeprefix("1/").replace(",", "").partition(" ")
        assert pf * (1 - 1e-8) <= 1 / (float(number) * (1e6 if million else 1)) <= 1.1 * pf
    assert wording.odds(1 / 150) == "1/150" and wording.odds(1.0) == "1/1" and wording.odds(np.nan) == ""


def test_the_first_page_is_enough_to_sign(weak):
    found = changed(weak, summary={"pf_total": 1 / 157, "version": "9.8"}, sections={"run": "2031-02-03 04:05:06.7"})
    first = " ".join(printed(typeset(contents.report(found, COVER).blocks)[0]))
    for text in ("Waal", "A. Smit", "draft 2", "waal.gpkg", "2031-02-03 04:05", "DikeScan 9.8", "Signature", "Doubts"):
        assert text in first
    assert re.search(r"fails the norm \(class .\): 1/150 a year against a norm of 1/10,000", first)
    assert "and no other mechanism" in first and "Strengthen" in first and not re.search(r"\de-\d", first)


def test_the_page_and_the_print_have_every_text(weak):
    document = contents.report(weak, COVER)
    on_paper = "".join(text for page in typeset(document.blocks) for text in printed(page))
    page, texts = html.unescape(web_page(document)), texts_of(document.blocks)
    assert len(texts) > 100 and [text for text in texts if text not in page] == []
    assert [word for text in texts for word in text.split() if word not in on_paper] == []
    assert sum(isinstance(block, Picture) for block in flat(document.blocks)) == 1 + len(weak.sections)


def test_a_long_table_breaks_with_its_header_and_loses_nothing():
    rows = [[f"row{number}", "word " * (3000 if number == 70 else number % 40)] for number in range(150)]
    sheets = typeset([Heading("Chapter"), Grid(("Name", "Text"), rows), Paragraph("x" * 30_000)])
    texts = [printed(page) for page in sheets]
    assert [text for page in texts for text in page if text.startswith("row")] == [row[0] for row in rows]
    assert sum(text.count("word") for page in texts for text in page) == sum(row[1].count("word") for row in rows)
    assert sum(text.count("x") for page in texts for text in page if text != "Text") == 30_000
    assert all("Name" in page for page in texts if any("word" in text for text in page))
    for page in sheets:
        body = page[:-2]
        assert body[-1].top + body[-1].height <= pages.BOTTOM
        assert all(a.top + a.height <= b.top + 1e-9 for a, b in zip(body, body[1:]))


@pytest.mark.parametrize("end", [(3000, 0), (0, 3000), (-2100, -2142.4)])
def test_a_sheet_has_its_numbers_its_chainages_in_place_and_north_where_it_is(end):
    found = results(line=table(DIKE, [LineString([(0, 0), end])]), settings={"spacing": 500, "section_length": 500})
    (rows, view), direction = views.sheets(found.sections, WIDTH, 64)[1], np.array(end) / np.hypot(*end)
    drawn = Mapper(found, Colouring()).draw(view)
    labels = {
        mark.text: np.array([mark.x, mark.y]) for mark in (*drawn.marks, *drawn.furniture) if isinstance(mark, Label)
    }
    assert rows.tolist() == [2, 3] and labels["3"][0] < labels["4"][0]
    # The sheet runs from 1000 to 2000 m over the 158 mm between its margins.
    for metres in (1200, 1400, 1800):
        assert labels[f"{metres} m"][0] == pytest.approx(11 + 0.158 * (metres - 1000), abs=0.6)
    north = labels["N"] - [WIDTH - 8, 8]
    assert north / np.hypot(*north) == pytest.approx([direction[1], -direction[0]], abs=0.02)
    assert labels["100 m"][0] - labels["0"][0] == pytest.approx(15.8, abs=0.1)


def test_a_green_section_that_misses_a_requirement_says_so_everywhere(weak):
    classes = {"class_boi": ["+I", "+I", "-II"], "class_wbi": ["IVv", "IIv", "Vv"]}
    found = changed(weak, sections=classes | {"class_wbi_piping": classes["class_wbi"]})
    blocks = contents.report(found, COVER).blocks
    overview = next(block for block in flat(blocks) if isinstance(block, Map))
    (core,) = (mark for mark in overview.marks if isinstance(mark, Shape) and mark.colour == legend.MISSES.colour)
    assert core.points[:, 0].max() < WIDTH / 2
    assert [row[2] for row in grid_under(blocks, "Sections")] == ["+I !", "+I", "-II"]
    assert sum("; a cross-section misses its requirement" in text for text in texts_of(blocks)) == 1


@pytest.mark.parametrize(("scheme", "own", "other"), [("boi", "BOI", "WBI"), ("wbi", "WBI", "BOI")])
def test_one_class_scheme_at_a_time(weak, scheme, own, other):
    page = web_page(contents.report(weak, replace(COVER, colouring=Colouring(scheme))))
    assert own in page and other not in page and "over the norm" not in page.lower()
    assert bool(re.search(r">V?I*V?v( !)?<", page)) == (scheme == "wbi")


def test_whose_results():
    theirs = {"mechanism": ["piping", "BSKW"], "from_m": [0.0, 200.0], "to_m": [100.0, 300.0], "pf": [2e-7, 1e-3]}
    found = results(others=Table.of("others", theirs | {"source": ["Riskeer 24", "Sluice study"]}))
    blocks = contents.report(found, COVER).blocks
    first, second = grid_under(blocks, "Results of other programs")
    assert first[:3] == ["1", "Piping", "Riskeer 24"] and first[4] == "1/5 million" and first[5].startswith("1/")
    assert (second[0], *second[2:]) == ("3", "Sluice study", "-II", "1/1,000", "-")
    assert [row[-1] for row in grid_under(blocks, "What the verdict")] == ["Riskeer 24, DikeScan", "Sluice study"]
    assert ["*" in row[3] for row in grid_under(blocks, "Sections")] == [True, False, True]
    overview = next(block for block in flat(blocks) if isinstance(block, Map))
    assert sum(isinstance(mark, Shape) and mark.colour == legend.OTHERS.colour for mark in overview.marks) == 2


def test_the_star_is_on_the_advice_and_the_total_adds_up(weak):
    designed = design_measures(weak.scenarios, Settings(method="design", target_beta=4.0))
    costs = {"wells_present_value": 900.0, "berm_present_value": 400.0, "combined_present_value": 700.0}
    sizes = {"wells_spacing": 12.0, "wells_penetration": 1.0, "berm_thickness": 0.5, "berm_length": 20.0}
    advice = {"advice": ["berm", "wells", "out_of_range"], "investment": [300.0, 500.0, np.nan]}
    found = replace(weak, measures=designed.with_columns(costs | sizes | advice | {"wells_investment": 500.0}))
    blocks = contents.report(found, COVER).blocks
    *rows, total = grid_under(blocks, "Measures")
    assert [["★" in cell for cell in row[5:8]] for row in rows] == [[0, 1, 0], [1, 0, 0], [0, 0, 0]]
    assert [row[-1] for row in (*rows, total)] == ["30,000", "50,000", "-", "80,000"]
    assert any("leaves out 100 m without a remedy" in text for text in texts_of(blocks))
    assert len(remedies.drawings(found)) == 1
    for row, stars in enumerate((0, 1)):
        figure = charts.draw(lambda f, row=row: remedies.contours(f, found.measures.take([row]), found.settings), 5, 3)
        markers = [line.get_marker() for line in figure.axes[0].lines]
        assert (markers.count("*"), markers.count("o")) == (stars, 1 - stars)


def test_changed_settings_come_first_by_their_names(weak):
    stored = json.dumps({"spacing": 12.5, "section_rule": "at_least_one"})
    texts = texts_of(contents.report(changed(weak, sections={"settings": stored}), COVER).blocks)
    start = texts.index("Record of the run")
    assert texts[start + 1] == "Changed settings"
    assert texts[start + 6 : start + 9] == ["Spacing of the cross-sections [m]", "12.5", "25"]
    assert texts[start + 11 : start + 13] == ["a L / b, and at least 1", "1 + a L / b"]


def test_an_accepted_doubt_and_planned_measures_are_on_the_first_page():
    for accept, expected in (("", False), ("d70_untested", True)):
        found = results(100.0, settings={"accept": accept}, d70=1e-3)
        inputs = json.dumps({"BERMS": "berms (a.gpkg)"} if accept else {})
        found = changed(found, sections={"settings": json.dumps({"accept": accept})}, summary={"inputs": inputs})
        blocks = contents.report(found, COVER).blocks
        first = " ".join(printed(typeset(blocks)[0]))
        assert any(text.endswith("; a doubt could hide a weaker dike") for text in texts_of(blocks)) != expected
        assert "d70 is outside" in first and "d70_untested" not in first
        assert ("The engineer answers for this." in first) == ("with planned measures" in first) == expected


def test_results_from_before_doubts_are_not_called_free_of_them(weak):
    older = replace(weak, sections=weak.sections.without("doubts", "next_step", "next_step_rank")).with_next_steps()
    texts = " ".join(texts_of(contents.report(older, COVER).blocks))
    assert "not searched for doubts" in texts and "found no assumption" not in texts and "Strengthen" in texts


def test_long_names_get_numbers_and_sections_alone_make_a_report(weak):
    sections = weak.sections.with_columns({"section": ["HD193.+023-HD193.+086", "the sluice", "3"]})
    blocks = contents.report(type(weak)(replace(sections, geometry=None)), COVER).blocks
    assert [row[:2] for row in grid_under(blocks, "Sections")][1] == ["2", "the sluice"]
    assert "These sections have no lines, so there is no map." in texts_of(blocks)


def test_dutch_has_commas_and_no_english(weak):
    language.set_language("nl")
    try:
        texts = texts_of(contents.report(weak, COVER).blocks)
    finally:
        language.set_language("en")
    assert any("1/10.000" in text for text in texts) and any(re.search(r"\d,\d", text) for text in texts)
    assert [text for text in texts if re.search(r"\b(the|and|with|no|to)\b|\d\.\d\d?\b", text)] == []


def test_no_template_of_the_report_takes_another_stored_text_for_its_own():
    language.set_language("nl")
    try:
        assert language.tr("piping, closure of structures").startswith("piping, betrouwbaarheid sluiting")
    finally:
        language.set_language("en")


def test_the_worst_cross_section_of_a_mechanism():
    found = results(100.0, settings={"spacing": 25.0})
    found = changed(found, cross_sections={"pf_stability": [1e-6, 1e-6, 1e-4, np.nan]}, sections={"chainage": 12.5})
    assert [found.governing(0, name)["chainage"][0] for name in ("", "stability", "armour")] == [12.5, 62.5, 12.5]
