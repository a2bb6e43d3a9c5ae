"""Uplift, heave and backward erosion (Sellmeijer et al. 2011), and their calibration in WBI 2017."""

from __future__ import annotations

import math

import numpy as np

from ..arrays import Array
from ..normal import BETA_LIMIT

GRAVITY = 9.81  # m/s2
WATER_WEIGHT = 9.81  # kN/m3
GRAIN_WEIGHT = 16.19  # kN/m3, submerged
VISCOSITY = 1.33e-6  # m2/s
D70_REFERENCE = 2.08e-4  # m
D70_TESTED = (1.5e-4, 4.3e-4)  # m
CRACK_FACTOR = 0.3
RESISTANCE_FACTOR = 0.25 * GRAIN_WEIGHT / WATER_WEIGHT * math.tan(math.radians(37))
#: Written for a safety factor when there is no load.
FACTOR_LIMIT = 999.0

#: (a, b, c) in beta = (ln(F / a) + b beta_norm) / c
CALIBRATION = {"uplift": (0.48, 0.27, 0.46), "heave": (0.37, 0.30, 0.48), "erosion": (1.04, 0.43, 0.37)}


def uplift_head(cover: Array, cover_weight: Array, water_weight: Array | float = WATER_WEIGHT) -> Array:
    """The excess head that lifts the cover: Akkerman (2024) eq. 29."""
    return cover * (cover_weight / water_weight - 1)


def critical_head(length: Array, thickness: Array, k: Array, d70: Array) -> Array:
    """Hc = L Fr Fs Fg: Sellmeijer et al. (2011). The powers share one exponential, as this is the hottest formula."""
    log_ratio = np.log(thickness / length)
    scaled = 2.8 * log_ratio
    scaled = np.where(np.abs(scaled) < 1e-9, 1e-9, scaled)
    log_geometry = 0.1 * scaled / np.expm1(scaled) + 0.04 * log_ratio
    log_scale = 0.4 * np.log(d70 / D70_REFERENCE) - np.log(VISCOSITY / GRAVITY * k * length) / 3
    return 0.91 * RESISTANCE_FACTOR * D70_REFERENCE * length * np.exp(log_scale + log_geometry)


def bligh_head(length: Array, creep: Array) -> Array:
    """Miranda (2014) eq. 2.6."""
    return length / creep


def lane_head(horizontal: Array, vertical: Array, creep: Array) -> Array:
    """Miranda (2014) eq. 2.8."""
    return (horizontal / 3 + vertical) / creep


def safety_factor(resistance: Array, load: Array) -> Array:
    """Resistance over load, between 0 and FACTOR_LIMIT."""
    with np.errstate(all="ignore"):
        return np.where(load <= 0, FACTOR_LIMIT, np.clip(resistance / load, 0.0, FACTOR_LIMIT))


def calibrated_beta(part: str, factor: Array, beta_norm: Array) -> Array:
    """Akkerman (2024) eq. 26, 31 and 34."""
    a, b, c = CALIBRATION[part]
    with np.errstate(divide="ignore"):
        beta = (np.log(factor / a) + b * beta_norm) / c
    return np.where(factor >= FACTOR_LIMIT, BETA_LIMIT, np.clip(beta, -BETA_LIMIT, BETA_LIMIT))
