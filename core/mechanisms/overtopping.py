"""Wave overtopping and run-up by TAW (2002), and rock armour as in van Loon (2014) eq. 3.3.

Discharges are in m3/s per metre.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ..arrays import Array
from .piping import GRAVITY

#: From this breaker parameter to the next, the formula for surging waves gives way to that for shallow foreshores.
LARGEST_BREAKER, _SHALLOW_BREAKER = 5.0, 7.0
#: Here roughness has lost all effect, and the range of the formulas ends.
END_OF_RANGE = 10.0
#: The design value of the coefficient for shallow foreshores; its mean is 0.12.
SHALLOW = 0.21
LEAST_BERM_FACTOR, _LEAST_ROUGHNESS, _LEAST_TOGETHER = 0.6, 0.5, 0.4
#: What each degree of obliqueness takes off, up to the largest angle.
_PER_DEGREE, _PER_DEGREE_OF_RUN_UP, _LARGEST_ANGLE = 0.0033, 0.0022, 80.0


def steepness(height: Array, period: Array) -> Array:
    return 2 * np.pi * height / (GRAVITY * period**2)


def turning_point(berm: Array | float) -> Array:
    """The breaker parameter at which waves stop breaking: where 1.65 gamma_b xi meets 4 - 1.5 / sqrt(xi).

    That is a cubic in sqrt(xi), and this is its largest root.

    >>> round(float(turning_point(1.0)), 2)
    1.73
    """
    scale = np.sqrt(4 / (3 * 1.65 * berm))
    return (2 * scale * np.cos(np.arccos(-9 / (16 * scale)) / 3)) ** 2


@dataclass(frozen=True)
class Attack:
    """Waves on a slope."""

    height: Array
    steepness: Array
    slope: Array  # tan(alpha)
    berm: Array | float = 1.0  # gamma_b
    reduction: Array | float = 1.0  # gamma_beta of overtopping
    roughness: Array | float = 1.0  # gamma_f, as it is for breaking waves
    shallow: float = SHALLOW

    @cached_property
    def breaker(self) -> Array:
        return self.slope / np.sqrt(self.steepness)

    def _factors(self, per_degree: float) -> tuple[Array, Array, Array]:
        """gamma_b, gamma_f gamma_beta, and gamma_beta alone.

        Roughness fades once the waves stop breaking. Together the factors are at least 0.4: each gives back a part of
        the shortfall, in proportion to how much of its own range it uses.
        """
        turning = turning_point(self.berm)
        faded = np.clip(self.berm * (self.breaker - turning) / (END_OF_RANGE - self.berm * turning), 0, 1)
        roughness = self.roughness + (1 - self.roughness) * faded
        degrees = (1 - self.reduction) / _PER_DEGREE
        surface = roughness * (1 - per_degree * degrees)
        shortfall = np.maximum(_LEAST_TOGETHER / (np.where(self.breaker < turning, self.berm, 1) * surface), 1)
        used_by_berm = (1 - self.berm) / (1 - LEAST_BERM_FACTOR)
        used = used_by_berm + (1 - roughness) / (1 - _LEAST_ROUGHNESS) + degrees / _LARGEST_ANGLE
        given_to_berm = shortfall ** (used_by_berm / np.maximum(used, 1e-9))
        given_to_angle = shortfall ** (degrees / _LARGEST_ANGLE / np.maximum(used, 1e-9))
        oblique = (1 - per_degree * degrees) * given_to_angle
        return self.berm * given_to_berm, surface * shortfall / given_to_berm, oblique

    def _curves(self, breaking: Array, surging: Array) -> list[tuple[Array, Array]]:
        """The discharge without freeboard, and the freeboard over which it falls by a factor e.

        For breaking waves, for surging waves and, where any waves are that long, for a shallow foreshore.
        """
        berm, surface, _ = self._factors(_PER_DEGREE)
        scale, reach, lift = np.sqrt(GRAVITY * self.height**3), self.height * surface, berm * self.breaker
        curves = [(0.067 * lift * scale / np.sqrt(self.slope), reach * lift / breaking), (0.2 * scale, reach / surging)]
        shallowness = np.clip((self.breaker - LARGEST_BREAKER) / (_SHALLOW_BREAKER - LARGEST_BREAKER), 0, 1)
        if shallowness.any():
            decay = 1 / (0.33 + 0.022 * np.maximum(self.breaker, _SHALLOW_BREAKER))
            most = np.where(shallowness > 0, 0.2 * (self.shallow / 0.2) ** shallowness, 1e-30) * scale
            curves.append((most, reach / (surging + shallowness * (decay - surging))))
        return curves

    def discharge(self, freeboard: Array, breaking: Array, surging: Array) -> Array:
        """The smaller of the two formulas, or that for a shallow foreshore; water over the crest adds a broad weir."""
        first, second, *shallow = (
            most * np.exp(-np.maximum(freeboard, 0) / fall) for most, fall in self._curves(breaking, surging)
        )
        return np.maximum(np.minimum(first, second), shallow[0] if shallow else 0) + overflow(-freeboard)

    def freeboards(self, tolerable: Array, breaking: Array, surging: Array) -> list[Array]:
        """What each of the two formulas needs, and no less than a shallow foreshore does; the smaller is required."""
        needs = [fall * np.maximum(np.log(most / tolerable), 0) for most, fall in self._curves(breaking, surging)]
        return [np.maximum(need, needs[2]) for need in needs[:2]] if len(needs) > 2 else needs

    def run_up(self) -> Array:
        """The height that 2 % of the waves exceed."""
        berm, surface, _ = self._factors(_PER_DEGREE_OF_RUN_UP)
        surging = 4.0 - 1.5 / np.sqrt(np.maximum(self.breaker, 0.5))
        return self.height * surface * np.minimum(1.65 * berm * self.breaker, surging)

    def reduction_left(self) -> Array:
        """`reduction`, less what obliqueness gives back to keep the run-up's factors at 0.4 together."""
        return 1 - (1 - self._factors(_PER_DEGREE_OF_RUN_UP)[2]) * _PER_DEGREE / _PER_DEGREE_OF_RUN_UP


def overflow(depth: Array) -> Array:
    return np.sqrt(GRAVITY * (2 / 3 * np.maximum(depth, 0)) ** 3)


def obliqueness(angle: Array) -> tuple[Array, Array]:
    """gamma_beta, and the share of their height that waves keep: from 80 to 110 degrees they die out."""
    angle = np.abs(angle)
    return 1 - _PER_DEGREE * np.minimum(angle, _LARGEST_ANGLE), np.clip((110 - angle) / 30, 0, 1)


def outer_slope(
    x: Array, z: Array, level: float, height: float, steepness: float, reduction: float
) -> tuple[float, float]:
    """tan(alpha) and gamma_b of one profile that rises from the toe to the crest; `runup` takes many at once."""
    from .outerslope import Outline, Outlines  # they use the formulas of this module
    from .runup import Waves, meet

    waves = Waves(*(np.array([value]) for value in (level, height, steepness, 1.0, 1.0, z.max())))
    met = meet(Outlines.of([Outline.readings(x, z, reduction)]), np.zeros(1, dtype=int), waves)
    return float(met.attack.slope[0]), float(np.ravel(met.attack.berm)[0])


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
