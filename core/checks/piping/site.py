"""Everything that the seepage checks know of each row: read once, then asked about any exit."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Array, absent, first_known, groups
from ...columns import vocabulary
from ...columns.pairs import read_pairs
from ...columns.reader import Reader
from ...errors import InputError
from ...reliability.distributions import U_95, Variable
from ...reliability.problem import Values, alike
from ...settings import Settings
from ...terrain.frames import read_profiles
from ..conditions import Conditions
from . import models
from .exits import Exits, candidates

_SHARED = (
    *("ground_level", "polder_level", "cover_thickness", "cover_weight", "water_weight", "heave_gradient"),
    *("model_uplift", "aquifer_thickness", "aquifer_k", "cover_k", "foreland_c", "hinterland_c"),
    *("foreland_length", "landside_length", "dike_width", "exit_from_toe", "seepage_length", "berm_weight"),
)
PIPING = (*_SHARED, "d70", "response", "model_erosion", "creep_bligh", "creep_lane")
WELLS = (*_SHARED, *(column.name for column in vocabulary.WELLS))


def per_pattern(function: Callable[[Values], Mapping[str, Array]], values: Values) -> dict[str, Array]:
    """Call a model on rows that lack different quantities, a group of alike rows at a time."""
    count = len(next(iter(values.values())))
    results: dict[str, Array] = {}
    for rows in alike(np.isnan(np.column_stack(list(values.values())))):
        present = {name: column[rows] for name, column in values.items() if not np.isnan(column[rows[0]])}
        with np.errstate(all="ignore"):
            for name, result in function(present).items():
                results.setdefault(name, np.full(count, np.nan))[rows] = result
    return results


@dataclass(frozen=True)
class Site(Conditions):
    aquifers: Array
    #: Per quantity: as the safety factors take it, and as the probabilistic method does.
    variables: dict[str, tuple[Variable, Variable]]
    aquifer_top: Array

    @classmethod
    def read(cls, reader: Reader, settings: Settings, curve_needed: bool = True) -> Site:
        general = Conditions.read(reader, settings, curve_needed)
        no = np.zeros(len(reader.table), dtype=bool)
        variables = {
            name: (reader.variable(name, no, used=False), reader.variable(name, ~no, used=False))
            for name in dict.fromkeys(PIPING + WELLS)
        }
        own_spread = np.isfinite(first_known(*(reader.numbers(f"cover_thickness_{s}") for s in ("sd", "cov"))))
        from_top = np.hypot(reader.numbers("aquifer_top_sd"), variables["ground_level"][0].sd)
        from_top[own_spread | np.isfinite(reader.numbers("cover_thickness"))] = np.nan
        plain, random = (replace(v, sd=first_known(from_top, v.sd)) for v in variables["cover_thickness"])
        variables["cover_thickness"] = (plain, random)
        aquifers, top = read_profiles(reader, "aquifer_xz"), reader.numbers("aquifer_top")
        return cls(**vars(general), aquifers=aquifers, variables=variables, aquifer_top=top)

    def mean(self, name: str) -> Array:
        return self.variables[name][0].mean

    def given(self, name: str) -> Array:
        return np.isfinite(self.mean(name))

    @cached_property
    def has_wells(self) -> Array:
        return self.given("well_spacing") & self.given("well_penetration")

    @cached_property
    def dike_width(self) -> Array:
        return first_known(self.landmarks["inner_toe"] - self.landmarks["outer_toe"], self.mean("dike_width"))

    @cached_property
    def general_ground(self) -> Array:
        return first_known(self.mean("ground_level"), self.level_at(self.landmarks["inner_toe"]))

    @cached_property
    def general_cover(self) -> Array:
        return np.maximum(first_known(self.mean("cover_thickness"), self.general_ground - self.aquifer_top), 0)

    @cached_property
    def _foreland_cover(self) -> Array:
        """No thicker than the hinterland's, and thinner by as much as the foreland lies lower."""
        lower = np.minimum(self.level_at(self.landmarks["outer_toe"]) - self.general_ground, 0)
        return np.maximum(self.general_cover + np.nan_to_num(lower), 0)

    def exits_at(self, rows: Array, offsets: Array, ground: Array) -> Exits:
        """A given cover thickness holds for the general ground: a ditch thins it, higher ground adds nothing."""
        top = self.aquifer_top[rows]
        for row, positions in groups(rows.tolist()).items() if not absent(self.aquifers).all() else ():
            if self.aquifers[row] is not None:
                top[positions] = np.interp(offsets[positions], self.aquifers[row].x, self.aquifers[row].z)
        given = self.mean("cover_thickness")[rows] + np.minimum(ground - self.general_ground[rows], 0)
        cover = np.maximum(np.fmin(ground - top, given), 0)
        return Exits.of(rows, offsets - self.landmarks["inner_toe"][rows], ground, cover)

    def exits(self, rows: Array) -> Exits:
        """Of these rows, in their order: the whole hinterland where there is a profile, else the one exit described."""
        start = first_known(self.landmarks["berm_start"], self.landmarks["inner_toe"])
        found: dict[tuple[int, int, float], Array] = {}
        points, given = [], self._exit_texts
        for row in rows.tolist():
            profile, aquifer = self.profiles[row], self.aquifers[row]
            key = (id(profile), id(aquifer), 0.0 if profile is None else start[row])
            if key not in found:
                x = np.full(1, np.nan) if profile is None else candidates(profile, start[row], aquifer)
                found[key] = np.stack([x, x if profile is None else profile.known().at(x)])
            points.append(found[key] if given[row] is None or profile is None else self._given_exits(row, given[row]))
        owner = np.repeat(rows, [point.shape[1] for point in points]).astype(int)
        exits = self.exits_at(owner, *np.hstack([np.zeros((2, 0)), *points]))
        plain = ~self.has_profile[owner]
        return Exits.of(
            owner,
            np.where(plain, np.nan_to_num(self.mean("exit_from_toe"))[owner], exits.from_toe),
            np.where(plain, self.mean("ground_level")[owner], exits.ground),
            np.where(plain, self.general_cover[owner], exits.cover),
        )

    @cached_property
    def _exit_texts(self) -> Array:
        return self.reader.text("exits_xz")

    def _given_exits(self, row: int, text: str) -> Array:
        try:
            x, z = read_pairs(text.replace("null", "NaN")).T
        except ValueError as error:
            raise InputError("{place}: {error}.", place=self.reader.table.place(row, "exits_xz"), error=error) from None
        return np.stack([x, first_known(z, np.interp(x, self.profiles[row].known().x, self.profiles[row].known().z))])

    def distributions(self, exits: Exits, names: tuple[str, ...], probabilistic: bool) -> dict[str, Variable]:
        """The quantities as they are at each exit."""
        rows = exits.row
        found = {name: self.variables[name][probabilistic].take(rows) for name in names}
        mean = {name: variable.mean for name, variable in found.items()}
        mean |= {"ground_level": exits.ground, "cover_thickness": exits.cover, "exit_from_toe": exits.from_toe}
        mean["dike_width"] = self.dike_width[rows]
        mean["hinterland_extra_cover"] = self.general_cover[rows] - exits.cover
        mean["foreland_extra_cover"] = self._foreland_cover[rows] - exits.cover
        mean["seepage_length"] = mean["seepage_length"] + np.where(self.has_profile[rows], exits.from_toe, 0.0)
        _move_entry(mean, exits)
        _add_measures(mean, exits, self.has_profile[rows])
        lacking = np.isnan(mean["seepage_length"]) & np.isfinite(mean["dike_width"])
        mean["nominal_length"] = np.full(len(rows), np.nan)
        if lacking.any():
            some = {name: values[lacking] for name, values in mean.items()}
            entry = per_pattern(lambda v: {"entry": models.entry_length(v)}, some)["entry"]
            mean["nominal_length"][lacking] = np.maximum(entry + exits.from_toe[lacking], 1.0)
        length = np.maximum(first_known(mean["seepage_length"], mean["nominal_length"]), 1.0)
        mean["seepage_length"] = length + exits.added_length
        return {name: found[name].with_mean(m) if name in found else Variable.of(m) for name, m in mean.items()}

    def values(self, exits: Exits, names: tuple[str, ...]) -> dict[str, Array]:
        """Design values are taken as given; every other method's safety factors use characteristic values."""
        as_given = self.method[exits.row] == "design"

        def value(variable: Variable, side: int) -> Array:
            return np.where(as_given, variable.mean, variable.at(side * U_95)) if side else variable.mean

        found = self.distributions(exits, names, probabilistic=False)
        values = {name: value(v, vocabulary.INPUTS[name].side if name in names else 0) for name, v in found.items()}
        # A tight cover is unfavourable behind the dike, a leaky one in front of it.
        values["foreland_k"] = value(found["cover_k"], vocabulary.HIGH)
        # A thin cover at the exit must not also be taken as a leaky hinterland, which would lower the head.
        values["hinterland_extra_cover"] = values["hinterland_extra_cover"] + exits.cover - values["cover_thickness"]
        return values | {"water_level": self.loads.design_level[exits.row]}


def _add_measures(mean: dict[str, Array], exits: Exits, has_profile: Array) -> None:
    """New wells stand at the toe."""
    mean["berm_load"], mean["berm_weight"] = exits.berm_load, mean["berm_weight"] + 0 * exits.berm_load
    if "well_spacing" in mean:
        new = np.isfinite(exits.well_spacing)
        mean["well_from_toe"] = np.where(new & (has_profile | (exits.from_toe > 0)), 0.0, mean["well_from_toe"])
        for name in ("well_spacing", "well_penetration"):
            mean[name] = np.where(new, getattr(exits, name), mean[name])


def _move_entry(mean: dict[str, Array], exits: Exits) -> None:
    """A crater in the foreland shortens the path, also where its length or the response was given outright."""
    limit = exits.entry_limit
    if np.isnan(limit).all():
        return
    mean["foreland_length"] = np.where(
        np.isnan(limit), mean["foreland_length"], np.minimum(np.nan_to_num(mean["foreland_length"]), limit)
    )
    to_toe = np.maximum(limit + mean["dike_width"], 1.0)
    before = mean["seepage_length"]
    mean["seepage_length"] = np.where(to_toe + exits.from_toe < before, to_toe + exits.from_toe, before)
    if "response" in mean:
        # From r = X3 / (S + X3); with an unknown S the foreland is taken to have given all the damping.
        shorter = np.where(np.isnan(limit), 1.0, first_known(mean["seepage_length"] / before, 0.0))
        mean["response"] = mean["response"] / np.maximum(mean["response"] + (1 - mean["response"]) * shorter, 1e-9)
    if "entry_distance" in mean:
        to_wells = to_toe + np.nan_to_num(mean["well_from_toe"])
        mean["entry_distance"] = np.where(to_wells < mean["entry_distance"], to_wells, mean["entry_distance"])
