"""D-Soil Model files and CPTs, against a table derived elsewhere, a contractor's zones, and pygef."""

import re
import shutil
import sqlite3
from contextlib import closing

import numpy as np
import pytest
from dikescan.core.checks.piping.check import check_piping
from dikescan.core.errors import InputError
from dikescan.core.formats.soil import dsoil, robertson, soundings
from dikescan.core.formats.soil.cpt import Cpt
from dikescan.core.formats.soil.dsoil import read_soil
from dikescan.core.formats.soil.soundings import read_cpts, read_soundings
from dikescan.core.inputs.attach import Data, attach
from dikescan.core.progress import Progress
from dikescan.core.table import Table
from support import shared, shared_csv
from support.cases import DESIGN

SOIL = "data/soil/36-1_piping.soil"
GEF, XML = "data/formats/CPT000000038871_IMBRO_A.gef", "data/formats/CPT000000155283.xml"


def test_the_74_scenarios_give_the_derived_table():
    expected, found = shared_csv("data/soil/derived_at_ground_9m.csv"), []
    exit_ = Table.of("exit", {"norm": 3000, "water_level": 12.0, "ground_level": 9.0, "seepage_length": 60.0})
    for segment in dict.fromkeys(expected["segment"]):
        found.append(check_piping(attach(exit_, Data(layers=read_soil(shared(SOIL), segment=segment)), DESIGN), DESIGN))

    def column(name):
        return np.concatenate([own[name] for own in found])

    assert column("scenario").tolist() == expected["scenario"].tolist() and len(expected["scenario"]) == 74
    for name in ("scenario_weight", "aquifer_top", "cover_weight", "aquifer_thickness", "aquifer_k", "d70"):
        assert column(name) == pytest.approx(expected[name], rel=1e-5, nan_ok=True), name
    for name in ("aquifer_thickness", "aquifer_k", "d70"):
        assert column(f"exit_{name}") == pytest.approx(expected[name], rel=1e-5), name
    assert column("exit_cover") == pytest.approx(expected["cover_thickness"])


def test_the_segments_are_lines_that_follow_each_other():
    layers = read_soil(shared(SOIL))
    lines = dict(zip(layers["segment"], layers.geometry))
    assert len(lines) == 7 and all(line.is_simple for line in lines.values())
    assert sum(line.length for line in lines.values()) == pytest.approx(17669, rel=0.01)  # the length of 36-1


def edited(tmp_path, script):
    path = shutil.copyfile(shared(SOIL), tmp_path / "mijn ondergrond #1 é.soil")
    with closing(sqlite3.connect(path)) as database:
        database.executescript(script)
    return path


def said(function, *arguments):
    warnings = []
    return function(*arguments, progress=Progress(warn=warnings.append)), " ".join(warnings)


def test_2d_profiles_are_counted_and_their_weight_is_not_given_to_the_others(tmp_path):
    script = """INSERT INTO SoilProfile2D (SP2D_ID, SP2D_Name) VALUES (1, 'a'), (2, 'b');
        UPDATE StochasticSoilProfile SET SP1D_ID = NULL, SP2D_ID = 1 WHERE SSP_ID = 1"""
    layers, log = said(read_soil, edited(tmp_path, script), "auto", "36012_Piping_1")
    assert "2 2D profiles" in log and "weigh 0.9" in log
    assert attach(Table.of("exit", {"ground_level": 9.0}), Data(layers=layers), DESIGN)["status"][0] == "no_result"


@pytest.mark.parametrize(
    ("model", "expected"),
    [("", {"friction"}), ("(10, 30, 6)", {"su_ratio", "pop"}), ("(10, 30, 9), (10, 31, 0)", {"friction", "su_ratio"})],
)
def test_a_soil_has_the_strengths_of_its_model(tmp_path, model, expected):
    script = f"""UPDATE Segment SET ME_ID = 1 WHERE SE_ID = 1;
        INSERT INTO ParameterNames VALUES (20, 'FrictionAngleStochast'), (21, 'RatioCuPcStochast'), (22, 'POPStochast'),
            (30, 'ShearStrengthModel'), (31, 'UsePop');
        INSERT INTO Stochast (MA_ID, PN_ID, ST_Name, ST_Dist_Type, ST_Dev_Type, ST_Mean, ST_Variation)
            VALUES (10, 20, '', 3, 1, 28, 0.1), (10, 21, '', 3, 1, 0.3, 0.2), (10, 22, '', 3, 1, 20, 0.3);
        INSERT INTO ParameterValues (MA_ID, PN_ID, PV_Value) VALUES {model or "(10, 8, 1)"}"""
    path = edited(tmp_path, script)
    layers, log = said(read_soil, path, "stability")
    values = {"friction": (28, 0.1), "su_ratio": (0.3, 0.2), "pop": (20, 0.3)}
    assert {n: (layers[n][0], layers[f"{n}_cov"][0]) for n in values if n in layers} == {n: values[n] for n in expected}
    assert "6 for other mechanisms" in log and "36012_Piping_1" not in read_soil(path)["segment"]


def test_a_soil_file_passes_on_no_description_and_may_be_in_a_windows_code_page(tmp_path):
    script = """UPDATE Materials SET MA_Descr = 'Jansen';
        UPDATE Materials SET MA_Name = CAST(X'6C6FEB73' AS TEXT) WHERE MA_ID = 10;
        UPDATE SoilProfile1D SET ChangeLog = 'Jansen'"""
    layers = read_soil(edited(tmp_path, script))
    assert "Jansen" not in repr([cells.tolist() for cells in layers.columns.values()]) and layers["layer"][0] == "loës"


@pytest.mark.parametrize(
    "script",
    [
        "DROP TABLE Stochast",
        "DELETE FROM LayerParameterValues WHERE SL1D_ID = 2",
        "DELETE FROM SoilProfile1D WHERE SP1D_ID = 1",
        "DELETE FROM SoilLayer1D WHERE SP1D_ID = 1",
        "UPDATE SoilLayer1D SET TopLevel = 'high' WHERE SL1D_ID = 2",
        "UPDATE Segment SET ME_ID = 10",
        "UPDATE StochasticSoilProfile SET SP1D_ID = NULL",
    ],
)
def test_a_soil_file_that_lacks_a_part_is_refused_by_name(tmp_path, script):
    with pytest.raises(InputError, match="mijn ondergrond"):
        read_soil(edited(tmp_path, script))


@pytest.mark.parametrize(("read", "sample"), [(read_soil, SOIL), (read_soundings, GEF), (read_soundings, XML)])
@pytest.mark.parametrize("share", [0, 0.01, 0.5, 0.98])
def test_a_cut_file_is_refused_by_name(tmp_path, read, sample, share):
    path, whole = tmp_path / shared(sample).name, shared(sample).read_bytes()
    path.write_bytes(whole[: int(share * len(whole))])
    with pytest.raises(InputError, match=path.name):
        read(path)


@pytest.mark.parametrize("read", [read_soil, read_soundings])
@pytest.mark.parametrize("sample", ["ahn_5m.tif", "hfreq.txt", "dike_without_prj.zip"])
def test_a_foreign_file_is_refused_by_name(read, sample):
    with pytest.raises(InputError, match=sample):
        read(shared(f"data/formats/{sample}"))


@pytest.mark.parametrize(("module", "read", "sample"), [(dsoil, read_soil, SOIL), (soundings, read_soundings, GEF)])
def test_a_file_over_the_limit_is_refused(monkeypatch, module, read, sample):
    monkeypatch.setattr(module, "LARGEST_FILE", 1000)
    with pytest.raises(InputError, match="is larger than"):
        read(shared(sample))


def test_the_sand_under_the_dike_is_where_the_contractor_found_it():
    """The hinterland lies at about 10.5 m there."""
    runs, hits = shared_csv("data/36-2/contractor_sand_runs.csv"), []
    for name in dict.fromkeys(runs["cpt"]):
        layers = read_soundings(shared(f"data/36-2/cpt/{name}"), ground=10.5)
        ours = layers["top_level"][layers["is_aquifer"] == "yes"].max(initial=-99)
        theirs = runs["sand_top"][(runs["cpt"] == name) & (runs["sand_top"] < 10.5)].max(initial=-99)
        hits.append(abs(ours - theirs) <= 0.5)
    assert hits == [True] * 10


def test_pygef_reads_the_same_numbers():
    pygef = pytest.importorskip("pygef")
    paths = [*shared("data/36-2/cpt").iterdir(), shared(GEF), shared(XML)]
    assert len(paths) == 12
    for path in paths:
        (ours,), theirs = read_cpts(path), pygef.read_cpt(str(path))
        place = theirs.delivered_location
        assert (ours.x, ours.y, ours.surface) == (place.x, place.y, theirs.delivered_vertical_position_offset)
        columns = (theirs.data[name].to_list() for name in ("depth", "coneResistance", "localFriction"))
        other = {row for row in zip(*columns) if None not in row and np.isfinite(row).all()}
        own = {row for row in zip(ours.depth.tolist(), ours.cone.tolist(), ours.friction.tolist()) if row[2] == row[2]}
        assert own <= other and len(own) >= 0.99 * len(other), path.name


def test_the_index_solves_robertsons_equations():
    """With an effective stress of one atmosphere the exponent drops out; in a clay it is 1."""
    found = robertson.behaviour_index(*np.array([[10200.0, 50, 200, 100], [600, 20, 100, 50]]).T)
    assert found == pytest.approx([np.hypot(3.47 - 2, np.log10(0.5) + 1.22), np.hypot(3.47 - 1, np.log10(4) + 1.22)])


def gef(between=" ", end="", unit="MPa", scale=1, void=(), **changes):
    """Clay on sand at 4 m under a surface of 1.5 m."""
    head = {
        "GEFID": "1, 1, 0",
        "FILEOWNER": "Daniëlle Jansen",
        "TESTID": "S-Ø1",
        "COLUMNINFO": f"1, m, lengte, 1\n#COLUMNINFO= 2, {unit}, kleef, 3\n#COLUMNINFO= 3, {unit}, conus, 2",
        "COLUMNVOID": "2, -9999\n#COLUMNVOID= 3, -9999",
        "COLUMNSEPARATOR": between.strip(" "),
        "RECORDSEPARATOR": end,
        "LASTSCAN": "400",
        "XYID": "31000, 150000.5, 450000.5",
        "ZID": "31000, 1.50, 0.01",
    }
    rows = []
    for depth in np.arange(1, 401) / 50:
        readings = [scale * value for value in ((0.03, 0.5) if depth <= 4 else (0.08, 12.0))]
        rows.append([depth, *([-9999, -9999] if void and void[0] < depth < void[1] else readings)])
    lines = [f"#{key}= {value}" for key, value in (head | changes).items() if value]
    return "\n".join([*lines, "#EOH=", *(between.join(map(str, row)) + end for row in rows), ""])


def written(folder, content, name="s1.gef"):
    (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return folder / name


@pytest.mark.parametrize(
    "content",
    [
        gef(),
        gef(";", "!"),
        re.sub(r"(?<=\d)!\n", "!", gef(",", "!")),
        gef("\t"),
        gef(unit="kPa", scale=1000),
        re.sub(r"(?<=\d)\.(?=\d)", ",", gef(";")),
        gef().replace("= ", " = ").replace("#EOH", "#eoh"),
        re.sub(r"(?m)^(?=\d)", "-", gef()),
        gef().replace("\n", "\r\n").encode("cp1252"),
        gef().replace("\n", "\r").encode("utf-8-sig"),
        gef().encode("utf-16"),
    ],
    ids=["plain", "semicolon", "one-line", "tab", "kPa", "comma", "spaced", "negative", "windows", "mac", "utf-16"],
)
def test_a_gef_file_as_users_have_it(tmp_path, content):
    layers = read_soundings(written(tmp_path, content))
    assert layers["top_level"][[0, -1]] == pytest.approx([1.5, -2.5], abs=0.02) and layers["bottom_level"][-1] == -6.5
    assert layers["is_aquifer"][-2:].tolist() == ["no", "yes"] and set(layers["sounding"]) == {"S-Ø1"}
    assert layers.geometry[0].coords[0] == (150000.5, 450000.5)
    assert "Jansen" not in repr([cells.tolist() for cells in layers.columns.values()])
    assert not {"aquifer_k", "d70", "aquifer_thickness"} & set(layers.columns)


@pytest.mark.parametrize(
    ("changes", "top"),
    [
        ({"void": (2, 3)}, -0.5),
        ({"void": (2, 3), "COLUMNVOID": ""}, -0.5),
        ({"MEASUREMENTVAR": "13, 1.2, m, dug"}, 1.5),
    ],
)
def test_soil_without_readings_is_left_undecided(tmp_path, changes, top):
    layers = read_soundings(written(tmp_path, gef(**changes)))
    unread = layers["layer"] == "no readings"
    assert layers["top_level"][unread].tolist() == [top] and layers["is_aquifer"][unread].tolist() == [None]


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"XYID": "31000, 0, 0"}, "no place"),
        ({"XYID": "32000, 150000, 450000"}, "no place"),
        ({"ZID": ""}, "no surface level"),
        ({"ZID": "32000, 1.5"}, "no surface level"),
        ({"REPORTCODE": "GEF-BORE-Report, 1, 0, 0"}, "boring"),
        ({"void": (0, 9)}, "sleeve friction"),
        ({"scale": 1000}, "no cone gives"),
        ({"LASTSCAN": "500"}, "cut short"),
        ({"LASTSCAN": "", "MEASUREMENTVAR": "16, 12.0, m, end"}, "cut short"),
    ],
)
def test_a_gef_file_that_cannot_be_trusted_is_refused(tmp_path, changes, named):
    with pytest.raises(InputError, match=f"s1.gef.*{named}"):
        read_soundings(written(tmp_path, gef(**changes)))


def test_a_folder_names_what_it_leaves_out_and_stops_at_a_cut_file(tmp_path):
    (tmp_path / "more").mkdir()
    for folder in (tmp_path, tmp_path / "more"):
        written(folder, gef())
    written(tmp_path, gef(XYID="31000, 150100, 450000"), "elsewhere.GEF")
    written(tmp_path, gef(REPORTCODE="GEF-BORE-Report"), "boring.gef")
    layers, log = said(read_soundings, tmp_path)
    assert set(layers["sounding"]) == {"S-Ø1", "S-Ø1 (2)"} and "boring.gef" in log
    written(tmp_path, gef()[:2000], "cut.gef")
    with pytest.raises(InputError, match=r"cut\.gef"):
        read_soundings(tmp_path)


def test_bro_xml_passes_on_no_crew_and_may_be_utf_16(tmp_path):
    text = shared(XML).read_text(encoding="utf-8")
    layers = read_soundings(written(tmp_path, text.replace("UTF-8", "UTF-16").encode("utf-16"), "a.xml"))
    assert layers["top_level"].tolist() == read_soundings(shared(XML))["top_level"].tolist()
    assert "PJW" in text and "PJW" not in repr([cells.tolist() for cells in layers.columns.values()])


def test_a_segment_without_its_line_is_doubted_wherever_it_is_used():
    exit_, layers = Table.of("exit", {"ground_level": 9.0}), read_soil(shared(SOIL), segment="36012_Piping_1")
    assert set(attach(exit_, Data(layers=layers), DESIGN)["doubts"]) == {"borrowed_scenarios"}
    assert "borrowed_from" not in read_soil(shared(SOIL))


def test_a_2d_profile_of_little_weight_does_not_pass_for_rounding(tmp_path):
    script = """INSERT INTO SoilProfile2D (SP2D_ID, SP2D_Name) VALUES (1, 'a');
        UPDATE StochasticSoilProfile SET Probability = Probability - 0.01 WHERE SSP_ID = 1;
        INSERT INTO StochasticSoilProfile (Probability, SSM_ID, SP2D_ID) VALUES (0.01, 1, 1)"""
    layers, log = said(read_soil, edited(tmp_path, script))
    assert "36012_Piping_1" not in layers["segment"] and "'36012_Piping_1' has a 2D profile" in log


def test_megapascals_that_are_called_kilopascals_are_no_peat(tmp_path):
    with pytest.raises(InputError, match="Check their units"):
        read_soundings(written(tmp_path, gef(unit="kPa")))


def test_clay_with_many_thin_sand_beds_is_undecided():
    """Half of the soil from 2 to 4 m is sand, in beds of 0.14 m."""
    depth = np.arange(1, 301) / 50
    is_sand = (depth > 2) & (depth < 4) & (np.arange(300) % 15 < 7)
    cone, friction = np.where(is_sand, 12.0, 0.5), np.where(is_sand, 0.08, 0.03)
    layers = soundings._layers(Cpt("S", 150000, 450000, 0.0, depth, cone, friction, cone), np.nan)
    assert not any(own["is_aquifer"] == "no" and own["top_level"] > -3.2 > own["bottom_level"] for own in layers)


def test_a_folder_loses_no_other_test_of_the_same_name_and_names_its_archives(tmp_path):
    for name, content in (("a.gef", gef()), ("b.gef", gef()), ("c.gef", gef(scale=0.5)), ("levering.zip", b"PK")):
        written(tmp_path, content, name)
    layers, log = said(read_soundings, tmp_path)
    assert set(layers["sounding"]) == {"S-Ø1", "S-Ø1 (2)"} and "'levering.zip' is not read" in log
