"""What else than wells and berms differs between two runs."""

from __future__ import annotations

import json
from contextlib import suppress

import numpy as np

from ..arrays import Array, absent, groups
from ..columns import results, vocabulary
from ..columns.reader import Reader
from ..table import Table

#: A berm changes these.
_UNDER_A_BERM = ("profile_xz", "strip", "hollows", "exits_xz", "ground_level", "dike_width", "seepage_length")
_ANYWHERE = ("design_level", "other_soils", "aquifer_xz", "exit_values", "outer_toe_offset", "inner_crest_offset")
_OF_MEASURES = {*(column.name for column in vocabulary.WELLS), "berm_thickness", "berm_length"}
#: Settings for how the dike is judged. A run at other water levels is what one compares.
_OF_JUDGING = ("method", "spacing", "section_rule", "assembly", "pipe_growth", "interaction", "slip_model", "reach_")
_OF_BUDGETS = ("omega_", "a_", "b_", "n_", "trajectory_length")


def other_settings(before: Table, after: Table) -> list[str]:
    """As parameters. Empty where a run has not stored its settings."""
    with suppress(KeyError, TypeError, ValueError):
        first, second = (dict(json.loads(table["settings"][0])) for table in (before, after))
        names = sorted(name for name in first | second if first.get(name) != second.get(name))
        return [name.upper() for name in names if name.startswith(_OF_JUDGING + _OF_BUDGETS)]
    return []


def other_inputs(before: Table, after: Table) -> dict[tuple[str | None, float], str]:
    """Of two tables of scenarios: by trajectory and chainage, the first column that differs there."""
    first, second = _by_place(before), _by_place(after)
    paired = [place for place in first if len(first[place]) == len(second.get(place, ()))]
    found = dict.fromkeys((first | second).keys() - paired, "scenario")
    if not paired:
        return found
    old, new = (np.concatenate([rows[place] for place in paired]) for rows in (first, second))
    places = [place for place in paired for _ in first[place]]
    is_bare = ~_differs(before, after, "inner_toe_offset", old, new)
    for name in filter(_is_input, dict.fromkeys([*before.columns, *after.columns])):
        is_moved = _quantity(name) in _UNDER_A_BERM
        for row in np.flatnonzero(_differs(before, after, name, old, new) & (is_bare | (not is_moved))):
            found.setdefault(places[row], name)
    return found


def _by_place(scenarios: Table) -> dict[tuple[str | None, float], Array]:
    reader = Reader(scenarios, "comparison")
    return groups(zip(reader.text("trajectory"), np.nan_to_num(reader.numbers("chainage")).round(2).tolist()))


def _quantity(name: str) -> str:
    stem, _, ending = name.rpartition("_")
    return stem if ending in results.SPREADS else name


def _is_input(name: str) -> bool:
    quantity = _quantity(name)
    return quantity not in _OF_MEASURES and quantity in (*vocabulary.INPUTS, *_UNDER_A_BERM, *_ANYWHERE)


def _differs(before: Table, after: Table, name: str, old: Array, new: Array) -> Array:
    first, second = (
        table[name][rows] if name in table else np.full(len(rows), np.nan)
        for table, rows in ((before, old), (after, new))
    )
    if object in (first.dtype, second.dtype):
        return (first != second) & ~(absent(first) & absent(second))
    return ~np.isclose(first, second, rtol=1e-9, atol=0, equal_nan=True)
