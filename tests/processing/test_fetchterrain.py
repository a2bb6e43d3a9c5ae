"""`fetchterrain`, against a stand-in on the loopback address. Nothing here may reach the live service."""

import threading
import time

import numpy as np
import pytest
from dikescan.core.errors import InputError
from dikescan.core.terrain.line.polyline import Polyline
from dikescan.processing import headless
from dikescan.processing.algorithms import fetchterrain
from dikescan.processing.start import service, tiles
from osgeo import gdal
from qgis.core import QgsApplication, QgsNetworkAccessManager, QgsProcessingContext, QgsProject, QgsRasterLayer
from shapely.geometry import LineString, box
from support import cleandike, wcs
from support.layers import Failed, Log, assess, changed, column, layer

#: With a reach of 20 m it lies in three tiles in a row, from x = 150,016 to 150,784, under y = 450,048.
LINE = "LineString(150100 449900, 150700 449900)"


@pytest.fixture
def server(qgis, monkeypatch):
    with wcs.Coverage() as coverage:
        monkeypatch.setattr(fetchterrain, "PDOK", f"{coverage.url}?map=default")
        monkeypatch.setenv("DIKESCAN_TERRAIN_URL", f"{coverage.url}?map=variable")
        monkeypatch.setattr(service, "PAUSES", (0, 0, 0))
        yield coverage


def fetch(server, path, log=None, line=LINE, **changes):
    line = layer("LineString", {"norm": 1e4}, [line]) if isinstance(line, str) else line
    parameters = {"TRAJECTORY": line, "REACH": 20, "URL": server.url, "OUTPUT": str(path)} | changes
    algorithm, log = QgsApplication.processingRegistry().createAlgorithmById("dikescan:fetchterrain"), log or Log()
    results, done = algorithm.run(parameters, QgsProcessingContext(), log)
    if not done:
        raise Failed(" ".join(log.errors))
    return results.get("OUTPUT")


def read(path):
    """The levels with NaN for no data, and what the plane has at the middles of those cells."""
    raster = gdal.Open(str(path))
    left, cell, _, top, _, _ = raster.GetGeoTransform()
    shape = raster.RasterYSize, raster.RasterXSize
    levels = np.frombuffer(raster.ReadRaster(), "float32").reshape(shape)
    x, y = np.meshgrid(left + cell * (np.arange(shape[1]) + 0.5), top - cell * (np.arange(shape[0]) + 0.5))
    return np.where(levels == raster.GetRasterBand(1).GetNoDataValue(), np.nan, levels), wcs.plane(x, y)


def is_the_plane(path):
    return np.allclose(*read(path), atol=1e-5)


@pytest.mark.parametrize("reach", [10, 200, 700])
def test_the_tiles_are_those_that_shapely_finds_near_the_line(reach):
    points = np.cumsum(np.random.default_rng(reach).normal(100, 400, (12, 2)), axis=0)
    found, line = set(tiles.tiles_along([Polyline.through(points)], reach)), LineString(points)
    around = (tiles.Tile(east, north) for east in range(-20, 25) for north in range(-20, 25))
    distances = {tile: box(*tile.box).distance(line) for tile in around}
    assert {t for t, far in distances.items() if far <= reach} <= found
    assert found <= {t for t, far in distances.items() if far <= reach + 2}


def test_every_cell_is_in_its_place_and_the_rest_is_no_data(server, tmp_path):
    bend = layer("LineString", {"norm": 1e4}, ["LineString(150100 449900, 150400 449900, 150400 450200)"])
    log = Log()
    levels, expected = read(fetch(server, tmp_path / "dijk é.tif", log, changed(bend, "EPSG:4326")))
    assert levels.shape == (1024, 1024) and len(server.asked) == 3 and not log.warnings
    assert np.isnan(levels[:512, :512]).all() and np.isnan(levels).sum() == 512**2
    assert np.nanmax(abs(levels - expected)) < 1e-5
    assert [file.name for file in tmp_path.iterdir()] == ["dijk é.tif"]
    assert (tmp_path / "dijk é.tif").stat().st_size < 3 * 2**20 / 2
    assert len(log.steps) > 5 and log.steps == sorted(log.steps)
    raster = gdal.Open(str(tmp_path / "dijk é.tif"))
    for side in (256, 64, 16):  # what QGIS draws from afar
        coarse = np.frombuffer(raster.ReadRaster(buf_xsize=side, buf_ysize=side), "float32").reshape(side, side)
        assert coarse[0, 0] == -9999 and coarse[-1, -1] == pytest.approx(expected[-1, -1], abs=0.4)


@pytest.mark.parametrize(("value", "declared"), [(wcs.NO_DATA, None), (-9999, None), (np.nan, None), (-99, -99)])
def test_water_is_no_data_whether_the_file_declares_it_or_not(server, tmp_path, value, declared):
    def with_a_ditch(_, levels, left, top):
        levels[100:110] = value
        return wcs.geotiff(levels, left, top, no_data=declared)

    server.fault = with_a_ditch
    levels, _ = read(fetch(server, tmp_path / "dem.tif"))
    assert np.isnan(levels[100:110]).all() and np.isnan(levels).sum() == 10 * 3 * 512


def cut_off(levels, left, top):
    content = wcs.geotiff(levels, left, top)
    return 200, content[:300_000], {"Content-Length": len(content)}


FAULTS = {
    "refusal": (lambda *_: wcs.OLD_REFUSAL, "'msWCSGetCoverage(): WCS server error. Raster size out of range.'"),
    "busy": (lambda *_: (503, b"later", {}), "HTTP status 503"),
    "too many": (lambda *_: (429, b"", {}), "HTTP status 429"),
    "login page": (lambda *_: b"<html>Log in</html>", "no GeoTIFF"),
    "nothing": (lambda *_: b"", "did not give"),
    "hangs up": (lambda *_: (0, b"", {}), "the connection failed"),
    "cut off": (cut_off, "the connection failed"),
    "cut file": (lambda *tile: wcs.geotiff(*tile)[:-5000], "cut short"),
    "shifted": (lambda z, left, top: wcs.geotiff(z, left + 0.25, top), "other ground"),
    "resampled": (lambda z, left, top: wcs.geotiff(z[::2, ::2], left, top, cell=1), "other cells"),
    "clipped": (lambda z, left, top: wcs.geotiff(z[:400], left, top), "other ground"),
    "other crs": (lambda *tile: wcs.geotiff(*tile, epsg=31370), "other ground"),
    "picture": (lambda *tile: wcs.geotiff(*tile, kind=gdal.GDT_Byte), "picture"),
}


@pytest.mark.parametrize("name", FAULTS)
def test_a_tile_that_keeps_failing_gives_no_raster_and_the_next_run_goes_on(server, tmp_path, name):
    fault, said = FAULTS[name]
    path = tmp_path / "dem.tif"
    path.write_bytes(b"an earlier raster")
    server.fault = lambda number, *tile: fault(*tile) if number > 1 else None
    with pytest.raises(Failed, match=r"tile at \(150400, 449920\).*from tile 2 of 3") as failure:
        fetch(server, path)
    assert said in str(failure.value) and path.read_bytes() == b"an earlier raster"
    assert len(server.asked) >= 1 + 4  # Qt repeats a request itself when the server hangs up

    server.asked.clear()
    server.fault = lambda number, *tile: fault(*tile) if number == 1 else None
    assert is_the_plane(fetch(server, path)) and list(tmp_path.iterdir()) == [path]
    assert [query["BBOX"][:6] for query in server.asked] == ["150272", "150272", "150528"]


@pytest.mark.parametrize(("reply", "said"), [((400, wcs.NEW_REFUSAL, {}), '"x" not found'), ((404, b"", {}), "404")])
def test_a_wrong_request_is_not_repeated(server, tmp_path, reply, said):
    server.fault = lambda *_: reply
    with pytest.raises(Failed, match=said):
        fetch(server, tmp_path / "dem.tif")
    assert len(server.asked) == 1 and not list(tmp_path.iterdir())


def test_the_pauses_grow_and_follow_the_servers_wish(server, tmp_path, monkeypatch):
    rests = []
    monkeypatch.setattr(service, "PAUSES", (1, 3, 9))
    monkeypatch.setattr(service.Service, "_rest", lambda _, seconds: rests.append(seconds))
    wishes = {1: {}, 2: {"Retry-After": 20}, 3: {"Retry-After": 86400}}
    server.fault = lambda number, *_: (429, b"", wishes[number]) if number in wishes else None
    assert is_the_plane(fetch(server, tmp_path / "dem.tif")) and list(filter(None, rests)) == [1, 20, 60]


def test_a_server_that_stays_silent_is_asked_again(server, tmp_path):
    before, released = QgsNetworkAccessManager.timeout(), threading.Event()
    server.fault = lambda number, *_: released.wait() and None if number == 1 else None
    QgsNetworkAccessManager.setTimeout(1000)
    try:
        assert is_the_plane(fetch(server, tmp_path / "dem.tif"))
    finally:
        QgsNetworkAccessManager.setTimeout(before)
        released.set()


@pytest.mark.parametrize(("value", "rows"), [(wcs.NO_DATA, 512), (0, 512), (0, 3)])
def test_a_blank_tile_on_land_is_asked_again_and_then_refused(server, tmp_path, value, rows):
    def blank(levels, left, top):
        levels[:rows] = value
        return wcs.geotiff(levels, left, top)

    log, path = Log(), tmp_path / "dem.tif"
    server.fault = lambda _, *tile: blank(*tile) if tile[1] == 150272 else None
    with pytest.raises(Failed, match=r"missing.*tiles at \(150400, 449920\)\. No raster"):
        fetch(server, path)
    assert not path.exists() and len(server.asked) == 4
    levels, _ = read(fetch(server, tmp_path / "border.tif", log, ACCEPT_GAPS=True))
    assert np.isnan(levels[:rows, 512:1024]).all() and np.isnan(levels).sum() == rows * 512
    assert len(log.warnings) == 1 and "(150400, 449920)" in log.warnings[0]
    server.asked.clear()
    server.fault = lambda number, *tile: blank(*tile) if number == 1 else None
    assert is_the_plane(fetch(server, path)) and len(server.asked) == 2


def test_a_tile_of_open_water_is_named(server, tmp_path):
    server.ground, log = lambda x, y: np.where(x < 150_400 + (y - 449_900) / 2, wcs.plane(x, y), np.nan), Log()
    levels, _ = read(fetch(server, tmp_path / "dem.tif", log))
    assert np.isnan(levels[:, 1024:]).all() and np.isfinite(levels[:, :512]).all()
    assert len(log.warnings) == 1 and "(150656, 449920)" in log.warnings[0] and "open water" in log.warnings[0]


def test_ground_that_happens_to_lie_at_zero_stays(server, tmp_path):
    server.ground = lambda x, y: np.random.default_rng(1).integers(-2, 3, x.shape) / 100
    levels, _ = read(fetch(server, tmp_path / "dem.tif"))
    assert np.isfinite(levels).all() and np.mean(levels == 0) > 0.19


def test_only_blank_tiles_give_no_raster(server, tmp_path):
    server.ground = lambda x, y: np.full(x.shape, np.nan)
    with pytest.raises(Failed, match="no heights along this line"):
        fetch(server, tmp_path / "dem.tif")
    assert not list(tmp_path.iterdir())


def test_cancel_ends_a_request_and_a_damaged_tile_is_fetched_again(server, tmp_path):
    log, path, released = Log(), tmp_path / "dem.tif", threading.Event()

    def cancel_and_hang(number, *_):
        if number == 3:
            log.cancel()
            released.wait()

    server.fault, started = cancel_and_hang, time.monotonic()
    assert fetch(server, path, log) is None and not path.exists()
    assert time.monotonic() - started < QgsNetworkAccessManager.timeout() / 1000
    released.set()
    _, second = sorted((tmp_path / "dem.tif.tiles").iterdir())
    second.write_bytes(second.read_bytes()[:9000])
    assert is_the_plane(fetch(server, path))
    assert [query["BBOX"][:6] for query in server.asked[3:]] == ["150272", "150528"]


def test_the_tiles_of_another_address_are_not_mixed_in(server, tmp_path):
    server.ground = lambda x, y: wcs.plane(x, y) + 1
    server.fault = lambda number, *_: (404, b"", {}) if number == 3 else None
    with pytest.raises(Failed):
        fetch(server, tmp_path / "dem.tif", URL=f"{server.url}/old")
    server.ground = wcs.plane
    assert is_the_plane(fetch(server, tmp_path / "dem.tif"))


def test_the_address_is_the_parameter_or_the_variable_or_the_default(server, tmp_path, monkeypatch):
    fetch(server, tmp_path / "a.tif", URL=f" {server.url}?map=typed&request=GetCapabilities&service=WCS ")
    fetch(server, tmp_path / "b.tif", URL="")
    monkeypatch.delenv("DIKESCAN_TERRAIN_URL")  # the fixture has put the stand-in in the default's place too
    fetch(server, tmp_path / "c.tif", URL="")
    assert [query["MAP"] for query in server.asked[::3]] == ["typed", "variable", "default"]


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"URL": "ahn"}, "no web address"),
        ({"line": "LineString(500000 5700000, 500100 5700000)"}, "outside the Netherlands"),
        ({"line": "LineString(20000 400000, 270000 550000)", "REACH": 300}, "292 km of line.*2,000 tiles"),
        ({"OUTPUT": "dem.asc"}, "End the file's name in .tif"),
        ({"OUTPUT": "nowhere/dem.tif"}, "folder does not exist"),
    ],
)
def test_what_is_refused_before_anything_is_asked(server, tmp_path, changes, said):
    changes = dict(changes)
    with pytest.raises(Failed, match=said):
        fetch(server, tmp_path / changes.pop("OUTPUT", "dem.tif"), **changes)
    assert not server.asked and not list(tmp_path.iterdir())


def test_the_command_line(server, tmp_path):
    dike = tmp_path / "dike.gpkg"
    cleandike.frame([LineString([(150100, 449900), (150700, 449900)])]).to_file(dike)
    given = {"TRAJECTORY": str(dike), "URL": server.url, "OUTPUT": str(tmp_path / "dem.tif")}
    assert is_the_plane(headless.run("fetchterrain", given | {"REACH": "20"})["OUTPUT"]) and len(server.asked) == 3
    with pytest.raises(InputError, match="REACH"):
        headless.run("fetchterrain", given | {"REACH": "0"})


def test_the_fetched_terrain_gives_the_known_beta(server, tmp_path):
    """The clean dike, with everything a metre higher: its own ground is a plain of zeros."""
    server.ground = lambda x, y: 1 + np.clip(6 - (np.abs(y - 450_000) - 2.5) / 3, 0, 6)
    dike = layer("LineString", {"trajectory": "T", "norm": 1e4}, ["LineString(150050 450000, 150150 450000)"])
    given = {
        "TRAJECTORY": dike,
        "SUBSOIL": layer("None", cleandike.SOIL | {"polder_level": 0.5, "aquifer_top": -4}, [None]),
        "WATER_LEVELS": layer("Point", {"level_loc": 2.8, "level_scale": 0.15}, ["Point(150100 450080)"]),
        "SPACING": 100,
    }
    whole = assess(**given, DEM=fetch(server, tmp_path / "whole.tif", line=dike, REACH=200))["OUT_CROSS_SECTIONS"]
    assert column(whole, "beta_piping") == pytest.approx([cleandike.BETA], abs=0.06)
    assert not column(whole, "doubts")[0]


def test_a_layer_shows_the_raster_that_replaced_its_file(server, tmp_path):
    project, context = QgsProject(), QgsProcessingContext()
    context.setProject(project)
    shown = project.addMapLayer(QgsRasterLayer(fetch(server, tmp_path / "ahn.tif"), "terrain"))
    other = layer("LineString", {"norm": 1e4}, ["LineString(160100 449900, 160150 449900)"])
    parameters = {"TRAJECTORY": other, "REACH": 20, "URL": server.url, "OUTPUT": shown.source()}
    algorithm = QgsApplication.processingRegistry().createAlgorithmById("dikescan:fetchterrain")
    assert algorithm.run(parameters, context, Log())[1]
    assert shown.isValid() and shown.extent().xMinimum() == 160_000
