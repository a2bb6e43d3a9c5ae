"""The zip, and the package installed outside the checkout."""

import runpy
import shutil
import subprocess
import zipfile
from configparser import ConfigParser

import pytest
from support import ROOT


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


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_demo_runs_once_installed(tmp_path, source):
    def run(*command):
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    shutil.copytree(
        ROOT, tmp_path / "source", ignore=shutil.ignore_patterns(".*", "build", "demo", "dist", "__pycache__")
    )
    for command in (["init"], ["add", "."], ["-c", "user.name=test", "-c", "user.email=", "commit", "-m", "all"]):
        run("git", "-C", "source", *command)
    run("/usr/bin/python3", "-m", "venv", "--system-site-packages", "venv")
    wanted = f"git+{(tmp_path / 'source').as_uri()}"
    if source == "wheel":
        run("venv/bin/pip", "wheel", "--no-deps", wanted)
        (wanted,) = tmp_path.glob("dikescan-*.whl")
    run("venv/bin/pip", "install", wanted)
    assert "fails the norm" in run("venv/bin/dikescan", "demo", "demo")
    assert (tmp_path / "demo" / "map.png").stat().st_size > 10_000
    assert list(tmp_path.glob("venv/lib/*/site-packages/dikescan/resources/translations/nl.po"))
