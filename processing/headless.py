"""Running our algorithms without the desktop."""

from __future__ import annotations

import atexit
import gc
import os
import signal
import sys
import threading
from collections.abc import Mapping
from functools import cache
from typing import Any

from qgis.core import QgsApplication, QgsMapLayer, QgsProcessingContext, QgsProcessingException, QgsProcessingFeedback
from qgis.PyQt import sip

from ..core.errors import InputError
from ..core.language import Text, set_language
from .base import Algorithm
from .parameters import File, FileOutput, Layer, Layout, Output, Raster
from .provider import ALGORITHMS


@cache
def start() -> QgsApplication:
    application = QgsApplication.instance()
    if application is None:
        application = QgsApplication([], False)
        application.initQgis()
        atexit.register(_stop, application)
        set_language(os.environ.get("DIKESCAN_LANGUAGE", "en"))
    return application


def _stop(application: QgsApplication) -> None:
    """A layer that Python frees after QGIS has closed GDAL would crash the process, so those go first."""
    gc.collect()
    for layer in [item for item in gc.get_objects() if issubclass(type(item), QgsMapLayer)]:
        if not sip.isdeleted(layer) and sip.ispyowned(layer):
            sip.delete(layer)
    application.exitQgis()


def algorithms() -> list[Algorithm]:
    return [algorithm() for algorithm in ALGORITHMS]


def algorithm(name: str) -> Algorithm:
    known = {item.name(): item for item in algorithms()}
    name = name.lower().removeprefix("dikescan:")
    if name not in known:
        raise InputError("There is no algorithm '{name}'. Choose one of {names}.", name=name, names=", ".join(known))
    known[name].initAlgorithm()
    return known[name]


class _Console(QgsProcessingFeedback):
    def pushInfo(self, message: str) -> None:
        print(message)

    def pushWarning(self, message: str) -> None:
        print(f"warning: {message}", file=sys.stderr)


def run(name: str, parameters: Mapping[str, Any]) -> dict[str, Any]:
    """Ctrl+C cancels the run, which then writes nothing and raises KeyboardInterrupt."""
    chosen, context, feedback = algorithm(name), QgsProcessingContext(), _Console()
    _check(chosen, parameters, context)
    on_main_thread = threading.current_thread() is threading.main_thread()
    handler = signal.signal(signal.SIGINT, lambda *_: feedback.cancel()) if on_main_thread else None
    try:
        chosen.prepareAlgorithm(dict(parameters), context, feedback)
        results = chosen.processAlgorithm(dict(parameters), context, feedback)
    except QgsProcessingException as error:
        raise InputError(str(error)) from None
    finally:
        if on_main_thread:
            signal.signal(signal.SIGINT, handler)
    if feedback.isCanceled() and not results:
        raise KeyboardInterrupt
    return results


def _check(chosen: Algorithm, parameters: Mapping[str, Any], context: QgsProcessingContext) -> None:
    known = {parameter.name: parameter for parameter in chosen.PARAMETERS}
    advice = Text("See: dikescan help {name}", name=chosen.name())
    for key, value in parameters.items():
        if key not in known:
            raise InputError("{name} has no parameter {key}. {advice}", name=chosen.name(), key=key, advice=advice)
        is_layer = isinstance(known[key], (File, FileOutput, Layer, Layout, Raster, Output))
        if not is_layer and not chosen.parameterDefinition(key).checkValueIsAcceptable(value, context):
            raise InputError("{key} cannot be '{value}'. {summary}", key=key, value=value, summary=known[key].summary())
    for key, parameter in known.items():
        if not getattr(parameter, "optional", True) and not parameters.get(key):
            raise InputError("{name} needs {key}. {advice}", name=chosen.name(), key=key, advice=advice)
