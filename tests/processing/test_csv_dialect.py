"""A CSV file suits whoever will read it: a script as before, and a person with a Dutch Excel."""

import codecs
import csv
from pathlib import Path

import pytest
from dikescan.core.errors import InputError
from dikescan.core.language import set_language
from dikescan.processing.layers.disk import dialect
from dikescan.processing.layers.disk.csvfile import write_csv
from qgis.core import QgsProcessingOutputLayerDefinition
from qgis.PyQt.QtCore import QLocale
from support.layers import run
from support.userfiles import cut, enter, piping, write_table


@pytest.fixture(autouse=True)
def here(qgis, tmp_path, monkeypatch):
    for variable in ("DIKESCAN_CSV", "DIKESCAN_LANGUAGE"):
        monkeypatch.delenv(variable, raising=False)
    monkeypatch.setattr(QLocale, "system", QLocale.c)
    yield enter(tmp_path, monkeypatch)
    set_language("en")


def as_a_script_reads(name="out.csv"):
    with Path(name).open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))


def is_dutch(name="out.csv"):
    raw = Path(name).read_bytes()
    return raw.startswith(codecs.BOM_UTF8) and b";pf_piping;" in raw and b";0," in raw


def dutch_input():
    Path("nl.csv").write_text(Path("exit.csv").read_text().replace(",", ";").replace(".", ","))
    return "nl.csv"


@pytest.mark.parametrize("language", ["en", "nl"])
def test_a_script_reads_it_with_default_settings_in_any_language(language):
    set_language(language)
    piping("out.csv", write_table("in.csv", name=["A"]))
    (row,) = as_a_script_reads()
    assert row["name"] == "A" and 0 < float(row["pf_piping"]) < 1


@pytest.mark.parametrize(
    ("language", "locale", "dutch"), [("nl", "en_US", True), ("en", "nl_NL", True), ("en", "en_US", False)]
)
def test_a_dialog_follows_the_desktop(here, monkeypatch, language, locale, dutch):
    set_language(language)
    monkeypatch.setattr(QLocale, "system", lambda: QLocale(locale))
    run("piping", INPUT=here / "exit.csv", OUTPUT=QgsProcessingOutputLayerDefinition(str(here / "out.csv")))
    assert is_dutch() == dutch


def test_dutch_in_gives_dutch_out_from_step_to_step():
    piping("out.csv", piping("first.csv", dutch_input()))
    assert is_dutch("first.csv") and is_dutch()


def test_semicolons_in_a_text_or_beside_points_are_not_dutch(here):
    for text in ('name,remark\nA,"a;1,5;b"', "LOCATIONID;X1;Y1\nP1;155017.5;440100"):
        (here / "t.csv").write_text(text)
        assert dialect.choose([here / "t.csv"], from_dialog=False) == dialect.POINT


@pytest.mark.parametrize(("variable", "value"), [("DIKESCAN_CSV", "Dutch"), ("DIKESCAN_LANGUAGE", "nl")])
def test_dutch_can_be_asked_for(monkeypatch, variable, value):
    monkeypatch.setenv(variable, value)
    piping("out.csv")
    assert is_dutch()


def test_points_can_be_asked_for(monkeypatch):
    monkeypatch.setenv("DIKESCAN_CSV", "point")
    monkeypatch.setenv("DIKESCAN_LANGUAGE", "nl")
    write_table("exit.csv", name=["Één"])
    piping("out.csv", dutch_input())
    assert as_a_script_reads()[0]["name"] == "Één"


def test_a_typing_error_in_the_variable_is_refused(here, monkeypatch):
    monkeypatch.setenv("DIKESCAN_CSV", "punt")
    with pytest.raises(InputError, match="dutch or point"):
        piping("out.csv")
    assert not (here / "out.csv").exists()


def test_accents_get_a_byte_order_mark(here):
    write_csv(here / "out.csv", {"name": ["Één"]})
    assert (here / "out.csv").read_bytes().startswith(codecs.BOM_UTF8)


def test_a_script_finds_the_failing_classes_and_no_formula(here):
    cells = ["-II", "+III", "-12", "=1+1", "-II+cmd|x", "-1+2", "@a"]
    write_csv(here / "out.csv", {"cell": cells})
    assert [row["cell"] for row in as_a_script_reads()] == cells[:3] + [f"'{cell}" for cell in cells[3:]]
    write_csv(here / "out.csv", {"cell": cells}, dialect.DUTCH)
    assert (here / "out.csv").read_text(encoding="utf-8-sig").split()[1:] == [f"'{cell}" for cell in cells]


def test_a_scripts_own_layer_options_are_carried_out(here):
    cut("out.csv")
    output = QgsProcessingOutputLayerDefinition(str(here / "out.csv"))
    output.createOptions = {"LAYER_OPTIONS": "GEOMETRY=AS_WKT"}
    run("crosssections", TRAJECTORY=f"{here}/p.gpkg|layername=dike", LAND_SIDE="right", OUTPUT=output)
    assert as_a_script_reads()[0]["WKT"].startswith("LINESTRING") and not (here / "out.csvt").exists()
