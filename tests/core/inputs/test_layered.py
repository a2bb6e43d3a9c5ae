"""Soil layers in piping. The expected results are those of the plain subsoil that the layers come down to."""

import json
from dataclasses import replace

import numpy as np
import pytest
from dikescan.core.assessment import Case, assess
from dikescan.core.checks.growth.check import check_growth
from dikescan.core.checks.piping.check import check_piping
from dikescan.core.checks.piping.evaluate import PIPING, betas
from dikescan.core.checks.piping.site import Site
from dikescan.core.checks.piping.wells import check_wells
from dikescan.core.checks.stability.check import check_stability
from dikescan.core.columns import results
from dikescan.core.columns.reader import Reader
from dikescan.core.design.measures import design_measures
from dikescan.core.errors import InputError
from dikescan.core.inputs.attach import Data, attach
from dikescan.core.pipelines.verdicts import check_pipelines
from dikescan.core.progress import SILENT, Progress
from dikescan.core.report.drawing import cross_section
from dikescan.core.report.inspection import WhatIf, inspect
from dikescan.core.settings import Settings
from dikescan.core.table import Table
from dikescan.core.terrain.crosssections import cut
from matplotlib.figure import Figure
from shapely.geometry import Point, box
from support.cases import AKKERMAN_SOILS, DESIGN, GUMBEL, ROW, beside, dike, sections, table, terrain, trapezium

BARE = dict.fromkeys(("aquifer_top", "cover_weight", "aquifer_thickness", "aquifer_k", "d70"))
AUTO = Settings(land_side="right")


def clay(top, weight=17.0, **more):
    return {"top_level": top, "is_aquifer": "no", "weight": weight} | more


def sand(top, k=2e-4, d70=2.5e-4, **more):
    return {"top_level": top, "is_aquifer": "yes", "weight": 20.0, "aquifer_k": k, "d70": d70} | more


def log(*layers, bottom=None, at=None, **shared):
    rows = [layer | shared | {"at": at} for layer in layers]
    rows[-1]["bottom_level"] = bottom
    return rows


def layers(*logs, name="layers"):
    rows = [row for own in logs for row in own]
    names = dict.fromkeys(key for row in rows for key in row if key != "at")
    shapes = [row["at"] for row in rows] if rows[0]["at"] is not None else None
    return Table.of(name, {key: [row.get(key) for row in rows] for key in names}, shapes)


def ground(ditch=0.0, foreland=0.0):
    """With a ditch of steep banks from 19 to 22 m behind the line."""
    return terrain(
        lambda x, y: np.where((y < -19) & (y > -22), -ditch, np.maximum(trapezium(y), np.where(y > 0, foreland, 0)))
    )


def attached(found=None, subsoil=None, settings=DESIGN, dem=None, length=25, **changes):
    rows = cut(dike(length, **BARE | changes), settings, dem)
    return attach(rows, Data(subsoil, layers=found), settings)


def checked(found=None, subsoil=None, settings=DESIGN, **more):
    return check_piping(attached(found, subsoil, settings, **more), settings)


def plain(top, weight, thickness, k, d70, **more):
    return checked(aquifer_top=top, cover_weight=weight, aquifer_thickness=thickness, aquifer_k=k, d70=d70, **more)


def beta(result):
    return result["beta_piping"].tolist()


USUAL = log(clay(0, 18), clay(-0.5, 12), sand(-2, 1e-4, 2e-4), sand(-6, 5e-4, 4e-4), clay(-18), bottom=-30)


@pytest.mark.parametrize("settings", [DESIGN, replace(DESIGN, method="characteristic"), AUTO])
def test_layers_give_what_their_means_by_thickness_give(settings):
    load = GUMBEL if settings is AUTO else {}
    result = checked(layers(USUAL), settings=settings, **load)
    expected = plain(-2, 13.5, 16, 4e-4, 2e-4, settings=settings, cover_weight_sd=0.9, **load)
    assert beta(result) == pytest.approx(beta(expected), abs=0.01)
    assert [result[f"exit_{name}"][0] for name in BARE] == pytest.approx([-2, 13.5, 16, 4e-4, 2e-4])
    assert [result[name][0] for name in BARE] == pytest.approx([-2, 13.5, 16, 4e-4, 2e-4])


def test_of_unequal_spreads_the_widest_counts_and_is_named():
    unequal = log(clay(0), sand(-2, aquifer_k_cov=0.3), sand(-6, aquifer_k_cov=0.9), bottom=-18)
    result = checked(layers(unequal), settings=AUTO)
    assert beta(result) == pytest.approx(beta(plain(-2, 17, 16, 2e-4, 2.5e-4, settings=AUTO, aquifer_k_cov=0.9)))
    assert "differ in their spread of aquifer_k:" in result["note"][0]


def test_a_thin_upper_sand_does_not_hide_a_thick_one_under_it():
    two = log(clay(0), sand(-1, 1e-5, 4e-4), clay(-1.3), sand(-2, 8e-4, 1.6e-4), bottom=-40)
    result = checked(layers(two))
    assert beta(result) == pytest.approx(beta(plain(-2, 17.45, 38, 8e-4, 1.6e-4)))
    assert beta(result)[0] < beta(plain(-1, 17, 0.3, 1e-5, 4e-4))[0] - 1
    assert "the sand at -2.00 m governs" in result["note"][0]


def test_a_lens_does_not_part_two_sands():
    result = checked(layers(log(sand(0), clay(-3), sand(-3.2), bottom=-30)))
    assert beta(result) == pytest.approx(beta(plain(0, 17, 30, 2e-4, 2.5e-4)))


def test_a_ditch_cuts_into_other_sand():
    finer = log(clay(0), sand(-2, d70=4e-4), sand(-2.5, d70=1.6e-4), bottom=-20)
    result = checked(layers(finer), dem=ground(ditch=3))
    assert result["exit_d70"][0] == 1.6e-4 and result["d70"][0] == 4e-4
    assert beta(result) == pytest.approx(beta(plain(-2, 17, 18, 2e-4, 1.6e-4, dem=ground(ditch=3))))


@pytest.mark.parametrize("depth", [2.4, 2.5, 3.0])
def test_sand_that_a_ditch_cuts_through_comes_out_in_its_bank(depth):
    upper = log(clay(0), sand(-2.0, 8e-4, 1.6e-4), clay(-2.5), sand(-15), bottom=-20)
    result = checked(layers(upper), dem=ground(ditch=depth))
    assert beta(result) == pytest.approx(beta(plain(-2, 17, 0.5, 8e-4, 1.6e-4, dem=ground(ditch=2.4))))
    assert result["exit_cover"][0] == 0


def test_a_high_foreland_of_sand_is_no_cover():
    bare = layers(log(sand(20), bottom=-20))
    long, none = (checked(bare, dem=ground(foreland=1.0), foreland_length=length) for length in (80, 0))
    assert long["exit_seepage_length"] == pytest.approx(none["exit_seepage_length"], abs=1)


def random_log(draw):
    tops = np.append(1.0, -np.cumsum(draw.choice([0.2, 0.4, 0.8, 1.5], 6)))
    kinds = [*(draw.random(6) < 0.5), True]
    each = (
        sand(top, 10 ** draw.uniform(-5, -3), draw.uniform(1.5e-4, 4e-4))
        if is_sand
        else clay(top, draw.uniform(11, 19))
        for top, is_sand in zip(tops.tolist(), kinds)
    )
    return log(*each, bottom=-25)


@pytest.mark.parametrize("seed", range(8))
def test_no_exit_that_is_screened_out_is_worse(seed):
    draw = np.random.default_rng(seed)
    depths = draw.uniform(-0.5, 3.5, 40) * (draw.random(40) < 0.5)
    dem = terrain(lambda x, y: np.where(y < -24, -depths[(np.abs(y) // 4).astype(int) % 40], trapezium(y)))
    settings = AUTO if seed < 2 else DESIGN
    rows = attached(layers(random_log(draw)), settings=settings, dem=dem, **GUMBEL if seed < 2 else {})
    site = Site.read(Reader(rows, "piping"), settings)
    owner, points, pit = site.points(np.arange(1), step=2.0)
    on_line = np.flatnonzero((np.abs(points.aside) < 2) & (points.offset > 17.5) & (points.offset < 70))
    points = points.take(on_line)
    every = site.weakest(owner[on_line], points, pit[on_line], points.ground, np.arange(len(points)))[0]
    assert len(every) > len(points)
    assert beta(check_piping(rows, settings))[0] <= betas(site, PIPING, every, SILENT).min() + 0.02


def test_scenarios_of_the_layers_become_rows_and_multiply_with_those_of_the_subsoil():
    both = layers(
        log(clay(0), sand(-2), bottom=-20, scenario="thin", scenario_weight=0.3),
        log(clay(0), sand(-5), bottom=-20, scenario="thick", scenario_weight=0.7),
    )
    assert attached(both)["aquifer_top"].tolist() == [-2, -5]
    levels = {"scenario": ["wet", "dry"], "scenario_weight": [0.6, 0.4], "polder_level": [-0.2, -1.0]}
    crossed = attached(both, table(levels))
    assert crossed["scenario"].tolist() == ["wet / thin", "wet / thick", "dry / thin", "dry / thick"]
    assert crossed["scenario_weight"] == pytest.approx([0.18, 0.42, 0.12, 0.28])
    linked = attached(both, table(levels, scenario=["thick", "thin"]))
    assert linked["aquifer_top"].tolist() == [-5, -2] and linked["scenario_weight"].tolist() == [0.6, 0.4]


def test_other_layers_further_inland_count_there():
    near, far = box(-50, -40, 100, 200), box(-50, -200, 100, -40)
    zones = layers(log(clay(0), sand(-8), bottom=-20, at=near), log(sand(0, 9e-4), bottom=-30, at=far))
    result = checked(zones)
    assert result["exit_aquifer_k"][0] == 9e-4 and result["aquifer_k"][0] == 2e-4
    assert 35 <= result["exit_offset"][0] <= 45


def test_layers_serve_a_table_of_exits():
    rows = table(ROW, **dict.fromkeys([*BARE, "cover_thickness"]) | {"ground_level": [0.0, -3.0, None]})
    result = check_piping(attach(rows, Data(layers=layers(USUAL)), DESIGN), DESIGN)
    assert result["exit_aquifer_thickness"][:2].tolist() == [16, 15] and result["exit_cover"][:2].tolist() == [2, 0]
    assert "ground_level" in result["note"][2] and result["status"][2] == "no_result"


@pytest.mark.parametrize(
    ("found", "named"),
    [
        (log(clay(0), sand(-2, is_aquifer="maybe"), bottom=-9), "row 2, column 'is_aquifer'"),
        (log(clay(0), sand(-2, is_aquifer=None), sand(-5), bottom=-9), "row 2, column 'is_aquifer'"),
        (log(clay(0), sand(None), bottom=-9), "row 2, column 'top_level'"),
        (log(clay(0), sand(0), bottom=-9), "same top"),
        (log(clay(0), sand(2), bottom=9), "bottom is not under the top"),
        (log(clay(0, bottom_level=-1), sand(-2), bottom=-9), "not the top of the next"),
        (log(clay(0), sand(-2, d70="coarse"), bottom=-9), "row 2, column 'd70'"),
        (log(clay(0), sand(-2), bottom=-9, scenario_weight=0.5), "sum to 0.5"),
        (log(clay(0, scenario_weight=1), sand(-2, scenario_weight=0.5), bottom=-9), "differs between the layers"),
        (log(clay(0, cover_k=1e-6), clay(-1, cover_k=1e-8), sand(-2), bottom=-9), "row 2, column 'cover_k': differs"),
        (log(clay(0), sand(-2)), "aquifer_thickness"),
        (log(clay(0), sand(-2), clay(-3), sand(-4, k=None), bottom=-9), "aquifer_k"),
        (log(clay(0), clay(-1, None), sand(-2), bottom=-9), "cover_weight"),
        (log(sand(5), clay(1), bottom=-9), "no soil layer under the ground is an aquifer"),
        (log(clay(0), sand(-2), bottom=-9, scenario="A", scenario_weight=0.5), "sum to 0.5"),
    ],
)
def test_faulty_layers_give_no_result_and_say_why(found, named):
    result = assess(Case(dike(25, **BARE), data=Data(layers=layers(found))), DESIGN).scenarios
    assert np.isnan(result["pf_piping"][0]) and named in result["note"][0]


def test_a_clay_may_have_a_permeability():
    assert beta(checked(layers(log(clay(0, aquifer_k=1e-9), sand(-2), bottom=-9)))) == beta(
        plain(-2, 17, 7, 2e-4, 2.5e-4)
    )


def test_other_data_fill_gaps_and_are_doubted_where_they_are_worse():
    given = table({"aquifer_k": 9e-4, "d70": 3e-4, "aquifer_thickness": 25.0, "cover_weight": 15.0})
    filled = checked(layers(log(clay(0, None), sand(-2, None, None))), given)
    assert beta(filled) == beta(plain(-2, 15, 25, 9e-4, 3e-4)) and not filled["doubts"][0]
    clashing = checked(layers(log(clay(0, None), sand(-2, 1e-4, None))), given)
    assert clashing["exit_aquifer_k"][0] == 1e-4 and clashing["doubts"][0] == "layers_more_favourable"


@pytest.mark.parametrize("higher", [{"aquifer_top": -1.0}, {"cover_thickness": 1.0}])
def test_sand_that_other_data_put_higher_counts(higher):
    result = checked(layers(log(clay(0), sand(-4), bottom=-20)), table(higher))
    assert beta(result) == pytest.approx(beta(plain(-1, 17, 19, 2e-4, 2.5e-4)))


def test_a_value_that_is_changed_afterwards_counts_and_other_layers_replace_the_old():
    rows = attached(layers(USUAL))
    changed = check_piping(rows.with_columns({"aquifer_k": 9e-4}), DESIGN)
    assert beta(changed) == pytest.approx(beta(plain(-2, 13.5, 16, 9e-4, 2e-4))) and "was changed" in changed["note"][0]
    lower = check_piping(rows.with_columns({"ground_level": -0.4}), DESIGN)
    assert "was changed" not in lower["note"][0]
    again = check_piping(attach(rows, Data(layers=layers(log(clay(0), sand(-5), bottom=-9))), DESIGN), DESIGN)
    assert beta(again) == beta(plain(-5, 17, 4, 2e-4, 2.5e-4)) and not again["doubts"][0]


def test_layers_that_a_shapefile_cut_short_give_no_result():
    rows = attached(layers(USUAL))
    assert (
        "cut short" in check_piping(rows.with_columns({"soil_layers": rows["soil_layers"][0][:254]}), DESIGN)["note"][0]
    )


def test_wells_have_the_derived_soil_and_are_doubted_in_two_sands():
    wells = {"well_spacing": 10.0, "well_penetration": 1.0, "well_outlet_level": 0.0}
    one = check_wells(checked(layers(USUAL), **wells), None, DESIGN)
    expected = check_wells(plain(-2, 13.5, 16, 4e-4, 2e-4, **wells), None, DESIGN)
    assert one["beta_wells"] == pytest.approx(expected["beta_wells"]) and "two_sands" not in (one["doubts"][0] or "")
    two = log(clay(0), sand(-0.5, 8e-4), clay(-2), sand(-2.6, 8e-4), bottom=-30)
    assert "wells_in_two_sands" in check_wells(checked(layers(two), **wells), None, DESIGN)["doubts"][0]


def test_layers_without_strengths_leave_stability_to_the_bodies_or_out():
    summary = assess(Case(dike(25, **BARE), data=Data(layers=layers(USUAL))), DESIGN).assembled.summary
    assert "stability" not in summary["mechanisms"][0]
    rows = attached(layers(log(clay(0, 15.6), sand(-2, 1e-4, 3e-4), bottom=-12)), **AKKERMAN_SOILS)
    expected = check_stability(sections(25, **AKKERMAN_SOILS), DESIGN)["fos_stability"]
    assert check_stability(rows, DESIGN)["fos_stability"] == pytest.approx(expected)


def cone(*kinds, bottom):
    """Tops, each with whether sand begins there."""
    marks = {True: "yes", False: "no", None: None}
    each = ({"top_level": top, "is_aquifer": marks[kind], "cone_weight": 19.0} for top, kind in kinds)
    return layers(log(*each, bottom=bottom, at=Point(12.5, 0), sounding="S1"), name="cpt")


CREST = cone((5, False), (4, True), (-0.3, False), (-4, True), bottom=-5)
REST = {"aquifer_k": 2e-4, "d70": 2.5e-4, "cover_weight": 17.0, "aquifer_thickness": 20.0}


def test_a_sounding_gives_the_top_of_the_sand_under_the_dike_and_invents_nothing():
    expected = beta(plain(-4, 17, 20, 2e-4, 2.5e-4))
    assert beta(checked(CREST, table(REST))) == beta(checked(None, CREST, **REST)) == pytest.approx(expected)
    for name in ("aquifer_k", "d70", "aquifer_thickness"):
        result = checked(CREST, table(REST, **{name: None}))
        assert np.isnan(result["pf_piping"][0]) and name in result["note"][0]
    assert checked(CREST, table(REST, cover_weight=None))["doubts"][0] == "weight_from_cone"


BORING = layers(log(clay(0), sand(-4), bottom=-24, at=Point(12.5, 0)))


@pytest.mark.parametrize("found", [CREST, BORING], ids=["cpt", "boring"])
def test_a_lone_log_is_doubted_beyond_100_m_where_the_dike_would_fall_short_without_cover(found):
    def doubted(settings=DESIGN, **more):
        result = checked(found, table(REST), settings, length=250, **more)
        assert beta(result) == pytest.approx([beta(result)[0]] * len(result))
        return ["far_subsoil" in (cell or "") for cell in result["doubts"]]

    assert doubted() == [False] * 4 + [True] * 6
    assert doubted(replace(DESIGN, spacing=125.0)) == [True, True]
    assert not any(doubted(water_level=0.5))


def test_a_lone_boring_with_strengths_is_doubted_beyond_100_m_for_stability_too():
    result = checked(BORING.with_columns({"friction": 30.0}), length=250, water_level=0.5)
    assert ["far_subsoil" in (cell or "") for cell in result["doubts"]] == [False] * 4 + [True] * 6


def test_a_sand_dike_on_sand_is_no_cover():
    assert checked(cone((5, True), bottom=-5), table(REST))["exit_cover"][0] == 0


def test_sand_may_begin_where_a_sounding_ends_and_where_it_has_no_readings():
    assert checked(cone((5, False), bottom=-3), table(REST))["exit_aquifer_top"][0] == -3
    assert checked(cone((1, None), (-1.5, False), (-4, True), bottom=-5), table(REST))["doubts"][0] == "undecided_layer"


SCENARIOS = layers(
    log(sand(20, 6e-4), bottom=-30, scenario="bare", scenario_weight=0.4),
    log(clay(20, 16), sand(-1, 3e-4), clay(-3), sand(-9, 3e-4), bottom=-25, scenario="two", scenario_weight=0.6),
)


def test_a_sounding_sharpens_the_scenarios_where_it_stands():
    rows = attached(SCENARIOS, CREST, length=250)
    near = rows["chainage"] < 112
    assert set(rows["aquifer_top"][near]) == {-4} and set(rows["aquifer_top"][rows["chainage"] > 113]) == {0, -1}
    assert rows["aquifer_thickness"][:2].tolist() == [26, 21] and rows["aquifer_k"][:2] == pytest.approx([6e-4, 3e-4])
    assert rows["scenario_weight"][:2].tolist() == [0.4, 0.6]
    assert attached(CREST, SCENARIOS, length=250)["soil_layers"].tolist() == rows["soil_layers"].tolist()
    assert json.loads(rows["nearest_sounding"][-1])["aside"] == 225


def test_beyond_the_reach_of_a_sounding_the_hinterland_has_the_scenario():
    result = checked(SCENARIOS, cone((5, False), (-12, True), bottom=-15))
    assert result["exit_cover"][0] == 0 and 90 < result["exit_offset"][0] < 106


def test_peat_in_a_sounding_is_not_given_the_weight_of_the_scenarios_clay():
    peat = CREST.with_columns({"cone_weight": 10.5})
    assert attached(SCENARIOS, peat)["cover_weight"] == pytest.approx(10.5)


def test_a_sounding_cannot_sharpen_layers_without_aquifers():
    with pytest.raises(InputError, match="is_aquifer"):
        attached(SCENARIOS.without("is_aquifer"), CREST)


def test_a_berm_is_designed_on_the_derived_soil():
    found = layers(log(clay(0), sand(-1, 8e-4), bottom=-21))
    on_layers, on_plain = (design_measures(rows, DESIGN) for rows in (checked(found), plain(-1, 17, 20, 8e-4, 2.5e-4)))
    for name in (column.name for column in results.MEASURES if column.unit and column.name in on_plain):
        assert on_layers[name] == pytest.approx(on_plain[name], nan_ok=True)
    assert on_layers["berm_length"][0] > 0


def test_a_crater_is_fed_by_each_sand():
    two = layers(log(clay(0), sand(-1, 1e-5, 4e-4, weight=17.0), clay(-1.3), sand(-2, 8e-4, 1.6e-4), bottom=-40))
    pipe = table(
        {"substance": "water", "material": "steel", "diameter": 200, "pressure": 2.0, "depth": 1.0}, [beside(20, 0, 25)]
    )
    on_layers, on_plain = (
        check_pipelines(rows, pipe, replace(DESIGN, trajectory_length=20000)).cross_sections["pf_pipelines"]
        for rows in (checked(two), plain(-2, 17, 38, 8e-4, 1.6e-4))
    )
    assert on_layers == pytest.approx(on_plain, rel=0.01) and on_plain[0] > 0


def test_sand_under_a_high_foreland_comes_out_in_the_inner_slope():
    perched = layers(log(clay(3), sand(1.5, 8e-4), clay(0.2), sand(-12), bottom=-20))
    assert checked(perched, dem=ground(foreland=2.0))["exit_cover"][0] == 0
    assert checked(perched, dem=ground())["exit_cover"][0] == 12


def test_a_boring_without_a_bottom_hides_no_sand_of_the_scenario():
    boring = layers(log(clay(0), clay(-1.5), at=Point(12.5, -20)))
    assert attached(SCENARIOS, boring)["aquifer_top"].tolist() == [-1.8, -1.8]


def test_layers_with_strengths_serve_stability_in_the_whole_strip():
    def zone(friction, at):
        return log(clay(0, 15.6, friction=friction, cohesion=8.0), sand(-2, friction=30.0), bottom=-12, at=at)

    def factor(found, **more):
        return check_stability(attached(found, **AKKERMAN_SOILS | more), DESIGN)["fos_stability"][0]

    weak = layers(zone(10.0, None))
    assert factor(weak) == pytest.approx(factor(weak.without("is_aquifer"), aquifer_top=-2.0))
    both = layers(zone(30.0, box(-50, -200, 18, 200)), zone(10.0, box(18, -200, 100, 200)))
    assert factor(both) == pytest.approx(factor(weak), rel=0.01) and factor(weak) < factor(layers(zone(30.0, None)))


def test_the_cross_section_shows_the_layers_and_the_nearest_sounding():
    traced, figure = CREST.with_columns({"cone_trace": [None, None, None, "[[-4.5,10],[-4.9,30]]"]}), Figure()
    cross_section(figure, inspect(checked(SCENARIOS, traced), DESIGN, WhatIf()))
    drawn = dict(zip(*figure.axes[0].get_legend_handles_labels()[::-1]))
    assert drawn["CPT S1, 0 m away (0 to 20 MPa)"].get_ydata().tolist() == [-4.5, -4.9]
    assert drawn["aquifer"].get_paths()[0].vertices[:, 1].max() == -4


@pytest.mark.parametrize(("top", "counts"), [(-1.0, -1.0), (-9.0, -4.0)])
def test_of_a_raster_and_the_layers_the_higher_sand_counts(top, counts):
    data = Data(aquifer_top=terrain(lambda x, y: top), layers=layers(log(clay(0), sand(-4), bottom=-20)))
    result = check_piping(attach(sections(25, **BARE), data, DESIGN), DESIGN)
    assert beta(result) == pytest.approx(beta(plain(counts, 17, 20 + counts, 2e-4, 2.5e-4)))


def test_faulty_layers_are_not_said_to_lack_a_column():
    warnings = []
    faulty = layers(log(clay(0), sand(-2, is_aquifer="maybe"), bottom=-9))
    assess(Case(dike(25, **BARE), data=Data(layers=faulty)), DESIGN, Progress(warn=warnings.append))
    assert warnings and not any("no input layer gives d70" in text for text in warnings)


def test_depths_in_place_of_levels_are_doubted():
    assert attached(layers(log(clay(0), sand(3), clay(23))))["doubts"][0] == "layers_like_depths"
    assert not attached(layers(log(sand(-3), clay(0))), aquifer_thickness=20)["doubts"][0]


def test_a_sounding_that_was_not_levelled_is_doubted():
    assert attached(cone((0, False), (-4, True), bottom=-5), table(REST))["doubts"][0] == "sounding_unlevelled"


@pytest.mark.parametrize(("top", "doubts"), [(-1.0, "sounding_unused"), (-3.9, None)])
def test_sand_that_only_the_shorter_of_two_soundings_on_one_spot_shows_is_doubted(top, doubts):
    spot = Point(12.5, 0)
    deep, short = (
        log(clay(1), sand(level), bottom=end, at=spot, sounding=name)
        for name, level, end in (("A", -4, -9), ("B", top, -5))
    )
    assert attached(layers(deep, short), table(REST))["doubts"][0] == doubts


def test_sand_above_the_hinterland_is_not_given_the_entry_of_the_deep_sand():
    perched = layers(log(clay(3), sand(1.5, 8e-4), clay(0.2), sand(-12), bottom=-20))
    far, near = (checked(perched, dem=ground(foreland=2.0), foreland_length=length) for length in (15.0, 0.0))
    assert far["exit_cover"][0] == 0 and far["exit_seepage_length"] == pytest.approx(near["exit_seepage_length"])


TWO_SANDS = log(clay(0), sand(-1, 1e-5, 4e-4, weight=17.0), clay(-1.3), sand(-2, 8e-4, 1.6e-4), bottom=-40)


def test_pipe_growth_has_the_sand_that_governs():
    on_layers, on_plain = (
        check_growth(checked(found, settings=AUTO, **GUMBEL, **more), AUTO)
        for found, more in (
            (layers(TWO_SANDS), {}),
            (None, {"aquifer_top": -2, "cover_weight": 17, "aquifer_thickness": 38, "aquifer_k": 8e-4, "d70": 1.6e-4}),
        )
    )
    assert on_layers["pf_cumulative"] == pytest.approx(on_plain["pf_cumulative"], rel=0.01)
    assert on_plain["pf_cumulative"][0] > 1e-4


@pytest.mark.parametrize("settings", [DESIGN, AUTO])
def test_a_sounding_is_doubted_where_the_scenario_that_it_replaces_falls_short(settings):
    """Over 3 m of terrain behind the toe, all of which is in the CPT's reach."""
    settings, more = replace(settings, reach_land=25.0), GUMBEL if settings is AUTO else {}
    deep = cone((5, False), (-12, True), bottom=-15)

    def doubts(top, sounding):
        scenario = layers(log(clay(20), sand(top, 8e-4), bottom=-30))
        return checked(scenario, sounding, settings, **more)["doubts"][0] or ""

    assert "sounding_more_favourable" in doubts(-0.5, deep)
    assert "sounding_more_favourable" not in doubts(-10, deep)
    assert "sounding_more_favourable" not in doubts(-2, cone((5, False), (-0.5, True), bottom=-5))


@pytest.mark.parametrize(("weight", "doubts"), [(19.0, "sandy_layers"), (None, None)])
def test_a_sand_mixture_where_the_scenario_has_cover_is_doubted_and_a_dug_hole_is_not(weight, doubts):
    sounding = cone((5, False), (-0.5, None), (-12, True), bottom=-15).with_columns({"cone_weight": [19, weight, 19]})
    assert checked(layers(log(clay(20), sand(-12, 8e-4), bottom=-30)), sounding)["doubts"][0] == doubts


@pytest.mark.parametrize(("thickness", "doubts"), [(1.0, "layers_begin_low"), (12.0, None)])
def test_cover_above_the_first_layer_is_doubted_where_it_decides(thickness, doubts):
    """As when depths are typed with a minus sign, for a ground that lies at 7 m."""
    assert checked(layers(log(clay(-7), sand(-7 - thickness, 8e-4), bottom=-40)))["doubts"][0] == doubts


def test_wells_are_priced_for_the_sand_that_needs_them():
    on_layers, on_plain = (
        design_measures(rows, DESIGN) for rows in (checked(layers(TWO_SANDS)), plain(-2, 17, 38, 8e-4, 1.6e-4))
    )
    one_well, expected = (own["wells_investment"] * own["wells_spacing"] for own in (on_layers, on_plain))
    assert one_well == pytest.approx(expected)


def test_pipe_growth_is_not_credited_in_a_deeper_sand_outside_its_range():
    gravel = layers(TWO_SANDS[:3], log(sand(-2, 3e-3), bottom=-40))
    settings = replace(AUTO, pipe_growth="on")
    assert check_growth(checked(gravel, settings=AUTO, **GUMBEL), settings)["piping_model"][0] == "instantaneous"


def test_a_sounding_does_not_hide_that_its_scenario_begins_too_low():
    scenario = layers(log(clay(-11), sand(-12, 8e-4), bottom=-40))
    assert "sounding_more_favourable" in checked(scenario, cone((5, False), (-12, True), bottom=-15))["doubts"][0]


@pytest.mark.parametrize(("top", "decides"), [(-3, True), (-14, False)])
def test_a_pipe_that_passes_only_on_the_layers_of_a_sounding_is_doubted(top, decides):
    scenario = layers(log(clay(20), sand(top, 8e-4), bottom=-30))
    pipe = table(
        {"substance": "water", "material": "steel", "diameter": 200, "pressure": 2.0, "depth": 1.0}, [beside(30, 0, 25)]
    )
    alone, sharpened = (
        check_pipelines(checked(scenario, sounding), pipe, replace(DESIGN, trajectory_length=20000)).pipelines
        for sounding in (None, cone((5, False), (-15, True), bottom=-16))
    )
    assert (alone["verdict"][0] == "fail") == decides and sharpened["verdict"][0] != "fail"
    assert ("pipe_on_other_layers" in (sharpened["doubts"][0] or "")) == decides
