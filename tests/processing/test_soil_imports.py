"""The importers of the subsoil in QGIS, and an assessment from what they write."""

import numpy as np
import pytest
from qgis.core import QgsGeometry, QgsVectorLayer
from support import shared, shared_csv
from support.layers import Failed, assess, column, layer, run

pytestmark = pytest.mark.usefixtures("qgis")
SOIL = "data/soil/36-1_piping.soil"


def test_the_importers_write_layers_in_rd_new():
    soil, cpts = run("importsoil", INPUT=shared(SOIL)), run("importsoundings", FOLDER=shared("data/36-2/cpt"))
    assert soil["OUTPUT"].crs().authid() == cpts["OUTPUT"].crs().authid() == "EPSG:28992"
    assert len(set(zip(column(soil["OUTPUT"], "segment"), column(soil["OUTPUT"], "scenario")))) == 74
    assert len(set(column(cpts["OUTPUT"], "sounding"))) == 10


@pytest.mark.parametrize(
    ("name", "given", "named"),
    [
        ("importsoil", {"SEGMENT": "36012"}, "Choose one of: 36012_Piping_1"),
        ("importsoil", {"MECHANISM": "stability"}, "no segments for stability"),
        ("importsoundings", {}, "36-1_piping.soil' is no GEF file"),
        ("importsoundings", {"GROUND_LEVEL": "high"}, "GROUND_LEVEL"),
    ],
)
def test_a_wrong_choice_is_named(name, given, named):
    with pytest.raises(Failed, match=named):
        run(name, INPUT=shared(SOIL), **given)


def test_36_2_gets_a_verdict_from_its_profiles_its_cpts_and_the_adjoining_scenarios(tmp_path):
    """Over 400 m with two CPTs, at one of which the contractor found the sand at 4.02 m."""
    soil, cpts = tmp_path / "soil.gpkg", tmp_path / "cpts.gpkg"
    run("importsoil", INPUT=shared(SOIL), SEGMENT="36012_Piping_1", OUTPUT=soil)
    run("importsoundings", FOLDER=shared("data/36-2/cpt"), OUTPUT=cpts)
    national = QgsVectorLayer(str(shared("data/national/normtrajecten.shp")))
    whole = next(own for own in national.getFeatures() if own["traject-id"] == "36-2").geometry()
    line = QgsGeometry(whole.constGet().geometryN(0).curveSubstring(1300, 1700)).asWkt()
    found = assess(
        TRAJECTORY=layer("LineString", {"norm": 10_000, "trajectory_length": 21_008}, [line]),
        PROFILES=shared("data/36-2/profiles.csv"),
        LAND_SIDE="left",
        LAYERS=soil,
        SUBSOIL=cpts,
        WATER_LEVELS=shared("data/41-4/DT41-4_WBI2017.csv"),
        METHOD="characteristic",
    )
    rows = found["OUT_CROSS_SECTIONS"]
    at_the_cpt = np.abs(np.array(column(rows, "chainage")) - 315).argmin()
    assert "CPT SO_36-2_A189+036_KR" in column(rows, "note")[at_the_cpt] and set(column(rows, "scenarios")) == {14}
    assert column(found["OUT_SUMMARY"], "verdict")[0] == "fail"
    assert '"top_level":4.0' in column(rows, "soil_layers")[at_the_cpt]


@pytest.mark.parametrize("ending", ["gpkg", "csv"])
def test_layers_pass_through_a_file_from_one_step_to_the_next(tmp_path, ending):
    soil, rows = tmp_path / f"soil.{ending}", tmp_path / f"rows.{ending}"
    run("importsoil", INPUT=shared(SOIL), SEGMENT="36012_Piping_1", OUTPUT=soil)
    dike = {"norm": 3000, "crest_level": 13.0, "ground_level": 9.0, "water_level": 12.0}
    line = layer("LineString", dike, ["LINESTRING(188000 418000, 188025 418000)"])
    cut = run("crosssections", TRAJECTORY=line, LAND_SIDE="left")["OUTPUT"]
    run("attachdata", INPUT=cut, LAYERS=soil, OUTPUT=rows)
    checked, expected = run("piping", INPUT=rows)["OUTPUT"], shared_csv("data/soil/derived_at_ground_9m.csv")
    assert column(checked, "exit_aquifer_k") == pytest.approx(expected["aquifer_k"][:14], rel=1e-5)
    assert not any("was changed" in note for note in column(checked, "note"))
