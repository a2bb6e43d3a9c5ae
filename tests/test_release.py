"""The zip, and the package installed outside the checkout."""

import json
import os
import runpy
import shutil
import subprocess
import sys
import zipfile
from configparser import ConfigParser

import pytest
from support import ROOT
from support.cleandike import BETA


def test_the_zip_meets_the_rules_of_the_plugin_repository(tmp_path):
    path = runpy.run_path(str(ROOT / "tools" / "package.py"))["build"](tmp_path)
    with zipfile.ZipFile(path) as archive:
        names, metadata = archive.namelist(), ConfigParser()
        metadata.read_string(archive.read("dikescan/metadata.txt").decode())
    general = metadata["general"]
    assert {name.split("/")[0] for name in names} == {"dikescan"} and path.stat().st_size < 25e6
    assert {"dikescan/LICENSE", "dikescan/__init__.py", f"dikescan/{general['icon']}"} <= set(names)
    assert not [name for name in names if any(part in name for part in ("/.", "__pycache__", "tests/", ".so", ".sh"))]
    assert all(general[key] for key in ("name", "qgisMinimumVersion", "description", "about", "version", "author"))


#: With what pip installs today, so with newer libraries than those of the other tests.
WITHOUT_QGIS = """
import importlib.util, json, pathlib, pickle, runpy, sys
import dikescan

assert "site-packages" in dikescan.__file__ and not importlib.util.find_spec("qgis")
given = runpy.run_path(sys.argv[1])["layers"](pathlib.Path())
results = [dikescan.assess(**given | {"trajectory": given["trajectory"].to_crs(crs)}) for crs in (28992, 4326)]
sections = pickle.loads(pickle.dumps(results[1].sections))
sections.to_file("sections.gpkg")
assert sections[sections["length"] > 0].to_crs(4326).plot().get_legend()
print(json.dumps([result.cross_sections["beta_piping"].min() for result in results]))
"""


def run(folder, *command):
    """As from cron or a container: without a desktop session."""
    variables = {key: value for key, value in os.environ.items() if key != "XDG_RUNTIME_DIR"} | {"MPLBACKEND": "Agg"}
    done = subprocess.run(command, cwd=folder, env=variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done


def pip(folder, *arguments):
    """Ours, at work in the folder's environment, which so needs none of its own."""
    run(folder, sys.executable, "-P", "-m", "pip", "--python", "venv/bin/python", *arguments)


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """The working tree as a git URL, and its wheel."""
    folder = tmp_path_factory.mktemp("built")
    shutil.copytree(
        ROOT, folder / "source", ignore=shutil.ignore_patterns(".*", "build", "demo", "dist", "__pycache__")
    )
    for command in (["init"], ["add", "."], ["-c", "user.name=test", "-c", "user.email=", "commit", "-m", "all"]):
        run(folder / "source", "git", *command)
    url = "git+" + (folder / "source").as_uri().replace("://", "://localhost")  # an older pip wants a host here
    run(folder, sys.executable, "-P", "-m", "pip", "wheel", "--no-deps", url)
    return url, next(folder.glob("dikescan-*.whl"))


def test_the_wheel_holds_every_module(built):
    folders = ("core", "notebook", "processing", "ui")
    modules = [*ROOT.glob("*.py"), *(path for folder in folders for path in (ROOT / folder).rglob("*.py"))]
    with zipfile.ZipFile(built[1]) as wheel:
        held = {name for name in wheel.namelist() if name.endswith(".py")}
    assert held == {f"dikescan/{path.relative_to(ROOT).as_posix()}" for path in modules}


def test_the_demo_runs_once_installed(built, tmp_path):
    run(tmp_path, "/usr/bin/python3", "-m", "venv", "--system-site-packages", "--without-pip", "venv")
    pip(tmp_path, "install", built[1])
    done = run(tmp_path, "venv/bin/dikescan", "demo", "demo")
    assert "fails the norm" in done.stdout and not [word for word in ("ERROR", "XDG_") if word in done.stderr]
    assert (tmp_path / "demo" / "map.png").stat().st_size > 10_000
    assert list(tmp_path.glob("venv/lib/*/site-packages/dikescan/resources/translations/nl.po"))


def test_assess_runs_without_qgis_from_a_wheel_and_from_git(built, tmp_path):
    url, wheel = built
    run(tmp_path, "/usr/bin/python3", "-m", "venv", "--without-pip", "venv")
    pip(tmp_path, "install", "--no-compile", wheel)
    with pytest.raises(AssertionError, match=r'dikescan.assess needs \w+\. .*"dikescan\[geopandas\]"'):
        run(tmp_path, "venv/bin/python", "-c", "import dikescan; dikescan.assess")
    for wanted in (f"{wheel}[geopandas]", f"dikescan[geopandas] @ {url}"):
        pip(tmp_path, "install", "--no-compile", wanted)
        done = run(tmp_path, "venv/bin/python", "-c", WITHOUT_QGIS, ROOT / "tests" / "support" / "cleandike.py")
        assert json.loads(done.stdout) == pytest.approx([BETA, BETA], abs=0.06)
        pip(tmp_path, "uninstall", "--yes", "dikescan")
