"""The piping check of a table."""

from __future__ import annotations

from dataclasses import replace

import numpy as np

from ...arrays import Array, first_known, lowest_per_group, objects, spread_out
from ...columns import results
from ...columns.reader import Reader
from ...messages import piping as say
from ...normal import probability, reliability
from ...progress import SILENT, Progress
from ...settings import Settings
from ...table import Dot, Table
from ...terrain.frames import Frames
from . import doubts, layered, needs
from .evaluate import PIPING, Outcome, betas, explain, governing, likeliest
from .exits import Exits
from .site import Site

_AT_THE_TOE = 3.0  # m
_LONGEST_ADDITION = 5000.0  # m
_BETA_TOLERANCE, _SHORT_STEP = 0.002, 0.05


def check_piping(table: Table, settings: Settings, progress: Progress = SILENT) -> Table:
    site = Site.read(Reader(table, "piping", progress), settings)
    rows = needs.for_piping(site)
    needs.name_piping_assumptions(site)
    columns = {name: np.full(len(table), np.nan) for name in ("pf_piping", "beta_piping")}
    if len(rows):
        exits, deepest, unsearched = site.all_exits(rows)
        worst = governing(site, PIPING, exits, exits.row, progress.part(0.0, 0.3))
        worst, unseen = doubts.with_unseen_ground(site, PIPING, worst, deepest, progress.part(0.3, 0.5))
        outcome = explain(site, PIPING, worst, progress.part(0.5, 0.6))
        unseen.doubt(site, outcome)
        doubts.of_exits(site, exits, unsearched, worst, outcome.beta, progress.part(0.6, 0.65))
        layered.doubt_rivals(site, PIPING, worst.row, outcome.beta, progress.part(0.65, 0.7))
        found = _columns(site, outcome) | {"seepage_deficit": _deficit(site, exits, outcome, progress.part(0.7, 1.0))}
        columns = {name: spread_out(values, rows, len(table)) for name, values in found.items()}
        site.reader.notes.add(rows[outcome.exits.cover <= 0], say.NO_COVER)
    stale = (
        column.name
        for column in results.PIPING
        + results.PROBABILISTIC
        + results.RELIEF
        + results.GROWTH_USED[:2]
        + results.INTERACTION
    )
    table = table.without(*stale).with_columns(site.with_classes(columns))
    return site.reader.notes.write(table)


def exit_points(checked: Table) -> Table:
    """The rows that have an exit, as points, without the columns that describe the whole cross-section."""
    x, y = (checked[name] if name in checked else np.full(len(checked), np.nan) for name in ("exit_x", "exit_y"))
    rows = np.flatnonzero(np.isfinite(x))
    wanted = (
        "cross_section",
        "exit_id",
        "trajectory",
        "chainage",
        "scenario",
        *(c.name for c in results.GENERAL + results.PIPING),
    )
    columns = {name: checked[name][rows] for name in wanted if name in checked}
    return Table.of("exit points", columns, [Dot(x[row], y[row]) for row in rows])


def _columns(site: Site, outcome: Outcome) -> dict[str, Array]:
    exits, factors = outcome.exits, outcome.factors
    columns = {"pf_piping": probability(outcome.beta), "beta_piping": outcome.beta}
    for part, beta in zip(PIPING.parts, outcome.parts.T):
        columns |= {f"pf_{part}": probability(beta), f"beta_{part}": beta, f"fos_{part}": factors[part]}
    columns |= {f"fos_{rule}": factors[rule] for rule in ("bligh", "lane") if rule in factors}
    columns |= {
        "critical_head": factors["critical_head"],
        "exit_ground": exits.ground,
        "exit_cover": factors["cover"],
        "exit_response": factors["response"],
        "exit_seepage_length": factors["length"],
    }
    if site.has_profile.any():
        columns |= _place(site, exits)
    if site.sands is not None:
        columns |= site.sands.described(exits)
    return columns | outcome.explanation


def _place(site: Site, exits: Exits) -> dict[str, Array]:
    marks = {name: offsets[exits.row] for name, offsets in site.landmarks.items()}
    in_ditch = (exits.offset > marks["ditch_edge_dike"]) & (exits.offset < marks["ditch_edge_polder"])
    on_berm = (exits.from_toe < -_AT_THE_TOE) | (
        (exits.from_toe < -0.01) & np.isfinite(marks["berm_start"]) & (exits.aside == 0)
    )
    kinds = [np.isnan(exits.offset), in_ditch, on_berm, exits.from_toe <= _AT_THE_TOE]
    frames = Frames.read(site.reader)
    x, y = frames.places(exits.row, exits.offset, exits.aside).T
    kind = objects([None, "ditch", "berm", "toe", "low_ground"])[np.select(kinds, [0, 1, 2, 3], 4)]
    return {
        "exit_type": kind,
        "exit_offset": exits.offset,
        "exit_aside": exits.aside + 0 * exits.offset,
        "exit_x": x,
        "exit_y": y,
    }


def _deficit(site: Site, exits: Exits, outcome: Outcome, progress: Progress) -> Array:
    """Lengthen the path of the worst exit until it meets the requirement, then that of the next worst, and so on."""
    rows = outcome.exits.row
    target = reliability(site.requirement.required(site.settings.budgets["piping"])[rows])
    added = np.where(np.isnan(target + outcome.beta), np.nan, 0.0)
    short = np.flatnonzero(outcome.beta < target)
    worst, beta, length = outcome.exits.take(short), outcome.beta[short], outcome.factors["length"][short]
    for round_ in range(4):
        if not len(short):
            break
        progress.reach(round_ / 4)
        added[short] = _lengthening(site, worst, beta, target[short], length, progress.silent())
        others, owner = exits.of_rows(rows[short])
        contested = np.flatnonzero(np.bincount(owner)[owner] > 1)
        others, owner = replace(others.take(contested), added_length=added[short][owner[contested]]), owner[contested]
        tried = likeliest(site, PIPING, others, owner)
        tried = tried[~others.take(tried).same_as(worst.take(owner[tried]))]
        others, owner = others.take(tried), owner[tried]
        found = betas(site, PIPING, others, progress.silent())
        lowest = lowest_per_group(owner, found)
        lowest = lowest[found[lowest] < target[short][owner[lowest]] - 5 * _BETA_TOLERANCE]
        short, worst, beta, length = short[owner[lowest]], others.take(lowest), found[lowest], length[owner[lowest]]
    return added


def _lengthening(site: Site, exits: Exits, beta: Array, target: Array, length: Array, progress: Progress) -> Array:
    """The secant method on the log of the length, in which beta is nearly straight, kept within a bracket.

    The last step is not tried where it is short, and the curve has bent too little for it to miss.
    """
    low, high = np.log1p(exits.added_length / length), np.log1p(_LONGEST_ADDITION / length)
    previous, miss = low.copy(), beta - target
    guess = np.minimum(low + 0.05 - miss / 2.4, (low + high) / 2)
    active, (earlier, slope) = np.arange(len(exits)), np.full((2, len(exits)), np.nan)
    for _ in range(16):
        trial = replace(exits.take(active), added_length=length[active] * np.expm1(guess[active]))
        found = betas(site, PIPING, trial, progress) - target[active]
        guess[active[np.isnan(found)]] = np.nan
        going = np.abs(found) > _BETA_TOLERANCE
        active, found = active[going], found[going]
        at = guess[active]
        low[active], high[active] = np.where(found < 0, at, low[active]), np.where(found < 0, high[active], at)
        with np.errstate(all="ignore"):
            secant = at - found * (at - previous[active]) / (found - miss[active])
            rise = (found - miss[active]) / (at - previous[active])
            bend = (rise - slope[active]) / (at - earlier[active])
            is_sure = np.abs(bend * (secant - at) * (secant - previous[active])) < _BETA_TOLERANCE / 2
        inside = (secant > low[active]) & (secant < high[active])
        earlier[active], slope[active] = previous[active], rise
        previous[active], miss[active] = at, found
        guess[active] = first_known(np.where(inside, secant, np.nan), (low[active] + high[active]) / 2)
        active = active[~(inside & is_sure & (np.abs(found) < _SHORT_STEP))]
        if not len(active):
            break
    return length * np.expm1(guess)
