"""The terrain of one cross-section: its profile, its characteristic points, and what is wrong with them."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from scipy.ndimage import minimum_filter1d

from ..arrays import Array
from ..messages import Said
from ..messages import terrain as say
from . import gaps
from .detection import Landmarks, find_in_profile
from .givenpoints import overridden
from .obstacles import implausible, without_buildings
from .profile import Profile
from .raster import Raster
from .strip.points import NO_POINTS, Strip
from .survey import LONGEST_STEP, Placed
from .waterbodies import WaterBodies

__all__ = ["Ground", "Raster", "describe", "general_levels", "surveyed", "with_marks"]

SAMPLE_STEP = 0.5  # m
_SHARES = np.linspace(0.0, 1.0, 101)
#: For the general level of the hinterland: how far behind the toe it is first sought, and the narrowest ground that
#: is no road [m].
_NEAR, _PLATEAU = 50.0, 26.0
#: The step at which it is sampled [m].
GENERAL_STEP = 2.0
#: A "berm" this near the foreland's level may be the old ground, beside a pit [m].
_SAME_LEVEL = 0.25
#: A foreland and a hinterland that differ no more than this show the level of the old ground [m].
_AGREEING = 0.5
_SHORT_HINTERLAND = 20.0  # m
#: The longest stretch for which one surveyed profile can stand: a scour hole is about as wide [m].
LONGEST_UNSEEN = 30.0
#: A ditch along the dike gives the same words time and again.
_assumed_bed = lru_cache(maxsize=256)(say.ASSUMED_BED)


@dataclass(frozen=True)
class Ground:
    """What the terrain gave for one cross-section. Without landmarks it shows no whole dike."""

    source: str | None = None
    profile: Profile | None = None
    landmarks: Landmarks = field(default_factory=dict)
    said: tuple[Said, ...] = ()
    general: float = np.nan
    #: Where the foreland, or the hinterland further along the dike, is clearly higher than that.
    surroundings: float = np.nan
    #: Where the crest between this cross-section and its neighbours is lower.
    lowest_crest: float = np.nan
    #: The highest bank from which the depth of a given water body was counted.
    bank: float = np.nan
    #: The points of the strip, and the profiles through its hollows, as texts.
    strip: str | None = None
    hollows: str | None = None
    #: Those that are not in `strip` yet.
    points: Strip = NO_POINTS
    profile_id: str | None = None

    def saying(self, *said: Said) -> Ground:
        return replace(self, said=(*self.said, *said)) if said else self

    @cached_property
    def crest_level(self) -> float:
        if self.profile is None:
            return np.nan
        outer, inner = self.landmarks["outer_crest"], self.landmarks["inner_crest"]
        return round(float(self.profile.known().at(outer + _SHARES * (inner - outer)).max()), 3)

    def level_at(self, offset: float) -> float:
        known = None if self.profile is None else self.profile.known()
        return np.nan if known is None else float(np.interp(offset, known.x, known.z))

    def columns(self) -> dict[str, Any]:
        marks, drawn = self.landmarks, self.profile is not None and len(self.profile.x) > 1
        columns: dict[str, Any] = {f"{name}_offset": offset for name, offset in marks.items()}
        columns |= {"terrain": self.source, "profile_id": self.profile_id, "hollows": self.hollows}
        columns["profile_xz"] = self.profile.text() if self.profile is not None and drawn else None
        columns["strip"] = self.strip or (self.points.text() if len(self.points) else None)
        if marks and drawn:
            columns["crest_level"] = float(np.fmin(self.crest_level, self.lowest_crest))
            columns["crest_width"] = marks["inner_crest"] - marks["outer_crest"]
            columns["dike_width"] = marks["inner_toe"] - marks["outer_toe"]
            columns["ground_level"] = round(self.general, 3)
        return columns


def describe(profile: Profile, landmarks: Landmarks, source: str) -> Ground:
    """For a profile that was drawn and not measured."""
    known, toe = profile.known(), landmarks["inner_toe"]
    hinterland = known.at(toe + _SHARES * max(0.0, min(_NEAR, known.x[-1] - toe - 1e-9)))
    return Ground(source, profile, landmarks, general=float(max(np.median(hinterland), hinterland[0])))


def with_marks(ground: Ground, given: Landmarks) -> Ground:
    """For a standard profile, whose corners move along, or for a cross-section without terrain."""
    if not given or ground.profile is None:
        return replace(ground, landmarks=given) if given else ground
    profile, marks = overridden(ground.profile, ground.landmarks, given, stretch=True)
    return (
        Ground("standard", profile, said=(marks,)) if isinstance(marks, Said) else describe(profile, marks, "standard")
    )


def marked(profile: Profile, detected: Landmarks | Said, given: Landmarks) -> Landmarks | Said:
    """The user's points go before the detected ones."""
    if not given or np.isfinite(profile.z).sum() < 2:
        return detected
    return overridden(profile, {} if isinstance(detected, Said) else detected, given, stretch=False)[1]


def measured(source: str, profile: Profile, landmarks: Landmarks | Said, general: float, cleared: bool) -> Ground:
    if isinstance(landmarks, Said):
        return Ground(source, profile, said=(landmarks,))
    said = [say.BUILDING()] if cleared else []
    behind = profile.known().x[-1] - landmarks["inner_toe"]
    said += [say.SHORT_HINTERLAND(length=behind)] if behind < _SHORT_HINTERLAND else []
    return Ground(source, profile, landmarks, (*said, *implausible(profile.known(), landmarks)), general)


def surveyed(
    placed: Placed, given: Landmarks, around: Profile | None, bodies: WaterBodies, origin: Array, reach: Array
) -> Ground:
    """`around` is the DEM along the same line, with its beds: it fills the survey's gaps and goes on past its ends."""
    cleared = without_buildings(placed.profile.x, placed.profile.z)
    profile = placed.profile if cleared is None else Profile(placed.profile.x, cleared)
    whole = profile if around is None else _completed(profile, around)
    marks = find_in_profile(profile.bridged(LONGEST_STEP))
    marks = marked(whole, find_in_profile(whole) if isinstance(marks, Said) else marks, given)
    if isinstance(marks, Said):
        return Ground("survey", profile.simplified(), said=(marks,), profile_id=placed.survey.name)
    x = np.arange(marks["outer_toe"], whole.x[-1] + GENERAL_STEP, GENERAL_STEP)
    general, toe = general_levels(x, whole.at(x)[None], [marks])[0], marks["inner_toe"]
    general = max(general, float(whole.known().at(toe))) if np.isnan(whole.at(toe + GENERAL_STEP)) else general
    whole, unknown, waters = gaps.with_beds(
        gaps.with_water_bodies(whole, toe, bodies, origin, placed.normal, reach), toe, reach[1]
    )
    ground = measured("survey", whole.simplified(), marks, general, cleared is not None)
    ground = ground.saying(*assumed_beds(waters), *([say.OBLIQUE_SURVEY()] if placed.oblique else []))
    # The DEM's own gaps are in its strip.
    return replace(ground, profile_id=placed.survey.name, points=unknown if around is None else NO_POINTS)


def standing_alone(ground: Ground, stretch: float) -> Ground:
    """A survey without a DEM shows nothing of the ground beside it."""
    return ground.saying(say.UNSEEN_BETWEEN_SURVEYS(length=stretch)) if stretch > LONGEST_UNSEEN else ground


def assumed_beds(waters: list[tuple[float, float]]) -> list[Said]:
    return [_assumed_bed(start=start, end=end) for start, end in waters[:3]]


def _completed(survey: Profile, around: Profile) -> Profile:
    lacking = np.isnan(survey.at(around.x)) & np.isfinite(around.z)
    kept = np.isfinite(survey.z) | np.isnan(around.at(survey.x))
    x, z = np.append(survey.x[kept], around.x[lacking]), np.append(survey.z[kept], around.z[lacking])
    order = np.argsort(x, kind="stable")
    return Profile(x[order], z[order])


def general_levels(x: Array, levels: Array, landmarks: list[Landmarks]) -> Array:
    """The level of the hinterland as it was before anyone dug in it, for levels (profile, point) at `GENERAL_STEP`.

    A given cover thickness holds at this level, so too low a level would hide a pit. It is the highest of: the ground
    just behind the toe; the median of the first 50 m; and, up to the foreland's level, broad ground further on.
    """
    outer, toe, berm = (
        np.array([marks.get(name, np.nan) for marks in landmarks]) for name in ("outer_toe", "inner_toe", "berm_edge")
    )
    every = np.arange(len(levels))

    def level_at(offsets: Array) -> Array:
        found = levels[every, np.minimum(np.searchsorted(x, np.nan_to_num(offsets)), len(x) - 1)]
        return np.where(np.isnan(offsets), np.nan, found)

    behind = np.where(x >= toe[:, None], levels, np.nan)
    near = np.sort(np.where(x <= toe[:, None] + _NEAR, behind, np.nan), axis=1)
    median = near[every, np.isfinite(near).sum(axis=1) // 2]
    plateau = minimum_filter1d(np.nan_to_num(behind, nan=-np.inf), int(_PLATEAU / GENERAL_STEP), axis=1).max(axis=1)
    foreland = np.fmin(level_at(outer - GENERAL_STEP), level_at(outer))
    old_ground = level_at(berm - GENERAL_STEP)
    old_ground = np.where(np.abs(old_ground - foreland) <= _SAME_LEVEL, old_ground, -np.inf)
    found = np.fmax.reduce([median, level_at(toe + 1.0), np.minimum(np.maximum(plateau, old_ground), foreland)])
    # What is higher than the ground on both sides of the dike is a berm, also if it was not recognised as one.
    agreed = np.where(np.abs(foreland - plateau) <= _AGREEING, np.maximum(foreland, plateau), np.inf)
    found = np.minimum(found, agreed)
    # Where the slope runs into a lake there is no hinterland to see.
    return np.where(np.isfinite(found), found, np.fmin.reduce(np.where(x > 0, levels, np.nan), axis=1))
