from dataclasses import replace

import numpy as np
import pytest
from dikescan.core.checks.piping.check import check_piping
from dikescan.core.terrain.crosssections import cut
from dikescan.core.terrain.givenpoints import Marks
from shapely.geometry import Point
from support.cases import DESIGN, beside, dike, table, terrain, trapezium

EVERY_100 = replace(DESIGN, spacing=100)


def cut_with(dem=None, length=300.0, **marks):
    return cut(dike(length), EVERY_100, dem and terrain(dem), marks=Marks(**marks))


@pytest.mark.parametrize("dem", [None, lambda x, y: trapezium(y)])
def test_toe_lines_and_points_go_before_detection(dem):
    point = table({"label": "Teen dijk binnenwaarts"}, [Point(155, -25)])
    found = cut_with(
        dem, inner_toe=table({}, [beside(20, 0, 200)]), outer_toe=table({}, [beside(-15, 0, 300)]), points=point
    )
    assert found["dike_width"] == pytest.approx([35, 40, 32.5], abs=0.3)
    # On a DEM the toe line holds beside the given point.
    lengths = [35, 35 if dem else 40, 32.5]
    assert check_piping(found, DESIGN)["exit_seepage_length"] == pytest.approx(lengths, abs=0.3)


def test_swapped_toes_give_no_result_and_two_toes_rescue_high_ground():
    near, far = table({}, [beside(-17.5, 0, 300)]), table({}, [beside(17.5, 0, 300)])
    assert "out of order" in cut_with(inner_toe=near, outer_toe=far)["note"][0]

    def plateau(x, y):
        return np.where(y < 0, np.maximum(trapezium(y), 4.7), trapezium(y))

    assert cut_with(plateau)["status"][0] == "no_result"
    assert cut_with(plateau, outer_toe=near, inner_toe=far)["dike_width"][0] == pytest.approx(35)


def test_given_exits_replace_the_search_unless_they_lie_in_the_water():
    exits = table({"mv_exit": [-1.2, np.nan, 0.0]}, [Point(40, -60), Point(160, -30), Point(250, 30)])
    checked = check_piping(cut_with(exits=exits), DESIGN)
    assert checked["exit_offset"] == pytest.approx([60, 30, 17.5]) and checked["exit_cover"] == pytest.approx(
        [0.8, 2, 2]
    )
    assert "row 3 lies on the water side" in checked["note"][2] and "only the given exit" in checked["note"][0]


@pytest.mark.parametrize(("start", "roof"), [(12, 9.0), (22, 8.0), (60, 3.0), (-29, 12.0)])
def test_a_building_is_no_dike(start, roof):
    found = cut_with(lambda x, y: np.where((-y > start) & (-y < start + 9), roof, trapezium(y)))
    assert found["crest_level"] == pytest.approx(5) and "a building" in found["note"][0]
    assert found["inner_toe_offset"] == pytest.approx(17.5, abs=5 if start == 12 else 0.5)  # that one hides the toe


def test_a_ramp_is_flagged_and_a_quay_wall_is_kept():
    ramp = cut_with(lambda x, y: np.where((np.abs(x - 350) < 5) & (y < 0), trapezium(y / 4), trapezium(y)), 700)
    assert ["ramp" in (note or "") for note in ramp["note"]] == [False] * 3 + [True] + [False] * 3
    quay = cut_with(lambda x, y: np.where(y > 2.5, -1.0, trapezium(y)))
    assert quay["outer_toe_offset"][0] == pytest.approx(-3, abs=0.5) and "building" not in quay["note"][0]
