"""Each row's crest, waves and armour, and the probability that they fail."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from ...arrays import Array, first_known, only, spread_out
from ...columns.vocabulary import INPUTS
from ...columns.waterlevels import gumbels, yearly_maxima
from ...mechanisms import overtopping
from ...mechanisms.runup import NO_WAVES
from ...messages import overtopping as say
from ...normal import reliability
from ...progress import Progress
from ...reliability.curves import Curves
from ...reliability.distributions import U_95, Variable
from ...reliability.engine import estimate
from ...reliability.problem import Problem, Values
from ..conditions import Conditions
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
#: The design point is sought anew, at most this often, until the slope met there shifts the failing level no more.
_TURNS, _SETTLED = 4, 0.01  # m
#: Around a design point the slope is tried with these factors, up and down: about one standard deviation.
_OTHER_DISCHARGE, _OTHER_WAVES = 2.0, 1.15


def _margins(v: Values) -> list[Array]:
    """The smaller formula counts, so the dike fails only where both ask for more freeboard than there is."""
    by_waves = v["tilt"] * (v["wave_height"] - v["anchor_height"])
    return [
        v["anchor"] + v["gain"] * (v["crest_level"] - freeboard - v["anchor"]) + by_waves - v["level"]
        for freeboard in needed_freeboards(v)
    ]


def _held_level(v: Values) -> Array:
    """The level that fails, if the slope that the waves meet stays as it is in `v`."""
    return v["crest_level"] - np.minimum(*needed_freeboards(v))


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
        return cls(site, waves, values, variables, faces)

    def geometry(self, rows: Array, level: Array, height: Array, crest: float = -np.inf) -> dict[str, Array]:
        """The mean slope and the berm factor that these waves meet, on the dike as it is or raised to `crest`."""
        v = rows_of(self.values, rows)
        v |= {"level": level, "wave_height": height, "crest_level": np.maximum(v["crest_level"], crest)}
        met = self.faces.met(rows, v)
        return {"slope": met["slope"], "berm": met["berm"]}

    def required_level(self, rows: Array) -> Array:
        """The crest that lets just the tolerable discharge over, at the norm."""
        v = rows_of(self.values, rows)
        return np.where(v["wave_height"] > 0, self.faces.required_crest(rows, v), v["level"])

    def wetting_level(self, rows: Array, discharge: Array | float) -> Array:
        """The water level from which more than `discharge` l/s/m runs over the crest; without waves, the crest."""
        v = rows_of(self.values, rows) | {"tolerable_discharge": np.zeros(len(rows)) + discharge}
        return np.where(v["wave_height"] > 0, self.faces.failing_level(rows, v), v["crest_level"])

    def beta(self, rows: Array, progress: Progress, tolerable: float | None = None) -> Array:
        """The yearly reliability; NaN without a level curve. `tolerable` caps the discharge, for damaged grass."""
        return self.failure(rows, progress, tolerable)[0]

    def failure(self, rows: Array, progress: Progress, tolerable: float | None = None) -> tuple[Array, Array]:
        """As `beta`, and the water level that fails with the waves at the norm."""
        site, v = self.site, rows_of(self.values, rows)
        variables = {name: self.variables[name].take(rows) for name in ("crest_level", *_WAVE)}
        if tolerable is not None:
            v["tolerable_discharge"] = np.minimum(v["tolerable_discharge"], tolerable)
            variables["tolerable_discharge"] = Variable.of(v["tolerable_discharge"])
        levels, failing = site.loads.curves.take(rows), self.wetting_level(rows, v["tolerable_discharge"])
        beta = reliability(levels.exceedance(failing))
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
                loads: dict[str, Variable | Curves] = {name: own.take(some) for name, own in variables.items()}
                loads["level"] = levels.take(some)
                if uncertain:
                    loads["wave_height"] = self.waves.take(rows[some])
                start = rows_of(v | {"level": failing}, some)
                beta[some] = self._with_waves(rows[some], loads, start, progress)
        return beta, failing

    def _with_waves(
        self, rows: Array, random: dict[str, Variable | Curves], v: dict[str, Array], progress: Progress
    ) -> Array:
        """The engine holds the slope that the waves meet fixed, so it has to be the one at the level that fails.

        It starts as that for the design values in `v`, and is then taken at each design point found. Where it does not
        settle, the worse of the last two turns counts. `_response` adds how it changes around that point.
        """
        site = self.site
        uncertain = np.isin(np.arange(len(site.method)), rows) & ("wave_height" in random)
        correlation = site.reader.with_default("wave_correlation", uncertain)[rows]
        beta, before, some = np.full(len(rows), np.inf), np.full(len(rows), np.inf), np.arange(len(rows))
        for turn in range(_TURNS):
            v |= self.faces.met(rows[some], v)
            held = {name: v[name] for name in ("steepness", "obliqueness", "kept", "wave_height", *MET)}
            held |= self._response(rows[some], v, "wave_height" in random)
            fixed = {name: Variable.of(values) for name, values in held.items()}
            everything = {**fixed, **{name: own.take(some) for name, own in random.items()}}
            nil = Curves.fixed(np.zeros(len(some)))
            asked = Problem(_margins, everything, nil, {("level", "wave_height"): correlation[some]})
            found = estimate(asked, site.settings.seed, progress.part(1 - 0.5**turn, 1 - 0.5 ** (turn + 1)))
            before[some], beta[some] = beta[some], found.beta
            v |= {name: first_known(found.design_point[name], v[name]) for name in random}
            v["wave_height"] = np.maximum(v["wave_height"], NO_WAVES)
            assumed = np.maximum(*_margins({**held, **v})) + v["level"]
            v["level"] = self.faces.failing_level(rows[some], v)
            shifted = np.flatnonzero(np.abs(v["level"] - assumed) > _SETTLED)
            some, v = some[shifted], rows_of(v, shifted)
            if not len(some):
                break
        beta[some] = np.minimum(beta[some], before[some])
        return beta

    def _response(self, rows: Array, v: dict[str, Array], uncertain_waves: bool) -> dict[str, Array]:
        """How the failing level really moves, beside how it would on a slope that is held fixed.

        A berm comes nearer the water, or further from it, as the failing level moves: `gain` is the real move over the
        held one. Higher waves also feel more of the slope: `tilt` is what a metre of wave height adds to that.
        """

        def moves(name: str, factor: float) -> tuple[Array, Array]:
            ends = [{**v, name: v[name] * change} for change in (factor, 1 / factor)]
            real, held = (
                [find(end) for end in ends] for find in (partial(self.faces.failing_level, rows), _held_level)
            )
            return real[0] - real[1], held[0] - held[1]

        real, held = moves("tolerable_discharge", _OTHER_DISCHARGE)
        gain, tilt = np.where(held > 1e-3, np.clip(real / np.maximum(held, 1e-3), 0.2, 5.0), 1.0), np.zeros(len(rows))
        if uncertain_waves:
            real, held = moves("wave_height", _OTHER_WAVES)
            tilt = (real - gain * held) / (v["wave_height"] * (_OTHER_WAVES - 1 / _OTHER_WAVES))
        return {"anchor": v["level"], "anchor_height": v["wave_height"], "gain": gain, "tilt": tilt}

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
