"""Riskeer's dike profiles."""

import json

import numpy as np
import pytest
from dikescan.core.errors import InputError
from dikescan.core.formats.riskeer.outerprofiles import outer_profiles
from dikescan.core.formats.riskeer.outerslope import computable
from dikescan.core.formats.riskeer.prfl import read_prfl
from dikescan.core.formats.riskeer.roughness import by_level, by_segment
from dikescan.core.progress import Progress
from shapely.geometry import Point
from support.cases import table
from support.riskeer import is_computable

TEXT = """VERSIE 4.0
ID dp1

RICHTING 90
DAM 0
DAMHOOGTE 0
VOORLAND 2
-60.000 -1.000 1.000
-20.000 0.000 1.000
DAMWAND 0
KRUINHOOGTE 5.1
DIJK 5
-20.000 0.000 0.600
-11.000 3.000 1.000
-6.000 3.000 0.800
0.000 5.000 1.000
10.000 2.000 1.000
MEMO
Gemaakt door J. Bakker, België
"""
POINT = table({"ID": ["dp1"], "X0": 1.0, "auteur": "J. Bakker"}, [Point(1000, 2000)])


def saved(folder, text=TEXT, name="a.prfl", encoding="utf-8"):
    (folder / name).write_bytes(text.encode(encoding))
    return folder / name


def test_an_outer_profile_at_its_point(tmp_path):
    found = outer_profiles(saved(tmp_path), POINT)
    assert json.loads(found["outer_xz"][0]) == [[-21, 0], [-12, 3], [-7, 3], [-1, 5]]
    assert (found["roughness"][0], json.loads(found["roughness_by_level"][0])) == (0.6, [[3, 1], [3.001, 0.8]])
    assert np.array(found.geometry[0].coords)[[0, -1]].ravel() == pytest.approx([1061, 2000, -1, 1001, 2000, 5])
    assert "Bakker" not in str(found.columns)


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (TEXT.replace("\n", "\r\n"), "cp1252"),
        (TEXT.replace("\n", "\r"), "utf-16"),
        (TEXT.replace(" ", "\t").replace(".", ","), "utf-8-sig"),
        (TEXT.replace(" ", ";").replace("\n", ";\n"), "utf-8"),
        (TEXT.replace(" ", ","), "utf-8"),
        (TEXT.lower().replace("\n", " \n\n  "), "utf-8"),
    ],
)
def test_as_people_save_it(tmp_path, text, encoding):
    assert read_prfl(saved(tmp_path, text, "b.prfl", encoding)).text() == read_prfl(saved(tmp_path)).text()


def test_a_file_cut_anywhere_before_its_memo_is_refused(tmp_path):
    for length in range(TEXT.index("MEMO") + 4):
        with pytest.raises(InputError, match=r"a\.prfl"):
            read_prfl(saved(tmp_path, TEXT[:length]))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (TEXT, "naam;x;y\nJ. Bakker;1;2", "is no .prfl file"),
        ("4.0", "3.0", "only version 4.0"),
        ("RICHTING 90", "RICHTING 400", "line 4: RICHTING must be a number from 0 to 360"),
        ("DAM 0\n", "DAM 0\nDAM 1\n", "DAM is given twice"),
        ("DIJK 5", "DIJK 4", "line 17 starts with no key"),
        ("DIJK 5", "DIJK 6", "announces 6 points and has 5"),
        ("0.600", "0.300", "line 13: the roughness must be"),
        ("-6.000 3.000", "-12.000 3.000", "x must rise"),
        ("-6.000 3.000", "-6.000", "needs x, z and the roughness"),
        ("KRUINHOOGTE 5.1", "KRUINHOOGTE -999", "KRUINHOOGTE must be"),
        ("België", "x" * 10**6, "larger than 1 MB"),
    ],
    ids=range(11),
)
def test_a_bad_file_is_refused_by_name(tmp_path, old, new, words):
    with pytest.raises(InputError, match=words) as error:
        read_prfl(saved(tmp_path, TEXT.replace(old, new)))
    assert "a.prfl" in str(error.value) and "Bakker" not in str(error.value)


def test_a_dam_and_a_wall_are_named(tmp_path):
    said, text = [], TEXT.replace("DAM 0", "DAM 2").replace("DAMWAND 0", "DAMWAND 1")
    bare = text[: text.index("DIJK")] + "DIJK 0\nMEMO"
    for own in (text, bare):
        found = outer_profiles(saved(tmp_path, own), POINT, Progress(warn=said.append))
        assert found["not_modelled"][0] == "dam,sheet_pile" and (found["outer_xz"][0] is None) == (own == bare)
    assert "dam of these profiles gets no credit: dp1" in said[0] and "wall" in said[1]


def test_files_and_points_must_match(tmp_path):
    saved(tmp_path)
    with pytest.raises(InputError, match="same IDs: dp2"):
        outer_profiles(tmp_path, table({"ID": ["dp1", "dp2"], "X0": 0.0}, [Point(0, 0)] * 2))
    with pytest.raises(InputError, match="row 2: give a point, an ID of its own"):
        outer_profiles(tmp_path, table({"ID": ["dp1", "dp1"], "X0": 0.0}, [Point(0, 0)] * 2))
    saved(tmp_path, name="b.PRFL")
    with pytest.raises(InputError, match="both have the ID dp1"):
        outer_profiles(tmp_path, POINT)


def test_roughness_there_and_back_is_the_same_or_smoother():
    dike = np.array([[-20, 0, 0.6], [-11, 3, 1], [-6, 3, 0.8], [0, 5, 0.8]])
    assert by_segment(*dike[:, :2].T, *by_level(dike)).tolist() == dike.tolist()
    with_a_dip = np.array([[0, 0, 0.6], [9, 3, 1], [10, 2.9, 0.5], [11, 2.95, 0.5], [17, 5, 1]])
    assert by_level(with_a_dip)[1].tolist() == [[3, 1], [3.001, 0.5]]


def test_rough_ground_becomes_a_slope_that_riskeer_computes():
    random, x = np.random.default_rng(1), np.arange(31.0)
    plain = np.interp(x, [0, 12, 21, 30], [0, 3, 3.2, 6])
    for _ in range(20):
        z = plain + random.normal(0, 0.05, len(x))
        kept = computable(x, z)
        assert is_computable(np.column_stack([x, z])[kept]) and np.abs(np.interp(x, x[kept], z[kept]) - z).max() < 0.3
    assert computable(x, x / 20) is None and computable(x, 2 * x) is None
