import ast
import re
import runpy

import pytest
from dikescan.core import language
from dikescan.core.language import GAP, Text, tr, tr_note
from support import ROOT
from support.layers import assess, column

CATALOGUE = language.catalogue("nl")


@pytest.fixture(scope="module")
def tool(qgis):
    return runpy.run_path(str(ROOT / "tools" / "translations.py"))


@pytest.fixture
def dutch(qgis):
    language.set_language("nl_NL")
    yield
    language.set_language("en")


def test_no_text_lacks_its_dutch(tool):
    found = tool["texts"]()
    assert len(found) > 1000 and sorted(set(found) - set(CATALOGUE)) == []


def test_the_template_and_the_catalogue_are_current(tool):
    for name, expected in (("dikescan.pot", ("", {})), ("nl.po", ("nl", CATALOGUE))):
        assert (language.CATALOGUES / name).read_text("utf-8") == tool["catalogue_text"](*expected), "make reference"


def test_no_text_is_put_together_before_it_is_marked(tool):
    built = [(path, node.lineno) for path, node in tool["marked_arguments"]() if isinstance(node, ast.JoinedStr)]
    assert [place for place in built if place[0] not in ("core/table.py", "processing/base.py")] == []


def test_a_translation_has_the_gaps_of_its_text():
    for text, translation in CATALOGUE.items():
        assert set(GAP.findall(text)) == set(GAP.findall(translation))


def test_a_catalogue_is_read_as_poedit_saves_it(tmp_path):
    lines = ['msgid ""', 'msgstr "Language: de\\n"', "", "#. a hint", 'msgid ""', '"A long "', '"\\"text\\""']
    lines += ['msgstr ""', '"Ein langer "', '"Text"', "", "#, fuzzy, python-brace-format", 'msgid "a"', 'msgstr "b"']
    lines += ["", 'msgid "empty"', 'msgstr ""', "", '#~ msgid "old"', '#~ msgstr "alt"']
    (tmp_path / "de.po").write_bytes("\r\n".join(lines).encode())
    assert dict(language.read_po(tmp_path / "de.po")) == {'A long "text"': "Ein langer Text"}


def test_what_is_shown_is_dutch_and_what_is_stored_is_not(dutch, tmp_path):
    from dikescan.processing.demo import write_example

    results = assess(**write_example(tmp_path), SPACING=200)
    sections = results["OUT_SECTIONS"]
    assert results["VERDICT"].startswith("Dijktraject Example voldoet niet aan de ondergrens (categorie D): faalkans")
    assert "fails the norm" in column(results["OUT_SUMMARY"], "conclusion")[0]
    assert sections.fields().field("seepage_deficit").alias() == "Kwelweglengtetekort [m]"
    assert sections.renderer().categories()[-1].label() == "Geen resultaat: zie de toelichting"
    notes = {note for name in ("OUT_CROSS_SECTIONS", "OUT_PIPELINES") for note in column(results[name], "note") if note}
    assert [entry for note in notes for entry in tr_note(note) if re.search(r"\b(the|and|no)\b", entry)] == []


def test_dutch_has_decimal_commas_also_for_a_text_from_a_file(dutch):
    from dikescan.core.messages.terrain import CREST_DIPS

    said = CREST_DIPS(depth=0.5, distance=12).text
    assert "0.5" in said and "0,5" in tr(said) and tr(f"{said} ".strip()) == tr(said)
    assert tr("{name}: {length:,.1f}", name="13.1", length=1234.5) == "13.1: 1.234,5"


def test_a_users_names_stay_as_they_are(dutch):
    assert tr("Layer 'Subsoil' has no location for 'exit'.") == "Laag 'Subsoil' heeft geen locatie voor 'exit'."
    assert tr(Text("Trajectory {name}", name="exit")) == "Dijktraject exit"
