"""Where files go for which the user names no place: beside the project, so that they outlast the session."""

from __future__ import annotations

import re
from datetime import datetime
from itertools import count
from pathlib import Path

from qgis.core import QgsProject
from qgis.PyQt.QtCore import QDir, QStandardPaths

from ..core.errors import InputError
from ..core.language import tr

_SCOPE, _KEY = "dikescan", "unsaved_name"


def folder() -> Path:
    """The project's own; for one that is not saved in a file, DikeScan under Documents. It need not exist yet."""
    own = QgsProject.instance().absolutePath()
    documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
    return Path(own) if own else Path(documents or QDir.homePath()) / "DikeScan"


def beside_project(what: str, extension: str) -> Path:
    """The same for as long as the project keeps its name, and another than that of any other project."""
    return folder() / (re.sub(r"[^\w.-]+", "_", f"{_project_name()}_{what}") + extension)


def described(path: Path) -> str:
    """In few words, for an empty field that stands for this file."""
    if path.parent == Path(QgsProject.instance().absolutePath()):
        return tr("{file}, beside the project", file=path.name)
    return tr("{file}, in {folder}", file=path.name, folder=path.parent)


def unused(path: Path) -> Path:
    """Numbered, if the name is taken."""
    numbered = (path.with_name(f"{path.stem}_{number}{path.suffix}") for number in count(2))
    return next(other for other in numbered if not other.exists()) if path.exists() else path


def make_folder(path: Path) -> None:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(
            "'{folder}' cannot be written to: {strerror}. Choose another folder.", folder=path, strerror=error
        ) from None


def _project_name() -> str:
    project = QgsProject.instance()
    if project.baseName():
        return str(project.baseName())
    if not project.readEntry(_SCOPE, _KEY, "")[0]:
        project.writeEntry(_SCOPE, _KEY, f"{datetime.now():%Y%m%d-%H%M%S}")
    return str(project.readEntry(_SCOPE, _KEY, "")[0])
