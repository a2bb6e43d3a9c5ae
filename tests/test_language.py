import ast
import errno
import os
import re
import runpy
from xml.parsers import expat

import pytest
from dikescan.core import language
from dikescan.core.columns.results import alias
from dikescan.core.language import GAP, Text, amount, listed, tr, tr_note
from dikescan.core.messages import DECLARED, Level, cells, recognised
from dikescan.core.report.results import tr_sentences
from support import ROOT
from support.layers import assess, column

CATALOGUE = language.catalogue("nl")
PLACE = Text("layer '{layer}', row {row}, column '{column}'", layer="Subsoil", row=3, column="d70")
ENGLISH = re.compile(r"\b(the|and|or|no|not|with|from|for|has|are|by|degrees|hours|days|years?)\b", re.IGNORECASE)
POINT = re.compile(r"\d\.(?!\d{3}\b)\d")
#: What is typed or stands in a file as it is: a gap, a quoted word, code, JSON, a range and a version.
LITERAL = re.compile(r"\{.*?\}+|'\w+'|`.*?`|\[\[.*\]\]|[\d.]+:[\d.]+:[\d.]+|(?:IMKL 1.2 of|versie|VERSIE) \d\.0")
#: Words that have given way to one of the glossary.
OTHER_WORDS = re.compile(
    r"\b(hoogtemodel|rekenblad|spreadsheet|landinwaarts|hoogtes|sterktes|laagtes|uittrede|intrede|mechanismen?|"
    r"traject(en)?|oplossing(en)?|twijfel|gemeten profiel\w*|het doel)\b",
    re.IGNORECASE,
)


def as_stored(text):
    """Plain text, which has lost its template."""
    return "".join(text)


def example_of(template, **given):
    return Text(template, **{name: given.get(name, 1234.5 if form else "Abc") for name, form in GAP.findall(template)})


def reasons():
    """Each reason for no result, with a place and a problem of ours in it."""
    failures = (message for message in DECLARED.values() if message.level is Level.NO_RESULT)
    return [example_of(m.template, place=PLACE, problem=Text("is empty")) for m in failures if m.code != "fault"]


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
    assert results["VERDICT"].startswith("Dijktraject Voorbeeld voldoet niet aan de ondergrens (categorie D): faalkans")
    stored = column(results["OUT_SUMMARY"], "conclusion")[0]
    assert "fails the norm" in stored and "'Waterleiding'" in stored
    assert tr_sentences(stored) == results["VERDICT"]
    assert sections.fields().field("seepage_deficit").alias() == "Kwelweglengtetekort [m]"
    assert sections.renderer().categories()[-1].label() == "Geen resultaat: zie de toelichting"
    notes = {note for name in ("OUT_CROSS_SECTIONS", "OUT_PIPELINES") for note in column(results[name], "note") if note}
    assert [entry for note in notes for entry in tr_note(note) if ENGLISH.search(entry) or POINT.search(entry)] == []


def test_dutch_has_decimal_commas_also_for_a_text_from_a_file(dutch):
    from dikescan.core.messages.terrain import CREST_DIPS

    said = CREST_DIPS(depth=0.5, distance=12).text
    assert "0.5" in said and "0,5" in tr(said) and tr(f"{said} ".strip()) == tr(said)
    assert tr("{name}: {length:,.1f}", name="13.1", length=1234.5) == "13.1: 1.234,5"


def test_a_users_names_stay_as_they_are(dutch):
    assert tr("Layer 'Subsoil' has no location for 'exit'.") == "Laag 'Subsoil' heeft geen locatie voor 'exit'."
    assert tr(Text("Trajectory {name}", name="exit")) == "Dijktraject exit"
    assert tr(as_stored(Text("Trajectory {name}", name="Example"))) == "Dijktraject Example"
    assert tr(as_stored(Text("Trajectory {name}", name="13.1"))) == "Dijktraject 13.1"


def test_the_catalogue_holds_no_english_and_no_decimal_point():
    prose = [LITERAL.sub("", translation) for translation in CATALOGUE.values()]
    assert [text for text in prose if ENGLISH.search(text) or POINT.search(text)] == []


def test_the_catalogue_has_one_word_for_each_term():
    """Drafts are edited when they are merged."""
    merged = language.read_po(language.CATALOGUES / "nl.po")
    assert [translation for _, translation in merged if OTHER_WORDS.search(GAP.sub("", translation))] == []


def test_every_text_reads_the_same_when_it_comes_from_a_file(dutch):
    made = [example_of(template) for template in CATALOGUE if GAP.search(template)]
    assert len(made) > 500 and [text.template for text in made if tr(as_stored(text)) != tr(text)] == []


def test_reasons_within_a_stored_text_are_dutch_too(dutch):
    each = reasons()
    pairs = [listed([reason, each[number - 7]], "; ") for number, reason in enumerate(each)]
    outer = ("{reason}", "not credited: {reason}", "Complete the data, since {reason}.")
    made = [Text(template, reason=reason) for template in outer for reason in (*each, *pairs)]
    assert len(each) > 40 and [text for text in made if tr(as_stored(text)) != tr(text)] == []


@pytest.mark.parametrize("joint", [": ", " or ", "; "])
def test_a_long_remark_that_is_none_of_ours_stays_as_it_is(dutch, joint):
    assert tr(f"a{joint}" * 390) == f"a{joint}" * 390


@pytest.mark.parametrize("code", ["en", "nl"])
def test_a_stored_doubt_is_recognised_in_each_language(dutch, code):
    language.set_language(code)
    for message in (message for message in DECLARED.values() if message.level is Level.DOUBT):
        for reason in ("Abc", "a: b or c; d", *reasons()[::9], listed(reasons()[:3], "; ")):
            made = example_of(message.template, reason=reason, why=reason, layer="a: b or c", place=PLACE)
            said = recognised(as_stored(made), Level.WARNING)
            assert (said.code, said.level) == (message.code, Level.DOUBT), made


@pytest.mark.parametrize(
    ("value", "unit", "expected"),
    [(0, "degrees", "0 graden"), (2.5, "m", "2,5 m"), (1.6e-5, "1/year", "1,6e-05 1/jaar"), (-0.3, "-", "-0,3")],
)
def test_a_number_with_its_unit_is_dutch_also_from_a_file(dutch, value, unit, expected):
    default = cells.DEFAULT_VALUE(name="d70", value=amount(value, unit)).text
    assert tr(default) == tr(as_stored(default)) == f"standaard d70 {expected}"
    refused = cells.IMPLAUSIBLE(place="A1", value=99.5, low=-0.5, high=amount(value, unit)).text
    assert f"99,5 ligt buiten het aannemelijke bereik van -0,5 tot {expected};" in tr(as_stored(refused))


def test_what_the_system_and_the_libraries_say_is_dutch(dutch):
    with pytest.raises(expat.ExpatError) as unfinished:
        expat.ParserCreate().Parse("<a>", True)
    refusals = [OSError(code, os.strerror(code), "a.csv") for code in (errno.ENOENT, errno.EACCES, errno.EISDIR)]
    assert [tr("{error}", error=error) for error in (unfinished.value, *refusals)] == [
        "het houdt op in regel 1, kolom 3",
        "het bestand of de map bestaat niet",
        "geen toegang",
        "het is een map",
    ]


def test_a_draft_overrides_the_catalogue_whatever_its_name(tmp_path, monkeypatch):
    monkeypatch.setattr(language, "CATALOGUES", tmp_path)
    for name in ("de.po", "de.a.po", "de.z.po"):
        (tmp_path / name).touch()
    assert [path.name for path in language.po_files("de")] == ["de.po", "de.a.po", "de.z.po"]


def test_a_dutch_level_is_in_m_nap(dutch):
    assert (alias("crest_level"), alias("seepage_length")) == ("Kruinhoogte [m NAP]", "Kwelweglengte [m]")


def test_the_command_line_speaks_dutch(dutch, monkeypatch, capsys, tmp_path):
    from dikescan.processing.cli import main

    monkeypatch.setenv("DIKESCAN_LANGUAGE", "nl")
    (tmp_path / "in.csv").write_text("name,norm,crest_level,water_level,wave_height\nA,3000,7,5,99.5\n")
    assert main(["help"]) == main(["run", "overtopping", f"INPUT={tmp_path}/in.csv", f"OUTPUT={tmp_path}/out.csv"]) == 0
    shown, warned = capsys.readouterr()
    assert shown.startswith("Algoritmen:") and "waarschuwing: overslag (geen resultaat)" in warned and "99,5" in warned
    assert not ENGLISH.search(warned) and not ENGLISH.search(shown.partition("OUTPUT:")[0])
