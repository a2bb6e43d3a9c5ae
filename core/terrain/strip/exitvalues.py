"""What the cells of an exit point say of its ground and of its seepage path."""

from __future__ import annotations

import numpy as np

from ...arrays import Array, first_known
from ...columns.reader import Reader
from ...columns.vocabulary import INPUTS
from ...messages import data

_ROUNDING = 0.05  # m


def exit_grounds(reader: Reader) -> Array:
    """An exit in a ditch may give both the ground beside it and its bed."""
    return np.fmin(first_known(reader.numbers("ground_level"), reader.numbers("z")), reader.numbers("bed_level"))


def doubt_the_spreads(reader: Reader) -> None:
    """The path has one spread, that of `seepage_length`. A wider one on a distance would be lost."""
    usual = first_known(reader.numbers("seepage_length_cov"), INPUTS["seepage_length"].cov)
    for name in ("exit_to_entry", "exit_to_outer_toe"):
        spread = first_known(reader.numbers(f"{name}_sd"), reader.numbers(f"{name}_cov") * reader.numbers(name))
        path = np.fmax(reader.numbers("exit_to_entry"), reader.numbers(name))
        kept = first_known(reader.numbers("seepage_length_sd"), usual * path)
        reader.notes.add(spread > kept + _ROUNDING, data.SPREAD_OF_DISTANCE(name=name))


def shortest_foreland(reader: Reader, exits: Array, path: Array) -> float:
    """The foreland with which no exit lies further from the entry than it says; NaN if none says.

    `path` is the way from the outer toe by the terrain.
    """
    entry, toe, length = (reader.numbers(n)[exits] for n in ("exit_to_entry", "exit_to_outer_toe", "seepage_length"))
    foreland = first_known(entry - np.fmax(toe, path), np.minimum(toe - path, 0))
    foreland = np.where(length < path + np.nan_to_num(foreland), length - path, foreland)
    return np.nan if np.isnan(foreland).all() else max(np.nan_to_num(foreland).min(), INPUTS["foreland_length"].low)


def longest_foreland(reader: Reader, exits: Array, path: Array) -> float:
    """The most that another layer may make of it. A toe alone sets no bound, unless it is clearly nearer."""
    entry, toe, length = (reader.numbers(n)[exits] for n in ("exit_to_entry", "exit_to_outer_toe", "seepage_length"))
    by_toe = np.where(toe < (1 - INPUTS["seepage_length"].cov) * path, toe - path, np.nan)
    bounds = np.fmin(first_known(entry - np.fmax(toe, path), by_toe), length - path)
    return float(np.maximum(np.fmin.reduce(bounds), INPUTS["foreland_length"].low))
