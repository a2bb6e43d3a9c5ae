"""A layer table as logs: the layers of one scenario, or of one CPT, from the top down."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ...arrays import Array, absent, groups, only, runs
from ...columns import headers, vocabulary
from ...columns.reader import Reader
from ...columns.results import SPREADS
from ...columns.topics.soil import SEEPAGE, SOUNDING, STRATUM
from ...language import Text
from ...messages import data
from ...messages import soil as say
from ...progress import Progress
from ...table import Table

#: The filled cells of one layer. `is_aquifer` is a bool, and absent where a CPT does not tell.
Layer = dict[str, Any]

_MARKS = dict.fromkeys(("1", "1.0", "1,0", "yes", "y", "true", "ja", "j", "waar", "x"), True)
_MARKS |= dict.fromkeys(("0", "0.0", "0,0", "no", "n", "false", "nee", "onwaar"), False)
#: A boring's `ground_level` is its own surface, which may be the crest.
_NOT_CARRIED = ("aquifer_k", "d70", "ground_level", "soil_layers")
_SAME_LEVEL = 0.011  # m
#: Two CPTs on one spot see the same sand if its tops are this near [m].
_SAME_SAND = 0.3


def with_spreads(*names: str) -> list[str]:
    return [f"{name}{end}" for name in names for end in ("", *(f"_{spread}" for spread in SPREADS))]


def marks_aquifers(table: Table | None) -> bool:
    """Not where the columns for piping are left empty, as in a template that is filled in for stability alone."""
    if table is None or not {"top_level", "is_aquifer"} <= set(headers.match(table)):
        return False
    reader = Reader(table, "data")
    telling = ("is_aquifer", "sounding", "aquifer_k", "d70")
    return not len(table) or any(not absent(reader.text(name)).all() for name in telling)


@dataclass(frozen=True, eq=False)
class Log:
    name: str | None
    weight: float
    layers: list[Layer]
    #: Its rows in the table, and what else they say of the place, such as the polder level.
    rows: list[int]
    properties: dict[str, Any]
    sounding: str | None


@dataclass
class Logs:
    """The notes of `reader` name each fault on its row."""

    reader: Reader
    _cells: list[Layer]
    _properties: list[dict[str, Any]]
    _found: dict[tuple[int, ...], list[Log]] = field(default_factory=dict)

    @classmethod
    def read(cls, table: Table, progress: Progress) -> Logs:
        marked = Reader(table, "data", progress)
        marks = _marks(marked)
        # A clay's permeability is no aquifer's, and would be refused as one.
        of_sand = (marked.header(name).text for name in with_spreads("aquifer_k", "d70") if name in marked)
        is_sand = np.array([mark is not False for mark in marks], dtype=bool)
        reader = marked.of(table.with_columns({text: only(is_sand, table[text]) for text in of_sand}))
        columns = reader.normalised((*STRATUM, *SEEPAGE, *SOUNDING, *vocabulary.STRENGTH))
        reader.refuse(
            np.flatnonzero(np.isnan(columns["top_level"]) & ~reader.notes.failed), "top_level", Text("is empty")
        )
        borrowed = reader.text("borrowed_from")
        reader.notes.add(~absent(borrowed), lambda row: say.BORROWED_SCENARIOS(name=borrowed[row]))
        columns |= {"is_aquifer": marks, "scenario": reader.text("scenario")}
        columns["scenario_weight"] = reader.numbers("scenario_weight")
        carried = reader.normalised(column for column in vocabulary.PROPERTIES if column.name not in _NOT_CARRIED)
        return cls(reader, filled_cells(columns, len(table)), filled_cells(carried, len(table)))

    def of(self, rows: tuple[int, ...]) -> list[Log]:
        """The logs among the rows of one place. A layer without a scenario belongs to each."""
        if rows not in self._found:
            own = self._of_one_sounding(rows)
            named = groups(self._cells[row].get("scenario") for row in own)
            shared = [own[position] for position in named.pop(None, ())]
            logs = [
                self._log(name, [own[position] for position in members] + shared) for name, members in named.items()
            ]
            self._found[rows] = logs or ([self._log(None, shared)] if shared else [])
        return self._found[rows]

    def _of_one_sounding(self, rows: tuple[int, ...]) -> list[int]:
        """Of two CPTs on one spot, the one that goes deepest."""
        if not rows:
            return []
        deepest = min(rows, key=lambda row: self._cells[row].get("bottom_level", np.inf))
        name = self._cells[deepest].get("sounding")
        own = [row for row in rows if self._cells[row].get("sounding") == name]
        sands = [self._cells[row] for row in own if self._cells[row].get("is_aquifer")]
        for other in (self._cells[row] for row in rows if row not in own and self._cells[row].get("is_aquifer")):
            under_its_top = other.get("top_level", np.nan) - _SAME_SAND
            if not any(s.get("top_level", np.nan) >= under_its_top >= s.get("bottom_level", -np.inf) for s in sands):
                self.reader.notes.add(deepest, say.SOUNDING_UNUSED(name=other.get("sounding", "-"), name_2=name or "-"))
        return own

    def _log(self, name: str | None, rows: list[int]) -> Log:
        own = (self._cells[row] for row in rows if self._cells[row].get("scenario") == name)
        weights = list({cells["scenario_weight"] for cells in own if "scenario_weight" in cells})
        if len(weights) > 1:
            self.reader.refuse(np.array(rows[:1]), "scenario_weight", Text("differs between the layers of a scenario"))
        self._check_properties(rows)
        self._check_datum(sorted(rows))
        rows = sorted(rows, key=lambda row: -self._cells[row].get("top_level", 0.0))
        if not self.reader.notes.failed[rows].any():
            self._check_levels(rows)
        layers = [without(self._cells[row], ("scenario", "scenario_weight", "sounding")) for row in rows]
        layers = [*(without(layer, ["bottom_level"]) for layer in layers[:-1]), layers[-1]]
        properties = {key: value for row in reversed(rows) for key, value in self._properties[row].items()}
        sounding = self._cells[rows[0]].get("sounding")
        return Log(name, weights[0] if weights else np.nan, layers, rows, properties, sounding)

    def _check_properties(self, rows: list[int]) -> None:
        """They hold for the place, so only one layer's value could be used."""
        first: dict[str, Any] = {}
        for row in rows:
            for name, value in self._properties[row].items():
                if first.setdefault(name, value) != value:
                    self.reader.refuse(np.array([row]), name, Text("differs between the layers of a scenario"))

    def _check_datum(self, rows: list[int]) -> None:
        """`rows` are in the order of the table."""
        tops, name = [self._cells[row].get("top_level", np.nan) for row in rows], self._cells[rows[0]].get("sounding")
        if tops[0] != 0:
            return
        if len(tops) > 1 and np.all(np.diff(tops) > 0):
            self.reader.notes.add(rows[0], say.LAYERS_LIKE_DEPTHS(place=self.reader.table.place(rows[0], "top_level")))
        elif name is not None:
            self.reader.notes.add(rows[0], say.SOUNDING_UNLEVELLED(name=name))

    def _check_levels(self, rows: list[int]) -> None:
        table, notes = self.reader.table, self.reader.notes
        tops = [self._cells[row]["top_level"] for row in rows]
        for row, top, below in zip(rows, tops, [*tops[1:], np.nan]):
            bottom = self._cells[row].get("bottom_level", np.nan)
            if top == below:
                notes.add(row, data.EQUAL_LAYER_TOPS(place=table.place(row, "top_level")))
            elif bottom >= top:
                notes.add(row, say.BOTTOM_ABOVE_TOP(place=table.place(row, "bottom_level")))
            elif abs(bottom - below) > _SAME_LEVEL:
                notes.add(row, say.LAYERS_APART(place=table.place(row, "bottom_level")))


def _marks(reader: Reader) -> Array:
    """An empty cell is a no, except in a CPT, where it is not known, and in a layer that has a sand's values."""
    texts, header = reader.text("is_aquifer"), reader.header("is_aquifer").text
    marks = np.array([_MARKS.get(text.lower()) if text else None for text in texts], dtype=object)
    is_plain = absent(texts) & absent(reader.text("sounding"))
    like_sand = ~absent(reader.text("d70")) | ~absent(reader.text("aquifer_k"))
    unclear = (absent(marks) & ~absent(texts)) | (is_plain & like_sand)
    reader.refuse(np.flatnonzero(unclear), header, Text("write yes or no"))
    marks[is_plain] = False
    return marks


def filled_cells(columns: dict[str, Array], count: int) -> list[dict[str, Any]]:
    rows: list[dict[str, Any]] = [{} for _ in range(count)]
    for name, values in columns.items():
        filled = np.flatnonzero(~absent(values))
        for row, value in zip(filled.tolist(), values[filled].tolist()):
            rows[row][name] = value
    return rows


def without(layer: Layer, names: Iterable[str]) -> Layer:
    names = set(names)
    return {name: value for name, value in layer.items() if name not in names}


def bottoms(layers: list[Layer]) -> list[float]:
    return [*(layer["top_level"] for layer in layers[1:]), layers[-1].get("bottom_level", -np.inf)]


def sand_runs(layers: list[Layer]) -> list[tuple[int, int]]:
    """Start and stop of each unbroken run of aquifer layers."""
    return runs(np.array([bool(layer.get("is_aquifer")) for layer in layers], dtype=bool))
