"""Wave overtopping and rock armour, as in van Loon (2014) eq. 3.2 and 3.3. Discharges are in m3/s per metre."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, runs
from .piping import GRAVITY

#: Beyond this breaker parameter the foreshore is shallow, and the formulas no longer hold.
LARGEST_BREAKER = 5.0
_BERM_SLOPE = 1 / 15


def steepness(height: Array, period: Array) -> Array:
    return 2 * np.pi * height / (GRAVITY * period**2)


@dataclass(frozen=True)
class Attack:
    """Waves on a slope."""

    height: Array
    steepness: Array
    slope: Array  # tan(alpha)
    berm: Array | float = 1.0  # gamma_b
    reduction: Array | float = 1.0  # gamma_f gamma_beta

    @property
    def breaker(self) -> Array:
        return self.slope / np.sqrt(self.steepness)

    def _curves(self, breaking: Array, surging: Array) -> list[tuple[Array, Array]]:
        """Per formula: the discharge without freeboard, and the freeboard over which it falls by a factor e."""
        scale, reach = np.sqrt(GRAVITY * self.height**3), self.height * self.reduction
        lift = self.berm * self.breaker
        return [(0.067 * lift * scale / np.sqrt(self.slope), reach * lift / breaking), (0.2 * scale, reach / surging)]

    def discharge(self, freeboard: Array, breaking: Array, surging: Array) -> Array:
        """The smaller of the two formulas; water over the crest adds the flow of a broad weir."""
        first, second = (
            most * np.exp(-np.maximum(freeboard, 0) / fall) for most, fall in self._curves(breaking, surging)
        )
        return np.minimum(first, second) + overflow(-freeboard)

    def freeboards(self, tolerable: Array, breaking: Array, surging: Array) -> list[Array]:
        """What each formula needs; the smaller is required."""
        return [fall * np.maximum(np.log(most / tolerable), 0) for most, fall in self._curves(breaking, surging)]

    def run_up(self) -> Array:
        """The height that 2 % of the waves exceed."""
        return (
            self.height
            * self.reduction
            * np.minimum(1.65 * self.berm * self.breaker, 4.0 - 1.5 / np.sqrt(np.maximum(self.breaker, 0.5)))
        )


def overflow(depth: Array) -> Array:
    return np.sqrt(GRAVITY * (2 / 3 * np.maximum(depth, 0)) ** 3)


def obliqueness(angle: Array) -> tuple[Array, Array]:
    """gamma_beta, and the share of their height that waves keep: from 80 to 110 degrees they die out."""
    angle = np.abs(angle)
    return 1 - 0.0033 * np.minimum(angle, 80), np.clip((110 - angle) / 30, 0, 1)


def outer_slope(
    x: Array, z: Array, level: float, height: float, steepness: float, reduction: float
) -> tuple[float, float]:
    """tan(alpha) and gamma_b of a profile that rises from the toe to the crest.

    The mean slope is that without berms, from 1.5 wave heights under the water to the run-up. A berm is flatter than
    1:15, and counts for less the further it lies from the water level. Of several, only the best counts.
    """
    z = np.maximum.accumulate(z) + 1e-9 * np.arange(len(z))
    widths, middles = np.diff(x), (z[1:] + z[:-1]) / 2
    is_berm = np.diff(z) <= (_BERM_SLOPE + 1e-6) * widths
    if is_berm.all():
        return float((z[-1] - z[0]) / (x[-1] - x[0])), 1.0
    run, rise = (np.append(0, np.cumsum(steps * ~is_berm)) for steps in (widths, np.diff(z)))
    berm_reach = np.interp(middles + height, z, x) - np.interp(middles - height, z, x)
    berms, run_up = runs(is_berm), 1.5 * height
    for _ in range(12):
        top = np.clip(level + run_up, z[0] + 0.5, z[-1])
        ends = [np.clip(level - 1.5 * height, z[0], top - 0.5), top]
        slope = np.diff(np.interp(ends, z, rise))[0] / max(np.diff(np.interp(ends, z, run))[0], 1e-9)
        slope = float(np.clip(slope, _BERM_SLOPE, 2.0))
        depth = np.where(middles > level, (middles - level) / run_up, (level - middles) / (2 * height))
        weight = np.cos(np.pi / 2 * np.minimum(depth, 1)) ** 2
        each = 1 - np.minimum(widths / berm_reach, 1) * weight
        berm = float(max(min((np.prod(each[start:stop]) for start, stop in berms), default=1.0), 0.6))
        before, run_up = run_up, (run_up + float(Attack(height, steepness, slope, berm, reduction).run_up())) / 2
        if abs(run_up - before) < 1e-3:
            break
    return slope, berm


def raised(x: Array, z: Array, crest: float) -> tuple[Array, Array]:
    """The profile with the slope of its top metre carried on up to a higher crest."""
    z = np.maximum.accumulate(z)
    if crest <= z[-1]:
        return x, z
    below = max(z[-1] - 1.0, z[0])
    run = max(x[-1] - np.interp(below, z, x), 0.1) / max(z[-1] - below, 0.1)
    return np.append(x, x[-1] + run * (crest - z[-1])), np.append(z, crest)


def stability_number(
    breaker: Array, slope: Array, permeability: Array, damage: Array, waves: Array, plunging: Array
) -> Array:
    """Hs / (Delta d_n50) by Van der Meer. Slopes of 1:4 and gentler have no surging waves."""
    common = (damage / np.sqrt(waves)) ** 0.2
    turning = (6.2 * permeability**0.31 * np.sqrt(slope)) ** (1 / (permeability + 0.5))
    surging = plunging / 6.2 * permeability**-0.13 * breaker**permeability / np.sqrt(slope)
    return common * np.where(
        (breaker < turning) | (slope <= 0.25), plunging * permeability**0.18 / np.sqrt(breaker), surging
    )
