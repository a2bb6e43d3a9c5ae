"""The sections of DIKESCAN_TEST_RESULTS in the inspector, with every tab drawn."""

import os

from driving import drive, picture, report, wait, window
from qgis.core import QgsProject, QgsVectorLayer


@drive
def main():
    layer = QgsVectorLayer(f"{os.environ['DIKESCAN_TEST_RESULTS']}|layername=sections", "sections")
    QgsProject.instance().addMapLayer(layer)
    dock = window("inspect")
    report["renderer"], report["sections"] = layer.renderer().type(), len(dock.results.sections)
    report["chainage"], report["pf_piping"] = (dock.stored.summed[name][0] for name in ("chainage", "pf_piping"))
    for number in range(dock.tabs.count()):
        dock.tabs.setCurrentIndex(number)
        picture(dock, f"reopened{number}")
    dock.what_if.boxes["well_spacing"].setValue(10)
    wait(lambda: dock.shown.changed)
    report["with_wells"] = dock.shown.changed.summed["pf_piping"][0]
