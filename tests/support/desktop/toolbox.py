"""`assess` from the toolbox's own dialog, twice."""

import json
import sys

import qgis.utils
from driving import FOLDER, drive, picture, report, wait
from qgis.core import QgsApplication, QgsProcessingOutputLayerDefinition, QgsProject

import processing


def assess_once(parameters):
    tasks, finished = [], []
    watching = QgsApplication.taskManager().taskAdded.connect(
        lambda number: tasks.append(type(QgsApplication.taskManager().task(number)).__name__)
    )
    dialog = processing.createAlgorithmDialog("dikescan:assess", parameters)
    dialog.algorithmFinished.connect(lambda successful, _: finished.append(successful))
    dialog.resize(1000, 700)
    dialog.show()
    picture(dialog, "toolbox")
    dialog.runButton().click()
    wait(lambda: finished)
    wait()
    dialog.close()
    QgsApplication.taskManager().taskAdded.disconnect(watching)
    layers = {
        layer.name(): [layer.featureCount(), layer.renderer().type() if layer.isSpatial() else None]
        for layer in QgsProject.instance().mapLayers().values()
        if hasattr(layer, "featureCount")
    }
    report.setdefault("runs", []).append({"finished": finished, "tasks": tasks, "layers": layers})


@drive
def main():
    report["plugin"] = sys.modules["dikescan"].__file__
    parameters = json.loads((FOLDER / "parameters.json").read_text()) | {"SPACING": 300}
    assess_once(parameters)
    QgsProject.instance().removeAllMapLayers()
    on_disk = QgsProcessingOutputLayerDefinition(str(FOLDER / "sections.gpkg"), QgsProject.instance())
    assess_once(parameters | {"OUT_SECTIONS": on_disk})
    qgis.utils.unloadPlugin("dikescan")
    report["unloaded"] = QgsApplication.processingRegistry().providerById("dikescan") is None
