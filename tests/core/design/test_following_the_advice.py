"""The screens and berms of a design, given back in place of the earlier ones, leave no cross-section weaker."""

from dataclasses import replace

import numpy as np
import pytest
from dikescan.core import notes
from dikescan.core.assessment import assess
from dikescan.core.design.drawings import Drawings
from dikescan.core.design.measures import design_measures
from dikescan.core.design.profiles import optimise_profiles
from dikescan.core.settings import Settings
from dikescan.core.table import Table
from shapely.geometry import LineString, box
from support.cases import AKKERMAN_SOILS, GUMBEL, sections
from support.terrains import SOIL, Dike, random_dike

QUICK = Settings(land_side="right", trajectory_length=10_000, method="characteristic")
SHORT = replace(QUICK, section_length=25)
WELLS, BERM = {"berm_price": 1e4}, {"well_price": 5e5}
LEAKY = Dike(length=200.0, cell=1.0, soil=SOIL | {"aquifer_thickness": 10.0, "hinterland_c": 3.0, "aquifer_top": -3.2})
LEAKY = LEAKY.changed(water={"level_loc": 3.5, "level_scale": 0.12})
X, Y = LEAKY.corners[0]


def followed(dike, settings, prices, **layers):
    first = assess(dike.case(**layers), settings)
    stored = first.scenarios.with_columns({"note": ["".join(note) for note in first.scenarios["note"]]})
    drawn = Drawings.of(design_measures(stored, replace(settings, **prices), first.assembled.sections))
    before = first.assembled.cross_sections
    after = assess(dike.case(wells=drawn.screens(), berms=drawn.berms()), settings).assembled.cross_sections
    advised = np.isin(drawn.reader.table["advice"], ["wells", "berm", "combined"])
    assert advised.any() and np.all(after["beta_piping"][advised] >= drawn.reader.table["beta_target"][advised])
    assert np.all(after["beta_piping"] >= before["beta_piping"] - 1e-3)
    return drawn, before, after, advised


@pytest.mark.parametrize("prices", [WELLS, BERM])
def test_existing_wells_stay(prices):
    sizes = {"well_spacing": 4, "well_penetration": 1, "well_radius": 0.3, "well_outlet_level": 0.0}
    wells = Table.of("wells", sizes, [LineString([(X - 20, Y - 28), (X + 60, Y - 28)])])
    drawn, before, after, advised = followed(LEAKY, QUICK, prices, wells=wells)
    assert advised.tolist() == [False] * 2 + [True] * 6
    assert after["beta_piping"][:2] == pytest.approx(before["beta_piping"][:2], abs=1e-3)
    assert after["doubts"][:2].tolist() == before["doubts"][:2].tolist()
    kept = drawn.screens().take(np.flatnonzero(drawn.screens()["advice"] == "existing"))
    assert {name: kept[name].tolist() for name in sizes} == {name: [size] for name, size in sizes.items()}
    assert kept["investment"] == 0 and "existing" not in drawn.wells()["advice"].tolist()


@pytest.mark.parametrize("prices", [WELLS, BERM])
def test_existing_berms_stay_and_a_short_one_is_made_longer(prices):
    shapes = [box(X - 5, Y - 80.5, X + 100, Y - 20.5), box(X + 100, Y - 23.5, X + 205, Y - 20.5)]
    berms = Table.of("berms", {"berm_thickness": [2.5, 0.5]}, shapes)
    _, before, after, advised = followed(LEAKY, QUICK, prices, berms=berms)
    assert advised.tolist() == [False] * 4 + [True] * 4
    assert after["beta_piping"][:4] == pytest.approx(before["beta_piping"][:4], abs=0.01)


@pytest.mark.parametrize(("seed", "prices"), [(1, WELLS), (8, WELLS), (3, WELLS), (6, BERM)])
def test_in_bends_a_neighbours_measure_does_not_take_over(seed, prices):
    dike = random_dike(seed)[0]
    dike = dike.changed(water={"level_loc": 0.6 * dike.height, "level_scale": 0.12})
    followed(dike.changed(soil=dike.soil | {"hinterland_c": 5.0}), SHORT, prices)


def test_a_surveyed_profile_keeps_its_ditch_and_slopes_in_the_profile_search():
    shape = {"inner_slope": 2.5, "outer_slope": 4.0, "ditch_depth": 1.5, "ditch_distance": 1.0, "ditch_width": 6.0}
    given = sections(25.0, QUICK, **GUMBEL | AKKERMAN_SOILS | shape, wave_height=0.4, wave_period=2.4)
    given = given.with_columns(shape)
    few = Settings(crest_levels="5", outer_slopes="0.25", berm_heights="0", slip_model="bishop", target_beta=0.1)
    tables = (given, given.without(*shape), given.without(*shape, "profile_xz"))
    typed, surveyed, level = (optimise_profiles(table, few) for table in tables)
    pf = [found.designs["design_pf_stability"][0] for found in (typed, surveyed, level)]
    assert pf[1] == pytest.approx(pf[0], rel=0.05) and pf[1] > 2 * pf[2]
    assert surveyed.places["cost_reference"] == pytest.approx(typed.places["cost_reference"])
    assert "no_rock_designed" in [entry.code for entry in notes.read(surveyed.places)[0]]


def test_long_berms_that_meet_inside_a_sharp_bend_are_made_to_hold():
    """Each alone would do. Together they lengthen each other, which raises the head under them."""
    dike = random_dike(17)[0]
    dike = dike.changed(water={"level_loc": 0.6 * dike.height, "level_scale": 0.12})
    for prices in (WELLS, BERM):
        drawn = followed(dike.changed(soil=dike.soil | {"hinterland_c": 5.0}), SHORT, prices)[0]
        said = [entry.code for own in notes.read(drawn.reader.table) for entry in own]
        assert "heavier_as_drawn" in said and "target_still_missed" not in said


def test_a_thin_berm_within_a_thick_one_does_not_thin_it_but_one_beyond_it_does():
    thick = box(X - 5, Y - 50.5, X + 205, Y - 20.5)
    for end, said in ((40.5, "berm of 2 by 30 m"), (60.5, "berm of 0.5 by 40 m")):
        berms = Table.of("berms", {"berm_thickness": [2.0, 0.5]}, [thick, box(X - 5, Y - end, X + 205, Y - 20.5)])
        assert said in assess(LEAKY.case(berms=berms), replace(QUICK, spacing=200)).scenarios["note"][0]


def test_every_well_that_is_drawn_is_paid_for():
    drawn = followed(LEAKY, QUICK, WELLS)[0]
    wells, settings = drawn.wells(), Settings()
    each = settings.well_price + settings.well_metre_price * (10.0 * wells["well_penetration"] + 3.2)
    assert set(wells["advice"]) == {"wells"} and len(wells) >= 200 / wells["well_spacing"][0] + 2
    assert drawn.totals()["total_investment"][0] == pytest.approx(each.sum())


@pytest.mark.parametrize("earlier", [0.3, 3.0])
def test_a_berm_behind_an_earlier_one_costs_all_the_soil_that_is_added(earlier):
    berms = Table.of("berms", {"berm_thickness": earlier}, [box(X - 5, Y - 30.5, X + 205, Y - 20.5)])
    drawn = followed(LEAKY, QUICK, BERM, berms=berms)[0]
    built = drawn.berms()
    soil = sum(shape.area * high for shape, high in zip(built.shapes(), built["berm_thickness"])) - earlier * 10 * 200
    assert drawn.totals()["total_investment"][0] == pytest.approx(Settings().berm_price * soil, rel=0.005)
    assert drawn.reader.table["berm_thickness"].min() == built["berm_thickness"].min() > 0.3
