"""All that the inspector shows, worked out away from the main thread."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field, replace

import numpy as np

from ...core.language import tr
from ...core.norms.classes import WBI
from ...core.norms.others.whose import OURS, whose
from ...core.report.inspection import Inspection, WhatIf, inspect
from ...core.report.numbers import numbers_html, verdict_html
from ...core.report.results import Results, column
from . import texts
from .places import Chainages, Offsets

_WBI = {grade.name: number for number, grade in enumerate(WBI)}


@dataclass(frozen=True)
class Loaded:
    results: Results
    chainages: Chainages
    _work: dict[object, str] = field(default_factory=dict)

    @classmethod
    def of(cls, read: Callable[[], Results]) -> Loaded:
        results = read().with_next_steps()
        return cls(results, Chainages.of(results.sections))

    def work(self, trajectory: object) -> str:
        if trajectory not in self._work:
            self._work[trajectory] = texts.work(self.results.sections, trajectory)
        return self._work[trajectory]

    def worst(self, mechanism: str) -> int:
        return int(np.argmax(np.nan_to_num(column(self.results.sections, f"pf_{mechanism or 'total'}"), nan=-1)))

    def colouring(self, section: int, mechanism: str, scheme: str) -> str:
        """The mechanism that gives a section its colour, if it is one alone. WBI 2017 goes by the worst class."""
        sections = self.results.sections
        if mechanism or scheme != "wbi":
            return mechanism

        def severity(name: str) -> tuple[int, float]:
            grade = sections[f"class_wbi_{name}"][section] if f"class_wbi_{name}" in sections else None
            return _WBI.get(grade or "", -1), np.nan_to_num(sections[f"pf_{name}"][section])

        return max(self.results.mechanisms, key=severity, default="")


@dataclass(frozen=True)
class Shown:
    #: Both are None where the run's cross-sections are not stored.
    stored: Inspection | None
    offsets: Offsets | None = None
    changed: Inspection | None = None
    verdict: str = ""
    numbers: str = ""
    steps: str = ""

    @property
    def seen(self) -> Inspection | None:
        return self.changed or self.stored

    @classmethod
    def of(cls, loaded: Loaded, section: int, mechanism: str, changes: WhatIf) -> Shown:
        results = loaded.results
        steps = texts.own_steps(results.sections, section) + loaded.work(results.sections["trajectory"][section])
        rows = results.governing(section, mechanism)
        if rows is None:
            return cls(None, steps=steps)
        stored = inspect(rows, results.settings, WhatIf(), results.pipelines, mechanism)
        changes, untried = _as_far_as_possible(changes, stored)
        changed = (
            None if changes == WhatIf() else inspect(rows, results.settings, changes, results.pipelines, mechanism)
        )
        seen = changed or stored
        theirs = [own for own in whose(results.sections, section) if own.source]
        verdict = verdict_html(stored, changed, [own.key for own in theirs if OURS not in str(own.source).split(", ")])
        return cls(stored, Offsets.of(seen), changed, verdict + untried, numbers_html(seen), steps)


def _as_far_as_possible(changes: WhatIf, stored: Inspection) -> tuple[WhatIf, str]:
    """Without a berm that cannot be built, and then with a line that says why."""
    sizes = (changes.berm_thickness, changes.berm_length)
    has_ground = np.isfinite(column(stored.summed, "inner_toe_offset")[0]) and "profile_xz" in stored.summed
    if not any(sizes) or (has_ground and all(sizes)):
        return changes, ""
    why = tr("Give the berm both a height and a length.")
    if not has_ground:
        why = tr("This cross-section has no ground profile to build a berm on. Design gives the size that it needs.")
    return replace(changes, berm_thickness=0.0, berm_length=0.0), texts.noted(why)
