"""A script: `dikescan run assess ...` of whichever release is on the path, which then prints what it took as JSON.

The time starts once Python and QGIS have loaded, so that a part of a dike can be scaled.
"""

import importlib
import json
import os
import sys
import time

from dikescan.core import assessment
from dikescan.processing import cli, headless

STEPS = ("cut", "attach", "check_piping", "check_wells", "check_overtopping", "check_stability", "check_pipelines")
spent, asked = {}, []


def timed(name, step):
    def run(*arguments, **keywords):
        start = time.perf_counter()
        result = step(*arguments, **keywords)
        spent[name.removeprefix("check_")] = time.perf_counter() - start
        return result

    return run


def is_cancelled(feedback):
    asked.append((time.perf_counter(), feedback.progress()))
    return False


if __name__ == "__main__":
    headless.start()
    importlib.import_module("dikescan.processing.outputs")
    for name in STEPS:
        setattr(assessment, name, timed(name, getattr(assessment, name)))
    headless._Console.isCanceled = is_cancelled
    start, used = time.perf_counter(), sum(os.times()[:4])
    status = cli.main(["run", "assess", *sys.argv[1:]])
    seconds = time.perf_counter() - start
    times = [0.0, *(moment - start for moment, _ in asked), seconds]
    measured = {"seconds": seconds, "cores": (sum(os.times()[:4]) - used) / seconds, "steps": spent}
    measured["deaf"] = max(later - earlier for earlier, later in zip(times, times[1:]))
    measured["uneven"] = max(abs(percent - 100 * (moment - start) / seconds) for moment, percent in asked)
    print(json.dumps(measured))
    sys.exit(status)
