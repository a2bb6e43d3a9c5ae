"""The terrain along a part of a dike, the blocks in which it is read, and the ground that each covers."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...settings import Settings
from ..line.polyline import Polyline, right_of, unit
from ..raster import Cells, Raster
from ..stations import Stations
from ..waterbodies import WaterBodies
from .lanes import Lanes
from .points import TILE
from .tiles import MARGIN

_BLOCK = 600.0  # m of dike
#: The ground is searched this far past the line's ends. From further off, the way is over twice the base of an
#: ordinary dike [m].
PAST_THE_END = 60.0


@dataclass(frozen=True)
class Terrain:
    """All that a part's cross-sections are cut from."""

    dem: Raster
    bodies: WaterBodies
    #: Surveyed points (n, 3).
    soundings: Array
    settings: Settings


def blocks_of(where: Stations) -> list[list[tuple[float, float]]]:
    """Whole stretches together, up to a block's length. A longer one is read in pieces, its cross-section's first."""
    bounds, blocks, first = where.bounds, [], 0
    while first < len(where.along):
        last = max(int(np.searchsorted(bounds, bounds[first] + _BLOCK + 1e-6)) - 1, first + 1)
        edges = np.linspace(
            bounds[first], bounds[last], int(np.ceil((bounds[last] - bounds[first]) / _BLOCK - 1e-6)) + 1
        )
        spans = list(zip(edges[:-1].tolist(), edges[1:].tolist()))
        blocks.append(sorted(spans, key=lambda span, at=where.along[first]: abs(sum(span) / 2 - at)))  # type: ignore[misc]
        first = last
    return blocks


@dataclass(frozen=True)
class Extent:
    #: With the land on its right.
    line: Polyline
    where: Stations
    lanes: Lanes
    #: The first and the last offset.
    reach: tuple[float, float]

    def outline(self, start: float, end: float) -> Array:
        """Points around the block's strips. In a bend the strips fan out, and reach furthest from the line's corner."""
        (before, after), (start, end) = self._past_the_ends(start, end), self.where.searched(start, end)
        start, end = start - before, end + after
        along = np.linspace(start - MARGIN, end + MARGIN, int((end - start) / 10) + 4)
        reach = np.array(self.reach) + np.array([-MARGIN, MARGIN])
        chords = self.line.at(np.clip(along + 5, 10, None)) - self.line.at(
            np.clip(along - 5, None, self.line.length - 10)
        )
        fans = self.line.prolonged(along, TILE)[:, None] + reach[:, None] * right_of(unit(chords))[:, None]
        points = np.vstack(
            [fans.reshape(-1, 2), self.lanes.points(self.lanes.between(start, end), reach).reshape(-1, 2)]
        )
        return np.vstack([points + shift for shift in 5.0 * np.array([[1, 1], [1, -1], [-1, 1], [-1, -1]])])

    def foreland(self, start: float, end: float, cells: Cells) -> tuple[float, float]:
        """The chainages between which water may reach the sand. It does so past the line's ends too."""
        (before, after), (first, last) = self._past_the_ends(start, end), self.where.searched(start, end)
        if before:
            first = min(first, start - self._seen_past(start, -1.0, cells))
        if after:
            last = max(last, end + self._seen_past(end, 1.0, cells))
        return first, last

    def _past_the_ends(self, start: float, end: float) -> tuple[float, float]:
        past = 0.0 if self.line.closed else PAST_THE_END
        return past * (start <= self.where.bounds[0]), past * (end >= self.where.bounds[-1])

    def _seen_past(self, end: float, way: float, cells: Cells) -> float:
        """The edge of a clipped terrain model would pass for water, so the search stops a tile short of it."""
        past = np.arange(0.0, PAST_THE_END + 1, TILE)
        is_seen = np.isfinite(cells.at(self.line.prolonged(end + way * (past + TILE), TILE)))
        return float(past[is_seen].max(initial=0.0))
