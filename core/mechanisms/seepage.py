"""Groundwater under a dike with a leaky cover on both sides: model 4a of TAW (2004)."""

from __future__ import annotations

import numpy as np

from ..arrays import Array


def leakage_length(k: Array, thickness: Array, resistance: Array) -> Array:
    """lambda = sqrt(k D c), with c in seconds; at least a millimetre, so that no cover divides by zero."""
    return np.maximum(np.sqrt(k * thickness * resistance), 1e-3)


def effective_length(leakage: Array, length: Array) -> Array:
    """W = lambda tanh(L / lambda). A negative length, an entry under the dike itself, counts in full."""
    return np.minimum(leakage * np.tanh(length / leakage), length)


def decay(leakage: Array, distance: Array, length: Array | None = None) -> Array:
    """sinh((L3 - x) / lambda) / sinh(L3 / lambda), in a form that cannot overflow; L3 is infinite if not given."""
    falling = np.exp(-distance / leakage)
    if length is None:
        return falling
    return falling * np.expm1(-2 * np.maximum(length - distance, 0) / leakage) / np.expm1(-2 * length / leakage)


def toe_response(entry_length: Array, exit_length: Array) -> Array:
    """r = W3 / (W1 + L2 + W3), with W1 + L2 as the entry length."""
    return exit_length / (entry_length + exit_length)
