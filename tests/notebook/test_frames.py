"""What goes in and comes out of the Python functions. Nothing here needs QGIS."""

import doctest
import importlib
import pickle
import re
import subprocess

import dikescan
import geopandas
import numpy as np
import pandas
import pytest
from dikescan import InputError
from shapely.geometry import LineString, Point
from support import ROOT, cases, cleandike
from support.cleandike import frame

pytestmark = pytest.mark.filterwarnings("ignore::dikescan.notebook.DikeScanWarning")
DESIGN = {"method": "design", "trajectory_length": 10_000}
LINE = LineString([(150_000, 450_000), (150_200, 450_000)])


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    return cleandike.layers(tmp_path_factory.mktemp("clean"))


def rows(count=1, **changes):
    return pandas.DataFrame(cases.ROW | changes, index=range(count))


@pytest.mark.parametrize("crs", [28992, 4326, 3857, 7415, 25831, None])
def test_the_clean_dike_in_any_crs(clean, crs):
    line = clean["trajectory"].to_crs(crs) if crs else geopandas.GeoDataFrame(clean["trajectory"].to_wkt().iloc[:, :2])
    line = line if crs else line.set_geometry(list(clean["trajectory"].geometry))
    result = dikescan.assess(**clean | {"trajectory": line, "water_levels": clean["water_levels"].to_crs(4326)})
    assert result.cross_sections["beta_piping"].min() == pytest.approx(cleandike.BETA, abs=0.06)
    assert result.sections.crs.to_epsg() == (crs if crs in (7415, 25831) else 28992)
    assert result.sections.length.sum() == pytest.approx(100, abs=0.1) and result.pipelines is None


def test_results_are_plain_and_survive_a_pickle_and_a_file(clean, tmp_path):
    pipe = LineString([(150_010, 449_970), (150_090, 449_970)])
    pipes = frame([pipe], substance="water", material="steel", diameter=200, pressure=4, depth=1).to_crs(4326)
    result = pickle.loads(pickle.dumps(dikescan.assess(**clean, pipelines=pipes)))
    assert result.pipelines.crs == pipes.crs and result.pipelines.geometry[0].equals(pipes.geometry[0])
    assert result.craters.crs.to_epsg() == 28992 and result.craters.geometry[0].contains(pipe)
    for name in ("sections", "cross_sections", "scenarios", "exits", "pipelines", "craters", "summary"):
        table = getattr(result, name)
        cells = table.drop(columns="geometry", errors="ignore").astype(object).to_numpy().ravel()
        assert {type(cell) for cell in cells} <= {str, float, int, type(None)}
        if name != "summary":
            table.to_file(tmp_path / "results.gpkg", layer=name)
            assert list(geopandas.read_file(tmp_path / "results.gpkg", layer=name)["status"]) == list(table["status"])


def test_the_steps_in_turn_give_what_assess_gives_doubts_included(clean):
    """The water-level table stops short, which is a doubt: it must last through frames that hold only text."""
    given = clean | {"water_levels": frame([Point(150_050, 450_080)], h_10=2.1, h_100=2.5)}
    table = dikescan.crosssections(given["trajectory"], given["dem"], water_levels=given["water_levels"])
    table = dikescan.attachdata(table, subsoil=given["subsoil"], water_levels=given["water_levels"])
    table = dikescan.overtopping(dikescan.piping(table.to_crs(4326)))
    steps, whole = dikescan.assemble(table, trajectory=given["trajectory"]), dikescan.assess(**given)
    assert whole.sections["doubts"].notna().all() and list(steps.sections["doubts"]) == list(whole.sections["doubts"])
    np.testing.assert_allclose(steps.sections["pf_total"], whole.sections["pf_total"], rtol=1e-3)
    assert list(steps.summary["verdict"]) == list(whole.summary["verdict"]) != ["pass"]


def test_a_users_index_and_types_come_back_and_the_input_is_untouched():
    given = rows(2, seepage_length=[60, 120], code=[2**60 + 1, 3], seen=pandas.to_datetime(["2020-01-02", None]))
    given = given.assign(kind=pandas.Categorical(["a", "b"]), name=["north", "south"]).set_index("name")
    before = given.copy()
    checked = dikescan.piping(given, **DESIGN)
    pandas.testing.assert_frame_equal(given, before)
    pandas.testing.assert_frame_equal(checked[before.columns], before)
    assert type(checked) is pandas.DataFrame and checked["fos_erosion"]["south"] > checked["fos_erosion"]["north"]


@pytest.mark.parametrize("kind", ["float64", "Float64", "object", "string", "category"])
def test_every_kind_of_empty_cell_costs_its_row_alone(kind):
    given = rows(2).assign(d70=pandas.Series([2.5e-4, None]).astype(kind))
    with pytest.warns(dikescan.DikeScanWarning, match="1 of 2 rows: .*d70") as said:
        checked = dikescan.piping(given, **DESIGN)
    assert said[0].filename == __file__ and list(checked["status"] == "no_result") == [False, True]
    assert checked["pf_piping"][0] == dikescan.piping(rows(), **DESIGN)["pf_piping"][0]


def test_files_are_read_as_the_plugin_reads_them(tmp_path):
    expected = dikescan.piping(rows(), **DESIGN)["pf_piping"][0]
    (tmp_path / "dutch.csv").write_text("Title\n" + rows().to_csv(sep=";", decimal=",", index=False), "cp1252")
    rows(WKT="POINT (150000 450000)").to_csv(tmp_path / "points.csv", index=False)
    for name, level in (("other", 0), ("exits", 4)):
        frame([Point(150_000, 450_000)], **cases.ROW | {"water_level": level}).to_file(tmp_path / "a.gpkg", layer=name)
    sheets = [tmp_path / "book.xlsx", tmp_path / "a.gpkg"]
    subprocess.run(["ogr2ogr", "-f", "XLSX", *sheets], check=True, capture_output=True)
    for file in ("dutch.csv", "points.csv", "book.xlsx|layername=exits", "a.gpkg|layername=exits"):
        checked = dikescan.piping(tmp_path / file, **DESIGN)
        assert checked["pf_piping"][0] == pytest.approx(expected, rel=1e-12)
        assert isinstance(checked, geopandas.GeoDataFrame) == file.startswith(("points", "a."))
    (tmp_path / "broken.gpkg").write_text("no database")
    for file in ("absent.csv", "broken.gpkg", "a.gpkg|layername=absent", "book.xlsx|layername=absent"):
        with pytest.raises(InputError, match=r"cannot be opened|has no sheet"):
            dikescan.piping(tmp_path / file)


def test_a_users_column_or_index_with_the_name_of_a_result_is_kept():
    given = rows(method="sounding")
    for table in (given, given.set_index("method")):
        checked = dikescan.piping(table, **DESIGN)
        assert (checked["method"][0], checked["input_method"][0]) == ("design", "sounding")
    again = dikescan.piping(checked, **DESIGN | {"method": "characteristic"})
    assert again["method"][0] == "characteristic" and set(again.columns) == set(checked.columns)


def test_rows_that_are_repeated_per_scenario_can_be_saved(tmp_path):
    soil = pandas.DataFrame(cases.SOIL | {"scenario": ["a", "b"], "scenario_weight": 0.5})
    dikescan.attachdata(frame([Point(150_000, 450_000)], fid=7), subsoil=soil).to_file(tmp_path / "a.gpkg")
    assert list(geopandas.read_file(tmp_path / "a.gpkg")["input_fid"]) == [7, 7]


def test_surveyed_levels_do_not_change_with_the_crs(clean):
    profile = list(zip(109.75 - 0.5 * np.arange(540), cleandike.levels()[:, 0]))
    lines = [LineString([(150_012.5 + 25 * n, 450_000 + y, z) for y, z in profile]) for n in range(4)]
    profiles = frame(lines, profile_id=list("abcd")).to_crs(4326).set_crs(4979, allow_override=True)
    found = dikescan.crosssections(clean["trajectory"], profiles=profiles, land_side="right")
    assert list(found["crest_level"]) == pytest.approx([6] * 4, abs=0.01), found["note"][0]


def test_a_table_with_x_and_y_is_a_layer_of_points():
    soil = pandas.DataFrame(cases.SOIL | {"x": [150_050, 150_150], "y": 449_980, "aquifer_top": [-2.0, -6.0]})
    line = frame([LINE], **cases.SHAPE, norm=10_000, water_level=4.0).to_crs(4326)
    found = dikescan.assess(line, subsoil=soil, spacing=101, land_side="right").scenarios
    assert list(found.groupby("chainage")["aquifer_top"].min()) == [-2, -6]


def test_a_choice_of_columns():
    plain = dikescan.assess(frame([LINE], **cases.DIKE), spacing=200).sections
    odd = frame([LINE], **cases.DIKE | {"aquifer_k": 5e-3, "k1": 8.64})
    choice = {"aquifer_k": {"column": "k1", "unit": "m/d"}}
    chosen = dikescan.assess(odd, spacing=200, columns={"trajectory": choice}).sections
    np.testing.assert_allclose(chosen["pf_piping"], plain["pf_piping"], rtol=1e-6)
    with pytest.raises(InputError, match="'DIKE', which is no layer"):
        dikescan.assess(odd, columns={"dike": choice})


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"spaceing": 10}, TypeError, "no keyword 'spaceing'. Did you mean 'spacing'"),
        ({"SUBSOIL": "a.csv"}, TypeError, "Did you mean 'subsoil'"),
        ({"out_sections": "a.gpkg"}, TypeError, "to_file"),
        ({"well_price": 1}, TypeError, "no keyword 'well_price'"),
        ({"spacing": 0}, InputError, "SPACING cannot be 0; give a value from 0.5 to 10000"),
        ({"spacing": "wide"}, InputError, "SPACING cannot be 'wide'"),
        ({"level_offset": float("nan")}, InputError, "LEVEL_OFFSET cannot be nan"),
        ({"seed": 1.5}, InputError, "whole number"),
        ({"method": "exact"}, InputError, "choose one of auto, design"),
        ({"norm": "10.000"}, InputError, "ambiguous"),
        ({"norm": -3}, InputError, "return period"),
        ({"accept": ["nothing"]}, InputError, "'nothing', which is no doubt"),
        ({"subsoil": [1, 2]}, InputError, "subsoil is a list"),
        ({"subsoil": pandas.DataFrame([[1, 2]], columns=["d70", "d70"])}, InputError, "two columns called 'd70'"),
        ({"dem": np.zeros((2, 2))}, InputError, "path of a raster"),
        ({"dem": "absent.tif"}, InputError, "Raster 'absent' cannot be read"),
        ({"trajectory": frame([LINE], norm=100).set_crs(4326, allow_override=True)}, InputError, "do not fit its CRS"),
        ({"subsoil": frame([LINE]).set_crs(4326, allow_override=True)}, InputError, "'subsoil' do not fit its CRS"),
        ({"trajectory": geopandas.GeoSeries([LineString([(5, 52), (5.1, 52)])])}, InputError, "in degrees"),
    ],
)
def test_bad_arguments_are_named(keywords, error, message):
    with pytest.raises(error, match=message):
        dikescan.assess(**{"trajectory": frame([LINE], **cases.DIKE)} | keywords)


def test_a_later_step_is_held_to_the_settings_of_its_input():
    scenarios = dikescan.assess(frame([LINE], **cases.DIKE), spacing=200, level_offset=0.5, a_piping=0.9).scenarios
    with pytest.raises(InputError, match=r"checked with LEVEL_OFFSET=0\.5"):
        dikescan.overtopping(scenarios)
    with pytest.warns(dikescan.DikeScanWarning, match=r"A_PIPING was 0\.9"):
        higher = dikescan.overtopping(scenarios, level_offset=1.0)
    assert higher["fos_erosion"][0] < scenarios["fos_erosion"][0]


def test_the_docstring_examples():
    names = (f"dikescan.notebook.{path.stem}" for path in (ROOT / "notebook").glob("[!_]*.py"))
    results = [doctest.testmod(importlib.import_module(name)) for name in names]
    assert sum(result.attempted for result in results) > 10 and not any(result.failed for result in results)


def test_the_manual_lists_the_public_names():
    table = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    listed = {name for cell in re.findall(r"^\| (`.*?) \|", table, re.M) for name in re.findall(r"`(\w+)`", cell)}
    assert listed == set(dikescan.notebook.__all__) == set(dikescan._FOR_PYTHON) <= set(dir(dikescan))


def test_a_header_of_two_rows_is_refused():
    given = rows()
    given.columns = pandas.MultiIndex.from_product([given.columns, ["cm"]])
    with pytest.raises(InputError, match="header of several rows"):
        dikescan.piping(input=given)
