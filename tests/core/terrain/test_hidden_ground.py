"""Weak ground that hides behind how the line is drawn, or how the terrain model shows water."""

import numpy as np
import pytest
from dikescan.core.checks.piping import check_piping
from dikescan.core.settings import Settings
from dikescan.core.table import Table
from shapely.geometry import LineString, Point, box
from support.terrains import SOIL, WATER, Dike, Pit, doubts, lowest

CLEAN = Dike()
X, Y = CLEAN.corners[0]
ALONG, OFFSET = CLEAN.grid[2:]
PITTED = CLEAN.changed(pits=(Pit(80, 30, 5, 3.5, 1.2),))


def drawn(*spans):
    lines = [LineString([(X + start, Y), (X + end, Y)]) for start, end in spans]
    return Table.of("dike", {"trajectory": ["T"] * len(lines), "norm": 10_000}, lines)


def with_gap(gap, levels=CLEAN.levels, dike=CLEAN, **layers):
    return dike.assessed(dem=CLEAN.dem(np.where(gap, np.nan, levels)), **layers)


@pytest.mark.parametrize("gap", [0, 0.8, 20])
def test_a_part_that_is_drawn_backwards_keeps_the_dikes_land_side(gap):
    done = PITTED.assessed(trajectory=drawn((0, 40), (100, 40 + gap)))
    assert lowest(done) == pytest.approx(PITTED.by_every_cell(), abs=0.15) and not doubts(done)


def test_across_a_wide_gap_a_backward_part_is_a_doubt_until_the_water_shows_its_side():
    line = drawn((0, 15), (100, 60))
    done = PITTED.assessed(trajectory=line)
    assert lowest(done) == pytest.approx(PITTED.by_every_cell(), abs=0.15) and doubts(done) == {"part_opposed"}
    river = Table.of("water", WATER, [Point(X + 10, Y + 60), Point(X + 80, Y + 60)])
    assert not doubts(PITTED.assessed({"water_levels": river}, trajectory=line))
    assert not doubts(PITTED.assessed(trajectory=drawn((60, 100), (0, 15))))


@pytest.mark.parametrize("land_side, spans", [("right", [(0, 68), (92, 100)]), ("left", [(100, 92), (68, 0)])])
def test_the_ground_behind_a_small_gap_in_the_line_is_searched(land_side, spans):
    done = PITTED.assessed(settings={"land_side": land_side}, trajectory=drawn(*spans))
    assert lowest(done) == pytest.approx(PITTED.by_every_cell(), abs=0.15)


@pytest.mark.parametrize("bend", [110, 135])
def test_inside_a_sharp_bend_the_way_starts_at_the_tip_of_the_outer_toe(bend):
    pit = Pit(130, 30, 5, 3.5, 1.2)
    dike = Dike(length=300, bend=bend, cell=1.0, pits=(pit,))
    rows = dike.assessed(settings={"method": "design"}).cross_sections
    row = np.nanargmin(rows["beta_piping"])
    tip = dike.place(150 - dike.toe * np.tan(np.radians(bend / 2)), -dike.toe)
    way = np.hypot(rows["exit_x"][row] - tip[0], rows["exit_y"][row] - tip[1])
    assert rows["exit_ground"][row] < -3 and rows["exit_seepage_length"][row] == pytest.approx(way, abs=1.5)


@pytest.mark.parametrize("width, length", [(4, 20), (6, 25), (8, 45)])
def test_a_piece_of_ditch_with_upright_banks_is_not_taken_for_a_house(width, length):
    gap = (np.abs(ALONG - 50) < length / 2) & (np.abs(OFFSET - 30) < width / 2)
    done = with_gap(gap)
    dug = lowest(CLEAN.assessed(dem=CLEAN.dem(np.where(gap, -width / 3, CLEAN.levels))))
    assert doubts(done) == {"unseen_ground"} or lowest(done) <= dug


def test_a_pond_within_a_quay_or_with_a_marshy_shore_is_doubted():
    from_quay = np.hypot(ALONG - 50, OFFSET - 52) - 22
    quay = np.maximum(CLEAN.levels, np.interp(from_quay, [0, 0.5, 4], [0.4, 0.4, 0]))
    assert "unseen_ground" in doubts(with_gap(from_quay < 0, quay))
    from_pond = np.minimum(np.hypot(ALONG - 42, OFFSET - 42) - 8, np.hypot(ALONG - 55, OFFSET - 40) - 6.5)
    marsh = np.where(OFFSET > 21, np.minimum(0, -0.3 + from_pond / 35), CLEAN.levels)
    assert "unseen_ground" in doubts(with_gap(from_pond < 0, marsh))


def test_a_house_is_named_and_loose_empty_cells_and_trees_dig_no_pit():
    house = with_gap((np.abs(ALONG - 60) < 6) & (np.abs(OFFSET - 35) < 4))
    named = ["at 35 m landward is taken for a house" in note for note in house.cross_sections["note"]]
    assert named == [False, False, True, False]
    loose = np.random.default_rng(1).random(ALONG.shape) < 0.03
    trees = np.hypot(ALONG % 12 - 6, OFFSET - 28) < 1.8
    assert lowest(with_gap(loose | trees)) == pytest.approx(5.02, abs=0.08)


def test_a_hollow_that_ends_at_the_polder_level_may_be_water():
    pond = CLEAN.changed(pits=(Pit(50, 45, 20, 4),))
    assert doubts(pond.assessed(dem=pond.dem(np.maximum(pond.levels, -0.5)))) == {"water_surface"}
    assert not doubts(pond.assessed(dem=pond.dem(np.maximum(pond.levels, -0.25))))


def test_a_depth_that_is_counted_from_a_high_bank_is_doubted():
    dike, ditch = CLEAN.changed(soil=SOIL | {"polder_level": -1.5}), [box(X - 99, Y - 33, X + 199, Y - 27)]

    def assessed(**columns):
        return with_gap(np.abs(OFFSET - 30) < 3, dike=dike, water_bodies=Table.of("ditch", columns, ditch))

    assert doubts(assessed(water_depth=1.8)) == {"depth_from_bank"}
    assert not doubts(assessed(water_depth=1.8, water_level=-1.5))


@pytest.mark.parametrize("across", [ALONG > 104, np.abs(ALONG - 104) < 2], ids=["clipped", "sluice"])
def test_a_ditch_stays_water_where_it_meets_a_gap_across_the_dike(across):
    ditch = np.abs(OFFSET - 26) < 2
    assert lowest(with_gap(ditch | across)) == pytest.approx(lowest(with_gap(ditch)), abs=0.1)
    assert lowest(with_gap(ditch)) < 4.5


def test_level_land_that_is_drawn_as_one_long_step_is_unseen_but_no_water():
    corners = [(-50, 0), (-20.5, 0), (-2.5, 6), (2.5, 6), (20.5, 0), (150, 0)]
    lines = [LineString([(X + along, Y - offset, z) for offset, z in corners]) for along in (12.5, 37.5, 62.5, 87.5)]
    done = CLEAN.assessed(dem=None, profiles=Table.of("profiles", {"profile": list("abcd")}, lines))
    assert lowest(done) == pytest.approx(5.02, abs=0.06) and doubts(done) == {"unseen_ground"}


@pytest.mark.parametrize("first, last", [(26, 38), (-45, -30)], ids=["hinterland", "foreland"])
def test_a_gap_without_banks_in_a_lone_survey_may_be_a_ditch_between_sheet_piles(first, last):
    def surveyed(bed):
        x = np.arange(-100, 150.1, 0.5)
        z = np.where((x > first) & (x < last), bed, np.clip((20.5 - np.abs(x)) / 3, 0, 6))
        lines = [LineString(np.column_stack([X + along + 0 * x, Y - x, z])) for along in (12.5, 37.5, 62.5, 87.5)]
        dike = CLEAN.changed(soil=SOIL | {"foreland_length": 35.0 if first < 0 else 0.0})
        return dike.assessed(dem=None, profiles=Table.of("profiles", {"profile": list("abcd")}, lines))

    unseen, dug = surveyed(999999.0), surveyed(-4.8)
    assert lowest(dug) < lowest(surveyed(0.0)) - 0.3
    assert "unseen_ground" in doubts(unseen) or lowest(unseen) <= lowest(dug) + 0.15


def test_filled_in_water_that_stood_off_the_polder_level_is_doubted_where_nothing_else_has_a_gap():
    pond = CLEAN.changed(pits=(Pit(50, 45, 20, 4),))
    filled = np.maximum(pond.levels, -0.7)
    assert doubts(pond.assessed(dem=pond.dem(filled))) == {"water_surface"}
    assert not doubts(with_gap(OFFSET < -60, filled))
    bowl = CLEAN.levels - 0.7 * np.exp(-((ALONG - 50) ** 2 + (OFFSET - 60) ** 2) / 25**2)
    assert not doubts(CLEAN.assessed(dem=CLEAN.dem(bowl)))


def test_land_that_goes_on_falling_behind_a_canals_dike_has_its_own_polder_level():
    dike = CLEAN.changed(soil=SOIL | {"polder_level": -3.0, "aquifer_top": -9.0})
    falling = dike.levels - np.clip((OFFSET - dike.toe) / 25, 0, 2.4)
    assert "polder_far_under_ground" in doubts(dike.assessed())
    assert "polder_far_under_ground" not in doubts(dike.assessed(dem=dike.dem(falling)))


@pytest.mark.parametrize("spacing", [10, 50, 100])
def test_sand_on_a_level_foreland_is_an_entry_for_the_stretches_beside_it(spacing):
    soil = SOIL | {"foreland_length": 35.0}
    dike, outcrop = CLEAN.changed(pits=(Pit(58, 25, 4, 2, 1.0),), soil=soil), box(X + 20, Y + 22, X + 46, Y + 50)
    elsewhere = box(X - 99, Y - 300, X + 199, Y + 300).difference(outcrop)
    subsoil = Table.of("soil", soil | {"aquifer_top": [soil["aquifer_top"], -0.1]}, [elsewhere, outcrop])
    found = lowest(dike.assessed({"subsoil": subsoil}, {"spacing": spacing}))
    # From the outcrop's corner to the near edge of the pit's floor.
    way = np.hypot(58 - 46, 25 + 22) - 2
    exit_ = {"ground_level": -2.0, "dike_width": 41.0, "exit_from_toe": 2.5, "foreland_length": way - 43.5}
    expected = check_piping(Table.of("exit", soil | WATER | exit_ | {"norm": 10_000}), Settings())["beta_piping"][0]
    assert expected - 0.4 < found < expected + 0.15 and expected < lowest(dike.assessed()) - 0.7
