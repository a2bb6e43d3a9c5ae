"""The algorithm `dikescan:designmeasures`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import compat, designparameters
from .. import parameters as p
from ..base import REMEDIES, Algorithm

if TYPE_CHECKING:
    from ..layers.writing import Result
    from ..run import Run


class DesignMeasures(Algorithm):
    """For each section that is below its target for piping, finds the cheapest well screen, the cheapest berm and the
    cheapest pair of the two, and advises the one with the lowest present value.

    The well screens and the berms include those that the assessment had, and go straight back into it as WELLS and
    BERMS. The prices are those of 2014, per metre of dike.
    """

    TITLE = "Design wells and berms"
    GROUP = REMEDIES
    PARAMETERS = (
        p.table_input("The scenarios of an assessment, or any table that the piping check takes."),
        p.SECTIONS,
        p.Layer("LAND_PRICES", "Land prices", "Polygons with land_price. They go before the setting."),
        *(
            *designparameters.TARGET,
            *designparameters.MEASURE_PRICES,
            p.ASSEMBLING[0],
            *p.METHOD,
            *p.NORM,
            *p.PIPING_BUDGET,
        ),
        p.table_output("Measures", "measures", p.Stamp.MEASURES),
        p.Output("OUT_SCREENS", "Well screens", "Advised and existing, for WELLS.", "screens", compat.LINES),
        p.Output("OUT_WELLS", "Wells", "A point per advised well.", "wells", compat.POINTS),
        p.Output("OUT_BERMS", "Berms", "Advised and existing, for BERMS.", "berms", compat.POLYGONS),
        p.Output("OUT_TOTALS", "Total costs", "A row per trajectory.", "totals"),
    )

    def compute(self, run: Run) -> dict[str, Result]:
        from ...core.design.drawings import Drawings
        from ...core.design.measures import design_measures
        from ..layers.writing import Result

        source = run.source("INPUT")
        table = design_measures(
            source.table, run.settings, run.table("SECTIONS"), run.table("LAND_PRICES"), run.progress
        )
        drawings = Drawings.of(table)
        return {
            "OUTPUT": Result(table, source),
            "OUT_SCREENS": Result(drawings.screens(), shape="LineString"),
            "OUT_WELLS": Result(drawings.wells(), shape="Point"),
            "OUT_BERMS": Result(drawings.berms(), shape="MultiPolygon"),
            "OUT_TOTALS": Result(drawings.totals()),
        }
