"""A doubt travels from a row to the verdict."""

import pytest
from dikescan.core import notes
from dikescan.core.assessment import Case, assess
from dikescan.core.checks.piping import check_piping
from dikescan.core.errors import InputError
from dikescan.core.messages import DECLARED, Level
from dikescan.core.norms.assembly import assemble
from dikescan.core.settings import Settings
from support.cases import dike

STRONG = {"aquifer_top": -9.0, "water_level": 2.0}


def assessed(accept="", **changes):
    return assess(Case(dike(**STRONG | changes)), Settings(method="design", land_side="right", accept=accept))


def as_stored(table):
    """A file holds plain text."""
    return table.with_columns({"note": ["".join(note) for note in table["note"]]})


def test_without_a_doubt_a_strong_dike_passes():
    done = assessed().assembled
    assert done.summary["verdict"][0] == "pass" and set(done.sections["doubts"]) == {None}


def test_with_one_it_cannot_pass_and_every_level_names_it():
    done = assessed(d70=6e-4).assembled
    for table in (done.cross_sections, done.sections, done.summary):
        assert set(table["doubts"]) == {"d70_untested"} and set(table["status"]) == {"warning"}
    assert (done.summary["verdict"][0], done.summary["class_trajectory"][0]) == ("incomplete", None)
    assert "d70_untested" in done.summary["conclusion"][0]


def test_with_one_it_can_still_fail():
    summary = assessed(d70=1e-4, aquifer_top=-0.5, water_level=4.8).assembled.summary
    assert (summary["verdict"][0], summary["doubts"][0]) == ("fail", "d70_untested")


def test_the_engineer_can_answer_for_one_and_not_thereby_for_another():
    summary = assessed("d70_untested, ramp", d70=6e-4).assembled.summary
    assert (summary["verdict"][0], summary["doubts"][0], summary["accepted"][0]) == ("pass", None, "d70_untested")
    assert assessed("ramp", d70=6e-4).assembled.summary["verdict"][0] == "incomplete"
    with pytest.raises(InputError, match="'d70', which is no doubt"):
        assessed("d70")


@pytest.mark.parametrize("lost", [{}, {"note": "piping: entry at the outer t"}, {"doubts": None}])
def test_it_survives_a_file_and_the_loss_of_one_of_its_two_columns(lost):
    stored = as_stored(assessed(d70=6e-4).scenarios).with_columns(lost)
    assert assemble(stored, Settings()).summary["doubts"][0] == "d70_untested"


def test_a_step_that_is_run_again_clears_its_own():
    stored = as_stored(assessed(d70=6e-4).scenarios).with_columns({"d70": 3e-4})
    assert set(check_piping(stored, Settings(method="design"))["doubts"]) == {None}


@pytest.mark.parametrize("message", [m for m in DECLARED.values() if m.level is Level.DOUBT], ids=lambda m: m.code)
def test_every_doubt_is_known_again_from_its_stored_text(message):
    from dikescan.core.language import GAP

    said = notes.Notes("step", 1)
    said.add(0, message(**{gap[1]: 12 for gap in GAP.finditer(message.template)}))
    stored = "".join(str(said.entries(0)[0]))
    assert notes.doubts_of(notes.entries_of(stored)) == [message.code] and message.remedy
