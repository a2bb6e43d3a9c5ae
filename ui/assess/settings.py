"""Every setting of an assessment, in words, with an editor each."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from typing import Any

from qgis.PyQt.QtCore import QObject, pyqtSignal
from qgis.PyQt.QtWidgets import (
    QComboBox,
    QDoubleSpinBox,
    QFormLayout,
    QGroupBox,
    QLineEdit,
    QPushButton,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from ...core.columns import typed
from ...core.language import Text, local_number, marked, tr
from ...core.report import wording
from ...core.settings import Settings
from ...processing import parameters as p
from ...processing.algorithms.assess import Assess

SETTINGS = {setting.name: setting for setting in Assess.PARAMETERS if isinstance(setting, p.Setting)}
#: These stand under the layers; the others have a tab of their own.
IN_FRONT = ("METHOD", "LAND_SIDE", "NORM", "SPACING")
_GROUPS = {
    Text("Method and norm"): (*p.METHOD, *p.NORM),
    Text("Cross-sections and their data"): (*p.CUTTING, *p.JOINING),
    Text("Sections and the verdict"): p.ASSEMBLING,
    Text("Pipelines"): (*p.DAMAGING, p.DISUSED),
    Text("Inner-slope stability"): p.SLIDING,
    Text("Beyond the statutory method"): p.GROWING,
    Text("Shares of the norm"): p.BUDGETS,
}


class _Options(QComboBox):
    def wheelEvent(self, event: Any) -> None:
        """Scrolling the page must not change a choice on the way."""
        event.ignore()


class SettingEditors(QObject):
    changed = pyqtSignal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.options: dict[str, QComboBox] = {}
        self.texts: dict[str, QLineEdit] = {}
        low, high = SETTINGS["SPACING"].limits or (1, 1000)
        self.spacing = QDoubleSpinBox(minimum=low, maximum=high, decimals=1, suffix=" m")
        self.spacing.setToolTip(tr(SETTINGS["SPACING"].help))
        self.editors = {name: self.spacing if name == "SPACING" else self._editor(s) for name, s in SETTINGS.items()}
        self.texts["NORM"].setPlaceholderText(tr("from the trajectory"))
        self.texts["NORM"].setToolTip(tr("A return period: 10000, 1/10000 or 1e-4. It goes before the layer's norm."))

    def _editor(self, setting: p.Setting) -> QWidget:
        if setting.options:
            box = self.options[setting.name] = _Options(toolTip=_help(setting))
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setMinimumContentsLength(12)
            for option in setting.options:
                box.addItem(wording.option(option), option)
            box.currentIndexChanged.connect(self.changed)
            return box
        line = self.texts[setting.name] = QLineEdit(toolTip=tr(setting.help))
        line.setPlaceholderText("" if setting.default is None else local_number(f"{setting.default:g}"))
        line.textChanged.connect(self.changed)
        return line

    def page(self) -> QScrollArea:
        """With all that does not stand in front."""
        area, inner, left = QScrollArea(widgetResizable=True), QWidget(), dict.fromkeys(_behind())
        column = QVBoxLayout(inner)
        for title, members in (*_GROUPS.items(), (Text("Other"), SETTINGS.values())):
            names = [setting.name for setting in members if left.pop(setting.name, False) is None]
            if names:
                column.addWidget(self._group(tr(title), names))
        column.addWidget(QPushButton(tr("Back to the defaults"), clicked=self._reset, autoDefault=False))
        area.setWidget(inner)
        return area

    def _group(self, title: str, names: Iterable[str]) -> QGroupBox:
        group = QGroupBox(title)
        form = QFormLayout(group)
        form.setVerticalSpacing(2)
        for name in names:
            form.addRow(tr(SETTINGS[name].label), self.editors[name])
            form.labelForField(self.editors[name]).setWordWrap(True)
            form.labelForField(self.editors[name]).setFixedWidth(13 * group.fontMetrics().height())
        return group

    def values(self) -> dict[str, Any]:
        """As the algorithm takes them. An empty text stands for the default."""
        chosen = {name: box.currentData() for name, box in self.options.items()}
        typed_in = {name: line.text().strip() for name, line in self.texts.items() if line.text().strip()}
        return chosen | typed_in | {"SPACING": self.spacing.value()}

    def show(self, values: Mapping[str, Any]) -> None:
        for name, box in self.options.items():
            box.setCurrentIndex(box.findData(values.get(name) or SETTINGS[name].default))
            box.setCurrentIndex(max(box.currentIndex(), 0))
        for name, line in self.texts.items():
            line.setText(str(values.get(name, "")))
        self.spacing.setValue(values.get("SPACING", SETTINGS["SPACING"].default))

    def _reset(self) -> None:
        self.show({name: value for name, value in self.values().items() if name in IN_FRONT})

    def altered(self) -> list[str]:
        """The labels of the settings on the page that are not at their default."""
        values = self.values()
        return [tr(SETTINGS[n].label) for n in _behind() if values.get(n, SETTINGS[n].default) != SETTINGS[n].default]

    def read(self) -> Settings:
        """Raises `InputError` for a value that the run would refuse."""
        return Settings(**{name.lower(): _meant(SETTINGS[name], value) for name, value in self.values().items()})


def _behind() -> list[str]:
    return [name for name in SETTINGS if name not in IN_FRONT]


def _help(setting: p.Setting) -> str:
    """It explains the options by their codes, which the list does not show."""
    text = tr(setting.help)
    for option in setting.options:
        text = text.replace(f"{option}:", f"'{wording.option(option)}':")
    return text


def _meant(setting: p.Setting, value: Any) -> Any:
    label = marked(setting.label)
    if setting.limits:
        return typed.number_of(label, value, setting.limits, isinstance(setting.default, int))
    is_text = isinstance(getattr(Settings, setting.name.lower()), str)
    return value if is_text else typed.norm_of(Text("Norm") if setting.name == "NORM" else label, value)
