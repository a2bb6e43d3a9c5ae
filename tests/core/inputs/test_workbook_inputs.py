"""Nothing that a workbook says is lost in silence, with a terrain or without."""

from dataclasses import replace

import numpy as np
import pytest
from dikescan.core.errors import InputError
from dikescan.core.inputs.attach import Data
from dikescan.core.workbook.ruler import Ruler
from shapely.geometry import LineString, MultiLineString, Point
from support import cases
from support.linked import DESIGN, EXITS, NO_PLACE, SECTIONS, SOIL, looks_safe, run, verdict

NEAR = EXITS | {"L_but": 47.5, "L_intrede": [100.0, 50, 50, 100]}
ENTRY = cases.table({}, [LineString([(-50, 200), (650, 200)])], "entry")
POINTS = [Point(x, 40) for x in (70, 275, 500)]
LEVELS = cases.table({"location": ["p", "q", "r"], "water_level": [2.0, 2.1, 2.2]}, POINTS, "levels")
BY_EXIT = {name: values[0] if isinstance(values, list) else values for name, values in SOIL.items()}


def on_terrain(sections=SECTIONS, exits=NEAR, soil=SOIL, **others):
    settings = replace(DESIGN, land_side="right", spacing=150, reach_land=60, reach_water=40)
    return run(sections, exits, soil, settings, dem=cases.terrain(lambda x, y: cases.trapezium(y)), **others)


def doubted(done, code):
    return [code in (doubts or "") for doubts in done.assembled.sections["doubts"]]


@pytest.mark.parametrize(
    "longer",
    [
        {"data": Data(entry_line=ENTRY)},
        {"soil": SOIL | {"voorlandlengte": 200.0}},
        {"soil": SOIL | {"kwelweglengte": 200.0}},
        {"sections": SECTIONS | {"voorlandlengte": 200.0}},
        {"data": Data(entry_line=ENTRY), "exits": NEAR | {"L_intrede": None, "kwelweglengte": [100.0, 50, 50, 100]}},
    ],
)
def test_no_layer_lengthens_an_exits_path(longer):
    rows = on_terrain(**longer).assembled.cross_sections
    assert rows["exit_seepage_length"] == pytest.approx([100, 50, 50, 100], abs=1)
    assert "the foreland is cut" in rows["note"][0]


def test_a_nearer_entry_line_counts_and_a_toe_alone_leaves_it_be():
    near = Data(entry_line=cases.table({}, [LineString([(-50, 40), (650, 40)])], "entry"))
    for exits, lengths in ((NEAR, [70, 50, 50, 70]), (NEAR | {"L_intrede": None}, [70] * 4)):
        rows = on_terrain(exits=exits, data=near).assembled.cross_sections
        assert rows["exit_seepage_length"] == pytest.approx(lengths, abs=1)


def test_on_a_terrain_an_exits_own_values_go_first():
    own = {"top_zand": [np.nan, -0.4, np.nan, np.nan], "bodempeil": [np.nan, np.nan, np.nan, -1.5]}
    own |= {"locatie": ["r", "q", "q", "p"], "kruinhoogte": [np.nan, np.nan, 3.0, 9.0]}
    rows = on_terrain(exits=NEAR | own, data=Data(water_levels=LEVELS)).scenarios
    assert rows["exit_cover"] == pytest.approx([2, 0.4, 0.4, 2, 1, 0.5])
    assert rows["design_level"] == pytest.approx([2.2, 2.1, 2.1, 2.1, 2.1, 2.0])
    assert rows["crest_level"] == pytest.approx([5, 5, 5, 3, 3, 5], abs=0.01)


def test_an_exit_behind_the_cross_section_is_a_doubt():
    assert doubted(on_terrain(exits=NEAR | {"y": [-30, -30, -30, -90]}), "exit_beyond_reach") == [False, False, True]


def test_an_assumed_direction_is_a_doubt_where_it_matters():
    assert verdict(run(exits=EXITS | NO_PLACE)) == "pass"
    for exits, is_doubted in ((EXITS | NO_PLACE, True), (EXITS | NO_PLACE | {"locatie": list("pqqr")}, False)):
        assert doubted(run(exits=exits, data=Data(water_levels=LEVELS)), "direction_assumed") == [is_doubted] * 3
    assert all(doubted(run(exits=EXITS | NO_PLACE, data=Data(entry_line=ENTRY)), "needs_place"))


@pytest.mark.parametrize(("place", "is_assumed"), [(300.0, True), (100.0, False)])
def test_a_place_halfway_shows_no_direction(place, is_assumed):
    own = np.array([place])
    assert Ruler.fitted(own, 0 * own, own, (0, 600), 600.0).is_assumed == is_assumed


@pytest.mark.parametrize(
    ("changes", "code", "safe"),
    [
        ({"exits": EXITS | {"L_intrede_stdev": [50.0, 20, 20, 20]}}, "spread_of_distance", ["b", "c"]),
        (
            {"exits": EXITS | {"waterstand": [2, 2, 2, 2.5]}, "data": Data(water_levels=LEVELS)},
            "own_level_higher",
            ["a", "b"],
        ),
        (
            {
                "exits": EXITS | {"exit_id": list("wxyz")},
                "soil": BY_EXIT | {"exit_id": list("zxyw"), "VakID": list("1223")},
            },
            "exit_of_other_section",
            ["b"],
        ),
    ],
)
def test_what_is_not_used_is_a_doubt(changes, code, safe):
    done = run(**changes)
    assert looks_safe(done) == safe and any(doubted(done, code))


def test_a_bed_and_a_crest_count_without_a_terrain():
    exits = EXITS | {"bodempeil": [-1.5, np.nan, np.nan, np.nan], "level_loc": 1.0, "level_scale": 0.1}
    rows = run(SECTIONS | {"kruinhoogte": [1.5, 4, 4]}, exits).scenarios
    assert rows["exit_cover"][0] == pytest.approx(0.5)
    assert rows["pf_overtopping"][0] == pytest.approx(-np.expm1(-np.exp(-5)), rel=1e-3)


def test_constants_of_the_leakage_are_named():
    constants = cases.table({"name": ["k_v_onder_gws"], "value": [0.01]}, name="constants")
    done = run(data=Data(constants=constants))
    assert "k_v_onder_gws not used" in done.scenarios["note"][0] and verdict(done) == "pass"


@pytest.mark.parametrize(("gap", "counted"), [(100, 100), (400, 400), (400, 0)])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_chainage_may_count_across_a_gap_in_the_line(gap, counted, sign):
    parts = MultiLineString([[(0, 0), (400, 0)], [(400 + gap, 0), (600 + gap, 0)]])
    ends = np.sort(2000 + sign * np.array([[0, 150], [150, 400], [400 + counted, 600 + counted]]))
    exits = EXITS | {"x": [70.0, 200, 350, 500 + gap], "Mvalue": 2000 + sign * np.array([70, 200, 350, 500 + counted])}
    line = cases.table({"norm": 1000, "trajectory": "9-9"}, [parts], "line")
    done = run(SECTIONS | {"M_van": ends[:, 0], "M_tot": ends[:, 1]}, exits, line=line)
    assert done.assembled.sections["to_m"] == pytest.approx([150, 400, 600]) and looks_safe(done) == ["a", "b", "c"]


def test_what_cannot_be_linked_stops_the_run():
    with pytest.raises(InputError, match="No section of layer 'sections' lies on the line"):
        run(SECTIONS | {"M_van": [5000, 5150, 5400], "M_tot": [5150, 5400, 5600]}, EXITS | NO_PLACE)
    with pytest.raises(InputError, match="Choose the column that links them"):
        run(soil={name.replace("VakID", "Segment"): values for name, values in SOIL.items()})
    with pytest.raises(InputError, match="scenarios per exit point"):
        on_terrain(exits=NEAR | {"exit_id": list("wxyz")}, soil=BY_EXIT | {"exit_id": list("wxyz")})
