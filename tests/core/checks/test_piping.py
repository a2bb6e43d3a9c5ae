import math
from dataclasses import replace

import numpy as np
import pytest
from dikescan.core.checks.piping.check import check_piping
from dikescan.core.errors import InputError
from dikescan.core.inputs.attach import Data, attach
from dikescan.core.normal import reliability
from dikescan.core.settings import Settings
from dikescan.core.terrain.crosssections import cut
from scipy import stats
from support import reference, shared_csv
from support.cases import DESIGN, GUMBEL, ROW, dike, sections, table, terrain, trapezium


def one(settings=DESIGN, **changes):
    return {name: values[0] for name, values in check_piping(table(ROW, **changes), settings).columns.items()}


def test_the_248_calculations_of_43_2():
    board = shared_csv("data/43-2/piping_with_results.csv")
    names = {
        "water_level": "MHW",
        "polder_level": "Polderpeil",
        "ground_level": "Bodemhoogte",
        "aquifer_top": "OK_deklaag",
        "cover_weight": "gamma_sat_cover_vak",
        "aquifer_thickness": "Dikte_WVP",
        "aquifer_k": "k_WVP",
        "d70": "D70",
        "foreland_c": "Weerstand_C1_voorland",
        "hinterland_c": "Weerstand_C3_achterland",
        "foreland_length": "L1_geom",
        "dike_width": "L2",
        "landside_length": "L3_geom",
        "exit_from_toe": "DIST_BIT",
    }
    result = check_piping(table({ours: board[theirs] for ours, theirs in names.items()}, norm=3000), DESIGN)
    assert len(result) == 248
    assert result["exit_response"] == pytest.approx(board["r_exit"], rel=1e-6)
    assert result["exit_seepage_length"] == pytest.approx(board["L_kwelweg"], rel=1e-6)
    assert result["critical_head"] == pytest.approx(board["dHc_piping"], rel=1e-3)
    # Without a load the board takes 0.01 m or a negative factor; we say that nothing fails.
    lifted, eroded = board["pot_exit"] - board["h_exit"] > 0.01, board["dH_red"] > 0.01
    for part, letter, loaded in (("uplift", "u", lifted), ("heave", "h", lifted), ("erosion", "p", eroded)):
        assert loaded.sum() > 150
        assert result[f"fos_{part}"][loaded] == pytest.approx(board[f"F_{letter}"][loaded], rel=1e-3)
        assert result[f"beta_{part}"][loaded] == pytest.approx(board[f"Beta_{letter}"][loaded], abs=3e-3)
    assert reliability(result["pf_piping"][lifted & eroded]) == pytest.approx(
        reliability(board["P_f_i"][lifted & eroded]), abs=3e-3
    )
    assert np.all(result["pf_piping"][~(lifted & eroded)] < 1e-30)


def test_the_120_scenarios_of_38_1():
    given = shared_csv("data/38-1/piping.csv")
    rows = table(given, norm=30000, ground_level=given["h_exit"], seepage_length=given["l_voor"] + given["l_achter"])
    result, loaded = check_piping(rows, DESIGN), given["wbn"] - given["h_exit"] > 0.3 * given["d_cover"]
    assert (len(result), loaded.sum()) == (120, 117)
    assert result["beta_piping"][loaded] == pytest.approx(reliability(given["pf_s"][loaded]), abs=1e-3)
    assert result["pf_piping"][~loaded] == pytest.approx(given["pf_s"][~loaded], abs=1e-87)


def test_characteristic_values_are_the_unfavourable_quantiles():
    def quantile(mean, sd, p):
        sigma = math.sqrt(math.log(1 + (sd / mean) ** 2))
        return stats.lognorm(sigma, scale=mean * math.exp(-(sigma**2) / 2)).ppf(p)

    by_hand = one(
        cover_thickness=quantile(2, 0.5, 0.05),
        aquifer_thickness=quantile(20, 0.5, 0.95),
        cover_weight=quantile(16, 0.8, 0.05),
        d70=quantile(2.5e-4, 0.3e-4, 0.05),
        seepage_length=quantile(60, 6, 0.05),
        aquifer_k=quantile(2e-4, 1e-4, 0.95),
        response=quantile(0.7, 0.1, 0.95),
        polder_level=stats.norm(-0.5, 0.1).ppf(0.05),
    )
    result = one(Settings(), response=0.7)
    assert result["method"] == "characteristic"
    assert "default spread for" in result["note"]
    for name in ("fos_uplift", "fos_heave", "fos_erosion", "pf_piping"):
        assert result[name] == pytest.approx(by_hand[name], rel=1e-9, abs=0)


def test_a_spread_of_zero_fixes_a_value():
    names = (
        "cover_thickness",
        "aquifer_thickness",
        "cover_weight",
        "d70",
        "seepage_length",
        "aquifer_k",
        "polder_level",
    )
    assert one(Settings(), **{f"{name}_sd": 0 for name in names})["beta_piping"] == pytest.approx(one()["beta_piping"])


@pytest.mark.parametrize("method", ["design", "characteristic", "probabilistic"])
def test_no_cover_no_load_and_equal_thickness_and_length_give_numbers(method):
    settings = Settings(method=method)
    bare, dry, square = (
        one(settings, **GUMBEL | changes)
        for changes in (
            {"cover_thickness": 0, "response": 0.05},
            {"level_loc": -30.0, "level_scale": 0.01},
            {"aquifer_thickness": 60.0, "aquifer_thickness_sd": 0, "seepage_length_sd": 0},
        )
    )
    assert bare["pf_uplift"] == bare["pf_heave"] == 1
    assert bare["beta_piping"] == pytest.approx(bare["beta_erosion"], abs=0.1)
    assert dry["pf_piping"] == 0
    for result in (bare, dry, square):
        assert np.isfinite([value for name, value in result.items() if name.startswith(("beta", "fos", "pf_p"))]).all()


def test_bligh_and_lane():
    result = one(creep_bligh=15, creep_lane=7)
    assert result["fos_bligh"] == pytest.approx(60 / 15 / (4 - 0.6))
    assert result["fos_lane"] == pytest.approx((60 / 3 + 2) / 7 / 4)


def test_akkermans_table_9():
    result = one(replace(DESIGN, trajectory_length=20000))
    assert result["pf_required"] == pytest.approx(8.67e-7, rel=1e-3)


@pytest.mark.parametrize("settings", [DESIGN, Settings()])
def test_adding_the_lacking_length_just_meets_the_requirement(settings):
    settings = replace(settings, trajectory_length=20000)
    before = one(settings, **GUMBEL, seepage_length=30.0)
    after = one(settings, **GUMBEL, seepage_length=30.0 + before["seepage_deficit"])
    assert before["pf_piping"] > 100 * before["pf_required"]
    assert after["beta_piping"] == pytest.approx(reliability(after["pf_required"]), abs=0.005)
    assert one(settings, **GUMBEL, seepage_length=400.0)["seepage_deficit"] == 0


def test_a_bad_cell_costs_its_own_row_only_and_is_named():
    result = check_piping(table(ROW, name="soil", cover_weight=["16", "1600", "heavy", None]), DESIGN)
    assert list(result["status"]) == ["ok", "no_result", "no_result", "no_result"]
    assert np.isfinite(result["pf_piping"]).tolist() == [True, False, False, False]
    assert (
        "layer 'soil', row 2, column 'cover_weight': 1600 is outside the plausible range 9 to 25" in result["note"][1]
    )
    assert "row 3, column 'cover_weight': 'heavy'" in result["note"][2]
    assert "cover_weight is missing" in result["note"][3]


def test_a_bad_optional_cell_is_not_replaced_by_a_default():
    assert one(response="high")["status"] == "no_result"


def test_a_second_run_forgets_what_has_been_mended():
    broken = check_piping(table(ROW, d70=[np.nan], note="from the archive", status="draft"), DESIGN)
    mended = check_piping(broken.with_columns({"d70": 2.5e-4}), DESIGN)
    assert (broken["status"][0], mended["status"][0], mended["input_status"][0]) == ("no_result", "ok", "draft")
    assert mended["note"][0].startswith("from the archive") and "missing" not in mended["note"][0]


@pytest.mark.parametrize(
    ("lacking", "message"), [("d70", "no column 'd70'"), ("norm", "set NORM"), ("water_level", "level_loc")]
)
def test_a_missing_column_stops_the_run(lacking, message):
    with pytest.raises(InputError, match=message):
        one(**{lacking: None})


def test_warnings():
    assert "d70 is outside" in one(d70=6e-4)["note"]
    assert "above the crest" in one(crest_level=3.5)["note"]
    assert one(polder_level=None)["status"] == "warning"
    assert "needs" in one(Settings(method="probabilistic"))["note"]


def test_on_flat_ground_the_toe_governs():
    result = check_piping(sections(100), DESIGN)
    assert set(result["exit_type"]) == {"toe"}
    assert result["exit_seepage_length"] == pytest.approx(35)
    assert result["critical_head"] == pytest.approx(reference.sellmeijer(35, 10, 1e-4, 3e-4))
    assert (result["exit_x"][0], result["exit_y"][0]) == pytest.approx((12.5, -17.5))


def test_a_ditch_thins_the_cover_also_when_that_is_given():
    ditch = {"ditch_distance": 2.0, "ditch_depth": 1.5, "ditch_width": 6.0}
    for soil in ({}, {"aquifer_top": None, "cover_thickness": 2.0}):
        result = check_piping(sections(25, **ditch, **soil), DESIGN)
        assert (result["exit_type"][0], result["exit_cover"][0]) == ("ditch", pytest.approx(0.5))
        assert result["exit_offset"][0] == pytest.approx(17.5 + 2 + 2.25)


@pytest.mark.parametrize("seed", range(8))
def test_the_search_finds_the_exit_that_trying_every_point_finds(seed):
    draw = np.random.default_rng(seed).uniform
    hollows = [(draw(30, 130), draw(2, 15), draw(0.5, 3)) for _ in range(4)]
    soil = {"aquifer_top": draw(-7, -4), "polder_level": -2.0, "hinterland_c": 200.0}

    def ground(offset):
        return trapezium(offset) - sum(depth * np.exp(-(((offset - at) / wide) ** 2)) for at, wide, depth in hollows)

    found = check_piping(cut(dike(25, **soil), DESIGN, terrain(lambda x, y: ground(-y))), DESIGN)
    toe, offsets = found["inner_toe_offset"][0], np.arange(found["inner_toe_offset"][0], 150, 0.1)
    geometry = {"ground_level": ground(offsets), "exit_from_toe": offsets - toe, "dike_width": found["dike_width"][0]}
    every = check_piping(table({name: values[0] for name, values in dike(**soil).columns.items()} | geometry), DESIGN)
    assert found["beta_piping"][0] == pytest.approx(every["beta_piping"].min(), abs=0.05)


def test_a_sand_channel_in_the_raster_attracts_the_exit():
    channel = terrain(lambda x, y: np.where(np.abs(y + 60) < 5, -0.5, -9.0))
    result = check_piping(attach(sections(25), Data(aquifer_top=channel), DESIGN), DESIGN)
    assert 54 < result["exit_offset"][0] < 58
    assert result["exit_cover"][0] == pytest.approx(0.5)


def test_a_profile_cut_short_by_a_shapefile_gives_no_result():
    whole = sections(25)
    result = check_piping(whole.with_columns({"profile_xz": whole["profile_xz"][0][:30]}), DESIGN)
    assert np.isnan(result["pf_piping"][0]) and "GeoPackage" in result["note"][0]
