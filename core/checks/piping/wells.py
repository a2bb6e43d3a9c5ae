"""The relief-well check of a table, and which cross-sections a drawn screen covers."""

from __future__ import annotations

from contextlib import suppress

import numpy as np

from ...arrays import Array, first_known, joined, spread_out
from ...columns import vocabulary
from ...columns.reader import Reader
from ...errors import InputError, MissingColumnError
from ...language import Text
from ...messages import piping as say
from ...normal import probability, reliability
from ...notes import Notes
from ...progress import SILENT, Progress
from ...settings import Settings
from ...table import Table
from ...terrain.frames import Frames
from ...terrain.line.polyline import lines_in
from . import needs
from .check import check_piping
from .evaluate import WELLS, Outcome, explain, governing
from .site import Site

#: A screen that ends this near the end of another goes on as that one [m].
_CONTINUED = 10.0


def check_wells(table: Table, screens: Table | None, settings: Settings, progress: Progress = SILENT) -> Table:
    """Piping becomes the smaller of its probability without wells and that of uplift and heave with them."""
    laid = Notes("wells", len(table))
    if screens is not None:
        table = _lay(table, screens, laid, progress)
    site = Site.read(Reader(table, "wells", progress), settings)
    site.reader.require("well_spacing")
    if "pf_piping" not in site.reader or np.any(site.reader.text("method") != site.method):
        with suppress(MissingColumnError):
            table = check_piping(table, settings, progress.part(0.0, 0.5))
            site = Site.read(Reader(table, "wells"), settings)
    reader = site.reader
    reader.notes.adopt(laid, np.arange(len(table)))
    rows = needs.for_wells(site)
    needs.name_well_assumptions(site)
    without = first_known(reader.numbers("beta_without_wells"), reader.numbers("beta_piping"))
    without = first_known(without, reliability(reader.numbers("pf_piping")))
    columns = {"pf_wells": np.full(len(table), np.nan), "beta_wells": np.full(len(table), np.nan)}
    if len(rows):
        exits = site.exits(rows)
        worst = governing(site, WELLS, exits, exits.row, progress.part(0.5, 0.9))
        outcome = explain(site, WELLS, worst, progress.part(0.9, 1.0))
        columns = {name: spread_out(values, rows, len(table)) for name, values in _columns(site, outcome).items()}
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
        reader.notes.keep(site.given("well_spacing") | site.given("well_penetration") | laid.failed)
    return reader.notes.write(table.with_columns(columns))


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
        "wells_exit_offset": site.landmarks["inner_toe"][exits.row] + exits.from_toe,
        **outcome.explanation,
    }


def _lay(table: Table, screens: Table, notes: Notes, progress: Progress) -> Table:
    """A cross-section gets the first screen that it meets behind the crest."""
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
    start, end = first_known(reader.numbers("inner_crest_offset"), 0.0), reader.numbers("offset_to")
    known = np.flatnonzero(np.isfinite(frames.normal[:, 0]))
    source, offset, from_end = np.full(len(table), -1), np.full(len(table), np.inf), np.full(len(table), np.inf)
    tips = np.array([line.at(np.array([0.0, line.length])) for _, line in lines]).reshape(-1, 2, 2)
    for number, (row, line) in enumerate(lines):
        crossed, shares, along = line.crossings(frames.point(start)[known], frames.point(end)[known])
        gaps = np.linalg.norm(np.delete(tips, number, axis=0).reshape(-1, 1, 2) - tips[number], axis=2)
        before, after = np.where(gaps.min(axis=0, initial=np.inf) < _CONTINUED, np.inf, 0.0)
        for target, share, distance in zip(
            known[crossed], shares, np.minimum(along + before, line.length - along + after)
        ):
            at = start[target] + share * (end[target] - start[target])
            if at < offset[target]:
                source[target], offset[target], from_end[target] = row, at, distance
    for row in np.setdiff1d(np.arange(len(screens)), source):
        progress.warn(
            Text("The well screen in {place} meets no cross-section on the land side.", place=screens.place(row))
        )
    given, own = drawn.normalised(vocabulary.WELLS), reader.normalised(vocabulary.WELLS)
    notes.adopt(drawn.notes, source)
    given = {name: joined(values, source) for name, values in given.items()}
    given["well_from_toe"] = np.where(source >= 0, offset - reader.numbers("inner_toe_offset"), np.nan)
    for name in set(own) & set(given):
        given[name] = np.where(source >= 0, given[name], own[name])
    notes.add(
        from_end < first_known(given["well_spacing"], 0.0),
        say.SCREEN_END,
    )
    return table.with_columns(given)
