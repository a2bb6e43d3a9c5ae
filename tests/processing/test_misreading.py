"""Nothing is misread, from the file or the layer to the result."""

import sqlite3
from contextlib import closing

import pytest
from dikescan.processing import compat, headless
from dikescan.ui.preflight import look
from osgeo import gdal
from qgis.core import QgsProject, QgsVectorLayer, QgsVectorLayerJoinInfo
from support import cases
from support.layers import Failed, Log, assess, column, layer, rows, run
from support.workbooks import Cell, write_xlsx

pytestmark = pytest.mark.usefixtures("qgis")
ROW = {"name": "A", **cases.ROW}
LINE = ["LineString(150000 450000, 150100 450000)"]


@pytest.fixture
def csv(tmp_path):
    def write(*lines, name="t.csv"):
        texts = (line if isinstance(line, str) else ",".join(map(str, line)) for line in lines)
        (tmp_path / name).write_text("\n".join(texts), encoding="utf-8")
        return tmp_path / name

    return write


def beta(source, **parameters):
    return column(run("piping", INPUT=source, **parameters)["OUTPUT"], "beta_piping").tolist()


def right(**changes):
    return pytest.approx(beta(layer("None", ROW | changes, [None])))


def in_centimetres(csv, **more):
    row = ROW | more | {"cover_thickness": 40}
    return csv(row, ["cm" if name == "cover_thickness" else "" for name in row], row.values())


def delimited(path, options="geomType=none"):
    return QgsVectorLayer(f"{path.as_uri()}?type=csv&{options}", "t", "delimitedtext")


def test_a_row_of_units_however_the_file_is_opened(csv):
    path, expected = in_centimetres(csv, x=150000, y=450000), right(cover_thickness=0.4)
    filtered = QgsVectorLayer(str(path), "t")
    filtered.setSubsetString("name = 'A'")
    for source in (path, delimited(path), delimited(path, "xField=x&yField=y&crs=EPSG:28992"), filtered):
        assert beta(source) == expected
        if source is not path:
            assert "cover_thickness [cm]" in look({"SUBSOIL": source}, False).tables["SUBSOIL"]


def test_a_total_is_no_pipe(csv):
    path = csv("name,substance,material,diameter,pressure", "a,water,pvc,110,4", "b,water,pvc,160,4", "Totaal,,,270,8")
    for source in (path, delimited(path)):
        log = Log()
        assert list(column(run("craters", log, INPUT=source)["OUTPUT"], "name")) == ["a", "b"]
        assert "totals is left out: layer 't', row 3" in log.warnings[0]


def test_virtual_and_joined_fields_count(csv):
    path, expected = csv(ROW, ROW.values()), right(aquifer_k_cov=1.2)
    virtual, joined = QgsVectorLayer(str(path), "t"), QgsVectorLayer(str(path), "t")
    virtual.addExpressionField("1.2", compat.field("aquifer_k_cov", "f"))
    other, join = layer("None", {"name": "A", "aquifer_k_cov": 1.2}, [None]), QgsVectorLayerJoinInfo()
    QgsProject.instance().addMapLayer(other)
    join.setJoinLayer(other), join.setJoinFieldName("name"), join.setTargetFieldName("name"), join.setPrefix("")
    joined.addJoin(join)
    for source in (virtual, joined):
        assert beta(source) == expected != right()
        assert "aquifer_k_cov" in look({"SUBSOIL": source}, False).tables["SUBSOIL"]
    QgsProject.instance().removeMapLayer(other)


def test_a_layer_that_qgis_shows_otherwise_than_its_file_is_refused(tmp_path):
    row = ROW | {"aquifer_k_cov [%]": Cell(1.2, "0%")}
    path = write_xlsx(tmp_path / "a.xlsx", {"a": [list(row), list(row.values())]})
    sheet = QgsVectorLayer(str(path), "a")
    assert beta(sheet) == right(aquifer_k_cov=1.2)
    sheet.addExpressionField("1", compat.field("extra", "f"))
    with pytest.raises(Failed, match="QGIS does not show column 'aquifer_k_cov"):
        beta(sheet)


def test_a_hidden_sheet_is_passed_over_and_a_name_stays(tmp_path):
    sheets = {
        title: [list(ROW), list((ROW | {"name": name}).values())] for title, name in zip("abc", ("old", "1E5", "older"))
    }
    path = write_xlsx(tmp_path / "a.xlsx", sheets, hidden="ac")
    for source, name in ((path, "1E5"), (f"{path}|layername=a", "old"), (f"{path}|layerid=2", "older")):
        assert column(run("piping", INPUT=source)["OUTPUT"], "name")[0] == name


def test_names_stay_as_typed_in_a_delimited_text_layer(csv):
    source = delimited(csv(ROW, *((ROW | {"name": name}).values() for name in ("007", "1E5"))))
    assert list(column(run("piping", INPUT=source)["OUTPUT"], "name")) == ["007", "1E5"]


def test_ods_as_gdal_writes_it(csv, tmp_path):
    gdal.VectorTranslate(str(tmp_path / "a.ods"), str(csv(ROW, ROW.values())), format="ODS")
    assert beta(tmp_path / "a.ods") == right()


def test_other_programs_columns(csv):
    row = {name: value for name, value in ROW.items() if name not in ("seepage_length", "ground_level", "cover_weight")}
    row |= {"l_voor": 70, "l_achter": 20, "h_exit": 0.5, "cover_weight_mean": 17, "cover_weight_stdev": 2, "k_vc": 1.2}
    ours = {"seepage_length": 90, "ground_level": 0.5, "cover_weight": 17, "cover_weight_sd": 2, "aquifer_k_cov": 1.2}
    assert beta(csv(row, row.values())) == right(**ours)


def test_two_columns_for_one_quantity():
    with pytest.raises(Failed, match="'water_level' and 'wbn' both give"):
        beta(layer("None", ROW | {"wbn": 6.25}, [None]))


def test_sections_keep_their_names_and_the_nearest_boring_counts(csv):
    head, own = ["x", "y", *cases.SOIL], list(cases.SOIL.values())[1:]
    soil = csv(head, [150800, 449970, -9, *own], [150050, 449970, -2, *own], name="soil.csv")
    dike = layer("LineString", cases.SHAPE | {"norm": 10000, "water_level": 4.0}, LINE)
    sections = csv("section,from_m,to_m", "'t Zand,0,50", "NA,50,100")
    done = assess(TRAJECTORY=dike, SUBSOIL=soil, SECTIONS=sections, LAND_SIDE="right", SPACING=50)
    assert list(column(done["OUT_SECTIONS"], "section")) == ["'t Zand", "NA"]
    assert set(column(done["OUT_CROSS_SECTIONS"], "aquifer_top")) == {-2}


def test_a_water_level_far_away_does_not_count(csv):
    dike = layer("LineString", cases.SHAPE | cases.SOIL | {"norm": 10000}, LINE)
    far = csv("x,y,level_loc,level_scale", "50050,450080,1.8,0.15")
    try:
        done = assess(TRAJECTORY=dike, WATER_LEVELS=far, LAND_SIDE="right", SPACING=50)
    except Failed as refusal:
        assert "'t'" in str(refusal)
    else:
        assert set(column(done["OUT_SECTIONS"], "status")) == {"no_result"}


def test_a_column_of_the_subsoil_that_is_not_read_reaches_the_verdict(csv):
    dike = layer("LineString", cases.SHAPE | {"norm": 10000, "water_level": 1.0}, LINE)
    soil = csv([*cases.SOIL, "aquifer_k_spreiding"], [*cases.SOIL.values(), 1.2])
    (summary,) = rows(assess(TRAJECTORY=dike, SUBSOIL=soil, LAND_SIDE="right", SPACING=50)["OUT_SUMMARY"])
    assert "unread_column" in summary["doubts"] and summary["verdict"] != "pass"


def test_a_typing_error_in_columns():
    with pytest.raises(Failed, match="COLUMNS names 'SUBSOL'"):
        assess(TRAJECTORY=layer("LineString", cases.DIKE, LINE), COLUMNS='{"SUBSOL": {"d70": {"value": 0.0001}}}')


def test_riskeers_points_serve_as_landmarks(csv):
    offsets, levels = (-25, -17.5, -10, -2.5, 2.5, 10, 17.5, 25, 30), (0, 0, 2.5, 5, 5, 2.5, 0, 0, 0)
    profile = ";".join(f"150050;{450000 - offset};{level}" for offset, level in zip(offsets, levels))
    lines = csv("LOCATIONID;X1;Y1;Z1", f"P1;{profile}", name="lines.csv")
    labels = ("Teen dijk binnenwaarts", "Kruin binnenberm", "Teen_dijk buitenwaarts")
    header = ";".join(f"{axis}_{label}" for label in labels for axis in "XYZ")
    points = csv(f"LOCATIONID;{header}", "P1;150050;449981;0;-1;-1;-1;150050;450020,5;0", name="lines.krp.csv")
    given = {"TRAJECTORY": layer("LineString", {"norm": 10000}, LINE), "PROFILES": lines, "LANDMARKS": points}
    (row,) = (row for row in rows(run("crosssections", **given, LAND_SIDE="right")["OUTPUT"]) if row["profile_id"])
    assert (row["outer_toe_offset"], row["inner_toe_offset"], row["berm_edge_offset"]) == (-20.5, 19, None)


def test_a_table_that_its_geopackage_does_not_list(csv, tmp_path, capfd):
    path = tmp_path / "p.gpkg"
    gdal.VectorTranslate(str(path), str(csv("a,b", "1,2")), layerName="listed")
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(f"create table exits ({', '.join(f'{name} real' for name in cases.ROW)})")
        database.execute(f"insert into exits values {tuple(cases.ROW.values())}")
    headless.run("piping", {"INPUT": f"{path}|layername=exits", "OUTPUT": str(tmp_path / "out.gpkg")})
    assert "ERROR" not in capfd.readouterr().err
    assert column(QgsVectorLayer(str(tmp_path / "out.gpkg")), "beta_piping").tolist() == right()
