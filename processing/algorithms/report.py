"""The algorithm `dikescan:report`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...core.language import tr
from .. import compat
from .. import parameters as p
from ..base import Algorithm

if TYPE_CHECKING:
    from ..run import Run


class Report(Algorithm):
    """Writes the report of an assessment: a PDF with map sheets, a picture, a web page and a spreadsheet. Each
    records the inputs, settings, defaults and version.

    The summary, cross-sections and pipelines of the same run are found in the sections' GeoPackage, or in the project.
    To change the PDF, save the project, edit its print layout, and choose that as LAYOUT.
    """

    TITLE = "Report"
    GROUP = ""
    PARAMETERS = (
        p.table_input("The sections of an assessment."),
        p.Raster("BACKGROUND", "Background", "A map or terrain model to draw under the results."),
        p.Text("TITLE", "Title", "On the first page."),
        p.Layout("LAYOUT", "Print layout", "One of the project's, to export in place of a new one."),
        p.FileOutput("PDF", "PDF", "Overview, reliability chart, map sheets and record.", "PDF (*.pdf)"),
        p.FileOutput("PNG", "Picture", "The first page, with the record in its metadata.", "PNG (*.png)"),
        p.FileOutput("HTML", "Web page", "One file, with the tables of sections and pipelines.", "HTML (*.html)"),
        p.FileOutput("XLSX", "Spreadsheet", "A sheet per result table.", "Excel (*.xlsx)"),
        p.FileOutput("PROJECT", "Project with the layout", "To edit the layout in.", "QGIS (*.qgz)"),
    )

    def flags(self) -> Any:
        return super().flags() | compat.NO_THREADING

    def compute(self, run: Run) -> dict[str, str]:
        from ...core.errors import InputError
        from ..layers.disk.inputs import Read, behind
        from ..layers.resultset import ResultSet
        from ..maps import outdated, reportfiles, reporting

        def asked(name: str) -> tuple[Any, ...]:
            return run.parameters, name, run.context

        outputs = [parameter.name for parameter in self.PARAMETERS if isinstance(parameter, p.FileOutput)]
        files = {
            name: reportfiles.named(name, Path(self.parameterAsFileOutput(*asked(name))))
            for name in outputs
            if run.given(name)
        }
        if not files:
            raise InputError("There is nothing to write. Give a file for PDF, PNG, HTML, XLSX or PROJECT.")
        others = [*run.context.temporaryLayerStore().mapLayers().values()]
        others += run.context.project().mapLayers().values() if run.context.project() else []
        found = ResultSet.around(run.layer("INPUT"), others)
        results, title = found.read(), self.parameterAsString(*asked("TITLE")) or tr("Reliability of the dike")
        project, layout = None, self.parameterAsLayout(*asked("LAYOUT")) if run.given("LAYOUT") else None
        if run.given("LAYOUT") and (layout is None or "PROJECT" in files):
            raise InputError("LAYOUT must be a layout of the open project, and cannot go with PROJECT.")
        read = self.files_read + behind([*found.layers.values(), *(reporting.drawn_in(layout) if layout else [])])
        if run.context.project() and run.context.project().fileName():
            open_project = Path(run.context.project().fileName()).resolve()
            read.append(Read(open_project.name, open_project))
        reporting.check_files(results, files, read)
        if layout is not None and outdated.shows_other_run(layout, found.layers["sections"]):
            raise InputError("LAYOUT shows the verdict of another run. Leave it empty to get a new one.")
        if layout is None:
            background = [run.layer("BACKGROUND")] if run.given("BACKGROUND") else []
            project, layout = reporting.default_layout(found, results, background, title)
        run.progress.reach(0.3)
        try:
            reporting.export(results, layout, title, files)
        finally:
            del layout  # before its project
            if project is not None:
                project.clear()
        return {name: str(path) for name, path in files.items()}
