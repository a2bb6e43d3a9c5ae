"""Slips in other programs' tables that would take a row out of the assessment, or put a false one in."""

import numpy as np
import pytest
from dikescan.core.columns.reader import Reader
from dikescan.core.errors import InputError
from dikescan.core.formats.hydra import read_levels
from dikescan.core.formats.tables import prepared, read_table
from dikescan.core.progress import Progress
from dikescan.core.table import Table

HYDRA = "Locatie;Type Berekening;Terugkeertijd [jaar];Belastingniveau [m+NAP]\na;Waterstand;10;3\na;Waterstand;100;4\n"
LINES = "LOCATIONID;X1;Y1;Z1;...;Xn;Yn;Zn\n"
KRP = "LOCATIONID;X_Teen dijk binnenwaarts;Y_Teen dijk binnenwaarts;Z_Teen dijk binnenwaarts\n"
TWO_LINES = "a;155000;440000;1;155010;440000;5\nb;155000;440100;2;155010;440100;6\n"


@pytest.fixture
def said():
    return []


@pytest.fixture
def read(tmp_path, said):
    def from_text(text, role):
        (tmp_path / "t.csv").write_text(text)
        progress = Progress(info=said.append, warn=said.append)
        return prepared(read_table(tmp_path / "t.csv", role, progress=progress), role, progress)

    return from_text


@pytest.mark.parametrize("kind", ["Waterstnd", ""])
def test_a_hydra_row_of_an_unknown_kind_stops_the_run(read, tmp_path, kind):
    with pytest.raises(InputError, match=r"empty or unknown.*row 3.*Type Berekening"):
        read(f"{HYDRA}a;{kind};1000;7", "WATER_LEVELS")
    with pytest.raises(InputError, match="empty or unknown"):
        read_levels(tmp_path / "t.csv")


@pytest.mark.parametrize(
    "kind", ["Significante golfhoogte", "Hydraulisch belastingniveau", "Golven bij waterstand: bekleding"]
)
def test_hydra_rows_of_another_kind_are_counted(read, said, kind):
    assert read(f"{HYDRA}a;{kind};1000;0.5", "WATER_LEVELS")["level"].tolist() == ["3", "4"]
    assert any("1 rows of other kinds" in text for text in said)


def test_a_discharge_is_no_crest_level(read):
    with pytest.raises(InputError, match="give no required_crest"):
        read(HYDRA.replace("Waterstand", "Overslagdebiet"), "CREST_CURVES")


@pytest.mark.parametrize(
    "foot", ["Totaal;310000;880100;3;310020;880100;11", "Gemiddelde;155000;440050;1.5;155010;440050;5.5"]
)
def test_a_row_of_totals_is_no_profile(read, said, foot):
    rows = (TWO_LINES + foot).splitlines()
    assert read(LINES + "\n".join(rows), "PROFILES")["profile_id"].tolist() == ["a", "b"]
    toes = "\n".join(";".join(row.split(";")[:4]) for row in rows)
    assert read(KRP + toes, "LANDMARKS")["profile_id"].tolist() == ["a", "b"]
    assert sum("A row of totals is left out" in text and "row 3" in text for text in said) == 2


@pytest.mark.parametrize(
    ("text", "role"),
    [
        ("x;y;water_level\n188.420;418.765;1.8", "WATER_LEVELS"),
        ("x;y;water_level\n188.420;418765;1.8", "WATER_LEVELS"),
        ("x;y;water_level\n188000;418700;1.8\n188.42;418765;2.8", "WATER_LEVELS"),
        ("x;y;ground_level\n188000;418700;1.8\n188.420;418.765;0.5", "EXIT_POINTS"),
        (KRP + "a;-1;-1;-1\nb;188.420;418.765;0.5", "LANDMARKS"),
        (LINES + "a;188.420;418.765;1.5;188.430;418.765;5.5", "PROFILES"),
        (LINES + "a;188410;418765;1.5;188.420;418765;5.5", "PROFILES"),
    ],
)
def test_a_coordinate_with_a_thousands_separator_stops_the_run(read, text, role):
    with pytest.raises(InputError, match="Write it as 188420"):
        read(text, role)


def test_coordinates_that_can_mean_one_thing_are_read(read):
    dutch = read("x;y;water_level\n188.420;418.765;1,8", "WATER_LEVELS")
    local = read("x;y;water_level\n188.420;0.000;1.8\n12.500;418.765;1.9", "WATER_LEVELS")
    assert (dutch.geometry[0].x, local.geometry[0].x) == (188420, 188.42)


def test_a_height_in_a_surface_line_has_no_thousands(read):
    (line,) = read(LINES + "a;155000,5;440000;1.250;155010,5;440000;5", "PROFILES").geometry
    assert line.coords[0] == (155000.5, 440000, 1.25)


def test_a_yes_is_no_thickness():
    reader = Reader(Table.of("t", {"cover_thickness": np.array([True, 2.5], dtype=object)}), "data")
    assert np.isnan(reader.numbers("cover_thickness")).tolist() == reader.notes.failed.tolist() == [True, False]
