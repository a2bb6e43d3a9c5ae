"""Files for another program, written into one folder: all of them, or none."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from pathlib import Path

from ...core.errors import InputError
from ...core.formats.stix.exporting import stix_files
from ...core.progress import SILENT, Progress
from ...core.settings import Settings
from ...core.table import Table
from .disk import refusals
from .disk.faults import cause
from .disk.inputs import Read
from .disk.targets import Target
from .staging import Staging


def write_folder(folder: Path, files: Mapping[str, bytes], read: Sequence[Read] = ()) -> None:
    """`files` are the contents by name. The folder is made if need be, and nothing that is `read` is replaced."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except (FileExistsError, NotADirectoryError):
        raise InputError("'{path}' is a file, or lies in one. Choose a folder.", path=folder) from None
    except OSError as error:
        why = cause(error, [folder.parent])
        raise InputError(
            "{name} cannot be written to '{path}': {cause}", name="FOLDER", path=folder, cause=why
        ) from None
    for name in files:
        refusals.check("FOLDER", Target(folder / name), read)
    with Staging() as staging:
        for name, content in files.items():
            staging.place_for(folder / name).write_bytes(content)
        staging.commit()


def write_stix(
    folder: Path, rows: Table, settings: Settings, progress: Progress = SILENT, read: Sequence[Read] = ()
) -> list[Path]:
    """A D-Stability file for each row that has a slope."""
    files = stix_files(rows, settings, folder, progress)
    progress.reach(1.0)
    write_folder(folder, files, read)
    return [folder / name for name in files]
