"""OTHER_RESULTS through the public algorithms."""

import csv
import json

import pytest
from support import shared
from support.cases import DIKE
from support.layers import MEMORY, assess, column, layer, rows, run

KEYS = {"STPH": "piping", "STBI": "stability", "GEKB": "overtopping", "DA": "dunes", "STKWp": "structure_strength"}
KEYS |= {"HTKW": "structure_height", "BSKW": "closure"}


def written(path, records):
    with path.open("w", newline="") as file:
        writer = csv.DictWriter(file, dict.fromkeys(key for record in records for key in record), delimiter=";")
        writer.writeheader()
        writer.writerows(records)
    return path


def as_rows(case):
    for mechanism in case["mechanisms"]:
        ends = [section["from_km"] for section in mechanism["sections"][1:]] + [case["length_km"]]
        for section, end in zip(mechanism["sections"], ends):
            name = "cross_section" if "p_cross_section" in section else "section"
            yield {
                "mechanism": mechanism["code"],
                "from_m [km]": section["from_km"],
                "to_m [km]": end,
                "pf": "NR" if section["class"] == "NR" else section[f"p_{name}"],
                "applies_to": name,
                "n_trajectory": mechanism["N_trajectory"],
                "correlated": mechanism["correlated"],
                "source": "Deltares",
            }


@pytest.mark.parametrize("number", range(3))
def test_deltares_benchmarks_with_all_their_mechanisms(qgis, tmp_path, number):
    case = json.loads(shared("reference/assembly_benchmarks.json").read_text())[number]
    theirs = list(as_rows(case))
    places = [{key: row[key] for key in ("from_m [km]", "to_m [km]")} for row in theirs if row["mechanism"] == "STPH"]
    done = run(
        "assemble",
        INPUT=written(tmp_path / "sections.csv", places),
        OTHER_RESULTS=written(tmp_path / "results.csv", theirs),
        NORM=str(case["p_lower"]),
        SIGNAL_VALUE=str(case["p_signal"]),
        TRAJECTORY_LENGTH=1000 * case["length_km"],
        OUT_SUMMARY=MEMORY,
    )
    (summary,), (_, total, grade, *_) = rows(done["OUT_SUMMARY"]), case["verdict_sheet_rows"][1]
    for mechanism in case["mechanisms"]:
        assert summary[f"pf_{KEYS[mechanism['code']]}"] == pytest.approx(mechanism["p_partial"], rel=1e-6, abs=0)
    assert summary["pf_total"] == pytest.approx(total, rel=1e-6)
    assert (summary["verdict"], summary["class_trajectory"]) == ("fail", grade)
    assert ("at least" in summary["conclusion"]) == (case["verdict_sheet_rows"][0][1] == "GR")
    piping = next(mechanism for mechanism in case["mechanisms"] if mechanism["code"] == "STPH")
    classes = [{"+0": "0", "D": None}.get(section["class"], section["class"]) for section in piping["sections"]]
    assert list(column(done["OUTPUT"], "class_boi_piping")) == classes


def test_assess_with_a_dutch_table_and_a_structure_on_the_map(qgis, tmp_path):
    line = layer("LineString", DIKE, ["LINESTRING(150000 450000, 150300 450000)"])
    common = {"TRAJECTORY": line, "METHOD": "design", "LAND_SIDE": "right", "SPACING": 50}
    path = tmp_path / "riskeer.csv"
    text = "Toetsspoor;Van;Tot;Faalkans per vak [1/jaar];Bron\r\nPiping;0;300;1/2.500.000;Riskeer 24 (België)\r\n"
    path.write_bytes(text.encode("cp1252"))
    sections = assess(OTHER_RESULTS=path, **common)["OUT_SECTIONS"]
    assert column(sections, "pf_total") == pytest.approx([4e-7] * 3)
    assert set(column(sections, "other_results")) == {"piping: Riskeer 24 (België)"}
    sluice = layer("Point", {"mechanism": "BSKW", "beta": 2.0, "source": "Riskeer"}, ["POINT(150170 450004)"])
    done = assess(OTHER_RESULTS=sluice, **common)
    assert list(column(done["OUT_SECTIONS"], "class_boi_closure")) == [None, "-III", None]
    assert column(done["OUT_SUMMARY"], "verdict")[0] == "fail"
