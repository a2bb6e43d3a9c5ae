"""Every kind of output over an earlier one: with room, on a disk that fills up, and under Windows' rules.

Each attempt must leave all the old files, byte for byte, or all the new ones as they come out on an empty disk.
"""

import random
import re
import shutil
import warnings
import zipfile
from pathlib import Path

import pytest
from dikescan.core.errors import InputError
from dikescan.processing import headless
from dikescan.processing.demo import make_demo, write_example
from dikescan.processing.layers.disk.targets import DRIVERS
from dikescan.processing.layers.resultset import ResultSet
from dikescan.processing.layers.staging import Staging
from dikescan.processing.maps import layout, reporting
from qgis.core import QgsProject
from qgis.PyQt.QtGui import QImage
from support.cases import DIKE
from support.disks import SmallDisk, Windows, layers_in, stored
from support.layers import assess, layer

SEED, ATTEMPTS = 7, 6
TABLES = ("gpkg", "xlsx", "csv", "shp", "geojson", "geojsonl", "fgb", "gml", "kml", "ods", "sqlite", "tab", "sql")
REPORTS = {"pdf": "PDF", "png": "PNG", "html": "HTML", "report.xlsx": "XLSX", "qgz": "PROJECT"}
#: Each output is written together with a second, by default a CSV file: both appear or neither.
COMPANY = {"gpkg": "gpkg", "shp": "gpkg", "xlsx": "shp"}


def dike():
    return layer("LineString", DIKE, ["LineString (150000 450000, 150400 450000)"])


@pytest.fixture(scope="module")
def write(qgis):
    """Writes the old or the new version of one kind of output into a folder."""
    done = assess(TRAJECTORY=dike(), SPACING=200, LAND_SIDE="right", METHOD="design")
    results, project = ResultSet.around(done["OUT_SECTIONS"], done.values()).read(), QgsProject()

    def write(kind, folder, new):
        if kind in REPORTS:
            sheets = layout.Sheets(project, (80, 60))
            sheets.page("new" if new else "old")
            files = {"HTML": folder / "b.html", REPORTS[kind]: folder / f"a.{kind}"}
            reporting.export(results, sheets.layout, "new" if new else "old", files)
            project.layoutManager().clear()
            return
        files = {"OUTPUT": f"{folder}/a.{kind}", "POINTS": f"{folder}/b.{COMPANY.get(kind, 'csv')}"}
        headless.run(
            "crosssections", {"TRAJECTORY": dike(), "SPACING": 20 if new else 200, "LAND_SIDE": "right"} | files
        )

    yield write
    project.clear()


def contents(folder):
    """What a user finds in each file, without the times and the numbers that differ from one writing to the next."""
    found = {}
    for path in sorted(folder.iterdir()):
        if path.suffix == ".png":
            found[path.name] = QImage(str(path))
        elif path.suffix == ".qgz":
            with zipfile.ZipFile(path) as archive:
                found[path.name] = [archive.read(name).count(b"<") for name in archive.namelist() if ".qgs" in name]
        elif path.suffix in (".pdf", ".sql"):
            found[path.name] = len(path.read_bytes())
        elif path.suffix in DRIVERS and path.suffix != ".csv":
            found[path.name] = layers_in(path)
        else:
            found[path.name] = re.sub(rb"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d{6}", b"", path.read_bytes())
            found[path.name] = len(found[path.name]) if path.suffix in (".dat", ".map") else found[path.name]
    return found


@pytest.fixture(scope="module", params=[*TABLES, *REPORTS])
def case(request, write, tmp_path_factory):
    """The kind, a folder with its old version, and the contents and size of its new version."""
    old, new = (tmp_path_factory.mktemp("version") for _ in range(2))
    write(request.param, old, new=False)
    write(request.param, new, new=True)
    assert contents(old) != contents(new)
    return request.param, old, contents(new), sum(path.stat().st_size + 4096 for path in new.iterdir())


@pytest.fixture(scope="module")
def disk(tmp_path_factory):
    small = SmallDisk(tmp_path_factory.mktemp("disk"))
    if not small.is_real:
        warnings.warn("No tmpfs can be mounted here; a limit on file size stands in for a full disk.", stacklevel=1)
    yield small
    small.close()


def attempt(write, kind, folder, expected):
    """The error, or None when it was written."""
    before = stored(folder)
    try:
        write(kind, folder, new=True)
    except InputError as error:
        assert stored(folder) == before, error
        return str(error)
    assert contents(folder) == expected
    return None


def test_on_a_disk_that_fills_up(case, write, disk):
    kind, old, expected, size = case
    draw = random.Random(f"{SEED} {kind}")
    # One draw from each part of the range. Changing a GeoPackage takes room for its journal too.
    most, parts = (2 * size, 4 * ATTEMPTS) if kind == "gpkg" else (size, ATTEMPTS)
    rooms = [0, *(int(most * (part + draw.random()) / parts) for part in range(parts)), 8 * 2**20]
    errors = []
    for room in rooms:
        folder = shutil.copytree(old, disk.folder / "results")
        try:
            with disk.with_free(room):
                errors.append(attempt(write, kind, folder, expected))
        finally:
            shutil.rmtree(folder)
    assert errors[0] and errors[-1] is None
    assert not disk.is_real or all("the disk is full" in error for error in filter(None, errors)), errors


def test_under_the_rules_of_windows(case, write, tmp_path, monkeypatch):
    kind, old, expected, _ = case
    draw = random.Random(f"{SEED} {kind}")
    folder, windows = shutil.copytree(old, tmp_path / "results"), Windows(monkeypatch, links=draw.random() < 0.5)
    # GDAL 3.10 puts an .aux.xml beside a GeoPackage with metadata whenever any program opens it.
    movable = sorted(path for path in folder.iterdir() if ".gpkg" not in path.suffixes)
    # A GeoPackage may stay open all along, as it does in QGIS.
    always = set(folder.glob("*.gpkg"))
    for busy in draw.sample(movable, min(len(movable), 2)):
        for windows.held, windows.opens in ((always | {busy}, None), (set(always), busy)):
            assert f"'{busy.name}' is open in another program" in attempt(write, kind, folder, expected)
    windows.held, windows.opens = always, None
    assert attempt(write, kind, folder, expected) is None


def test_the_example_on_a_disk_that_fills_up(qgis, disk, tmp_path):
    write_example(tmp_path)
    folder = disk.folder / "example"
    folder.mkdir()
    layers, terrain = ((tmp_path / name).stat().st_size for name in ("inputs.gpkg", "dem.tif"))
    for room in (layers // 2, (layers if disk.is_real else 0) + terrain // 2):
        with disk.with_free(room), pytest.raises(InputError, match="could not be written"):
            write_example(folder)
        assert stored(folder) == {}


def test_the_demo_closes_its_files_before_it_moves_them(qgis, tmp_path, monkeypatch):
    run, quickly = headless.run, {"SPACING": 1000, "METHOD": "design", "SLIP_MODEL": "bishop"}
    monkeypatch.setattr(headless, "run", lambda name, given: run(name, given | quickly))
    Windows(monkeypatch)
    make_demo(tmp_path)
    assert set(stored(tmp_path)) == {".dikescan-demo", "inputs.gpkg", "dem.tif", "results.gpkg", "map.png", "demo.qgz"}


def test_an_earlier_file_is_kept_when_it_cannot_be_put_back(tmp_path, monkeypatch):
    """The user opens the first new file at once, and the second cannot go in."""
    first, second = tmp_path / "a.html", tmp_path / "b.html"
    windows, replace = Windows(monkeypatch), Path.replace
    monkeypatch.setattr(Path, "replace", lambda *paths: (replace(*paths), windows.held.update((first, second))))
    with pytest.raises(InputError, match=r"Only a\.html could be written"), Staging() as staging:
        for path in (first, second):
            path.write_text("old")
            staging.place_for(path).write_text("new")
        staging.commit()
    assert [path.read_text() for path in (first, second, *tmp_path.glob("*/earlier/a.html"))] == ["new", "old", "old"]
