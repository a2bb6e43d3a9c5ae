"""Whole runs on the real data."""

import numpy as np
import pytest
from qgis.core import QgsGeometry, QgsPointXY, QgsVectorLayer
from shapely import wkt
from shapely.geometry import LineString
from support import shared, shared_csv
from support.cases import SHAPE, SOIL
from support.layers import MEMORY, Log, assess, case_48_1, changed, column, layer, rows, run

pytestmark = pytest.mark.usefixtures("qgis")


@pytest.fixture(scope="module")
def result(qgis):
    return assess(**case_48_1(), OUT_CRATERS=MEMORY)


def test_48_1_has_results_on_the_surveyed_kilometre_and_a_reason_elsewhere(result):
    cross = result["OUT_CROSS_SECTIONS"]
    chainage, known = column(cross, "chainage"), np.isfinite(column(cross, "pf_piping"))
    length = next(QgsVectorLayer(case_48_1()["TRAJECTORY"]).getFeatures()).geometry().length()
    assert column(cross, "n_cross") == pytest.approx(1 + 0.4 * length / 300)
    assert (
        known[(chainage > 13010) & (chainage < 14050)].all()
        and not known[(chainage < 12990) | (chainage > 14070)].any()
    )
    assert set(column(cross, "method")[known]) == {"probabilistic"}
    assert np.isfinite(column(cross, "pf_wells")).sum() == 7  # 200 m of screen holds seven whole stretches
    for section in rows(result["OUT_SECTIONS"]):
        assert (
            (section["class_boi"] is None) == (section["status"] == "no_result") == ("(no result)" in section["note"])
        )
    (summary,) = rows(result["OUT_SUMMARY"])
    assert (summary["verdict"], summary["coverage"]) == ("fail", pytest.approx(1050 / length, rel=0.03))


def test_48_1_pipe_verdicts_follow_from_their_craters(result):
    pipes = {pipe["name"]: pipe for pipe in rows(result["OUT_PIPELINES"])}
    assert {name: pipe["position"] for name, pipe in pipes.items()} == {
        "hinterland main": "hinterland",
        "toe main": "inner_slope",
        "crest line": "crest",
        "foreland main": "foreland",
        "crossing": "crossing",
        "far away": "out_of_reach",
    }
    assert (pipes["far away"]["verdict"], pipes["far away"]["ratio_piping"]) == ("pass", 0)
    required = column(result["OUT_CROSS_SECTIONS"], "pf_required")[0]
    for name in ("hinterland main", "toe main"):
        bound = pipes[name]["rate_used"] * 100 * pipes[name]["pf_damaged"] / required
        assert pipes[name]["verdict"] == "fail" and 0.1 * bound < pipes[name]["ratio_piping"] < 1.1 * bound
    assert pipes["crossing"]["crest_left"] == 0
    assert (pipes["foreland main"]["verdict"], pipes["crest line"]["verdict"]) == ("pass", "incomplete")
    for zone, pipe in zip(result["OUT_CRATERS"].getFeatures(), result["OUT_PIPELINES"].getFeatures()):
        assert zone.geometry().contains(pipe.geometry().buffer(0.98 * pipe["crater_radius"], 8))


def test_the_steps_give_the_same_numbers_as_assess(result, tmp_path):
    case, step = case_48_1(), None
    steps = {
        "crosssections": ("TRAJECTORY", "DEM", "WATER_LEVELS"),
        "attachdata": ("SUBSOIL", "WATER_LEVELS"),
        "piping": (),
        "reliefwells": ("WELLS",),
        "overtopping": (),
        "pipelines": ("PIPELINES",),
        "assemble": ("TRAJECTORY",),
    }
    for name, keys in steps.items():
        inputs = {key: case[key] for key in keys} | ({"INPUT": step} if step else {})
        step = run(name, **inputs, OUTPUT=tmp_path / f"{name}.gpkg")["OUTPUT"]
    for name in ("pf_piping", "pf_pipelines", "pf_total", "seepage_deficit"):
        assert column(step, name) == pytest.approx(column(result["OUT_SECTIONS"], name), rel=1e-6, abs=0, nan_ok=True)
    assert list(column(step, "note")) == list(column(result["OUT_SECTIONS"], "note"))


@pytest.fixture(scope="module")
def spatial(qgis):
    """48-1 with its subsoil as points, which do not depend on the line's direction."""
    case, soil = case_48_1(METHOD="characteristic"), shared_csv("data/48-1/made_up_subsoil.csv")
    line = next(QgsVectorLayer(case["TRAJECTORY"]).getFeatures()).geometry()
    points = [line.interpolate((start + end) / 2).asWkt() for start, end in zip(soil.pop("from_m"), soil.pop("to_m"))]
    case["SUBSOIL"] = layer("Point", {name.split()[0]: values.tolist() for name, values in soil.items()}, points)
    return case, assess(**case)


def assert_same(found, expected, order=1):
    for output, name, tolerance in (("OUT_CROSS_SECTIONS", "beta_piping", 0.01), ("OUT_SECTIONS", "beta_total", 0.01)):
        assert column(found[output], name)[::order] == pytest.approx(
            column(expected[output], name), abs=tolerance, nan_ok=True
        )
    for name in ("ratio_piping", "ratio_crest"):
        assert column(found["OUT_PIPELINES"], name) == pytest.approx(column(expected["OUT_PIPELINES"], name), rel=0.02)
    assert column(found["OUT_SUMMARY"], "pf_total") == pytest.approx(
        column(expected["OUT_SUMMARY"], "pf_total"), rel=0.01
    )


def test_reversing_the_line(spatial):
    case, expected = spatial
    assert_same(assess(**case | {"TRAJECTORY": changed(case["TRAJECTORY"], reverse=True)}), expected, order=-1)


@pytest.mark.parametrize(
    ("name", "crs"),
    [
        *((name, "EPSG:4326") for name in ("TRAJECTORY", "SUBSOIL", "WATER_LEVELS", "PIPELINES", "WELLS")),
        ("TRAJECTORY", "EPSG:3857"),
    ],
)
def test_a_layer_in_another_crs(spatial, name, crs):
    case, expected = spatial
    assert_same(assess(**case | {name: changed(case[name], crs)}), expected)


def test_the_dem_in_degrees(spatial, tmp_path):
    from osgeo import gdal

    case, expected = spatial
    gdal.Warp(str(tmp_path / "dem.tif"), case["DEM"], dstSRS="EPSG:4326", xRes=3e-6, yRes=2e-6, resampleAlg="bilinear")
    found = assess(**case | {"DEM": tmp_path / "dem.tif"})
    miss = np.abs(
        column(found["OUT_CROSS_SECTIONS"], "beta_piping") - column(expected["OUT_CROSS_SECTIONS"], "beta_piping")
    )
    assert np.isfinite(miss).sum() == 42 and np.nanmedian(miss) < 0.02  # resampling itself moves a toe here and there


def test_the_surveyed_profiles_of_48_1_give_the_labelled_points():
    points = run(
        "crosssections", TRAJECTORY=case_48_1()["TRAJECTORY"], PROFILES=shared("data/48-1/profiles.csv"), POINTS=MEMORY
    )
    found = {(f["profile_id"], f["label"]): f.geometry() for f in points["POINTS"].getFeatures()}
    labels = shared_csv("data/48-1/labels.csv")
    hits = {"crest": [], "toe": []}
    for name, label, x, y in zip(labels["profile"], labels["label"], labels["x"], labels["y"]):
        gap = found[name, label].distance(QgsGeometry.fromPointXY(QgsPointXY(x, y))) if (name, label) in found else 99
        hits[label.split("_")[1]].append(gap <= (1 if "crest" in label else 3))
    print({kind: f"{sum(hit)}/{len(hit)}" for kind, hit in hits.items()})
    assert np.mean(hits["crest"]) >= 0.9 and np.mean(hits["toe"]) >= 0.85


def test_224_with_its_sections_entry_line_and_curves():
    folder = shared("data/224")
    names = {"SECTIONS": "vakindeling", "WATER_LEVELS": "hrd_locaties", "ENTRY_LINE": "intredelijn"}
    own = {key: f"{folder}/layers.gpkg|layername={name}" for key, name in (names | {"SUBSOIL": "polderpeil"}).items()}
    line = next(QgsVectorLayer(f"{folder}/layers.gpkg|layername=dijktraject").getFeatures()).geometry().asWkt()
    dike = SHAPE | SOIL | {"crest_level": 11.0, "ground_level": 5.0, "aquifer_top": 1.0, "foreland_c": 10.0}
    result = assess(
        TRAJECTORY=layer("LineString", dike, [line]),
        WATER_LEVEL_TABLE=folder / "water_levels.csv",
        NORM="1/10.000",
        **own,
    )
    cross, curves = result["OUT_CROSS_SECTIONS"], shared_csv("data/224/water_levels.csv")
    assert set(column(cross, "method")) == {"probabilistic"} and np.isfinite(column(cross, "pf_piping")).all()
    assert set(column(cross, "polder_level")) == {3.5}
    entry = next(QgsVectorLayer(own["ENTRY_LINE"]).getFeatures()).geometry()
    toes = [f.geometry().interpolate(f["inner_toe_offset"] - f["offset_from"]) for f in cross.getFeatures()]
    paths = column(cross, "foreland_length") + column(cross, "dike_width")
    # The shortest way of the stretch, which reaches 12.5 m either way.
    shorter = np.array([toe.distance(entry) for toe in toes]) - paths
    assert shorter.min() > -0.05 and shorter.max() < 12.5
    along = [
        np.diff([(p.x(), p.y()) for p in f.geometry().vertices()], axis=0)[0][::-1] * (1, -1)
        for f in cross.getFeatures()
    ]
    for toe, ahead, path in zip(toes, along, paths):
        ends = np.array([toe.asPoint().x(), toe.asPoint().y()]) + np.outer([-12, 12], ahead / np.hypot(*ahead))
        assert path == pytest.approx(LineString(ends).distance(wkt.loads(entry.asWkt())), abs=1.5)
    first = curves["fragility_values_ref"] == column(cross, "location")[0]
    expected = np.interp(np.log(1e4), -np.log(curves["kans"][first]), curves["waarde"][first])
    assert column(cross, "design_level")[0] == pytest.approx(expected, abs=1e-5)
    assert list(column(result["OUT_SECTIONS"], "section")) == list(column(QgsVectorLayer(own["SECTIONS"]), "naam"))


def test_the_national_layer_has_its_norms_and_trajectories_found():
    national, log = QgsVectorLayer(str(shared("data/national/normtrajecten.shp"))), Log()
    cross = run("crosssections", log, TRAJECTORY=national, SPACING=2000)["OUTPUT"]
    found = {row["trajectory"]: row for row in rows(cross)}
    assert len(found) == 235 and (found["48-1"]["norm"], found["48-1"]["signal_value"]) == (10000, 30000)
    assert found["54-1"]["trajectory_length"] == pytest.approx(80.3 + 12119.5, abs=1)
    assert any("land side taken as right" in warning for warning in log.warnings)


def test_79_1_from_the_klic_delivery_to_the_three_crossing_pipes():
    national = QgsVectorLayer(str(shared("data/national/normtrajecten.shp")))
    (line,) = (feature for feature in national.getFeatures() if feature["traject-id"] == "79-1")
    profile = {"norm": float(line["ondergrens"]), "crest_level": 23.0, "ground_level": 21.0, "water_level": 22.4}
    pipes = run("importklic", INPUT=shared("data/79-1/klic_imkl_2.0.zip"))["OUTPUT"]
    result = assess(TRAJECTORY=layer("MultiLineString", profile, [line.geometry().asWkt()]), PIPELINES=pipes)
    crossing = [f for f in result["OUT_PIPELINES"].getFeatures() if f.geometry().intersects(line.geometry())]
    assert len(crossing) == 3 and result["OUT_PIPELINES"].featureCount() == 1661
    assert {row["name"] for row in rows(result["OUT_PIPELINES"]) if row["position"] == "crossing"} == {
        f["name"] for f in crossing
    }
    assert {pipe["verdict"] for pipe in crossing} == {"fail"}
    for pipe in crossing:
        assumed = ["depth 1 m from the network default", "piping not checked", "stability not checked"]
        assumed += ["pressure unknown: default 10 bar", "material unknown"] if pipe["substance"] == "water" else []
        assert all(words in pipe["note"] for words in assumed)
