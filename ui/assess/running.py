"""An assessment as a background task."""

from __future__ import annotations

from pathlib import Path
from typing import Any

from qgis.core import QgsApplication, QgsProcessingAlgRunnerTask, QgsProcessingContext, QgsProcessingFeedback
from qgis.PyQt.QtCore import pyqtSignal

from ...core.language import listed
from ...processing.algorithms.assess import Assess
from ...processing.parameters import Output

#: The outputs that the dialog asks for, with their layers' names. The inspector computes fragility curves itself.
OUTPUTS = {p.name: p.style for p in Assess.PARAMETERS if isinstance(p, Output) and p.name != "OUT_FRAGILITY"}


class Feedback(QgsProcessingFeedback):
    """Collects on the task's thread; the dialog reads it when the task has ended.

    The run has translated its texts. They are kept as values, which are not translated a second time.
    """

    #: The step and the time left, which the dialog shows at once.
    worded = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__()
        self.errors: list[str] = []
        self.warnings: list[str] = []

    def setProgressText(self, text: str) -> None:
        self.worded.emit(text)

    def reportError(self, text: str, fatalError: bool = False) -> None:
        self.errors.append(listed([text.strip()]))

    def pushWarning(self, text: str) -> None:
        self.warnings.append(listed([text]))


def task_for(
    parameters: dict[str, Any], path: Path, context: QgsProcessingContext, feedback: Feedback
) -> QgsProcessingAlgRunnerTask:
    """The task does not own its context and feedback, so the caller keeps them."""
    algorithm = QgsApplication.processingRegistry().algorithmById("dikescan:assess")
    return QgsProcessingAlgRunnerTask(algorithm, parameters | dict.fromkeys(OUTPUTS, str(path)), context, feedback)
