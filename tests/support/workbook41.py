"""Trajectory 41-4, from an engineer's workbook as it is."""

from qgis.core import QgsVectorLayer

from . import shared

FILES = {
    "SECTIONS": "sections.csv",
    "EXIT_POINTS": "exit_points.csv",
    "SUBSOIL": "scenarios.csv",
    "WATER_LEVELS": "DT41-4_WBI2017.csv",
    "CONSTANTS": "constants.csv",
}


def case_41_4(**changes):
    """The parameters of `assess`, as in `support.layers.assess(**case_41_4())`."""
    line = QgsVectorLayer(str(shared("data/national/normtrajecten.shp")), "41-4", "ogr")
    assert line.setSubsetString("\"traject-id\" = '41-4'")
    files = {name: str(shared(f"data/41-4/{file}")) for name, file in FILES.items()}
    return {name: value for name, value in ({"TRAJECTORY": line} | files | changes).items() if value is not None}
