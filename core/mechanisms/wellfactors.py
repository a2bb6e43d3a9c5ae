"""Well factors of USACE (1992) at a/r_w = 100, as corrected by Miranda (2014)."""

from __future__ import annotations

import numpy as np

from ..arrays import Array

PENETRATIONS = np.array([0.05, 0.1, 0.15, 0.25, 0.5, 0.75, 1.0])  # W/D, the tables' rows
DEPTH_RATIOS = np.array([0.25, 0.5, 1.0, 2.0, 3.0, 4.0])  # D/a, their columns
SPACING_RATIOS = (20.0, 1000.0)  # a/r_w

# fmt: off
_AVERAGE = np.array([
    [1.778, 3.879, 6.063, 8.377, 9.761, 11.144],
    [1.908, 2.934, 3.977, 5.139, 5.977, 6.814],
    [1.662, 2.310, 2.970, 3.747, 4.344, 4.941],
    [1.225, 1.569, 1.926, 2.390, 2.798, 3.199],
    [0.742, 0.857, 0.983, 1.175, 1.361, 1.547],
    [0.523, 0.563, 0.606, 0.678, 0.748, 0.818],
    [0.440, 0.440, 0.440, 0.440, 0.440, 0.440],
])
_MIDWAY = np.array([
    [1.887, 3.969, 6.021, 7.864, 8.574, 9.283],
    [2.018, 3.025, 3.941, 4.649, 4.860, 5.071],
    [1.772, 2.401, 2.938, 3.293, 3.363, 3.432],
    [1.335, 1.622, 1.908, 2.024, 2.047, 2.075],
    [0.851, 0.955, 1.012, 1.024, 1.024, 1.024],
    [0.633, 0.667, 0.681, 0.682, 0.682, 0.682],
    [0.550, 0.550, 0.550, 0.550, 0.550, 0.550],
])
# fmt: on
_PER_DECADE = np.array([6.963, 3.298, 2.077, 1.466, 0.733, 0.489, 0.367])
#: The correction for a small a/r_w can take a factor below zero, which would let a well gain head.
_SMALLEST = 0.01


def _between(knots: Array, values: Array) -> tuple[Array, Array]:
    """The knot below each value and the share of the way to the next; the table's edge holds beyond it."""
    position = np.interp(values, knots, np.arange(len(knots)))
    lower = np.minimum(np.nan_to_num(position).astype(int), len(knots) - 2)
    return lower, position - lower


def well_factors(penetration: Array, thickness: Array, spacing: Array, radius: Array) -> tuple[Array, Array]:
    """theta_a and theta_m: the table, bilinear, plus delta_theta (log10(a / r_w) - 2)."""
    row, down = _between(PENETRATIONS, penetration)
    column, across = _between(DEPTH_RATIOS, thickness / spacing)
    correction = np.interp(penetration, PENETRATIONS, _PER_DECADE) * (np.log10(spacing / radius) - 2)

    def look_up(table: Array) -> Array:
        upper = table[row, column] * (1 - across) + table[row, column + 1] * across
        lower = table[row + 1, column] * (1 - across) + table[row + 1, column + 1] * across
        return np.maximum(upper * (1 - down) + lower * down + correction, _SMALLEST)

    return look_up(_AVERAGE), look_up(_MIDWAY)


def outside_table(thickness: Array, spacing: Array, radius: Array) -> Array:
    depth_ratio, spacing_ratio = thickness / spacing, spacing / radius
    return (
        (depth_ratio < DEPTH_RATIOS[0])
        | (depth_ratio > DEPTH_RATIOS[-1])
        | (spacing_ratio < SPACING_RATIOS[0])
        | (spacing_ratio > SPACING_RATIOS[1])
    )
