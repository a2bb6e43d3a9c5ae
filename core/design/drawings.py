"""The advised measures on the map, and their totals."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from shapely.geometry import LineString, Polygon
from shapely.ops import unary_union

from ..arrays import Array, first_known, groups
from ..columns.reader import Reader
from ..table import Dot, Table
from ..terrain.frames import Frames, identities, read_sides
from ..terrain.line.polyline import Polyline, right_of

_SHOWN = ("trajectory", "design_section", "advice", "investment", "present_value")


@dataclass(frozen=True)
class Drawings:
    """Of a table from `design_measures`, with one row kept per cross-section."""

    reader: Reader
    frames: Frames
    start: Array
    end: Array

    @classmethod
    def of(cls, designed: Table) -> Drawings:
        reader = Reader(designed.take(np.unique(identities(Reader(designed, "measures")), True)[1]), "measures")
        start, end = (first_known(reader.numbers(f"stretch_{n}"), reader.numbers(f"{n}_m")) for n in ("from", "to"))
        return cls(reader, Frames.read(reader), start, end)

    def _advised(self, kind: str, size: str) -> Array:
        table = self.reader.table
        own = np.where(table["advice"] == kind, table[f"{kind}_{size}"], np.nan)
        return np.where(table["advice"] == "combined", table[f"combined_{size}"], own)

    def _sections(self, has: Array) -> Iterator[Array]:
        placed = np.flatnonzero(has & np.isfinite(self.frames.normal[:, 0] + self.start + self.end))
        for members in groups(self.reader.table["design_section"][placed].tolist()).values():
            yield placed[members][np.argsort(self.start[placed[members]])]

    def _along(self, rows: Array, behind_toe: float, before: float = 0.0, after: float = 0.0) -> Array:
        """Points from the start of the first row's stretch to the end of the last's."""
        points = self.frames.point(self.reader.numbers("inner_toe_offset") + behind_toe)[rows]
        chainage, side = self.reader.numbers("chainage"), self.reader.text("land_side")[rows[0]]
        forward = right_of(self.frames.normal[rows[[0, -1]]]) * (1 if side == "left" else -1)
        first = points[0] - forward[0] * (chainage[rows[0]] - self.start[rows[0]] + before)
        return np.vstack([first, points, points[-1] + forward[1] * (self.end[rows[-1]] - chainage[rows[-1]] + after)])

    def _table(self, name: str, rows: list[int], sizes: dict[str, Array], shapes: list[object]) -> Table:
        table, chosen = self.reader.table, np.array(rows, dtype=int)
        columns = {key: table[key][chosen] for key in _SHOWN if key in table}
        return Table.of(name, columns | {key: values[chosen] for key, values in sizes.items()}, shapes)

    def screens(self) -> Table:
        """As WELLS takes them. A screen that no other continues runs on for one spacing, as its end drains less."""
        spacing = self._advised("wells", "spacing")
        names, has = self.reader.text("trajectory"), np.isfinite(spacing)
        starts, ends = (
            {(name, round(at)) for name, at in zip(names[has], edge[has]) if at == at}
            for edge in (self.start, self.end)
        )
        # Wells with a berm stand at its toe.
        behind = np.nan_to_num(np.where(has, self._advised("berm", "length"), np.nan))
        rows, lines = [], []
        for own in self._sections(has):
            before = 0.0 if (names[own[0]], round(self.start[own[0]])) in ends else spacing[own[0]]
            after = 0.0 if (names[own[0]], round(self.end[own[-1]])) in starts else spacing[own[0]]
            rows.append(own[0])
            lines.append(LineString(self._along(own, behind[own[0]], before, after)))
        sizes = {"well_spacing": spacing, "well_penetration": self._advised("wells", "penetration")}
        sizes["well_outlet_level"] = self._advised("wells", "outlet")
        sizes |= {n: self.reader.numbers(n) for n in ("well_radius", "well_entrance_loss") if n in self.reader}
        return self._table("well screens", rows, sizes, lines)

    def wells(self) -> Table:
        screens, points, owner = self.screens(), [], []
        for row, shape in enumerate(screens.shapes()):
            line = Polyline.through(np.array(shape.coords))
            count = int(np.ceil(line.length / screens["well_spacing"][row]))
            points += [Dot(*point) for point in line.at((np.arange(count) + 0.5) * line.length / count).tolist()]
            owner += [row] * count
        return Table.of("wells", screens.take(np.array(owner, dtype=int)).columns, points)

    def berms(self) -> Table:
        sizes = {f"berm_{size}": self._advised("berm", size) for size in ("thickness", "length")}
        rows, shapes = [], []
        for own in self._sections(np.isfinite(sizes["berm_length"])):
            near, far = self._along(own, 0.0), self._along(own, sizes["berm_length"][own[0]])
            pieces = (Polygon([*near[i : i + 2], *far[i : i + 2]]).convex_hull for i in range(len(near) - 1))
            rows.append(own[0])
            stretches = (self._footprint(row, sizes["berm_length"][row]) for row in own)
            shapes.append(unary_union([*stretches, *(piece for piece in pieces if piece.area)]))
        return self._table("berms", rows, sizes, shapes)

    def _footprint(self, row: int, length: float) -> Polygon:
        """As the design took it: along the whole stretch, from the cross-section's own toe."""
        toe, sides = self.reader.numbers("inner_toe_offset")[row], self._sides[row]
        return Polygon(self.frames.places(row, toe + np.array([0, 0, length, length]), sides[[0, 1, 1, 0]])).buffer(0)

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
