"""The quantities of every subsoil in every strip: those of the rows first, and then their other subsoils."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Array, first_known, objects
from ...columns import vocabulary
from ...columns.reader import Reader
from ...language import Text
from ...reliability.distributions import Variable
from ...table import Table

#: Per quantity: as the safety factors take it, and as the probabilistic method does.
Variables = dict[str, tuple[Variable, Variable]]


@dataclass(frozen=True)
class Subsoils:
    #: The row in whose strip each lies, and per row the position of its first other subsoil.
    row: Array
    first: Array
    variables: Variables
    aquifer_top: Array
    #: The cells of `soil_layers` and `layers_ground`.
    layers: Array
    layers_ground: Array

    @classmethod
    def read(cls, reader: Reader, names: tuple[str, ...]) -> Subsoils:
        count, others = len(reader.table), _others(reader)
        counts = np.array([len(own) for own in others], dtype=int)
        owner = np.repeat(np.arange(count), counts)
        variables, top = _variables(reader, names), reader.numbers("aquifer_top")
        layers, ground = reader.text("soil_layers"), reader.numbers("layers_ground")
        if len(owner):
            soils = [soil for own in others for soil in own]
            extra = Reader(_as_table(reader, owner, soils), reader.notes.step)
            layers = np.append(layers, objects(soil.get("soil_layers", layers[row]) for soil, row in zip(soils, owner)))
            ground = np.append(ground, first_known(extra.numbers("layers_ground"), ground[owner]))
            more = _variables(extra, names)
            variables = {n: (_both(own[0], more[n][0]), _both(own[1], more[n][1])) for n, own in variables.items()}
            top = np.append(top, extra.numbers("aquifer_top"))
            for failed in np.flatnonzero(extra.notes.failed).tolist():
                reader.refuse(owner[[failed]], "other_soils", extra.notes.reason(failed))
        first = count + np.cumsum(counts) - counts
        return cls(np.append(np.arange(count), owner), first, variables, top, layers, ground)

    def index(self, rows: Array, soil: Array) -> Array:
        """Of a row's subsoil with this number."""
        last = np.append(self.first[1:], len(self.row))[rows] - 1
        other = self.first[rows] + soil - 1
        return np.where((soil > 0) & (other <= last), other, rows)

    def mean(self, name: str) -> Array:
        return self.variables[name][0].mean

    def with_ground(self, level: Array) -> Subsoils:
        """With this `ground_level` where it is not NaN."""
        plain, random = (own.with_mean(first_known(level, own.mean)) for own in self.variables["ground_level"])
        return replace(self, variables=self.variables | {"ground_level": (plain, random)})

    def any_in_row(self, where: Array) -> Array:
        return np.bincount(self.row, where, len(self.first)) > 0

    @cached_property
    def of_rows(self) -> Variables:
        if len(self.row) == len(self.first):
            return self.variables
        rows = np.arange(len(self.first))
        return {name: (plain.take(rows), random.take(rows)) for name, (plain, random) in self.variables.items()}


def _others(reader: Reader) -> list[list[dict[str, object]]]:
    found: list[list[dict[str, object]]] = []
    for row, text in enumerate(reader.text("other_soils")):
        try:
            found.append([] if text is None else json.loads(text))
        except ValueError:
            reader.refuse(np.array([row]), "other_soils", Text("is cut short; use a GeoPackage"))
            found.append([])
    return found


def _as_table(reader: Reader, owner: Array, soils: list[dict[str, object]]) -> Table:
    own = reader.normalised(vocabulary.SUBSOIL + vocabulary.WELLS)
    columns = {}
    for name in dict.fromkeys([*own, *(name for soil in soils for name in soil if name != "soil_layers")]):
        cells = [soil.get(name, own[name][row] if name in own else None) for soil, row in zip(soils, owner)]
        columns[name] = objects(cells) if name.endswith("_dist") else np.array(cells, dtype=float)
    return Table(reader.table.name, columns, reader.table.origin[owner])


def _variables(reader: Reader, names: tuple[str, ...]) -> Variables:
    no = np.zeros(len(reader.table), dtype=bool)
    found = {name: (reader.variable(name, no, used=False), reader.variable(name, ~no, used=False)) for name in names}
    # A cover that follows from the aquifer's top has the spread of that top.
    own_spread = np.isfinite(first_known(*(reader.numbers(f"cover_thickness_{s}") for s in ("sd", "cov"))))
    from_top = np.hypot(reader.numbers("aquifer_top_sd"), found["ground_level"][0].sd)
    from_top[own_spread | np.isfinite(reader.numbers("cover_thickness"))] = np.nan
    plain, random = (replace(v, sd=first_known(from_top, v.sd)) for v in found["cover_thickness"])
    return found | {"cover_thickness": (plain, random)}


def _both(one: Variable, other: Variable) -> Variable:
    parts = {n: np.append(getattr(one, n), getattr(other, n)) for n in ("mean", "sd", "cov", "shift", "family")}
    return replace(one, **parts)
