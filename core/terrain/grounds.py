"""The terrain of each cross-section: its profile, its characteristic points, and what is wrong with them."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from ..arrays import Array
from ..columns.results import LANDMARKS
from ..messages import Said
from ..messages import terrain as say
from ..progress import Progress
from ..settings import Settings
from . import survey
from .detection import Landmarks, find_in_profile, find_landmarks
from .givenpoints import overridden
from .obstacles import without_buildings
from .profile import Profile, simplify
from .raster import Raster
from .stations import Stations

SAMPLE_STEP = 0.5  # m
_CHUNK = 128
_SHARES = np.linspace(0.0, 1.0, 101)
_GENERAL_GROUND = 50.0  # m behind the toe
_SHORT_HINTERLAND = 20.0  # m
_HIDDEN_DITCH = 2.0  # m


@dataclass(frozen=True)
class Ground:
    """What the terrain gave for one cross-section."""

    columns: dict[str, Any] = field(default_factory=dict)
    warnings: tuple[Said, ...] = ()
    failure: Said | None = None


def measure(where: Stations, dem: Raster | None, settings: Settings, progress: Progress) -> Iterator[Ground]:
    x = np.arange(-np.ceil(settings.reach_water / SAMPLE_STEP), settings.reach_land / SAMPLE_STEP + 0.5) * SAMPLE_STEP
    for rows in progress.chunks(len(where.along), _CHUNK):
        grounds = [Ground(failure=say.NO_SURVEY())] * len(rows)
        if dem is not None:
            origin, normal, reach = where.origin[rows], where.normal[rows], where.reach[rows]
            levels = dem(origin + x[0] * normal, origin + x[-1] * normal, len(x))
            grounds = _sampled(x, np.where((x >= reach[:, :1]) & (x <= reach[:, 1:]), levels, np.nan), settings)
        for row, ground in zip(rows, grounds):
            placed = where.surveys[row]
            yield ground if placed is None else _surveyed(placed)


def _sampled(x: Array, levels: Array, settings: Settings) -> list[Ground]:
    grounds = [Ground(failure=say.NO_DEM_DATA())] * len(levels)
    unknown, gaps = np.isnan(levels), {}
    rows = np.flatnonzero(~unknown.all(axis=1))
    for row in rows[unknown[rows].any(axis=1)]:
        profile = Profile(x, levels[row])
        gaps[row], levels[row] = profile.gaps(), profile.bridged(settings.max_gap + SAMPLE_STEP).z
    built = {row: without_buildings(x, levels[row]) for row in rows[np.any(np.diff(levels[rows]) > 0.7, axis=1)]}
    for row, cleared in built.items():
        levels[row] = levels[row] if cleared is None else cleared
    if len(rows):
        for row, profile, found in zip(rows, simplify(x, levels[rows]), find_landmarks(x, levels[rows])):
            grounds[row] = _judge(profile, found, "dem", gaps.get(row, []))
            if built.get(row) is not None:
                grounds[row] = replace(grounds[row], warnings=(*grounds[row].warnings, say.BUILDING()))
    return grounds


def _surveyed(placed: survey.Placed) -> Ground:
    cleared = without_buildings(placed.profile.x, placed.profile.z)
    profile = placed.profile if cleared is None else Profile(placed.profile.x, cleared)
    ground = _judge(profile.simplified(), find_in_profile(profile), "survey", profile.gaps())
    oblique = (say.OBLIQUE_SURVEY(),) if placed.oblique else ()
    warnings = ground.warnings + oblique + (() if cleared is None else (say.BUILDING(),))
    return Ground({**ground.columns, "profile_id": placed.survey.name}, warnings, ground.failure)


def with_marks(ground: Ground, given: Landmarks) -> Ground:
    if not ground.columns.get("profile_xz"):
        return ground if ground.failure else replace(ground, columns={f"{name}_offset": x for name, x in given.items()})
    detected = {name: ground.columns[f"{name}_offset"] for name in LANDMARKS if f"{name}_offset" in ground.columns}
    source = ground.columns["terrain"]
    profile, marks = overridden(Profile.parse(ground.columns["profile_xz"]), detected, given, source == "standard")
    judged = _judge(profile, marks, source, [])
    columns = {"profile_id": ground.columns.get("profile_id")} | judged.columns
    return Ground(columns, ground.warnings or judged.warnings, judged.failure)


def _judge(profile: Profile, landmarks: Landmarks | Said, source: str, gaps: list[tuple[float, float]]) -> Ground:
    if isinstance(landmarks, Said):
        return Ground({"terrain": source, "profile_xz": profile.text() if len(profile.x) > 1 else None}, (), landmarks)
    toe = landmarks["inner_toe"]
    warnings = [
        say.TERRAIN_GAP(start=start, end=end) for start, end in gaps if end > toe and end - start > _HIDDEN_DITCH
    ][:3]
    if profile.x[-1] - toe < _SHORT_HINTERLAND:
        warnings.append(say.SHORT_HINTERLAND(length=profile.x[-1] - toe))
    return Ground(describe(profile, landmarks, source).columns, tuple(warnings))


def describe(profile: Profile, landmarks: Landmarks, source: str) -> Ground:
    known, toe = profile.known(), landmarks["inner_toe"]
    crest = known.at(landmarks["outer_crest"] + _SHARES * (landmarks["inner_crest"] - landmarks["outer_crest"]))
    hinterland = np.sort(known.at(toe + _SHARES * max(0.0, min(_GENERAL_GROUND, known.x[-1] - toe - 1e-9))))
    columns = {
        "terrain": source,
        "crest_level": round(float(crest.max()), 3),
        "crest_width": landmarks["inner_crest"] - landmarks["outer_crest"],
        "ground_level": round(float(hinterland[len(hinterland) // 2]), 3),
        "dike_width": toe - landmarks["outer_toe"],
        **{f"{name}_offset": offset for name, offset in landmarks.items()},
        "profile_xz": profile.text(),
    }
    return Ground(columns)
