"""Steady seepage through a sand dike on a tight base, under a cover on both slopes.

The flow in the dike is taken as horizontal (Dupuit): q = -T dh/dx, with T the saturated thickness. Water leaks in
where the outer slope is under water, and out wherever the head h stands above the inner slope, at the head difference
over the resistance of the cover and of a third of the sand beneath. So a cover holds water out on one side and in on
the other, and a very thin one does nothing. T and the wet part of the inner slope depend on h, and are found by
repeating the solution. Permeabilities are relative to the core's.
"""

from __future__ import annotations

import numpy as np
from scipy.linalg.lapack import dgtsv

from ..arrays import Array

_CELLS = 80
_THINNEST = 0.01  # m
_TOLERANCE, _MOST_ROUNDS = 0.002, 100  # m


def steady_head(x: Array, surface: Array, cover: float, contrasts: Array, level: float, inside: float) -> Array:
    """The head (contrast, x) in a dike that runs from toe to toe, with water at `level` in front and `inside` behind.

    `cover` is the vertical thickness, and a contrast how many times less permeable than the core it is. Under a very
    tight cover, what leaks in equals what leaks out at a head of 1 / sqrt(2) of the water's height:

    >>> x = np.linspace(-20, 20, 401)
    >>> head = steady_head(x, np.minimum(6, (20 - abs(x)) / 3), 0.05, np.array([1e6]), 5.0, 0.0)
    >>> float(head[0, 200].round(1))
    3.7
    """
    edges = np.linspace(x[0], x[-1], _CELLS + 1)
    middles, width, contrast = (edges[1:] + edges[:-1]) / 2, edges[1] - edges[0], np.reshape(contrasts, (-1, 1))
    ground, base = np.interp(middles, x, surface), np.interp(middles, x[[0, -1]], surface[[0, -1]])
    height = np.maximum(ground - base, _THINNEST)
    core = np.maximum(height - cover, 0)
    steepness = np.diff(np.interp(edges, x, surface)) / width
    cover_resistance = contrast * (height - core) / (1 + steepness**2)
    flooded = (np.arange(_CELLS) <= ground.argmax()) & (ground < level)
    if not flooded.any():
        return np.full((len(contrast), len(x)), min(level, surface[-1]))
    outside = np.where(flooded, level, np.maximum(ground, inside))
    always_open = flooded | (ground < inside) | (np.arange(_CELLS) == _CELLS - 1)

    head = np.full(cover_resistance.shape, level)
    for _ in range(_MOST_ROUNDS):
        wet = np.minimum(np.maximum(head - base, _THINNEST), height)
        in_core = np.minimum(wet, core)
        thickness = in_core + (wet - in_core) / contrast
        leakage = width * (always_open | (head > outside)) / (cover_resistance + in_core / 3 + 1e-6)
        before, head = head, _balance(thickness / width, leakage, outside)
        if np.abs(head - before).max() < _TOLERANCE:
            break
        head = before + 0.8 * (head - before)
    return np.array([np.interp(x, middles, own) for own in head])


def _balance(conductance: Array, leakage: Array, outside: Array) -> Array:
    """The heads at which each cell gives its neighbours what leaks into it. The rows are solved as one system."""
    to_next = np.zeros(conductance.shape)
    to_next[:, :-1] = (conductance[:, 1:] + conductance[:, :-1]) / 2
    links, diagonal = to_next.ravel()[:-1], (leakage + to_next).ravel()
    diagonal[1:] += links
    return dgtsv(-links, diagonal, -links, (leakage * outside).ravel())[3].reshape(conductance.shape)
