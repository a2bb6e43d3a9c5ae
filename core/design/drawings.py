"""The advised measures on the map, and their totals.

The screens and the berms include those that the assessment had already, so that they can stand in for its layers.
"""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from shapely.geometry import Polygon
from shapely.ops import unary_union

from ..arrays import Array, groups, objects
from ..columns.reader import Reader
from ..table import Dot, Table
from ..terrain.frames import identities, read_sides
from ..terrain.line.polyline import Polyline
from .course import Course
from .existing import Existing

_SHOWN = ("trajectory", "design_section", "advice", "investment", "present_value")
EXISTING = "existing"


def new_ones(drawn: Table) -> Table:
    return drawn.take(np.flatnonzero(drawn["advice"] != EXISTING))


@dataclass(frozen=True)
class Drawings(Course):
    """Of a table from `design_measures`, with one row kept per cross-section."""

    @classmethod
    def of(cls, designed: Table) -> Drawings:
        reader = Reader(designed.take(np.unique(identities(Reader(designed, "measures")), True)[1]), "measures")
        return cls(**vars(Course.read(reader)))

    def advised(self, kind: str, size: str) -> Array:
        """Per cross-section, a size of the wells or of the berm in its advice."""
        table = self.reader.table
        own = np.where(table["advice"] == kind, table[f"{kind}_{size}"], np.nan)
        return np.where(table["advice"] == "combined", table[f"combined_{size}"], own)

    @cached_property
    def existing(self) -> Existing:
        return Existing.read(self.reader)

    def _table(self, name: str, rows: list[int], sizes: dict[str, Array], shapes: list[object], kept: Array) -> Table:
        """`kept` tells, per cross-section, whether its measure is there already."""
        table, chosen = self.reader.table, np.array(rows, dtype=int)
        columns = {key: table[key] for key in _SHOWN if key in table}
        columns["advice"] = np.where(kept, objects([EXISTING]), columns["advice"])
        columns |= {key: np.where(kept, 0.0, columns[key]) for key in ("investment", "present_value")}
        return Table.of(name, {key: values[chosen] for key, values in (columns | sizes).items()}, shapes)

    def screens(self) -> Table:
        """As WELLS takes them. A screen that no other continues runs on for one spacing, as its end drains less."""
        spacing, existing = self.advised("wells", "spacing"), self.existing
        is_new = np.isfinite(spacing)
        kept = np.isfinite(existing.well_from_toe) & ~is_new
        # Wells with a berm stand at its toe.
        behind = np.where(kept, existing.well_from_toe, np.nan_to_num(self.advised("berm", "length")))
        screens = [*self.runs(is_new, self.reader.table["design_section"]), *self.runs(kept, *existing.wells.values())]
        sizes = {"well_spacing": spacing, "well_penetration": self.advised("wells", "penetration")}
        sizes["well_outlet_level"] = self.advised("wells", "outlet")
        for name in sizes.keys() & existing.wells.keys():
            sizes[name] = np.where(kept, existing.wells[name], sizes[name])
        # The design took the row's other values, such as the radius and the spreads, for the new wells too.
        sizes |= {name: values for name, values in existing.wells.items() if name not in sizes}
        runs_on = np.where(kept, existing.runs_on, spacing)
        lines = self.screen_lines(screens, behind, sizes["well_spacing"], runs_on, kept)
        return self._table("well screens", [own[0] for own in screens], sizes, lines, kept)

    def wells(self) -> Table:
        """The new ones."""
        screens, points, owner = new_ones(self.screens()), [], []
        for row, shape in enumerate(screens.shapes()):
            line = Polyline.through(np.array(shape.coords))
            count = int(np.ceil(line.length / screens["well_spacing"][row] - 1e-6))
            points += [Dot(*point) for point in line.at((np.arange(count) + 0.5) * line.length / count).tolist()]
            owner += [row] * count
        return Table.of("wells", screens.take(np.array(owner, dtype=int)).columns, points)

    def berms(self) -> Table:
        """As BERMS takes them. A new berm against an earlier one makes one with it, as thick as the thicker."""
        existing, length = self.existing, self.advised("berm", "length")
        kept, earlier = np.isfinite(existing.berm_length) & np.isnan(length), np.nan_to_num(existing.berm_length)
        sizes = {"berm_thickness": np.fmax(self.advised("berm", "thickness"), existing.berm_thickness)}
        sizes["berm_length"] = np.nan_to_num(length) + earlier
        alike = (self.reader.table["design_section"], sizes["berm_thickness"])
        berms = [*self.runs(np.isfinite(length), *alike), *self.runs(kept, sizes["berm_thickness"])]
        shapes: list[object] = [self._berm(own, -earlier, np.nan_to_num(length)) for own in berms]
        return self._table("berms", [own[0] for own in berms], sizes, shapes, kept)

    def _berm(self, rows: Array, start: Array, end: Array) -> object:
        """From `start` to `end` behind the toe of each cross-section."""
        near, far = self.along(rows, start[rows]), self.along(rows, end[rows])
        pieces = (Polygon([*near[i : i + 2], *far[i : i + 2]]).convex_hull for i in range(len(near) - 1))
        stretches = (self.footprint(row, start[row], end[row]) for row in rows)
        return unary_union([*stretches, *(piece for piece in pieces if piece.area)])

    def footprint(self, row: int, start: float, end: float) -> Polygon:
        """As the design took it: along the whole stretch, from the cross-section's own toe."""
        offsets = self.reader.numbers("inner_toe_offset")[row] + np.array([start, start, end, end])
        return Polygon(self.frames.places(row, offsets, self._sides[row][[0, 1, 1, 0]])).buffer(0)

    @cached_property
    def _sides(self) -> Array:
        return read_sides(self.reader)

    def totals(self) -> Table:
        """A row per trajectory. The totals leave out the lengths that have no remedy or no result."""
        table, length, records = self.reader.table, self.end - self.start, []
        kinds = {"wells": "wells", "berm": "berm", "combined": "combined", "unsolved": "out_of_range", "unknown": None}
        for name, rows in groups(self.reader.text("trajectory")).items():
            advice, own = table["advice"][rows], length[rows]
            record = {"trajectory": name} | {f"length_{key}": own[advice == kind].sum() for key, kind in kinds.items()}
            for cost in ("investment", "present_value"):
                record[f"total_{cost}"] = np.sum(np.nan_to_num(table[cost][rows]) * own)
            records.append(record)
        return Table.of("totals", {key: [record[key] for record in records] for key in records[0]} if records else {})
