"""What stands on a profile and is no part of the dike."""

from __future__ import annotations

import numpy as np
from scipy.ndimage import median_filter

from ..arrays import Array, runs

_WALL_SLOPE, _WALL_HEIGHT, _WIDEST_BUILDING = 1.5, 2.0, 60.0  # -, m, m


def without_buildings(x: Array, z: Array) -> Array | None:
    """The levels with a straight line under each wall that goes up and comes down again; None if there is none."""
    with np.errstate(all="ignore"):
        slope = np.diff(z) / np.diff(x)
    if not np.any(slope > _WALL_SLOPE):
        return None
    ups = [start for start, stop in runs(slope > _WALL_SLOPE) if z[stop] - z[start] >= _WALL_HEIGHT]
    downs = np.array(
        [stop for start, stop in runs(slope < -_WALL_SLOPE) if z[start] - z[stop] >= _WALL_HEIGHT], dtype=int
    )
    cleared, done = z.copy(), -1
    for up in ups:
        ends = downs[(downs > up) & (x[downs] - x[up] <= _WIDEST_BUILDING)]
        # A roof may fall in steps: the building ends at the first wall that comes back near the ground.
        ends = ends[z[ends] < z[up] + _WALL_HEIGHT] if np.any(z[ends] < z[up] + _WALL_HEIGHT) else ends
        if up >= done and len(ends):
            first, done = max(up - 1, 0), min(ends[0] + 1, len(x) - 1)
            under = np.interp(x[first:done], x[[first, done]], z[[first, done]])
            cleared[first:done] = np.fmin(z[first:done], under)
    return cleared if done >= 0 else None


def on_ramps(width: Array) -> Array:
    """Of consecutive cross-sections: those half again as wide as their neighbours."""
    known, wide = np.flatnonzero(np.isfinite(width)), np.zeros(len(width), dtype=bool)
    if len(known) > 2:
        wide[known] = width[known] > 1.5 * median_filter(width[known], 7, mode="mirror")
    return wide
