"""The cost of the advice as it is drawn, spread over the metres of its section."""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ...settings import Settings
from ...table import Table
from .. import costs
from ..drawings import Drawings, new_ones


def priced_as_drawn(designed: Table, of_wells: Array, settings: Settings) -> Table:
    """Every well counts, also past the section's end, and a berm by its area, which is larger outside a bend.

    `of_wells` is, per row, the wells' part of the investment.
    """
    drawings = Drawings.of(designed)
    table, length = drawings.reader.table, drawings.end - drawings.start
    section = np.nan_to_num(designed["design_section"]).astype(int)

    def times(drawn: Table, amounts: Array, per_metre: Array) -> Array:
        """What is drawn over what was designed; 1 where nothing is drawn."""
        there, meant = (
            np.bincount(np.nan_to_num(own["design_section"]).astype(int), values, section.max(initial=0) + 1)[section]
            for own, values in ((drawn, amounts), (table, np.nan_to_num(per_metre * length)))
        )
        return np.divide(there, meant, out=np.ones(len(section)), where=(there > 0) & (meant > 0))

    wells, berms = drawings.wells(), new_ones(drawings.berms())
    more_wells = times(wells, np.ones(len(wells)), 1 / drawings.advised("wells", "spacing"))
    width = drawings.advised("berm", "length") + np.nan_to_num(drawings.existing.berm_length)
    more_berm = times(berms, np.array([shape.area for shape in berms.shapes()], dtype=float), width)
    parts = {"investment": of_wells, "present_value": of_wells * costs.renewals(settings.well_life, settings)}
    return designed.with_columns(
        {name: part * more_wells + (designed[name] - part) * more_berm for name, part in parts.items()}
    )
