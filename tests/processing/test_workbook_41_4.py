"""A real workbook, through QGIS."""

import csv

import numpy as np
import pytest
from dikescan.core.formats.textfile import decode
from qgis.core import QgsGeometry, QgsPointXY
from support import shared, shared_csv
from support.layers import MEMORY, assess, column, rows
from support.workbook41 import FILES, case_41_4
from support.workbooks import write_xlsx

pytestmark = pytest.mark.usefixtures("qgis")


@pytest.fixture(scope="module")
def done(qgis):
    return assess(**case_41_4(OUT_EXITS=MEMORY, OUT_SCENARIOS=MEMORY))


def test_every_section_is_on_the_map_at_its_exits(done):
    sections, exits = shared_csv("data/41-4/sections.csv"), shared_csv("data/41-4/exit_points.csv")
    drawn = {feature["section"]: feature.geometry() for feature in done["OUT_SECTIONS"].getFeatures()}
    assert list(drawn) == list(sections["Vaknaam"][::-1])  # the national line runs the other way
    near = exits["L_bit"] < 10
    points = (QgsGeometry.fromPointXY(QgsPointXY(x, y)) for x, y in zip(exits["X_uitrede"], exits["Y_uitrede"]))
    distances = np.array([drawn[name].distance(point) for name, point in zip(exits["Vaknaam"], points)])
    assert distances[near].max() < 100 and done["OUT_EXITS"].featureCount() == 1179
    grey = {row["section"] for row in rows(done["OUT_SECTIONS"]) if row["class_boi"] is None}
    assert grey == set(sections["Vaknaam"]) - set(exits["Vaknaam"]) and len(grey) == 8
    (summary,) = rows(done["OUT_SUMMARY"])
    assert summary["verdict"] == "fail" and "unknown_location" in summary["doubts"]


def test_each_exit_has_its_own_values_and_its_sections_scenarios(done):
    exits, soil = shared_csv("data/41-4/exit_points.csv"), shared_csv("data/41-4/scenarios.csv")
    found = {(row["exit_id"], row["scenario"]): row for row in rows(done["OUT_SCENARIOS"]) if row["exit_id"]}
    assert len(found) == 2 * 1179
    for point in range(0, 1179, 37):
        for own in np.flatnonzero((soil["VakID"] == exits["VakID"][point]) & (soil["Scenariokans"] > 0)):
            row = found[str(point + 1), soil["Scenarionaam"][own]]
            assert (row["ground_level"], row["aquifer_top"]) == (exits["mv_exit"][point], soil["top_zand_mean"][own])
            assert row["aquifer_k_cov"] == soil["kD_wvp_vc"][own] and row["heave_gradient_sd"] == 0.1
            path = row["foreland_length"] + row["dike_width"] + row["exit_from_toe"]
            assert path == pytest.approx(exits["L_intrede"][point])


def test_the_governing_exit_by_plain_sampling(done):
    """Exit 123 in scenario HL, with the workbook's numbers typed in. It has next to no cover, so erosion decides."""
    draw, count = np.random.default_rng(1), 400_000

    def lognormal(mean, cov):
        return draw.lognormal(np.log(mean) - np.log1p(cov**2) / 2, np.sqrt(np.log1p(cov**2)), count)

    k, depth, d70 = lognormal(52, 0.35), lognormal(13.8, 0.5 / 13.8), lognormal(4.5e-4, 0.12)
    leakage = np.sqrt(k * depth * lognormal(10, 0.15))
    length = lognormal(1, 0.1) * (46.552 + leakage * np.tanh((53.147 - 46.552) / leakage))
    scale = 2.08e-4 / np.cbrt(1.33e-6 / 9.81 * k / 86400 * length) * (d70 / 2.08e-4) ** 0.4
    shape = 0.91 * (depth / length) ** (0.28 / ((depth / length) ** 2.8 - 1) + 0.04)
    head = lognormal(1, 0.12) * 0.25 * 16.19 / 9.81 * np.tan(np.radians(37)) * scale * shape * length
    level = 8.4908 + 0.3 * lognormal(0.1158, 0.2165 / 0.1158) + head
    frequency = np.exp(np.interp(level, [10.771, 12.022, 12.421, 12.739, 12.988], -np.log([10, 100, 300, 1e3, 3e3])))
    (row,) = (row for row in rows(done["OUT_SCENARIOS"]) if (row["exit_id"], row["scenario"]) == ("123", "HL"))
    assert row["pf_piping"] == pytest.approx(np.mean(-np.expm1(-frequency)), rel=0.05)


def test_as_sheets_of_one_workbook_on_the_whole_national_file(done, tmp_path):
    def typed(cell):
        try:
            return float(cell)
        except ValueError:
            return cell or None

    def sheet(file):
        lines = decode(shared(f"data/41-4/{file}").read_bytes()).splitlines()
        return [list(map(typed, row)) for row in csv.reader(lines, delimiter="\t" if "\t" in lines[0] else ",")]

    book = write_xlsx(tmp_path / "book.xlsx", {f"Blad{n}": sheet(file) for n, file in enumerate(FILES.values())})
    again = assess(**dict.fromkeys(FILES, book), TRAJECTORY=shared("data/national/normtrajecten.shp"))
    expected = column(done["OUT_SECTIONS"], "beta_piping")
    assert column(again["OUT_SECTIONS"], "beta_piping") == pytest.approx(expected, nan_ok=True)
