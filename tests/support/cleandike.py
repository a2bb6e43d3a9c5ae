"""A dike with nothing to doubt, whose piping has a reliability index of 5.02. It needs no QGIS and no pytest."""

import geopandas
import numpy as np
import pandas
import rasterio
from rasterio.transform import Affine
from shapely.geometry import LineString, Point

BETA = 5.02
GRID = Affine(0.5, 0, 149_990, 0, -0.5, 450_110)
SOIL = {"polder_level": -0.5, "cover_weight": 18, "aquifer_thickness": 30, "aquifer_k": 2e-4, "d70": 3e-4}
SOIL |= {"hinterland_c": 300, "aquifer_top": -5}


def levels():
    """6 m high, a crest of 5 m and slopes of 1:3, along y = 450,000."""
    offset = 109.75 - 0.5 * np.arange(540)
    return np.tile(np.clip(6 - (np.abs(offset) - 2.5) / 3, 0, 6)[:, None], 240).astype("float32")


def write_raster(path, *bands, **options):
    height, width = bands[0].shape
    options = {"crs": "EPSG:28992", "transform": GRID, "dtype": bands[0].dtype} | options
    with rasterio.open(path, "w", "GTiff", width, height, len(bands), **options) as raster:
        raster.write(np.array(bands))
    return path


def frame(shapes, **columns):
    return geopandas.GeoDataFrame(pandas.DataFrame(columns, index=range(len(shapes))), geometry=shapes, crs=28992)


def layers(folder):
    """The keywords of `dikescan.assess`."""
    return {
        "trajectory": frame([LineString([(150_000, 450_000), (150_100, 450_000)])], trajectory="T", norm=10_000),
        "dem": write_raster(folder / "dem.tif", levels(), nodata=-9999),
        "subsoil": pandas.DataFrame([SOIL]),
        "water_levels": frame([Point(150_050, 450_080)], level_loc=1.8, level_scale=0.15),
    }
