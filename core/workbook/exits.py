"""Where a workbook's exit points lie, and on which trajectory."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, absent, joined, objects
from ..columns.reader import Reader
from ..columns.waterlevels import level_columns
from ..errors import InputError
from ..inputs.ids import linked
from ..inputs.subsoil import prefer
from ..language import Text
from ..progress import Progress
from ..table import Table
from ..terrain.frames import Frames
from ..terrain.line.trajectory import Trajectory, is_own

#: No exit point lies further from its dike [m].
FARTHEST = 2000.0
#: A workbook is of the trajectory that this share of its points are nearest to.
_MOST = 0.8


@dataclass(frozen=True)
class ExitPoints:
    reader: Reader
    #: Per exit its place, or NaN.
    points: Array
    #: The same, or else the place of the water level that it names, which tells the way that the chainage runs.
    anchors: Array

    @classmethod
    def read(cls, table: Table, water_levels: Table | None, progress: Progress) -> ExitPoints:
        reader = Reader(table, "terrain", progress)
        points = anchors = Frames.read(reader).origin
        if np.isnan(points).all() and water_levels is not None:
            levels = Reader(water_levels, "data")
            source = linked(reader.text("location"), levels.text("location" if "location" in levels else "name"))
            anchors = np.vstack([Frames.read(levels).origin, [np.nan, np.nan]])[source]
        return cls(reader, points, anchors)

    def of_trajectory(self, trajectory: Trajectory, progress: Progress) -> ExitPoints:
        """Without the rows that name another."""
        rows = np.flatnonzero(is_own(self.reader.text("trajectory"), trajectory.name, [trajectory.name]))
        if not len(rows):
            raise InputError(
                "Layer '{layer}' has no exit point of trajectory {name}. Choose another layer, or another line.",
                layer=self.reader.table.name,
                name=trajectory.name,
            )
        others = np.setdiff1d(np.arange(len(self.points)), rows)
        if len(others):
            progress.warn(left_out(self.reader.table, others))
        return ExitPoints(
            Reader(self.reader.table.take(rows), "terrain", progress), self.points[rows], self.anchors[rows]
        )

    def water_levels_of(self, cross_sections: Table) -> dict[str, Array]:
        """For each cross-section those of the nearest exit point that has any, within reach."""
        levels, reader = level_columns(self.reader), Reader(cross_sections, "terrain")
        has_one = np.any([~absent(values) for values in levels.values()], axis=0)
        known = np.flatnonzero(has_one & np.isfinite(self.points).all(axis=1))
        if not len(known):
            return {}
        distance, nearest = cKDTree(self.points[known]).query(Frames.read(reader).origin)
        source, before = np.where(distance <= FARTHEST, known[nearest], -1), level_columns(reader)
        found = {name: joined(values, source) for name, values in levels.items()}
        return {name: prefer(values, before.get(name, values)) for name, values in found.items()}


def left_out(exits: Table, rows: Array) -> Text:
    return Text(
        "{count} exit points belong to no part of the line and are left out, such as {place}.",
        count=len(rows),
        place=exits.place(rows[0]),
    )


def located(trajectory: Trajectory, points: Array) -> tuple[Array, Array]:
    """Chainage and distance to the line; NaN for a point without a place."""
    chainage, distance = np.full((2, len(points)), np.nan)
    known = np.isfinite(points).all(axis=1)
    if known.any():
        chainage[known], distance[known] = trajectory.locate(points[known])
    return chainage, distance


def trajectory_of(trajectories: list[Trajectory], exits: ExitPoints | None, progress: Progress) -> Trajectory:
    """Of several lines, as in the national file, the one that the exit points lie along or name."""
    if len(trajectories) == 1:
        return trajectories[0]
    points = np.zeros((0, 2)) if exits is None else exits.anchors[np.isfinite(exits.anchors).all(axis=1)]
    named = objects([]) if exits is None else exits.reader.text("trajectory")
    if any(named):
        names = [own.name for own in trajectories]
        shares = np.array([is_own(named, name, names).mean() for name in names])
    else:
        distances = np.array([_distances(own, points) for own in trajectories])
        nearest = distances.argmin(axis=0)[distances.min(axis=0) <= FARTHEST]
        shares = np.bincount(nearest, minlength=len(trajectories)) / max(len(points), 1)
    if np.sum(shares >= _MOST) != 1:
        raise InputError(
            "Tables that are linked by ids serve one trajectory, and there are {count}. Select one.",
            count=len(trajectories),
        )
    chosen = trajectories[int(shares.argmax())]
    progress.warn(Text("The linked tables are taken to be of trajectory {name}, and of no other.", name=chosen.name))
    return chosen


def _distances(trajectory: Trajectory, points: Array) -> Array:
    xy = np.vstack([part.line.xy for part in trajectory.parts])
    is_near = np.all((points > xy.min(axis=0) - FARTHEST) & (points < xy.max(axis=0) + FARTHEST), axis=1)
    return trajectory.locate(points)[1] if is_near.any() else np.full(len(points), np.inf)
