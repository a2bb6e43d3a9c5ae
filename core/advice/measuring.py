"""What a measurement could gain: the reliability with the spread of one quantity halved, and its mean as it is."""

from __future__ import annotations

import json
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from ..arrays import Array, absent, objects
from ..checks.conditions import Conditions
from ..checks.piping import needs
from ..checks.piping.exits import Exits
from ..checks.piping.site import Site
from ..checks.stability.probabilistic import Fragility
from ..columns.reader import Reader
from ..design.trials import Trials, weighed_beta
from ..errors import InputError
from ..progress import Progress
from ..reliability.distributions import Variable
from ..settings import Settings
from ..table import Table
from ..terrain.frames import identities

#: What fieldwork can tell. It does not narrow the water level, a model factor or the critical heave gradient.
MEASURABLE = (
    *("aquifer_k", "d70", "cover_thickness", "cover_weight", "aquifer_thickness", "seepage_length", "response"),
    *("polder_level", "ground_level", "cover_k", "foreland_c", "hinterland_c", "foreland_length"),
)
#: A smaller rise of beta is lost in the sampling error.
_LEAST_GAIN = 0.03
#: Halving a spread takes away this share of its variance.
_VARIANCE_GONE = 0.75


@dataclass(frozen=True)
class Shortfall:
    """The cross-sections of one section that miss the requirement of one mechanism, the worst first."""

    #: Per cross-section, its rows among the scenarios.
    rows: Sequence[Array]
    beta: float
    required: float


@dataclass(frozen=True)
class Gain:
    quantity: str
    beta: float


@dataclass(frozen=True)
class _Measured(Site):
    #: Per row, the quantity of which only half the spread is left.
    halved: Array

    @classmethod
    def of(cls, site: Site, halved: Array) -> _Measured:
        return cls(**{field.name: getattr(site, field.name) for field in fields(site)}, halved=halved)

    def distributions(self, exits: Exits, names: tuple[str, ...], probabilistic: bool) -> dict[str, Variable]:
        found = super().distributions(exits, names, probabilistic)
        for name in set(self.halved) & set(found):
            left = np.where(self.halved[exits.row] == name, 0.5, 1.0)
            found[name] = replace(found[name], sd=left * found[name].sd, cov=left * found[name].cov)
        return found


def for_piping(
    scenarios: Table, shortfalls: Sequence[Shortfall], settings: Settings, progress: Progress
) -> list[Gain | None]:
    """The check itself is run again on each worst cross-section. Where that then passes, on the others too."""
    worst = _piping_gains(scenarios, [own.rows[0] for own in shortfalls], None, settings, progress.part(0.0, 0.7))
    passing = [
        number
        for number, (gain, own) in enumerate(zip(worst, shortfalls))
        if gain is not None and gain.beta >= own.required and len(own.rows) > 1
    ]
    others = [np.concatenate(shortfalls[number].rows[1:]) for number in passing]
    names = [gain.quantity for number in passing if (gain := worst[number])]
    for number, gain in zip(passing, _piping_gains(scenarios, others, names, settings, progress.part(0.7, 1.0))):
        worst[number] = gain and min(gain, worst[number] or gain, key=lambda own: own.beta)
    return [_if_worth_it(gain, own) for gain, own in zip(worst, shortfalls)]


def _if_worth_it(gain: Gain | None, shortfall: Shortfall) -> Gain | None:
    return gain if gain is not None and gain.beta > shortfall.beta + _LEAST_GAIN else None


def _piping_gains(
    scenarios: Table, places: list[Array], names: list[str] | None, settings: Settings, progress: Progress
) -> list[Gain | None]:
    """Per set of rows the best of its candidates, or the quantity named; None where the check cannot be repeated."""
    found: list[Gain | None] = [None] * len(places)
    if not places or "exit_seepage_length" not in scenarios:
        return found
    owner = np.repeat(np.arange(len(places)), [len(rows) for rows in places])
    try:
        site = Site.read(Reader(scenarios.take(np.concatenate(places)), "piping"), settings)
        needs.for_piping(site)
    except InputError:
        return found
    usable = np.flatnonzero(np.bincount(owner, ~_is_repeatable(site)) == 0)
    candidates = {
        place: [names[place]] if names else _candidates(site, np.flatnonzero(owner == place)) for place in usable
    }
    tried = [place for place in usable if candidates[place]]
    if not tried:
        return found
    rows = np.flatnonzero(np.isin(owner, tried))
    trials = Trials(site, rows, np.searchsorted(tried, owner[rows]), identities(site.reader), progress.silent())
    turns = max(map(len, candidates.values()))
    for turn in range(turns):
        progress.reach(turn / turns)
        open_ = [number for number, place in enumerate(tried) if turn < len(candidates[place])]
        halved = objects(candidates[place][turn] if turn < len(candidates.get(place, ())) else "" for place in owner)
        for number, beta in zip(open_, trials.seen_as(_Measured.of(site, halved), np.array(open_)).tolist()):
            best = found[tried[number]]
            if beta > (-np.inf if best is None else best.beta):
                found[tried[number]] = Gain(candidates[tried[number]][turn], beta)
    return found


def _is_repeatable(site: Site) -> Array:
    """Whether the stored result is that of the statutory check, by this method and at these water levels."""
    reader = site.reader
    same = (reader.text("method") == site.method) & ~reader.notes.failed
    same &= np.abs(reader.numbers("design_level") - site.loads.design_level) < 1e-3
    return same & (reader.text("piping_model") != "time_dependent") & ~(reader.numbers("pf_interaction") > 0)


def _candidates(site: Site, rows: Array) -> list[str]:
    """The most influential quantity. Safety factors know no influence but cost little, so there all are tried."""
    if site.method[rows[0]] == "design":
        return []
    if site.method[rows[0]] == "probabilistic":
        shares = _shares(site.reader, rows, "influence_factors", "pf_piping")
        return [name for name, _ in shares.most_common() if name in MEASURABLE][:1]
    spreads = {name: site.variables[name][0] for name in MEASURABLE}
    return [name for name, own in spreads.items() if own.sd[rows].any() or own.cov[rows].any()]


def _shares(reader: Reader, rows: Array, influence: str, pf: str) -> Counter[str]:
    """The influence factors of the scenarios, each by what it adds to the probability."""
    weights = np.nan_to_num(reader.numbers("scenario_weight")[rows], nan=1.0) * reader.numbers(pf)[rows]
    total: Counter[str] = Counter()
    for cell, weight in zip(reader.table[influence][rows] if influence in reader else (), weights):
        total.update({name: weight * share for name, share in json.loads(cell or "{}").items()})
    return total


def for_stability(scenarios: Table, shortfalls: Sequence[Shortfall], settings: Settings) -> list[Gain | None]:
    """To first order, since a new search for the slide would cost as much as the check.

    A strength with the influence factor alpha squared leaves 1 - 0.75 alpha squared of the margin's variance, and
    each beta of the fragility curve rises by the root of that.
    """
    if not shortfalls or "stability_influence" not in scenarios:
        return [None] * len(shortfalls)
    reader = Reader(scenarios.take(np.concatenate([rows for own in shortfalls for rows in own.rows])), "stability")
    try:
        site = Conditions.read(reader, settings, curve_needed=False)
    except InputError:
        return [None] * len(shortfalls)
    curves, influence = reader.text("stability_fragility"), reader.text("stability_influence")
    known = ~absent(curves) & ~absent(influence) & site.loads.curves.known
    known &= np.abs(reader.numbers("design_level") - site.loads.design_level) < 1e-3
    ends = np.cumsum([sum(map(len, own.rows)) for own in shortfalls])
    identity = identities(reader)
    found: list[Gain | None] = []
    for own, rows in zip(shortfalls, np.split(np.arange(ends[-1]), ends[:-1])):
        shares = _shares(reader, rows[: len(own.rows[0])], "stability_influence", "pf_stability")
        if not shares or not known[rows].all():
            found.append(None)
            continue
        name, betas = shares.most_common(1)[0][0], []
        for row in rows:
            levels, beta = np.array(json.loads(curves[row])).T
            left = 1 - _VARIANCE_GONE * json.loads(influence[row]).get(name, 0.0)
            betas.append(Fragility(levels, beta / np.sqrt(left)).integrated(site.loads.curves.take(np.array([row]))))
        place = np.unique(identity[rows], return_inverse=True)[1]
        beta = weighed_beta(np.array(betas), reader.numbers("scenario_weight")[rows], place).min()
        found.append(_if_worth_it(Gain(name, float(beta)), own))
    return found
