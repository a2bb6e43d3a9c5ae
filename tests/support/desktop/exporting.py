"""Every action of Export on stored results, with the longest time for which each keeps the desktop from its events."""

import os
import time

import qgis.utils
from driving import FOLDER, drive, picture, report, wait
from qgis.core import QgsProject, QgsRasterLayer, QgsVectorLayer
from qgis.PyQt.QtCore import QEventLoop, QTimer

project, iface = QgsProject.instance(), qgis.utils.iface


def timed(name, action, is_done=lambda: True):
    """In seconds: the longest wait by the clock, the most that QGIS computed during one, and all."""
    ticks, loop = [], QEventLoop()

    def tick():
        ticks.append((time.perf_counter(), time.process_time()))
        if len(ticks) == 1:
            QTimer.singleShot(0, action)
        elif len(ticks) > 5 and is_done():
            loop.quit()

    clock = QTimer(interval=5, timeout=tick)
    clock.start()
    loop.exec()
    clock.stop()
    longest = [max(after[kind] - before[kind] for before, after in zip(ticks, ticks[1:])) for kind in (0, 1)]
    report.setdefault("seconds", {})[name] = [*longest, ticks[-1][0] - ticks[0][0]]


@drive
def main():
    if os.environ.get("DIKESCAN_TEST_BACKGROUND"):
        project.addMapLayer(QgsRasterLayer(os.environ["DIKESCAN_TEST_BACKGROUND"], "Terrain"))
    stored = os.environ["DIKESCAN_TEST_RESULTS"]
    for kind in ("pipelines", "sections"):
        project.addMapLayer(QgsVectorLayer(f"{stored}|layername={kind}", kind.capitalize()))
    desktop = qgis.utils.plugins["dikescan"].desktop
    wait()
    timed("open, the first time", desktop.actions["export"].trigger, lambda: "export" in desktop.windows)
    dialog = desktop.windows["export"]
    dialog.close()
    timed("open", desktop.actions["export"].trigger)
    report["suggested"] = dialog.file.filePath()
    dialog.author.setText("J. de Vries")
    dialog.revision.setText("draft 2")
    dialog.kinds["PNG"].setChecked(True)

    def is_idle():
        return dialog.task is None

    def export(name, action=dialog.start.click):
        dialog.file.setFilePath(str(FOLDER / f"{name}.pdf"))
        timed(name, action, is_idle)
        report[name] = dialog.message.text()

    export("cancelled", lambda: (dialog.start.click(), QTimer.singleShot(1, dialog.stop.click)))
    export("report")
    dialog.file.setFilePath("Documents/Waaldijk/report.pdf")
    picture(dialog, "export")
    opened = []
    designer, iface.openLayoutDesigner = iface.openLayoutDesigner, opened.append  # that window is QGIS's own
    timed("make the layout", dialog.edit.click, is_idle)
    iface.openLayoutDesigner = designer
    report["pages"] = opened[0].pageCollection().pageCount()
    export("edited")
    export("removed", lambda: (dialog.start.click(), QTimer.singleShot(0, project.layoutManager().clear)))
    dialog.file.setFilePath(str(FOLDER / "unloaded.pdf"))
    dialog.start.click()
    wait(lambda: dialog.progress.value() > 0)
    qgis.utils.unloadPlugin("dikescan")
    wait()
