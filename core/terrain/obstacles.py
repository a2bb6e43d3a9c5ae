"""What stands on a profile and is no part of the dike, and what shows that a profile is none of a dike."""

from __future__ import annotations

import numpy as np
from scipy.ndimage import median_filter

from ..arrays import Array, runs
from ..messages import Said
from ..messages import terrain as say
from .profile import Profile

BUILDING, RAMP = say.BUILDING.template, say.RAMP.template
_WALL_SLOPE, _WALL_HEIGHT, _WIDEST_BUILDING = 1.5, 2.0, 60.0  # -, m, m
#: No earthen dike is higher [m], or has two slopes that are steeper over more than this height [m].
_HIGHEST_DIKE, _STEEPEST, _LOW_DIKE = 16.0, 1 / 1.2, 4.0
#: A line may be drawn along a toe, to within this [m].
_OFF_THE_DIKE = 3.0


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


def implausible(known: Profile, marks: dict[str, float]) -> list[Said]:
    """Heights in feet or decimetres show as a dike that is too high or too steep."""
    offsets = np.array([marks[name] for name in ("outer_toe", "outer_crest", "inner_crest", "inner_toe")])
    outer_toe, outer_crest, inner_crest, inner_toe = np.interp(offsets, known.x, known.z)
    height = inner_crest - inner_toe
    is_steep = outer_crest - outer_toe > _STEEPEST * (offsets[1] - offsets[0])
    is_steep &= height > max(_STEEPEST * (offsets[3] - offsets[2]), _LOW_DIKE)
    said = [say.IMPLAUSIBLE_DIKE(height=height)] if height > _HIGHEST_DIKE or is_steep else []
    beside = max(offsets[0], -offsets[3])
    return said + ([say.LINE_OFF_DIKE(distance=beside)] if beside > _OFF_THE_DIKE else [])
