"""The built zip in a clean profile of the real desktop, and of `qgis_process`."""

import json
import shutil
import subprocess

import pytest
from dikescan.core import example
from dikescan.processing.demo import write_example
from qgis.core import QgsVectorLayer
from qgis.PyQt.QtGui import QImage
from shapely.geometry import Point
from support.desktop import drive, environment, install
from support.layers import rows


@pytest.fixture(scope="module")
def folder(qgis, tmp_path_factory):
    folder = tmp_path_factory.mktemp("desktop")
    install(folder)
    (folder / "parameters.json").write_text(json.dumps(write_example(folder)))
    return folder


@pytest.fixture(scope="module")
def walked(folder):
    """From Load example through Assess, Design and Export, to a saved project."""
    return drive(folder, "dialogs.py")


@pytest.fixture(scope="module")
def restarted(folder, walked):
    return drive(folder, "restarted.py", DIKESCAN_LANGUAGE="nl")


def stored(folder, name, with_measures=False):
    return rows(QgsVectorLayer(f"{folder}/results{' with measures' * with_measures}.gpkg|layername={name}"))


def test_from_the_example_through_the_design_to_a_report_and_a_restart(folder, walked, restarted):
    """One test, so that the desktop starts twice and no more, however the tests are spread over processes."""
    assessed_and_exported(folder, walked)
    designed(folder, walked)
    inspected_after_the_restart(folder, restarted)
    assert walked["manual"] == "Walk-through" and restarted["manual"].startswith("Stap voor stap")


def designed(folder, report):
    assert "Price of a berm" in report["bad_price"] and "cheap" in report["bad_price"]
    assert "Cancelled" in report["design_cancelled"][0] and report["design_cancelled"][1] == 0
    advice = {row["chainage"]: row for row in stored(folder, "measures")}
    before, after = stored(folder, "cross_sections"), stored(folder, "cross_sections", with_measures=True)
    advised = [row for row in after if advice[row["chainage"]]["advice"] in ("wells", "berm", "combined")]
    assert len(advised) > 10 and all(row["pf_piping"] <= row["pf_required_piping"] for row in advised)
    assert not any("exit_outside_subsoil" in (row["doubts"] or "") for row in after)
    known = [(old, new) for old, new in zip(before, after) if old["beta_piping"] is not None]
    assert all(new["beta_piping"] > old["beta_piping"] - 0.02 for old, new in known)
    assert sum(old["well_spacing"] == new["well_spacing"] == 10 for old, new in known) == 3
    assert json.loads(advice[advised[0]["chainage"]]["settings"])["berm_price"] == 30.5
    total = stored(folder, "totals")[0]["total_investment"]
    assert f"Investment: EUR {round(total, -3):,.0f}." in report["designed"] and "now meets" in report["designed"]
    assert report["listed"] >= len(advised) and report["from_table"][0] == report["from_table"][1]
    assert report["groups"] == [[f"DikeScan: results{more}", "DikeScan example"] for more in (" with measures", "")]


def inspected_after_the_restart(folder, report):
    sections, cuts = stored(folder, "sections"), stored(folder, "cross_sections")
    worst = max(range(30), key=lambda row: sections[row]["pf_total"] or 0)
    assert report["broken"] == [] and report["opened"]["section"] == report["unfiltered"] == worst
    assert report["opened"]["beta_piping"] == pytest.approx(cuts[worst]["beta_piping"])
    assert report["stepped"] == [worst + 1, worst, worst - 1, worst]
    weakest = min(cuts, key=lambda row: row["beta_stability"] or 99)
    assert report["for_stability"]["chainage"] == weakest["chainage"] != report["opened"]["chainage"]
    assert "background-color" in report["opened"]["verdict"] and "piping" in report["opened"]["heading"]
    assert "macrostabiliteit" in report["for_stability"]["heading"] and not report["at_the_start"][1]
    assert "Werklijst" in report["steps"] and "slechter uitvallen" in report["steps"]
    line = example.build().layers["trajectory"].shapes()[0]
    along, across = (Point(report[name]["at"]) for name in ("along", "across"))
    assert line.interpolate(1234).distance(along) < 15 and report["along"]["back"] == pytest.approx(1234, abs=15)
    assert line.distance(across) == pytest.approx(25, abs=4) and report["across"]["back"] == pytest.approx(25, abs=0.5)
    assert report["along"]["comes_and_goes"] and report["across"]["comes_and_goes"]
    assert QImage(str(folder / "cross-section.png")).width() == 2000 and (folder / "cross-section.svg").exists()
    assert ".png" in report["not_saved"] and not (folder / "cross-section.doc").exists()
    assert len(list((folder / "slopes").glob("*.stix"))) == 1
    assert "filter" in report["filtered"][0] and not report["filtered"][1]
    assert "Investering: EUR" in report["designed"] and report["price"] == "30,5"
    assert report["after"]["beta_piping"] > 4.15 and "ontworpen maatregelen" in report["after"]["heading"]
    assert "inputs.gpkg" in report["without_inputs"] and report["cleared"] == [None, None, False]


def assessed_and_exported(folder, report):
    assert report["guessed"] == ["DEM", "ENTRY_LINE", "PIPELINES", "SUBSOIL", "TRAJECTORY", "WATER_LEVELS", "WELLS"]
    assert report["hatched"] and not report["runs_without_norm"] and "no norm" in report["problem"]
    assert report["cancelled"] == [True, False]  # said so, and wrote no file
    assert report["progressed"] >= 50
    for said, at_the_end in (report["assess_said"], report["design_said"]):
        assert said and all(" %, about " in words for words in said) and not at_the_end
    assert report["sections"] == 30 and report["switched_to"] == "class_wbi_piping"
    assert report["clicked"][0] == report["clicked"][1] and report["from_chart"][0] <= 2450 <= report["from_chart"][1]
    assert report["with_wells"] < report["stored"] / 10 and report["untouched"]
    assert report["reopened"] == report["stored"] and report["kept_spacing"] == 100
    assert report["toolbars"] == [1, 0, 1]
    assert all((folder / f"export.{kind}").stat().st_size > 5000 for kind in ("pdf", "html", "xlsx"))


def test_assess_runs_twice_from_the_toolbox_in_the_background(folder):
    report = drive(folder, "toolbox.py")
    assert report["plugin"].startswith(str(folder)) and report["unloaded"]
    assert len(report["runs"]) == 2
    for run in report["runs"]:
        assert run["finished"] == [True] and "QgsProcessingAlgRunnerTask" in run["tasks"]
        assert run["layers"]["Sections"] == [30, "categorizedSymbol"]
        assert run["layers"]["Pipeline verdicts"] == [5, "categorizedSymbol"]


def test_qgis_process(folder):
    parameters = json.loads((folder / "parameters.json").read_text()) | {"SPACING": 300}
    program = shutil.which("qgis_process.bin") or "qgis_process"  # Debian 12's wrapper is broken
    arguments = [f"{key}={value}" for key, value in parameters.items()] + [f"OUT_SUMMARY={folder / 'summary.csv'}"]
    variables = environment(folder) | {"QT_QPA_PLATFORM": "offscreen", "QGIS_CUSTOM_CONFIG_PATH": str(folder)}
    command = [program, "run", "dikescan:assess", "--", *arguments, "METHOD=characteristic"]
    done = subprocess.run(command, env=variables, cwd=folder, capture_output=True, text=True)
    assert "fails the norm" in done.stdout, done.stderr
    assert "Example,fail" in (folder / "summary.csv").read_text(encoding="utf-8-sig")
