"""The check of a table for piping in time. It is not the statutory method."""

from __future__ import annotations

import json
from dataclasses import replace
from typing import Any

import numpy as np
from shapely.geometry import LineString

from ...arrays import Array, absent, first_known, groups, objects, repeated
from ...columns import results, vocabulary
from ...columns.reader import Reader
from ...mechanisms.floods import Flood
from ...mechanisms.piping import D70_TESTED
from ...messages import general
from ...messages import growth as say
from ...normal import reliability
from ...progress import SILENT, Progress
from ...settings import Settings
from ...table import Table
from ...terrain.frames import Frames
from ...terrain.line.polyline import lines_in, right_of
from ..piping import needs
from ..piping.evaluate import PIPING, governing
from ..piping.exits import Exits
from ..piping.site import Site
from . import yearly
from .lives import Lives
from .yearly import Yearly

_LARGEST_ERROR = 0.3
#: Under this no result matters, and the instantaneous probability stands in where sampling finds no failure.
_NEGLIGIBLE = 1e-12


def check_growth(
    table: Table,
    settings: Settings,
    flood: Flood | None = None,
    pipes: Table | None = None,
    progress: Progress = SILENT,
) -> Table:
    """With PIPE_GROWTH on, piping takes the highest yearly rate where that is lower than what it has."""
    table = _as_before(table).without(*(column.name for column in results.GROWTH))
    site = Site.read(Reader(table, "growth", progress), replace(settings, method="probabilistic"))
    reader, lives = site.reader, Lives.read(site, flood)
    needs.for_piping(site)
    reader.notes.add(_crossed(reader, pipes), say.PIPELINE_CROSSES)
    rows, required = np.flatnonzero(~reader.notes.failed), site.requirement.required(settings.budgets["piping"])
    columns = {
        c.name: objects([None] * len(table)) if not c.unit else np.full(len(table), np.nan) for c in results.GROWTH
    }
    exits = site.exits(rows)
    worst = governing(site, PIPING, exits, exits.row, progress.part(0.0, 0.05)) if len(rows) else exits
    alike = groups(_keys(reader, lives, required)[rows])
    for number, members in enumerate(alike.values()):
        progress.reach(0.05 + 0.95 * number / len(alike))
        own, of_row = rows[members], exits.of_rows(rows[members[:1]])[0]
        nearest = of_row.take(np.unique(np.nan_to_num(of_row.sand_bottom), return_index=True)[1])
        found = _check(lives, Exits.joined(worst.take(members[:1]), nearest), required[own[0]], progress.silent())
        reader.notes.add(own[: 0 if found else None], general.NOT_CONVERGED)
        for name, value in found.items():
            columns[name][own] = value
    outside = _outside(site, worst)
    reader.notes.add(rows, say.GROWTH_NOT_STATUTORY)
    if settings.pipe_growth == "on" and "pf_piping" in reader:
        before = reader.numbers("pf_piping")
        used = (columns["pf_rate_highest"] < before) & ~outside
        pf = np.where(used, columns["pf_rate_highest"], before)
        columns |= {
            "piping_model": objects(["instantaneous", "time_dependent"])[used.astype(int)],
            "pf_statutory": before,
        }
        columns |= site.requirement.classed(reader, {"pf_piping": pf, "beta_piping": reliability(pf)}, settings)
        reader.notes.soften(np.isfinite(before))
    return reader.notes.write(table.with_columns(columns))


def _as_before(table: Table) -> Table:
    """Without the credit of an earlier run."""
    if "pf_statutory" not in table or "pf_rate_highest" not in table:
        return table
    reader = Reader(table, "growth")
    credited = reader.numbers("pf_piping") == reader.numbers("pf_rate_highest")
    return table.with_columns(
        {"pf_piping": np.where(credited, reader.numbers("pf_statutory"), reader.numbers("pf_piping"))}
    )


def _keys(reader: Reader, lives: Lives, required: Array) -> Array:
    """Equal for rows with the same input, as along a standard profile."""
    site, given = lives.site, reader.normalised((*vocabulary.SUBSOIL, *vocabulary.GROWTH))
    parts = [
        *map(reader.text, ("exits_xz", "strip", "other_soils", "soil_layers")),
        *given.values(),
        *site.landmarks.values(),
        site.loads.curves.index,
        site.loads.curves.offset,
        required,
    ]
    return objects(map(repr, zip(map(id, site.profiles), map(id, site.aquifers), *(part.tolist() for part in parts))))


def _crossed(reader: Reader, pipes: Table | None) -> Array:
    """The rows whose stretch of the dike line meets a pipe."""
    crossed = np.zeros(len(reader.table), dtype=bool)
    if pipes is not None:
        frames = Frames.read(reader)
        frames.require(reader.table, "a layer of pipelines")
        half = first_known(reader.numbers("stretch_to") - reader.numbers("stretch_from"), 25.0) / 2 + 1
        rows = np.flatnonzero(np.isfinite(frames.normal[:, 0]))
        along = (right_of(frames.normal) * half[:, None])[rows]
        around = LineString(np.vstack([frames.origin[rows] - along, frames.origin[rows] + along])).envelope.buffer(1)
        for shape in (shape for shape in pipes.shapes() if shape is not None and shape.intersects(around)):
            for line in lines_in(shape):
                crossed[rows[line.crossings(frames.origin[rows] - along, frames.origin[rows] + along)[0]]] = True
    return crossed


def _outside(site: Site, worst: Exits) -> Array:
    """The row's own sand, or that of its governing exit."""
    at_exit = site.distributions(worst, PIPING.quantities, probabilistic=True)
    d70, k = (np.append(site.mean(name), at_exit[name].mean) for name in ("d70", "aquifer_k"))
    untested = (d70 < D70_TESTED[0] * 0.999) | (d70 > D70_TESTED[1] * 1.001) | (k > 1e-3)
    outside = np.bincount(np.append(np.arange(len(site.method)), worst.row), untested) > 0
    site.reader.notes.add(outside, say.OUTSIDE_GROWTH_MODEL)
    return outside


def _check(lives: Lives, exits: Exits, required: float, progress: Progress) -> dict[str, Any]:
    """The exit that governs at once need not govern in time: the shortest path in each sand is tried too."""
    ways = np.column_stack([exits.from_toe, np.nan_to_num(exits.sand_bottom)])
    settings, tried = lives.site.settings, np.unique(ways, axis=0, return_index=True)[1]
    each = [lives.life(exits.take(np.array([number]))) for number in tried]
    firsts = [yearly.first_year(life, settings.seed, progress) for life in each]
    worst = int(np.argmax([first[0].failing[0] for first in firsts]))
    instant = max((yearly.instantaneous(life, settings.seed) for life in each), key=lambda found: found.cumulative[-1])
    if settings.samples:
        timed = yearly.monte_carlo(each[worst], settings.samples, settings.seed, progress)
    else:
        timed = yearly.in_time(each[worst], settings.seed, firsts[worst], progress)
    if not timed.error <= _LARGEST_ERROR:
        if timed.cumulative[-1] > _NEGLIGIBLE or (settings.samples and instant.cumulative[-1] > _NEGLIGIBLE):
            return {}
        timed = Yearly(np.minimum(instant.failing, _NEGLIGIBLE), np.nan)
    # Sampling noise must not lift it over its upper bound.
    timed = Yearly(np.diff(np.minimum(timed.cumulative, instant.cumulative), prepend=0), timed.error)
    exceeded, exit_ = np.flatnonzero(timed.rate > required), exits.take(tried[[worst]])
    curves = np.column_stack([timed.cumulative, timed.rate, instant.cumulative])
    return {
        "pf_first_year": timed.cumulative[0],
        "pf_cumulative": timed.cumulative[-1],
        "pf_rate_highest": timed.rate.max(),
        "pf_instant_first_year": instant.cumulative[0],
        "pf_instant": instant.cumulative[-1],
        "time_factor": instant.cumulative[-1] / max(timed.cumulative[-1], 1e-300),
        "year_exceeded": exceeded[0] + 1.0 if len(exceeded) else np.nan,
        "growth_error": timed.error,
        "growth_years": json.dumps([[float(f"{value:.4g}") for value in year] for year in curves]),
        "growth_exit": json.dumps([float(part[0]) for part in (exit_.from_toe, exit_.ground, exit_.cover)]),
    }


def years(checked: Table) -> Table:
    """A row per row and year."""
    rows = np.flatnonzero(~absent(checked["growth_years"]))
    curves = [np.array(json.loads(text)) for text in checked["growth_years"][rows]]
    owner, year = repeated(np.array([len(curve) for curve in curves], dtype=int))
    columns = {
        n: checked[n][rows[owner]] for n in ("cross_section", "trajectory", "chainage", "scenario") if n in checked
    }
    columns |= {"place": checked.origin[rows[owner]] + 1, "year": year + 1}
    values = np.vstack([np.zeros((0, 3)), *curves]).T
    return Table.of("years", columns | dict(zip(("pf_cumulative", "pf_rate", "pf_instant"), values)))
