"""The layers of a CPT, by the soil behaviour type index Ic of Robertson (2009).

The stresses follow from the unit weights of Lengkeek et al. (2018), which also hold for peat. The water is taken to
stand high: that lowers the effective stress, so that more of the soil counts as sand.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...mechanisms.piping import WATER_WEIGHT
from .cpt import Cpt

#: The zones of Robertson (1990), each with the Ic under which it lies.
ZONES = {7: 1.31, 6: 2.05, 5: 2.60, 4: 2.95, 3: 3.60, 2: np.inf}
UNMEASURED, SAND_MIXTURE, SAND = 0, 5, 6
_ATMOSPHERE = 100.0  # kPa
_WATER_TABLE = 1.0  # m under the surface
_LIGHTEST, _HEAVIEST = 10.0, 22.0  # kN/m3
#: A cone feels the soil some decimetres around it, so it tells no thinner layer apart; and bridges no longer gap [m].
_THINNEST, _LONGEST_GAP = 0.2, 0.3
#: Soils within the cover, or within the sand, are told apart from this thickness on [m].
_THINNEST_PART = 0.5
#: Thinner beds of sand make a sand mixture where they fill this share of this height [m].
_SANDY, _AROUND = 0.25, 1.0


@dataclass(frozen=True)
class Stratum:
    """Depths under the surface."""

    top: float
    bottom: float
    zone: int
    weight: float


def unit_weight(corrected: Array, friction: Array) -> Array:
    """Saturated [kN/m3], from readings in MPa.

    >>> unit_weight(np.array([5.0, 0.5]), np.array([0.05, 0.015])).round(2).tolist()
    [19.0, 14.88]
    """
    cone = np.maximum(corrected, 0.01)
    ratio = np.clip(100 * friction / cone, 0.1, 20.0)
    return np.clip(19 - 4.12 * np.log10(5 / cone) / np.log10(30 / ratio), _LIGHTEST, _HEAVIEST)


def behaviour_index(corrected: Array, friction: Array, total: Array, effective: Array) -> Array:
    """Ic, from readings and vertical stresses in kPa. Its stress exponent is found by iteration."""
    net, effective = np.maximum(corrected - total, 1.0), np.maximum(effective, 1.0)
    friction_term = np.log10(np.clip(100 * friction / net, 0.1, 10.0)) + 1.22
    exponent = np.ones(len(net))
    for _ in range(20):
        resistance = np.clip(net / _ATMOSPHERE * (_ATMOSPHERE / effective) ** exponent, 1.0, 1000.0)
        index = np.hypot(3.47 - np.log10(resistance), friction_term)
        exponent = (exponent + np.minimum(0.381 * index + 0.05 * effective / _ATMOSPHERE - 0.15, 1.0)) / 2
    return index


def strata(cpt: Cpt) -> list[Stratum]:
    """From the surface to the last reading. Where there are no readings, a stratum is UNMEASURED."""
    known = np.isfinite(cpt.friction)
    depth, corrected, friction = cpt.depth[known], cpt.corrected[known], cpt.friction[known]
    weight = unit_weight(corrected, friction)
    total = np.cumsum(weight * np.diff(depth, prepend=0.0))
    effective = total - WATER_WEIGHT * np.maximum(depth - _WATER_TABLE, 0)
    index = behaviour_index(1e3 * corrected, 1e3 * friction, total, effective)
    # The sleeve lies above the tip, and lacks the last readings.
    end = min(cpt.depth[-1], depth[-1] + _LONGEST_GAP)
    found: list[Stratum] = []
    reached = 0.0
    for rows in np.split(np.arange(len(depth)), np.flatnonzero(np.diff(depth) > _LONGEST_GAP) + 1):
        own = depth[rows]
        start, stop = own[0] if found or own[0] > _LONGEST_GAP else 0.0, end if own[-1] == depth[-1] else own[-1]
        if stop - start >= _THINNEST:
            found += [Stratum(reached, start, UNMEASURED, np.nan)] if start > reached else []
            found += _of_readings(
                np.concatenate([[start], (own[1:] + own[:-1]) / 2, [stop]]), index[rows], weight[rows]
            )
            reached = stop
    return found


def _of_readings(edges: Array, index: Array, weight: Array) -> list[Stratum]:
    """First sand and other soil are told apart, and then the zones within each."""
    zones = np.array(list(ZONES))[np.searchsorted(list(ZONES.values()), index, side="right")]
    found = []
    for start, stop, is_sand in _runs(edges, (zones >= SAND).astype(int), _THINNEST):
        alike = np.maximum(zones[start:stop], SAND) if is_sand else np.minimum(zones[start:stop], SAND_MIXTURE)
        if not is_sand:
            alike[_is_laminated(edges[start : stop + 1], zones[start:stop] >= SAND)] = SAND_MIXTURE
        for first, last, zone in _runs(edges[start : stop + 1], alike, _THINNEST_PART):
            top, bottom = edges[start + first], edges[start + last]
            found.append(Stratum(top, bottom, zone, float(weight[start + first : start + last].mean())))
    return found


def _is_laminated(edges: Array, is_sand: Array) -> Array:
    sand_above, middle = np.append(0.0, np.cumsum(np.diff(edges) * is_sand)), (edges[1:] + edges[:-1]) / 2
    low, high = (np.interp(middle + way * _AROUND / 2, edges, sand_above) for way in (1, -1))
    return low - high >= _SANDY * _AROUND


def _runs(edges: Array, labels: Array, thinnest: float) -> list[tuple[int, int, int]]:
    """Start, stop and label. The thinnest run joins its likest neighbour, until all are thick enough."""
    labels = labels.copy()
    while True:
        starts = np.append(0, np.flatnonzero(np.diff(labels)) + 1)
        stops = np.append(starts[1:], len(labels))
        thickness = edges[stops] - edges[starts]
        run = int(thickness.argmin())
        if len(starts) == 1 or thickness[run] >= thinnest:
            return list(zip(starts.tolist(), stops.tolist(), labels[starts].tolist()))
        beside = [labels[starts[other]] for other in (run - 1, run + 1) if 0 <= other < len(starts)]
        own = labels[starts[run]]
        labels[starts[run] : stops[run]] = min((abs(other - own), -other, other) for other in beside)[2]
