"""Akkerman's "new simple test", derived for one cross-section: which diameters pass, by kind of pipe and location."""

from __future__ import annotations

from itertools import product

import numpy as np

from ..arrays import Array, groups, objects
from ..columns.reader import Reader
from ..errors import InputError
from ..language import Text
from ..messages import pipelines as say
from ..notes import Notes
from ..progress import SILENT, Progress
from ..settings import Settings
from ..table import Table
from ..terrain.frames import identities
from ..terrain.standard import with_standard_profiles
from .damage import damage
from .effects import MECHANISMS, Dike
from .pipes import Pipes
from .rates import MATERIALS
from .verdicts import WINDOW, required, verdict_of
from .walk import Points

DIAMETERS = (32, 50, 63, 100, 125, 160, 200, 250, 300, 400, 500)  # mm
PRESSURES = {"gas": (0.1, 1.0, 4.0, 9.0), "water": (2.0, 4.0, 10.0)}  # bar gauge
#: Each location, as a characteristic point and a distance landward of it [m].
LOCATIONS = {
    "foreland": ("outer_toe", -10.0),
    "crest": ("crest", 0.0),
    "inner_toe": ("inner_toe", -3.0),
    "hinterland": ("inner_toe", 1.0),
    "hinterland_10m": ("inner_toe", 10.0),
    "hinterland_25m": ("inner_toe", 25.0),
}


def screening_table(table: Table, settings: Settings, progress: Progress = SILENT) -> Table:
    """For pipes that run beside the dike for 100 m or more."""
    reader = with_standard_profiles(Reader(_chosen(table, settings.chainage), "pipelines", progress), settings)
    dike = Dike.read(reader, settings)
    if reader.notes.failed.any() or not dike.site.has_profile.all():
        why = reader.notes.reason(0) or Text("give a cross-section that has a result, or crest_level and ground_level")
        raise InputError("In {place} there is no profile: {why}.", place=reader.table.place(0), why=why)
    if np.isnan(dike.site.requirement.length).any():
        raise InputError("The requirement depends on the length of the trajectory. Set TRAJECTORY_LENGTH.")
    marks = {name: offsets[0] for name, offsets in dike.site.landmarks.items()}
    marks["crest"] = (marks["outer_crest"] + marks["inner_crest"]) / 2
    kinds = [(s, m, p, place) for s in PRESSURES for m, p, place in product(MATERIALS, PRESSURES[s], LOCATIONS)]
    substance, material, pressure, place = (list(column) for column in zip(*kinds))
    offset = np.array([marks[LOCATIONS[name][0]] + LOCATIONS[name][1] for name in place])
    rows = Table.of("screening table", {"substance": substance, "material": material, "pressure": pressure})
    rows = rows.with_columns({"depth": settings.pipe_depth, "position": place, "offset": offset})
    tried = rows.take(np.repeat(np.arange(len(rows)), len(DIAMETERS))).with_columns(
        {"diameter": np.tile(DIAMETERS, len(rows))}
    )
    pipes, count = Pipes.read(Reader(tried, "pipelines")), len(tried)
    points = Points(
        np.arange(count), np.full(count, WINDOW), np.zeros(count, dtype=int), np.zeros(count), tried["offset"]
    )
    effects = damage(dike, np.zeros(len(reader.table), dtype=int), pipes, points, progress).effects.of
    ratios = {name: pipes.rate * WINDOW * effect.pf / required(dike, name)[0] for name, effect in effects.items()}
    verdicts = verdict_of(ratios).reshape(len(rows), -1)
    passing = verdicts == "pass"
    first_other = np.where(passing.all(axis=1), len(DIAMETERS), passing.argmin(axis=1))
    limiting = np.arange(len(rows)) * len(DIAMETERS) + np.minimum(first_other, len(DIAMETERS) - 1)
    names = list(ratios)
    leading = np.nan_to_num([ratios[name][limiting] for name in names]).argmax(axis=0)
    fails = verdicts.ravel()[limiting] == "fail"
    columns = {
        "max_diameter": np.append(0.0, DIAMETERS)[first_other],
        "passing_diameters": objects(", ".join(map(str, np.array(DIAMETERS)[row])) for row in passing),
        "governing_mechanism": objects(
            names[n].replace("crest", "stability") if f else None for n, f in zip(leading, fails)
        ),
        "governing_cause": objects(
            effects[names[n]].cause[i] if f else None for n, i, f in zip(leading, limiting, fails)
        ),
    }
    return _notes(dike, ratios, limiting, verdicts, pipes.reader.notes).write(rows.with_columns(columns))


def _notes(dike: Dike, ratios: dict[str, Array], limiting: Array, verdicts: Array, of_pipes: Notes) -> Notes:
    notes = Notes("screening", len(limiting))
    for size in range(len(DIAMETERS)):
        notes.adopt(of_pipes, np.arange(len(limiting)) * len(DIAMETERS) + size)
    for name in MECHANISMS:
        lacking = (verdicts.ravel()[limiting] == "incomplete") & np.isnan(ratios[name][limiting])
        notes.add(lacking, say.LARGER_PIPES_UNCHECKED(name=Text(name), lacking=dike.lacking[name](0)))
    return notes


def _chosen(table: Table, chainage: float) -> Table:
    """The rows of one cross-section."""
    reader = Reader(table, "pipelines")
    sections = list(groups(identities(reader).tolist()).values())
    if len(sections) == 1:
        return table
    if not sections or np.isnan(chainage) or "chainage" not in reader or len(set(reader.text("trajectory"))) > 1:
        raise InputError(
            "Layer '{layer}' holds {count} cross-sections. Pick one, or set CHAINAGE to choose one from a single "
            "trajectory.",
            layer=table.name,
            count=len(sections),
        )
    return table.take(min(sections, key=lambda rows: abs(reader.numbers("chainage")[rows[0]] - chainage)))
