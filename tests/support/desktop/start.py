"""From a layer of trajectories and nothing else to a map, by what the Assess dialog offers; then batch mode.

The terrain comes from the stand-in that DIKESCAN_TERRAIN_URL names.
"""

import gc
import os

import qgis.utils
from driving import FOLDER, drive, picture, report, wait
from qgis.core import QgsApplication, QgsGeometry, QgsProject, QgsRasterLayer, QgsVectorLayer, QgsVectorLayerUtils
from qgis.gui import QgsAttributeDialog
from qgis.PyQt.QtCore import QUrl
from qgis.PyQt.QtGui import QColor
from qgis.PyQt.QtTest import QTest

iface, project = qgis.utils.iface, QgsProject.instance()
STAND_IN = os.environ["DIKESCAN_TERRAIN_URL"]
assert STAND_IN.startswith("http://127.0.0.1:")
SOIL = {"aquifer_top": -4, "cover_weight": 18, "aquifer_thickness": 30, "hinterland_c": 300}
SOIL |= {"aquifer_k [m/d]": 17.28, "d70 [mm]": 0.3}
AREA = "MultiPolygon(((149900 449700, {0} 449700, {0} 450200, 149900 450200, 149900 449700)))"


def opened():
    desktop = qgis.utils.plugins["dikescan"].desktop
    desktop.actions["assess"].trigger()
    wait()
    return desktop.windows["assess"]


def note(dialog, name):
    wait()
    said = {"text": dialog.messages.toPlainText(), "starts": dialog.start.isEnabled() and dialog.start.text()}
    report[name] = said | {"layers": {role: layer.name() for role, layer in dialog.inputs.chosen().items()}}


def follow(dialog, link):
    assert f'href="{link}"' in dialog.messages.toHtml(), dialog.messages.toPlainText()
    dialog.messages.anchorClicked.emit(QUrl(link))
    wait()


def choose_number(dialog, number):
    numbers = dialog.selection.numbers
    numbers.setCurrentText(number)
    numbers.activated.emit(numbers.currentIndex())
    wait()


def hatched_at(dialog):
    wait()
    return round(dialog.preview.band.asGeometry().boundingBox().xMinimum(), -3)


def selecting(dialog, dikes):
    report["numbers"] = [dialog.selection.numbers.itemText(row) for row in (1, 2)]
    dikes.selectByIds([1])
    note(dialog, "a part")
    report["hatched"], report["files"] = [hatched_at(dialog)], [dialog.results_file().name]
    dikes.removeSelection()
    dialog.selected_only.click()
    for name, rows in (("filtered to a part", "fid = 1"), ("filtered to a whole", "fid = 2")):
        dikes.setSubsetString(rows)
        note(dialog, name)
        report["files"].append(dialog.results_file().name)
    dikes.setSubsetString("")
    dialog.selected_only.click()
    note(dialog, "nothing selected")
    choose_number(dialog, "9-1")
    report["hatched"].append(hatched_at(dialog))
    note(dialog, "line only")
    picture(dialog, "lacking")


def fetching(dialog):
    web = project.addMapLayer(QgsRasterLayer(f"type=xyz&url={STAND_IN}/{{z}}/{{x}}/{{y}}", "web map", "wms"), False)
    dialog.pickers["DEM"].setLayer(web)
    dialog.settings.texts["REACH_LAND"].setText("160")
    note(dialog, "web")
    follow(dialog, "fetchterrain/DEM")
    follow(dialog, "fetchterrain/DEM")  # a second window must leave the first one working
    dialog.importers[-1].close()
    gc.collect()
    window = dialog.importers[-2]
    report["reach"] = window.createProcessingParameters()["REACH"]
    window.setParameters(window.createProcessingParameters() | {"URL": STAND_IN})
    picture(window, "fetch")
    window.runButton().click()
    wait(lambda: dialog.pickers["DEM"].currentLayer() is not web)
    window.close()
    project.removeMapLayer(web)
    dialog.settings.texts["REACH_LAND"].clear()
    note(dialog, "line and terrain")
    report["order"] = [layer.name() for layer in project.layerTreeRoot().layerOrder()]
    choose_number(dialog, "10-1")
    note(dialog, "terrain elsewhere")
    choose_number(dialog, "9-1")


def draw(layer, values, shape):
    attributes = {layer.fields().indexOf(name): value for name, value in values.items()}
    feature = QgsVectorLayerUtils.createFeature(layer, QgsGeometry.fromWkt(shape), attributes)
    form = QgsAttributeDialog(layer, feature, False)
    form.resize(620, 480)
    form.show()
    picture(form, f"form {layer.name()}")
    form.close()
    assert layer.addFeature(feature)


def drawing(dialog):
    follow(dialog, "newinputs/SUBSOIL")
    note(dialog, "empty subsoil")
    soil = iface.activeLayer()
    draw(soil, SOIL, AREA.format(150_100))
    note(dialog, "half a subsoil")
    soil.changeGeometry(next(soil.getFeatures()).id(), QgsGeometry.fromWkt(AREA.format(150_300)))
    assert soil.commitChanges()
    wait()
    follow(dialog, "newinputs/WATER_LEVELS")
    draw(iface.activeLayer(), {"h_100": 3.491, "h_10000": 4.182}, "Point(150100 450080)")
    assert iface.activeLayer().commitChanges()
    wait()
    follow(dialog, "type/polder_level")
    QTest.keyClicks(dialog.focusWidget(), "0,5\r")
    note(dialog, "complete")


def typed_for_another(dialog):
    for number, answer in (("10-1", "keep"), ("9-1", "remove")):
        choose_number(dialog, number)
        note(dialog, f"typed, in {number}")
        follow(dialog, f"typed/{answer}")
        note(dialog, answer)
    follow(dialog, "type/polder_level")
    QTest.keyClicks(dialog.focusWidget(), "0,5\r")


def run(dialog):
    dialog.start.click()
    wait(lambda: dialog.task is None)
    assert "The results are in" in dialog.messages.toPlainText(), dialog.messages.toPlainText()
    row = next(QgsVectorLayer(f"{dialog.results_file()}|layername=cross_sections").getFeatures())
    found = {name: row[name] for name in ("trajectory", "norm", "polder_level", "beta_piping", "settings")}
    return found | {"file": str(dialog.results_file())}


def assessing(dialog):
    dialog.spacing.setValue(100)
    report["unsaved"] = run(dialog)
    assert project.write(str(FOLDER / "my dike.qgz"))
    dialog.norm.setText("often")
    note(dialog, "bad norm")
    dialog.norm.setText("1/100000")
    rule = dialog.options["SECTION_RULE"]
    rule.setCurrentIndex(rule.findData("at_least_one"))
    dialog.settings.texts["LEVEL_OFFSET"].setText("0,5")
    note(dialog, "typed norm")
    report["options"] = [box.itemText(row) for box in dialog.options.values() for row in range(box.count())]
    report["tab"] = dialog.tabs.tabText(2)
    dialog.tabs.setCurrentIndex(2)
    picture(dialog, "settings")
    dialog.tabs.setCurrentIndex(0)
    report["saved"] = run(dialog)


def removing(dialog):
    dialog.norm.textChanged.emit(dialog.norm.text())
    note(dialog, "again")
    dialog.start.click()
    project.removeMapLayer(dialog.pickers["SUBSOIL"].currentLayer())
    wait(lambda: dialog.task is None)
    note(dialog, "removed")
    dialog.close()
    project.removeMapLayer(dialog.pickers["WATER_LEVELS"].currentLayer())
    note(opened(), "reopened")
    report["kept"] = [dialog.norm.text(), dialog.options["SECTION_RULE"].currentData()]
    follow(dialog, "without/SUBSOIL")
    follow(dialog, "without/WATER_LEVELS")
    note(dialog, "without")


def brightness(dialog):
    """The darkest and the most usual colour in the first notice."""
    image = dialog.messages.viewport().grab().toImage()
    shades = [QColor(image.pixel(x, y)).lightness() for x in range(10, 300) for y in range(8, 22)]
    return min(shades), max(set(shades), key=shades.count)


def in_the_dark(dialog, dikes):
    dikes.removeSelection()
    dialog.setStyleSheet("QWidget { background-color: #323232; color: #D0D0D0 }")
    picture(dialog, "dark")
    report["dark"] = brightness(dialog)
    dialog.close()


def in_batch(dikes):
    from processing.gui.BatchAlgorithmDialog import BatchAlgorithmDialog
    from processing.tools import dataobjects

    window = BatchAlgorithmDialog(QgsApplication.processingRegistry().createAlgorithmById("dikescan:assess"))
    panel = window.mainWidget()
    (terrain,) = project.mapLayersByName(report["complete"]["layers"]["DEM"])
    for name, layer in (("TRAJECTORY", dikes), ("DEM", terrain)):
        panel.wrappers[0][panel.parameter_to_column[name]].setParameterValue(layer.id(), dataobjects.createContext())
    panel.tblParameters.cellWidget(1, panel.parameter_to_column["OUT_SUMMARY"]).setValue(str(FOLDER / "batch.gpkg"))
    window.runAlgorithm()
    wait()  # later versions run it as a task
    report["batch"] = QgsVectorLayer(str(FOLDER / "batch.gpkg")).featureCount()


@drive
def main():
    dikes = project.addMapLayer(QgsVectorLayer(str(FOLDER / "dikes.gpkg"), "normtrajecten"))
    dialog = opened()
    selecting(dialog, dikes)
    for step in (fetching, drawing, typed_for_another, assessing, removing):
        step(dialog)
    in_the_dark(dialog, dikes)
    in_batch(dikes)
