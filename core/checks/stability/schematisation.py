"""From a cross-section to the slope that the slip-surface search takes: its layers, water and load."""

from __future__ import annotations

from dataclasses import dataclass, field, replace
from typing import cast

import numpy as np

from ...arrays import Array, absent, first_known, groups
from ...columns.waterlevels import yearly_maxima
from ...language import either, listed
from ...mechanisms.piping import WATER_WEIGHT
from ...mechanisms.slope.ground import Slope, Strata
from ...mechanisms.slope.search import Search, Slide, Zone
from ...messages import stability as say
from ...norms.calibration import MODEL_FACTORS, beta_of_factor
from ...reliability.curves import Curves
from ...terrain.frames import read_profiles
from ..piping.site import Site
from .drawn import remarks
from .drawn.section import DrawnSection
from .section import INTACT, Damage, Section
from .soils import read_soils
from .waterlines import WaterLines, head_line, response_at, responses
from .wetting import wetting_levels

__all__ = ["INTACT", "MODEL_FACTORS", "Damage", "Slopes", "calibrated_beta", "head_line"]

_COLUMN = 0.1  # m
_PUDDLE = 0.1  # m of water on the land, which is not worth a warning
_TYPES = {"clay": 0.0, "klei": 0.0, "sand": 1.0, "zand": 1.0}
_OWN_LINES = ("phreatic_xz", "head_xz")


def calibrated_beta(slide: Slide) -> float:
    return beta_of_factor(slide.factor, slide.model)


@dataclass(frozen=True)
class Slopes:
    """All that stability knows of each row."""

    site: Site
    soils: Array
    numbers: dict[str, Array]
    response: Array  # (row, place): at the outer toe, and behind the inner one
    own_lines: dict[str, Array]
    #: Per row the distribution of the factor under which the slope fails, in the probabilistic method.
    limits: Curves
    #: Per row None, or the drawing that it was imported with. That takes the place of all the above.
    drawings: Array
    #: The last row that was asked for, whose levels and craters share much.
    _recent: dict[int, Section | DrawnSection] = field(default_factory=dict, repr=False, compare=False)

    @classmethod
    def read(cls, site: Site, wetting: Array | float = np.nan) -> Slopes:
        """Rows that lack something are failed in the site's notes. `wetting` has the levels that are known already."""
        reader, drawings = site.reader, remarks.read_drawings(site.reader)
        ours = absent(drawings)
        reader.need(~site.has_profile, "a profile, or crest_level with ground_level,")
        soils, written = read_soils(reader), reader.text("dike_type")
        sand = np.array([_TYPES.get((text or "").lower(), np.nan) for text in written], dtype=float)
        reader.refuse(np.flatnonzero(np.isnan(sand) & ~absent(written)), "dike_type", "write clay or sand")
        polder = first_known(site.mean("polder_level"), site.general_ground)
        numbers = {
            "sand": sand,
            "cover": np.nan_to_num(reader.numbers("dike_cover_thickness")),
            "contrast": reader.numbers("core_k") / reader.numbers("dike_cover_k"),
            "polder": polder,
            "open_water": np.fmin(polder, site.general_ground),
            "aquifer_top": first_known(site.aquifer_top, site.general_ground - site.mean("cover_thickness")),
            "daily": reader.numbers("daily_phreatic_level"),
            "design_level": site.loads.design_level,
            "wetting": wetting_levels(site, wetting),
            "intrusion": first_known(reader.numbers("intrusion_length"), np.inf),
            "water_weight": first_known(site.mean("water_weight"), WATER_WEIGHT),
            "load": reader.with_default("traffic_load", ours),
            "load_width": reader.with_default("traffic_width", ours & (reader.numbers("traffic_load") != 0)),
            "characteristic": (site.method != "design").astype(float),
        }
        own_lines = {name: read_profiles(reader, name) for name in _OWN_LINES}
        limit = reader.variable("model_stability", np.ones(len(soils), dtype=bool))
        limits = Curves.of(yearly_maxima(limit, or_fixed=True))
        slopes = cls(site, soils, numbers, responses(site, ours), own_lines, limits, drawings)
        slopes._name_the_water(ours)
        for rows in groups(map(slopes.key, range(len(soils)))).values():
            reader.pause()
            if not reader.notes.failed[rows].all():
                slopes._check(rows[~reader.notes.failed[rows]])
        return slopes

    @property
    def models(self) -> list[str]:
        return [model for model in MODEL_FACTORS if self.site.settings.slip_model in ("both", model)]

    def key(self, row: int) -> tuple[object, ...]:
        """Equal for rows whose slopes are the same, as most are along a standard profile."""
        site = self.site
        numbers = [values[row] for values in (*self.numbers.values(), *site.landmarks.values())]
        shared = (site.profiles, site.aquifers, self.soils, self.drawings, *self.own_lines.values())
        return (*(id(values[row]) for values in shared), np.append(numbers, self.response[row]).tobytes())

    def loaded_key(self, row: int) -> tuple[object, ...]:
        """Equal for rows whose slopes are the same and are judged alike."""
        site, curves = self.site, self.site.loads.curves
        loading = (curves.index[row], curves.offset[row], site.requirement.p_norm[row], self.limits.index[row])
        return (*self.key(row), site.method[row], *loading)

    def is_probabilistic(self, row: int) -> bool:
        """Or else the row is judged by its calibrated safety factor."""
        site = self.site
        has_spreads = self.drawings[row] is None and self.soils[row].uncertain
        return site.method[row] == "probabilistic" and has_spreads and bool(site.loads.curves.known[row])

    def _name_the_water(self, ours: Array) -> None:
        notes, numbers = self.site.reader.notes, self.numbers
        schematic = ours & absent(self.own_lines["phreatic_xz"])
        notes.add(schematic & np.isnan(numbers["sand"]), say.UNKNOWN_DIKE_TYPE)
        notes.add(schematic & (numbers["sand"] == 0), say.SHORT_FLOOD)
        covered = (numbers["sand"] != 0) & (numbers["cover"] > 0)
        notes.add(schematic & covered & np.isnan(numbers["contrast"]), say.UNKNOWN_COVER_K)
        notes.add(ours & np.isnan(numbers["daily"]), say.DEFAULT_DAILY_LEVEL)
        notes.add(ours & ~self.site.given("polder_level"), say.GROUND_FOR_POLDER_LEVEL)
        notes.add(ours & (numbers["polder"] > numbers["open_water"] + _PUDDLE), say.WATER_ON_THE_LAND)
        notes.add(ours & (numbers["design_level"] >= numbers["wetting"]), say.SLOPE_SATURATED)

    def _check(self, rows: Array) -> None:
        notes, soils, row = self.site.reader.notes, self.soils[rows[0]], int(rows[0])
        if self.drawings[row] is not None:
            self._check_drawing(rows)
            return
        if np.isnan(self.numbers["aquifer_top"][row]):
            if soils.layer_tops is None:
                notes.add(rows, say.NO_LAYERS)
                return
            notes.add(rows, say.NO_AQUIFER_TOP)
        section = cast(Section, self._section(row))
        has_thickness = np.append(np.any(section.tops[:-1] > section.tops[1:] + 1e-6, axis=1), True)
        present = np.unique(section.soil[has_thickness][:, ::10])
        lacking = ", ".join(dict.fromkeys(filter(None, map(soils.lacking, present))))
        if lacking:
            needs = (either(need.split(" or ")) for need in lacking.split(", "))
            notes.add(rows, say.NO_STRENGTHS(lacking=listed(needs)))
        if not soils.uncertain and self.numbers["characteristic"][row]:
            notes.add(rows, say.STRENGTHS_WITHOUT_SPREAD)
        for name, lines in self.own_lines.items():
            needed = [section.marks["inner_crest"], section.marks["inner_toe"] - 0.5]
            if lines[row] is not None and np.isnan(lines[row].at(needed)).any():
                notes.add(rows, say.OWN_LINE_SHORT(name=name, first=needed[0], last=section.marks["inner_toe"]))

    def _check_drawing(self, rows: Array) -> None:
        for row in rows.tolist():
            for said in remarks.overruled(self.site, row, cast(DrawnSection, self._section(int(rows[0])))):
                self.site.reader.notes.add(row, said)

    def _section(self, row: int) -> Section | DrawnSection:
        if row not in self._recent:
            self._recent.clear()
            self._recent[row] = self._build(row)
        return self._recent[row]

    def _build(self, row: int) -> Section | DrawnSection:
        site, soils = self.site, self.soils[row]
        numbers = {name: values[row] for name, values in self.numbers.items()}
        marks = {name: offsets[row] for name, offsets in site.landmarks.items()}
        if self.drawings[row] is not None:
            return DrawnSection(self.drawings[row], marks)
        profile, along = site.profiles[row].known(), site.aquifers[row]
        x = np.arange(max(marks["outer_toe"] - 5, profile.x[0]), profile.x[-1] + 1e-9, _COLUMN)
        surface = np.interp(x, profile.x, profile.z)
        aquifer = np.full(len(x), numbers["aquifer_top"]) if along is None else np.interp(x, along.x, along.z)
        response = response_at(site, row, self.response[row], x)
        lines = WaterLines(x, surface, marks, numbers, response, *(self.own_lines[name][row] for name in _OWN_LINES))
        return Section(x, surface, aquifer, marks, numbers, soils, site.settings.dilatancy == "associated", lines)

    def slope(self, row: int, level: float, damage: Damage = INTACT, columns: slice | None = None) -> Slope:
        """With the water outside at `level`."""
        return self._section(row).slope(level, damage, columns)

    def uplift(self, row: int) -> tuple[Array, Array]:
        """Offsets, and whether the aquifer can lift the ground there: at the norm, or with spreads at the crest."""
        section = self._section(row)
        level = section.surface.max() if self.is_probabilistic(row) else self.numbers["design_level"][row]
        return section.x, section.lifted(level)

    def zone(self, row: int, slope: Slope) -> Zone:
        """Where to search this slope."""
        section = self._section(row)
        marks = section.marks
        zone = Zone.around(slope, marks["outer_crest"], marks["inner_crest"], marks["inner_toe"])
        last = min(np.fmax(zone.exit[1], marks["ditch_edge_polder"] + 5), zone.last_exit)
        dug = section.surface - slope.surface
        rim, crater = slope.x[[(dug > 0).argmax(), dug.argmax()]].tolist() if dug.any() else (np.nan, np.nan)
        feet = ("berm_start", "inner_toe", "ditch_bottom_dike", "ditch_bottom_polder")
        places = (*(marks[name] for name in feet), crater)
        hollows = np.unique(np.round([x for x in places if marks["inner_crest"] < x <= zone.last_exit]))
        zone = replace(zone, exit=(zone.exit[0], last), hollows=tuple(hollows.tolist()), wall=(rim, crater))
        return section.widened(zone) if isinstance(section, DrawnSection) else zone

    def slides(self, row: int, level: float, damage: Damage = INTACT) -> list[Slide]:
        """The critical slide of each model that finds one, the governing one first."""
        slope = self.slope(row, level, damage)
        found = Search(Strata.of(slope), self.zone(row, slope)).critical(self.models, slope.soils)
        return sorted(found, key=calibrated_beta)

    def remark(self, rows: Array, slides: list[Slide]) -> None:
        """Adds the notes that depend on where these rows, which are all alike, were found to slide."""
        if self.drawings[rows[0]] is not None:
            section = cast(DrawnSection, self._section(int(rows[0])))
            for said in remarks.about_slides(section, slides, self.site.requirement.p_norm[rows[0]]):
                self.site.reader.notes.add(rows, said)
