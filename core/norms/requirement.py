"""The norm that holds for each row of a table."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import Array, first_known
from ..errors import InputError
from ..inputs.numbers import return_period
from ..inputs.reader import Reader
from ..settings import Settings
from .classes import wbi_grade
from .lengtheffect import Budget


@dataclass(frozen=True)
class Requirement:
    p_norm: Array
    p_signal: Array
    length: Array  # of the whole trajectory; NaN when unknown

    @classmethod
    def read(cls, reader: Reader, settings: Settings) -> Requirement:
        if "norm" not in reader and np.isnan(settings.norm):
            raise InputError(
                f"Layer '{reader.table.name}' has no column 'norm' or 'ondergrens'. Add one, or set NORM to the "
                "return period, for example 10000."
            )
        norm = first_known(reader.numbers("norm"), return_period(settings.norm))
        reader.need(np.isnan(norm), "norm")
        signal = first_known(reader.numbers("signal_value"), return_period(settings.signal_value))
        reader.notes.info(np.isnan(signal), "default signal_value equal to the norm")
        reader.notes.fail(
            signal < norm,
            lambda row: (
                f"{reader.table.place(row, 'signal_value')}: 1/{signal[row]:g} is less strict than the norm "
                f"of 1/{norm[row]:g}; are the two swapped?"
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
