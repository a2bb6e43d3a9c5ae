"""The cross-section that is shown, as a file."""

from __future__ import annotations

from pathlib import Path

from matplotlib.figure import Figure
from qgis.PyQt.QtWidgets import QFileDialog, QWidget

from ...core.errors import InputError
from ...core.language import tr
from ...core.report import charts, drawing
from ...core.report.inspection import Inspection
from ...processing.layers.staging import Staging
from .. import home

_KINDS = (".png", ".svg", ".pdf")


def ask_picture(parent: QWidget, seen_at: float) -> Path | None:
    """The dialog has asked before a file is replaced. A name that gets its extension afterwards replaces none."""
    offered = home.beside_project(f"{tr('Cross-section').lower()}_{seen_at:.0f}", ".png")
    kinds = ";;".join(f"{kind[1:].upper()} (*{kind})" for kind in _KINDS)
    name, chosen = QFileDialog.getSaveFileName(parent, tr("Save the cross-section as a picture"), str(offered), kinds)
    if not name or Path(name).suffix.lower() in _KINDS:
        return Path(name) if name else None
    return home.unused(Path(name + next((kind for kind in _KINDS if kind in chosen), ".png")))


def write_picture(path: Path, seen: Inspection, caption: str) -> Path:
    def captioned(figure: Figure) -> None:
        drawing.cross_section(figure, seen)
        figure.suptitle(charts.literal(caption), size=9)

    if path.suffix.lower() not in _KINDS:
        raise InputError("'{file}' is no picture. End its name in .png, .svg or .pdf.", file=path.name)
    with Staging() as staging:
        charts.draw(captioned, 10, 4.5, 200).savefig(staging.place_for(path), format=path.suffix[1:].lower())
        staging.commit()
    return path
