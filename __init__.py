"""DikeScan: reliability maps of dikes, for QGIS."""

from __future__ import annotations

from typing import Any

from . import oldnames

oldnames.install()


def classFactory(iface: Any) -> Any:
    """QGIS's entry point. The import waits until here, so that `dikescan.core` loads without QGIS."""
    from .plugin import DikeScanPlugin

    return DikeScanPlugin()
