import json
import zipfile

import numpy as np
import pytest
from dikescan.core.checks.stability.check import check_stability
from dikescan.core.checks.stability.drawn.remarks import factor_on_stored
from dikescan.core.checks.stability.drawn.section import drawn_slope
from dikescan.core.errors import InputError
from dikescan.core.formats.stix import archive
from dikescan.core.formats.stix.importing import read_file, read_stix
from dikescan.core.settings import Settings
from support import shared
from support.stixfiles import NORM, checked, line, parts_of, plain, saved, walk

LOADS, ADDED, SOILS = "loads/loads_1.json", "reinforcements/reinforcements_1.json", "soils.json"
WATER, GEOMETRY, STATE = "waternets/waternets_1.json", "geometries/geometry_1.json", "states/states.json"
REAL = [*(f"38-1_RW{n:03d}" for n in (1, 5, 29, 31, 74, 89, 96, 143, 197)), "saved_by_2025.01"]


@pytest.fixture
def file(tmp_path):
    return tmp_path / "dike.stix"


@pytest.fixture(scope="module")
def untouched(tmp_path_factory):
    return checked(saved(plain(), tmp_path_factory.mktemp("plain") / "dike.stix"))


def slope_of(parts, file):
    return drawn_slope(read_file(saved(parts, file))[0].drawing)


def at(slope, x, z):
    """The soil, the effective stress and the yield stress."""
    column, level = np.abs(slope.x - x).argmin(), np.full(len(slope.x), z)
    soil = slope.soil[max(np.sum(slope.tops[:, column] > z) - 1, 0), column]
    now, daily = (
        (s.total_stress(level) - np.maximum(s.water.pressure(level), 0))[column] for s in (slope, slope.daily)
    )
    return soil, max(now, 0), max(daily + slope.soils.pop[soil], now)


@pytest.mark.parametrize("name", REAL)
def test_the_stresses_are_those_in_the_slices_of_d_stability(name):
    path = shared(f"data/stability/{name}.stix")
    results = {part["FactorOfSafety"]: part for part in parts_of(path.read_bytes()).values() if "Slices" in part}
    drawings = [row.drawing for row in read_file(path) if row.drawing.stored_points is not None]
    assert len(drawings) == len(results)
    for drawing in drawings:
        slope = drawn_slope(drawing)
        for piece in (own for own in results[drawing.stored.factor]["Slices"] if not own["LoadStress"]):
            x, z = ((piece["BottomLeft"][axis] + piece["BottomRight"][axis]) / 2 for axis in "XZ")
            soil, effective, yielding = at(slope, x, z)
            assert effective == pytest.approx(piece["EffectiveStress"], abs=2)
            if piece["SInput"] != "NaN":
                assert slope.soils.su_ratio[soil] == pytest.approx(piece["SInput"], abs=1e-4)
                assert -2 < yielding - piece["YieldStress"] < 1
        if drawing.stored.model != "spencer" and name[-3:] not in ("074", "096"):
            assert factor_on_stored(slope, drawing.stored) == pytest.approx(drawing.stored.factor, rel=0.015)


def test_the_factor_of_rw096_does_not_follow_from_its_own_slices():
    """The balance of forces that gives the other files' factors, on D-Stability's slices and without our code."""

    def balanced(name):
        parts = parts_of(shared(f"data/stability/38-1_RW{name}.stix").read_bytes())
        (result,) = (part for part in parts.values() if "Slices" in part)
        x, top, first, last = (
            np.array([(s[a][axis] + s[b][axis]) / 2 for s in result["Slices"]])
            for a, b, axis in (("TopLeft", "TopRight", "X"), ("TopLeft", "TopRight", "Z"), *_ENDS)
        )
        get = {key: np.array([s[key] for s in result["Slices"]]) for key in _OF_A_SLICE}
        shear, tangent = get["ShearStress"] * get["ArcLength"], result["TangentLine"]
        thrust, weight = get["SurfacePorePressure"] * (last - first), get["TotalStress"] * get["Width"]
        active, passive = x < result["LeftCenter"]["X"], x > result["RightCenter"]["X"]
        resisting, driving = shear[~active & ~passive].sum(), thrust[~active & ~passive].sum()
        for arc, centre, ground in ((active, "Left", last[active][-1]), (passive, "Right", first[passive][0])):
            cx, cz = result[f"{centre}Center"].values()
            lever = cz - tangent - (ground - tangent) / 3
            resisting += shear[arc].sum() * (cz - tangent) / lever
            driving += (weight * (cx - x) + thrust * (cz - top))[arc].sum() / lever
        return resisting / driving / result["FactorOfSafety"]

    assert [balanced(name[-3:]) for name in REAL[:-1] if "096" not in name] == pytest.approx([1] * 8, abs=0.01)
    assert balanced("096") > 1.04


_ENDS = (("TopLeft", "TopLeft", "Z"), ("TopRight", "TopRight", "Z"))
_OF_A_SLICE = ("ShearStress", "ArcLength", "SurfacePorePressure", "TotalStress", "Width")


def test_a_published_slope_that_geolib_wrote(tmp_path):
    """ACADS 1a, whose factor is 0.985. It has no outer slope and no water, and here it faces left."""
    from geolib.geometry.one import Point
    from geolib.models.dstability import DStabilityModel
    from geolib.soils import ShearStrengthModelTypePhreaticLevel as Model
    from geolib.soils import Soil

    model, soil = DStabilityModel(), Soil(name="fill", code="fill")
    soil.soil_weight_parameters.saturated_weight = soil.soil_weight_parameters.unsaturated_weight = 20.0
    soil.mohr_coulomb_parameters.cohesion.mean = 3.0
    soil.mohr_coulomb_parameters.friction_angle.mean = soil.mohr_coulomb_parameters.dilatancy_angle.mean = 19.6
    soil.shear_strength_model_above_phreatic_level = Model.MOHR_COULOMB
    soil.shear_strength_model_below_phreatic_level = Model.MOHR_COULOMB
    model.add_soil(soil)
    corners = [(0, 0), (-20, 0), (-40, -10), (-50, -10), (-50, -15), (0, -15)]
    model.add_layer([Point(x=x, z=z) for x, z in corners], "fill")
    model.serialize(tmp_path / "acads.stix")
    row = checked(tmp_path / "acads.stix")
    assert row["fos_bishop"] == pytest.approx(0.985, rel=0.005)
    assert row["doubts"] == "stix_low_water,stix_outer_slope"


def test_a_file_with_the_land_on_the_left_gives_the_same(file, untouched):
    parts = plain()
    for own in walk(parts):
        for key in [k for k in own if k == "X" or k.startswith(("Embankment", "Ditch")) or k in ("Start", "End")]:
            own[key] = -own[key] if isinstance(own[key], float) else own[key]
        if "XLeftZoneA" in own:
            own["XLeftZoneA"] = -own["XLeftZoneA"] - own["WidthZoneA"]
    row = checked(saved(parts, file))
    assert row["fos_stability"] == pytest.approx(untouched["fos_stability"], rel=1e-3)
    assert "on the left" in row["note"] and row["doubts"] is untouched["doubts"] is None


@pytest.mark.parametrize("sign", [1, -1])
def test_without_characteristic_points_the_dike_is_found(file, untouched, sign):
    parts = {name: part for name, part in plain().items() if not name.startswith(("waternetcreator", "calculation"))}
    for own in walk(parts):
        own |= {key: sign * own[key] for key in ("X", "Start", "End") if key in own}
    row = checked(saved(parts, file))
    assert (row["inner_crest_offset"], row["inner_toe_offset"]) == pytest.approx((2.5, 17.5), abs=0.3)
    assert row["fos_stability"] == pytest.approx(untouched["fos_stability"], rel=0.01)


def _traffic(parts):
    return parts[LOADS]["UniformLoads"][0]


def _with_gap(parts):
    for point in parts[GEOMETRY]["Layers"][2]["Points"]:
        point["Z"] -= 0.3


def _shallow(parts):
    for name in ("geometries/geometry.json", GEOMETRY):
        del parts[name]["Layers"][2]
        for point in parts[name]["Layers"][1]["Points"]:
            point["Z"] = max(point["Z"], -1.0)


def _optimistic(parts):
    soil = parts[SOILS]["Soils"][1]
    soil["IsProbabilistic"] = True
    spread = {"IsProbabilistic": True, "Mean": 0.3, "StandardDeviation": 0.05}
    soil["SuShearStrengthModel"]["ShearStrengthRatioStochasticParameter"] = spread


def _with_result(parts, **result):
    parts["scenarios/scenario.json"]["Calculations"][0]["ResultId"] = "999"
    parts["results/spencer/spencerresult.json"] = {"Id": "999", "FactorOfSafety": 0.5} | result


DOUBTS = {
    "stix_line_loads": lambda p: p[LOADS].update(LineLoads=[{"Magnitude": 50}]),
    "stix_trees": lambda p: p[LOADS].update(Trees=[{"Force": 50}]),
    "stix_earthquake": lambda p: p[LOADS]["Earthquake"].update(IsEnabled=True),
    "stix_load_spread": lambda p: _traffic(p).update(Spread=30),
    "stix_consolidation": lambda p: p["loads/loads.json"]["LayerLoads"][0]["Consolidations"][0].update(Degree=40),
    "stix_consolidation ": lambda p: _traffic(p)["Consolidations"][0].update(Degree=40),
    "stix_elevation": lambda p: p["decorations/decorations_1.json"].update(Elevations=[{"AddedLayerId": None}]),
    "stix_newer": lambda p: p[SOILS].update(ContentVersion="3"),
    "stix_low_water": lambda p: p[WATER].update(PhreaticLineId=None),
    "stix_void": _with_gap,
    "stix_at_bottom": _shallow,
    "stix_above_characteristic": _optimistic,
    "stix_factor_lower": _with_result,
}


@pytest.mark.parametrize("code", DOUBTS)
def test_what_could_flatter_is_a_doubt(file, code):
    parts = plain()
    DOUBTS[code](parts)
    row = checked(saved(parts, file))
    assert row["doubts"] == code.strip() and row["status"] == "warning" and row["fos_stability"] > 0


@pytest.mark.parametrize(("beta", "doubts"), [(0.0, "stix_beta_lower"), (6.0, None)])
def test_a_stored_beta_bounds_the_yearly_probability(file, beta, doubts):
    parts = plain()
    parts[STATE]["StatePoints"][0]["Stress"]["Pop"] = 100.0
    _with_result(parts, FactorOfSafety=None, ReliabilityIndex=beta)
    row = checked(saved(parts, file))
    assert row["pf_stability"] < 0.5 / 3000 and row["doubts"] == doubts


def test_a_doubt_outlives_the_note(file):
    parts = plain()
    DOUBTS["stix_trees"](parts)
    assert read_stix(saved(parts, file))["doubts"][0] == "stix_trees"
    assert checked(file, note=None, doubts=None, status=None)["doubts"] == "stix_trees"


@pytest.mark.parametrize("key", ["Nails", "Geotextiles", "ForbiddenLines"])
def test_what_could_only_help_is_named(file, untouched, key):
    parts = plain()
    parts[ADDED][key] = [{"Label": ""}]
    row = checked(saved(parts, file))
    assert key[:5].lower() in row["note"] and (row["status"], row["doubts"]) == ("warning", None)
    assert row["fos_stability"] == untouched["fos_stability"]


@pytest.mark.parametrize("kind", ["SuTable", "SigmaTauTable", "OfTomorrow", "WaterMesh"])
def test_without_strengths_or_pressures_there_is_no_result(file, kind):
    parts = plain()
    if kind == "WaterMesh":
        parts["scenarios/scenario.json"]["Stages"][1]["WaterDefinitionType"] = kind
    else:
        parts[SOILS]["Soils"][1]["ShearStrengthModelTypeBelowPhreaticLevel"] = kind
    row = checked(saved(parts, file))
    assert row["status"] == "no_result" and np.isnan(row["pf_stability"]) and kind[-3:] in row["note"]


@pytest.mark.parametrize(
    ("code", "settings", "columns"),
    [
        ("stix_water_higher", Settings(norm=3000, level_offset=0.5), {}),
        ("stix_water_higher", NORM, {"water_level": 4.5}),
        ("stix_water_higher", NORM, {"h_100": 4.0, "h_10000": 5.0}),
        ("stix_columns_unused", NORM, {"traffic_load": 50.0}),
        ("stix_columns_unused", NORM, {"profile_xz": "[[-20,0],[0,5],[12,-2],[60,-2]]"}),
    ],
)
def test_a_change_that_the_drawing_does_not_follow_is_a_doubt(file, code, settings, columns):
    assert checked(saved(plain(), file), settings, **columns)["doubts"] == code


def test_a_design_calculation_takes_the_5_per_cent_value(file):
    """D-Stability's slices have 0.2254 for this mean and spread."""
    parts = plain()
    _optimistic(parts)
    for name in (name for name in parts if name.startswith("calculationsettings")):
        parts[name]["CalculationType"] = "Design"
    slope = slope_of(parts, file)
    assert slope.soils.su_ratio[at(slope, 30, -2)[0]] == pytest.approx(0.2254, abs=1e-4)


@pytest.mark.parametrize(("stress", "expected"), [({"Ocr": 2.0}, 2 * 23.6), ({"YieldStress": 60.0}, 60.0)])
def test_other_kinds_of_state(file, stress, expected):
    """At 3 m depth behind the dike the daily stress is 3 x 16 - 2.5 x 9.81. An OCR is taken at the top of its band."""
    parts = plain()
    parts[STATE]["StatePoints"][0]["Point"] = {"X": 50.0, "Z": -3.0}
    parts[STATE]["StatePoints"][0]["Stress"] |= stress | {"StateType": next(iter(stress))}
    assert 0.93 * expected < at(slope_of(parts, file), 50, -3.0)[2] < expected + 0.1


def test_an_ocr_loses_little_by_its_rounding_under_the_dike(file):
    parts = plain()
    parts[STATE]["StatePoints"][0]["Stress"] |= {"Ocr": 2.0, "StateType": "Ocr"}
    slope = slope_of(parts, file)
    level = np.full(len(slope.x), -3.0)
    daily = slope.daily.total_stress(level) - slope.daily.water.pressure(level)
    for x in range(-10, 20, 2):
        assert 0.95 < at(slope, x, -3.0)[2] / (2 * daily[np.abs(slope.x - x).argmin()]) <= 1.001


def test_new_soil_does_not_inherit_the_yield_stress_of_the_old(file):
    parts = plain()
    soils = parts[SOILS]["Soils"]
    soils.append(soils[1] | {"Id": "fresh"})
    parts["soillayers/soillayers_1.json"]["SoilLayers"][1]["SoilId"] = "fresh"
    (_, effective, old), (_, _, new) = (at(slope_of(own, file), 0, -2) for own in (plain(), parts))
    assert old > effective + 25 and new == pytest.approx(effective)


def test_a_soil_that_is_undrained_only_above_the_water(file):
    parts = plain()
    parts[SOILS]["Soils"][1]["ShearStrengthModelTypeBelowPhreaticLevel"] = "None"
    slope = slope_of(parts, file)
    above, below = (at(slope, 50, z)[0] for z in (-0.2, -2))
    assert slope.soils.su_ratio[above] == 0.3 and np.isnan(slope.soils.su_ratio[below])
    assert slope.soils.friction[below] == slope.soils.cohesion[below] == 0


def test_an_aquifer_above_the_phreatic_line_keeps_its_head(file):
    parts = plain()
    parts[WATER]["HeadLines"][0]["Points"] = line((0, -6))
    parts[WATER]["HeadLines"][1]["Points"] = line((0, 1))
    slope = slope_of(parts, file)
    assert slope.water.pressure(np.full(len(slope.x), -8.0)) == pytest.approx(9 * 9.81)


def test_an_excavation_takes_ground_away(file, untouched):
    parts = plain()
    parts["decorations/decorations_1.json"]["Excavations"] = [{"Points": line((18, 0), (20, -2), (30, -2), (32, 0))}]
    assert checked(saved(parts, file))["fos_stability"] < 0.9 * untouched["fos_stability"]


def test_no_name_of_a_person_is_passed_on(file):
    parts = plain()
    parts["projectinfo.json"] = dict.fromkeys(parts["projectinfo.json"], "Jansen")
    for own in walk(parts):
        own |= {"Notes": "Jansen"} if "Notes" in own else {}
    (file.parent / "Jansen").mkdir()
    table = read_stix(saved(parts, file.parent / "Jansen" / "dike.stix"))
    assert "Jansen" not in str(table.columns) + str(read_file(file.parent / "Jansen" / "dike.stix"))


def _cut(file):
    file.write_bytes(saved(plain(), file).read_bytes()[:-300])


def _changed(change):
    def write(file):
        parts = plain()
        change(parts)
        saved(parts, file)

    return write


def _packed_otherwise(file):
    with zipfile.ZipFile(file, "w", zipfile.ZIP_BZIP2) as packed:
        for name, part in plain().items():
            packed.writestr(name, json.dumps(part))


BAD = {
    "cut short": _cut,
    "damaged": lambda file: file.write_text("x;z\n0;1\n"),
    "no D-Stability file": lambda file: saved({"xl/workbook.xml": b"<a/>"}, file),
    "or no D-St": _changed(lambda p: p.update({SOILS: b"[" * 100_000})),
    "Save it again": _packed_otherwise,
    "cannot be opened": lambda file: None,
    "too large": _changed(lambda p: p.update({"results/a.json": b" " * (archive.MOST_PART_BYTES + 1)})),
    "lacks 'waternets'": _changed(lambda p: p.pop(WATER)),
    "has no soil": _changed(lambda p: p[SOILS]["Soils"].pop()),
    "X is nan": _changed(lambda p: p[GEOMETRY]["Layers"][0]["Points"][0].update(X="NaN")),
    "Width is 90": _changed(lambda p: p[GEOMETRY]["Layers"][0]["Points"][0].update(X=9e5)),
    "wrong kind": _changed(lambda p: p[WATER].update(HeadLines=[7])),
    "0 layers": _changed(lambda p: p[GEOMETRY].update(Layers=[])),
}


@pytest.mark.parametrize("words", BAD)
def test_a_bad_file_is_refused_by_name(file, words):
    BAD[words](file)
    with pytest.raises(InputError, match=rf"'dike\.stix'.*{words}"):
        read_stix(file)


def test_in_a_folder_a_bad_file_gets_a_row_without_result(tmp_path):
    (tmp_path / "old").mkdir()
    _cut(tmp_path / "old" / "cut.STIX")
    saved(plain(), tmp_path / "whole.stix")
    table = check_stability(read_stix(tmp_path), NORM)
    assert table["stix_file"].tolist() == ["old/cut.STIX", "whole.stix"]
    assert table["status"].tolist() == ["no_result", "ok"] and "'cut.STIX' is cut short" in table["note"][0]


def test_an_empty_scenario_does_not_cost_the_others(file, untouched):
    parts = plain()
    scenario = next(part for name, part in parts.items() if name.startswith("scenarios/"))
    parts["geometries/geometry_9.json"] = parts[GEOMETRY] | {"Id": "990", "Layers": []}
    stages, own = [scenario["Stages"][0] | {"GeometryId": "990"}], scenario["Calculations"][:1]
    parts["scenarios/scenario_9.json"] = {"Id": "991", "Label": "new", "Stages": stages, "Calculations": own}
    table = check_stability(read_stix(saved(parts, file)), NORM)
    assert table["status"].tolist() == ["ok", "no_result"] and table["fos_stability"][0] == untouched["fos_stability"]
    assert "0 layers" in table["note"][1] and "in calculation 'new" in table["note"][1]


def test_a_cell_that_a_shapefile_has_cut_gives_no_result(file):
    row = checked(saved(plain(), file), stix_section=read_stix(file)["stix_section"][0][:254])
    assert row["status"] == "no_result" and "import the file again" in row["note"]
