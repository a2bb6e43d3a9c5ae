"""The algorithm `dikescan:importwaterlevels`."""

from __future__ import annotations

from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingParameterDefinition, QgsProcessingParameterEnum

from ...core.errors import InputError
from ...core.language import tr
from .. import parameters as p
from ..base import IMPORTS, Algorithm

if TYPE_CHECKING:
    from ..layers.writing import Result
    from ..run import Run

#: Per option of QUANTITY, the column that it asks for.
_QUANTITIES = {"auto": "", "water_level": "level", "required_crest": "required_crest"}


@dataclass(frozen=True)
class _Quantity(p.Parameter):
    default: str = "auto"

    def _create(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterEnum(
            self.name, tr(self.label), list(_QUANTITIES), defaultValue=self.default, usesStaticStrings=True
        )


class ImportWaterLevels(Algorithm):
    """Reads Hydra-NL's result table and hfreq.txt, and Hydra-Ring's design tables, as a row per location and level.

    A location's name is the file's, or else its folder's. With the locations as points, the result serves as the water
    levels of an assessment; without them, as its water-level curves.

    Tables of required crest levels (ffq.txt, or those in a folder such as Overslag) are no water levels: they get the
    column required_crest, and serve as the required crest levels of an assessment.
    """

    TITLE = "Import water levels"
    GROUP = IMPORTS
    PARAMETERS = (
        p.File("INPUT", "File", "One table. On the command line it may be a folder.", optional=True),
        p.Folder("FOLDER", "Or a folder", "Its subfolders are searched too."),
        p.Layer("LOCATIONS", "Locations", "An HRD database, or a layer with names in the column location or name."),
        _Quantity(
            "QUANTITY",
            "Kind of levels",
            "water_level or required_crest. auto goes by the files, and takes the water levels where there are both.",
        ),
        p.Output("OUTPUT", "Water levels", "With the columns location, level and frequency.", "levels", optional=False),
    )

    def compute(self, run: Run) -> dict[str, Result]:
        from ...core.columns.typed import option_of
        from ...core.formats.hydra import read_levels
        from ...core.formats.tables import is_hrd
        from ...core.formats.tables.roles import as_points
        from ..layers.crs import RD_NEW
        from ..layers.writing import Result

        given = [name for name in ("INPUT", "FOLDER") if run.given(name)]
        if len(given) != 1:
            raise InputError("Give either a file as INPUT or a folder as FOLDER.")
        path = Path(self.parameterAsFile(run.parameters, given[0], run.context))
        chosen = self.parameterAsString(run.parameters, "QUANTITY", run.context) or "auto"
        wanted = _QUANTITIES[option_of("QUANTITY", chosen, tuple(_QUANTITIES))]
        places = run.optional_source("LOCATIONS")
        levels = read_levels(path, places.table if places else None, run.progress, wanted)
        file = run.inputs["LOCATIONS"].path if places else None
        if places and not (file and is_hrd(file)):
            return {"OUTPUT": Result(levels, places)}
        run.crs = QgsCoordinateReferenceSystem(RD_NEW)  # Hydra knows no other
        return {"OUTPUT": Result(as_points(levels), shape="Point")}
