"""One thing to do on a section, in words."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .. import notes
from ..arrays import Array
from ..columns.column import in_full
from ..columns.results import COLUMNS
from ..columns.topics.stability import STRENGTH
from ..language import Text
from ..messages import DECLARED, assembly
from ..normal import probability, reliability
from ..notes import Entry
from ..table import Table
from .measuring import Gain, Shortfall

_REMEDIES = {
    "piping": Text("Design wells or a berm."),
    "stability": Text("Design a berm or a flatter inner slope."),
    "overtopping": Text("Raise the crest, or make the outer slope flatter or rougher."),
    "armour": Text("Use heavier rock."),
}
#: A shorter lack of seepage length would read as none, and a longer one is beyond any berm [m].
_TELLING = (1.0, 500.0)
_STRENGTHS = {column.name: column for column in STRENGTH}


@dataclass(frozen=True)
class Step:
    kind: str
    #: Sentences. A file holds English, which is translated a sentence at a time.
    texts: tuple[Text, ...]
    #: For a step against a known weakness: the yearly probability that is at stake.
    pf: float = np.nan
    gain: Gain | None = None


def against(mechanism: str, shortfall: Shortfall, gain: Gain | None, cuts: Table, rows: Array) -> Step:
    """To measure where that could be enough, and else to strengthen. `rows` are the cross-sections that miss."""
    pf = float(probability(shortfall.beta))
    betas = {"mechanism": Text(in_full(mechanism)), "required": shortfall.required}
    betas["beta"] = _visibly_under(shortfall.beta, shortfall.required)
    missed = Text("For {mechanism}, beta is {beta:.2f} and must be {required:.2f}.", **betas)
    if gain is None:
        return Step("remedy", (missed, _remedy(mechanism, cuts, rows)), pf)
    halved = {"quantity": Text((_STRENGTHS | COLUMNS)[gain.quantity].label), "beta": gain.beta}
    if gain.beta >= shortfall.required:
        measure = Text(
            "Measure first: {quantity}. With half its spread, expect beta {beta:.2f}; it can also come out worse.",
            **halved,
        )
        return Step("measure", (missed, measure), pf, gain)
    halved["beta"] = _visibly_under(gain.beta, shortfall.required)
    too_little = Text(
        "Measuring alone is unlikely to do: {quantity} with half its spread gives beta {beta:.2f}.", **halved
    )
    return Step("remedy", (missed, _remedy(mechanism, cuts, rows), too_little), pf, gain)


def _visibly_under(beta: float, required: float) -> float:
    """With two decimals, a near miss would read as the requirement itself."""
    return min(beta, round(required, 2) - 0.01)


def _remedy(mechanism: str, cuts: Table, rows: Array) -> Text:
    if mechanism == "piping" and "seepage_deficit" in cuts:
        lacking = np.fmax.reduce(cuts["seepage_deficit"][rows].astype(float))
        if _TELLING[0] <= lacking <= _TELLING[1]:
            return Text("Design wells or a berm; the seepage path lacks {lacking:.0f} m.", lacking=lacking)
    return _REMEDIES[mechanism]


def for_other_result(title: Text, source: str, pf: float) -> Step:
    text = Text(
        "By '{source}', {mechanism} has beta {beta:.2f}, which is too low. Design its remedy in that program.",
        source=source,
        mechanism=title,
        beta=float(reliability(pf)),
    )
    return Step("remedy", (text,), pf)


def for_the_sum(pf: float) -> Step:
    """Where no single cause stands out."""
    text = Text("All together, this section alone exceeds the signal value. Strengthen its weakest mechanism.")
    return Step("remedy", (text,), pf)


def for_pipe(name: str, chainage: float, pf: float) -> Step:
    text = Text(
        "Pipe '{name}' fails the 1 % criterion at {chainage:.0f} m. Move it, replace it or protect the dike.",
        name=name,
        chainage=chainage,
    )
    return Step("remedy", (text,), pf)


def for_unjudged_pipes(count: int) -> Step:
    text = Text("Pipes that cannot be judged yet: {count}. Their notes say what they lack.", count=count)
    return Step("data", (text,))


def for_more_pipes(count: int) -> Step:
    return Step("remedy", (Text("{count} more pipes fail here: see their verdicts.", count=count),), 0.0)


def for_gaps(entries: list[Entry]) -> Step:
    """`entries` are those of the cross-sections that lack a result, or else the section's own."""
    reasons = [entry.text for entry in notes.reasons(entries) if entry.code != assembly.RESULTS_LACKING.code]
    if not reasons:
        return Step("data", (Text("Complete the data: the notes of the cross-sections say what they lack."),))
    return Step("data", (Text("Complete the data, since {reason}.", reason=reasons[0]),))


def for_doubts(entries: list[Entry]) -> list[Step]:
    return [
        Step("doubt", (Text("Clear the doubt '{code}'.", code=code), Text(DECLARED[code].remedy)))
        for code in notes.doubts_of(entries)
    ]
