"""The subsoil of each cross-section, and of each point of its strip.

A row has the subsoil at its inner toe, and is repeated for each scenario there. Where its strip reaches into another
subsoil, the points there get a number, and `other_soils` holds that subsoil's values. The scenarios of the two are
paired in the order of the layer, by the share of the weight that they have in common.
"""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ..arrays import Array, absent, first_known, joined, objects, only
from ..columns import vocabulary, waterlevels
from ..columns.reader import Reader
from ..columns.results import SPREADS
from ..errors import InputError
from ..language import Text
from ..messages import data as say
from ..messages import terrain
from ..notes import Notes
from ..progress import Progress
from ..table import Table
from ..terrain.frames import forward_sign
from ..terrain.strip.points import FRONT, LOWEST, NO_SOIL, PAST, TILE, Strip
from .joins import Placed, Targets
from .strips import Strips

WEIGHT_TOLERANCE = 0.011
JOINED = (*vocabulary.PROPERTIES, *(vocabulary.INPUTS[name] for name in ("scenario", "scenario_weight")))
#: What is read at the exit.
AT_THE_EXIT = {f"{column.name}{end}" for column in vocabulary.SUBSOIL for end in ("", *(f"_{s}" for s in SPREADS))}
FAR = 250.0  # m
#: A border this near the end of a stretch is taken to lie on it [m].
_SLIVER = 0.5
#: The lowest cell of a tile stands for ground this far around it [m].
_AROUND = 0.7 * TILE


def prefer(new: Array, old: Array) -> Array:
    return np.where(absent(new), old, new)


@dataclass(frozen=True)
class Zones:
    """The other subsoils in one strip: per number, the earlier subsoil's number and this layer's label."""

    pairs: list[tuple[int, int]]

    def labels(self, own: int) -> list[int]:
        return sorted({label for _, label in self.pairs} - {own})


def with_subsoil(
    table: Table, strips: Strips, targets: Targets, subsoil: Table, farthest: float, progress: Progress
) -> tuple[Table, Array, Notes]:
    """The table with a row per scenario, the row that each came from, and the notes of the new rows."""
    reader, own = Reader(subsoil, "data", progress), strips.reader.of(table).normalised(JOINED)
    columns = reader.normalised(JOINED)
    if not set(columns) - {"scenario", "scenario_weight"}:
        raise InputError(
            "Layer '{layer}' has no subsoil column such as 'aquifer_k' or 'polder_level'; its columns are {names}. "
            "Choose another layer, or rename them.",
            layer=subsoil.name,
            names=", ".join(list(subsoil.columns)[:8]),
        )
    placed = Placed(reader, farthest, targets)
    labels, distance = placed.at(targets)
    zones = find_zones(placed, strips, labels, progress)
    weights = reader.numbers("scenario_weight")
    present = [
        [label, *(zones[row].labels(label) if row in zones else ())] for row, label in enumerate(labels.tolist())
    ]
    paired = {key: pair_scenarios([placed.sets[label] for label in key], weights) for key in set(map(tuple, present))}
    scenarios = [(row, *scenario) for row, key in enumerate(present) for scenario in paired[tuple(key)]]
    rows, weight = np.array([s[0] for s in scenarios], dtype=int), np.array([s[1] for s in scenarios], dtype=float)
    source = np.array([s[2][0] for s in scenarios], dtype=int)

    notes = Notes("data", len(rows))
    notes.adopt(strips.reader.notes, rows)
    for rank in range(max(map(len, present), default=0)):
        notes.adopt(reader.notes, np.array([(*s[2][rank:], -1)[0] for s in scenarios], dtype=int))
    _name_the_lacking(notes, source, distance[rows], subsoil)
    _check_weights(notes, rows, present, placed, weights)
    _name_the_unused(subsoil, {row for _, _, sources in scenarios for row in sources}, progress)

    here = {name: joined(values, source) for name, values in columns.items()}
    if "ground_level" in here and "surrounding_level" in strips.reader:  # the user says where the cover holds
        here["surrounding_level"] = only(absent(here["ground_level"]), strips.reader.numbers("surrounding_level")[rows])
    here = {name: prefer(values, own[name][rows]) if name in own else values for name, values in here.items()}
    here |= _water_levels(reader, source, strips.reader.of(table), rows)
    here["scenario_weight"] = (
        weight * first_known(own["scenario_weight"][rows], 1.0) if "scenario_weight" in own else weight
    )
    if zones or "other_soils" in table:
        earlier = strips.reader.text("other_soils")
        here["other_soils"] = objects(
            _other_soils(zones.get(row), dict(zip(present[row], sources)), earlier[row], columns, own, row)
            for row, _, sources in scenarios
        )
    return table.take(rows).with_columns(here), rows, notes


def find_zones(placed: Placed, strips: Strips, labels: Array, progress: Progress) -> dict[int, Zones]:
    """Numbers the points of every strip that holds more than its own subsoil."""
    found: dict[int, Zones] = {}
    if not placed.is_drawn and not placed.is_ranged:
        return found
    forward = forward_sign(strips.reader)
    for chunk in progress.chunks(len(strips.rows), 256):
        for row in strips.rows[chunk].tolist():
            if not labels[row]:
                continue
            strip = strips.whole(row)
            label = _labels(placed, strips, row, strip, forward[row])
            label[strip.kind == PAST] = labels[row]
            if np.any((label != labels[row]) & ((label != 0) | (strip.kind != FRONT))):
                strip, label = _with_borders(placed, strips, row, strip, label, forward[row])
                strips.texts[row], found[row] = _numbered(strip, label, int(labels[row]))
    return found


def _labels(placed: Placed, strips: Strips, row: int, strip: Strip, forward: float) -> Array:
    """A polygon or a boring is sought at the point itself; a line or a range where the point is beside the dike."""
    targets, (left, right) = placed.targets, strips.sides[row]
    aside = np.sign(strip.aside) * np.maximum(np.abs(strip.aside) - _SLIVER, 0)
    along = np.clip(aside, min(left + _SLIVER, 0), max(right - _SLIVER, 0))
    in_plan = placed.is_drawn and ("Polygon" in placed.kinds or placed.kinds == {"Point"})
    points = strips.frames.places(row, strip.offset, aside) if in_plan else strips.frames.places(row, 0 * along, along)
    names = targets.trajectory[[row]].repeat(len(strip))
    return placed.at(Targets(targets.name, points, points, targets.chainage[row] + forward * along, names))[0]


def _with_borders(
    placed: Placed, strips: Strips, row: int, strip: Strip, label: Array, forward: float
) -> tuple[Strip, Array]:
    """A tile that a border runs through counts on both sides of it; and in another subsoil, from its near edge."""
    tiles = np.flatnonzero(strip.kind == LOWEST)
    lowest, (left, right) = strip.take(tiles), strips.sides[row]
    parts, labels = [strip], [label]
    for inland, aside in ((_AROUND, 0), (0, _AROUND), (0, -_AROUND)):
        moved = np.clip(lowest.aside + aside, np.minimum(lowest.aside, left), np.maximum(lowest.aside, right))
        there = _labels(placed, strips, row, replace(lowest, offset=lowest.offset + inland, aside=moved), forward)
        across = np.flatnonzero((there != label[tiles]) & (there != 0))
        parts.append(lowest.take(across))
        labels.append(there[across])
    room = np.clip(lowest.offset - strips.landmarks["inner_toe"][row], 0, _AROUND)
    nearer = replace(lowest, offset=lowest.offset - room, path=lowest.path - room)
    there = _labels(placed, strips, row, nearer, forward)
    across = np.flatnonzero((there != label[tiles]) & (there != 0))
    return Strip.joined(*parts, nearer.take(across)), np.concatenate([*labels, there[across]])


def _numbered(strip: Strip, label: Array, own: int) -> tuple[str, Zones]:
    """A point outside the layer has the row's own values from it."""
    pairs = list(zip(np.maximum(strip.soil, 0).tolist(), np.where(label == 0, own, label).tolist()))
    others = sorted(set(pairs) - {(0, own)})
    number = {pair: position for position, pair in enumerate([(0, own), *others])}
    soil = np.array([number[pair] for pair in pairs], dtype=int)
    soil[(soil == 0) & ((label == 0) | (strip.soil == NO_SOIL))] = NO_SOIL
    return replace(strip, soil=soil).text(), Zones(others)


def _shares(rows: tuple[int, ...], weights: Array) -> Array:
    return first_known(weights[list(rows)], 1.0 if len(rows) == 1 else np.nan)


def pair_scenarios(sets: list[tuple[int, ...]], weights: Array) -> list[tuple[float, tuple[int, ...]]]:
    """The scenarios of a strip: each a weight, and a row of every subsoil, the strip's own first."""
    own, shares = sets[0], [_shares(rows, weights) for rows in sets]
    if not own:
        return [(1.0, (-1,))]
    if len(sets) == 1 or not all(abs(share.sum() - 1) <= WEIGHT_TOLERANCE for share in shares):
        return [(weight, (row, *(rows[0] for rows in sets[1:]))) for weight, row in zip(shares[0].tolist(), own)]
    ends = [(np.cumsum(share) / share.sum()).round(9) for share in shares]
    edges = np.unique(np.concatenate([[0.0], *ends]))
    return [
        (float(high - low), tuple(rows[np.searchsorted(end, (low + high) / 2)] for rows, end in zip(sets, ends)))
        for low, high in zip(edges, edges[1:])
    ]


def _other_soils(
    zones: Zones | None,
    source: dict[int, int],
    stored: str | None,
    columns: dict[str, Array],
    own: dict[str, Array],
    row: int,
) -> str | None:
    """Per other subsoil its values: this layer's there, else an earlier layer's there, else the row's earlier ones."""
    earlier: list[dict[str, Any]] = [{}, *json.loads(stored or "[]")]
    pairs = zones.pairs if zones else [(number, next(iter(source))) for number in range(1, len(earlier))]
    found = []
    for number, label in pairs:
        values = dict(earlier[number])
        for name in (name for name in columns if name in AT_THE_EXIT and source[label] >= 0):
            choices = (columns[name][source[label]], values.get(name), own[name][row] if name in own else None)
            values[name] = next((value for value in choices if value is not None and value == value), None)
        found.append(values)
    return json.dumps(found, separators=(",", ":")) if found else None


def without_values(stored: Array, names: set[str]) -> Array:
    """The cells of `other_soils`, with the row's own value for these quantities."""
    soils = (json.loads(text or "[]") for text in stored)
    kept = ([{name: value for name, value in soil.items() if name not in names} for soil in own] for own in soils)
    return objects(json.dumps(own, separators=(",", ":")) if own else None for own in kept)


def _water_levels(reader: Reader, source: Array, table: Reader, rows: Array) -> dict[str, Array]:
    """Water levels in the subsoil layer serve the rows that have none yet."""
    levels, before = waterlevels.level_columns(reader), waterlevels.level_columns(table)
    has_one = np.any([~absent(values[rows]) for values in before.values()], axis=0)
    found = {name: joined(values, np.where(has_one, -1, source)) for name, values in levels.items()}
    return {name: prefer(values, before[name][rows]) if name in before else values for name, values in found.items()}


def _name_the_lacking(notes: Notes, source: Array, distance: Array, subsoil: Table) -> None:
    notes.add(source < 0, say.NO_SUBSOIL(layer=subsoil.name))
    notes.add((source < 0) & np.all(source < 0), terrain.LAYER_FAR(layer=subsoil.name))
    notes.add((source >= 0) & (distance > FAR), lambda row: say.FAR_SUBSOIL(distance=distance[row]))


def _check_weights(notes: Notes, rows: Array, present: list[list[int]], placed: Placed, weights: Array) -> None:
    subsoil = placed.source.table
    totals = np.array([_shares(own, weights).sum() if own else 1.0 for own in placed.sets])
    unsound = ~(np.abs(totals - 1) <= WEIGHT_TOLERANCE)
    for row in np.flatnonzero(~notes.failed).tolist() if unsound.any() else ():
        for label in (label for label in present[rows[row]] if unsound[label]):
            names = ", ".join(str(subsoil.origin[own] + 1) for own in placed.sets[label][:8])
            total = first_known(weights[list(placed.sets[label])], 1.0).sum()  # an empty weight is 1
            notes.add(row, say.OVERLAPPING_SUBSOIL(layer=subsoil.name, names=names, total=total))


def _name_the_unused(subsoil: Table, used: set[int], progress: Progress) -> None:
    unused = sorted(set(range(len(subsoil))) - used)
    if unused:
        progress.warn(
            Text(
                "{count} of {total} subsoil rows lie in the strip of no cross-section, the first being {place}.",
                count=len(unused),
                total=len(subsoil),
                place=subsoil.place(unused[0]),
            )
        )
