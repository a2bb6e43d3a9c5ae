"""Worse in, never better out; and no cell is weaker than the exit that is found."""

import numpy as np
import pytest
from dikescan.core.table import Table
from shapely.geometry import LineString
from support.terrains import doubts, lowest, random_dike, random_pit

SEEDS = range(100)


def dug(dike, draw):
    return dike.changed(pits=(*dike.pits, random_pit(draw, dike))).assessed()


def dug_in_front(dike, draw):
    return dike.changed(pits=(*dike.pits, random_pit(draw, dike, side=-1))).assessed()


def deeper_ditch(dike, draw):
    away, depth, width = dike.ditch or (draw.uniform(0, 30), 0.5, 4.0)
    return dike.changed(ditch=(away, depth + draw.uniform(0.1, 1.5), width + draw.uniform(0, 60))).assessed()


def higher_water(dike, draw):
    return dike.assessed(settings={"level_offset": draw.uniform(0.01, 0.5)})


def thinner_cover(dike, draw):
    name = "aquifer_top" if "aquifer_top" in dike.soil else "cover_thickness"
    return dike.changed(soil=dike.soil | {name: dike.soil[name] * draw.uniform(0.2, 0.95)}).assessed()


def without_berm(dike, _):
    return dike.changed(berm=None, road=None).assessed()


def water_unseen(dike, draw):
    return dike.changed(unseen_under=draw.uniform(-0.6, -0.2)).assessed()


def hollows_unseen(dike, _):
    return dike.changed(unseen_under=-0.01).assessed()


def cut_short(dike, draw):
    return dike.assessed(dem=dike.dem(np.where(dike.grid[3] > dike.toe + draw.uniform(5, 60), np.nan, dike.levels)))


def coarser(dike, draw):
    return dike.changed(cell=draw.uniform(2, 5)).assessed()


def only_surveys(dike, _):
    x, y, _, _ = dike.grid
    lines = []
    for along in (20, 180):
        places = np.array([dike.place(along, offset) for offset in np.arange(-60.0, 150)])
        rows, columns = (y[0, 0] - places[:, 1]) / dike.cell, (places[:, 0] - x[0, 0]) / dike.cell
        lines.append(
            LineString(np.column_stack([places, dike.levels[rows.round().astype(int), columns.round().astype(int)]]))
        )
    return dike.assessed(dem=None, profiles=Table.of("surveys", {}, lines))


def without_resistance(dike, _):
    return dike.changed(soil={name: value for name, value in dike.soil.items() if name != "hinterland_c"}).assessed()


WORSE = (dug, dug_in_front, deeper_ditch, higher_water, thinner_cover, without_berm)
LESS = (water_unseen, hollows_unseen, cut_short, coarser, only_surveys, water_unseen, without_resistance)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_random_dike(seed):
    dike, draw = random_dike(seed)
    every_cell, found = dike.by_every_cell(), {}
    depths = [pit.depth for pit in dike.pits] + ([dike.ditch[1]] if dike.ditch else [])
    looks_like_water = any(depth + dike.soil["polder_level"] <= 0.25 for depth in depths)
    expected = {"water_surface"} if looks_like_water else set()
    pit_runs_on = any(abs(pit.along - dike.length / 2) + pit.radius > dike.length / 2 for pit in dike.pits)
    berm_stops = dike.berm and (-60 < dike.berm[0] < 0 or 0 < dike.berm[1] - dike.length < 60)
    if pit_runs_on or berm_stops:
        expected.add("exit_past_the_end")
    for spacing in (10, 25, 100):
        found[spacing] = dike.assessed(settings={"spacing": spacing})
        assert lowest(found[spacing]) == pytest.approx(every_cell, abs=0.15), f"spacing {spacing}"
        assert doubts(found[spacing]) <= expected
    for change in (WORSE[seed % len(WORSE)], LESS[seed % len(LESS)]):
        after = change(dike, draw)
        assert doubts(after) or lowest(after) <= lowest(found[25]) + 0.05, change.__name__
