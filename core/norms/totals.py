"""From the sections to the probability of one mechanism on the whole trajectory."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..arrays import Array
from ..messages import Said
from ..messages import assembly as say
from ..settings import Settings
from .combine import independent, scaled
from .division import uncovered
from .others.kinds import title_of
from .others.mechanism import Others, settled, worst_cross_section
from .scenarios import CrossSections
from .sectionresult import Section


@dataclass(frozen=True)
class Total:
    pf: float
    p1: float
    p2: float
    #: Our cross-sections that still count.
    rows: Array
    #: Of a mechanism that we do not check: the metres for which it has no result.
    lacking: float
    said: tuple[Said, ...]


def total_of(
    key: str,
    sections: Sequence[Section],
    checked: CrossSections,
    all_rows: Array,
    others: Others | None,
    settings: Settings,
) -> Total:
    """P1 takes all stretches as independent, and P2 is N times the worst cross-section."""
    parts, length = [section.parts[key] for section in sections], checked.requirement.length[all_rows].max()
    results = others.known if others else []
    rows, each, lacking = np.zeros(0, dtype=int), np.zeros(0), 0.0
    if key in checked.pf:
        used = np.concatenate([part.before.rows for part in parts])
        replaced = np.setdiff1d(used, np.concatenate([part.ours.rows for part in parts]))
        rows = np.setdiff1d(all_rows, replaced)
        each = checked.pf[key][rows]
    elif others:
        awaited = [span for result in others.results if np.isnan(result.pf) for span in result.spans]
        known = settled(others.results)
        lacking = sum(span.length for span in uncovered([section.span for section in sections], known))
        lacking = lacking or sum(span.length for span in awaited)
    stretches = np.array([*(part.ours.pf for part in parts), *(result.pf for result in results)])
    p1 = float(independent(stretches))

    usual = float(settings.budgets[key].n_cross(length)) if key in settings.budgets else np.nan
    given = others.n_trajectory if others else np.nan
    n = float(np.fmax(given, usual)) if len(rows) or np.isnan(given) else given
    p2 = float(scaled(n, np.fmax.reduce(each, initial=worst_cross_section(results))))
    p2 = float(np.maximum(p2, max((result.pf for result in results), default=0.0)))
    by_length_effect = {"independent": False, "length_effect": np.isfinite(p2)}.get(settings.assembly, p2 < p1)
    is_mild = by_length_effect and n < 0.99 * usual
    said = (say.OTHER_SMALL_N(mechanism=title_of(key), given=n, usual=usual),) if is_mild else ()
    return Total(p2 if by_length_effect else p1, p1, p2, rows, lacking, said)
