"""The algorithm `dikescan:importstix`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from ...core.errors import InputError
from .. import parameters as p
from ..base import IMPORTS, Algorithm

if TYPE_CHECKING:
    from ..layers.writing import Result
    from ..run import Run


class ImportStix(Algorithm):
    """Reads D-Stability files as a row per calculation, with the file's own layers, stages, water lines and factor.

    The check of inner-slope stability takes these rows with only a norm added. What DikeScan does not model is named
    in the note, as a doubt where it could make the result look better. No names of people are read.
    """

    TITLE = "Import from D-Stability"
    GROUP = IMPORTS
    PARAMETERS = (
        p.File("INPUT", "File", "One D-Stability file.", "D-Stability (*.stix)", optional=True),
        p.Folder("FOLDER", "Or a folder", "Its subfolders are searched too."),
        p.Output("OUTPUT", "D-Stability slopes", "A row per calculation, without geometry.", "stix", optional=False),
    )

    def compute(self, run: Run) -> dict[str, Result]:
        from ...core.formats.stix.importing import read_stix
        from ..layers.writing import Result

        given = [name for name in ("INPUT", "FOLDER") if run.given(name)]
        if len(given) != 1:
            raise InputError("Give either a file as INPUT or a folder as FOLDER.")
        path = Path(self.parameterAsFile(run.parameters, given[0], run.context))
        return {"OUTPUT": Result(read_stix(path, run.progress))}
