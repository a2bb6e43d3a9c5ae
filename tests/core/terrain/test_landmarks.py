import numpy as np
import pytest
from dikescan.core.arrays import groups
from dikescan.core.terrain.detection import find_in_profile, find_landmarks
from dikescan.core.terrain.profile import Profile
from support import shared_csv


def purmer():
    points = shared_csv("data/purmer/labelled_profiles.csv")
    for rows in groups(points["profile"]).values():
        x, z = points["offset"][rows], points["z"][rows]
        x = x - x[np.argmax(z)]
        yield Profile(x, z), [(label, at) for label, at in zip(points["label"][rows], x) if label]


def rijn_en_ijssel():
    points, labels = shared_csv("data/48-1/profiles.csv"), shared_csv("data/48-1/labels.csv")
    for name, rows in groups(points["profile"]).items():
        own = np.flatnonzero(labels["profile"] == name)
        xy = np.column_stack([points["x"][rows], points["y"][rows]])
        axis = (xy[-1] - xy[0]) / np.linalg.norm(xy[-1] - xy[0])
        x = (xy - [labels["x"][own[0]], labels["y"][own[0]]]) @ axis + labels["offset"][own[0]]
        yield Profile(x, points["z"][rows]), list(zip(labels["label"][own], labels["offset"][own]))


@pytest.mark.parametrize("profiles", [purmer, rijn_en_ijssel])
def test_labelled_profiles(profiles):
    hits = {"crest": [], "toe": [], "ditch_bottom": [], "berm": []}
    for profile, labels in profiles():
        found = find_in_profile(profile)
        for label, offset in labels:
            for kind in (kind for kind in hits if kind in label):
                hits[kind].append(abs(found.get(label, np.inf) - offset) <= (3 if kind in ("toe", "berm") else 1))
    print({kind: f"{sum(found)}/{len(found)}" for kind, found in hits.items()})
    assert np.mean(hits["crest"]) >= 0.9
    assert np.mean(hits["toe"]) >= 0.85
    assert profiles is rijn_en_ijssel or np.mean(hits["ditch_bottom"]) >= 0.85


SHAPES = {
    "sea dike with an outer berm": (
        [(-120, -1), (-62, -1), (-34, 4.5), (-26, 5), (-2, 11), (1, 11), (28, 2), (150, 2)],
        {"outer_toe": -62, "outer_crest": -2, "inner_crest": 1, "inner_toe": 28},
    ),
    "low canal dike": (
        [
            (-30, -2),
            (-6, -2),
            (-1, -0.2),
            (1, -0.2),
            (10, -2.4),
            (14, -2.4),
            (15, -3.2),
            (17, -3.2),
            (18, -2.4),
            (60, -2.4),
        ],
        {"outer_toe": -6, "outer_crest": -1, "inner_crest": 1, "inner_toe": 10, "ditch_edge_dike": 14}
        | {"ditch_bottom_dike": 15, "ditch_bottom_polder": 17, "ditch_edge_polder": 18},
    ),
    "wide piping berm": (
        [(-100, 0), (-18, 0), (-3, 5), (3, 5), (13.5, 1.5), (45, 1.2), (48.6, 0), (150, 0)],
        {"outer_toe": -18, "outer_crest": -3, "inner_crest": 3, "berm_start": 13.5, "berm_edge": 45, "inner_toe": 48.6},
    ),
    "slopes of one in ten": (
        [(-100, 0), (-33, 0), (-3, 3), (3, 3), (33, 0), (150, 0)],
        {"outer_toe": -33, "outer_crest": -3, "inner_crest": 3, "inner_toe": 33},
    ),
    "line beside the crest": (
        [(-100, 0), (0, 0), (15, 5), (20, 5), (35, 0), (150, 0)],
        {"outer_toe": 0, "outer_crest": 15, "inner_crest": 20, "inner_toe": 35},
    ),
}


@pytest.mark.parametrize("noise", [0.0, 0.02])
@pytest.mark.parametrize("name", SHAPES)
def test_dikes_of_every_kind(name, noise):
    corners, expected = SHAPES[name]
    x = np.arange(corners[0][0], corners[-1][0], 0.5)
    z = np.interp(x, *np.transpose(corners)) + noise * np.random.default_rng(0).standard_normal(len(x))
    assert find_in_profile(Profile(x, z)) == pytest.approx(expected, abs=1.0)
    assert find_landmarks(x, np.stack([z[::-1], z]))[1] == pytest.approx(expected, abs=1.0)


@pytest.mark.parametrize(
    ("corners", "message"),
    [
        ([(-100, 1), (150, 1)], "no slope down"),
        ([(-100, 0), (-15, 0), (0, 5), (150, 5)], "to the land side"),
        ([(-100, 0), (-18, 0), (-3, 5), (3, 5), (12, 2)], "end on the slope"),
        ([(40, 0), (150, 0)], "no terrain within"),
    ],
)
def test_no_dike_is_no_result(corners, message):
    assert message in find_in_profile(Profile(*np.array(corners, dtype=float).T)).text
