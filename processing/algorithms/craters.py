"""The algorithm `dikescan:craters`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import parameters as p
from ..base import Algorithm

if TYPE_CHECKING:
    from ..layers.writing import Result
    from ..run import Run


class Craters(Algorithm):
    """Computes the crater that each gas or water pipe would leave if it burst, its failure rate, and the statutory
    simple test.

    A line becomes its damage zone: all the ground that a crater could take. A table without geometry stays a table.
    """

    TITLE = "Damage zones of pipelines"
    GROUP = "Pipelines"
    PARAMETERS = (
        p.table_input("Pipes, with substance, material, diameter, pressure and depth."),
        p.table_output("Damage zones", "craters"),
    )

    def compute(self, run: Run) -> dict[str, Result]:
        from ...core.pipelines.pipes import damage_zones
        from ..layers.writing import Result

        source = run.source("INPUT")
        return {"OUTPUT": Result(damage_zones(source.table, run.progress), source, "MultiPolygon")}
