"""Sand at the surface of the foreland lets the water in for the stretches beside its own too.

A pit shows in the terrain, so the strips around it hold it already. An outcrop shows only once the subsoil is known.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from ...arrays import Array, groups
from ...columns.reader import Reader
from ...terrain.frames import Frames, read_sides
from ...terrain.line.polyline import right_of
from ...terrain.strip.gathered import NEIGHBOURHOOD
from ...terrain.strip.points import FRONT, NO_POINTS, NO_SOIL, Strip

#: The nearest outcrop is sought from both ends of a stretch, at these distances behind its inner toe [m].
_INLAND = np.array([0.0, 20.0, 80.0])


@dataclass(frozen=True)
class Outcrops:
    frames: Frames
    sides: Array
    scenario: Array
    #: The rows that have any, with their places (n, 2) in plan; and a search tree over those rows' origins.
    rows: Array
    places: list[Array]
    tree: cKDTree

    @classmethod
    def of(cls, reader: Reader, rows: Array, entries: Callable[[int], Strip]) -> Outcrops | None:
        """`rows` are those that may have one. None if they do not."""
        if not len(rows):
            return None
        frames = Frames.read(reader)
        found = ((row, entries(row)) for row in rows[np.isfinite(frames.normal[rows, 0])].tolist())
        places = {row: frames.places(row, own.offset, own.aside) for row, own in found if len(own)}
        if not places:
            return None
        rows = np.array(list(places))
        tree = cKDTree(frames.origin[rows])
        return cls(frames, read_sides(reader), reader.text("scenario"), rows, list(places.values()), tree)

    def beside(self, row: int, inner_toe: float) -> Strip:
        """The few of the other cross-sections' outcrops that are nearest to this row's exits, in its own frame."""
        origin, normal = self.frames.origin[row], self.frames.normal[row]
        lenders = self._lenders(row) if np.isfinite(normal[0]) else []
        if not lenders:
            return NO_POINTS
        places = np.vstack([self.places[lender] for lender in lenders])
        offset, aside = np.array([normal, right_of(normal)]) @ (places - origin).T
        ways = np.hypot(offset - (inner_toe + _INLAND)[:, None, None], aside - self.sides[row][:, None])
        nearest = np.unique(ways.argmin(axis=-1))
        return Strip.of(FRONT, offset[nearest], aside[nearest], np.nan, soil=NO_SOIL)

    def _lenders(self, row: int) -> list[int]:
        """A neighbour with this row's scenario lends that one. One with other scenarios lends them all."""
        origins, name = self.frames.origin, self.scenario[row]
        near = np.array(self.tree.query_ball_point(origins[row], NEIGHBOURHOOD + np.ptp(self.sides[row])), dtype=int)
        lenders: list[int] = []
        for origin, own in groups(map(tuple, origins[self.rows[near]].tolist())).items():
            if origin != tuple(origins[row]):
                is_same = self.scenario[self.rows[near[own]]] == name
                lenders += near[own[is_same] if (origin, name) in self._present else own].tolist()
        return lenders

    @cached_property
    def _present(self) -> set[tuple[tuple[float, ...], str | None]]:
        return set(zip(map(tuple, self.frames.origin.tolist()), self.scenario))
