"""Ground at the ends of the line, and ground that differs from what a survey nearby shows."""

import numpy as np
import pytest
from dikescan.core.checks.piping import check_piping
from dikescan.core.settings import Settings
from dikescan.core.table import Table
from shapely.geometry import LineString
from support.terrains import SOIL, WATER, Dike, Pit, doubts, lowest, raster

CLEAN = Dike()
X, Y = CLEAN.corners[0]
ALONG, OFFSET = CLEAN.grid[2:]
FORELAND = SOIL | {"foreland_length": 40.0}
DESIGN = {"method": "design", "spacing": 50.0}
#: Seen from the side, a pit is known by the lowest cell of each tile: to half the diagonal of one [m].
ASKEW = 3.5


def worst(done, column):
    return done.cross_sections[column][np.nanargmin(done.cross_sections["beta_piping"])]


def surveys(corners, places):
    lines = [LineString([(X + along, Y - offset, z) for offset, z in corners]) for along in places]
    return Table.of("profiles", {"profile": [str(along) for along in places]}, lines)


@pytest.mark.parametrize("bearing, along, past", [(0, 120, 20), (125, -35, 35)])
def test_a_pit_in_the_foreland_past_the_end_of_the_line_is_an_entry(bearing, along, past):
    dike = Dike(bearing=bearing, cell=1.0, soil=FORELAND, pits=(Pit(along, -35, 10, 5, 1.0),))
    # The pit leaves 0.5 m of cover at 5.5 m from its middle.
    way = np.hypot(past, 35 + dike.toe) - 5.5
    assert worst(dike.assessed(settings=DESIGN), "exit_seepage_length") == pytest.approx(way, abs=ASKEW)


@pytest.mark.parametrize("margin", [1, 12, 40])
def test_a_terrain_model_that_is_clipped_past_the_end_shows_no_water_there(margin):
    dike = CLEAN.changed(soil=FORELAND)
    clipped = dike.dem(np.where(np.abs(ALONG - 50) > 50 + margin, np.nan, dike.levels))
    assert worst(dike.assessed(settings=DESIGN, dem=clipped), "exit_seepage_length") == pytest.approx(81, abs=1)


@pytest.mark.parametrize("radius, side", [(80, 1), (260, 1), (260, -1)])
def test_where_a_ring_closes_a_pit_in_front_feeds_an_exit_on_the_other_side(radius, side):
    half = radius + 110
    x, y = np.meshgrid(np.arange(0.5 - half, half), np.arange(half - 0.5, -half, -1))
    z = np.clip((20.5 - np.abs(np.hypot(x, y) - radius)) / 3, 0, 6)
    z -= np.clip(10 - np.hypot(x - radius - 35, y - 15 * side), 0, 5)
    z -= np.clip(4 - np.hypot(x - radius + 30, y + 10 * side), 0, 3)
    angles = np.linspace(0, -2 * np.pi, 181)
    ring = LineString(np.column_stack([X + radius * np.cos(angles), Y + radius * np.sin(angles)]))
    done = CLEAN.changed(soil=FORELAND).assessed(
        settings=DESIGN | {"reach_land": 50.0},
        trajectory=Table.of("ring", {"trajectory": "T", "norm": 10_000}, [ring]),
        dem=raster(z, X - half, Y + half, 1.0),
    )
    assert np.isfinite(done.cross_sections["beta_piping"]).all()
    assert worst(done, "exit_seepage_length") == pytest.approx(np.hypot(65, 25) - 5.5 - 1, abs=ASKEW)


def test_a_sounding_does_not_serve_where_the_ditch_widens():
    corners = [(-50, 0), (-20.5, 0), (-2.5, 6), (2.5, 6), (20.5, 0), (27, 0), (28.8, -1.2), (31.2, -1.2), (33, 0)]
    profiles = surveys([*corners, (150, 0)], [12.5, 87.5])

    def assessed(half_width):
        levels = np.minimum(CLEAN.levels, np.where(OFFSET > 21, (np.abs(OFFSET - 30) - half_width) / 1.5, np.inf))
        return CLEAN.assessed(dem=CLEAN.dem(np.where(levels < -0.5, np.nan, levels)), profiles=profiles)

    even, widened = assessed(3.0), assessed(np.where(np.abs(ALONG - 50) < 10, 5.4, 3.0))
    row = SOIL | WATER | {"ground_level": -1.2, "dike_width": 41.0, "exit_from_toe": 7.5, "norm": 10_000}
    assert lowest(even) == pytest.approx(check_piping(Table.of("row", row), Settings())["beta_piping"][0], abs=0.1)
    assert not doubts(even)
    assert lowest(widened) < lowest(even) - 0.5 and doubts(widened) == {"unseen_ground"}


@pytest.mark.parametrize("bearing", range(10, 360, 50))
def test_surveys_at_the_very_ends_of_the_line_have_a_result(bearing):
    dike = Dike(bearing=bearing)
    corners = [(-50, 0), (-20.5, 0), (-2.5, 6), (2.5, 6), (20.5, 0), (60, 0)]
    lines = [LineString([(*dike.place(along, offset), z) for offset, z in corners]) for along in (0, 50, 100)]
    line = Table.of("dike", {"trajectory": "T", "norm": 10_000}, [LineString(dike.corners)])
    profiles = Table.of("profiles", {"profile": list("abc")}, lines)
    done = CLEAN.assessed(settings=DESIGN, trajectory=line, dem=None, profiles=profiles)
    assert np.isfinite(done.cross_sections["beta_piping"]).sum() == 3


@pytest.mark.parametrize("first, last, side", [(2, 22, "land"), (7, 17, "land"), (-200, -2, "water")])
def test_a_house_in_the_slope_or_a_quay_wall_is_named_as_a_gap(first, last, side):
    gap = (first < OFFSET) & (last > OFFSET) & (np.abs(ALONG - 25) < 6)
    rows = CLEAN.assessed(settings=DESIGN, dem=CLEAN.dem(np.where(gap, np.nan, CLEAN.levels))).cross_sections
    assert np.isnan(rows["beta_piping"][0]) and f"hides the slope at the {side} side" in rows["note"][0]
