"""The algorithm `dikescan:piping`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import parameters as p
from ..base import Algorithm

if TYPE_CHECKING:
    from ..layers.writing import Result
    from ..run import Run


class Piping(Algorithm):
    """Checks each row for uplift, heave and backward erosion. Piping needs all three.

    On a cross-section the whole hinterland is searched for the governing exit. A row of a plain table describes one
    exit: it needs a water level, polder_level, cover_thickness, cover_weight, aquifer_thickness, aquifer_k, d70 and
    seepage_length.
    """

    TITLE = "3. Check piping"
    PARAMETERS = (
        p.table_input("Cross-sections with data, or any table with the piping columns."),
        *(*p.METHOD, *p.NORM, *p.BUDGETS),
        *(p.table_output("Piping", "cross_sections"), p.OUT_FRAGILITY),
    )

    def compute(self, run: Run) -> dict[str, Result]:
        from ...core.checks.piping.check import check_piping
        from ..extras import with_fragility

        source = run.source("INPUT")
        return with_fragility(run, source, lambda progress: check_piping(source.table, run.settings, progress))
