"""The 1 % criterion of Akkerman (2024), eq. 38 and 39, summed along each real pipe."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import compress

import numpy as np

from ..arrays import Array, groups, joined, objects
from ..checks.stability.batches import Found
from ..columns.reader import Reader
from ..errors import InputError
from ..messages import pipelines as say
from ..progress import SILENT, Progress
from ..settings import Settings
from ..table import Table
from ..terrain.frames import Frames, identities
from ..terrain.line.polyline import Polyline
from .damage import LIMIT, WINDOW, Damage, by_label, damage, required, worst_window
from .dikeline import Sections
from .doubts import Doubts
from .effects import MECHANISMS, Dike
from .failures import Failures, distance_if_far, mains
from .pipes import Pipes
from .walk import LATTICE, Course, Points

__all__ = ["LIMIT", "WINDOW", "Checked", "check_pipelines", "required", "verdict_of"]

#: A pipe with more of its length in the crest than this runs along it, also where it strays over the line [m].
_ALONG_THE_CREST = 30.0
_POSITIONS = objects(["foreland", "outer_slope", "crest", "inner_slope", "hinterland"])


@dataclass(frozen=True)
class Checked:
    cross_sections: Table
    pipelines: Table


def verdict_of(ratios: dict[str, Array]) -> Array:
    """A ratio that is unknown leaves a pipe incomplete, unless another fails it."""
    each = np.array(list(ratios.values()))
    return objects(["fail", "incomplete", "pass"])[
        np.select([np.any(each >= LIMIT, axis=0), np.isnan(each).any(axis=0)], [0, 1], 2)
    ]


def check_pipelines(
    table: Table, lines: Table, settings: Settings, progress: Progress = SILENT, slides: dict[int, Found] | None = None
) -> Checked:
    """The pipes with their verdicts, and the cross-sections with what the pipes add and what is in doubt about them.

    `slides` saves time, and changes nothing: it is what `check_stability` found when it made this table.
    """
    reader = Reader(table, "pipelines", progress)
    frames = Frames.read(reader)
    frames.require(table, "the pipeline check")
    courses = Course.of_all(lines.shapes())
    if len(lines) and not courses:
        raise InputError(
            "Layer '{layer}' holds no lines. Choose the layer with the pipes' centre lines.", layer=lines.name
        )
    drawn, in_3d = np.zeros((2, len(lines)), dtype=bool)
    drawn[[row for row, _ in courses]] = in_3d[[row for row, line in courses if len(line.heights)]] = True
    dike = Dike.read(reader, settings, progress, slides)
    progress.reach(0.05)
    pipes = Pipes.read(Reader(lines, "pipelines", progress), in_3d)
    pipes.reader.need(~drawn, "the pipe's line")
    skipped = pipes.disused & (settings.disused == "skip")
    pieces: list[tuple[int, Polyline]] = [(row, line) for row, line in courses if not skipped[row]]
    identity = identities(reader)
    sections = Sections.read(reader, frames, identity, dike.site.landmarks["outer_toe"] - dike.entry_length)
    failures = Failures.of(dike, sections, pipes, pieces)
    doubts, zone = Doubts.of(dike, sections, pipes, failures), failures.zones(len(lines))
    progress.reach(0.08)
    split = 0.55 if doubts.guessed.any() else 0.98
    found = damage(dike, identity, pipes, failures.points, progress.part(0.08, split), failures.sizes, ~doubts.assumed)
    label = mains([(row, line) for row, line in pieces if zone[row]], pipes.substance, zone)
    unplaced = doubts.of_the_layer(drawn, skipped, np.nan if zone.any() else distance_if_far(list(courses), sections))
    judge = _Judge(dike, sections, pipes, failures, found, doubts)
    guessed = doubts.of_guesses(identity, label, found, progress.part(split, 0.98))
    guessed |= doubts.of_rival_layers(identity, label, found, progress.silent())
    columns = judge.columns(label, zone == 2, unplaced, skipped, guessed)
    columns |= pipes.columns() | _own_craters(pipes, failures, in_3d)
    progress.reach(1.0)
    return Checked(
        doubts.on_rows(identity).write(table.with_columns({"pf_pipelines": found.added})),
        pipes.reader.notes.write(lines.with_columns(columns)),
    )


def _own_craters(pipes: Pipes, failures: Failures, in_3d: Array) -> dict[str, Array]:
    """The largest crater of each 3D line, in place of that at its `depth`."""
    radius, depth, notes = pipes.radius.copy(), pipes.depth.copy(), pipes.reader.notes
    for which in by_label(failures.points.pipe):
        pipe, own = failures.points.pipe[which[0]], failures.cover[which[failures.from_heights[which]]]
        if in_3d[pipe] and not notes.failed[pipe]:
            radius[pipe], depth[pipe] = np.fmax.reduce(failures.sizes[which, :2])
            if len(own):
                notes.add(pipe, say.DEPTH_FROM_HEIGHTS(least=own.min(), most=own.max()))
            if len(own) < len(which):
                notes.add(pipe, say.HEIGHTS_NOT_USED(cover=pipes.cover[pipe]))
    return {"crater_radius": radius, "crater_depth": depth}


def _crosses(offsets: Array, lengths: Array) -> bool:
    """Over the whole crest; or, as a piece of a longer main may end in the dike, from a slope over the dike line."""
    over_the_line = offsets.min() < 0 < offsets.max() and np.abs(offsets).min() < LATTICE / 2
    return bool(lengths[1:4].all() or (over_the_line and (lengths[1] or lengths[3]) and lengths[2] < _ALONG_THE_CREST))


@dataclass(frozen=True)
class _Judge:
    dike: Dike
    sections: Sections
    pipes: Pipes
    failures: Failures
    damage: Damage
    doubts: Doubts

    @property
    def points(self) -> Points:
        return self.failures.points

    def columns(self, label: Array, near: Array, unplaced: Array, skipped: Array, guessed: Array) -> dict[str, Array]:
        """A pipe whose depth or pressure is `guessed`, and matters, keeps its ratios but cannot pass."""
        notes = self.pipes.reader.notes
        ratios, worst = self._ratios(label)
        unjudged = notes.failed & (near | unplaced) & ~skipped
        for ratio in ratios.values():
            ratio[unjudged | skipped | (unplaced & (ratio < LIMIT))] = np.nan
        verdict = np.where(skipped, "disused", verdict_of(ratios))
        verdict = np.where(guessed & (verdict == "pass"), "incomplete", verdict)
        far = ~near & (verdict == "pass")
        notes.add(far, say.OUT_OF_REACH)
        notes.add(near & ~guessed & np.all([ratio == 0 for ratio in ratios.values()], axis=0), say.HARMLESS)
        notes.soften(~unjudged, say.OF_NO_CONSEQUENCE)
        notes.add(skipped, say.DISUSED)
        covered = np.isfinite(np.column_stack([ratios[name] for name in MECHANISMS])).tolist()
        columns = {"verdict": verdict, "mechanisms": objects(", ".join(compress(MECHANISMS, row)) for row in covered)}
        columns |= {f"ratio_{name}": ratio for name, ratio in ratios.items()}
        columns |= self._governing(ratios, worst) | self._places(far, skipped)
        columns["position"][unplaced & ~near] = "unknown"
        return columns

    def _ratios(self, label: Array) -> tuple[dict[str, Array], dict[str, Array]]:
        """Per pipe and mechanism: the ratio and its worst point.

        A main fails by what is proven, and passes only with the cautious assumptions added and nothing unknown.
        Between the two its ratio is NaN.
        """
        points, effects, assumed = self.points, self.damage.effects, self.doubts.assumed
        rows, frequency = self.sections.row[points.section], self.pipes.rate[points.pipe] * points.length
        terms = self.damage.terms(self.dike, rows, frequency)
        ratios, worst = ({name: np.full(len(label), start) for name in terms} for start in (0.0, -1))
        unknown = {name: np.zeros(len(label), dtype=bool) for name in terms}
        unrequired = np.isnan(required(self.dike, "piping")[rows])
        members_of = groups(label.tolist())
        for which in self.doubts.per_main(label):
            members, chainage = members_of[label[points.pipe[which[0]]]], points.chainage[which]
            uncertain = self.doubts.of_a_main(members, which)
            for name, own in terms.items():
                ratio, point = worst_window(chainage, own[which])
                if ratio >= LIMIT and assumed[which].any():
                    self.doubts.of_assumptions(members, which[effects.of[name].pf[which] != 0])
                    ratio, point = worst_window(chainage, (own[which] * ~assumed[which]))
                    unknown[name][members] = True
                if ratio > ratios[name][members[0]]:
                    ratios[name][members], worst[name][members] = ratio, which[point]
                lacking = which[np.isnan(effects.of[name].pf[which]) | unrequired[which]]
                unknown[name][members] |= self.doubts.of_lacking_data(members, name, lacking) or name in uncertain
            if len(members) > 1:
                self.pipes.reader.notes.add(members, say.ONE_MAIN(count=len(members)))
        return {name: np.where(unknown[name] & (r < LIMIT), np.nan, r) for name, r in ratios.items()}, worst

    def _governing(self, ratios: dict[str, Array], worst: dict[str, Array]) -> dict[str, Array]:
        points, effects = self.points, self.damage.effects.of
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

    def _places(self, far: Array, skipped: Array) -> dict[str, Array]:
        """Where each pipe lies: crossing, or else the zone that holds most of it."""
        points, count = self.points, len(far)
        marks = {name: offsets[self.sections.row[points.section]] for name, offsets in self.dike.site.landmarks.items()}
        borders = np.array([marks[name] for name in ("outer_toe", "outer_crest", "inner_crest", "inner_toe")])
        zone, placed = np.sum(points.offset > borders, axis=0), np.isfinite(borders[0]) & points.on_the_pipe
        position = np.where(skipped, None, objects(["out_of_reach"] * count))
        least = {name: np.full(count, np.nan) for name in ("dike_distance", "crest_left", "cover_left")}
        values = {"dike_distance": np.abs(points.offset), **vars(self.damage.effects)}
        for which in by_label(points.pipe):
            pipe, lengths = points.pipe[which[0]], np.bincount(zone[which], (points.length * placed)[which], 5)
            if far[pipe]:
                continue
            if not lengths.any():
                position[pipe] = "unknown"
            else:
                position[pipe] = "crossing" if _crosses(points.offset[which], lengths) else _POSITIONS[lengths.argmax()]
            for name, column in least.items():
                column[pipe] = np.fmin.reduce(values[name][which])
        return {"position": position, **least}
