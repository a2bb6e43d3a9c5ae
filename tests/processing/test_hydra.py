"""Hydra's results and an HRD database, through `importwaterlevels`."""

import sqlite3
from contextlib import closing

import pytest
from qgis.core import QgsVectorLayer
from support import cases, shared
from support.layers import Failed, Log, assess, column, layer, rows, run

pytestmark = pytest.mark.usefixtures("qgis")
HEAD = "Randvoorwaardendatabase\tLocatie\tType Berekening\tOverslagdebiet [l/s/m]/Type bekleding\tTerugkeertijd [jaar]"
HEAD += "\tBelastingniveau [m+NAP]/Golfparameter [m]\tGolfinval [°]\n"


def export(path, *kinds, names="abc"):
    lines = (
        f"C:\\Users\\jansen\\hrd.sqlite\t{name}\t{kind}\t{discharge}\t{period}\t{level + rise:.3f}\t-\n"
        for kind, discharge, rise in kinds or [("Waterstand", "-", 0)]
        for name in names
        for period, level in ((10, 3.25), (100, 4.25), (1000, 5.25))
    )
    path.write_text(HEAD + "".join(lines), encoding="cp1252")
    return path


def hrd(path):
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("CREATE TABLE General (GeneralId)")
        database.execute("CREATE TABLE HRDLocations (HRDLocationId, Name, XCoordinate, YCoordinate)")
        places = [(number, f"dk_{number:05}", 150_000 + number, 450_000) for number in range(1, 500)]
        database.executemany("INSERT INTO HRDLocations VALUES (?, ?, ?, ?)", places)
    return path


def test_hydra_nls_table_gives_points():
    levels = run("importwaterlevels", INPUT=shared("data/41-4/DT41-4_WBI2017.csv"))["OUTPUT"]
    first = next(levels.getFeatures())
    assert levels.crs().authid() == "EPSG:28992" and first.geometry().asWkt() == "Point (188420 418765)"
    assert (first["level"], first["frequency"], len(set(column(levels, "location")))) == (10.691, 0.1, 199)


@pytest.mark.parametrize("as_layer", [False, True])
def test_a_real_hrd_gives_the_locations(tmp_path, as_layer):
    database = str(shared("data/loads/WBI2017_Bovenmaas_224_v03.sqlite"))
    file = export(tmp_path / "t.csv", names=["ma 1 224 vk 362"])
    levels = run("importwaterlevels", INPUT=file, LOCATIONS=QgsVectorLayer(database) if as_layer else database)
    first = next(levels["OUTPUT"].getFeatures())
    assert first["location"] == "MA_1_224_vk_00362" and levels["OUTPUT"].crs().authid() == "EPSG:28992"
    assert list(first.geometry().asPoint()) == [153271.188, 423484.969]


def test_a_cut_or_foreign_database_is_refused_by_name(tmp_path):
    file, whole = export(tmp_path / "t.csv", names=["dk 2"]), hrd(tmp_path / "één #1.sqlite")
    assert column(run("importwaterlevels", INPUT=file, LOCATIONS=whole)["OUTPUT"], "x").tolist() == [150_002] * 3
    with pytest.raises(Failed, match="holds no probabilities"):
        run("importwaterlevels", INPUT=whole)
    for name, content in (("cut.sqlite", whole.read_bytes()[:-5000]), ("text.sqlite", b"no database " * 50)):
        (tmp_path / name).write_bytes(content)
        with pytest.raises(Failed, match=f"'{name}' is no whole HRD"):
            run("importwaterlevels", INPUT=file, LOCATIONS=tmp_path / name)


@pytest.mark.parametrize("ending", ["\t5.", "\t4.250\t-\n"])
def test_a_cut_table_is_refused(tmp_path, ending):
    text = export(tmp_path / "t.csv").read_text("cp1252")
    (tmp_path / "t.csv").write_text(text[: text.rindex(ending) + len(ending)])
    with pytest.raises(Failed, match=r"stops halfway a location, in layer 't\.csv'"):
        run("importwaterlevels", INPUT=tmp_path / "t.csv")


def test_either_kind_from_one_table_and_no_name_of_a_person(tmp_path):
    file = export(tmp_path / "t.csv", ("Waterstand", "-", 0), ("Hydraulisch belastingniveau", "10", 1))
    assert rows(run("importwaterlevels", INPUT=file)["OUTPUT"])[0] == {"location": "a", "level": 3.25, "frequency": 0.1}
    crests = rows(run("importwaterlevels", INPUT=file, QUANTITY="required_crest")["OUTPUT"])
    assert crests[0] == {"location": "a", "required_crest": 4.25, "frequency": 0.1, "crest_discharge": 10}
    (tmp_path / "Users/jansen").mkdir(parents=True)
    (tmp_path / "Users/jansen/hfreq.txt").write_text("2\n3 0.1\n4 0.01\n")
    assert "jansen" not in str(rows(run("importwaterlevels", INPUT=tmp_path / "Users/jansen/hfreq.txt")["OUTPUT"]))


def test_a_file_that_does_not_tell_its_kind(tmp_path):
    file, log = tmp_path / "DESIGNTABLE_115.txt", Log()
    file.write_bytes(shared("data/loads/Overslag/DESIGNTABLE_115.txt").read_bytes())
    assert "level" in rows(run("importwaterlevels", log, INPUT=file)["OUTPUT"])[0]
    assert "Nothing tells whether 'DESIGNTABLE_115.txt'" in log.warnings[0]
    assert rows(run("importwaterlevels", INPUT=file, QUANTITY="required_crest")["OUTPUT"])[0]["required_crest"] == 8.3


@pytest.mark.parametrize(
    ("name", "asked"),
    [
        ("loads/ffq.txt", "water_level"),
        ("loads/Overslag", "water_level"),
        ("formats/hfreq.txt", "required_crest"),
        ("38-1/water_levels", "required_crest"),
    ],
)
def test_one_kind_is_never_taken_for_the_other(name, asked):
    with pytest.raises(Failed, match="holds the other kind of levels"):
        run("importwaterlevels", INPUT=shared(f"data/{name}"), QUANTITY=asked)


def test_from_ffq_and_an_hrd_to_a_verdict(tmp_path):
    (tmp_path / "dk_50").mkdir()
    (tmp_path / "dk_50/ffq.txt").write_bytes(shared("data/loads/ffq.txt").read_bytes())
    curves = run("importwaterlevels", FOLDER=tmp_path, LOCATIONS=hrd(tmp_path / "hrd.sqlite"))["OUTPUT"]
    dike = cases.DIKE | {"crest_level": 2.58, "water_level": 2.0}
    line = layer("LineString", dike, ["LineString(150000 449950, 150100 449950)"])
    done = assess(TRAJECTORY=line, CREST_CURVES=curves, LAND_SIDE="right")["OUT_CROSS_SECTIONS"]
    assert column(done, "pf_overtopping") == pytest.approx(0.08513, rel=1e-3)  # of the file's 0.088973 times a year
    with pytest.raises(Failed, match="Give it as CREST_CURVES"):
        assess(TRAJECTORY=line, WATER_LEVELS=curves)


def test_from_a_prfl_file_to_the_check():
    point = layer("Point", {"ID": "RW096", "X0": 0.0}, ["Point(150000 450050)"])
    profiles = run("importprofiles", INPUT=shared("data/formats/RW096.prfl"), LOCATIONS=point)["OUTPUT"]
    dike = cases.DIKE | {"crest_level": 10.0, "outer_slope": 6.0, "water_level": 7.5, "wave_height": 0.3}
    line = layer("LineString", dike | {"wave_period": 2.0}, ["LineString(150000 450000, 150000 450100)"])
    done = assess(TRAJECTORY=line, OUTER_PROFILES=profiles, LAND_SIDE="right")["OUT_CROSS_SECTIONS"]
    assert column(done, "mean_slope") == pytest.approx(9.5 / (9.176 - 5.86))
    assert set(column(done, "crest_level")) == {9.32}
    with pytest.raises(Failed, match="Give it as OUTER_PROFILES"):
        assess(TRAJECTORY=line, PROFILES=profiles)
