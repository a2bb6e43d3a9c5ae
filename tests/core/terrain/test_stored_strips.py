"""A layer of cross-sections whose strips did not survive the way from one step to the next."""

import numpy as np
import pytest
from dikescan.core.arrays import objects
from dikescan.core.assessment import assess
from dikescan.core.checks.piping import check_piping
from dikescan.core.columns.reader import Reader
from dikescan.core.errors import InputError
from dikescan.core.inputs.attach import Data, attach
from dikescan.core.settings import Settings
from dikescan.core.table import Table
from dikescan.core.terrain.berms import built
from shapely.geometry import LineString
from support.terrains import Dike, Pit

DIKE = Dike(cell=1.0, pits=(Pit(52, 33, 7, 4.0),))
X, Y = DIKE.corners[0]
SETTINGS = Settings(land_side="right")
ENTRY = Table.of("entry", {"name": "river"}, [LineString([(X - 200, Y + 50), (X + 300, Y + 50)])])
SIZES = np.full(4, 1.0), np.full(4, 10.0)
STEPS = {
    "piping": lambda rows: check_piping(rows, SETTINGS),
    "entry line": lambda rows: attach(rows, Data(entry_line=ENTRY), SETTINGS),
    "given exits": lambda rows: attach(
        rows.with_columns({"longest_foreland": 5.0, "foreland_length": 20.0}), DIKE.case().data, SETTINGS
    ),
    "berm": lambda rows: built(Reader(rows, "terrain"), *SIZES),
}


@pytest.fixture(scope="module")
def rows():
    return assess(DIKE.case(), SETTINGS).assembled.cross_sections


def cut_short(rows, column):
    return rows.with_columns({column: objects(text and text[:254] for text in rows[column])})


@pytest.mark.parametrize("step", STEPS)
def test_every_step_says_to_cut_again_when_it_cannot_read_a_strip(rows, step):
    with pytest.raises(InputError, match=r"row 1, column 'strip'.*Cut the cross-sections again"):
        STEPS[step](cut_short(rows, "strip"))


def test_so_does_a_berm_for_the_hollows(rows):
    with pytest.raises(InputError, match=r"column 'hollows'.*Cut the cross-sections again"):
        STEPS["berm"](rows.with_columns({"hollows": '[{"offset":'}))


def test_a_pit_that_went_with_the_strip_leaves_a_doubt(rows):
    assert not any(rows["doubts"])
    for lost in (rows.without("strip"), rows.with_columns({"strip": objects([None] * 4)})):
        checked = check_piping(lost, SETTINGS)
        assert checked["beta_piping"][2] > rows["beta_piping"][2] + 1
        assert list(checked["doubts"]) == ["strip_lost"] * 4


def test_a_layer_from_before_there_were_strips_is_doubted_where_its_profiles_lie_far_apart(rows):
    old = rows.without("strip", "hollows", "line_xy")
    assert set(check_piping(old, SETTINGS)["status"]) == {"ok"}
    wide = old.with_columns({"stretch_to": old["stretch_from"] + 50})
    assert list(check_piping(wide, SETTINGS)["doubts"]) == ["strip_lost"] * 4
