"""The algorithm `dikescan:importsoil`."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingParameterDefinition, QgsProcessingParameterEnum

from ...core.language import tr
from .. import compat
from .. import parameters as p
from ..base import IMPORTS, Algorithm

if TYPE_CHECKING:
    from ..layers.writing import Result
    from ..run import Run

_MECHANISMS = ("auto", "piping", "stability")


@dataclass(frozen=True)
class _Mechanism(p.Parameter):
    default: str = "auto"

    def _create(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterEnum(
            self.name, tr(self.label), list(_MECHANISMS), defaultValue=self.default, usesStaticStrings=True
        )


class ImportSoil(Algorithm):
    """Reads the subsoil scenarios of a D-Soil Model file, as the soil layers of an assessment.

    Each layer of each scenario becomes a row on the line of its segment, with the weight, permeability, grain size and
    strengths that the file gives. 2D profiles are counted, and not read.
    """

    TITLE = "Import a D-Soil Model file"
    GROUP = IMPORTS
    PARAMETERS = (
        p.File("INPUT", "D-Soil Model file", "Of at most 1 GB.", "D-Soil Model (*.soil)"),
        _Mechanism("MECHANISM", "Segments to read", "auto: those for piping, or else those for stability."),
        p.Text("SEGMENT", "Only this segment", "Its name. It comes without its line, and so holds for the whole dike."),
        p.Output("OUTPUT", "Soil layers", "A row per layer, in RD New.", "soil_layers", compat.LINES, False),
    )

    def compute(self, run: Run) -> dict[str, Result]:
        from ...core.columns.typed import option_of
        from ...core.formats.soil import CRS, dsoil
        from ..layers.writing import Result

        path = Path(self.parameterAsFile(run.parameters, "INPUT", run.context))
        mechanism, segment = (
            self.parameterAsString(run.parameters, name, run.context) for name in ("MECHANISM", "SEGMENT")
        )
        run.crs = QgsCoordinateReferenceSystem(CRS)
        layers = dsoil.read_soil(path, option_of("MECHANISM", mechanism, _MECHANISMS), segment, run.progress)
        return {"OUTPUT": Result(layers, shape="LineString")}
