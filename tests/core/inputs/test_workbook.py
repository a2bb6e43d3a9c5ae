"""Sections, exit points and scenarios in tables of their own."""

from dataclasses import replace

import numpy as np
import pytest
from dikescan.core.checks.piping.check import check_piping
from dikescan.core.errors import InputError
from dikescan.core.formats.tables import read_table
from dikescan.core.inputs.attach import Data
from shapely.geometry import LineString, Point, box
from support import cases
from support.linked import DESIGN, EXITS, LINE, NO_PLACE, SECTIONS, SOIL, looks_safe, run, verdict


def test_an_exit_is_the_row_that_one_would_type():
    done = run(SECTIONS | {"c_voorland": [5.0, 10.0, 20.0]}, EXITS | {"waterstand": 6.0})
    leakage = np.sqrt(1e-4 * 86400 * 10 * 10.0)
    length = 120 + leakage * np.tanh(80 / leakage)
    typed = {"norm": 1000, "water_level": 6.0, "polder_level": -0.5, "ground_level": 0.0, "seepage_length": length}
    typed |= {"cover_thickness": [2.0, 1.0], "cover_weight": 17, "aquifer_thickness": 10, "aquifer_k": 1e-4}
    pf = check_piping(cases.table(typed, d70=3e-4), DESIGN)["pf_piping"]
    assert done.scenarios["exit_seepage_length"][1:3] == pytest.approx(length)
    assert done.assembled.cross_sections["pf_piping"][1] == pytest.approx(pf @ [0.7, 0.3], rel=1e-6, abs=0)
    assert done.assembled.cross_sections["stretch_to"] == pytest.approx([150, 275, 400, 600], abs=0.02)


def test_a_sound_workbook_passes():
    assert (looks_safe(run()), verdict(run())) == (["a", "b", "c"], "pass")


def without(columns, row):
    return {name: v[:row] + v[row + 1 :] if isinstance(v, list) else v for name, v in columns.items()}


@pytest.mark.parametrize(
    ("changes", "safe", "said"),
    [
        ({"exits": without(EXITS, 3)}, "ab", "has no exit point"),
        ({"exits": EXITS | {"VakID": ["1", "2", "22", "3"]}}, "ac", "row 3: there is no section '22'"),
        ({"exits": EXITS | {"VakID": ["1", "2", "3", "3"], "x": [70.0, 390, 200, 500]}}, "a", "row 3 does not lie at"),
        ({"exits": EXITS | {"L_but": [120.0, 120, 5, 120]}}, "ac", "nearer the outer toe"),
        ({"exits": EXITS | {"L_but": [120.0, 120, 190, 120]}}, "ac", "given as 190 m"),
        ({"exits": EXITS | {"L_but": [120.0, 120, np.nan, 120]}}, "ac", "outer toe is unknown"),
        ({"exits": EXITS | {"L_intrede": ["200", "200", "ver", "200"]}}, "ac", "row 3, column 'L_intrede'"),
        ({"exits": EXITS | {"y": [-30.0, -30, 30, -30]}}, "ac", "on the water side"),
        ({"exits": without(EXITS, 2), "sections": SECTIONS | {"M_van": [0, 100, 400], "M_tot": [100, 400, 600]}},
         "ac", "over 250 m"),
        ({"exits": EXITS | {"mv_exit": [0, 0, np.nan, 0]}, "sections": SECTIONS | {"maaiveld": 0.0}}, "ac", "lower"),
        ({"soil": SOIL | {"Scenariokans": [1, 0.7, 0.2, 0, 1]}}, "ac", "sum to 0.9"),
        ({"soil": SOIL | {"Scenariokans": [1, 0.7, 0.3, 0, 0.5]}}, "ab", "sum to 0.5"),
        ({"soil": SOIL | {"Scenariokans": [1, 1, np.nan, 0, 1]}}, "ac", "sum to 2"),
        ({"soil": SOIL | {"Scenariokans": [1, 0, 0, 0, 1]}}, "ac", "no scenario with a weight"),
        ({"soil": SOIL | {"VakID": ["1", "2", "7", "2", "3"], "Scenariokans": [1, 1, 1, 0, 1]}}, "", "id '7' links"),
        ({"soil": SOIL | {"VakID": ["1", "2", None, "2", "3"], "Scenariokans": [1, 1, 1, 0, 1]}}, "", "row 3: its id"),
        ({"sections": without(SECTIONS, 1)}, "", "there is no section '2'"),
        ({"sections": SECTIONS | {"c_voorland": ["9", "?", "9"]}}, "ac", "row 2, column 'c_voorland'"),
        ({"sections": SECTIONS | {"M_tot": [400, 300, 600]}}, "c", "there is no section '2' on the line"),
        ({"sections": SECTIONS | {"M_van": [0, 50, 240], "M_tot": [240, 99, 600]}, "exits": EXITS | NO_PLACE
          | {"VakID": ["1", "2", "3", "3"]}}, "c", "there is no section '2' on the line"),
        ({"exits": EXITS | {"VakID": None, "x": [70.0, 200, 210, 500], "Mvalue": [70, 200, 2100, 500]}}, "a", "lie at"),
        ({"water_bodies": cases.table({"bed_level": -2.0}, [box(0, -50, 9, -40)])}, "", "there is no terrain"),
    ],
)  # fmt: skip
def test_a_fault_never_looks_safe(changes, safe, said):
    done = run(**changes)
    assert "".join(looks_safe(done)) == safe and verdict(done) != "pass"
    assert said in " ".join(done.assembled.sections["note"])


@pytest.mark.parametrize(
    ("sections", "exits", "soil"),
    [
        ({"VakID": [1.0, 2.0, 3.0]}, {"VakID": ["Vak 01", "vak 2", "2.0", "DV-003"]}, {}),
        ({"VakID": None, "Nr": [1.0, 2.0, 3.0]}, {}, {}),
        ({}, {"VakID": None, "Dijkvak": ["A", "B", "B", "C"]}, {"VakID": None, "vak": ["1", "2", "2", "2", "3"]}),
        ({}, {"VakID": None}, {}),
        ({}, {"x": None, "y": None}, {}),
        ({}, {}, {"van": [0, 150, 150, 150, 400], "tot": [150, 400, 400, 400, 600]}),
        ({}, {}, {"k_wvp": None, "kD [m2/d]": 86.4}),
    ],
)
def test_other_spellings_give_the_same(sections, exits, soil):
    varied = {"d70": [2e-4, 3e-4, 3.5e-4, 3e-4, 4e-4]}
    expected = run(soil=SOIL | varied).assembled.sections["beta_piping"]
    found = run(SECTIONS | sections, EXITS | exits, SOIL | varied | soil).assembled.sections["beta_piping"]
    assert found == pytest.approx(expected) and len(set(expected)) == 3


@pytest.mark.parametrize("has_chainage", [True, False])
@pytest.mark.parametrize(("sign", "origin"), [(1, 0), (-1, 600), (1, 12_300), (-1, 5000)])
def test_a_chainage_of_its_own_does_not_move_the_weak_section(sign, origin, has_chainage):
    ends = np.sort(origin + sign * np.array([SECTIONS["M_van"], SECTIONS["M_tot"]], dtype=float), axis=0)
    exits = EXITS | {"Mvalue": origin + sign * np.array(EXITS["x"]) if has_chainage else None}
    exits |= {"waterstand": [9.0, 2, 2, 2], "L_intrede": [30.0, 200, 200, 200]}
    sections = run(SECTIONS | {"M_van": ends[0], "M_tot": ends[1]}, exits).assembled.sections
    assert (sections["section"][0], sections["class_boi"][0]) == ("a", "-III")
    assert sections.geometry[0].bounds == pytest.approx((0, 0, 150, 0), abs=3)


def test_the_water_levels_show_the_direction_of_exits_without_a_place():
    levels = cases.table({"location": ["p", "q", "r"], "waterstand": 2.0}, [Point(x, 40) for x in (70, 280, 500)])
    exits = EXITS | {"x": None, "y": None, "locatie": ["p", "q", "q", "r"]}
    done = run(SECTIONS | {"M_van": [450, 200, 0], "M_tot": [600, 450, 200]}, exits, data=Data(water_levels=levels))
    assert list(done.assembled.sections["section"]) == ["a", "b", "c"]


@pytest.mark.parametrize(
    ("changes", "error"),
    [
        ({"sections": SECTIONS | {"VakID": ["1", "2", "2"]}}, "Two sections are called '2'"),
        ({"sections": SECTIONS | {"M_van": [0, 0.15, 0.4], "M_tot": [0.15, 0.4, 0.6]}}, "do not fit"),
        ({"sections": None}, "Give their table as SECTIONS"),
        ({"soil": SOIL | {"VakID": "x"}}, "No row of layer 'subsoil' names a section"),
        ({"soil": SOIL | {"kD": 500.0}}, "more than permeability times thickness"),
        ({"exits": EXITS | {"y": -9000.0}}, "far from trajectory 9-9"),
        ({"exits": EXITS | {"x": None, "y": None, "VakID": ["1", "2", "9", "3"]}}, "has no place.*row 3"),
    ],
)
def test_what_stops_the_run(changes, error):
    with pytest.raises(InputError, match=error):
        run(**changes)


def test_drawn_sections_and_scenarios_per_exit():
    lines = [LineString([(start, 3), (end, 3)]) for start, end in ((0, 150), (150, 400), (400, 600))]
    drawn = cases.table({"vak": ["1", "2", "3"], "c_voorland": 1e6}, lines)
    soil = SOIL | {"VakID": None, "Uittredepunt": ["U1", "U2", "U2", "U2", "U4"]}
    done = run(drawn, EXITS | {"UittredepuntID": ["u01", "u02", "u03", "u04"]}, soil)
    assert done.scenarios["exit_cover"] == pytest.approx([2, 2, 1, np.nan, 2], nan_ok=True)
    assert looks_safe(done) == ["1", "3"]


def test_without_sections_a_gap_between_exits_is_grey():
    polygons = cases.table(cases.SOIL, [box(0, -99, 600, -20)])
    sections = run(None, EXITS, polygons).assembled.sections
    assert [grade is not None for grade in sections["class_boi"]] == [True, False, True, True, False, True]


def test_the_exits_own_values_go_first_and_a_ditch_thins_the_cover():
    soil = SOIL | {"top_zand": None, "deklaagdikte": 2.0, "maaiveld": 0.0, "polderpeil": 0.0, "kwelweglengte": 150.0}
    rows = run(exits=EXITS | {"mv_exit": [-1.5, 0.5, 0, 0]}, soil=soil).scenarios
    assert rows["exit_cover"][:2].tolist() == [0.5, 2] and rows["polder_level"][0] == -0.5
    assert rows["exit_seepage_length"][0] == pytest.approx(150, abs=0.01)


def test_the_shortest_of_the_distances_counts():
    entry = cases.table({}, [LineString([(450, 100), (600, 100)])])
    exits = EXITS | {"L_intrede": [50.0, 200, 200, 200], "L_bit": [10.0, -8, 10, 10]}
    rows = run(exits=exits, data=Data(entry_line=entry)).assembled.cross_sections
    assert rows["exit_seepage_length"] == pytest.approx([50, 200, np.hypot(100, 130), 130], abs=0.01)


def test_the_named_location_goes_before_the_nearest():
    points = [Point(x, 40) for x in (70, 500)]
    levels = cases.table({"location": ["MA_9-9_dk_001", "MA_9-9_dk_002"], "waterstand": [2.0, 2.5]}, points)
    exits = EXITS | {"HydraLocatieID": ["ma_9_9_dk_2", None, "MA_9_8_dk_001", "MA_9_9_dk_001"]}
    done = run(exits=exits, data=Data(water_levels=levels))
    assert done.assembled.cross_sections["design_level"].tolist() == [2.5, 2, 2.5, 2]
    assert list(done.assembled.sections["doubts"]) == [None, "unknown_location", None]


def test_layers_that_name_their_sections_are_cut_at_each_exits_ground():
    layers = {
        "VakID": list("112233"),
        "top_level": [5.0, -2, 5, -3, 5, -4],
        "bottom_level": [-2.0, -12, -3, -12, -4, -12],
    }
    layers |= {"is_aquifer": [0, 1] * 3, "weight": 17.0, "aquifer_k": [np.nan, 1e-4] * 3, "d70": [np.nan, 3e-4] * 3}
    rows = run(exits=EXITS | {"mv_exit": [0, 0, -1.0, 0]}, soil=None, data=Data(layers=cases.table(layers))).scenarios
    assert rows["exit_cover"] == pytest.approx([2, 3, 2, 4])


def test_water_levels_by_section_and_a_line_that_is_only_a_part():
    levels = cases.table({"vak": ["a", "b", "c"], "waterstand": [2.1, 2.2, 2.3]})
    done = run(data=Data(water_levels=levels), line=replace(LINE, geometry=[LineString([(0, 0), (400, 0)])]))
    assert done.assembled.cross_sections["design_level"].tolist() == [2.1, 2.2, 2.2]
    assert "1 exit points belong to no part of the line" in done.assembled.summary["note"][0]


def test_the_other_checks_take_a_workbooks_rows():
    pipe = {"substance": "water", "material": "steel", "diameter": 0.5, "pressure": 4.0, "depth": 1.0}
    wells = cases.table({"well_spacing": 10.0, "well_penetration": 0.5}, [cases.beside(25, 0, 150)])
    done = run(pipelines=cases.table(pipe, [LineString([(200, 50), (200, -50)])]), wells=wells)
    assert done.pipelines["status"][0] != "ok" and verdict(done) != "pass"


def test_a_cut_file_is_refused(tmp_path):
    (tmp_path / "exits.csv").write_text("vak,L_intrede,mv_exit,polderpeil\n" + "1,120,-1.25,-2\n" * 20 + "1,120,-1")
    with pytest.raises(InputError, match="'exits' stops halfway row 21"):
        read_table(tmp_path / "exits.csv")


def test_constants():
    def with_constants(*rows, **changes):
        table = cases.table(dict(zip(("Naam", "Eenheid", "Waarde", "Waarde_sd"), map(list, zip(*rows)))))
        return run(data=Data(constants=table), **changes)

    rows = [("i_c_h", "[-]", "0,2", "0,05"), ("d70", "mm", "0,2", "0,01"), ("theta", "graden", "37", None)]
    done = with_constants(*rows, soil=SOIL | {"d70": [np.nan, 3e-4, 3e-4, 3e-4, 3e-4]})
    assert done.scenarios["fos_heave"] == pytest.approx(run().scenarios["fos_heave"] * 0.2 / 0.3)
    assert done.scenarios["d70"][:2] == pytest.approx([2e-4, 3e-4]) and verdict(done) == "pass"
    assert done.scenarios["d70_sd"][:2] == pytest.approx([1e-5, np.nan], nan_ok=True)
    assert with_constants(("theta", "graden", "30", None)).assembled.summary["doubts"][0] == "other_constant"
    assert with_constants(("kritiek verhang", "-", "0,2", None)).assembled.summary["doubts"][0] == "unknown_constant"
    with pytest.raises(InputError, match="row 2, column 'd70 "):
        with_constants(rows[0], ("d70", "mm", "fijn", None))
    with pytest.raises(InputError, match="given twice"):
        with_constants(rows[0], ("heave_gradient", "-", "0,5", None))


def test_with_a_terrain_the_links_hold_and_no_path_is_longer_than_given():
    dem = cases.terrain(lambda x, y: cases.trapezium(y))
    exits = EXITS | {"L_but": 47.5, "L_intrede": [100.0, 40, 40, 100]}
    settings = replace(DESIGN, land_side="right", spacing=150, reach_land=60, reach_water=40)
    sections = SECTIONS | {"M_van": [450, 200, 0], "M_tot": [600, 450, 200], "polderpeil": [-0.2, -0.3, -0.4]}
    done = run(sections, exits, settings=settings, dem=dem)
    rows = done.assembled.cross_sections
    assert rows["exit_seepage_length"] == pytest.approx([100, 40, 40, 100], abs=1)
    assert rows["polder_level"].tolist() == [-0.2, -0.3, -0.3, -0.4] and rows["terrain"][0] == "dem"
    assert list(done.assembled.sections["section"]) == ["a", "b", "c"] and rows["scenarios"][1] == 2


def test_of_many_lines_the_workbook_finds_its_own():
    shapes = [LineString([(0, 900), (600, 900)]), *LINE.geometry]
    done = run(line=cases.table({"norm": 1000, "trajectory": ["9-8", "9-9"]}, shapes))
    assert list(done.assembled.summary["trajectory"]) == ["9-9"] and looks_safe(done) == ["a", "b", "c"]
