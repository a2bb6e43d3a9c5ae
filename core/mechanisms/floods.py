"""The water level through a flood, as in Pol (2022) section 6.3.1. Times are hours; samples are on the last axis."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ..arrays import Array

TIDAL_PERIOD = 12.0
_KNOTS = np.linspace(-0.5, 0.5, 81, dtype=np.float32)[:, None]


@dataclass(frozen=True)
class Flood:
    kind: str  # coast, river or own
    base: float
    tide: float = 0.0  # amplitude
    #: Of a user's hydrograph: times, and levels scaled from 0 to 1.
    shape: tuple[Array, Array] | None = None

    def course(self, peak: Array, duration: Array) -> tuple[Array, Callable[[Array], Array]]:
        """Times that span the flood, and the level as a function of such times."""
        rise = peak - np.float32(self.base)
        if self.shape is not None:
            hours, heights = self.shape
            return hours[:, None] + 0 * peak, lambda t: self.base + rise * np.interp(t, hours, heights)
        whole = 20 + 5 * duration if self.kind == "coast" else 240 + 3 * duration
        times = _KNOTS * whole

        def trapezium(t: Array) -> Array:
            return np.clip((whole - 2 * np.abs(t)) / (whole - duration), 0, 1)

        def tide(t: Array) -> Array:
            """Low in the middle of the surge."""
            return -self.tide * np.cos(np.float32(2 * np.pi / TIDAL_PERIOD) * t)

        if not self.tide:
            return times, lambda t: self.base + rise * trapezium(t)
        half = times[1 : len(times) // 2 + 1]
        surge = np.maximum(np.min((rise - tide(half)) / trapezium(half), axis=0), 0)
        return times, lambda t: np.minimum(self.base + tide(t) + surge * trapezium(t), peak)
