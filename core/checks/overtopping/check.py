"""The check of a table for wave overtopping, overflow and damage to rock armour."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, first_known, groups, only, spread_out
from ...columns import results
from ...columns.reader import Reader
from ...columns.vocabulary import INPUTS
from ...columns.waterlevels import gumbels, require_levels, yearly_maxima
from ...mechanisms import overtopping
from ...mechanisms.overtopping import Attack
from ...mechanisms.piping import safety_factor
from ...messages import overtopping as say
from ...normal import BETA_LIMIT, probability, reliability
from ...progress import SILENT, Progress
from ...reliability.curves import Curves
from ...reliability.distributions import U_95, Variable
from ...reliability.engine import estimate
from ...reliability.problem import Problem, Values
from ...settings import Settings
from ...table import Table
from ..conditions import Conditions

_WAVE = ("tolerable_discharge", "model_breaking", "model_surging", "roughness")
_ROCK = (
    "stone_size",
    "stone_density",
    "water_density",
    "damage_level",
    "wave_count",
    "notional_permeability",
    "model_armour",
)
#: Without a period, waves so long that the formula for surging waves governs, which is the upper bound.
_LONGEST_WAVES = 1e-3
_NO_WAVES = 1e-3  # m
_SKY = 1e4  # m


def _attack(v: Values, height: Array) -> Attack:
    height = np.maximum(height * v["kept"], _NO_WAVES)
    return Attack(height, v["steepness"], v["slope"], v["berm"], v["roughness"] * v["obliqueness"])


def needed_freeboards(v: Values) -> list[Array]:
    tolerable = v["tolerable_discharge"] / 1000
    return _attack(v, v["wave_height"]).freeboards(tolerable, v["model_breaking"], v["model_surging"])


def _margins(v: Values) -> list[Array]:
    """The smaller formula counts, so the dike fails only where both ask for more freeboard than there is."""
    return [v["crest_level"] - v["level"] - freeboard for freeboard in needed_freeboards(v)]


def critical_height(v: Values) -> list[Array]:
    breaker = v["slope"] / np.sqrt(v["steepness"])
    sizes = (v["notional_permeability"], v["damage_level"], v["wave_count"], v["model_armour"])
    number = overtopping.stability_number(breaker, v["slope"], *sizes)
    return [number * (v["stone_density"] / v["water_density"] - 1) * v["stone_size"] / np.maximum(v["kept"], 1e-3)]


@dataclass(frozen=True)
class Crests:
    """All that overtopping knows of each row."""

    site: Conditions
    waves: Curves  # of the yearly highest wave height, where that is uncertain
    #: At the norm, and as design or characteristic values.
    values: dict[str, Array]
    variables: dict[str, Variable]

    @classmethod
    def read(cls, site: Conditions) -> Crests:
        reader, count = site.reader, len(site.method)
        everywhere = np.ones(count, dtype=bool)
        reader.need(np.isnan(reader.numbers("crest_level")), "crest_level")
        height = reader.variable("wave_height", everywhere)
        waves = Curves.of(gumbels(reader, "wave_loc", "wave_scale", yearly_maxima(height)))
        at_norm = waves.level(np.log(site.requirement.p_norm))
        design = np.where(
            np.isfinite(reader.numbers("wave_loc")),
            first_known(height.mean, at_norm),
            first_known(at_norm, height.mean),
        )
        wavy, rocky = design > 0, (design > 0) & np.isfinite(reader.numbers("stone_size"))
        reader.notes.add(~wavy, say.NO_WAVES)
        reader.notes.add(np.isfinite(reader.numbers("stone_size")) & ~wavy, say.ARMOUR_WITHOUT_WAVES)
        steepness = first_known(
            reader.numbers("wave_steepness"), overtopping.steepness(design, reader.numbers("wave_period"))
        )
        reader.need(rocky & np.isnan(steepness), "wave_period")
        reader.notes.add(wavy & np.isnan(steepness), say.NO_WAVE_PERIOD)
        reader.need(wavy & ~site.has_profile & np.isnan(reader.numbers("outer_slope")), "a profile, or outer_slope,")
        gamma, kept = overtopping.obliqueness(reader.with_default("wave_angle", wavy))
        values = {"wave_height": np.nan_to_num(design), "steepness": first_known(only(wavy, steepness), _LONGEST_WAVES)}
        values |= {"obliqueness": gamma, "kept": kept, "level": site.loads.design_level}
        variables = {}
        for name, used in ({"crest_level": False} | dict.fromkeys(_WAVE, wavy) | dict.fromkeys(_ROCK, rocky)).items():
            plain, variables[name] = (reader.variable(name, random, used) for random in (~everywhere, everywhere))
            side = INPUTS[name].side
            values[name] = np.where((site.method == "design") | (side == 0), plain.mean, plain.at(side * U_95))
        crests = cls(site, waves, values, variables)
        rows = np.flatnonzero(wavy & ~reader.notes.failed)
        geometry = crests.geometry(rows, values["level"][rows], design[rows])
        values |= {name: first_known(spread_out(found, rows, count), 1.0) for name, found in geometry.items()}
        return crests

    def geometry(self, rows: Array, level: Array, height: Array, crest: float = -np.inf) -> dict[str, Array]:
        """The mean slope and the berm factor that these waves meet, on the dike as it is or raised to `crest`."""
        site, v = self.site, self.values
        slope, berm = 1 / site.reader.numbers("outer_slope")[rows], np.ones(len(rows))
        height = np.maximum(height * v["kept"][rows], 0.05)
        loads = np.column_stack([level, height, v["steepness"][rows], (v["roughness"] * v["obliqueness"])[rows]])
        for members in groups(zip(map(id, site.profiles[rows]), map(np.ndarray.tobytes, loads))).values():
            row = rows[members[0]]
            if site.has_profile[row]:
                known, toe, top = (
                    site.profiles[row].known(),
                    *(site.landmarks[n][row] for n in ("outer_toe", "outer_crest")),
                )
                x = np.concatenate([[toe], known.x[(known.x > toe + 0.01) & (known.x < top - 0.01)], [top]])
                slope[members], berm[members] = overtopping.outer_slope(
                    *overtopping.raised(x, np.interp(x, known.x, known.z), crest), *loads[members[0]]
                )
        return {"slope": slope, "berm": berm}

    def required_level(self, rows: Array) -> Array:
        """A crest that has to rise takes the top of the slope up with it, which the waves then meet."""
        v = {name: values[rows] for name, values in self.values.items()}
        low = np.flatnonzero(
            (v["level"] + np.minimum(*needed_freeboards(v)) > v["crest_level"]) & (v["wave_height"] > 0)
        )
        for name, values in self.geometry(rows[low], v["level"][low], v["wave_height"][low], _SKY).items():
            v[name][low] = values
        required = v["level"] + np.minimum(*needed_freeboards(v))
        required[low] = np.maximum(required[low], v["crest_level"][low])
        return required

    def wetting_level(self, rows: Array, discharge: Array | float) -> Array:
        """The water level from which more than `discharge` l/s/m runs over the crest; without waves, the crest."""
        v = {name: values[rows] for name, values in self.values.items()}
        v["tolerable_discharge"] = np.broadcast_to(discharge, len(rows))
        wavy = np.flatnonzero(v["wave_height"] > 0)
        level = v["crest_level"] - np.minimum(*needed_freeboards(v))
        for _ in range(3):
            for name, values in self.geometry(rows[wavy], level[wavy], v["wave_height"][wavy]).items():
                v[name][wavy] = values
            level = v["crest_level"] - np.minimum(*needed_freeboards(v))
        return level

    def beta(self, rows: Array, progress: Progress, tolerable: float | None = None) -> Array:
        """The yearly reliability; NaN without a level curve. `tolerable` caps the discharge, for damaged grass."""
        site = self.site
        v = {name: values[rows] for name, values in self.values.items()}
        variables = {name: self.variables[name].take(rows) for name in ("crest_level", *_WAVE)}
        if tolerable is not None:
            v["tolerable_discharge"] = np.minimum(v["tolerable_discharge"], tolerable)
            variables["tolerable_discharge"] = Variable.of(v["tolerable_discharge"])
        levels = site.loads.curves.take(rows)
        beta = reliability(levels.exceedance(v["crest_level"] - np.minimum(*needed_freeboards(v))))
        random = (site.method[rows] == "probabilistic") & levels.known
        calm = np.flatnonzero(random & (v["wave_height"] == 0))
        if len(calm):
            crest = Problem(
                lambda v: [v["crest_level"]], {"crest_level": variables["crest_level"].take(calm)}, levels.take(calm)
            )
            beta[calm] = estimate(crest, site.settings.seed, progress.silent()).beta
        for uncertain in (False, True):
            some = np.flatnonzero(random & (v["wave_height"] > 0) & (self.waves.known[rows] == uncertain))
            if len(some):
                own = {name: variable.take(some) for name, variable in variables.items()}
                beta[some] = self._with_waves(rows[some], own, uncertain, progress)
        return beta

    def _with_waves(self, rows: Array, variables: dict[str, Variable], uncertain: bool, progress: Progress) -> Array:
        """Slope and berm are those met at the norm, and then again those met at the design point; the worse counts."""
        site = self.site
        fixed = {
            name: self.values[name][rows]
            for name in ("steepness", "obliqueness", "kept", "slope", "berm", "wave_height")
        }
        loads: dict[str, Variable | Curves] = {"level": site.loads.curves.take(rows)}
        loads |= {"wave_height": self.waves.take(rows)} if uncertain else {}
        correlation = site.reader.with_default(
            "wave_correlation", np.isin(np.arange(len(site.method)), rows) & uncertain
        )
        beta = np.full(len(rows), np.inf)
        for turn in range(2):
            everything = {**{name: Variable.of(values) for name, values in fixed.items()}, **variables, **loads}
            asked = Problem(
                _margins, everything, Curves.fixed(np.zeros(len(rows))), {("level", "wave_height"): correlation[rows]}
            )
            found = estimate(asked, site.settings.seed, progress.part(turn / 2, (turn + 1) / 2))
            beta, point = np.minimum(beta, found.beta), found.design_point
            met = self.geometry(rows, point["level"], first_known(point["wave_height"], fixed["wave_height"]))
            if all(np.allclose(met[name], fixed[name], rtol=1e-3) for name in met):
                break
            fixed |= met
        return beta

    def armour(self, rows: Array, progress: Progress) -> Array:
        """The yearly reliability of the rock, from the distribution of the waves."""
        v = {name: values[rows] for name, values in self.values.items()}
        beta = reliability(self.waves.take(rows).exceedance(critical_height(v)[0]))
        random = np.flatnonzero((self.site.method[rows] == "probabilistic") & self.waves.known[rows])
        if len(random):
            variables = {name: Variable.of(v[name][random]) for name in ("slope", "steepness", "kept")}
            variables |= {name: self.variables[name].take(rows[random]) for name in _ROCK}
            asked = Problem(critical_height, variables, self.waves.take(rows[random]))
            beta[random] = estimate(asked, self.site.settings.seed, progress).beta
        return beta


def check_overtopping(table: Table, settings: Settings, progress: Progress = SILENT) -> Table:
    """Without any water-level curve there is no probability, and the table gets no `pf_overtopping`."""
    reader = Reader(table, "overtopping", progress)
    require_levels(reader)
    reader.require("crest_level")
    site = Conditions.read(reader, settings, curve_needed=False)
    crests = Crests.read(site)
    rows, notes = np.flatnonzero(~reader.notes.failed), reader.notes
    v = {name: values[rows] for name, values in crests.values.items()}
    attack, wavy = _attack(v, v["wave_height"]), v["wave_height"] > 0
    freeboard = v["crest_level"] - v["level"]
    discharge = attack.discharge(freeboard, v["model_breaking"], v["model_surging"])
    found = {
        "overtopping_discharge": 1000 * np.where(wavy, discharge, overtopping.overflow(-freeboard)),
        "required_crest_level": crests.required_level(rows),
    }
    if wavy.any():
        met = {"mean_slope": 1 / v["slope"], "berm_factor": v["berm"], "breaker_parameter": attack.breaker}
        found |= {name: only(wavy, values) for name, values in met.items()}
    given_period = v["steepness"] > _LONGEST_WAVES
    notes.add(
        rows[given_period & (attack.breaker > overtopping.LARGEST_BREAKER)],
        say.LONG_WAVES,
    )
    notes.add(rows[found["required_crest_level"] > v["crest_level"]], say.CREST_TOO_LOW)
    if site.loads.curves.known.any():
        found["beta_overtopping"] = crests.beta(rows, progress.part(0.0, 0.9))
        notes.add(rows[~site.loads.curves.known[rows]], say.NEEDS_LEVEL_CURVE)
        reader.need(
            np.isin(np.arange(len(table)), rows[np.isnan(found["beta_overtopping"])]), "a converged probability"
        )
        levels = site.loads.curves.take(rows)
        at_end = levels.exceedance(levels.table_range[levels.index, 1] + levels.offset)
        matters = at_end > site.requirement.required(settings.budgets["overtopping"])[rows] / 100
        beyond = levels.extrapolated(v["crest_level"] - np.minimum(*needed_freeboards(v)))
        notes.add(
            rows[beyond & matters],
            say.FAILURE_BEYOND_TABLE,
        )
    else:
        notes.add(rows, say.NO_LEVEL_CURVE)
    found |= _armour(crests, rows, v, progress.part(0.9, 1.0))
    for name in [name for name in found if name.startswith("beta_")]:
        found[name.replace("beta_", "pf_")] = probability(found[name])
    columns = {name: spread_out(values, rows, len(table)) for name, values in found.items()}
    table = table.without(*(column.name for column in results.OVERTOPPING))
    return notes.write(table.with_columns(site.with_classes(columns)))


def _armour(crests: Crests, rows: Array, v: dict[str, Array], progress: Progress) -> dict[str, Array]:
    rocky = np.isfinite(v["stone_size"]) & (v["wave_height"] > 0)
    if not rocky.any():
        return {}
    notes = crests.site.reader.notes
    factor = only(rocky, safety_factor(critical_height(v)[0], v["wave_height"]))
    notes.add(rows[factor < 1], say.STONES_TOO_SMALL)
    found = {"fos_armour": factor, "required_stone_size": v["stone_size"] / factor}
    if not crests.waves.known[rows[rocky]].any():
        notes.add(rows[rocky], say.NO_WAVE_DISTRIBUTION)
        return found
    beta = np.full(len(rows), BETA_LIMIT)
    beta[rocky] = crests.armour(rows[rocky], progress)
    notes.add(rows[np.isnan(beta)], say.ARMOUR_NEEDS_DISTRIBUTION)
    return found | {"beta_armour": beta}
