"""An infinite line of relief wells: the USACE method as in Miranda (2014). Heads are above the polder level."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from .piping import GRAVITY
from .wellfactors import well_factors

HAZEN_WILLIAMS = 125.0
_FRICTION_POWER = 1.852
_NEWTON_STEPS = 5


@dataclass(frozen=True)
class Heads:
    average: Array
    midway: Array
    discharge: Array  # m3/s per well


@dataclass(frozen=True)
class Screen:
    """Everything is written in the net seepage slope dM, of which the well's losses are a convex function."""

    entry: Array  # S
    exit: Array  # X3
    entrance_loss: Array  # H_e
    average_gain: Array  # a theta_a
    midway_gain: Array  # a theta_m
    conveyance: Array  # Q / dM = a k D
    velocity_loss: Array  # per dM^2
    friction_loss: Array  # per dM^1.852

    @classmethod
    def of(
        cls,
        entry: Array,
        exit: Array,
        k: Array,
        thickness: Array,
        spacing: Array,
        penetration: Array,
        radius: Array,
        entrance_loss: Array,
    ) -> Screen:
        average, midway = well_factors(penetration, thickness, spacing, radius)
        conveyance = spacing * k * thickness
        velocity = (conveyance / (np.pi * radius**2)) ** 2 / (2 * GRAVITY)
        friction = 10.67 * penetration * thickness * (conveyance / HAZEN_WILLIAMS) ** _FRICTION_POWER
        friction = friction / (2 * radius) ** 4.87
        return cls(entry, exit, entrance_loss, spacing * average, spacing * midway, conveyance, velocity, friction)

    @property
    def natural_response(self) -> Array:
        return self.exit / (self.entry + self.exit)

    def _well_head(self, slope: Array) -> Array:
        """H_w = H_e + v^2 / 2g + Hazen-Williams friction."""
        return self.entrance_loss + self.velocity_loss * slope**2 + self.friction_loss * slope**_FRICTION_POWER

    def _slope(self, gain: Array, weight: Array | float, target: Array) -> Array:
        """Solve gain dM + weight H_w(dM) = target by Newton from above; 0 when the well does not flow."""
        rest = np.maximum(target - weight * self.entrance_loss, 0.0)
        velocity, friction = weight * self.velocity_loss, weight * self.friction_loss
        slope = np.minimum(rest / gain, np.sqrt(rest / velocity))
        for _ in range(_NEWTON_STEPS):
            rubbing = friction * slope ** (_FRICTION_POWER - 1)
            excess = slope * (gain + velocity * slope + rubbing) - rest
            slope = np.maximum(slope - excess / (gain + 2 * velocity * slope + _FRICTION_POWER * rubbing), 0.0)
        return slope

    def heads(self, difference: Array) -> Heads:
        """dM = (H - H_av) / S - H_av / X3 with H_av = a dM theta_a + H_w. A well never raises the head."""
        natural = difference * self.natural_response
        slope = self._slope(self.entry * self.natural_response + self.average_gain, 1.0, natural)
        average, midway = (gain * slope + self._well_head(slope) for gain in (self.average_gain, self.midway_gain))
        return Heads(np.minimum(average, natural), np.minimum(midway, natural), self.conveyance * slope)

    def critical_difference(self, allowed: Array, from_wells: Array, from_river: Array) -> Array:
        """The H at which from_wells max(H_av, H_m) + from_river H reaches the allowed head."""
        amplified = 1 / self.natural_response
        highest_gain = np.maximum(self.average_gain, self.midway_gain)
        river_gain = self.entry + amplified * self.average_gain
        slope = self._slope(
            from_wells * highest_gain + from_river * river_gain, from_wells + from_river * amplified, allowed
        )
        flowing = river_gain * slope + amplified * self._well_head(slope)
        natural = allowed / (from_wells * self.natural_response + from_river)
        return np.where(slope > 0, np.maximum(flowing, natural), natural)
