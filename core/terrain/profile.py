"""A ground profile, and the text in which it travels from one algorithm to the next."""

from __future__ import annotations

import struct
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from shapely import wkb

from ..arrays import Array, runs
from ..columns.pairs import read_pairs

#: Vertices that matter less than this, the accuracy of the AHN, are not stored [m].
TOLERANCE = 0.05
_GRID = 0.25  # m along the profile
_LEVEL_STEP = 0.1  # m between exits on one slope


@dataclass(frozen=True)
class Profile:
    """Levels at rising offsets, landward positive. A NaN level marks a gap."""

    x: Array
    z: Array

    @classmethod
    def parse(cls, text: str) -> Profile:
        x, z = read_pairs(text).T
        if not (x[1:] >= x[:-1]).all() or np.isfinite(z).sum() < 2:
            raise ValueError("needs rising offsets and at least two levels")
        return cls(x, z)

    def text(self) -> str:
        flat = np.empty(2 * len(self.x))
        flat[::2], flat[1::2] = self.x.round(2), self.z.round(3)
        pairs = "[%.7g,%.7g]," * len(self.x) % tuple(flat.tolist())
        return f"[{pairs[:-1].replace('nan', 'null')}]"

    def at(self, x: Array | float) -> Array:
        """NaN in a gap and beyond the ends."""
        return np.asarray(np.interp(x, self.x, self.z, left=np.nan, right=np.nan))

    def known(self) -> Profile:
        """With every gap bridged."""
        return self._bridged or self

    @cached_property
    def _bridged(self) -> Profile | None:
        known = np.isfinite(self.z)
        return None if known.all() else Profile(self.x[known], self.z[known])

    def gaps(self) -> list[tuple[float, float]]:
        """The last known offset before each inner gap and the first after it."""
        inner = ((start, stop) for start, stop in runs(np.isnan(self.z)) if start > 0 and stop < len(self.x))
        return [(float(self.x[start - 1]), float(self.x[stop])) for start, stop in inner]

    def bridged(self, longest: float) -> Profile:
        z = self.z.copy()
        for start, end in self.gaps():
            if end - start <= longest:
                inside = (self.x > start) & (self.x < end)
                z[inside] = np.interp(self.x[inside], [start, end], self.z[np.searchsorted(self.x, [start, end])])
        return Profile(self.x, z)

    def simplified(self, tolerance: float = TOLERANCE) -> Profile:
        """Without needless vertices and empty ends."""
        return simplify(self.x, self.z[None], tolerance)[0]


def simplify(x: Array, levels: Array, tolerance: float = TOLERANCE) -> list[Profile]:
    """Many profiles in one call to GEOS, and through well-known binary: shapely 1.8 is slow in both respects."""
    points = np.stack(np.broadcast_arrays(x, levels), axis=-1).astype("<f8")
    spans = [(row, *span) for row, known in enumerate(np.isfinite(levels)) for span in runs(known)]
    lines = [points[row, start:stop] for row, start, stop in spans if stop - start > 2]
    packed = b"".join(struct.pack("<BII", 1, 2, len(line)) + line.tobytes() for line in lines)
    simple = wkb.loads(struct.pack("<BII", 1, 5, len(lines)) + packed).simplify(tolerance, preserve_topology=False).wkb
    position = 9 if simple[1] == 5 else 0  # a single line comes back without the header of a collection
    pieces: list[list[Array]] = [[] for _ in levels]
    for row, start, stop in spans:
        piece = points[row, start:stop]
        if stop - start > 2:
            (count,) = struct.unpack_from("<I", simple, position + 5)
            piece = np.frombuffer(simple, "<f8", 2 * count, position + 9).reshape(-1, 2)
            position += 9 + 16 * count
        pieces[row] += [np.array([[x[start - 1], np.nan]]), piece] if pieces[row] else [piece]
    return [Profile(*np.concatenate(own).T) for own in pieces]


def lowest_offsets(known: Profile, start: float) -> Array:
    """From `start` on: each corner, and each fall of 0.1 m, that is lower than all the ground before it."""
    behind = (known.x > start).nonzero()[0]
    corners = known.x[behind]
    # No place beyond the lowest corner is lower still.
    end = corners[known.z[behind].argmin()] if len(behind) else start
    corners = corners[corners <= end]
    x = np.unique(np.concatenate([[start], np.arange(start, end, _GRID), corners]))
    z = known.at(x)
    lowest_yet = np.minimum.accumulate(z)
    steps = np.floor((z[0] - lowest_yet) / _LEVEL_STEP + 1e-6)
    is_kept = np.concatenate([[True], steps[1:] > steps[:-1]])
    is_kept[x.searchsorted(corners)] = True
    return x[is_kept & (z < np.concatenate([[np.inf], lowest_yet[:-1]]) - 1e-6)]
