"""Rules that hold across the tree."""

import ast
import doctest
import importlib
import runpy
import subprocess
import sys

import pytest
import tomllib
from dikescan.core.columns.results import COLUMNS
from dikescan.processing.package import version
from support import ROOT

CORE = sorted((ROOT / "core").rglob("*.py"))


def module_name(path):
    return ".".join(("dikescan", *path.relative_to(ROOT).with_suffix("").parts)).removesuffix(".__init__")


def imports(path):
    package = ".".join(("dikescan", *path.relative_to(ROOT).parent.parts))
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            base = importlib.util.resolve_name("." * node.level + (node.module or ""), package)
            yield from (f"{base}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize(
    ("folder", "forbidden"),
    [
        ("core", ("qgis", "PyQt", "osgeo", "dikescan.processing", "dikescan.ui")),
        ("processing", ("PyQt", "qgis.gui", "dikescan.ui")),
    ],
)
def test_imports_run_one_way(folder, forbidden):
    found = [(path.name, name) for path in (ROOT / folder).rglob("*.py") for name in imports(path)]
    assert len(found) > 100 and [pair for pair in found if pair[1].startswith(forbidden)] == []


#: Each uses only what stands before it. The modules of one entry may use each other.
FLOOR_PLAN = [
    "core.language core.errors core.arrays core.table core.messages core.notes core.progress core.parallel",
    "core.normal core.budget core.settings core.allowed",
    *(f"core.{name}" for name in ("mechanisms", "reliability", "columns", "terrain", "inputs", "norms")),
    "core.workbook",
    *(f"core.checks.{name}" for name in ("conditions", "piping", "overtopping", "stability", "growth", "fragility")),
    *(f"core.{name}" for name in ("pipelines", "design", "advice", "assessment", "example", "formats", "report")),
    "notebook",
    *(f"processing.{name}" for name in ("compat", "package", "parameters", "designparameters", "layers", "maps")),
    "processing.start",
    *(f"processing.{name}" for name in ("run", "stamps", "outputs", "extras", "base", "algorithms", "provider")),
    *(f"processing.{name}" for name in ("headless", "demo", "cli")),
    "ui",
]


def floor(name):
    name = name.removeprefix("dikescan.") + "."
    on = [number for number, entry in enumerate(FLOOR_PLAN) if name.startswith(tuple(f"{n}." for n in entry.split()))]
    assert on, f"give {name} a place in FLOOR_PLAN"
    return on[0]


def test_each_folder_uses_only_those_before_it():
    paths = [path for top in ("core", "notebook", "processing", "ui") for path in (ROOT / top).rglob("*.py")]
    pairs = [(module_name(path), name) for path in paths for name in imports(path) if name.startswith("dikescan.")]
    assert len(pairs) > 1000 and [(user, used) for user, used in pairs if floor(used) > floor(user)] == []


def test_a_folder_holds_at_most_14_modules():
    packages = [
        path.parent for top in ("core", "notebook", "processing", "ui") for path in (ROOT / top).rglob("__init__.py")
    ]
    sizes = {folder.name: len(list(folder.glob("[!_]*.py"))) for folder in packages}
    assert [name for name, size in sizes.items() if size > 14] == ["algorithms"]


def test_the_toolbox_loads_without_the_numerical_libraries(tmp_path):
    code = """import sys
sys.modules.update(numpy=None, scipy=None, shapely=None)
from dikescan.processing import headless
headless.start()
print(headless.algorithm("assess").canExecute())"""
    done = subprocess.run([sys.executable, "-P", "-c", code], cwd=tmp_path, capture_output=True, text=True)
    assert "(False, 'DikeScan needs numpy and scipy and shapely" in done.stdout, done.stderr


def test_the_docstring_examples():
    results = [doctest.testmod(importlib.import_module(module_name(path))) for path in CORE]
    assert sum(result.attempted for result in results) > 10 and not any(result.failed for result in results)


def test_the_wheel_has_the_plugins_version():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
    assert project["project"]["version"] == version()


def test_the_reference_pages_are_current(qgis):
    for page, content in runpy.run_path(str(ROOT / "tools" / "reference.py"))["pages"]().items():
        assert page.read_text(encoding="utf-8") == content, "run: make reference"


def test_every_result_column_is_declared(qgis, tmp_path):
    from dikescan.processing.demo import write_example
    from support.layers import MEMORY, assess, run

    results = assess(
        **write_example(tmp_path), SPACING=200, OUT_FRAGILITY=MEMORY, OUT_EXITS=MEMORY, OUT_SLIP_SURFACES=MEMORY
    )
    assert results["OUT_SLIP_SURFACES"].featureCount() > 10
    results |= run("screeningtable", INPUT=results["OUT_CROSS_SECTIONS"], CHAINAGE=300, SLIP_MODEL="bishop")
    del results["VERDICT"]
    assert {name for layer in results.values() for name in layer.fields().names()} - set(COLUMNS) == {"fid"}
