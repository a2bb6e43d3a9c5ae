"""The views of one cross-section."""

from __future__ import annotations

from functools import cache, partial

from qgis.PyQt.QtCore import QUrl, pyqtSignal
from qgis.PyQt.QtWidgets import QSizePolicy, QTabWidget, QTextBrowser

from ...core.language import tr
from ...core.report import charts, drawing, growth, remedies
from ...core.report.results import Results
from . import texts
from .chart import Chart
from .imported import ImportedRows
from .shown import Shown


class Tabs(QTabWidget):
    #: A chainage that was chosen in the list of work.
    asked = pyqtSignal(float)

    def __init__(self) -> None:
        super().__init__()
        self.profile, self.curves, self.wells, self.growth, self.profiles = (Chart(165) for _ in range(5))
        self.steps, self.numbers = QTextBrowser(openLinks=False, anchorClicked=self._follow), QTextBrowser()
        self.imported = ImportedRows()
        #: The texts that wait for their tab to be seen, as a long one takes time to lay out.
        self._waiting: dict[QTextBrowser, str] = {}
        for widget, title in (
            (self.profile, tr("Cross-section")),
            (self.steps, tr("Next step")),
            (self.curves, tr("Fragility")),
            (self.numbers, tr("Numbers")),
            (self.wells, tr("Wells")),
            (self.growth, tr("In time")),
            (self.profiles, tr("Profiles")),
            (self.imported, "D-Stability"),
        ):
            self.addTab(widget, title)
        self.currentChanged.connect(self._fill_text)
        # The tallest page, even a hidden one, would otherwise push the fields below off a small screen.
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.setMinimumHeight(200)

    def show_imported(self, is_all_there_is: bool) -> None:
        """The tab is there while the project has rows from D-Stability."""
        has_rows = self.imported.refresh()
        self.setTabVisible(self.indexOf(self.imported), has_rows)
        if has_rows and is_all_there_is:
            self.setCurrentWidget(self.imported)

    def show_results(self, results: Results | None) -> None:
        """What holds for all sections."""
        designs = None if results is None else results.designs
        self.setTabVisible(self.indexOf(self.profiles), designs is not None)
        self.setTabVisible(self.indexOf(self.growth), results is not None and results.settings.pipe_growth == "on")
        found = [] if results is None else remedies.drawings(Results(results.sections, designs=designs))
        self.profiles.set_drawing(next(iter(found), None))

    def show_cross_section(self, shown: Shown | None) -> None:
        shown = shown or Shown(None)
        self._waiting = {self.steps: shown.steps, self.numbers: shown.numbers}
        self._fill_text()
        if (seen := shown.seen) is None:
            for chart in (self.profile, self.curves, self.wells, self.growth):
                chart.set_drawing(None)
            return
        curves = cache(seen.fragility)
        self.profile.set_drawing(partial(drawing.cross_section, seen=seen))
        self.curves.set_drawing(lambda figure: charts.fragility_and_influence(figure, curves(), seen.summed))
        self.wells.set_drawing(partial(remedies.contours, rows=seen.scenarios, settings=seen.settings))
        self.growth.set_drawing(partial(growth.flood_and_years, seen=seen))

    def _fill_text(self, *_: object) -> None:
        if self.currentWidget() in self._waiting:
            self.currentWidget().setHtml(texts.STYLE + self._waiting.pop(self.currentWidget()))

    def _follow(self, link: QUrl) -> None:
        self.asked.emit(float(link.path()))
