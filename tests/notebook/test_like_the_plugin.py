"""The Python functions beside the algorithms in real QGIS: the same parameters, rules and numbers."""

import ast
import inspect
import json

import dikescan
import numpy as np
import pandas
import pytest
from dikescan.core import allowed
from dikescan.notebook import crs, maps
from dikescan.notebook.run import Run
from dikescan.processing import parameters
from dikescan.processing.demo import write_example
from dikescan.processing.layers import crs as qgis_crs
from dikescan.processing.maps import styles
from dikescan.processing.provider import ALGORITHMS
from pyproj import CRS, Transformer
from qgis.core import QgsCoordinateReferenceSystem, QgsCoordinateTransformContext, QgsRectangle
from shapely import wkb
from shapely.geometry import LineString
from support import ROOT, cases, cleandike, vanloon
from support.layers import MEMORY, assess, column, run

pytestmark = pytest.mark.filterwarnings("ignore::dikescan.notebook.DikeScanWarning")
IN_PYTHON = {kind.__name__.lower(): kind for kind in ALGORITHMS if kind.__name__.lower() in dir(dikescan)}


def assert_same(frame, layer):
    names = [name for name in layer.fields().names() if name != "fid"]
    assert len(frame) == layer.featureCount() > 0 and set(frame.columns) - {"geometry"} == set(names)
    for name in set(names) - {"run", "inputs"}:
        theirs = column(layer, name)
        if theirs.dtype == object:
            assert [None if pandas.isna(cell) else cell for cell in frame[name]] == list(theirs), name
        else:
            np.testing.assert_allclose(frame[name].astype(float), theirs, rtol=1e-9, err_msg=name)
    for shape, feature in zip(frame.get("geometry", ()), layer.getFeatures()):
        if feature.hasGeometry():
            assert shape.hausdorff_distance(wkb.loads(bytes(feature.geometry().asWkb()))) < 1e-6


def test_every_table_check_has_its_function():
    checks = "piping reliefwells stability overtopping pipelines pipegrowth craters"
    assert len(IN_PYTHON) >= 14 and set(checks.split()) < set(IN_PYTHON)


@pytest.mark.parametrize("name", IN_PYTHON)
def test_every_layer_and_setting_is_a_keyword(name, monkeypatch):
    class Accepted(Exception):
        pass

    def stop(self, *_, **__):
        raise Accepted(self.settings)

    given = [p for p in IN_PYTHON[name].PARAMETERS if not isinstance(p, parameters.Output)]
    keywords = {p.name.lower(): getattr(p, "default", None) for p in given}
    monkeypatch.setattr(Run, "required", stop)
    with pytest.raises(Accepted):
        getattr(dikescan, name)(**keywords)
    layers = {p.name.lower() for p in given if not isinstance(p, parameters.Setting)}
    assert set(inspect.signature(getattr(dikescan, name)).parameters) == layers | {"settings"}
    for setting in (p for p in given if isinstance(p, parameters.Setting)):
        key = setting.name.lower()
        assert (setting.limits, setting.options) == (allowed.LIMITS.get(key), allowed.OPTIONS.get(key, ())), key


def test_assess_reads_every_layer_that_it_is_given(tmp_path):
    line = cleandike.frame([LineString([(150_000, 450_000), (150_100, 450_000)])], **cases.DIKE)
    for layer in IN_PYTHON["assess"].PARAMETERS:
        if isinstance(layer, (parameters.Layer, parameters.Raster)):
            with pytest.raises(dikescan.InputError, match="absent"):
                dikescan.assess(**{"trajectory": line, layer.name.lower(): tmp_path / "absent.gpkg"})


def test_the_example_gives_the_same_tables(qgis, tmp_path):
    given = write_example(tmp_path) | {"SPACING": 200, "SLIP_MODEL": "bishop", "LEVEL_OFFSET": 0.1}
    names = ("sections", "cross_sections", "scenarios", "pipelines", "craters", "exits", "slip_surfaces", "summary")
    theirs = assess(**given, **{f"OUT_{name.upper()}": MEMORY for name in names})
    ours = dikescan.assess(**{key.lower(): value for key, value in given.items()})
    for name in names:
        assert_same(getattr(ours, name), theirs[f"OUT_{name.upper()}"])
    assert ours.verdict == theirs["VERDICT"] and json.loads(ours.summary["inputs"][0])["DEM"] == "dem.tif"


CURVE = {name: value for name, value in (cases.ROW | cases.GUMBEL).items() if value is not None}
SLOPE = cases.DIKE | cases.AKKERMAN_SOILS
WAVES = {"norm": 1000, "ground_level": 0, "level_loc": 2, "level_scale": 0.25, "wave_height": 1, "wave_period": 4}
PIPE = {"substance": "gas", "material": "steel", "diameter": 200, "pressure": 8, "depth": 1}
TRIALS = {"crest_levels": "6:8:1", "outer_slopes": "0.25", "stone_sizes": "0.6", "berm_heights": "4"}


@pytest.mark.parametrize(
    ("name", "row", "settings", "table"),
    [
        ("piping", CURVE, {"level_offset": 0.3, "norm": "1/3000"}, ""),
        ("reliefwells", cases.ROW | {"well_spacing": 20, "well_penetration": 0.5}, {}, ""),
        ("overtopping", WAVES | cases.SHAPE, {}, ""),
        ("stability", SLOPE, {"slip_model": "bishop"}, ""),
        ("pipegrowth", CURVE, {"years": 3}, ""),
        ("craters", PIPE, {}, ""),
        ("designmeasures", cases.ROW, {"land_price": 50, "target_beta": 4.5}, "measures"),
        ("optimiseprofile", vanloon.PLACE, TRIALS | {"slip_model": "bishop"}, "profiles"),
    ],
)
def test_a_table_check_gives_the_same_table(qgis, tmp_path, name, row, settings, table):
    given = cleandike.frame([LineString([(150_000, 450_000), (150_100, 450_000)])], **row)
    given.to_file(tmp_path / "input.geojson")
    ours = getattr(dikescan, name)(tmp_path / "input.geojson", **settings)
    theirs = run(name, INPUT=tmp_path / "input.geojson", **{key.upper(): value for key, value in settings.items()})
    ours = getattr(ours, table) if table else ours
    assert "no_result" not in list(ours["status"]), ours["note"][0]
    assert_same(ours, theirs["OUTPUT"])


def test_the_optional_outputs_are_the_same(qgis, tmp_path):
    pandas.DataFrame([CURVE | SLOPE | cases.GUMBEL]).dropna(axis=1).to_csv(path := tmp_path / "a.csv", index=False)
    assert_same(
        dikescan.fragility(dikescan.piping(path)), run("piping", INPUT=path, OUT_FRAGILITY=MEMORY)["OUT_FRAGILITY"]
    )
    theirs = run("pipegrowth", INPUT=path, YEARS=2, OUT_YEARS=MEMORY)["OUT_YEARS"]
    assert_same(dikescan.growth_by_year(dikescan.pipegrowth(path, years=2)), theirs)
    theirs = run("stability", INPUT=path, METHOD="design", OUT_SLIP_SURFACES=MEMORY)["OUT_SLIP_SURFACES"]
    assert_same(dikescan.slip_surfaces(dikescan.stability(path, method="design")), theirs)


def test_the_plugin_reports_on_results_that_python_saved(qgis, tmp_path):
    result = dikescan.assess(**cleandike.layers(tmp_path), level_offset=0.25)
    for name in ("sections", "cross_sections"):
        getattr(result, name).to_file(tmp_path / "results.gpkg", layer=name)
    run("report", INPUT=f"{tmp_path / 'results.gpkg'}|layername=sections", HTML=tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert ">0.25<" in next(row for row in page.split("<tr") if ">LEVEL_OFFSET<" in row)


@pytest.mark.parametrize(
    ("epsg", "place", "expected"),
    [
        *((own, (5.3, 52.0), 28992) for own in (28992, 4326, 3857, 4258)),
        (25831, (5.3, 52.0), 25831),
        (31370, (4.4, 51.2), 31370),
        (3857, (9.9, 53.5), 32632),
        (4326, (-58.4, -34.6), 32721),
        (2263, (-74.0, 40.7), 32618),  # in feet
    ],
)
def test_the_same_crs_is_computed_in(qgis, epsg, place, expected):
    extent = Transformer.from_crs(4326, epsg, always_xy=True).transform(*place) * 2
    own, context = QgsCoordinateReferenceSystem(f"EPSG:{epsg}"), QgsCoordinateTransformContext()
    assert qgis_crs.metric("dike", own, QgsRectangle(*extent), context).postgisSrid() == expected
    assert crs.metric("dike", CRS(epsg), extent).to_epsg() == expected


def test_the_legend_is_the_plugins():
    assert maps.NO_RESULT.colour == styles.GREY
    assert {maps.NO_RESULT.meaning, maps.DOUBT.meaning} < set(styles.legend_texts())


def test_the_plugin_imports_none_of_this():
    paths = [ROOT / "plugin.py", *(path for top in ("core", "processing", "ui") for path in (ROOT / top).rglob("*.py"))]
    nodes = (node for path in paths for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))))
    imports = [ast.unparse(node) for node in nodes if isinstance(node, (ast.Import, ast.ImportFrom))]
    banned = ("notebook", "pandas", "pyproj", "rasterio", "openpyxl")
    assert len(imports) > 1000 and [line for line in imports if any(name in line for name in banned)] == []
