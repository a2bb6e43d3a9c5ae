"""The verdict on a trajectory, in sentences."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from ..columns.reader import Reader
from ..language import Text, listed
from ..table import Table
from ..terrain.line.trajectory import is_own
from .others.kinds import OWN_NAME, title_of

_MOST_NAMES = 5


def outcome(record: Mapping[str, Any], covered: Sequence[str], whole: bool, is_least: bool, share: float) -> list[Text]:
    """`whole` is of the mechanisms that are `covered`; `is_least` tells that the probability is a lower bound."""
    name, total, norm = record["trajectory"], record["pf_total"], record["norm"]
    subject = Text("The trajectory") if name is None else Text("Trajectory {name}", name=name)
    if np.isnan(total):
        return [Text("{subject} has no result.", subject=subject)]
    grade = Text(" (class {grade})", grade=record["class_trajectory"]) if record["class_trajectory"] else ""
    of_its_share = Text("{subject} meets its share of the norm{grade}", subject=subject, grade=grade)
    of_all = Text("{subject} meets the norm{grade}", subject=subject, grade=grade)
    verdict = {
        "fail": Text("{subject} fails the norm{grade}", subject=subject, grade=grade),
        "pass": of_its_share if share < 0.999 else of_all,
        "incomplete": Text("{subject} cannot be judged yet{grade}", subject=subject, grade=grade),
    }[record["verdict"]]
    values = {"outcome": verdict, "total": total, "norm": norm}
    sentences = [
        Text("{outcome}: at least {total:.1e} a year against a norm of 1/{norm:.0f}.", **values)
        if is_least
        else Text("{outcome}: {total:.1e} a year against a norm of 1/{norm:.0f}.", **values)
    ]
    if not is_least and share / norm < total <= 1 / norm:
        sentences.append(
            Text("That is within the norm, but over the {share:.0%} of it meant for these mechanisms.", share=share)
        )
    covers = Text(
        "This covers {mechanisms} on {coverage:.3g} % of {length:.1f} km, and no other mechanism.",
        mechanisms=_titles(covered),
        coverage=100 if whole else min(100 * record["coverage"], 99.9),
        length=record["length"] / 1000,
    )
    return [*sentences, covers] if covered else sentences


def of_other_results(given: Sequence[str], in_part: Sequence[str], correlated: Sequence[str]) -> list[Text]:
    """Each argument holds the keys of mechanisms."""
    sentences = {
        Text("It counts results of other programs for {mechanisms}.", mechanisms=_titles(given)): bool(given),
        Text("A part of the length has no result yet for {mechanisms}.", mechanisms=_titles(in_part)): bool(in_part),
        Text("Only the largest counts of {mechanisms}.", mechanisms=_titles(correlated)): len(correlated) > 1,
    }
    return [sentence for sentence, applies in sentences.items() if applies]


def _titles(keys: Sequence[str]) -> Text:
    """The user's own names stand apart, in quotes, so that the rest is still translated when read from a file."""
    known = listed(_title(key) for key in keys if not key.startswith(OWN_NAME))
    own = ", ".join(title_of(key) for key in keys if key.startswith(OWN_NAME))
    return Text("{known} and '{own}'", known=known, own=own) if known and own else known or listed([f"'{own}'"])


def _title(key: str) -> Text:
    return Text("overflow") if key == "overflow" else title_of(key)


def of_pipes(pipes: Table | None, trajectory: str | None, all_names: Sequence[str | None]) -> list[Text]:
    """A pipe has a criterion of its own, which it can fail on a dike that meets the norm."""
    if pipes is None:
        return []
    reader = Reader(pipes, "assembly")
    reader.require("verdict")
    own = is_own(reader.text("trajectory"), trajectory, all_names)
    verdicts, names = reader.text("verdict"), reader.text("name")
    failing = np.flatnonzero(own & (verdicts == "fail"))
    each = (f"'{names[row]}'" if names[row] else Text("row {row}", row=pipes.origin[row] + 1) for row in failing)
    labels = list(dict.fromkeys(each))
    first, more = listed(labels[:_MOST_NAMES]), len(labels) - _MOST_NAMES
    named = Text("{names} and {count} more", names=first, count=more) if more > 0 else first
    sentences = [Text("These pipes fail their own criterion: {names}.", names=named)] if labels else []
    if count := int(np.sum(own & (verdicts == "incomplete"))):
        sentences.append(Text("Pipes that cannot be judged yet: {count}.", count=count))
    return sentences
