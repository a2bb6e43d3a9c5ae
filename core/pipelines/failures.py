"""Every failure that the pipes could have near the dike, and which pieces of pipe form one main."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.sparse import coo_matrix
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from .. import notes
from ..arrays import Array, absent, groups
from ..terrain.line.polyline import Polyline, right_of, unit
from ..terrain.strip.points import FRONT, TILE
from .damage import covers
from .dikeline import Sections
from .effects import Dike
from .pipes import DEEPEST, Pipes
from .walk import Points, gaps, last_in_reach, walk, with_neighbours

#: A layer of which no pipe comes this near any cross-section is in the wrong place [m].
FAR_AWAY = 2000.0
#: A profile may end this much short of its line [m].
_LAST_SAMPLE = 2.0
#: A gap in the terrain up to this wide is a house, unless the terrain step doubts the cross-section [m].
_HOUSE = 20.0
#: Under water without data the bed counts as unknown if it could lie this much deeper than is assumed [m].
_UNKNOWN_BED = 1.0
#: A hollow beside the cross-section deepens a crater in steps of this, so that points share calculations [m].
_HOLLOW_STEP = 0.5
#: Ends this close are joined [m].
_TOUCHING = 0.5
#: A piece leaves its end in the direction of its point this far on [m].
_LEAVING = 2.0
#: Pieces that leave within this angle of each other lie side by side in a trench, and are not joined.
_SIDE_BY_SIDE = np.cos(np.radians(10))


@dataclass(frozen=True)
class Failures:
    """All per point."""

    points: Points
    sizes: Array  # as `Pipes.sizes`; without a depth where no crater can be computed
    cover: Array
    from_heights: Array  # whether that cover is from a 3D line
    #: Beyond the reach, and only screened: the ground there is taken to be the lowest that is seen behind the dike.
    screened: Array
    #: In reach, but where the terrain data have ended or have a gap.
    off_terrain: Array

    @classmethod
    def of(cls, dike: Dike, sections: Sections, pipes: Pipes, pieces: list[tuple[int, Polyline]]) -> Failures:
        points = walk(pieces, pipes.reach(), sections)
        beyond = points.offset > last_in_reach(sections)[points.section] - _LAST_SAMPLE
        unjudged = pipes.reader.notes.failed[points.pipe]
        ground = dike.surface(sections.row[points.section], points.offset)
        cover, from_heights = covers(pipes, points, ground)
        kept = np.flatnonzero(~(beyond & (unjudged | (cover > DEEPEST))))
        points = replace(points.take(kept), failure=np.arange(len(kept)))
        lower, unknown = _in_the_strip(dike, sections, points)
        sizes = pipes.sizes(points.pipe, cover[kept])
        sizes[:, 1] = np.where(unjudged[kept], np.nan, sizes[:, 1] + lower)
        points = with_neighbours(points, np.fmax(sizes[:, 0], sizes[:, 3]) * ~beyond[kept], sections)
        own = kept[points.failure]
        off_terrain = _off_terrain(dike, sections.row[points.section], points.offset) | unknown[points.failure]
        off_terrain &= ~beyond[own]
        return cls(points, sizes[points.failure], cover[own], from_heights[own], beyond[own], off_terrain)

    @property
    def too_deep(self) -> Array:
        return self.cover > DEEPEST

    def zones(self, count: int) -> Array:
        """Per pipe: 2 if any of it is in reach, 1 if it is only screened, else 0."""
        zone = np.zeros(count, dtype=int)
        np.maximum.at(zone, self.points.pipe, 2 - self.screened)
        return zone


def _off_terrain(dike: Dike, rows: Array, offset: Array) -> Array:
    """In front of the outer toe the ground does not matter: any crater there is an entry."""
    lacking, said = np.zeros(len(rows), dtype=bool), notes.read(dike.site.reader.table)
    for row, members in groups(rows.tolist()).items():
        if dike.site.has_profile[row]:
            doubted = notes.doubts_of(entry for entry in said[row] if entry.step == "terrain")
            lacking[members] = np.isnan(dike.site.profiles[row].bridged(0.0 if doubted else _HOUSE).at(offset[members]))
    return lacking & (offset > dike.site.landmarks["outer_toe"][rows])


def _in_the_strip(dike: Dike, sections: Sections, points: Points) -> tuple[Array, Array]:
    """Behind the toe: how much lower the ground at each point lies than the profile, and whether it is unknown.

    The strip holds the lowest cell of each tile, so a point is held against the cells within a tile of it.
    """
    lower, unknown = np.zeros(len(points)), np.zeros(len(points), dtype=bool)
    for section, members in groups(points.section.tolist()).items():
        row, normal = sections.row[section], sections.normal[section]
        strip, toe = dike.site.strip(row), dike.site.landmarks["inner_toe"][row]
        cells, members = strip.take((strip.kind != FRONT) & (strip.offset > toe)), members[points.offset[members] > toe]
        if not (dike.site.has_profile[row] and len(cells) and len(members)):
            continue
        drop = np.nan_to_num(dike.surface(np.full(len(cells), row), cells.offset) - cells.ground)
        hidden = cells.deepest < cells.ground - _UNKNOWN_BED
        odd = np.flatnonzero(hidden | (drop > _HOLLOW_STEP / 2))
        offset, aside = ((points.xy[members] - sections.origin[section]) @ np.array([normal, right_of(normal)]).T).T
        near = (
            np.maximum(np.abs(offset[:, None] - cells.offset[odd]), np.abs(aside[:, None] - cells.aside[odd])) <= TILE
        )
        lower[members], unknown[members] = (near * drop[odd]).max(axis=1, initial=0), (near & hidden[odd]).any(axis=1)
    return np.round(lower / _HOLLOW_STEP) * _HOLLOW_STEP, unknown


def distance_if_far(pieces: list[tuple[int, Polyline]], sections: Sections) -> float:
    """Of a layer that lies wholly far from the dike; else NaN."""
    nearest = min((gaps(pieces, dike).min(initial=np.inf) for dike in sections.lines), default=np.inf)
    return float(nearest) if FAR_AWAY < nearest < np.inf else np.nan


def mains(pieces: list[tuple[int, Polyline]], substance: Array, zone: Array) -> Array:
    """A label per pipe, shared by those that join end to end, whatever their material and diameter.

    A main must not pass for being cut up. Its pieces have to be in one `zone`, and of one substance;
    a piece of unknown substance joins any.
    """
    first = second = np.zeros(0, dtype=int)
    if pieces:
        pipe = np.repeat([row for row, _ in pieces], 2)
        ends = np.concatenate([line.xy[[0, -1]] for _, line in pieces])
        leaving = np.concatenate([line.at(np.array([_LEAVING, line.length - _LEAVING])) for _, line in pieces]) - ends
        leaving = unit(leaving)
        pairs = cKDTree(ends).query_pairs(_TOUCHING, output_type="ndarray").T
        first, second = pipe[pairs]
        alike = (substance[first] == substance[second]) | absent(substance[first]) | absent(substance[second])
        joined = alike & (zone[first] == zone[second]) & (np.prod(leaving[pairs], axis=0).sum(axis=1) < _SIDE_BY_SIDE)
        first, second = first[joined], second[joined]
    links = coo_matrix((np.ones(len(first)), (first, second)), shape=(len(substance), len(substance)))
    return np.asarray(connected_components(links, directed=False)[1]) if len(substance) else first
