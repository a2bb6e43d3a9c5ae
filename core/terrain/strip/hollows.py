"""Profiles through the hollows of a strip that its cross-section misses, for stability and for the inspector."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...settings import Settings
from ..detection import Landmarks
from ..grounds import Ground
from ..line.polyline import Polyline, along_lines, dot, right_of, unit
from ..profile import Profile
from ..raster import Cells
from ..stations import Stations
from .beds import Beds
from .points import STEP
from .sampled import Sampled, offsets_for
from .tiles import Found

#: Ground is a hollow if it is this much lower than the cross-section is anywhere up to the same offset [m].
_DEPTH = 0.3
#: A ditch that lies this much nearer the dike than in the cross-section is still the same ditch [m].
_SAME_OFFSET = 1.0
#: Two hollows are this far apart [m].
_APART = 10.0
_MOST = 2


@dataclass(frozen=True)
class Hollow:
    #: The point that the profile was laid through, in the frame of the strip's own cross-section.
    offset: float
    aside: float
    depth: float
    profile: Profile
    landmarks: Landmarks


@dataclass(frozen=True)
class Laid:
    """Profiles through hollows, in which the dike has still to be found. That is quicker for many at once."""

    sampled: Sampled
    station: Array
    #: Offset, aside and depth, as in a `Hollow`.
    measures: Array


def through(
    points: Found,
    grounds: dict[int, Ground],
    where: Stations,
    line: Polyline,
    cells: Cells,
    beds: Beds,
    settings: Settings,
) -> list[Laid]:
    """For each station's deepest hollows among these cells. A profile runs from the nearest point of the line."""
    steps = points.take(np.flatnonzero((points.kind == STEP) & np.isfinite(points.ground)))
    chosen = [
        (station, *hollow)
        for station, ground in grounds.items()
        for hollow in _deepest(steps, ground, *where.searched(*where.bounds[station : station + 2]))
    ]
    if not chosen:
        return []
    stations, numbers, depths = (np.array(values) for values in zip(*chosen))
    xy, x, own_normal = steps.xy[numbers], offsets_for(settings), where.normal[stations]
    origin = line.at(steps.along[numbers])
    lanes = along_lines(origin, np.where(steps.offset[numbers, None] > 1, unit(xy - origin), own_normal), x)
    sampled = Sampled.of(cells, beds, x, lanes, where.reach[stations], settings.max_gap)
    way = xy - where.origin[stations]
    return [Laid(sampled, stations, np.column_stack([dot(way, own_normal), dot(way, right_of(own_normal)), depths]))]


def with_a_dike(laid: list[Laid]) -> Iterator[tuple[int, Hollow]]:
    """Each with its station."""
    if laid:
        sampled = Sampled.joined([own.sampled for own in laid])
        stations, measures = np.concatenate([own.station for own in laid]), np.vstack([own.measures for own in laid])
        found = sampled.grounds(np.arange(len(stations)), sampled.detected, np.full(len(stations), np.nan))
        for station, (offset, aside, depth), ground in zip(stations.tolist(), measures.round(2).tolist(), found):
            if ground.profile is not None and ground.landmarks:
                yield station, Hollow(offset, aside, depth, ground.profile, ground.landmarks)


def _deepest(steps: Found, ground: Ground, start: float, end: float) -> Iterator[tuple[int, float]]:
    own = ((steps.along >= start) & (steps.along <= end)).nonzero()[0]
    if ground.profile is None or not ground.landmarks or not len(own):
        return
    known = ground.profile.known()
    behind = known.x >= ground.landmarks["inner_crest"]
    if not behind.any():
        return
    lowest_yet = np.interp(steps.offset[own] + _SAME_OFFSET, known.x[behind], np.minimum.accumulate(known.z[behind]))
    depth: Array = lowest_yet - steps.ground[own]
    for _ in range(_MOST):
        deepest = int(depth.argmax())
        if depth[deepest] < _DEPTH:
            return
        yield int(own[deepest]), float(depth[deepest])
        depth = np.where(np.hypot(*(steps.xy[own] - steps.xy[own[deepest]]).T) < _APART, 0.0, depth)


def text(hollows: list[Hollow]) -> str | None:
    deepest = sorted(hollows, key=lambda hollow: -hollow.depth)[:_MOST]
    found = [vars(hollow) | {"profile": hollow.profile.text()} for hollow in deepest]
    return json.dumps(found, separators=(",", ":")) if found else None


def parse(text: str | None) -> list[Hollow]:
    try:
        return [Hollow(**own | {"profile": Profile.parse(own["profile"])}) for own in json.loads(text or "[]")]
    except (ValueError, TypeError, KeyError):
        raise ValueError("is cut short; use a GeoPackage") from None
