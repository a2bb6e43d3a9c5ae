"""DikeScan: reliability maps of dikes, for QGIS, and for Python on GeoDataFrames: see `dikescan.assess`."""

from __future__ import annotations

from importlib import import_module
from typing import Any

from . import oldnames

oldnames.install()

#: What `notebook` offers. It loads at the first use of one of these, as the plugin must do without geopandas.
_FOR_PYTHON = (
    *("assess", "crosssections", "attachdata", "piping", "reliefwells", "overtopping", "stability", "pipelines"),
    *("craters", "pipegrowth", "assemble", "designmeasures", "optimiseprofile", "screeningtable"),
    *("compare", "fragility", "slip_surfaces", "growth_by_year", "plot", "InputError", "DikeScanWarning"),
)


def classFactory(iface: Any) -> Any:
    """QGIS's entry point. The import waits until here, so that `dikescan.core` loads without QGIS."""
    from .plugin import DikeScanPlugin

    return DikeScanPlugin()


def __getattr__(name: str) -> Any:
    if name not in _FOR_PYTHON:
        raise AttributeError(f"module '{__name__}' has no attribute '{name}'")
    try:
        return getattr(import_module(".notebook", __name__), name)
    except ModuleNotFoundError as error:
        advice = 'Outside QGIS, install DikeScan with its extra: pip install "dikescan[geopandas]".'
        raise ModuleNotFoundError(f"dikescan.{name} needs {error.name}. {advice}", name=error.name) from error


def __dir__() -> list[str]:
    return [*globals(), *_FOR_PYTHON]
