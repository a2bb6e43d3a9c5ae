"""The 1 % criterion of Akkerman (2024), eq. 38 and 39, summed along each real pipe."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import compress

import numpy as np

from .. import notes as entries
from ..arrays import Array, first_known, groups, joined, objects
from ..columns.reader import Reader
from ..errors import InputError
from ..language import Text
from ..messages import pipelines as say
from ..progress import SILENT, Progress
from ..settings import Settings
from ..table import Table
from ..terrain.frames import Frames, identities
from ..terrain.line.polyline import Polyline, lines_in
from ..terrain.line.trajectory import touching
from .damage import damage
from .effects import MECHANISMS, Dike, Effects
from .pipes import Pipes
from .walk import LATTICE, Points, Sections, walk

LIMIT = 0.01
WINDOW = 100.0  # m along the dike
#: A pipe with more of its length in the crest than this runs along it, also where it strays over the line [m].
_ALONG_THE_CREST = 30.0
_POSITIONS = objects(["foreland", "outer_slope", "crest", "inner_slope", "hinterland"])


@dataclass(frozen=True)
class Checked:
    cross_sections: Table
    pipelines: Table


def required(dike: Dike, name: str) -> Array:
    """Per row. The loss of crest is held against the requirement for stability."""
    return dike.site.requirement.required(dike.site.settings.budgets["stability" if name == "crest" else name])


def verdict_of(ratios: dict[str, Array]) -> Array:
    """A ratio that is unknown leaves a pipe incomplete, unless another fails it."""
    each = np.array(list(ratios.values()))
    return objects(["fail", "incomplete", "pass"])[
        np.select([np.any(each >= LIMIT, axis=0), np.isnan(each).any(axis=0)], [0, 1], 2)
    ]


def check_pipelines(table: Table, lines: Table, settings: Settings, progress: Progress = SILENT) -> Checked:
    reader = Reader(table, "pipelines", progress)
    frames = Frames.read(reader)
    frames.require(table, "the pipeline check")
    dike, pipes = Dike.read(reader, settings), Pipes.read(Reader(lines, "pipelines", progress))
    pieces = [(row, line) for row, shape in enumerate(lines.shapes()) for line in lines_in(shape)]
    if len(lines) and not pieces:
        raise InputError(
            "Layer '{layer}' holds no lines. Choose the layer with the pipes' centre lines.", layer=lines.name
        )
    drawn = np.isin(np.arange(len(lines)), [row for row, _ in pieces])
    pipes.reader.need(~drawn, "the pipe's line")
    skipped = pipes.disused & (settings.disused == "skip")
    pieces = [(row, line) for row, line in pieces if not skipped[row]]
    identity = identities(reader)
    sections = Sections.read(reader, frames, identity, dike.site.landmarks["outer_toe"] - dike.entry_length)
    points = walk(pieces, np.nan_to_num(np.fmax(pipes.radius, pipes.softening_radius)), sections)
    found = damage(dike, identity, pipes, points, progress.part(0.05, 0.95))
    columns = _Judge(dike, sections, pipes, points, found.effects).columns(
        _mains(pipes, pieces, points), drawn, skipped
    )
    progress.reach(1.0)
    return Checked(
        table.with_columns({"pf_pipelines": found.added}),
        pipes.reader.notes.write(lines.with_columns(columns | pipes.columns())),
    )


def _mains(pipes: Pipes, pieces: list[tuple[int, Polyline]], points: Points) -> Array:
    """A label per pipe, shared by touching pieces of one kind: a main must not pass for being cut up."""
    label = -1 - np.arange(len(pipes.rate))
    near = set(np.unique(points.pipe).tolist())
    pieces = [(row, line) for row, line in pieces if row in near]
    if pieces:
        rows = np.array([row for row, _ in pieces])
        kinds = groups(zip(pipes.substance[rows], pipes.material[rows], np.nan_to_num(pipes.diameter[rows])))
        kind = np.empty(len(rows), dtype=int)
        for number, members in enumerate(kinds.values()):
            kind[members] = number
        label[rows] = touching([line for _, line in pieces], kind, same=rows)
    return label


def _worst_window(chainage: Array, terms: Array) -> tuple[float, int]:
    """The largest sum over 100 m of dike, and the point that adds most to it."""
    order = np.argsort(chainage, kind="stable")
    chainage, total = chainage[order], np.append(0.0, np.cumsum(terms[order]))
    ends = np.searchsorted(chainage, chainage + WINDOW - 1e-6)
    first = int(np.argmax(total[ends] - total[:-1]))
    window = order[first : ends[first]]
    return float(terms[window].sum()), int(window[np.argmax(terms[window])])


def _crosses(offsets: Array, lengths: Array) -> bool:
    """Over the whole crest; or, as a piece of a longer main may end in the dike, from a slope over the dike line."""
    over_the_line = offsets.min() < 0 < offsets.max() and np.abs(offsets).min() < LATTICE / 2
    return bool(lengths[1:4].all() or (over_the_line and (lengths[1] or lengths[3]) and lengths[2] < _ALONG_THE_CREST))


def _by_label(labels: Array) -> list[Array]:
    order = np.argsort(labels, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(labels[order])) + 1) if len(order) else []


@dataclass(frozen=True)
class _Judge:
    dike: Dike
    sections: Sections
    pipes: Pipes
    points: Points
    effects: Effects

    def columns(self, mains: Array, drawn: Array, skipped: Array) -> dict[str, Array]:
        notes, points = self.pipes.reader.notes, self.points
        ratios, worst = self._ratios(mains)
        near = np.isin(np.arange(len(mains)), points.pipe)
        unplaced = notes.failed & (near | ~drawn) & ~skipped
        ratios = {name: np.where(unplaced | skipped, np.nan, ratio) for name, ratio in ratios.items()}
        verdict = np.where(skipped, "disused", verdict_of(ratios))
        notes.add(~near & ~skipped, say.OUT_OF_REACH)
        notes.add(near & np.all([ratio == 0 for ratio in ratios.values()], axis=0), say.HARMLESS)
        notes.soften(~unplaced, say.OF_NO_CONSEQUENCE)
        notes.add(skipped, say.DISUSED)
        covered = np.isfinite(np.column_stack([ratios[name] for name in MECHANISMS])).tolist()
        columns = {"verdict": verdict, "mechanisms": objects(", ".join(compress(MECHANISMS, row)) for row in covered)}
        columns |= {f"ratio_{name}": ratio for name, ratio in ratios.items()}
        return columns | self._governing(ratios, worst) | self._places(skipped)

    def _ratios(self, mains: Array) -> tuple[dict[str, Array], dict[str, Array]]:
        """Per pipe and mechanism: the ratio, NaN if a part is unknown and the rest passes; and its worst point."""
        points, notes = self.points, self.pipes.reader.notes
        rows, frequency = self.sections.row[points.section], self.pipes.rate[points.pipe] * points.length
        pf = {name: effect.pf for name, effect in self.effects.of.items()}
        known = {name: np.nan_to_num(values) for name, values in pf.items()}
        known["stability"] = np.nan_to_num(first_known(pf["stability"], pf["crest"]))
        terms = {
            name: np.nan_to_num(frequency * values / required(self.dike, name)[rows]) for name, values in known.items()
        }
        ratios, worst = {name: np.zeros(len(mains)) for name in pf}, {name: np.full(len(mains), -1) for name in pf}
        unknown = {name: np.zeros(len(mains), dtype=bool) for name in pf}
        unjudged = np.isnan(frequency * required(self.dike, "piping")[rows])
        trajectory = np.unique(self.sections.trajectory.astype(str), return_inverse=True)[1].ravel()[points.section]
        members_of, earlier = groups(mains.tolist()), entries.read(self.dike.site.reader.table)
        for which in _by_label(mains[points.pipe] * (trajectory.max(initial=0) + 1) + trajectory):
            members = members_of[mains[points.pipe[which[0]]]]
            for name in pf:
                ratio, point = _worst_window(points.chainage[which], terms[name][which])
                if ratio > ratios[name][members[0]]:
                    ratios[name][members], worst[name][members] = ratio, which[point]
                lacking = which[np.isnan(pf[name][which]) | unjudged[which]]
                unknown[name][members] |= len(lacking) > 0
                if len(lacking) and name in MECHANISMS:
                    row, chainage = rows[lacking[0]], points.chainage[lacking]
                    why = self.dike.lacking[name](row) if self.dike.site.has_profile[row] else ""
                    why = why or next((entry.text for entry in entries.reasons(earlier[row])), Text("no profile"))
                    notes.add(
                        members, say.PIPE_UNCHECKED(name=Text(name), first=chainage.min(), last=chainage.max(), why=why)
                    )
            if len(members) > 1:
                notes.add(members, say.ONE_MAIN(count=len(members)))
        return {name: np.where(unknown[name] & (r < LIMIT), np.nan, r) for name, r in ratios.items()}, worst

    def _governing(self, ratios: dict[str, Array], worst: dict[str, Array]) -> dict[str, Array]:
        points, effects = self.points, self.effects.of
        each = np.nan_to_num([ratios[name] for name in MECHANISMS])
        leading = np.where(each.max(axis=0, initial=0) > 0, each.argmax(axis=0), -1)
        point = np.where(leading >= 0, np.choose(np.maximum(leading, 0), [worst[name] for name in MECHANISMS]), -1)
        pf = np.choose(np.maximum(leading, 0), [joined(effects[name].pf, point) for name in MECHANISMS])
        cause = np.choose(np.maximum(leading, 0), [joined(effects[name].cause, point) for name in MECHANISMS])
        by_crest = (leading >= 0) & np.isnan(pf)
        return {
            "governing_mechanism": joined(objects(MECHANISMS), leading),
            "governing_cause": np.where(by_crest, "crest", cause),
            "trajectory": joined(self.sections.trajectory[points.section], point),
            "governing_chainage": joined(points.chainage, point),
            "governing_offset": joined(points.offset, point),
            "pf_damaged": np.where(by_crest, joined(effects["crest"].pf, point), pf),
        }

    def _places(self, skipped: Array) -> dict[str, Array]:
        """Where each pipe lies: crossing, or else the zone that holds most of it."""
        points, count = self.points, len(skipped)
        marks = {name: offsets[self.sections.row[points.section]] for name, offsets in self.dike.site.landmarks.items()}
        borders = np.array([marks[name] for name in ("outer_toe", "outer_crest", "inner_crest", "inner_toe")])
        zone, placed = np.sum(points.offset > borders, axis=0), np.isfinite(borders[0])
        position = np.where(skipped, None, objects(["out_of_reach"] * count))
        least = {name: np.full(count, np.nan) for name in ("dike_distance", "crest_left", "cover_left")}
        values = {"dike_distance": np.abs(points.offset), **vars(self.effects)}
        for which in _by_label(points.pipe):
            pipe, lengths = points.pipe[which[0]], np.bincount(zone[which], (points.length * placed)[which], 5)
            if not lengths.any():
                position[pipe] = "unknown"
            else:
                position[pipe] = "crossing" if _crosses(points.offset[which], lengths) else _POSITIONS[lengths.argmax()]
            for name, column in least.items():
                column[pipe] = np.fmin.reduce(values[name][which])
        return {"position": position, **least}
