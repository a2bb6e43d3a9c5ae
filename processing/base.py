"""What all our algorithms share."""

from __future__ import annotations

import html
import inspect
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any, ClassVar

from qgis.core import (
    QgsProcessingAlgorithm,
    QgsProcessingContext,
    QgsProcessingException,
    QgsProcessingFeedback,
    QgsProcessingOutputLayerDefinition,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QThread
from qgis.PyQt.QtGui import QIcon

from ..core.errors import CancelledError, InputError
from ..core.language import tr
from .package import ICON, lacking_libraries
from .parameters import Layer, Parameter, text_file

if TYPE_CHECKING:
    from .layers.writing import Result
    from .run import Run

STEPS, REMEDIES, IMPORTS, EXPORTS = "Step by step", "Remedies", "Import", "Export"


def _without_empty_outputs(parameters: dict[str, Any]) -> dict[str, Any]:
    """Batch mode gives a definition for every output, also for those that were left empty."""

    def is_empty(value: Any) -> bool:
        sink = value.sink if isinstance(value, QgsProcessingOutputLayerDefinition) else None
        return sink is not None and not (sink.staticValue() or sink.expressionString() or sink.field())

    return {name: value for name, value in parameters.items() if not is_empty(value)}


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
        return tr(self.TITLE)

    def group(self) -> str:
        return tr(self.GROUP)

    def groupId(self) -> str:
        return self.GROUP.lower().replace(" ", "")

    def icon(self) -> QIcon:
        return QIcon(str(ICON))

    def paragraphs(self) -> list[str]:
        return [tr(" ".join(part.split())) for part in inspect.cleandoc(type(self).__doc__ or "").split("\n\n")]

    def shortHelpString(self) -> str:
        return "\n".join(html.escape(paragraph, quote=False) for paragraph in self.paragraphs())

    def createInstance(self) -> Algorithm:
        return type(self)()

    def canExecute(self) -> tuple[bool, str]:
        return not lacking_libraries(), lacking_libraries()

    def initAlgorithm(self, config: dict[str, Any] | None = None) -> None:
        for parameter in self.PARAMETERS:
            if not self.addParameter(parameter.definition()):
                raise ValueError(f"{self.name()} declares {parameter.name} twice")

    def checkParameterValues(self, parameters: dict[str, Any], context: QgsProcessingContext) -> tuple[bool, str]:
        texts = [p.name for p in self.PARAMETERS if isinstance(p, Layer) and text_file(parameters.get(p.name))]
        stand_in = QgsVectorLayer("None", "", "memory")
        return super().checkParameterValues(parameters | dict.fromkeys(texts, stand_in), context)

    def prepareAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback
    ) -> bool:
        """Layers may only be asked about themselves here, on the main thread."""
        if lacking_libraries():
            raise QgsProcessingException(lacking_libraries())
        from .layers.disk.inputs import read_by
        from .layers.sources import describe_inputs
        from .start.parts import behind_the_choice

        self._inputs = describe_inputs(self, parameters, context)
        self.all_lines = behind_the_choice(self, parameters, context) if "TRAJECTORY" in self._inputs else None
        self._written: list[str] = []
        self.files_read = read_by(self, parameters, context, self._inputs)
        return True

    def processAlgorithm(
        self, parameters: dict[str, Any], context: QgsProcessingContext, feedback: QgsProcessingFeedback | None
    ) -> dict[str, Any]:
        from .outputs import Outputs
        from .run import Run

        parameters = _without_empty_outputs(parameters)
        try:
            run = Run(self, parameters, context, feedback or QgsProcessingFeedback(), self._inputs)
            outputs = Outputs(run, self.files_read)
            results = outputs.write(self.compute(run))
            self._written = outputs.files(results)
            return results
        except CancelledError:
            return {}
        except InputError as error:
            raise QgsProcessingException(tr(str(error))) from None

    def postProcessAlgorithm(self, context: QgsProcessingContext, feedback: QgsProcessingFeedback) -> dict[str, Any]:
        """On the main thread, except within a model. Returning nothing leaves the results as they are."""
        from .maps.groups import reopen_layers
        from .maps.outdated import mark_outdated

        if context.project() is not None and context.project().thread() == QThread.currentThread():
            reopen_layers(context.project(), self._written)
            mark_outdated(context.project())
        return {}
