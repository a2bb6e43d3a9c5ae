"""The stretch of dike that each exit point stands for: its section, shared with that section's other exits."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, absent, first_known, groups
from ..errors import InputError
from ..messages import data as say
from ..notes import Notes
from ..terrain.line.polyline import Polyline
from .book import Workbook
from .exits import FARTHEST, ExitPoints, left_out, located

#: An exit may lie this much further from its section than from the line [m], and besides by the second as a share.
_ASTRAY, _IN_A_BEND = 50.0, 0.5
#: One exit proves nothing of a longer stretch [m].
_LONGEST_STRETCH = 250.0
_APART = 0.01  # m between two exits with the same chainage


@dataclass(frozen=True)
class Layout:
    """A row per exit, and one for each section without any, by rising chainage."""

    exit: Array  # or -1
    tile: Array
    chainage: Array
    start: Array
    end: Array
    notes: Notes

    @classmethod
    def of(cls, book: Workbook, exits: ExitPoints) -> Layout:
        reader, links = exits.reader, book.links(exits.reader)
        seen, distance = located(book.trajectory, exits.points)
        beside = np.where((seen > 0) & (seen < book.trajectory.length), seen, np.nan)
        chainage = first_known(book.ruler(reader.numbers("chainage")), beside, book.middles[links.section], seen)
        tile = _tiles(book, exits, links.section, chainage)
        is_off = _is_off_the_line(book, exits, (tile < 0) & np.isnan(beside), chainage)
        is_lost = (tile < 0) & ~absent(links.ids)
        tile = np.where(tile < 0, book.tile_at(chainage), tile)

        layout = cls._of_tiles(book, np.flatnonzero(~is_off), tile, chainage)
        own, notes, place = np.flatnonzero(layout.exit >= 0), layout.notes, reader.table.place
        notes.add(layout.exit < 0, say.NO_EXITS)
        notes.add(own[(layout.end - layout.start)[own] > _LONGEST_STRETCH], say.FEW_EXITS(metres=_LONGEST_STRETCH))
        for row, point in zip(own.tolist(), layout.exit[own].tolist()):
            if is_lost[point]:
                notes.add(row, say.UNKNOWN_SECTION(place=place(point), name=links.ids[point]))
        for point in np.flatnonzero(_is_astray(book, exits.points, tile, distance) & ~is_off).tolist():
            # Both the section that it is counted in and the one that it lies in may look better than they are.
            concerned = (layout.exit == point) | ((layout.start <= seen[point]) & (layout.end >= seen[point]))
            notes.add(concerned, say.EXIT_ASTRAY(place=place(point)))
        return layout

    @classmethod
    def _of_tiles(cls, book: Workbook, kept: Array, tile: Array, chainage: Array) -> Layout:
        members, parts = groups(tile[kept].tolist()), []
        for number, (start, end) in enumerate(book.bounds):
            own = kept[members[number]] if number in members else np.array([-1])
            along = np.clip(chainage[own], start, end) if number in members else np.array([(start + end) / 2])
            order, step = np.argsort(along, kind="stable"), min(_APART, (end - start) / (2 * len(own) + 2))
            room = 1 - step * (len(own) + 1) / (end - start)
            along = start + step * np.arange(1, len(own) + 1) + room * (along[order] - start)
            borders = np.concatenate([[start], (along[1:] + along[:-1]) / 2, [end]])
            parts.append((own[order], np.full(len(own), number), along, borders[:-1], borders[1:]))
        exit_, tiles, along, starts, ends = (np.concatenate(column) for column in zip(*parts))
        return cls(exit_, tiles, along, starts, ends, Notes("terrain", len(exit_)))


def _tiles(book: Workbook, exits: ExitPoints, section: Array, chainage: Array) -> Array:
    """Of the section that each exit names; -1 where it names none on the line. A gap in the line splits a section."""
    tile, tiles_of = np.full(len(section), -1), groups(book.section_of_tile.tolist())
    for row, own in groups(section.tolist()).items():
        if row >= 0 and row in tiles_of:
            later = np.searchsorted(book.bounds[tiles_of[row][1:], 0], np.nan_to_num(chainage[own]), side="right")
            tile[own] = tiles_of[row][later]
    for point in np.flatnonzero((section < 0) & np.isnan(chainage))[:1].tolist():
        raise InputError(
            "An exit point has no place: {reason}. Give it its x and y, its chainage or the id of a section.",
            reason=exits.reader.notes.reason(point) or exits.reader.table.place(point),
        )
    return tile


def _is_off_the_line(book: Workbook, exits: ExitPoints, unplaced: Array, chainage: Array) -> Array:
    """Of a workbook that goes on where the line ends. Both its chainage and its place must say so."""
    is_off = unplaced & ~((chainage > -_ASTRAY) & (chainage < book.trajectory.length + _ASTRAY))
    if is_off.any():
        book.progress.warn(left_out(exits.reader.table, np.flatnonzero(is_off)))
    return is_off


def _is_astray(book: Workbook, points: Array, tile: Array, to_line: Array) -> Array:
    to_section = np.full(len(tile), np.nan)
    for number, own in groups(tile.tolist()).items():
        own = own[np.isfinite(to_line[own])]
        lines = book.trajectory.between(*book.bounds[number]) if len(own) else []
        for line in map(Polyline.through, lines):
            to_section[own] = np.fmin(to_section[own], line.locate(points[own]).distance)
    return (to_section > (1 + _IN_A_BEND) * to_line + _ASTRAY) | (to_line > FARTHEST)
