"""Writes the example models, in each language. Run it on the oldest QGIS that we support: later ones read its files."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path

from dikescan import classFactory
from dikescan.core.language import CATALOGUES, set_language, tr
from dikescan.processing import headless
from dikescan.processing import parameters as p
from dikescan.processing.provider import MODEL_TITLES, MODELS
from qgis.core import (
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsProcessingModelOutput,
    QgsProcessingModelParameter,
)
from qgis.PyQt.QtCore import QPointF

Source = QgsProcessingModelChildParameterSource
#: An algorithm, its parameters (a model input's name, or another step's id), and its outputs with their titles.
Step = tuple[str, dict[str, str], dict[str, str]]
_INPUTS = (
    p.TRAJECTORY,
    p.DEM,
    replace(p.SUBSOIL, optional=False),
    replace(p.WATER_LEVELS, optional=False),
    p.ENTRY_LINE,
)
_START: list[Step] = [
    ("crosssections", {name: name for name in ("TRAJECTORY", "DEM", "WATER_LEVELS", "ENTRY_LINE")}, {}),
    ("attachdata", {"INPUT": "crosssections"} | {name: name for name in ("SUBSOIL", "WATER_LEVELS", "ENTRY_LINE")}, {}),
    ("piping", {"INPUT": "attachdata"}, {}),
    ("overtopping", {"INPUT": "piping"}, {}),
]


def write(path: Path, title: str, inputs: tuple[p.Parameter, ...], steps: list[Step]) -> None:
    model = QgsProcessingModelAlgorithm(title, tr("Example models"))
    for number, parameter in enumerate(inputs):
        component = QgsProcessingModelParameter(parameter.name)
        component.setPosition(QPointF(130, 60 + 90 * number))
        model.addModelParameter(parameter.definition(), component)
    for number, (name, parameters, outputs) in enumerate(steps):
        child = QgsProcessingModelChildAlgorithm(f"dikescan:{name}")
        child.setChildId(name)
        child.setDescription(child.algorithm().displayName())
        child.setPosition(QPointF(450, 60 + 100 * number))
        for definition in child.algorithm().parameterDefinitions():
            # The designer wants a value for all that is not optional, also where there is a default.
            if definition.defaultValue() is not None and definition.name() not in parameters:
                child.addParameterSources(definition.name(), [Source.fromStaticValue(definition.defaultValue())])
        for key, origin in parameters.items():
            source = Source.fromModelParameter(origin) if origin.isupper() else Source.fromChildOutput(origin, "OUTPUT")
            child.addParameterSources(key, [source])
        made = {label: QgsProcessingModelOutput(label, label) for label in outputs.values()}
        for row, (key, label) in enumerate(outputs.items()):
            made[label].setChildId(name)
            made[label].setChildOutputName(key)
            made[label].setPosition(QPointF(760, 60 + 100 * number + 55 * row))
        child.setModelOutputs(made)
        model.addChildAlgorithm(child)
    model.updateDestinationParameters()
    model.toFile(str(path))


def write_all(folder: Path) -> None:
    """In the current language."""
    folder.mkdir(exist_ok=True)
    results = {"OUTPUT": tr("Sections"), "OUT_CROSS_SECTIONS": tr("Cross-sections"), "OUT_SUMMARY": tr("Summary")}
    last: Step = ("assemble", {"INPUT": "overtopping", "TRAJECTORY": "TRAJECTORY"}, results)
    write(folder / "piping.model3", tr(MODEL_TITLES["piping"]), _INPUTS, [*_START, last])
    delivery = p.File("KLIC", "KLIC delivery", "Its zip, or the XML file in it.", "KLIC (*.zip *.xml *.gml)")
    verdicts = {"OUT_PIPELINES": tr("Pipeline verdicts")}
    check: Step = ("pipelines", {"INPUT": "overtopping", "PIPELINES": "importklic"}, verdicts)
    steps = [*_START, ("importklic", {"INPUT": "KLIC"}, {}), check]
    write(folder / "klic.model3", tr(MODEL_TITLES["klic"]), (*_INPUTS, delivery), steps)


if __name__ == "__main__":
    headless.start()
    plugin = classFactory(None)
    plugin.initProcessing()
    for code in {"en", *(path.name.partition(".")[0] for path in CATALOGUES.glob("*.po"))}:
        set_language(code)
        write_all(MODELS if code == "en" else MODELS / code)
