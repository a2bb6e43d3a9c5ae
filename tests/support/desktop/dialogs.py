"""The walk-through, with a picture of each window.

The files in DIKESCAN_TEST_LAYERS replace the example, and DIKESCAN_TEST_GROWTH switches pipe growth on.
"""

import os
import threading
from pathlib import Path

import qgis.utils
from driving import FOLDER, drive, picture, report, wait
from qgis.core import QgsApplication, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QDockWidget, QToolBar

iface, RESULTS = qgis.utils.iface, FOLDER / "results.gpkg"


def window(name):
    desktop = qgis.utils.plugins["dikescan"].desktop
    desktop.actions[name].trigger()
    wait()
    return desktop.windows.get(name)


def choose(box, index):
    box.setCurrentIndex(index)
    box.activated.emit(index)


def start_and_cancel(dialog):
    """The run is held at its first progress until Cancel has been clicked, so that it cannot finish first."""
    held, clicked, manager = threading.Event(), threading.Event(), QgsApplication.taskManager()

    def hold(percent):
        if percent >= 1:
            held.set()
            clicked.wait()

    def before_it_starts(_):
        dialog._feedback.progressChanged.connect(hold, Qt.ConnectionType.DirectConnection)

    manager.taskAdded.connect(before_it_starts)
    dialog.start.click()
    manager.taskAdded.disconnect(before_it_starts)
    wait(held.is_set)
    dialog.stop.click()
    clicked.set()
    wait(lambda: dialog.task is None)


def assess():
    dialog = window("assess")
    report["guessed"] = sorted(role for role, picker in dialog.pickers.items() if picker.currentLayer())
    report["hatched"] = not dialog.preview.band.asGeometry().isEmpty()
    picture(dialog, "assess")
    picture(iface.mainWindow(), "landside")
    norm = dialog.columns.editors["TRAJECTORY", "norm"][0]
    taken = norm.currentIndex()
    choose(norm, 0)
    report["runs_without_norm"], report["problem"] = dialog.start.isEnabled(), dialog.messages.toPlainText()
    choose(norm, taken)
    dialog.spacing.setValue(100)
    choose(dialog.options["PIPE_GROWTH"], int("DIKESCAN_TEST_GROWTH" in os.environ))
    dialog.file.setFilePath(str(RESULTS))
    start_and_cancel(dialog)
    report["cancelled"] = ["Cancelled" in dialog.messages.toPlainText(), RESULTS.exists()]
    shown = [0]
    dialog.progress.valueChanged.connect(shown.append)
    dialog.start.click()
    wait(lambda: dialog.task is None)
    report["progressed"] = max(shown)
    picture(dialog, "assessed")
    dialog.close()


def inspect():
    dock, canvas, before = window("inspect"), iface.mapCanvas(), RESULTS.read_bytes()
    sections, worst = dock.results.sections, dock.section
    report["sections"], report["stored"] = len(sections), dock.stored.summed["pf_piping"][0]
    canvas.refresh()
    picture(iface.mainWindow(), "desktop")
    QTest.mouseClick(dock.along, Qt.MouseButton.LeftButton, pos=on_chart(dock.along, 2450))
    report["from_chart"] = [sections[name][dock.section] for name in ("from_m", "to_m")]
    middle = sections.shapes()[worst].centroid
    pixel = canvas.getCoordinateTransform().transform(middle.x, middle.y)
    QTest.mouseClick(canvas.viewport(), Qt.MouseButton.LeftButton, pos=QPoint(round(pixel.x()), round(pixel.y())))
    report["clicked"] = [dock.section, worst]
    dock.values["well_spacing"].setValue(10)
    wait(lambda: dock.changed)
    report["with_wells"] = dock.changed.summed["pf_piping"][0]
    dock.values["berm_thickness"].setValue(1)
    dock.values["berm_length"].setValue(15)
    wait()
    for number in range(dock.tabs.count()):
        dock.tabs.setCurrentIndex(number)
        picture(dock, f"inspector{number}")
    choose(dock.mechanism, 1)
    choose(dock.scheme, 1)
    dock.colour_blind.click()
    report["switched_to"] = QgsProject.instance().mapLayer(dock.source.currentData()).renderer().classAttribute()
    picture(iface.mainWindow(), "switched")
    report["untouched"] = RESULTS.read_bytes() == before


def on_chart(chart, x):
    return QPoint(round(chart.figure.axes[0].transData.transform((x, 0))[0]), 40)


def export():
    dialog = window("export")
    dialog.file.setFilePath(str(FOLDER / "export.pdf"))
    dialog.start.click()
    picture(dialog, "export")
    dialog.close()
    manual = window("help")
    picture(manual, "manual")
    manual.close()


def count_toolbars():
    wait()
    report.setdefault("toolbars", []).append(len(iface.mainWindow().findChildren(QToolBar, "DikeScanToolbar")))


@drive
def main():
    iface.mainWindow().resize(1366, 740)
    iface.mainWindow().findChild(QDockWidget, "Browser").hide()
    for path in filter(None, os.environ.get("DIKESCAN_TEST_LAYERS", "").split(os.pathsep)):
        name = Path(path).stem
        iface.addRasterLayer(path, name) if path.endswith(".tif") else iface.addVectorLayer(path, name, "ogr")
    if not QgsProject.instance().count():
        window("example")
    for step in (assess, inspect, export, count_toolbars):
        step()
    qgis.utils.unloadPlugin("dikescan")
    count_toolbars()
    assert qgis.utils.loadPlugin("dikescan") and qgis.utils.startPlugin("dikescan")
    count_toolbars()
    report["kept_spacing"] = window("assess").spacing.value()
    window("assess").close()
    QgsProject.instance().clear()
    QgsProject.instance().addMapLayer(QgsVectorLayer(f"{RESULTS}|layername=sections", "reopened"))
    report["reopened"] = window("inspect").stored.summed["pf_piping"][0]
