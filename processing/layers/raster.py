"""Levels along straight lines from a raster, read a window at a time."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from osgeo import gdal
from qgis.core import QgsCoordinateTransform, QgsCsException, QgsPointXY

from ...core.arrays import Array
from ...core.errors import InputError

_WINDOW = 512  # pixels
#: No ground lies outside these levels: such values are no-data that the file does not declare [m].
_PLAUSIBLE = (-500.0, 9000.0)
#: Only this many points of a line are transformed; between them it is straight to well within a pixel.
_NODES = 5


@dataclass(frozen=True)
class RasterSampler:
    name: str
    path: str
    transform: QgsCoordinateTransform | None
    no_data: tuple[tuple[float, float], ...] = ()  # ranges that the user marked in the layer's properties

    def __call__(self, starts: Array, ends: Array, count: int) -> Array:
        """Bilinear. The file is closed after each call, which keeps GDAL's cache of blocks small."""
        try:
            dataset = gdal.Open(self.path)
        except RuntimeError:
            dataset = None
        if dataset is None:
            raise self._unreadable()
        column, row = self._pixels(dataset, starts, ends, count)
        width, height = dataset.RasterXSize, dataset.RasterYSize
        inside = np.flatnonzero((column >= 0) & (column <= width) & (row >= 0) & (row <= height))
        column, row = np.clip(column[inside] - 0.5, 0, width - 1), np.clip(row[inside] - 0.5, 0, height - 1)
        i, j, band = row.astype(np.int32), column.astype(np.int32), dataset.GetRasterBand(1)
        tile = (i // _WINDOW) * (width // _WINDOW + 1) + j // _WINDOW
        order = np.argsort(tile, kind="stable")
        corners = np.empty((4, len(inside)), dtype=np.float32)
        for members in np.split(order, np.flatnonzero(np.diff(tile[order])) + 1) if len(order) else []:
            corners[:, members] = self._corners(band, i[members], j[members])
        levels = np.full(len(starts) * count, np.nan)
        levels[inside] = self._interpolate(band, corners, (row - i).astype(np.float32), (column - j).astype(np.float32))
        return levels.reshape(len(starts), count)

    def _unreadable(self) -> InputError:
        return InputError(
            "Raster '{name}' cannot be read: {error} Check the file and its tiles.",
            name=self.name,
            error=gdal.GetLastErrorMsg(),
        )

    def _pixels(self, dataset: gdal.Dataset, starts: Array, ends: Array, count: int) -> tuple[Array, Array]:
        """Column and row of every point, counted from the raster's corner."""
        nodes = starts[:, None] + np.linspace(0, 1, _NODES)[:, None] * (ends - starts)[:, None]
        if self.transform is not None:
            nodes = np.array([self._moved(*point) for point in nodes.reshape(-1, 2).tolist()]).reshape(nodes.shape)
        inverse = np.reshape(gdal.InvGeoTransform(dataset.GetGeoTransform()), (2, 3))
        shares = np.maximum(1 - np.abs(np.linspace(0, _NODES - 1, count) - np.arange(_NODES)[:, None]), 0)
        column, row = (np.einsum("ln,np->lp", axis[0] + nodes @ axis[1:], shares).ravel() for axis in inverse)
        return column, row

    def _moved(self, x: float, y: float) -> tuple[float, float]:
        try:
            point = self.transform.transform(QgsPointXY(x, y))  # type: ignore[union-attr]
        except QgsCsException:
            return np.nan, np.nan
        return point.x(), point.y()

    def _corners(self, band: gdal.Band, i: Array, j: Array) -> Array:
        """The stored values of these pixels, and of those to their right, below them, and both."""
        left, top = int(j.min()), int(i.min())
        width, height = min(int(j.max()) + 2, band.XSize) - left, min(int(i.max()) + 2, band.YSize) - top
        try:
            raw = band.ReadRaster(left, top, width, height, buf_type=gdal.GDT_Float32)
        except RuntimeError:
            raw = None
        if raw is None:
            raise self._unreadable()
        # At the raster's edge the neighbour is some other pixel, which has no weight.
        positions = (i - top) * width + (j - left) + np.array([[0], [1], [width], [width + 1]])
        return np.frombuffer(raw, dtype=np.float32).take(positions, mode="clip")

    def _interpolate(self, band: gdal.Band, stored: Array, down: Array, across: Array) -> Array:
        """Beside a gap the known corners count, as long as they hold half of the weight."""
        with np.errstate(all="ignore"):
            corners = stored * np.float32(band.GetScale() or 1.0) + np.float32(band.GetOffset() or 0.0)
            known = (corners > _PLAUSIBLE[0]) & (corners < _PLAUSIBLE[1])
            if band.GetNoDataValue() is not None:
                known &= stored != np.float32(band.GetNoDataValue())
            for low, high in self.no_data:
                known &= (corners < low) | (corners > high)
            corners[~known] = 0.0
            weights = (np.stack([1 - down, down])[:, None] * np.stack([1 - across, across])).reshape(4, -1) * known
            total = weights.sum(axis=0)
            return np.where(total >= 0.5, np.sum(weights * corners, axis=0) / total, np.nan)
