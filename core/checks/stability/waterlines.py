"""The water in a cross-section: its phreatic line, the aquifer's head, and the pore pressures between the two."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from ...arrays import Array, first_known
from ...mechanisms.phreatic import steady_head
from ...mechanisms.slope.ground import Water
from ...messages import general
from ...progress import SILENT
from ...terrain.profile import Profile
from ..piping import models
from ..piping.exits import Exits
from ..piping.site import PIPING, Site, per_pattern

_RESPONSE_AT = np.array([0.0, 5, 10, 20, 35, 60, 100, 200])  # m behind the toe
#: In a clay dike the phreatic line lies this far under the outside level, at the outer and the inner crest line [m].
_CLAY_DROPS = (1.0, 1.5)
#: Without a daily level, rain keeps the water under the crest at this share of the dike's height.
_RAIN_SHARE = 0.3
#: A low dike may be a canal's, and be full on any day: above its toe, up to this less its own height [m].
_LOW_QUAY = 4.5
#: A cover of unknown permeability is tried as this many times tighter than the core, and the highest head counts.
_CONTRASTS = np.array([1.0, 10.0, 100.0])
_TO_POLDER_LEVEL = 10.0  # m behind the toe, or at the ditch if that lies further


@dataclass(frozen=True)
class WaterLines:
    """Of one cross-section. The user's own lines hold at `design_level`, and move with ours at other levels."""

    x: Array
    surface: Array
    marks: dict[str, float]
    numbers: dict[str, float]
    response: Array  # per offset
    own_phreatic: Profile | None = None
    own_head: Profile | None = None
    _recent: dict[float, tuple[Array, Array]] = field(default_factory=dict, init=False, repr=False, compare=False)

    @cached_property
    def _foot(self) -> float:
        return float(np.interp(self.marks["inner_toe"], self.x, self.surface))

    @cached_property
    def _drained(self) -> float:
        """The offset from which the water stands at the polder level."""
        return float(np.fmax(self.marks["ditch_bottom_dike"], self.marks["inner_toe"] + _TO_POLDER_LEVEL))

    @cached_property
    def _brim(self) -> Array:
        """Water above this runs off. It fills ditches, and does not stand on the land."""
        return np.maximum(self.surface, self.numbers["open_water"])

    @cached_property
    def _lowest(self) -> Array:
        """The phreatic line without a flood: the daily level under the crest, or else the toe's."""
        return self._bulging_to(float(first_known(self.numbers["daily"], self._foot)))

    def _bulging_to(self, level: float) -> Array:
        marks, polder = self.marks, self.numbers["polder"]
        offsets = [marks["outer_toe"], marks["outer_crest"], marks["inner_crest"], self._drained]
        bulge = max(level, polder)
        return np.minimum(np.interp(self.x, offsets, [polder, bulge, bulge, polder]), self._brim)

    @cached_property
    def _rain(self) -> Array:
        """The line that rain keeps up in clay."""
        if np.isfinite(self.numbers["daily"]):
            return self._lowest
        offsets = [self.marks[name] for name in ("outer_toe", "outer_crest", "inner_crest", "inner_toe")]
        top = self._foot + _RAIN_SHARE * (np.interp(offsets[2], self.x, self.surface) - self._foot)
        line = np.interp(self.x, offsets, [self._foot, top, top, self._foot], left=-np.inf, right=-np.inf)
        return np.maximum(np.minimum(line, self._brim), self._lowest)

    def daily(self, level: float) -> Array:
        """The line that sets the yield stress: the higher it is, the weaker the subsoil.

        Where it is unknown, the dike is taken to be as wet on any day as a clay dike is with the water at `level`,
        and a low quay to be full to that level.
        """
        if np.isfinite(self.numbers["daily"]):
            return self._lowest
        is_outside = self.x <= self._waterline(level)
        in_clay, in_a_quay = self._of_clay(level)
        line = np.where(is_outside, np.maximum(self._rain, np.minimum(level, self.surface)), in_clay)
        line = np.maximum(line, in_a_quay)
        return line if self.own_phreatic is None else np.fmin(line, self.own_phreatic.at(self.x))

    def at(self, level: float) -> tuple[Array, Array]:
        """The phreatic line, and the head in the dike's core, which a cover can hold above the slope."""
        line = self._schematic(level)
        if self.own_phreatic is not None:
            own = self.own_phreatic.at(self.x)
            moved = own + line - self._schematic(min(self.numbers["design_level"], self.surface.max()))
            line = first_known(np.maximum(moved, np.minimum(own, self._lowest)), line)
        is_outside = self.x <= self._waterline(level)
        phreatic = np.where(is_outside, np.maximum(level, self._lowest), np.minimum(line, self._brim))
        in_dike = ~is_outside & (self.x < self.marks["inner_toe"])
        return phreatic, np.where(in_dike, line, phreatic)

    def head(self, level: float) -> Array:
        """In the aquifer."""
        polder = self.numbers["polder"]
        rise, at_norm = (max(outside - polder, 0.0) for outside in (level, self.numbers["design_level"]))
        head = polder + self.response * rise
        if self.own_head is None:
            return head
        own = self.own_head.at(self.x)
        # It keeps its own response, up to the full rise of the water outside.
        response = np.clip((own - polder) / max(at_norm, 0.01), 0.0, 1.0)
        return first_known(own + response * (rise - at_norm), head)

    @cached_property
    def _held_back(self) -> Array:
        """Per column up to the outer crest line, the highest ground so far."""
        return np.maximum.accumulate(self.surface[self.x <= self.marks["outer_crest"]])

    def _waterline(self, level: float) -> float:
        outer, dry = self.marks["outer_crest"], self._held_back.searchsorted(level)
        return min(self.x[dry] if dry < len(self._held_back) else outer, outer - 0.2)

    def _schematic(self, level: float) -> Array:
        """The higher of the two lines where the type of dike is unknown."""
        line, sand = self._lowest, self.numbers["sand"]
        if sand != 1:
            line = np.maximum(*self._of_clay(level))
        return line if sand == 0 else np.maximum(line, self._in_sand(level))

    def _of_clay(self, level: float) -> tuple[Array, Array]:
        """The lines in a dike and in a quay. The last ones are kept, as a day and a flood both need them."""
        if level not in self._recent:
            self._recent.clear()
            in_clay = np.maximum(self._rain, np.minimum(self._in_clay(level), self._brim))
            self._recent[level] = in_clay, self._in_a_quay(level)
        return self._recent[level]

    def _in_a_quay(self, level: float) -> Array:
        """The daily line of a low dike that always has this water against it, unless the real one is given."""
        if np.isfinite(self.numbers["daily"]):
            return self._lowest
        height = float(np.interp(self.marks["inner_crest"], self.x, self.surface)) - self._foot
        return np.maximum(self._bulging_to(min(level, self._foot + _LOW_QUAY - height)), self._lowest)

    def _in_clay(self, level: float) -> Array:
        marks, foot = self.marks, self._foot
        offsets = [marks["outer_crest"], marks["inner_crest"] + 1e-6, marks["inner_toe"]]
        levels = [min(max(level - drop, foot), level) for drop in (*_CLAY_DROPS, np.inf)]
        line = np.interp(
            self.x, [self._waterline(level), *offsets, self._drained], [level, *levels, self.numbers["polder"]]
        )
        return np.maximum(line, self.numbers["polder"])

    def _in_sand(self, level: float) -> Array:
        x, numbers, toe = self.x, self.numbers, self.marks["inner_toe"]
        line = np.interp(x, [toe, self._drained], [min(self._foot, level), numbers["polder"]])
        body = (x >= self.marks["outer_toe"]) & (x <= toe)
        if level > self._foot and body.sum() > 1:
            known = np.isfinite(numbers["contrast"]) or not numbers["cover"]
            contrasts = np.nan_to_num([numbers["contrast"]], nan=1.0) if known else _CONTRASTS
            heads = steady_head(x[body], self.surface[body], numbers["cover"], contrasts, level, numbers["polder"])
            line[body] = np.maximum(heads.max(axis=0), line[body])
        return np.maximum(line, numbers["polder"])


def pore_water(
    phreatic: Array, in_core: Array, head: Array, tops: Array, aquifer: Array, numbers: dict[str, float]
) -> Water:
    """Hydrostatic from the core's head down to where the aquifer's intrudes, and straight from there to that one."""
    if np.isnan(aquifer).any():
        return Water(phreatic, in_core[None], in_core[None], numbers["water_weight"])
    bottom = np.minimum(aquifer, tops[0])
    upper = np.maximum(np.minimum(np.minimum(tops[2], phreatic), bottom + numbers["intrusion"]), bottom)
    return Water(phreatic, np.array([upper, bottom]), np.array([in_core, head]), numbers["water_weight"])


def responses(site: Site, used: Array | bool = True) -> Array:
    """Per row the piping model's response at the outer toe and along the hinterland, so that both see one head."""
    count = len(site.method)
    response = np.ones((count, 1 + len(_RESPONSE_AT)))
    known = np.flatnonzero(site.has_profile & np.isfinite(site.general_cover))
    for rows in (known[chunk] for chunk in SILENT.chunks(len(known), 2048)):
        from_toe = np.column_stack([-site.dike_width[rows], np.tile(_RESPONSE_AT, (len(rows), 1))]).ravel()
        owner = np.repeat(rows, response.shape[1])
        values = site.values(Exits.of(owner, from_toe, site.general_ground[owner], site.general_cover[owner]), PIPING)
        response[rows] = per_pattern(models.aquifer_response, values)["response"].reshape(len(rows), -1)
    site.reader.notes.add(np.all(response == 1, axis=1) & ~site.given("response") & used, general.DEFAULT_RESPONSE)
    return response


def response_at(site: Site, row: int, response: Array, x: Array) -> Array:
    """One row of `responses`, at these offsets."""
    nodes = np.append(site.landmarks["outer_toe"][row], site.landmarks["inner_toe"][row] + _RESPONSE_AT)
    return np.interp(x, nodes, response)


def head_line(site: Site, row: int, x: Array) -> Array:
    """The head that the piping model gives the aquifer, at the water level of the norm."""
    polder = first_known(site.mean("polder_level")[row], site.general_ground[row])
    return polder + response_at(site, row, responses(site)[row], x) * max(site.loads.design_level[row] - polder, 0.0)
