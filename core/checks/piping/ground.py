"""The exits of each row's strip.

A place cannot govern if another, on the same subsoil, is as near to the entry, as low, and has as little cover. What
is left of a strip after that is a few dozen exits. With soil layers that holds only among places that the same sand
feeds in the same way.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Array, first_known, groups
from ...columns.pairs import read_pairs
from ...errors import InputError
from ...progress import SILENT
from ...terrain.strip.points import FRONT, GIVEN, NO_POINTS, STEP, TILE, Strip, lower_than_all_nearer
from .covers import Covers
from .exits import Exits, candidates

_CHUNK = 512  # rows


@dataclass(frozen=True)
class Hinterland(Covers):
    def in_each_sand(self, exits: Exits) -> tuple[Exits, Array]:
        """Each exit once for every sand of its layers that can feed it, and the position of the exit that it was."""
        if self.sands is None:
            return exits, np.arange(len(exits))
        soil = self.subsoils.index(exits.row, exits.soil)
        ways = self.sands.ways(soil, exits.ground, exits.cover, exits.known_top)
        return replace(exits.take(ways.source), **ways.of_exits), ways.source

    def exits_at(self, rows: Array, offsets: Array, ground: Array) -> Exits:
        """On the cross-sections themselves, as for a crater, with the thinnest cover of the strip at that offset."""
        points = Strip.of(STEP, offsets, 0.0, ground)
        for row, own in groups(rows.tolist()).items():
            strip = self.strip(row)
            if np.any(strip.soil > 0) or np.isfinite(strip.aquifer_top).any():
                covers = self.cover_at(np.full(len(strip), row), strip, np.full(len(strip), self.general_ground[row]))
                apart = np.maximum(np.abs(strip.offset - offsets[own, None]) - TILE, 0)
                thinnest = np.argmin(1e3 * apart + np.nan_to_num(covers), axis=1)
                points.soil[own], points.aquifer_top[own] = strip.soil[thinnest], strip.aquifer_top[thinnest]
        cover, from_toe = self.cover_at(rows, points, ground), offsets - self.landmarks["inner_toe"][rows]
        return Exits.of(rows, from_toe, ground, np.maximum(cover, 0), soil=points.soil, known_top=ground - cover)

    def exits(self, rows: Array) -> Exits:
        """Of these rows, in their order: the whole strip where there is a profile, else the one exit described."""
        return self.all_exits(rows)[0]

    def all_exits(self, rows: Array) -> tuple[Exits, Exits, Exits]:
        """The exits; those with the deepest ground, where it is unknown; and those that given exits keep unsearched."""
        found = [self._of_chunk(rows[chunk]) for chunk in SILENT.chunks(len(rows), _CHUNK)] or [self._of_chunk(rows)]
        exits, deepest, unsearched = (Exits.joined(*parts) for parts in zip(*found))
        return exits, deepest, unsearched

    def _of_chunk(self, rows: Array) -> tuple[Exits, Exits, Exits]:
        drawn, plain = rows[self.has_profile[rows]], rows[~self.has_profile[rows]]
        owner, points, pit = self.points(drawn)
        is_searched = ~self.has_given_exits[owner]
        chosen = (np.where(is_searched, True, points.kind == GIVEN), ~is_searched & (points.kind != GIVEN))
        exits, unsearched = (
            self.weakest(owner, points, pit, np.where(own, points.ground, np.nan))[0] for own in chosen
        )
        # Under the sand's top a deeper bed changes nothing.
        in_sand = -np.minimum(self.cover_at(owner, points, points.deepest), 0)
        if self.sands is not None:
            last_top = self.sands.last_top[self.subsoils.index(owner, points.soil)]
            in_sand = np.fmin(in_sand, np.maximum(last_top - points.deepest, 0))
        lowest = np.fmin(points.deepest + in_sand, points.ground)
        deepest = self.weakest(owner, points, pit, np.where(is_searched & np.isfinite(points.deepest), lowest, np.nan))[
            0
        ]
        from_toe = np.nan_to_num(self.mean("exit_from_toe"))[plain]
        ground, cover = self.mean("ground_level")[plain], self.general_cover[plain]
        exits = Exits.joined(
            exits, self.in_each_sand(Exits.of(plain, from_toe, ground, cover, known_top=ground - cover))[0]
        )
        position = np.zeros(len(self.method), dtype=int)
        position[rows] = np.arange(len(rows))
        return exits.take(np.argsort(position[exits.row], kind="stable")), deepest, unsearched

    def points(self, rows: Array, step: float = 0.0) -> tuple[Array, Strip, Array]:
        """Behind the dike: the row of each point, the points, and how far in front of the outer toe a pit is the entry.

        With a `step` the profile gives a point at each step from the crest on, also where it is not the lowest yet.
        """
        on_profile: dict[tuple[int, int, float], Strip] = {}
        parts, counts, entries = [NO_POINTS], [], []
        for row in rows.tolist():
            strip, key = self.strip(row), (id(self.profiles[row]), id(self.aquifers[row]), self._first_exit[row])
            if key not in on_profile:
                on_profile[key] = self._on_profile(row, step)
            own = [strip] if strip.holds_profile else [on_profile[key], strip]
            if self.has_given_exits[row]:
                own = [self._with_given(row, Strip.joined(*own))]
            parts += own
            counts.append(sum(map(len, own)))
            entries.append(self._near_entries(row, strip))
        points = Strip.joined(*parts)
        behind = points.kind != FRONT
        place, points = np.repeat(np.arange(len(rows)), np.array(counts, dtype=int))[behind], points.take(behind)
        owner, pit = rows[place].astype(int), np.full(len(points), np.nan)
        for number, found in enumerate(entries):
            if len(found):
                members = np.arange(*place.searchsorted([number, number + 1]))
                pit[members] = self._pit_limits(int(rows[number]), found, points.take(members))
        path = first_known(points.path, points.offset - self.landmarks["outer_toe"][owner])
        return owner, replace(points, path=path, base=first_known(points.base, self.dike_width[owner])), pit

    @cached_property
    def _first_exit(self) -> Array:
        return first_known(self.landmarks["berm_start"], self.landmarks["inner_toe"])

    def _on_profile(self, row: int, step: float) -> Strip:
        known = self.profiles[row].known()
        x = candidates(known, self._first_exit[row], self.aquifers[row])
        if step:
            toe = self.landmarks["inner_toe"][row]
            steps = toe + step * np.arange(
                np.ceil((self.landmarks["inner_crest"][row] - toe) / step), (known.x[-1] - toe) / step
            )
            x = np.unique(np.concatenate([x, steps, known.x[known.x > toe]]))
        return Strip.of(STEP, x, 0.0, np.interp(x, known.x, known.z))

    def _with_given(self, row: int, points: Strip) -> Strip:
        if not np.any(points.kind == GIVEN):
            try:
                x, z = read_pairs(self.reader.table[self.reader.header("exits_xz").text][row].replace("null", "NaN")).T
            except ValueError as error:
                raise InputError(
                    "{place}: {error}.", place=self.reader.table.place(row, "exits_xz"), error=error
                ) from None
            points = Strip.joined(points, Strip.of(GIVEN, x, 0.0, z))
        known = self.profiles[row].known()
        on_profile = np.where(points.kind == GIVEN, np.interp(points.offset, known.x, known.z), np.nan)
        return replace(points, ground=first_known(points.ground, on_profile))

    def weakest(
        self, owner: Array, points: Strip, pit: Array, ground: Array, group: Array | None = None
    ) -> tuple[Exits, Array]:
        """The points that could govern with their ground at these levels, and their positions. NaN leaves one out.

        They are compared within each row, or else within each `group`.
        """
        used = np.flatnonzero(np.isfinite(ground))
        group = (owner if group is None else group)[used]
        owner, points, pit, ground = owner[used], points.take(used), pit[used], ground[used]
        cover = self.cover_at(owner, points, ground)
        there = {"ground": ground, "cover": np.maximum(cover, 0), "known_top": ground - cover}
        alike = np.unique(group * 1000 + np.maximum(points.soil, 0), return_inverse=True)[1]
        if self.sands is not None:
            ways = self.sands.ways(self.subsoils.index(owner, points.soil), **there)
            used, group, owner, pit, alike = (values[ways.source] for values in (used, group, owner, pit, alike))
            points, there = points.take(ways.source), ways.of_exits
            alike = np.unique(alike * (ways.kind.max(initial=0) + 1) + ways.kind, return_inverse=True)[1]
        ground, cover = there["ground"], there["cover"]
        foreland = np.fmin(self.intact_foreland[owner] + points.extra_foreland, pit)
        distances = [
            points.path,
            *([points.path + foreland] if np.any(foreland != self.intact_foreland[owner]) else []),
        ]
        has_own_top = np.isfinite(points.aquifer_top).any() or any(
            a is not None for a in self.aquifers[np.unique(owner)]
        )
        levels = [ground, *([cover, ground + cover] if has_own_top else [])]
        kept = np.unique(np.concatenate([lower_than_all_nearer(d, z, alike) for d in distances for z in levels]))
        kept = kept[np.lexsort((points.path[kept], group[kept]))]
        points = points.take(kept)
        place = {name: getattr(points, name) for name in ("offset", "aside", "base", "extra_foreland", "soil")}
        place |= {name: values[kept] for name, values in there.items()}
        return Exits.of(owner[kept], points.path - points.base, pit_limit=pit[kept], **place), used[kept]
