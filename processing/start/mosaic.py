"""Tiles as one compressed GeoTIFF. The ground between them takes no room, and reads as no data."""

from __future__ import annotations

import zlib
from collections.abc import Callable, Sequence
from pathlib import Path

import numpy as np
from osgeo import gdal, osr

from ...core.arrays import Array
from ...core.progress import Progress
from ..layers.disk.faults import CutShortError, gdal_quiet
from .tiles import CELLS, EPSG, Tile

NO_DATA = -9999.0
#: So that QGIS draws a whole trajectory at once. The checks read the full cells.
_OVERVIEWS = (4, 16, 64)
_OPTIONS = ("TILED=YES", "COMPRESS=DEFLATE", "PREDICTOR=3", "SPARSE_OK=TRUE", "BIGTIFF=YES")


def write_mosaic(path: Path, tiles: Sequence[Tile], levels_of: Callable[[Tile], Array], progress: Progress) -> None:
    """Raises `OSError` unless every tile reads back as it was given: GDAL does not report a full disk."""
    corner = Tile(min(tile.east for tile in tiles), max(tile.north for tile in tiles))
    places = {tile: ((tile.east - corner.east) * CELLS, (corner.north - tile.north) * CELLS) for tile in tiles}
    with gdal_quiet():
        sums = _write(path, corner, places, levels_of, progress.part(0.0, 0.8))
        stored = gdal.Open(str(path))
        try:
            for number, tile in enumerate(tiles):
                progress.reach(0.8 + 0.2 * number / len(tiles))
                cells = stored and stored.ReadRaster(*places[tile], CELLS, CELLS)
                if not cells or zlib.crc32(cells) != sums[tile]:
                    raise CutShortError(path)
                stored.FlushCache()
        finally:
            stored = None


def _write(
    path: Path,
    corner: Tile,
    places: dict[Tile, tuple[int, int]],
    levels_of: Callable[[Tile], Array],
    progress: Progress,
) -> dict[Tile, int]:
    """Returns each tile's checksum."""
    width, height = (max(offsets) + CELLS for offsets in zip(*places.values()))
    raster = gdal.GetDriverByName("GTiff").Create(str(path), width, height, 1, gdal.GDT_Float32, list(_OPTIONS))
    if raster is None:
        raise OSError(gdal.GetLastErrorMsg())
    try:
        rd_new = osr.SpatialReference()
        rd_new.ImportFromEPSG(EPSG)
        raster.SetProjection(rd_new.ExportToWkt())
        raster.SetGeoTransform(corner.geotransform)
        band, sums = raster.GetRasterBand(1), {}
        band.SetNoDataValue(NO_DATA)
        band.SetUnitType("m")
        raster.BuildOverviews("NONE", list(_OVERVIEWS))
        for number, (tile, (left, top)) in enumerate(places.items()):
            progress.reach(number / len(places))
            cells = np.nan_to_num(levels_of(tile), nan=NO_DATA).astype(np.float32)
            sums[tile] = zlib.crc32(cells.tobytes())
            for level, factor in enumerate((1, *_OVERVIEWS)):
                coarser, side = band.GetOverview(level - 1) if level else band, CELLS // factor
                coarser.WriteRaster(left // factor, top // factor, side, side, cells[::factor, ::factor].tobytes())
            band.FlushCache()  # or GDAL keeps hundreds of MB in memory
        return sums
    finally:
        band = coarser = raster = None  # closes the file
