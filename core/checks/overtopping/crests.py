"""Each row's crest, waves and armour, and the probability that they fail."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ...arrays import Array, absent, first_known, only, spread_out
from ...columns.vocabulary import INPUTS
from ...columns.waterlevels import gumbels, yearly_maxima
from ...mechanisms import overtopping
from ...messages import overtopping as say
from ...normal import reliability
from ...progress import Progress
from ...reliability.curves import Curves
from ...reliability.distributions import U_95, Variable
from ...reliability.engine import estimate
from ...reliability.problem import Problem, Values
from ..conditions import Conditions
from .required import required_crests
from .shaped import integrated_beta
from .waves import MET, PLAIN, Faces, needed_freeboards, rows_of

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
#: Without a period, waves as long as the formulas allow, which is the upper bound.
LONGEST_WAVES = 1e-3


def _margins(v: Values) -> list[Array]:
    """The smaller formula counts, so the dike fails only where both ask for more freeboard than there is."""
    return [v["crest_level"] - freeboard - v["level"] for freeboard in needed_freeboards(v)]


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
    faces: Faces
    required: Curves  # of the required crest level, where that is given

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
        required = required_crests(site)
        reader.notes.add(~wavy & ~required.known, say.NO_WAVES)
        reader.notes.add(np.isfinite(reader.numbers("stone_size")) & ~wavy, say.ARMOUR_WITHOUT_WAVES)
        steepness = first_known(
            reader.numbers("wave_steepness"), overtopping.steepness(design, reader.numbers("wave_period"))
        )
        reader.need(rocky & np.isnan(steepness), "wave_period")
        reader.notes.add(wavy & np.isnan(steepness), say.NO_WAVE_PERIOD)
        has_slope = site.has_profile | ~absent(reader.text("outer_xz")) | np.isfinite(reader.numbers("outer_slope"))
        reader.need(wavy & ~has_slope, "a profile, or outer_slope,")
        gamma, kept = overtopping.obliqueness(reader.with_default("wave_angle", wavy))
        values = {"wave_height": np.nan_to_num(design), "steepness": first_known(only(wavy, steepness), LONGEST_WAVES)}
        values |= {"obliqueness": gamma, "kept": kept, "level": site.loads.design_level}
        variables = {}
        for name, used in ({"crest_level": False} | dict.fromkeys(_WAVE, wavy) | dict.fromkeys(_ROCK, rocky)).items():
            plain, variables[name] = (reader.variable(name, random, used) for random in (~everywhere, everywhere))
            side = INPUTS[name].side
            values[name] = np.where((site.method == "design") | (side == 0), plain.mean, plain.at(side * U_95))
        faces = Faces.read(site, wavy, values["crest_level"], values["roughness"])
        rows = np.flatnonzero(wavy & ~reader.notes.failed)
        for name, found in faces.met(rows, rows_of(values, rows)).items():
            values[name] = first_known(spread_out(found, rows, count), PLAIN.get(name, 1.0))
        return cls(site, waves, values, variables, faces, required)

    def geometry(self, rows: Array, level: Array, height: Array, crest: float = -np.inf) -> dict[str, Array]:
        """The mean slope and the berm factor that these waves meet, on the dike as it is or raised to `crest`."""
        v = rows_of(self.values, rows)
        v |= {"level": level, "wave_height": height, "crest_level": np.maximum(v["crest_level"], crest)}
        met = self.faces.met(rows, v)
        return {"slope": met["slope"], "berm": met["berm"]}

    def required_level(self, rows: Array) -> Array:
        """The crest that lets just the tolerable discharge over, at the norm."""
        v = rows_of(self.values, rows)
        computed = np.where(v["wave_height"] > 0, self.faces.required_crest(rows, v), v["level"])
        return np.fmax(computed, self.required.level(np.log(self.site.requirement.p_norm))[rows])

    def wetting_level(self, rows: Array, discharge: Array | float) -> Array:
        """The water level from which more than `discharge` l/s/m runs over the crest; without waves, the crest."""
        v = rows_of(self.values, rows) | {"tolerable_discharge": np.zeros(len(rows)) + discharge}
        return np.where(v["wave_height"] > 0, self.faces.failing_level(rows, v), v["crest_level"])

    def beta(self, rows: Array, progress: Progress, tolerable: float | None = None) -> Array:
        """The yearly reliability; NaN without any curve. `tolerable` caps the discharge, for damaged grass."""
        return self.with_curve(rows, self.failure(rows, progress, tolerable)[0], progress)

    def with_curve(self, rows: Array, beta: Array, progress: Progress) -> Array:
        """The lower of `beta`, from the water levels and waves, and that from the curve of the required crest level."""
        by_curve = self.over_crest(rows, self.required.take(rows), progress)
        has_levels = self.site.loads.curves.known[rows]
        return np.where(self.required.known[rows], np.minimum(np.where(has_levels, beta, np.inf), by_curve), beta)

    def over_crest(self, rows: Array, levels: Curves, progress: Progress) -> Array:
        """The yearly reliability against these levels, one curve for each of `rows`, rising above the crest."""
        beta = reliability(levels.exceedance(self.values["crest_level"][rows]))
        random = np.flatnonzero((self.site.method[rows] == "probabilistic") & levels.known)
        if len(random):
            crest = {"crest_level": self.variables["crest_level"].take(rows[random])}
            asked = Problem(lambda v: [v["crest_level"]], crest, levels.take(random))
            beta[random] = estimate(asked, self.site.settings.seed, progress.silent()).beta
        return beta

    def failure(self, rows: Array, progress: Progress, tolerable: float | None = None) -> tuple[Array, Array]:
        """The yearly reliability from the water levels and the waves, and the level that fails at the norm."""
        site, v = self.site, rows_of(self.values, rows)
        variables = {name: self.variables[name].take(rows) for name in ("crest_level", *_WAVE)}
        if tolerable is not None:
            v["tolerable_discharge"] = np.minimum(v["tolerable_discharge"], tolerable)
            variables["tolerable_discharge"] = Variable.of(v["tolerable_discharge"])
        levels, failing = site.loads.curves.take(rows), self.wetting_level(rows, v["tolerable_discharge"])
        beta = reliability(levels.exceedance(failing))
        random = (site.method[rows] == "probabilistic") & levels.known
        calm = np.flatnonzero(random & (v["wave_height"] == 0))
        beta[calm] = self.over_crest(rows[calm], levels.take(calm), progress)
        wavy = random & (v["wave_height"] > 0)
        uncertain = np.isin(np.arange(len(site.method)), rows[wavy]) & self.waves.known
        correlation = site.reader.with_default("wave_correlation", uncertain)[rows]
        is_shaped = self.faces.number[rows] >= 0
        for chosen, method in ((wavy & ~is_shaped, self._on_plain_slopes), (wavy & is_shaped, self._on_shaped_slopes)):
            some = np.flatnonzero(chosen)
            if len(some):
                own = {name: variable.take(some) for name, variable in variables.items()}
                beta[some] = method(rows[some], own, correlation[some], progress)
        return beta, failing

    def _on_plain_slopes(
        self, rows: Array, variables: dict[str, Variable], correlation: Array, progress: Progress
    ) -> Array:
        """All waves meet these alike, so the engine can hold the slope fixed."""
        beta = np.full(len(rows), np.nan)
        for uncertain in (False, True):
            some = np.flatnonzero(self.waves.known[rows] == uncertain)
            if len(some):
                held = ("steepness", "obliqueness", "kept", "wave_height", *MET)
                given: dict[str, Variable | Curves] = {
                    name: Variable.of(self.values[name][rows[some]]) for name in held
                }
                given |= {name: own.take(some) for name, own in variables.items()}
                given["level"] = self.site.loads.curves.take(rows[some])
                if uncertain:
                    given["wave_height"] = self.waves.take(rows[some])
                nil = Curves.fixed(np.zeros(len(some)))
                asked = Problem(_margins, given, nil, {("level", "wave_height"): correlation[some]})
                beta[some] = estimate(asked, self.site.settings.seed, progress).beta
        return beta

    def _on_shaped_slopes(
        self, rows: Array, variables: dict[str, Variable], correlation: Array, progress: Progress
    ) -> Array:
        loads = (self.site.loads.curves.take(rows), self.waves.take(rows))
        return integrated_beta(self.faces, rows, rows_of(self.values, rows), variables, loads, correlation, progress)

    def armour(self, rows: Array, progress: Progress) -> Array:
        """The yearly reliability of the rock, from the distribution of the waves."""
        v = rows_of(self.values, rows)
        beta = reliability(self.waves.take(rows).exceedance(critical_height(v)[0]))
        random = np.flatnonzero((self.site.method[rows] == "probabilistic") & self.waves.known[rows])
        if len(random):
            variables = {name: Variable.of(v[name][random]) for name in ("slope", "steepness", "kept")}
            variables |= {name: self.variables[name].take(rows[random]) for name in _ROCK}
            asked = Problem(critical_height, variables, self.waves.take(rows[random]))
            beta[random] = estimate(asked, self.site.settings.seed, progress).beta
        return beta
