"""Overtopping from required crest levels, and on imported outer profiles."""

from dataclasses import replace

import numpy as np
import pytest
from dikescan.core.assessment import Case, assess
from dikescan.core.checks.overtopping import check_overtopping
from dikescan.core.errors import InputError
from dikescan.core.formats.hydra import read_levels
from dikescan.core.formats.riskeer.outerprofiles import outer_profiles
from dikescan.core.inputs.attach import Data, attach
from dikescan.core.settings import Settings
from scipy import integrate, stats
from shapely.geometry import LineString, Point
from support import cases, shared

SETTINGS = Settings(land_side="right")


def curves(*places, name="required_crest", **columns):
    """Each place is an x and the level of once in a hundred years. A decade rarer is half a metre higher."""
    levels = [level + rise for _, level in places for rise in (0, 1, 2)]
    columns |= {name: levels, "frequency": [1e-2, 1e-4, 1e-6] * len(places)}
    return cases.table(columns, [Point(x, 40) for x, _ in places for _ in range(3)], "curves")


def checked(data, settings=SETTINGS, length=100.0, **changes):
    table = cases.sections(length, settings, **{"water_level": 3.0} | changes)
    return check_overtopping(attach(table, data, settings), settings)


@pytest.mark.parametrize("water", [{}, {"water_level": None}, cases.GUMBEL | {"level_loc": 1.0}])
def test_the_probability_is_the_curve_at_the_crest(water):
    done = checked(Data(crest_curves=curves((50, 4.5))), **water)
    assert done["pf_overtopping"] == pytest.approx(-np.expm1(-1e-3), rel=1e-3)
    assert done["required_crest_level"] == pytest.approx(5.5) and done["doubts"][0] is None
    assert np.isnan(done["overtopping_discharge"]).all() and "overflow only" not in done["note"][0]
    assert np.isnan(done["design_level"][0]) == (water == {"water_level": None})


def test_hydra_rings_own_probability():
    table = read_levels(shared("data/loads/Overslag/DESIGNTABLE_115.txt"))
    assert checked(Data(crest_curves=table), crest_level=8.8)["pf_overtopping"] == pytest.approx(0.35341e-4, rel=1e-3)


def test_an_uncertain_crest():
    exact = integrate.quad(lambda z: stats.norm.pdf(z, 5, 0.2) * -np.expm1(-(10 ** (-2 - 2 * (z - 4.5)))), 3, 7)[0]
    row = {"norm": 1e4, "crest_level": 5.0, "crest_level_sd": 0.2, "crest_curve": "[[4.5, 0.01], [6.5, 1e-6]]"}
    assert check_overtopping(cases.table(row), Settings())["pf_overtopping"] == pytest.approx(exact, rel=0.03)


def test_the_verdict_covers_overtopping_and_not_just_overflow():
    data = Data(crest_curves=curves((50, 3.2)))
    summary = assess(Case(cases.dike(100, water_level=2.0), data=data), SETTINGS).assembled.summary
    assert summary["mechanisms"][0] == "piping, overtopping"
    assert summary["pf_overtopping"] == pytest.approx(10**-5.6, rel=1e-3)


@pytest.mark.parametrize("loads", [{"level_loc": 3.5}, {"wave_height": 2.0, "wave_period": 6.0}])
def test_a_curve_never_improves_on_the_other_loads(loads):
    alone, both = (checked(data, **cases.GUMBEL | loads) for data in (Data(), Data(crest_curves=curves((50, 3.0)))))
    assert both["pf_overtopping"] == pytest.approx(alone["pf_overtopping"]) and both["pf_overtopping"][0] > 1e-3


def test_the_highest_curve_before_a_stretch_counts():
    done = checked(Data(crest_curves=curves((50, 4.0), (90, 4.5), (150, 4.0))), replace(SETTINGS, spacing=100), 200.0)
    assert done["required_crest_level"] == pytest.approx([5.5, 5.0])


def test_curves_without_a_place_follow_the_water_levels_locations():
    levels = cases.table({"location": ["dk_01", "dk_02"], "water_level": 3.0}, [Point(0, 40), Point(900, 40)])
    table = replace(curves((0, 4.5), (0, 3.5), location=["DK 1"] * 3 + ["DK 2"] * 3), geometry=None)
    assert checked(Data(water_levels=levels, crest_curves=table))["required_crest_level"] == pytest.approx(5.5)
    with pytest.raises(InputError, match="does not say where"):
        checked(Data(crest_curves=table))


@pytest.mark.parametrize(
    ("table", "changes", "doubt"),
    [
        (curves((1500, 4.5)), {}, "far_crest_curve"),
        (curves((90_000, 4.5)), {}, "no_crest_curve"),
        (curves((50, 2.0)), {}, "curve_without_waves"),
        (curves((50, 4.5), crest_discharge=10.0), {"tolerable_discharge": 1.0}, "curve_for_more"),
        (curves((50, 4.5)), {"tolerable_discharge": 0.1}, "curve_discharge_unknown"),
        (curves((50, 4.5)), {"settings": replace(SETTINGS, level_offset=0.3)}, "curve_raised"),
        (curves((50, 3.6)).take(np.array([0, 1])), {}, "failure_beyond_curve"),
    ],
)
def test_doubts(table, changes, doubt):
    assert checked(Data(crest_curves=table), **changes)["doubts"][0] == doubt


def test_neither_kind_is_taken_for_the_other():
    with pytest.raises(InputError, match="may hold water levels"):
        checked(Data(crest_curves=curves((50, 4.5), name="level")))
    for role in ("water_levels", "water_level_table"):
        with pytest.raises(InputError, match="Give it as CREST_CURVES"):
            checked(Data(**{role: curves((50, 4.5))}))


WAVES = {"wave_height": 1.0, "wave_period": 3.0}


def imported(folder, *xs, roughness=0.8, crest=5.0, wall=0):
    """Slopes of 1:4, where the terrain has 1:3."""
    for number in range(len(xs)):
        head = f"VERSIE 4.0\nID p{number}\nRICHTING 0\nDAM 0\nDAMHOOGTE 0\nVOORLAND 0\nDAMWAND {wall}\n"
        slope = f"KRUINHOOGTE {crest}\nDIJK 2\n-20 0 {roughness}\n0 5 {roughness}\nMEMO\n"
        (folder / f"p{number}.prfl").write_text(head + slope)
    points = cases.table({"ID": [f"p{n}" for n in range(len(xs))], "X0": 0.0}, [Point(x, 2) for x in xs])
    return Data(outer_profiles=outer_profiles(folder, points))


def test_waves_meet_the_imported_slope_and_its_roughness(tmp_path):
    done = checked(imported(tmp_path, 50, crest=4.8), replace(SETTINGS, spacing=100), **WAVES)
    # TAW (2002), breaking waves, solved for the freeboard at 1 l/s/m.
    breaker = 0.25 / np.sqrt(2 * np.pi / (9.81 * 3.0**2))
    freeboard = breaker * 0.8 / 4.3 * np.log(0.067 / np.sqrt(0.25) * breaker * np.sqrt(9.81) / 1e-3)
    assert done["required_crest_level"] == pytest.approx(3 + freeboard, abs=0.005)
    assert (done["mean_slope"][0], done["crest_level"][0], done["doubts"][0]) == (pytest.approx(4), 4.8, None)
    assert checked(imported(tmp_path, 50, crest=6.0), **WAVES)["crest_level"][0] == 5


def test_a_profile_serves_only_the_dike_near_it(tmp_path):
    done = checked(imported(tmp_path, 200), replace(SETTINGS, spacing=400), 1600.0, **WAVES)
    assert done["mean_slope"] == pytest.approx([4, 4, 4, 3])
    assert list(done["doubts"]) == [None, "far_outer_profile", "far_outer_profile", None]
    data = imported(tmp_path, 50)
    other_bank = replace(data.outer_profiles, geometry=[LineString([(50, 180), (50, 200)])])
    assert checked(Data(outer_profiles=other_bank), **WAVES)["mean_slope"] == pytest.approx(3)


def test_a_wall_and_a_profile_that_is_passed_over_are_doubts(tmp_path):
    one = replace(SETTINGS, spacing=100)
    assert checked(imported(tmp_path, 50, wall=1), one, **WAVES)["doubts"][0] == "wall_on_slope"
    assert checked(imported(tmp_path, 50, 90), one, **WAVES)["doubts"][0] == "outer_profile_skipped"


@pytest.mark.parametrize(
    ("lines", "wanted", "role", "doubts"),
    [
        (None, "level", "water_levels", set()),
        (None, "", "water_levels", {"kind_unknown"}),
        (4, "level", "water_levels", {"table_ends_early"}),
        (4, "required_crest", "crest_curves", {"table_ends_early"}),
    ],
)
def test_what_the_import_doubts_reaches_the_rows(tmp_path, lines, wanted, role, doubts):
    rows = ["Value Failure probability", *(f"{2 + n / 2} 1e-{n}" for n in range(1, 7))]
    (file := tmp_path / "DESIGNTABLE_1.txt").write_text("\n".join(rows[:lines]) + "\n")
    done = attach(cases.sections(100.0, SETTINGS), Data(**{role: read_levels(file, wanted=wanted)}), SETTINGS)
    assert set(filter(None, done["doubts"])) == doubts
