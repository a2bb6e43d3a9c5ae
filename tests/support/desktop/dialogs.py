"""The walk-through, with a picture of each window.

The files in DIKESCAN_TEST_LAYERS replace the example, and DIKESCAN_TEST_GROWTH switches pipe growth on.
"""

import os
import threading
from pathlib import Path

import qgis.utils
from driving import FOLDER, choose, drive, picture, report, wait, window
from qgis.core import QgsApplication, QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QPoint, Qt
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QDockWidget, QToolBar

iface, RESULTS = qgis.utils.iface, FOLDER / "results.gpkg"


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


def start_and_read(dialog, has_ended, name):
    """What stood beside the bar, and what is left there at the end."""
    from dikescan.core.progress import Pace

    words, said = dialog.meter.words, []

    def look():
        if words.isVisible() and " left" in words.text():
            said.append(words.text())
            if len(said) == 1:
                dialog.grab().save(str(FOLDER / f"{name}.png"))
        return has_ended()

    quiet, Pace.QUIET = Pace.QUIET, 0.0
    dialog.start.click()
    wait(look)
    Pace.QUIET = quiet
    return [said, words.text()]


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
    dialog.meter.bar.valueChanged.connect(shown.append)
    report["assess_said"] = start_and_read(dialog, lambda: dialog.task is None, "assessing")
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
    dock.what_if.boxes["well_spacing"].setValue(10)
    wait(lambda: dock.shown.changed)
    report["with_wells"] = dock.shown.changed.summed["pf_piping"][0]
    dock.what_if.boxes["berm_thickness"].setValue(1)
    dock.what_if.boxes["berm_length"].setValue(15)
    wait()
    for number in range(dock.tabs.count()):
        dock.tabs.setCurrentIndex(number)
        picture(dock, f"inspector{number}")
    choose(dock.switches.mechanism, 1)
    choose(dock.switches.scheme, 1)
    dock.switches.colour_blind.click()
    report["switched_to"] = dock.switches.source.layer().renderer().classAttribute()
    picture(iface.mainWindow(), "switched")
    report["untouched"] = RESULTS.read_bytes() == before
    dock.what_if.reset()
    dock.tabs.setCurrentIndex(0)
    dock.switches.colour_blind.click()
    choose(dock.switches.mechanism, 0)
    choose(dock.switches.scheme, 0)


def design():
    dialog = window("design")
    dialog.fields["BERM_PRICE"].setText("cheap")
    dialog.start.click()
    report["bad_price"] = dialog.messages.toPlainText()
    dialog.fields["BERM_PRICE"].setText("30,5")
    dialog.start.click()
    dialog.stop.click()
    wait(lambda: dialog.chain is None)
    report["design_cancelled"] = [dialog.messages.toPlainText(), len(list(FOLDER.glob("results *.gpkg")))]
    report["design_said"] = start_and_read(dialog, lambda: dialog.chain is None, "designing")
    report["designed"], report["listed"] = dialog.messages.toPlainText(), dialog.table.rowCount()
    picture(dialog, "design")
    picture(iface.mainWindow(), "designed")
    dialog.table.cellClicked.emit(1, 0)
    wait()
    dock = qgis.utils.plugins["dikescan"].desktop.windows["inspect"]
    report["from_table"] = [dialog.table.item(1, 0).text(), dock.results.sections["section"][dock.section]]
    report["groups"] = [shown_groups()]
    dialog.before.click()
    report["groups"].append(shown_groups())
    dialog.close()


def shown_groups():
    return [group.name() for group in QgsProject.instance().layerTreeRoot().findGroups() if group.isVisible()]


def on_chart(chart, x):
    return QPoint(round(chart.pixel_of(x)), 40)


def export():
    dialog = window("export")
    dialog.file.setFilePath(str(FOLDER / "export.pdf"))
    dialog.start.click()
    picture(dialog, "export")
    dialog.close()
    manual = window("help")
    picture(manual, "manual")
    report["manual"] = manual.pages.item(0).text()
    assert QgsProject.instance().write(str(FOLDER / "project.qgz"))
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
    for step in (assess, inspect, design, export, count_toolbars):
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
