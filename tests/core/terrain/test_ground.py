"""Ordinary dikes that must not come out too safe. The betas are from a second implementation of the methods."""

import numpy as np
import pytest
from dikescan.core.assessment import Case, assess
from dikescan.core.errors import InputError
from dikescan.core.inputs.attach import Data
from dikescan.core.report.drawing import cross_section
from dikescan.core.report.inspection import WhatIf, inspect
from dikescan.core.settings import Settings
from dikescan.core.table import Table
from dikescan.core.terrain.givenpoints import Marks
from dikescan.core.terrain.strip import hollows
from matplotlib.figure import Figure
from shapely.geometry import LineString, Point, box
from support.terrains import SOIL, WATER, Dike, Pit, doubts, lowest

CLEAN = Dike()
X, Y = CLEAN.corners[0]
GIVEN_COVER = {name: value for name, value in SOIL.items() if name != "aquifer_top"} | {"cover_thickness": 5.0}
ALONG, OFFSET = CLEAN.grid[2:]
HIGH_WATER = WATER | {"level_loc": 2.5}


def finds(assembled, right, under=0.4, over=0.15):
    assert right - under <= lowest(assembled) <= right + over


def trench(first, last, depth, bank=1.5):
    return CLEAN.levels - np.clip(np.minimum(OFFSET - first, last - OFFSET) / bank, 0, depth)


def area(first, last, start=-50, end=150):
    return box(X + start, Y - last, X + end, Y - first)


def beside(offset, start=-100, end=200):
    return LineString([(X + start, Y - offset), (X + end, Y - offset)])


def layer(shapes, **columns):
    return Table.of("layer", columns, shapes)


def survey(along, levels=lambda offset: np.clip((20.5 - np.abs(offset)) / 3, 0, 6), last=150.0):
    offsets = np.arange(-50, last + 0.1, 0.5)
    return LineString(np.column_stack([0 * offsets + X + along, Y - offsets, levels(offsets)]))


def test_a_clean_dike_has_nothing_to_doubt():
    done = CLEAN.assessed()
    finds(done, 5.02, 0.06, 0.06)
    assert done.summary["verdict"][0] == "pass" and set(done.sections["status"]) == {"ok"}


@pytest.mark.parametrize("spacing", [25, 100, 1000])
def test_a_scour_hole_between_two_cross_sections_is_found_where_it_is(spacing):
    dike = Dike(length=1000 if spacing == 1000 else 100, cell=1.0, pits=(Pit(75, 35, 11, 4),))
    done = dike.assessed(settings={"spacing": spacing})
    finds(done, 2.36)
    row = np.nanargmin(done.cross_sections["beta_piping"])
    exit_ = Point(done.cross_sections["exit_x"][row], done.cross_sections["exit_y"][row])
    assert exit_.distance(Point(X + 75, Y - 30)) < 3
    assert hollows.parse(done.cross_sections["hollows"][row])[0].profile.z.min() == pytest.approx(-4, abs=0.05)


def test_a_pit_colours_the_section_that_it_lies_in_also_if_the_cross_section_does_not():
    sections = Table.of("sections", {"from_m": [0, 70], "to_m": [70, 100]})
    done = CLEAN.changed(pits=(Pit(74, 30, 4, 3, 1.0),)).assessed(sections=sections)
    assert done.sections["beta_piping"][1] < 3.5


@pytest.mark.parametrize("last", [45, 65, 400])
def test_a_given_cover_is_thinned_by_a_pit_of_any_width(last):
    finds(CLEAN.changed(soil=GIVEN_COVER).assessed(dem=CLEAN.dem(trench(25, last, 3))), 2.83)


def test_a_ditch_does_not_make_the_level_of_the_sand_better_known():
    ditched, soil = CLEAN.dem(trench(25, 35, 2)), GIVEN_COVER | {"polder_level": -0.3}
    by_cov, by_sd = ({"cover_thickness_cov": 0.25}, {"cover_thickness_sd": 1.25})
    found = [CLEAN.changed(soil=soil | spread).assessed(dem=ditched) for spread in (by_cov, by_sd)]
    finds(found[0], 3.30, over=0.1)
    assert lowest(found[0]) == pytest.approx(lowest(found[1]))


def test_surveys_hide_none_of_the_dem_and_alone_they_are_doubted():
    dike = Dike(length=300, cell=1.0, pits=(Pit(150, 37.5, 12.5, 3.5),))
    surveys = layer([survey(30, last=60), survey(270, last=60)])
    finds(dike.assessed(profiles=surveys), 2.63)
    assert "unseen_between_surveys" in doubts(dike.assessed(profiles=surveys, dem=None))


def test_the_subsoil_is_read_at_the_exit():
    two = SOIL | {"aquifer_top": [-5.0, -2.0], "polder_level": [-0.5, -1.2]}
    dike, dem = CLEAN.changed(water=WATER | {"level_loc": 1.2}), CLEAN.dem(trench(27.5, 35.5, 1.5))
    finds(dike.assessed({"subsoil": layer([area(-100, 25), area(25, 200)], **two)}, dem=dem), 1.98)
    near = dike.assessed({"subsoil": layer([area(-100, 25)], **SOIL)}, dem=dem)
    assert doubts(near) == {"exit_outside_subsoil"}


@pytest.mark.parametrize("dem", [CLEAN.dem(), None], ids=["dem", "standard"])
@pytest.mark.parametrize("placed", ["polygons", "ranges", "borings"])
def test_a_sand_channel_between_two_cross_sections_counts(dem, placed):
    tops = SOIL | {"aquifer_top": [-5.0, -1.0, -5.0]}
    subsoil = {
        "polygons": layer([area(-99, 200, *ends) for ends in ((-9, 68), (68, 80), (80, 199))], **tops),
        "ranges": Table.of("soil", tops | {"from_m": [0, 68, 80], "to_m": [68, 80, 100]}),
        "borings": layer([Point(X + along, Y - 20) for along in (62, 74, 86)], **tops),
    }[placed]
    line = layer([LineString(CLEAN.corners)], norm=10_000, crest_level=6.0, ground_level=0.0)
    found = CLEAN.assessed({"subsoil": subsoil}, dem=dem, trajectory=line).cross_sections["beta_piping"]
    channel = CLEAN.changed(soil=SOIL | {"aquifer_top": -1.0}).by_every_cell()
    assert found == pytest.approx([5.02, 5.02, channel, channel], abs=0.08)


def test_scenarios_of_two_subsoils_keep_their_weights():
    """Behind a sound toe lies a polygon with a sand channel that has a weight of 1 %."""
    rows = SOIL | {"aquifer_top": [-9.0, -9.0, -0.5], "scenario_weight": [1, 0.99, 0.01]}
    both = CLEAN.assessed({"subsoil": layer([area(-99, 40), area(40, 200), area(40, 200)], **rows)})
    certain = CLEAN.assessed({"subsoil": layer([area(-99, 40), area(40, 200)], **SOIL | {"aquifer_top": [-9, -0.5]})})
    assert both.cross_sections["pf_piping"] == pytest.approx(0.01 * certain.cross_sections["pf_piping"], rel=0.02)


def test_an_aquifer_raster_is_read_between_the_cross_sections():
    top = CLEAN.dem(np.where(np.abs(ALONG - 75) < 5, -1.0, -5.0))
    channel = CLEAN.changed(soil=SOIL | {"aquifer_top": -1.0}).by_every_cell()
    finds(CLEAN.assessed({"aquifer_top": top}), channel, 0.1, 0.1)


def test_the_dike_is_the_one_that_the_line_is_on():
    low = Dike(height=3.5, crest=3.0, slope=2.5, ditch=(0.25, 1.8, 5.5))
    alone, with_road = low.assessed(), low.changed(road=(20.75, 5.0)).assessed()
    finds(with_road, 1.59)
    assert lowest(with_road) == pytest.approx(lowest(alone), abs=0.05) and not doubts(with_road)
    astray = layer([beside(-26, 0, 100)], norm=10_000)
    assert "line_off_dike" in doubts(CLEAN.assessed(trajectory=astray))


def test_the_lowest_crest_of_the_stretch_counts():
    dipped = np.where(np.abs(ALONG - 75) < 2, np.minimum(CLEAN.levels, 4.0), CLEAN.levels)
    assert CLEAN.assessed(dem=CLEAN.dem(dipped)).cross_sections["crest_level"].tolist() == [6, 6, 4, 4]


def test_water_without_data_is_a_doubt_until_its_bed_is_given():
    lake = CLEAN.dem(np.where(OFFSET > 46, np.nan, trench(45, 999, 4.5, bank=2)))
    assert doubts(CLEAN.assessed(dem=lake)) == {"unseen_ground"}
    for bed in ({"bed_level": -4.5}, {"water_depth": 4.0, "polder_level": -0.5}):
        given = CLEAN.assessed(dem=lake, water_bodies=layer([area(47, 300)], **bed))
        finds(given, 3.05, 0.1, 0.1)
        assert not doubts(given)


@pytest.mark.parametrize("terrain", ["dem", "surveys", "standard"])
def test_a_ditch_that_is_drawn_as_a_line_counts_on_any_terrain(terrain):
    surveys = layer([survey(along) for along in np.arange(5.0, 100, 10)])
    standard = layer([LineString(CLEAN.corners)], norm=10_000, crest_level=6.0, ground_level=0.0)
    layers = {
        "dem": {},
        "surveys": {"dem": None, "profiles": surveys},
        "standard": {"dem": None, "trajectory": standard},
    }
    done = CLEAN.assessed(water_bodies=layer([beside(48, 70, 73)], width=4.0, bed_level=-4.5), **layers[terrain])
    finds(done, 3.05, 0.1, 0.1)


def test_a_water_body_without_a_bed_or_a_width_is_refused():
    with pytest.raises(InputError, match="row 2: give a bed_level"):
        CLEAN.assessed(water_bodies=layer([area(40, 50)] * 2, bed_level=[-2.0, np.nan]))
    with pytest.raises(InputError, match="row 1: draw the water as a polygon, or give its width"):
        CLEAN.assessed(water_bodies=layer([beside(40)], bed_level=-2.0))
    assert "layer_far" in doubts(CLEAN.assessed(water_bodies=layer([box(0, 0, 9, 9)], bed_level=-2.0)))


def test_a_house_is_no_pond_and_a_pond_is_no_house():
    def without(gap, levels=CLEAN.levels):
        return CLEAN.assessed(dem=CLEAN.dem(np.where(gap, np.nan, levels)))

    rectangle = (np.abs(ALONG - 50) < 8) & (np.abs(OFFSET - 35) < 5)
    house = without(rectangle)
    finds(house, 5.02, 0.06, 0.06)
    banks = CLEAN.levels - np.clip(np.minimum(9 - np.abs(ALONG - 50), 6 - np.abs(OFFSET - 35)) / 2, 0, 9)
    round_ = np.hypot(ALONG - 50, OFFSET - 35) < 7
    assert [doubts(done) for done in (house, without(rectangle, banks), without(round_))] == [{"house_or_pond"}] + [
        {"unseen_ground"}
    ] * 2


def test_a_gap_in_a_survey_is_water_if_it_has_banks():
    def levels(offset):
        dike = np.clip((20.5 - np.abs(offset)) / 3, 0, 6) - np.clip((9 - np.abs(offset - 35)) / 2, 0, 9)
        return np.where(dike < -0.5, 999999.0, dike)

    done = CLEAN.assessed(dem=None, profiles=layer([survey(along, levels) for along in np.arange(5.0, 100, 10)]))
    assert doubts(done) == {"unseen_ground"} and lowest(done) < 3


def test_a_narrow_ditch_in_a_strong_dike_is_no_doubt():
    dike = CLEAN.changed(ditch=(10, 1.2, 4), soil=SOIL | {"aquifer_top": -8.0})
    unseen = dike.changed(unseen_under=-0.5).assessed()
    assert unseen.summary["verdict"][0] == "pass" and lowest(unseen) <= lowest(dike.assessed())


@pytest.mark.parametrize(
    "gap", [OFFSET < -14, (OFFSET > 19) & (OFFSET < 28), OFFSET > 19], ids=["sea", "ditch", "lake"]
)
def test_a_slope_that_runs_into_water_has_a_result(gap):
    done = CLEAN.assessed(dem=CLEAN.dem(np.where(gap, np.nan, CLEAN.levels)))
    assert np.all(done.cross_sections["beta_piping"] <= 5.02)


def test_given_toes_drop_no_doubt():
    marks = Marks(outer_toe=layer([beside(-20.5)]), inner_toe=layer([beside(20.5)]))
    assert "unseen_ground" in doubts(
        CLEAN.assessed(dem=CLEAN.dem(np.where(OFFSET > 46, np.nan, CLEAN.levels)), marks=marks)
    )


def test_given_exits_that_miss_a_pit_are_a_doubt_and_have_their_own_polder_level():
    points = [Point(X + along, Y - 21) for along in (10, 35, 60, 85)]
    done = CLEAN.changed(pits=(Pit(75, 35, 11, 4),)).assessed(marks=Marks(exits=layer(points)))
    assert doubts(done) == {"exit_not_given"} and done.cross_sections["exit_x"].tolist() == [p.x for p in points]
    dike = CLEAN.changed(soil={name: value for name, value in SOIL.items() if name != "polder_level"})
    usual, own = (
        dike.assessed(marks=Marks(exits=layer(points, ground_level=-2.0, **more)))
        for more in ({}, {"polder_level": -0.5})
    )
    expected = CLEAN.assessed(marks=Marks(exits=layer(points, ground_level=-2.0)))
    assert lowest(own) == pytest.approx(lowest(expected)) != lowest(usual)


def test_water_that_stands_on_the_slope_leaves_no_foreland():
    dike = CLEAN.changed(soil=GIVEN_COVER | {"foreland_c": 50.0}, water=HIGH_WATER)
    for edge in (0.5, -10, -20.5):
        finds(dike.assessed({"entry_line": layer([area(-400, edge, -1000, 1000)])}), 4.03, 0.1, 0.1)


@pytest.mark.parametrize("unseen_under", [-np.inf, -0.3])
def test_a_pit_that_cuts_the_foreland_is_the_entry(unseen_under):
    soil = SOIL | {"aquifer_top": -2.5, "cover_k": 1e-7}
    dike = CLEAN.changed(soil=soil, water=HIGH_WATER, unseen_under=unseen_under)
    entry = {"entry_line": layer([beside(-220)])}
    finds(dike.assessed(entry, dem=dike.dem(trench(-80, -55, 3))), 4.25)
    assert doubts(dike.assessed(entry)) == {"long_foreland"}


def test_a_pit_at_the_outer_toe_does_not_widen_the_dike():
    finds(CLEAN.assessed(dem=CLEAN.dem(trench(-60, -25, 3))), 5.02, 0.06, 0.06)


def test_sand_that_crops_out_on_the_outer_slope_is_the_entry():
    scoured = np.where(OFFSET < 0, np.clip((20.5 + OFFSET) / 3, -6, 6), CLEAN.levels)
    done = CLEAN.changed(soil=SOIL | {"aquifer_top": -2.0}).assessed(
        settings={"method": "design"}, dem=CLEAN.dem(scoured)
    )
    assert done.cross_sections["exit_seepage_length"] == pytest.approx(41 + 3 * 2, abs=0.6)


@pytest.mark.parametrize("bend", [-90, 90])
def test_in_a_corner_the_way_is_the_shortest_in_plan(bend):
    done = Dike(length=200, bend=bend, cell=1.0).assessed(settings={"method": "design", "spacing": 10})
    # With the water inside the bend, the outer toe has a corner, which lies further from the line.
    assert np.all(done.cross_sections["exit_seepage_length"] < (42 if bend < 0 else 20.5 * (1 + np.sqrt(2)) + 1))
    assert np.nanmin(done.cross_sections["exit_seepage_length"]) == pytest.approx(41, abs=1.5)


@pytest.mark.parametrize(
    ("dike", "doubt"),
    [
        (CLEAN.changed(soil=SOIL | {"polder_level": 1.2}), "polder_above_ground"),
        (CLEAN.changed(soil=SOIL | {"polder_level": -5.0}), "polder_far_under_ground"),
        (CLEAN.changed(soil=SOIL | {"aquifer_top": -40.0}), "thick_cover"),
        (CLEAN.changed(water=WATER | {"level_loc": -18.0}), "water_too_low"),
        (CLEAN.changed(water=WATER | {"level_loc": 1.8 - 2.33}), "water_too_low"),
        (Dike(height=3 / 0.3048, slope=3 * 0.3048), "implausible_dike"),
        (Dike(cell=5.0), "coarse_terrain"),
    ],
)
def test_inputs_that_cannot_both_be_true(dike, doubt):
    done = dike.assessed()
    assert doubt in doubts(done) and done.summary["verdict"][0] != "pass"


def test_a_cover_in_centimetres_gives_no_result():
    assert set(CLEAN.changed(soil=SOIL | {"aquifer_top": -400.0}).assessed().sections["status"]) == {"no_result"}


def test_a_fine_dem_is_taken_together_at_its_lowest():
    dike = Dike(length=60, cell=0.25, ditch=(10, 2, 6))
    finds(dike.assessed(), dike.by_every_cell(), 0.1, 0.1)


SHAPE = {"crest_level": 6.0, "ground_level": 0.0, "norm": 10_000}


def standard(lines, water, settings=None, soil=GIVEN_COVER):
    data = Data(subsoil=Table.of("soil", soil), water_levels=water)
    return assess(Case(lines, data=data), Settings(**{"spacing": 250.0} | (settings or {}))).assembled


@pytest.mark.parametrize("names", [{"trajectory": ["41_4", "41_4", "41-5"]}, {}], ids=["named", "behind"])
def test_a_water_level_of_another_dike_is_not_this_dikes(names):
    lines = [LineString([(0, 0), (2000, 0)]), LineString([(2000, -400), (0, -400)])]
    points = [Point(0, 80), Point(2000, 80), Point(1000, -480)]
    water = layer(points, level_loc=[3.0, 3.0, 1.5], level_scale=[0.2, 0.2, 0.15], **names)
    done = standard(layer(lines, trajectory=["41-4", "41-5"], **SHAPE), water).cross_sections
    assert done["beta_piping"][done["trajectory"] == "41-4"] == pytest.approx(2.91, abs=0.1)
    assert set(done["land_side"]) == {"right"} and set(done["doubts"]) == {None}


def test_a_land_side_that_is_guessed_is_a_doubt():
    line = layer([LineString([(0, 0), (500, 0)])], **SHAPE)
    for water in (Table.of("water", WATER), layer([Point(250, 1500)], **WATER)):
        assert doubts(standard(line, water)) == {"land_side_guessed"}


@pytest.mark.parametrize(("gap", "column"), [(0, None), (1, None), (100, None), (0, "naam"), (0, "trajectory")])
def test_ten_kilometres_that_fail_do_not_pass_in_twenty_pieces(gap, column):
    lines = [LineString([(start, 0), (start + 500 - gap, 0)]) for start in range(0, 10_000, 500)]
    names = {column: [f"vak {number}" for number in range(20)]} if column else {}
    done = standard(layer(lines, **SHAPE, **names), Table.of("w", WATER | {"level_loc": 2.4}), {"land_side": "right"})
    assert set(done.summary["verdict"]) == ({"incomplete"} if column or gap > 1 else {"fail"})


def test_a_line_that_is_drawn_twice_counts_once_and_the_summary_says_so():
    lines = [[(0, 0), (500, 0)], [(500, 0.2), (0, 0.2)], [(400, 0), (800, 0)]]
    done = standard(layer(list(map(LineString, lines)), **SHAPE), layer([Point(400, 80)], **WATER))
    assert done.summary["length"][0] == pytest.approx(800, abs=1) and set(done.cross_sections["land_side"]) == {"right"}
    assert "row 2 lies on an earlier one" in done.summary["note"][0]


def test_overflow_lends_no_share_of_the_norm():
    line = layer([LineString([(0, 0), (10_000, 0)])], **SHAPE)
    summary = standard(line, Table.of("w", WATER | {"level_loc": 2.18}), {"land_side": "right", "spacing": 100}).summary
    assert 0.24e-4 < summary["pf_total"][0] < 0.48e-4
    assert (summary["verdict"][0], summary["mechanisms"][0]) == ("incomplete", "piping, overflow")


def test_a_quantity_counts_in_whichever_data_layer_it_stands():
    finds(CLEAN.assessed({"subsoil": Table.of("both", SOIL | WATER), "water_levels": None}), 5.02, 0.06, 0.06)
    finds(CLEAN.assessed({"subsoil": None, "water_levels": Table.of("both", SOIL | WATER)}), 5.02, 0.06, 0.06)


@pytest.mark.parametrize("first", [20.5, 24])
def test_a_pond_at_the_toe_is_no_part_of_the_dike(first):
    found = CLEAN.assessed(dem=CLEAN.dem(trench(first, 60, 4))).cross_sections
    assert found["inner_toe_offset"] == pytest.approx(20.5, abs=0.5)


def test_the_inspector_draws_the_profile_through_the_exit():
    rows = assess(CLEAN.changed(pits=(Pit(75, 35, 11, 4),)).case(), Settings(land_side="right")).scenarios
    figure = Figure()
    cross_section(figure, inspect(rows.take(np.array([2])), Settings(), WhatIf()))
    ground, own = figure.axes[0].lines[:2]
    exit_ = next(line for line in figure.axes[0].lines if line.get_label() == "exit")
    assert (ground.get_ydata().min(), own.get_ydata().min()) == pytest.approx((-4, 0), abs=0.05)
    assert np.ravel(exit_.get_xydata()) == pytest.approx([rows["exit_offset"][2], rows["exit_ground"][2]], abs=0.1)
