"""Surveyed profiles, placed on the trajectory."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Array, groups
from ..columns.reader import Reader
from ..errors import InputError
from ..language import Text
from ..progress import Progress
from ..table import Table
from .line.polyline import right_of, simple_shapes
from .line.trajectory import Part
from .profile import Profile

#: Up to this angle from the normal a profile keeps its own direction; up to the next it is projected on the normal.
_SQUARE, _OBLIQUE = np.cos(np.radians(15)), np.cos(np.radians(50))
#: A profile may stop this far short of the line [m].
_SLACK = 30.0
#: Surveyors skip what is straight, so points this far apart still make one line [m].
LONGEST_STEP = 50.0
#: But a profile with a point at least this often was sampled from a raster, and what it skips was not seen [m].
_SAMPLED = 1.0
#: A height outside these is a code for no data [m].
_PLAUSIBLE = (-500.0, 9000.0)


@dataclass(frozen=True)
class Survey:
    """Points (x, y, z) in the plane, or (offset, NaN, z) at a given chainage."""

    name: str
    points: Array
    chainage: float = np.nan
    trajectory: str | None = None


@dataclass(frozen=True)
class Placed:
    survey: Survey
    along: float
    normal: Array  # toward the land
    profile: Profile
    oblique: bool = False


def read_surveys(table: Table, progress: Progress, with_gaps: bool = False) -> list[Survey]:
    """From 3D lines, from points with a profile name, or from a table of x, y, z or of chainage, offset, z.

    With `with_gaps` the points that have no height are kept, with NaN.
    """
    surveys = []
    for survey in _read(table, progress):
        known = (survey.points[:, 2] > _PLAUSIBLE[0]) & (survey.points[:, 2] < _PLAUSIBLE[1])
        points = np.column_stack([survey.points[:, :2], np.where(known, survey.points[:, 2], np.nan)])
        surveys += [replace(survey, points=points if with_gaps else points[known])] if known.any() else []
    return surveys


def _read(table: Table, progress: Progress) -> list[Survey]:
    reader = Reader(table, "terrain", progress)
    names = reader.text("profile_id" if "profile_id" in reader else "name")
    shapes = [list(simple_shapes(shape)) for shape in table.shapes()]
    if any(members and members[0].geom_type != "Point" for members in shapes):
        if not all(member.has_z and member.geom_type == "LineString" for members in shapes for member in members):
            raise InputError(
                "Layer '{layer}' is not made of lines with heights. Use LineStringZ, or points.", layer=table.name
            )
        return [
            Survey(names[row] or f"row {row + 1}", np.concatenate([np.array(line.coords) for line in members]))
            for row, members in enumerate(shapes)
            if members
        ]
    points, chainage = _points(reader, shapes), reader.numbers("chainage")
    local = bool(np.isnan(points[:, 1]).all())
    reader.require(*(["chainage", "x"] if local else ["profile_id", "name"]))
    if reader.notes.failed.any():
        raise InputError(
            "A surveyed point cannot be read: {reason}.",
            reason=reader.notes.reason(int(np.argmax(reader.notes.failed))),
        )
    # A point without a height stays: it marks water or a house.
    usable = np.flatnonzero(np.isfinite(points[:, 0] + (chainage if local else points[:, 1])))
    if len(usable) < len(table):
        progress.warn(
            Text(
                "Layer '{layer}': skipped {count} points without position.",
                layer=table.name,
                count=len(table) - len(usable),
            )
        )
    trajectory = reader.text("trajectory")
    surveys = []
    for members in groups((names[row], trajectory[row], chainage[row] if local else 0) for row in usable).values():
        rows = usable[members]
        name = names[rows[0]] or f"row {rows[0] + 1}"
        surveys.append(Survey(name, points[rows], chainage[rows[0]] if local else np.nan, trajectory[rows[0]]))
    return surveys


def _points(reader: Reader, shapes: list[list[Any]]) -> Array:
    points = np.full((len(shapes), 3), np.nan)
    if any(shapes):
        for row, members in enumerate(shapes):
            if members:
                place = members[0].coords[0]
                points[row, : len(place)] = place
    elif "x" in reader:
        reader.require("y")
        points[:, 0], points[:, 1] = reader.numbers("x"), reader.numbers("y")
    else:
        reader.require("offset", "x")
        points[:, 0] = reader.numbers("offset")
    if "z" in reader or np.isnan(points[:, 2]).all():
        reader.require("z")
        points[:, 2] = reader.numbers("z")
    return points


def place(surveys: list[Survey], trajectory: str, part: Part, sign: float) -> list[Placed]:
    """The surveys that cross this part, by chainage. `sign` is 1 when the land is on the right."""
    placed = []
    spatial = [survey for survey in surveys if np.isnan(survey.chainage) and len(survey.points) > 2]
    if spatial:
        starts, ends = (np.array(column) for column in zip(*map(_axis, spatial)))
        crossed, _, alongs = part.line.crossings(starts, ends)
        for number, hits in groups(crossed.tolist()).items():
            origins = part.line.at(alongs[hits])
            points = spatial[number].points
            crest = points[np.nanargmax(points[:, 2]), :2]
            best = int(np.argmin(np.hypot(*(origins - crest).T)))
            normal = sign * right_of(part.line.direction(alongs[hits[best : best + 1]]))[0]
            axis = (ends[number] - starts[number]) / np.hypot(*(ends[number] - starts[number]))
            cosine = float(axis @ normal)
            if abs(cosine) >= _OBLIQUE:
                normal = normal if abs(cosine) < _SQUARE else np.sign(cosine) * axis
                profile = _profile((points[:, :2] - origins[best]) @ normal, points[:, 2])
                placed.append(Placed(spatial[number], alongs[hits[best]], normal, profile, abs(cosine) < _SQUARE))
    for survey in surveys:
        along = survey.chainage - part.start
        if 0 <= along <= part.line.length and survey.trajectory in (None, trajectory) and len(survey.points) > 2:
            offsets, _, levels = survey.points.T
            if offsets.min() >= 0:  # measured from the profile's own start: the line is taken to run over its top
                offsets = offsets - offsets[np.nanargmax(levels)]
            normal = sign * right_of(part.line.direction(np.array([along])))[0]
            placed.append(Placed(survey, along, normal, _profile(offsets, levels)))
    return sorted(placed, key=lambda item: item.along)


def _axis(survey: Survey) -> tuple[Array, Array]:
    """The ends of the straight line that fits the points best, whatever their order."""
    middle = survey.points[:, :2].mean(axis=0)
    relative = survey.points[:, :2] - middle
    direction = np.linalg.eigh(relative.T @ relative)[1][:, -1]
    reach = relative @ direction
    return middle + (reach.min() - _SLACK) * direction, middle + (reach.max() + _SLACK) * direction


def _profile(offsets: Array, levels: Array) -> Profile:
    order = np.argsort(offsets, kind="stable")
    offsets, levels = offsets[order], levels[order]
    steps = np.diff(offsets)
    usual = float(np.median(steps))
    is_sampled = 0 < usual <= _SAMPLED * 1.01 and np.mean(np.abs(steps - usual) < 0.1 * usual) > 0.9
    gaps = np.flatnonzero(steps > (3.5 * usual if is_sampled else LONGEST_STEP)) + 1
    return Profile(np.insert(offsets, gaps, offsets[gaps] - steps[gaps - 1] / 2), np.insert(levels, gaps, np.nan))
