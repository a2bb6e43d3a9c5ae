"""The 1 % criterion of Akkerman (2024), eq. 38 and 39, summed along each real pipe."""

from __future__ import annotations

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from ..arrays import Array, first_known, groups, objects, spread_out
from ..checks import needs
from ..checks.site import Site
from ..errors import InputError, MissingColumnError
from ..inputs.reader import Reader
from ..progress import SILENT, Progress
from ..settings import Settings
from ..table import Table
from ..terrain.frames import Frames, identities
from ..terrain.polyline import Polyline, lines_in
from ..terrain.trajectory import touching
from . import effects
from .pipes import Pipes
from .walk import Points, Sections, walk

LIMIT = 0.01
WINDOW = 100.0  # m along the dike
COVERED = "piping, crest width"
#: Beyond this offset, failure points within half a metre of each other share one calculation [m].
_FAR = 60.0
_POSITIONS = objects(["foreland", "outer_slope", "crest", "inner_slope", "hinterland"])


@dataclass(frozen=True)
class Checked:
    cross_sections: Table
    pipelines: Table


@dataclass(frozen=True)
class _Damage:
    """Per failure point, with the scenarios summed by weight."""

    pf: dict[str, Array]
    crest_left: Array


def check_pipelines(table: Table, lines: Table, settings: Settings, progress: Progress = SILENT) -> Checked:
    reader = Reader(table, "pipelines", progress)
    frames = Frames.read(reader)
    frames.require(table, "the pipeline check")
    site = Site.read(reader, settings)
    checkable = np.zeros(len(table), dtype=bool)
    with suppress(MissingColumnError):
        checkable[needs.for_piping(site)] = True
    pipes = Pipes.read(Reader(lines, "pipelines", progress))
    pieces = [(row, line) for row, shape in enumerate(lines.shapes()) for line in lines_in(shape)]
    if len(lines) and not pieces:
        raise InputError(f"Layer '{lines.name}' holds no lines. Choose the layer with the pipes' centre lines.")
    pipes.reader.need(~np.isin(np.arange(len(lines)), [row for row, _ in pieces]), "the pipe's line")
    identity = identities(reader)
    sections = Sections.read(reader, frames, identity, site.landmarks["outer_toe"] - effects.entry_length(site))
    points = walk(pieces, np.nan_to_num(pipes.radius), sections)
    progress.reach(0.1)
    damage, added = _damage(site, checkable, identity, pipes, points, progress.part(0.1, 0.95))
    columns = _verdicts(site, sections, pipes, _mains(pipes, pieces, points), points, damage)
    columns |= _places(site, sections, points, damage, len(lines))
    progress.reach(1.0)
    return Checked(
        table.with_columns({"pf_pipelines": added}),
        pipes.reader.notes.write(lines.with_columns(columns | pipes.columns())),
    )


def _damage(
    site: Site, checkable: Array, identity: Array, pipes: Pipes, points: Points, progress: Progress
) -> tuple[_Damage, Array]:
    """Also, per row of the table, the probability that the pipes add over its stretch."""
    offset = np.where(np.abs(points.offset) > _FAR, np.round(2 * points.offset + 1e-6) / 2, points.offset)
    sized = np.isfinite(pipes.radius[points.pipe])
    keys = np.column_stack([points.section, offset, pipes.radius[points.pipe], pipes.depth[points.pipe]])
    distinct, case = np.unique(keys[sized], axis=0, return_inverse=True)
    scenarios = groups(identity.tolist())
    members = [scenarios[section] for section in distinct[:, 0].astype(int).tolist()]
    rows = np.concatenate([np.zeros(0, dtype=int), *members])
    owner = np.repeat(np.arange(len(distinct)), [len(some) for some in members]).astype(int)
    craters = effects.Craters(rows, *distinct[owner, 1:].T)
    piping = effects.on_piping(site, craters, checkable, progress)
    left, crest = effects.on_crest(site, craters)
    weight = first_known(site.reader.numbers("scenario_weight"), 1.0)
    weight = (weight / np.bincount(identity, weight)[identity])[rows]

    def per_point(values: Array) -> Array:
        summed = np.bincount(owner, weight * values, len(distinct))
        return spread_out(summed[case.ravel()], np.flatnonzero(sized), len(points))

    frequency = np.bincount(case.ravel(), (pipes.rate[points.pipe] * points.length)[sized], len(distinct))[owner]
    intact = np.nan_to_num(site.reader.numbers("pf_piping"))[rows]
    extra = frequency * np.minimum(np.maximum(np.nan_to_num(piping) - intact, 0) + np.nan_to_num(crest), 1.0)
    added = np.where(site.has_profile, np.minimum(np.bincount(rows, extra, len(identity)), 1.0), np.nan)
    return _Damage({"piping": per_point(piping), "crest": per_point(crest)}, per_point(left)), added


def _mains(pipes: Pipes, pieces: list[tuple[int, Polyline]], points: Points) -> Array:
    """A label per pipe, shared by touching pieces of one kind: a main must not pass for being cut up."""
    label = -1 - np.arange(len(pipes.rate))
    near = set(points.pipe.tolist())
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


def _verdicts(
    site: Site, sections: Sections, pipes: Pipes, mains: Array, points: Points, damage: _Damage
) -> dict[str, Array]:
    count, notes, rows = len(mains), pipes.reader.notes, sections.row[points.section]
    budgets = site.settings.budgets
    required = {"piping": budgets["piping"], "crest": budgets["stability"]}
    frequency = pipes.rate[points.pipe] * points.length
    terms = {name: frequency * pf / site.requirement.required(required[name])[rows] for name, pf in damage.pf.items()}
    ratios = {name: np.zeros(count) for name in terms}
    highest, point, mechanism = np.zeros(count), np.full(count, -1), objects([None] * count)
    unknown = np.zeros(count, dtype=bool)
    members_of = groups(mains.tolist())
    for (main, _), which in groups(zip(mains[points.pipe].tolist(), sections.trajectory[points.section])).items():
        members = members_of[main]
        for name, values in terms.items():
            ratio, worst = _worst_window(points.chainage[which], np.nan_to_num(values[which]))
            ratios[name][members] = np.maximum(ratios[name][members], ratio)
            if ratio > highest[members[0]]:
                highest[members], point[members], mechanism[members] = ratio, which[worst], name
            lacking = which[np.isnan(values[which])]
            if len(lacking):
                unknown[members] = True
                ratios[name][members[ratios[name][members] < LIMIT]] = np.nan
                span = f"{points.chainage[lacking].min():.0f} to {points.chainage[lacking].max():.0f}"
                notes.warn(
                    members, f"{name} could not be checked between chainage {span}; see the cross-sections there"
                )
        if len(members) > 1:
            notes.info(members, f"judged as one main of {len(members)} pieces")
    near = np.isin(np.arange(count), points.pipe)
    notes.info(~near, "out of reach of every cross-section")
    notes.info(near & (highest == 0) & ~unknown, "its craters open no new exit or entry, and leave enough crest")
    unplaced = notes.failed & (near | np.array([not lines_in(s) for s in pipes.reader.table.shapes()], dtype=bool))
    notes.soften(~unplaced, "harmless all the same")
    verdict = np.select([highest >= LIMIT, unknown | unplaced], ["fail", "incomplete"], "pass").astype(object)
    columns = {"verdict": verdict, "mechanisms": objects([COVERED] * count)}
    columns |= {f"ratio_{name}": np.where(unplaced, np.nan, ratio) for name, ratio in ratios.items()}
    found = np.flatnonzero(point >= 0)
    at = point[found]
    on_crest = mechanism[found] == "crest"
    middle = (site.landmarks["outer_crest"] + site.landmarks["inner_crest"])[rows[at]] / 2
    governing = {
        "governing_cause": np.select([on_crest, points.offset[at] > middle], ["crest", "exit"], "entry").astype(object),
        "trajectory": sections.trajectory[points.section[at]],
        "governing_chainage": points.chainage[at],
        "governing_offset": points.offset[at],
        "pf_damaged": np.where(on_crest, damage.pf["crest"][at], damage.pf["piping"][at]),
    }
    return columns | {name: spread_out(values, found, count) for name, values in governing.items()}


def _places(site: Site, sections: Sections, points: Points, damage: _Damage, count: int) -> dict[str, Array]:
    """Where each pipe lies: crossing if on both sides of the crest, else the zone that holds most of it."""
    rows = sections.row[points.section]
    borders = np.array(
        [site.landmarks[name][rows] for name in ("outer_toe", "outer_crest", "inner_crest", "inner_toe")]
    )
    zone = np.where(np.isnan(borders[0]), np.nan, np.sum(points.offset > borders, axis=0))
    position = objects(["out_of_reach"] * count)
    distance, crest_left = np.full(count, np.nan), np.full(count, np.nan)
    for pipe, which in groups(points.pipe.tolist()).items():
        zones = zone[which][np.isfinite(zone[which])].astype(int)
        if not len(zones):
            position[pipe] = "unknown"
        elif zones.min() < 2 < zones.max() and 2 in zones:
            position[pipe] = "crossing"
        else:
            position[pipe] = _POSITIONS[np.argmax(np.bincount(zones))]
        distance[pipe], crest_left[pipe] = np.abs(points.offset[which]).min(), np.fmin.reduce(damage.crest_left[which])
    return {"position": position, "dike_distance": distance, "crest_left": crest_left}
