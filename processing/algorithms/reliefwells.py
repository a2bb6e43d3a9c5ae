"""The algorithm `dikescan:reliefwells`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import parameters as p
from ..base import Algorithm

if TYPE_CHECKING:
    from ..layers.writing import Result
    from ..run import Run


class ReliefWells(Algorithm):
    """Computes the heads and discharge of relief wells, and the uplift and heave that remain.

    The wells are lines in WELLS, or the columns well_spacing and well_penetration of the input. A row's piping
    probability becomes the smaller of that with and that without wells.
    """

    TITLE = "4. Check relief wells"
    PARAMETERS = (
        p.table_input("The output of the piping check, or any table with the well columns."),
        *(p.WELLS, *p.METHOD, *p.NORM, *p.BUDGETS),
        *(p.table_output("Piping with relief wells", "cross_sections"), p.OUT_FRAGILITY),
    )

    def compute(self, run: Run) -> dict[str, Result]:
        from ...core.checks.piping.wells import check_wells
        from ..extras import with_fragility

        source, screens = run.source("INPUT"), run.table("WELLS")
        return with_fragility(run, source, lambda progress: check_wells(source.table, screens, run.settings, progress))
