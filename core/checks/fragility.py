"""Fragility curves: the probability of failure given the water level."""

from __future__ import annotations

import numpy as np

from ..arrays import Array, objects, repeated
from ..columns.pairs import read_pairs
from ..columns.reader import Reader
from ..normal import probability
from ..progress import SILENT, Progress
from ..reliability.curves import Curves
from ..reliability.engine import estimate
from ..settings import Settings
from ..table import Table
from .piping.evaluate import PIPING, WELLS, governing, problem
from .piping.exits import Exits
from .piping.site import Site

LEVEL_STEP = 0.25  # m
_ABOVE_DESIGN = 2.0  # m
_MOST_LEVELS = 80


def fragility(checked: Table, settings: Settings, progress: Progress = SILENT) -> Table:
    """A row per checked row, mechanism and level, for the exit that governs. Piping is without its wells."""
    site = Site.read(Reader(checked, "fragility"), settings)
    reader = site.reader
    found: list[tuple[Array, Array, Array, Array]] = [(np.zeros(0, dtype=int), objects([]), np.zeros(0), np.zeros(0))]
    for mechanism, result, offset, share in (
        (PIPING, "fos_erosion", "exit_offset", progress.part(0.0, 0.8)),
        (WELLS, "beta_wells", "wells_exit_offset", progress.part(0.8, 1.0)),
    ):
        exits = Exits.joined(*site.all_exits(np.flatnonzero(np.isfinite(reader.numbers(result))))[:2])
        if not len(exits):
            continue
        miss = np.abs(exits.offset - reader.numbers(offset)[exits.row])
        if mechanism is PIPING:
            miss += np.nan_to_num(np.abs(exits.aside - reader.numbers("exit_aside")[exits.row]))
            miss += np.nan_to_num(np.abs(exits.ground - reader.numbers("exit_ground")[exits.row]))
        # A point on a border between two subsoils is there twice.
        least = np.full(len(checked), np.inf)
        np.fmin.at(least, exits.row, miss)
        exits = exits.take(np.flatnonzero(~(miss > least[exits.row] + 1e-3)))
        exits = governing(site, mechanism, exits, exits.row, share.silent())
        lowest = np.floor(np.fmax(exits.ground, site.mean("polder_level")[exits.row]) / LEVEL_STEP)
        highest = np.ceil((site.loads.design_level[exits.row] + _ABOVE_DESIGN) / LEVEL_STEP)
        owner, rank = repeated(np.clip(highest - lowest + 1, 2, _MOST_LEVELS).astype(int))
        levels = (lowest[owner] + rank) * LEVEL_STEP
        exits = exits.take(owner)
        beta = estimate(problem(site, mechanism, exits, Curves.fixed(levels)), settings.seed, share).beta
        found.append((exits.row, objects([mechanism.name] * len(owner)), levels, beta))
    for row, text in enumerate(reader.text("stability_fragility")):
        if text is not None:
            levels, beta = read_pairs(text).T
            found.append((np.full(len(beta), row), objects(["stability"] * len(beta)), levels, beta))
    rows, mechanisms, levels, beta = (np.concatenate(column) for column in zip(*found))
    labels = ("cross_section", "trajectory", "chainage", "scenario", "scenario_weight")
    columns = {"row": rows + 1, **{name: checked[name][rows] for name in labels if name in checked}}
    columns |= {"mechanism": mechanisms, "water_level": levels, "pf_conditional": probability(beta)}
    return Table.of("fragility curves", columns | {"beta_conditional": beta})
