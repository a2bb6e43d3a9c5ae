"""A selected or filtered part never passes for its trajectory, nor does a terrain that ends too soon."""

import numpy as np
import pytest
from dikescan.processing.start.parts import some_lines
from qgis.core import QgsApplication, QgsProcessingContext, QgsProcessingFeatureSourceDefinition, QgsProject
from shapely.geometry import LineString
from support import cleandike, wcs
from support.layers import MEMORY, Log, assess, changed, layer, rows, run

#: The first is 100 m of a dike of 10 km. The last is another dike.
LINES = [(150_000, 150_100), (150_100, 160_000), (170_000, 171_000)]


@pytest.fixture
def data(qgis, tmp_path):
    yield {
        "DEM": str(cleandike.write_raster(tmp_path / "dem.tif", cleandike.levels(), nodata=-9999)),
        "SUBSOIL": layer("None", cleandike.SOIL, [None]),
        "WATER_LEVELS": layer("Point", {"level_loc": 1.8, "level_scale": 0.15}, ["Point(150050 450080)"]),
        "SPACING": 100,
    }
    QgsProject.instance().clear()


def dikes(lines=LINES, **columns):
    shapes = [f"LineString({start} 450000, {end} 450000)" for start, end in lines]
    return layer("LineString", {"norm": 1e4, "piece": list(range(len(lines)))} | columns, shapes)


def selected(lines):
    QgsProject.instance().addMapLayer(lines).selectByExpression("piece = 0")
    return QgsProcessingFeatureSourceDefinition(lines.id(), True)


def filtered(lines):
    assert lines.setSubsetString("piece = 0")
    return lines


def summary(**parameters):
    context, log = QgsProcessingContext(), Log()
    context.setProject(QgsProject.instance())
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("dikescan:assess")
    results, is_done = algorithm.run(parameters | {"OUT_SECTIONS": MEMORY, "OUT_SUMMARY": MEMORY}, context, log)
    assert is_done, log.errors
    return rows(context.getMapLayer(results["OUT_SUMMARY"]))[0]


NAMED = {"trajectory": ["9-1", "9-1", "9-2"]}
PARTS = {
    "selected": lambda: {"TRAJECTORY": selected(dikes(**NAMED))},
    "filtered": lambda: {"TRAJECTORY": filtered(dikes(**NAMED))},
    "without names": lambda: {"TRAJECTORY": selected(dikes())},
    "in degrees": lambda: {"TRAJECTORY": selected(changed(dikes(**NAMED), "EPSG:4326"))},
    "copied for a second run": lambda: {"TRAJECTORY": some_lines(dikes(**NAMED), [1])},
    "with too short a length": lambda: {"TRAJECTORY": filtered(dikes(**NAMED, trajectory_length=100))},
    "named by a chosen column": lambda: {
        "TRAJECTORY": selected(dikes([(150_000, 150_100), (160_100, 170_000)], code="a")),
        "COLUMNS": '{"TRAJECTORY": {"trajectory": {"column": "code"}}}',
    },
}


@pytest.mark.parametrize("how", PARTS)
def test_a_part_has_the_requirement_of_the_whole(data, how):
    found = summary(**data | PARTS[how]())
    assert found["verdict"] == "incomplete" and "A selection or filter leaves 0.10 of the 10.0" in found["note"]
    assert (found["length"], found["coverage"]) == pytest.approx((10_000, 0.01), rel=1e-3)
    assert found["n_cross"] == pytest.approx(1 + 0.4 * 10_000 / 300, rel=1e-3)


@pytest.mark.parametrize("narrowed", [selected, filtered])
def test_a_whole_trajectory_among_others_passes(data, narrowed):
    found = summary(**data, TRAJECTORY=narrowed(dikes(trajectory=["9-1", "9-2", "9-2"])))
    assert (found["verdict"], found["length"]) == ("pass", 100) and "selection" not in (found["note"] or "")


def test_a_filtered_file_in_the_first_step(data, tmp_path):
    file, lines = tmp_path / "dikes.gpkg", [LineString([(x, 450_000) for x in ends]) for ends in LINES]
    cleandike.frame(lines, norm=1e4, piece=range(3), **NAMED).to_file(file)
    cut = run("crosssections", TRAJECTORY=f"{file}|subset=piece = 0", DEM=data["DEM"], SPACING=100, LAND_SIDE="right")
    assert [row["trajectory_length"] for row in rows(cut["OUTPUT"])] == [10_000]


@pytest.mark.parametrize("seen", [45, 100])
@pytest.mark.parametrize("how", ["all", "narrow", "gap"])
def test_a_ditch_beyond_the_fetched_terrain_is_never_green(data, tmp_path, monkeypatch, how, seen):
    """The tiles end at y = 449,792, `seen` metres behind the dike. The ditch lies 10 m further, and cuts the cover."""
    crest = 449_792 + seen

    def ground(x, y):
        land = np.clip(6 - (np.abs(y - crest) - 2.5) / 3, 0, 6) - np.clip(9 - np.abs(y - 449_780), 0, 5)
        return np.where((y < 449_792) & (how == "gap"), np.nan, land + 0.01)

    line = layer("LineString", {"norm": 1e4}, [f"LineString(150100 {crest}, 150200 {crest})"])
    with wcs.Coverage(ground) as server:
        monkeypatch.setenv("DIKESCAN_TERRAIN_URL", server.url)
        monkeypatch.setattr("dikescan.processing.start.service.PAUSES", (0, 0, 0))
        fetch = {"URL": server.url, "REACH": 10 if how == "narrow" else seen + 30, "ACCEPT_GAPS": how == "gap"}
        run("fetchterrain", TRAJECTORY=line, OUTPUT=tmp_path / "ahn.tif", **fetch)
    data["WATER_LEVELS"] = layer("Point", {"level_loc": 1.8, "level_scale": 0.15}, [f"Point(150150 {crest + 80})"])
    data["SUBSOIL"] = layer("None", cleandike.SOIL | {"polder_level": -3}, [None])
    (found,) = rows(assess(**data | {"TRAJECTORY": line, "DEM": tmp_path / "ahn.tif"})["OUT_SUMMARY"])
    assert found["verdict"] in (("fail",) if how == "all" else ("fail", "incomplete"))
    assert ("unseen_ground" in found["doubts"]) == (how != "all")
