"""Lists of pairs in a text cell: profiles, curves and slip surfaces."""

from __future__ import annotations

import json

import numpy as np

from ..arrays import Array


def read_pairs(text: str) -> Array:
    """An array (n, 2) from JSON pairs. Raises ValueError, also for a text that a shapefile cut short."""
    try:
        flat = np.array(json.loads(f"[{text.replace('[', '').replace(']', '')}]"), dtype=float)
    except (ValueError, TypeError):
        flat = np.zeros(0)
    if not len(flat) or not len(flat) / 2 + 1 == text.count("[") == text.count("]"):
        raise ValueError("is not a whole list of pairs; a shapefile cuts long text short, so use a GeoPackage")
    return flat.reshape(-1, 2)
