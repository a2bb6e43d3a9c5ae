"""The algorithm `dikescan:attachdata`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .. import parameters as p
from ..base import Algorithm

if TYPE_CHECKING:
    from ..layers.writing import Result
    from ..run import Run


class AttachData(Algorithm):
    """Joins subsoil, water levels and the entry point to cross-sections. A row is repeated for each subsoil scenario.

    Each place behind the dike gets the polygon that holds it, the nearest line or point, or the table's row for its
    chainage. Run it again to add a further layer, such as polder levels.
    """

    TITLE = "2. Attach subsoil and water levels"
    PARAMETERS = (
        p.table_input("Cross-sections, or any layer with a geometry or a chainage."),
        *(*p.DATA, *p.JOINING),
        p.table_output("Cross-sections with data", "terrain"),
    )

    def compute(self, run: Run) -> dict[str, Result]:
        from ...core.inputs.attach import attach
        from ..layers.writing import Result

        source = run.source("INPUT")
        return {"OUTPUT": Result(attach(source.table, run.data(), run.settings, run.progress), source)}
