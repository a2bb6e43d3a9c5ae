"""Which kind of CSV file a run writes.

A Dutch Excel needs semicolons and decimal commas, and a script needs commas and points. The language alone cannot
choose between them, since a script on a Dutch computer is still a script. So a file is Dutch only where something shows
that a person will open it.
"""

from __future__ import annotations

import os
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from qgis.PyQt.QtCore import QLocale

from ....core.errors import InputError
from ....core.formats.textfile import decode
from ....core.language import language

_DECIMAL_COMMA = re.compile(r'(^|;)[ "]*-?\d+,\d+[ "]*(;|\r?$)', re.MULTILINE)
_QUOTED_TEXT = re.compile(r'"[^"]*;[^"]*"')
_HEAD = 200_000  # bytes


@dataclass(frozen=True)
class Dialect:
    delimiter: str
    decimal_mark: str
    #: Whether a file with accents starts with a byte-order mark, without which Excel garbles them.
    marks_accents: bool = True

    @property
    def is_dutch(self) -> bool:
        return self.decimal_mark == ","


DUTCH, POINT = Dialect(";", ","), Dialect(",", ".")
_FORCED = {"dutch": DUTCH, "point": Dialect(",", ".", marks_accents=False)}


def choose(inputs: Iterable[Path], from_dialog: bool) -> Dialect:
    """For a run that reads these files. `DIKESCAN_CSV` overrules everything else."""
    if forced := os.environ.get("DIKESCAN_CSV", "").strip():
        if forced.lower() not in _FORCED:
            raise InputError("DIKESCAN_CSV is '{value}'. Set it to dutch or point, or remove it.", value=forced)
        return _FORCED[forced.lower()]
    asked = os.environ.get("DIKESCAN_LANGUAGE", "").lower().startswith("nl")
    is_dutch_desktop = from_dialog and (language() == "nl" or QLocale.system().decimalPoint() == ",")
    return DUTCH if asked or is_dutch_desktop or any(map(_is_dutch, inputs)) else POINT


def _is_dutch(path: Path) -> bool:
    """Whether it is a text table with a decimal comma between semicolons."""
    if path.suffix.lower() in (".csv", ".txt"):
        with suppress(OSError), path.open("rb") as file:
            return _DECIMAL_COMMA.search(_QUOTED_TEXT.sub("", decode(file.read(_HEAD)))) is not None
    return False
