"""Users' tables: what stands around the data, what a workbook hides, and other programs' layouts."""

from contextlib import suppress

import numpy as np
import pytest
from dikescan.core.checks.piping.check import check_piping
from dikescan.core.columns import typed
from dikescan.core.columns.mapping import parse_choices, problems
from dikescan.core.columns.reader import Reader
from dikescan.core.columns.waterlevels import long_curves
from dikescan.core.errors import InputError
from dikescan.core.formats.hydra import read_levels
from dikescan.core.formats.tables import prepared, read_table
from dikescan.core.normal import reliability
from dikescan.core.progress import Progress
from support import shared, shared_csv
from support.cases import DESIGN, ROW, table
from support.workbooks import Cell, write_ods, write_xlsx


@pytest.fixture
def from_text(tmp_path):
    def read(text, role="INPUT", choices=None):
        (tmp_path / "t.csv").write_text(text, encoding="utf-8")
        return prepared(read_table(tmp_path / "t.csv", role), role, choices=choices)

    return read


def values(read, name):
    return Reader(read, "data").numbers(name).tolist()


def test_a_spread_under_a_header_that_spans_two_columns(from_text):
    read = from_text("name;d70 [mm];\n;gem;sd\na;0,25;0,03\n")
    assert values(read, "d70") + values(read, "d70_sd") == pytest.approx([2.5e-4, 3e-5])


def test_subtotals_go_and_rows_keep_their_number(from_text):
    read = from_text("name,diameter\n,mm\na,110\nb,160\nSubtotaal,270\nc,200\nSubtotaal,200\nTotaal,470\nTotal,90\n")
    assert list(read["name"]) == ["a", "b", "c", "Total"] and read.place(2).endswith("row 5")


def test_a_scenario_may_be_the_mean_of_the_others(from_text):
    assert len(from_text("scenario,d70\nlaag,200\nhoog,300\ngemiddeld,250\n", "SUBSOIL")) == 3


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("depth [m],diameter\ncm,mm\n80,110", "header has the unit 'm', and layer 't', row 1"),
        ('name,material,diameter\na,"PVC,110\nb,PE,160\nc,PE,200\n', "row 1: a quotation mark is not closed"),
        ("diameter,depth,remark\n110,1,5,\n", "row 1: 4 cells under a header of 3"),
        ("water_level,wbn\n3,3\n3,6.25", "'water_level' and 'wbn' both give water_level, and they differ in row 2"),
        ("depth,dekking\n,0.4", "both give depth"),
        ("medium,product\nwater,aardgas", "both give substance"),
        ("diameter,dn\n110,600", "both give diameter"),
        ("maaiveld,h_exit\n2,1", "both give ground_level"),
        ("l_voor,l_achter,seepage_length\n80,20,150", "is not l_voor \\+ l_achter, which is 100 m"),
        ("d70,trajectory_length\n0.25,12.500", "No trajectory is 12.5 m long .* as in 12500"),
    ],
)
def test_what_could_mean_two_things_is_refused(from_text, text, message):
    with pytest.raises(InputError, match=message):
        from_text(text)


def test_columns_that_do_not_contradict_each_other(from_text):
    read = from_text(
        "diameter,dn,product,thema,vaknaam,vak,depth [cm],depth [m]\n114.3,100,gas,gasHogeDruk,Dorp,3,80,0.8"
    )
    reader = Reader(read, "data")
    assert (values(read, "diameter"), values(read, "depth"), reader.text("section")[0]) == ([114.3], [0.8], "Dorp")


@pytest.mark.parametrize(
    ("columns", "doubts"),
    [
        ({"aquifer_k_spreiding": 1.2}, "unread_column"),
        ({"h_1/1000": 5.0}, "unread_column"),
        ({"cover_we_1": 2.0}, "unread_column"),
        ({"aquifer_k_sd": 1e-5, "aquifer_k_cov": 1.2}, "two_spreads"),
        ({"aquifer_k_sd": 1e-4, "aquifer_k_cov": 0.5}, None),
        ({"aquifer_k_bron": 2019, "d70_methode": "zeef", "owner": 3}, None),
    ],
)
def test_a_column_that_is_passed_over_is_a_doubt_on_its_rows(columns, doubts):
    assert check_piping(table(ROW | columns), DESIGN)["doubts"][0] == doubts


def test_a_name_that_became_a_date_is_pointed_out():
    warnings = []
    prepared(table({"vak": ["3-a", "16-feb"]}), "SECTIONS", Progress(warn=warnings.append))
    assert "row 2, column 'vak' holds '16-feb'" in warnings[0]


def test_a_frequency_and_a_return_period_that_disagree():
    reader = Reader(table({"level": [3, 4], "frequency": [1e-2, 1e-4], "return_period": [100, 1000]}), "data")
    assert long_curves(reader, [np.arange(2)])[0] is None and "higher frequency" in reader.notes.reason(1)


def test_the_dialog_warns_and_stops_as_the_run_would():
    soil = table({"d70": 0.3, "d70_p5": 0.2})
    assert "'d70_p5' looks like d70" in problems({"TRAJECTORY": table(ROW), "SUBSOIL": soil}, True, True, True)[1][0]
    assert "both give" in problems({"TRAJECTORY": table(ROW, wbn=9)}, True, True, True)[0][0]


def test_x_and_y_make_points_of_data_only(from_text):
    text = "X-coördinaat;Y-coördinaat;d70\n150.050;449.970;0,25\n"
    assert from_text(text, "SUBSOIL").geometry[0].coords[0] == (150050, 449970) and from_text(text).geometry is None
    assert from_text("from_m,to_m,x,y,d70\n0,50,1,2,0.25", "SUBSOIL").geometry is None
    with pytest.raises(InputError, match="no place: layer 't', row 2, column 'y'"):
        from_text("x,y,d70\n1,2,0.25\n3,,0.2", "SUBSOIL")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"SUBSOL": {"d70": {"value": 1}}}', "'SUBSOL', which is no layer of this run. Choose from: SUBSOIL"),
        ('{"SUBSOIL": {"aquifer_kk": {"value": 1}}}', "nearest are: aquifer_k"),
        ('{"SUBSOIL": {"diameter": {"value": 1}}}', "which SUBSOIL does not hold"),
        ('{"SUBSOIL": {"d70": {"colum": "a"}}}', "the keys colum"),
        ('{"SUBSOIL": {"d70": {"value": 1, "units": "mm"}}}', "the keys value, units"),
        ('{"SUBSOIL": {"d70": {"unit": "mm"}}}', "the keys unit"),
        ('{"d70": {"value": 1}}', "is not as in"),
    ],
)
def test_typing_errors_in_columns(text, message):
    with pytest.raises(InputError, match=message):
        parse_choices(text, ["SUBSOIL"])


def test_a_chosen_column_keeps_its_unit_and_settles_a_dispute(from_text):
    choices = parse_choices('{"SUBSOIL": {"cover_thickness": {"column": "d_cover_vak"}, "d70_cov": {"value": 0.2}}}')
    read = from_text("d_cover,deklaagdikte,d_cover_vak\nm,m,(cm)\n1,2,40", "SUBSOIL", choices["SUBSOIL"])
    taken = [name for name in read.columns if not name.startswith("input_")]
    assert taken == ["cover_thickness [cm]", "d70_cov"] and values(read, "cover_thickness") == [0.4]


def test_settings_as_they_are_typed():
    assert [typed.number_of("SPACING", text, (0.5, 1e4)) for text in ("12,5", "12.500", "1.000,5")] == [
        12.5,
        12.5,
        1000.5,
    ]
    with pytest.raises(InputError, match="could be 1 or 1000"):
        typed.number_of("SPACING", "1.000", (0.5, 1e4))


SOIL = [["aquifer_k", "d70", "polder_level"], [20, 0.3, -1]]


def test_each_layer_finds_its_sheet(tmp_path):
    results = [[*SOIL[0], "cover_weight", "d70_cov", "status", "note"], [1, 1, 1, 1, 1, "ok", None]]
    sheets = {"uit": results, "oud": [SOIL[0], [9, 9, 9]], "water": [["h_10", "h_100"], [2, 3]], "grond": SOIL}
    path = write_xlsx(tmp_path / "a.xlsx", sheets, hidden=["oud"])
    assert read_table(path, "SUBSOIL")["d70"] == 0.3 and read_table(path, "WATER_LEVELS")["h_10"] == 2
    assert read_table(path, "SUBSOIL", "OUD")["d70"] == 9
    with pytest.raises(InputError, match=r"no sheet 'soil'\. Choose from: uit, oud"):
        read_table(path, "SUBSOIL", "soil")
    with pytest.raises(InputError, match="several sheets that could be SUBSOIL: oud, grond"):
        read_table(write_xlsx(path, sheets), "SUBSOIL")


def test_cells_are_read_as_they_are_shown(tmp_path):
    rows = [
        ["name", "depth", "pressure", "remark"],
        [Cell(7, "000"), Cell(80, '0" cm"'), 4, Cell(None, formula="Z9")],
        ["b", Cell(1.125, '0.0 "m"'), None],
        ["c", Cell("", formula='IF(1,"")'), Cell(0, formula="0")],
    ]
    read = read_table(write_xlsx(tmp_path / "a.xlsx", {"a": rows}, merged=["C2:C3"]))
    assert list(read["name"]) == ["007", "b", "c"] and values(read, "pressure") == [4, 4, 0]
    assert values(read, "depth") == pytest.approx([0.8, 1.125, np.nan], nan_ok=True)
    with pytest.raises(InputError, match="no stored value: layer 'a', row 3, column 'pressure'"):
        read_table(write_xlsx(tmp_path / "a.xlsx", {"a": rows}, options='<calcPr fullCalcOnLoad="1"/>'))


def ods_sheet(name, style, *rows):
    rows = "".join(f"<table:table-row>{row}</table:table-row>" for row in rows)
    blank = '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>'
    return f'<table:table table:name="{name}" table:style-name="{style}">{rows}{blank}</table:table>'


def ods_cell(kind, shown, value="", more=""):
    return f'<table:table-cell office:value-type="{kind}" {value and "office:" + value} {more}>' + (
        f"<text:p>{shown}</text:p></table:table-cell>"
    )


def ods_book(path):
    names = ("name", "d70_cov [%]", "cover_weight", "seepage_length", "norm")
    header = "".join(ods_cell("string", name) for name in names)
    row = (
        ods_cell("string", "'t<text:s/><text:span>Zand</text:span>")
        + ods_cell("percentage", "12%", 'value="0.12"')
        + ods_cell("float", "17,5", 'value="17.5"', 'table:number-columns-repeated="2"')
        + ods_cell("time", "51:00", 'time-value="PT51H00M00S"')
    )
    old = ods_cell("float", "1", 'value="1"', 'table:number-columns-repeated="5"')
    return write_ods(path, ods_sheet("oud", "hidden", header, old) + ods_sheet("nieuw", "plain", header, row))


def test_ods(tmp_path):
    reader = Reader(read_table(ods_book(tmp_path / "a.ods")), "data")
    assert list(reader.text("name")) == ["'t Zand"]
    assert [reader.numbers(name)[0] for name in ("d70_cov", "cover_weight", "seepage_length")] == [0.12, 17.5, 17.5]
    assert np.isnan(reader.numbers("norm")[0]) and "'51:00:00' is a date or a time" in reader.notes.reason(0)


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_a_damaged_workbook_is_read_or_refused(tmp_path, suffix):
    import zipfile

    path, draw = tmp_path / f"a.{suffix}", np.random.default_rng(0)
    with zipfile.ZipFile(
        ods_book(path) if suffix == "ods" else write_xlsx(path, {"a": SOIL}, merged=["A2:A3"])
    ) as book:
        parts = {name: book.read(name) for name in book.namelist()}
    for _ in range(300):
        name = draw.choice(list(parts))
        at = draw.integers(len(parts[name]))
        damaged = parts[name][:at] + bytes(draw.choice(list(b'09-eA"<'), 1).tolist()) + parts[name][at + 1 :]
        with zipfile.ZipFile(path, "w") as book:
            for part, content in (parts | {name: damaged}).items():
                book.writestr(part, content)
        with suppress(InputError):
            prepared(read_table(path), "INPUT")
    path.write_text("name;d70\n")
    with pytest.raises(InputError, match="cannot be read as a spreadsheet"):
        read_table(path)


def real(name, role):
    return prepared(read_table(shared(f"data/{name}"), role), role)


def test_vrtools_table_gives_its_probabilities():
    given, read = shared_csv("data/38-1/piping.csv"), real("38-1/piping.csv", "INPUT")
    result, loaded = check_piping(read.with_columns({"norm": 30000}), DESIGN), given["pf_s"] > 1e-80
    assert loaded.sum() > 110
    assert result["beta_piping"][loaded] == pytest.approx(reliability(given["pf_s"][loaded]), abs=1e-3)


def test_the_workbook_of_41_4():
    given, reader = shared_csv("data/41-4/scenarios.csv"), Reader(real("41-4/scenarios.csv", "SUBSOIL"), "data")
    for ours, theirs in (("aquifer_top", "top_zand_mean"), ("cover_weight_sd", "gamma_sat_deklaag_stdev")):
        assert reader.numbers(ours) == pytest.approx(given[theirs], nan_ok=True)
    assert reader.numbers("aquifer_k") * 86400 == pytest.approx(given["k_wvp_mean"], nan_ok=True)
    assert values(real("41-4/exit_points.csv", "EXIT_POINTS"), "x")[0] == 188535.091
    points, imported = (
        real("41-4/DT41-4_WBI2017.csv", "WATER_LEVELS"),
        read_levels(shared("data/41-4/DT41-4_WBI2017.csv")),
    )
    assert len({point.wkt for point in points.geometry}) == len(set(imported["location"])) == 199
    assert values(points, "level")[:2] == imported["level"][:2].tolist() == [10.691, 12.021]
    assert imported["frequency"][:2].tolist() == [0.1, 0.01]


def test_hydra_nls_table_of_crest_levels_gives_no_water_levels(from_text):
    text = "Locatie\tType Berekening\tTerugkeertijd [jaar]\tBelastingniveau [m+NAP]/Golfparameter [m]\n"
    with pytest.raises(InputError, match="results for 'Hydraulisch belastingniveau', which give no level"):
        from_text(text + "a\tHydraulisch belastingniveau\t10\t12.1", "WATER_LEVELS")


def test_the_krp_file_of_hhnk():
    points = real("formats/hhnk.krp.csv", "LANDMARKS")
    first = points.take(np.flatnonzero(points["profile_id"] == "12-2_3"))
    assert list(zip(first["label"], first["x"], first["z"])) == [
        ("teen_dijk_binnenwaarts", 131737.121, 2.842),
        ("kruin_binnentalud", 131739.788, 3.429),
        ("kruin_buitentalud", 131744.234, 3.42),
        ("teen_dijk_buitenwaarts", 131754.59, 0.973),
    ]


def hydra_files(folder, *names):
    for name in names:
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text("BERTYPE = 1\n" if name.endswith(".HYD") else "2\n3 0.1\n4 0.01\n")
    return folder / names[0]


@pytest.mark.parametrize(
    ("names", "quantity"),
    [
        (["a/ffq.txt"], "required_crest"),
        (["overflow/2023/A1/DESIGNTABLE_A1.txt"], "required_crest"),
        (["HBN_1/uit.txt"], "required_crest"),
        (["a/hfreq.txt", "a/INVOER.HYD"], "required_crest"),
        (["Overslag en piping/waterstand/A1/DESIGNTABLE_A1.txt"], "level"),
        (["Rhbnberg/hfreq.txt"], "level"),
    ],
)
def test_required_crest_levels_are_no_water_levels(tmp_path, names, quantity):
    assert list(read_levels(hydra_files(tmp_path, *names)).columns) == ["location", quantity, "frequency"]


def test_a_folder_with_both_gives_the_water_levels(tmp_path):
    hydra_files(tmp_path, "dp1/Berekeningen/ws/hfreq.txt", "dp1/Berekeningen/hbn/ffq.txt")
    warnings = []
    assert read_levels(tmp_path, None, Progress(warn=warnings.append))["level"].tolist() == [3, 4]
    assert "1 tables of required crest levels are passed over" in warnings[0]
    with pytest.raises(InputError, match="named as water levels, but its folder 'hbn'"):
        read_levels(hydra_files(tmp_path, "hbn/hfreq.txt"))


def test_our_own_csv_and_a_file_in_two_encodings(tmp_path):
    (tmp_path / "t.csv").write_bytes("name;d70 [µm];strip\nCaf".encode() + b"\xe9;250;" + b"A" * 200_000 + b"\n'=1;1;")
    read = read_table(tmp_path / "t.csv")
    assert list(read["name"]) == ["Café", "=1"] and len(read["strip"][0]) == 200_000 and "d70 [µm]" in read
