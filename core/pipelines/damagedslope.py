"""What a crater, an explosion's softening and a creeping leak do to the stability of the inner slope."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from math import isnan
from typing import NamedTuple

import numpy as np

from ..arrays import Array, absent, groups, objects
from ..checks.piping.site import Site
from ..checks.stability.batches import Found, Row, in_batches
from ..checks.stability.schematisation import Damage, Slopes
from ..mechanisms.slope.search import REACH
from ..normal import probability
from ..parallel import Pause
from ..progress import Progress
from .craters import Craters, dug, friction_left
from .damagedslides import Harm, Judged, judged

#: Each needs a search, so craters are tried on a lattice of offsets. The worse neighbour counts.
_LATTICE, _FAR_LATTICE = 1.0, 3.0  # m: near the dike, and where only a slide by uplift comes
#: A fall in beta smaller than this is the search's own scatter.
_SCATTER = 0.03
#: A damaged slope is about this share of the work of an intact one, and so many of them share an intact one's search.
_EFFORT, _PER_INTACT = 0.4, 48
#: A slide goes on for this many dike heights past the last ground that the aquifer can lift.
_PAST_UPLIFT = 4
#: Where the data end in such ground, a slide is taken to reach this far behind the toe [m].
_LONGEST_SLIDE = 200.0


class _Hole(NamedTuple):
    """A crater on the lattice."""

    offset: float
    radius: float
    depth: float
    blast: float
    axis: float


_LEAK = None


def on_slope(
    site: Site,
    slopes: Slopes | None,
    craters: Craters,
    progress: Progress,
    needless: Array | bool = False,
    known: dict[int, Found] | None = None,
) -> tuple[Array, Array]:
    """The probability of a slide, by the method of the intact slope, and its cause: `crater`, `softening` or `leak`.

    It is 0 for damage that no slide meets, NaN where that is unknown, and else never under the intact slope's. No
    slide is sought where that is `needless`, because the dike fails for certain in another way. `known` is what
    the stability check has found.
    """
    rows = craters.row
    marks = {name: offsets[rows] for name, offsets in site.landmarks.items()}
    first, near, last = (offsets[rows] for offsets in _reach_of_slides(site, slopes, np.unique(rows)))
    radius = np.maximum(craters.radius, craters.softening_radius)
    digs = (craters.offset + radius > first) & (craters.offset - radius < last)
    leaks = craters.leaks & (craters.offset >= marks["outer_toe"]) & (craters.offset <= marks["inner_toe"])
    pf = np.where(site.has_profile[rows] & ~digs & ~leaks, 0.0, np.nan)
    cause = objects(["crater"] * len(pf))
    if slopes is None:
        return pf, cause
    wanted = (digs | leaks) & ~slopes.site.reader.notes.failed[rows] & ~beyond_the_data(site, craters)
    pf[wanted & needless] = 0.0
    step = np.where(craters.offset <= near, _LATTICE, _FAR_LATTICE)
    position = np.round(craters.offset / step, 6)
    nodes = np.column_stack([np.floor(position), np.ceil(position)]) * step[:, None]
    sizes = np.column_stack([craters.radius, craters.depth, craters.softening_radius, craters.axis])
    tried: dict[int, list[_Hole | None]] = {}
    for which in np.flatnonzero(wanted & np.logical_not(needless)).tolist():
        holes = [_Hole(node, *sizes[which].tolist()) for node in dict.fromkeys(nodes[which].tolist())]
        tried[which] = [*holes * int(digs[which]), *[_LEAK] * int(leaks[which])]
    outcomes = _outcomes(
        slopes, ((int(rows[which]), hole) for which, own in tried.items() for hole in own), progress, known
    )
    for which, own in tried.items():
        found = [outcomes[rows[which], hole] for hole in own]
        pf[which], cause[which] = max(found, key=lambda pair: np.inf if isnan(pair[0]) else pair[0])
    # Where a weaker slope of the strip gave the row its result, the damaged dike has that slope too.
    reader = site.reader
    weakest = np.where(absent(reader.text("slip_profile_xz")), 0.0, np.nan_to_num(reader.numbers("pf_stability")))
    return np.where(pf > 0, np.maximum(pf, weakest[rows]), pf), cause


def beyond_the_data(site: Site, craters: Craters) -> Array:
    """The craters whose deepest point lies behind the end of the terrain data."""
    ends = np.full(len(craters.row), np.nan)
    for row, members in groups(craters.row.tolist()).items():
        if site.has_profile[row]:
            ends[members] = site.profiles[row].known().x[-1]
    return craters.offset > ends


def _reach_of_slides(site: Site, slopes: Slopes | None, rows: Array) -> tuple[Array, Array, Array]:
    """Per row, the offsets at which slides can begin, end without uplift, and (for these `rows`) end with it."""
    marks, toe = site.landmarks, site.landmarks["inner_toe"]
    height = np.maximum(site.level_at(marks["inner_crest"]) - site.level_at(toe), 2.0)
    near = np.fmax(toe + REACH * height, marks["ditch_edge_polder"])
    last = near.copy()
    if slopes is not None:
        rows = rows[~slopes.site.reader.notes.failed[rows]]
        for members in groups(map(slopes.loaded_key, rows)).values():
            alike = rows[members]
            x, lifted = slopes.uplift(int(alike[0]))
            if lifted.any():
                farthest = x[lifted][-1] + _PAST_UPLIFT * height[alike]
                last[alike] = np.maximum.reduce([last[alike], farthest, toe[alike] + _LONGEST_SLIDE * lifted[-1]])
    return marks["outer_crest"] - height, near, last


def _outcomes(
    slopes: Slopes, asked: Iterable[tuple[int, _Hole | None]], progress: Progress, known: dict[int, Found] | None
) -> dict[tuple[int, _Hole | None], tuple[float, str]]:
    """Per row and crater or leak. Along a uniform dike many are the same, and are judged once."""
    pairs = dict.fromkeys(asked)
    rows = np.unique([row for row, _ in pairs]).astype(int)
    stands_for = {row: int(rows[own[0]]) for own in groups(map(slopes.loaded_key, rows)).values() for row in rows[own]}
    holes: dict[int, dict[_Hole | None, None]] = {}
    for row, hole in pairs:
        holes.setdefault(stands_for[row], {})[hole] = None
    tasks = [
        (row, list(own)[at : at + _PER_INTACT]) for row, own in holes.items() for at in range(0, len(own), _PER_INTACT)
    ]

    def work(batch: list[Row], positions: Array, pause: Pause) -> list[tuple[Judged, list[Judged]]]:
        return judged(
            batch, [[_harm(slopes, tasks[task][0], hole) for hole in tasks[task][1]] for task in positions], pause
        )

    found: dict[tuple[int, _Hole | None], tuple[float, str]] = {}
    effort = np.array([1 + _EFFORT * len(own) for _, own in tasks])
    for task, (intact, damaged) in in_batches(
        work, slopes, np.array([row for row, _ in tasks], int), progress, effort, known
    ):
        row, own = tasks[task]
        found |= {(row, hole): _outcome(hole, intact, result) for hole, result in zip(own, damaged)}
    return {(row, hole): found[stands_for[row], hole] for row, hole in pairs}


def _harm(slopes: Slopes, row: int, hole: _Hole | None) -> Harm:
    if hole is None:
        return Harm(Damage(saturated=True))
    known = slopes.site.profiles[row].known()
    pipe_level, reach = float(np.interp(hole.offset, known.x, known.z)) - hole.axis, max(hole.radius, hole.blast)

    def softening(x: Array, z: Array) -> Array:
        return friction_left(np.sqrt((x - hole.offset) ** 2 + (z - pipe_level) ** 2), hole.blast)

    surface = partial(dug, offset=hole.offset, radius=hole.radius, depth=hole.depth)
    damage = Damage(surface, softening=softening if hole.blast > 0 else None)
    return Harm(damage, (hole.offset - reach, hole.offset + reach))


def _outcome(hole: _Hole | None, intact: Judged, damaged: Judged) -> tuple[float, str]:
    """A crater counts if it weakens the slope, or if the slide that governs passes through it."""
    pf = float(probability(np.minimum(damaged.beta, intact.beta)))
    if hole is None or isnan(pf):
        return pf, "leak" if hole is None else "crater"
    before = max(hole.radius, hole.blast)
    crossed = any(slide.entry - before < hole.offset < slide.exit + hole.radius for slide in (damaged, intact))
    counts = crossed or damaged.beta < intact.beta - _SCATTER
    return pf if counts else 0.0, "softening" if damaged.softened else "crater"
