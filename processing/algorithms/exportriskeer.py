"""The algorithm `dikescan:exportriskeer`."""

from __future__ import annotations

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import QgsCoordinateReferenceSystem

from ...core.language import Text
from .. import parameters as p
from ..base import EXPORTS, Algorithm

if TYPE_CHECKING:
    from ..run import Run


class ExportRiskeer(Algorithm):
    """Writes what Riskeer imports, in RD New: surface lines with their characteristic points, sections with their
    reference line, and .prfl dike profiles with their points.

    The files follow the rules of Riskeer's importers. They were not opened in Riskeer itself.
    """

    TITLE = "Export to Riskeer"
    GROUP = EXPORTS
    PARAMETERS = (
        p.table_input("Cross-sections, with their lines. A selection needs the trajectory too."),
        replace(p.TRAJECTORY, help="Riskeer's reference line. Else the line is rebuilt from the input.", optional=True),
        p.SECTIONS,
        p.ASSEMBLING[0],
        p.FolderOutput("FOLDER", "Folder", "Files of the same name are replaced."),
    )

    def compute(self, run: Run) -> dict[str, str]:
        from ...core.formats.riskeer.export import export
        from ..layers.crs import RD_NEW
        from ..layers.folder import write_folder
        from ..layers.riskeer import shapefile

        run.crs = QgsCoordinateReferenceSystem(RD_NEW)  # Riskeer knows no other
        layers = (run.source("INPUT").table, run.table("TRAJECTORY"), run.table("SECTIONS"))
        made = export(*layers, run.settings.section_length, run.progress)
        files = {name: text.encode("utf-8") for name, text in made.texts.items()}
        for name, table in made.shapefiles.items():
            files |= shapefile(name, table, run.crs)
        folder = Path(self.parameterAsString(run.parameters, "FOLDER", run.context))
        run.progress.reach(1.0)
        write_folder(folder, files, self.files_read)
        made.warn_of_older((file.name for file in folder.iterdir()), run.progress)
        run.progress.info(Text("{count} files for Riskeer are in '{folder}'.", count=len(files), folder=folder))
        return {"FOLDER": str(folder)}
