"""The algorithm `dikescan:importwaterlevels`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from ...core.errors import InputError
from .. import parameters as p
from ..base import IMPORTS, Algorithm

if TYPE_CHECKING:
    from ..layers.writing import Result
    from ..run import Run


class ImportWaterLevels(Algorithm):
    """Reads hfreq.txt of Hydra-NL and design tables of Hydra-Ring, as a row per location and level.

    A location's name is the file's, or else its folder's. With the locations as points, the result serves as the water
    levels of an assessment; without them, as its water-level curves.

    Hydra-NL's table of many locations is read too. Tables of required crest levels (ffq.txt, or those in a folder such
    as Overslag) are no water levels: they get the column required_crest.
    """

    TITLE = "Import water levels"
    GROUP = IMPORTS
    PARAMETERS = (
        p.File("INPUT", "File", "One table. On the command line it may be a folder.", optional=True),
        p.Folder("FOLDER", "Or a folder", "Its subfolders are searched too."),
        p.Layer("LOCATIONS", "Locations", "With their names in the column location or name."),
        p.Output("OUTPUT", "Water levels", "With the columns location, level and frequency.", "levels", optional=False),
    )

    def compute(self, run: Run) -> dict[str, Result]:
        from ...core.formats.hydra import read_levels
        from ..layers.writing import Result

        given = [name for name in ("INPUT", "FOLDER") if run.given(name)]
        if len(given) != 1:
            raise InputError("Give either a file as INPUT or a folder as FOLDER.")
        path, places = (
            Path(self.parameterAsFile(run.parameters, given[0], run.context)),
            run.optional_source("LOCATIONS"),
        )
        return {"OUTPUT": Result(read_levels(path, places.table if places else None, run.progress), places)}
