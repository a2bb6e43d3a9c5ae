"""A whole assessment on the command line, beside release f16d6fb: the demo, and 27 km that differ everywhere."""

import json
import os
import sqlite3
import subprocess
import sys
import time
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path

import pytest
from dikescan.core import example
from dikescan.processing.demo import write_example
from support import ROOT
from support.longdike import SPREADS, STRETCH, write_long_dike
from support.measure import installed

COUNTRY = 3449  # km of primary dikes
#: With spreads on the strengths and without: how many times faster than the release.
AIMS = pytest.mark.parametrize(("spreads", "aim"), [(True, 8), (False, 4)], ids=["spreads", "plain"])


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    return installed("f16d6fb", tmp_path_factory.mktemp("release"))


def megabytes(pid):
    """Of a process and its children. What they share counts once."""
    total = 0.0
    with suppress(OSError):
        lines = Path(f"/proc/{pid}/smaps_rollup").read_text().splitlines()
        total += sum(int(line.split()[1]) for line in lines if line.startswith("Pss:")) / 1024
        total += sum(map(megabytes, Path(f"/proc/{pid}/task/{pid}/children").read_text().split()))
    return total


def assessed(folder, parameters, name, before=None, one_core=False):
    outputs = {f"OUT_{layer}": folder / f"{name}.gpkg" for layer in ("SECTIONS", "CROSS_SECTIONS", "PIPELINES")}
    command = [sys.executable, "-P", ROOT / "tests/support/timed.py"]
    command += [f"{key}={value}" for key, value in (parameters | outputs).items()]
    command = ["taskset", "-c", str(max(os.sched_getaffinity(0))), *command] if one_core else command
    environment, log, peak = os.environ | ({"PYTHONPATH": str(before)} if before else {}), folder / "log.txt", 0.0
    with log.open("w") as said, subprocess.Popen(command, stdout=said, stderr=said, env=environment) as process:
        while process.poll() is None:
            peak = max(peak, megabytes(process.pid))
            time.sleep(0.5)
    assert process.returncode == 0, log.read_text()
    return json.loads(next(line for line in log.read_text().splitlines() if line.startswith("{"))) | {"peak": peak}


def results(path):
    with closing(sqlite3.connect(path)) as stored:
        query = "select beta_piping, beta_stability, pf_pipelines, slip_xz from cross_sections"
        return stored.execute(query).fetchall(), stored.execute("select ratio_stability from pipelines").fetchall()


@AIMS
def test_the_demo(qgis, release, tmp_path, monkeypatch, spreads, aim):
    made = example.build()
    subsoil = made.layers["subsoil"].with_columns(SPREADS if spreads else {})
    monkeypatch.setattr(example, "build", lambda: replace(made, layers=made.layers | {"subsoil": subsoil}))
    inputs = write_example(tmp_path)
    runs = (("old", release, False), ("all", None, False), ("one", None, True))
    # The least of two turns, since the pace of a shared machine drifts.
    turns = [[assessed(tmp_path, inputs, *run)["seconds"] for run in runs] for _ in range(2)]
    old, new, one = map(min, *turns)
    print(f"\nThe demo, spreads {spreads}: the release {old:.1f} s; now {new:.1f} s, {old / new:.1f} times")
    print(f"On one core {one:.1f} s, {old / one:.1f} times")
    assert old / new >= aim


@AIMS
def test_27_km(release, tmp_path, spreads, aim):
    part, whole = (write_long_dike(tmp_path / str(count), count, spreads) for count in (1, 10))
    before = assessed(tmp_path, part, "before", release)["seconds"]
    short, new = assessed(tmp_path, part, "short"), assessed(tmp_path, whole, "all")
    # Before and after, since the pace of a shared machine drifts.
    old = 10 * (before + assessed(tmp_path, part, "after", release)["seconds"]) / 2
    one, seconds = assessed(tmp_path, whole, "one", one_core=True), new["seconds"]
    print(f"\n27 km, spreads {spreads}: the release {old:.0f} s, run twice on the first tenth and scaled")
    for label, run in (("All cores", new), ("One core", one)):
        steps = ", ".join(f"{name} {spent:.1f}" for name, spent in run["steps"].items())
        print(f"{label}: {run['seconds']:.1f} s, {old / run['seconds']:.1f} times; {run['cores']:.2f} cores in use")
        print(f"  {run['peak']:.0f} MB; seconds per step: {steps}")
        print(f"  the bar is at most {run['uneven']:.0f} % off; cancel waits at most {run['deaf']:.1f} s")
    print(f"Ten times the length takes {seconds / short['seconds']:.1f} times as long")
    print(f"Scaled to the country's {COUNTRY} km: {seconds * COUNTRY / (10 * STRETCH / 1000) / 60:.0f} minutes")
    rows, pipes = results(tmp_path / "all.gpkg")
    assert (rows, pipes) == results(tmp_path / "one.gpkg") and len({row[1] for row in rows}) == len(rows) > 1080
    assert seconds <= 11 * short["seconds"] and new["peak"] < 2000
    assert max(new["deaf"], one["deaf"]) < 2 and max(new["uneven"], one["uneven"]) < 15
    assert old / seconds >= aim
