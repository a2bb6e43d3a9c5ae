"""Two runs side by side, section by section. Less knowledge is never an improvement."""

from __future__ import annotations

from typing import Any

import numpy as np
from scipy.spatial import cKDTree

from .. import notes
from ..arrays import Array, absent, groups, joined, objects
from ..columns.column import MECHANISMS, in_full
from ..columns.reader import Reader
from ..design.drawings import Drawings
from ..errors import InputError
from ..language import words
from ..messages import Level, codes_in
from ..messages import remedies as say
from ..normal import reliability
from ..norms.classes import WBI
from ..table import Table
from ..terrain.line.polyline import lines_in
from .changes import other_inputs, other_settings

_NEEDED = ("from_m", "to_m", "pf_total", "beta_total", "class_boi")
_NUMBERS = ("pf_total", "beta_total", *(f"beta_{name}" for name in MECHANISMS))
#: A smaller change of beta is within the sampling error; above the other no engineer tells two betas apart.
_SAME_BETA, _HIGHEST_BETA = 0.03, 8.0
#: Two runs lie on one dike if their lines are this near, and have one section if its lengths differ this little [m].
_SAME_DIKE, _SAME_LENGTH = 25.0, 2.0
_WBI = {grade.name: number for number, grade in enumerate(WBI)}
_FIRST_THAT_MISSES = _WBI["IVv"]
#: From the one that a section is named after, if it has several.
_ADVICE = ("out_of_range", "combined", "berm", "wells", None, "none_needed")


def compare(before: Table, after: Table, measures: Table | None = None, scenarios: Table | None = None) -> Table:
    """A row per section of `after`, and then those that only `before` has. `measures` add the advice and its cost.

    With the `scenarios` of the later run too, what other inputs have brought is not put down to the measures.
    """
    for table in (before, after):
        _check(table)
    overlaps = _overlaps(before, after)
    if not any(map(len, overlaps)):
        raise InputError(
            "Layers '{before}' and '{after}' have no stretch of dike in common. Choose two runs of one trajectory.",
            before=before.name,
            after=after.name,
        )
    lost = np.setdiff1d(np.arange(len(before)), np.concatenate(overlaps))
    beta = np.nan_to_num(_numbers(before, "beta_total"), nan=-np.inf)
    old = np.array([*(rows[beta[rows].argmin()] if len(rows) else -1 for rows in overlaps), *lost], dtype=int)
    new = np.append(np.arange(len(after)), np.full(len(lost), -1))
    columns: dict[str, Any] = {}
    for name, read in (("section", _texts), ("trajectory", _texts), ("from_m", _numbers), ("to_m", _numbers)):
        columns[name] = np.append(read(after, name), read(before, name)[lost])
    for name in ("class_boi", "class_wbi", *(n for n in _NUMBERS if n in before or n in after)):
        read = _numbers if name in _NUMBERS else _texts
        columns |= {f"{name}_before": joined(read(before, name), old), f"{name}_after": joined(read(after, name), new)}
    said = _obstacles(before, after, old, new, [len(rows) for rows in overlaps])
    if measures is not None and scenarios is not None:
        _note_other_inputs(said, columns, measures, scenarios)
    columns |= _change(before, after, old, new, ~said.failed)
    if measures is not None:
        columns |= _with_costs(measures, before, old)
        is_advised = np.array([advice in _ADVICE[1:4] for advice in columns["advice"]])
        said.add(is_advised & ~absent(joined(_texts(after, "source_piping"), new)), say.MEASURES_UNSEEN)
        for when, table, rows in (("before", before, old), ("after", after, new)):
            columns[f"beta_cross_section_{when}"] = joined(_at_the_worst_cross_section(table), rows)
        said.add(columns["beta_target"] > columns["beta_cross_section_after"], say.TARGET_STILL_MISSED)
    shapes = [*after.shapes(), *(before.shapes()[row] for row in lost)]
    table = Table.of("comparison", columns, shapes if any(shape is not None for shape in shapes) else None)
    doubts = [[entry for entry in own if entry.level is Level.DOUBT] for own in notes.read(after)]
    return notes.with_notes(table, [said.entries(n) + (doubts[row] if row >= 0 else []) for n, row in enumerate(new)])


def _note_other_inputs(said: notes.Notes, columns: dict[str, Any], measures: Table, scenarios: Table) -> None:
    if "pf_total" in scenarios or "chainage" not in scenarios:
        raise InputError("Layer '{layer}' holds no scenarios. Choose those of the second run.", layer=scenarios.name)
    names: dict[int, str] = {}
    for (trajectory, chainage), name in other_inputs(measures, scenarios).items():
        there = (columns["trajectory"] == trajectory) & (columns["from_m"] <= chainage) & (chainage <= columns["to_m"])
        names |= dict.fromkeys(np.flatnonzero(there).tolist(), name)
    for row, name in names.items():
        said.add(row, say.OTHER_INPUTS(name=name))


def _at_the_worst_cross_section(sections: Table) -> Array:
    """The beta for piping that a target is set for. Unknown where the section has a gap and is not yet seen to fail."""
    return reliability(_numbers(sections, "pf_cross_section")) + 0 * _numbers(sections, "beta_piping")


def _check(table: Table) -> None:
    if not all(name in table for name in _NEEDED):
        raise InputError(
            "Layer '{name}' holds no DikeScan sections. Choose the output of an assessment.", name=table.name
        )
    if not len(table):
        raise InputError(
            "Layer '{name}' shows no sections. Clear its filter, or choose other results.", name=table.name
        )


def _numbers(table: Table, name: str) -> Array:
    """Also of results that came back from a CSV file, as text."""
    reader = Reader(table, "comparison")
    values = reader.numbers(name)
    if reader.notes.failed.any():
        reason = reader.notes.reason(int(reader.notes.failed.argmax()))
        raise InputError("The runs cannot be compared: {reason}.", reason=reason)
    return values


def _texts(table: Table, name: str) -> Array:
    return Reader(table, "comparison").text(name)


def _overlaps(before: Table, after: Table) -> list[Array]:
    """Per section of `after`, those of `before` that it shares ground with: on the map, or else by chainage."""
    by_chainage = _by_chainage(before, after)
    if not (before.has_shapes() and after.has_shapes()):
        return by_chainage
    points = [_points(shape, 2.0) for shape in before.shapes()]
    owner, tree = np.repeat(np.arange(len(before)), list(map(len, points))), cKDTree(np.concatenate(points))
    found = []
    for shape, named in zip(after.shapes(), by_chainage):
        own = _points(shape, 20.0)
        if len(own) and len(named) == 1 and _is_along(own, points[named[0]]):
            found.append(named)  # also where two trajectories are drawn over each other
        elif len(own):
            distance, nearest = tree.query(own)
            found.append(np.unique(owner[nearest[distance < _SAME_DIKE]]))
        else:
            found.append(named)
    return found


def _points(shape: object, spacing: float) -> Array:
    """In the middles of equal pieces, so that none lies on the border with a neighbour."""
    points = [np.zeros((0, 2))]
    for line in lines_in(shape):
        count = max(int(line.length / spacing), 3)
        points.append(line.at((np.arange(count) + 0.5) * line.length / count))
    return np.concatenate(points)


def _is_along(points: Array, line: Array) -> bool:
    return bool(len(line)) and np.linalg.norm(points[:, None] - line, axis=2).min(axis=1).max() < _SAME_DIKE


def _by_chainage(before: Table, after: Table) -> list[Array]:
    names, rows_of = _texts(after, "trajectory"), groups(_texts(before, "trajectory"))
    start, end, found = _numbers(before, "from_m"), _numbers(before, "to_m"), []
    for name, first, last in zip(names, _numbers(after, "from_m"), _numbers(after, "to_m")):
        rows = rows_of.get(name, np.zeros(0, dtype=int))
        shared = np.minimum(end[rows], last) - np.maximum(start[rows], first)
        found.append(rows[shared > min(_SAME_LENGTH, (last - first) / 2)])
    return found


def _obstacles(before: Table, after: Table, old: Array, new: Array, counts: list[int]) -> notes.Notes:
    """A row that fails here keeps its numbers, and gets no word on whether it is better."""
    said, both = notes.Notes("comparison", len(old)), (old >= 0) & (new >= 0)

    def pair(name: str, read: Any = _numbers) -> tuple[Array, Array]:
        return joined(read(before, name), old), joined(read(after, name), new)

    said.add(~both, say.ONLY_IN_ONE_RUN)
    lengths = np.subtract(pair("to_m"), pair("from_m"))
    is_shared = np.bincount(old[both], minlength=len(before))[old] > 1
    is_several = np.append(counts, np.zeros(len(old) - len(counts))) > 1
    said.add(both & (is_shared | is_several | (np.abs(lengths[0] - lengths[1]) > _SAME_LENGTH)), say.OTHER_SECTIONS)
    said.add(both & np.isnan(np.add(*pair("beta_total"))), say.NO_RESULT_TO_COMPARE)
    for row, (first, second) in enumerate(zip(*pair("mechanisms", _texts))):
        odd = sorted(set(codes_in(first)) ^ set(codes_in(second)))
        if odd and not said.failed[row]:
            said.add(row, say.OTHER_MECHANISMS(names=words(map(in_full, odd))))
    said.add(np.subtract(*pair("coverage")) > 0, say.LESS_COVERED)
    said.add(np.isfinite(np.add(*pair("norm"))) & ~np.isclose(*pair("norm")), say.OTHER_NORM)
    if settings := other_settings(before, after):
        said.add(both, say.OTHER_SETTINGS(names=", ".join(settings)))
    if ("pf_pipelines" in before) != ("pf_pipelines" in after):
        with_pipes = np.fmax(*pair("pf_pipelines")) > 0.01 * np.fmax(*pair("pf_total"))
        said.add(with_pipes, say.OTHER_MECHANISMS(names=words(["pipelines"])))
    return said


def _change(before: Table, after: Table, old: Array, new: Array, comparable: Array) -> dict[str, Array]:
    """Worse also where the sum improves, but a mechanism that is weaker now misses its requirement."""

    def rise(name: str) -> Array:
        first, second = (np.minimum(_numbers(table, name), _HIGHEST_BETA) for table in (before, after))
        return joined(second, new) - joined(first, old)

    total, is_weaker = rise("beta_total"), np.zeros(len(old), dtype=bool)
    for name in MECHANISMS:
        grades = np.array([_WBI.get(grade, np.nan) for grade in _texts(after, f"class_wbi_{name}")])
        is_weaker |= (joined(grades, new) >= _FIRST_THAT_MISSES) & (rise(f"beta_{name}") < -3 * _SAME_BETA)
    choice = np.select([~comparable, is_weaker | (total < -_SAME_BETA), total > _SAME_BETA], [0, 1, 2], 3)
    exact = joined(_numbers(after, "beta_total"), new) - joined(_numbers(before, "beta_total"), old)
    return {
        "change": objects([None, "worse", "better", "same"])[choice],
        "beta_change": np.where(comparable, exact, np.nan),
    }


def _with_costs(measures: Table, before: Table, old: Array) -> dict[str, Array]:
    """The measures lie on the sections of `before`. One that is shown on several rows has its cost on the first."""
    if "advice" not in measures or "design_section" not in measures:
        raise InputError(
            "Layer '{layer}' holds no measures. Choose the output of 'designmeasures'.", layer=measures.name
        )
    drawings = Drawings.of(measures)
    reader, count = drawings.reader, len(before)
    rows_of, advised = groups(reader.text("trajectory")), reader.text("advice")
    advice, (target, investment, value) = objects([None] * count), np.full((3, count), np.nan)
    spans = zip(_texts(before, "trajectory"), _numbers(before, "from_m"), _numbers(before, "to_m"))
    for section, (name, start, end) in enumerate(spans):
        rows = rows_of.get(name, np.zeros(0, dtype=int))
        lengths = np.minimum(drawings.end[rows], end) - np.maximum(drawings.start[rows], start)
        own = rows[lengths > min(_SAME_LENGTH, (end - start) / 2)]
        if len(own):
            advice[section] = next((kind for kind in _ADVICE if kind in advised[own].tolist()), None)
            target[section] = np.fmax.reduce(reader.numbers("beta_target")[own])
            for costs, column in ((investment, "investment"), (value, "present_value")):
                costs[section] = np.nansum(reader.numbers(column)[rows] * np.maximum(lengths, 0))
    is_first = np.isin(np.arange(len(old)), np.unique(old, return_index=True)[1])
    columns = {"advice": joined(advice, old), "beta_target": joined(target, old)}
    costs_of = {"total_investment": investment, "total_present_value": value}
    return columns | {name: np.where(is_first, joined(costs, old), np.nan) for name, costs in costs_of.items()}
