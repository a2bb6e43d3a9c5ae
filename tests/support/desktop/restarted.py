"""The project that the walk-through has saved, in a new QGIS: the inspector at work, and the design still there."""

import numpy as np
import qgis.utils
from driving import FOLDER, choose, drive, picture, report, wait, window
from qgis.core import QgsPointXY, QgsProject
from qgis.PyQt.QtCore import QEvent, QPointF, Qt
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtWidgets import QApplication

iface, project = qgis.utils.iface, QgsProject.instance()


def shown(dock):
    wait()
    row = dock.stored.summed
    return {"section": dock.section, "heading": dock.heading.text(), "verdict": dock.verdict.text()} | {
        name: row[name][0] for name in ("chainage", "scenario", "beta_piping", "beta_stability")
    }


def step_through(dock):
    report["opened"] = shown(dock)
    for name in ("next", "previous", "previous", "worst"):
        dock.buttons[name].click()
        report.setdefault("stepped", []).append(shown(dock)["section"])
    dock.show_section(0)
    report["at_the_start"] = [shown(dock)["verdict"], dock.buttons["previous"].isEnabled()]
    choose(dock.switches.mechanism, dock.switches.mechanism.findData("stability"))
    dock.buttons["worst"].click()
    report["for_stability"] = shown(dock)
    choose(dock.switches.mechanism, 0)
    dock.buttons["worst"].click()
    dock.tabs.setCurrentWidget(dock.tabs.steps)
    picture(dock, "steps")
    report["steps"] = dock.tabs.steps.toPlainText()
    dock.tabs.setCurrentIndex(0)
    wait()


def hover(chart, x):
    no = Qt.MouseButton.NoButton
    move = QMouseEvent(QEvent.Type.MouseMove, QPointF(chart.pixel_of(x), 50), no, no, Qt.KeyboardModifier.NoModifier)
    QApplication.sendEvent(chart, move)


def point(dock):
    """From each chart to the map, and from there back."""
    for name, chart, x in (("along", dock.along, 1234.0), ("across", dock.tabs.profile, 25.0)):
        hover(chart, x)
        at = dock.marks.cursor.center()
        picture(iface.mainWindow(), f"cursor {name}")
        is_marked = dock.marks.cursor.isVisible()
        QApplication.sendEvent(chart, QEvent(QEvent.Type.Leave))
        is_gone = not dock.marks.cursor.isVisible() and np.isnan(chart.cursor_at)
        iface.mapCanvas().xyCoordinates.emit(QgsPointXY(at))
        report[name] = {"at": [at.x(), at.y()], "back": chart.cursor_at, "comes_and_goes": bool(is_marked and is_gone)}


def save(dock):
    for name in ("cross-section.png", "cross-section.svg", "cross-section.doc"):
        dock.save_picture(FOLDER / name)
        wait()
    report["not_saved"] = iface.messageBar().currentItem().text()
    assert dock.buttons["stix"].isEnabled()
    dock.saver.stix(FOLDER / "slopes", dock.shown.seen)
    wait()


def filter_to_nothing(dock):
    layer = dock.switches.source.layer()
    layer.setSubsetString("from_m < 0")
    wait()
    report["filtered"] = [dock.verdict.text(), any(button.isEnabled() for button in dock.buttons.values())]
    choose(dock.switches.scheme, 1)
    dock.what_if.boxes["well_spacing"].setValue(10)
    dock.pointer.tool.canvasClicked.emit(iface.mapCanvas().center(), Qt.MouseButton.LeftButton)
    iface.mapCanvas().xyCoordinates.emit(iface.mapCanvas().center())
    window("inspect")
    dock.what_if.reset()
    layer.setSubsetString("")
    report["unfiltered"] = shown(dock)["section"]


def in_the_dark(dock):
    dock.setStyleSheet("QWidget { background-color: #323232; color: #D0D0D0 }")
    picture(dock, "dark")
    dock.tabs.setCurrentWidget(dock.tabs.steps)
    picture(dock, "dark steps")


@drive
def main():
    iface.mainWindow().resize(1366, 740)
    assert project.read(str(FOLDER / "project.qgz"))
    report["broken"] = [layer.name() for layer in project.mapLayers().values() if not layer.isValid()]
    dock = window("inspect")
    for step in (step_through, point, save, filter_to_nothing, in_the_dark):
        step(dock)
    dialog = window("design")
    report["designed"], report["price"] = dialog.messages.toPlainText(), dialog.fields["BERM_PRICE"].text()
    picture(dialog, "design again")
    dialog.after.click()
    report["after"] = shown(dock)
    project.removeMapLayers([layer.id() for layer in project.mapLayers().values() if "inputs.gpkg" in layer.source()])
    dialog.start.click()
    report["without_inputs"] = dialog.messages.toPlainText()
    report["manual"] = window("help").browser.toPlainText()[:200]
    dock.show_section(3)
    project.clear()  # while that is being computed
    wait()
    report["cleared"] = [dock.results, dock.stored, dialog.start.isEnabled()]
