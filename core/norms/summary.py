"""The verdict on a trajectory."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..arrays import Array
from ..language import Text, listed, marked
from ..messages import Level, general
from ..messages import assembly as say
from ..normal import reliability
from ..notes import Entry, Notes, accepted, doubts_of
from ..settings import Settings
from . import conclusion
from .classes import trajectory_class
from .combine import independent
from .others.kinds import share_of_norm
from .others.mechanism import NOTHING, Theirs
from .others.whose import OURS, source_columns
from .scenarios import CrossSections
from .sectionresult import Section
from .totals import Total, total_of

#: A row's cells, and the entries of its note.
Record = tuple[dict[str, Any], list[Entry]]
_WHOLE = 0.9995
#: The mechanisms that follow the same water and waves, so that their correlation needs no argument.
_BY_STATUTE = ("overtopping", "structure_height")


def summarise(
    name: str | None,
    sections: list[Section],
    checked: CrossSections,
    rows: Array,
    lengths: Array,
    settings: Settings,
    logged: Sequence[str] = (),
    theirs: Theirs = NOTHING,
    of_pipes: Sequence[Text] = (),
) -> Record:
    """`rows` are the trajectory's cross-sections, and `lengths` what each stands for.

    `logged` are the log's warnings, and `of_pipes` the sentences on the pipes' own verdicts.
    """
    others, requirement = theirs.of, checked.requirement.take(rows)
    p_norm, p_signal = np.fmin.reduce(requirement.p_norm), np.fmin.reduce(requirement.p_signal)
    length = float(requirement.length.max())
    totals = {key: total_of(key, sections, checked, rows, others.get(key), settings) for key in sections[0].parts}
    correlated = [key for key, own in others.items() if own.correlated]
    added, bare = sum(section.added for section in sections), _all_together(totals, correlated)
    total = float(np.minimum(bare + added, 1.0))
    in_part = [key for key, own in totals.items() if own.lacking]
    covered = {key: checked.covered(key, own.rows) for key, own in totals.items() if not own.lacking}
    coverage, whole = _coverage(totals, checked, rows, lengths / length)
    # Only what was checked lends its share of the norm, and overflow is far from all of overtopping.
    omegas = {key: own.omega for key, own in others.items() if key not in settings.budgets and own.omega >= 0}
    keys = [word if word == "overflow" else key for key, word in covered.items()]
    share = share_of_norm(keys, omegas, settings)
    arguable = [said for own in totals.values() for said in own.said]
    apart = _all_together(totals, [key for key in correlated if key in _BY_STATUTE]) + added
    arguable += [say.OTHER_CORRELATED(pf=apart)] if total <= share * p_norm < apart else []
    remarks = [Entry("trajectory", said.code, said.level, said.text) for said in arguable]
    arisen = [entry for section in sections for entry in section.entries] + accepted(remarks, settings.accepted)
    doubts = list({entry.code: entry for entry in arisen if entry.level is Level.DOUBT}.values())
    proven = whole and not in_part and not doubts
    verdict = "fail" if total > p_norm else "pass" if proven and total <= share * p_norm else "incomplete"
    notes = Notes("trajectory", 1)
    grey = sum(section.columns["class_boi"] is None for section in sections)
    if np.isnan(total):
        notes.add(0, say.NO_RESULT_ANYWHERE)
    else:
        if not whole:
            notes.add(0, say.SECTIONS_WITHOUT_RESULT(grey=grey, count=len(sections)))
        for key in in_part:
            notes.add(0, say.OTHER_INCOMPLETE(mechanism=others[key].kind.title, metres=totals[key].lacking))
    for warning in logged:
        notes.add(0, general.LOGGED(warning=marked(warning)))
    columns = _per_mechanism(totals, checked, theirs)
    if "pf_pipelines" in checked.table:
        columns |= {"pf_pipelines": added, "pf_without_pipelines": bare}
    columns |= {key: float(checked.table[key][rows[0]]) for key in ("n_cross", "pf_required") if checked.pf}
    record: dict[str, Any] = {
        "trajectory": name,
        "verdict": verdict,
        "class_trajectory": trajectory_class(np.array([total]), p_signal, p_norm)[0]
        if proven or total > p_norm
        else None,
        "pf_total": total,
        "beta_total": float(reliability(total)),
        "mechanisms": ", ".join(covered.values()),
        "coverage": coverage,
        "length": length,
        "norm": 1 / p_norm,
        "signal_value": 1 / p_signal,
    }
    sentences = conclusion.outcome(record, keys, whole, not whole or bool(in_part), share)
    sentences += conclusion.of_other_results([key for key, own in others.items() if own.known], in_part, correlated)
    sentences += of_pipes
    if "piping_model" in checked.table or "pf_interaction" in checked.table:
        sentences.append(Text("It counts pipe growth in time or interaction, which is not the statutory method."))
    if doubts:
        sentences.append(Text("These doubts could hide a weaker dike: {codes}.", codes=", ".join(doubts_of(doubts))))
    answered = sorted({entry.code for entry in arisen} & set(settings.accepted))
    if answered:
        sentences.append(Text("The engineer answers for these doubts: {codes}.", codes=", ".join(answered)))
    columns |= {"accepted": ",".join(answered) or None, "conclusion": listed(sentences, " ")}
    return record | columns, notes.entries(0) + doubts


def _all_together(totals: Mapping[str, Total], correlated: Sequence[str]) -> float:
    largest = np.fmax.reduce([np.nan, *(totals[key].pf for key in correlated)])
    return float(independent(np.array([*(own.pf for key, own in totals.items() if key not in correlated), largest])))


def _coverage(totals: Mapping[str, Total], checked: CrossSections, rows: Array, shares: Array) -> tuple[float, bool]:
    """The share of the length that has a result for every mechanism covered, and whether that is all of it."""
    pf, length = checked.pf, checked.requirement.length[rows].max()
    lacking = [row for key in pf for row in totals[key].rows[np.isnan(pf[key][totals[key].rows])]]
    known = ~np.isin(rows, lacking)
    least_gap = min((own.lacking for own in totals.values()), default=np.inf)
    coverage = float(np.clip(shares[known].sum() - least_gap / length, 0.0, 1.0))
    return coverage, bool(coverage >= _WHOLE and known.all())


def _per_mechanism(totals: Mapping[str, Total], checked: CrossSections, theirs: Theirs) -> dict[str, Any]:
    columns: dict[str, Any] = {}
    sources: dict[str, list[str]] = {key: [] for key in theirs.keys}
    for key in dict.fromkeys([*checked.pf, *theirs.keys]):
        pf, p1, p2 = (totals[key].pf, totals[key].p1, totals[key].p2) if key in totals else (np.nan,) * 3
        columns |= {f"pf_{key}": pf, f"beta_{key}": float(reliability(pf)), f"p1_{key}": p1, f"p2_{key}": p2}
    for key, others in theirs.of.items():
        sources[key] = [result.given.source for result in others.known]
        sources[key] += [OURS] if sources[key] and len(totals[key].rows) else []
    return columns | source_columns(sources)
