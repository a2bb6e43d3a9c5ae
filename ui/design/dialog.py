"""The window that starts a design, and shows what it has brought."""

from __future__ import annotations

import json
from collections.abc import Callable

from qgis.core import QgsProject, QgsVectorLayer
from qgis.PyQt.QtWidgets import (
    QDialog,
    QFormLayout,
    QHBoxLayout,
    QLabel,
    QLineEdit,
    QPushButton,
    QTextBrowser,
    QVBoxLayout,
)
from qgis.utils import iface

from ...core.columns import typed
from ...core.errors import InputError
from ...core.language import local_number, marked, tr
from ...core.report.results import Results
from ...core.table import Table
from ...processing.designparameters import MEASURE_PRICES, TARGET
from ...processing.layers import geopackage
from ...processing.layers.resultset import table_of
from ..assess import running
from ..inspector.switches import ResultsBox
from ..meter import Meter
from ..notices import caution, plain, problem
from . import maps, outcome
from .chain import Chain
from .earlier import Earlier, with_measures

_SCOPE, _KEY = "dikescan", "design"
_CHOICES = (TARGET[1], *MEASURE_PRICES)


class DesignDialog(QDialog):
    def __init__(self, inspect: Callable[[QgsVectorLayer, int | None], None]) -> None:
        """`inspect` shows a layer of sections, and one of its rows, in the inspector."""
        super().__init__(iface.mainWindow())
        self._inspect = inspect
        #: While it runs.
        self.chain: Chain | None = None
        self.comparison: Table | None = None
        self.setWindowTitle(tr("Design wells and berms"))
        self.table, self.messages = outcome.OutcomeTable(), QTextBrowser()
        self.table.cellClicked.connect(lambda line, _: self._show(True, self.table.rows[line]))
        whole, sides, right = QVBoxLayout(self), QHBoxLayout(), QVBoxLayout()
        right.addWidget(self.messages, 2)
        right.addWidget(self.table, 3)
        sides.addLayout(self._form())
        sides.addLayout(right, 1)
        whole.addLayout(sides)
        whole.addLayout(self._buttons())
        self.resize(1080, 560)
        QgsProject.instance().layersRemoved.connect(self._layers_removed)

    def _form(self) -> QFormLayout:
        form, self.source, self.fields = QFormLayout(), ResultsBox(), {}
        self.source.activated.connect(self._take_up)
        form.addRow(QLabel(tr("Results")))
        form.addRow(self.source)
        for setting in _CHOICES:
            usual = tr("as required") if setting.default is None else local_number(f"{setting.default:g}")
            field = self.fields[setting.name] = QLineEdit(placeholderText=usual, toolTip=tr(setting.help))
            field.setFixedWidth(6 * self.fontMetrics().height())
            form.addRow(tr(setting.label), field)
        form.addRow(QLabel(tr("The prices that are shown are those of 2014."), wordWrap=True))
        return form

    def _buttons(self) -> QHBoxLayout:
        row, self.meter = QHBoxLayout(), Meter()
        self.before = QPushButton(tr("Map before"), clicked=lambda: self._show(False))
        self.after = QPushButton(tr("Map after"), clicked=lambda: self._show(True))
        self.start, self.stop = (
            QPushButton(tr("Start"), clicked=self._run),
            QPushButton(tr("Cancel"), clicked=self._cancel),
        )
        row.addLayout(self.meter, 1)
        for button in (self.before, self.after, self.start, self.stop, QPushButton(tr("Close"), clicked=self.close)):
            button.setAutoDefault(False)
            row.addWidget(button)
        return row

    def refresh(self) -> None:
        if self.chain is not None:
            return
        if not self.isVisible():
            typed_in = json.loads(QgsProject.instance().readEntry(_SCOPE, _KEY, "{}")[0])
            for name, field in self.fields.items():
                field.setText(typed_in.get(name, ""))
        self.source.refill()
        # Of a run and its design, the run is the one to design for.
        for index in range(self.source.count()):
            designed = maps.designed_for(QgsProject.instance().mapLayer(self.source.itemData(index)))
            if designed is not None and designed is self.source.layer():
                self.source.setCurrentIndex(index)
                break
        self._take_up()

    def _layers_removed(self) -> None:
        if self.isVisible() and self.chain is None:
            self.refresh()

    def _take_up(self, *_: object) -> None:
        """Shows the last design for the chosen results, if they have one."""
        self.comparison, said, can_start = None, "", True
        try:
            said = self._read(Earlier.of(self.source.layer()))
        except InputError as error:
            said, can_start = problem(str(error)), False
        self.table.fill(self.comparison)
        self.messages.setHtml(said)
        self._enable(can_start)

    def _read(self, earlier: Earlier) -> str:
        if not earlier.has_terrain:
            return outcome.without_terrain(earlier.totals())
        path = with_measures(earlier.path)
        if path.is_file() and geopackage.is_geopackage(path) and "comparison" in geopackage.layer_names(path):
            found = table_of(QgsVectorLayer(f"{path}|layername=comparison", "", "ogr"))
            if earlier.is_compared_in(found):
                self.comparison = found
                summary = table_of(QgsVectorLayer(f"{path}|layername=summary", "", "ogr"))
                said = Results(found, summary).conclusions()
                verdicts = (tr("With the measures: {verdict}", verdict=text) for text in said)
                return outcome.in_words(found) + "".join(map(plain, verdicts))
        return plain(
            tr(
                "Start designs the cheapest wells or berm for each section that misses its target for piping, keeps "
                "those that are there, and assesses the dike again, into '{file}'.",
                file=path.name,
            )
        )

    def _enable(self, can_start: bool) -> None:
        is_idle = self.chain is None
        self.start.setEnabled(is_idle and can_start)
        self.stop.setEnabled(not is_idle)
        self.source.setEnabled(is_idle)
        for button in (self.before, self.after):
            button.setEnabled(self.comparison is not None and maps.designed_for(self.source.layer()) is not None)

    def _choices(self) -> dict[str, float]:
        texts = {name: field.text().strip() for name, field in self.fields.items() if field.text().strip()}
        QgsProject.instance().writeEntry(_SCOPE, _KEY, json.dumps(texts))
        return {
            setting.name: typed.number_of(marked(setting.label), texts[setting.name], setting.limits, False)
            for setting in _CHOICES
            if setting.name in texts and setting.limits
        }

    def _run(self) -> None:
        try:
            chain = Chain(Earlier.of(self.source.layer()), self._choices())
        except InputError as error:
            self.messages.setHtml(problem(str(error)))
            return
        self.chain, self.comparison = chain, None
        chain.stepped.connect(lambda title: self.messages.setHtml(plain(tr(title))))
        chain.advanced.connect(self.meter.bar.setValue)
        chain.worded.connect(self.meter.say)
        chain.ended.connect(self._ended)  # a lambda would tie the chain in a cycle, which any thread may clear up
        self.table.fill(None)
        self._enable(False)
        chain.start()

    def _cancel(self) -> None:
        if self.chain is not None:
            self.chain.cancel()

    def _ended(self, succeeded: bool) -> None:
        chain = self._last = self.chain  # its task still uses its context and feedback
        if chain is None:
            return
        try:
            if succeeded and chain.assessed:
                maps.load(
                    chain.earlier, chain.path, (k for name, k in running.OUTPUTS.items() if name in chain.assessed)
                )
            elif chain.has_designed and maps.designed_for(self.source.layer()) is not None:
                self._show(False)
                maps.unload(chain.path)
        finally:
            self.chain = None
        self.meter.clear()
        self.refresh()
        if succeeded:
            self.messages.append("".join(map(caution, chain.warnings)))
            self.messages.verticalScrollBar().setValue(0)
            self._show(True)
        else:
            errors = chain.feedback.errors
            self.table.fill(None)
            said = problem(errors[0]) if errors else plain(tr("Cancelled. The assessment is as it was."))
            unproven = caution(tr("Its measures have been designed anew, but not assessed."))
            self.messages.setHtml(said + unproven * chain.has_designed)

    def _show(self, after: bool, row: int | None = None) -> None:
        first, second = self.source.layer(), maps.designed_for(self.source.layer())
        if first is not None and second is not None:
            shown, hidden = (second, first) if after else (first, second)
            maps.show_instead(shown, hidden)
            self._inspect(shown, row)

    def release(self) -> None:
        QgsProject.instance().layersRemoved.disconnect(self._layers_removed)
        if self.chain is not None:
            self.chain.release()
