"""The wells and berms that an assessment was given, read back from its cross-sections."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .. import notes
from ..arrays import Array
from ..columns import vocabulary
from ..columns.reader import Reader
from ..messages import piping, terrain

#: The check measures to a screen's end from this far inside a stretch, less a margin for rounding [m].
_INSET = 0.9


@dataclass(frozen=True)
class Existing:
    """Per cross-section; NaN where it has none."""

    #: The columns of its well screen, as WELLS gives them.
    wells: dict[str, Array]
    well_from_toe: Array
    #: How far that screen is known to run on past the stretch.
    runs_on: Array
    berm_thickness: Array
    berm_length: Array

    @classmethod
    def read(cls, reader: Reader) -> Existing:
        said = _said(reader)
        wells = reader.normalised(column for column in vocabulary.WELLS if column.name != "well_from_toe")
        spacing = reader.numbers("well_spacing")
        # Wells that are needed, and have no doubt of their end, go on for a spacing at least.
        without = reader.numbers("pf_without_wells")
        is_needed = (without > reader.numbers("pf_required_piping")) & (without > reader.numbers("pf_wells"))
        has_end = np.array([piping.SCREEN_END.code in own for own in said], dtype=bool)
        runs_on = np.where(is_needed & ~has_end, np.maximum(spacing - _INSET, 0), 0.0)
        return cls(wells, reader.numbers("well_from_toe") + 0 * spacing, runs_on, *_berms(said))


def berms_in(reader: Reader) -> tuple[Array, Array]:
    """Per row, the thickness and the length of the berm that was built on it; NaN without one."""
    return _berms(_said(reader))


def _said(reader: Reader) -> list[dict]:
    return [{entry.code: entry.text.values for entry in entries} for entries in notes.read(reader.table)]


def _berms(said: list[dict]) -> tuple[Array, Array]:
    berms = [own.get(terrain.BERM_BUILT.code, {}) for own in said]
    thickness, length = (np.array([float(own.get(n, np.nan)) for own in berms]) for n in ("thickness", "length"))
    return thickness, length
