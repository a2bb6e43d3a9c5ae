"""The other results of one mechanism on one trajectory, each with the probability of its own stretch.

They keep their own division of the dike. So a result counts once in the trajectory, however many sections show it.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np

from ...arrays import groups
from ...budget import Budget
from ...errors import InputError
from ...inputs.attach import WEIGHT_TOLERANCE
from ...messages import Said
from ...messages import assembly as say
from ...settings import Settings
from ..classes import boi_class
from ..combine import independent, scaled
from ..division import SLIVER, Layout, Span, shared_length, uncovered
from .kinds import KINDS, Kind
from .placing import By, Placed
from .reading import Given
from .values import CROSS_SECTION

#: A length effect that may be missing is no doubt while it is under this part of the mechanism's share of the norm.
_NEGLIGIBLE = 0.01


@dataclass(frozen=True)
class Result:
    placed: Placed
    pf: float  # of its whole stretch; NaN while it is still to come
    #: Of its worst cross-section; `pf` stands in where that is not given.
    pf_cross_section: float
    said: tuple[Said, ...]

    @property
    def spans(self) -> tuple[Span, ...]:
        return self.placed.spans

    @property
    def given(self) -> Given:
        return self.placed.given


@dataclass(frozen=True)
class Others:
    kind: Kind
    results: list[Result]
    #: Per section, the results that lie in it.
    in_section: dict[Span, list[Result]]
    n_trajectory: float  # NaN when not given, as is `omega`
    omega: float
    correlated: bool

    @classmethod
    def of(cls, rows: Sequence[Placed], layout: Layout, norms: tuple[float, float], settings: Settings) -> Others:
        """`norms` are the signal value and the norm, as probabilities."""
        kind, rows = rows[0].given.kind, _with_the_rest(rows, layout)
        budget = length_effect(kind, settings)
        results = [
            result
            for same in groups(row.spans for row in rows).values()
            for result in _at_one_place([rows[number] for number in same], budget, settings)
        ]
        results = _doubt_the_length_effect(_name_overlaps(results), budget, norms, settings)
        in_section: dict[Span, list[Result]] = {span: [] for span in layout.spans}
        for result in results:
            shared = np.array([shared_length([span], result.spans) for span in layout.spans])
            for number in np.flatnonzero((shared > SLIVER) | ((shared == shared.max()) & (shared > 0))):
                in_section[layout.spans[number]].append(result)
        n_trajectory = float(np.fmax.reduce([row.given.n_trajectory for row in rows]))
        omega = float(np.fmin.reduce([row.given.omega for row in rows]))
        return cls(kind, results, in_section, n_trajectory, omega, all(row.given.correlated for row in rows))

    @property
    def known(self) -> list[Result]:
        return [result for result in self.results if not np.isnan(result.pf)]


@dataclass(frozen=True)
class Theirs:
    """All that other programs give for one trajectory."""

    of: Mapping[str, Others] = field(default_factory=dict)
    #: The mechanisms that have other results on any trajectory: all rows of a table have the same columns.
    keys: Sequence[str] = ()
    #: What holds for all its sections.
    said: Sequence[Said] = ()


NOTHING = Theirs()


def length_effect(kind: Kind, settings: Settings) -> Budget:
    """Within a section. A slide has that of the inner slope, and what we do not know that of piping, the strongest."""
    if kind.key in settings.budgets:
        return settings.budgets[kind.key]
    if kind.key == "outer_stability":
        return settings.budgets["stability"]
    return Budget(kind.omega) if kind.key in KINDS else settings.budgets["piping"]


def _with_the_rest(rows: Sequence[Placed], layout: Layout) -> list[Placed]:
    rest = uncovered(layout.spans, [span for row in rows for span in row.spans])
    return [replace(row, spans=tuple(rest)) if row.by is By.REST else row for row in rows]


def _at_one_place(rows: list[Placed], budget: Budget, settings: Settings) -> list[Result]:
    """Scenarios are summed by weight, and of cross-sections the worst governs. Other rows may be separate objects."""
    factor = _n_section(rows[0], budget, settings)
    results = []
    for row in rows:
        is_point = row.given.applies_to is None and row.by is By.POINT and row.given.kind.key in KINDS
        row = replace(row, given=replace(row.given, applies_to=CROSS_SECTION)) if is_point else row
        pf = float(scaled(factor, row.given.pf)) if row.given.applies_to == CROSS_SECTION else row.given.pf
        results.append(Result(row, pf, float(np.fmin(row.given.pf, row.given.pf_cross_section)), row.given.said))
    weights = np.array([row.given.weight for row in rows])
    if np.isfinite(weights).any() and not np.all(weights == 1):
        return [_by_weight(results, factor)]
    cuts = [result for result in results if result.given.applies_to == CROSS_SECTION and not np.isnan(result.pf)]
    if len(cuts) < 2 or not budget.a or rows[0].given.kind.key not in KINDS:
        return results
    worst = max(cuts, key=lambda result: result.pf_cross_section)
    said = (*_said_of(cuts), say.OTHER_WORST_OF(count=len(cuts), place=worst.given.place))
    return [replace(worst, said=said), *(result for result in results if result not in cuts)]


def _n_section(row: Placed, budget: Budget, settings: Settings) -> float:
    return float(budget.n_section(sum(span.length for span in row.spans), settings.section_rule))


def _said_of(results: list[Result]) -> tuple[Said, ...]:
    return tuple(said for result in results for said in result.said)


def _by_weight(results: list[Result], factor: float) -> Result:
    weights = np.array([result.given.weight for result in results])
    if not abs(weights.sum() - 1) <= WEIGHT_TOLERANCE:
        raise InputError(
            "In {place}: the scenario weights of this place sum to {total:g}. Give each scenario a weight, so that "
            "they sum to 1.",
            place=results[0].given.place,
            total=np.nansum(weights),
        )
    used = [result for result, weight in zip(results, weights) if weight]
    cross = float(np.average([result.pf_cross_section for result in used], weights=weights[weights > 0]))
    is_cut = any(result.given.applies_to == CROSS_SECTION for result in used)
    worst = max(used, key=lambda result: (result.given.applies_to is None, result.pf))
    pf = float(np.average([result.pf for result in used], weights=weights[weights > 0]))
    return Result(worst.placed, float(np.maximum(pf, scaled(factor if is_cut else 1.0, cross))), cross, _said_of(used))


def _name_overlaps(results: list[Result]) -> list[Result]:
    """Results that overlap all count, as two sluices in one section should. But it may be one result, given twice."""
    named = list(results)
    counting = [number for number, result in enumerate(results) if result.pf > 0 and result.spans]
    starts, ends = (np.array([end(results[n].spans) for n in counting]) for end in (_first, _last))
    for position, number in enumerate(counting):
        near = np.flatnonzero((starts[:position] < ends[position]) & (ends[:position] > starts[position]))
        result, earlier = results[number], (results[counting[other]] for other in near)
        twin = next((other for other in earlier if shared_length(result.spans, other.spans) > SLIVER), None)
        if twin:
            said = say.OTHER_OVERLAP(place=result.given.place, other=twin.given.place)
            named[number] = replace(result, said=(*result.said, said))
    return named


def _first(spans: Sequence[Span]) -> float:
    return min(span.start for span in spans)


def _last(spans: Sequence[Span]) -> float:
    return max(span.end for span in spans)


def _doubt_the_length_effect(
    results: list[Result], budget: Budget, norms: tuple[float, float], settings: Settings
) -> list[Result]:
    """A value that does not say what it applies to is the section's. That is a doubt where it could decide."""
    if not results or results[0].given.kind.key not in KINDS:
        return results
    pf = np.array([result.pf if result.given.applies_to is None else 0.0 for result in results])
    larger = scaled(np.array([_n_section(result.placed, budget, settings) for result in results]), pf)
    matters = np.nansum(larger - pf) > _NEGLIGIBLE * budget.omega * norms[1]
    doubted = (larger > pf) & (matters | (boi_class(pf, *norms) != boi_class(larger, *norms)))
    return [
        replace(result, said=(*result.said, say.OTHER_LENGTH_EFFECT(place=result.given.place))) if doubt else result
        for result, doubt in zip(results, doubted)
    ]


def settled(results: Sequence[Result]) -> list[Span]:
    """Where there is a result, and none is still to come."""
    known = [span for result in results if not np.isnan(result.pf) for span in result.spans]
    return uncovered(known, [span for result in results if np.isnan(result.pf) for span in result.spans])


def together(results: Sequence[Result]) -> float:
    return float(independent(np.array([np.nan, *(result.pf for result in results)])))


def worst_cross_section(results: Sequence[Result]) -> float:
    """Results that overlap add up here too."""
    known = [result for result in results if not np.isnan(result.pf)]
    places = np.array([span.start + min(SLIVER, span.length / 2) for result in known for span in result.spans])
    summed = np.zeros(len(places))
    for result in known:
        inside = [(places >= span.start) & (places < span.end) for span in result.spans]
        summed += result.pf_cross_section * np.any(inside, axis=0)
    return min(1.0, max([*summed.tolist(), *(result.pf_cross_section for result in known)])) if known else np.nan
