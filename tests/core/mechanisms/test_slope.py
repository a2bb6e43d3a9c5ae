import json
from dataclasses import replace

import numpy as np
import pytest
from dikescan.core.mechanisms.slope.equilibrium import safety_factor, slices
from dikescan.core.mechanisms.slope.ground import Strata, Water
from dikescan.core.mechanisms.slope.search import BISHOP, UPLIFT_VAN, Zone, critical_slide
from support import shared
from support.dikes import (
    crater_excess,
    evolved,
    heavily_loaded_dike,
    layered_dike,
    random_dike,
    search_excess,
    slopes_of,
    strongly_covered_dike,
    thinly_covered_dike,
)
from support.slopes import ACADS, dstability, published, stix, surface_of


def factor_on(slope, active, passive, tangent, circles):
    cut = slices(Strata.of(slope), surface_of(slope, active, passive, tangent), 400, circles)
    return safety_factor(cut, slope.soils, iterations=10)[0]


def on_circle(slope, x, z, radius, circles=True):
    return factor_on(slope, (x, z), (x, z), z - radius, circles)


@pytest.mark.parametrize("number", range(7))
def test_bishop_against_published_slopes(number):
    case = json.loads(shared("reference/bishop_published.json").read_text())[number]
    slope, zone = published(case)
    found = (
        on_circle(slope, *case["circle"]) if "circle" in case else critical_slide(Strata.of(slope), zone, BISHOP).factor
    )
    others = {key: value for key, value in case.items() if key.endswith("_bishop")}
    print(f"{case['name']}: {found:.3f}, {others}")
    assert [found] * len(others) == pytest.approx(list(others.values()), rel=0.01)


@pytest.mark.parametrize("number", range(4))
def test_bishop_against_d_stability(number):
    case = json.loads(shared("reference/bishop_dstability.json").read_text())[number]
    design = case["slices"] if case["settings"]["CalculationType"] == "Design" else ()
    centre = case["circle"]["Center"]
    found = on_circle(
        dstability(case["stages"], case["soils"], design), centre["X"], centre["Z"], case["circle"]["Radius"]
    )
    print(f"{case['name']}: {found:.3f}, {case['fos']:.3f}")
    assert found == pytest.approx(case["fos"], rel=0.02)


#: RW096 is explained in docs/validation.md. The slide of RW074 lies on a boundary, in the lower layer.
@pytest.mark.parametrize("name", ["001", "005", "029", "031", "074", "089", "096", "143", "197"])
def test_uplift_van_against_d_stability(name):
    slope, result, limits = stix(f"38-1_RW{name}.stix")
    centres = [(result[key]["X"], result[key]["Z"]) for key in ("LeftCenter", "RightCenter")]
    stored = factor_on(slope, *centres, result["TangentLine"] - 0.001 * (name == "074"), circles=False)
    entry = (limits["XLeftZoneA"], limits["XLeftZoneA"] + limits["WidthZoneA"])
    zone = replace(Zone.around(slope, *entry, toe=24.0), entry=entry, first_entry=entry[0])
    searched = critical_slide(Strata.of(slope), zone, UPLIFT_VAN)
    print(f"RW{name}: {stored:.3f}, searched {searched.factor:.3f}, {result['FactorOfSafety']:.3f}")
    assert searched.factor <= 1.01 * stored
    if name != "096":
        assert searched.factor <= 1.03 * result["FactorOfSafety"]
        assert stored == pytest.approx(result["FactorOfSafety"], rel=0.03)


@pytest.mark.parametrize("seed", [0, 2, 21, 22])
@pytest.mark.parametrize("kind", [random_dike, thinly_covered_dike, strongly_covered_dike])
def test_the_search_against_differential_evolution(kind, seed):
    assert search_excess(kind(seed)).max() < 0.01


@pytest.mark.parametrize("seed", [5, 19, 23])
def test_a_heavy_load_pushes_off_the_edge_of_the_crest(seed):
    assert search_excess(heavily_loaded_dike(seed)).max() < 0.01


@pytest.mark.parametrize("width", [6.0, 14.0])
def test_the_search_under_a_wide_heavy_load(width):
    assert (
        search_excess(random_dike(2) | {"crest_width": 16.0, "traffic_load": 100.0, "traffic_width": width}).max()
        < 0.01
    )


@pytest.mark.parametrize("distance", [8.0, 22.0])
def test_a_long_slide_comes_out_in_the_bank_of_a_canal(distance):
    quay = {"crest_level": 2.5, "crest_width": 3.5, "inner_slope": 2.5, "traffic_load": 30.0, "core_weight": 13.0}
    quay |= {"cover_weight": 11.0}
    canal = {"ditch_depth": 3.0, "ditch_distance": distance, "ditch_width": 22.0, "aquifer_top": -3.8}
    dike = random_dike(1) | quay | canal | {"level_loc": 1.6, "level_scale": 0.02, "hinterland_c": 2000.0}
    assert search_excess(dike).max() < 0.01


def test_a_circle_can_shear_the_dike_off_its_base():
    """Deeper circles are 6 % stronger here, and Bishop's factor counts for less than Uplift-Van's."""
    slopes = slopes_of(layered_dike(1009))
    level = slopes.site.loads.design_level[0]
    slope, ours = slopes.slope(0, level), {slide.model: slide.factor for slide in slopes.slides(0, level)}
    in_the_dike = replace(slopes.zone(0, slope), floor=0.0, lowest=0.0, last_exit=13.0)
    assert ours[BISHOP] < 1.01 * evolved(Strata.of(slope), in_the_dike, slope.soils, True)[0]


@pytest.mark.parametrize(
    ("dike", "crater"),
    [
        (thinly_covered_dike(11), (45.0, 1.5, 2.5)),
        (heavily_loaded_dike(12), (2.0, 4.8, 2.4)),
        (random_dike(3), (7.0, 4.5, 1.5)),
    ],
    ids=["narrow, through the cover", "in the crest", "in the slope"],
)
def test_a_slide_can_come_out_in_the_wall_of_a_crater(dike, crater):
    assert crater_excess(dike, *crater) < 0.1  # about 1 % of the factor


def test_the_search_leaves_its_first_zone_for_a_minimum_outside():
    slope, zone = published(ACADS | {"c": 30, "phi": 5})
    cramped = replace(zone, entry=(18, 20), exit=(21, 33), lowest=-7)
    found, expected = (critical_slide(Strata.of(slope), start, BISHOP) for start in (cramped, zone))
    assert found.factor == pytest.approx(expected.factor, rel=0.005)
    assert found.surface.entry < 18 and found.surface.exit > 33 and found.surface.tangent < -7


def test_uplift_van_with_one_circle_is_bishop():
    slope, _ = published(ACADS)
    assert on_circle(slope, 33, 12, 24, circles=False) == pytest.approx(on_circle(slope, 33, 12, 24), rel=1e-3)


def test_softened_sand_is_sand_with_a_smaller_friction_angle():
    (sand, _), (weaker, _), (clay, _) = (published(ACADS | soil) for soil in ({"c": 0}, {"c": 0, "phi": 9.8}, {}))
    halved = [replace(slope, softening=lambda x, z: 0.5 + 0 * x) for slope in (sand, clay)]
    assert [on_circle(slope, 33, 12, 24) for slope in halved] == pytest.approx(
        [on_circle(s, 33, 12, 24) for s in (weaker, clay)]
    )


def test_a_drowned_slope_is_one_with_buoyant_weights():
    slope, _ = published(ACADS)
    drowned = replace(slope, water=Water.hydrostatic(np.full(len(slope.x), 5.0)))
    buoyant, _ = published(ACADS | {"gamma": 20 - 9.81})
    assert on_circle(drowned, 33, 12, 24) == pytest.approx(on_circle(buoyant, 33, 12, 24), rel=0.005)


def test_a_strip_load_on_clay_fails_at_5_52_times_its_strength():
    """Fellenius's circle, centred above the load's edge."""
    slope, _ = published({"gamma": 18, "c": 10, "phi": 0, "surface": [[0, 0], [20, 0], [50, 0]], "base": -15})
    loaded = replace(slope, load=55.2 * ((slope.x > 15) & (slope.x < 25.01)))
    assert on_circle(loaded, 25.05, 10 / np.tan(np.radians(66.8)), 10 / np.sin(np.radians(66.8))) == pytest.approx(
        1, rel=0.01
    )


def test_dry_sand_tends_to_the_infinite_slope_unless_skin_slides_are_ignored():
    slope, zone = published(ACADS | {"c": 0, "phi": 35})
    shallow, deep = (critical_slide(Strata.of(slope), replace(zone, least_depth=depth), BISHOP) for depth in (0.2, 3))
    assert shallow.factor == pytest.approx(np.tan(np.radians(35)) / 0.5, rel=0.02)
    assert deep.slices.depth >= 2.99 and deep.factor > 1.04 * shallow.factor
