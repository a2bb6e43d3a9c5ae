"""Wells and berms get the credit that they earn. The betas are from a second implementation of the methods."""

from dataclasses import replace

import numpy as np
import pytest
from dikescan.core.assessment import assess, at_these_levels
from dikescan.core.checks.piping import check_piping
from dikescan.core.checks.piping.wells import check_wells
from dikescan.core.design.drawings import Drawings
from dikescan.core.design.measures import design_measures
from dikescan.core.errors import InputError
from dikescan.core.settings import Settings
from dikescan.core.table import Table
from dikescan.core.terrain.givenpoints import Marks
from shapely.geometry import LineString, Point, box
from support.terrains import SOIL, WATER, Dike, Pit, doubts, lowest

RIGHT = Settings(land_side="right")
LONG = replace(RIGHT, trajectory_length=10_000)
X, Y = Dike().corners[0]
COVERED = {name: value for name, value in SOIL.items() if name != "aquifer_top"}
LEAKY = Dike(soil=SOIL | {"aquifer_thickness": 10.0, "hinterland_c": 3.0, "aquifer_top": -3.2})
LEAKY = LEAKY.changed(water={"level_loc": 3.5, "level_scale": 0.12})


def screen(start=-100, end=200, **columns):
    return Table.of("wells", columns, [LineString([(X + start, Y - 21), (X + end, Y - 21)])])


@pytest.mark.parametrize("more", [{"response": 0.9}, {"response": 0.9, "exit_distance": 20.0}])
def test_wells_that_do_not_flow_gain_nothing(more):
    soil = COVERED | {"cover_thickness": 3.5, "aquifer_thickness": 15.0, "hinterland_c": 5.0} | more
    dike = Dike(soil=soil, water=WATER | {"level_loc": 2.3})
    done = dike.assessed(wells=screen(well_spacing=50, well_penetration=0.5, well_outlet_level=10))
    assert lowest(done) == pytest.approx(3.64, abs=0.1) and "do not flow" in done.cross_sections["note"][0]
    barely = dike.assessed(wells=screen(well_spacing=50, well_penetration=0.5, well_outlet_level=2.6))
    assert lowest(barely) < lowest(done) + 1.0


def test_an_outlet_under_the_ground_is_a_doubt():
    dike = Dike(soil=COVERED | {"cover_thickness": 1.5, "polder_level": -1.2}, water=WATER | {"level_loc": 2.5})
    sizes = {"well_spacing": 25, "well_penetration": 1}
    assert doubts(dike.assessed(wells=screen(**sizes))) == {"outlet_under_ground"}
    at_ground = dike.assessed(wells=screen(**sizes, well_outlet_level=0))
    assert lowest(at_ground) == pytest.approx(1.63, abs=0.15) and not doubts(at_ground)


def test_a_later_step_with_more_water_leaves_no_old_result():
    first, higher = assess(Dike().case(), RIGHT).scenarios, replace(RIGHT, level_offset=1.0)
    after = check_wells(first, screen(end=45, well_spacing=20, well_penetration=0.5), higher)
    assert after["beta_piping"][2:] == pytest.approx(3.54, abs=0.06)
    again = at_these_levels(first, RIGHT, higher)
    # A Gumbel with a scale of 0.15 m.
    assert again["pf_overtopping"] == pytest.approx(first["pf_overtopping"] * np.exp(1 / 0.15), rel=0.01)
    with pytest.raises(InputError, match="LEVEL_OFFSET=1, and this step has 0"):
        at_these_levels(again, higher, RIGHT)


def test_near_certain_failure_has_an_ordinary_beta():
    row = {"water_level": 9.0, "water_level_sd": 0.001, "polder_level": 0.0, "cover_thickness": 2.0, "norm": 3000}
    row |= {"cover_weight": 17.0, "aquifer_thickness": 20.0, "aquifer_k": 3e-4, "d70": 2.5e-4, "seepage_length": 60.0}
    found = check_piping(Table.of("exit", row | {"response": 0.8}), Settings(method="probabilistic"))
    assert found["beta_piping"][0] == pytest.approx(-3.55, abs=0.2)


def test_a_berm_reaches_past_a_given_exit():
    exits = Table.of("exits", {"ground_level": -3.5}, [Point(X + along, Y - 45) for along in (12, 37, 62, 87)])
    first = assess(Dike().case(marks=Marks(exits=exits)), LONG).scenarios
    assert np.all(design_measures(first, LONG)["berm_length"] >= 24.5)


@pytest.mark.parametrize(
    ("dike", "prices", "advice"),
    [
        (LEAKY, {"well_price": 5e5}, "berm"),
        (LEAKY.changed(bend=40, bearing=70, pits=(Pit(25, 32, 6, 1.5),)), {"well_price": 5e5}, "berm"),
        (LEAKY, {"berm_price": 1e4}, "wells"),
    ],
)
def test_the_advice_given_back_to_assess_meets_its_target_without_a_doubt(dike, prices, advice):
    first = assess(dike.case(), LONG)
    designed = design_measures(first.scenarios, replace(LONG, **prices))
    drawn, target = Drawings.of(designed), designed["beta_target"][0]
    assert set(designed["advice"]) == {advice} and lowest(first.assembled) < target == pytest.approx(4.65, abs=0.01)
    remedy = {"berms": drawn.berms()} if advice == "berm" else {"wells": drawn.screens()}
    after = assess(dike.case(**remedy), LONG).assembled
    assert target - 0.01 <= lowest(after) <= target + 0.6 and not doubts(after)


def test_a_given_berm_is_as_one_in_the_terrain():
    berm = Table.of("berms", {"berm_thickness": 1.5}, [box(X - 50, Y - 40.5, X + 150, Y - 20.5)])
    built = lowest(LEAKY.changed(berm=(-500, 500, 1.5, 20)).assessed())
    assert lowest(LEAKY.assessed(berms=berm)) == pytest.approx(built, abs=0.05)


def test_a_berm_that_misses_a_part_of_the_stretch_or_the_toe_is_not_credited():
    shapes = [box(X, Y - 40.5, X + 40, Y - 20.5), box(X + 50, Y - 60, X + 100, Y - 30)]
    done = LEAKY.assessed(berms=Table.of("berms", {"berm_thickness": 1.5}, shapes))
    assert (done.cross_sections["beta_piping"] > lowest(LEAKY.assessed()) + 0.5).tolist() == [True, False, False, False]
    assert "row 2 lies against the toe of no whole stretch" in done.summary["note"][0]
    with pytest.raises(InputError, match="row 1, column 'berm_thickness': give a thickness"):
        LEAKY.assessed(berms=Table.of("berms", {"berm_thickness": 150.0}, shapes))
