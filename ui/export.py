"""The Export dialog."""

from __future__ import annotations

import html
from collections.abc import Callable, Iterable
from contextlib import closing
from pathlib import Path

from qgis.core import QgsApplication, QgsMapLayer, QgsPrintLayout, QgsProject, QgsRasterLayer, QgsVectorLayer
from qgis.gui import QgsFileWidget
from qgis.PyQt import sip
from qgis.PyQt.QtCore import Qt
from qgis.PyQt.QtWidgets import (
    QCheckBox,
    QComboBox,
    QDialog,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QMessageBox,
    QProgressBar,
    QPushButton,
)
from qgis.utils import iface

from ..core.errors import CancelledError, InputError
from ..core.language import tr
from ..core.progress import Progress
from ..core.report.document.blocks import Cover
from ..core.report.results import Results
from ..processing.algorithms.report import cover_of
from ..processing.layers.disk.inputs import behind
from ..processing.layers.resultset import ResultSet, file_of, is_kind, run_of
from ..processing.maps import layout, outdated, reportfiles, reporting
from ..processing.maps.backdrop import Backdrop
from ..processing.maps.job import Job, Steps
from . import home, layers, notices


class ExportDialog(QDialog):
    """Works in the background. A layout that was added to the project to be edited can be chosen here."""

    def __init__(self) -> None:
        super().__init__(iface.mainWindow())
        self.setWindowTitle(tr("Export a report"))
        self.source, self.layouts, self.title = QComboBox(), QComboBox(), QLineEdit(tr("Reliability of the dike"))
        self.author, self.revision = QLineEdit(), QLineEdit(placeholderText=tr("such as: draft 2"))
        self.task: Job | None = None
        self._suggested = ""
        self.file, self.message = QgsFileWidget(), QLabel(wordWrap=True, textFormat=Qt.TextFormat.RichText)
        self.file.setStorageMode(QgsFileWidget.StorageMode.SaveFile)
        self.file.setConfirmOverwrite(False)  # Export asks, for all of its files at once
        self.file.setFilter("PDF (*.pdf)")
        self.kinds = {name: QCheckBox(name, checked=name != "PNG") for name in ("PDF", "PNG", "HTML", "XLSX")}
        kinds, buttons = QHBoxLayout(), QHBoxLayout()
        for box in self.kinds.values():
            kinds.addWidget(box)
        self.start = QPushButton(tr("Export"), clicked=self._export)
        self.edit = QPushButton(tr("Edit the layout..."), clicked=self._edit)
        buttons.addWidget(self.edit)
        self.progress, self.stop = QProgressBar(visible=False), QPushButton(tr("Cancel"), clicked=self._cancel)
        self.stop.setEnabled(False)
        self.start.setDefault(True)
        buttons.addStretch()
        buttons.addWidget(self.start)
        buttons.addWidget(self.stop)
        buttons.addWidget(QPushButton(tr("Close"), clicked=self.close))
        form = QFormLayout(self)
        for label, field in (
            (tr("Results"), self.source),
            (tr("Title"), self.title),
            (tr("Author"), self.author),
            (tr("Version of the report"), self.revision),
            (tr("Print layout"), self.layouts),
            (tr("File"), self.file),
        ):
            form.addRow(label, field)
        form.addRow(tr("Formats"), kinds)
        form.addRow(self.message)
        form.addRow(self.progress)
        form.addRow(buttons)
        self.source.activated.connect(self._source_chosen)
        self.resize(600, 260)

    def refresh(self) -> None:
        outdated.mark_outdated(QgsProject.instance())
        before = self.source.currentData()
        self.source.clear()
        for layer in layers.result_layers():
            self.source.addItem(
                QgsProject.instance().layerTreeRoot().findLayer(layer).parent().name() or layer.name(), layer.id()
            )
        if not self.source.count():
            raise InputError("Run an assessment, or add the sections of an earlier one to the project.")
        self.source.setCurrentIndex(max(self.source.findData(before), 0))
        if not self.author.text():
            self.author.setText(QgsProject.instance().metadata().author() or QgsApplication.userFullName())
        self._source_chosen()

    def _source_chosen(self) -> None:
        """The report goes beside its results, unless the user has named a file."""
        self._list_layouts()
        sections = QgsProject.instance().mapLayer(self.source.currentData())
        path = None if sections is None else file_of(sections)
        if self.file.filePath() in ("", self._suggested):
            self._suggested = str(
                path.with_name(f"{path.stem}_{tr('report')}.pdf") if path else home.beside_project(tr("report"), ".pdf")
            )
            self.file.setFilePath(self._suggested)

    def _list_layouts(self) -> None:
        """Only those made for these results: a layout holds its verdict and chart as they were."""
        self.layouts.clear()
        self.layouts.addItem(tr("a new one"), "")
        for made in QgsProject.instance().layoutManager().printLayouts():
            if made.customProperty(outdated.SECTIONS) == self.source.currentData():
                self.layouts.addItem(made.name(), made.name())

    def _sections(self) -> QgsVectorLayer:
        project = QgsProject.instance()
        if project.mapLayer(self.source.currentData() or "") is None:
            self.refresh()  # replaced by a later run, or removed, while this window was open
        return project.mapLayer(self.source.currentData())

    def _cover(self, sections: QgsVectorLayer) -> Cover:
        return cover_of(sections, self.title.text(), self.author.text(), self.revision.text())

    def _background(self) -> list[QgsMapLayer]:
        shown = QgsProject.instance().layerTreeRoot().checkedLayers()
        return [layer for layer in shown if isinstance(layer, QgsRasterLayer)]

    def _chosen_layout(self) -> QgsPrintLayout | None:
        """None for a new one, which also takes the place of one that a run has outdated meanwhile."""
        outdated.mark_outdated(QgsProject.instance())
        made = QgsProject.instance().layoutManager().layoutByName(self.layouts.currentData())
        return made if made and made.customProperty(outdated.SECTIONS) == self.source.currentData() else None

    def _edit(self) -> None:
        try:
            sections, made = self._sections(), self._chosen_layout()
            if made is not None:
                iface.openLayoutDesigner(made)
            else:
                read = ResultSet.later(sections, QgsProject.instance().mapLayers().values())
                self._begin(self._laying_out(sections, read, self._cover(sections)))
        except InputError as error:
            self._say(error)

    def _laying_out(self, sections: QgsVectorLayer, read: Callable[[], Results], cover: Cover) -> Steps:
        project, crs = QgsProject.instance(), sections.crs()
        run = run_of(sections)
        pipes = [
            layer for layer in project.mapLayers().values() if is_kind(layer, "pipelines") and run_of(layer) == run
        ]
        drawn = [*pipes[:1], sections, *self._background()]
        pages = yield lambda progress: reporting.Report(read().with_next_steps(), cover, progress=progress).pages
        made = yield from _while_there(drawn, layout.of_pages(project, pages, drawn, crs, cover.title))
        if run_of(sections) != run:
            raise CancelledError
        made.setName(outdated.free_name(project, made.name()))
        outdated.remember(made, sections)
        project.layoutManager().addLayout(made)
        self._list_layouts()
        self.layouts.setCurrentIndex(self.layouts.findData(made.name()))
        return made

    def _files(self) -> dict[str, Path]:
        kinds = [name for name, box in self.kinds.items() if box.isChecked()]
        if not self.file.filePath():
            raise InputError("Choose a file to write to.")
        if not kinds:
            raise InputError("Tick at least one format.")
        if Path(self.file.filePath()).parent == home.folder() or not Path(self.file.filePath()).is_absolute():
            home.make_folder(home.folder())
        return reportfiles.beside(home.folder() / self.file.filePath(), kinds)

    def _may_replace(self, files: Iterable[Path]) -> bool:
        taken = [path for path in files if path.exists()]
        if not taken:
            return True
        lines = [tr("These files are already in '{folder}':", folder=taken[0].parent), ""]
        lines += [*(path.name for path in taken), "", tr("Replace them?")]
        if any(path.suffix.lower() == ".xlsx" for path in taken):
            lines[-1] += " " + tr("Your own sheets in the workbook stay.")
        buttons = QMessageBox.StandardButton
        answer = QMessageBox.question(self, self.windowTitle(), "\n".join(lines), buttons.Yes | buttons.No, buttons.No)
        return bool(answer == buttons.Yes)

    def _export(self) -> None:
        try:
            sections, made, files = self._sections(), self._chosen_layout(), self._files()
            others = QgsProject.instance().mapLayers().values()
            read = ResultSet.later(sections, others)
            in_use = behind([*others, *(reporting.drawn_in(made) if made else [])])
            reportfiles.check(files, [], in_use)
            cover, backdrop = self._cover(sections), Backdrop(self._background(), sections.crs())
        except InputError as error:
            self._say(error)
            return

        def report(progress: Progress) -> reporting.Report:
            results = read().with_next_steps(progress.silent())
            reporting.check_files(results, files, in_use)
            return reporting.Report(results, cover, backdrop, progress)

        if self._may_replace(files.values()):
            self._begin(_exporting(report, files, made))
        else:
            self._say(CancelledError())

    def _begin(self, steps: Steps) -> None:
        self.task = Job(self, self.windowTitle(), steps)
        self.task.progressed.connect(self._advance)
        self.task.ended.connect(self._ended)
        self.message.clear()
        self._show_state()

    def _advance(self, percent: float) -> None:
        self.progress.setValue(round(percent))

    def _cancel(self) -> None:
        if self.task is not None:
            self.task.cancel()

    def _ended(self, outcome: object) -> None:
        self.task = None
        self._show_state()
        if isinstance(outcome, QgsPrintLayout):
            iface.openLayoutDesigner(outcome)
        else:
            self._say(outcome)
            if not self.isVisible():
                self.show()

    def _show_state(self) -> None:
        for widget in (self.start, self.edit, self.source):
            widget.setEnabled(self.task is None)
        self.stop.setEnabled(self.task is not None)
        self.progress.setVisible(self.task is not None)
        self.progress.setValue(0)

    def _say(self, outcome: object) -> None:
        text = tr("Cancelled. Nothing was written.") if isinstance(outcome, CancelledError) else str(outcome)
        self.message.setText(notices.problem(text) if isinstance(outcome, InputError) else html.escape(text))

    def release(self) -> None:
        if self.task is not None:
            self.task.abandon()


def _exporting(
    report: Callable[[Progress], reporting.Report], files: dict[str, Path], made: QgsPrintLayout | None
) -> Steps:
    """Only the main thread may print a layout."""
    pdf = image = None
    if made is not None and "PDF" in files:
        pdf = yield from _while_there([made], layout.printed(made))
    if made is not None and "PNG" in files:
        image = yield from _while_there([made], layout.first_page(made))
    yield lambda progress: report(progress).save(files, pdf=pdf, image=image)
    return tr("Written: {names}", names=", ".join(path.name for path in files.values()))


def _while_there(needed: Iterable[object], steps: Steps) -> Steps:
    """Between two steps the user may remove a layer or a layout, or close the project."""
    with closing(steps):
        while not any(map(sip.isdeleted, needed)):
            try:
                share = next(steps)
            except StopIteration as end:
                return end.value
            yield share
    raise CancelledError
