"""A norm that is typed in the dialog goes before the layer's. The parameter NORM does not, so it is a column choice."""

from __future__ import annotations

from typing import Any

import numpy as np

from ...core.columns.reader import Reader
from ...core.language import Text
from ...core.table import Table


def typed_norm(lines: Table, years: float) -> tuple[dict[str, dict[str, Any]], list[str]]:
    """The choices for the trajectory's columns, and what the user should know of them."""
    if np.isnan(years):
        return {}, []
    reader = Reader(lines, "terrain")
    said: list[str] = []
    choices: dict[str, dict[str, Any]] = {"norm": {"value": years}}
    own = reader.numbers("norm")
    replaced = own[np.isfinite(own) & ~np.isclose(own, years)]
    if len(replaced):
        said.append(
            Text(
                "The typed norm of 1/{years:,.0f} a year takes the place of the layer's 1/{own:,.0f}.",
                years=years,
                own=replaced.max(),
            )
        )
    if np.any(reader.numbers("signal_value") < years):
        choices["signal_value"] = {}
        said.append(Text("The layer's signal value is milder than the typed norm, and is not used."))
    return choices, said
