"""The built zip in a clean profile of the real desktop. The other files here are scripts that run inside it."""

import json
import os
import runpy
import subprocess
import zipfile
from pathlib import Path

from .. import ROOT

SCRIPTS = Path(__file__).parent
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


def install(folder):
    profile = folder / "profiles" / "default"
    (profile / "QGIS").mkdir(parents=True)
    (profile / "QGIS" / "QGIS3.ini").write_text(SETTINGS)
    with zipfile.ZipFile(runpy.run_path(str(ROOT / "tools" / "package.py"))["build"](folder)) as archive:
        archive.extractall(profile / "python" / "plugins")


def environment(folder):
    """QGIS finds its Python through the PATH, so that holds the system's alone."""
    own = {"PATH": "/usr/bin:/bin", "HOME": str(folder), "LANG": "C.UTF-8", "DIKESCAN_TEST_FOLDER": str(folder)}
    return own | {key: value for key, value in os.environ.items() if key.startswith(("OPENBLAS", "OMP_"))}


def drive(folder, script, **variables):
    """Runs a script in the desktop that was installed in this folder, and gives its report."""
    (folder / "report.json").unlink(missing_ok=True)
    command = ["xvfb-run", "-a", "-s", "-screen 0 1366x768x24", "qgis", "--noversioncheck", "--nologo"]
    command += ["--profiles-path", str(folder), "--code", str(SCRIPTS / script)]
    variables |= {"PYTHONPATH": str(SCRIPTS), "PYTHONDONTWRITEBYTECODE": "1"}
    done = subprocess.run(command, env=environment(folder) | variables, cwd=folder, capture_output=True, text=True)
    assert (folder / "report.json").exists(), done.stderr
    report = json.loads((folder / "report.json").read_text())
    assert not report["errors"], report["errors"][0]
    return report
