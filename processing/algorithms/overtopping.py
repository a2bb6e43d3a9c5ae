"""The algorithm `dikescan:overtopping`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import parameters as p
from ..base import Algorithm

if TYPE_CHECKING:
    from ..layers.writing import Result
    from ..run import Run


class Overtopping(Algorithm):
    """Computes the overtopping discharge, the required crest level and the probability of too much water over the dike.

    Slope and berm come from the profile, or the slope from outer_slope. Without wave_height or wave_loc only overflow
    counts. A stone_size adds the check of rock armour. A probability needs a water-level curve.
    """

    TITLE = "5. Check overtopping"
    PARAMETERS = (
        p.table_input("Cross-sections with data, or a table with crest_level, water levels and waves."),
        *(*p.METHOD, *p.NORM, *p.BUDGETS),
        p.table_output("Overtopping", "cross_sections"),
    )

    def compute(self, run: Run) -> dict[str, Result]:
        from ...core.checks.overtopping.check import check_overtopping
        from ..layers.writing import Result

        source = run.source("INPUT")
        return {"OUTPUT": Result(check_overtopping(source.table, run.settings, run.progress), source)}
