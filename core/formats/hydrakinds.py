"""Whether a file of Hydra holds water levels or required crest levels.

Hydra-NL and Hydra-Ring write the crest level that a discharge requires in the layout of a water level.
Only a file's name, the input file beside it or its folder tells which of the two it holds.
"""

from __future__ import annotations

import re
from pathlib import Path

from ..arrays import groups
from ..errors import InputError
from ..language import Text
from ..progress import Progress
from .textfile import decode, read_bytes

CREST, WATER = "required_crest", "level"
_WORDS = {
    CREST: re.compile(r"overslag|overflow|overtopping|kruinhoogte|belastingniveau|(?<![a-z])(hbn|gekb|ffq)(?![a-z])"),
    WATER: re.compile(r"waterstand|water[ _-]?level|(?<![a-z])ws(?![a-z])"),
}
#: A folder further up than this is about the project, not about the calculation.
_TELLING_FOLDERS = 4
_CALCULATION = re.compile(r"^\s*BERTYPE\s*=\s*(\d+)", re.IGNORECASE | re.MULTILINE)


def quantity_of(path: Path) -> str | None:
    """`level` for a file of water levels, `required_crest` for one of crest levels, None if nothing tells.

    >>> [quantity_of(Path(name)) for name in ("a/hfreq.txt", "a/ffq.txt", "Overslag/2023/a/DESIGNTABLE_a.txt")]
    ['level', 'required_crest', 'required_crest']
    """
    if _WORDS[CREST].search(path.stem.lower()):
        return CREST
    for settings in path.parent.glob("[iI][nN][vV][oO][eE][rR].[hH][yY][dD]"):
        if kind := _CALCULATION.search(decode(read_bytes(settings))):
            if kind[1] not in ("0", "1"):
                raise InputError(
                    "'{name}' is of a calculation with BERTYPE {kind}, which gives no levels. Choose another.",
                    name=f"{path.parent.name}/{path.name}",
                    kind=kind[1],
                )
            return CREST if kind[1] == "1" else WATER
    for name in (path.stem, *(folder.name for folder in list(path.parents)[:_TELLING_FOLDERS])):
        for quantity, words in _WORDS.items():
            if words.search(name.lower()):
                if quantity == CREST and "hfreq" in path.stem.lower():
                    raise InputError(
                        "'{file}' is named as water levels, but its folder '{folder}' as required crest levels. "
                        "Rename the one that is wrong.",
                        file=path.name,
                        folder=name,
                    )
                return quantity
    return WATER if "hfreq" in path.stem.lower() else None


def of_one_kind(files: list[Path], path: Path, wanted: str, progress: Progress) -> tuple[str, list[Path], set[Path]]:
    """The quantity, the files that hold it, and those of which that is a guess.

    The user's word decides only for a file that does not tell.
    """
    told = [quantity_of(file.absolute()) for file in files]
    kinds = groups(kind or wanted or WATER for kind in told)
    quantity = wanted or (WATER if WATER in kinds else CREST)
    if quantity not in kinds:
        raise InputError(
            "'{file}' holds the other kind of levels, by its name, its folder or its kind of calculation. Choose "
            "another file, or another QUANTITY.",
            file=path.name,
        )
    for kind in set(kinds) - {quantity}:
        passed = {"count": len(kinds[kind]), "first": str(files[kinds[kind][0]].relative_to(path))}
        progress.warn(
            Text("{count} tables of required crest levels are passed over, such as '{first}'.", **passed)
            if kind == CREST
            else Text("{count} tables of water levels are passed over, such as '{first}'.", **passed)
        )
    if None in told and not wanted:
        progress.warn(
            Text(
                "Nothing tells whether '{file}' holds water levels or required crest levels. It is taken as water "
                "levels; set QUANTITY to be sure.",
                file=files[told.index(None)].name,
            )
        )
    guessed = {file for file, kind in zip(files, told) if not (kind or wanted)}
    return quantity, [files[number] for number in kinds[quantity]], guessed
