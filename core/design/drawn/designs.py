"""The remedies of each row of a table, which a part of it can be given anew."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array, first_known, objects, spread_out
from ...progress import Progress
from .. import costs
from ..remedies import FIELDS, Designer, Remedy
from ..trials import Trials

_CHUNK = 50  # sections
_SIZES = {
    "wells": ("spacing", "penetration", "discharge", "outlet"),
    "berm": ("thickness", "length"),
    "combined": ("spacing", "penetration", "thickness", "length", "discharge", "outlet"),
}


@dataclass(frozen=True)
class Designs:
    """The arrays are per row of the table, and NaN for one that is in no section."""

    trials: Trials
    section: Array
    now: Array
    target: Array
    #: The beta that was designed for: the target, or more where the design fell short as drawn.
    aim: Array
    #: At the toe, where wells discharge without a drain.
    ground: Array
    #: (kind, field of a `Remedy`, row)
    found: Array
    is_heavier: Array

    @classmethod
    def of(cls, trials: Trials, target: Array, progress: Progress) -> Designs:
        count, every = len(trials.identity), np.arange(len(target))
        now, ground = (trials.now(), trials.outlets(every)) if len(target) else (target, target)
        short, found = np.flatnonzero(now < target), np.full((len(_SIZES), FIELDS, count), np.nan)
        for sections in (short[chunk] for chunk in progress.chunks(len(short), _CHUNK)):
            rows, owner = trials.members(sections)
            found[..., rows] = _stacked(Designer(trials, sections, target[sections]))[..., owner]
        per_row = (every + 1.0, now, target, target, ground)
        section, now, target, aim, ground = (spread_out(own[trials.section], trials.rows, count) for own in per_row)
        return cls(trials, section, now, target, aim, ground, found, np.zeros(count, dtype=bool))

    def again(self, chosen: Array, aim: float) -> bool:
        """Makes one section of the chosen rows, with one design. Where none reaches `aim`, all stays as it is."""
        rows, only = np.flatnonzero(chosen), np.zeros(1, dtype=int)
        trials = replace(self.trials, rows=rows, section=0 * rows)
        found = _stacked(Designer(trials, only, np.array([aim])))
        if np.isnan(found).all():
            return False
        self.found[..., rows], self.aim[rows], self.is_heavier[rows] = found, aim, True
        self.section[rows], self.now[rows] = self.section[rows].min(), self.now[rows].min()
        self.target[rows], self.ground[rows] = self.target[rows].max(), trials.outlets(only)[0]
        return True

    def remedies(self) -> dict[str, Remedy]:
        return {name: Remedy(*values) for name, values in zip(_SIZES, self.found)}

    def _present_values(self) -> Array:
        return np.array([first_known(remedy.present_value, np.inf) for remedy in self.remedies().values()])

    def of_the_advice(self, name: str) -> Array:
        """A field of the cheapest remedy; 0 where none is needed."""
        values = np.array([getattr(remedy, name) for remedy in self.remedies().values()])
        best = values[self._present_values().argmin(axis=0), np.arange(len(self.now))]
        return np.where(self.now >= self.aim, 0.0, best)

    def columns(self) -> dict[str, Array]:
        remedies, values = self.remedies(), self._present_values()
        others = [np.isnan(self.now), self.now >= self.aim, np.isinf(values.min(axis=0))]
        choice = np.select(others, [5, 3, 4], values.argmin(axis=0))
        columns = {"design_section": self.section, "beta_target": self.target, "beta_now": self.now}
        columns["advice"] = objects([*remedies, "none_needed", "out_of_range", None])[choice]
        columns |= {name: self.of_the_advice(name) for name in ("investment", "present_value")}
        for kind, remedy in remedies.items():
            names = (*_SIZES[kind], "beta", "investment", "present_value")
            columns |= {f"{kind}_{name}": getattr(remedy, name) for name in names}
        wells, rival = remedies["wells"].investment, remedies["berm"].present_value
        return columns | {"wells_break_even_life": costs.break_even_life(wells, rival, self.trials.site.settings)}


def _stacked(designer: Designer) -> Array:
    return np.array([list(vars(remedy).values()) for remedy in designer.remedies()])
