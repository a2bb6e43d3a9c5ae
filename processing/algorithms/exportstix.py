"""The algorithm `dikescan:exportstix`."""

from __future__ import annotations

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from qgis.core import QgsProcessingParameterDefinition, QgsProcessingParameterEnum

from ...core.language import Text, tr
from .. import parameters as p
from ..base import EXPORTS, Algorithm

if TYPE_CHECKING:
    from ...core.settings import Settings
    from ...core.table import Table
    from ..run import Run


@dataclass(frozen=True)
class _Rows(p.Parameter):
    options: tuple[str, ...] = ("worst", "all")
    default: str = "worst"

    def _create(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterEnum(
            self.name, tr(self.label), list(self.options), defaultValue=self.default, usesStaticStrings=True
        )


class ExportStix(Algorithm):
    """Writes a D-Stability file for each chosen cross-section and scenario.

    It has the layers, soils, water lines, state and traffic load that DikeScan used, and a search area around its
    slide. Where a slope beside the cross-section governs, the file holds that one. A file that was saved in D-Stability
    is never replaced.
    """

    TITLE = "Export to D-Stability"
    GROUP = EXPORTS
    PARAMETERS = (
        p.table_input("The scenarios or cross-sections of a run that checked inner-slope stability."),
        _Rows(
            "ROWS",
            "Rows to export",
            "worst: of each section that misses its requirement for inner-slope stability, the weakest row. all: "
            "every row. Selected features are all exported.",
        ),
        p.SECTIONS,
        *(p.METHOD[0], p.NORM[0], *p.SLIDING),
        p.FolderOutput("FOLDER", "Folder", "For the .stix files. It is made if need be."),
    )

    def compute(self, run: Run) -> dict[str, str]:
        from ...core.columns.typed import option_of
        from ...core.formats.stix.choice import worst_that_miss
        from ..layers.folder import write_stix

        folder = Path(self.parameterAsString(run.parameters, "FOLDER", run.context))
        rows = run.source("INPUT").table
        settings = self._settings(run, rows)
        choice = option_of("ROWS", self.parameterAsString(run.parameters, "ROWS", run.context), _Rows.options)
        if choice == "worst" and not getattr(run.parameters["INPUT"], "selectedFeaturesOnly", False):
            rows = rows.take(worst_that_miss(rows, settings, run.table("SECTIONS"), run.progress))
            if not len(rows):
                run.progress.warn(
                    Text("No row misses its requirement for inner-slope stability. Select some, or set ROWS to all.")
                )
        written = write_stix(folder, rows, settings, run.progress, self.files_read)
        run.progress.info(Text("D-Stability files in '{folder}': {count}.", folder=folder, count=len(written)))
        return {"FOLDER": str(folder)}

    def _settings(self, run: Run, rows: Table) -> Settings:
        """Those that the table records, but for what is asked otherwise here."""
        from ...core.report.results import settings_of

        asked = {own.name.lower(): own.default for own in self.PARAMETERS if isinstance(own, p.Setting)}
        values = {name: getattr(run.settings, name) for name in asked}
        changed = {name: value for name, value in values.items() if value == value and value != asked[name]}
        return replace(settings_of(rows), **changed)
