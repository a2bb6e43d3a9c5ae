from dataclasses import replace

import numpy as np
import pytest
from dikescan.core.errors import InputError
from dikescan.core.settings import Settings
from dikescan.core.terrain.crosssections import cut
from dikescan.core.terrain.frames import landmark_points
from dikescan.core.terrain.line.polyline import Polyline
from dikescan.core.terrain.profile import Profile
from shapely.geometry import LineString, MultiLineString, Point
from support.cases import DESIGN, DIKE, beside, dike, sections, table, terrain, trapezium

FLAT_DIKE = terrain(lambda x, y: trapezium(y))


def directions(result):
    ends = np.array([np.array(line.coords) for line in result.geometry])
    return np.degrees(np.unwrap(np.arctan2(*(ends[:, 1] - ends[:, 0]).T[::-1])))


def test_the_standard_profile():
    result = sections(100, berm_level=2.0, berm_width=8.0, foreland_level=1.0)
    assert result["chainage"].tolist() == [12.5, 37.5, 62.5, 87.5]
    assert np.array(result.geometry[0].coords).tolist() == [[12.5, 100], [12.5, -150]]
    points = landmark_points(result).take(np.arange(6))
    assert dict(zip(points["label"], zip(points["offset"], points["z"]))) == {
        "outer_toe": (-14.5, 1),
        "outer_crest": (-2.5, 5),
        "inner_crest": (2.5, 5),
        "berm_start": (11.5, 2),
        "berm_edge": (19.5, 2),
        "inner_toe": (25.5, 0),
    }


def test_defaults_and_clashes_of_the_standard_profile_are_named():
    assert "default crest_width 5 m" in sections(crest_width=None)["note"][0]
    assert "column 'crest_level': not above the ground" in sections(crest_level=-1.0)["note"][0]
    assert "no terrain" in sections(crest_level=None)["note"][0]


def test_a_zigzag_line_gives_calm_cross_sections():
    x = np.arange(0, 600, 4.0)
    zigzag = LineString(np.column_stack([x, 1.5 * (np.arange(len(x)) % 2)]))
    assert directions(cut(table(DIKE, [zigzag]), DESIGN)) == pytest.approx(-90, abs=3)


def test_a_ring_has_radial_cross_sections_that_stop_at_the_far_side():
    ring = LineString(60 * np.array([(np.cos(a), -np.sin(a)) for a in np.linspace(0, 2 * np.pi, 200)]))
    result = cut(table(DIKE, [ring]), DESIGN)
    assert max(line.distance(Point(0, 0)) for line in result.geometry) < 0.1
    assert result["offset_to"] == pytest.approx(120, abs=0.1)


def test_parts_are_chained_and_gaps_are_not_counted():
    parts = MultiLineString([[(100, 0), (200, 0)], [(500, 0), (600, 0)], [(300, 0), (200, 0)], [(0, 0), (100, 0)]])
    result = cut(table(DIKE, [parts]), replace(DESIGN, spacing=100))
    assert [line.coords[0][0] for line in result.geometry] == pytest.approx([50, 150, 250, 550])
    assert result["chainage"].tolist() == [50, 150, 250, 350]
    assert (result["part"].tolist(), set(result["trajectory_length"])) == ([1, 1, 1, 2], {400})


def test_features_are_one_trajectory_by_name_or_by_touching():
    lines = [beside(0, 0, 100), beside(0, 100, 300), beside(0, 900, 950), None]
    named = cut(table(DIKE | {"traject-id": ["a", "b", "a", "c"], "crest_level": [5, 6, 7, 8]}, lines), DESIGN)
    assert dict(zip(named["trajectory"], named["trajectory_length"])) == {"a": 150, "b": 200}
    assert named["crest_level"].tolist() == [5] * 4 + [7] * 2 + [6] * 8
    assert sorted(set(cut(table(DIKE, lines), DESIGN)["trajectory_length"])) == [50, 300]


@pytest.mark.parametrize("water", [Point(250, -80), beside(60)])
def test_the_land_is_away_from_the_water(water):
    result = cut(dike(), Settings(), water=[table({}, [water])])
    assert (set(result["land_side"]), set(result["status"])) == ({"left"}, {"ok"})
    assert directions(result) == pytest.approx(90)
    assert "water data lie on that side" in cut(dike(), DESIGN, water=[table({}, [water])])["note"][0]


def test_without_evidence_the_land_is_on_the_right_with_a_warning():
    result = cut(dike(), Settings(), water=[table({}, [Point(250, 0.5)])])
    assert (set(result["land_side"]), set(result["status"])) == ({"right"}, {"warning"})


def test_short_gaps_are_bridged_and_long_ones_are_not():
    def holed(start, end):
        return cut(dike(25), DESIGN, terrain(lambda x, y: np.where((-y > start) & (-y < end), np.nan, trapezium(y))))

    assert holed(5, 9)["status"][0] == "ok"
    assert holed(5, 15)["status"][0] == "no_result"
    pond = holed(40, 60)
    assert "water without data from 40 to 60 m" in pond["note"][0]
    assert Profile.parse(pond["profile_xz"][0]).at([41.5, 50, 70]) == pytest.approx([-1, -3, 0], abs=0.1)
    assert "DEM has no data" in holed(-999, 999)["note"][0]


def surveyed(form):
    offsets = np.random.default_rng(0).permutation(np.arange(-40.0, 80.0, 0.5))
    points = [(name, x, -offset, trapezium(offset)) for name, x in (("b", 300.0), ("a", 200.0)) for offset in offsets]
    name, x, y, z = (list(column) for column in zip(*points))
    if form == "lines":
        return table({"name": ["b", "a"]}, [LineString([p[1:] for p in points if p[0] == n]) for n in "ba"])
    if form == "points":
        return table({"profile": name}, [Point(*point[1:]) for point in points])
    if form == "offsets":
        return table({"profile": name, "chainage": x, "offset": -np.array(y), "z": z})
    return table({"profile": name, "X": x, "Y": y, "Z": z})


@pytest.mark.parametrize("form", ["lines", "points", "table", "offsets"])
def test_surveyed_profiles_stand_for_the_dike_between_them(form):
    result = cut(dike(), DESIGN, profiles=surveyed(form))
    found = result.take(np.flatnonzero(result["doubts"] == "unseen_between_surveys"))
    assert (list(found["profile_id"]), found["chainage"].tolist()) == (["a", "b"], pytest.approx([200, 300]))
    assert found["inner_toe_offset"] == pytest.approx(17.5)
    assert found["stretch_to"][0] == pytest.approx(250)
    assert "no surveyed profile" in result["note"][0]
    assert set(cut(dike(), DESIGN, FLAT_DIKE, surveyed(form))["terrain"]) == {"dem", "survey"}


def test_an_oblique_survey_does_not_lengthen_the_seepage_path():
    line = LineString([(250 + 0.7 * offset, -offset, trapezium(offset)) for offset in np.arange(-40, 80, 0.5)])
    result = cut(dike(), DESIGN, profiles=table({}, [line]))
    assert np.nanmax(result["dike_width"]) == pytest.approx(35)


def test_refusals():
    with pytest.raises(InputError, match="holds no lines"):
        cut(table(DIKE, [Point(0, 0)]), DESIGN)
    with pytest.raises(InputError, match="Raise SPACING"):
        cut(dike(1e6), replace(DESIGN, spacing=0.5))
    with pytest.raises(InputError, match="lines with heights"):
        cut(dike(), DESIGN, profiles=table({}, [beside(0)]))


def test_locating_agrees_with_shapely():
    draw = np.random.default_rng(2)
    xy = np.cumsum(draw.normal([12, 0], 9, (60, 2)), axis=0)
    points = draw.uniform(xy.min(axis=0) - 50, xy.max(axis=0) + 50, (500, 2))
    found = Polyline.through(xy).locate(points)
    assert found.distance == pytest.approx([LineString(xy).distance(Point(*p)) for p in points], abs=0.02)
