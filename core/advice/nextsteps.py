"""For each section that is not plainly safe: what to do next, and how urgent that is.

A section is plainly safe when it has a whole result, no doubt and only pipes that pass, meets each requirement at
every cross-section, and stays under the signal value. Known weaknesses come first, by their probability. Then
comes what has no result, and last what is safe only if its doubts are cleared.
"""

from __future__ import annotations

from collections import Counter
from dataclasses import dataclass, replace

import numpy as np

from .. import notes
from ..arrays import Array, groups, objects
from ..columns.column import MECHANISMS
from ..columns.reader import Reader
from ..language import listed
from ..normal import reliability
from ..norms.assembly import Assembled
from ..norms.classes import BOI, WBI
from ..norms.division import Span, read_stretches
from ..norms.others.whose import OURS, whose
from ..progress import SILENT, Progress
from ..settings import Settings
from ..table import Table
from ..terrain.frames import identities
from . import measuring, steps
from .measuring import Gain, Shortfall
from .steps import Step

_TOO_WEAK = {grade.name for grade in (*WBI[3:], *BOI[4:])}
_MOST_PIPES = 3  # named per section
_NEAREST = 8  # sections, by their boxes, to which a pipe's distance is measured


def advised(
    assembled: Assembled,
    scenarios: Table,
    settings: Settings,
    pipelines: Table | None = None,
    progress: Progress = SILENT,
) -> Assembled:
    """With the next steps on its sections. `settings` are those that the scenarios were checked with."""
    sections, cuts = assembled.sections, assembled.cross_sections
    division = _Division(sections, cuts, _members(sections, cuts), scenarios)
    found: list[list[Step]] = [[] for _ in range(len(sections))]
    for mechanism in (name for name in MECHANISMS if f"pf_required_{name}" in cuts):
        for section, step in division.against(mechanism, settings, progress).items():
            found[section].append(step)
    pipes, unjudged = _failing_pipes(sections, pipelines), _unjudged_pipes(sections, pipelines)
    for section, own in enumerate(found):
        own += _of_other_programs(sections, section)
        own.sort(key=lambda step: -step.pf)
        own += pipes.get(section, [])
        if not own and sections["class_boi"][section] in _TOO_WEAK:
            own.append(steps.for_the_sum(sections["pf_total"][section]))
        unknown = division.for_what_is_unknown(section)
        unknown += [steps.for_unjudged_pipes(unjudged[section])] if section in unjudged else []
        own += sorted(unknown, key=lambda step: step.kind != "data")
    progress.reach(1.0)
    return replace(assembled, sections=sections.with_columns(_columns(sections, found)))


def _members(sections: Table, cuts: Table) -> list[Array]:
    """The cross-sections of each section, as the assembly took them."""
    reader = Reader(cuts, "assembly")
    stretches = {name: read_stretches(reader, rows) for name, rows in groups(reader.text("trajectory")).items()}
    spans = zip(sections["trajectory"], map(Span, sections["from_m"], sections["to_m"]))
    none = np.zeros(0, dtype=int)
    return [stretches[name].rows[stretches[name].members(span)] if name in stretches else none for name, span in spans]


@dataclass(frozen=True)
class _Division:
    sections: Table
    cuts: Table
    members: list[Array]
    scenarios: Table

    def against(self, mechanism: str, settings: Settings, progress: Progress) -> dict[int, Step]:
        """By section, for those where a cross-section misses the requirement, and no other program has the say."""
        pf, required = (self.cuts[f"pf_{part}{mechanism}"].astype(float) for part in ("", "required_"))
        missing = {}
        for section, rows in enumerate(self.members):
            rows = rows[pf[rows] > required[rows]]
            if len(rows) and not self._is_replaced(section, mechanism):
                missing[section] = rows[np.argsort(-pf[rows])]
        rows_of = groups(identities(Reader(self.scenarios, "assembly")).tolist()) if missing else {}
        shortfalls = [
            Shortfall([rows_of[row] for row in rows], *reliability(np.array([pf[rows[0]], required[rows[0]]])).tolist())
            for rows in missing.values()
        ]
        gains: list[Gain | None] = [None] * len(shortfalls)
        if mechanism == "piping":
            gains = measuring.for_piping(self.scenarios, shortfalls, settings, progress)
        elif mechanism == "stability":
            gains = measuring.for_stability(self.scenarios, shortfalls, settings)
        return {
            section: steps.against(mechanism, shortfall, gain, self.cuts, rows)
            for (section, rows), shortfall, gain in zip(missing.items(), shortfalls, gains)
        }

    def _is_replaced(self, section: int, mechanism: str) -> bool:
        source = self.sections[f"source_{mechanism}"][section] if f"source_{mechanism}" in self.sections else None
        return bool(source) and not _is_partly_ours(source)

    def for_what_is_unknown(self, section: int) -> list[Step]:
        own = list(notes.entries_of(self.sections["note"][section]))
        if self.sections["class_boi"][section] and not self.sections["coverage"][section] < 1:
            return steps.for_doubts(own)
        entries = [entry for row in self.members[section] for entry in notes.entries_of(self.cuts["note"][row])]
        return [steps.for_gaps(entries + own), *steps.for_doubts(own)]


def _is_partly_ours(source: str | None) -> bool:
    return source is not None and source.endswith(f", {OURS}")


def _of_other_programs(sections: Table, section: int) -> list[Step]:
    def misses(key: str) -> bool:
        names = (f"class_{scheme}_{key}" for scheme in ("boi", "wbi"))
        return any(name in sections and sections[name][section] in _TOO_WEAK for name in names)

    theirs = whose(sections, section) if "other_results" in sections else []
    # A part that they do not make worse is covered by our own step.
    theirs = [own for own in theirs if not (_is_partly_ours(own.source) and own.pf <= own.own_pf)]
    return [steps.for_other_result(own.title, own.source, own.pf) for own in theirs if own.source and misses(own.key)]


def _failing_pipes(sections: Table, pipelines: Table | None) -> dict[int, list[Step]]:
    """By the section in which each has its governing crater."""
    found: dict[int, list[Step]] = {}
    if pipelines is None or "verdict" not in pipelines:
        return found
    names = Reader(pipelines, "pipelines").text("name")
    for pipe in np.flatnonzero(pipelines["verdict"] == "fail"):
        if (section := _section_of(sections, pipelines, pipe)) is not None:
            chainage, name = pipelines["governing_chainage"][pipe], names[pipe] or f"#{pipelines.origin[pipe] + 1}"
            added = sections["pf_pipelines"][section] if "pf_pipelines" in sections else 0.0
            found.setdefault(section, []).append(steps.for_pipe(name, chainage, float(np.nan_to_num(added))))
    return {section: _shortened(own) for section, own in found.items()}


def _section_of(sections: Table, pipelines: Table, pipe: int) -> int | None:
    chainage = pipelines["governing_chainage"][pipe]
    beyond = np.maximum(sections["from_m"] - chainage, chainage - sections["to_m"])
    beyond = np.where(sections["trajectory"] == pipelines["trajectory"][pipe], beyond, np.nan)
    return int(np.nanargmin(beyond)) if np.isfinite(beyond).any() else None


def _unjudged_pipes(sections: Table, pipelines: Table | None) -> Counter[int]:
    """How many each section has. One without a governing crater counts in the section that is nearest to it."""
    found: Counter[int] = Counter()
    if pipelines is None or "verdict" not in pipelines:
        return found
    shapes = pipelines.shapes()
    drawn = [(row, shape) for row, shape in enumerate(sections.shapes()) if shape is not None and shape.length]
    boxes = np.array([shape.bounds for _, shape in drawn])
    for pipe in np.flatnonzero(pipelines["verdict"] == "incomplete"):
        section, line = _section_of(sections, pipelines, pipe), shapes[pipe]
        if section is None and drawn and line is not None and not line.is_empty:
            box = np.array(line.bounds)
            apart = np.maximum(np.maximum(boxes[:, :2] - box[2:], box[:2] - boxes[:, 2:]), 0)
            near = np.argsort(np.hypot(*apart.T))[:_NEAREST]
            section = min((drawn[number][1].distance(line), drawn[number][0]) for number in near)[1]
        if section is not None:
            found[section] += 1
    return found


def _shortened(pipes: list[Step]) -> list[Step]:
    more = len(pipes) - _MOST_PIPES
    return pipes if more <= 1 else [*pipes[:_MOST_PIPES], steps.for_more_pipes(more)]


def _columns(sections: Table, found: list[list[Step]]) -> dict[str, Array]:
    texts = objects(listed((text for step in own for text in step.texts), notes.SEPARATOR) or None for own in found)
    gains = [next((step.gain for step in own if step.gain), None) for own in found]
    return {
        "next_step": texts,
        "next_step_kind": objects(own[0].kind if own else None for own in found),
        "next_step_rank": _ranks(sections, found, texts),
        "measure_quantity": objects(gain and gain.quantity for gain in gains),
        "beta_if_halved": np.array([gain.beta if gain else np.nan for gain in gains]),
    }


def _ranks(sections: Table, found: list[list[Step]], texts: Array) -> Array:
    def urgency(run: Array) -> tuple[int, float]:
        kind, pf = found[run[0]][0].kind, sections["pf_total"][run].astype(float)
        if kind == "data":
            return 1, -float(np.sum(sections["length"][run]))
        # A section with a gap has no probability of its own, but its weakness is known.
        known = np.fmax(pf, [found[section][0].pf for section in run])
        return 2 if kind == "doubt" else 0, -float(np.nan_to_num(known).max())

    ranks = np.full(len(sections), np.nan)
    for rows in groups(sections["trajectory"]).values():
        apart = sections["from_m"][rows[1:]] - sections["to_m"][rows[:-1]] > 1
        runs = np.split(rows, 1 + np.flatnonzero(apart | (texts[rows[1:]] != texts[rows[:-1]])))
        for rank, run in enumerate(sorted((run for run in runs if found[run[0]]), key=urgency), start=1):
            ranks[run] = rank
    return ranks
