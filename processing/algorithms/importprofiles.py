"""The algorithm `dikescan:importprofiles`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import QgsCoordinateReferenceSystem

from .. import compat
from .. import parameters as p
from ..base import IMPORTS, Algorithm

if TYPE_CHECKING:
    from ..layers.writing import Result
    from ..run import Run


class ImportProfiles(Algorithm):
    """Reads surveyed profiles as 3D lines: from a surface-line file with a profile per row, or from a table with a
    profile name, x, y and z per row.
    """

    TITLE = "Import profiles"
    GROUP = IMPORTS
    PARAMETERS = (
        p.File("INPUT", "File", "A CSV file or a spreadsheet."),
        p.Crs("CRS", "CRS", "Of x and y."),
        p.Output("OUTPUT", "Surveyed profiles", "With their name in profile_id.", "surveys", compat.LINES, False),
    )

    def compute(self, run: Run) -> dict[str, Result]:
        from ...core.formats.surfacelines import from_points, is_local
        from ...core.formats.tables import prepared, read_table
        from ..layers.writing import Result

        path = Path(self.parameterAsFile(run.parameters, "INPUT", run.context))
        run.crs = self.parameterAsCrs(run.parameters, "CRS", run.context)
        table = read_table(path, "PROFILES", name=path.name, progress=run.progress)
        if table.geometry is None:
            points = prepared(table, "PROFILES", run.progress)
            run.crs = QgsCoordinateReferenceSystem() if is_local(points) else run.crs
            table = from_points(points, run.progress)
        return {"OUTPUT": Result(table, shape="LineStringZ")}
