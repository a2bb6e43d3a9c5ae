"""The DikeScan entry in the Processing toolbox."""

from __future__ import annotations

from importlib import import_module
from pathlib import Path
from pkgutil import iter_modules
from typing import Any

from qgis.core import QgsProcessingModelAlgorithm, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..core.language import Text, language, tr
from . import algorithms, compat
from .base import Algorithm
from .package import ICON, ROOT, version

MODELS = ROOT / "resources" / "models"
MODEL_TITLES = {"piping": Text("Piping step by step"), "klic": Text("From KLIC to pipeline verdicts")}


def _algorithm(module: str) -> type[Algorithm]:
    """The class that a module of `algorithms` is named after."""
    members = vars(import_module(f"{algorithms.__name__}.{module}"))
    return next(member for name, member in members.items() if name.lower() == module)


def _place(kind: type[Algorithm]) -> tuple[bool, bool, str, str]:
    """Those outside a group come first, then the steps by their numbers."""
    return bool(kind.GROUP), kind.GROUP != Algorithm.GROUP, kind.GROUP, kind.TITLE


ALGORITHMS = tuple(sorted((_algorithm(module.name) for module in iter_modules(algorithms.__path__)), key=_place))


class _HiddenModel(QgsProcessingModelAlgorithm):
    """A model's id is its title, so the English one stays for scripts where the toolbox shows a translation."""

    def flags(self) -> Any:
        return super().flags() | compat.HIDDEN


class Provider(QgsProcessingProvider):
    def id(self) -> str:
        return "dikescan"

    def name(self) -> str:
        return "DikeScan"

    def icon(self) -> QIcon:
        return QIcon(str(ICON))

    def versionInfo(self) -> str:
        return version()

    def loadAlgorithms(self) -> None:
        for algorithm in ALGORITHMS:
            self.addAlgorithm(algorithm())
        for path in sorted(MODELS.glob("*.model3")):
            translated = MODELS / language() / path.name
            if translated.is_file():
                self._add_model(QgsProcessingModelAlgorithm(), translated)
            self._add_model(_HiddenModel() if translated.is_file() else QgsProcessingModelAlgorithm(), path)

    def _add_model(self, model: QgsProcessingModelAlgorithm, path: Path) -> None:
        if model.fromFile(str(path)):
            model.setGroup(tr("Example models"))
            self.addAlgorithm(model)
