"""Writes the example models. Run it on the oldest QGIS that we support, whose files all later ones read."""

from __future__ import annotations

from dataclasses import replace

from dikescan import classFactory
from dikescan.processing import headless
from dikescan.processing import parameters as p
from dikescan.processing.provider import MODELS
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


def write(file: str, title: str, inputs: tuple[p.Parameter, ...], steps: list[Step]) -> None:
    model = QgsProcessingModelAlgorithm(title, "Example models")
    for number, parameter in enumerate(inputs):
        component = QgsProcessingModelParameter(parameter.name)
        component.setPosition(QPointF(130, 60 + 90 * number))
        model.addModelParameter(parameter.definition(), component)
    for number, (name, parameters, outputs) in enumerate(steps):
        child = QgsProcessingModelChildAlgorithm(f"dikescan:{name}")
        child.setChildId(name)
        child.setDescription(child.algorithm().displayName())
        child.setPosition(QPointF(450, 60 + 100 * number))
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
    model.toFile(str(MODELS / file))


if __name__ == "__main__":
    headless.start()
    plugin = classFactory(None)
    plugin.initProcessing()
    results = {"OUTPUT": "Sections", "OUT_CROSS_SECTIONS": "Cross-sections", "OUT_SUMMARY": "Summary"}
    last: Step = ("assemble", {"INPUT": "overtopping", "TRAJECTORY": "TRAJECTORY"}, results)
    write("piping.model3", "Piping step by step", _INPUTS, [*_START, last])
    delivery = p.File("KLIC", "KLIC delivery", "Its zip, or the XML file in it.", "KLIC delivery (*.zip *.xml *.gml)")
    check: Step = (
        "pipelines",
        {"INPUT": "overtopping", "PIPELINES": "importklic"},
        {"OUT_PIPELINES": "Pipeline verdicts"},
    )
    write(
        "klic.model3",
        "From KLIC to pipeline verdicts",
        (*_INPUTS, delivery),
        [*_START, ("importklic", {"INPUT": "KLIC"}, {}), check],
    )
