"""Outer profiles with their roughness, as `.prfl` files hold them, joined to cross-sections."""

from __future__ import annotations

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, absent, first_known, groups, joined
from ..columns.reader import Reader
from ..errors import InputError
from ..messages import data as say
from ..messages import terrain
from ..progress import Progress
from ..table import Table
from ..terrain.frames import Frames
from ..terrain.line.polyline import simple_shapes
from ..terrain.line.trajectory import is_own

#: A profile serves the dike up to the first distance, and with a doubt beyond the second [m].
_REACH, _FAR = 1000.0, 250.0
#: The crest of a profile of this dike lies this near its line [m].
_ON_THE_DIKE = 75.0
_TEXTS = ("outer_xz", "foreland_xz", "roughness_by_level", "not_modelled")


def outer_profiles(reader: Reader, layer: Table, progress: Progress) -> dict[str, Array]:
    """Each row gets the nearest profile's slope and roughness in place of its own, and the lower of the two crests."""
    given, frames = Reader(layer, "data", progress), Frames.read(reader)
    given.require("outer_xz")
    given.need(absent(given.text("outer_xz")) & absent(given.text("not_modelled")), "outer_xz")  # a wall has none
    roughness, crest = first_known(given.numbers("roughness"), 1.0), given.numbers("crest_level")
    points = _crest_points(given)
    for row in np.flatnonzero(given.notes.failed | np.isnan(points[:, 0]))[:1].tolist():
        raise InputError(
            "An outer profile has no slope or no place: {place}. Import it again.",
            place=layer.place(row) if not given.notes.failed[row] else given.notes.reason(row),
        )
    source, distance = _nearest(reader, frames, given, points)
    notes, is_served = reader.notes, source >= 0
    names = given.text("profile_id")
    notes.add(is_served, lambda row: say.OUTER_PROFILE(name=names[source[row]] or layer.origin[source[row]] + 1))
    notes.add(is_served & (distance > _FAR), lambda row: say.FAR_OUTER_PROFILE(distance=distance[row]))
    notes.add(~is_served, say.NO_OUTER_PROFILE(layer=layer.name))
    notes.add(~is_served & ~is_served.any(), terrain.LAYER_FAR(layer=layer.name))
    columns = {name: np.where(is_served, joined(given.text(name), source), reader.text(name)) for name in _TEXTS}
    columns["roughness"] = np.where(is_served, joined(roughness, source), reader.numbers("roughness"))
    return columns | {"crest_level": np.fmin(joined(crest, source), reader.numbers("crest_level"))}


def _crest_points(given: Reader) -> Array:
    """A profile's line ends at the crest."""
    points = np.column_stack([given.numbers("x"), given.numbers("y")])
    for row, shape in enumerate(given.table.shapes()):
        for member in simple_shapes(shape):
            points[row] = (member.centroid if member.area else member).coords[-1][:2]
    return points


def _nearest(reader: Reader, frames: Frames, given: Reader, points: Array) -> tuple[Array, Array]:
    """Per row its profile or -1, and how far that is. One that lies between two cross-sections and serves neither
    may be the weakest, which is a doubt."""
    source, distance = np.full(len(frames.origin), -1), np.full(len(frames.origin), np.inf)
    known, trajectories = np.flatnonzero(np.isfinite(frames.origin[:, 0])), reader.text("trajectory")
    stretch = np.nan_to_num(reader.numbers("stretch_to") - reader.numbers("stretch_from"))
    for name, members in groups(trajectories[known]).items() if len(points) else ():
        rows = known[members]
        apart, beside = cKDTree(frames.origin[rows]).query(points)
        beside = rows[beside]
        inland = np.abs(np.sum((points - frames.origin[beside]) * frames.normal[beside], axis=1))
        is_on_it = (np.nan_to_num(inland) <= _ON_THE_DIKE) & is_own(given.text("trajectory"), name, set(trajectories))
        own = np.flatnonzero(is_on_it)
        if len(own):
            distance[rows], nearest = cKDTree(points[own]).query(frames.origin[rows])
            source[rows] = np.where(distance[rows] <= _REACH, own[nearest], -1)
        for skipped in np.setdiff1d(own[apart[own] <= stretch[beside[own]]], source[rows]).tolist():
            place = np.all(frames.origin == frames.origin[beside[skipped]], axis=1)  # with all its scenarios
            reader.notes.add(place, say.OUTER_PROFILE_SKIPPED(place=given.table.place(skipped)))
    return source, distance
