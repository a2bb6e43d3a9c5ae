"""The fields that add a berm or wells to the cross-section that is shown, or change its k or its water level."""

from __future__ import annotations

from qgis.PyQt.QtCore import QTimer, pyqtSignal
from qgis.PyQt.QtWidgets import QDoubleSpinBox, QGridLayout, QLabel, QToolButton, QWidget

from ...core.language import tr
from ...core.report.inspection import WhatIf


class WhatIfFields(QWidget):
    #: Once the typing has paused.
    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self.boxes: dict[str, QDoubleSpinBox] = {}
        soon = QTimer(self, singleShot=True, interval=250, timeout=self.changed.emit)
        grid = QGridLayout(self)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setHorizontalSpacing(9)
        grid.setVerticalSpacing(2)
        fields = (
            ("berm_thickness", tr("Berm height"), " m", 0, 6, 0.25),
            ("berm_length", tr("Berm length"), " m", 0, 100, 5),
            ("well_spacing", tr("Well spacing"), " m", 0, 200, 5),
            ("aquifer_k", tr("Aquifer k"), " m/d", 0, 500, 5),
            ("level_rise", tr("Water level"), " m", -3, 3, 0.1),
        )
        for position, (name, label, suffix, low, high, step) in enumerate(fields):
            box = self.boxes[name] = QDoubleSpinBox(
                minimum=low, maximum=high, singleStep=step, suffix=suffix, decimals=int(step < 1) * 2
            )
            box.setSpecialValueText("-" if low == 0 else "")
            box.setValue(0)
            box.valueChanged.connect(lambda _: soon.start())
            grid.addWidget(QLabel(label), 0, position)
            grid.addWidget(box, 1, position)
        grid.addWidget(QToolButton(text="↺", toolTip=tr("Reset"), clicked=self.reset), 1, len(fields))

    def value(self) -> WhatIf:
        return WhatIf(**{name: box.value() for name, box in self.boxes.items()})

    def reset(self) -> None:
        for box in self.boxes.values():
            box.setValue(0)
