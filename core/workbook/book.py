"""The tables of a workbook, laid along the dike line."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array, first_known, groups, joined, objects, repeated
from ..columns.mapping import in_use
from ..columns.reader import Reader
from ..errors import InputError
from ..inputs.attach import Data
from ..inputs.subsoil import prefer
from ..language import Text
from ..messages import Said
from ..messages import data as say
from ..norms.division import Span, tile
from ..notes import Notes, read, with_notes
from ..progress import Progress
from ..settings import Settings
from ..table import Table
from ..terrain.line.trajectory import Trajectory, read_trajectories
from .distances import TO_LINES, has_distances
from .exits import FARTHEST, ExitPoints, located, trajectory_of
from .ruler import Ruler, with_ranges
from .sections import Links, Sections, names_a_section, values_of

#: How far a water-level point may lie along the dike from an exit that names it [m].
_BESIDE = 150.0
_RANGED = ("subsoil", "layers", "water_levels", "crest_curves")


@dataclass(frozen=True)
class Workbook:
    trajectory: Trajectory
    sections: Sections | None
    exits: ExitPoints | None
    ruler: Ruler
    #: The sections on the line, and the gaps between them.
    tiles: list[Span]
    #: Per section the chainage of its middle, also where it has no tile; then NaN, for a row that names none.
    middles: Array
    given: Data
    progress: Progress

    @classmethod
    def read(
        cls,
        lines: Table,
        sections: Table | None,
        exits: Table | None,
        data: Data,
        settings: Settings,
        progress: Progress,
    ) -> Workbook | None:
        """None for layers that need no linking: each has its own place, and no exit point has distances."""
        is_linked = any(is_by_id(getattr(data, name)) for name in _RANGED)
        if not has_distances(exits) and not (is_linked and sections is not None):
            return None
        trajectories = read_trajectories(lines)
        if len(trajectories) > 1 and not is_linked and not has_distances(exits, TO_LINES):
            return None  # exit points along many dikes, each placed by its x and y
        points = None if exits is None else ExitPoints.read(exits, data.water_levels, progress)
        trajectory = trajectory_of(trajectories, points, progress)
        points = points and points.of_trajectory(trajectory, progress)
        table = sections if sections is not None else _sections_in(data.subsoil)
        own = None if table is None else Sections.read(table, trajectory, progress)
        spans = [] if own is None else own.spans(trajectory)
        ruler = Ruler() if points is None else _ruler(trajectory, points, own, spans, progress)
        if own is not None and not own.is_drawn:
            ends = (ruler(np.array([span.start, span.end])) for span in spans)
            spans = [Span(float(min(pair)), float(max(pair)), span.name) for pair, span in zip(ends, spans)]
        extents = [(part.start, part.start + part.line.length) for part in trajectory.parts]
        tiles, middles = tile(spans, extents, settings.section_length, progress), np.full(1, np.nan)
        if own is not None:
            middles = own.ranges(spans).mean(axis=1)
        return cls(trajectory, own, points, ruler, tiles, middles, data, progress)

    @cached_property
    def bounds(self) -> Array:
        """(tile, 2)"""
        return np.array([(span.start, span.end) for span in self.tiles])

    @cached_property
    def section_of_tile(self) -> Array:
        return np.full(len(self.tiles), -1) if self.sections is None else self.sections.rows_of(self.tiles)

    def tile_at(self, chainage: Array) -> Array:
        return np.clip(np.searchsorted(self.bounds[:, 0], chainage, side="right") - 1, 0, len(self.tiles) - 1)

    def links(self, reader: Reader) -> Links:
        if self.sections is None:
            return Links(objects([None] * len(reader.table)), np.full(len(reader.table), -1))
        return self.sections.named_by(reader)

    def section_table(self) -> Table | None:
        """As the assembly takes them."""
        if self.sections is None:
            return None
        own = np.flatnonzero(self.section_of_tile >= 0)
        columns = {"from_m": self.bounds[own, 0], "to_m": self.bounds[own, 1]}
        columns["section"] = self.sections.labels[self.section_of_tile[own]]
        columns["trajectory"] = objects([self.trajectory.name] * len(own))
        return Table.of(self.sections.reader.table.name, columns)

    def data(self) -> Data:
        """With every table that names its sections placed by chainage."""
        placed: dict[str, Any] = {name: self._placed(getattr(self.given, name)) for name in _RANGED}
        return replace(self.given, **placed)

    def is_linked(self, table: Table | None) -> bool:
        """A chainage of its own goes first, unless the sections are drawn: those tell more surely where they are."""
        if table is None or table.has_shapes() or self.sections is None:
            return False
        reader = Reader(table, "data")
        if "from_m" not in reader:
            return names_a_section(reader)
        return self.sections.is_drawn and bool(np.all(self.links(reader).section >= 0))

    def _placed(self, table: Table | None) -> Table | None:
        if table is None:
            return None
        if not self.is_linked(table):
            if is_by_id(table):
                raise InputError("Layer '{layer}' names sections. Give their table as SECTIONS.", layer=table.name)
            return self.ruler.on_line(in_use(table))
        table = in_use(table)
        tiles_of = groups(self.section_of_tile.tolist()) | {-1: np.zeros(0, dtype=int)}
        found = [tiles_of.get(row, tiles_of[-1]) for row in self.links(Reader(table, "data")).section.tolist()]
        rows, tiles = (
            repeated(np.array([len(own) for own in found], dtype=int))[0],
            np.concatenate([tiles_of[-1], *found]),
        )
        if not len(rows):
            raise InputError(
                "No row of layer '{layer}' names a section on the line. Choose the column that links them.",
                layer=table.name,
            )
        placed = with_ranges(table.take(rows), *self.bounds[tiles].T)
        return placed.with_columns({"trajectory": self.trajectory.name})

    def with_sections(self, table: Table, notes: Notes) -> Table:
        """Cross-sections with the values of their sections. `notes` get what is wrong with the links."""
        if self.sections is None:
            return table
        is_own = table["trajectory"] == self.trajectory.name
        section = np.where(is_own, self.section_of_tile[self.tile_at(table["chainage"])], -1)
        for name, values in values_of(self.sections.reader).items():
            own = joined(values, section)
            before = table.columns.get(name, own)
            # The terrain's own ground goes first.
            table = table.with_columns({name: prefer(before, own) if name == "ground_level" else prefer(own, before)})
        notes.adopt(self.sections.reader.notes, section)
        for name in _RANGED:
            if self.is_linked(getattr(self.given, name)):
                used = in_use(getattr(self.given, name))
                links = self.links(Reader(used, "data"))
                lacking = (section >= 0) & ~np.isin(section, links.section)
                notes.add(lacking & (name in ("subsoil", "layers")), say.NO_SCENARIOS(layer=used.name))
                for row in np.flatnonzero(links.section < 0)[:1]:
                    notes.add(is_own, unlinked(used, row, links.ids[row]))
        return table

    def on_terrain(self, cross_sections: Table) -> Table:
        """`with_sections`, for cross-sections that were cut. Water levels of exit points serve those nearest them."""
        notes = Notes("terrain", len(cross_sections))
        table = self.with_sections(cross_sections, notes)
        if self.exits is not None and self.given.water_levels is None and self.given.water_level_table is None:
            table = table.with_columns(self.exits.water_levels_of(table))
        return notes_added(table, notes)


def notes_added(table: Table, notes: Notes) -> Table:
    """`Notes.write` would replace what this step has said before."""
    return with_notes(table, [earlier + notes.entries(row) for row, earlier in enumerate(read(table))])


def unlinked(table: Table, row: int, name: str | None) -> Said:
    return say.UNLINKED_ROW(place=table.place(row), name=name or "")


def is_by_id(table: Table | None) -> bool:
    """Whether the table has no place but the section that each row names."""
    if table is None or table.has_shapes():
        return False
    reader = Reader(table, "data")
    return names_a_section(reader) and "from_m" not in reader


def _sections_in(subsoil: Table | None) -> Table | None:
    """A table of scenarios that gives the range of each one's section will do as the sections."""
    reader = None if subsoil is None or subsoil.has_shapes() else Reader(subsoil, "data")
    if subsoil is None or reader is None or not all(name in reader for name in ("from_m", "to_m")):
        return None
    texts = [
        reader.header(name).text for name in ("from_m", "to_m", "section_id", "section", "trajectory") if name in reader
    ]
    first = [rows[0] for rows in groups(zip(*(subsoil[text].tolist() for text in texts))).values()]
    ranges = replace(subsoil, columns={text: subsoil[text] for text in texts}).take(np.array(first, dtype=int))
    return ranges if names_a_section(reader) else None


def _ruler(
    trajectory: Trajectory, exits: ExitPoints, sections: Sections | None, spans: list[Span], progress: Progress
) -> Ruler:
    """From each exit's own chainage, or else from the range of the section that it names."""
    own, (seen, distance) = exits.reader.numbers("chainage"), located(trajectory, exits.anchors)
    leeway, extent = np.where(np.isnan(exits.points[:, 0]), _BESIDE, 0.0), (0.0, trajectory.length)
    if np.isfinite(distance).any() and np.nanmin(distance) > FARTHEST:
        raise InputError(
            "The points of layer '{layer}' lie far from trajectory {name}. Check the line, and their x and y.",
            layer=exits.reader.table.name,
            name=trajectory.name,
        )
    if sections is not None and spans and not sections.is_drawn:
        ranges = sections.ranges(spans)
        start, end = ranges[sections.named_by(exits.reader).section].T
        leeway = leeway + np.where(np.isnan(own), (end - start) / 2, 0.0)
        own, extent = first_known(own, (start + end) / 2), (np.nanmin(ranges), np.nanmax(ranges))
    # A point past an end of the line says nothing of its chainage.
    used = np.isfinite(own + seen) & (distance <= FARTHEST) & (seen > 0) & (seen < trajectory.length)
    if not used.any():
        if np.isfinite(own).any():
            progress.warn(Text("No exit point has a place, so the chainage is taken to run as the line is drawn."))
        return Ruler()
    ruler = Ruler.fitted(own[used], leeway[used], seen[used], extent, trajectory.length)
    if ruler is None:
        raise InputError(
            "The chainage or the sections that layer '{layer}' gives do not fit where its points lie along trajectory "
            "{name}. Check the line, the ids and the unit of the chainage.",
            layer=exits.reader.table.name,
            name=trajectory.name,
        )
    if not ruler.is_the_lines:
        progress.warn(
            Text(
                "The tables' chainage {own:.0f} lies at {start:.0f} m along the line, and {last:.0f} at {end:.0f} m. "
                "Every from_m and to_m is read that way; the results count along the line.",
                **dict(zip(("own", "last", "start", "end"), (*extent, *ruler(np.array(extent))))),
            )
        )
    return ruler
