"""The algorithm `dikescan:stability`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import parameters as p
from ..base import Algorithm

if TYPE_CHECKING:
    from ..layers.writing import Result
    from ..run import Run


class Stability(Algorithm):
    """Finds the critical slide of the inner slope by Bishop and Uplift-Van, and its probability.

    Each soil needs a unit weight and a friction angle or SHANSEP parameters: in columns such as core_weight and
    cover_su_ratio, or in a layer table. Without them there is no result. With spreads and a water-level curve the
    probability comes from a fragility curve, and else from the calibrated safety factor.

    Rows that were imported from D-Stability bring their own soils and water lines, and need only a norm.
    """

    TITLE = "6. Check inner-slope stability"
    PARAMETERS = (
        p.table_input("Cross-sections with data, or a table with crest_level, ground_level and the soils."),
        *(p.LAYERS, *p.METHOD, *p.NORM, *p.SLIDING, *p.BUDGETS),
        *(p.table_output("Inner-slope stability", "cross_sections"), p.OUT_SLIP_SURFACES, p.OUT_FRAGILITY),
    )

    def compute(self, run: Run) -> dict[str, Result]:
        from ...core.checks.stability.check import check_stability, slip_surfaces
        from ...core.inputs.attach import Data, attach
        from ..extras import with_fragility
        from ..layers.writing import Result

        source, layers = run.source("INPUT"), run.table("LAYERS")
        table = (
            source.table
            if layers is None
            else attach(source.table, Data(layers=layers), run.settings, run.progress.part(0, 0.05))
        )
        results = with_fragility(run, source, lambda progress: check_stability(table, run.settings, progress))
        if run.given("OUT_SLIP_SURFACES"):
            results["OUT_SLIP_SURFACES"] = Result(slip_surfaces(results["OUTPUT"].table), shape="LineStringZ")
        return results
