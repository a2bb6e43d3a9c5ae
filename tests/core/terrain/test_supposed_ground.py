"""Ground that is not taken as an exit, and is a doubt where it would decide as one."""

import numpy as np
import pytest
from dikescan.core.table import Table
from shapely.geometry import LineString, box
from support.terrains import SOIL, Dike, Pit, doubts, lowest

CLEAN = Dike(cell=1.0)
X, Y = CLEAN.corners[0]
ALONG, OFFSET = CLEAN.grid[2:]
GIVEN_COVER = {name: value for name, value in SOIL.items() if name != "aquifer_top"} | {"cover_thickness": 5.0}


def doubted(done, code):
    return [code in (cell or "") for cell in done.cross_sections["doubts"]]


def without(gap, dike=CLEAN, **more):
    return dike.assessed(dem=dike.dem(np.where(gap, np.nan, dike.levels)), **more)


@pytest.mark.parametrize(
    "bearing, along, unseen_under", [(0, 112, -9), (125, -12, -9), (230, 135, -9), (310, -15, -0.5)]
)
def test_a_pit_just_past_the_end_of_the_line_is_a_doubt_on_the_last_stretch(bearing, along, unseen_under):
    done = Dike(bearing=bearing, cell=1.0, pits=(Pit(along, 33, 10, 4.5),), unseen_under=unseen_under).assessed()
    assert doubted(done, "exit_past_the_end") == [along < 0, False, False, along > 0]
    assert lowest(done) == pytest.approx(5.02, abs=0.08) and done.summary["verdict"][0] != "pass"


def test_so_it_is_in_a_wide_gap_of_a_line_that_has_the_land_on_its_left():
    lines = [LineString([(X + start, Y), (X + end, Y)]) for start, end in ((100, 75), (25, 0))]
    line = Table.of("dike", {"trajectory": ["T", "T"], "norm": 10_000}, lines)
    done = CLEAN.changed(pits=(Pit(50, 33, 10, 4.5),)).assessed(settings={"land_side": "left"}, trajectory=line)
    assert doubted(done, "exit_past_the_end") == [True, True]


@pytest.mark.parametrize("dem", [CLEAN.dem(), None], ids=["dem", "standard"])
def test_so_is_given_water_there(dem):
    line = Table.of("dike", {"norm": 10_000, "crest_level": 6.0, "ground_level": 0.0}, [LineString(CLEAN.corners)])
    pond = Table.of("pond", {"bed_level": -4.5}, [box(X + 105, Y - 45, X + 125, Y - 26)])
    done = CLEAN.assessed(dem=dem, trajectory=line, water_bodies=pond)
    assert doubted(done, "exit_past_the_end") == [False, False, False, True]


def test_what_cannot_decide_past_the_end_is_no_doubt():
    pit, strong = (Pit(112, 33, 10, 2.0),), SOIL | {"aquifer_top": -12.0}
    assert not doubts(CLEAN.changed(pits=pit, soil=strong).assessed())
    assert not doubts(CLEAN.changed(ditch=(5, 2.0, 7)).assessed())
    for margin in (1, 12, 40):
        assert not doubts(without(np.abs(ALONG - 50) > 50 + margin))
    assert not doubts(without(np.hypot(ALONG - np.clip(ALONG, 0, 100), OFFSET) > 155))


def test_a_berm_does_not_mend_a_pit_that_it_does_not_reach():
    berm = Table.of("berm", {"berm_thickness": 2.0, "berm_length": 30.0}, [box(X, Y - 50.5, X + 100, Y - 20)])
    done = CLEAN.changed(pits=(Pit(112, 33, 10, 4.5),)).assessed(berms=berm)
    assert "with a new berm" in done.cross_sections["note"][3] and doubted(done, "exit_past_the_end")[3]


def house(offset, along=60):
    return (np.abs(ALONG - along) < 8) & (np.abs(OFFSET - offset) < 5)


def test_a_house_that_would_decide_as_a_pond_is_a_doubt_until_it_is_drawn_as_water():
    done = without(house(35))
    assert doubted(done, "house_or_pond") == [False, False, True, False]
    assert lowest(done) == pytest.approx(5.02, abs=0.08) and done.summary["verdict"][0] != "pass"
    drawn = without(
        house(35), water_bodies=Table.of("pond", {"bed_level": -3.0}, [box(X + 52, Y - 40, X + 68, Y - 30)])
    )
    assert not doubts(drawn) and lowest(drawn) < 3.5


def test_a_house_on_the_border_of_two_stretches_is_a_doubt_on_both():
    assert doubted(without(house(35, along=50)), "house_or_pond") == [False, True, True, False]


@pytest.mark.parametrize("along", [-14, 114])
def test_a_house_just_past_the_end_of_the_line_is_tried_as_a_pond_too(along):
    done = without(house(30, along))
    assert doubted(done, "house_or_pond") == [along < 0, False, False, along > 0]
    assert doubts(done) == {"house_or_pond"} and lowest(done) == pytest.approx(5.02, abs=0.08)


def test_a_berm_fills_a_pond_that_it_lies_on_and_not_one_past_its_end():
    berm = Table.of("berm", {"berm_thickness": 2.0, "berm_length": 30.0}, [box(X, Y - 50.5, X + 100, Y - 20)])
    done = without(house(30, 38) | house(30, 114), berms=berm)
    assert doubted(done, "house_or_pond") == [False, False, False, True]


WEAK = CLEAN.changed(soil=SOIL | {"aquifer_top": -2.2, "polder_level": -0.1, "hinterland_c": 1000.0})
SCREEN = Table.of(
    "wells",
    {"well_spacing": 8.0, "well_penetration": 1.0, "well_outlet_level": 0.0},
    [LineString([(X - 100, Y - 22), (X + 200, Y - 22)])],
)


@pytest.mark.parametrize(
    "code, gap, pits, row",
    [("house_or_pond", house(135), (), 2), ("exit_past_the_end", False, (Pit(125, 135, 10, 2.0),), 3)],
)
def test_what_cannot_decide_without_wells_is_a_doubt_where_it_would_undo_them(code, gap, pits, row):
    dike = WEAK.changed(pits=pits)
    assert not doubts(without(gap, dike))
    done = without(gap, dike, wells=SCREEN)
    assert done.cross_sections["beta_piping"][row] > done.cross_sections["beta_without_wells"][row] + 0.5
    assert doubted(done, code) == [number == row for number in range(4)]


def test_a_house_that_would_not_decide_is_no_doubt():
    assert not doubts(without(house(130)))
    assert not doubts(without(house(35), CLEAN.changed(soil=SOIL | {"aquifer_top": -15.0})))
    assert not doubts(without(house(-35)))


def test_a_house_in_the_foreland_may_be_the_entry_for_the_stretches_around_it():
    soil = SOIL | {"aquifer_top": -2.5, "foreland_length": 40.0, "foreland_c": 300.0}
    dike = CLEAN.changed(soil=soil)
    assert not doubts(dike.assessed())
    assert doubted(without(house(-28, along=62), dike), "house_or_pond")[1:] == [True] * 3


def sunk(dike, depth, first=-np.inf, last=np.inf):
    """The inner slope runs on down to a hinterland that is all this much lower."""
    along, offset = dike.grid[2:]
    inside = np.minimum(offset - dike.toe, np.minimum(along - first, last - along))
    return dike.levels - np.clip(inside / 3, 0, depth)


LOW = GIVEN_COVER | {"polder_level": -2.6}
CALM = {"level_loc": 0.2, "level_scale": 0.15}


def test_a_pit_over_the_whole_hinterland_thins_a_given_cover_where_the_dike_on_both_sides_shows_the_old_ground():
    dike = Dike(length=700, cell=1.0, soil=LOW, water=CALM)
    dem = dike.dem(sunk(dike, 2.5, 150, 550))
    by_top = dike.changed(soil=SOIL | {"polder_level": -2.6}).assessed(dem=dem).cross_sections
    found = dike.assessed(dem=dem).cross_sections
    assert found["exit_cover"][14] == pytest.approx(by_top["exit_cover"][14], abs=0.05)
    assert found["beta_piping"] == pytest.approx(by_top["beta_piping"], abs=0.05)


def test_a_hinterland_far_under_the_foreland_is_a_doubt_until_the_level_of_the_cover_is_given():
    dike = CLEAN.changed(soil=LOW, water=CALM)
    dem = dike.dem(sunk(dike, 2.5))
    assert doubts(dike.assessed(dem=dem)) == {"low_hinterland"}
    for more in ({"ground_level": -2.5}, {"aquifer_top": -7.5}, {"cover_thickness": 12.0}):
        assert not doubts(dike.changed(soil=LOW | more).assessed(dem=dem))


def test_so_is_one_far_under_its_neighbours_where_the_foreland_is_low_too():
    dike = Dike(length=500, cell=1.0, soil=LOW, water=CALM)
    levels = np.where(dike.grid[3] < 0, np.clip((dike.toe + dike.grid[3]) / 3, -2.5, 6), sunk(dike, 2.5, 150))
    assert all(doubted(dike.assessed(dem=dike.dem(levels)), "low_hinterland")[8:])


def test_a_foreland_that_has_silted_up_a_little_is_no_doubt():
    dike = CLEAN.changed(soil=GIVEN_COVER | {"cover_thickness": 3.0, "polder_level": -1.0})
    assert not doubts(dike.assessed(dem=dike.dem(sunk(dike, 0.4))))
