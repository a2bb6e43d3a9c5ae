import numpy as np
import pytest
from dikescan.core.columns import headers, numbers
from dikescan.core.columns.reader import Reader
from dikescan.core.columns.results import COLUMNS
from dikescan.core.errors import InputError
from dikescan.core.formats.textfile import read_csv
from support.cases import table


def read(name, **columns):
    reader = Reader(table(columns), "data")
    return reader.numbers(name).tolist(), reader.notes


@pytest.mark.parametrize(
    ("name", "header", "cell", "expected"),
    [
        ("aquifer_k", "aquifer_k [m/d]", 43.2, 5e-4),
        ("aquifer_k", "K_WVP", 43.2, 5e-4),
        ("aquifer_k", "aquifer_k", "5,0E-04", 5e-4),
        ("d70", "D70 (µm)", 250, 2.5e-4),
        ("d70", "d70", 0.25, 2.5e-4),
        ("d70", "d70", 250, 2.5e-4),
        ("cover_thickness", " Deklaagdikte ", " 2,5 ", 2.5),
        ("aquifer_thickness", "aquifer_th", 20, 20),
        ("polder_level", "polderpeil [m+NAP]", "\u22121.2", -1.2),
        ("diameter", "diameter", "Ø110", 110),
        ("diameter", "diameter", "DN 300", 300),
        ("diameter", "diameter [m]", "160 mm", 160),
        ("pressure", "druk", "100 mbar", 0.1),
        ("signal_value", "signalerin", 30000, 30000),
        *(("norm", "ondergrens", cell, 10000) for cell in (10000, 1e-4, "1/10000", "1:10.000", "1e-4", "0,0001")),
    ],
)
def test_quantities_as_people_write_them(name, header, cell, expected):
    assert read(name, **{header: cell})[0] == pytest.approx([expected])


@pytest.mark.parametrize("cell", [-9999, "-9999", "", "n.v.t.", None])
def test_missing_values(cell):
    values, notes = read("polder_level", polder_level=[cell])
    assert np.isnan(values[0]) and not notes.failed.any()


def test_a_unit_is_inferred_for_the_whole_column_and_holds_for_its_spread():
    _, notes = read("aquifer_k", aquifer_k=[20.0, 45.0, 2e-4])
    assert notes.failed.tolist() == [False, False, True] and "m/d" in notes.reason(2)
    assert read("d70_sd", d70=0.25, d70_sd=0.03)[0] == pytest.approx([3e-5])


def test_the_tables_other_cells_decide_what_a_separator_means():
    assert read("from_m", from_m=["13.400"], d70=["0,25"])[0] == [13400]
    assert read("from_m", from_m=["13.400"], d70=["0.25"])[0] == [13.4]
    assert "ambiguous" in read("from_m", from_m=["13.400"], d70=["0.25"], cover_weight=["16,5"])[1].reason(0)
    assert "ambiguous" in read("norm", norm=["10.000"])[1].reason(0)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"d70 [kg]": 1}, "not a unit of d70"),
        ({"D70 [mm]": 1, "d70 [m]": 1}, "both give"),
        ({"aquifer_k_": 1}, "cut short"),
    ],
)
def test_unclear_headers_are_refused(columns, message):
    with pytest.raises(InputError, match=message):
        read("d70", **columns)


def test_no_spelling_is_claimed_twice():
    spellings = [spelling for column in COLUMNS.values() for spelling in [column.name, *column.aliases.split()]]
    assert len(spellings) == len(set(spellings))
    assert all(headers.split(spelling)[0] == spelling for spelling in spellings)


def test_any_formatted_number_is_read_back():
    draw = np.random.default_rng(0)
    for value in (draw.choice([-1, 1], 500) * 10 ** draw.uniform(-3, 7, 500)).round(4):
        for text in (f"{value:.4f}", f"{value:,.4f}", f"{value:.12e}"):
            for spelled in (text, text.translate(str.maketrans(".,", ",."))):
                assert numbers.number(spelled) == pytest.approx(value), spelled


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        ("scenario,d70 [µm]\nzé,250.5\n", "utf-8"),
        ("scenario;d70 [µm]\r\nzé;250,5\r\n", "utf-8-sig"),
        ("Ondergrond, 2026;\r\n;\r\nscenario;d70 [µm]\r\n;\r\nzé;250,5\r\n;\r\n", "cp1252"),
        ("scenario\td70 [µm]\nzé\t250,5\n", "utf-16"),
        ('sep=,\rscenario, "d70 [µm]",\rzé, "250,5",\r', "utf-16-le"),
    ],
)
def test_csv_as_spreadsheets_save_it(tmp_path, text, encoding):
    (tmp_path / "soil.csv").write_bytes(text.encode(encoding))
    reader = Reader(read_csv(tmp_path / "soil.csv", "soil"), "data")
    assert (list(reader.text("scenario")), reader.numbers("d70").tolist()) == (["zé"], [pytest.approx(2.505e-4)])


def test_decimal_commas_between_commas_are_refused(tmp_path):
    (tmp_path / "soil.csv").write_text("d70,cover_weight\n0,25,16\n")
    with pytest.raises(InputError, match="row 1: 3 cells under a header of 2"):
        read_csv(tmp_path / "soil.csv", "soil")
