"""From a cross-section to the slope that the slip-surface search takes: its layers, water and load."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array, absent, first_known, groups
from ...mechanisms.piping import WATER_WEIGHT
from ...mechanisms.slope.ground import Slope, Strata, Water
from ...mechanisms.slope.search import BISHOP, UPLIFT_VAN, Slide, Zone, critical_slide
from ...messages import general
from ...messages import stability as say
from ...progress import SILENT
from ..piping import models
from ..piping.exits import Exits
from ..piping.site import PIPING, Site, per_pattern
from .soils import SoilSet, read_soils

#: gamma_d in beta = (F / gamma_d - 0.41) / 0.15: Akkerman (2024) eq. 25.
MODEL_FACTORS = {BISHOP: 1.11, UPLIFT_VAN: 1.06}
_COLUMN = 0.1  # m
_BEHIND_THE_TOE = 100.0  # m
_RESPONSE_AT = np.array([0.0, 5, 10, 20, 35, 60, 100])  # m behind the toe
#: In a clay dike the phreatic line lies this far under the outside level, at the outer and the inner crest line [m].
_CLAY_DROPS = (1.0, 1.5)
#: In a sand dike it starts at this share of the water's height behind a clay cover, and comes out at the second.
_SAND_SHARES = (0.5, 0.25)
_TO_POLDER_LEVEL = 10.0  # m behind the toe, where there is no ditch
_TYPES = {"clay": False, "klei": False, "sand": True, "zand": True}


def calibrated_beta(slide: Slide) -> float:
    return (slide.factor / MODEL_FACTORS[slide.model] - 0.41) / 0.15


@dataclass(frozen=True)
class Damage:
    """What a failed pipe does to a slope."""

    #: From offsets and the ground there to the ground that is left.
    surface: Callable[[Array, Array], Array] | None = None
    saturated: bool = False
    softening: Callable[[Array, Array], Array] | None = None


INTACT = Damage()


@dataclass(frozen=True)
class Slopes:
    site: Site
    soils: Array
    numbers: dict[str, Array]
    response: Array  # (row, 1 + len(_RESPONSE_AT)): at the outer toe, and behind the inner one

    @classmethod
    def read(cls, site: Site) -> Slopes:
        """Rows that lack something are failed in the site's notes."""
        reader = site.reader
        reader.need(~site.has_profile, "a profile, or crest_level with ground_level,")
        soils, written = read_soils(reader), reader.text("dike_type")
        sand = np.array([_TYPES.get((text or "clay").lower(), np.nan) for text in written], dtype=float)
        reader.refuse(np.flatnonzero(np.isnan(sand)), "dike_type", "write clay or sand")
        reader.notes.add(absent(written), say.DEFAULT_DIKE_TYPE)
        numbers = {
            "sand": sand,
            "cover": np.nan_to_num(reader.numbers("dike_cover_thickness")),
            "polder": first_known(site.mean("polder_level"), site.general_ground),
            "aquifer_top": first_known(site.aquifer_top, site.general_ground - site.mean("cover_thickness")),
            "daily": reader.numbers("daily_phreatic_level"),
            "intrusion": first_known(reader.numbers("intrusion_length"), np.inf),
            "water_weight": first_known(site.mean("water_weight"), WATER_WEIGHT),
            "load": reader.with_default("traffic_load"),
            "load_width": reader.with_default("traffic_width", reader.numbers("traffic_load") != 0),
            "characteristic": (site.method != "design").astype(float),
        }
        reader.notes.add(~site.given("polder_level"), say.GROUND_FOR_POLDER_LEVEL)
        slopes = cls(site, soils, numbers, _response(site))
        for rows in groups(map(slopes.key, range(len(soils)))).values():
            if not reader.notes.failed[rows].all():
                slopes._check(rows[~reader.notes.failed[rows]])
        return slopes

    def key(self, row: int) -> tuple[object, ...]:
        """Equal for rows whose slopes are the same, as most are along a standard profile."""
        site = self.site
        numbers = [values[row] for values in (*self.numbers.values(), *site.landmarks.values())]
        return (
            id(site.profiles[row]),
            id(site.aquifers[row]),
            id(self.soils[row]),
            np.append(numbers, self.response[row]).tobytes(),
        )

    def _check(self, rows: Array) -> None:
        notes, soils, row = self.site.reader.notes, self.soils[rows[0]], int(rows[0])
        if np.isnan(self.numbers["aquifer_top"][row]):
            if soils.layer_tops is None:
                notes.add(rows, say.NO_LAYERS)
                return
            notes.add(rows, say.NO_AQUIFER_TOP)
        tops = self._layers(row)[1]
        present = np.flatnonzero(np.append(np.any(tops[:-1] > tops[1:] + 1e-6, axis=1), True))
        lacking = ", ".join(filter(None, map(soils.lacking, present)))
        if lacking:
            notes.add(rows, say.NO_STRENGTHS(lacking=lacking))
        if not soils.uncertain and self.numbers["characteristic"][row]:
            notes.add(rows, say.STRENGTHS_WITHOUT_SPREAD)

    def _layers(self, row: int) -> tuple[Array, Array, Array]:
        """Offsets, the top of each soil, and the aquifer's top. The dike stands on the line from toe to toe."""
        site, soils = self.site, self.soils[row]
        profile, toes = site.profiles[row].known(), [site.landmarks[name][row] for name in ("outer_toe", "inner_toe")]
        x = np.arange(max(toes[0] - 5, profile.x[0]), min(toes[1] + _BEHIND_THE_TOE, profile.x[-1]) + 1e-9, _COLUMN)
        surface = np.interp(x, profile.x, profile.z)
        base = np.where((x > toes[0]) & (x < toes[1]), np.interp(x, toes, np.interp(toes, x, surface)), surface)
        aquifer, along = np.full(len(x), self.numbers["aquifer_top"][row]), site.aquifers[row]
        if along is not None:
            aquifer = np.interp(x, along.x, along.z)
        if soils.layer_tops is None:
            lower = [base, aquifer]
        else:
            lower = [np.maximum(base, soils.layer_tops[0]), *(np.full(len(x), top) for top in soils.layer_tops[1:])]
        core = np.maximum(surface - self.numbers["cover"][row], base)
        return x, np.minimum.accumulate([surface, core, *lower]), aquifer

    def slope(self, row: int, level: float, damage: Damage = INTACT) -> Slope:
        x, tops, aquifer = self._layers(row)
        numbers = {name: values[row] for name, values in self.numbers.items()}
        marks = {name: offsets[row] for name, offsets in self.site.landmarks.items()}
        own: SoilSet = self.soils[row]
        soils = own.soils(bool(numbers["characteristic"]), self.site.settings.dilatancy == "associated")
        soil = np.arange(len(tops))[:, None] + np.zeros(len(x), dtype=int)
        level = min(level, tops[0].max())
        usual, high = _phreatic_lines(x, tops[0], marks, numbers, level)
        daily = Slope(x, tops, soil, soils, _water(usual, np.full(len(x), numbers["polder"]), tops, aquifer, numbers))
        if damage.surface is not None:
            tops = np.minimum(tops, damage.surface(x, tops[0]))
            # A crater in the dike drains; one behind it fills to the polder level.
            high = np.where(x > marks["outer_crest"], np.minimum(high, np.maximum(tops[0], numbers["polder"])), high)
        if damage.saturated:
            high = np.where((x >= marks["outer_toe"]) & (x <= marks["inner_toe"]), np.maximum(high, tops[0]), high)
        head = _head(self.site, row, self.response[row], x, level)
        loaded = (x <= marks["inner_crest"]) & (
            x > max(marks["inner_crest"] - numbers["load_width"], marks["outer_crest"])
        )
        load = numbers["load"] * (loaded & (tops[0] == daily.surface))
        slope = Slope(
            x, tops, soil, soils, Water.hydrostatic(high, numbers["water_weight"]), load, daily, damage.softening
        )
        # Where the head would lift the cover, it cannot exceed the cover's weight.
        top = np.minimum(aquifer, tops[0])
        head = np.minimum(head, top + slope.total_stress(top) / numbers["water_weight"])
        return replace(slope, water=_water(high, head, tops, aquifer, numbers))

    def zone(self, row: int, slope: Slope) -> Zone:
        marks = {name: offsets[row] for name, offsets in self.site.landmarks.items()}
        zone = Zone.around(slope, marks["outer_crest"], marks["inner_crest"], marks["inner_toe"])
        last = min(np.fmax(zone.exit[1], marks["ditch_edge_polder"] + 5), zone.last_exit)
        behind = np.flatnonzero((slope.x >= marks["inner_toe"]) & (slope.x <= last))
        lowest = slope.x[behind[slope.surface[behind].argmin()]] if len(behind) else np.nan
        places = (marks["berm_start"], marks["inner_toe"], marks["ditch_bottom_polder"], lowest)
        hollows = np.unique(np.round([x for x in places if np.isfinite(x)]))
        return replace(zone, exit=(zone.exit[0], last), hollows=tuple(hollows.tolist()))

    def slides(self, row: int, level: float, damage: Damage = INTACT) -> list[Slide]:
        """The critical slide of each model that finds one, the governing one first."""
        slope, choice = self.slope(row, level, damage), self.site.settings.slip_model
        strata, zone = Strata.of(slope), self.zone(row, slope)
        found = (critical_slide(strata, zone, model) for model in MODEL_FACTORS if choice in ("both", model))
        return sorted(filter(None, found), key=calibrated_beta)


def head_line(site: Site, row: int, x: Array) -> Array:
    """The aquifer's head at the water level of the norm."""
    return _head(site, row, _response(site)[row], x, site.loads.design_level[row])


def _head(site: Site, row: int, response: Array, x: Array, level: float) -> Array:
    polder = first_known(site.mean("polder_level")[row], site.general_ground[row])
    nodes = np.append(site.landmarks["outer_toe"][row], site.landmarks["inner_toe"][row] + _RESPONSE_AT)
    return polder + np.interp(x, nodes, response) * max(level - polder, 0.0)


def _response(site: Site) -> Array:
    """The piping model's response along the hinterland, so that both checks see the same head."""
    count = len(site.method)
    response = np.ones((count, 1 + len(_RESPONSE_AT)))
    known = np.flatnonzero(site.has_profile & np.isfinite(site.general_cover))
    for rows in (known[chunk] for chunk in SILENT.chunks(len(known), 2048)):
        from_toe = np.column_stack([-site.dike_width[rows], np.tile(_RESPONSE_AT, (len(rows), 1))]).ravel()
        owner = np.repeat(rows, response.shape[1])
        values = site.values(Exits.of(owner, from_toe, site.general_ground[owner], site.general_cover[owner]), PIPING)
        response[rows] = per_pattern(models.aquifer_response, values)["response"].reshape(len(rows), -1)
    site.reader.notes.add(np.all(response == 1, axis=1) & ~site.given("response"), general.DEFAULT_RESPONSE)
    return response


def _phreatic_lines(
    x: Array, surface: Array, marks: dict[str, float], numbers: dict[str, float], level: float
) -> tuple[Array, Array]:
    """On an ordinary day, and with the water outside at `level`."""
    outer, inner, toe, polder = marks["outer_crest"], marks["inner_crest"], marks["inner_toe"], numbers["polder"]
    foot = float(np.interp(toe, x, surface))
    drained = max(first_known(marks["ditch_bottom_dike"], toe + _TO_POLDER_LEVEL), toe + 0.1)
    highest = np.maximum(surface, polder)
    bulge = max(float(first_known(numbers["daily"], foot)), polder)
    usual = np.minimum(
        np.interp(x, [marks["outer_toe"], outer, inner, drained], [polder, bulge, bulge, polder]), highest
    )
    dry = x[(surface >= level) & (x <= outer)]
    waterline = min(dry[0] if len(dry) else outer, outer - 0.2)
    height = max(level - foot, 0.0)
    if numbers["sand"]:
        start = foot + _SAND_SHARES[0] * height if numbers["cover"] else level
        inside = {
            waterline + 0.1 + 0.5 * min(3 * numbers["cover"], outer - waterline): start,
            toe: foot + _SAND_SHARES[1] * height,
        }
    else:
        inside = {outer: max(level - _CLAY_DROPS[0], foot), inner + 1e-6: max(level - _CLAY_DROPS[1], foot), toe: foot}
    line = np.interp(x, [waterline, *inside, drained], [level, *np.minimum(list(inside.values()), level), polder])
    return usual, np.maximum(np.where(x <= waterline, level, np.minimum(line, highest)), usual)


def _water(phreatic: Array, head: Array, tops: Array, aquifer: Array, numbers: dict[str, float]) -> Water:
    """Hydrostatic down to where the aquifer's head intrudes, and straight from there to that head."""
    if np.isnan(aquifer).any():
        return Water.hydrostatic(phreatic, numbers["water_weight"])
    bottom = np.minimum(aquifer, tops[0])
    upper = np.maximum(np.minimum(np.minimum(tops[2], phreatic), bottom + numbers["intrusion"]), bottom)
    return Water(phreatic, np.array([upper, bottom]), np.array([phreatic, head]), numbers["water_weight"])
