"""A user's column is never overwritten by one of ours.

A step sets its result columns whatever the table holds under their names, which is right for the results of an earlier
run. Afterwards, `keep_users_columns` puts back what was the user's own, as `input_<name>`. A name alone does not say
whose a column is: `method`, `cost` and `beta_piping` occur in anyone's tables. So a column is ours only if the table
also shows that the step which writes it has been there.
"""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from .. import notes
from ..arrays import Array
from ..table import Table
from . import headers, numbers, results, vocabulary

PREFIX = "input_"
_SHAPEFILE_LIMIT = 10
_CHECKED = "n_cross_piping n_cross_stability n_cross_overtopping n_cross_armour"
#: Per topic, columns that its steps write and that nobody else would name so. Any one of them proves the step.
_PROOF = {
    "Every result": _CHECKED,
    "Cross-sections": "stretch_from",
    "Piping": "seepage_deficit pf_without_wells pf_rate_highest",
    "Probabilistic method": _CHECKED,
    "Relief wells": "pf_without_wells",
    "Piping in time, and interaction": "pf_rate_highest pf_small_slide",
    "Inner-slope stability": "stability_model",
    "Overtopping and rock armour": "breaker_parameter",
    "Pipelines": "rate_used pf_pipelines",
    "Sections and trajectory": "pf_without_pipelines",
    "Measures": "design_section",
    "Cheapest profiles": "design_pf_total",
}
#: Columns whose cells show whose they are.
_OUR_CELLS = {
    "method": re.compile(r"design|characteristic|probabilistic"),
    "run": re.compile(r"\d{4}-\d\d-\d\d \d\d:\d\d:\d\d\.\d{6}"),
    "settings": re.compile(r"\{.*", re.DOTALL),
}


def keep_users_columns(result: Table, given: Table) -> Table:
    """The result of a step on `given`, with each column of the user's that the step changed or removed put back.

    `result.origin` must count the rows as `given.origin` does, as it does after every step that passes rows on.

    >>> given = Table.of("exits", {"Method": ["sondering"], "name": ["A"]})
    >>> kept = keep_users_columns(given.with_columns({"method": "design"}), given)
    >>> {name: cells[0] for name, cells in kept.columns.items()}
    {'method': 'design', 'name': 'A', 'input_Method': 'sondering'}
    """
    columns, ours = dict(result.columns), our_columns(given)
    spelled = {name.lower(): name for name in columns}
    position = {origin: row for row, origin in enumerate(given.origin.tolist())}
    rows = np.array([position[origin] for origin in result.origin.tolist()], dtype=int)
    # A table with a row per cross-section has used up the weights of the scenarios.
    used_up = [header.text for header in headers.match(given).get("scenario_weight", ())]
    for name, cells in given.columns.items():
        if name in ours or columns.get(name) is cells or (name in used_up and name not in columns):
            continue
        places = (name if name in columns else spelled.get(name.lower()), spelled.get(PREFIX + name.lower()))
        own = cells[rows]
        is_blank = all(map(_is_blank, own))
        if not is_blank and not any(place and _still_holds(columns[place], own) for place in places):
            columns[free_name(name, columns)] = own
    return replace(result, columns=columns)


def free_name(name: str, taken: Iterable[str]) -> str:
    """The name under which a user's column makes way.

    >>> free_name("FID", ["FID"]), free_name("cost", ["cost", "INPUT_COST"])
    ('input_FID', 'input_2_cost')
    """
    lower = {other.lower() for other in taken}
    options = (PREFIX + (f"{number}_" if number > 1 else "") + name for number in range(1, len(lower) + 2))
    return next(option for option in options if option.lower() not in lower)


def our_columns(table: Table) -> set[str]:
    """The columns that an earlier step of ours wrote."""
    present = {name[:_SHAPEFILE_LIMIT] for name in table.columns if len(name) == _SHAPEFILE_LIMIT} | set(table.columns)
    proven = [
        topic
        for topic, proofs in _PROOF.items()
        if any(proof in present or proof[:_SHAPEFILE_LIMIT] in present for proof in proofs.split())
    ]
    ours = {column.name for topic in proven for column in results.TOPICS[topic]}
    if _has_our_status(table) and (proven or "doubts" in table):
        ours |= {"status", "note", "doubts"} | _joined(table, with_wells="Relief wells" in proven)
    ours |= {"scenarios", "design_level"} if "Every result" in proven else set()
    ours |= {"run", "settings"} if _cells_fit(table, "run") else set()
    return {name for name in ours if name in table and (name not in _OUR_CELLS or _cells_fit(table, name))}


def _cells_fit(table: Table, name: str) -> bool:
    return name in table and all(_is_blank(cell) or _OUR_CELLS[name].fullmatch(str(cell)) for cell in table[name])


def _has_our_status(table: Table) -> bool:
    if "status" not in table or "note" not in table:
        return False
    return all(cell in (notes.OK, notes.WARNING, notes.NO_RESULT) or _is_blank(cell) for cell in table["status"])


def _joined(table: Table, with_wells: bool) -> set[str]:
    """Input quantities under our own spelling, which an earlier step took from a data layer."""
    wells = () if with_wells or "stretch_from" in table else [column.name for column in vocabulary.WELLS]
    quantities = {name for name in (*vocabulary.INPUTS, "aquifer_xz") if name not in wells}
    return quantities | {f"{name}_{suffix}" for name in quantities for suffix in results.SPREADS}


def _is_blank(cell: object) -> bool:
    return cell is None or (isinstance(cell, str) and not cell) or (isinstance(cell, float) and math.isnan(cell))


def _still_holds(now: Array, before: Array) -> bool:
    """Filling an empty cell, or storing `6,25` as 6.25, takes nothing away."""
    if now.dtype != object and before.dtype != object:
        return bool(np.all((now == before) | np.isnan(before)))
    return all(new is old or _is_blank(old) or _same(new, old) for new, old in zip(now.tolist(), before.tolist()))


def _same(new: object, old: object) -> bool:
    if isinstance(new, float) and isinstance(old, str):
        try:
            return new == numbers.number(old)
        except ValueError:
            return False
    return bool(new == old)
