"""What a row stores of its layers: the layers themselves, and what they give at its general ground.

The checks derive cover and aquifer again at each exit. The stored values are for the reader and for other programs;
one that is changed afterwards goes before the layers.
"""

from __future__ import annotations

import json
from dataclasses import dataclass
from typing import Any

import numpy as np

from ...arrays import Array, absent, groups, objects, only
from ...columns import vocabulary
from ...columns.reader import Reader
from ...messages import Said
from ...messages import soil as say
from ...notes import Notes
from ...reliability.distributions import KINDS
from ...table import Table
from ...terrain.frames import read_profiles
from ..strips import Strips
from ..subsoil import AT_THE_EXIT, without_values
from .filling import IN_A_LAYER, completed
from .logs import Log, filled_cells, with_spreads
from .rivals import begins_too_low, from_afar, with_rivals
from .strata import DERIVED, Derived, Strata

_FILLING = (*with_spreads(*IN_A_LAYER), "aquifer_thickness")
_STORED = (*_FILLING, "layers_ground")
#: Two sources disagree if they differ by more than this share; of a weight by the second, and of a level by the third.
_OTHER_VALUE, _OTHER_WEIGHT, _OTHER_LEVEL = 0.1, 0.03, 0.01
_FAMILIES = {number: name for name, number in KINDS.items()}

Values = dict[str, Any]


@dataclass(frozen=True)
class Place:
    """A subsoil of a strip: its number before the layers were joined, and the logs that hold there."""

    earlier: int
    wide: Log | None
    local: Log | None
    #: If the layers are those of one CPT or boring, and that stands too far along the dike: how far [m].
    too_far: float | None = None

    @property
    def log(self) -> Log | None:
        return self.local or self.wide


def toe_levels(strips: Strips) -> Array:
    profiles, toe = read_profiles(strips.reader), strips.landmarks["inner_toe"]
    levels = np.full(len(toe), np.nan)
    for rows in groups(map(id, profiles)).values():
        if profiles[rows[0]] is not None:
            known = profiles[rows[0]].known()
            levels[rows] = np.interp(toe[rows], known.x, known.z)
    return levels


def without_derived(table: Table, keep_top: bool) -> Table:
    """What earlier layers gave must not pass for given values when other layers are joined."""
    reader = Reader(table, "data")
    is_plain = np.isnan(reader.numbers("layers_ground"))
    if is_plain.all():
        return table
    names = {*_STORED, "soil_layers", "nearest_sounding", *([] if keep_top else ["aquifer_top"])}
    columns = {name: only(is_plain, table[name]) for name in names if name in table}
    if "other_soils" in table:
        columns["other_soils"] = np.where(is_plain, table["other_soils"], without_values(table["other_soils"], names))
    return table.with_columns(columns)


def with_derived(table: Table, places: list[list[Place]], toe: Array, notes: Notes) -> Table:
    """`places` has the subsoils of each row's strip, its own first."""
    reader = Reader(table, "data")
    before = reader.normalised(vocabulary.SUBSOIL)
    given, others = filled_cells(before, len(table)), reader.text("other_soils")
    done: dict[tuple[object, ...], tuple[str, list[Said]]] = {}
    changes: list[list[Values]] = []
    layered: list[tuple[int, Values, Values]] = []
    for row, own in enumerate(places):
        earlier: list[Values] = [{}, *json.loads(others[row] or "[]")]
        changes.append([dict(earlier[place.earlier]) for place in own])
        for place, cells in zip(own, changes[row]):
            if place.log is None or notes.failed[row]:
                continue
            for log in filter(None, (place.wide, place.local)):
                cells |= {n: v for n, v in log.properties.items() if place is own[0] or n in AT_THE_EXIT}
            known = {name: value for name, value in (given[row] | cells).items() if value is not None}
            ground = known.get("ground_level", float(toe[row]))
            text, said = _text(place, known, ground, done)
            cells |= {"soil_layers": text, "layers_ground": ground}
            layered.append((row, cells, known))
            for saying in said:
                notes.add(row, saying)
    _derive(layered, notes)
    return table.with_columns(_columns(reader, changes, given))


def _text(
    place: Place, known: Values, ground: float, done: dict[tuple[object, ...], tuple[str, list[Said]]]
) -> tuple[str, list[Said]]:
    """Most rows share their layers: the ground matters only to a CPT, and to layers without a top or a bottom."""
    is_whole = (
        place.local is None
        and place.too_far is None
        and place.wide is not None
        and place.wide.sounding is None
        and "bottom_level" in place.wide.layers[-1]
        and not begins_too_low(place.wide, ground)
    )
    level = None if is_whole or np.isnan(ground) else ground
    key = (place.wide, place.local, place.too_far, level, *map(known.get, _FILLING))
    if key not in done:
        layers, said = completed(place.wide, place.local, known, ground)
        layers = with_rivals(layers, place.wide, place.local, known, ground)
        if place.too_far is not None:
            layers = from_afar(layers, place.too_far, ground, said)
        done[key] = json.dumps(layers, separators=(",", ":")), said
    return done[key]


def _derive(layered: list[tuple[int, Values, Values]], notes: Notes) -> None:
    """Adds to each subsoil's cells what its layers give, and compares that with what was known without them."""
    if not layered:
        return
    rows = np.array([row for row, _, _ in layered], dtype=int)
    strata = Strata.read(objects(cells["soil_layers"] for _, cells, _ in layered))
    ground = np.array([cells["layers_ground"] for _, cells, _ in layered], dtype=float)
    top, bottom = strata.first_sand(strata.log, ground)
    top = np.minimum(top, ground)
    derived = strata.derived(strata.log, ground, top, bottom)

    def known(name: str) -> Array:
        return np.array([values.get(name, np.nan) for _, _, values in layered], dtype=float)

    higher = np.minimum(np.fmax(known("aquifer_top"), ground - known("cover_thickness")), ground) > top + _OTHER_LEVEL
    notes.add(np.unique(rows), say.FROM_LAYERS)
    notes.add(rows[higher], say.SAND_ABOVE_LAYERS)
    better = np.column_stack([_is_better(name, derived.mean(name), known(name)) for name in DERIVED])
    for pattern, own in groups(map(tuple, better.tolist())).items():
        if any(pattern):
            names = ", ".join(name for name, is_better in zip(DERIVED, pattern) if is_better)
            notes.add(rows[own], say.LAYERS_MORE_FAVOURABLE(names=names))
    columns = _stored(derived) | {"aquifer_top": np.fmax(top, known("aquifer_top")), "layers_ground": ground}
    for (_, cells, _), values in zip(layered, filled_cells(columns, len(rows))):
        cells |= dict.fromkeys((*_STORED, "aquifer_top")) | values


def _is_better(name: str, derived: Array, given: Array) -> Array:
    margin = _OTHER_WEIGHT if name == "cover_weight" else _OTHER_VALUE
    return vocabulary.INPUTS[name].side * (given - derived) > margin * given


def _stored(derived: Derived) -> dict[str, Array]:
    columns = {"aquifer_thickness": derived.thickness}
    for name, variable in derived.variables.items():
        has_one, spread = np.isfinite(variable.mean), "sd" if name == "cover_weight" else "cov"
        columns |= {name: variable.mean, f"{name}_{spread}": only(has_one, getattr(variable, spread))}
        columns[f"{name}_shift"] = only(has_one & (variable.shift != 0), variable.shift)
        is_other = has_one & (variable.family != KINDS["lognormal"])
        columns[f"{name}_dist"] = only(is_other, objects(_FAMILIES[family] for family in variable.family.tolist()))
    return columns


def _columns(reader: Reader, changes: list[list[Values]], given: list[Values]) -> dict[str, Array]:
    """Another subsoil takes from the row what it does not store, so it stores what the row's layers have replaced."""
    columns = {}
    for name in dict.fromkeys([*(name for own in changes for name in own[0]), *DERIVED, "aquifer_top"]):
        is_text = name.endswith("_dist") or (name in vocabulary.INPUTS and not vocabulary.INPUTS[name].unit)
        before = reader.text(name) if is_text else reader.numbers(name)
        cells = [own[0].get(name, cell) for own, cell in zip(changes, before.tolist())]
        values = objects(cells) if is_text else np.array(cells, dtype=float)
        if name in reader or name in (*DERIVED, "aquifer_top") or not absent(values).all():
            columns[name] = values
    if any(len(own) > 1 for own in changes):
        replaced = ({name: row.get(name) for name in own[0] if name in AT_THE_EXIT} for own, row in zip(changes, given))
        soils = ([kept | cells for cells in own[1:]] for own, kept in zip(changes, replaced))
        columns["other_soils"] = objects(json.dumps(own, separators=(",", ":")) if own else None for own in soils)
    return columns
