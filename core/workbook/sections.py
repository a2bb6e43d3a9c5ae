"""A workbook's sections, and the section that each row of another table names."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, groups, objects
from ..columns import cells, headers, vocabulary
from ..columns.reader import Reader
from ..columns.waterlevels import level_columns
from ..errors import InputError
from ..inputs.ids import linked
from ..inputs.subsoil import prefer
from ..norms.division import Span, users_spans
from ..progress import Progress
from ..table import Table
from ..terrain.line.trajectory import Trajectory, is_own

_LINKS = ("section_id", "section")
#: In the table of sections itself, these headers can only mean the section.
_BARE_IDS = ("id", "nr", "nummer", "number", "code")


def names_a_section(reader: Reader) -> bool:
    return any(name in reader for name in _LINKS)


def values_of(reader: Reader) -> dict[str, Array]:
    """The quantities that a section or an exit point passes on to its cross-sections."""
    location = {"location": reader.text("location")} if "location" in reader else {}
    return reader.normalised(vocabulary.PROPERTIES) | level_columns(reader) | location


@dataclass(frozen=True)
class Links:
    """Per row of a table: the id that it gives, and the row of that section or -1."""

    ids: Array
    section: Array


@dataclass(frozen=True)
class Sections:
    reader: Reader
    #: What the map calls each. No two are alike.
    labels: Array

    @classmethod
    def read(cls, table: Table, trajectory: Trajectory, progress: Progress) -> Sections:
        own = is_own(Reader(table, "terrain").text("trajectory"), trajectory.name, [trajectory.name])
        reader = Reader(table.take(np.flatnonzero(own)), "terrain", progress)
        labels = objects(str(row + 1) for row in reader.table.origin)
        for names in (*_bare_ids(reader.table), *map(reader.text, ("section_id", "name", "section"))):
            labels = prefer(names, labels)
        for label, rows in groups(labels).items():
            labels[rows[1:]] = [f"{label} ({count})" for count in range(2, len(rows) + 1)]
        return cls(reader, labels)

    @property
    def is_drawn(self) -> bool:
        return self.reader.table.has_shapes()

    def spans(self, trajectory: Trajectory) -> list[Span]:
        """Drawn sections have the line's chainage, and the others the workbook's."""
        labelled = self.reader.table.with_columns({"section": self.labels})
        return users_spans(Reader(labelled, "terrain"), None, trajectory, alone=True)

    def rows_of(self, spans: list[Span]) -> Array:
        """-1 for a span that fills a gap."""
        number = {label: row for row, label in enumerate(self.labels)}
        return np.array([number.get(span.name, -1) for span in spans], dtype=int)

    def ranges(self, spans: list[Span]) -> Array:
        """Start and end per section, and one more row, of NaN, for the -1 of a row that names none."""
        ranges = np.full((len(self.labels) + 1, 2), np.nan)
        ranges[self.rows_of(spans)] = np.reshape([(span.start, span.end) for span in spans], (-1, 2))
        return ranges

    def named_by(self, other: Reader) -> Links:
        """By the pair of columns that links the most rows: one table may call a name what the other calls an id."""
        mine = {name: self.reader.text(name) for name in (*_LINKS, "name") if name in self.reader}
        pairs = [(name, mine[name]) for name in _LINKS if name in mine]
        pairs += [(name, keys) for name in _LINKS for keys in (*mine.values(), *_bare_ids(self.reader.table))]
        tried = [(other.text(name), keys, linked(other.text(name), keys)) for name, keys in pairs if name in other]
        if not tried:
            ids = prefer(*map(other.text, _LINKS))
            return Links(ids, np.full(len(ids), -1))
        ids, keys, section = max(tried, key=lambda option: np.sum(option[2] >= 0))
        for key, rows in groups(keys).items():
            if key is not None and len(rows) > 1 and rows[0] in section:
                raise InputError(
                    "Two sections are called '{name}', the second in {place}. Give each its own id.",
                    name=key,
                    place=self.reader.table.place(rows[1]),
                )
        return Links(ids, section)


def _bare_ids(table: Table) -> list[Array]:
    texts = (text for text in table.columns if headers.split(text)[0] in _BARE_IDS)
    return [objects(cells.as_text(cell, True) for cell in table[text].tolist()) for text in texts]
