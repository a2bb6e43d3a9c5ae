"""The norm that holds for each row of a table."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, first_known
from ..budget import Budget
from ..columns.numbers import return_period
from ..columns.reader import Reader
from ..errors import InputError
from ..messages import assembly as say
from ..settings import Settings
from .classes import WBI, names, overall, wbi_grade


@dataclass(frozen=True)
class Requirement:
    p_norm: Array
    p_signal: Array
    length: Array  # of the whole trajectory; NaN when unknown

    @classmethod
    def read(cls, reader: Reader, settings: Settings) -> Requirement:
        if "norm" not in reader and np.isnan(settings.norm):
            raise InputError(
                "Layer '{layer}' has no column 'norm' or 'ondergrens'. Add one, or set NORM to the return period, "
                "for example 10000.",
                layer=reader.table.name,
            )
        norm = first_known(reader.numbers("norm"), return_period(settings.norm))
        reader.need(np.isnan(norm), "norm")
        signal = first_known(reader.numbers("signal_value"), return_period(settings.signal_value))
        reader.notes.add(np.isnan(signal), say.DEFAULT_SIGNAL_VALUE)
        reader.notes.add(
            signal < norm,
            lambda row: say.SIGNAL_VALUE_SWAPPED(
                place=reader.table.place(row, "signal_value"), signal=signal[row], norm=norm[row]
            ),
        )
        length = np.fmax(reader.numbers("trajectory_length"), settings.trajectory_length)
        return cls(1 / norm, 1 / first_known(signal, norm), length)

    def take(self, rows: Array) -> Requirement:
        return Requirement(self.p_norm[rows], self.p_signal[rows], self.length[rows])

    def required(self, budget: Budget) -> Array:
        return budget.required(self.p_norm, self.length)

    def wbi_grade(self, pf: Array, budget: Budget) -> Array:
        return wbi_grade(pf, self.p_signal, self.p_norm, budget.omega / budget.n_cross(self.length))

    def columns(self, pf: Mapping[str, Array], settings: Settings) -> dict[str, Array]:
        """Requirement and class per mechanism. The plain names are the first mechanism's, and the worst class."""
        found: dict[str, Array] = {}
        grades = []
        for name, budget in settings.budgets.items():
            if name in pf:
                grades.append(self.wbi_grade(pf[name], budget))
                own = {"n_cross": budget.n_cross(self.length), "pf_required": self.required(budget)}
                found = own | found | {f"{key}_{name}": values for key, values in own.items()}
                found[f"class_wbi_{name}"] = names(WBI, grades[-1])
        return found | {"class_wbi": names(WBI, overall(grades))} if grades else found

    def classed(self, reader: Reader, results: dict[str, Array], settings: Settings) -> dict[str, Array]:
        """A check's result columns, with the classes that follow from them and from the table's other mechanisms."""
        reader.notes.add(np.isnan(self.length), say.NO_CLASS)
        present = [name for name in settings.budgets if f"pf_{name}" in results or f"pf_{name}" in reader]
        pf = {
            name: results[f"pf_{name}"] if f"pf_{name}" in results else reader.numbers(f"pf_{name}") for name in present
        }
        return self.columns(pf, settings) | results
