"""The algorithm `dikescan:report`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING, Any

from ...core.language import tr
from .. import compat
from .. import parameters as p
from ..base import Algorithm
from .assemble import Assemble
from .assess import Assess
from .designmeasures import DesignMeasures

if TYPE_CHECKING:
    from qgis.core import QgsVectorLayer

    from ...core.report.document.blocks import Cover
    from ..run import Run


def cover_of(sections: QgsVectorLayer, title: str, author: str, revision: str) -> Cover:
    """The maps take the scheme and the mechanism that the layer shows."""
    from ...core.report.document.blocks import Cover
    from ..layers.resultset import file_of
    from ..maps.styles import colouring_of

    def labels(*algorithms: type[Algorithm]) -> dict[str, str]:
        return {own.name: own.label for algorithm in algorithms for own in algorithm.PARAMETERS}

    path = file_of(sections)
    return Cover(
        title.strip() or tr("Reliability of the dike"),
        author.strip(),
        revision.strip(),
        path.name if path else sections.name(),
        colouring_of(sections),
        labels(Assemble, Assess),
        labels(DesignMeasures),
    )


class Report(Algorithm):
    """Writes the report of an assessment: a PDF to sign, a web page with the same content, a spreadsheet and a
    picture. Each records the inputs, settings, defaults and version.

    The summary, cross-sections and pipelines of the same run are found in the sections' GeoPackage, or in the project.
    To change the PDF, save the project, edit its print layout, and choose that as LAYOUT.
    """

    TITLE = "Report"
    GROUP = ""
    PARAMETERS = (
        p.table_input("The sections of an assessment."),
        p.Raster("BACKGROUND", "Background", "A map or terrain model to draw under the results."),
        p.Text("TITLE", "Title", "On the first page."),
        p.Text("AUTHOR", "Author", "For the title block. The project's author when absent."),
        p.Text("REVISION", "Version of the report", "For the title block, such as 'draft 2'."),
        p.Layout("LAYOUT", "Print layout", "One of the project's, to export in place of a new one."),
        p.FileOutput("PDF", "PDF", "The verdict, maps, tables, cross-sections and record.", "PDF (*.pdf)"),
        p.FileOutput("PNG", "Picture", "The verdict and the map, with the record in its metadata.", "PNG (*.png)"),
        p.FileOutput("HTML", "Web page", "One file with all that the PDF has, and a map to click.", "HTML (*.html)"),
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
        from ..maps.backdrop import Backdrop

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
        results, sections = found.read().with_next_steps(run.progress.silent()), found.layers["sections"]
        title, author, revision = (self.parameterAsString(*asked(name)) for name in ("TITLE", "AUTHOR", "REVISION"))
        author = author or (run.context.project().metadata().author() if run.context.project() else "")
        project, layout = None, self.parameterAsLayout(*asked("LAYOUT")) if run.given("LAYOUT") else None
        if run.given("LAYOUT") and (layout is None or "PROJECT" in files):
            raise InputError("LAYOUT must be a layout of the open project, and cannot go with PROJECT.")
        read = self.files_read + behind([*found.layers.values(), *(reporting.drawn_in(layout) if layout else [])])
        if run.context.project() and run.context.project().fileName():
            open_project = Path(run.context.project().fileName()).resolve()
            read.append(Read(open_project.name, open_project))
        reporting.check_files(results, files, read)
        if layout is not None and outdated.shows_other_run(layout, sections):
            raise InputError("LAYOUT shows the verdict of another run. Leave it empty to get a new one.")
        background = [run.layer("BACKGROUND")] if run.given("BACKGROUND") else []
        cover = cover_of(sections, title, author, revision)
        report = reporting.Report(results, cover, Backdrop(background, sections.crs()), run.progress)
        try:
            if layout is not None:
                report.save_from(layout, files)
            else:
                if "PROJECT" in files:
                    project, layout = reporting.layout_in_own_project(found, report, background)
                report.save(files, layout)
        finally:
            del layout  # before its project
            if project is not None:
                project.clear()
        return {name: str(path) for name, path in files.items()}
