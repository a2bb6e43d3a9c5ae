"""What the first release offered and stored still works. `../shared/released` holds its interface and its files."""

import ast
import html
import importlib
import inspect
import io
import json
import re
import shutil
import subprocess
import tarfile

import numpy as np
import pytest
from dikescan.core import language
from dikescan.core.columns import headers
from dikescan.core.columns.vocabulary import INPUTS
from dikescan.core.table import Table
from dikescan.processing.demo import write_example
from qgis.core import (
    QgsApplication,
    QgsFeatureRequest,
    QgsProcessingContext,
    QgsProcessingModelAlgorithm,
    QgsVectorLayer,
)
from support import ROOT, cleandike, desktop, shared
from support.layers import MEMORY, Log, assess, column, layer, rows, run


@pytest.fixture(scope="module")
def interface():
    return json.loads(shared("released/interface.json").read_text(encoding="utf-8"))


@pytest.fixture
def stored(qgis, tmp_path):
    """A copy, as QGIS writes beside a GeoPackage that it opens."""
    return shutil.copyfile(shared("released/format-1-results.gpkg"), tmp_path / "results.gpkg")


def test_every_algorithm_and_parameter(qgis, interface):
    for name, parameters in interface["algorithms"].items():
        algorithm = QgsApplication.processingRegistry().algorithmById(f"dikescan:{name}")
        now = {parameter.name(): parameter for parameter in algorithm.parameterDefinitions()}
        assert set(parameters) <= set(now), name
        added = [now[key] for key in now.keys() - set(parameters)]
        assert [new.name() for new in added if not new.checkValueIsAcceptable(new.defaultValue())] == [], name


def test_every_input_column(interface):
    for name in interface["input_columns"]:
        assert name in INPUTS and list(headers.match(Table.of("layer", {name: 1.0}))) == [name]


def test_every_column_of_the_demos_results(qgis, interface, tmp_path):
    """At this spacing one stretch still lies wholly behind the example's wells."""
    wanted = interface["demo_result_columns"]
    results = assess(**write_example(tmp_path), SPACING=200, **{f"OUT_{name.upper()}": MEMORY for name in wanted})
    for name, columns in wanted.items():
        assert set(columns) - set(results[f"OUT_{name.upper()}"].fields().names()) == set(), name


def test_every_module(qgis, interface):
    assert len([importlib.import_module(f"dikescan.{name}") for name in interface["modules"]]) > 150


@pytest.fixture(scope="module")
def released(qgis, interface):
    """Each module as it is now, with the statements that it had in the release."""
    done = subprocess.run(["git", "-C", ROOT, "archive", interface["commit"]], capture_output=True)
    if done.returncode:
        pytest.skip("the release is not in this checkout's history")
    with tarfile.open(fileobj=io.BytesIO(done.stdout)) as archive:
        sources = {name: archive.extractfile(name.replace(".", "/") + ".py").read() for name in interface["modules"]}
    return {name: (importlib.import_module(f"dikescan.{name}"), ast.parse(text).body) for name, text in sources.items()}


def public(statements):
    """Each name that these define, with its statement."""
    for node in statements:
        targets = node.targets if isinstance(node, ast.Assign) else [getattr(node, "target", None)]
        names = [part.id for target in targets if target for part in ast.walk(target) if isinstance(part, ast.Name)]
        names = [node.name] if isinstance(node, (ast.FunctionDef, ast.ClassDef)) else names
        yield from ((name, node) for name in names if not name.startswith("_"))


def test_every_public_name_of_a_module(released):
    names = [(key, module, name) for key, (module, body) in released.items() for name, _ in public(body)]
    lost = [f"{key}.{name}" for key, module, name in names if not hasattr(module, name)]
    # Two inner steps of `cut`, which worked on a single line across the dike.
    assert len(names) > 500 and lost == ["core.terrain.grounds.measure", "core.terrain.marks.exit_texts"]


def takes_the_arguments(function, released):
    """A call that worked then binds to the same names now: with every argument, and with the required ones alone."""
    positional = [argument.arg for argument in (*released.posonlyargs, *released.args)]
    required = positional[: len(positional) - len(released.defaults)]
    keywords = {argument.arg: default for argument, default in zip(released.kwonlyargs, released.kw_defaults)}
    signature = inspect.signature(function)
    try:
        signature.bind(*required, **{name: name for name, default in keywords.items() if default is None})
        bound = signature.bind(*positional, **{name: name for name in keywords})
    except TypeError:
        return False
    return all(bound.arguments.get(name) == name for name in positional)


def test_every_function_keeps_its_arguments(released):
    functions = [
        (f"{key}.{name}", getattr(module, name), node.args)
        for key, (module, body) in released.items()
        for name, node in public(body)
        if isinstance(node, ast.FunctionDef) and hasattr(module, name)
    ]
    changed = [name for name, now, then in functions if not takes_the_arguments(now, then)]
    assert len(functions) > 200 and not changed, " ".join(changed)


def test_stored_results_open_in_the_inspector(stored):
    desktop.install(stored.parent)
    report = desktop.drive(stored.parent, "reopen.py", DIKESCAN_TEST_RESULTS=str(stored))
    assert report["renderer"] == "categorizedSymbol"
    assert report["sections"] == QgsVectorLayer(f"{stored}|layername=sections").featureCount()
    cross_sections = rows(QgsVectorLayer(f"{stored}|layername=cross_sections"))
    (shown,) = (row for row in cross_sections if row["chainage"] == pytest.approx(report["chainage"]))
    assert report["pf_piping"] == pytest.approx(shown["pf_piping"], rel=0.05)
    assert report["with_wells"] < report["pf_piping"]


@pytest.mark.parametrize(("code", "verdict"), [("en", "fails the norm"), ("nl", "voldoet niet aan de ondergrens")])
def test_stored_results_give_a_report(stored, code, verdict):
    notes = {
        row["note"] for name in ("sections", "pipelines") for row in rows(QgsVectorLayer(f"{stored}|layername={name}"))
    }
    language.set_language(code)
    try:
        run("report", INPUT=f"{stored}|layername=sections", HTML=stored.with_suffix(".html"))
        entries = [entry for note in notes if note for entry in language.tr_note(note)]
    finally:
        language.set_language("en")
    page = html.unescape(stored.with_suffix(".html").read_text(encoding="utf-8"))
    assert verdict in page and any(entry in page for entry in entries)
    assert any(re.search(r"\b(the|and|no)\b", entry) for entry in entries) == (code == "en")


def test_stored_scenarios_give_measures(stored):
    scenarios = QgsVectorLayer(f"{stored}|layername=scenarios")
    worst = column(scenarios, "chainage")[np.nanargmax(column(scenarios, "pf_piping"))]
    near = scenarios.materialize(QgsFeatureRequest().setFilterExpression(f"abs(chainage - {worst}) < 1"))
    measures = run("designmeasures", INPUT=near, SECTIONS=f"{stored}|layername=sections")["OUTPUT"]
    assert set(column(measures, "advice")) <= {"wells", "berm", "combined"} and column(measures, "investment").min() > 0


def test_the_stored_model_runs(qgis, tmp_path):
    model, context, log = QgsProcessingModelAlgorithm(), QgsProcessingContext(), Log()
    assert model.fromFile(str(shared("released/format-1-piping.model3"))) and model.canExecute()[0]
    given = {
        "TRAJECTORY": layer("LineString", {"norm": 10_000}, ["LineString(150000 450000, 150100 450000)"]),
        "DEM": str(cleandike.write_raster(tmp_path / "dem.tif", cleandike.levels())),
        "SUBSOIL": layer("None", cleandike.SOIL, [None]),
        "WATER_LEVELS": layer("Point", {"level_loc": 1.8, "level_scale": 0.15}, ["Point(150050 450080)"]),
    }
    outputs = {output.description(): output.name() for output in model.destinationParameterDefinitions()}
    results, done = model.run(given | dict.fromkeys(outputs.values(), MEMORY), context, log)
    assert done, log.errors
    checked = context.getMapLayer(results[outputs["Cross-sections"]])
    assert column(checked, "beta_piping").min() == pytest.approx(cleandike.BETA, abs=0.06)
