"""The example models, in each language, and the values that batch mode gives."""

import runpy

import pytest
from dikescan.core import language
from dikescan.processing import compat
from dikescan.processing.provider import ALGORITHMS, MODELS, Provider
from qgis.core import QgsProcessingContext, QgsProcessingModelAlgorithm, QgsProcessingOutputLayerDefinition
from support import ROOT, cleandike, shared
from support.cases import DIKE
from support.layers import MEMORY, Log, column, layer, run

FILES = [f"{folder}{name}.model3" for folder in ("", "nl/") for name in ("piping", "klic")]


def opened(path):
    model = QgsProcessingModelAlgorithm()
    assert model.fromFile(str(path))
    return model


def described(model):
    steps = model.childAlgorithms().items()
    values = {(name, key): s[0].staticValue() for name, step in steps for key, s in step.parameterSources().items()}
    labels = sorted(parameter.description() for parameter in model.parameterDefinitions())
    return model.name(), labels, {name: step.description() for name, step in steps}, values


@pytest.fixture
def in_language(qgis):
    yield language.set_language
    language.set_language("en")


@pytest.mark.parametrize("file", FILES)
def test_the_designer_finds_no_fault_and_the_file_is_current(in_language, tmp_path, file):
    model = opened(MODELS / file)
    assert model.validate() == (True, [])
    in_language("nl" if "/" in file else "en")
    runpy.run_path(str(ROOT / "tools" / "models.py"))["write_all"](tmp_path)
    assert described(model) == described(opened(tmp_path / (MODELS / file).name)), "run: tools/models.py"


@pytest.mark.parametrize("file", ["nl/piping.model3", "nl/klic.model3"])
def test_a_dutch_model_runs(qgis, tmp_path, file):
    model, context, log = opened(MODELS / file), QgsProcessingContext(), Log()
    given = {
        "TRAJECTORY": layer("LineString", {"norm": 10_000}, ["LineString(150000 450000, 150100 450000)"]),
        "DEM": str(cleandike.write_raster(tmp_path / "dem.tif", cleandike.levels())),
        "SUBSOIL": layer("None", cleandike.SOIL, [None]),
        "WATER_LEVELS": layer("Point", {"level_loc": 1.8, "level_scale": 0.15}, ["Point(150050 450080)"]),
    }
    given |= {"KLIC": str(shared("data/formats/klic_imkl_1.2.zip"))} if "klic" in file else {}
    outputs = {output.description(): output.name() for output in model.destinationParameterDefinitions()}
    results, done = model.run(given | dict.fromkeys(outputs.values(), MEMORY), context, log)
    assert done, log.errors
    if "klic" in file:
        pipes = run("importklic", INPUT=given["KLIC"])["OUTPUT"].featureCount()
        assert len(column(context.getMapLayer(results[outputs["Oordeel per leiding"]]), "verdict")) == pipes > 0
    else:
        betas = column(context.getMapLayer(results[outputs["Dwarsprofielen"]]), "beta_piping")
        assert betas.min() == pytest.approx(cleandike.BETA, abs=0.06)


def test_a_dutch_toolbox_shows_the_dutch_models_and_keeps_the_english_ids(in_language):
    in_language("nl")
    provider = Provider()
    provider.refreshAlgorithms()
    models = [own for own in provider.algorithms() if isinstance(own, QgsProcessingModelAlgorithm)]
    assert len(provider.algorithms()) == len(ALGORITHMS) + 4
    assert {model.name(): bool(model.flags() & compat.HIDDEN) for model in models} == {
        "Piping stap voor stap": False,
        "Van KLIC naar een oordeel per leiding": False,
        "Piping step by step": True,
        "From KLIC to pipeline verdicts": True,
    }


def test_an_output_that_batch_mode_leaves_empty_is_not_made(qgis, tmp_path):
    outputs = {name: QgsProcessingOutputLayerDefinition("") for name in ("OUT_SECTIONS", "OUT_FRAGILITY", "OUT_EXITS")}
    outputs["OUT_SUMMARY"] = QgsProcessingOutputLayerDefinition(str(tmp_path / "summary.gpkg"))
    dike = layer("LineString", DIKE, ["LineString(150000 450000, 150100 450000)"])
    assert set(run("assess", TRAJECTORY=dike, SPACING=100, **outputs)) == {"OUT_SUMMARY", "VERDICT"}
