"""The built zip in a clean profile of the real desktop, and of `qgis_process`."""

import json
import os
import runpy
import shutil
import subprocess
import zipfile

import pytest
from dikescan.processing.demo import write_example
from support import ROOT

SETTINGS = """[PythonPlugins]
dikescan=true
processing=true
[core]
NewsFeed\\httpsfeedqgisorg\\disabled=true
[app]
news-feed\\items\\httpsfeedqgisorg\\disabled=true
projections\\promptWhenMultipleTransformsExist=false
plugin-manager\\automatically-check-for-updates=false
[fonts]
downloadMissingFonts=false
[qgis]
checkVersion=false
[migration]
fileVersion=2
settings=true
"""


@pytest.fixture(scope="module")
def installed(qgis, tmp_path_factory):
    folder = tmp_path_factory.mktemp("desktop")
    profile = folder / "profiles" / "default"
    (profile / "QGIS").mkdir(parents=True)
    (profile / "QGIS" / "QGIS3.ini").write_text(SETTINGS)
    with zipfile.ZipFile(runpy.run_path(str(ROOT / "tools" / "package.py"))["build"](folder)) as archive:
        assert "dikescan/LICENSE" in archive.namelist() and not any("tests/" in name for name in archive.namelist())
        archive.extractall(profile / "python" / "plugins")
    parameters = write_example(folder)
    (folder / "parameters.json").write_text(json.dumps(parameters))
    # QGIS finds its Python through the PATH, so that holds the system's alone.
    environment = {"PATH": "/usr/bin:/bin", "HOME": str(folder), "LANG": "C.UTF-8", "DIKESCAN_TEST_FOLDER": str(folder)}
    return folder, parameters, environment | {k: v for k, v in os.environ.items() if k.startswith("OPENBLAS")}


def drive(installed, script, **variables):
    folder, _, environment = installed
    scripts = ROOT / "tests" / "support" / "desktop"
    (folder / "report.json").unlink(missing_ok=True)
    command = ["xvfb-run", "-a", "-s", "-screen 0 1366x768x24", "qgis", "--noversioncheck", "--nologo"]
    command += ["--profiles-path", str(folder), "--code", str(scripts / script)]
    environment = environment | variables | {"PYTHONPATH": str(scripts), "PYTHONDONTWRITEBYTECODE": "1"}
    done = subprocess.run(command, env=environment, cwd=folder, capture_output=True, text=True, timeout=400)
    assert (folder / "report.json").exists(), done.stderr
    report = json.loads((folder / "report.json").read_text())
    assert not report["errors"], report["errors"][0]
    return report


def test_from_the_example_to_a_report_through_the_dialogs(installed):
    report, folder = drive(installed, "dialogs.py"), installed[0]
    assert report["guessed"] == ["DEM", "ENTRY_LINE", "PIPELINES", "SUBSOIL", "TRAJECTORY", "WATER_LEVELS", "WELLS"]
    assert report["hatched"] and not report["runs_without_norm"] and "no norm" in report["problem"]
    assert report["cancelled"] == [True, False]  # said so, and wrote no file
    assert report["sections"] == 30 and report["switched_to"] == "class_wbi_piping"
    assert report["clicked"][0] == report["clicked"][1] and report["from_chart"][0] <= 2450 <= report["from_chart"][1]
    assert report["with_wells"] < report["stored"] / 10 and report["untouched"]
    assert report["reopened"] == report["stored"] and report["kept_spacing"] == 50
    assert report["toolbars"] == [1, 0, 1]
    assert all((folder / f"export.{kind}").stat().st_size > 5000 for kind in ("pdf", "html", "xlsx"))


def test_assess_runs_twice_from_the_toolbox_in_the_background(installed):
    report, folder = drive(installed, "toolbox.py"), installed[0]
    assert report["plugin"].startswith(str(folder)) and report["unloaded"]
    assert len(report["runs"]) == 2
    for run in report["runs"]:
        assert run["finished"] == [True] and "QgsProcessingAlgRunnerTask" in run["tasks"]
        assert run["layers"]["Sections"] == [30, "categorizedSymbol"]
        assert run["layers"]["Pipeline verdicts"] == [5, "categorizedSymbol"]


def test_qgis_process(installed):
    folder, parameters, environment = installed
    program = shutil.which("qgis_process.bin") or "qgis_process"  # Debian 12's wrapper is broken
    arguments = [f"{key}={value}" for key, value in parameters.items()] + [f"OUT_SUMMARY={folder / 'summary.csv'}"]
    environment = environment | {"QT_QPA_PLATFORM": "offscreen", "QGIS_CUSTOM_CONFIG_PATH": str(folder)}
    command = [program, "run", "dikescan:assess", "--", *arguments, "METHOD=characteristic"]
    done = subprocess.run(command, env=environment, cwd=folder, capture_output=True, text=True, timeout=400)
    assert "fails the norm" in done.stdout, done.stderr
    assert "Example,fail" in (folder / "summary.csv").read_text()
