import numpy as np
import pytest
from dikescan.core.checks.piping.check import check_piping
from dikescan.core.errors import InputError
from dikescan.core.inputs.attach import Data, attach
from dikescan.core.terrain.crosssections import cut
from shapely.geometry import LineString, Point, box
from support.cases import DESIGN, DIKE, beside, sections, table

SCENARIOS = {"scenario": ["A", "B", "A"], "scenario_weight": [0.7, 0.3, 1.0], "d70 [mm]": [0.2, 0.3, 0.4]}
LEVELS = {"h_10": 2.5, "h_100": 3.0, "h_1000": 3.5, "h_100000": 4.5}


def attached(length=100, **data):
    return attach(sections(length), Data(**data), DESIGN)


@pytest.mark.parametrize(
    "subsoil",
    [
        table(SCENARIOS, [box(0, -50, 50, 50), box(0, -50, 50, 50), box(50, -50, 100, 50)]),
        table(SCENARIOS, [beside(3, 0, 50), beside(3, 0, 50), beside(3, 100, 50)]),
        table(SCENARIOS, [Point(20, -30), Point(20, -30), Point(80, -30)]),
        table(SCENARIOS, from_m=[0, 0, 50], to_m=[50, 50, 100]),
    ],
    ids=["polygons", "lines", "points", "chainage"],
)
def test_subsoil_with_scenarios(subsoil):
    result = attached(subsoil=subsoil)
    assert result["cross_section"].tolist() == [1, 1, 2, 2, 3, 4]
    assert result["d70"] == pytest.approx([2e-4, 3e-4, 2e-4, 3e-4, 4e-4, 4e-4])
    assert result["scenario_weight"].tolist() == [0.7, 0.3, 0.7, 0.3, 1, 1]
    assert set(result["status"]) == {"ok"} and set(result["cover_weight"]) == {15.6}


@pytest.mark.parametrize(
    "where", [{"geometry": [box(0, -50, 50, 50)]}, {"geometry": [beside(0, 0, 50)]}, {"from_m": 0, "to_m": 50}]
)
def test_data_is_not_stretched_beyond_its_place(where):
    result = check_piping(attach(sections(100, d70=None), Data(table({"d70": 3e-4}, **where)), DESIGN), DESIGN)
    assert list(result["status"]) == ["ok", "ok", "no_result", "no_result"]
    assert "has no subsoil for this place" in result["note"][2]


def test_a_cross_section_on_a_border_gets_one_polygon():
    result = attached(25, subsoil=table({"d70": [2e-4, 3e-4]}, [box(0, -50, 12.5, 50), box(12.5, -50, 25, 50)]))
    assert list(result["status"]) == ["ok"]


@pytest.mark.parametrize("weights", [[0.7, 0.2], [1, 1], None])
def test_weights_that_do_not_sum_to_one_give_no_result(weights):
    result = check_piping(attached(subsoil=table({"d70": [2e-4, 3e-4]}, name="soil", scenario_weight=weights)), DESIGN)
    assert np.isnan(result["pf_piping"]).all()
    assert "layer 'soil', row 1, 2, column 'scenario_weight'" in result["note"][0]


def test_a_bad_cell_is_named_in_its_own_layer_and_does_not_fall_back():
    subsoil = table({"d70": ["0.2", "fine"], "from_m": [0, 50], "to_m": [50, 100]}, name="soil")
    result = check_piping(attached(subsoil=subsoil), DESIGN)
    assert np.isnan(result["pf_piping"]).tolist() == [False, False, True, True]
    assert "layer 'soil', row 2, column 'd70'" in result["note"][3]


def test_a_second_layer_adds_to_the_first():
    first = attached(subsoil=table(SCENARIOS, from_m=[0, 0, 50], to_m=[50, 50, 100]))
    second = attach(first, Data(table({"polderpeil": -1.0}, [box(-9, -99, 999, -10)])), DESIGN)
    assert set(second["polder_level"]) == {-1.0}
    assert second["scenario_weight"].tolist() == first["scenario_weight"].tolist()


def test_a_chainage_table_needs_the_trajectory_when_there_are_several():
    two = cut(table(DIKE, [beside(0, 0, 25), beside(0, 500, 525)], trajectory=["a", "b"]), DESIGN)
    ranges = {"from_m": 0, "to_m": 25, "d70": [2e-4, 4e-4]}
    assert attach(two, Data(table(ranges, traject=["b", "a"])), DESIGN)["d70"].tolist() == [4e-4, 2e-4]
    with pytest.raises(InputError, match="needs its trajectory"):
        attach(two, Data(table(ranges)), DESIGN)


NEAR, FAR = Point(0, 60), Point(900, 60)
LONG = {"location": ["far"] * 2 + ["near"] * 2, "level": [8.0, 9.0, 3.0, 4.5]}


@pytest.mark.parametrize(
    "data",
    [
        {"water_levels": table({"water_level": [9.0, 4.0]}, [FAR, NEAR])},
        {"water_levels": table({name: [level + 5, level] for name, level in LEVELS.items()}, [FAR, NEAR])},
        {"water_levels": table({"h_10000": 4.0})},
        {"water_levels": table({"level_loc": 2.0, "level_scale": 2 / np.log(1e4)})},
        {"water_levels": table(LONG, [FAR, FAR, NEAR, NEAR], return_period=[1e2, 1e5, 1e2, 1e5])},
        {
            "water_levels": table({"location_name": ["Far", "Near"]}, [FAR, NEAR]),
            "water_level_table": table(LONG, frequency=[1e-2, 1e-5] * 2),
        },
        {"water_level_table": table({"level": [3.0, 4.5], "probability": -np.expm1([-1e-2, -1e-5])})},
    ],
    ids=["level", "periods", "one period", "gumbel", "long points", "points and table", "one curve"],
)
def test_water_levels_in_each_form_replace_those_that_were_there(data):
    result = check_piping(attach(sections(50, water_level=1.0), Data(**data), DESIGN), DESIGN)
    assert result["design_level"] == pytest.approx(4.0)


def test_bad_water_levels():
    falling = attached(water_levels=table(LEVELS, [NEAR], "levels", h_1000=2.0))
    assert falling["status"][0] == "no_result" and "layer 'levels', row 1" in falling["note"][0]
    assert "km away" in attached(water_levels=table(LEVELS, [Point(0, 5000)]))["note"][0]
    assert "no water level for this place" in attached(water_levels=table(LEVELS, [Point(0, 50000)]))["note"][0]
    with pytest.raises(InputError, match="has no water levels"):
        attached(water_levels=table({"name": "x"}, [NEAR]))
    with pytest.raises(InputError, match="not where they are"):
        attached(water_levels=table(LONG, frequency=[1e-2, 1e-5] * 2))


def test_the_entry_line_lengthens_the_path_by_the_forelands_effective_length():
    data = Data(entry_line=table({}, [beside(-117.5, 0, 50)]))
    result = check_piping(attach(sections(100, foreland_c=20.0), data, DESIGN), DESIGN)
    leakage = np.sqrt(1e-4 * 10 * 20 * 86400)
    assert result["exit_seepage_length"] == pytest.approx([35 + leakage * np.tanh(100 / leakage)] * 2 + [35] * 2)
    assert "does not pass in front" in result["note"][2]
    sealed = check_piping(attach(sections(50), data, DESIGN), DESIGN)
    assert sealed["exit_seepage_length"] == pytest.approx(135) and set(sealed["status"]) == {"warning"}


def test_the_shortest_way_to_the_entry_line_counts():
    creek = LineString([(-50, 200), (40, 200), (42.5, 22.5), (45, 200), (99, 200)])
    # From the creek's tip to the inner toe at the end of the stretch, less the dike's base.
    shortest = np.hypot(42.5 - 24, 22.5 + 17.5) - 35
    assert attached(25, entry_line=table({}, [creek]))["foreland_length"] == pytest.approx(shortest, abs=0.01)
