"""The DikeScan entry in the Processing toolbox."""

from __future__ import annotations

from qgis.core import QgsProcessingModelAlgorithm, QgsProcessingProvider
from qgis.PyQt.QtGui import QIcon

from ..core.language import tr
from .algorithms.assemble import Assemble
from .algorithms.assess import Assess
from .algorithms.attachdata import AttachData
from .algorithms.craters import Craters
from .algorithms.crosssections import CrossSections
from .algorithms.designmeasures import DesignMeasures
from .algorithms.importklic import ImportKlic
from .algorithms.importprofiles import ImportProfiles
from .algorithms.importwaterlevels import ImportWaterLevels
from .algorithms.optimiseprofile import OptimiseProfile
from .algorithms.overtopping import Overtopping
from .algorithms.pipegrowth import PipeGrowth
from .algorithms.pipelines import Pipelines
from .algorithms.piping import Piping
from .algorithms.reliefwells import ReliefWells
from .algorithms.report import Report
from .algorithms.screeningtable import ScreeningTable
from .algorithms.stability import Stability
from .package import ICON, ROOT, version

MODELS = ROOT / "resources" / "models"
ALGORITHMS = (
    *(Assess, CrossSections, AttachData, Piping, ReliefWells, Overtopping, Stability, Pipelines, Assemble),
    *(
        ImportProfiles,
        ImportWaterLevels,
        ImportKlic,
        Craters,
        ScreeningTable,
        PipeGrowth,
        DesignMeasures,
        OptimiseProfile,
        Report,
    ),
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
        for path in sorted(MODELS.glob("*.model3")):
            model = QgsProcessingModelAlgorithm()
            if model.fromFile(str(path)):
                model.setGroup(tr("Example models"))
                self.addAlgorithm(model)
