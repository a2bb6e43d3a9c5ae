"""A cross-section as a surface line with its characteristic points, and the two tables of those."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ...arrays import Array
from ...terrain.line.polyline import Polyline
from ...terrain.profile import Profile

LABELS = {
    "water_end": "Maaiveld buitenwaarts",
    "outer_toe": "Teen dijk buitenwaarts",
    "outer_crest": "Kruin buitentalud",
    "inner_crest": "Kruin binnentalud",
    "berm_start": "Insteek binnenberm",
    "berm_edge": "Kruin binnenberm",
    "inner_toe": "Teen dijk binnenwaarts",
    "ditch_edge_dike": "Insteek sloot dijkzijde",
    "ditch_bottom_dike": "Slootbodem dijkzijde",
    "ditch_bottom_polder": "Slootbodem polderzijde",
    "ditch_edge_polder": "Insteek sloot polderzijde",
    "land_end": "Maaiveld binnenwaarts",
}
#: Without these Riskeer refuses the whole file for stability.
REQUIRED = ("outer_toe", "outer_crest", "inner_crest", "inner_toe")
#: Riskeer rounds to this, and refuses a line that then runs back [m].
_LEAST_STEP = 0.01
#: A survey with longer steps is read as one with gaps [m].
_LONGEST_STEP = 20.0
#: A line stops this far short of a second crossing with the reference line [m].
_CLEAR = 1.0


@dataclass(frozen=True)
class Surface:
    points: Array  # x, y, z, from the water to the land
    #: By label, the number of its point: Riskeer takes no characteristic point that is not one of the line's.
    marks: dict[str, int]


def one_crossing(known: Profile, origin: Array, normal: Array, line: Polyline) -> tuple[float, float, float] | None:
    """The offset of the nearest crossing with the line, and the first and last offset of a profile with no other."""
    low, high = known.x[0] - _CLEAR, known.x[-1] + _CLEAR
    shares = line.crossings(origin[None] + low * normal, origin[None] + high * normal)[1]
    offsets = low + shares * (high - low)
    if not len(offsets):
        return None
    at = float(offsets[np.abs(offsets).argmin()])
    first = np.max(offsets[offsets < at - _LEAST_STEP] + _CLEAR, initial=known.x[0])
    last = np.min(offsets[offsets > at + _LEAST_STEP] - _CLEAR, initial=known.x[-1])
    return (at, float(first), float(last)) if first < at < last else None


def surface(
    known: Profile, landmarks: Mapping[str, float], reach: tuple[float, float], origin: Array, normal: Array
) -> Surface:
    """Between the offsets in `reach`; a landmark beyond those is left out."""
    marks = {name: x for name, x in landmarks.items() if reach[0] <= x <= reach[1]}
    marks |= {"water_end": reach[0], "land_end": reach[1]}
    inside = (known.x >= reach[0]) & (known.x <= reach[1])
    x, z = known.x[inside], known.z[inside]
    for at in sorted(marks.values()):
        if not np.any(np.abs(x - at) < _LEAST_STEP):
            position = np.searchsorted(x, at)
            x, z = np.insert(x, position, at), np.insert(z, position, known.at(at))
    for before in np.flatnonzero(np.diff(x) > _LONGEST_STEP)[::-1]:
        between = np.linspace(x[before], x[before + 1], 2 + int((x[before + 1] - x[before]) / _LONGEST_STEP))[1:-1]
        x, z = np.insert(x, before + 1, between), np.insert(z, before + 1, known.at(between))
    numbers = {name: int(np.abs(x - at).argmin()) for name, at in marks.items()} | {"land_end": len(x) - 1}
    # A vertical face leans by a centimetre.
    steps = _LEAST_STEP * np.arange(len(x))
    x = np.maximum.accumulate(x - steps) + steps
    return Surface(np.column_stack([origin + x[:, None] * normal, z]), numbers)


def lines_text(surfaces: Mapping[str, Surface]) -> str:
    rows = ([name, *map(_point, own.points)] for name, own in surfaces.items())
    return _csv([["LOCATIONID;X1;Y1;Z1;.....;Xn;Yn;Zn"], *rows])


def points_text(surfaces: Mapping[str, Surface]) -> str:
    rows = [["LOCATIONID", *(f"{axis}_{label}" for label in LABELS.values() for axis in "XYZ")]]
    for name, own in surfaces.items():
        rows.append([name, *(_point(own.points[own.marks[key]]) if key in own.marks else "-1;-1;-1" for key in LABELS)])
    return _csv(rows)


def _point(point: Array) -> str:
    return ";".join(f"{value:.3f}" for value in point)


def _csv(rows: list[list[str]]) -> str:
    return "".join(";".join(row) + "\r\n" for row in rows)
