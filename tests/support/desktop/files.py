"""What must not be lost or break in the desktop: a second run, Export over files, and the inspector's charts."""

import gc
from pathlib import Path

import qgis.utils
from driving import FOLDER, WATCH, drive, picture, report, wait, window
from qgis.core import QgsLayoutExporter, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QTimer, qInstallMessageHandler
from qgis.PyQt.QtWidgets import QApplication, QMessageBox

project = QgsProject.instance()


def assess(spacing):
    dialog = window("assess")
    for role, picker in dialog.pickers.items():
        picker.setLayer(project.mapLayersByName("dike")[0] if role == "TRAJECTORY" else None)
    dialog.spacing.setValue(spacing)
    wait()
    dialog.file.setFilePath(str(FOLDER / "results.gpkg"))
    dialog.start.click()
    wait(lambda: dialog.task is None)
    assert project.mapLayersByName("Sections"), dialog.messages.toPlainText()
    dialog.close()
    return project.mapLayersByName("Sections")[0]


def export(answer=None):
    """Returns what the window says afterwards."""

    def reply():
        question = QApplication.activeModalWidget()
        report.setdefault("asked", []).append(question.text())
        question.grab().save(str(FOLDER / "question.png"))
        question.button(answer).click()

    dialog = qgis.utils.plugins["dikescan"].desktop.windows["export"]
    if answer is not None:
        WATCH.stop()
        QTimer.singleShot(0, reply)
    dialog.start.click()
    WATCH.start()
    wait()
    return dialog.message.text()


def move_the_inspector():
    """With the collector off, a painter that is left to it outlives its event for certain, and Qt says so."""
    dock = window("inspect")
    said = []
    before = qInstallMessageHandler(lambda _kind, _place, text: said.append(text))
    gc.disable()
    dock.tabs.setCurrentWidget(dock.tabs.curves)
    wait()
    dock.setFloating(True)
    wait()
    dock.resize(700, 640)
    wait()
    dock.setFloating(False)
    wait()
    gc.enable()
    qInstallMessageHandler(before)
    report["painting"] = [text for text in said if "paint" in text.lower()]
    picture(dock, "docked")
    dock.close()


@drive
def main():
    project.addMapLayer(QgsVectorLayer(str(FOLDER / "inputs.gpkg"), "dike"))
    sections = assess(200)
    move_the_inspector()
    group = project.layerTreeRoot().findLayer(sections).parent()
    group.addLayer(project.addMapLayer(QgsVectorLayer("Point?crs=EPSG:28992", "my notes", "memory"), False))
    mine = project.addMapLayer(QgsVectorLayer(str(FOLDER / "results.gpkg|layername=cross_sections"), "my copy"), False)
    group.addLayer(mine)
    report["rows_before"] = len(list(mine.getFeatures()))

    dialog = window("export")
    dialog.kinds["PDF"].setChecked(False)
    dialog.file.setFilePath(str(FOLDER / "report v1.2"))
    own = Path(FOLDER / "report v1.2.xlsx").read_bytes()
    report["declined"] = export(QMessageBox.StandardButton.No)
    report["spared"] = Path(FOLDER / "report v1.2.xlsx").read_bytes() == own and not project.layoutManager().layouts()
    report["agreed"] = export(QMessageBox.StandardButton.Yes)
    dialog.edit.click()
    wait()
    for designer in qgis.utils.iface.openLayoutDesigners():
        designer.close()
    dialog.close()

    sections = assess(100)
    report["group"] = [node.name() for node in project.layerTreeRoot().findLayer(sections).parent().children()]
    report["groups"] = len(project.layerTreeRoot().findGroups())
    report["rows_after"] = [
        len(list(layer.getFeatures())) for layer in (mine, *project.mapLayersByName("Cross-sections"))
    ]
    (layout,) = project.layoutManager().printLayouts()
    report["layout"] = layout.name()
    QgsLayoutExporter(layout).renderPageToImage(0, dpi=70).save(str(FOLDER / "outdated.png"))

    sections.setSubsetString("from_m < 0")
    dialog = window("export")
    report["offered"], report["filtered"] = dialog.layouts.count(), export()
    picture(dialog, "filtered")
