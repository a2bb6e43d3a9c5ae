"""The algorithm `dikescan:pipegrowth`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import parameters as p
from ..base import Algorithm

if TYPE_CHECKING:
    from ..layers.writing import Result
    from ..run import Run


class PipeGrowth(Algorithm):
    """Follows the length of a pipe through the floods of a run of years, with flood fighting and recovery, and gives
    its probability of breaking through beside that of instantaneous failure.

    This is not the statutory method. It does not hold where a pipeline or a structure crosses the dike.
    """

    TITLE = "Piping in time"
    PARAMETERS = (
        p.table_input("Any table that the piping check takes, with a water-level curve."),
        *(p.HYDROGRAPH, p.PIPELINES, *p.GROWING),
        p.Setting("SAMPLES", "Samples for plain Monte Carlo", "As a check. 0 is the fast method."),
        *(*p.METHOD[1:], *p.NORM, *p.SLIDING, *p.BUDGETS),
        p.table_output("Piping in time", "cross_sections"),
        p.Output("OUT_YEARS", "Probability by year", "A row per row and year.", "years", by_default=False),
    )

    def compute(self, run: Run) -> dict[str, Result]:
        from ...core.checks.growth.check import check_growth, years
        from ...core.checks.growth.smallslides import check_interaction
        from ..layers.writing import Result

        source, split = run.source("INPUT"), 0.5 if run.settings.interaction == "on" else 1.0
        table = check_growth(
            source.table, run.settings, run.flood(), run.table("PIPELINES"), run.progress.part(0, split)
        )
        if run.settings.interaction == "on":
            table = check_interaction(table, run.settings, run.progress.part(split, 1.0))
        return {"OUTPUT": Result(table, source), "OUT_YEARS": Result(years(table))}
