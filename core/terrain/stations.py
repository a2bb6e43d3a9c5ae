"""Where the cross-sections fall, which way they point and how far they reach."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..settings import Settings
from .line.polyline import right_of
from .line.trajectory import Part
from .survey import Placed

#: Surveyed profiles at most this far apart stand for all the dike between them [m].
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

    @property
    def ends(self) -> Array:
        return self.origin[:, None] + self.reach[:, :, None] * self.normal[:, None]


def stations(part: Part, sign: float, surveys: list[Placed], settings: Settings) -> Stations:
    """One at each surveyed profile, and evenly spaced ones where there is none."""
    regular = part.line.stations(settings.spacing)
    surveyed = np.array([placed.along for placed in surveys])
    neighbours = np.concatenate([[-np.inf], surveyed, [np.inf]])
    after = np.searchsorted(neighbours, regular)
    back, ahead = regular - neighbours[after - 1], neighbours[after] - regular
    regular = regular[(back + ahead > SURVEY_INTERVAL) & (np.minimum(back, ahead) > settings.spacing / 2)]
    along = np.concatenate([surveyed, regular])
    normal = np.vstack([*(placed.normal for placed in surveys), sign * right_of(part.line.direction(regular))])
    order = np.argsort(along, kind="stable")
    along, normal = along[order], normal[order]
    origin = part.line.at(along)
    bounds = np.concatenate([[0.0], (along[1:] + along[:-1]) / 2, [part.line.length]])
    reach = np.column_stack(
        [-_reach(part, origin, -normal, settings.reach_water), _reach(part, origin, normal, settings.reach_land)]
    )
    return Stations(along, bounds, origin, normal, reach, [surveys[i] if i < len(surveys) else None for i in order])


def _reach(part: Part, origin: Array, direction: Array, wanted: float) -> Array:
    """In a hairpin bend a cross-section meets the dike again, and what lies beyond is the other side."""
    reach = np.full(len(origin), wanted)
    if wanted > _OWN_CROSSING:
        lines, shares, _ = part.line.crossings(origin + _OWN_CROSSING * direction, origin + wanted * direction)
        np.minimum.at(reach, lines, _OWN_CROSSING + shares * (wanted - _OWN_CROSSING))
    return reach
