"""The next steps of the sections, read back as a list of work."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ..arrays import groups
from ..language import Text, tr
from ..notes import SEPARATOR
from ..table import Table

CAVEAT = Text(
    "A beta with half the spread holds if the measurement confirms the mean. A measurement can also come out worse."
)
_TITLES = {
    "remedy": Text("Strengthen"),
    "measure": Text("Investigate"),
    "data": Text("Complete the data"),
    "doubt": Text("Clear a doubt"),
}


@dataclass(frozen=True)
class Work:
    """For one section, or for neighbours that need the same."""

    rank: int
    trajectory: str | None
    sections: str
    from_m: float
    to_m: float
    kind: str
    #: In the user's language, the most urgent first.
    steps: list[str]

    @property
    def title(self) -> str:
        return tr(_TITLES.get(self.kind, self.kind))


def shown(cell: object) -> list[str]:
    """The steps in a cell of `next_step`, in the user's language."""
    if isinstance(cell, Text):
        return tr(cell).split(SEPARATOR)
    return [tr(step) for step in cell.split(SEPARATOR)] if isinstance(cell, str) and cell else []


def work_list(sections: Table) -> list[Work]:
    """Trajectory by trajectory, the most urgent first. Empty for sections that have no next steps."""
    if "next_step_rank" not in sections:
        return []
    ranks, found = sections["next_step_rank"].astype(float), []
    for name, members in groups(sections["trajectory"]).items():
        members = members[np.isfinite(ranks[members])]
        for rank, own in sorted(groups(ranks[members].tolist()).items()):
            first, last = members[own][[0, -1]]
            names = " - ".join(dict.fromkeys(str(sections["section"][row]) for row in (first, last)))
            place = (names, float(sections["from_m"][first]), float(sections["to_m"][last]))
            found.append(
                Work(int(rank), name, *place, sections["next_step_kind"][first], shown(sections["next_step"][first]))
            )
    return found
