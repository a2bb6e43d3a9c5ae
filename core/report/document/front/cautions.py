"""What a reader must know beside a verdict or a map, because it makes them mean less than they seem to."""

from __future__ import annotations

from dataclasses import dataclass

from ....language import tr
from ...legend import texts
from ...results import Results
from ..blocks import Paragraph
from ..cells import BAD, UNSURE
from ..doubts import Doubt


@dataclass(frozen=True)
class Caution:
    sentence: str
    #: For the foot of each page, since a page may be passed on alone.
    short: str


def of_the_run(results: Results) -> list[Caution]:
    """Why this is not the whole dike as it is today."""
    found, offset = [], results.settings.level_offset
    if results.filter:
        sentence = tr(
            "The sections are filtered by '{filter}'. The verdict is on the whole trajectory; the rest of this "
            "report leaves sections out.",
            filter=results.filter,
        )
        found.append(Caution(sentence, tr("Some sections are left out")))
    if results.has_planned_measures:
        sentence = tr("This is the dike with planned measures, and not the dike as it is.")
        found.append(Caution(sentence, tr("With planned measures")))
    if offset:
        short = tr("All water levels are changed by {offset:+g} m", offset=offset)
        found.append(Caution(f"{short}.", short))
    return found


def before_the_verdict(results: Results) -> list[Paragraph]:
    return [Paragraph(caution.sentence, fill=UNSURE) for caution in of_the_run(results)]


def after_the_verdict(results: Results, doubts: list[Doubt]) -> list[Paragraph]:
    """A trajectory can pass with a pipe that does not, and with doubts that were set aside."""
    verdicts = [] if results.pipelines is None else texts(results.pipelines, "verdict")
    failing, unjudged = verdicts.count("fail"), verdicts.count("incomplete")
    said = [tr("Pipes that endanger the dike: {count}.", count=failing)] if failing else []
    said += [tr("Pipes that cannot be judged yet: {count}.", count=unjudged)] if unjudged else []
    found = [Paragraph(" ".join(said), fill=BAD if failing else UNSURE)] if said else []
    if accepted := ", ".join(doubt.label for doubt in doubts if doubt.is_accepted):
        sentence = tr("The verdict sets aside doubts that the engineer answers for: no. {numbers}.", numbers=accepted)
        found.append(Paragraph(sentence, fill=UNSURE))
    return found
