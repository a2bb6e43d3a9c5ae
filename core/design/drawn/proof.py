"""All the measures built together, and checked as any other dike.

A design sees its own section alone. Inside a bend a neighbour's berm lengthens this one, which raises the head under
it, or a neighbour's screen lies in front of this one.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ...checks.piping.check import check_piping
from ...checks.piping.wells import check_wells
from ...columns.reader import Reader
from ...errors import MissingColumnError
from ...progress import Progress
from ...settings import Settings
from ...table import Table
from ...terrain.berms import AT_THE_TOE, with_berms
from ...terrain.frames import identities
from ..drawings import Drawings, new_ones
from ..trials import weighed_beta

#: A neighbour's measure that reaches less far than this into a stretch only borders on it [m].
_BORDER = 0.5


def beta_as_drawn(designed: Table, settings: Settings, progress: Progress) -> Array:
    """Per row, for piping at its cross-section with the scenarios summed; NaN where there is nothing to build on."""
    drawings, reader = Drawings.of(designed), Reader(designed, "measures")
    screens, berms, beta = drawings.screens(), drawings.berms(), np.full(len(designed), np.nan)
    rows = np.flatnonzero(np.isfinite(reader.numbers("inner_toe_offset") + reader.numbers("beta_now")))
    if not len(rows) or not len(new_ones(screens)) + len(new_ones(berms)):
        return beta
    # The screens that were there are among those drawn.
    was_drawn = np.isfinite(reader.numbers("well_from_toe"))
    gone = {name: np.where(was_drawn, np.nan, reader.numbers(name)) for name in ("well_spacing", "well_penetration")}
    table = designed.with_columns(gone).without("berm_thickness", "berm_length").take(rows)
    try:
        table = check_piping(with_berms(table, berms, progress), settings, progress)
    except MissingColumnError:
        return beta
    table = check_wells(table, screens, settings, progress)
    place = np.unique(identities(reader)[rows], return_inverse=True)[1]
    beta[rows] = weighed_beta(table["beta_piping"], reader.numbers("scenario_weight")[rows], place)[place]
    return beta


def intruders(designed: Table, sections: list[float]) -> list[set[float]]:
    """For each of these designed sections, the others whose new measures lie on its own, or against it."""
    drawings = Drawings.of(designed)
    own = drawings.reader.table["design_section"]
    drawn = [new_ones(table) for table in (drawings.screens(), drawings.berms())]
    shapes = [pair for table in drawn for pair in zip(table["design_section"].tolist(), table.shapes())]
    reach, found = np.nan_to_num(drawings.advised("berm", "length")) + AT_THE_TOE, []
    for section in sections:
        rows = [row for run in drawings.runs(own == section) for row in run]
        grounds = [drawings.footprint(row, -AT_THE_TOE, reach[row]).buffer(-_BORDER) for row in rows]
        found.append({other for other, shape in shapes if any(map(shape.intersects, grounds))} - {section})
    return found
