"""Craters of a burst pipe by NEN 3651, as in Akkerman (2024). Diameter and cover in m, pressure in bar gauge."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..mechanisms.piping import GRAVITY

AMBIENT = 1e5  # Pa
_SOIL = 0.025  # R(w), wet sand and clay
_GAS_DENSITY = 0.833  # kg/m3, at ambient pressure
_DURATION = 7200.0  # s
_ADIABATIC = 1.33
_GAS_CONSTANT_TIMES_T = 518.28 * 288.0  # J/kg
_WATER_SPEED = 2.0  # m/s
#: Sand is unharmed below the first softening ratio and has no strength above the second.
SOFTENING = (0.1, 0.8)


def gas_erosion(diameter: Array, pressure: Array, cover: Array) -> tuple[Array, Array]:
    """Radius and depth: eq. 5 to 13."""
    absolute = (pressure + 1) * AMBIENT
    density = absolute / _GAS_CONSTANT_TIMES_T
    speed = np.sqrt(2 * _ADIABATIC / (_ADIABATIC + 1) * _GAS_CONSTANT_TIMES_T)
    throat = (2 / (_ADIABATIC + 1)) ** (_ADIABATIC / (_ADIABATIC - 1))
    area = np.pi * diameter**2 / 4
    impulse = (density * throat ** (1 / _ADIABATIC) * speed**2 + throat * absolute - AMBIENT) * area
    depth = 1.6 * diameter + cover
    return _SOIL * (GRAVITY / depth**2 * (impulse / (_GAS_DENSITY * GRAVITY)) ** 3 * _DURATION**2) ** 0.125, depth


def gas_explosion(diameter: Array, pressure: Array, cover: Array) -> tuple[Array, Array]:
    """Radius and depth: eq. 14 to 16, with the pressure in bar. A deep pipe's blast does not reach the surface."""
    size, axis = diameter * np.cbrt(pressure + 1), cover + diameter / 2
    return np.sqrt(np.maximum(2.97 * size**2 - 0.83 * axis**2 + 1.40 * axis * size, 0)), cover + diameter


def water_erosion(diameter: Array, pressure: Array, cover: Array) -> tuple[Array, Array]:
    """Radius and depth: eq. 19 to 23, for a hole as wide as the pipe."""
    head = 10 * pressure
    discharge_coefficient = np.where(head > 50, 0.5, 0.0002 * head**2 - 0.02 * head + 1)
    power_per_density = GRAVITY * np.pi * diameter**2 / 4 * _WATER_SPEED * head
    radius = 7.8 * diameter * (power_per_density / (GRAVITY**1.5 * discharge_coefficient * diameter**3.5)) ** 0.243
    return radius, 1.2 * (diameter + cover)


def _charge(diameter: Array, pressure: Array) -> Array:
    """The cube root of the TNT equivalent: eq. 18, with the pressure in MPa."""
    return np.cbrt(3.9 * diameter**3 * (pressure + 1) / 10)


def softening(diameter: Array, pressure: Array, distance: Array) -> Array:
    """Excess pore pressure over effective stress after a gas explosion: eq. 17."""
    return 1.65 + 0.64 * np.log(_charge(diameter, pressure) / distance)


def softening_radius(diameter: Array, pressure: Array) -> Array:
    return _charge(diameter, pressure) * np.exp((1.65 - SOFTENING[0]) / 0.64)


def friction_left(distance: Array, reach: float) -> Array:
    """The share of its friction angle that sand keeps, given the explosion's softening radius."""
    excess = 0.64 * np.log(reach / np.maximum(distance, 1e-3))
    return np.minimum(np.maximum(1 - excess / (SOFTENING[1] - SOFTENING[0]), 0), 1)


@dataclass(frozen=True)
class Craters:
    """Failures of pipes, each in one row of a table of cross-sections."""

    row: Array
    offset: Array
    radius: Array
    depth: Array
    axis: Array  # of the pipe, under the ground
    softening_radius: Array  # 0 for water
    leaks: Array


def dug(x: Array, ground: Array, offset: float, radius: float, depth: float) -> Array:
    """The ground with a crater in it: a half-ellipse under the pipe's ground level, or under higher ground."""
    taken = depth * np.sqrt(np.maximum(1 - ((x - offset) / radius) ** 2, 0))
    return np.where(taken > 0, np.minimum(np.maximum(ground, np.interp(offset, x, ground)) - taken, ground), ground)
