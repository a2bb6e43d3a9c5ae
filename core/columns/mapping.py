"""Which column is taken for which quantity, a user's own choices in that, and what is wrong before a run."""

from __future__ import annotations

import difflib
import json
from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..arrays import absent
from ..errors import InputError
from ..language import Text
from ..notes import Notes
from ..progress import Progress
from ..table import Table
from . import headers, vocabulary
from .ownership import free_name
from .reader import Reader
from .results import SPREADS
from .suspicions import checked
from .vocabulary import INPUTS, Column
from .waterlevels import level_columns, period_headers

#: Per quantity: {"column": name, "unit": unit}, {"value": number, "unit": unit}, or {} for "take none".
Choices = Mapping[str, Mapping[str, Any]]

_PIPING = ("aquifer_top", "polder_level", "cover_weight", "aquifer_thickness", "aquifer_k", "d70", "hinterland_c")
_PLACE = tuple(INPUTS[name] for name in ("from_m", "to_m", "scenario", "scenario_weight"))
_LINKS = (INPUTS["section"], INPUTS["section_id"])
_EXIT = ("exit_id", "x", "y", "chainage", "exit_to_entry", "exit_to_outer_toe", "exit_to_inner_toe")
#: Per layer: the quantities that it may hold, and those that are listed also when it lacks them.
ROLES: dict[str, tuple[tuple[Column, ...], tuple[str, ...]]] = {
    "TRAJECTORY": (
        vocabulary.TRAJECTORY + vocabulary.STANDARD_PROFILE + vocabulary.PROPERTIES + vocabulary.WATER,
        ("trajectory", "norm", "signal_value"),
    ),
    "PROFILES": (vocabulary.SURVEY, ("profile_id",)),
    "SECTIONS": ((*_LINKS, *_PLACE[:2], INPUTS["location"], *vocabulary.SUBSOIL), ("section", "section_id")),
    "EXIT_POINTS": (
        (*_LINKS, *(INPUTS[name] for name in (*_EXIT, "location", "water_level")), *vocabulary.SUBSOIL),
        ("section_id", *_EXIT[1:], "ground_level", "polder_level", "location"),
    ),
    "WATER_BODIES": ((*vocabulary.WATER_BODY, INPUTS["polder_level"]), ("bed_level", "water_depth", "width")),
    "CREST_CURVES": (
        tuple(column for column in vocabulary.LONG_TABLE if column.name != "level") + _PLACE[:2],
        ("location", "required_crest", "frequency"),
    ),
    "SUBSOIL": (
        _LINKS + _PLACE + (INPUTS["exit_id"], INPUTS["transmissivity"]) + vocabulary.PROPERTIES,
        ("section_id", *_PIPING, "foreland_c", "heave_gradient", "traffic_load"),
    ),
    "LAYERS": (
        _PLACE + vocabulary.LAYER + vocabulary.STRENGTH,
        ("top_level", "is_aquifer", "weight", "aquifer_k", "d70", "cohesion", "friction"),
    ),
    "WATER_LEVELS": (vocabulary.WATER + vocabulary.LONG_TABLE + vocabulary.WAVES, ("water_level", "wave_height")),
    "WATER_LEVEL_TABLE": (vocabulary.LONG_TABLE, ("location", "level", "frequency")),
    "WELLS": (vocabulary.WELLS, ("well_spacing", "well_penetration", "well_radius", "well_entrance_loss")),
    "OTHER_RESULTS": (
        (INPUTS["section"], *_PLACE[:2], *vocabulary.OTHER_RESULTS),
        ("section", "mechanism", "pf", "beta", "stability_factor", "source"),
    ),
    "PIPELINES": (vocabulary.PIPES, ("substance", "material", "diameter", "pressure", "depth")),
}


@dataclass(frozen=True)
class Taken:
    column: Column
    header: str | None
    unit: str


def parse_choices(text: str | Mapping[str, Any], layers: Collection[str] | None = None) -> dict[str, Choices]:
    """COLUMNS per layer. `layers` names those that the run has. A typing error is refused, never passed over."""
    try:
        choices = json.loads(text or "{}") if isinstance(text, str) else dict(text)
        valid = all(isinstance(choice, dict) for own in choices.values() for choice in own.values())
    except (ValueError, AttributeError):
        valid = False
    if not valid:
        raise InputError(
            'COLUMNS is not as in {"SUBSOIL": {"aquifer_k": {"column": "k1", "unit": "m/d"}}}. Correct it.'
        )
    for role, own in choices.items():
        if own and layers is not None and role not in layers:
            raise InputError(
                "COLUMNS names '{role}', which is no layer of this run. Choose from: {names}.",
                role=role,
                names=", ".join(layers),
            )
        for name, choice in own.items():
            _check_choice(role, name, choice)
    return choices


def _check_choice(role: str, name: str, choice: Mapping[str, Any]) -> None:
    base, _, suffix = name.rpartition("_")
    quantity = base if name not in INPUTS and suffix in SPREADS else name
    known = quantities(role)
    if quantity not in known:
        raise InputError(
            "COLUMNS names '{name}', which {role} does not hold. The nearest are: {names}.",
            name=name,
            role=role,
            names=", ".join(difflib.get_close_matches(name, sorted(known), cutoff=0)),
        )
    keys = set(choice) - {"unit"}
    is_simple = all(isinstance(part, (str, int, float) if key == "value" else str) for key, part in choice.items())
    if choice and not (keys in ({"column"}, {"value"}) and is_simple):
        raise InputError(
            "COLUMNS gives {name} the keys {keys}. Give it either a 'column' or a 'value', and perhaps a 'unit'.",
            name=name,
            keys=", ".join(choice),
        )


def quantities(role: str) -> frozenset[str]:
    """All that may be read from a layer. The data layers can stand in for each other."""
    if role == "PIPELINES":
        return frozenset(column.name for column in (*ROLES[role][0], *vocabulary.PLACE, INPUTS["trajectory"]))
    elsewhere = {column.name for column in vocabulary.PIPES} if role in ROLES else set()
    if role != "OTHER_RESULTS":
        elsewhere |= {column.name for column in vocabulary.OTHER_RESULTS}
    return frozenset(INPUTS) - elsewhere


def remap(table: Table, choices: Choices) -> Table:
    """The table with each chosen column or value under its quantity's name, and no rival for that name."""
    chosen, understood = {}, []
    for name, choice in choices.items():
        if "column" in choice:
            text = _column_called(table, choice["column"], name)
            meant = headers.meaning(text)
            unit = choice.get("unit") or (meant.unit if meant else headers.split(text)[1])
            chosen[f"{name} [{unit}]" if unit else name] = table[text]
            understood += [text] if headers.resembled(text) else []
        elif "value" in choice:
            chosen[f"{name} [{choice['unit']}]" if choice.get("unit") else name] = choice["value"]
    table = _set_aside(table, understood)
    found = headers.candidates(table)
    rivals = [header.text for name in choices for header, _ in found.get(name, ())]
    return _set_aside(table, rivals).with_columns(chosen)


def _set_aside(table: Table, texts: list[str]) -> Table:
    """Under names that stand for no quantity, so that they still reach the output."""
    for text in dict.fromkeys(texts):
        table = table.with_columns({free_name(text, table.columns): table[text]}).without(text)
    return table


def _column_called(table: Table, wanted: str, name: str) -> str:
    """A column may be named without its unit, which can stand in a row of its own."""
    alike = [wanted] if wanted in table else [text for text in table.columns if text.startswith(f"{wanted} [")]
    if len(alike) != 1:
        raise InputError(
            "Layer '{layer}' has no column '{column}' to take for {name}. Choose another.",
            layer=table.name,
            column=wanted,
            name=name,
        )
    return alike[0]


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
            table = in_use(table) if role == "SUBSOIL" else table
            unread: list[str] = []
            listener = Progress(warn=unread.append)
            reader = Reader(checked(table, quantities(role), listener), "data", listener)
            columns = reader.normalised(ROLES[role][0] if role in ROLES else ())
            level_columns(reader)
        except InputError as error:
            stoppers.append(str(error))
            continue
        present |= set(columns) if role not in ("PIPELINES", "PROFILES") else set()
        present |= {"water_level"} if period_headers(reader) or "level" in columns else set()
        if "is_aquifer" in reader and ("sounding" in reader or not absent(reader.text("is_aquifer")).all()):
            present |= {"aquifer_top", *(["cover_weight"] if "weight" in reader or "cone_weight" in reader else [])}
            present |= {"aquifer_thickness"} if "sounding" not in reader else set()
        warnings += _bad_cells(reader.notes) + unread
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
    needs += [] if has_terrain else [("crest_level", "seepage_length", "exit_to_entry", "exit_to_outer_toe")]
    warnings += [
        Text("No layer gives {name}: piping will have no result.", name=options[0])
        for options in needs
        if not present & set(options)
    ]
    return stoppers, warnings


def in_use(table: Table) -> Table:
    """A workbook keeps its unused scenarios, half filled, with a weight of 0."""
    return table.take(np.flatnonzero(Reader(table, "data").numbers("scenario_weight") != 0))


def _bad_cells(notes: Notes) -> list[str]:
    rows = np.flatnonzero(notes.failed)
    more = [Text("{count} more rows of that layer have a bad value.", count=len(rows) - 3)] if len(rows) > 3 else []
    return [notes.reason(row) for row in rows[:3].tolist()] + more
