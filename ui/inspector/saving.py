"""The cross-section that is shown, as a picture or for D-Stability."""

from __future__ import annotations

import html
from functools import partial
from pathlib import Path

from matplotlib.figure import Figure
from qgis.PyQt.QtWidgets import QFileDialog, QWidget
from qgis.utils import iface

from ...core.errors import InputError
from ...core.language import tr
from ...core.progress import Progress
from ...core.report import charts, drawing
from ...core.report.inspection import Inspection
from ...processing.layers.folder import write_stix
from ...processing.layers.staging import Staging
from .. import home
from .chart import DRAWING_THREAD
from .worker import Worker

_KINDS = (".png", ".svg", ".pdf")


#: The files that were written, and what there is to warn of.
Written = tuple[list[Path], list[str]]


class Saver(Worker):
    """Writes in the background, and says in the message bar how that went."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, DRAWING_THREAD)
        self.refused.connect(_warn)

    def picture(self, path: Path, seen: Inspection, caption: str) -> None:
        self.ask(partial(_write_picture, path, seen, caption), _tell)

    def stix(self, folder: Path, seen: Inspection) -> None:
        def write() -> Written:
            warnings: list[str] = []
            return write_stix(folder, seen.scenarios, seen.settings, Progress(warn=warnings.append)), warnings

        self.ask(write, _tell)


def _warn(text: str) -> None:
    iface.messageBar().pushWarning("DikeScan", html.escape(tr(text), quote=False))


def _tell(written: Written) -> None:
    names = ", ".join(map(str, written[0]))
    iface.messageBar().pushSuccess("DikeScan", html.escape(tr("Written: {names}", names=names), quote=False))
    for text in written[1]:
        _warn(text)


def ask_folder(parent: QWidget) -> Path | None:
    name = QFileDialog.getExistingDirectory(parent, tr("Export to D-Stability"), str(home.folder()))
    return Path(name) if name else None


def ask_picture(parent: QWidget, seen_at: float) -> Path | None:
    """The dialog has asked before a file is replaced. A name that gets its extension afterwards replaces none."""
    offered = home.beside_project(f"{tr('Cross-section').lower()}_{seen_at:.0f}", ".png")
    kinds = ";;".join(f"{kind[1:].upper()} (*{kind})" for kind in _KINDS)
    name, chosen = QFileDialog.getSaveFileName(parent, tr("Save the cross-section as a picture"), str(offered), kinds)
    if not name or Path(name).suffix.lower() in _KINDS:
        return Path(name) if name else None
    return home.unused(Path(name + next((kind for kind in _KINDS if kind in chosen), ".png")))


def _write_picture(path: Path, seen: Inspection, caption: str) -> Written:
    def captioned(figure: Figure) -> None:
        drawing.cross_section(figure, seen)
        figure.suptitle(charts.literal(caption), size=9)

    if path.suffix.lower() not in _KINDS:
        raise InputError("'{file}' is no picture. End its name in .png, .svg or .pdf.", file=path.name)
    with Staging() as staging:
        charts.draw(captioned, 10, 4.5, 200).savefig(staging.place_for(path), format=path.suffix[1:].lower())
        staging.commit()
    return [path], []
