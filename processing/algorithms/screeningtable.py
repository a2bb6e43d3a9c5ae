"""The algorithm `dikescan:screeningtable`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import parameters as p
from ..base import Algorithm

if TYPE_CHECKING:
    from ..layers.writing import Result
    from ..run import Run


class ScreeningTable(Algorithm):
    """Derives a simple test for your own dike: the largest admissible diameter by substance, material, pressure and
    location, for pipes that run beside it.

    The locations are 10 m in front of the outer toe, the middle of the crest, 3 m up from the inner toe, and 1, 10 and
    25 m behind it. The table holds for the chosen cross-section and norm only.
    """

    TITLE = "Screening table for pipelines"
    GROUP = "Pipelines"
    PARAMETERS = (
        p.table_input("One cross-section with its data, or a row with a standard profile and the soils."),
        p.Setting("CHAINAGE", "Chainage of the cross-section [m]", "When the input holds several.", advanced=False),
        p.Setting("PIPE_DEPTH", "Cover on the pipes [m]", "The same for all.", advanced=False),
        *(*p.METHOD, *p.NORM, *p.DAMAGING, *p.SLIDING, *p.BUDGETS),
        p.Output("OUTPUT", "Screening table", "A row per kind of pipe and location.", "screening", optional=False),
    )

    def compute(self, run: Run) -> dict[str, Result]:
        from ...core.pipelines.screening import screening_table
        from ..layers.writing import Result

        return {"OUTPUT": Result(screening_table(run.source("INPUT").table, run.settings, run.progress))}
