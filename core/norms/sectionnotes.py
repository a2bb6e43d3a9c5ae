"""What a section's note says: of its gaps, of other programs' results, and what it takes from its cross-sections."""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from .. import notes
from ..arrays import Array
from ..messages import Level, Said
from ..messages import assembly as say
from ..notes import Entry
from .division import Span
from .others.kinds import title_of
from .others.placing import By
from .parts import Part

#: The steps whose remarks are about one mechanism.
_STEPS = {"piping": ("piping", "wells", "growth", "interaction"), "stability": ("stability",)}
_STEPS |= {"overtopping": ("overtopping",), "armour": ("overtopping",)}
#: Piping alone doubts the water levels and the ground, which the other checks use as well. These bear on no other.
_OF_PIPING_ALONE = {"d70_untested", "long_foreland", "exit_not_given", "exit_outside_subsoil"}
_OF_THE_LOAD = {"norm_beyond_table", "water_too_low"}
_HARMED_BY_PIPES = ("piping", "stability", "overtopping")


def inherited(rows: Array, entries: list[list[Entry]], parts: Mapping[str, Part], has_pipes: bool) -> list[Entry]:
    """What was said of a result that is replaced goes with it, unless something that still counts rests on that."""
    said = [entry for row in rows for entry in entries[row] if entry.status != notes.OK]
    kept = [key for key, part in parts.items() if part.is_checked and not part.is_replaced]
    replaced = [key for key, part in parts.items() if part.is_checked and part.is_replaced]
    gone = {step for key in replaced for step in _STEPS[key]} - {step for key in kept for step in _STEPS[key]}

    def still_counts(entry: Entry) -> bool:
        if entry.level is not Level.DOUBT:
            return False
        is_shared = entry.step in ("piping", "wells") and entry.code not in _OF_PIPING_ALONE
        return has_pipes or (is_shared and "stability" in kept) or (entry.code in _OF_THE_LOAD and bool(kept))

    return [entry for entry in said if entry.step not in gone or still_counts(entry)]


def of_other_results(parts: Mapping[str, Part], added: Array | None) -> Iterator[Said]:
    """`added` is what pipes add to each of the section's cross-sections; None in a run without pipes."""
    for key, part in parts.items():
        title = title_of(key)
        for result in part.others:
            message = say.OTHER_RESULT if result.pf else say.OTHER_NOT_RELEVANT
            yield message(mechanism=title, pf=result.pf, source=result.given.source)
            yield from result.said
            if result.placed.by is By.NUMBER and part.is_checked and not part.pf >= part.before.pf:
                yield say.OTHER_BY_NUMBER(place=result.given.place)
            if part.overruled and (result.pf == 0 or result.placed.by is By.REST):
                yield say.OTHER_DISMISSES(place=result.given.place, mechanism=title)
        for result in part.awaited:
            yield say.OTHER_AWAITED(place=result.given.place, mechanism=title)
        metres = sum(span.length for span in part.left)
        if part.others and part.is_checked and part.left:
            yield say.OTHER_IN_PART(mechanism=title, metres=metres)
        elif part.others and np.isfinite(part.before.pf):
            yield say.OTHER_REPLACES(mechanism=title, pf=part.before.pf)
        elif not part.is_checked and not part.is_whole and not part.awaited:
            yield say.OTHER_NOT_HERE(mechanism=title, metres=metres)
        if part.others and added is not None and key in _HARMED_BY_PIPES and _pipes_may_harm(part, added):
            yield say.OTHER_WITH_PIPES(mechanism=title)


def _pipes_may_harm(part: Part, added: Array) -> bool:
    """Pipes add nothing to a dike that has no result of ours, or that fails anyway."""
    return bool(np.any(added != 0) or not np.all(part.before.each < 0.5))


def section_entries(
    span: Span, complete: Array, total: float, shown: bool, own: list[Said], taken: list[Entry]
) -> list[Entry]:
    """`complete` tells for each cross-section whether it has all its results."""
    said = notes.Notes("section", 1)
    if span.is_filler:
        said.add(0, say.OUTSIDE_SECTIONS)
    if not len(complete) and not shown:
        said.add(0, say.NO_CROSS_SECTION)
    elif not complete.all() and np.isfinite(total):
        gap = say.RESULTS_LACKING(lacking=np.sum(~complete), count=len(complete), total=total)
        said.add(0, replace(gap, level=Level.WARNING) if shown else gap)
    elif not shown and (own or complete.all()) and not notes.reasons(taken):
        said.add(0, say.OTHER_LACKING)
    if shown:
        taken = [notes.as_warning(entry) for entry in taken]
    elif np.isnan(total):
        taken = notes.reasons(taken)
    # Entries that differ only in their numbers are given once.
    distinct = {re.sub(r"[\d.]+", "", str(entry)): entry for entry in dict.fromkeys(taken)}
    of_others = [Entry("section", item.code, item.level, item.text) for item in dict.fromkeys(own)]
    return said.entries(0) + of_others + list(distinct.values())
