"""Where the editors of the dialog's inputs stand."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from qgis.core import QgsApplication
from qgis.PyQt.QtWidgets import QFormLayout, QHBoxLayout, QMenu, QTabWidget, QToolButton, QWidget

from ...core.language import tr
from .offers import Offer, offers_for
from .pickers import INPUTS, Pickers
from .settings import SettingEditors

#: On the first tab, in this order.
_USUAL = (
    *("TRAJECTORY", "DEM", "PROFILES", "LAYERS", "SUBSOIL", "WATER_LEVELS", "CREST_CURVES"),
    *("WATER_BODIES", "WELLS", "PIPELINES", "SECTIONS"),
)


class InputTabs(QTabWidget):
    def __init__(
        self,
        pickers: Pickers,
        settings: SettingEditors,
        selection: QWidget,
        file: QWidget,
        take_up: Callable[[Offer], None],
    ) -> None:
        super().__init__()
        self._pickers, self._settings, self._take_up = pickers, settings, take_up
        usual, more = self._form(), self._form()
        for role in _USUAL:
            self._add_input(usual, role)
        usual.insertRow(1, "", selection)
        for label, name in ((tr("Method"), "METHOD"), (tr("Land side"), "LAND_SIDE"), (tr("Norm"), "NORM")):
            usual.addRow(label, settings.editors[name])
        usual.addRow(tr("Spacing"), settings.spacing)
        usual.addRow(tr("Save results in"), file)
        for role in (role for role in INPUTS if role not in _USUAL):
            self._add_input(more, role)
        self.addTab(settings.page(), "")
        self.setTabText(0, tr("Layers"))
        self.count_hidden()

    def _form(self) -> QFormLayout:
        form = QFormLayout(self.widget(self.addTab(QWidget(), "")))
        form.setVerticalSpacing(2)
        return form

    def _add_input(self, form: QFormLayout, role: str) -> None:
        row, offers = QHBoxLayout(), offers_for(role)
        row.setSpacing(2)
        row.addWidget(self._pickers.boxes[role], 1)
        if offers:
            button = QToolButton(icon=QgsApplication.getThemeIcon("/symbologyAdd.svg"), autoRaise=True)
            button.setToolTip("\n".join(tr(offer.caption) for offer in offers))
            button.setAccessibleName(button.toolTip())
            button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
            button.setMenu(QMenu(button))
            for offer in offers:
                button.menu().addAction(tr(offer.caption), partial(self._take_up, offer))
            row.addWidget(button)
        form.addRow(tr(INPUTS[role].label), row)

    def count_hidden(self) -> None:
        """A tab's title says how many choices on it count in the run."""
        hidden = set(self._pickers.chosen()) - set(_USUAL), self._settings.altered()
        for index, (title, own) in enumerate(zip((tr("More layers"), tr("All settings")), hidden), start=1):
            self.setTabText(index, f"{title} ({len(own)})" if own else title)
