"""Between a roughness per segment, as a `.prfl` file has it, and our roughness by level."""

from __future__ import annotations

import numpy as np

from ...arrays import Array

#: A level berm has its own roughness over this height [m].
_THIN = 0.001
#: Riskeer computes no shorter segment [m].
SHORTEST = 0.02


def by_level(dike: Array) -> tuple[float, Array]:
    """The lowest factor, and pairs of a level and the factor from there upward. At one level the smoother counts.

    >>> lowest, zones = by_level(np.array([[0, 0, 0.6], [9, 3, 1], [14, 3, 0.8], [20, 5, 1]]))
    >>> lowest, zones.tolist()
    (0.6, [[3.0, 1.0], [3.001, 0.8]])
    """
    levels, factors = np.maximum.accumulate(dike[:, 1]).round(3).tolist(), dike[:-1, 2].tolist()
    starts: dict[float, float] = {}
    for low, high, factor in zip(levels, levels[1:], factors):
        start = round(low + _THIN, 3) if low in starts and high > low else low
        starts[start] = max(factor, starts.get(start, 0.0))
    zones = np.array(sorted(starts.items()))
    return float(zones[0, 1]), zones[1:][np.diff(zones[:, 1]) != 0]


def by_segment(x: Array, z: Array, lowest: float, zones: Array) -> Array:
    """Rows of x, z and roughness, with a point where that changes on a slope. A segment takes its smoothest part."""
    for level in zones[:, 0]:
        for before in np.flatnonzero((z[:-1] < level) & (level < z[1:]))[:1]:
            at = float(np.interp(level, z[before : before + 2], x[before : before + 2]))
            if min(at - x[before], x[before + 1] - at) >= SHORTEST:
                x, z = np.insert(x, before + 1, at), np.insert(z, before + 1, level)
    each = np.append(lowest, zones[:, 1])
    low, high = np.minimum(z[:-1], z[1:]), np.maximum(z[:-1], z[1:])
    margin = np.where(high - low > 4 * _THIN, 2 * _THIN, 0.0)
    first, last = (np.searchsorted(zones[:, 0], level, side="right") for level in (low + margin, high - margin))
    factors = [each[start : end + 1].max() for start, end in zip(first, last)]
    return np.column_stack([x, z, [*factors, factors[-1]]])
