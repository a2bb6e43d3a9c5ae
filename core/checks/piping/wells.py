"""The relief-well check of a table, and which cross-sections a drawn screen covers."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from ...arrays import Array, absent, first_known, joined, lowest_per_group, spread_out
from ...columns import vocabulary
from ...columns.reader import Reader
from ...errors import InputError, MissingColumnError
from ...language import Text
from ...messages import piping as say
from ...messages.data import NEEDS_PLACE
from ...normal import probability, reliability
from ...notes import Notes
from ...progress import SILENT, Progress
from ...settings import Settings
from ...table import Table
from ...terrain.frames import Frames, read_sides
from ...terrain.line.polyline import Polyline, dot, lines_in
from ...terrain.strip.points import probes
from . import doubts, layered, needs
from .check import check_piping
from .evaluate import WELLS, Outcome, explain, governing
from .exits import Exits
from .site import Site

#: A screen that ends this near the end of another goes on as that one [m].
_CONTINUED = 10.0
#: An outlet this little under the ground is at the ground [m].
_AT_THE_GROUND = 0.15


def check_wells(table: Table, screens: Table | None, settings: Settings, progress: Progress = SILENT) -> Table:
    """Piping becomes the smaller of its probability without wells and that of uplift and heave with them."""
    laid, from_end = Notes("wells", len(table)), np.full(len(table), np.inf)
    if screens is not None:
        table, from_end = _lay(table, screens, laid, progress)
    site = Site.read(Reader(table, "wells", progress), settings)
    site.reader.require("well_spacing")
    stale = _is_stale(site)
    if "pf_piping" not in site.reader or stale.any():
        with suppress(MissingColumnError):
            table = check_piping(table, settings, progress.part(0.0, 0.5))
            site, stale = (
                Site.read(Reader(table, "wells", progress.silent()), settings),
                np.zeros(len(table), dtype=bool),
            )
    reader = site.reader
    if np.any(stale & np.isfinite(reader.numbers("design_level"))):
        raise InputError(
            "Layer '{layer}' holds piping results of other water levels or another method, and lacks the columns to "
            "compute them again. Use the settings of that run.",
            layer=table.name,
        )
    reader.notes.adopt(laid, np.arange(len(table)))
    rows = needs.for_wells(site)
    needs.name_well_assumptions(site)
    without = first_known(reader.numbers("beta_without_wells"), reader.numbers("beta_piping"))
    without = first_known(without, reliability(reader.numbers("pf_piping")))
    columns = {"pf_wells": np.full(len(table), np.nan), "beta_wells": np.full(len(table), np.nan)}
    if len(rows):
        exits, deepest, unsearched = site.all_exits(rows)
        worst = governing(site, WELLS, exits, exits.row, progress.part(0.5, 0.8))
        worst, unseen = doubts.with_unseen_ground(site, WELLS, worst, deepest, progress.part(0.8, 0.9), without)
        outcome = explain(site, WELLS, worst, progress.part(0.9, 1.0))
        unseen.doubt(site, outcome)
        columns = {name: spread_out(values, rows, len(table)) for name, values in _columns(site, outcome).items()}
        is_dry = (columns["well_discharge"] == 0) & np.isfinite(without)
        reader.notes.add(is_dry, say.WELLS_DRY)
        columns["beta_wells"] = np.where(is_dry, np.minimum(columns["beta_wells"], without), columns["beta_wells"])
        columns["pf_wells"] = probability(columns["beta_wells"])
        _doubt_the_credit(site, columns["beta_wells"], without, from_end)
        _doubt_the_ground(site, exits, unsearched, columns["beta_wells"], without, progress.silent())
        for name in outcome.explanation:
            if name in table:
                columns[name] = np.where(columns["beta_wells"] > without, columns[name], table[name])
    # Wells that could not be computed are not credited, which leaves a valid, cautious result.
    beta = np.where(columns["beta_wells"] > without, columns["beta_wells"], without)
    if "pf_piping" not in reader:
        beta = columns["beta_wells"]
        reader.need(np.isnan(beta), "well_spacing, or the input for piping,")
    reader.notes.soften(np.isfinite(beta))
    pf = probability(beta)
    columns |= site.with_classes({"pf_piping": pf, "beta_piping": beta})
    columns |= {"pf_without_wells": probability(without), "beta_without_wells": without}
    if "seepage_deficit" in reader:
        columns["seepage_deficit"] = np.where(pf <= columns["pf_required"], 0.0, reader.numbers("seepage_deficit"))
    if "pf_piping" in reader:
        reader.notes.keep(site.given("well_spacing") | site.given("well_penetration") | laid.failed | (from_end < 0))
    return reader.notes.write(table.with_columns(columns))


def _is_stale(site: Site) -> Array:
    """The rows whose piping result is of another method, or of other water levels."""
    reader = site.reader
    moved = np.abs(reader.numbers("design_level") - site.loads.design_level) > 1e-3
    return (moved | (reader.text("method") != site.method)) & ("pf_piping" in reader)


def _doubt_the_credit(site: Site, beta: Array, without: Array, from_end: Array) -> None:
    """Only where the wells are what makes the row better."""
    notes, credited = site.reader.notes, beta > np.nan_to_num(without, nan=-np.inf)
    is_needed = credited & ~(without >= doubts.required_beta(site))
    notes.add(is_needed & (from_end < site.mean("well_spacing")), say.SCREEN_END)
    at_wells = site.level_at(site.landmarks["inner_toe"] + np.nan_to_num(site.mean("well_from_toe")))
    outlet = np.fmax(site.mean("well_outlet_level"), site.mean("polder_level"))
    under = first_known(at_wells, site.mean("ground_level")) - outlet
    notes.add(credited & (under > _AT_THE_GROUND), lambda row: say.OUTLET_UNDER_GROUND(metres=under[row]))


def _doubt_the_ground(
    site: Site, exits: Exits, unsearched: Exits, beta: Array, without: Array, progress: Progress
) -> None:
    """What cannot decide without wells may do so with them, as a pond that lies beyond their relief."""
    rows = np.flatnonzero((beta > np.nan_to_num(without, nan=-np.inf)) & ~(without >= doubts.required_beta(site)))
    if len(rows):
        doubts.of_other_ground(site, WELLS, exits.of_rows(rows)[0], unsearched, beta, progress)
        layered.doubt_rivals(site, WELLS, rows, beta[rows], progress)


def _columns(site: Site, outcome: Outcome) -> dict[str, Array]:
    factors, exits = outcome.factors, outcome.exits
    return {
        "pf_wells": probability(outcome.beta),
        "beta_wells": outcome.beta,
        "fos_wells_uplift": factors["uplift"],
        "fos_wells_heave": factors["heave"],
        "beta_wells_uplift": outcome.parts[:, 0],
        "beta_wells_heave": outcome.parts[:, 1],
        "head_average": factors["average"],
        "head_midway": factors["midway"],
        "well_discharge": factors["discharge"],
        "wells_exit_offset": exits.offset,
        **outcome.explanation,
    }


def _lay(table: Table, screens: Table, notes: Notes, progress: Progress) -> tuple[Table, Array]:
    """A cross-section gets the first screen that it meets behind the crest, if screens pass along its whole stretch.

    Also how near the stretch comes to the end of a screen; negative where that end lies in it.
    """
    reader, drawn = Reader(table, "wells"), Reader(screens, "wells", progress)
    frames = Frames.read(reader)
    frames.require(table, "a layer of well screens")
    lines = [(row, line) for row, shape in enumerate(screens.shapes()) for line in lines_in(shape)]
    if len(screens) and not lines:
        raise InputError(
            "Layer '{layer}' holds no lines. Draw each well screen as a line along the dike.", layer=screens.name
        )
    drawn.require("well_spacing")
    drawn.require("well_penetration")
    known, sides = np.flatnonzero(np.isfinite(frames.normal[:, 0])), read_sides(reader)
    across = [probes(sides[row], spacing=5.0) for row in known]
    owner, aside = np.repeat(known, [len(own) for own in across]), np.concatenate(across)
    start, end = first_known(reader.numbers("inner_crest_offset"), 0.0)[owner], reader.numbers("offset_to")[owner]
    met, share, to_tip = _first_met(lines, frames.places(owner, start, aside), frames.places(owner, end, aside))
    source, offset, from_end = np.full(len(table), -1), np.full(len(table), np.nan), np.full(len(table), np.inf)
    offset[owner[aside == 0]] = (start + share * (end - start))[aside == 0]
    # Of two screens along one stretch, the one with the wider spacing counts.
    widest = lowest_per_group(owner, -joined(drawn.numbers("well_spacing"), met), np.abs(aside))
    source[owner[widest]] = met[widest]
    np.minimum.at(from_end, owner, to_tip)
    partly = (source < 0) & (np.bincount(owner, met >= 0, len(table)) > 0)
    notes.add(partly, say.SCREEN_PARTLY)
    from_end[partly] = -1.0
    toe = _inner_toes(reader, frames)
    unplaced = (source >= 0) & np.isnan(toe) & ~absent(reader.text("exit_id"))
    notes.add(unplaced, NEEDS_PLACE(layer=screens.name))
    source[unplaced], from_end[unplaced] = -1, -1.0
    for row in np.setdiff1d(np.arange(len(screens)), met):
        progress.warn(
            Text("The well screen in {place} meets no cross-section on the land side.", place=screens.place(row))
        )
    given, own = drawn.normalised(vocabulary.WELLS), reader.normalised(vocabulary.WELLS)
    notes.adopt(drawn.notes, source)
    advised = np.flatnonzero([advice in ("wells", "combined") for advice in drawn.text("advice")])
    notes.add(np.isin(source, advised), say.WELLS_PLANNED)
    given = {name: joined(values, source) for name, values in given.items()}
    given["well_from_toe"] = np.where(source >= 0, offset - toe, np.nan)
    for name in set(own) & set(given):
        given[name] = np.where(source >= 0, given[name], own[name])
    return table.with_columns(given), from_end


def _inner_toes(reader: Reader, frames: Frames) -> Array:
    """Their offsets. A row that is made of an exit point has no profile, but knows how far behind the toe it lies."""
    exits = np.column_stack([reader.numbers("x"), reader.numbers("y")])
    by_exit = dot(exits - frames.origin, frames.normal) - np.nan_to_num(reader.numbers("exit_from_toe"))
    return first_known(reader.numbers("inner_toe_offset"), np.where(absent(reader.text("exit_id")), np.nan, by_exit))


def _first_met(lines: list[tuple[int, Polyline]], starts: Array, ends: Array) -> tuple[Array, Array, Array]:
    """Per straight line: the row of the first screen that it meets or -1, where, and how far from that screen's end."""
    met, first, to_tip = np.full(len(starts), -1), np.full(len(starts), np.nan), np.full(len(starts), np.inf)
    tips = np.array([line.at(np.array([0.0, line.length])) for _, line in lines]).reshape(-1, 2, 2)
    low, high = np.minimum(starts, ends), np.maximum(starts, ends)
    for number, (row, line) in enumerate(lines):
        near = np.flatnonzero(np.all((high >= line.xy.min(axis=0)) & (low <= line.xy.max(axis=0)), axis=1))
        crossed, shares, along = line.crossings(starts[near], ends[near])
        gaps = np.linalg.norm(np.delete(tips, number, axis=0).reshape(-1, 1, 2) - tips[number], axis=2)
        before, after = np.where(gaps.min(axis=0, initial=np.inf) < _CONTINUED, np.inf, 0.0)
        for target, share, tip in zip(near[crossed], shares, np.minimum(along + before, line.length - along + after)):
            if not share >= first[target]:
                met[target], first[target], to_tip[target] = row, share, tip
    return met, first, to_tip
