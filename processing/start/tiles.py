"""The squares of terrain that a dike needs, and whether a file holds exactly one of them."""

from __future__ import annotations

import math
import uuid
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product

import numpy as np
from osgeo import gdal, osr

from ...core.arrays import Array
from ...core.columns.vocabulary import INPUTS
from ...core.language import Text
from ...core.terrain.line.polyline import Polyline
from ..layers.disk.faults import gdal_quiet

EPSG = 28992
#: The AHN's own cells [m]. A box that is not snapped to them makes the service resample.
CELL = 0.5
CELLS = 512
SIDE = CELL * CELLS
_STEP = 4.0  # m between the points that stand for the line
_TIFF_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
#: Measured ground is never exactly 0 m in a square of this many cells a side. A server's filling is.
_FILLED = 16


class BadTileError(Exception):
    """Why a reply is not the tile that was asked for."""


@dataclass(frozen=True, order=True)
class Tile:
    """Counted east and north from the origin of RD New."""

    east: int
    north: int

    @property
    def box(self) -> tuple[float, float, float, float]:
        """Left, bottom, right and top."""
        return self.east * SIDE, self.north * SIDE, (self.east + 1) * SIDE, (self.north + 1) * SIDE

    @property
    def geotransform(self) -> tuple[float, ...]:
        left, _, _, top = self.box
        return left, CELL, 0.0, top, 0.0, -CELL

    @property
    def place(self) -> str:
        """Its middle, as QGIS's coordinate box takes it."""
        return f"({(self.east + 0.5) * SIDE:.0f}, {(self.north + 0.5) * SIDE:.0f})"


@dataclass(frozen=True)
class Heights:
    #: From the north-west corner, with NaN where there is none [m].
    levels: Array
    #: Whether the server had filled a part with zeros, which are NaN here.
    was_filled: bool

    @property
    def is_blank(self) -> bool:
        return bool(np.isnan(self.levels).all())


def tiles_along(lines: Sequence[Polyline], reach: float) -> list[Tile]:
    """Every tile that comes within `reach` of a line."""
    points = np.vstack([line.at(np.linspace(0, line.length, math.ceil(line.length / _STEP) + 1)) for line in lines])
    reach += _STEP / 2
    own, around = np.floor(points / SIDE), math.ceil(reach / SIDE)
    found: set[Tile] = set()
    for shift in product(range(-around, around + 1), repeat=2):
        numbers = own + shift
        nearest = np.clip(points, numbers * SIDE, (numbers + 1) * SIDE)
        within = numbers[np.hypot(*(nearest - points).T) <= reach]
        found.update(Tile(*pair) for pair in np.unique(within, axis=0).astype(int).tolist())
    return sorted(found)


def is_tiff(content: bytes) -> bool:
    return content.startswith(_TIFF_SIGNATURES)


def heights_in(content: bytes, tile: Tile) -> Heights:
    """Raises `BadTileError` unless it is a whole GeoTIFF of heights on exactly this tile's cells."""
    name = f"/vsimem/dikescan-{uuid.uuid4().hex}.tif"
    gdal.FileFromMemBuffer(name, content)
    try:
        with gdal_quiet():
            levels = _levels(name, tile)
    except OSError:
        raise BadTileError(Text("its file is cut short or damaged")) from None
    finally:
        gdal.Unlink(name)
    filled = _has_filling(levels)
    return Heights(np.where(levels == 0, np.float32(np.nan), levels) if filled else levels, filled)


def _levels(name: str, tile: Tile) -> Array:
    gdal.ErrorReset()
    dataset = gdal.OpenEx(name, gdal.OF_RASTER, allowed_drivers=["GTiff"])
    if dataset is None:
        raise OSError
    band = dataset.GetRasterBand(1)
    if dataset.RasterCount != 1 or band.DataType not in (gdal.GDT_Float32, gdal.GDT_Float64):
        raise BadTileError(Text("it is a picture, and holds no heights"))
    is_placed = np.allclose(dataset.GetGeoTransform(), tile.geotransform, rtol=0, atol=1e-5)
    if (dataset.RasterXSize, dataset.RasterYSize) != (CELLS, CELLS) or not is_placed or _is_foreign(dataset):
        raise BadTileError(Text("it covers other ground, or has other cells, than were asked for"))
    raw = band.ReadRaster(buf_type=gdal.GDT_Float32)
    if raw is None or gdal.GetLastErrorType() >= gdal.CE_Failure:
        raise OSError
    stored = np.frombuffer(raw, dtype=np.float32).reshape(CELLS, CELLS)
    with np.errstate(all="ignore"):
        levels = stored * np.float32(band.GetScale() or 1) + np.float32(band.GetOffset() or 0)
        # The service does not always declare its value for no data, so the range decides too.
        known = (levels >= INPUTS["ground_level"].low) & (levels <= INPUTS["ground_level"].high)
        if band.GetNoDataValue() is not None:
            known &= stored != np.float32(band.GetNoDataValue())
    return np.where(known, levels, np.float32(np.nan))


def _is_foreign(dataset: gdal.Dataset) -> bool:
    """A file that names no CRS, or RD New with its heights, is taken at its coordinates."""
    named = osr.SpatialReference(dataset.GetProjection())
    return named.GetAuthorityCode("PROJCS") not in (None, str(EPSG)) or bool(named.IsGeographic())


def _has_filling(levels: Array) -> bool:
    zero = levels == 0
    squares = zero.reshape(CELLS // _FILLED, _FILLED, CELLS // _FILLED, _FILLED).all(axis=(1, 3))
    return bool(squares.any() or zero.all(axis=0).any() or zero.all(axis=1).any())
