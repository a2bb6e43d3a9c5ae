"""Everything that the seepage checks know of each row: read once, then asked about any exit."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from ...arrays import Array, first_known
from ...columns import vocabulary
from ...columns.reader import Reader
from ...reliability.distributions import U_95, Variable
from ...reliability.problem import Values, alike
from ...settings import Settings
from ...terrain.frames import read_profiles
from ..conditions import Conditions
from . import models
from .exits import Exits
from .ground import Hinterland
from .subsoils import Subsoils, Variables

_SHARED = (
    *("ground_level", "polder_level", "cover_thickness", "cover_weight", "water_weight", "heave_gradient"),
    *("model_uplift", "model_heave", "aquifer_thickness", "aquifer_k", "cover_k", "foreland_c", "hinterland_c"),
    *("foreland_length", "landside_length", "dike_width", "exit_from_toe", "seepage_length", "berm_weight"),
)
PIPING = (*_SHARED, "d70", "response", "model_erosion", "creep_bligh", "creep_lane")
WELLS = (*_SHARED, "response", *(column.name for column in vocabulary.WELLS))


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
class Site(Hinterland):
    @classmethod
    def read(cls, reader: Reader, settings: Settings, curve_needed: bool = True) -> Site:
        general = Conditions.read(reader, settings, curve_needed)
        subsoils = Subsoils.read(reader, tuple(dict.fromkeys(PIPING + WELLS)))
        return cls(**vars(general), aquifers=read_profiles(reader, "aquifer_xz"), subsoils=subsoils, supposed=())

    @property
    def variables(self) -> Variables:
        return self.subsoils.of_rows

    @cached_property
    def has_wells(self) -> Array:
        return self.given("well_spacing") & self.given("well_penetration")

    @cached_property
    def _foreland_cover(self) -> Array:
        """No thicker than the hinterland's, and thinner by as much as the foreland lies lower."""
        lower = np.minimum(self.at_outer_toe - self.general_ground, 0)
        return np.maximum(self.general_cover + np.nan_to_num(lower), 0)

    def distributions(self, exits: Exits, names: tuple[str, ...], probabilistic: bool) -> dict[str, Variable]:
        """The quantities as they are at each exit."""
        rows, soil = exits.row, self.subsoils.index(exits.row, exits.soil)
        found = {name: self.subsoils.variables[name][probabilistic].take(soil) for name in names}
        general_cover = self.cover_by_soil[soil]
        if self.sands is not None:
            found |= self.sands.variables(found, soil, exits)
            general_cover = np.fmax(general_cover, self.ground_by_soil[soil] - exits.sand_top)
        # Digging a ditch does not make the level of the sand better known.
        cover, usual = found["cover_thickness"], np.fmax(general_cover, exits.cover)
        found["cover_thickness"] = replace(cover, sd=cover.sd + cover.cov * np.nan_to_num(usual), cov=0 * cover.cov)
        mean = {name: variable.mean for name, variable in found.items()}
        mean |= {"ground_level": exits.ground, "cover_thickness": exits.cover, "exit_from_toe": exits.from_toe}
        mean["dike_width"] = first_known(exits.base, self.dike_width[rows])
        mean["hinterland_extra_cover"] = np.fmax(general_cover, self.general_cover[rows]) - exits.cover
        mean["foreland_extra_cover"] = self._foreland_cover[rows] - exits.cover
        mean["foreland_length"] = (
            np.minimum(self.mean("foreland_length")[rows], mean["foreland_length"]) + exits.extra_foreland
        )
        beyond_the_toe = mean["dike_width"] + exits.from_toe - self.dike_width[rows]
        mean["seepage_length"] = mean["seepage_length"] + np.where(self.has_profile[rows], beyond_the_toe, 0.0)
        pit, unplaced = exits.pit_limit.copy(), np.isnan(exits.offset)
        pit[unplaced] = self.pit_limit(rows[unplaced])
        # The row's entry is that of the sand under the hinterland. Higher sand may show anywhere in the foreland.
        pit = np.where(exits.sand_bottom >= self.ground_by_soil[soil], np.fmin(pit, 0.0), pit)
        _move_entry(mean, exits, np.fmin(exits.entry_limit, pit))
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
        there = mean["well_from_toe"] - exits.toe_moved
        mean["well_from_toe"] = np.where(new & (has_profile | (exits.from_toe > 0)), 0.0, there)
        mean["well_outlet_level"] = first_known(exits.well_outlet, mean["well_outlet_level"])
        for name in ("well_spacing", "well_penetration"):
            mean[name] = np.where(new, getattr(exits, name), mean[name])


def _move_entry(mean: dict[str, Array], exits: Exits, limit: Array) -> None:
    """A crater or a pit in the foreland shortens the path, also where its length or the response was given outright."""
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
