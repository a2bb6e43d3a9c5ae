"""No page of the report makes the dike look safer than its results say."""

import json
import re
from dataclasses import replace

import numpy as np
import pytest
from dikescan.core import language, notes
from dikescan.core.assessment import Case, assess
from dikescan.core.messages import assembly
from dikescan.core.report import along, charts, legend, sketch, wording
from dikescan.core.report.document import contents, pages, views
from dikescan.core.report.document.blocks import WIDTH, Cover, Key, Map, Paragraph, flat
from dikescan.core.report.document.cells import BAD, GOOD, UNSURE
from dikescan.core.report.document.marks import Shape
from dikescan.core.report.legend import Colouring
from dikescan.core.report.results import Results
from dikescan.core.table import Table
from shapely.geometry import LineString
from support.cases import DESIGN, DIKE, beside, dike, table
from support.reports import grid_under, results, texts_of

COVER = Cover("Waal", labels={"OMEGA_PIPING": "Share of the norm for piping"})
SAFE = {"water_level": None, "level_loc": 0.8, "level_scale": 0.12, "aquifer_top": -5.0, "hinterland_c": 300.0}


@pytest.fixture(autouse=True)
def without_charts(monkeypatch):
    monkeypatch.setattr(charts, "png", lambda *_: b"")


@pytest.fixture(scope="module")
def safe():
    return results(settings={"method": "auto"}, **SAFE)


def changed(found, **tables):
    return replace(found, **{kind: getattr(found, kind).with_columns(columns) for kind, columns in tables.items()})


def boxes(found):
    blocks = contents.report(found, COVER).blocks
    return [(block.text, block.fill) for block in blocks if isinstance(block, Paragraph) and block.fill]


def typeset(found):
    return pages.Typesetter(lambda text, _bold: 0.2 * len(text)).pages(contents.report(found, COVER))


def several(*levels, names="ABCDE"):
    lines = [LineString([(0, 1000 * row), (100, 1000 * row)]) for row in range(len(levels))]
    columns = SAFE | {"trajectory": list(names[: len(levels)]), "level_loc": list(levels)}
    return results(line=table(DIKE, lines, **columns), settings={"method": "auto"})


@pytest.mark.parametrize("colouring", [Colouring(), Colouring("wbi"), Colouring("boi", "piping")])
def test_what_pipes_add_shows_on_a_green_section(safe, colouring):
    found = changed(safe, sections={"pf_pipelines": safe.sections["pf_required"] * [2.0, 0.009, 0.0]})
    blocks = contents.report(found, replace(COVER, colouring=colouring)).blocks
    overview = next(block for block in flat(blocks) if isinstance(block, Map))
    (core,) = (mark for mark in overview.marks if isinstance(mark, Shape) and mark.colour == legend.PIPES.colour)
    assert core.points[:, 0].max() < WIDTH / 2
    assert [row[-2].startswith("!") for row in grid_under(blocks, "Sections")] == [True, False, False]
    assert "1 with a magenta core" in texts_of(blocks)
    assert sum("; pipes add over 1 %" in text for text in texts_of(blocks)) == 1


@pytest.mark.parametrize(("verdicts", "fill"), [(["pass", "fail"], BAD), (["incomplete", "pass"], UNSURE)])
def test_a_pass_does_not_stand_alone_beside_a_pipe_that_does_not_pass(safe, verdicts, fill):
    assert [fill for _, fill in boxes(safe)] == [GOOD]
    pipes = Table.of("pipes", {"verdict": verdicts, "note": "", "trajectory": "1"})
    assert [fill for _, fill in boxes(replace(safe, pipelines=pipes))] == [GOOD, fill]


def test_nor_beside_an_accepted_doubt_or_without_a_search_for_doubts(safe):
    found = results(100.0, settings={"method": "auto", "accept": "d70_untested"}, d70=1e-3, **SAFE)
    found = changed(found, sections={"settings": json.dumps({"accept": "d70_untested"})})
    assert boxes(found)[1] == ("The verdict sets aside doubts that the engineer answers for: no. 1.", UNSURE)
    assert grid_under(contents.report(found, COVER).blocks, "Doubts")[0][2] == "Section 1"
    assert GOOD not in dict(boxes(replace(safe, sections=safe.sections.without("doubts")))).values()


def test_overflow_is_not_called_overtopping(safe):
    texts = texts_of(contents.report(safe, COVER).blocks)
    assert "Overtopping" not in texts and texts.count("Overflow") == 1 + 1 + len(safe.sections)
    waves = results(100.0, settings={"method": "auto"}, wave_height=0.5, wave_period=3.0, **SAFE)
    assert "Overflow" not in texts_of(contents.report(waves, COVER).blocks)


def test_a_mechanism_that_is_given_in_part_and_one_that_replaces_ours():
    theirs = {"mechanism": ["piping", "BSKW"], "from_m": [0.0, 200.0], "to_m": [100.0, 300.0], "pf": [2e-7, 1e-6]}
    blocks = contents.report(results(others=Table.of("others", theirs | {"source": "Riskeer"})), COVER).blocks
    piping, closure = grid_under(blocks, "What the verdict")
    assert closure[1:3] == ["at least 1/1 million", "0 out of 1; 2 without a result"] and "least" not in piping[1]
    assert grid_under(blocks, "Section 1, ")[0][3].startswith("DikeScan: ")
    assert "DikeScan" not in grid_under(blocks, "Section 2, ")[0][3]


def test_a_tiny_lower_bound_does_not_read_as_a_safe_dike(safe):
    conclusion = "Trajectory 1 cannot be judged yet: at least 1.0e-13 a year against a norm of 1/10000."
    found = changed(safe, summary={"conclusion": conclusion, "pf_total": 1e-13})
    assert ": at least 0 a year" in found.sentences(0)[0]


@pytest.mark.parametrize(("code", "ending"), [("en", "at least 1/62,000"), ("nl", "minstens 1/62.000")])
def test_a_note_has_its_probability_as_odds(code, ending):
    said = assembly.RESULTS_LACKING(lacking=3, count=4, total=1.6e-5)
    stored = str(notes.Entry("section", said.code, said.level, said.text))
    language.set_language(code)
    try:
        assert wording.warnings_in(stored)[0].endswith(ending)
    finally:
        language.set_language("en")


def test_no_result_is_not_called_free_of_doubts():
    texts = " ".join(texts_of(contents.report(results(d70=None, aquifer_k=None), COVER).blocks))
    assert "has no result" in texts and "found no assumption" not in texts and "half the spread" not in texts


def test_every_page_says_that_it_is_not_the_dike_as_it_is(safe):
    stored = {"settings": json.dumps({"level_offset": -0.5, "omega_piping": 0.9})}
    found = changed(safe, sections=stored, summary={"inputs": json.dumps({"BERMS": "mine"})})
    for page in typeset(replace(found, filter="from_m < 300")):
        foot = " ".join(page[-1].item.lines)
        assert all(text in foot for text in ("left out", "planned measures", "by -0.5 m", contents.DISCLAIMER))
    texts = texts_of(contents.report(found, COVER).blocks)
    assert "Share of the norm for piping: 0.9" in " ".join(texts[: texts.index("Overview")])


def test_the_picture_and_the_first_page_begin_with_the_trajectory_that_fails():
    found = several(0.8, 0.8, 0.8, 4.0)
    said = texts_of(contents.poster(found, COVER).blocks)
    assert said[1].startswith("Trajectory D fails") and "all 4 trajectories" in said[4]
    assert [fill for _, fill in boxes(found)] == [BAD, GOOD, GOOD, GOOD]
    filtered = replace(found, sections=found.sections.take(np.array([0])), filter="trajectory = 'A'")
    texts = texts_of(contents.report(filtered, COVER).blocks)
    assert "A, B, C, D" in texts and "0 out of 1 that are shown" in texts


def test_long_names_keep_the_legend_with_its_maps_and_the_title_on_its_chart():
    found = several(0.8, 0.8, 0.8, names=["a very long name " * 9 + end for end in "ABC"])
    for page in typeset(found):
        kinds = {type(placed.item) for placed in page}
        assert (Map in kinds) == (Key in kinds)
    figure = charts.draw(lambda figure: along.odds_along(figure, found, found.sections["trajectory"][2]), 7, 2.3)
    figure.canvas.draw()
    assert re.fullmatch("a very.*name C", figure.axes[0].get_title("left"))
    assert figure.axes[0].get_tightbbox(figure.canvas.get_renderer()).x1 <= figure.bbox.x1


@pytest.mark.parametrize(("grey", "shown"), [(2, 30), (15, 15)])
def test_only_a_long_stretch_without_a_result_has_no_sheet(grey, shown):
    sections = results(3000.0).sections.with_columns({"class_boi": ["0"] * (30 - grey) + [None] * grey})
    assert [row for rows, _ in views.sheets(sections, WIDTH, 62) for row in rows] == list(range(shown))


def test_the_label_of_a_sketch_stays_on_the_picture():
    for ground in np.arange(6.0, 9.0, 0.4):
        path = sketch.SeepagePath(123.0, ground, 2.89, 11.23, 5.2, 30.0, 8.0)
        figure = charts.draw(lambda figure, path=path: sketch.seepage_path(figure, path), 7.09, 1.43, 150)
        figure.canvas.draw()
        assert figure.axes[0].yaxis.label.get_window_extent().x0 >= 0


@pytest.mark.parametrize(("advice", "is_planned"), [("wells", True), ("existing", False), (None, False)])
def test_advised_wells_are_planned_whatever_their_layer_is_called(advice, is_planned):
    wells = table({"well_spacing": 10.0, "well_penetration": 1.0}, [beside(20, -50, 150)], "mine", advice=advice)
    done = assess(Case(dike(100.0, hinterland_c=30.0), wells=wells), replace(DESIGN, spacing=100.0)).assembled
    assert Results(done.sections, done.summary, done.cross_sections).has_planned_measures == is_planned
