"""Facts about the installed plugin."""

from __future__ import annotations

from configparser import ConfigParser
from importlib.util import find_spec
from pathlib import Path

from ..core.language import tr

ROOT = Path(__file__).resolve().parent.parent
ICON = ROOT / "resources" / "icons" / "dikescan.svg"
_LIBRARIES = ("numpy", "scipy", "shapely", "matplotlib")


def version() -> str:
    metadata = ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    return metadata["general"]["version"]


def lacking_libraries() -> str:
    """What to install; empty when all is there."""
    missing = [name for name in _LIBRARIES if find_spec(name) is None]
    if not missing:
        return ""
    packages = " ".join(f"python3-{name}" for name in missing)
    return tr(
        "DikeScan needs {names}. Install {packages} with the OSGeo4W setup on Windows, or with the package manager on "
        "Linux, and restart QGIS.",
        names=" and ".join(missing),
        packages=packages,
    )
