"""In the real desktop, the Assess dialog leads from a bare line to a map, and does what it shows."""

import json

import numpy as np
import pytest
from shapely.geometry import LineString
from support import cleandike, wcs
from support.desktop import drive, install


def test_from_a_bare_line_to_a_map(qgis, tmp_path):
    """The terrain is the clean dike, a metre higher."""
    install(tmp_path)
    lines = [LineString([(x, 450_000), (x + 100, 450_000)]) for x in (160_050, 150_050, 160_150)]
    columns = {"traject-id": ["10-1", "9-1", "10-1"], "ondergrens": 10_000, "signalerin": 30_000}
    cleandike.frame(lines, **columns).to_file(tmp_path / "dikes.gpkg")
    with wcs.Coverage(lambda x, y: 1 + np.clip(6 - (np.abs(y - 450_000) - 2.5) / 3, 0, 6)) as server:
        report = drive(tmp_path, "start.py", DIKESCAN_TERRAIN_URL=server.url)
    assert all(query["BBOX"].startswith(("149", "150")) for query in server.asked if "BBOX" in query)
    for check in (follows_the_selection, says_what_is_lacking, runs_as_shown, minds_removed_layers, asks_first):
        check(report)
    assert report["unsaved"]["file"].startswith(str(tmp_path / "Documents" / "DikeScan"))
    assert report["saved"]["file"] == str(tmp_path / "my_dike_9-1_results.gpkg")
    assert report["order"] == ["normtrajecten", "Terrain model 9-1"]
    ink, paper = report["dark"]
    assert paper > 220 and ink < 110
    assert report["batch"] == 2


def follows_the_selection(report):
    assert report["numbers"] == ["9-1", "10-1"] and report["hatched"] == [160_000, 150_000]
    assert "Only a part of trajectory 10-1" in report["a part"]["text"]
    assert "Only a part of trajectory 10-1" in report["filtered to a part"]["text"]
    assert "Only a part" not in report["filtered to a whole"]["text"]
    assert [name.partition("_")[2] for name in report["files"]] == [*["10-1_part_results.gpkg"] * 2, "9-1_results.gpkg"]
    assert report["reach"] == 160 + 50
    assert "Only a part" not in report["terrain elsewhere"]["text"]
    assert not report["nothing selected"]["starts"] and "No line is selected" in report["nothing selected"]["text"]


def says_what_is_lacking(report):
    lacking = {
        "line only": ("no terrain", "Fetch the AHN", "no subsoil", "no water levels", "Import Hydra's"),
        "line and terrain": ("no subsoil", "no water levels", "Draw a new layer"),
        "terrain elsewhere": ("'Terrain model 9-1' has nothing along this dike", "Fetch the AHN"),
        "empty subsoil": ("no subsoil", "'Subsoil' has no rows"),
        "half a subsoil": ("'Subsoil' has nothing along some 50 %",),
    }
    for name, texts in lacking.items():
        assert report[name]["starts"] == "Start anyway" and "Ready" not in report[name]["text"], report[name]
        assert all(text in report[name]["text"] for text in texts), report[name]
    assert "no terrain" not in report["line and terrain"]["text"]
    assert not report["web"]["starts"] and "web service" in report["web"]["text"]
    assert report["complete"]["starts"] == "Start" and report["complete"]["text"].startswith("Ready to run")


def runs_as_shown(report):
    first, second = report["unsaved"], report["saved"]
    assert (first["trajectory"], first["norm"], first["polder_level"]) == ("9-1", 10_000, 0.5)
    assert "polder level" not in report["complete"]["text"]
    assert first["beta_piping"] == pytest.approx(cleandike.BETA, abs=0.06)
    assert not report["bad norm"]["starts"] and "'often'" in report["bad norm"]["text"]
    assert "1/100,000 a year takes the place of the layer's 1/10,000" in report["typed norm"]["text"]
    assert second["norm"] == 100_000 and second["beta_piping"] < first["beta_piping"]
    assert json.loads(second["settings"]).items() >= {"section_rule": "at_least_one", "level_offset": 0.5}.items()
    assert len(report["options"]) > 20 and not any("_" in text for text in report["options"])
    assert report["tab"] == "All settings (2)" and report["kept"] == ["1/100000", "at_least_one"]


def asks_first(report):
    for here, before in (("10-1", "9-1"), ("9-1", "10-1")):
        asked = report[f"typed, in {here}"]
        assert not asked["starts"] and f"typed for trajectory {before}: Polder level" in asked["text"]
    assert report["keep"]["starts"] and "polder level" not in report["keep"]["text"].lower()
    assert report["remove"]["starts"] and "No layer gives the polder level" in report["remove"]["text"]
    assert "replaces the results in my_dike_9-1_results.gpkg" in report["again"]["text"]
    assert "replaces" not in report["complete"]["text"]


def minds_removed_layers(report):
    assert set(report["removed"]["layers"]) == {"TRAJECTORY", "DEM", "WATER_LEVELS"}
    assert not report["removed"]["starts"] and "'Subsoil' has been removed" in report["removed"]["text"]
    assert set(report["reopened"]["layers"]) == {"TRAJECTORY", "DEM"}
    assert not report["reopened"]["starts"] and report["reopened"]["text"].count("has been removed") == 2
    assert report["without"]["starts"] == "Start anyway"
