"""Files that users must not lose: their GeoPackages and their inputs."""

import os
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from dikescan.core.errors import InputError
from dikescan.processing import headless
from dikescan.processing.algorithms.piping import Piping
from dikescan.processing.layers import geopackage
from dikescan.processing.layers.disk import database
from osgeo import gdal, ogr, osr
from qgis.core import (
    QgsCoordinateReferenceSystem,
    QgsProcessingOutputLayerDefinition,
    QgsProperty,
    QgsVectorLayer,
    QgsVectorLayerJoinInfo,
)
from support.cases import DIKE
from support.disks import layers_in, rows_in, stored
from support.layers import layer, rows
from support.userfiles import cut, enter, piping, query

pytestmark = pytest.mark.usefixtures("here")


@pytest.fixture
def here(qgis, tmp_path, monkeypatch):
    return enter(tmp_path, monkeypatch)


def meanwhile(monkeypatch, action):
    """Between making the layer and putting it in."""
    finish = geopackage.finish
    monkeypatch.setattr(geopackage, "finish", lambda *given: (finish(*given), action()))


@pytest.mark.parametrize(
    "output",
    [
        "p.gpkg",
        "p.gpkg|layername=p",
        "ogr:p.gpkg",
        "ogr:dbname='p.gpkg' table=\"p\"",
        QgsProcessingOutputLayerDefinition(QgsProperty.fromExpression("'p' || '.gpkg'")),
    ],
)
def test_one_output_leaves_the_rest_of_a_geopackage(here, output):
    query("p.gpkg", "create table unlisted as select 42 as answer")
    dataset = gdal.OpenEx("p.gpkg", gdal.OF_UPDATE)
    dataset.SetMetadataItem("OWNER", "water board")
    dataset = None
    dike = layers_in("p.gpkg")["dike"]
    for _ in range(2):
        assert piping(output) == f"{here / 'p.gpkg'}|layername=p"
    assert layers_in("p.gpkg")["dike"] == dike and len(rows_in("p.gpkg", "p")) == 1
    assert query("p.gpkg", "select * from unlisted") == [(42,)]
    assert gdal.OpenEx("p.gpkg").GetMetadataItem("OWNER") == "water board" and geopackage.format_version("p.gpkg") == 1


def test_a_layer_that_was_put_in_is_as_good_as_a_new_one(here):
    validator = pytest.importorskip("osgeo_utils.samples.validate_gpkg")
    cut("p.gpkg|layername=cross", SPACING=50)
    opened = QgsVectorLayer("p.gpkg|layername=cross")
    assert not opened.saveStyleToDatabase("mine", "", False, "")
    for output in ("p.gpkg|layername=Cross", "new.gpkg|layername=Cross"):
        cut(output, SPACING=10)
    assert layers_in("p.gpkg")["Cross"] == layers_in("new.gpkg")["Cross"]
    assert validator.check("p.gpkg", abort_at_first_error=False) == validator.check(
        "new.gpkg", abort_at_first_error=False
    )
    again = QgsVectorLayer("p.gpkg|layername=Cross")
    assert len(rows(again)) == again.featureCount() == 10 and "mine" in again.listStylesInDatabase()[2]
    dataset = ogr.Open("p.gpkg", 1)
    cross = dataset.GetLayerByName("Cross")
    cross.DeleteFeature(1)  # the triggers keep the index and the count
    cross.SetSpatialFilterRect(150000, 449990, 150030, 450010)
    assert [row["chainage"] for row in cross] == [15, 25] and query(
        "p.gpkg", "select count(*) from rtree_Cross_geom"
    ) == [(9,)]


def test_two_local_coordinate_systems_stay_apart(here):
    own = "+proj=tmerc +lat_0=52 +lon_0={} +ellps=GRS80 +units=m"
    gdal.VectorTranslate("local.gpkg", "p.gpkg", dstSRS=own.format(4), reproject=False)
    line = layer("LineString", DIKE, ["LineString (0 0, 100 0)"])
    line.setCrs(QgsCoordinateReferenceSystem.fromProj(own.format(6)))
    cut("local.gpkg|layername=cross", line)
    dataset = ogr.Open("local.gpkg")
    crs = {item.GetName(): item.GetSpatialRef() for item in dataset if item.GetSpatialRef()}
    assert {name: found.GetProjParm(osr.SRS_PP_CENTRAL_MERIDIAN) for name, found in crs.items()} == {
        "dike": 4,
        "cross": 6,
    }
    ((number,),) = query("local.gpkg", "select srs_id from gpkg_contents where table_name = 'cross'")
    assert {int.from_bytes(blob[4:8], "little") for (blob,) in query("local.gpkg", "select geom from cross")} == {
        number
    }


def test_a_file_of_one_table_goes_on_opening_as_that_table(here):
    for _ in range(2):
        assert piping("out.gpkg") == str(here / "out.gpkg")
    assert "pf_piping" in QgsVectorLayer(str(here / "out.gpkg")).fields().names()


def test_what_another_program_writes_meanwhile_survives(monkeypatch):
    meanwhile(monkeypatch, lambda: gdal.VectorTranslate("p.gpkg", "exit.csv", layerName="theirs", accessMode="update"))
    piping("p.gpkg|layername=ours")
    assert set(layers_in("p.gpkg")) == {"dike", "theirs", "ours"}


def test_a_geopackage_that_is_being_edited_is_refused(here, monkeypatch):
    monkeypatch.setattr(database, "PATIENCE", 0.05)
    with closing(sqlite3.connect("p.gpkg")) as editor:
        meanwhile(
            monkeypatch, lambda: editor.execute("create table theirs (a)").execute("insert into theirs values (1)")
        )
        for _ in ("during the run", "before it"):
            with pytest.raises(InputError, match=r"'p\.gpkg' is being edited"):
                piping("p.gpkg|layername=ours", OUT_FRAGILITY="curves.csv")
        editor.commit()
    assert query("p.gpkg", "select * from theirs") == [(1,)] and not Path("curves.csv").exists()


@pytest.mark.parametrize("file", ["p.gpkg", "new.gpkg"])
def test_runs_at_the_same_time_all_get_their_layer(file):
    """Each process waits for the others before it puts its layer in."""
    code = """import pathlib, sys, time
from dikescan.processing import cli
from dikescan.processing.layers.staging import Staging
commit = Staging.commit
def together(staging):
    pathlib.Path(sys.argv[1] + ".ready").touch()
    while len(list(pathlib.Path().glob("*.ready"))) < 2:
        time.sleep(0.002)
    commit(staging)
Staging.commit = together
sys.exit(cli.main(["run", "piping", "INPUT=exit.csv", f"OUTPUT={sys.argv[2]}|layername={sys.argv[1]}"]))"""
    started = [subprocess.Popen([sys.executable, "-P", "-c", code, name, file]) for name in ("one", "two")]
    try:
        assert [process.wait(300) for process in started] == [0, 0]
    finally:
        for process in started:
            process.kill()
    assert {"one", "two"} <= set(layers_in(file))


def test_no_output_replaces_an_input(here):
    Path("prof.csv").write_text("profile,x,y,z\na,170000,434000,1\na,170000,434010,2\n")
    gdal.VectorTranslate("line.shp", "p.gpkg")
    Path("link.csv").symlink_to("exit.csv")
    os.link("exit.csv", "twin.csv")
    gdal.GetDriverByName("AAIGrid").CreateCopy("dem.asc", terrain())
    exits, joined, join = QgsVectorLayer("exit.csv"), QgsVectorLayer("prof.csv"), QgsVectorLayerJoinInfo()
    join.setJoinLayer(joined)
    assert exits.addJoin(join)
    before = stored(here)
    for refused in (
        lambda: headless.run("importprofiles", {"INPUT": "prof.csv", "OUTPUT": "prof.csv"}),
        *(lambda to=to: piping(to) for to in ("EXIT.csv", f"../{here.name}/exit.csv", "link.csv", "twin.csv")),
        lambda: piping("exit.csv|layername=other"),
        lambda: piping("prof.csv", exits),
        lambda: piping("line.shp", "line.dbf"),
        lambda: cut("p.gpkg|layername=Dike"),
        lambda: cut("p.gpkg|layername=dike", "p.gpkg"),
        lambda: cut("P.GPKG|layername=dike", "p.gpkg|layerid=0"),
        lambda: cut("line.SHP", "line.shp"),
        lambda: cut("dem.shp", DEM=str(here / "dem.asc")),  # for its .prj
    ):
        with pytest.raises(InputError, match="would overwrite the input"):
            refused()
    assert stored(here) == before


def terrain():
    made = gdal.GetDriverByName("MEM").Create("", 20, 20, 1, gdal.GDT_Float32)
    made.SetGeoTransform((149900, 20, 0, 450200, 0, -20))
    made.SetProjection(QgsCoordinateReferenceSystem("EPSG:28992").toWkt())
    return made


def test_a_refusal_comes_before_the_work_and_names_the_cause(here, monkeypatch):
    gdal.Translate("p.gpkg", terrain(), creationOptions=["APPEND_SUBDATASET=YES", "RASTER_TABLE=ahn"])
    gdal.VectorTranslate("p.gpkg", "exit.csv", layerName="fragility", accessMode="update")
    Path("text.gpkg").write_text("Not a database, but still the user's.")
    Path("folder.gpkg").mkdir()
    gdal.VectorTranslate("dike.gpkg", "exit.csv", layerName="dike")
    monkeypatch.setattr(Piping, "compute", lambda *_: pytest.fail("the work began"))
    before = stored(here)
    for output, more, cause in (
        ("a.xls", {}, "cannot be written as '.xls'"),
        ("a.txt", {}, "cannot be written as '.txt'"),
        ("absent/a.gpkg", {}, "the folder does not exist"),
        ("dike.gpkg", {}, "'dike' that DikeScan did not write"),
        ("a" * 300, {}, "too long"),
        ("folder.gpkg", {}, "it is a folder"),
        ("text.gpkg", {}, "no GeoPackage"),
        ("p.gpkg|layername=ahn", {}, "is a raster"),
        ("p.gpkg|layername=gpkg_contents", {}, "cannot hold a layer"),
        ("p.gpkg", {"OUT_FRAGILITY": "p.gpkg"}, "'fragility' that DikeScan did not write"),
        ("a.csv", {"OUT_FRAGILITY": "A.csv"}, "Several outputs"),
        ("p.gpkg|layername=a", {"OUT_FRAGILITY": "p.gpkg|layername=A"}, "Several outputs"),
    ):
        with pytest.raises(InputError, match=cause) as refusal:
            piping(output, **more)
        assert "free space" not in str(refusal.value)
    assert stored(here) == before


def test_a_folder_that_windows_calls_writable_but_is_not(monkeypatch):
    def denied(path, *_):
        raise PermissionError(13, "Access is denied", str(path))

    monkeypatch.setattr(os, "mkdir", denied)
    with pytest.raises(InputError, match="you may not write there"):
        piping("out.csv")


@pytest.mark.parametrize(("given", "written"), [("dp12.5", "dp12.5.gpkg"), ("a.json", "a.json"), ("a.shp", "a.dbf")])
def test_the_path_that_is_reported_holds_the_rows(here, given, written):
    assert piping(given) == str(here / written) and len(rows_in(written)) == 1


def test_colleagues_can_read_what_they_could_before(here):
    piping("shared.csv")
    Path("shared.csv").chmod(0o664)
    piping("shared.csv", OUT_FRAGILITY="new.gpkg")
    assert Path("shared.csv").stat().st_mode & 0o777 == 0o664
    assert Path("new.gpkg").stat().st_mode == Path("exit.csv").stat().st_mode


def test_a_shapefile_is_replaced_with_all_its_parts(here):
    cut("cross.shp")
    Path("cross.qix").write_text("an index of the earlier rows")
    Path("cross.qml").write_text("the user's style")
    cut("cross.shp", SPACING=10)
    assert {path.suffix for path in here.glob("cross.*")} == {".shp", ".shx", ".dbf", ".prj", ".cpg", ".qml"}
    assert layers_in("cross.shp")["cross"][0] == "Amersfoort / RD New" and len(rows_in("cross.shp")) == 10
