"""For each section that is below its target for piping: the remedies, their costs, and the advice."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, first_known, groups, joined, objects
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
from .drawn.designs import Designs
from .drawn.pricing import priced_as_drawn
from .drawn.proof import beta_as_drawn, intruders
from .remedies import Designer
from .trials import Trials

#: Miranda (2014) eq. 5.1, with his factor for uplift: that is what wells and berms resist, and the stricter one.
_MIRANDA = Budget(0.1, 0.0045, 1.0)
_MOST_TURNS = 12
_MARGIN = 0.01  # of beta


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
    designs, notes = Designs.of(plan.trials, plan.target, progress.part(0.0, 0.85)), plan.trials.site.reader.notes
    still_short = _settle(designs, table, progress.part(0.85, 1.0))
    columns, remedies = designs.columns(), designs.remedies()
    for name, message in (("wells", say.WELLS_FALL_SHORT), ("berm", say.BERM_FALLS_SHORT)):
        notes.add((designs.now < designs.aim) & np.isnan(remedies[name].beta), message)
    depth = np.where(columns["advice"] == "wells", designs.ground - remedies["wells"].outlet, np.nan)
    notes.add(depth > 0, lambda row: piping.OUTLET_UNDER_GROUND(metres=depth[row]))
    notes.add(np.isfinite(designs.section) & np.isnan(designs.now), general.NOT_CONVERGED)
    notes.add(designs.is_heavier, say.HEAVIER_AS_DRAWN)
    notes.add(still_short, say.TARGET_STILL_MISSED)
    return notes.write(priced_as_drawn(table.with_columns(columns), designs.of_the_advice("of_wells"), settings))


def _settle(designs: Designs, table: Table, progress: Progress) -> Array:
    """Strengthens the designs until they hold as they are drawn together. Returns the rows where that has failed.

    A section that falls short aims higher, twice. After that it shares one design with those in its way.
    """
    settings, misses = designs.trials.site.settings, np.zeros(len(table))
    for turn in range(_MOST_TURNS + 1):
        progress.reach(turn / (turn + 1))
        designed = table.with_columns(designs.columns())
        lack = designs.target - beta_as_drawn(designed, settings, progress.silent())
        is_short = (lack > 0) & (designed["advice"] != "out_of_range")
        if not is_short.any() or turn == _MOST_TURNS:
            break
        sections, done = np.unique(designs.section[is_short]).tolist(), set[float]()
        reached = np.fmax(designs.now, designs.of_the_advice("beta"))
        for section, others in zip(sections, intruders(designed, sections)):
            own = designs.section == section
            if done & {section, *others}:
                continue
            together = own | np.isin(designs.section, list(others))
            if others and misses[own].max() >= 2 and designs.again(together, designs.target[together].max()):
                done |= {section, *others}
            else:
                designs.again(own, reached[own].max() + np.nanmax(lack[own]) + _MARGIN)
            misses += own
    return is_short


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
