"""Every pipe counts: where it really lies, or as a doubt on the dike."""

from dataclasses import replace

import numpy as np
import pytest
from dikescan.core import notes
from dikescan.core.assessment import Case, assess
from dikescan.core.checks.piping.check import check_piping
from dikescan.core.messages import pipelines as say
from dikescan.core.norms.assembly import assemble
from dikescan.core.pipelines.pipes import damage_zones
from dikescan.core.pipelines.verdicts import check_pipelines
from dikescan.core.terrain.crosssections import cut
from shapely.geometry import LineString, Point, Polygon
from support.cases import DESIGN, DIKE, beside, dike, sections, table, terrain, trapezium

SETTINGS = replace(DESIGN, trajectory_length=20000)
PIPE = {"substance": "water", "material": "pvc", "diameter": 160.0, "pressure": 4.0, "depth": 1.0}
#: A thick cover on fine sand: safe as it is, and not where a crater goes through.
COVERED = {"aquifer_top": -5.0, "cover_weight": 17.0, "aquifer_thickness": 25.0, "aquifer_k": 5e-4, "d70": 2e-4}
COVERED |= {"response": 0.3}


def check(lines, rows=None, settings=SETTINGS, **changes):
    piped = check_piping(sections(**COVERED) if rows is None else rows, settings)
    return check_pipelines(piped, table(PIPE, lines, **changes), settings)


def doubted(result, code):
    """The first and the last chainage of the cross-sections that have this doubt."""
    rows = result.cross_sections
    chainage = rows["chainage"][[code in (cell or "") for cell in rows["doubts"]]]
    return (chainage.min(), chainage.max()) if len(chainage) else None


def verdict(result):
    return assemble(result.cross_sections, DESIGN).summary["verdict"][0]


def in_3d(offset, *levels):
    return LineString([(x, -offset, z) for x, z in zip(np.linspace(100, 400, len(levels)), levels)])


def test_sound_pipes_raise_no_doubt():
    result = check([beside(80.0), beside(149.0), beside(155.0), LineString([(250, -70), (250, -900)]), beside(-60.0)])
    assert set(result.pipelines["verdict"]) == {"pass"} and verdict(result) == "pass"
    assert set(result.cross_sections["doubts"]) == {None}


@pytest.mark.parametrize(
    ("lines", "changes", "code", "stretch"),
    [
        ([beside(0.0)], {"diameter": [np.nan]}, "pipe_diameter_matters", (62.5, 437.5)),
        ([beside(60.0)], {"diameter": 0.3}, "pipe_unjudged", (62.5, 437.5)),
        ([beside(60.0)], {"pressure": "high"}, "pipe_unjudged", (87.5, 412.5)),
        ([LineString([(262, 90), (262, -140)])], {"depth": 25.0}, "pipe_too_deep", (262.5, 262.5)),
        ([None, beside(900.0)], {}, "pipe_unplaced", (12.5, 487.5)),
        ([Point(200, -20), beside(900.0)], {}, "pipe_unplaced", (12.5, 487.5)),
        ([beside(400e3)], {}, "pipes_far_away", (12.5, 487.5)),
    ],
)
def test_a_pipe_that_cannot_be_judged_is_a_doubt_where_it_reaches(lines, changes, code, stretch):
    result = check(lines, **changes)
    assert result.pipelines["verdict"][0] == "incomplete" and result.pipelines["status"][0] != "ok"
    assert doubted(result, code) == stretch and verdict(result) == "incomplete"
    assert not result.cross_sections["pf_pipelines"].any()
    again = check_pipelines(result.cross_sections, table(PIPE, [beside(80.0)]), SETTINGS)
    assert set(again.cross_sections["doubts"]) == {None}


def test_a_delivery_that_lacks_part_of_a_line():
    said = notes.Notes("klic", 1)
    said.add(0, say.PIPE_LINE_LACKING)
    result = check_pipelines(
        check_piping(sections(**COVERED), SETTINGS), said.write(table(PIPE, [beside(80.0)])), SETTINGS
    )
    assert result.pipelines["verdict"][0] == "incomplete" and doubted(result, "pipe_unplaced")


def test_what_is_unknown_of_a_pipe_that_cannot_matter_is_no_doubt():
    lines = [beside(-90.0), beside(900.0), beside(200.0), None]
    result = check(lines, diameter=[np.nan, 0.3, 160, 160], depth=[1, 1, 25, 1], condition=[None] * 3 + ["disused"])
    assert list(result.pipelines["verdict"]) == ["pass", "pass", "pass", "disused"] and verdict(result) == "pass"
    assert "diameter unknown" in result.pipelines["note"][0]


def test_a_mechanism_that_the_whole_run_leaves_out_is_a_warning_and_one_that_a_row_lacks_a_doubt():
    result = check([beside(26.0)], diameter=32.0)
    assert result.pipelines["verdict"][0] == "incomplete" and set(result.cross_sections["doubts"]) == {None}
    stored = notes.entries_of("".join(list(result.cross_sections["note"][8])))  # as a file holds it
    assert "mechanism_left_out" in [entry.code for entry in stored] and not notes.doubts_of(stored)
    rows = sections(**COVERED)
    rows = rows.with_columns({"d70": np.where(rows["chainage"] == 212.5, np.nan, 2e-4)})
    assert doubted(check([beside(80.0)], rows), "pipe_unchecked") == (212.5, 212.5)


def test_a_crater_beyond_the_terrain_data_is_unknown():
    short = terrain(lambda x, y: np.where(y < -100, np.nan, trapezium(y)))
    rows = cut(dike(**COVERED), SETTINGS, short)
    result = check([beside(90.0), beside(110.0)], rows)
    assert list(result.pipelines["verdict"]) == ["pass", "incomplete"] and doubted(result, "pipe_off_terrain")
    narrow = sections(settings=replace(DESIGN, reach_land=40.0), **COVERED)
    assert check([beside(80.0)], narrow).pipelines["verdict"][0] == "incomplete"


def test_a_crater_in_a_hollow_that_the_cross_section_misses_lies_deeper():
    def ratios(dug, **changes):
        hollow = terrain(lambda x, y: trapezium(y) - dug * ((np.abs(x - 20) < 12) & (np.abs(y + 80) < 12)))
        rows = cut(dike(200.0, **COVERED), replace(SETTINGS, spacing=200.0), hollow)
        return check([beside(80.0, 15, 25), beside(80.0, 150, 160)], rows, **changes).pipelines["ratio_piping"]

    inside, outside = ratios(3.0)
    # A water main's crater is 1.2 times as deep as its underside, and its width does not depend on the cover.
    assert (inside, outside) == pytest.approx((ratios(0.0, depth=1 + 3 / 1.2)[0], ratios(0.0)[1]), rel=1e-3, abs=0)


@pytest.mark.parametrize(("width", "in_doubt"), [(3.0, False), (14.0, True)])
def test_a_pipe_under_water_without_data(width, in_doubt):
    def ground(x, y):
        from_water = np.abs(y + 90) - width / 2
        return np.where(from_water < 0, np.nan, trapezium(y) - np.clip(0.5 - from_water / 2, 0, None))

    result = check([LineString([(50, -70), (50, -120)])], cut(dike(100.0, **COVERED), SETTINGS, terrain(ground)))
    assert bool(doubted(result, "pipe_off_terrain")) == in_doubt


def test_a_pipe_just_beyond_the_reach_of_a_weak_dike_is_not_harmless():
    weak = sections(**COVERED | {"aquifer_top": -1.0, "aquifer_k": 3e-3, "response": 0.9})
    assert list(check([beside(140.0), beside(170.0)], weak).pipelines["verdict"]) == ["fail", "incomplete"]


def test_a_line_in_3d_gives_its_own_depth():
    lines = [in_3d(100.0, -4.08, -4.08), beside(100.0), in_3d(100.0, 0, 0), in_3d(100.0, 0.01, 0.01), beside(100.0)]
    pipes = check(lines, depth=[np.nan, 4.0, np.nan, np.nan, 1.0]).pipelines
    own, given, flat, draped, usual = pipes["ratio_piping"]
    assert own == pytest.approx(given) and (flat, draped) == pytest.approx((usual, usual), abs=0) and own > 10 * usual
    assert pipes["crater_depth"][0] == pytest.approx(1.2 * 4.16) and "cover of 4.0 to 4.0 m" in pipes["note"][0]
    assert "heights of the line are not used" in pipes["note"][3]


def test_only_the_deep_part_of_a_drilling_is_in_doubt():
    result = check([in_3d(100.0, -1, -1, -1, -20, -1, -1, -1)])
    assert doubted(result, "pipe_too_deep") == (212.5, 287.5)
    zone = damage_zones(table(PIPE, [beside(0.0)], depth=25.0))
    assert np.isnan(zone["crater_depth"][0]) and zone["doubts"][0] == "pipe_too_deep"


def test_pieces_of_one_substance_are_one_main():
    pieces = [beside(70.0, start, start + 25) for start in range(100, 300, 25)]
    mixed = {"diameter": [150.0, 160.0] * 4, "material": ["pvc", "pe"] * 4, "failure_rate": 2e-5, "depth": 3.0}
    low, high = check([beside(70.0, 100, 300)] * 2, failure_rate=2e-5, depth=3.0, diameter=[150.0, 160.0]).pipelines[
        "ratio_piping"
    ]
    for substance in (["water"] * 8, ["water", None] * 4):
        found = check(pieces, **mixed, substance=substance).pipelines
        assert set(found["ratio_piping"]) == {found["ratio_piping"][0]} and "8 pieces" in found["note"][0]
    assert low < check(pieces, **mixed).pipelines["ratio_piping"][0] < high
    assert "one main" not in check(pieces, **mixed, substance=["water", "gas"] * 4).pipelines["note"][0]


@pytest.mark.parametrize("side", ["left", "right"])
def test_in_a_bend_the_true_distance_counts_at_any_spacing(side):
    line = LineString([(0, 0), (130, 0), (130, 170), (260, 240)])
    random = np.random.default_rng(0)
    places = [line.interpolate(at) for at in random.uniform(30, line.length - 30, 40)]
    starts = [np.array(place.coords[0]) + random.uniform(-60, 60, 2) for place in places]
    pipes = [LineString([start, start + 0.2]) for start in starts]
    for spacing in (25.0, 250.0):
        settings = replace(SETTINGS, land_side=side, spacing=spacing)
        found = assess(Case(table(DIKE | COVERED, [line]), pipelines=table(PIPE, pipes)), settings).pipelines
        assert found["dike_distance"] == pytest.approx([line.distance(pipe) for pipe in pipes], abs=0.16)
        left = Polygon([(-900, 0), *line.coords, (1560, 940), (-900, 940)])
        for pipe, position in zip(pipes, found["position"]):
            if line.distance(pipe) > 20:
                assert position == ("hinterland" if left.contains(pipe) == (side == "left") else "foreland")


def test_a_crater_counts_in_the_weaker_stretch_that_it_reaches():
    rows = sections(settings=replace(DESIGN, spacing=250.0), **COVERED)
    rows = rows.with_columns({"aquifer_top": np.array([-5.0, -2.0])})
    far, near, within = check([LineString([(x, -40), (x, -60)]) for x in (230, 248, 270)], rows).pipelines[
        "ratio_piping"
    ]
    assert near == pytest.approx(within) and near > 100 * far
    added = [check([LineString([(x, -40), (x, -60)])], rows).cross_sections["pf_pipelines"] for x in (248, 270)]
    assert added[0] == pytest.approx(added[1], abs=0, rel=1e-6)


def test_a_guessed_depth_is_a_doubt_where_a_deeper_pipe_would_not_pass():
    lines = [beside(offset, 100, 200) for offset in np.arange(25.0, 100.0, 5.0)]
    rows = sections(250.0, **COVERED | {"aquifer_top": -4.0})
    passes = {depth: check(lines, rows, depth=depth).pipelines["ratio_piping"] < 0.01 for depth in (1.0, 1.5, 2.0)}
    for changes, deepest in (({"depth": np.nan}, 2.0), ({"depth": 1.0, "depth_source": "network default"}, 1.5)):
        result, decides = check(lines, rows, **changes), passes[1.0] & ~passes[deepest]
        pipes, clear = result.pipelines, passes[deepest]
        assert decides.any() and set(pipes["doubts"][decides]) == {"pipe_depth_matters"}
        assert clear.any() and set(pipes["doubts"][clear]) == {None}
        assert set(pipes["verdict"][decides]) == {"incomplete"} and "pass" in pipes["verdict"][clear]
        assert doubted(result, "pipe_depth_matters") == (112.5, 187.5) and verdict(result) == "incomplete"


def test_a_steel_gas_main_without_a_pressure_may_be_a_transport_main():
    """At 8 bar its crater stays 20 m from the pipe, and at 80 bar it takes the crest."""
    materials, networks = ["steel", None, "pe", "steel", "steel"], [None, None, None, "gasHogeDruk", None]
    given = {"material": materials, "network": networks, "pressure": [np.nan] * 4 + [8.0]}
    lines = [beside(-25.0 - number, 100, 200) for number in range(5)]
    result = check(lines, substance="gas", diameter=900.0, **given)
    assert result.pipelines["doubts"].tolist() == ["pipe_pressure_matters"] * 2 + [None] * 3


def test_a_pipe_is_left_out_only_if_it_is_out_of_use_for_certain():
    out = ["disused", "Buiten gebruik gesteld", "verlaten leiding", "buiten bedrijf sinds 2004"]
    kept = ["niet buiten gebruik", "tijdelijk buiten bedrijf", "deels verlaten", "to be decommissioned"]
    kept += ["wordt in 2030 buiten gebruik gesteld"]
    pipes = check([beside(900.0)] * 9, condition=out + kept).pipelines
    assert pipes["verdict"].tolist() == ["disused"] * 4 + ["pass"] * 5
