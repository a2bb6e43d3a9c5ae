"""From a row per scenario to a row per cross-section."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .. import notes
from ..arrays import Array, first_known, groups, lowest_per_group
from ..columns.column import MECHANISMS
from ..columns.reader import Reader
from ..inputs.attach import WEIGHT_TOLERANCE
from ..messages import assembly as say
from ..messages import overtopping
from ..normal import reliability
from ..settings import Settings
from ..table import Table
from ..terrain.frames import identities
from .others.kinds import title_of
from .requirement import Requirement


@dataclass(frozen=True)
class CrossSections:
    table: Table
    requirement: Requirement
    pf: dict[str, Array]  # per mechanism that the table has
    added: Array  # by pipelines
    grades: dict[str, Array]  # WBI, per mechanism
    #: Where there are no waves, so that of overtopping only overflow was checked.
    overflow_only: Array

    def covered(self, key: str, rows: Array) -> str:
        """What a mechanism's result is about, given the rows of ours that count in it."""
        if key == "overtopping" and self.overflow_only[rows].any():
            return "overflow"
        return key if key in MECHANISMS else title_of(key)


def sum_scenarios(reader: Reader, requirement: Requirement, settings: Settings) -> CrossSections:
    """Probabilities are summed by weight; every other column shows the worst scenario."""
    table, identity = reader.table, identities(reader)
    budgets = {name: budget for name, budget in settings.budgets.items() if f"pf_{name}" in reader}
    own = {name: reader.numbers(f"pf_{name}") for name in budgets}
    weight, count = reader.numbers("scenario_weight"), np.bincount(identity)
    # Several rows for one place without weights are alternatives, such as exit points: the worst governs.
    weighed = np.bincount(identity, np.isfinite(weight)) > 0
    total = np.bincount(identity, weight)
    unsound = weighed & ~(np.abs(total - 1) <= WEIGHT_TOLERANCE)
    reader.notes.add(
        unsound[identity],
        lambda row: say.WEIGHTS_NOT_ONE(place=table.place(row, "scenario_weight"), total=total[identity[row]]),
    )
    failed = np.bincount(identity, reader.notes.failed | notes.blocked(table)) > 0

    def summed(values: Array) -> Array:
        with np.errstate(all="ignore"):
            mean = np.minimum(np.bincount(identity, weight * values) / total, 1.0)
        return np.where(failed, np.nan, np.where(weighed, mean, values[lowest_per_group(identity, -values)]))

    pf = {name: summed(values) for name, values in own.items()}
    worst = lowest_per_group(identity, *(-values for values in own.values()))
    requirement = requirement.take(worst)
    grades = {name: requirement.wbi_grade(pf[name], budget) for name, budget in budgets.items()}
    columns = {"scenarios": count} | requirement.columns(pf, settings)
    for name, values in pf.items():
        columns |= {f"pf_{name}": values, f"beta_{name}": reliability(values)}
    added = summed(first_known(reader.numbers("pf_pipelines"), 0.0))
    if "pf_pipelines" in reader:
        columns["pf_pipelines"] = summed(reader.numbers("pf_pipelines"))
    entries = [notes.accepted(own, settings.accepted) for own in notes.read(reader.notes.write(table))]
    merged = [
        list(dict.fromkeys(e for row in rows for e in entries[row])) for rows in groups(identity.tolist()).values()
    ]
    weights = [reader.header("scenario_weight").text] if "scenario_weight" in reader else []
    collapsed = notes.with_notes(table.take(worst).without(*weights).with_columns(columns), merged)
    calm = np.array([any(entry.code == overtopping.NO_WAVES.code for entry in own) for own in merged], dtype=bool)
    return CrossSections(collapsed, requirement, pf, added, grades, calm)
