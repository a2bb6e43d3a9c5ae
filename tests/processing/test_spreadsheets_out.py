"""Results in a workbook or a CSV file."""

import codecs
import csv
import re

import numpy as np
import pytest
from dikescan.core.errors import InputError
from dikescan.core.formats.textfile import read_csv
from dikescan.processing import headless
from dikescan.processing.layers.disk.workbook import Workbook
from osgeo import gdal
from support.cases import DIKE, ROW
from support.disks import layers_in, rows_in, stored
from support.excelbook import links, parts_of, users_workbook
from support.layers import column, layer, rows, run

pytestmark = pytest.mark.usefixtures("here")
HEAD = "name,norm,water_level,polder_level,cover_thickness,cover_weight,aquifer_thickness,aquifer_k,d70,seepage_length"
LISTS = {"[Content_Types].xml", "xl/workbook.xml", "xl/_rels/workbook.xml.rels"}


@pytest.fixture
def here(qgis, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "exit.csv").write_text(f"{HEAD}\nA,3000,6.25,1.5,2.5,17.5,25,35.5,0.00025,85.5\n")
    return tmp_path


def piping(output, source="exit.csv", **settings):
    return headless.run("piping", {"INPUT": source, "OUTPUT": output} | settings)["OUTPUT"]


@pytest.mark.parametrize(("output", "sheet"), [("book.xlsx", "book"), ("book.xlsx|layername=uit & in", "uit & in")])
def test_a_workbook_keeps_its_sheets_byte_for_byte(here, output, sheet):
    before = parts_of(users_workbook(here / "book.xlsx"))
    assert piping(output, "book.xlsx") == f"{here / 'book.xlsx'}|layername={sheet}"
    after = parts_of(here / "book.xlsx")
    assert {name for name in before if after[name] != before[name]} == LISTS
    assert "<definedName " in after["xl/workbook.xml"]
    first = rows_in(here / "book.xlsx", sheet)[0]["beta_piping"]
    piping(output, "book.xlsx", LEVEL_OFFSET=1)
    again = parts_of(here / "book.xlsx")
    assert list(layers_in(here / "book.xlsx")) == ["invoer", "sommen", sheet]
    assert rows_in(here / "book.xlsx", sheet)[0]["beta_piping"] < first
    assert all(again[name] == before[name] for name in set(before) - LISTS - {"xl/calcChain.xml"})
    # Formulas that point at the replaced sheet must be computed anew.
    assert 'fullCalcOnLoad="1"/></workbook>' in again["xl/workbook.xml"] and "calcChain" not in str(again)


def test_several_outputs_share_a_workbook(here):
    users_workbook(here / "book.xlsx")
    piping("book.xlsx", OUT_FRAGILITY="book.xlsx")
    assert list(layers_in(here / "book.xlsx")) == ["invoer", "sommen", "cross_sections", "fragility"]


@pytest.mark.parametrize(
    ("made", "output", "message"),
    [
        ({"protection": '<workbookProtection lockStructure="1"/>'}, "book.xlsx|layername=uit", "protected"),
        (
            {"extra": {"xl/worksheets/_rels/sheet2.xml.rels": links(("drawing", "d.xml"))}},
            "book.xlsx|layername=sommen",
            "chart",
        ),
        ({"extra": {"xl/workbook.xml": "<workbook"}}, "book.xlsx", "no ordinary xlsx"),
        ({}, "book.xlsx|layername=a/b", "cannot hold a layer or sheet"),
    ],
)
def test_a_workbook_that_cannot_be_kept_whole_is_refused(here, made, output, message):
    users_workbook(here / "book.xlsx", **made)
    before = stored(here)
    with pytest.raises(InputError, match=message):
        piping(output)
    assert stored(here) == before


def test_the_sheet_that_is_read_is_not_replaced(here):
    users_workbook(here / "book.xlsx")
    before = stored(here)
    for source in ("book.xlsx", "book.xlsx|layername=invoer"):
        with pytest.raises(InputError, match="would overwrite the input"):
            piping("book.xlsx|layername=Invoer", source)
    assert stored(here) == before


def test_a_sheet_named_after_its_file_is_replaced_only_if_it_is_ours(here):
    """An earlier release wrote its sheets through GDAL, as QGIS does a user's."""
    gdal.VectorTranslate("own.xlsx", "exit.csv", layerName="own")
    gdal.VectorTranslate("earlier.xlsx", piping("earlier.gpkg"), layers=["earlier"])
    assert piping("earlier.xlsx") == str(here / "earlier.xlsx")
    with pytest.raises(InputError, match="'own' that DikeScan did not write"):
        piping("own.xlsx")


@pytest.mark.parametrize(
    ("stem", "table"),
    [
        ("curves", "row,mechanism,water_level,pf_conditional,beta_conditional\n1,piping,3,0.1,1.28"),
        ("levels", "location,level,frequency\na,3,0.1"),
        ("berms", "trajectory,advice"),
        ("Resultaten piping dijktraject 48-1 versie 2", "name,status,note\nA,ok,x"),
    ],
)
def test_a_workbook_of_an_earlier_release_is_replaced(here, stem, table):
    (here / "old.csv").write_text(table)
    gdal.VectorTranslate(f"{stem}.xlsx", "old.csv", layerName=stem)
    piping(f"{stem}.xlsx")
    assert list(layers_in(here / f"{stem}.xlsx")) == [stem] and rows_in(here / f"{stem}.xlsx")[0]["beta_piping"] > 0


def test_a_users_own_note_does_not_make_a_sheet_ours(here):
    (here / "own.csv").write_text("name,note\nA,status")
    gdal.VectorTranslate("own.xlsx", "own.csv", layerName="own")
    with pytest.raises(InputError, match="'own' that DikeScan did not write"):
        piping("own.xlsx")


def test_an_ods_with_other_sheets_is_refused(here):
    gdal.VectorTranslate("book.ods", "exit.csv", layerName="invoer")
    before = stored(here)
    with pytest.raises(InputError, match="'invoer' would be lost"):
        piping("book.ods")
    assert stored(here) == before


def test_a_workbook_that_is_saved_at_the_last_moment_is_left_so(here, monkeypatch):
    path, save_with = users_workbook(here / "book.xlsx"), Workbook.save_with

    def and_then_the_user_saves(book, sheets, to):
        save_with(book, sheets, to)
        if book.has("invoer"):
            users_workbook(path, second="later")

    monkeypatch.setattr(Workbook, "save_with", and_then_the_user_saves)
    with pytest.raises(InputError, match="saved by another program"):
        piping("book.xlsx")
    assert list(layers_in(path)) == ["invoer", "later"]


def test_a_first_row_without_a_result(here):
    lines = [HEAD, "A,3000,,1.5,2.5,17.5,25,35.5,0.00025,85.5", "1E5,3000,6.25,1.5,2.5,17.5,25,35.5,0.00025,85.5"]
    (here / "two.csv").write_text("\n".join(lines))
    first, second = rows(run("piping", INPUT=here / "two.csv", OUTPUT=here / "out.xlsx")["OUTPUT"])
    assert (first["status"], first["beta_piping"]) == ("no_result", None)
    assert (second["name"], second["water_level"]) == ("1E5", 6.25) and second["beta_piping"] > 0


@pytest.mark.parametrize(("delimiter", "mark"), [(";", ","), (",", ".")])
def test_a_csv_for_a_dutch_excel(here, monkeypatch, delimiter, mark):
    monkeypatch.setenv("DIKESCAN_CSV", "dutch")
    names = ["=1+1", "Één; twee", "+31", "-dijk", "@som", "1.10"]
    figures = [
        cell.replace(".", mark) for cell in ("3000", "6.25", "-1.5", "2.5", "17.5", "25", "35.5", "0.25 mm", "85.5")
    ]
    table = [[*HEAD.split(","), "method", "eigen", "=code"]]
    table += [[name, *figures, "sondering", f"12{mark}5", "007"] for name in names]
    with (here / "in.csv").open("w", encoding="cp1252", newline="") as file:
        csv.writer(file, delimiter=delimiter).writerows(table)
    piping("out.csv", "in.csv")
    raw = (here / "out.csv").read_bytes()
    header, *lines = csv.reader(raw.decode("utf-8-sig").splitlines(), delimiter=";")
    second = dict(zip(header, lines[1]))
    assert raw.startswith(codecs.BOM_UTF8) and second["name"] == "Één; twee"
    shown = [second[name] for name in ("water_level", "polder_level", "d70", "eigen", "'=code", "input_method")]
    assert shown == ["6,25", "-1,5", "0,25 mm", "12,5", "007", "sondering"]
    cells = [*header, *(cell for line in lines for cell in line)]
    assert [cell for cell in cells if re.fullmatch(r"-?\d*\.\d+(e-?\d+)?", cell)] == ["1.10"]
    assert all(re.fullmatch(r"-[\d,]+(e-\d+)?", cell) for cell in cells if cell.lstrip().startswith(tuple("=+-@")))
    assert read_csv(here / "out.csv", "out")["name"].tolist() == names


@pytest.mark.parametrize(("suffix", "dialect"), [("csv", "dutch"), ("csv", ""), ("xlsx", "")])
def test_our_own_table_reads_back_to_the_same_values(here, monkeypatch, suffix, dialect):
    """Also 1.125 and 12500, which could be taken for each other, and profiles, which start with a minus sign."""
    monkeypatch.setenv("DIKESCAN_CSV", dialect)
    line = layer("LineString", DIKE | {"cover_weight": 17.125}, ["LineString (150000 450000, 162500 450000)"])
    cut = {"TRAJECTORY": line, "SPACING": 4000, "LAND_SIDE": "right"}
    results = []
    for kind in ("gpkg", suffix):
        cross = headless.run("crosssections", cut | {"OUTPUT": f"cross.{kind}"})["OUTPUT"]
        results.append(run("piping", INPUT=piping(f"once.{kind}", cross))["OUTPUT"])
    direct, through = results
    assert set(through.fields().names()) | {"fid"} == set(direct.fields().names())
    for name in ("pf_piping", "n_cross", "exit_offset", "fos_uplift"):
        assert np.isfinite(column(direct, name)).all()
        np.testing.assert_array_equal(column(through, name), column(direct, name))
    assert column(through, "profile_xz").tolist() == column(direct, "profile_xz").tolist()


def test_a_thousands_separator_does_not_become_a_decimal_mark(here):
    cells = {name: str(value).replace(".", ",") for name, value in ROW.items()} | {"trajectory_length": "13.400"}
    (here / "in.csv").write_text(";".join(cells) + "\n" + ";".join(cells.values()))
    piping("out.xlsx", "in.csv")
    assert rows_in(here / "out.xlsx")[0]["trajectory_length"] == 13400


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_cell_that_could_mean_two_things_still_could(here, suffix):
    (here / "in.csv").write_text(f"{HEAD},paal\nA,10.000,6,1,2,17,25,35,250,85,1.10\n")
    again = rows(run("piping", INPUT=piping(f"out.{suffix}", "in.csv"))["OUTPUT"])[0]
    assert again["status"] == "no_result" and "10.000" in again["note"]
    assert again["paal"] == "1.10"
