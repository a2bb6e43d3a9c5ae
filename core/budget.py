"""From a trajectory's norm to the requirement at a cross-section."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .arrays import Array


@dataclass(frozen=True)
class Budget:
    """A mechanism's share omega of the norm, and its length effect: a share a of the dike in independent lengths b."""

    omega: float
    a: float = 0.0
    b: float = 1.0
    fixed_n: float = 1.0

    def n_cross(self, trajectory_length: Array | float) -> Array:
        """N_cross = 1 + a L / b: Akkerman (2024) eq. 4.

        >>> float(Budget(0.24, 0.4, 300).n_cross(27000))
        37.0
        """
        if not self.a:
            return np.full(np.shape(trajectory_length), self.fixed_n)
        return np.asarray(self.fixed_n + self.a * trajectory_length / self.b)

    def n_section(self, length: Array | float, rule: str = "one_plus") -> Array:
        share = np.asarray(self.a * length / self.b)
        return 1 + share if rule == "one_plus" else np.maximum(1.0, share)

    def required(self, p_norm: Array | float, trajectory_length: Array | float) -> Array:
        """omega P_norm / N_cross: Akkerman (2024) eq. 3."""
        return self.omega * p_norm / self.n_cross(trajectory_length)
