"""Telling a tile of open water from one that the service has lost. Both come without heights.

A shore is never a straight line along a tile's edge. So where the heights of a neighbour run right up to a blank tile,
that tile is missing. Taken for the end of the data, it would hide the ditches in it.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ...core.errors import InputError
from ...core.language import Text
from ...core.progress import Progress
from .tiles import Heights, Tile

#: The share of an edge that a groyne or a bend of the shore could touch.
_TOUCHED = 0.1
_NAMED_TILES = 5


@dataclass
class Blanks:
    empty: list[Tile] = field(default_factory=list)
    #: With zeros in place of heights.
    filled: list[Tile] = field(default_factory=list)
    _beside_ground: set[Tile] = field(default_factory=set)

    def add(self, tile: Tile, heights: Heights) -> None:
        if heights.was_filled:
            self.filled.append(tile)
        elif heights.is_blank:
            self.empty.append(tile)
        known = np.isfinite(heights.levels)
        edges = {(0, 1): known[0], (0, -1): known[-1], (-1, 0): known[:, 0], (1, 0): known[:, -1]}
        for (east, north), edge in edges.items():
            if edge.mean() > _TOUCHED:
                self._beside_ground.add(Tile(tile.east + east, tile.north + north))

    def judge(self, accept_missing: bool, progress: Progress) -> None:
        """Raises `InputError` for missing tiles, unless the user accepts them. No blank tile goes unnamed."""
        missing = sorted(self.filled + [tile for tile in self.empty if tile in self._beside_ground])
        water = [tile for tile in self.empty if tile not in missing]
        if missing and not accept_missing:
            raise InputError(
                "Heights are missing, or replaced by zeros, in the tiles at {places}. No raster was written. Run "
                "again later into the same file. If that ground lies abroad, set ACCEPT_GAPS.",
                places=_places(missing),
            )
        if missing:
            progress.warn(
                Text(
                    "Heights are missing in the tiles at {places}. They are stored as gaps, in which an assessment "
                    "sees no ditch.",
                    places=_places(missing),
                )
            )
        if water:
            progress.warn(
                Text(
                    "The tiles at {places} hold no heights at all. Check on the map that they are open water.",
                    places=_places(water),
                )
            )


def _places(tiles: Sequence[Tile]) -> str:
    named = ", ".join(tile.place for tile in tiles[:_NAMED_TILES])
    more = len(tiles) - _NAMED_TILES
    return Text("{places} and {count} more", places=named, count=more) if more > 0 else named
