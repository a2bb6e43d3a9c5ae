"""How far a run is: a bar, and the step with the time left."""

from __future__ import annotations

from qgis.PyQt.QtWidgets import QHBoxLayout, QLabel, QProgressBar, QSizePolicy


class Meter(QHBoxLayout):
    """The words have a label of their own, since not every platform's bar has room for them."""

    def __init__(self) -> None:
        super().__init__()
        self.bar, self.words = QProgressBar(value=0), QLabel(visible=False)
        self.words.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)  # they widen no window
        self.addWidget(self.bar, 1)
        self.addWidget(self.words, 3)

    def say(self, words: str) -> None:
        self.words.setText(words)
        self.words.setVisible(bool(words))

    def clear(self) -> None:
        self.bar.setValue(0)
        self.say("")
