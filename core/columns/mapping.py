"""Which column is taken for which quantity, a user's own choices in that, and what is wrong before a run."""

from __future__ import annotations

import json
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import InputError
from ..language import Text
from ..notes import Notes
from ..table import Table
from . import headers, vocabulary
from .reader import Reader
from .vocabulary import INPUTS, Column
from .waterlevels import level_columns, period_headers

#: Per quantity: {"column": name, "unit": unit}, {"value": number, "unit": unit}, or {} for "take none".
Choices = Mapping[str, Mapping[str, Any]]

_PIPING = ("aquifer_top", "polder_level", "cover_weight", "aquifer_thickness", "aquifer_k", "d70", "hinterland_c")
_PLACE = tuple(INPUTS[name] for name in ("from_m", "to_m", "scenario", "scenario_weight"))
#: Per layer: the quantities that it may hold, and those that are listed also when it lacks them.
ROLES: dict[str, tuple[tuple[Column, ...], tuple[str, ...]]] = {
    "TRAJECTORY": (
        vocabulary.TRAJECTORY + vocabulary.STANDARD_PROFILE + vocabulary.PROPERTIES + vocabulary.WATER,
        ("trajectory", "norm", "signal_value"),
    ),
    "PROFILES": (vocabulary.SURVEY, ("profile_id",)),
    "SECTIONS": ((INPUTS["section"], *_PLACE[:2]), ("section",)),
    "SUBSOIL": (_PLACE + vocabulary.PROPERTIES, (*_PIPING, "foreland_c", "heave_gradient", "traffic_load")),
    "LAYERS": (_PLACE + vocabulary.LAYER + vocabulary.STRENGTH, ("top_level", "weight", "cohesion", "friction")),
    "WATER_LEVELS": (vocabulary.WATER + vocabulary.LONG_TABLE + vocabulary.WAVES, ("water_level", "wave_height")),
    "WATER_LEVEL_TABLE": (vocabulary.LONG_TABLE, ("location", "level", "frequency")),
    "WELLS": (vocabulary.WELLS, ("well_spacing", "well_penetration", "well_radius", "well_entrance_loss")),
    "PIPELINES": (vocabulary.PIPES, ("substance", "material", "diameter", "pressure", "depth")),
}


@dataclass(frozen=True)
class Taken:
    column: Column
    header: str | None
    unit: str


def parse_choices(text: str) -> dict[str, Choices]:
    try:
        choices = json.loads(text or "{}")
        valid = all(
            name in INPUTS and isinstance(choice, dict) for own in choices.values() for name, choice in own.items()
        )
    except (ValueError, AttributeError):
        valid = False
    if not valid:
        raise InputError(
            'COLUMNS is not as in {"SUBSOIL": {"aquifer_k": {"column": "k1", "unit": "m/d"}}}. Correct it.'
        )
    return choices


def remap(table: Table, choices: Choices) -> Table:
    """The table with each chosen column or value under its quantity's name, and no rival for that name."""
    chosen = {}
    for name, choice in choices.items():
        if "column" in choice and choice["column"] not in table:
            raise InputError(
                "Layer '{layer}' has no column '{column}' to take for {name}. Choose another.",
                layer=table.name,
                column=choice["column"],
                name=name,
            )
        if "column" in choice or "value" in choice:
            header = f"{name} [{choice['unit']}]" if choice.get("unit") else name
            chosen[header] = table[choice["column"]] if "column" in choice else choice["value"]
    for name in choices:
        while rivals := headers.match(table).get(name):
            table = table.without(*(header.text for header in rivals))
    return table.with_columns(chosen)


def taken(table: Table, role: str, everything: bool = False) -> list[Taken]:
    reader, (columns, usual) = Reader(table, "data"), ROLES[role]
    found = headers.match(table)
    rows = []
    for column in columns:
        header = found[column.name][0] if column.name in found else None
        if header or everything or column.name in usual:
            known = header and column.unit and not header.unit and len(found[column.name]) == 1
            unit = reader.unit(column.name) if known else (header and header.unit) or column.unit
            rows.append(Taken(column, header.text if header else None, unit))
    return rows


def problems(
    tables: Mapping[str, Table], has_norm: bool, has_terrain: bool, has_aquifer: bool
) -> tuple[list[str], list[str]]:
    """What would stop a run, and what would leave parts of the map grey."""
    stoppers, warnings, present = [], [], set()
    for role, table in tables.items():
        try:
            reader = Reader(table, "data")
            columns = reader.normalised(ROLES[role][0] if role in ROLES else ())
            level_columns(reader)
        except InputError as error:
            stoppers.append(str(error))
            continue
        present |= set(columns) if role not in ("PIPELINES", "PROFILES") else set()
        present |= {"water_level"} if period_headers(reader) or "level" in columns else set()
        warnings += _bad_cells(reader.notes)
    if "TRAJECTORY" not in tables:
        return [Text("Choose the dike trajectory.")], []
    if "norm" not in present and not has_norm:
        stoppers.append(Text("The trajectory has no norm. Choose its column, or fill in the norm."))
    needs = [
        ("water_level", "level_loc", "level_curve"),
        ("aquifer_k",),
        ("aquifer_thickness",),
        ("d70",),
        ("cover_weight",),
    ]
    needs += [] if has_aquifer else [("aquifer_top", "cover_thickness")]
    needs += [] if has_terrain else [("crest_level", "seepage_length")]
    warnings += [
        Text("No layer gives {name}: piping will have no result.", name=options[0])
        for options in needs
        if not present & set(options)
    ]
    return stoppers, warnings


def _bad_cells(notes: Notes) -> list[str]:
    rows = np.flatnonzero(notes.failed)
    more = [Text("{count} more rows of that layer have a bad value.", count=len(rows) - 3)] if len(rows) > 3 else []
    return [notes.reason(row) for row in rows[:3].tolist()] + more
