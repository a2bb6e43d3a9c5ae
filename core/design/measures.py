"""For each section that is below its target for piping: the remedies, their costs, and the advice."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, first_known, groups, joined, objects, spread_out
from ..budget import Budget
from ..checks.piping import needs
from ..checks.piping.site import Site
from ..columns import results
from ..columns.reader import Reader
from ..columns.vocabulary import INPUTS
from ..errors import InputError
from ..inputs.joins import Targets, match
from ..messages import general, piping
from ..messages import remedies as say
from ..normal import reliability
from ..progress import SILENT, Progress
from ..settings import Settings
from ..table import Table
from ..terrain.frames import Frames, identities
from . import costs
from .remedies import Designer, Remedy
from .trials import Trials

#: Miranda (2014) eq. 5.1, with his factor for uplift: that is what wells and berms resist, and the stricter one.
_MIRANDA = Budget(0.1, 0.0045, 1.0)
_CHUNK = 50  # sections
_SIZES = {
    "wells": ("spacing", "penetration", "discharge", "outlet"),
    "berm": ("thickness", "length"),
    "combined": ("spacing", "penetration", "thickness", "length", "discharge", "outlet"),
}


@dataclass(frozen=True)
class Plan:
    """The sections of a table, and what each must reach."""

    trials: Trials
    target: Array

    @classmethod
    def of(cls, table: Table, settings: Settings, sections: Table | None = None, progress: Progress = SILENT) -> Plan:
        if "pf_total" in table:
            raise InputError(
                "Layer '{layer}' holds sections, without their subsoil. Choose the scenarios.", layer=table.name
            )
        site = Site.read(_with_path(Reader(table, "measures", progress)), settings)
        reader, identity, target = site.reader, identities(site.reader), _target(site)
        reader.need(np.isnan(target), "TRAJECTORY_LENGTH, or TARGET_BETA,")
        needs.for_measures(site)
        needs.name_well_assumptions(site)
        reader.notes.add(reader.numbers("scenarios") > 1, say.WORST_SCENARIO_ONLY)
        reader.notes.add(reader.numbers("pf_pipelines") > 0, say.TARGET_WITHOUT_PIPELINES)
        reader.need(np.bincount(identity, reader.notes.failed)[identity] > 0, "a result for each scenario")
        usable = np.flatnonzero(~reader.notes.failed)
        members = list(groups(_sections(reader, identity, sections, settings)[usable]).values())
        rows = usable[np.concatenate([np.zeros(0, dtype=int), *members])]
        section = np.repeat(np.arange(len(members)), [len(own) for own in members]).astype(int)
        trials = Trials(site, rows, section, identity, progress.silent())
        return cls(trials, trials.largest(target) if len(rows) else np.zeros(0))

    def designer(self, sections: Array) -> Designer:
        return Designer(self.trials, sections, self.target[sections])


def _with_path(reader: Reader) -> Reader:
    """A table that has only the wells' effective distances gives the berm those too."""
    if "entry_distance" not in reader or any(n in reader for n in ("seepage_length", "dike_width", "profile_xz")):
        return reader
    given = reader.normalised([INPUTS["entry_distance"]])
    columns = {name.replace("entry_distance", "dike_width"): values for name, values in given.items()}
    return reader.of(reader.table.with_columns(columns))


def _target(site: Site) -> Array:
    settings = site.settings
    if np.isfinite(settings.target_beta):
        return np.full(len(site.method), settings.target_beta)
    return reliability(
        site.requirement.required(_MIRANDA if settings.target == "miranda" else settings.budgets["piping"])
    )


def _located(reader: Reader, layer: Table, farthest: float) -> Array:
    """Per row, the first row of the layer that lies there, or -1."""
    targets = Targets.read(reader, Frames.read(reader))
    return np.array([rows[0] if rows else -1 for rows in match(targets, Reader(layer, "data"), farthest).rows], int)


def _sections(reader: Reader, identity: Array, sections: Table | None, settings: Settings) -> Array:
    """A key per row. Cut cross-sections are taken together by length; in any other table each stands alone.

    The part of a section that has a well screen is designed by itself, so that no new screen replaces a better one.
    """
    along = np.floor(reader.numbers("chainage") / settings.section_length + 0 * reader.numbers("cross_section"))
    number = first_known(along, -1.0 - identity)
    given = np.full(len(identity), -1) if sections is None else _located(reader, sections, settings.subsoil_distance)
    has_screen = np.bincount(identity, np.isfinite(reader.numbers("well_from_toe")))[identity] > 0
    keys = (given, np.where(given < 0, number, 0), has_screen)
    return objects(zip(reader.text("trajectory"), *(key.tolist() for key in keys)))


def design_measures(
    table: Table,
    settings: Settings,
    sections: Table | None = None,
    land: Table | None = None,
    progress: Progress = SILENT,
) -> Table:
    """Every row of a section gets that section's designs."""
    table = table.without(*(column.name for column in results.MEASURES))
    if land is not None:
        table = _with_land_prices(table, land, settings)
    plan = Plan.of(table, settings, sections, progress)
    trials, notes, count = plan.trials, plan.trials.site.reader.notes, len(plan.target)
    now = trials.now() if count else np.zeros(0)
    short = np.flatnonzero(now < plan.target)
    found = np.full((len(_SIZES), 9, count), np.nan)
    for chunk in progress.chunks(len(short), _CHUNK):
        for kind, remedy in enumerate(plan.designer(short[chunk]).remedies()):
            found[kind][:, short[chunk]] = list(vars(remedy).values())
    remedies = {name: Remedy(*values) for name, values in zip(_SIZES, found)}
    columns = {"design_section": np.arange(count) + 1, "beta_target": plan.target, "beta_now": now}
    columns |= _columns(remedies, now, plan.target, settings)
    for name, message in (("wells", say.WELLS_FALL_SHORT), ("berm", say.BERM_FALLS_SHORT)):
        notes.add(trials.rows[((now < plan.target) & np.isnan(remedies[name].beta))[trials.section]], message)
    depth = (trials.outlets(np.arange(count)) - remedies["wells"].outlet) if count else now
    depth = spread_out(np.where(columns["advice"] == "wells", depth, np.nan)[trials.section], trials.rows, len(table))
    notes.add(depth > 0, lambda row: piping.OUTLET_UNDER_GROUND(metres=depth[row]))
    notes.add(trials.rows[np.isnan(now)[trials.section]], general.NOT_CONVERGED)
    columns = {name: spread_out(values[trials.section], trials.rows, len(table)) for name, values in columns.items()}
    return notes.write(table.with_columns(columns))


def _with_land_prices(table: Table, land: Table, settings: Settings) -> Table:
    reader, prices = Reader(table, "measures"), Reader(land, "measures")
    prices.require("land_price")
    values = prices.numbers("land_price")
    if prices.notes.failed.any():
        raise InputError(
            "A land price is wrong: {reason}.", reason=prices.notes.reason(int(prices.notes.failed.argmax()))
        )
    found = joined(values, _located(reader, land, settings.subsoil_distance))
    return table.with_columns({"land_price": first_known(found, reader.numbers("land_price"))})


def _columns(remedies: dict[str, Remedy], now: Array, target: Array, settings: Settings) -> dict[str, Array]:
    values = np.array([first_known(remedy.present_value, np.inf) for remedy in remedies.values()])
    best, every = values.argmin(axis=0), np.arange(len(now))
    choice = np.select([np.isnan(now), now >= target, np.isinf(values.min(axis=0))], [5, 3, 4], best)
    columns = {"advice": objects([*remedies, "none_needed", "out_of_range", None])[choice]}
    for name in ("investment", "present_value"):
        own = np.array([getattr(remedy, name) for remedy in remedies.values()])[best, every]
        columns[name] = np.where(now >= target, 0.0, own)
    for kind, remedy in remedies.items():
        columns |= {f"{kind}_{n}": getattr(remedy, n) for n in (*_SIZES[kind], "beta", "investment", "present_value")}
    rival = remedies["berm"].present_value
    return columns | {"wells_break_even_life": costs.break_even_life(remedies["wells"].investment, rival, settings)}


def well_contours(rows: Table, settings: Settings) -> tuple[Array, Array, Array, float] | None:
    """`Designer.contours` and the target, with all of these rows as one section."""
    plan = Plan.of(rows, settings)
    if not len(plan.target):
        return None
    trials, target = replace(plan.trials, section=0 * plan.trials.section), float(plan.target.max())
    found = Designer(trials, np.zeros(1, dtype=int), np.array([target])).contours(0)
    if not (found[1] >= target).any():  # as the design does, it then tries wells with a drain
        found = Designer(replace(trials, has_drain=True), np.zeros(1, dtype=int), np.array([target])).contours(0)
    return *found, target
