"""Layers in, layers out: what passes through, how results look, and what a fault leaves behind."""

import json
import sqlite3
from contextlib import closing

import numpy as np
import pytest
from dikescan.processing import base, package
from dikescan.processing.layers import geopackage
from dikescan.processing.layers.disk import tables as writers
from osgeo import gdal
from qgis.core import QgsExpression, QgsExpressionContext, QgsExpressionContextUtils, QgsVectorLayer
from support.cases import DIKE, ROW, trapezium
from support.layers import MEMORY, Failed, Log, assess, column, layer, rows, run

pytestmark = pytest.mark.usefixtures("qgis")
LINE = "LineString (150000 450000, 150400 450000)"
PIPE = {"substance": "water", "material": "PVC", "diameter": 160.0, "pressure": 3.0}


def dike(shape=LINE, kind="LineString", crs="EPSG:28992", **changes):
    return layer(kind, DIKE | changes, [shape], crs)


def test_a_table_keeps_its_rows_order_types_and_geometry(tmp_path):
    source = tmp_path / "exits.geojson"
    features = [
        {"type": "Feature", "geometry": {"type": "Point", "coordinates": [float(f"5.{n}"), 52]}}
        | {"properties": {"fid": 7, "code": 2**60 + n, "seen": f"2024-05-0{n}", **ROW}}
        for n in (3, 1, 2)
    ]
    source.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    result = run("piping", INPUT=source, OUTPUT=tmp_path / "out.gpkg")["OUTPUT"]
    assert [row["code"] - 2**60 for row in rows(result)] == [3, 1, 2]
    assert [row["seen"].day() for row in rows(result)] == [3, 1, 2]
    assert [f.geometry().asPoint().x() for f in result.getFeatures()] == [5.3, 5.1, 5.2]
    assert result.crs().authid() == "EPSG:4326" and np.isfinite(column(result, "pf_piping")).all()


@pytest.mark.parametrize("suffix", ["csv", "xlsx", "gpkg"])
def test_a_dutch_csv_in_and_any_table_out(tmp_path, suffix):
    text = ";".join(ROW) + "\n" + ";".join(str(value).replace(".", ",") for value in ROW.values()) + "\n"
    (tmp_path / "in.csv").write_text("Berekening één\n\n" + text, encoding="cp1252")
    result = run("piping", INPUT=tmp_path / "in.csv", OUTPUT=tmp_path / f"out.{suffix}")["OUTPUT"]
    clean = run("piping", INPUT=layer("None", ROW, [None]))["OUTPUT"]
    assert float(rows(result)[0]["pf_piping"]) == pytest.approx(rows(clean)[0]["pf_piping"], rel=1e-9)


def test_an_empty_table_gives_an_empty_result():
    empty = layer("None", ROW, [None])
    empty.dataProvider().truncate()
    assert run("piping", INPUT=empty)["OUTPUT"].featureCount() == 0


@pytest.mark.parametrize(
    ("kind", "shape", "crs"),
    [
        ("LineStringZM", "LineString ZM (150000 450000 1 2, 150000 450000 1 2, 150400 450000 1 3)", "EPSG:28992"),
        (
            "CompoundCurve",
            "CompoundCurve (CircularString (150000 450000, 150200 450000.01, 150400 450000))",
            "EPSG:28992",
        ),
        ("LineString", LINE, ""),
        ("LineString", "LineString (0 0, 400 0)", ""),
        ("LineString", "LineString (-90 30, -89.995854 30)", "EPSG:4326"),
    ],
    ids=["z and m", "curve", "no crs", "local", "abroad"],
)
def test_lines_as_they_come(kind, shape, crs):
    (expected,), (found,) = (rows(assess(TRAJECTORY=line)["OUT_SUMMARY"]) for line in (dike(), dike(shape, kind, crs)))
    assert (found["length"], found["pf_total"]) == pytest.approx((400, expected["pf_total"]), rel=1e-3)


def test_coordinates_that_do_not_fit_the_crs():
    with pytest.raises(Failed, match="do not fit its CRS"):
        assess(TRAJECTORY=dike(crs="EPSG:4326"))


@pytest.mark.parametrize("no_data", [-9999.0, 3.4e38])
def test_a_tiled_dem_with_undeclared_no_data(tmp_path, no_data):
    levels = np.repeat(trapezium(np.arange(-99.5, 200))[:, None], 200, axis=1).astype(np.float32)
    levels[150:170] = no_data
    for number in range(2):
        tile = gdal.GetDriverByName("GTiff").Create(str(tmp_path / f"{number}.tif"), 200, 300, 1, gdal.GDT_Float32)
        tile.SetGeoTransform((150000 + 200 * number, 1, 0, 450100, 0, -1))
        tile.WriteRaster(0, 0, 200, 300, levels.tobytes())
        tile = None
    gdal.BuildVRT(str(tmp_path / "dem.vrt"), [str(tmp_path / f"{number}.tif") for number in range(2)]).FlushCache()
    cross = run("crosssections", TRAJECTORY=dike(), DEM=tmp_path / "dem.vrt")["OUTPUT"]
    assert column(cross, "dike_width") == pytest.approx(35) and column(cross, "ground_level") == pytest.approx(0)
    assert all("water without data from 50 to 70 m" in note for note in column(cross, "note"))


def test_without_subsoil_the_map_is_grey_with_the_reason():
    sections = assess(TRAJECTORY=layer("LineString", {"norm": 1000.0}, [LINE]))["OUT_SECTIONS"]
    assert all(row["class_boi"] is None and "no input layer gives d70" in row["note"] for row in rows(sections))


def test_one_geopackage_opens_styled_and_versioned(tmp_path):
    path = tmp_path / "it's done.gpkg"
    pipes = layer("LineString", PIPE | {"name": "<b>main"}, ["LineString (150100 449980, 150300 449980)"])
    run("assess", TRAJECTORY=dike(), PIPELINES=pipes, OUT_SECTIONS=path, OUT_PIPELINES=path, OUT_SUMMARY=path)
    sections = QgsVectorLayer(f"{path}|layername=sections")
    categories = {
        c.value(): (c.symbol().symbolLayer(1).color().name(), c.label()) for c in sections.renderer().categories()
    }
    assert sections.renderer().classAttribute() == "class_boi"
    assert (
        categories["-II"] == ("#ff0000", "-II: too weak, fails the norm by itself") and categories[""][0] == "#a6a6a6"
    )
    assert sections.attributeAlias(sections.fields().indexOf("pf_piping")) == "Probability of piping [1/year]"
    assert {"sections", "sections_wbi"} <= set(sections.listStylesInDatabase()[2])
    assert geopackage.format_version(path) == 1
    verdicts = QgsVectorLayer(f"{path}|layername=pipelines")
    for styled, expected in ((sections, "1 in "), (verdicts, "&lt;b>main")):
        context = QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(styled))
        context.setFeature(next(styled.getFeatures()))
        tip = QgsExpression.replaceExpressionText(styled.mapTipTemplate(), context)
        assert expected in tip and "[%" not in tip


def test_memory_layers_are_styled_too():
    assert assess(TRAJECTORY=dike())["OUT_CROSS_SECTIONS"].renderer().classAttribute() == "class_wbi"


def test_a_file_of_a_later_format_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(geopackage, "FORMAT_VERSION", 99)
    run("crosssections", TRAJECTORY=dike(), OUTPUT=tmp_path / "later.gpkg")
    monkeypatch.undo()
    with pytest.raises(Failed, match="newer DikeScan"):
        run("piping", INPUT=tmp_path / "later.gpkg")


def tables(path):
    with closing(sqlite3.connect(path)) as database:
        names = [name for (name,) in database.execute("select table_name from gpkg_contents")]
        return {name: database.execute(f'select count(*) from "{name}"').fetchone()[0] for name in names}


def test_a_second_run_replaces_its_own_layers_and_keeps_the_others(tmp_path):
    path = tmp_path / "all.gpkg"
    opened = run("assess", TRAJECTORY=dike(), OUT_SECTIONS=path, OUT_CROSS_SECTIONS=path)
    run("assess", TRAJECTORY=dike(), SECTION_LENGTH=50, OUT_SECTIONS=f"ogr:dbname='{path}' table=\"sections\" (geom)")
    assert (tables(path)["sections"], tables(path)["cross_sections"]) == (8, 16) and opened


def test_progress_rises_to_the_end():
    log = Log()
    assess(feedback=log, TRAJECTORY=dike())
    assert log.steps == sorted(log.steps) and len(log.steps) > 8 and log.steps[-1] == pytest.approx(100)


@pytest.mark.parametrize("at", [10, 50, 93])
def test_cancelling_leaves_the_earlier_result(tmp_path, at):
    path, log = tmp_path / "result.gpkg", Log()
    assess(TRAJECTORY=dike(), OUT_SECTIONS=path)
    before = tables(path)
    log.progressChanged.connect(lambda percent: percent >= at and log.cancel())
    assert assess(feedback=log, TRAJECTORY=dike(), SECTION_LENGTH=10, OUT_SECTIONS=path) == {}
    assert tables(path) == before and not list(tmp_path.glob(".dikescan*"))


def test_a_fault_in_the_last_output_leaves_no_first(tmp_path, monkeypatch):
    def full(*_):
        raise OSError("No space left on device")

    monkeypatch.setattr(writers, "write_csv", full)
    with pytest.raises(Failed, match="Earlier results are unharmed"):
        assess(TRAJECTORY=dike(), OUT_SECTIONS=tmp_path / "sections.gpkg", OUT_SUMMARY=tmp_path / "summary.csv")
    assert not list(tmp_path.iterdir())


def test_bad_destinations_are_refused_before_any_work(tmp_path):
    path = tmp_path / "cross.gpkg"
    run("crosssections", TRAJECTORY=dike(), OUTPUT=path)
    for changes, message in (
        ({"OUTPUT": path}, "would overwrite the input"),
        ({"OUTPUT": tmp_path / "absent" / "a.gpkg"}, "cannot be written"),
        ({"OUTPUT": tmp_path / "a.csv", "OUT_FRAGILITY": tmp_path / "a.csv"}, "Several outputs"),
        ({"NORM": "often"}, "NORM: 'often'"),
    ):
        with pytest.raises(Failed, match=message):
            run("piping", INPUT=path, **changes)
    assert tables(path)["cross"] == 16


def test_every_optional_output():
    wells = layer(
        "LineString", {"well_spacing": 10.0, "well_penetration": 1.0}, ["LineString (150000 449980, 150050 449980)"]
    )
    found = assess(TRAJECTORY=dike(), WELLS=wells, OUT_EXITS=MEMORY, OUT_SCENARIOS=MEMORY, OUT_FRAGILITY=MEMORY)
    assert next(found["OUT_EXITS"].getFeatures()).geometry().asWkt(1) == "Point (150012.5 449982.5)"
    assert found["OUT_SCENARIOS"].featureCount() == 16
    curves = {(row["cross_section"], row["mechanism"]) for row in rows(found["OUT_FRAGILITY"])}
    assert curves == {(n, "piping") for n in range(1, 17)} | {(1, "wells"), (2, "wells")}


def test_craters_of_a_layer_in_degrees_are_in_metres():
    zones = run("craters", INPUT=layer("LineString", PIPE, ["LineString (5 52, 5 52.001)"], "EPSG:4326"))["OUTPUT"]
    zone = next(zones.getFeatures())
    radius = zone["crater_radius"]
    assert zone.geometry().area() == pytest.approx(2 * radius * 111.26 + np.pi * radius**2, rel=0.005)


def test_a_missing_library_is_named(qgis, monkeypatch):
    monkeypatch.setattr(package, "_LIBRARIES", ("numpy", "not_installed"))
    algorithm = qgis.processingRegistry().algorithmById("dikescan:assess")
    assert isinstance(algorithm, base.Algorithm)
    able, message = algorithm.canExecute()
    assert not able and "python3-not_installed" in message


def test_stability_with_a_layer_table_and_overtopping_each_have_their_style(tmp_path):
    (tmp_path / "layers.csv").write_text("laag;bovenkant;gewicht;cohesie;phi\nklei;9;17,5;5;25\nzand;-2;20;0;32\n")
    cross = run("crosssections", TRAJECTORY=dike(level_loc=2.0, level_scale=0.25), SPACING=200)["OUTPUT"]
    stable = run("stability", INPUT=cross, LAYERS=tmp_path / "layers.csv", OUT_SLIP_SURFACES=MEMORY)
    assert column(stable["OUTPUT"], "n_cross") == pytest.approx(1 + 0.033 * 400 / 50)
    assert next(stable["OUT_SLIP_SURFACES"].getFeatures()).geometry().vertexAt(0).z() == pytest.approx(5, abs=0.01)
    sections = run(
        "assemble", INPUT=run("overtopping", INPUT=stable["OUTPUT"])["OUTPUT"], OUTPUT=tmp_path / "map.gpkg"
    )["OUTPUT"]
    assert set(column(sections, "mechanisms")) == {"stability, overflow"}
    assert set(sections.listStylesInDatabase()[2]) == {
        "map",
        "sections_wbi",
        "sections_stability",
        "sections_overtopping",
    }
