"""What the scripts share that run inside the QGIS desktop. Each reports to `report.json`."""

import json
import os
import sys
import time
import traceback
from pathlib import Path

import qgis.utils
from qgis.core import QgsApplication
from qgis.PyQt.QtCore import QEvent, QTimer
from qgis.PyQt.QtWidgets import QApplication, QLabel

FOLDER = Path(os.environ["DIKESCAN_TEST_FOLDER"])
report = {"errors": []}
# QGIS would show a message box, and wait for it.
sys.excepthook = lambda *error: report["errors"].append("".join(traceback.format_exception(*error)))
qgis.utils.showException = lambda *error, **_: sys.excepthook(*error[:3])


def wait(until=lambda: False, seconds=60):
    deadline = time.monotonic() + seconds
    while not until() and not report["errors"] and time.monotonic() < deadline:
        QgsApplication.processEvents()
        QgsApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
        time.sleep(0.01)


def picture(widget, name):
    wait(seconds=0.4)
    qgis.utils.iface.mapCanvas().waitWhileRendering()
    widget.grab().save(str(FOLDER / f"{name}.png"))


def finish():
    (FOLDER / "report.json").write_text(json.dumps(report))
    os._exit(0)


def refuse_questions():
    """Nobody is there to answer one."""
    asking = QApplication.activeModalWidget()
    if asking is not None:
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

    QTimer.singleShot(500, main)
