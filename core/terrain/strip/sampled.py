"""Profiles sampled from a block of cells, with their characteristic points."""

from __future__ import annotations

from copy import copy
from dataclasses import dataclass, fields
from functools import cached_property
from typing import Any

import numpy as np

from ...arrays import Array, repeated, runs
from ...messages import Said
from ...messages import terrain as say
from ...settings import Settings
from .. import grounds
from ..detection import Landmarks, find_ditches, find_landmarks
from ..grounds import SAMPLE_STEP, Ground
from ..obstacles import without_buildings
from ..profile import Profile, simplify
from ..raster import Cells
from .beds import Beds

#: A bed this far under the water's edge is named [m].
_NAMED_DEPTH = 0.3


def offsets_for(settings: Settings) -> Array:
    first, last = -np.ceil(settings.reach_water / SAMPLE_STEP), settings.reach_land / SAMPLE_STEP + 0.5
    return np.arange(first, last) * SAMPLE_STEP


@dataclass(frozen=True)
class Sampled:
    """Arrays are (profile, point)."""

    x: Array
    #: As measured, with short gaps bridged and buildings taken away. The dike is sought in these.
    levels: Array
    #: With the given and the assumed beds, and where those are assumed.
    beds: Array
    assumed: Array
    cleared: Array
    #: Per profile: whether it has any data, and whether water follows the last of them.
    is_seen: Array
    ends_in_water: Array

    @classmethod
    def of(cls, cells: Cells, beds: Beds, x: Array, points: Array, reach: Array, max_gap: float) -> Sampled:
        within = (x >= reach[:, :1]) & (x <= reach[:, 1:])
        between = cells.between(points)
        corners = between.corners(cells.z)
        levels = np.where(within, between.levels(corners).reshape(within.shape), np.nan)
        missing = np.isnan(levels)
        changed, assumed = np.full(levels.shape, np.nan), np.zeros(levels.shape, dtype=bool)
        if beds.ground is not cells.z:
            # Without given water, the beds differ from the cells only at a gap.
            at_a_gap = np.isnan(corners).any(axis=0).reshape(within.shape)
            differing = np.flatnonzero(within & (x >= 0) & (at_a_gap | beds.are_given))
            there, measured = between.take(differing), levels.take(differing)
            dug, deepest = (there.levels(there.corners(z)) for z in (beds.ground, beds.deepest))
            assumed.ravel()[differing] = np.isnan(measured) & (deepest < dug - 0.01)
            changed.ravel()[differing] = np.where(np.abs(dug - measured) < 1e-4, np.nan, dug)
        _bridge(levels, missing, int(max_gap / SAMPLE_STEP + 1e-9))
        cleared = np.zeros(len(levels), dtype=bool)
        for row in np.flatnonzero(np.any(np.diff(levels) > 0.7, axis=1)):
            bare = without_buildings(x, levels[row])
            levels[row], cleared[row] = levels[row] if bare is None else bare, bare is not None
        # What follows the last level is water, unless the file or the reach ends there.
        after = np.arange(len(levels)), np.minimum(len(x) - missing[:, ::-1].argmin(axis=1) + 1, len(x) - 1)
        ends_in_water = within[after] & missing[after] & cells.holds(points[after])
        dug = np.where(np.isnan(changed), levels, changed)
        return cls(x, levels, dug, assumed, cleared, ~missing.all(axis=1), ends_in_water)

    @classmethod
    def joined(cls, parts: list[Sampled]) -> Sampled:
        return cls(parts[0].x, *(np.concatenate([getattr(part, f.name) for part in parts]) for f in fields(cls)[1:]))

    @cached_property
    def detected(self) -> list[Landmarks | Said]:
        detected: list[Landmarks | Said] = [say.NO_DEM_DATA()] * len(self.levels)
        rows = np.flatnonzero(self.is_seen)
        for row, found in zip(
            rows, find_landmarks(self.x, self.levels[rows], self.ends_in_water[rows]) if len(rows) else ()
        ):
            detected[row] = found
        return detected

    def with_given(self, given: list[Landmarks]) -> list[Landmarks | Said]:
        return [
            grounds.marked(Profile(self.x, np.where(self.x > 0, beds, levels)), found, own) if own else found
            for levels, beds, found, own in zip(self.levels, self.beds, self.detected, given)
        ]

    def general(self, marks: list[Landmarks | Said]) -> Array:
        step = round(grounds.GENERAL_STEP / SAMPLE_STEP)
        found = [{} if isinstance(own, Said) else own for own in marks]
        return grounds.general_levels(self.x[::step], self.levels[:, ::step], found)

    def around(self, row: int) -> Profile | None:
        """For a survey along the same line. None where the DEM does not show the dike's crest."""
        shown = np.isfinite(self.levels[row, np.abs(self.x).argmin()])
        return Profile(self.x, np.where(self.x > 0, self.beds[row], self.levels[row])) if shown else None

    def grounds(self, rows: Array, marks: list[Landmarks | Said], general: Array) -> list[Ground]:
        """Behind the toe a profile has the beds. A ditch that shows only with its bed is then found too."""
        own: list[Any] = [copy(marks[row]) for row in rows]
        toes = np.array([np.inf if isinstance(found, Said) else found["inner_toe"] for found in own])
        behind = self.x > toes.reshape(-1, 1)
        levels = np.where(behind, self.beds[rows], self.levels[rows])
        dug = np.flatnonzero(np.any(levels < np.nan_to_num(self.levels[rows], nan=np.inf), axis=1))
        for number, ditch in zip(dug, find_ditches(self.x, levels[dug], toes[dug]) if len(dug) else ()):
            own[number] |= ditch
        shown = np.flatnonzero(np.isfinite(levels).any(axis=1))
        found = [Ground(said=(say.NO_DEM_DATA(),))] * len(rows)
        for number, profile in zip(shown, simplify(self.x, levels[shown]) if len(shown) else ()):
            ground = grounds.measured("dem", profile, own[number], general[rows[number]], self.cleared[rows[number]])
            found[number] = ground.saying(*grounds.assumed_beds(self._waters(rows[number], behind[number])))
        return found

    def _waters(self, row: int, behind: Array) -> list[tuple[float, float]]:
        spans = ((first - 1, min(stop, len(self.x) - 1)) for first, stop in runs(self.assumed[row] & behind))
        beds = self.beds[row]
        deep = ((a, b) for a, b in spans if np.fmin.reduce(beds[a : b + 1]) < beds[a] - _NAMED_DEPTH)
        return [(float(self.x[first]), float(self.x[last])) for first, last in deep]


def _bridge(levels: Array, missing: Array, longest: int) -> None:
    """Interpolates, in place, the gaps of up to this many points that have data on both sides."""
    changes = np.diff(missing, axis=1, prepend=False, append=False)
    row, place = np.divmod(np.flatnonzero(changes), changes.shape[1])
    row, first, stop = row[::2], place[::2], place[1::2]
    short = (first > 0) & (stop < levels.shape[1]) & (stop - first <= longest)
    gap, rank = repeated((stop - first)[short])
    row, first, stop = (values[short][gap] for values in (row, first, stop))
    before, after = levels[row, first - 1], levels[row, stop]
    levels[row, first + rank] = before + (after - before) * (rank + 1) / (stop - first + 1)
