"""The built zip in a clean profile of the real desktop, and of `qgis_process`."""

import json
import shutil
import subprocess

import pytest
from dikescan.processing.demo import write_example
from support.desktop import drive, environment, install


@pytest.fixture(scope="module")
def folder(qgis, tmp_path_factory):
    folder = tmp_path_factory.mktemp("desktop")
    install(folder)
    (folder / "parameters.json").write_text(json.dumps(write_example(folder)))
    return folder


def test_from_the_example_to_a_report_through_the_dialogs(folder):
    report = drive(folder, "dialogs.py")
    assert report["guessed"] == ["DEM", "ENTRY_LINE", "PIPELINES", "SUBSOIL", "TRAJECTORY", "WATER_LEVELS", "WELLS"]
    assert report["hatched"] and not report["runs_without_norm"] and "no norm" in report["problem"]
    assert report["cancelled"] == [True, False]  # said so, and wrote no file
    assert report["progressed"] >= 50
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
