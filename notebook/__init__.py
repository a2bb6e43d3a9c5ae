"""DikeScan on GeoDataFrames, without QGIS. `dikescan` hands these names out; the plugin never loads them."""

from ..core.errors import InputError
from .assessment import assess
from .maps import plot
from .remedies import compare, designmeasures, optimiseprofile, screeningtable
from .run import DikeScanWarning
from .steps import (
    assemble,
    attachdata,
    craters,
    crosssections,
    fragility,
    growth_by_year,
    overtopping,
    pipegrowth,
    pipelines,
    piping,
    reliefwells,
    slip_surfaces,
    stability,
)

__all__ = [
    "DikeScanWarning",
    "InputError",
    "assemble",
    "assess",
    "attachdata",
    "compare",
    "craters",
    "crosssections",
    "designmeasures",
    "fragility",
    "growth_by_year",
    "optimiseprofile",
    "overtopping",
    "pipegrowth",
    "pipelines",
    "piping",
    "plot",
    "reliefwells",
    "screeningtable",
    "slip_surfaces",
    "stability",
]
