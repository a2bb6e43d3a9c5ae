"""Timing and memory for the benchmarks, which report ratios within one run."""

import os
import subprocess
import sys
import time

from . import ROOT


def seconds(work, repeats=3):
    """The best of a few runs, since other load only ever adds time."""
    times = []
    for _ in range(repeats):
        start = time.perf_counter()
        work()
        times.append(time.perf_counter() - start)
    return min(times)


def command_line(folder, *arguments):
    """Seconds and peak megabytes of `dikescan ...` in a process of its own."""
    # Through a small parent: a forked child starts with its parent's peak, and ours holds the whole benchmark.
    measuring = (
        "import resource, subprocess, sys; subprocess.run(sys.argv[1:], check=True, stdout=subprocess.DEVNULL); "
        "print(resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss)"
    )
    start = time.perf_counter()
    command = [sys.executable, "-P", "-c", measuring, sys.executable, "-P", "-m", "dikescan", *map(str, arguments)]
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True, env=os.environ)
    assert done.returncode == 0, done.stderr
    return time.perf_counter() - start, int(done.stdout) / 1024


def installed(commit, folder):
    """The folder, which then holds the package as it was at that commit."""
    archive = subprocess.run(
        ["git", "archive", "--prefix=dikescan/", commit], cwd=ROOT, capture_output=True, check=True
    )
    subprocess.run(["tar", "-x"], input=archive.stdout, cwd=folder, check=True)
    return folder


def pyslope_search(circles):
    from pyslope import Material, Slope

    slope = Slope(height=10, angle=None, length=20)
    slope.set_materials(Material(unit_weight=20, friction_angle=19.6, cohesion=3, depth_to_bottom=15))
    slope.update_analysis_options(slices=50, iterations=circles)
    slope.analyse_slope()
    return slope.get_min_FOS()
