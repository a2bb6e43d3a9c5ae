"""A DEM, read along one unbroken part of a dike: the profile of every cross-section, and the strip that it stands for.

The terrain is read once, a block of a few hundred metres at a time. A block gives the profiles of its lanes, which
say where the dike is; its cells then give the points of the strips. A strip is finished when the scan is well past it,
since the nearest outer toe, and a pit in the foreland, may lie in a neighbour's stretch.
"""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from ...arrays import Array, groups, runs
from ...messages import Said
from ...messages import terrain as say
from ...progress import Progress
from .. import grounds
from ..detection import Landmarks
from ..grounds import Ground
from ..line.polyline import Polyline, along_lines
from ..profile import Profile
from ..raster import Cells, cells_of
from ..stations import Stations
from . import hollows, supposed
from .beds import Beds
from .extent import Extent, Terrain, blocks_of
from .gathered import NEIGHBOURHOOD, PIT, Gathered
from .lanes import Lanes
from .sampled import Sampled, offsets_for
from .tiles import MARGIN, Found, Tiles, lowest_cells

#: Cells larger than this smooth a ditch away [m].
_COARSE = 1.5
#: The crest is followed in steps of this length, this far beyond its two lines [m].
_CREST_STEP, _CREST_MARGIN = 1.0, 3.0
#: A crest that is less than this lower beside the cross-section is as high; one that is more lower is named [m].
_CREST_NOISE, _CREST_DIP = 0.05, 0.2
_HOLLOWS_AT_ONCE = 64
#: One row of cells in this many mostly shows that a block has data.
_SKIMMED = 32


@dataclass
class Scan:
    terrain: Terrain
    #: With the land on its right.
    line: Polyline
    where: Stations
    lanes: Lanes
    #: Per lane, the user's characteristic points.
    given: list[Landmarks]
    _grounds: dict[int, Ground] = field(default_factory=dict)
    _found: list[tuple[float, float, Found]] = field(default_factory=list)
    _laid: list[hollows.Laid] = field(default_factory=list)
    _hollows: dict[int, str | None] = field(default_factory=dict)
    #: Chainages with the highest ground across the crest there.
    _ridge: list[tuple[Array, Array]] = field(default_factory=list)

    def run(self, progress: Progress) -> list[Ground]:
        done, ends, blocks = self._waiting, self.where.bounds[1:], blocks_of(self.where)
        for spans in blocks:
            for span in spans:
                progress.reach((done - self._waiting) / len(ends))
                cells = cells_of(self.terrain.dem, self._extent.outline(*span))
                self._read(*span, cells, self._prepare(span, cells))
            reached = max(end for _, end in spans)
            ready = len(ends) if reached == ends[-1] else int(np.searchsorted(ends, reached - NEIGHBOURHOOD))
            self._finish(range(done, max(ready, done)))
            done = max(ready, done)
            if sum(len(own.station) for own in self._laid) >= _HOLLOWS_AT_ONCE:
                self._add_hollows()
        self._finish(range(self._waiting))
        self._add_hollows()
        for station, text in self._hollows.items():
            if self._grounds[station].strip is not None:
                self._grounds[station] = replace(self._grounds[station], hollows=text)
        return [self._grounds[station] for station in range(len(ends))]

    @property
    def _waiting(self) -> int:
        """How many stations at the start of a ring are finished last, since the ring's end lies beside them."""
        return int(np.searchsorted(self.where.bounds[:-1], NEIGHBOURHOOD)) if self.line.closed else 0

    @property
    def _reach(self) -> tuple[float, float]:
        return -self.terrain.settings.reach_water, self.terrain.settings.reach_land

    @property
    def _extent(self) -> Extent:
        return Extent(self.line, self.where, self.lanes, self._reach)

    def _prepare(self, span: tuple[float, float], cells: Cells) -> tuple[Tiles, Beds, Sampled] | None:
        """None for a block without any data."""
        if np.isnan(cells.z[::_SKIMMED]).all() and np.isnan(cells.z).all():
            return None
        lanes, terrain, tiles = self.lanes, self.terrain, Tiles.of(cells, self.line)
        wanted = tiles.searched(self.where.searched(*span), self._extent.foreland(*span, cells), self._reach, MARGIN)
        land = tiles.offset > 0
        beds = Beds.of(cells, tiles.as_cells(wanted), tiles.as_cells(land), terrain.bodies, terrain.soundings)
        own, x = lanes.between(*span), offsets_for(terrain.settings)
        return tiles, beds, Sampled.of(cells, beds, x, lanes.points(own, x), lanes.reach[own], terrain.settings.max_gap)

    def _read(self, start: float, end: float, cells: Cells, prepared: tuple[Tiles, Beds, Sampled] | None) -> None:
        lanes, terrain = self.lanes, self.terrain
        own = lanes.between(start, end)
        if prepared is None:
            for lane in own[lanes.is_central[own]]:
                station = int(lanes.station[lane])
                self._grounds[station] = self._central(station, lane, Ground(said=(say.NO_DEM_DATA(),)), None, cells)
            return
        tiles, beds, sampled = prepared
        x = sampled.x
        marks = sampled.with_given([self.given[lane] for lane in own])
        central, levels_around = np.flatnonzero(lanes.is_central[own]), sampled.general(marks)
        for number, ground in zip(central, sampled.grounds(central, marks, levels_around)):
            station = int(lanes.station[own[number]])
            around = None if self.where.surveys[station] is None else sampled.around(number)
            self._grounds[station] = ground = self._central(station, own[number], ground, around, cells)
            marks[number] = ground.landmarks or marks[number]
        for lane, found, levels, general in zip(own, marks, sampled.levels, levels_around):
            if not isinstance(found, Said):
                known = np.isfinite(levels)
                first = found.get("berm_start", found["inner_toe"])
                level = np.interp(first, x[known], levels[known]) if known.any() else np.inf
                # In front of a toe that the user gave, only a real hollow is an exit.
                lanes.record(lane, found, level - (PIT if "inner_toe" in self.given[lane] else 0.0))
                lanes.found["general"][lane] = general
        near = lanes.showing_a_dike(start - NEIGHBOURHOOD, end + NEIGHBOURHOOD)
        if len(near):
            spans = self.where.searched(start, end), self._extent.foreland(start, end, cells)
            points = lowest_cells(tiles, beds, lanes, *spans, self._reach)
            ponds = [supposed.as_ponds(tiles, beds, lanes, near, spans[0], self._reach)] if len(beds.ponds.cell) else []
            self._found.append((start, end, Found.joined([points, *ponds, *self._past_the_ends(start, end, near)])))
            self._follow_crest(cells, start, end)
            self._name_assumptions(beds, start, end)
            stations = {int(s): self._grounds[s] for s in np.unique(lanes.station[own]) if s in self._grounds}
            self._laid += hollows.through(points, stations, self.where, self.line, cells, beds, terrain.settings)

    def _add_hollows(self) -> None:
        found: dict[int, list[hollows.Hollow]] = {}
        for station, hollow in hollows.with_a_dike(self._laid):
            found.setdefault(station, []).append(hollow)
        self._hollows |= {station: hollows.text(own) for station, own in found.items()}
        self._laid.clear()

    def _past_the_ends(self, start: float, end: float, near: Array) -> Iterator[Found]:
        """Where the line ends within this span. A small gap in it is searched as any other ground."""
        where = self.where
        ends = ((-1, start <= where.bounds[0], near[0]), (1, end >= where.bounds[-1], near[-1]))
        for (way, is_reached, lane), across_a_gap in zip(ends, where.beyond):
            if is_reached and not across_a_gap and not self.line.closed:
                yield supposed.past_the_end(self.terrain, self.line, self.lanes, lane, way)

    def _name_assumptions(self, beds: Beds, start: float, end: float) -> None:
        """The nearest house of each strip, and the highest bank from which a depth was counted."""
        for station, offsets, _ in self._behind(beds.houses, start, end):
            self._grounds[station] = self._grounds[station].saying(say.HOUSE(offset=offsets.min()))
        for station, _, own in self._behind(beds.surfaces[:, :2], start, end):
            ground = self._grounds[station]
            self._grounds[station] = replace(ground, bank=float(np.fmax(ground.bank, beds.surfaces[own, 2].max())))

    def _behind(self, points: Array, start: float, end: float) -> Iterator[tuple[int, Array, Array]]:
        """Per station that has any of these points behind the line: their offsets and their positions."""
        if len(points):
            at = self.line.locate(points)
            own = np.flatnonzero(
                (at.along >= start) & (at.along <= end) & (at.offset > 0) & (at.offset < self._reach[1])
            )
            for station, which in groups(np.searchsorted(self.where.bounds[1:-1], at.along[own]).tolist()).items():
                if station in self._grounds:
                    yield station, at.offset[own[which]], own[which]

    def _central(self, station: int, lane: int, from_dem: Ground, around: Profile | None, cells: Cells) -> Ground:
        where, placed = self.where, self.where.surveys[station]
        if placed is not None:
            frame = where.origin[station], where.reach[station]
            return grounds.surveyed(placed, self.given[lane], around, self.terrain.bodies, *frame)
        return (
            from_dem.saying(say.COARSE_TERRAIN(size=cells.size))
            if cells.size > _COARSE and from_dem.landmarks
            else from_dem
        )

    def _follow_crest(self, cells: Cells, start: float, end: float) -> None:
        lanes, along = self.lanes, np.arange(start + _CREST_STEP / 2, end, _CREST_STEP)
        lane = lanes.nearest(lanes.showing_a_dike(start - NEIGHBOURHOOD, end + NEIGHBOURHOOD), along)
        outer, inner = (
            lanes.found["outer_crest"][lane] - _CREST_MARGIN,
            lanes.found["inner_crest"][lane] + _CREST_MARGIN,
        )
        offsets = outer[:, None] + (inner - outer)[:, None] * np.linspace(0, 1, 24)
        points = along_lines(self.line.at(along), lanes.normal[lane], offsets)
        self._ridge.append((along, np.fmax.reduce(cells.at(points), axis=1)))

    def _finish(self, stations: range) -> None:
        if not len(stations):
            return
        start, end = self.where.bounds[[stations[0], stations[-1] + 1]]
        near = self.lanes.showing_a_dike(start - NEIGHBOURHOOD, end + NEIGHBOURHOOD)
        strips = None
        if len(near) and self._found:
            strips = Gathered.of(
                [points for *_, points in self._found], self.lanes, near, self.line, self.where, stations
            )
            ridge = tuple(np.concatenate(values) for values in zip(*self._ridge))
        for station in stations:
            ground = self._grounds[station]
            if ground.landmarks and strips is not None and not len(ground.points):
                ground = replace(
                    self._with_crest(station, ground, *ridge),
                    strip=strips.of_station(station, ground).text(),
                    general=strips.general_level(station, ground.general),
                )
            elif ground.landmarks:
                ground = grounds.standing_alone(ground, float(np.diff(self.where.bounds)[station]))
            self._grounds[station] = ground
        awaited = self.where.bounds[self._waiting] + NEIGHBOURHOOD if self._waiting else -np.inf
        kept = [n for n, (first, last, _) in enumerate(self._found) if last > end - NEIGHBOURHOOD or first < awaited]
        self._found, self._ridge = [self._found[n] for n in kept], [self._ridge[n] for n in kept]

    def _with_crest(self, station: int, ground: Ground, along: Array, ridge: Array) -> Ground:
        """Water finds the lowest place in the crest, which need not be at the cross-section."""
        start, end = self.where.bounds[station : station + 2]
        own = (along >= start) & (along <= end)
        along, ridge = along[own], ridge[own]
        unseen = max((stop - first for first, stop in runs(np.isnan(ridge))), default=0) * _CREST_STEP
        if unseen > max(self.terrain.settings.max_gap, _CREST_STEP):
            ground = ground.saying(say.CREST_UNSEEN(length=unseen))
        lowest = float(np.fmin.reduce(ridge, initial=np.inf))
        if ground.crest_level - lowest > _CREST_DIP:
            away = abs(along[np.nanargmin(ridge)] - self.where.along[station])
            ground = ground.saying(say.CREST_DIPS(depth=ground.crest_level - lowest, distance=away))
        return replace(ground, lowest_crest=round(lowest, 3)) if ground.crest_level - lowest > _CREST_NOISE else ground
