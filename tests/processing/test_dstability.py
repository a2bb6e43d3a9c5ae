"""Both ways through the public algorithms."""

from operator import itemgetter

import numpy as np
import pytest
from dikescan.core.errors import InputError
from dikescan.processing.demo import write_example
from dikescan.processing.layers.folder import write_folder
from qgis.core import QgsFeatureRequest, QgsProcessingFeatureSourceDefinition, QgsProject
from support import shared
from support.layers import MEMORY, Failed, Log, assess, column, layer, rows, run
from support.stixfiles import DIKE, assert_tiled, parts_of, plain, saved


@pytest.fixture(scope="module")
def demo(qgis, tmp_path_factory):
    inputs = write_example(tmp_path_factory.mktemp("demo")) | {"PIPELINES": None}
    return assess(**inputs, SPACING=250, SECTION_LENGTH=750, METHOD="characteristic", OUT_SCENARIOS=MEMORY)


@pytest.fixture(scope="module")
def real(qgis):
    table = run("importstix", FOLDER=shared("data/stability"))["OUTPUT"]
    return run("stability", INPUT=table, NORM="10000")["OUTPUT"]


def dike(**changes):
    return layer("None", DIKE | {"norm": 3000.0} | changes, [None] * len(changes.get("name", [0])))


def test_every_file_of_the_demo_is_parsed_by_geolib_and_gives_its_factor_again(demo, tmp_path):
    from geolib.models.dstability import DStabilityModel

    run("exportstix", INPUT=demo["OUT_SCENARIOS"], FOLDER=tmp_path, ROWS="all")
    for file in tmp_path.iterdir():
        model = DStabilityModel()
        model.parse(file)
        assert model.is_valid and len(model.scenarios[0].Stages) == len(model.scenarios[0].Calculations) == 2
        assert_tiled(parts_of(file.read_bytes()))
    again = rows(run("stability", INPUT=run("importstix", FOLDER=tmp_path)["OUTPUT"], NORM="3000")["OUTPUT"])
    first = [row for row in rows(demo["OUT_SCENARIOS"]) if row["fos_stability"]]
    assert len(again) == len(first) > 10 and any(row["slip_profile_xz"] for row in first)
    order = itemgetter("chainage", "scenario", "fos_stability")
    for row, own in zip(sorted(first, key=order), sorted(again, key=order)):
        assert (own["chainage"], own["scenario"]) == (round(row["chainage"], 2), row["scenario"])
        assert own["fos_stability"] == pytest.approx(row["fos_stability"], rel=0.01)


def test_by_default_one_file_for_each_section_that_misses(demo, tmp_path):
    run("exportstix", INPUT=demo["OUT_SCENARIOS"], FOLDER=tmp_path / "new" / "folder")
    missing = [row for row in rows(demo["OUT_SECTIONS"]) if row["class_wbi_stability"] in ("IVv", "Vv", "VIv")]
    places = np.sort(column(run("importstix", FOLDER=tmp_path)["OUTPUT"], "chainage"))
    assert len(places) == len(missing) > 1
    assert all(row["from_m"] < place < row["to_m"] for row, place in zip(missing, places))


def test_selected_rows_are_exported_whatever_their_result(qgis, tmp_path):
    source = QgsProject.instance().addMapLayer(dike(name=["a", "b"]))
    source.selectByIds([2])
    try:
        run("exportstix", INPUT=QgsProcessingFeatureSourceDefinition(source.id(), True), FOLDER=tmp_path)
        with pytest.raises(Failed, match="has not been checked"):
            run("exportstix", INPUT=source, FOLDER=tmp_path)
    finally:
        QgsProject.instance().removeMapLayer(source)
    assert [file.name for file in tmp_path.iterdir()] == ["b.stix"]


def test_a_file_that_was_worked_on_is_kept(qgis, tmp_path):
    theirs, log = saved(plain(), tmp_path / "a.stix").read_bytes(), Log()
    for _ in range(2):
        run("exportstix", log, INPUT=dike(name=["a"]), FOLDER=tmp_path, ROWS="all")
    assert sorted(file.name for file in tmp_path.iterdir()) == ["a.stix", "a_2.stix"]
    assert (tmp_path / "a.stix").read_bytes() == theirs and "'a.stix' was saved by another" in log.warnings[0]


def test_a_folder_gets_all_files_or_none(qgis, tmp_path):
    whole = saved(plain(), tmp_path / "first.stix").read_bytes()
    with pytest.raises(InputError, match=r"second\.stix"):
        write_folder(tmp_path, {"first.stix": whole + b"new", "second.stix": whole[:-300], "third.txt": b"3"})
    assert {file.name: file.read_bytes() for file in tmp_path.iterdir()} == {"first.stix": whole}
    with pytest.raises(InputError, match="is a file, or lies in one"):
        write_folder(tmp_path / "first.stix", {"a.txt": b""})


def test_our_search_is_at_most_3_per_cent_over_d_stability_or_says_why(real):
    found = rows(real)
    assert len({row["stix_file"] for row in found}) == 12 and all(row["fos_stability"] for row in found)
    stored = [row for row in found if row["stored_fos"] and row["stored_model"] != "spencer"]
    over = [row for row in stored if row[f"fos_{row['stored_model']}"] > 1.03 * row["stored_fos"]]
    assert len(stored) == 13 and {row["stix_file"] for row in over} <= {"38-1_RW096.stix"}
    assert over == [row for row in found if "stix_factor_lower" in (row["doubts"] or "")]
    assert all("step of 1.4 m in the ground at 17.5 m" in row["note"] for row in over)
    assert sum(row["stix_file"].startswith("38-1") for row in found) == 9


@pytest.mark.parametrize("kind", ["gpkg", "xlsx", "csv"])
def test_imported_rows_survive_a_file(qgis, tmp_path, kind):
    parts = plain()
    parts["loads/loads_1.json"]["Trees"] = [{}]
    file, table = saved(parts, tmp_path / "dike.stix"), tmp_path / f"rows.{kind}"
    run("importstix", INPUT=file, OUTPUT=table)
    (row,) = rows(run("stability", INPUT=table, NORM="3000")["OUTPUT"])
    (direct,) = rows(run("stability", INPUT=dike(), NORM="3000")["OUTPUT"])
    assert row["fos_stability"] == pytest.approx(direct["fos_stability"], rel=0.01) and row["doubts"] == "stix_trees"
    assert row["note"].count("trees") == 1 and not [name for name in row if name.startswith("input_")]


def test_the_inspector_draws_imported_rows(real):
    from dikescan.core.report.charts import draw
    from dikescan.ui.inspector.imported import ImportedRows

    copy, view = real.materialize(QgsFeatureRequest()), ImportedRows()
    assert not view.refresh()
    QgsProject.instance().addMapLayer(copy)
    try:
        assert view.refresh() and view.row.count() == real.featureCount()
        view.row.setCurrentIndex(view.row.findText("38-1_RW096.stix: WBN"))
        labels = [text.get_text() for text in draw(view.chart.drawing, 7, 4).axes[0].get_legend().get_texts()]
        assert {"D-Stability Uplift-Van: 1.289", "Dijksmateriaal", "phreatic line"} <= set(labels)
        assert "1.289" in view.notes.toPlainText().split("\n")[0]
    finally:
        QgsProject.instance().removeMapLayer(copy)
    assert not view.refresh() and not view.row.count()
