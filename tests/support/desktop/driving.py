"""What the scripts share that run inside the QGIS desktop. Each reports to `report.json`."""

import json
import os
import sys
import time
import traceback
from pathlib import Path

import qgis.utils
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QEvent, QObject, QTimer
from qgis.PyQt.QtWidgets import QApplication, QLabel, QProgressDialog

FOLDER = Path(os.environ["DIKESCAN_TEST_FOLDER"])
report = {"errors": []}
# QGIS would show a message box, and wait for it.
sys.excepthook = lambda *error: report["errors"].append("".join(traceback.format_exception(*error)))
qgis.utils.showException = lambda *error, **_: sys.excepthook(*error[:3])


def _is_busy():
    """Whether anything is under way: a task, a map that is being drawn, or work that a window has put off."""
    canvas, plugin = qgis.utils.iface.mapCanvas(), qgis.utils.plugins.get("dikescan")
    windows = [canvas, *(plugin.desktop.windows.values() if plugin else ())]
    timers = (timer for window in windows for timer in window.findChildren(QTimer))
    put_off = any(timer.isSingleShot() and timer.isActive() for timer in timers)
    in_threads = any(getattr(child, "is_busy", False) for window in windows for child in window.findChildren(QObject))
    return put_off or in_threads or canvas.isDrawing() or QgsApplication.taskManager().count() > 0


def _handle_events():
    QgsApplication.processEvents()
    QgsApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    if report["errors"]:
        finish()


def wait(until=None):
    """Until the condition holds, or without one until QGIS is at rest, however long that takes.

    It fails when QGIS comes to rest first, since nothing is then left that could make the condition hold.
    """
    quiet_rounds = 0
    while quiet_rounds < 3:  # one event may post the next
        _handle_events()
        if until and until():
            return
        quiet_rounds = 0 if _is_busy() else quiet_rounds + 1
        time.sleep(0.02)  # leaves the processor to the task
    assert until is None, "QGIS came to rest, and what was waited for has not happened"


def window(name):
    """Opened by its button."""
    desktop = qgis.utils.plugins["dikescan"].desktop
    desktop.actions[name].trigger()
    wait()
    return desktop.windows.get(name)


def choose(box, index):
    box.setCurrentIndex(index)
    box.activated.emit(index)
    wait()


def picture(widget, name):
    wait()
    widget.grab().save(str(FOLDER / f"{name}.png"))


def finish():
    (FOLDER / "report.json").write_text(json.dumps(report))
    os._exit(0)


def refuse_questions():
    """Nobody is there to answer one."""
    asking = QApplication.activeModalWidget()
    if asking is not None and not isinstance(asking, QProgressDialog):
        report["errors"].append(str([asking.windowTitle(), *(label.text() for label in asking.findChildren(QLabel))]))
        finish()


WATCH = QTimer(interval=2000, timeout=refuse_questions)


def drive(script):
    WATCH.start()

    def main():
        try:
            script()
        except Exception:
            report["errors"].append(traceback.format_exc())
        finish()

    QTimer.singleShot(0, main)
