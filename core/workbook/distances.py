"""From an exit point's distances to the parts of its seepage path.

They are measured in plan, each to the nearest point of its own line. In a bend or beside a harbour they therefore need
not add up: the entry can be nearer than the outer toe, and that nearer than the inner toe. The shorter way then counts.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Array, first_known
from ..columns.reader import Reader
from ..columns.vocabulary import INPUTS
from ..messages import data as say
from ..notes import Notes
from ..table import Table

TO_LINES = ("exit_to_entry", "exit_to_outer_toe", "exit_to_inner_toe")
_OF_A_PATH = (*TO_LINES[:2], "seepage_length", "dike_width")
#: The outer toe lies no further than this in front of the dike line [m].
_WIDEST_SLOPE = 100.0


def has_distances(exits: Table | None, names: tuple[str, ...] = _OF_A_PATH) -> bool:
    """Whether the exit points bring their own seepage path, so that they need no terrain."""
    reader = None if exits is None else Reader(exits, "terrain")
    return reader is not None and any(name in reader for name in names)


def seepage_path(reader: Reader, has_own_length: Array, notes: Notes) -> dict[str, Array]:
    """The columns that piping takes, for rows with distances; the other rows keep theirs."""
    entry, outer, inner = (reader.numbers(name) for name in TO_LINES)
    width, from_toe, foreland, length = (
        reader.numbers(name) for name in ("dike_width", "exit_from_toe", "foreland_length", "seepage_length")
    )
    notes.add(outer < inner, say.TOES_SWAPPED)
    inner = first_known(inner, from_toe)
    outer = first_known(outer, np.where(np.isfinite(entry), width + np.nan_to_num(inner), np.nan))
    has_toe, has_entry_only = np.isfinite(outer), np.isfinite(entry) & np.isnan(outer)
    notes.add(has_entry_only & ~has_own_length, say.ENTRY_WITHOUT_TOE)
    notes.add(entry < outer, say.ENTRY_BEFORE_TOE)

    # A seepage length of the section or the scenario can shorten the way; the exit's own stays as it is.
    entry = np.where(has_own_length, entry, np.fmin(first_known(entry, outer + np.nan_to_num(foreland)), length))
    outer = np.fmax(np.fmin(outer, entry), INPUTS["dike_width"].low)
    # Where the inner toe is unknown or makes no sense, the head gets no length over which to fall.
    beyond_toe = np.where(outer - inner >= INPUTS["dike_width"].low, np.maximum(inner, 0), 0.0)
    in_front = np.maximum(entry - outer, 0)
    return {
        "dike_width": np.where(has_toe, np.minimum(outer - beyond_toe, INPUTS["dike_width"].high), width),
        "exit_from_toe": np.where(has_toe | has_entry_only, beyond_toe, np.maximum(inner, 0)),
        "foreland_length": np.where(has_toe, first_known(in_front, foreland), foreland),
        "seepage_length": np.select([has_own_length, has_toe, has_entry_only], [length, np.nan, entry], length),
    }


def check_against_line(reader: Reader, distance: Array, notes: Notes) -> None:
    """A toe that is much further from the exit than the dike line is has a wrong unit, or is another dike's."""
    outer = np.fmin(reader.numbers("exit_to_outer_toe"), reader.numbers("exit_to_entry"))
    too_far = np.isfinite(reader.numbers("exit_to_outer_toe")) & (outer > distance + _WIDEST_SLOPE)
    notes.add(too_far, lambda row: say.TOE_TOO_FAR(toe=outer[row], line=distance[row]))
