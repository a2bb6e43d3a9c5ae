"""Soil layers joined to cross-sections: a row per scenario, with the layers of each point of its strip.

One table holds everywhere that it is drawn, as a subsoil does. A second one, of CPTs, sharpens it where they stand.
"""

from __future__ import annotations

import json
from dataclasses import dataclass, field, replace

import numpy as np

from ...arrays import Array, first_known, objects
from ...columns.reader import Reader
from ...messages import data, terrain
from ...messages import soil as say
from ...notes import Notes
from ...progress import Progress
from ...table import Table
from ...terrain.strip.points import probes
from ..joins import Placed, Targets
from ..strips import Strips
from ..subsoil import FAR, WEIGHT_TOLERANCE, Zones, find_zones, pair_scenarios
from .cells import Place, toe_levels, with_derived
from .logs import Log, Logs
from .nearest import nearest_soundings

#: A CPT sharpens the scenarios this far around it. Alone, it is believed this far along the dike [m].
REACH = 100.0
_NO_ROWS = (-1,)


class _Nearby(Placed):
    """Out of reach is a place of its own, so that a far exit does not keep the CPT of its cross-section."""

    def at(self, targets: Targets) -> tuple[Array, Array]:
        labels, distance = super().at(targets)
        return np.where(labels == 0, self._label(_NO_ROWS), labels), distance


@dataclass(frozen=True)
class _Source:
    """A layer table, with the label that each cross-section has in it and the other labels of its strip."""

    logs: Logs
    placed: Placed
    labels: Array
    distance: Array
    zones: dict[int, Zones]
    _scenarios: dict[tuple[object, ...], list[tuple[float, tuple[Log, ...]]]] = field(default_factory=dict)

    @classmethod
    def place(
        cls, table: Table, kind: type[Placed], farthest: float, strips: Strips, targets: Targets, progress: Progress
    ) -> _Source:
        logs = Logs.read(table, progress)
        placed = kind(logs.reader, farthest, targets)
        labels, distance = placed.at(targets)
        return cls(logs, placed, labels, distance, find_zones(placed, strips, labels, progress))

    def at(self, label: int, scenario: str | None = None) -> list[Log]:
        """A row that has a scenario already takes the log of that name, if there is one."""
        rows = self.placed.sets[label]
        logs = [] if rows == _NO_ROWS else self.logs.of(rows)
        return [log for log in logs if log.name == scenario] or logs

    def from_points(self, strips: Strips) -> Array:
        """Per cross-section, the greatest distance from its stretch to the nearest point of the layer; else 0."""
        targets, found = self.placed.targets, np.zeros(len(self.labels))
        if self.placed.is_drawn and self.placed.kinds == {"Point"}:
            across = [probes(sides, inset=0.0) for sides in strips.sides]
            rows, aside = np.repeat(np.arange(len(found)), [len(own) for own in across]), np.concatenate(across)
            points = first_known(strips.frames.places(rows, 0 * aside, aside), targets.origin[rows])
            np.fmax.at(found, rows, self.placed.at(replace(targets.take(rows), origin=points, toe=points))[1])
        return np.where(np.isfinite(found), found, 0.0)

    def pairs(self, row: int, count: int) -> list[tuple[int, int]]:
        """Per subsoil of the strip, the row's own first: its number before this join, and its label."""
        own = int(self.labels[row])
        return [(0, own), *(self.zones[row].pairs if row in self.zones else ((n, own) for n in range(1, count)))]

    def weights(self, label: int, scenario: str | None) -> Array:
        logs = self.at(label, scenario)
        is_certain = len(logs) == 1 and (np.isnan(logs[0].weight) or (scenario and logs[0].name == scenario))
        return np.ones(1) if is_certain else np.array([log.weight for log in logs])

    def scenarios(self, labels: tuple[int, ...], scenario: str | None) -> list[tuple[float, tuple[Log, ...]]]:
        """Each with its weight, and a log for every label."""
        if (labels, scenario) not in self._scenarios:
            each = [self.at(label, scenario) for label in labels]
            logs, starts = [log for own in each for log in own], np.cumsum([0, *map(len, each)]).tolist()
            sets = [tuple(range(start, stop)) for start, stop in zip(starts, starts[1:])]
            weights = np.concatenate([self.weights(label, scenario) for label in labels])
            paired = pair_scenarios(sets, weights) if logs else []
            found = [(weight, tuple(logs[number] for number in chosen)) for weight, chosen in paired]
            self._scenarios[labels, scenario] = [pair for pair in found if pair[0] != 0] or found[:1]
        return self._scenarios[labels, scenario]


@dataclass(frozen=True)
class _Row:
    """A row of the result."""

    before: int
    weight: float
    places: list[Place]


def with_layers(
    table: Table,
    rows: Array,
    earlier: Notes,
    strips: Strips,
    targets: Targets,
    layers: tuple[Table, Table | None],
    farthest: float,
    progress: Progress,
) -> tuple[Table, Array, Notes]:
    """`rows` are the cross-sections that the table's rows came from, and `layers` the wide table and the local one."""
    wide = _Source.place(layers[0], Placed, farthest, strips, targets, progress.part(0.0, 0.4))
    local = None
    if layers[1] is not None:
        local = _Source.place(layers[1], _Nearby, min(farthest, REACH), strips, targets, progress.part(0.4, 0.8))
    reader = Reader(table, "data")
    names, others, found = reader.text("scenario"), reader.text("other_soils"), []
    said, farthest_ends = Notes("data", len(table)), wide.from_points(strips)
    for before, row in enumerate(rows.tolist()):
        count = 1 + len(json.loads(others[before] or "[]"))
        found += _scenarios(before, row, count, names[before], wide, local, farthest_ends[row], said)
    progress.reach(0.9)
    source, notes = np.array([own.before for own in found], dtype=int), Notes("data", len(found))
    notes.adopt(earlier, source)
    notes.adopt(said, source)
    is_bare = np.array([own.places[0].log is None for own in found], dtype=bool)
    notes.add(is_bare, data.NO_SOIL_LAYERS(layer=layers[0].name))
    notes.add(is_bare & is_bare.all(), terrain.LAYER_FAR(layer=layers[0].name))
    for own in (wide, local):
        if own is not None:
            _adopt_faults(
                notes,
                own.logs.reader.notes,
                [[place.wide if own is wide else place.local for place in row.places] for row in found],
            )
    table = table.take(source).with_columns(_named(reader, source, found))
    sounded = next((own for own in (local, wide) if own is not None and "sounding" in own.logs.reader), None)
    if sounded is not None:
        nearest = nearest_soundings(sounded.logs, strips.frames, targets, farthest)
        table = table.with_columns({"nearest_sounding": nearest[rows[source]]})
    table = with_derived(table, [own.places for own in found], toe_levels(strips)[rows[source]], notes)
    return table, rows[source], notes


def _scenarios(
    before: int, row: int, count: int, name: str | None, wide: _Source, local: _Source | None, away: float, notes: Notes
) -> list[_Row]:
    """`away` is as `_Source.from_points` gives it."""
    zones = wide.pairs(row, count)
    nearby: list[tuple[int, Log | None]] = [(number, None) for number in range(len(zones))]
    if local is not None:
        nearby = [(number, _only(local, label, before, notes)) for number, label in local.pairs(row, len(zones))]
        cone = nearby[0][1]
        if cone is not None and cone.sounding:
            notes.add(before, say.SHARPENED(name=cone.sounding, distance=local.distance[row]))
    labels = tuple(dict.fromkeys(label for _, label in zones))
    for label in labels:
        _check_weights(wide, label, name, before, notes)
    if labels[0] and wide.distance[row] > FAR:
        notes.add(before, data.FAR_SUBSOIL(distance=wide.distance[row]))
    # Several scenarios at a point are a schematisation. One log is what was seen there, and nowhere else.
    is_unproven = away > REACH and wide.distance[row] <= FAR and len(wide.at(labels[0])) == 1
    found = []
    for weight, logs in wide.scenarios(labels, name):
        by_label = dict(zip(labels, logs))
        places = [
            Place(zones[n][0], by_label[zones[n][1]], cone, float(np.ceil(away)) if is_unproven and not cone else None)
            for n, cone in nearby
        ]
        found.append(_Row(before, weight, places))
    return found or [_Row(before, 1.0, [Place(zones[n][0], None, cone or nearby[0][1]) for n, cone in nearby])]


def _only(local: _Source, label: int, before: int, notes: Notes) -> Log | None:
    logs = local.at(label)
    if len(logs) > 1:
        notes.add(before, say.SCENARIOS_IN_BOTH(place=local.logs.reader.table.place(logs[1].rows[0], "scenario")))
    return logs[0] if logs else None


def _check_weights(source: _Source, label: int, name: str | None, before: int, notes: Notes) -> None:
    weights = source.weights(label, name) if label else np.ones(1)
    if not abs(weights.sum() - 1) <= WEIGHT_TOLERANCE:
        table = source.logs.reader.table
        rows = ", ".join(str(table.origin[log.rows[0]] + 1) for log in source.at(label, name)[:8])
        notes.add(before, data.OVERLAPPING_SUBSOIL(layer=table.name, names=rows, total=first_known(weights, 1.0).sum()))


def _adopt_faults(notes: Notes, of_table: Notes, logs: list[list[Log | None]]) -> None:
    remarked = {row for row in range(len(of_table.failed)) if of_table.entries(row)}
    for row, own in enumerate(logs if remarked else ()):
        for origin in sorted(remarked & {number for log in own if log is not None for number in log.rows}):
            notes.adopt_one(row, of_table, origin)


def _named(reader: Reader, source: Array, found: list[_Row]) -> dict[str, Array]:
    """Scenarios of the layers that the rows did not have multiply with those that they had."""
    own = [row.places[0].wide.name if row.places[0].wide else None for row in found]
    if not any(own):
        return {}
    both = (dict.fromkeys(filter(None, pair)) for pair in zip(reader.text("scenario")[source], own))
    before = reader.numbers("scenario_weight")[source]
    weight = np.array([row.weight for row in found]) * first_known(before, 1.0)
    is_split = np.bincount(source)[source] > 1
    return {
        "scenario": objects(" / ".join(names) or None for names in both),
        "scenario_weight": np.where(np.isnan(before) & ~is_split & ("scenario" in reader), np.nan, weight),
    }
