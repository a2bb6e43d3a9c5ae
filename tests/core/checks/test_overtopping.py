import numpy as np
import pytest
from dikescan.core.checks.overtopping.check import check_overtopping
from dikescan.core.settings import Settings
from dikescan.core.terrain.profile import Profile
from scipy import stats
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


def test_deltares_on_composite_slopes_and_berms():
    given, result = deltares(
        lambda g: (g["section"] > 1) & (g["angle_deg"] == 0) & (g["steepness"] >= 0.02) & (g["q_m3_s_m"] > 1e-4)
    )
    ratio = result["overtopping_discharge"] / (1000 * given["q_m3_s_m"])
    two_berms = given["section"] >= 7
    for name, chosen in (("at most one berm", ~two_berms), ("two berms", two_berms)):
        print(f"{name}: {chosen.sum()} rows, {ratio[chosen].min():.2f} to {ratio[chosen].max():.2f} times theirs")
    assert len(ratio) > 100 and result["berm_factor"].min() < 0.85
    assert ratio[~two_berms] == pytest.approx(1, rel=0.25)
    assert np.all(ratio[two_berms] > 0.75)  # only the better berm is credited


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
