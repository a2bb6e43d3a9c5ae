"""The algorithm `dikescan:importsoundings`."""

from __future__ import annotations

import math
from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import QgsCoordinateReferenceSystem

from ...core.errors import InputError
from .. import compat
from .. import parameters as p
from ..base import IMPORTS, Algorithm

if TYPE_CHECKING:
    from ..layers.writing import Result
    from ..run import Run

_LEVELS = (-70.0, 350.0)  # m NAP


class ImportSoundings(Algorithm):
    """Reads CPTs in GEF or BRO XML, and tells sand from cover by Robertson's classification.

    Each layer becomes a point. As the subsoil of an assessment, the CPTs sharpen the scenarios of its soil layers
    within 100 m. As its soil layers, they need aquifer_k, d70 and aquifer_thickness from the subsoil: a CPT does not
    give those. Sand in the dike's own body is no aquifer.
    """

    TITLE = "Import CPTs"
    GROUP = IMPORTS
    PARAMETERS = (
        p.File(
            "INPUT", "File", "One CPT, of at most 20 MB.", "CPT (*.gef *.GEF *.xml);;All files (*.*)", optional=True
        ),
        p.Folder("FOLDER", "Or a folder", "Its subfolders are searched too."),
        p.Text(
            "GROUND_LEVEL",
            "Level of the hinterland [m NAP]",
            "To mark the dike's own sand as no aquifer in this layer. An assessment does that by its terrain anyway.",
            advanced=True,
        ),
        p.Output("OUTPUT", "CPTs", "A point per layer, in RD New.", "soundings", compat.POINTS, False),
    )

    def compute(self, run: Run) -> dict[str, Result]:
        from ...core.columns.typed import number_of
        from ...core.formats.soil import CRS, soundings
        from ..layers.writing import Result

        given = [name for name in ("INPUT", "FOLDER") if run.given(name)]
        if len(given) != 1:
            raise InputError("Give either a file as INPUT or a folder as FOLDER.")
        path, ground = Path(self.parameterAsFile(run.parameters, given[0], run.context)), math.nan
        if run.given("GROUND_LEVEL"):
            ground = number_of("GROUND_LEVEL", str(run.parameters["GROUND_LEVEL"]), _LEVELS, False)
        run.crs = QgsCoordinateReferenceSystem(CRS)
        return {"OUTPUT": Result(soundings.read_soundings(path, ground, run.progress), shape="Point")}
