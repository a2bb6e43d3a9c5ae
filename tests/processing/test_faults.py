"""A killed process and a full disk, in a process of its own."""

import resource
import signal
import subprocess
import sys

import pytest
from dikescan.processing.demo import write_example

KILL = """import os, signal, sys
from dikescan.processing import cli
from dikescan.processing.layers import geopackage
finish, done = geopackage.finish, []
def finish_and_die(*arguments):
    finish(*arguments)
    done.append(1)
    if len(done) == 2:
        os.kill(os.getpid(), signal.SIGKILL)
geopackage.finish = finish_and_die
cli.main(sys.argv[1:])"""


@pytest.fixture(scope="module")
def earlier(qgis, tmp_path_factory):
    folder = tmp_path_factory.mktemp("faults")
    given = {key: value for key, value in write_example(folder).items() if key in ("TRAJECTORY", "DEM")}
    arguments = ["run", "crosssections", *(f"{key}={value}" for key, value in given.items())]
    subprocess.run(
        [sys.executable, "-P", "-m", "dikescan", *arguments, "SPACING=500", "OUTPUT=old.gpkg"], cwd=folder, check=True
    )
    return folder, [*arguments, "SPACING=5"]


def files(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir() if path.is_file()}


def test_a_killed_process_leaves_no_half_result(earlier):
    folder, arguments = earlier
    before = files(folder)
    done = subprocess.run(
        [sys.executable, "-P", "-c", KILL, *arguments, "OUTPUT=old.gpkg", "POINTS=new.gpkg"], cwd=folder
    )
    assert done.returncode == -signal.SIGKILL and files(folder) == before


@pytest.mark.parametrize("name", ["old.gpkg", "new.csv", "new.geojson", "new.xlsx"])
def test_a_full_disk_is_reported_and_harms_nothing(earlier, name):
    folder, arguments = earlier
    before = files(folder)
    done = subprocess.run(
        [sys.executable, "-P", "-m", "dikescan", *arguments, f"OUTPUT={name}"],
        cwd=folder,
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(
            resource.RLIMIT_FSIZE, (150_000, 150_000) if "gpkg" in name else (40_000, 40_000)
        ),
    )
    assert done.returncode == 1 and "could not be written" in done.stderr and files(folder) == before
