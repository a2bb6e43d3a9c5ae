"""Files as users have them."""

import json

import numpy as np
import pytest
from dikescan.core.table import Table
from dikescan.processing.layers.spreadsheet import read_sheet, write_sheets
from qgis.core import QgsVectorLayer
from support import ROOT, cases, shared, shared_csv
from support.layers import MEMORY, Failed, Log, assess, case_48_1, column, layer, rows, run

pytestmark = pytest.mark.usefixtures("qgis")
CLEAN = {name: [value, value] for name, value in cases.ROW.items()} | {
    "water_level": [4.0, 4.5],
    "response": [0.8, None],
}
DUTCH = {"cover_thickness": "Deklaagdikte", "polder_level": "POLDERPEIL", "seepage_length": "kwelweglengte"}


def text(separator=",", mark=".", names=None, norm="10000", missing="", above="", between=""):
    header = separator.join((names or {}).get(name, name) for name in CLEAN)
    cells = [[missing if v is None else str(v).replace(".", mark) for v in row] for row in zip(*CLEAN.values())]
    return above + header + "\r\n" + f"\r\n{between}".join(separator.join([norm, *row[1:]]) for row in cells) + "\r\n"


FILES = {
    "plain": text().encode(),
    "dutch": text(";", ",", DUTCH, "1:10.000").encode("utf-8-sig"),
    "utf16": text("\t", ",", norm="1/10000").encode("utf-16"),
    "title": text(";", ",", norm="1e-4", above="Coëfficiënten;;\r\n;;\r\n", between=";;\r\n").encode("cp1252"),
    "missing": text(names={name: name.upper() for name in CLEAN}, missing="-9999").encode(),
}


def piping(source):
    return column(run("piping", INPUT=source, METHOD="design")["OUTPUT"], "pf_piping")


@pytest.fixture(scope="module")
def clean(qgis):
    return piping(layer("None", CLEAN, [None, None]))


@pytest.mark.parametrize("way", ["path", "ogr", "delimitedtext"])
@pytest.mark.parametrize("name", FILES)
def test_csv_by_path_and_as_a_layer(clean, tmp_path, name, way):
    path = tmp_path / "table.csv"
    path.write_bytes(FILES[name])
    uri = f"{path.as_uri()}?type=csv&geomType=none" if way == "delimitedtext" else str(path)
    assert piping(path if way == "path" else QgsVectorLayer(uri, "table", way)) == pytest.approx(clean, rel=1e-9)


@pytest.mark.parametrize("as_text", [False, True])
def test_xlsx_with_a_title_and_numbers_as_text(clean, tmp_path, as_text):
    written = (lambda value: value and str(value).replace(".", ",")) if as_text else (lambda value: value)
    columns = {
        f"Title {n}": [None, DUTCH.get(name, name), *map(written, own)] for n, (name, own) in enumerate(CLEAN.items())
    }
    write_sheets(
        tmp_path / "a.xlsx",
        {"Blad1": Table.of("", {k: [c if c is None else str(c) for c in v] for k, v in columns.items()})},
    )
    for source in (tmp_path / "a.xlsx", QgsVectorLayer(str(tmp_path / "a.xlsx"), "a")):
        assert piping(source) == pytest.approx(clean, rel=1e-9)


def test_names_cut_short_by_a_shapefile(clean):
    cut = {name[:10]: values for name, values in CLEAN.items()}
    assert piping(layer("None", cut, [None, None])) == pytest.approx(clean, rel=1e-9)
    with pytest.raises(Failed, match="column 'dike_cover': the name was cut short"):
        piping(layer("None", cut | {"dike_cover": 1.0}, [None, None]))


def test_the_template_can_be_filled_in(tmp_path):
    template = ROOT / "resources" / "template.xlsx"
    given = cases.SOIL | {"aquifer_k": 8.64, "d70": 0.3, "from_m": 0.0, "to_m": 500.0, "h_1000": 3.5, "h_10000": 4.0}
    sheets = {}
    for name in ("subsoil", "water_levels"):
        sheets[name] = Table.of(name, {head: [given.get(head.split()[0])] for head in read_sheet(template, name)[0]})
    write_sheets(tmp_path / "filled.xlsx", sheets)
    shape, usual = ["LineString(150000 450000, 150500 450000)"], {"METHOD": "design", "SPACING": 250}
    tables = {name.upper(): f"{tmp_path / 'filled.xlsx'}|layername={name}" for name in sheets}
    filled = assess(TRAJECTORY=layer("LineString", cases.SHAPE, shape), NORM="10000", **tables, **usual)
    plain = assess(TRAJECTORY=layer("LineString", cases.DIKE, shape), **usual)
    assert column(filled["OUT_SECTIONS"], "pf_piping") == pytest.approx(
        column(plain["OUT_SECTIONS"], "pf_piping"), rel=1e-4
    )


def test_hydra_nl_and_a_folder_of_hydra_ring_tables():
    one = rows(run("importwaterlevels", INPUT=shared("data/formats/hfreq.txt"))["OUTPUT"])
    assert len(one) == 46 and one[4] == {"location": "formats", "level": 2.38, "frequency": 5.8676764e-02}
    folder = shared("data/38-1/water_levels")
    every = run("importwaterlevels", INPUT=folder)["OUTPUT"]
    assert len(set(column(every, "location"))) == len(list(folder.iterdir()))
    assert 1 / column(every, "frequency")[0] == pytest.approx(9.7619, rel=1e-4)  # the file's own return period
    places, log = layer("Point", {"naam": ["rw000", "dp9"]}, ["Point(150100 450050)", "Point(0 0)"]), Log()
    placed = run("importwaterlevels", log, FOLDER=folder, LOCATIONS=places)["OUTPUT"]
    assert "have no file, the first being 'dp9'" in log.warnings[0]
    dike = layer("LineString", cases.DIKE | {"norm": 16588.0}, ["LineString(150000 450000, 150100 450000)"])
    assert column(assess(TRAJECTORY=dike, WATER_LEVELS=placed)["OUT_CROSS_SECTIONS"], "design_level") == pytest.approx(
        10, abs=1e-3
    )


@pytest.mark.parametrize(
    ("name", "count", "first"),
    [
        ("formats/surfacelines.csv", 15, ("13-5_0001", 115100.682, -1.17)),
        ("formats/surfacelines_trailing_separators.csv", 26, ("Vak_01_AD642M075", 159872.16, 5.02)),
        ("formats/profiles_long_form.csv", None, ("AD640M00", 160107.19108, 4.8864)),
        ("48-1/profiles.csv", 106, ("48-1_dp129+72", 199597.275, 7.2)),
        ("purmer/labelled_profiles.csv", 16, ("PU0013_87074-1_DWP001", 8.0, -3.17)),
    ],
)
def test_every_layout_of_profiles(name, count, first):
    path = shared(f"data/{name}")
    count = count or len({line.split(";")[5] for line in path.read_text().splitlines()[1:]})
    found = run("importprofiles", INPUT=path)["OUTPUT"]
    feature = next(found.getFeatures())
    vertex = feature.geometry().vertexAt(0)
    assert found.featureCount() == count and (feature["profile_id"], vertex.x(), vertex.z()) == first


def test_the_given_points_of_48_1_go_before_detection():
    profiles = run("importprofiles", INPUT=shared("data/48-1/profiles.csv"))["OUTPUT"]
    given = {"TRAJECTORY": case_48_1()["TRAJECTORY"], "PROFILES": profiles, "LANDMARKS": shared("data/48-1/labels.csv")}
    cross, labels = run("crosssections", **given, POINTS=MEMORY)["OUTPUT"], shared_csv("data/48-1/labels.csv")
    at = dict(zip(zip(labels["profile"], labels["label"]), np.column_stack([labels["x"], labels["y"]])))
    surveyed = [feature for feature in cross.getFeatures() if feature["profile_id"]]
    assert len(surveyed) == 106
    for feature in surveyed:  # one survey is oblique, so the toes are measured along the cross-section
        start, end = (np.array([point.x(), point.y()]) for point in feature.geometry().vertices())
        base = at[feature["profile_id"], "inner_toe"] - at[feature["profile_id"], "outer_toe"]
        assert feature["dike_width"] == pytest.approx(base @ (end - start) / np.hypot(*(end - start)), abs=0.01)


def test_the_exit_points_of_224_are_noticed_to_lie_on_the_water_side():
    file, log = shared("data/224/layers.gpkg"), Log()
    names = {"OUTER_TOE": "buitenteenlijn", "INNER_TOE": "binnenteenlijn", "EXIT_POINTS": "uittredepunten"}
    own = {key: f"{file}|layername={name}" for key, name in (names | {"ENTRY_LINE": "intredelijn"}).items()}
    line = next(QgsVectorLayer(f"{file}|layername=dijktraject").getFeatures()).geometry().asWkt()
    dike = layer("LineString", cases.SHAPE | {"crest_level": 11.0, "ground_level": 5.0}, [line])
    cross = run("crosssections", log, TRAJECTORY=dike, REACH_WATER=600, REACH_LAND=600, **own)["OUTPUT"]
    assert "of 58 exit points lie on the water side" in log.warnings[0]
    points = QgsVectorLayer(own["EXIT_POINTS"])
    landward = np.sum(column(points, "afstand_binnenteenlijn") < column(points, "afstand_buitenteenlijn"))
    assert sum(len(json.loads(text or "[]")) for text in column(cross, "exits_xz")) == landward == 2
    assert any("lies on the water side" in (note or "") for note in column(cross, "note"))


def test_the_zipped_shapefile_without_a_crs_the_ahn_tile_and_the_water_boards_tables_open():
    log, zipped = Log(), shared("data/formats/dike_without_prj.zip")
    cross = run("crosssections", log, TRAJECTORY=zipped, NORM="10000")["OUTPUT"]
    assert cross.crs().authid() == "EPSG:28992" and cross.featureCount() > 70 and "no CRS" in log.warnings[0]
    line = layer("LineString", {"norm": 1000}, ["LineString(32500 370000, 34000 371000)"])
    cross = run("crosssections", TRAJECTORY=line, DEM=shared("data/formats/ahn_5m.tif"))["OUTPUT"]
    assert sum("misses the dike" in note for note in column(cross, "note")) > 20
    sections = run("crosssections", TRAJECTORY=shared("data/38-1/sections.geojson"), NORM="30000", SPACING=500)[
        "OUTPUT"
    ]
    assert sections.featureCount() > 50
