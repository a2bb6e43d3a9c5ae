"""A raster file, opened with GDAL."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial

import numpy as np
from osgeo import gdal
from qgis.core import QgsCoordinateTransform, QgsCsException, QgsPointXY

from ...core.arrays import Array
from ...core.errors import InputError
from ...core.terrain.raster import Band, RasterFile, metres_per_unit, refuse_a_picture

Ranges = tuple[tuple[float, float], ...]


class RasterSampler(RasterFile):
    def __init__(self, name: str, path: str, transform: QgsCoordinateTransform | None, no_data: Ranges = ()) -> None:
        """`no_data` are the ranges that the user marked in the layer's properties."""
        dataset = _open(name, path)
        bands = [dataset.GetRasterBand(number + 1) for number in range(dataset.RasterCount)]
        colours = [gdal.GetColorInterpretationName(band.GetColorInterpretation()) for band in bands]
        refuse_a_picture(name, colours, bands[0].DataType == gdal.GDT_Byte and bands[0].GetScale() in (None, 1))
        metres = metres_per_unit(bands[0].GetUnitType(), _wkt_with_heights(name, path))
        moved = None if transform is None else partial(_moved, transform)
        super().__init__(name, partial(_band, name, path, metres, no_data), moved)


def _unreadable(name: str) -> InputError:
    return InputError(
        "Raster '{name}' cannot be read: {error} Check the file and its tiles.", name=name, error=gdal.GetLastErrorMsg()
    )


def _open(name: str, path: str) -> gdal.Dataset:
    try:
        dataset = gdal.Open(path)
    except RuntimeError:
        dataset = None
    if dataset is None or not dataset.RasterCount:
        raise _unreadable(name)
    return dataset


def _wkt_with_heights(name: str, path: str) -> str:
    """GDAL leaves the vertical part out of an older GeoTIFF's CRS unless it is asked."""
    key = "GTIFF_REPORT_COMPD_CS"
    before = gdal.GetThreadLocalConfigOption(key)
    gdal.SetThreadLocalConfigOption(key, "YES")
    try:
        return str(_open(name, path).GetProjection())
    finally:
        gdal.SetThreadLocalConfigOption(key, before)


@contextmanager
def _band(name: str, path: str, metres: float, no_data: Ranges) -> Iterator[Band]:
    dataset = _open(name, path)
    band = dataset.GetRasterBand(1)
    # GDAL takes an alpha band for the mask only if it holds bytes, and QGIS's clip tool writes one of floats.
    others = (dataset.GetRasterBand(number) for number in range(2, dataset.RasterCount + 1))
    masks = [other for other in others if other.GetColorInterpretation() == gdal.GCI_AlphaBand]
    masks += [band.GetMaskBand()] if band.GetMaskFlags() & gdal.GMF_PER_DATASET else []

    def read(*window: int) -> Array:
        levels = _values(name, band, window)
        with np.errstate(all="ignore"):
            if band.GetNoDataValue() is not None:
                levels[levels == np.float32(band.GetNoDataValue())] = np.nan
            scale, offset = band.GetScale() or 1.0, band.GetOffset() or 0.0
            if (scale, offset) != (1, 0):
                levels = levels * np.float32(scale) + np.float32(offset)
            for low, high in no_data:
                levels[(levels >= low) & (levels <= high)] = np.nan
            for mask in masks:
                levels[_values(name, mask, window) == 0] = np.nan
            return levels if metres == 1 else levels * np.float32(metres)

    yield Band(dataset.RasterXSize, dataset.RasterYSize, dataset.GetGeoTransform(), read)


def _values(name: str, band: gdal.Band, window: tuple[int, ...]) -> Array:
    try:
        raw = band.ReadRaster(*window, buf_type=gdal.GDT_Float32)
    except RuntimeError:
        raw = None
    if raw is None:
        raise _unreadable(name)
    # An older GDAL gives bytes, which cannot be written to.
    return np.require(np.frombuffer(raw, dtype=np.float32).reshape(window[3], window[2]), requirements="W")


def _moved(transform: QgsCoordinateTransform, points: Array) -> Array:
    moved = np.full(points.shape, np.nan)
    for number, point in enumerate(points.tolist()):
        try:
            found = transform.transform(QgsPointXY(*point))
        except QgsCsException:
            continue
        moved[number] = found.x(), found.y()
    return moved
