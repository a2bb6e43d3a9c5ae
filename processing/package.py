"""Facts about the installed plugin and its surroundings."""

from __future__ import annotations

import os
import re
import sys
from configparser import ConfigParser
from importlib import import_module
from importlib.metadata import distributions
from importlib.util import find_spec
from pathlib import Path
from typing import TextIO

from ..core.language import tr

ROOT = Path(__file__).resolve().parent.parent
ICON = ROOT / "resources" / "icons" / "dikescan.svg"
#: For `numpy.typing.NDArray`, `scipy.stats.qmc`, and the errors of shapely.
_OLDEST = {"numpy": "1.21", "scipy": "1.7", "shapely": "1.8", "matplotlib": "3.3"}
_LIBRARIES = tuple(_OLDEST)


def version() -> str:
    metadata = ConfigParser()
    metadata.read(ROOT / "metadata.txt", encoding="utf-8")
    return metadata["general"]["version"]


def lacking_libraries() -> str:
    """What to install; empty when all is there and new enough."""
    versions = {name: _installed(name) for name in _LIBRARIES}
    missing = [name for name, found in versions.items() if found is None]
    if missing:
        return tr(
            "DikeScan needs {names}. Install {packages} with the OSGeo4W setup on Windows, or with the package "
            "manager on Linux, and restart QGIS.",
            names=f" {tr('and')} ".join(missing),
            packages=" ".join(f"python3-{name}" for name in missing),
        )
    return " ".join(
        tr(
            "DikeScan needs {name} {oldest} or later, and this QGIS has {found}. Update the library, or QGIS.",
            name=name,
            oldest=_OLDEST[name],
            found=found,
        )
        for name, found in versions.items()
        if found and () < _release(found) < _release(_OLDEST[name])
    )


def _installed(name: str) -> str | None:
    """The version, empty if the library does not say; None if it is absent or does not load."""
    try:
        if name == "matplotlib" and name not in sys.modules and find_spec(name):  # slow to load, and seldom needed
            return next((found.version for found in distributions(name=name)), "")
        return str(getattr(import_module(name), "__version__", ""))
    except (ImportError, OSError, ValueError):
        return None


def _release(text: str) -> tuple[int, ...]:
    return tuple(map(int, re.findall(r"\d+", text)[:2]))


def say(text: str, stream: TextIO | None = None) -> None:
    """Print a line. When nobody reads any more, as after `| head`, the work goes on without a word."""
    stream = stream or sys.stdout
    encoding = getattr(stream, "encoding", None) or "utf-8"
    try:
        print(text.encode(encoding, "replace").decode(encoding), file=stream, flush=True)
    except OSError:  # a broken pipe, which Windows reports as an invalid argument
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
