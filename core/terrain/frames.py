"""A table of cross-sections read back: where each lies, its profile and its characteristic points."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, absent, first_known, groups, objects
from ..columns.reader import Reader
from ..columns.results import LANDMARKS
from ..errors import InputError
from ..language import marked
from ..table import Dot, Table
from .line.polyline import right_of, simple_shapes
from .profile import Profile


@dataclass(frozen=True)
class Frames:
    """Per row the point on the dike line and the unit vector toward the land; NaN without a geometry."""

    origin: Array
    normal: Array

    @classmethod
    def read(cls, reader: Reader) -> Frames:
        origin, normal = np.full((2, len(reader.table), 2), np.nan)
        start, end = reader.numbers("offset_from"), reader.numbers("offset_to")
        for row, shape in enumerate(reader.table.shapes()):
            member = next(simple_shapes(shape), None)
            if member is not None and member.geom_type == "LineString" and end[row] > start[row]:
                first, last = np.array(member.coords)[[0, -1], :2]
                normal[row] = (last - first) / np.hypot(*(last - first))
                origin[row] = first - start[row] * normal[row]
            elif member is not None:
                middle = shape.interpolate(0.5, normalized=True) if member.geom_type == "LineString" else shape.centroid
                origin[row] = middle.x, middle.y
        if not reader.table.has_shapes():
            origin = np.column_stack([reader.numbers("x"), reader.numbers("y")])
        return cls(origin, normal)

    def require(self, table: Table, purpose: str) -> None:
        if not np.isfinite(self.normal).any():
            raise InputError(
                "Layer '{layer}' holds no cross-section lines, which {purpose} needs. Use the output of "
                "'crosssections', with its geometry.",
                layer=table.name,
                purpose=marked(purpose),
            )

    def point(self, offset: Array) -> Array:
        """The origin itself where the offset or the direction is unknown."""
        return self.origin + np.nan_to_num(offset[:, None] * self.normal)

    def places(self, rows: Array | int, offset: Array, aside: Array) -> Array:
        """Of points in the frames of these rows: `aside` is to the right of the cross-section."""
        normal = self.normal[rows]
        return self.origin[rows] + offset[..., None] * normal + aside[..., None] * right_of(normal)


def read_sides(reader: Reader) -> Array:
    """(row, 2): how far each stretch reaches to the left of its cross-section (negative), and to the right."""
    ahead = np.column_stack([reader.numbers(f"stretch_{end}") - reader.numbers("chainage") for end in ("from", "to")])
    return np.sort(np.nan_to_num(ahead) * forward_sign(reader)[:, None], axis=1)


def forward_sign(reader: Reader) -> Array:
    """1 where the chainage rises to the right of a cross-section, seen toward the land; else -1."""
    return np.where(reader.text("land_side") == "left", 1.0, -1.0)


def read_profiles(reader: Reader, name: str = "profile_xz") -> Array:
    """A Profile or None per row; rows with the same text share one."""
    profiles = objects([None] * len(reader.table))
    for text, rows in groups(reader.text(name)).items():
        try:
            profiles[rows] = None if text is None else Profile.parse(text)
        except ValueError as error:
            reader.refuse(rows, name, error)
    return profiles


def read_landmarks(reader: Reader) -> dict[str, Array]:
    return {name: reader.numbers(f"{name}_offset") for name in LANDMARKS}


def identities(reader: Reader) -> Array:
    """A number per row that the scenarios of one cross-section share, rising from 0 in order of appearance."""
    places = [reader.numbers(name) for name in ("cross_section", "chainage", "from_m", "to_m")]
    keys = np.column_stack([first_known(place, -1.0) for place in places]).tolist()
    lone = np.all(np.isnan(places), axis=0) & absent(reader.text("section"))
    names = zip(reader.text("trajectory"), reader.text("section"), np.where(lone, np.arange(len(lone)), -1).tolist())
    number: dict[object, int] = {}
    return np.array([number.setdefault((*name, *key), len(number)) for name, key in zip(names, keys)], dtype=int)


def landmark_points(table: Table) -> Table:
    """A point per characteristic point of each cross-section."""
    reader = Reader(table, "terrain")
    frames, profiles, landmarks = Frames.read(reader), read_profiles(reader), read_landmarks(reader)
    offsets = np.column_stack(list(landmarks.values()))
    rows, which = np.nonzero(np.isfinite(offsets))
    offset = offsets[rows, which]
    levels = np.full(offsets.shape, np.nan)
    for row in np.unique(rows):
        levels[row] = profiles[row].known().at(offsets[row])
    columns = {name: table[name][rows] for name in ("cross_section", "trajectory", "chainage", "profile_id")}
    columns |= {"label": objects(landmarks)[which], "offset": offset, "z": levels[rows, which]}
    points = frames.origin[rows] + offset[:, None] * frames.normal[rows]
    return Table.of("characteristic points", columns, [Dot(*point) for point in points.tolist()])
