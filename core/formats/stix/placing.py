"""Where the dike lies in a drawing: the side of the land, the crest and the toes."""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ...checks.stability.drawn.ground import Ground
from ...checks.stability.drawn.model import Drawing
from ...messages import Said
from ...terrain.detection import Landmarks, find_in_profile
from ...terrain.profile import Profile
from .archive import Part
from .values import optional

#: Our characteristic points among the settings from which D-Stability makes its water lines.
CHARACTERISTICS = {
    "EmbankmentCharacteristics": {
        "outer_toe": "EmbankmentToeWaterSide",
        "outer_crest": "EmbankmentTopWaterSide",
        "inner_crest": "EmbankmentTopLandSide",
        "berm_start": "ShoulderBaseLandSide",
        "inner_toe": "EmbankmentToeLandSide",
    },
    "DitchCharacteristics": {
        "ditch_edge_dike": "DitchEmbankmentSide",
        "ditch_bottom_dike": "DitchBottomEmbankmentSide",
        "ditch_bottom_polder": "DitchBottomLandSide",
        "ditch_edge_polder": "DitchLandSide",
    },
}
_OF_THE_DIKE = ("outer_toe", "outer_crest", "inner_crest", "inner_toe")
_LOWEST_DIKE, _CREST_DROP, _TOE_RISE = 0.5, 0.1, 0.1  # m
#: The water shows which side is the land if it differs this much [m], this far on either side of the crest [m].
_CLEAR_FALL, _BESIDE_THE_CREST = 0.25, (5.0, 15.0, 30.0)


def slides_left(drawing: Drawing) -> bool | None:
    """Of the stored slide; None without one."""
    points = drawing.stored_points
    return None if points is None else bool(points[0, 1] < points[-1, 1])


def land_is_left(drawing: Drawing, ground: Ground, settings: Part) -> bool | None:
    """By the file's characteristic points, or else by its water. None where that stands alike on both sides."""
    given = _given(settings, 1.0)
    if np.isfinite(given["inner_toe"] + given["outer_toe"]):
        return given["inner_toe"] < given["outer_toe"]
    slope, beside = ground.slope, np.array(_BESIDE_THE_CREST)
    crest = _on_the_crest(drawing, slope.x, slope.surface)
    left, right = (np.interp(crest + side * beside, slope.x, slope.water.phreatic).mean() for side in (-1, 1))
    return bool(right > left) if abs(right - left) > _CLEAR_FALL else None


def landmarks(drawing: Drawing, ground: Ground, settings: Part, sign: float) -> Landmarks | None:
    """The file's own if they fit its ground, else detected, else those of a lone slope. None if there is no slope."""
    x, z = ground.slope.x, ground.slope.surface
    given = _given(settings, sign)
    if _fit(given, x, z):
        return {name: offset for name, offset in given.items() if np.isfinite(offset)}
    crest = _on_the_crest(drawing, x, z)
    detected = find_in_profile(Profile(x - crest, z))
    if not isinstance(detected, Said):
        found = {name: offset + crest for name, offset in detected.items()}
        if _fit(found, x, z):
            return found
    found = _of_a_lone_slope(x, z, int(np.abs(x - crest).argmin()))
    return found if _fit(found, x, z) else None


def _given(settings: Part, sign: float) -> Landmarks:
    return {
        ours: sign * optional(settings.get(group) or {}, theirs)
        for group, names in CHARACTERISTICS.items()
        for ours, theirs in names.items()
    }


def _fit(marks: Landmarks, x: Array, z: Array) -> bool:
    """In order, with a crest that is the top of the ground between the toes, and a slope behind it."""
    offsets = np.array([marks.get(name, np.nan) for name in _OF_THE_DIKE])
    if not (np.all(np.diff(offsets) >= 0) and x[0] <= offsets[2] < offsets[3] - 1 < x[-1]):
        return False
    crest, toe = np.interp(offsets[2:], x, z)
    behind = z[(x >= offsets[2]) & (x <= offsets[3])]
    return bool(crest - toe >= _LOWEST_DIKE and behind.max() < crest + _LOWEST_DIKE)


def _on_the_crest(drawing: Drawing, x: Array, z: Array) -> float:
    """The highest ground above the stored slide, or where a slide may start, or else of all."""
    points = drawing.stored_points
    first, last = points[[0, -1], 0] if points is not None else drawing.entry or (x[0], x[-1])
    near = (x >= first - 1) & (x <= last + 1)
    levels = np.where(near | ~near.any(), z, -np.inf)
    highest = np.flatnonzero(levels > levels.max() - 0.01)
    return float(x[highest[len(highest) // 2]])


def _of_a_lone_slope(x: Array, z: Array, top: int) -> Landmarks:
    """For a drawing that starts on the crest, or whose other side is no slope."""
    is_lower = z < z[top] - _CREST_DROP
    before, behind = np.flatnonzero(is_lower[:top]), top + np.flatnonzero(is_lower[top:])
    outer, inner = before[-1] + 1 if len(before) else 0, behind[0] - 1 if len(behind) else len(x) - 1
    toe = inner + int(np.argmax(z[inner:] < z[inner:].min() + _TOE_RISE))
    foot = np.flatnonzero(z[: outer + 1] < z[: outer + 1].min() + _TOE_RISE)[-1]
    return dict(zip(_OF_THE_DIKE, x[[foot, outer, inner, toe]].tolist()))
