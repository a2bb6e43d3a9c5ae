"""Loads the repository as the package `dikescan`, and `tests/support` as `support`."""

import importlib.util
import os
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
# No test may reach the live terrain service.
os.environ["DIKESCAN_TERRAIN_URL"] = "no address"
# With the root on the path, our `processing` would shadow QGIS's own.
sys.path[:] = [entry for entry in sys.path if Path(entry or ".").resolve() != ROOT]

for name, folder in (("dikescan", ROOT), ("support", ROOT / "tests" / "support")):
    spec = importlib.util.spec_from_file_location(
        name, folder / "__init__.py", submodule_search_locations=[str(folder)]
    )
    sys.modules[name] = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(sys.modules[name])


@pytest.fixture(scope="session")
def qgis():
    """Real QGIS, with the provider registered as the plugin does it."""
    from dikescan import classFactory
    from dikescan.processing import headless

    application, plugin = headless.start(), classFactory(None)
    plugin.initProcessing()
    yield application
    plugin.unload()
