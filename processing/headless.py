"""Running our algorithms without the desktop."""

from __future__ import annotations

import atexit
import gc
import os
import shutil
import signal
import sys
import tempfile
import threading
import warnings
from collections.abc import Mapping
from contextlib import suppress
from functools import cache
from typing import Any

from qgis.core import QgsApplication, QgsMapLayer, QgsProcessingContext, QgsProcessingException, QgsProcessingFeedback
from qgis.PyQt import sip

from ..core.errors import InputError
from ..core.language import Text, set_language, tr
from .base import Algorithm
from .package import say
from .parameters import File, FileOutput, FolderOutput, Layer, Layout, Output, Raster, Setting
from .provider import ALGORITHMS

_BAR = 20  # characters


@cache
def start() -> QgsApplication:
    application = QgsApplication.instance()
    if application is None:
        _give_qt_a_runtime_folder()
        warnings.filterwarnings("ignore", "Neither .*UseExceptions")  # GDAL asks for a choice; we work with either
        application = QgsApplication([], False)
        application.initQgis()
        atexit.register(_stop, application)
        set_language(os.environ.get("DIKESCAN_LANGUAGE", "en"))
    return application


def _give_qt_a_runtime_folder() -> None:
    """Outside a desktop session there is none, and Qt says so at every start."""
    if sys.platform == "linux" and not os.environ.get("XDG_RUNTIME_DIR"):
        os.environ["XDG_RUNTIME_DIR"] = tempfile.mkdtemp(prefix="dikescan-")
        atexit.register(shutil.rmtree, os.environ["XDG_RUNTIME_DIR"], ignore_errors=True)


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
    """Progress goes to the error stream: on a terminal as one line with a bar, and in a log as a line now and then."""

    def __init__(self) -> None:
        super().__init__()
        self._words, self._drawn = "", ""
        self._has_terminal = sys.stderr is not None and sys.stderr.isatty()
        if self._has_terminal:
            self.progressChanged.connect(self._draw)

    def setProgressText(self, text: str) -> None:
        self._words = text
        if self._has_terminal:
            self._draw(self.progress())
        else:
            say(text, sys.stderr)

    def _draw(self, percent: float) -> None:
        if self._words:
            self.show(f"[{'#' * int(percent / 100 * _BAR):.<{_BAR}}] {self._words}")

    def show(self, line: str) -> None:
        """In place of the line that was shown."""
        line = line[: shutil.get_terminal_size().columns - 1]
        if line != self._drawn:
            with suppress(OSError, UnicodeError):
                print(f"\r{' ' * len(self._drawn)}\r{line}", end="", file=sys.stderr, flush=True)
            self._drawn = line

    def pushInfo(self, message: str) -> None:
        self.show("")
        say(message)

    def pushWarning(self, message: str) -> None:
        self.show("")
        say(f"{tr('warning')}: {message}", sys.stderr)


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
        feedback.show("")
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
        declared = known[key]
        is_file = isinstance(declared, (File, FileOutput, FolderOutput, Layer, Layout, Raster, Output))
        is_number = isinstance(declared, Setting) and declared.limits  # the run reads it, with a decimal comma too
        if not (is_file or is_number or chosen.parameterDefinition(key).checkValueIsAcceptable(value, context)):
            raise InputError("{key} cannot be '{value}'. {summary}", key=key, value=value, summary=known[key].summary())
    for key, parameter in known.items():
        if not getattr(parameter, "optional", True) and not parameters.get(key):
            raise InputError("{name} needs {key}. {advice}", name=chosen.name(), key=key, advice=advice)
