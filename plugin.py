"""The plugin object that QGIS loads."""

from __future__ import annotations

import os
from typing import Any

from qgis.core import QgsApplication

from .core.language import set_language
from .processing.provider import Provider


class DikeScanPlugin:
    def __init__(self) -> None:
        self.provider: Provider | None = None
        self.desktop: Any = None
        set_language(os.environ.get("DIKESCAN_LANGUAGE") or QgsApplication.locale())

    def initProcessing(self) -> None:
        """`qgis_process` calls this alone."""
        if self.provider is None:
            self.provider = Provider()
            QgsApplication.processingRegistry().addProvider(self.provider)
            # The models find their steps, and so their outputs, only once the provider is registered.
            self.provider.refreshAlgorithms()

    def initGui(self) -> None:
        from .ui.desktop import Desktop

        self.initProcessing()
        self.desktop = Desktop()

    def unload(self) -> None:
        if self.desktop is not None:
            self.desktop.close()
            self.desktop = None
        if self.provider is not None:
            QgsApplication.processingRegistry().removeProvider(self.provider)
            self.provider = None
