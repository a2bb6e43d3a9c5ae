"""A cross-section reports the weakest slope of its strip."""

import numpy as np
import pytest
from dikescan.core.assessment import assess
from dikescan.core.checks.stability import check_stability, slip_surfaces
from dikescan.core.pipelines.verdicts import check_pipelines
from dikescan.core.settings import Settings
from dikescan.core.table import Table
from shapely.geometry import LineString, box
from support.terrains import SOIL, Dike, Pit

STRONG = SOIL | {"dike_type": "clay", "core_weight": 18.0, "core_friction": 33.0, "core_cohesion": 8.0}
STRONG |= {"cover_su_ratio": 0.35, "cover_su_exponent": 0.85, "cover_pop": 40.0, "traffic_load": 0.0}
STRONG |= {"aquifer_weight": 20.0, "aquifer_friction": 33.0}
CLEAN = Dike(cell=1.0, soil=STRONG)
X, Y = CLEAN.corners[0]
ALONG, OFFSET = CLEAN.grid[2:]
ONE = Settings(spacing=100, land_side="right")


def row(dike, *data, **changes):
    table = assess(dike.case(*data, **changes), ONE).scenarios
    return table, {name: values[0] for name, values in table.columns.items()}


def test_a_pit_beside_the_cross_section_counts_as_one_on_it():
    (_, clean), (_, on), (table, beside) = (
        row(CLEAN.changed(pits=pits)) for pits in ((), (Pit(50, 30, 8, 3),), (Pit(80, 30, 8, 3),))
    )
    assert beside["fos_stability"] == pytest.approx(on["fos_stability"], rel=0.03)
    assert beside["fos_stability"] < 0.9 * clean["fos_stability"] and "hollow at" in beside["note"]
    assert clean["slip_profile_xz"] is None and not clean["doubts"]
    assert np.array(slip_surfaces(table).geometry[0].coords)[:, 0] == pytest.approx(X + 80, abs=4)
    assert check_stability(table, Settings())["fos_stability"][0] == pytest.approx(beside["fos_stability"])
    line = LineString([(X, Y - 12), (X + 100, Y - 12)])
    pipe = Table.of("pipes", {"substance": "gas", "diameter": 32, "pressure": 0.1, "material": "PE"}, [line])
    assert check_pipelines(table, pipe, Settings()).pipelines["pf_damaged"][0] >= 0.999 * beside["pf_stability"]


@pytest.mark.parametrize("source", ["polygons", "raster"])
def test_a_sand_channel_beside_the_cross_section_counts(source):
    light = STRONG | {"cover_weight": 13.0, "aquifer_top": -12.0, "cover_su_ratio": 0.5}
    areas = [box(X + start, Y - 200, X + end, Y + 99) for start, end in ((-9, 68), (68, 85), (85, 199))]
    data = {
        "polygons": {"subsoil": Table.of("soil", light | {"aquifer_top": [-12.0, -3.0, -12.0]}, areas)},
        "raster": {"aquifer_top": CLEAN.dem(np.where(np.abs(ALONG - 76) < 8, -3.0, -12.0))},
    }[source]
    thick, thin = (row(CLEAN.changed(soil=light | {"aquifer_top": top}))[1]["fos_stability"] for top in (-12.0, -3.0))
    found = row(CLEAN.changed(soil=light), data)[1]
    assert thin < 0.95 * thick and found["fos_stability"] == pytest.approx(thin, rel=0.05)
    assert "higher aquifer" in found["note"]


def test_water_of_unknown_depth_is_a_doubt_where_the_depth_decides():
    """The first dike fails with the assumed bed already, and the last holds with the deepest."""
    dem = CLEAN.dem(np.where(np.abs(OFFSET - 34) < 10, np.nan, CLEAN.levels))
    found = [
        row(CLEAN.changed(soil=STRONG | {"aquifer_top": -9.0, "cover_pop": pop}), dem=dem)[0] for pop in (5, 75, 400)
    ]
    said = ["stability (warning): the ground at" in table["note"][0] for table in found]
    assert said == [False, True, False]


@pytest.mark.parametrize("along, words", [(50, "a gap in the terrain data"), (112, "lower ground or water")])
def test_a_house_as_a_pond_and_a_pit_past_the_end_are_doubts_where_they_decide(along, words):
    inside = np.minimum(12 - np.abs(ALONG - along), 9 - np.abs(OFFSET - 33))
    dem = CLEAN.dem(np.where(inside > 0, np.nan if along < 100 else -np.minimum(inside, 6), CLEAN.levels))
    found = [row(CLEAN.changed(soil=STRONG | {"aquifer_top": -9.0, "cover_pop": pop}), dem=dem)[1] for pop in (55, 400)]
    assert [f"stability (warning): {words}" in own["note"] for own in found] == [True, False]
