"""Seeded properties of our parsers: what was written is read back, and a damaged file is read or clearly refused."""

from contextlib import suppress

import numpy as np
import pytest
from dikescan.core.columns import numbers
from dikescan.core.columns.reader import Reader
from dikescan.core.design.ranges import values_of
from dikescan.core.errors import InputError
from dikescan.core.formats import textfile
from dikescan.core.formats.hydra import read_curve, read_levels
from dikescan.core.formats.klic import read_klic
from dikescan.core.formats.surfacelines import surface_lines
from dikescan.core.formats.textfile import read_csv
from dikescan.core.terrain.profile import Profile
from support import shared

ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "cp1252")


def damaged(raw, draw):
    raw = bytearray(raw)
    for _ in range(draw.integers(1, 4)):
        at = draw.integers(len(raw))
        raw[at : at + draw.integers(0, 9)] = bytes(
            draw.choice(list(b'0123456789.,;:-eE"<>/ \n\0\xff'), draw.integers(0, 4)).tolist()
        )
    return bytes(raw[: draw.integers(len(raw) + 1) if draw.random() < 0.2 else None])


def written(path, rows, draw, separators=";\t,"):
    separator = draw.choice(list(separators))
    mark = "." if separator == "," else draw.choice([".", ","])
    lines = (separator.join(c if isinstance(c, str) else f"{c:.4f}".replace(".", mark) for c in row) for row in rows)
    path.write_bytes(str(draw.choice(["\n", "\r\n"])).join(lines).encode(draw.choice(ENCODINGS)))
    return path


def survives(read, path, draw, times=15):
    raw = path.read_bytes()
    for _ in range(times):
        path.write_bytes(damaged(raw, draw))
        with suppress(InputError):
            read(path)


@pytest.mark.parametrize("seed", range(20))
def test_csv_and_surface_lines(tmp_path, seed):
    draw = np.random.default_rng(seed)
    points = (draw.random((4, 6, 3)) * (3e5, 6e5, 20) - 5).round(4)
    path = written(tmp_path / "a.csv", [("x", "y", "z"), *points[0]], draw)
    reader = Reader(read_csv(path, "a"), "data")
    assert np.column_stack([reader.numbers(name) for name in "xyz"]) == pytest.approx(points[0])
    survives(lambda path: Reader(read_csv(path, "a"), "data").numbers("z"), path, draw)
    path = written(path, [("LOCATIONID", "X1", "Y1", "Z1"), *(("café", *line.ravel()) for line in points)], draw)
    lines = surface_lines(path)
    assert (
        np.array([line.coords for line in lines.geometry]) == pytest.approx(points) and lines["profile_id"][3] == "café"
    )
    survives(surface_lines, path, draw)


@pytest.mark.parametrize("seed", range(20))
def test_hydra(tmp_path, seed):
    draw = np.random.default_rng(seed)
    levels, rates = np.sort(draw.random(9) * 10).round(4), np.sort(10 ** -(8 * draw.random(9)))[::-1]
    rows = [(level, f"{rate:.7E}") for level, rate in zip(levels, rates)]
    for header, expected in ((("9",), rates), (("Value", "Failure probability"), -np.log1p(-rates))):
        found = read_levels(written(tmp_path / "hfreq.txt", [header, *rows], draw, "\t "))
        assert found["level"] == pytest.approx(levels) and found["frequency"] == pytest.approx(expected, rel=1e-6)
        survives(read_levels, tmp_path / "hfreq.txt", draw)


def test_surface_lines_with_spaces_a_title_and_a_footer(tmp_path):
    (tmp_path / "a.csv").write_text("Profielen\n\nLOCATIONID; X1; Y1; Z1\na; 1; 2; 3; 4; 5; 6\neinde\n")
    assert [list(line.coords) for line in surface_lines(tmp_path / "a.csv").geometry] == [[(1, 2, 3), (4, 5, 6)]]


def test_hydra_files_that_are_cut_short_or_doubled(tmp_path):
    with pytest.raises(InputError, match="announces 3 levels and holds 2"):
        read_curve("3\n1 0.1\n2 0.01\n", "a")
    assert read_curve("2\n1 0.1\n2 0.1-100\n", "a")[1][1] == 1e-101
    for name in ("2023", "2100"):
        (tmp_path / "dp1" / "Berekeningen" / name).mkdir(parents=True)
        (tmp_path / "dp1" / "Berekeningen" / name / "hfreq.txt").write_text("2\n1 0.1\n2 0.01\n")
    with pytest.raises(InputError, match="both for location 'dp1'"):
        read_levels(tmp_path)


def test_a_damaged_klic_delivery(tmp_path):
    import zipfile

    draw, path = np.random.default_rng(0), tmp_path / "delivery.xml"
    with zipfile.ZipFile(shared("data/formats/klic_imkl_1.2.zip")) as archive:
        path.write_bytes(archive.read(next(name for name in archive.namelist() if name.endswith(".xml"))))
    assert len(read_klic(path, False)) == 98
    survives(lambda path: read_klic(path, False), path, draw, 30)


def test_cells_ranges_and_profiles():
    draw = np.random.default_rng(0)
    for _ in range(300):
        profile = Profile(np.sort(draw.random(5) * 90).round(2), draw.normal(size=5).round(3))
        assert Profile.parse(profile.text()).z == pytest.approx(profile.z)
        for read, sample in (
            (Profile.parse, profile.text()),
            (numbers.return_period, "1:10.000"),
            (numbers.number, "1,5e-3"),
        ):
            with suppress(ValueError):
                read(damaged(sample.encode() + b" " * 30, draw).decode("cp1252"))
        with suppress(InputError):
            assert (
                0
                <= values_of("X", damaged(b"5.6:6.8:0.2" + b" " * 30, draw).decode("cp1252"), 0, 9, np.ones(1)).max()
                <= 9
            )


def test_a_file_beyond_the_limit_is_refused_unread(tmp_path, monkeypatch):
    monkeypatch.setattr(textfile, "LARGEST_FILE", 5)
    (tmp_path / "a.csv").write_text("x,y\n1,2\n")
    with pytest.raises(InputError, match="larger than"):
        read_csv(tmp_path / "a.csv", "a")
