import numpy as np
import pytest
from dikescan.core.checks.piping.check import check_piping
from dikescan.core.checks.piping.wells import check_wells
from dikescan.core.errors import InputError
from dikescan.core.mechanisms.wellfactors import well_factors
from dikescan.core.mechanisms.wells import Screen
from dikescan.core.settings import Settings
from shapely.geometry import LineString
from support import linked, shared_csv
from support.cases import DESIGN, beside, sections, table
from support.miranda import RING_36, RING_52, ring

#: Miranda (2014), appendix, tables 1 and 2.
EXAMPLE = {
    "norm": 1250,
    "water_level": 6.5,
    "polder_level": 0.0,
    "entry_distance": 55.6,
    "exit_distance": 64.8,
    "aquifer_k": 5e-4,
    "aquifer_thickness": 66.0,
    "well_penetration": 0.15,
    "well_spacing": 12.5,
    "well_radius": 0.2,
    "well_entrance_loss": 0.1,
    "cover_thickness": 1.2,
    "cover_weight": 15 * 0.981,
}
SCREEN = {"well_spacing": 10.0, "well_penetration": 1.0}


def test_mirandas_worked_example():
    result = check_wells(table(EXAMPLE), None, DESIGN)
    assert result["head_average"] == pytest.approx(2.32, abs=0.005)
    assert result["head_midway"] == pytest.approx(1.58, abs=0.005)
    assert result["well_discharge"] == pytest.approx(0.0162, abs=5e-5)
    assert result["fos_wells_uplift"] == pytest.approx(0.6 / 2.32, rel=3e-3)
    assert result["status"][0] == "warning" and "outside the table" in result["note"][0]


def test_the_factors_are_the_usace_table():
    rows = shared_csv("reference/well_factors.csv")
    for ratio in (100, 1000):
        found = well_factors(rows["W_over_D"], 10 * rows["D_over_a"], 10.0, 10.0 / ratio)
        for ours, name in zip(found, ("theta_a", "theta_m")):
            assert ours == pytest.approx(rows[name] + (ratio == 1000) * rows["delta_theta"])


def test_a_well_that_does_not_flow_leaves_the_natural_head():
    result = check_wells(table(EXAMPLE, water_level=0.15), None, DESIGN)
    assert result["well_discharge"] == 0
    assert result["head_average"] == result["head_midway"] == pytest.approx(0.15 * 64.8 / (55.6 + 64.8))


def test_the_critical_difference_inverts_the_heads_and_wells_never_raise_them():
    draw = np.random.default_rng(3).uniform
    sizes = [(20, 200), (20, 900), (1e-5, 3e-3), (5, 70), (5, 150), (0.05, 1), (0.04, 0.4), (0, 1)]
    screen, difference = Screen.of(*(draw(*span, 2000) for span in sizes)), draw(0.01, 8, 2000)
    heads, from_river = screen.heads(difference), draw(0, 0.6, 2000) * (draw(size=2000) > 0.5)
    highest = np.maximum(heads.average, heads.midway)
    assert np.all(highest <= difference * screen.natural_response + 1e-12)
    at_exit = (1 - from_river) * highest + from_river * difference
    assert screen.critical_difference(at_exit, 1 - from_river, from_river) == pytest.approx(difference, rel=1e-6)


@pytest.mark.parametrize(
    ("place", "spacing", "penetration", "beta"),
    [
        (RING_36, None, 1, 3.86),
        (RING_36, 60, 1, 4.41),
        (RING_36, 40, 1, 4.81),
        (RING_36, 16, 0.6, 5.68),
        (RING_36, 16, 1, 5.97),
        (RING_52, None, 1, 3.79),
        (RING_52, 20, 1, 5.21),
        (RING_52, 18, 1, 5.37),
    ],
)
def test_the_reliability_of_mirandas_rings(place, spacing, penetration, beta):
    result = check_wells(ring(*place, spacing, penetration), None, Settings())
    print(f"{beta}: {result['beta_wells'][0]:.3f}")
    assert result["beta_wells"][0] == pytest.approx(beta, abs=0.08)


def test_a_screen_serves_the_stretches_that_it_covers():
    before = check_piping(sections(hinterland_c=100.0, aquifer_top=-3.0, aquifer_k=5e-4), DESIGN)
    after = check_wells(before, table(SCREEN, [beside(17.5, 100, 320)]), DESIGN)
    covered = (after["chainage"] > 100) & (after["chainage"] < 300)
    assert np.array_equal(np.isfinite(after["pf_wells"]), covered)
    assert np.array_equal(after["pf_piping"], np.fmin(before["pf_piping"], after["pf_wells"]))
    assert np.all(after["pf_piping"][covered] < before["pf_piping"][covered] / 100)
    assert after["chainage"][(after["note"] != before["note"]) & ~covered].tolist() == [312.5]
    assert "covers only a part" in after["note"][12]
    assert ["screen's end" in note for note in after["note"][covered]] == [True] + [False] * 7
    plain = {"entry_distance": 35.0, "exit_distance": np.sqrt(5e-4 * 10 * 100 * 86400), "aquifer_k": 5e-4}
    same = table(EXAMPLE | SCREEN | plain, aquifer_thickness=10.0, water_level=4.5, well_radius=0.15)
    assert after["head_midway"][covered] == pytest.approx(check_wells(same, None, DESIGN)["head_midway"][0])
    assert np.array_equal(check_wells(after, None, DESIGN)["pf_without_wells"], before["pf_piping"])


def test_wells_far_behind_the_toe_do_little_for_it():
    piped = check_piping(sections(hinterland_c=100.0), DESIGN)
    near, far = (check_wells(piped, table(SCREEN, [beside(offset)]), DESIGN) for offset in (17.5, 87.5))
    assert far["head_midway"][8] < near["head_midway"][8]
    head_at_toe = far["head_midway"][8] / 3 + 4.5 * 2 / 3  # straight from the river to the wells, 105 m on
    assert far["fos_wells_heave"][8] == pytest.approx(0.6 / (head_at_toe - 0.5))


def test_wells_on_the_water_side_or_with_bad_data_are_not_credited():
    piped = check_piping(sections(), DESIGN)
    outside = check_wells(piped, table(SCREEN, [beside(-30)]), DESIGN)
    broken = check_wells(piped, table(SCREEN, [beside(20)], "screens", well_penetration=80), DESIGN)
    for result in (outside, broken):
        assert np.array_equal(result["pf_piping"], piped["pf_piping"])
    assert broken["status"][8] == "warning"
    assert "not credited: layer 'screens', row 1, column 'well_penetration'" in broken["note"][8]


def test_screens_need_cross_sections_and_a_spacing():
    with pytest.raises(InputError, match="no cross-section lines"):
        check_wells(table(EXAMPLE), table(SCREEN, [beside(20)]), DESIGN)
    with pytest.raises(InputError, match="well_spacing"):
        check_wells(sections(), table({"name": "a"}, [LineString([(0, 0), (1, 1)])]), DESIGN)


def test_a_drawn_screen_stands_where_it_is_drawn_among_exit_points():
    """The toe is 20 m from the line and the screen 5 m behind it; the last exit lies 145 m behind the wells."""
    far = {"y": [-30.0, -30.0, -30.0, -170.0], "L_bit": [10.0, 10.0, 10.0, 150.0], "L_but": [60.0, 60.0, 60.0, 200.0]}
    exits = linked.EXITS | far | {"L_intrede": [80.0, 80.0, 80.0, 220.0], "waterstand": 4.0}
    screen = table({"well_spacing": 10, "well_penetration": 1.0}, [LineString([(-50, -25), (650, -25)])], "screens")
    rows = linked.run(exits=exits, wells=screen).scenarios
    assert rows["well_from_toe"] == pytest.approx(5.0) and np.isfinite(rows["beta_wells"]).all()


def test_a_drawn_screen_earns_nothing_at_an_exit_point_without_a_place():
    screen = table({"well_spacing": 10, "well_penetration": 1.0}, [LineString([(-50, -5), (650, -5)])], "screens")
    rows = linked.run(exits=linked.EXITS | linked.NO_PLACE, wells=screen).scenarios
    assert np.isnan(rows["beta_wells"]).all() and all("needs_place" in doubts for doubts in rows["doubts"])
