"""The DikeScan entry in the Processing toolbox."""

from __future__ import annotations

from importlib import import_module
from pkgutil import iter_modules

from qgis.core import QgsProcessingModelAlgorithm, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..core.language import tr
from . import algorithms
from .base import Algorithm
from .package import ICON, ROOT, version

MODELS = ROOT / "resources" / "models"


def _algorithm(module: str) -> type[Algorithm]:
    """The class that a module of `algorithms` is named after."""
    members = vars(import_module(f"{algorithms.__name__}.{module}"))
    return next(member for name, member in members.items() if name.lower() == module)


def _place(kind: type[Algorithm]) -> tuple[bool, bool, str, str]:
    """Those outside a group come first, then the steps by their numbers."""
    return bool(kind.GROUP), kind.GROUP != Algorithm.GROUP, kind.GROUP, kind.TITLE


ALGORITHMS = tuple(sorted((_algorithm(module.name) for module in iter_modules(algorithms.__path__)), key=_place))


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
            model = QgsProcessingModelAlgorithm()
            if model.fromFile(str(path)):
                model.setGroup(tr("Example models"))
                self.addAlgorithm(model)
