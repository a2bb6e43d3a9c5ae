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
    Grade("Iv", "#00FF00", "very strong, amply meets the signal value"),
    Grade("IIv", "#76933C", "strong, meets the signal value"),
    Grade("IIIv", "#FFFF00", "strong enough, meets its share of the norm"),
    Grade("IVv", "#CCC0DA", "may be too weak, misses its share of the norm"),
    Grade("Vv", "#FF9900", "too weak, fails the norm"),
    Grade("VIv", "#FF0000", "far too weak, amply fails the norm"),
)
_MEETS_THE_NORM = 2
BOI = (
    Grade("+III", "#228B22", "very strong, adds next to nothing to the risk"),
    Grade("+II", "#92D050", "strong, adds very little to the risk"),
    Grade("+I", "#C6E0B4", "fairly strong, adds little to the risk"),
    Grade("0", "#FFFF00", "needs attention, adds much to the risk"),
    Grade("-I", "#FFA500", "weak, fails the signal value by itself"),
    Grade("-II", "#FF0000", "too weak, fails the norm by itself"),
    Grade("-III", "#B22222", "far too weak, fails the norm ten times over"),
)
TRAJECTORY = (
    Grade("A+", "#00FF00", "amply meets the signal value"),
    Grade("A", "#76933C", "meets the signal value"),
    Grade("B", "#FFFF00", "meets the norm, but not the signal value"),
    Grade("C", "#FF9900", "fails the norm"),
    Grade("D", "#FF0000", "fails the norm thirty times over"),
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
