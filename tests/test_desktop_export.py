"""In the real desktop, Export works in the background, and can be cancelled or lose its layout on the way."""

from support.cases import DIKE
from support.desktop import drive, install
from support.layers import layer, run


def test_every_action_of_export(qgis, tmp_path):
    install(tmp_path)
    line, stored = layer("LineString", DIKE, ["LineString (150000 450000, 150100 450000)"]), tmp_path / "r.gpkg"
    outputs = dict.fromkeys(("OUT_SECTIONS", "OUT_CROSS_SECTIONS", "OUT_SUMMARY"), stored)
    run("assess", TRAJECTORY=line, SPACING=100, LAND_SIDE="right", METHOD="design", **outputs)
    report = drive(tmp_path, "exporting.py", DIKESCAN_TEST_RESULTS=str(stored))
    assert report["suggested"] == str(tmp_path / "r_report.pdf")
    assert report["cancelled"] == report["removed"] == "Cancelled. Nothing was written."
    written = {path.name for kind in ("pdf", "png", "html", "xlsx") for path in tmp_path.glob(f"*.{kind}")}
    expected = {f"{name}.{kind}" for name in ("report", "edited") for kind in ("pdf", "png", "html", "xlsx")}
    assert written == expected | {"export.png"} and "J. de Vries" in (tmp_path / "report.html").read_text()
