import numpy as np
import pytest
from dikescan.core.checks.piping.check import check_piping
from dikescan.core.checks.piping.wells import check_wells
from dikescan.core.design import costs
from dikescan.core.design.drawings import Drawings
from dikescan.core.design.measures import design_measures
from dikescan.core.design.search import cheapest
from dikescan.core.settings import Settings
from scipy.special import ndtri
from shapely.geometry import box
from support.cases import GUMBEL, sections, table
from support.miranda import RING_36, RING_52, to_design, with_berm, with_wells

PRICES, TARGET = Settings(), Settings(target_beta=4.5)
RIGHT = Settings(land_side="right")


def test_mirandas_costs_to_the_cent():
    assert costs.wells(np.array([16, 8]), 26.3, 3, PRICES) == pytest.approx([347.79, 695.59], abs=0.005)
    assert costs.berm(1.4, 50, np.array([0, 50, 100]), PRICES) == pytest.approx([1827.70, 4327.70, 6827.70], abs=0.005)
    lives = np.array([5.0, 10, 13])
    assert 281.36 * costs.renewals(lives, PRICES) == pytest.approx([2217.42, 1177.06, 946.11], abs=0.005)
    lives = np.array([5.0, 10, 17, 20])
    assert 695.59 * costs.renewals(lives, PRICES) == pytest.approx([5481.99, 2909.99, 1865.63, 1633.73], abs=0.005)
    # At his 13 and 17 years the wells are still a little dearer than the berm.
    assert list(costs.break_even_life(np.array([281.36, 695.59]), np.array([913.85, 1827.7]), PRICES)) == [14, 18]
    assert costs.renewals(30, Settings(discount_rate=0)) == 4


def test_the_search_finds_what_trying_everything_finds():
    draw = np.random.default_rng(1)
    cost, enough = np.cumsum(draw.random((200, 5, 30)), axis=2), draw.integers(0, 70, (200, 5))
    cost[:, :, 28:] = np.inf
    kind, step = cheapest(cost, lambda section, kind, step: step >= enough[section, kind])
    best = np.where(np.arange(30) >= enough[..., None], cost, np.inf).min(axis=(1, 2))
    assert np.isinf(best).any() and np.array_equal(np.where(step < 0, np.inf, cost[np.arange(200), kind, step]), best)


@pytest.mark.parametrize("place", [RING_36, RING_52])
def test_the_designs_meet_the_target_and_no_cheaper_one_clearly_does(place):
    found = {name: values[0] for name, values in design_measures(to_design(place), TARGET).columns.items()}
    print({name: value for name, value in found.items() if name.startswith(("wells", "berm", "comb", "beta", "note"))})
    assert found["advice"] == "wells" and found["present_value"] == found["wells_present_value"]
    assert with_wells(place, found["wells_spacing"], found["wells_penetration"]) > 4.45
    for penetration in np.arange(0.25, 1.01, 0.05):
        spacing = (1737.52 + 130.62 * (penetration * place[2][0] + place[1][0])) / (0.99 * found["wells_investment"])
        assert spacing > 4 * place[2][0] or with_wells(place, spacing, penetration) < 4.55
    assert with_berm(place, found["berm_thickness"], found["berm_length"]) > 4.45
    area = 0.99 * found["berm_thickness"] * found["berm_length"]
    assert all(
        with_berm(place, area / length, length) < 4.55 for length in found["berm_length"] * np.arange(6, 15) / 10
    )


def test_the_targets():
    rows = to_design(RING_36).with_columns({"trajectory_length": 10000})
    found = [design_measures(rows, Settings(target=rule))["beta_target"][0] for rule in ("n_cross", "miranda")]
    assert found == pytest.approx(-ndtri([0.24 / 1250 / (1 + 0.4 * 10000 / 300), 0.1 / 1250 / 46]))
    assert design_measures(rows, Settings(target_beta=2))["advice"][0] == "none_needed"
    assert "TARGET_BETA" in design_measures(to_design(RING_36), Settings())["note"][0]


def weak(**changes):
    soil = {"hinterland_c": 30.0, "aquifer_top": -3.0, "aquifer_k": 6e-4, "ditch_depth": 1.0, "ditch_distance": 4.0}
    return sections(300, RIGHT, **GUMBEL | soil | changes)


def test_the_screens_go_back_into_the_check_and_the_costs_add_up():
    rows = weak()
    designed = design_measures(rows, Settings(berm_price=1e4))
    drawn = Drawings.of(designed)
    assert set(designed["advice"]) == {"wells"} and len(drawn.screens()) == 3
    before = check_piping(rows, RIGHT)
    after = check_wells(before, drawn.screens(), RIGHT)
    assert np.all(before["pf_piping"] > before["pf_required"]) and np.all(after["pf_piping"] <= after["pf_required"])
    assert not any("screen's end" in note for note in after["note"])
    spacing, wells = designed["wells_spacing"][0], np.array(drawn.wells().geometry)
    assert np.allclose(wells[:, 1], -17.5) and np.diff(np.sort(wells[:, 0])).max() <= spacing
    assert drawn.totals()["total_investment"] == pytest.approx(  # with a well beyond each end
        (300 / spacing + 2) * (1737.52 + 130.62 * (10 * designed["wells_penetration"][0] + 3))
    )


def test_dear_wells_give_a_berm_that_pays_for_the_ditch_and_the_land():
    land = table({"land_price": 50.0}, [box(-10, -500, 100, 10)])
    designed = design_measures(weak(hinterland_c=3.0), Settings(well_price=1e6), land=land)
    thickness, length = designed["berm_thickness"][0], designed["berm_length"][0]
    assert set(designed["advice"]) == {"berm"} and length > 9
    earth = 26.11 * (thickness * length + 3.5)
    assert designed["investment"][0] == pytest.approx(earth + 50 * length, abs=1)
    assert designed["investment"][-1] <= earth + 1
    assert Drawings.of(designed).berms().geometry[0].bounds == pytest.approx((0, -17.5 - length, 100, -17.5))


def test_what_cannot_be_mended_is_said_plainly():
    designed = design_measures(weak(level_loc=4.0, hinterland_c=1e5, aquifer_top=-1.0, well_entrance_loss=4.0), RIGHT)
    assert set(designed["advice"]) == {"out_of_range"} and np.isnan(designed["investment"]).all()
    assert "wells cannot reach" in designed["note"][0] and "a berm cannot reach" in designed["note"][0]
    assert Drawings.of(designed).totals()["length_unsolved"] == 300


def test_scenarios_count_by_weight():
    both = (
        to_design(RING_36).take(np.zeros(2, dtype=int)).with_columns({"chainage": 5.0, "cover_thickness": [3.0, 9.0]})
    )
    rare, usual = (
        design_measures(both.with_columns({"scenario_weight": [weight, 1 - weight]}), TARGET) for weight in (0.001, 0.9)
    )
    assert set(rare["advice"]) == {"none_needed"} and set(usual["advice"]) == {"wells"}
