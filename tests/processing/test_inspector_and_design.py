"""What the inspector shows and what Design runs again, on real layers. The windows are tried in the desktop."""

from functools import partial

import pytest
from dikescan.core.assessment import Case, assess
from dikescan.core.errors import InputError
from dikescan.core.inputs.attach import Data
from dikescan.core.report import charts
from dikescan.core.report.inspection import WhatIf
from dikescan.core.report.results import Results
from dikescan.core.settings import Settings
from dikescan.core.table import Table
from dikescan.processing.layers.resultset import table_of
from dikescan.ui.design import outcome
from dikescan.ui.design.chain import Chain
from dikescan.ui.design.earlier import Earlier
from dikescan.ui.inspector import texts
from dikescan.ui.inspector.shown import Loaded, Shown
from qgis.core import QgsProcessingFeatureSourceDefinition, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QEventLoop
from support import cases
from support.layers import column, layer, run

pytestmark = pytest.mark.usefixtures("qgis")
QUICK = {"LAND_SIDE": "right", "SPACING": 100}


def loaded(done):
    found = done.assembled
    return Loaded.of(lambda: Results(found.sections, found.summary, found.cross_sections, done.scenarios))


def test_the_cross_section_and_the_scenario_are_the_worst_for_the_chosen_mechanism():
    """The first half leaks. The second has one scenario that leaks a little, and one with soft clay."""
    soils = {"from_m": [0, 50, 50], "to_m": [50, 100, 100], "scenario": ["sand", "silt", "peat"]}
    soils |= {"scenario_weight": [1, 0.5, 0.5], "aquifer_k": [9e-4, 3e-4, 5e-5], "cover_friction": [32, 32, 15]}
    line = cases.dike(100.0, **cases.AKKERMAN_SOILS | {"aquifer_k": None, "cover_friction": None})
    settings = Settings(land_side="right", spacing=50, slip_model="bishop")
    done = assess(Case(line, data=Data(Table.of("soil", soils))), settings)
    rows = {name: Shown.of(loaded(done), 0, name, WhatIf()).stored.summed for name in ("piping", "stability")}
    assert [(row["chainage"][0], row["scenario"][0]) for row in rows.values()] == [(25, "sand"), (75, "peat")]
    assert rows["stability"]["pf_stability"][0] == pytest.approx(done.scenarios["pf_stability"][1:].mean())
    assert rows["stability"]["slip_xz"][0] == done.scenarios["slip_xz"][2]


def test_another_programs_result_is_named_and_has_its_own_step():
    theirs = Table.of("theirs", {"from_m": 0, "to_m": 100, "mechanism": "piping", "pf": 0.01, "source": "<Riskeer>"})
    done = assess(Case(cases.dike(200.0), other_results=theirs), Settings(land_side="right", spacing=100))
    results = loaded(done).results
    assert "&lt;Riskeer&gt;" in texts.remarks(results, 0) and "Riskeer" not in texts.remarks(results, 1)
    verdicts = [Shown.of(loaded(done), section, "", WhatIf()).verdict for section in (0, 1)]
    assert "replaced" in verdicts[0] and "replaced" not in verdicts[1]
    axes = charts.draw(
        partial(charts.beta_along, results=results, trajectory=results.sections["trajectory"][0]), 6, 2
    ).axes[0]
    (theirs,) = (drawn for drawn in axes.collections if drawn.get_label() == "another program")
    assert theirs.get_segments()[0].ravel() == pytest.approx([0, 2.326, 100, 2.326], abs=0.05)
    first, second = results.sections["next_step"]
    assert "By '<Riskeer>'" in first and "wells" not in first and "wells" in second


def test_a_row_without_terrain_can_be_shown():
    done = assess(Case(cases.dike(100.0, crest_level=None)), Settings(land_side="right", spacing=100))
    shown = Shown.of(loaded(done), 0, "", WhatIf(berm_thickness=1, berm_length=5))
    assert "no result" in shown.verdict and "Complete the data" in shown.steps


def follow(chain):
    loop = QEventLoop()
    chain.ended.connect(loop.exit)
    chain.start()
    assert loop.exec(), chain.feedback.errors


@pytest.fixture
def project():
    yield QgsProject.instance()
    QgsProject.instance().clear()


def test_a_run_of_a_selection_is_repeated_whatever_is_selected_now(project, tmp_path):
    shapes = [f"LineString(150000 {y}, 150200 {y})" for y in (450000, 451000)]
    lines = project.addMapLayer(layer("LineString", cases.DIKE | {"trajectory": ["a", "b"]}, shapes))
    lines.selectByExpression("trajectory = 'b'")
    outputs = dict.fromkeys(("OUT_SECTIONS", "OUT_SCENARIOS", "OUT_SUMMARY"), tmp_path / "run.gpkg")
    only = QgsProcessingFeatureSourceDefinition(lines.id(), True)
    sections = run("assess", TRAJECTORY=only, LEVEL_OFFSET=0.25, **QUICK, **outputs)["OUT_SECTIONS"]
    lines.selectByExpression("trajectory = 'a'")
    again = Earlier.of(sections).parameters()
    follow(chain := Chain(Earlier.of(sections), {}))
    assert not chain._context.temporaryLayerStore().count()
    compared = QgsVectorLayer(f"{tmp_path}/run with measures.gpkg|layername=comparison")
    assert column(compared, "trajectory").tolist() == ["b", "b"] and set(column(compared, "change")) == {"better"}
    assert again["LEVEL_OFFSET"] == 0.25 and again["SPACING"] == 100
    twin = project.addMapLayer(layer("LineString", cases.DIKE, shapes[:1]))
    with pytest.raises(InputError, match="Several layers could be 'made'"):
        Earlier.of(sections).parameters()
    lines.setName("renamed")
    with pytest.raises(InputError, match="no longer holds the line"):
        Earlier.of(sections).parameters()
    project.removeMapLayer(twin)
    with pytest.raises(InputError, match="not in the project under that name"):
        Earlier.of(sections).parameters()


def test_compare_as_an_algorithm_and_results_that_cannot_be_designed_for(tmp_path):
    line = layer("LineString", cases.DIKE, ["LineString(150000 450000, 150200 450000)"])
    _, later = (
        run("assess", TRAJECTORY=line, LEVEL_OFFSET=rise, **QUICK, OUT_SECTIONS=tmp_path / name)["OUT_SECTIONS"]
        for rise, name in ((0, "now.csv"), (0.5, "later.gpkg"))
    )
    found = run("compare", BEFORE=tmp_path / "now.csv", AFTER=later)["OUTPUT"]
    assert column(found, "change").tolist() == ["worse", "worse"] and found.isSpatial()
    with pytest.raises(InputError, match="with its scenarios and summary"):
        Earlier.of(later)


def test_what_a_design_has_not_achieved_is_said():
    rows = {"section": list("abcdefg"), "beta_target": 4.2, "total_investment": 1e4, "total_present_value": 2e4}
    rows["advice"] = ["berm", "wells", "out_of_range", *["none_needed"] * 4]
    rows["beta_cross_section_after"] = [4.3, 4.1, 2.0, 5.0, 5.0, 5.0, 5.0]
    rows["change"] = ["better", "better", "same", "worse", "same", "same", "better"]
    said = outcome.in_words(Table.of("comparison", rows))
    assert "now meets" not in said and "Sections with measures: 2." in said and "EUR 70,000" in said
    for text in ("misses its target in: b.", "reach the target in: c.", "Worse than before: d.", "first run, in: g."):
        assert text in said


def test_a_run_without_terrain_is_designed_for_and_not_assessed_again(project, tmp_path):
    line = layer("LineString", {"norm": 10_000, "water_level": 4.0}, ["LineString(150000 450000, 150200 450000)"])
    distances = {"exit_to_entry": 60.0, "exit_to_outer_toe": 45.0, "exit_to_inner_toe": 5.0, "ground_level": 0.0}
    exits = layer(
        "Point", distances | cases.SOIL | {"aquifer_k": 6e-4}, [f"Point({x} 449975)" for x in (150050, 150150)]
    )
    outputs = dict.fromkeys(("OUT_SECTIONS", "OUT_SCENARIOS", "OUT_SUMMARY"), tmp_path / "run.gpkg")
    sections = run("assess", TRAJECTORY=line, EXIT_POINTS=exits, **QUICK, **outputs)["OUT_SECTIONS"]
    follow(Chain(Earlier.of(sections), {}))
    stored = {name: QgsVectorLayer(Earlier.of(sections).layer(name)) for name in ("screens", "berms", "totals")}
    assert stored["screens"].featureCount() == stored["berms"].featureCount() == 0
    assert column(stored["totals"], "total_investment")[0] > 0 and Earlier.of(sections).has_measures
    assert "Investment: EUR" in outcome.without_terrain(table_of(stored["totals"]))
    assert not (tmp_path / "run with measures.gpkg").exists()


def test_a_berm_that_cannot_be_tried_says_why():
    for changes, berm, why in (({"crest_level": None}, (1, 5), "no ground profile"), ({}, (1, 0), "both a height")):
        done = assess(Case(cases.dike(100.0, **changes)), Settings(land_side="right", spacing=100))
        shown = Shown.of(loaded(done), 0, "", WhatIf(*berm))
        assert why in shown.verdict and shown.changed is None


def test_a_design_proves_nothing_after_an_edit_or_under_another_programs_result(project, tmp_path):
    lines = project.addMapLayer(layer("LineString", cases.DIKE, ["LineString(150000 450000, 150200 450000)"]))
    theirs = tmp_path / "theirs.csv"
    theirs.write_text("from_m,to_m,mechanism,pf,applies_to\n0,100,piping,1e-9,cross_section\n")
    outputs = dict.fromkeys(("OUT_SECTIONS", "OUT_SCENARIOS", "OUT_SUMMARY"), tmp_path / "run.gpkg")
    sections = run("assess", TRAJECTORY=lines.id(), OTHER_RESULTS=theirs, **QUICK, **outputs)["OUT_SECTIONS"]

    def designed():
        follow(Chain(Earlier.of(sections), {}))
        return table_of(QgsVectorLayer(f"{tmp_path}/run with measures.gpkg|layername=comparison"))

    said = outcome.in_words(designed())
    assert "without the measures, in: 1." in said and "now meets" not in said and "have changed" not in said
    lines.dataProvider().changeAttributeValues({1: {lines.fields().indexOf("aquifer_k"): 1e-5}})
    comparison = designed()
    assert "since the first run, in: 1, 2." in outcome.in_words(comparison)
    assert Earlier.of(sections).is_compared_in(comparison)
    outputs = dict.fromkeys(("OUTPUT", "OUT_TOTALS"), tmp_path / "run.gpkg")
    run("designmeasures", INPUT=f"{tmp_path}/run.gpkg|layername=scenarios", BERM_PRICE=1, **outputs)
    assert not Earlier.of(sections).is_compared_in(comparison)


def test_the_inspector_says_where_pipes_weaken_a_section():
    found = assess(Case(cases.dike(200.0)), Settings(land_side="right", spacing=100)).assembled
    sections = found.sections.with_columns({"pf_pipelines": found.sections["pf_required"] * [0.02, 0.005]})
    assert ["Pipes add" in texts.remarks(Results(sections, found.summary), row) for row in (0, 1)] == [True, False]
