import os
import subprocess
import sys

import pytest
from dikescan.processing import package
from dikescan.processing.cli import main
from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtGui import QImage
from support.cases import ROW
from support.layers import column


def test_the_demo_writes_a_project_a_picture_and_a_verdict(qgis, tmp_path):
    done = subprocess.run(
        [sys.executable, "-P", "-m", "dikescan", "demo", "made"], cwd=tmp_path, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stderr
    assert "Trajectory Example fails the norm" in done.stdout and "ERROR" not in done.stderr
    assert "could hide a weaker dike: screen_end, unseen_ground.\n" in done.stdout
    (tmp_path / "made").rename(tmp_path / "moved")
    project = QgsProject()
    assert project.read(str(tmp_path / "moved" / "demo.qgz"))
    assert all(layer.isValid() for layer in project.mapLayers().values())
    (sections,) = project.mapLayersByName("Sections (BOI 2023)")
    assert {"+III", "0", "-II", None} <= set(column(sections, "class_boi"))
    assert set(column(sections, "method")) - {None} == {"probabilistic"}
    image = QImage(str(tmp_path / "moved" / "map.png"))
    on_map = {
        image.pixelColor(x, y).name() for x in range(0, 3 * image.width() // 4, 3) for y in range(0, image.height(), 3)
    }
    assert {"#228b22", "#ffff00", "#ff0000", "#a6a6a6"} <= on_map
    project.clear()


def test_the_demo_spares_a_users_files(qgis, tmp_path, capsys):
    (tmp_path / "dem.tif").write_text("mine")
    assert main(["demo", str(tmp_path)]) == 1
    assert (tmp_path / "dem.tif").read_text() == "mine" and "empty folder" in capsys.readouterr().err


@pytest.fixture
def table(qgis, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "in.csv").write_text(",".join(ROW) + "\n" + ",".join(map(str, ROW.values())))
    return tmp_path


def test_run(table):
    assert main(["run", "dikescan:piping", "INPUT=in.csv", "method=design", "OUTPUT=out.csv"]) == 0
    assert "design" in (table / "out.csv").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("pipping", "no algorithm 'pipping'"),
        ("piping INPUT=in.csv", "needs OUTPUT"),
        ("piping INPUT=absent.csv OUTPUT=out.csv", "'absent.csv' cannot be opened"),
        ("piping INPUT=in.csv OUTPUT=out.csv METHOD=quick", "METHOD"),
        ("piping INPUT=in.csv OUTPUT=out.csv SEED=many", "SEED cannot be 'many'; give a whole number from 0 to"),
        ("piping INPUT=in.csv OUTPUT=out.csv LEVEL_OFFSET=50", "give a value from -10 to 10"),
        ("piping INPUT=in.csv OUTPUT=out.csv NORM=1", "in years from 2 to"),
        ("piping INPUT=in.csv OUTPUT=out.csv TRAJECTORY_LENGTH=12.500", "could be 12.5 or 12500"),
        ("piping INPUT=in.csv OUTPUT=out.csv TRAJECTORY_LENGTH=12,5", "No trajectory is 12.5 m long"),
        ("piping INPUT=in.csv OUTPUT=out.csv NORM=300 norm=3000", "NORM is given twice"),
        ("piping INPUT=in.csv OUTPUT=out.csv DEM=x", "no parameter DEM"),
        ("piping in.csv", "KEY=VALUE"),
        ("craters INPUT=in.csv OUTPUT=out.csv", "Layer 'in' has no column 'diameter'"),
    ],
)
def test_mistakes_get_one_plain_line(table, capsys, arguments, message):
    assert main(["run", *arguments.split()]) == 1
    error = capsys.readouterr().err
    assert message in error and error.count("\n") == 1 and not (table / "out.csv").exists()


def test_help(qgis, capsys):
    assert main(["help"]) == main(["help", "assess"]) == 0
    text = capsys.readouterr().out
    assert "reliefwells" in text and "LAND_SIDE" in text and "Default 25." in text


def test_a_decimal_comma(table):
    assert main(["run", "piping", "INPUT=in.csv", "LEVEL_OFFSET=0,25", "OUTPUT=out.gpkg"]) == 0
    assert column(QgsVectorLayer("out.gpkg"), "design_level")[0] == ROW["water_level"] + 0.25


@pytest.mark.parametrize("arguments", ["help piping", "run piping INPUT=in.csv OUTPUT=out.csv"])
def test_a_reader_that_has_gone_costs_neither_a_traceback_nor_the_result(table, arguments):
    reading, writing = os.pipe()
    os.close(reading)
    command = [sys.executable, "-P", "-m", "dikescan", *arguments.split()]
    done = subprocess.run(command, stdout=writing, stderr=subprocess.PIPE, text=True)
    os.close(writing)
    assert (done.returncode, done.stderr) == (0, "") and (table / "out.csv").exists() == arguments.startswith("run")


def test_a_library_that_is_too_old_is_named(table, monkeypatch, capsys):
    assert package.lacking_libraries() == ""
    monkeypatch.setattr("scipy.__version__", "1.5.1")
    assert main(["run", "piping", "INPUT=in.csv", "OUTPUT=out.csv"]) == 1
    assert "needs scipy 1.7 or later, and this QGIS has 1.5.1" in capsys.readouterr().err
