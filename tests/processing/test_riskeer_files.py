"""`exportriskeer`, and its files read back."""

import json
import shutil

import numpy as np
import pytest
from dikescan.core.columns.results import LANDMARKS
from dikescan.core.formats.tables import prepared, read_table
from dikescan.core.terrain.profile import TOLERANCE, Profile
from shapely import wkt
from shapely.geometry import LineString
from shapely.ops import linemerge
from support import riskeer, shared
from support.cases import DIKE
from support.layers import MEMORY, Failed, Log, assess, changed, column, layer, rows, run

BENT = "LINESTRING(150000 450000, 150200 450000, 150310 450110)"
SHAPE = DIKE | {"berm_level": 2.0, "berm_width": 8.0, "ditch_distance": 10.0, "ditch_depth": 1.0}
LINING = {"roughness": 0.6, "roughness_by_level": "[[3, 1]]"}


def cut(line, **more):
    return run("crosssections", TRAJECTORY=line, **{"SPACING": 60, "LAND_SIDE": "right"} | more)["OUTPUT"]


def export(folder, **parameters):
    log = Log()
    assert run("exportriskeer", log, FOLDER=folder, **parameters)["FOLDER"] == str(folder)
    return " ".join(log.warnings)


def check(folder, reference):
    ((_, written),) = riskeer.features(folder / "referenceline.shp")
    assert written.hausdorff_distance(reference) < 0.06  # a stretch that bends less than 5 cm is stored as straight
    steps = (riskeer.check_surface_lines, riskeer.check_sections, riskeer.check_profiles)
    return [step(folder, reference) for step in steps]


def assert_same_ground(before, folder, line, side):
    lines = run("importprofiles", INPUT=folder / "surfacelines.csv")["OUTPUT"]
    again = {"PROFILES": lines, "LANDMARKS": folder / "surfacelines.krp.csv", "LAND_SIDE": side, "NORM": "1000"}
    after = [row for row in rows(cut(line, SPACING=5000, **again)) if row["profile_id"]]
    points = prepared(read_table(folder / "surfacelines.krp.csv", "LANDMARKS"), "LANDMARKS")
    assert len(after) == len(before)
    for old, new, feature in zip(before, after, lines.getFeatures()):
        assert new["chainage"] == pytest.approx(old["chainage"], abs=0.1)
        for name in (f"{mark}_offset" for mark in LANDMARKS):
            if old[name] is not None:
                assert new[name] == pytest.approx(old[name], abs=0.012), name
        # Where the file has no berm or ditch, the cut looks for one again. The file's points are counted instead.
        assert np.sum(points["profile_id"] == new["profile_id"]) == sum(
            old[f"{m}_offset"] is not None for m in LANDMARKS
        )
        first, second = (Profile.parse(row["profile_xz"]).known() for row in (old, new))
        ground, again = (LineString(np.column_stack([own.x, own.z])) for own in (first, second))
        xyz = np.array([[vertex.x(), vertex.y(), vertex.z()] for vertex in feature.geometry().vertices()])
        in_file = LineString(np.column_stack([first.x[0] + np.hypot(*(xyz[:, :2] - xyz[0, :2]).T), xyz[:, 2]]))
        assert ground.hausdorff_distance(in_file) < 0.025  # a vertical face leans by 1 cm a point
        assert in_file.hausdorff_distance(again) < TOLERANCE + 0.01  # every cut simplifies, and rounds


@pytest.mark.parametrize("side", ["right", "left"])
def test_the_files_meet_the_rules_and_read_back_the_same(qgis, tmp_path, side):
    line = layer("LineString", SHAPE | LINING, [BENT])
    sections = layer("None", {"vaknaam": ["Dijkvak één", "b"], "van": [0, 150], "tot": [120, 300]}, [None] * 2)
    cuts = cut(line, LAND_SIDE=side)
    assert export(tmp_path, INPUT=cuts, SECTIONS=sections) == ""
    _, names, profiles = check(tmp_path, wkt.loads(BENT))
    assert names == ("Dijkvak één", "2", "b", "4")
    keys, dike = profiles["DP00030"]
    assert (float(keys["RICHTING"]), keys["KRUINHOOGTE"]) == (0 if side == "right" else 180, "5.000")
    assert dike.tolist() == [[-17.5, 0, 0.6], [-8.5, 3, 1], [-2.5, 5, 1]]
    assert_same_ground(rows(cuts), tmp_path, line, side)

    common = {"METHOD": "design", "LAND_SIDE": side, "SPACING": 200, "SECTIONS": tmp_path / "sections.shp"}
    again = assess(TRAJECTORY=line, **common)["OUT_SECTIONS"]
    assert tuple(column(again, "section")) == names
    assert column(again, "to_m") == pytest.approx([120, 150, 300, wkt.loads(BENT).length], abs=0.05)

    outer = run("importprofiles", INPUT=tmp_path / "dikeprofiles.shp")["OUTPUT"]
    first = rows(outer)[0]
    assert (json.loads(first["outer_xz"]), first["roughness"]) == ([[-17.5, 0], [-8.5, 3], [-2.5, 5]], 0.6)
    assert json.loads(first["roughness_by_level"]) == [[3, 1]] and outer.crs().authid() == "EPSG:28992"
    toe = next(outer.getFeatures()).geometry().vertexAt(0)
    assert (toe.y(), toe.z()) == pytest.approx((450017.5 if side == "right" else 449982.5, 0), abs=1e-6)


def test_the_surveys_of_48_1(qgis, tmp_path):
    folder = shared("data/48-1")
    reference = riskeer.features(folder / "trajectory.geojson")[0][1]
    reference = reference if reference.geom_type == "LineString" else linemerge(reference)
    cuts = cut(folder / "trajectory.geojson", PROFILES=folder / "profiles.csv", SPACING=500)
    assert "have no whole dike profile" in export(tmp_path, INPUT=cuts)
    lines, _, profiles = check(tmp_path, reference)
    before = [row for row in rows(cuts) if row["inner_toe_offset"] is not None]
    assert len(lines) == len(profiles) == len(before) > 100
    assert all(riskeer.is_computable(dike) for _, dike in profiles.values())
    assert_same_ground(before, tmp_path, folder / "trajectory.geojson", "right")


def test_a_selection_in_another_crs_needs_the_trajectory_for_its_sections(qgis, tmp_path):
    line = layer("LineString", SHAPE, [BENT])
    some = changed(cut(line), "EPSG:4326")
    some.setSubsetString("chainage > 100")
    assert "gets no sections" in export(tmp_path / "a", INPUT=some) and not (tmp_path / "a/sections.shp").exists()
    export(tmp_path / "b", INPUT=some, TRAJECTORY=line)
    lines, names, _ = check(tmp_path / "b", wkt.loads(BENT))
    assert (len(lines), len(names)) == (4, 4)


def test_a_hairpin_is_crossed_once_and_a_sluice_is_bridged(qgis, tmp_path):
    points = [
        (150000, 450000),
        (150300, 450000),
        (150300, 449920),
        (150100, 449920),
        (150090, 449920),
        (150000, 449920),
    ]
    parts = [LineString(points[:4]).wkt, LineString(points[4:]).wkt]
    cuts = cut(layer("LineString", DIKE | {"trajectory": "1-1"}, parts))
    assert "bridged" in export(tmp_path, INPUT=cuts)
    assert len(check(tmp_path, LineString(points))[0]) == cuts.featureCount()


def test_each_trajectory_gets_its_own_files(qgis, tmp_path):
    shapes = ["LINESTRING(150000 450000, 150100 450000)", "LINESTRING(160000 450000, 160100 450000)"]
    export(tmp_path, INPUT=cut(layer("LineString", DIKE | {"trajectory": ["1-11", "11-1"]}, shapes)))
    assert len(list(tmp_path.glob("*.prfl"))) == 4 and (tmp_path / "11-1_surfacelines.krp.csv").exists()
    with pytest.raises(Failed, match="Several shapefiles"):
        run("importprofiles", FOLDER=tmp_path)
    assert run("importprofiles", INPUT=tmp_path / "11-1_dikeprofiles.shp")["OUTPUT"].featureCount() == 2


def test_nothing_that_is_read_is_replaced(qgis, tmp_path):
    cuts = cut(layer("LineString", DIKE, [BENT]))
    export(tmp_path, INPUT=cuts)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(Failed, match="sections"):
        export(tmp_path, INPUT=cuts, SECTIONS=tmp_path / "sections.shp")
    with pytest.raises(Failed, match="dikeprofiles"):
        run("importprofiles", FOLDER=tmp_path, OUTPUT=tmp_path / "dikeprofiles.shp")
    with pytest.raises(Failed, match="no cross-section lines"):
        export(tmp_path, INPUT=layer("LineString", DIKE, [BENT]))
    assert before == {path: path.read_bytes() for path in tmp_path.iterdir()}


def test_a_water_boards_profile_with_and_without_its_point(qgis, tmp_path):
    path, log = shutil.copy(shared("data/formats/RW096.prfl"), tmp_path), Log()
    (alone,) = rows(run("importprofiles", log, INPUT=path)["OUTPUT"])
    assert (alone["profile_id"], alone["crest_level"], alone["dike_normal"]) == ("RW096", 9.32, 280)
    assert "No points place" in log.warnings[0]
    point = layer("Point", {"ID": "RW096", "Naam": "dp 96", "X0": -0.5}, ["POINT(150000 450000)"])
    placed = run("importprofiles", INPUT=path, LOCATIONS=point, OUTPUT=MEMORY)["OUTPUT"]
    xyz = np.array(wkt.loads(next(placed.getFeatures()).geometry().asWkt().replace("StringZ", "String Z")).coords)
    # 280 degrees is 10 north of west.
    outward = np.array([-np.cos(np.radians(10)), np.sin(np.radians(10))])
    assert xyz[0] == pytest.approx([*([150000, 450000] + 49.5 * outward), 4.914], abs=1e-6)
    assert xyz[-1] == pytest.approx([150000, 450000, 9.176], abs=1e-6)


def test_a_rough_profile_reaches_the_overtopping_check_and_is_exported_again(qgis, tmp_path):
    shape, waves = "LINESTRING(150000 450000, 150040 450000)", {"wave_height": 1.0, "wave_period": 3.5}
    export(tmp_path / "a", INPUT=cut(layer("LineString", DIKE | {"roughness": 0.6}, [shape])))
    outer = run("importprofiles", FOLDER=tmp_path / "a")["OUTPUT"]

    def checked(cells, **more):
        line = layer("LineString", DIKE | waves | cells, [shape])
        return assess(TRAJECTORY=line, METHOD="design", LAND_SIDE="right", SPACING=60, **more)["OUT_CROSS_SECTIONS"]

    results = [checked({}, OUTER_PROFILES=outer), checked({"roughness": 0.6}), checked({})]
    imported, typed, smooth = (column(own, "required_crest_level")[0] for own in results)
    assert imported == pytest.approx(typed, abs=1e-3) and typed < smooth - 0.3
    export(tmp_path / "b", INPUT=results[0])
    assert (tmp_path / "b/DP00020.prfl").read_bytes() == (tmp_path / "a/DP00020.prfl").read_bytes()


def test_a_wide_gap_is_a_section_of_its_own(qgis, tmp_path):
    parts = ["LINESTRING(150000 450000, 150100 450000)", "LINESTRING(150160 450000, 150260 450000)"]
    line = layer("LineString", SHAPE | {"trajectory": "1-1"}, parts)
    assert "counts those 60 m" in export(tmp_path, INPUT=cut(line), TRAJECTORY=line)
    _, names, _ = check(tmp_path, LineString([(150000, 450000), (150260, 450000)]))
    assert names == ("1", "gap at 100 m", "2")
    back = assess(TRAJECTORY=line, SECTIONS=tmp_path / "sections.shp", SPACING=100, LAND_SIDE="right")["OUT_SECTIONS"]
    assert [(row["section"], row["from_m"], row["to_m"]) for row in rows(back)] == [("1", 0, 100), ("2", 100, 200)]


def test_files_of_an_earlier_export_are_named_and_a_file_is_no_folder(qgis, tmp_path):
    line = layer("LineString", SHAPE, [BENT])
    export(tmp_path, INPUT=cut(line, SPACING=400))
    assert "not of this export: DP00178.prfl." in export(tmp_path, INPUT=cut(line, SPACING=200))
    with pytest.raises(Failed, match="is a file"):
        export(tmp_path / "surfacelines.csv" / "more", INPUT=cut(line, SPACING=400))
