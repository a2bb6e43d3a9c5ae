"""What all our algorithms share."""

from __future__ import annotations

import html
import inspect
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar

from qgis.core import QgsProcessingAlgorithm, QgsProcessingContext, QgsProcessingException, QgsProcessingFeedback
from qgis.PyQt.QtGui import QIcon

from ..core.errors import CancelledError, InputError
from .package import ICON, lacking_libraries
from .parameters import Parameter

if TYPE_CHECKING:
    from .run import Run
    from .writing import Result

STEPS = "Step by step"


class Algorithm(QgsProcessingAlgorithm):
    """A subclass's name, in lower case, is its id, and its docstring is its help."""

    TITLE: ClassVar[str]
    GROUP: ClassVar[str] = STEPS
    PARAMETERS: ClassVar[tuple[Parameter, ...]]

    def compute(self, run: Run) -> Mapping[str, Result | str]:
        """The result for each output. Nothing is written before all are there."""
        raise NotImplementedError

    def name(self) -> str:
        return type(self).__name__.lower()

    def displayName(self) -> str:
        return self.TITLE

    def group(self) -> str:
        return self.GROUP

    def groupId(self) -> str:
        return self.GROUP.lower().replace(" ", "")

    def icon(self) -> QIcon:
        return QIcon(str(ICON))

    def paragraphs(self) -> list[str]:
        return [" ".join(part.split()) for part in inspect.cleandoc(type(self).__doc__ or "").split("\n\n")]

    def shortHelpString(self) -> str:
        return "\n".join(html.escape(paragraph, quote=False) for paragraph in self.paragraphs())

    def createInstance(self) -> Algorithm:
        return type(self)()

    def canExecute(self) -> tuple[bool, str]:
        return not lacking_libraries(), lacking_libraries()

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        for parameter in self.PARAMETERS:
            self.addParameter(parameter.definition())

    def prepareAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> bool:
        """Layers may only be asked about themselves here, on the main thread."""
        if lacking_libraries():
            raise QgsProcessingException(lacking_libraries())
        from .run import describe_inputs

        self._inputs = describe_inputs(self, parameters, context)
        return True

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        from .outputs import Outputs
        from .run import Run

        try:
            run = Run(self, parameters, context, feedback or QgsProcessingFeedback(), self._inputs)
            outputs = Outputs(run)
            results = self.compute(run)
            run.progress.reach(1.0)
            return outputs.write(results)
        except CancelledError:
            return {}
        except InputError as error:
            raise QgsProcessingException(str(error)) from None
