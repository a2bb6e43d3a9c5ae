"""The algorithm `dikescan:compare`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import compat
from .. import parameters as p
from ..base import REMEDIES, Algorithm

if TYPE_CHECKING:
    from ..layers.writing import Result
    from ..run import Run


class Compare(Algorithm):
    """Sets the sections of two runs side by side: their classes, probabilities and betas, and whether each has become
    better or worse.

    Sections are matched on the map, or else by trajectory and chainage. Where the runs differ in their sections, or in
    what they cover, the numbers are given without a judgement, and the note says why.
    """

    TITLE = "Compare two runs"
    GROUP = REMEDIES
    PARAMETERS = (
        p.Layer("BEFORE", "Sections before", "Of the first run.", optional=False),
        p.Layer("AFTER", "Sections after", "Of the second run.", optional=False),
        p.Layer("MEASURES", "Measures", "Those designed for the first run. They add the advice and its cost."),
        p.Layer("SCENARIOS", "Scenarios after", "With the measures, they tell whether other inputs have changed too."),
        p.Output(
            "OUTPUT", "Comparison", "A row per section.", "comparison", compat.LINES, optional=False, stamp=p.Stamp.NONE
        ),
    )

    def compute(self, run: Run) -> dict[str, Result]:
        from ...core.advice.comparison import compare
        from ..layers.writing import Result

        after, before = run.source("AFTER").table, run.source("BEFORE").table
        compared = compare(before, after, run.table("MEASURES"), run.table("SCENARIOS"))
        return {"OUTPUT": Result(compared, shape="MultiLineString")}
