"""Before and after, in words and as a table."""

from __future__ import annotations

import numpy as np
from qgis.PyQt.QtGui import QColor, qGray
from qgis.PyQt.QtWidgets import QAbstractItemView, QHeaderView, QTableWidget, QTableWidgetItem

from ...core import notes
from ...core.columns.results import alias
from ...core.language import Text, listed, local_number, tr
from ...core.messages import remedies as say
from ...core.norms.classes import BOI
from ...core.report.results import cell_text, column
from ...core.table import Table
from ..notices import caution, plain, problem

_MEASURES = ("wells", "berm", "combined")
_COLOURS = {grade.name: grade.colour for grade in BOI}
_MOST_NAMED = 12


def _is_advised(comparison: Table) -> np.ndarray:
    return np.array([advice in _MEASURES for advice in comparison["advice"]], dtype=bool)


def _says(comparison: Table, code: str) -> np.ndarray:
    return np.array([any(entry.code == code for entry in own) for own in notes.read(comparison)], dtype=bool)


def _euros(amount: float) -> str:
    """To the thousand: the prices are no better than that."""
    return local_number(f"{round(amount, -3 if amount > 5000 else -1):,.0f}") if amount > 0 else ""


def _costs(table: Table) -> str:
    costs = {name: _euros(np.nansum(column(table, f"total_{name}"))) or "0" for name in ("investment", "present_value")}
    return plain(tr("Investment: EUR {investment}. Present value: EUR {present_value}.", **costs))


def without_terrain(totals: Table | None) -> str:
    """`totals` are those of the design, once there is one."""
    said = caution(
        Text(
            "This run has no terrain, so measures cannot be drawn or assessed again. Start gives their sizes and "
            "costs, in the layer 'measures' and in the report."
        )
    )
    if totals is None:
        return said
    left = np.nansum(column(totals, "length_unsolved"))
    unsolved = problem(Text("On {length:.0f} m no wells or berm can reach the target.", length=left)) if left else ""
    return _costs(totals) + unsolved + said


def in_words(comparison: Table) -> str:
    """As rich text. What the measures have not achieved is said as plainly as what they have."""
    advised, advice = _is_advised(comparison), comparison["advice"]
    beta, target = column(comparison, "beta_cross_section_after"), column(comparison, "beta_target")

    def named(rows: np.ndarray) -> str:
        names = [str(name) for name in comparison["section"][rows]]
        return listed(names[:_MOST_NAMED] + ["..."] * (len(names) > _MOST_NAMED))

    said = [plain(tr("No section gets wells or a berm."))]
    if advised.any():
        said = [plain(tr("Sections with measures: {count}.", count=int(advised.sum())))]
        said.append(_costs(comparison))
    # A screen runs on into the next section, but nothing reaches further than that.
    is_near = np.convolve(advised | (advice == "out_of_range"), np.ones(5))[2:-2] > 0
    has_changed = ~is_near & np.isin(comparison["change"].astype(str), ["better", "worse"])
    has_changed |= _says(comparison, say.OTHER_INPUTS.code)
    is_unseen = _says(comparison, say.MEASURES_UNSEEN.code)
    for rows, notice, text in (
        (advised & (beta < target), problem, Text("With the measures, piping still misses its target in: {names}.")),
        (comparison["change"] == "worse", problem, Text("Worse than before: {names}.")),
        (advice == "out_of_range", problem, Text("No wells or berm can reach the target in: {names}.")),
        (has_changed, problem, Text("The inputs seem to have changed since the first run, in: {names}. Assess again.")),
        (is_unseen, caution, Text("Another program's result for piping counts, without the measures, in: {names}.")),
        (np.isnan(beta + target), caution, Text("Without a whole result for piping, and so unproven: {names}.")),
    ):
        if rows.any():
            said.append(notice(Text(text.template, names=named(rows))))
    if advised.any() and np.all((beta >= target)[advised] & ~(has_changed | is_unseen)[advised]):
        said.insert(1, plain(tr("Each now meets its target for piping. No other mechanism was designed for.")))
    return "".join(said)


class OutcomeTable(QTableWidget):
    """The sections that have an advice or have changed."""

    def __init__(self) -> None:
        super().__init__()
        #: For each line, its row in the comparison.
        self.rows: list[int] = []
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionBehavior(QAbstractItemView.SelectionBehavior.SelectRows)
        self.verticalHeader().hide()
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setStretchLastSection(True)

    def fill(self, comparison: Table | None) -> None:
        titles = {
            "section": tr("Section"),
            "advice": alias("advice"),
            "class_boi_before": tr("Class\nbefore"),
            "class_boi_after": tr("Class\nafter"),
            "beta_cross_section_before": tr("β piping\nbefore"),
            "beta_cross_section_after": tr("β piping\nafter"),
            "beta_target": tr("β\ntarget"),
            "total_investment": tr("Investment\n[EUR]"),
            "doubts": alias("doubts"),
        }
        self.setRowCount(0)
        self.setColumnCount(len(titles))
        self.setHorizontalHeaderLabels(titles.values())
        for place, name in enumerate(titles):
            self.horizontalHeaderItem(place).setToolTip(alias(name))
        if comparison is None:
            return
        is_idle = np.isin(comparison["advice"].astype(str), ["none_needed", "None"])
        self.rows = np.flatnonzero(~is_idle | np.isin(comparison["change"].astype(str), ["better", "worse"])).tolist()
        self.setRowCount(len(self.rows))
        for line, row in enumerate(self.rows):
            for place, name in enumerate(titles):
                self.setItem(line, place, _item(name, comparison[name][row] if name in comparison else None))


def _item(name: str, value: object) -> QTableWidgetItem:
    is_cost = name == "total_investment"
    item = QTableWidgetItem(_euros(value) if is_cost and isinstance(value, float) else cell_text(name, value))
    if name.startswith("class_"):
        paper = QColor(_COLOURS.get(str(value), "#A6A6A6"))
        item.setBackground(paper)
        item.setForeground(QColor("white" if qGray(paper.rgb()) < 120 else "black"))
    return item
