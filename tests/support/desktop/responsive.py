"""For each action in the inspector, the longest that the desktop goes without handling its events."""

import os
import time

import qgis.utils
from driving import FOLDER, drive, report, wait, window
from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtCore import QEventLoop, QObject, QTimer


def measure(name, action, dock):
    """By the clock, and by the main thread's own processor time, which other programs do not add to."""
    beats, loop = [], QEventLoop()

    def beat():
        beats.append((time.perf_counter(), time.thread_time()))
        if len(beats) > 60 and not any(worker.is_busy for worker in workers):
            loop.quit()

    workers = [child for child in dock.findChildren(QObject) if hasattr(child, "is_busy")]
    heart = QTimer(interval=5, timeout=beat)
    beat()
    heart.start()
    QTimer.singleShot(0, action)
    loop.exec()
    heart.stop()
    report["gaps"][name] = [max(b[n] - a[n] for a, b in zip(beats, beats[1:])) for n in (0, 1)]
    wait()


@drive
def main():
    qgis.utils.iface.mainWindow().resize(1366, 740)
    for kind in ("cross_sections", "sections"):
        layer = QgsVectorLayer(f"{os.environ['DIKESCAN_TEST_RESULTS']}|layername={kind}", kind)
        QgsProject.instance().addMapLayer(layer)
    dock, report["gaps"] = window("inspect"), {}
    switches, boxes = dock.switches, dock.what_if.boxes

    def switch(box, index):
        box.setCurrentIndex(index)
        box.activated.emit(index)

    actions = {"read the results": lambda: switch(switches.source, 0)}
    actions |= {name: dock.buttons[name].click for name in ("next", "previous", "worst")}
    actions |= {f"tab {n}": lambda n=n: dock.tabs.setCurrentIndex(n) for n in (1, 2, 3, 4, 0)}
    actions["mechanism"] = lambda: switch(switches.mechanism, 1)
    actions["scheme"] = lambda: switch(switches.scheme, 1)
    actions["what if"] = lambda: [boxes[name].setValue(4) for name in ("berm_thickness", "berm_length")]
    actions["picture"] = lambda: dock.save_picture(FOLDER / "saved.png")
    actions["undock"] = lambda: dock.setFloating(True)
    actions["resize"] = lambda: dock.resize(800, 700)
    for name, action in actions.items():
        measure(name, action, dock)
