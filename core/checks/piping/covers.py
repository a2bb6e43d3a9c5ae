"""The cover of each row and of each point of its strip, and where the water gets through it in front of the dike."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Array, absent, first_known, groups
from ...terrain.strip.gathered import PIT
from ...terrain.strip.points import (
    FRONT,
    GIVEN,
    NO_POINTS,
    POND_IN_FRONT,
    STEP,
    TILE,
    Strip,
    lower_than_all_nearer,
    stored_strip,
)
from ..conditions import Conditions
from .outcrops import Outcrops
from .sands import Sands
from .subsoils import Subsoils

#: Less cover than this, the default spread of its thickness, does not keep the water from the sand [m].
_CUT = 0.5
#: How much further from the line the outer toe may lie elsewhere in a strip [m].
_OFF_LINE = 30.0
_FRONT_STEP = 0.25  # m


@dataclass(frozen=True)
class Covers(Conditions):
    aquifers: Array
    subsoils: Subsoils
    #: The kinds of point that are only tried, and count here.
    supposed: tuple[int, ...]

    def mean(self, name: str) -> Array:
        return self.subsoils.of_rows[name][0].mean

    def given(self, name: str) -> Array:
        return np.isfinite(self.mean(name))

    @cached_property
    def aquifer_top(self) -> Array:
        return self.subsoils.aquifer_top[: len(self.method)]

    @cached_property
    def dike_width(self) -> Array:
        return first_known(self.landmarks["inner_toe"] - self.landmarks["outer_toe"], self.mean("dike_width"))

    @cached_property
    def at_inner_toe(self) -> Array:
        return self.level_at(self.landmarks["inner_toe"])

    @cached_property
    def at_outer_toe(self) -> Array:
        return self.level_at(self.landmarks["outer_toe"])

    @cached_property
    def ground_by_soil(self) -> Array:
        return first_known(self.subsoils.mean("ground_level"), self.at_inner_toe[self.subsoils.row])

    @cached_property
    def cover_by_soil(self) -> Array:
        soils = self.subsoils
        return np.maximum(first_known(soils.mean("cover_thickness"), self.ground_by_soil - soils.aquifer_top), 0)

    @cached_property
    def general_ground(self) -> Array:
        return self.ground_by_soil[: len(self.method)]

    @cached_property
    def general_cover(self) -> Array:
        return self.cover_by_soil[: len(self.method)]

    @cached_property
    def intact_foreland(self) -> Array:
        """How far in front of the outer toe the entry lies, before any pit."""
        return np.fmax(np.nan_to_num(self.mean("foreland_length")), self.mean("seepage_length") - self.dike_width)

    @cached_property
    def sands(self) -> Sands | None:
        """None where no row has layers for piping."""
        if absent(self.subsoils.layers).all():
            return None
        foreland = self.at_outer_toe[self.subsoils.row]
        return Sands.read(self.reader, self.subsoils, self.ground_by_soil, foreland)

    def strip(self, row: int) -> Strip:
        strip = stored_strip(self.reader.table, row, self.strip_texts[row])
        if not strip.is_supposed.any():
            return strip
        self.left_out[row] = set(strip.kind[strip.is_supposed].tolist())
        strip = strip.take(~strip.is_supposed | np.isin(strip.kind, self.supposed))
        as_real = np.where(strip.kind == POND_IN_FRONT, FRONT, GIVEN if self.has_given_exits[row] else STEP)
        return replace(strip, kind=np.where(strip.is_supposed, as_real, strip.kind))

    @cached_property
    def left_out(self) -> dict[int, set[int]]:
        """Of the rows whose strip has been read: the kinds of point that it has and that are only tried."""
        return {}

    @cached_property
    def has_given_exits(self) -> Array:
        return ~absent(self.reader.text("exits_xz")) & self.has_profile

    @cached_property
    def strip_texts(self) -> Array:
        return self.reader.text("strip")

    def cover_at(self, rows: Array, points: Strip, ground: Array) -> Array:
        """A given thickness holds for the general ground: a hollow thins it, higher ground adds nothing.

        Negative where the ground lies in the sand.
        """
        soil = self.subsoils.index(rows, points.soil)
        top = self.subsoils.aquifer_top[soil]
        for row, own in (
            groups(rows.tolist()).items() if any(a is not None for a in self.aquifers[np.unique(rows)]) else ()
        ):
            if self.aquifers[row] is not None:
                top[own] = np.interp(points.offset[own], self.aquifers[row].x, self.aquifers[row].z)
        given = self.subsoils.mean("cover_thickness")[soil] + np.minimum(ground - self.ground_by_soil[soil], 0)
        cover = np.fmin(ground - first_known(points.aquifer_top, top), given)
        return cover if self.sands is None else np.fmin(cover, ground - self.sands.first_top[soil])

    @cached_property
    def _highest_sand(self) -> Array:
        """Of all the subsoils in each strip."""
        highest = np.array([np.nan if line is None else line.z.max() for line in self.aquifers])
        np.fmax.at(
            highest, self.subsoils.row, np.fmax(self.ground_by_soil - self.cover_by_soil, self.subsoils.aquifer_top)
        )
        if self.sands is not None:
            np.fmax.at(highest, self.subsoils.row, self.sands.first_top)
        return highest

    def _entries(self, row: int, strip: Strip, farthest: float = np.inf) -> Strip:
        """The points at which the water reaches the sand, up to this far in front of the outer toe."""
        known, toe = self.profiles[row].known(), self.landmarks["outer_toe"][row]
        front = strip.take((strip.kind == FRONT) & (strip.offset > toe - farthest)) if len(strip) else strip
        end, crest = max(known.x[0], toe - farthest), self.landmarks["outer_crest"][row]
        lowest = known.z[(known.x >= end) & (known.x <= crest)].min(initial=np.interp(end, known.x, known.z))
        if lowest <= self._highest_sand[row] + _CUT:
            x = np.arange(crest, end, -_FRONT_STEP)
            z = np.interp(x, known.x, known.z)
            new = lower_than_all_nearer(-x, z)
            front = Strip.joined(front, Strip.of(FRONT, x[new], 0.0, z[new], aquifer_top=self.aquifer_top[row]))
        level = front.lowest
        if not (level <= np.fmax(self._highest_sand[row], front.aquifer_top) + _CUT).any():
            return NO_POINTS
        cover = self.cover_at(np.full(len(front), row), front, level)
        # On the slope the sand itself must show, and it does not rise into the dike's body.
        on_slope = front.offset > toe
        return front.take(np.where(on_slope, (cover <= 0) & (level < self.general_ground[row]), cover <= _CUT))

    @cached_property
    def _outcrops(self) -> Outcrops | None:
        if not np.any(self.intact_foreland > 0):
            return None
        above_pits = self.at_outer_toe - PIT
        may_have = (self._highest_sand + _CUT >= above_pits) | ~absent(self.aquifers)
        rows = np.flatnonzero(may_have & self.has_profile)
        return Outcrops.of(self.reader, rows, lambda row: self._entries(row, self.strip(row)))

    def _near_entries(self, row: int, strip: Strip) -> Strip:
        """One that lies beyond the row's own entry shortens no way."""
        farthest = self.intact_foreland[row] + np.abs(strip.extra_foreland).max(initial=0.0) + _OFF_LINE
        entries = self._entries(row, strip, farthest)
        if self._outcrops is not None and farthest > _OFF_LINE:
            entries = Strip.joined(entries, self._outcrops.beside(row, self.landmarks["inner_toe"][row]))
        return entries

    def _pit_limits(self, row: int, entries: Strip, points: Strip) -> Array:
        """Per point, how far in front of the outer toe its nearest entry lies, if that is nearer than the row's."""
        known, toe = self.profiles[row].known(), self.landmarks["outer_toe"][row]
        ways = np.hypot(points.offset[:, None] - entries.offset, points.aside[:, None] - entries.aside)
        ways -= first_known(points.path, points.offset - toe)[:, None]
        # On level ground one cell stands for its tile, so the border of another subsoil may lie nearer.
        is_level = (entries.soil != 0) & ~(entries.lowest < known.at(toe) - PIT)
        ways[:, is_level] -= np.clip(ways[:, is_level], 0, TILE)
        limit = ways.min(axis=1)
        return np.where(limit < self.intact_foreland[row] + points.extra_foreland, limit, np.nan)

    def pit_limit(self, rows: Array) -> Array:
        """For what has no place in plan: the nearest entry of the whole strip."""
        for row in np.unique(rows[np.isinf(self._row_limits[rows])]).tolist():
            entries = self._entries(row, self.strip(row)) if self.has_profile[row] else NO_POINTS
            limit = self.landmarks["outer_toe"][row] - entries.offset.max(initial=-np.inf)
            self._row_limits[row] = limit if limit < self.intact_foreland[row] else np.nan
        return self._row_limits[rows]

    @cached_property
    def _row_limits(self) -> Array:
        return np.full(len(self.method), np.inf)
