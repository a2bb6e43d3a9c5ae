"""Writing the report's files."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from qgis.core import QgsFeatureRequest, QgsLayoutExporter, QgsLayoutItemMap, QgsMapLayer, QgsPrintLayout, QgsProject
from qgis.PyQt.QtGui import QImage

from ...core.arrays import objects
from ...core.columns.results import alias
from ...core.language import Text, tr, tr_note
from ...core.report.page import report_html
from ...core.report.results import Results
from ...core.table import Table
from ..layers.disk.inputs import Read
from ..layers.resultset import ResultSet
from ..layers.spreadsheet import write_sheets
from ..layers.staging import Staging
from . import layout, outdated, reportfiles, styles
from .picture import png_bytes

#: From the top down.
DRAWN = ("pipelines", "sections", "craters", "cross_sections")
_TOO_LONG = ("fid", "level_curve", "soil_layers", "settings", "inputs", "run", "strip", "hollows", "other_soils")
#: The endings of our columns that hold a list of points.
_POINTS = ("_xz", "_xy")
_SHEETS = ("summary", "sections", "cross_sections", "pipelines", "measures")


def titles() -> dict[str, str]:
    return {
        "sections": tr("Sections"),
        "cross_sections": tr("Cross-sections"),
        "scenarios": tr("Scenarios"),
        "pipelines": tr("Pipeline verdicts"),
        "craters": tr("Damage zones"),
        "exits": tr("Exit points"),
        "slip_surfaces": tr("Slip surfaces"),
        "summary": tr("Summary"),
        "measures": tr("Measures"),
    }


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
    return [layer for item in made.items() if isinstance(item, QgsLayoutItemMap) for layer in item.layersToRender()]


def check_files(results: Results, files: Mapping[str, Path], read: Sequence[Read] = ()) -> None:
    """To be called before the layout is made: a refusal comes before the work."""
    reportfiles.check(files, _sheet_names(results), read)


def export(results: Results, made: QgsPrintLayout, title: str, files: Mapping[str, Path]) -> None:
    """`files` has any of PDF, PNG, HTML, XLSX and PROJECT. All appear, or none."""
    check_files(results, files)
    exporter = QgsLayoutExporter(made)
    with Staging() as staging:
        places = {kind: staging.place_for(path) for kind, path in files.items()}
        image = exporter.renderPageToImage(0, dpi=130) if {"PNG", "HTML"} & set(files) else QImage()
        record = (f"{name}: {value}" for pairs in results.record().values() for name, value in pairs)
        image.setText("Description", "\n".join(record))
        done = {
            "PDF": lambda path: exporter.exportToPdf(str(path), _pdf_settings()) == exporter.ExportResult.Success,
            "PNG": lambda path: path.write_bytes(png_bytes(image)),
            "HTML": lambda path: path.write_text(report_html(results, title, png_bytes(image)), encoding="utf-8"),
            "XLSX": lambda path: write_sheets(path, _sheets(results, files["XLSX"])),
            "PROJECT": lambda path: _save(made, path),
        }
        for kind, path in places.items():
            if not done[kind](path):
                raise OSError(Text("'{file}' could not be made", file=path.name))
        staging.commit()


def _pdf_settings() -> QgsLayoutExporter.PdfExportSettings:
    settings = QgsLayoutExporter.PdfExportSettings()
    settings.dpi, settings.appendGeoreference, settings.exportMetadata = 200, False, False
    return settings


def _save(made: QgsPrintLayout, path: Path) -> bool:
    """With absolute paths, since the file is moved after it is written."""
    project = made.project()
    project.writeEntryBool("Paths", "/Absolute", True)
    project.layoutManager().addLayout(made.clone())
    return bool(project.write(str(path)))


def _sheet_names(results: Results) -> list[str]:
    return [*(titles()[kind] for kind in _SHEETS if getattr(results, kind) is not None), tr("Record of the run")]


def _is_too_long(name: str) -> bool:
    return name in _TOO_LONG or (name.endswith(_POINTS) and bool(alias(name)))


def _sheets(results: Results, workbook: Path) -> dict[str, Table]:
    sheets = {}
    for kind in _SHEETS:
        table = getattr(results, kind)
        if table is not None:
            columns = {name: values for name, values in table.columns.items() if not _is_too_long(name)}
            columns["note"] = objects(" | ".join(tr_note(note or "")) for note in table["note"])
            headers = [alias(name) or name for name in columns]
            unique = (text if headers.count(text) == 1 else f"{text} ({name})" for text, name in zip(headers, columns))
            sheets[titles()[kind]] = Table(kind, dict(zip(unique, columns.values())), table.origin)
    lines = [(heading, *pair) for heading, pairs in results.record().items() for pair in pairs]
    left = reportfiles.earlier_sheets(workbook, _sheet_names(results))
    lines = [(tr("Outdated"), name, tr("This sheet is of an earlier report.")) for name in left] + lines
    record = dict(zip((tr("Heading"), tr("Name"), tr("Value")), map(objects, zip(*lines))))
    return sheets | {tr("Record of the run"): Table.of("record", record)}


def default_layout(
    found: ResultSet, results: Results, background: Sequence[QgsMapLayer], title: str
) -> tuple[QgsProject, QgsPrintLayout]:
    """The project must outlive the layout."""
    project, drawn = own_project(found, background)
    made = layout.build(project, results, drawn, project.crs(), title)
    outdated.remember(made, found.layers["sections"])
    return project, made
