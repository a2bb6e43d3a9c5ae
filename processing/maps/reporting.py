"""Writing the report's files."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from qgis.core import QgsFeatureRequest, QgsLayoutItemMap, QgsMapLayer, QgsPrintLayout, QgsProject
from qgis.PyQt.QtGui import QImage

from ...core.language import Text
from ...core.progress import SILENT, Progress
from ...core.report.document import contents
from ...core.report.document.blocks import Cover, Document
from ...core.report.document.pages import Placed
from ...core.report.document.web import web_page
from ...core.report.results import Results
from ..layers.disk.inputs import Read
from ..layers.resultset import ResultSet
from ..layers.staging import Staging
from . import layout, outdated, painting, reportfiles, reportsheets, styles
from .backdrop import Backdrop
from .reportsheets import titles

#: From the top down.
DRAWN = ("pipelines", "sections", "craters")


@dataclass(frozen=True)
class Report:
    """The files of one set of results. Without a layout, it is all done in whichever thread asks."""

    results: Results
    cover: Cover
    backdrop: Backdrop | None = None
    progress: Progress = SILENT

    @cached_property
    def _contents(self) -> Document:
        return contents.report(self.results, self.cover, self.progress.part(0.0, 0.7))

    @cached_property
    def document(self) -> Document:
        drawn = self._contents
        return self.backdrop.under(drawn, self.progress.part(0.7, 0.8)) if self.backdrop else drawn

    @cached_property
    def pages(self) -> list[list[Placed]]:
        return painting.typeset(self._contents)

    def _pdf(self) -> bytes:
        return painting.pdf(self.document, self.pages, self.progress.part(0.8, 0.95))

    def _png(self, image: QImage | None) -> bytes:
        if image is None:
            poster = contents.poster(self.results, self.cover)
            image = painting.image(self.backdrop.under(poster) if self.backdrop else poster)
        lines = reportsheets.record_lines(self.results, self.cover)
        image.setText("Description", "\n".join(": ".join(filter(None, line)) for line in lines))
        return painting.image_bytes(image)

    def save(
        self,
        files: Mapping[str, Path],
        made: QgsPrintLayout | None = None,
        pdf: bytes | None = None,
        image: QImage | None = None,
    ) -> None:
        """All files appear, or none. `made` is the layout for PROJECT; `pdf` and `image` are those of a user's own."""
        check_files(self.results, files)
        with Staging() as staging:
            places = {kind: staging.place_for(path) for kind, path in files.items()}
            done = {
                "PDF": lambda path: path.write_bytes(self._pdf() if pdf is None else pdf),
                "PNG": lambda path: path.write_bytes(self._png(image)),
                "HTML": lambda path: path.write_text(web_page(self.document), encoding="utf-8"),
                "XLSX": lambda path: reportsheets.write(
                    path, self.results, self.cover, files["XLSX"], self.progress.part(0.95, 1.0)
                ),
                "PROJECT": lambda path: made is not None and _save(made, path),
            }
            for kind, path in places.items():
                if not done[kind](path):
                    raise OSError(Text("'{file}' could not be made", file=path.name))
            self.progress.reach(1.0)
            staging.commit()

    def save_from(self, made: QgsPrintLayout, files: Mapping[str, Path]) -> None:
        """With the PDF and the picture as this layout has them."""
        pdf = layout.at_once(layout.printed(made)) if "PDF" in files else None
        self.save(files, made, pdf, layout.at_once(layout.first_page(made)) if "PNG" in files else None)


def own_project(found: ResultSet, background: Sequence[QgsMapLayer]) -> tuple[QgsProject, list[QgsMapLayer]]:
    """A project with copies of the layers to draw, which leaves the user's own untouched."""
    project, drawn = QgsProject(), []
    for kind in (kind for kind in DRAWN if kind in found.layers and found.layers[kind].isSpatial()):
        original = found.layers[kind]
        copy = original.materialize(QgsFeatureRequest()) if original.providerType() == "memory" else original.clone()
        styles.apply(copy, kind)
        if original.renderer().type() != "singleSymbol" and original.project() is not None:
            copy.setRenderer(original.renderer().clone())
        copy.setName(titles()[kind])
        drawn.append(copy)
    drawn += [layer.clone() for layer in background]
    drawn = project.addMapLayers(drawn)
    project.setCrs(found.layers["sections"].crs())
    return project, drawn


def drawn_in(made: QgsPrintLayout) -> list[QgsMapLayer]:
    maps: Iterable[QgsLayoutItemMap] = (item for item in made.items() if isinstance(item, QgsLayoutItemMap))
    return [layer for item in maps for layer in item.layersToRender()]


def check_files(results: Results, files: Mapping[str, Path], read: Sequence[Read] = ()) -> None:
    """To be called before the report is made: a refusal comes before the work."""
    reportfiles.check(files, reportsheets.names(results), read)


def export(results: Results, made: QgsPrintLayout, title: str, files: Mapping[str, Path]) -> None:
    """`files` has any of PDF, PNG, HTML, XLSX and PROJECT. All appear, or none."""
    Report(results, Cover(title)).save_from(made, files)


def _save(made: QgsPrintLayout, path: Path) -> bool:
    """With absolute paths, since the file is moved after it is written."""
    project = made.project()
    project.writeEntryBool("Paths", "/Absolute", True)
    project.layoutManager().addLayout(made.clone())
    return bool(project.write(str(path)))


def layout_in_own_project(
    found: ResultSet, report: Report, background: Sequence[QgsMapLayer]
) -> tuple[QgsProject, QgsPrintLayout]:
    """The project must outlive the layout."""
    project, drawn = own_project(found, background)
    made = layout.at_once(layout.of_pages(project, report.pages, drawn, project.crs(), report.cover.title))
    outdated.remember(made, found.layers["sections"])
    return project, made


def default_layout(
    found: ResultSet, results: Results, background: Sequence[QgsMapLayer], title: str
) -> tuple[QgsProject, QgsPrintLayout]:
    return layout_in_own_project(found, Report(results, Cover(title)), background)
