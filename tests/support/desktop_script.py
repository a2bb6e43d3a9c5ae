"""Runs inside the QGIS desktop: `assess` from the toolbox's own dialog, twice. Reports to `report.json`."""

import json
import os
import sys
import time
import traceback
from pathlib import Path

import qgis.utils
from qgis.core import QgsApplication, QgsProcessingOutputLayerDefinition, QgsProject
from qgis.PyQt.QtCore import QTimer

import processing

FOLDER = Path(os.environ["DIKESCAN_TEST_FOLDER"])
report = {"errors": [], "runs": []}
sys.excepthook = lambda *error: report["errors"].append("".join(traceback.format_exception(*error)))


def wait(until, seconds=120):
    deadline = time.monotonic() + seconds
    while not until() and time.monotonic() < deadline:
        QgsApplication.processEvents()
        time.sleep(0.01)


def assess_once(parameters):
    tasks, finished = [], []
    watching = QgsApplication.taskManager().taskAdded.connect(
        lambda number: tasks.append(type(QgsApplication.taskManager().task(number)).__name__)
    )
    dialog = processing.createAlgorithmDialog("dikescan:assess", parameters)
    dialog.algorithmFinished.connect(lambda successful, _: finished.append(successful))
    dialog.resize(1000, 700)
    dialog.show()
    wait(lambda: False, 0.5)
    dialog.grab().save(str(FOLDER / "dialog.png"))
    dialog.runButton().click()
    wait(lambda: finished)
    wait(lambda: False, 0.5)
    dialog.close()
    QgsApplication.taskManager().taskAdded.disconnect(watching)
    layers = {
        layer.name(): [layer.featureCount(), layer.renderer().type() if layer.isSpatial() else None]
        for layer in QgsProject.instance().mapLayers().values()
        if hasattr(layer, "featureCount")
    }
    report["runs"].append({"finished": finished, "tasks": tasks, "layers": layers})


def main():
    try:
        report["plugin"] = sys.modules["dikescan"].__file__
        parameters = json.loads((FOLDER / "parameters.json").read_text())
        assess_once(parameters)
        QgsProject.instance().removeAllMapLayers()
        on_disk = QgsProcessingOutputLayerDefinition(str(FOLDER / "sections.gpkg"), QgsProject.instance())
        assess_once(parameters | {"OUT_SECTIONS": on_disk})
        qgis.utils.iface.mapCanvas().zoomToFullExtent()
        wait(lambda: False, 1.5)
        qgis.utils.iface.mainWindow().grab().save(str(FOLDER / "desktop.png"))
        qgis.utils.unloadPlugin("dikescan")
        report["unloaded"] = QgsApplication.processingRegistry().providerById("dikescan") is None
    except Exception:
        report["errors"].append(traceback.format_exc())
    (FOLDER / "report.json").write_text(json.dumps(report))
    os._exit(0)


QTimer.singleShot(500, main)
