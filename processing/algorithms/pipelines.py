"""The algorithm `dikescan:pipelines`."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from .. import parameters as p
from ..base import Algorithm

if TYPE_CHECKING:
    from ..layers.writing import Result
    from ..run import Run


class Pipelines(Algorithm):
    """Lets each pipe fail at every point along its line, and finds what that does to piping, stability and overtopping.

    A pipe passes when, over its worst 100 m, the probability that it fails and the dike then fails stays under 1 % of
    the requirement. A pipe that cannot be judged is incomplete, and a doubt on the cross-sections that it reaches.
    """

    TITLE = "7. Check pipelines"
    PARAMETERS = (
        p.table_input("Cross-sections, after the other checks."),
        replace(p.PIPELINES, optional=False),
        *(*p.METHOD, *p.NORM, *p.DAMAGING, p.DISUSED, *p.SLIDING, *p.BUDGETS),
        *(p.table_output("Cross-sections with pipelines", "cross_sections"), p.OUT_PIPELINES),
    )

    def compute(self, run: Run) -> dict[str, Result]:
        from ...core.pipelines.verdicts import check_pipelines
        from ..layers.writing import Result

        source, pipes = run.source("INPUT"), run.source("PIPELINES")
        checked = check_pipelines(source.table, pipes.table, run.settings, run.progress)
        return {"OUTPUT": Result(checked.cross_sections, source), "OUT_PIPELINES": Result(checked.pipelines, pipes)}
