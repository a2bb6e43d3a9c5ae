"""A cone penetration test, whichever file it came from."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, first_known
from ...errors import InputError
from ...language import Text

#: Fifty times a long CPT.
LARGEST_FILE = 20 * 10**6  # bytes
#: RD New covers no more than this [m].
_WEST, _EAST, _SOUTH, _NORTH = -7_000, 300_000, 289_000, 629_000
_LOWEST, _HIGHEST, _DEEPEST = -70.0, 350.0, 200.0  # m
#: No cone bears more, and none goes down without meeting the second [MPa].
_HARDEST, _SOFTEST = 200.0, 0.1
#: A pressure under this [MPa] stands for no reading, also where the file does not declare it.
_NO_READING, _PRESSURES = -1.0, ("cone", "friction", "ratio", "pore")


class UnusableError(InputError):
    """The file is whole, but gives no layers. Among the others of a folder it is named and passed over."""


@dataclass(frozen=True)
class Cpt:
    """Readings in MPa, from the top down, with NaN where there is none."""

    name: str
    x: float
    y: float
    surface: float
    depth: Array
    cone: Array
    friction: Array
    #: The cone resistance, corrected for the pore pressure behind the cone where that was measured.
    corrected: Array

    @classmethod
    def of(
        cls,
        file: str,
        name: str,
        place: tuple[float, float, float],
        readings: dict[str, Array],
        area_ratio: float,
        dug: float,
    ) -> Cpt:
        """`readings` has length, depth, cone, friction, ratio [%] and pore. Those in the pre-dug hole are dropped."""
        x, y, surface = place
        if not (_WEST < x < _EAST and _SOUTH < y < _NORTH):
            raise UnusableError(Text("'{file}' has no place in RD New. Add its coordinates.", file=file))
        if not _LOWEST < surface < _HIGHEST:
            raise UnusableError(Text("'{file}' has no surface level in m NAP. Add it.", file=file))
        readings |= {key: np.where(readings[key] < _NO_READING, np.nan, readings[key]) for key in _PRESSURES}
        depth, cone = np.abs(first_known(readings["depth"], readings["length"])), readings["cone"]
        friction = first_known(readings["friction"], readings["ratio"] / 100 * cone)
        used = np.flatnonzero(np.isfinite(depth + cone) & ~(np.abs(first_known(readings["length"], depth)) < dug))
        used = used[np.argsort(depth[used], kind="stable")]
        if np.isfinite(friction[used]).sum() < 2:
            raise UnusableError(
                Text(
                    "'{file}' has no cone resistance with sleeve friction, which tell sand from clay. Use another CPT.",
                    file=file,
                )
            )
        is_real = depth[used].max() <= _DEEPEST and _SOFTEST <= cone[used].max() <= _HARDEST
        if not is_real or np.nanmedian(friction[used] - cone[used]) > 0:
            raise InputError(
                "'{file}' has readings that no cone gives. Check their units, and the values for no data.", file=file
            )
        corrected = cone + np.nan_to_num(readings["pore"] * (1 - area_ratio))
        return cls(name, x, y, surface, depth[used], cone[used], friction[used], corrected[used])
