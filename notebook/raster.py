"""A raster file, opened with rasterio."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from typing import Any

import numpy as np
import rasterio
from pyproj import CRS
from rasterio.enums import ColorInterp, MaskFlags
from rasterio.errors import RasterioError
from rasterio.windows import Window

from ..core.arrays import Array
from ..core.errors import InputError
from ..core.terrain.raster import Band, RasterFile, metres_per_unit, refuse_a_picture


def open_raster(name: str, path: str) -> tuple[RasterFile, CRS | None]:
    """The raster in its own coordinates, and the CRS of those."""
    # GDAL leaves the vertical part out of an older GeoTIFF's CRS unless it is asked.
    with rasterio.Env(GTIFF_REPORT_COMPD_CS="YES"), _dataset(name, path) as dataset:
        holds_bytes = dataset.dtypes[0] == "uint8" and dataset.scales[0] == 1
        refuse_a_picture(name, [colour.name for colour in dataset.colorinterp], holds_bytes)
        wkt = dataset.crs.to_wkt() if dataset.crs else ""
        metres = metres_per_unit(dataset.units[0] or "", wkt)
    crs = CRS(wkt) if wkt else None
    return RasterFile(name, partial(_band, name, path, metres)), crs.sub_crs_list[0] if crs and crs.is_compound else crs


@contextmanager
def _dataset(name: str, path: str) -> Iterator[Any]:
    try:
        with rasterio.open(path) as dataset:
            if not dataset.count:
                raise RasterioError("it has no band")
            yield dataset
    except (RasterioError, OSError) as error:
        raise InputError(
            "Raster '{name}' cannot be read: {error} Check the file and its tiles.",
            name=name,
            error=str(error.__cause__ or error).rstrip(".") + ".",
        ) from None


@contextmanager
def _band(name: str, path: str, metres: float) -> Iterator[Band]:
    with _dataset(name, path) as dataset:
        # GDAL takes an alpha band for the mask only if it holds bytes, and QGIS's clip tool writes one of floats.
        alphas = [number for number in dataset.indexes[1:] if dataset.colorinterp[number - 1] == ColorInterp.alpha]
        masks = [partial(dataset.read, number) for number in alphas]
        masks += [partial(dataset.read_masks, 1)] if MaskFlags.per_dataset in dataset.mask_flag_enums[0] else []

        def read(*window: int) -> Array:
            stored = dataset.read(1, window=Window(*window), out_dtype="float32")
            with np.errstate(all="ignore"):
                levels = stored * np.float32(dataset.scales[0] or 1.0) + np.float32(dataset.offsets[0])
                if dataset.nodata is not None:
                    levels[stored == np.float32(dataset.nodata)] = np.nan
                for mask in masks:
                    levels[mask(window=Window(*window)) == 0] = np.nan
                return levels * np.float32(metres)

        yield Band(dataset.width, dataset.height, dataset.transform.to_gdal(), read)
