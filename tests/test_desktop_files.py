"""In the real desktop, nothing of the user's is lost, and moving the inspector breaks nothing."""

from dikescan.core.table import Table
from dikescan.processing.layers.disk.tables import write_table
from dikescan.processing.layers.writing import Result
from qgis.core import QgsCoordinateReferenceSystem
from shapely.geometry import LineString
from support.cases import DIKE
from support.desktop import drive, install
from support.disks import layers_in
from support.excelbook import users_workbook


def test_a_second_run_and_an_export_over_the_users_files(qgis, tmp_path):
    install(tmp_path)
    dike = Table.of("dike", DIKE, [LineString([(150000, 450000), (150400, 450000)])])
    crs = QgsCoordinateReferenceSystem("EPSG:28992")
    write_table(Result(dike, shape="LineString"), tmp_path / "inputs.gpkg", "trajectory", crs)
    users_workbook(tmp_path / "report v1.2.xlsx")
    report = drive(tmp_path, "files.py")
    assert report["painting"] == []
    assert len(report["asked"]) == 2 and all("report v1.2.xlsx" in text for text in report["asked"])
    assert "Nothing was written" in report["declined"] and report["spared"]
    assert report["agreed"] == "Written: report v1.2.html, report v1.2.xlsx"
    assert list(layers_in(tmp_path / "report v1.2.xlsx"))[:3] == ["invoer", "sommen", "Summary"]
    assert report["groups"] == 1 and report["group"][:2] == ["my notes", "my copy"]
    assert len(set(report["group"])) == len(report["group"]) and "Sections" in report["group"]
    assert report["rows_before"] == 2 and report["rows_after"] == [4, 4]
    assert report["layout"].endswith("(outdated)") and report["offered"] == 1
    assert "Clear its filter" in report["filtered"]
