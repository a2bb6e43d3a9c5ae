"""The strips of a table, for the joins that are made point by point."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ..arrays import Array, first_known
from ..columns.reader import Reader
from ..terrain.frames import Frames, read_landmarks, read_profiles, read_sides
from ..terrain.profile import lowest_offsets
from ..terrain.raster import Raster, cells_of
from ..terrain.strip.points import FRONT, LOWEST, PROFILE, TILE, Strip, probes, stored_strip

#: An aquifer raster must cover the ground this far behind the toe [m].
_NEAR_HINTERLAND = 50.0


@dataclass(frozen=True)
class Strips:
    reader: Reader
    frames: Frames
    #: The column `strip`, as the joins change it.
    texts: Array

    @classmethod
    def read(cls, reader: Reader, frames: Frames) -> Strips:
        return cls(reader, frames, reader.text("strip"))

    @cached_property
    def sides(self) -> Array:
        return read_sides(self.reader)

    @cached_property
    def landmarks(self) -> dict[str, Array]:
        return read_landmarks(self.reader)

    @cached_property
    def _profiles(self) -> Array:
        return read_profiles(self.reader)

    @cached_property
    def rows(self) -> Array:
        """Those that have a place in plan and a dike."""
        marked = self.frames.normal[:, 0] + self.landmarks["inner_toe"] + self.landmarks["outer_toe"]
        drawn = np.array([profile is not None for profile in self._profiles], dtype=bool)
        return np.flatnonzero(np.isfinite(marked) & drawn)

    def stored(self, row: int) -> Strip:
        return stored_strip(self.reader.table, row, self.texts[row])

    def whole(self, row: int) -> Strip:
        """With the profile's own exits; and without a DEM, with that profile laid over the whole stretch."""
        strip, known = self.stored(row), self._profiles[row].known()
        if strip.holds_profile:
            return strip
        start = float(first_known(self.landmarks["berm_start"][row], self.landmarks["inner_toe"][row]))
        offsets = lowest_offsets(known, start)
        parts = [strip, Strip.of(PROFILE, offsets, 0.0, known.at(offsets))]
        if not np.any(strip.kind == LOWEST):
            behind = np.unique(np.concatenate([np.arange(start, known.x[-1], TILE), known.x[known.x > start], offsets]))
            front = np.arange(self.landmarks["outer_toe"][row], known.x[0], -TILE)
            kinds, offsets = np.repeat([LOWEST, FRONT], [len(behind), len(front)]), np.append(behind, front)
            parts += [Strip.of(kinds, offsets, aside, known.at(offsets)) for aside in probes(self.sides[row], 2 * TILE)]
        return Strip.joined(*parts)

    def places(self, row: int, strip: Strip) -> Array:
        return self.frames.places(row, strip.offset, strip.aside)

    def with_aquifer(self, row: int, raster: Raster) -> bool:
        """Gives each point the highest aquifer top of its tile. Returns whether it covers the near hinterland."""
        strip = self.whole(row)
        shifts = TILE / 2 * np.array([[0, 0], [1, 0], [-1, 0], [0, 1], [0, -1]])
        points = self.places(row, strip)[:, None] + shifts * (strip.kind == LOWEST)[:, None, None]
        top = np.fmax.reduce(cells_of(raster, points.reshape(-1, 2)).at(points), axis=1)
        self.texts[row] = replace(strip, aquifer_top=first_known(top, strip.aquifer_top)).text()
        near = strip.is_exit & (strip.offset < self.landmarks["inner_toe"][row] + _NEAR_HINTERLAND)
        return bool(np.isfinite(top[near]).all())
