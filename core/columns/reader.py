"""Validated quantities from a table, in the units the formulas take."""

from __future__ import annotations

import math
from collections.abc import Iterable
from dataclasses import replace
from functools import cached_property

import numpy as np

from ..arrays import Array, first_known, objects
from ..errors import InputError, MissingColumnError
from ..language import Text, either, listed, marked
from ..messages import cells as say
from ..notes import Notes
from ..progress import SILENT, Progress
from ..reliability.distributions import KINDS, Variable
from ..table import Table
from . import headers, numbers, units
from .results import COLUMNS, SPREADS
from .vocabulary import Column

_DISTRIBUTIONS = {"normaal": "normal", "n": "normal", "lognormaal": "lognormal", "ln": "lognormal"}
_DISTRIBUTIONS |= {"log-normal": "lognormal", "deterministic": "fixed", "deterministisch": "fixed", "vast": "fixed"}
_LARGEST_COV = 3.0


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
        if name not in self:
            return objects([None] * len(self.table))
        return objects(_as_text(cell) for cell in self.table[self.header(name).text].tolist())

    def numbers(self, name: str) -> Array:
        """The quantity per row, NaN where it is absent, empty or refused."""
        if name not in self._read:
            absent = np.full(len(self.table), np.nan)
            self._read[name] = self.numbers_under(self.header(name), self._column(name)) if name in self else absent
        return self._read[name]

    def unit(self, name: str) -> str:
        """The unit that the table gives this quantity in."""
        self.numbers(name)
        return self._units[name]

    def with_default(self, name: str, rows: Array | bool = True) -> Array:
        """As `numbers`, with the declared default filled in and named on the rows that use it."""
        column, given = COLUMNS[name], self.numbers(name)
        self.notes.add(np.isnan(given) & rows, say.DEFAULT_VALUE(name=name, value=_amount(column.default, column.unit)))
        return first_known(given, column.default)

    def numbers_under(self, header: headers.Header, column: Column) -> Array:
        values, converted = self._parse(header, column)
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
        outside = np.isinf(scaled) | (scaled < column.low * (1 - 1e-9)) | (scaled > column.high * (1 + 1e-9))
        self.notes.add(
            outside,
            lambda row: say.IMPLAUSIBLE(
                place=self.table.place(row, header.text),
                value=values[row],
                low=column.low / factor,
                high=_amount(column.high / factor, unit, ".4g"),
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

    def _parse(self, header: headers.Header, column: Column) -> tuple[Array, Array]:
        """The cells as numbers, and which of them carried a unit of their own and are converted already."""
        cells = self.table[header.text]
        converted = np.zeros(len(cells), dtype=bool)
        is_norm = column.name in ("norm", "signal_value")
        if cells.dtype != object and not is_norm:
            return np.where(np.isin(cells, list(numbers.MISSING_CODES)), np.nan, cells), converted
        values = np.full(len(cells), np.nan)
        for row, cell in enumerate(cells.tolist()):
            try:
                if is_norm:
                    values[row] = numbers.return_period(cell, self._marks)
                else:
                    values[row], converted[row] = _with_own_unit(cell, column, self._marks)
            except ValueError as error:
                self.notes.add(
                    row, say.UNREADABLE_CELL(place=self.table.place(row, header.text), cell=cell, problem=error)
                )
        return values, converted

    @cached_property
    def _marks(self) -> frozenset[str]:
        """The decimal marks that the table's text cells prove; they decide what '13.400' means."""
        numeric = [found[0].text for name, found in self._headers.items() if COLUMNS.get(name, COLUMNS["x"]).unit]
        numeric += [text for text in self.table.columns if headers.return_period(text)]
        cells = {cell for text in numeric if self.table[text].dtype == object for cell in self.table[text].tolist()}
        return frozenset(numbers.decimal_mark(cell) for cell in cells if isinstance(cell, str)) - {""}

    def variable(self, name: str, probabilistic: Array, used: Array | bool = True) -> Variable:
        """The quantity with its spread: the row's own where given, else the declared one."""
        column = COLUMNS[name]
        calibrated = ~probabilistic & (not math.isnan(column.calibrated))
        if math.isnan(column.calibrated) and not math.isnan(column.default):
            mean = self.with_default(name, used)
        else:
            mean = first_known(self.numbers(name), np.where(calibrated, column.calibrated, column.default))
        sd, cov = self.numbers(f"{name}_sd"), self.numbers(f"{name}_cov")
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
            for name in (column.name, *(f"{column.name}_{suffix}" for suffix in SPREADS)):
                if name in self:
                    is_text = not column.unit or name.endswith("_dist")
                    found[name] = self.text(name) if is_text else self.numbers(name)
        return found


def _amount(value: float, unit: str, digits: str = "g") -> Text:
    return listed([format(value, digits), *([] if unit in ("", "-") else [Text(unit)])], " ")


def _as_text(cell: object) -> str | None:
    if numbers.is_empty(cell):
        return None
    return str(int(cell)) if isinstance(cell, float) and cell.is_integer() else numbers.clean(str(cell))


def _with_own_unit(cell: object, column: Column, marks: frozenset[str]) -> tuple[float, bool]:
    bare, unit = numbers.with_unit(cell)
    factor = units.factor(unit, column.unit) if unit else 1.0
    if factor is None:
        raise ValueError(Text("is not a number in {unit}; enter a number or leave the cell empty", unit=column.unit))
    return numbers.number(bare, marks) * factor, bool(unit)
