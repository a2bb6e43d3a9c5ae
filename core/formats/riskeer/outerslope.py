"""An outer slope as Riskeer's overtopping kernel takes it."""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ...mechanisms.outerslope import GENTLEST_SLOPE, STEEPEST_BERM
from .roughness import SHORTEST

_MOST_BERMS = 2
#: What a vertex must gain to be kept, so that a rut in the grass becomes no berm [m2].
_WORTH_A_VERTEX = 0.02


def computable(x: Array, z: Array) -> Array | None:
    """The vertices to keep, so that it has only slopes of 1:8 to 1:1 and at most two berms between them.

    Of all such choices it is the one nearest to the profile; None if there is none.

    >>> computable(np.array([0.0, 6, 7, 15]), np.array([0.0, 2, 1.9, 5])).tolist()
    [0, 2, 3]
    """
    last = len(x) - 1
    # By last vertex and number of berms: the squared distance to the profile so far, and the vertices.
    best: dict[tuple[int, int], tuple[float, list[int]]] = {(0, 0): (0.0, [0])}
    for end in range(1, last + 1):
        for start in range(end):
            run, rise = x[end] - x[start], z[end] - z[start]
            is_slope = bool(run / GENTLEST_SLOPE <= rise <= run)
            is_berm = 0 <= rise <= run / STEEPEST_BERM and start > 0 and end < last
            if run < SHORTEST or not (is_slope or is_berm):
                continue
            miss = _WORTH_A_VERTEX + float(
                np.sum((z[start] + (x[start:end] - x[start]) * rise / run - z[start:end]) ** 2)
            )
            for berms in (berms for berms in range(_MOST_BERMS + is_slope) if (start, berms) in best):
                (so_far, kept), key = best[start, berms], (end, berms + (not is_slope))
                if key not in best or so_far + miss < best[key][0]:
                    best[key] = (so_far + miss, [*kept, end])
    whole = [best[last, berms] for berms in range(_MOST_BERMS + 1) if (last, berms) in best]
    return np.array(min(whole)[1]) if whole else None
