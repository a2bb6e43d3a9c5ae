"""The level that a hinterland may have had, where a pit covers all of it.

A given cover thickness holds at the general ground, and one profile cannot tell such a pit from low land. The foreland
and the hinterland further along the dike can: where all of them are higher it is a pit, and where one is, it may be.
"""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from ...arrays import Array
from ..grounds import Ground

#: The hinterland is compared this far along the dike: on both sides for a pit, and on one side for a doubt [m].
_BOTH_SIDES, _ONE_SIDE = 1000.0, 500.0
#: It is taken at this step, and counts where it is as high over this length, which a ramp or a mound is not [m].
_STEP, _BROAD = 25.0, 150.0
#: Ground that is higher by no more than the default spread of a cover's thickness is the same ground [m].
_SAME_GROUND = 0.5
#: A foreland silts up, and a polder settles. Up to this difference that is no sign of digging [m].
_NATURAL = 1.0


def with_surroundings(found: list[Ground], along: Array) -> list[Ground]:
    """For the cross-sections of one unbroken part, by rising chainage."""
    general = np.array([ground.general if ground.landmarks else np.nan for ground in found])
    known = np.flatnonzero(np.isfinite(general))
    if not len(known):
        return found
    found, general, along = list(found), general[known], along[known]
    foreland = np.array([found[row].level_at(found[row].landmarks["outer_toe"]) for row in known])
    rim = np.minimum(*_highest_beside(general, along, _BOTH_SIDES))
    surely = np.minimum(rim, foreland)
    perhaps = np.max([rim, foreland, *_highest_beside(general, along, _ONE_SIDE)], axis=0)
    general = np.where(surely > general + _SAME_GROUND, surely, general)
    perhaps = np.where(perhaps > general + _NATURAL, perhaps, np.nan)
    for row, level, higher in zip(known.tolist(), general.tolist(), perhaps.tolist()):
        if level > found[row].general or higher > level:
            found[row] = replace(found[row], general=level, surroundings=higher)
    return found


def _highest_beside(general: Array, along: Array, distance: float) -> tuple[Array, Array]:
    """The highest broad ground within this distance before each cross-section, and after it."""
    steps, count = np.arange(along[0], along[-1] + _STEP, _STEP), int(distance / _STEP) | 1
    broad = minimum_filter1d(np.interp(steps, along, general), int(_BROAD / _STEP) + 1, mode="nearest")
    own = np.round((along - along[0]) / _STEP).astype(int).clip(0, len(steps) - 1)
    before, after = (maximum_filter1d(broad, count, mode="nearest", origin=way * (count // 2)) for way in (1, -1))
    return before[own], after[own]
