import numpy as np
import pytest
from dikescan.core.checks.conditions import Conditions
from dikescan.core.checks.overtopping import Crests, check_overtopping
from dikescan.core.checks.overtopping.waves import discharge, rows_of
from dikescan.core.columns.reader import Reader
from dikescan.core.mechanisms.overtopping import Attack, outer_slope
from dikescan.core.progress import SILENT
from dikescan.core.settings import Settings
from dikescan.core.terrain.profile import Profile
from scipy import stats
from support import deltares as series
from support import shared_csv
from support.cases import DESIGN, GUMBEL, sections, table
from support.vanloon import ROCK, SINGAPORE

AT_THE_NORM = {"norm": 10000, "water_level": 3.17, "crest_level": 6.1, "outer_slope": 3.0}


def test_van_loons_freeboard_and_stone():
    crest = check_overtopping(table(AT_THE_NORM, wave_height=1.3, wave_period=3.6, wave_angle=9), DESIGN)
    assert crest["required_crest_level"] - 3.17 == pytest.approx(2.53, abs=0.005)
    assert "pf_overtopping" not in crest
    rock = check_overtopping(table(AT_THE_NORM | ROCK, wave_height=1.45, wave_period=3.75, wave_count=5400), DESIGN)
    assert rock["required_stone_size"] == pytest.approx(0.51, abs=0.005)


def test_van_loons_case_by_direct_integration():
    result = check_overtopping(table(SINGAPORE | ROCK, outer_slope=[1 / 0.36, 1 / 0.32]), Settings())
    print(result["pf_overtopping"], result["pf_armour"])
    assert result["pf_overtopping"] == pytest.approx([4.5e-4, 8.3e-5], rel=0.15)
    assert result["pf_armour"][0] == pytest.approx(4.1e-5, rel=0.15)
    assert (result["n_cross"][0], result["pf_required"][0], result["class_wbi"][0]) == (2, pytest.approx(1.2e-5), "Vv")


def deltares(chosen):
    given = shared_csv("reference/overtopping_deltares.csv")
    given = {name: values[chosen(given) & (given["h"] > 1) & (given["Hm0"] > 0.5)] for name, values in given.items()}
    profiles = [
        Profile(*np.array([pair.split() for pair in text.split(";")], dtype=float).T) for text in given["profile_x_z"]
    ]
    columns = {"water_level": given["h"], "wave_height": given["Hm0"], "wave_steepness": given["steepness"]}
    columns |= {
        "wave_angle": given["angle_deg"],
        "crest_level": given["crest"],
        "profile_xz": [p.text() for p in profiles],
    }
    ends = [profile.x[-1] for profile in profiles]
    columns |= {"outer_toe_offset": 0.0, "outer_crest_offset": ends, "inner_toe_offset": 99.0}
    return given, check_overtopping(table(columns, norm=1000), DESIGN)


@pytest.mark.parametrize(("angle", "count"), [(0, 18), (85, 20)])
def test_deltares_on_a_plain_slope(angle, count):
    given, result = deltares(lambda g: (g["section"] == 1) & (g["angle_deg"] == angle) & (g["steepness"] >= 0.04))
    assert len(result) == count
    assert result["overtopping_discharge"] == pytest.approx(1000 * given["q_m3_s_m"], rel=1e-3)
    assert result["required_crest_level"] == pytest.approx(given["crest_q1e_3"], abs=1e-3)


def test_all_of_deltares_series():
    result = check_overtopping(table(series.columns()), DESIGN)
    theirs, ours = 1000 * result["stored_discharge"], result["overtopping_discharge"]
    printed = theirs > 1e-4  # their files hold four digits of this
    within = printed & (result["breaker_parameter"] <= 5)
    ratio = ours / np.maximum(theirs, 1e-30)
    for kind in ("loads", "shape", "roughness", "two berms"):
        chosen = within & (result["test_kind"] == kind)
        print(f"{kind}: {chosen.sum()} rows, {ratio[chosen].min():.3f} to {ratio[chosen].max():.3f} times theirs")
        assert chosen.sum() > 1000 and np.mean(np.abs(ratio[chosen] - 1) < 0.01) > 0.998
    assert ratio[printed].min() > 0.98
    assert ours[~printed].max() < 2e-4
    off = (result["required_crest_level"] - result["stored_crest_1"])[within]
    print(f"crest: {np.mean(np.abs(off) < 0.01):.4f} within 1 cm, {off.min():.2f} to {off.max():.2f} m")
    assert np.mean(np.abs(off) < 0.01) > 0.99 and off.min() > -0.15


def test_deltares_on_a_shallow_foreshore():
    """They run with the mean of its coefficient; the check takes the design value."""
    given = series.columns("output_section1_test05.txt")
    chosen = np.array(given["wave_steepness"]) < 0.02
    steepness, stored = (np.array(given[name])[chosen] for name in ("wave_steepness", "stored_discharge"))
    attack = Attack(np.array(2.0), steepness, np.array(1.0), shallow=10**-0.92)
    never_less = np.maximum(stored, 0.05624)  # their value for surging waves: longer ones let no less over here
    assert len(stored) == 19 and attack.discharge(3.0, 4.3, 2.3) == pytest.approx(never_less, rel=1e-3)


def test_roughness_fades_on_a_steep_slope():
    """Deltares stores 15.476 l/s/m and a crest of 7.734 m."""
    row = {"norm": 10000, "water_level": 3.0, "wave_height": 2.0, "wave_steepness": 0.04, "crest_level": 6.0}
    result = check_overtopping(table(row, outer_slope=1.0, roughness=0.55), DESIGN)
    assert result["overtopping_discharge"] == pytest.approx(15.476, rel=1e-3)
    assert result["required_crest_level"] == pytest.approx(7.734, abs=1e-3)


def profiled(points, **changes):
    row = {"norm": 1000, "trajectory_length": 10000, "wave_steepness": 0.04, "crest_level": points[-1][1]}
    row |= {"profile_xz": str(points), "outer_toe_offset": 0.0, "outer_crest_offset": points[-1][0]}
    return table(row, inner_toe_offset=199.0, **changes)


LOW_BERM = [[0, 0], [14.1, 4.7], [20.1, 4.7], [24.9, 6.3]]
WIDE_BERM = [[0, -2], [24, 4], [44, 4], [50, 6]]
RIVER = {"level_loc": 3.0, "level_scale": 0.25}


def test_a_berm_counts_as_it_does_at_the_level_that_fails():
    assert check_overtopping(profiled(LOW_BERM, wave_height=0.6, **RIVER), DESIGN)["beta_overtopping"] == pytest.approx(
        3.79, abs=0.08
    )


def test_a_wide_berm_is_partly_a_foreshore():
    """Deltares stores 0.687 l/s/m."""
    result = check_overtopping(profiled(WIDE_BERM, wave_height=2.0, water_level=3.0), DESIGN)
    assert result["overtopping_discharge"] == pytest.approx(0.687, rel=2e-3)


def crests_of(rows, settings=DESIGN):
    return Crests.read(Conditions.read(Reader(rows, "overtopping"), settings, curve_needed=False))


@pytest.mark.parametrize("points", [LOW_BERM, WIDE_BERM])
def test_the_wetting_level_is_the_first_at_which_the_discharge_is_reached(points):
    for height in (0.0, 0.4, 1.5):
        level = crests_of(profiled(points, wave_height=height, water_level=1.0)).wetting_level(np.arange(1), 0.1)[0]
        tried = np.append(np.linspace(points[0][1], level - 0.01, 60), level + 0.01)
        found = check_overtopping(profiled(points, wave_height=height, water_level=tried), DESIGN)
        assert found["overtopping_discharge"][:-1].max() < 0.1 < found["overtopping_discharge"][-1]


@pytest.mark.parametrize("seed", [*range(10), 12, 14, 18, 27])
def test_berms_with_uncertain_waves_against_plain_integration(seed):
    """Each sample of waves and coefficients gets its own failing level, on the slope as it is met there.

    In the last four, slightly higher waves make the slope under the berm fail first, at a much lower level.
    """
    random = np.random.default_rng(seed)
    berm, width, below, above = random.uniform([3.0, 3.0, 2.5, 2.5], [5.5, 25.0, 5.0, 4.0]).round(2).tolist()
    points = [[0, 0], [below * berm, berm], [below * berm + width, berm]]
    points.append([points[-1][0] + above * (6.3 - berm), 6.3])
    waves, correlation = (random.uniform(0.3, 0.9), random.uniform(0.05, 0.15)), seed % 2
    loads = RIVER | {"wave_loc": waves[0], "wave_scale": waves[1], "wave_correlation": correlation}
    crests = crests_of(profiled(points, **loads), Settings())
    plain = stats.norm.ppf(stats.qmc.Sobol(3, seed=0).random(2048)).T
    u = 1.4 * plain + np.array([[1.5 * (1 - correlation)], [-0.7], [-0.7]])  # most samples where the dike fails
    weights, rows = 1.4**3 * np.exp(np.sum(plain**2 - u**2, axis=0) / 2), np.zeros(2048, dtype=int)
    v = rows_of(crests.values, rows)
    for name, mean, sd, score in (("model_breaking", 4.75, 0.5, u[1]), ("model_surging", 2.6, 0.35, u[2])):
        v[name] = np.exp(np.sqrt(np.log1p((sd / mean) ** 2)) * score) * mean / np.hypot(1, sd / mean)
    if correlation:
        low, high = np.full(2048, -3.0), np.full(2048, 8.0)
        for _ in range(14):
            beyond = stats.norm.sf((low + high) / 2)
            v |= {"level": stats.gumbel_r(3, 0.25).isf(beyond), "wave_height": stats.gumbel_r(*waves).isf(beyond)}
            fails = discharge(v | crests.faces.met(rows, v)) > 1
            low, high = np.where(fails, low, (low + high) / 2), np.where(fails, (low + high) / 2, high)
    else:
        v["wave_height"] = stats.gumbel_r(*waves).isf(stats.norm.sf(u[0]))
        beyond = stats.gumbel_r(3, 0.25).sf(crests.faces.failing_level(rows, v))
    integrated, beta = stats.norm.isf(np.mean(beyond * weights)), crests.beta(np.arange(1), SILENT)[0]
    print(f"beta {beta:.3f}, by integration {integrated:.3f}")
    assert beta == pytest.approx(integrated, abs=0.04)


@pytest.mark.parametrize(
    "given",
    [
        {"wave_height": 1.0},
        {"wave_height": 0.15},
        {"wave_height": 1.0, "model_breaking_sd": 0.0, "model_surging_sd": 0.0},
        {"wave_height": 1.0, "crest_level_sd": 0.2, "roughness": 0.8, "roughness_sd": 0.05},
        {"wave_height": 1.0, "tolerable_discharge": 10.0, "tolerable_discharge_sd": 12.0},
        {"wave_height": 0.5, "level_loc": 0.0},
        {"wave_height": 1.3},
        {"wave_loc": 0.5, "wave_scale": 0.1, "wave_correlation": [-0.5, 0.0, 0.7, 0.98, 1.0]},
        {"wave_loc": 0.7, "wave_scale": 0.12, "wave_correlation": [0.0, 1.0], "level_scale": 0.03},
    ],
)
def test_a_straight_profile_has_the_probability_of_a_plain_slope(given):
    """The first is integrated over the loads and the second sampled by the engine."""
    drawn = profiled([[0, -13.7], [70, 6.3]], **RIVER | given)
    plain = drawn.without("profile_xz").with_columns({"outer_slope": np.full(len(drawn), 3.5)})
    found, expected = (check_overtopping(rows, Settings())["beta_overtopping"] for rows in (drawn, plain))
    print(found - expected)
    assert found == pytest.approx(expected, abs=0.04)


def test_failure_beyond_the_table_is_a_doubt_only_where_a_steeper_curve_would_decide():
    """The requirement is 1.2e-4, under a decade past the table. At twice 0.5 m a decade that is reached at 5.92 m."""
    row = {"norm": 1000, "trajectory_length": 10000, "h_10": 4.0, "h_100": 4.5, "h_1000": 5.0}
    found = check_overtopping(table(row, crest_level=[4.8, 5.85, 6.0]), DESIGN)
    assert found["pf_required"] == pytest.approx(1.2e-4)
    assert found["doubts"].tolist() == [None, "failure_beyond_table", None]
    levelling_off = check_overtopping(table(row, h_100=4.99, crest_level=[5.4, 5.5]), DESIGN)
    assert levelling_off["doubts"].tolist() == ["failure_beyond_table", None]


def test_waves_that_run_away_from_the_dike_are_a_doubt():
    """Such an angle is more often a direction from north."""
    rows = table(AT_THE_NORM, wave_height=[1.0] * 4 + [0.0], wave_period=3.5, wave_angle=[45, -88, 100, -170, 170])
    assert check_overtopping(rows, DESIGN)["doubts"].tolist() == [None, None, *["waves_leave_the_dike"] * 2, None]


def test_a_berm_that_tilts_past_one_in_fifteen_makes_no_jump():
    found = []
    for gentleness in (15.1, 14.9, 8.1, 7.9):
        points = [[0, -2], [15, 3], [23, 3 + 8 / gentleness], [32 - 24 / gentleness, 6]]
        found += [check_overtopping(profiled(points, wave_height=1.5, water_level=3.0), DESIGN)["required_crest_level"]]
    assert found[0] == pytest.approx(found[1], abs=0.03) and found[2] == pytest.approx(found[3], abs=0.03)


def test_the_noise_of_a_survey_changes_little():
    x = np.arange(0, 25.0, 0.5)
    z = np.interp(x, *np.array(LOW_BERM).T)
    needed = []
    for seed in range(8):
        noisy = np.column_stack([x, z + (seed > 0) * np.random.default_rng(seed).normal(0, 0.02, len(x))])
        rows = profiled(noisy.round(3).tolist(), wave_height=1.0, water_level=4.5, crest_level=6.3)
        needed.append(check_overtopping(rows, DESIGN)["required_crest_level"][0])
    assert needed[1:] == pytest.approx([needed[0]] * 7, abs=0.12)


def test_waves_higher_than_the_depth_at_the_toe_are_a_doubt():
    result = check_overtopping(profiled([[0, 2], [12, 6]], wave_height=1.5, water_level=[3.0, 4.0]), DESIGN)
    assert result["doubts"].tolist() == ["waves_over_depth", None]


def test_a_wall_is_no_gentle_slope_and_a_lost_crest_line_no_slope_at_all():
    load = {"wave_height": 1.0, "water_level": 4.5}
    for wall in ([[0, 0], [20, 0], [20, 6]], [[0, 0], [0, 6], [5, 6]]):
        assert check_overtopping(profiled(wall, **load), DESIGN)["mean_slope"] == pytest.approx(0.5)
    lost = check_overtopping(profiled(LOW_BERM, **load, outer_crest_offset=[np.nan, 0.0]), DESIGN)
    assert all("outer crest line" in note for note in lost["note"]) and set(lost["status"]) == {"no_result"}


def test_roughness_by_level():
    row = AT_THE_NORM | {"wave_height": 1.0, "wave_period": 3.5}
    cells = [None, "[[-5, 0.6]]", "[[-5, 0.6], [1, 1]]", "[[-5, 0.6], [3.5, 1]]", "[[3, 0.6], [2, 1]]", "stone"]
    result = check_overtopping(table(row, roughness_by_level=cells), DESIGN)
    smooth, rough, deep, partly = result["required_crest_level"][:4]
    all_rough = check_overtopping(table(row, roughness=0.6), DESIGN)["required_crest_level"][0]
    assert (rough, deep) == pytest.approx((all_rough, smooth), abs=2e-3) and rough + 0.2 < partly < smooth - 0.2
    assert all("roughness_by_level" in note and "rising levels" in note for note in result["note"][4:])


def test_one_profile_by_itself():
    """A berm of 6 m at the water level, between slopes of 1:3, under waves of 1 m: 1 - 6 / 12, which is under 0.6."""
    assert outer_slope(*np.array(LOW_BERM).T, 4.7, 1.0, 0.04, 1.0) == pytest.approx((1 / 3, 0.6))


def test_without_waves_only_overflow_counts():
    for settings in (DESIGN, Settings()):
        result = check_overtopping(sections(25, **GUMBEL), settings)
        assert result["pf_overtopping"] == pytest.approx(stats.gumbel_r(2, 0.25).sf(5))
        assert (result["required_crest_level"][0], result["overtopping_discharge"][0]) == (result["design_level"][0], 0)
        assert "overflow only" in result["note"][0]
    flooded = check_overtopping(table(AT_THE_NORM, water_level=6.4), DESIGN)
    assert flooded["overtopping_discharge"] == pytest.approx(1705 * 0.3**1.5, rel=1e-3)


def test_correlated_waves_against_plain_sampling():
    rho = np.array([0.0, 0.7, 1.0])
    result = check_overtopping(
        table(SINGAPORE, crest_level=5.4, wave_correlation=rho, tolerable_discharge_sd=0), Settings()
    )
    u = np.random.default_rng(0).standard_normal((4, 1_000_000, 1))
    level = stats.gumbel_r(3.29, 0.0825).isf(stats.norm.sf(u[0]))
    height = stats.gumbel_r(0.65, 0.0706).isf(stats.norm.sf(rho * u[0] + np.sqrt(1 - rho**2) * u[1]))
    b, c = (
        np.exp(np.sqrt(np.log1p((sd / m) ** 2)) * z) * m / np.hypot(1, sd / m)
        for m, sd, z in ((4.75, 0.5, u[2]), (2.6, 0.35, u[3]))
    )
    xi, free = 0.36 / np.sqrt(2 * np.pi * 1.3 / (9.81 * 3.6**2)), (5.4 - level) / height / 0.9703
    q = np.sqrt(9.81 * height**3) * np.minimum(0.067 / 0.6 * xi * np.exp(-b * free / xi), 0.2 * np.exp(-c * free))
    assert result["pf_overtopping"] == pytest.approx(np.mean(q > 1e-3, axis=0), rel=0.1)


def test_roughness_and_missing_data():
    waves = AT_THE_NORM | {"wave_height": 1.0, "wave_period": 3.5}
    smooth, rough = check_overtopping(table(waves, roughness=[1.0, 0.55]), DESIGN)["required_crest_level"] - 3.17
    assert rough == pytest.approx(0.55 * smooth)
    timeless = check_overtopping(table(waves, wave_period=None), DESIGN)
    assert timeless["status"][0] == "warning" and timeless["required_crest_level"] - 3.17 > smooth
    assert "outer_slope" in check_overtopping(table(waves, outer_slope=None), DESIGN)["note"][0]
