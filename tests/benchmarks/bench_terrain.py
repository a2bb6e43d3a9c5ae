"""Cutting cross-sections from a 0.5 m DEM, against QGIS's own transect, densify and drape."""

import json

import numpy as np
import pytest
from osgeo import gdal, osr
from qgis.analysis import QgsNativeAlgorithms
from support.cases import trapezium
from support.layers import MEMORY, column, run
from support.measure import command_line, seconds

WEST, NORTH, TILE = 20_000.0, 450_000.0, 2500.0


def middle(x):
    return NORTH - 300 + 120 * np.sin(2 * np.pi * x / TILE)


def case(folder, tiles):
    """A winding dike with a ditch and 2 cm of noise; each tile of 2.5 km is a file of its own."""
    x, y = np.arange(0.25, TILE, 0.5), NORTH - np.arange(0.25, 600, 0.5)[:, None]
    offset = (middle(x) - y) / np.hypot(1, np.gradient(middle(x), x))
    levels = trapezium(offset) - np.clip(3 - np.abs(offset - 30), 0, 1.2)
    levels = (levels + np.random.default_rng(0).normal(0, 0.02, levels.shape)).round(2).astype(np.float32)
    crs = osr.SpatialReference()
    crs.ImportFromEPSG(28992)
    first = gdal.GetDriverByName("GTiff").Create(
        str(folder / "first.tif"), len(x), len(y), 1, gdal.GDT_Float32, ["TILED=YES", "COMPRESS=DEFLATE"]
    )
    first.SetProjection(crs.ExportToWkt())
    first.WriteRaster(0, 0, len(x), len(y), levels.tobytes())
    first = None
    for number in range(tiles):
        (folder / f"{number}.tif").write_bytes((folder / "first.tif").read_bytes())
        gdal.Open(str(folder / f"{number}.tif"), gdal.GA_Update).SetGeoTransform(
            (WEST + number * TILE, 0.5, 0, NORTH, 0, -0.5)
        )
    gdal.BuildVRT(str(folder / "dem.vrt"), [str(folder / f"{number}.tif") for number in range(tiles)]).FlushCache()
    along = np.linspace(50, tiles * TILE - 50, 100 * tiles)
    line = {"type": "LineString", "coordinates": np.column_stack([WEST + along, middle(along)]).tolist()}
    named = {"type": "name", "properties": {"name": "EPSG:28992"}}
    feature = {"type": "Feature", "properties": {}, "geometry": line}
    (folder / "line.geojson").write_text(json.dumps({"type": "FeatureCollection", "crs": named, "features": [feature]}))
    length = np.hypot(np.diff(along), np.diff(middle(along))).sum()
    return {"TRAJECTORY": folder / "line.geojson", "DEM": folder / "dem.vrt", "SPACING": float(length) / (100 * tiles)}


@pytest.mark.xfail(reason="every cell is searched, where QGIS reads one line: see docs/performance.md")
def test_1000_cross_sections_against_qgis(qgis, tmp_path):
    qgis.processingRegistry().addProvider(QgsNativeAlgorithms())
    inputs = case(tmp_path, 10)
    inputs["DEM"] = str(tmp_path / "dem.tif")  # one file, on which QGIS's drape is quickest
    gdal.Translate(inputs["DEM"], str(tmp_path / "dem.vrt"), creationOptions=["TILED=YES", "COMPRESS=DEFLATE"])

    def theirs():
        lines = run("native:transect", INPUT=inputs["TRAJECTORY"], LENGTH=250, ANGLE=90, SIDE=2)["OUTPUT"]
        dense = run("native:densifygeometriesgivenaninterval", INPUT=lines, INTERVAL=0.5)["OUTPUT"]
        draped = run("native:setzfromraster", INPUT=dense, RASTER=inputs["DEM"], BAND=1)["OUTPUT"]
        levels = [vertex.z() for vertex in draped.getFeature(500).geometry().vertices()]
        assert draped.featureCount() == 1000 and 500 < len(levels) < 504 and max(levels) == pytest.approx(5, abs=0.1)

    def ours():
        widths = column(run("crosssections", **inputs, POINTS=MEMORY)["OUTPUT"], "dike_width")
        assert len(widths) == 1000 and np.median(widths) == pytest.approx(35, abs=1)

    own, native = seconds(ours), seconds(theirs)
    print(f"\n1,000 cross-sections: {own:.2f} s with detection, QGIS {native:.2f} s, ratio {own / native:.2f}")
    assert own / native < 3


def test_10000_cross_sections_stay_under_a_gigabyte(tmp_path):
    arguments = (f"{key}={value}" for key, value in case(tmp_path, 100).items())
    time, megabytes = command_line(tmp_path, "run", "crosssections", *arguments, "OUTPUT=out.gpkg", "POINTS=out.gpkg")
    print(f"\n10,000 cross-sections from a DEM of 2.4 GB: {time:.1f} s, {megabytes:.0f} MB")
    assert megabytes < 1000
