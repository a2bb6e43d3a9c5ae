"""Overtopping of rows that are given as named quantities, and the water level or the crest at which it is too much.

The slope that the waves meet changes with the water level and the crest. `Faces.met` finds it, as a few more
quantities; with those held fixed, the formulas give the freeboard directly, which is what the engine needs.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...arrays import Array, absent, groups, lowest_per_group
from ...columns.pairs import read_pairs
from ...columns.vocabulary import INPUTS
from ...language import Text
from ...mechanisms import overtopping, runup
from ...mechanisms.outerslope import Outline, Outlines
from ...mechanisms.overtopping import Attack
from ...reliability.problem import Values
from ...terrain.frames import read_profiles
from ...terrain.profile import Profile
from ..conditions import Conditions

#: What waves meet on a plain slope in deep water. `lining` is the mean roughness over `roughness`, and `share` the
#: discharge over that of the one way of meeting the slope that these quantities describe.
PLAIN = {"berm": 1.0, "lining": 1.0, "height_limit": 1e3, "share": 1.0}
MET = ("slope", *PLAIN)
#: A slope without a profile starts this far under its crest [m].
_DEEP = 100.0
_STEPS, _HALVINGS, _CHUNK = 10, 5, 4096


def attack(v: Values) -> Attack:
    height, steepness = runup.limited(v["wave_height"] * v["kept"], v["steepness"], v.get("height_limit", np.inf))
    roughness = np.minimum(v["roughness"] * v.get("lining", 1.0), 1.0)
    return Attack(height, steepness, v["slope"], v["berm"], v["obliqueness"], roughness)


def needed_freeboards(v: Values) -> list[Array]:
    """By each of the two formulas; the smaller counts."""
    tolerable = v["tolerable_discharge"] / 1000 / v.get("share", 1.0)
    return attack(v).freeboards(tolerable, v["model_breaking"], v["model_surging"])


def discharge(v: Values) -> Array:
    """In l/s/m: that of the waves, and that of water above the crest."""
    freeboard = v["crest_level"] - v["level"]
    waves = v["share"] * attack(v).discharge(np.maximum(freeboard, 0), v["model_breaking"], v["model_surging"])
    return 1000 * (np.where(v["wave_height"] > 0, waves, 0.0) + overtopping.overflow(-freeboard))


def rows_of(v: Values, rows: Array) -> dict[str, Array]:
    return {name: values[rows] for name, values in v.items()}


@dataclass(frozen=True)
class Faces:
    """The outer slope of each row with waves. In the methods, `v` holds the quantities of `rows`."""

    outlines: Outlines
    number: Array  # per row, in `outlines`; -1 for a plain slope of one roughness, which needs no search
    slope: Array  # of a plain one
    roughness: Array  # the one that the outline was made with
    smoothest: Array  # the largest factor anywhere on it

    @classmethod
    def read(cls, site: Conditions, wavy: Array, crest: Array, roughness: Array) -> Faces:
        reader = site.reader
        plain, texts, zones = reader.numbers("outer_slope"), reader.text("roughness_by_level"), _zones(site, wavy)
        ends = np.column_stack([site.landmarks["outer_toe"], site.landmarks["outer_crest"]])
        profiles, imported = site.profiles.copy(), read_profiles(reader, "outer_xz")
        for row in np.flatnonzero(~absent(imported)).tolist():
            profiles[row], ends[row] = imported[row], imported[row].x[[0, -1]]
        drawn = ~absent(profiles) & (ends[:, 1] > ends[:, 0])
        reader.need(wavy & ~absent(profiles) & ~drawn & np.isnan(plain), "an outer crest line behind the outer toe")
        rows = np.flatnonzero(wavy & ~reader.notes.failed & (drawn | ~absent(texts)))
        shape = np.where(drawn[:, None], ends, np.column_stack([plain, crest]))
        keys = zip(map(id, profiles[rows]), map(np.ndarray.tobytes, shape[rows]), roughness[rows], texts[rows])
        number, smoothest = np.full(len(wavy), -1), roughness.copy()
        found: list[list[Outline]] = []
        for members in groups(keys).values():
            row = rows[members[0]]
            if drawn[row]:
                x, z = _between(profiles[row].known(), *ends[row])
            else:
                x, z = np.array([0.0, _DEEP * plain[row]]), crest[row] - np.array([_DEEP, 0.0])
            number[rows[members]] = len(found)
            smoothest[rows[members]] = zones[texts[row]][:, 1].max(initial=roughness[row])
            found.append(Outline.readings(x, z, roughness[row], zones[texts[row]]))
        return cls(Outlines.of(found), number, 1 / plain, roughness, smoothest)

    def toe(self, rows: Array) -> Array:
        """The level at which each slope starts."""
        return np.append(self.outlines.toe[self.outlines.first], -np.inf)[self.number[rows]]

    def met(self, rows: Array, v: Values) -> dict[str, Array]:
        """The quantities in MET, at the level and the crest in `v`."""
        found = {"slope": self.slope[rows]} | {name: np.full(len(rows), value) for name, value in PLAIN.items()}
        shaped = np.flatnonzero(self.number[rows] >= 0)
        for start in range(0, len(shaped), _CHUNK):
            some = shaped[start : start + _CHUNK]
            for name, values in self._leading_way(rows[some], rows_of(v, some)).items():
                found[name][some] = values
        return found

    def _leading_way(self, rows: Array, v: Values) -> dict[str, Array]:
        loads = (v[name] for name in ("level", "wave_height", "steepness", "obliqueness", "kept", "crest_level"))
        met = runup.meet(self.outlines, self.number[rows], runup.Waves(*loads))
        ways = {"slope": met.attack.slope, "berm": np.asarray(met.attack.berm), "height_limit": met.height_limit}
        ways["lining"] = met.attack.roughness / self.roughness[rows][met.row]
        each = rows_of(v, met.row) | ways
        freeboard = np.maximum(each["crest_level"] - each["level"], 0)
        alone = attack(each).discharge(freeboard, each["model_breaking"], each["model_surging"]) + 1e-200
        leading = lowest_per_group(met.row, -met.weight * alone)
        share = np.bincount(met.row, met.weight * alone) / alone[leading]
        return rows_of(ways, leading) | {"share": np.maximum(share, 1e-30)}

    def failing_level(self, rows: Array, v: Values) -> Array:
        """The lowest water level at which the discharge exceeds the tolerable one; at most the crest."""
        crest, most = v["crest_level"], self._most_freeboard(rows, v)
        level, shaped = crest - most, np.flatnonzero(self.number[rows] >= 0)
        lowest = np.minimum(np.maximum(level, self.toe(rows)), crest)
        level[shaped] = self._crossing(rows[shaped], rows_of(v, shaped), "level", lowest[shaped], crest[shaped])
        return level

    def required_crest(self, rows: Array, v: Values) -> Array:
        """The slope is cut off at a lower crest, and carried on up to a higher one."""
        crest, shaped = v["level"] + self._most_freeboard(rows, v), np.flatnonzero(self.number[rows] >= 0)
        rows, v = rows[shaped], rows_of(v, shaped)
        too_low = self._excess(rows, v) > 0
        highest = np.where(too_low, crest[shaped], np.minimum(crest[shaped], v["crest_level"]))
        lowest = np.maximum(v["level"], np.where(too_low, v["crest_level"], -np.inf))
        crest[shaped] = self._crossing(rows, v, "crest_level", np.maximum(highest, lowest), lowest)
        return crest

    def _most_freeboard(self, rows: Array, v: Values) -> Array:
        """What a plain slope needs. For any other, what it would need if all were as steep as its steepest part."""
        shaped = self.number[rows] >= 0
        steepest = np.append(self.outlines.steepest[self.outlines.first], np.nan)[self.number[rows]]
        slope = np.where(shaped, np.clip(steepest, 0.125, runup.STEEPEST_SLOPE), np.nan_to_num(self.slope[rows], nan=1))
        bound = {name: np.full(len(rows), value) for name, value in PLAIN.items()}
        bound |= {"slope": slope, "roughness": np.where(shaped, 1.0, v["roughness"])}
        return np.minimum(*needed_freeboards({**v, **bound}))

    def _excess(self, rows: Array, v: Values) -> Array:
        """The log of the discharge over the tolerable one."""
        return np.log((discharge({**v, **self.met(rows, v)}) + 1e-30) / v["tolerable_discharge"])

    def _crossing(self, rows: Array, v: Values, name: str, safe: Array, unsafe: Array) -> Array:
        """Rows that are the same, as the scenarios of a cross-section are, are searched once."""
        if not len(rows):
            return safe
        used = ("level", "crest_level", "wave_height", "steepness", "obliqueness", "kept", "roughness")
        given = [v[key] for key in (*used, "tolerable_discharge", "model_breaking", "model_surging") if key != name]
        _, first, same = np.unique(
            np.column_stack([self.number[rows], *given]), axis=0, return_index=True, return_inverse=True
        )
        rows, v = rows[first], rows_of(v, first)

        def excess(some: Array, value: Array) -> Array:
            return self._excess(rows[some], rows_of(v, some) | {name: value})

        return first_crossing(excess, safe[first], unsafe[first])[same.ravel()]


def first_crossing(excess: Callable[[Array, Array], Array], start: Array, end: Array) -> Array:
    """Per row, where `excess(rows, values)` first turns positive on the way from `start`; `end` if it never does.

    A berm can make it fall again further on, so the way is walked in steps before the step that crosses is halved.

    >>> first_crossing(lambda rows, x: np.sin(x), np.array([-1.0]), np.array([7.0])).round(3).tolist() == [0]
    True
    """
    rows = np.arange(len(start))
    safe, unsafe = start.copy(), end.copy()
    at_safe, at_unsafe = np.full(len(rows), -1.0), np.zeros(len(rows))

    def narrow(some: Array, value: Array) -> Array:
        found = excess(some, value)
        over = found > 0
        unsafe[some[over]], at_unsafe[some[over]] = value[over], found[over]
        safe[some[~over]], at_safe[some[~over]] = value[~over], found[~over]
        return some[~over]

    for share in np.linspace(0, 1, _STEPS + 1):
        if len(rows):
            rows = narrow(rows, start[rows] + share * (end - start)[rows])
    crossed = np.flatnonzero(at_unsafe > 0)
    for _ in range(_HALVINGS):
        narrow(crossed, (safe + unsafe)[crossed] / 2)
    return safe + (unsafe - safe) * at_safe / np.minimum(at_safe - at_unsafe, -1e-30)


def _between(profile: Profile, toe: float, top: float) -> tuple[Array, Array]:
    """The points from the toe to the top, with both ends of any wall, and without those that nearly coincide."""
    inside = (profile.x >= toe) & (profile.x <= top)
    x = np.concatenate([[toe], profile.x[inside], [top]])
    first = profile.z[inside][0] if toe in profile.x else np.interp(toe, profile.x, profile.z)
    z = np.concatenate([[first], profile.z[inside], [np.interp(top, profile.x, profile.z)]])
    apart = np.append(True, np.hypot(np.diff(x), np.diff(z)) > 0.02)
    return x[apart], z[apart]


def _zones(site: Conditions, wavy: Array) -> dict[str | None, Array]:
    """The levels and factors in each distinct cell of `roughness_by_level`."""
    column = INPUTS["roughness"]
    zones: dict[str | None, Array] = {None: np.zeros((0, 2))}
    for text, rows in groups(site.reader.text("roughness_by_level")).items():
        if text is not None:
            try:
                pairs = read_pairs(text)
            except ValueError:
                pairs = np.full((1, 2), np.nan)
            levels, factors = pairs.T
            if not (np.all((factors >= column.low) & (factors <= column.high)) and np.all(np.diff(levels) > 0)):
                problem = Text("needs rising levels, each with a factor from 0.3 to 1, as in [[0, 0.55], [3.5, 1]]")
                site.reader.refuse(rows[wavy[rows]], "roughness_by_level", problem)
            zones[text] = pairs
    return zones
