"""From a row's exit to the life that pipe growth follows."""

from __future__ import annotations

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from scipy.special import ndtr

from ...arrays import Array, absent, first_known, objects
from ...columns.reader import Reader
from ...errors import InputError
from ...language import Text
from ...mechanisms import pipegrowth
from ...mechanisms.floods import Flood
from ...mechanisms.pipegrowth import Pipes
from ...messages import growth as say
from ...reliability.distributions import Variable
from ...table import Table
from ..piping import models
from ..piping.evaluate import PIPING, problem
from ..piping.exits import Exits
from ..piping.site import Site
from .yearly import Life

_KINDS = {"coast": "coast", "kust": "coast", "zee": "coast", "sea": "coast", "river": "river", "rivier": "river"}
#: Mean and standard deviation [hours]: Pol (2022) table 6.1.
_DURATIONS = {"coast": (4.0, 1.0), "river": (48.0, 24.0)}
_MOST_KNOTS = 400


def read_hydrograph(table: Table) -> Flood:
    """Its shape is kept, and stretched from its lowest level to each year's peak."""
    reader = Reader(table, "growth")
    reader.require("time")
    reader.require("level", "water_level")
    hours, levels = reader.numbers("time"), first_known(reader.numbers("level"), reader.numbers("water_level"))
    reader.refuse(np.flatnonzero(np.isnan(hours + levels) & ~reader.notes.failed), "time", "give a time and a level")
    reader.refuse(np.flatnonzero(np.diff(hours) <= 0) + 1, "time", "the times must rise")
    if reader.notes.failed.any() or len(table) < 3 or not np.ptp(levels):
        cause = (
            reader.notes.reason(int(reader.notes.failed.argmax()))
            if reader.notes.failed.any()
            else Text("it has no peak")
        )
        raise InputError("The hydrograph in layer '{layer}' cannot be used: {cause}.", layer=table.name, cause=cause)
    times = np.union1d(
        np.linspace(hours[0], hours[-1], _MOST_KNOTS), hours if len(hours) < _MOST_KNOTS else hours[levels.argmax()]
    )
    return Flood("own", levels.min(), shape=(times, (np.interp(times, hours, levels) - levels.min()) / np.ptp(levels)))


@dataclass(frozen=True)
class Lives:
    site: Site
    floods: Array
    variables: dict[str, Variable]
    numbers: dict[str, Array]

    @classmethod
    def read(cls, site: Site, own: Flood | None) -> Lives:
        reader, everywhere = site.reader, np.ones(len(site.method), dtype=bool)
        written = reader.text("flood_type")
        kinds = objects(_KINDS.get((text or "river").lower()) for text in written)
        reader.refuse(np.flatnonzero(absent(kinds)), "flood_type", "write coast or river")
        reader.notes.add(absent(written) & (own is None), say.DEFAULT_FLOOD_TYPE)
        coast, polder = kinds == "coast", first_known(site.mean("polder_level"), site.general_ground)
        base = first_known(reader.numbers("base_level"), np.where(coast, np.maximum(polder, 0), polder))
        tide = reader.with_default("tidal_amplitude", coast & (own is None)) * coast
        floods = objects(own or Flood(*parts) for parts in zip(kinds, base.tolist(), tide.tolist()))
        variables = {name: reader.variable(name, everywhere) for name in ("erosion_coefficient", "intervention_time")}
        duration = reader.variable("peak_duration", everywhere)
        mean, sd = np.where(coast[:, None], *_DURATIONS.values()).T
        usual = np.isnan(duration.mean)
        for kind, (hours, _) in _DURATIONS.items():
            reader.notes.add(usual & (kinds == kind) & (own is None), say.DEFAULT_PEAK_DURATION(hours=hours))
        spread = np.isfinite(first_known(*(reader.numbers(f"peak_duration_{s}") for s in ("sd", "cov"))))
        cov = np.where(spread, duration.cov, sd / mean)
        variables["peak_duration"] = replace(duration, mean=first_known(duration.mean, mean), cov=cov)
        names = ("detection_probability", "recovery_rate", "initial_pipe")
        return cls(site, floods, variables, {name: reader.with_default(name) for name in names})

    def life(self, exit_: Exits) -> Life:
        """Of a single exit."""
        asked, row, settings = problem(self.site, PIPING, exit_), exit_.row[0], self.site.settings
        own = {name: variable.take(exit_.row) for name, variable in self.variables.items()}
        duration = own.pop("peak_duration")
        _, space = next(replace(asked, variables={**asked.variables, **own}).spaces(1))

        def pipes(u: Array) -> Pipes:
            v = space.values(u[:-1])
            (uplift, heave, erosion), base, length = models.piping_levels(v), *models.erosion_path(v)
            seen = ndtr(u[-1]) < self.numbers["detection_probability"][row]
            critical = pipegrowth.critical_fraction(v["aquifer_thickness"], length)
            pace = np.minimum(pipegrowth.pace(v["erosion_coefficient"], v["aquifer_k"], length), 1e20)
            parts = (
                uplift,
                heave,
                base,
                erosion - base,
                critical,
                pace,
                np.where(seen, v["intervention_time"], np.inf),
            )
            return Pipes(*(part.astype(np.float32) for part in np.broadcast_arrays(*parts)))

        start: tuple[Any, Any] = (self.numbers["initial_pipe"][row], self.numbers["recovery_rate"][row])
        timing: tuple[Any, Any, Any] = (settings.yearly_rise, settings.years, settings.time_steps)
        return Life(len(space.random) + 1, pipes, space.load, self.floods[row], duration, *start, *timing)
