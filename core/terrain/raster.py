"""Levels from a raster, along straight lines or as a block of cells. Which library opens the file is left open."""

from __future__ import annotations

import re
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..errors import InputError

#: Levels (line, point) at evenly spaced points on straight lines, given their starts, their ends and the point count.
Raster = Callable[[Array, Array, int], Array]

_WINDOW = 512  # pixels
#: No ground lies outside these levels: such values are no-data that the file does not declare [m].
_PLAUSIBLE = (-500.0, 9000.0)
#: Only this many points of a line are transformed; between them it is straight to well within a pixel.
_NODES = 5
#: The cells in which a raster is read that is only a function [m].
_PLAIN_CELL = 0.5
#: Finer cells are taken together up to this size, at the lowest of their levels [m].
_FINEST_CELL = 0.5
_HEIGHT_UNITS = {
    r"us.*f(oo|ee)?t|f(oo|ee)?t.?us": 1200 / 3937,
    r"(international.)?f(oo|ee)?t|voet": 0.3048,
    r"cm|centimet\w+": 0.01,
    r"dm|decimet\w+": 0.1,
    r"mm|millimet\w+": 0.001,
}


@dataclass(frozen=True)
class Band:
    """An open raster, as a library gives it."""

    width: int
    height: int
    #: As GDAL's: x = a + b column + c row, y = d + e column + f row.
    geotransform: Sequence[float]
    #: From left, top, width and height to the heights in metres, in a new array of float32 with NaN where the file
    #: masks them.
    read: Callable[[int, int, int, int], Array]


@dataclass(frozen=True)
class Cells:
    """A block of cells. The middle of `z[row, column]` lies at `corner + column * across + row * down`."""

    z: Array
    corner: Array
    across: Array
    down: Array
    #: The rows and the columns that lie within the file. The rest is NaN too, but there the data have ended.
    inside: tuple[slice, slice] = (slice(None), slice(None))

    @property
    def size(self) -> float:
        return float(max(np.hypot(*self.across), np.hypot(*self.down)))

    def places(self, rows: Array, columns: Array) -> Array:
        axes = zip(self.corner, self.across, self.down)
        return np.stack([corner + columns * across + rows * down for corner, across, down in axes], axis=-1)

    def indices(self, points: Array) -> tuple[Array, Array]:
        """Rows and columns, with fractions."""
        (a, b), (c, d) = self.across, self.down
        x, y, area = points[..., 0] - self.corner[0], points[..., 1] - self.corner[1], a * d - b * c
        return y * (a / area) - x * (b / area), x * (d / area) - y * (c / area)

    def measured(self, origin: Array, direction: Array) -> Array:
        """Per cell, how far it lies from the origin in this direction."""
        rows, columns = (np.arange(size) for size in self.z.shape)
        first_column = (self.corner - origin) @ direction + rows * (self.down @ direction)
        return np.add.outer(first_column.astype(np.float32), (columns * (self.across @ direction)).astype(np.float32))

    def holds(self, points: Array) -> Array:
        """Whether the points lie within the file."""
        rows, columns = self.indices(points)
        (top, bottom, _), (left, right, _) = (part.indices(size) for part, size in zip(self.inside, self.z.shape))
        return (rows >= top - 0.5) & (rows <= bottom - 0.5) & (columns >= left - 0.5) & (columns <= right - 0.5)

    def between(self, points: Array) -> Between:
        """The points lie within the block."""
        row, column = (at.ravel().clip(0, size - 1.001) for at, size in zip(self.indices(points), self.z.shape))
        i, j = row.astype(int), column.astype(int)
        return Between(i * self.z.shape[1] + j, (row - i).astype(np.float32), (column - j).astype(np.float32))

    def at(self, points: Array) -> Array:
        """Bilinear."""
        between = self.between(points)
        return between.levels(between.corners(self.z)).reshape(points.shape[:-1])


@dataclass(frozen=True)
class Between:
    """Points in a block: the position of the cell before and above each, and how far it is on the way to the next."""

    cell: Array
    down: Array
    across: Array

    def take(self, which: Array) -> Between:
        return Between(self.cell[which], self.down[which], self.across[which])

    def corners(self, z: Array) -> Array:
        return np.array([z.ravel()[shift:].take(self.cell) for shift in (0, 1, z.shape[1], z.shape[1] + 1)])

    def levels(self, corners: Array) -> Array:
        return between_corners(corners, self.down, self.across).astype(float)


@dataclass(frozen=True)
class RasterFile:
    """A `Raster` that is read a window at a time. The file is closed after each call, which keeps caches small."""

    name: str
    opened: Callable[[], AbstractContextManager[Band]]
    #: From points (n, 2) in the run's CRS to the raster's own, with NaN where that fails.
    to_own_crs: Callable[[Array], Array] | None = None

    def __call__(self, starts: Array, ends: Array, count: int) -> Array:
        """Bilinear."""
        with self.opened() as band:
            nodes = self._pixels(band, starts[:, None] + np.linspace(0, 1, _NODES)[:, None] * (ends - starts)[:, None])
            shares = np.maximum(1 - np.abs(np.linspace(0, _NODES - 1, count) - np.arange(_NODES)[:, None]), 0)
            column, row = (np.einsum("ln,np->lp", nodes[..., axis], shares).ravel() for axis in (0, 1))
            return _bilinear(band, column, row).reshape(len(starts), count)

    def cells(self, around: Array) -> Cells:
        """The raster's own cells, in a block that holds these points (n, 2)."""
        middle = around.mean(axis=0)
        with self.opened() as band:
            at_middle, east, north = self._pixels(band, middle + np.array([[0.0, 0.0], [100.0, 0.0], [0.0, 100.0]]))
            to_pixels = np.array([east - at_middle, north - at_middle]) / 100
            if not np.isfinite(to_pixels).all():
                return Cells(
                    np.full((2, 2), np.nan, np.float32), middle, np.eye(2)[0], np.eye(2)[1], (slice(0), slice(0))
                )
            pool = max(int(_FINEST_CELL * np.sqrt(abs(np.linalg.det(to_pixels))) + 1e-6), 1)
            pixels = (at_middle + (around - middle) @ to_pixels) / pool
            first, last = np.floor(pixels.min(axis=0)).astype(int) - 1, np.ceil(pixels.max(axis=0)).astype(int) + 1
            (left, top), (right, bottom) = (
                np.clip(end, 0, (band.width // pool, band.height // pool)) for end in (first, last)
            )
            z, inside = np.zeros((0, 0), np.float32), (slice(0), slice(0))
            if right > left and bottom > top:
                inside = (slice(top - first[1], bottom - first[1]), slice(left - first[0], right - first[0]))
                z = _read(band, (int(left), int(top), int(right - left), int(bottom - top)), pool)
        if z.shape != tuple(last - first)[::-1]:
            z, in_file = np.full((last - first)[::-1], np.nan, np.float32), z
            z[inside] = in_file
        steps = np.linalg.inv(to_pixels)
        corner = middle + (pool * (first + 0.5) - at_middle) @ steps
        return Cells(z, corner, pool * steps[0], pool * steps[1], inside)

    def _pixels(self, band: Band, points: Array) -> Array:
        """Column and row of every point, counted from the raster's corner."""
        if self.to_own_crs is not None:
            points = self.to_own_crs(points.reshape(-1, 2)).reshape(points.shape)
        affine = np.reshape(band.geotransform, (2, 3))
        return (points - affine[:, 0]) @ np.linalg.inv(affine[:, 1:]).T


def cells_of(raster: Raster, around: Array) -> Cells:
    """A block of cells that holds these points (n, 2)."""
    if isinstance(raster, RasterFile):
        return raster.cells(around)
    low, high = np.floor(around.min(axis=0)) - 1, np.ceil(around.max(axis=0)) + 1
    y = np.arange(low[1], high[1] + 1e-6, _PLAIN_CELL)
    starts, ends = (np.column_stack([np.full(len(y), x), y]) for x in (low[0], high[0]))
    z = raster(starts, ends, round((high[0] - low[0]) / _PLAIN_CELL) + 1)
    return Cells(np.array(z, dtype=np.float32), low, *_PLAIN_CELL * np.eye(2))


def metres_per_unit(band_unit: str, crs_wkt: str) -> float:
    """Heights show their unit in the band, or in the vertical part of a compound CRS."""
    vertical = re.search(r'VERT(?:_CS|CRS)\[.*?UNIT\["([^"]*)"', crs_wkt, re.DOTALL)
    unit = (band_unit or (vertical[1] if vertical else "")).strip().lower()
    return next((metres for pattern, metres in _HEIGHT_UNITS.items() if re.fullmatch(pattern, unit)), 1.0)


def refuse_a_picture(name: str, colours: Sequence[str], holds_bytes: bool) -> None:
    """`colours` are what the bands say that they show. Whole numbers up to 255, without a scale, are shades."""
    if holds_bytes or {"red", "green", "blue", "palette"} & {colour.lower() for colour in colours}:
        raise InputError(
            "Raster '{name}' is a picture (RGB, a palette or shades of grey), and holds no heights. Export the "
            "terrain as raw data, for instance from the AHN's WCS and not from its WMS.",
            name=name,
        )


def _read(band: Band, window: tuple[int, int, int, int], pool: int) -> Array:
    """The window is in cells of `pool` pixels a side."""
    if pool == 1:
        return _plausible(band.read(*window))
    left, top, width, height = window
    rows = (_plausible(band.read(left * pool, row * pool, width * pool, pool)) for row in range(top, top + height))
    return np.array([np.fmin.reduce(np.fmin.reduce(row).reshape(width, pool), axis=1) for row in rows])


def _plausible(levels: Array) -> Array:
    """In place."""
    for is_beyond in (levels <= _PLAUSIBLE[0], levels >= _PLAUSIBLE[1]):
        if is_beyond.any():
            levels[is_beyond] = np.nan
    return levels


def _bilinear(band: Band, column: Array, row: Array) -> Array:
    levels = np.full(len(column), np.nan)
    inside = np.flatnonzero((column >= 0) & (column <= band.width) & (row >= 0) & (row <= band.height))
    column, row = np.clip(column[inside] - 0.5, 0, band.width - 1), np.clip(row[inside] - 0.5, 0, band.height - 1)
    i, j = row.astype(np.int32), column.astype(np.int32)
    tile = (i // _WINDOW) * (band.width // _WINDOW + 1) + j // _WINDOW
    order = np.argsort(tile, kind="stable")
    corners = np.empty((4, len(inside)), dtype=np.float32)
    for members in np.split(order, np.flatnonzero(np.diff(tile[order])) + 1) if len(order) else []:
        corners[:, members] = _corners(band, i[members], j[members])
    levels[inside] = between_corners(_plausible(corners), (row - i).astype(np.float32), (column - j).astype(np.float32))
    return levels


def _corners(band: Band, i: Array, j: Array) -> Array:
    """The values of these pixels, and of those to their right, below them, and both."""
    left, top = int(j.min()), int(i.min())
    width, height = min(int(j.max()) + 2, band.width) - left, min(int(i.max()) + 2, band.height) - top
    # At the raster's edge the neighbour is some other pixel, which has no weight.
    positions = (i - top) * width + (j - left) + np.array([[0], [1], [width], [width + 1]])
    return band.read(left, top, width, height).take(positions, mode="clip")


def between_corners(corners: Array, down: Array, across: Array) -> Array:
    """Beside a gap the known corners count, as long as they hold half of the weight."""
    left, right = (corners[side] + down * (corners[side + 2] - corners[side]) for side in (0, 1))
    levels = left + across * (right - left)
    edge = np.flatnonzero(np.isnan(levels) & np.isfinite(corners).any(axis=0))
    if len(edge):
        corners, down, across = corners[:, edge], down[edge], across[edge]
        known = np.isfinite(corners)
        weights = (np.stack([1 - down, down])[:, None] * np.stack([1 - across, across])).reshape(4, -1) * known
        total = weights.sum(axis=0)
        with np.errstate(all="ignore"):
            levels[edge] = np.where(total >= 0.5, np.sum(weights * np.where(known, corners, 0), axis=0) / total, np.nan)
    return levels
