"""The algorithm `dikescan:importklic`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import QgsCoordinateReferenceSystem

from .. import compat
from .. import parameters as p
from ..base import Algorithm

if TYPE_CHECKING:
    from ..layers.writing import Result
    from ..run import Run


class ImportKlic(Algorithm):
    """Reads the gas and water pipes of a KLIC delivery, in IMKL 1.2 or 2.0, as a layer that the checks take.

    What the delivery does not give stays empty: the checks then take a cautious default and name it. Disused pipes are
    marked in the column condition. No contact details are read.
    """

    TITLE = "Import a KLIC delivery"
    GROUP = "Pipelines"
    PARAMETERS = (
        p.File("INPUT", "KLIC delivery", "Its zip, or the XML file in it.", "KLIC delivery (*.zip *.xml *.gml)"),
        p.Setting(
            "OTHER_PIPES",
            "Pressure sewers and heat mains",
            "skip, or include: they are checked as water mains. Pipes of the class Overig go with them.",
            advanced=False,
        ),
        p.Output("OUTPUT", "Pipelines", "A row per pipe, in RD New.", "imported_pipes", compat.LINES, False),
    )

    def compute(self, run: Run) -> dict[str, Result]:
        from ...core.formats import klic
        from ..layers.writing import Result

        path = Path(self.parameterAsFile(run.parameters, "INPUT", run.context))
        run.crs = QgsCoordinateReferenceSystem(klic.CRS)
        pipes = klic.read_klic(path, run.settings.other_pipes == "include", run.progress)
        in_3d = any(shape is not None and shape.has_z for shape in pipes.shapes())
        return {"OUTPUT": Result(pipes, shape="MultiLineStringZ" if in_3d else "MultiLineString")}
