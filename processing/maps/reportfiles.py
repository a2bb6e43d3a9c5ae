"""The files of a report: their names, and whether they can be written with nothing lost."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from ...core.errors import InputError
from ..layers.disk.inputs import Read
from ..layers.disk.refusals import obstacle
from ..layers.disk.targets import Target, with_extension
from ..layers.disk.workbook import REPORT, Workbook

EXTENSIONS = {
    "PDF": (".pdf",),
    "PNG": (".png",),
    "HTML": (".html", ".htm"),
    "XLSX": (".xlsx",),
    "PROJECT": (".qgz", ".qgs"),
}


def named(kind: str, path: Path) -> Path:
    """A file gets the extension of its kind, so that no PDF takes the place of a GeoPackage."""
    return with_extension(path, *EXTENSIONS[kind]).resolve() if path.name else path


def beside(path: Path, kinds: Sequence[str]) -> dict[str, Path]:
    """A file of each kind under one name. Only an extension of ours is taken off it: `report v1.2` has none."""
    is_ours = any(path.suffix.lower() in own for own in EXTENSIONS.values())
    stem = path.stem if is_ours else path.name
    return {
        kind: named(
            kind, path if path.suffix.lower() in EXTENSIONS[kind] else path.parent / (stem + EXTENSIONS[kind][0])
        )
        for kind in kinds
    }


def check(files: Mapping[str, Path], sheets: Sequence[str], read: Sequence[Read]) -> None:
    """Raises `InputError` if a file cannot be written, or would replace what is `read` or one of the user's sheets."""
    for kind, path in files.items():
        parts = [Target(path, sheet, named_by_us=True) for sheet in sheets] if kind == "XLSX" else []
        for target in (Target(path), *parts):
            problem = obstacle(kind, target, read)
            if problem:
                raise InputError("The report could not be written to '{path}': {cause}", path=path, cause=problem)


def earlier_sheets(path: Path, sheets: Sequence[str]) -> list[str]:
    """Those of an earlier report that will stay in the workbook, because it holds the user's own too."""
    if not path.is_file() or not path.stat().st_size:
        return []
    book = Workbook(path)
    return [] if book.is_report() else [name for name in book.names if name not in sheets and book.mark(name) == REPORT]
