"""The tables of a workbook, laid along the dike line."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np

from ..arrays import Array, groups, joined, objects, repeated
from ..columns.mapping import in_use
from ..columns.reader import Reader
from ..errors import InputError
from ..inputs.attach import Data
from ..inputs.subsoil import prefer
from ..messages import data as say
from ..norms.division import Span, tile
from ..notes import Notes, read, with_notes
from ..progress import Progress
from ..settings import Settings
from ..table import Table
from ..terrain.line.trajectory import Trajectory, read_trajectories
from .direction import ruler_of
from .distances import TO_LINES, has_distances
from .exits import FARTHEST, ExitPoints, located, trajectory_of
from .links import is_by_exit, is_by_id, no_link, require_a_link, sections_in, unlinked
from .ruler import Ruler, with_ranges
from .sections import Links, Sections, names_a_section, values_of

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
        table = sections if sections is not None else sections_in(data.subsoil)
        own = None if table is None else Sections.read(table, trajectory, progress)
        spans = [] if own is None else own.spans(trajectory)
        ruler = Ruler() if points is None else ruler_of(trajectory, points, own, spans, progress)
        if own is not None and not own.is_drawn:
            ends = (ruler(np.array([span.start, span.end])) for span in spans)
            spans = [Span(float(min(pair)), float(max(pair)), span.name) for pair, span in zip(ends, spans)]
        extents = [(part.start, part.start + part.line.length) for part in trajectory.parts]
        tiles, middles = tile(spans, extents, settings.section_length, progress), np.full(1, np.nan)
        if own is not None:
            middles = own.ranges(spans).mean(axis=1)
            if spans and np.all(own.rows_of(tiles) < 0):
                raise InputError(
                    "No section of layer '{layer}' lies on the line, which runs from 0 to {length:.0f} m. Count from "
                    "the line's start, put a unit such as [km] in the header, or give the exit points their x and y.",
                    layer=own.reader.table.name,
                    length=trajectory.length,
                )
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
        if self.sections is not None:
            require_a_link(self.given.subsoil)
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
            raise no_link(table)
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
        table = with_lower_crest(table, joined(self.sections.reader.numbers("crest_level"), section), notes)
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
        subsoil = self.given.subsoil
        if subsoil is not None and is_by_exit(subsoil) and "from_m" not in Reader(subsoil, "data"):
            raise InputError(
                "Layer '{layer}' has scenarios per exit point, which cannot serve the terrain between them. Give them "
                "per section, or leave out the terrain.",
                layer=subsoil.name,
            )
        notes = Notes("terrain", len(cross_sections))
        table = self.with_sections(cross_sections, notes)
        if self.exits is not None:
            table = self._with_own_exits(table, self.exits, notes)
        if self.ruler.is_assumed and self.sections is not None and not self.sections.is_drawn:
            said = say.DIRECTION_ASSUMED(layer=self.sections.reader.table.name)
            notes.add(table["trajectory"] == self.trajectory.name, said)
        if self.exits is not None and self.given.water_levels is None and self.given.water_level_table is None:
            table = table.with_columns(self.exits.water_levels_of(table))
        return notes_added(table, notes)

    def _with_own_exits(self, table: Table, exits: ExitPoints, notes: Notes) -> Table:
        """The lowest crest that the exit points of each stretch give, and the location that the nearest one names."""
        crests, names = exits.reader.numbers("crest_level"), exits.reader.text("location")
        chainage, distance = located(self.trajectory, exits.points)
        crest, location = np.full(len(table), np.nan), Reader(table, "data").text("location")
        for row in np.flatnonzero(table["trajectory"] == self.trajectory.name).tolist():
            within = (chainage >= table["stretch_from"][row]) & (chainage <= table["stretch_to"][row])
            own = np.flatnonzero(within & (distance <= FARTHEST))
            own = own[np.argsort(np.abs(chainage[own] - table["chainage"][row]))]
            crest[row] = np.fmin.reduce(crests[own], initial=np.nan)
            location[row] = next(filter(None, names[own]), location[row])
        table = with_lower_crest(table, crest, notes)
        return table.with_columns({"location": location}) if "location" in exits.reader else table


def with_lower_crest(table: Table, crest: Array, notes: Notes) -> Table:
    """A crest level of the workbook counts where the terrain or the line has none, or a higher one."""
    if np.isnan(crest).all():
        return table
    before = Reader(table, "data").numbers("crest_level")
    notes.add(crest < before, lambda row: say.CREST_AS_GIVEN(level=crest[row]))
    return table.with_columns({"crest_level": np.fmin(before, crest)})


def notes_added(table: Table, notes: Notes) -> Table:
    """`Notes.write` would replace what this step has said before."""
    return with_notes(table, [earlier + notes.entries(row) for row, earlier in enumerate(read(table))])
