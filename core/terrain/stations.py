"""Where the cross-sections fall, which way they point and how far they reach."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..settings import Settings
from .line.polyline import Polyline, right_of
from .line.trajectory import Part
from .raster import Raster
from .survey import Placed

#: Surveyed profiles at most this far apart need no cross-section between them where there is no DEM [m].
SURVEY_INTERVAL = 250.0
#: A cross-section ignores crossings with the dike line this near its origin: they are kinks in the line [m].
_OWN_CROSSING = 30.0


@dataclass(frozen=True)
class Stations:
    along: Array
    bounds: Array  # one more than there are stations
    origin: Array
    normal: Array  # toward the land
    reach: Array  # (station, 2): the first and the last offset
    surveys: list[Placed | None]
    #: How far the first and the last strip go on past the line's ends: halfway across a small gap, as at a sluice.
    beyond: tuple[float, float] = (0.0, 0.0)

    def searched(self, start: float, end: float) -> tuple[float, float]:
        """The chainages between which the ground of this length of line lies."""
        is_first, is_last = start <= self.bounds[0], end >= self.bounds[-1]
        return start - self.beyond[0] * is_first, end + self.beyond[1] * is_last

    @property
    def ends(self) -> Array:
        return self.origin[:, None] + self.reach[:, :, None] * self.normal[:, None]

    def reversed(self, length: float) -> Stations:
        """Along the same line drawn the other way."""
        along, bounds = length - self.along[::-1], length - self.bounds[::-1]
        return Stations(
            along, bounds, self.origin[::-1], self.normal[::-1], self.reach[::-1], self.surveys[::-1], self.beyond[::-1]
        )

    def bends(self, line: Polyline) -> Iterator[str | None]:
        """The line of each stretch as its cross-section sees it; None where it is straight and square to that."""
        for origin, normal, start, end in zip(self.origin, self.normal, self.bounds[:-1], self.bounds[1:]):
            seen = (line.between(start, end) - origin) @ np.array([right_of(normal), normal]).T
            yield json.dumps(seen.round(2).tolist(), separators=(",", ":")) if np.abs(seen[:, 1]).max() > 0.05 else None


def stations(part: Part, sign: float, surveys: list[Placed], settings: Settings, dem: Raster | None = None) -> Stations:
    """One at each surveyed profile, and evenly spaced ones where the DEM has data or the surveys are far apart."""
    regular = part.line.stations(settings.spacing)
    surveyed = np.array([placed.along for placed in surveys])
    neighbours = np.concatenate([[-np.inf], surveyed, [np.inf]])
    after = np.searchsorted(neighbours, regular)
    back, ahead = regular - neighbours[after - 1], neighbours[after] - regular
    wanted = back + ahead > SURVEY_INTERVAL
    if dem is not None and not wanted.all():
        points = part.line.at(regular[~wanted])
        wanted[~wanted] = np.isfinite(dem(points, points, 2)[:, 0])
    regular = regular[wanted & (np.minimum(back, ahead) > settings.spacing / 2)]
    along = np.concatenate([surveyed, regular])
    normal = np.vstack([*(placed.normal for placed in surveys), sign * right_of(part.line.direction(regular))])
    order = np.argsort(along, kind="stable")
    along, normal = along[order], normal[order]
    origin = part.line.at(along)
    bounds = np.concatenate([[0.0], (along[1:] + along[:-1]) / 2, [part.line.length]])
    reach = reaches(part.line, origin, normal, settings.reach_water, settings.reach_land)
    return Stations(
        along, bounds, origin, normal, reach, [surveys[i] if i < len(surveys) else None for i in order], part.beyond
    )


def reaches(line: Polyline, origin: Array, normal: Array, to_water: float, to_land: float) -> Array:
    """The first and the last offset of each profile."""
    return np.column_stack([-_reach(line, origin, -normal, to_water), _reach(line, origin, normal, to_land)])


def _reach(line: Polyline, origin: Array, direction: Array, wanted: float) -> Array:
    """In a hairpin bend a cross-section meets the dike again, and what lies beyond is the other side."""
    reach = np.full(len(origin), wanted)
    if wanted > _OWN_CROSSING:
        lines, shares, _ = line.crossings(origin + _OWN_CROSSING * direction, origin + wanted * direction)
        np.minimum.at(reach, lines, _OWN_CROSSING + shares * (wanted - _OWN_CROSSING))
    return reach
