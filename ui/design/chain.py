"""Design, assess again, compare: three algorithms, each as a background task."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from qgis.core import QgsApplication, QgsProcessingAlgRunnerTask, QgsProcessingContext, QgsProject
from qgis.PyQt.QtCore import QObject, pyqtSignal

from ...core.language import Text
from ..assess import running
from .earlier import Earlier, with_measures

_MEASURES = ("OUTPUT", "OUT_SCREENS", "OUT_WELLS", "OUT_BERMS", "OUT_TOTALS")


@dataclass(frozen=True)
class _Step:
    title: Text
    algorithm: str
    parameters: dict[str, Any]
    #: An output that tells that it has succeeded, and the percentages of the whole at which it starts and ends.
    proof: str
    share: tuple[float, float]


class Chain(QObject):
    stepped, advanced = pyqtSignal(object), pyqtSignal(int)
    #: How far the algorithm at work is, and the time that it has left.
    worded = pyqtSignal(str)
    #: Whether all have succeeded. If not, `feedback` has the error, unless it was cancelled.
    ended = pyqtSignal(bool)

    def __init__(self, earlier: Earlier, choices: Mapping[str, Any]) -> None:
        """`choices` are the target and the prices. Raises `InputError` before any work is done."""
        super().__init__()
        self.earlier, self.path = earlier, with_measures(earlier.path)
        self.task: QgsProcessingAlgRunnerTask | None = None
        self.feedback = running.Feedback()
        self.warnings: list[str] = []
        #: Whether the measures in the first run's file have been replaced.
        self.has_designed = False
        #: What `assess` returned.
        self.assessed: dict[str, Any] = {}
        self._context = QgsProcessingContext()
        self._context.setProject(QgsProject.instance())
        self._inputs = earlier.parameters() if earlier.has_terrain else {}
        design = {"INPUT": earlier.layer("scenarios"), "SECTIONS": earlier.layer("sections"), **earlier.settings}
        design |= dict(choices) | dict.fromkeys(_MEASURES, str(earlier.path))
        again = self._inputs | {"WELLS": earlier.layer("screens"), "BERMS": earlier.layer("berms")}
        again |= dict.fromkeys(running.OUTPUTS, str(self.path))
        compare = {"BEFORE": earlier.layer("sections"), "AFTER": f"{self.path}|layername=sections"}
        compare |= {"MEASURES": earlier.layer("measures"), "SCENARIOS": f"{self.path}|layername=scenarios"}
        compare["OUTPUT"] = f"{self.path}|layername=comparison"
        self._steps = [
            _Step(Text("Designing wells and berms..."), "designmeasures", design, "OUTPUT", (0, 45)),
            _Step(Text("Assessing the dike with the measures..."), "assess", again, "OUT_SECTIONS", (45, 98)),
            _Step(Text("Comparing..."), "compare", compare, "OUTPUT", (98, 100)),
        ][: 3 if earlier.has_terrain else 1]
        self._is_cancelled = False

    def start(self) -> None:
        step, self.feedback = self._steps[0], running.Feedback()
        algorithm = QgsApplication.processingRegistry().algorithmById(f"dikescan:{step.algorithm}")
        taken = {name: value for name, value in step.parameters.items() if algorithm.parameterDefinition(name)}
        self.task = QgsProcessingAlgRunnerTask(algorithm, taken, self._context, self.feedback)
        self.task.progressChanged.connect(self._advance)
        self.task.executed.connect(self._executed)
        self.feedback.worded.connect(self.worded)
        self.stepped.emit(step.title)
        self.worded.emit("")
        QgsApplication.taskManager().addTask(self.task)

    def cancel(self) -> None:
        """Once the second run is written it is compared, so that no earlier comparison stays beside it."""
        if self.task is not None and not self.assessed:
            self._is_cancelled = True
            self.task.cancel()

    def _advance(self, percent: float) -> None:
        if self._steps:
            start, end = self._steps[0].share
            self.advanced.emit(round(start + (end - start) * percent / 100))

    def _executed(self, _: bool, results: dict[str, Any]) -> None:
        step, self.task = self._steps.pop(0), None
        succeeded = step.proof in results
        self.has_designed |= succeeded
        if step.algorithm == "assess":
            self.assessed, self.warnings = results, self.feedback.warnings
        if succeeded and self._steps and (self.assessed or not self._is_cancelled):
            self._done = self.feedback  # its task has not been deleted yet
            self.start()
        else:
            # They hold their files open, and QGIS can crash if another thread closes them.
            self._context.temporaryLayerStore().removeAllMapLayers()
            self.ended.emit(succeeded and not self._steps)

    def release(self) -> None:
        if self.task is not None:
            self.task.executed.disconnect(self._executed)
            self.task.cancel()
            self.task.waitForFinished()
