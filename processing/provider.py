"""The DikeScan entry in the Processing toolbox."""

from __future__ import annotations

from qgis.core import QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from .algorithms.assemble import Assemble
from .algorithms.assess import Assess
from .algorithms.attachdata import AttachData
from .algorithms.craters import Craters
from .algorithms.crosssections import CrossSections
from .algorithms.importklic import ImportKlic
from .algorithms.overtopping import Overtopping
from .algorithms.pipelines import Pipelines
from .algorithms.piping import Piping
from .algorithms.reliefwells import ReliefWells
from .algorithms.screeningtable import ScreeningTable
from .algorithms.stability import Stability
from .package import ICON, version

ALGORITHMS = (
    *(Assess, CrossSections, AttachData, Piping, ReliefWells, Overtopping, Stability, Pipelines, Assemble),
    *(ImportKlic, Craters, ScreeningTable),
)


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
