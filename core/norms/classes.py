"""The class schemes, with Riskeer's colours. A probability on a limit belongs to the better class."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, objects


@dataclass(frozen=True)
class Grade:
    name: str
    colour: str
    meaning: str


WBI = (
    Grade("Iv", "#00FF00", "amply meets the signal value"),
    Grade("IIv", "#76933C", "meets the signal value"),
    Grade("IIIv", "#FFFF00", "meets the norm"),
    Grade("IVv", "#CCC0DA", "may meet the norm"),
    Grade("Vv", "#FF9900", "fails the norm"),
    Grade("VIv", "#FF0000", "amply fails the norm"),
)
_MEETS_THE_NORM = 2
BOI = (
    Grade("+III", "#228B22", "under 1/1000 of the signal value"),
    Grade("+II", "#92D050", "under 1/100 of the signal value"),
    Grade("+I", "#C6E0B4", "under 1/10 of the signal value"),
    Grade("0", "#FFFF00", "under the signal value"),
    Grade("-I", "#FFA500", "under the norm"),
    Grade("-II", "#FF0000", "over the norm"),
    Grade("-III", "#B22222", "over 10 times the norm"),
)
TRAJECTORY = (
    Grade("A+", "#00FF00", "under 1/30 of the signal value"),
    Grade("A", "#76933C", "under the signal value"),
    Grade("B", "#FFFF00", "under the norm"),
    Grade("C", "#FF9900", "over the norm"),
    Grade("D", "#FF0000", "over 30 times the norm"),
)


def _grade(pf: Array, limits: Sequence[Array]) -> Array:
    """The number of limits exceeded; NaN where the probability or a limit is unknown."""
    pf, *limits = np.broadcast_arrays(np.atleast_1d(pf), *limits)
    exceeded = np.sum([pf > limit * (1 + 1e-12) for limit in limits], axis=0)
    return np.where(np.isnan(pf + np.sum(limits, axis=0)), np.nan, exceeded)


def names(scheme: Sequence[Grade], grades: Array) -> Array:
    return objects(None if np.isnan(grade) else scheme[int(grade)].name for grade in grades)


def wbi_grade(pf: Array, p_signal: Array, p_norm: Array, share: Array) -> Array:
    """For a cross-section; `share` is omega / N_cross."""
    return _grade(pf, [share * p_signal / 30, share * p_signal, share * p_norm, p_norm, 30 * p_norm])


def boi_class(pf: Array, p_signal: Array, p_norm: Array) -> Array:
    return names(BOI, _grade(pf, [p_signal / 1000, p_signal / 100, p_signal / 10, p_signal, p_norm, 10 * p_norm]))


def trajectory_class(pf: Array, p_signal: Array, p_norm: Array) -> Array:
    return names(TRAJECTORY, _grade(pf, [p_signal / 30, p_signal, p_norm, 30 * p_norm]))


def overall(grades: Sequence[Array] | Array) -> Array:
    """The worst WBI grade. One that meets the requirement stands only when none is unknown."""
    worst = np.fmax.reduce(grades, initial=np.nan)
    return np.where(np.isnan(grades).any(axis=0) & (worst <= _MEETS_THE_NORM), np.nan, worst)
