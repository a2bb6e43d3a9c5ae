"""What each mechanism contributes to a section: our cross-sections, another program's results, or some of both."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from ..arrays import Array
from ..settings import Settings
from . import classes
from .combine import independent, scaled
from .division import Span, Stretches, uncovered
from .others.mechanism import Others, Result, settled, together, worst_cross_section
from .others.placing import By
from .others.whose import OURS
from .scenarios import CrossSections

_NO_ROWS = np.zeros(0, dtype=int)


@dataclass(frozen=True)
class Ours:
    """Our cross-sections on some length of dike."""

    rows: Array = field(default_factory=lambda: _NO_ROWS)
    each: Array = field(default_factory=lambda: np.zeros(0))  # their probabilities
    factor: float = np.nan  # the length effect

    @property
    def worst(self) -> float:
        return float(np.fmax.reduce(self.each, initial=np.nan))

    @property
    def pf(self) -> float:
        return float(scaled(self.factor, self.worst))


@dataclass(frozen=True)
class Part:
    #: Of the whole section, and of what no other result covers. Empty for a mechanism that we do not check.
    before: Ours
    ours: Ours
    is_checked: bool
    #: Those of the other results that have a value, and those that are still to come.
    others: Sequence[Result]
    awaited: Sequence[Result]
    left: Sequence[Span]  # what no other result covers
    is_whole: bool
    grade: float  # WBI
    #: Our cross-sections that miss their requirement, and that another result has replaced.
    overruled: int = 0

    @property
    def pf(self) -> float:
        """From what is known, also where the columns show none."""
        return float(independent(np.array([self.ours.pf, together(self.others)]))) if self.others else self.ours.pf

    @property
    def is_replaced(self) -> bool:
        return bool(self.others) and not self.left

    @property
    def is_owed(self) -> bool:
        """Whether the section can have no passing class without it."""
        return self.is_checked or bool(self.awaited)

    @property
    def sources(self) -> list[str]:
        theirs = [result.given.source for result in self.others]
        return [*theirs, OURS] if theirs and len(self.ours.rows) else theirs


def parts_of(
    span: Span, stretches: Stretches, checked: CrossSections, others: Mapping[str, Others], settings: Settings
) -> dict[str, Part]:
    """By mechanism: ours first."""
    parts = {}
    for key in dict.fromkeys([*checked.pf, *others]):
        results = others[key].in_section[span] if key in others else []
        known = [result for result in results if not np.isnan(result.pf)]
        awaited = [result for result in results if np.isnan(result.pf)]
        left = uncovered([span], settled(results))
        before, ours, grades, overruled = Ours(), Ours(), [], 0
        if key in checked.pf:
            before = _ours(key, [span], stretches, checked, settings)
            ours = _ours(key, left, stretches, checked, settings) if known else before
            is_whole = not left or (len(ours.rows) > 0 and bool(np.isfinite(ours.each).all()))
            grades = checked.grades[key][ours.rows].tolist()
            missing = before.rows[before.each > checked.table[f"pf_required_{key}"][before.rows]]
            overruled = len(np.setdiff1d(missing, ours.rows))
        else:
            is_object = bool(known) and (others[key].kind.is_local or all(r.placed.by is By.POINT for r in known))
            is_whole = not awaited and (not left or is_object)
        if known:
            grades.append(_wbi_grade(known, others[key], stretches, checked, settings))
        grade = float(classes.overall(np.array(grades if is_whole or not known else [*grades, np.nan])))
        parts[key] = Part(before, ours, key in checked.pf, known, awaited, left, is_whole, grade, overruled)
    return parts


def _ours(key: str, spans: Sequence[Span], stretches: Stretches, checked: CrossSections, settings: Settings) -> Ours:
    members = np.unique(np.concatenate([_NO_ROWS, *map(stretches.members, spans)]))
    rows, length = stretches.rows[members], sum(span.length for span in spans)
    return Ours(rows, checked.pf[key][rows], float(settings.budgets[key].n_section(length, settings.section_rule)))


def _wbi_grade(
    known: list[Result], others: Others, stretches: Stretches, checked: CrossSections, settings: Settings
) -> float:
    """An added mechanism without an N of its own divides its share over its results."""
    requirement, key = checked.requirement.take(stretches.rows), others.kind.key
    if key in settings.budgets:
        share = settings.budgets[key].omega / settings.budgets[key].n_cross(requirement.length.max())
    else:
        count = max(1, sum(result.pf > 0 for result in others.results))
        omega = others.kind.omega if np.isnan(others.omega) else others.omega
        omega = settings.omega_overtopping if key == "structure_height" and not omega else omega
        share = np.asarray(omega / (count if np.isnan(others.n_trajectory) else others.n_trajectory))
    norms = (np.fmin.reduce(requirement.p_signal), np.fmin.reduce(requirement.p_norm))
    return float(classes.wbi_grade(np.array([worst_cross_section(known)]), *norms, share)[0])
