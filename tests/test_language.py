import json
import re

import pytest
from dikescan.core import language
from dikescan.core.language import tr, tr_note
from support import texts
from support.layers import assess, column

CATALOGUE = json.loads((language.CATALOGUES / "nl.json").read_text(encoding="utf-8"))


@pytest.fixture
def dutch(qgis):
    language.set_language("nl_NL")
    yield
    language.set_language("en")


def test_no_text_lacks_its_dutch(qgis):
    found = [text for text in texts.interface() + texts.messages() if re.search("[a-z]{2}", text)]
    assert len(found) > 1000 and sorted(set(found) - set(CATALOGUE)) == []


def test_a_translation_has_the_gaps_of_its_text():
    for text, translation in CATALOGUE.items():
        assert sorted(re.findall(r"\{\d\}", text)) == sorted(re.findall(r"\{\d\}", translation))


def test_what_is_shown_is_dutch_and_what_is_stored_is_not(dutch, tmp_path):
    from dikescan.processing.demo import write_example

    results = assess(**write_example(tmp_path), SPACING=200)
    sections = results["OUT_SECTIONS"]
    assert results["VERDICT"].startswith("Dijktraject Example voldoet niet aan de norm (categorie C): minstens")
    assert "fails the norm" in column(results["OUT_SUMMARY"], "conclusion")[0]
    assert sections.fields().field("seepage_deficit").alias() == "Kwelweglengtetekort [m]"
    assert sections.renderer().categories()[-1].label() == "Geen resultaat: zie de toelichting"
    notes = {note for name in ("OUT_CROSS_SECTIONS", "OUT_PIPELINES") for note in column(results[name], "note") if note}
    assert [entry for note in notes for entry in tr_note(note) if re.search(r"\b(the|and|no)\b", entry)] == []


def test_a_users_names_stay_as_they_are(dutch):
    assert tr("Layer 'Subsoil' has no location for 'exit'.") == "Laag 'Subsoil' heeft geen locatie voor 'exit'."
