"""The algorithm `dikescan:importprofiles`."""

from __future__ import annotations

from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from qgis.core import QgsCoordinateReferenceSystem, QgsProcessingContext, QgsProcessingFeedback

from ...core.errors import InputError
from .. import compat
from .. import parameters as p
from ..base import IMPORTS, Algorithm

if TYPE_CHECKING:
    from ...core.table import Table
    from ..layers.writing import Result
    from ..run import Run


def _is_riskeers(path: Path) -> bool:
    return path.is_dir() or path.suffix.lower() in (".prfl", ".shp")


class ImportProfiles(Algorithm):
    """Reads surveyed profiles as 3D lines: from a surface-line file with a profile per row, or from a table with a
    profile name, x, y and z per row.

    Riskeer's .prfl files give outer profiles with their roughness, for the overtopping check. Choose one file, their
    folder, or the point shapefile that stands beside them.
    """

    TITLE = "Import profiles"
    GROUP = IMPORTS
    PARAMETERS = (
        p.File("INPUT", "File", "A CSV file, a spreadsheet, a .prfl file, or the points of those.", optional=True),
        p.Folder("FOLDER", "Or a folder", "With .prfl files."),
        p.Layer("LOCATIONS", "Locations", "Points with ID and X0. Else the shapefile beside the .prfl files."),
        p.Crs("CRS", "CRS", "Of x and y."),
        p.Output("OUTPUT", "Surveyed profiles", "With their name in profile_id.", "surveys", compat.LINES, False),
    )

    def prepareAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> bool:
        """The shapefile beside the profiles is read too, so no output may replace it."""
        super().prepareAlgorithm(parameters, context, feedback)
        from ..layers.disk.inputs import Read
        from ..layers.riskeer import point_files

        text = self.parameterAsFile(parameters, "INPUT", context) or self.parameterAsFile(parameters, "FOLDER", context)
        with suppress(InputError):  # `compute` says what is wrong with the path
            files = point_files(Path(text)) if text and _is_riskeers(Path(text)) else []
            self.files_read += [Read(file.name, file.resolve()) for file in files]
        return True

    def compute(self, run: Run) -> dict[str, Result]:
        from ...core.formats.surfacelines import from_points, is_local
        from ...core.formats.tables import prepared, read_table
        from ..layers.writing import Result

        given = [name for name in ("INPUT", "FOLDER") if run.given(name)]
        if len(given) != 1:
            raise InputError("Give either a file as INPUT or a folder as FOLDER.")
        path = Path(self.parameterAsFile(run.parameters, given[0], run.context))
        run.crs = self.parameterAsCrs(run.parameters, "CRS", run.context)
        if _is_riskeers(path):
            return {"OUTPUT": Result(self._outer_profiles(path, run), shape="LineStringZ")}
        table = read_table(path, "PROFILES", name=path.name, progress=run.progress)
        if table.geometry is None:
            points = prepared(table, "PROFILES", run.progress)
            run.crs = QgsCoordinateReferenceSystem() if is_local(points) else run.crs
            table = from_points(points, run.progress)
        return {"OUTPUT": Result(table, shape="LineStringZ")}

    def _outer_profiles(self, path: Path, run: Run) -> Table:
        from ...core.formats.riskeer.outerprofiles import outer_profiles
        from ..layers.crs import RD_NEW
        from ..layers.riskeer import point_files, read_points

        if run.crs is None or not run.crs.isValid() or run.crs.isGeographic():
            run.crs = QgsCoordinateReferenceSystem(RD_NEW)
        points = run.table("LOCATIONS")
        if points is None:
            points = read_points(point_files(path), run.crs, run.context.transformContext(), run.progress)
        if points is None:
            run.crs = QgsCoordinateReferenceSystem()
        return outer_profiles(path.parent if path.suffix.lower() == ".shp" else path, points, run.progress)
