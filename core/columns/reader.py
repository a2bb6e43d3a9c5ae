"""Validated quantities from a table, in the units the formulas take."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..arrays import Array, first_known, objects
from ..errors import InputError, MissingColumnError
from ..language import Text, amount, either, listed, marked
from ..messages import cells as say
from ..notes import Notes
from ..progress import SILENT, Progress
from ..reliability.distributions import KINDS, Variable
from ..table import Table
from . import cells, headers, units
from .results import COLUMNS, SPREADS
from .topics.spellings import NAMES
from .vocabulary import Column

_DISTRIBUTIONS = {"normaal": "normal", "n": "normal", "lognormaal": "lognormal", "ln": "lognormal"}
_DISTRIBUTIONS |= {"log-normal": "lognormal", "deterministic": "fixed", "deterministisch": "fixed", "vast": "fixed"}
_LARGEST_COV = 3.0
#: A standard deviation and a variation coefficient that differ by less than this factor are one, rounded.
_SAME_SPREAD = 1.1


class Reader:
    """Reads by quantity, whatever the header is called. A bad cell costs its row the result and says why."""

    def __init__(self, table: Table, step: str, progress: Progress = SILENT) -> None:
        self.table = table
        self.notes = Notes(step, len(table))
        self._progress = progress
        self._headers = headers.match(table)
        self._read: dict[str, Array] = {}
        self._units: dict[str, str] = {}

    def of(self, table: Table) -> Reader:
        """A reader of the same rows with other columns, which goes on with the same notes."""
        other = Reader(table, self.notes.step, self._progress)
        other.notes = self.notes
        return other

    def __contains__(self, name: str) -> bool:
        return name in self._headers

    def header(self, name: str) -> headers.Header:
        first, *others = self._headers[name]
        if others:
            raise InputError(
                "Layer '{layer}': columns '{first}' and '{others}' both give {name}. Remove or rename one.",
                layer=self.table.name,
                first=first.text,
                others=others[0].text,
                name=name,
            )
        return first

    def require(self, *options: str) -> None:
        """Stop unless the table has one of these quantities."""
        if not any(name in self for name in options):
            column = COLUMNS[options[0]]
            meaning = listed([Text(column.label), *([] if column.unit in ("", "-") else [Text(column.unit)])])
            others = listed((Text(" or '{name}'", name=name) for name in options[1:]), "")
            raise MissingColumnError(
                Text(
                    "Layer '{layer}' has no column '{column}' ({meaning}). Add it{others}.",
                    layer=self.table.name,
                    column=column.name,
                    meaning=meaning,
                    others=others,
                ),
                either(options),
            )

    def need(self, lacking: Array, what: str) -> None:
        """Rows that lack something get no result, unless they have lost it already."""
        self.notes.add(lacking & ~self.notes.failed, say.MISSING(what=marked(what)))

    def refuse(self, rows: Array, column: str, problem: object) -> None:
        text = marked(str(problem))
        self.notes.add(rows, lambda row: say.BAD_CELL(place=self.table.place(row, column), problem=text))

    def text(self, name: str) -> Array:
        """The text per row, None where it is absent or empty."""
        if name not in self:
            return objects([None] * len(self.table))
        self.pause()
        column = self.table[self.header(name).text].tolist()
        texts = {cell: cells.as_text(cell, name in NAMES) for cell in {cell for cell in column if type(cell) is str}}
        return objects(texts[cell] if type(cell) is str else cells.as_text(cell, name in NAMES) for cell in column)

    def pause(self) -> None:
        """A chance to cancel, as reading a long table takes seconds."""
        self._progress.pause()

    def numbers(self, name: str) -> Array:
        """The quantity per row, NaN where it is absent, empty or refused."""
        self.pause()
        if name not in self._read:
            absent = np.full(len(self.table), np.nan)
            self._read[name] = self.numbers_under(self.header(name), self._column(name)) if name in self else absent
            self._doubt_unread(name)
        return self._read[name]

    def numbers_as(self, name: str, header: headers.Header) -> Array:
        """The quantity as this column gives it, which need not be the one that is trusted most."""
        return self.numbers_under(header, self._column(name))

    def unit(self, name: str) -> str:
        """The unit that the table gives this quantity in."""
        self.numbers(name)
        return self._units[name]

    def with_default(self, name: str, rows: Array | bool = True) -> Array:
        """As `numbers`, with the declared default filled in and named on the rows that use it."""
        column, given = COLUMNS[name], self.numbers(name)
        self.notes.add(np.isnan(given) & rows, say.DEFAULT_VALUE(name=name, value=amount(column.default, column.unit)))
        return first_known(given, column.default)

    def numbers_under(self, header: headers.Header, column: Column) -> Array:
        parsed = cells.parse(self.table[header.text], column, header.unit, lambda: self._marks)
        values, converted = parsed.values, parsed.converted
        unit = header.unit or self._unit_of_bare(column, values[~converted])
        self._units[column.name] = unit
        factor = units.factor(unit, column.unit)
        if factor is None:
            raise InputError(
                "Layer '{layer}', column '{column}': '{unit}' is not a unit of {column_2}. Use one of: {names}.",
                layer=self.table.name,
                column=header.text,
                unit=unit,
                column_2=column.name,
                names=", ".join(units.choices(column.unit)),
            )
        scaled = np.where(converted, values, values * factor)
        outside = cells.out_of_range(scaled, column)
        problems = parsed.problems | cells.two_readings(parsed, scaled, column)
        for row, problem in problems.items():
            place, cell = self.table.place(row, header.text), self.table[header.text][row]
            self.notes.add(row, say.UNREADABLE_CELL(place=place, cell=cells.as_text(cell, True), problem=problem))
            scaled[row] = np.nan
        self.notes.add(
            outside,
            lambda row: say.IMPLAUSIBLE(
                place=self.table.place(row, header.text),
                value=values[row],
                low=column.low / factor,
                high=amount(column.high / factor, unit, ".4g"),
            ),
        )
        return np.where(outside, np.nan, scaled)

    def _column(self, name: str) -> Column:
        """The declaration; a spread's follows from that of its quantity."""
        if name in COLUMNS:
            probability = name.startswith("pf_")
            return replace(COLUMNS[name], low=0, high=1) if probability else COLUMNS[name]
        base, suffix = name.rsplit("_", 1)
        column = COLUMNS[base]
        if suffix == "cov":
            return Column(name, name, "-", 0, _LARGEST_COV)
        self.numbers(base)
        self._units[name] = self._units.get(base, column.unit)
        return Column(name, name, column.unit, 0 if suffix == "sd" else -math.inf, column.high)

    def _unit_of_bare(self, column: Column, values: Array) -> str:
        if not column.inferred:
            return self._units.get(column.name, column.unit)

        def fitting(unit: str) -> int:
            scaled = values * (units.factor(unit, column.unit) or 1.0)
            return int(np.sum((scaled >= column.low) & (scaled <= column.high)))

        unit = max((column.unit, *column.inferred), key=fitting)
        if unit != column.unit:
            self._progress.info(
                Text(
                    "Layer '{layer}': {column} has no unit; its values are in {unit}.",
                    layer=self.table.name,
                    column=column.name,
                    unit=unit,
                )
            )
        return unit

    @cached_property
    def _marks(self) -> frozenset[str]:
        return cells.proven_marks(self.table, [found[0].text for found in self._headers.values()])

    @cached_property
    def _unread(self) -> dict[str, list[str]]:
        """Per quantity, the headers that start with its name and are not understood."""
        taken = {header.text for pairs in headers.candidates(self.table).values() for header, _ in pairs}
        found: dict[str, list[str]] = {}
        for text in self.table.columns:
            if text not in taken and (name := headers.resembled(text)):
                found.setdefault(name, []).append(text)
        return found

    def _doubt_unread(self, name: str) -> None:
        """Such a column may hold the spread, or the value that the user meant."""
        for text in self._unread.pop(name, ()):
            filled = cells.holds_number(self.table[text])
            said = say.UNREAD_COLUMN(layer=self.table.name, column=text, name=name)
            self.notes.add(filled, said)
            if filled.any():
                self._progress.warn(said.text)

    def variable(self, name: str, probabilistic: Array, used: Array | bool = True) -> Variable:
        """The quantity with its spread: the row's own where given, else the declared one."""
        column = COLUMNS[name]
        calibrated = ~probabilistic & (not math.isnan(column.calibrated))
        if math.isnan(column.calibrated) and not math.isnan(column.default):
            mean = self.with_default(name, used)
        else:
            mean = first_known(self.numbers(name), np.where(calibrated, column.calibrated, column.default))
        sd, cov = self.numbers(f"{name}_sd"), self.numbers(f"{name}_cov")
        self.notes.add(cov * np.abs(mean) > _SAME_SPREAD * sd, say.TWO_SPREADS(name=name))
        declared = np.isnan(sd) & np.isnan(cov) & ~calibrated
        cov = first_known(np.where(np.isnan(sd), cov, 0.0), np.where(declared, column.cov, 0.0))
        sd = first_known(sd, np.where(declared, column.sd, 0.0))
        shift = first_known(self.numbers(f"{name}_shift"), 0.0)
        kind = self._kinds(name, column)
        self.notes.add(
            (kind == KINDS["lognormal"]) & (sd + cov > 0) & (mean <= shift) & ((shift != 0) | (mean < 0)),
            lambda row: say.LOGNORMAL_MEAN(place=self.table.place(row, name), shift=shift[row], name=name),
        )
        return Variable(mean, sd, cov, shift, kind, positive=column.low >= 0)

    def _kinds(self, name: str, column: Column) -> Array:
        kinds = np.full(len(self.table), KINDS[column.dist])
        if f"{name}_dist" in self:
            for row, text in enumerate(self.text(f"{name}_dist")):
                known = _DISTRIBUTIONS.get(text.lower(), text.lower()) if text else column.dist
                if known not in KINDS:
                    place = self.table.place(row, self.header(f"{name}_dist").text)
                    self.notes.add(row, say.UNKNOWN_DISTRIBUTION(place=place, text=text, names=", ".join(KINDS)))
                kinds[row] = KINDS.get(known, kinds[row])
        return kinds

    def normalised(self, columns: Iterable[Column]) -> dict[str, Array]:
        """Those of the columns that the table has, and their spreads, under their own names and in their own units."""
        found = {}
        for column in columns:
            self._doubt_unread(column.name)
            for name in (column.name, *(f"{column.name}_{suffix}" for suffix in SPREADS)):
                if name in self:
                    is_text = not column.unit or name.endswith("_dist")
                    found[name] = self.text(name) if is_text else self.numbers(name)
        return found
