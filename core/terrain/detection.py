"""The characteristic points of a dike profile.

A corner is where a straight edge of a gentle, fixed slope touches the profile: laid on top for a crest line, pushed
up from below for a toe. That needs no smoothing and no assumption about the dike's size, and it steps over a ledge
or a road on the slope.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np
from scipy.ndimage import maximum_filter1d, minimum_filter1d

from ..arrays import Array
from ..language import Text
from ..messages import Said
from ..messages import terrain as say
from .profile import Profile

Landmarks = dict[str, float]

#: The crest is the highest ground this near the line, and not beyond a dip [m].
CREST_SEARCH = 30.0
_DIP = 0.5  # m
#: Ground that rises this far over the hinterland, and to half the dike's height, is another embankment [m].
_OTHER_EMBANKMENT = 1.0
#: A flat on the water side that is at most this far above the inner toe is the foreland, and no berm [m].
_FORELAND_HEIGHT = 0.5
#: Where the ground is this much lower beyond a gap, the gap is on the slope, and is no water [m].
_SLOPE_GOES_ON = 0.75
#: Data that stop within this distance of the top may hide a slope; further on it is high ground [m].
_WIDEST_CREST = 15.0
_SURVEY_STEP = 0.25  # m
_LEAN = 0.01  # m per m: of two heights that are nearly equal, the one nearer the line is the crest
_CREST_SLOPE = 1 / 7
_CREST_DROP = 0.4  # m: a crest line lies no further below the top
_ROUGHNESS = 0.05  # m: on a rounded crest the edge touches over some length, and the middle of that counts
_TOE_SLOPE = 1 / 7.5
_FLAT_SHARE = 0.15  # of the mean slope
_GENTLE_SHARE = 0.6  # of the steepest part, for slopes that are themselves near the slopes above
_LOWEST_DIKE = 0.5  # m above either toe
_DITCH_WIDTH, _DITCH_DEPTH, _DITCH_REACH = 15.0, 0.25, 50.0
_BANK_SLOPE = 1 / 5
_BERM_WIDTH = (2.5, 60.0)
_BERM_SLOPE = 1 / 5
_BERM_HEIGHT = 0.5


def find_in_profile(profile: Profile) -> Landmarks | Said:
    """As `find_landmarks`, for a profile with points at any offsets. If its last level is NaN, it ends in water."""
    first, last = np.ceil(profile.x[0] / _SURVEY_STEP), np.floor(profile.x[-1] / _SURVEY_STEP)
    x = np.arange(first, max(last, first + 1) + 1) * _SURVEY_STEP
    return find_landmarks(x, profile.at(x)[None], np.isnan(profile.z[-1:]))[0]


def find_landmarks(x: Array, z: Array, ends_in_water: Array | bool = False) -> list[Landmarks | Said]:
    """For levels (profile, point) at evenly spaced offsets: each profile's points, or why it shows no whole dike.

    The dike is the one that the line is on. Only where that is none, the highest ground near the line is tried.
    """
    wet = np.broadcast_to(ends_in_water, len(z))
    near = np.where(np.isfinite(z) & (np.abs(x) <= CREST_SEARCH), z - _LEAN * np.abs(x), -np.inf)
    own, highest = np.where(_before_a_dip(x, z), near, -np.inf).argmax(axis=1), near.argmax(axis=1)
    found = _around(x, z, own, wet)
    again = np.flatnonzero(np.array([isinstance(points, Said) for points in found]) & (own != highest))
    for row, points in zip(again, _around(x, z[again], highest[again], wet[again]) if len(again) else ()):
        found[row] = points
    for row in np.flatnonzero(~np.isfinite(near).any(axis=1)):
        found[row] = say.NO_TERRAIN_NEAR_LINE(distance=CREST_SEARCH)
    return found


def find_ditches(x: Array, z: Array, toes: Array) -> list[Landmarks]:
    """The first ditch behind each of these toes."""
    first, step = np.searchsorted(x, toes) - 1, float(x[1] - x[0])
    behind = _Side.of(z[:, : first.max() + int(2 * _DITCH_REACH / step)], first, step)
    found = _ditch(behind, behind.without_ditches(), np.ones(len(z), dtype=int))
    offsets = np.maximum(x[first, None] + step * np.column_stack(list(found.values())), toes[:, None]).tolist()
    return [{name: at for name, at in zip(found, row) if at == at} for row in offsets]


def _before_a_dip(x: Array, z: Array) -> Array:
    """The points that can be reached from the line, either way, without going down from a top."""
    reached, middle = np.zeros(z.shape, dtype=bool), int(np.abs(x).argmin())
    first, last = np.searchsorted(x, [-CREST_SEARCH, CREST_SEARCH + 1e-6])
    for way in (np.arange(middle, last), np.arange(middle, first - 1, -1)):
        dipped = z[:, way] < np.fmax.accumulate(z[:, way], axis=1) - _DIP
        reached[:, way] = ~np.logical_or.accumulate(dipped, axis=1)
    return reached


def _around(x: Array, z: Array, top: Array, ends_in_water: Array) -> list[Landmarks | Said]:
    step = float(x[1] - x[0])
    outward, inward = _Side.of(z[:, ::-1], len(x) - 1 - top, step), _Side.of(z, top, step)
    filled = inward.without_other_embankments().without_ditches()
    inner_crest, inner_toe, inner_fault = _crest_and_toe(filled, "land", ends_in_water)
    outer_crest, outer_toe, outer_fault = _crest_and_toe(outward, "water", True)
    inner_toe = _before_a_pit(filled, inner_crest, inner_toe, outward.at(outer_toe))
    berm, inner_toe = _berm(filled, inner_crest, inner_toe)
    outer_toe = _first_toe(outward, outer_crest, outer_toe, filled.at(inner_toe) + _FORELAND_HEIGHT)
    ditch = _ditch(inward, filled, inner_toe)
    steps = {"outer_toe": -outer_toe, "outer_crest": -outer_crest, "inner_crest": inner_crest}
    steps |= {"inner_toe": np.fmin(inner_toe, ditch["ditch_edge_dike"])} | berm | ditch
    offsets = (x[top, None] + step * np.column_stack(list(steps.values()))).tolist()
    return [
        first or second or {name: at for name, at in zip(steps, row) if at == at}
        for first, second, row in zip(outer_fault, inner_fault, offsets)
    ]


@dataclass(frozen=True)
class _Side:
    """Levels (profile, step) running away from each top. After `last`, where the data end, the last level holds."""

    z: Array
    last: Array
    step: float
    #: The first level beyond the gap that follows `last`; NaN if the data do not go on.
    resumed: Array

    @classmethod
    def of(cls, z: Array, top: Array, step: float) -> _Side:
        steps = np.arange(z.shape[1])
        last = _first(np.isnan(z) & (steps > top[:, None]), z.shape[1]) - 1 - top
        columns = top[:, None] + np.minimum(steps[: last.max() + 1], last[:, None])
        later = np.isfinite(z) & (steps > (top + last)[:, None])
        resumed = np.where(later.any(axis=1), z[np.arange(len(z)), later.argmax(axis=1)], np.nan)
        levels = z.take(columns + z.shape[1] * np.arange(len(z))[:, None])
        levels[np.isnan(levels)] = 0.0
        return cls(levels, last, step, resumed)

    def steps(self, metres: float) -> int:
        return int(metres / self.step)

    def at(self, steps: Array) -> Array:
        return self.z[np.arange(len(self.z)), steps]

    def tilted(self, slope: Array | float) -> Array:
        return self.z + np.reshape(slope, (-1, 1)) * self.step * np.arange(self.z.shape[1])

    def within(self, first: Array | int, last: Array) -> Array:
        steps, first = np.arange(self.z.shape[1], dtype=np.int16), np.asarray(first, dtype=np.int16).reshape(-1, 1)
        return (steps >= first) & (steps <= np.minimum(last, self.last).astype(np.int16)[:, None])

    def highest(self, values: Array, first: Array | int, last: Array) -> Array:
        """The step from `first` to `last` with the highest value."""
        return np.where(self.within(first, last), values, -np.inf).argmax(axis=1)

    def without_other_embankments(self) -> _Side:
        """A road or an older dike behind this one is cut off, or the valley between them would pass for a ditch."""
        general = np.median(self.z[:, ::4], axis=1, keepdims=True)
        behind = np.logical_or.accumulate(self.z <= general + _ROUGHNESS, axis=1)
        high = general + np.maximum(_OTHER_EMBANKMENT, (self.z[:, :1] - general) / 2)
        raised = np.any(behind & (self.z > high), axis=1, keepdims=True)
        return replace(self, z=np.where(behind & raised, np.minimum(self.z, general), self.z))

    def without_ditches(self) -> _Side:
        """Hollows up to a ditch's width filled to their lower rim."""
        size = self.steps(_DITCH_WIDTH) | 1
        padded = np.hstack([self.z[:, :1].repeat(size, axis=1), self.z, self.z[:, -1:].repeat(size, axis=1)])
        return replace(self, z=minimum_filter1d(maximum_filter1d(padded, size), size)[:, size:-size])


def _first(mask: Array, otherwise: Array | int) -> Array:
    return np.where(mask.any(axis=1), mask.argmax(axis=1), otherwise)


def _last(mask: Array) -> Array:
    return mask.shape[1] - 1 - mask[:, ::-1].argmax(axis=1)


def _crest_and_toe(side: _Side, name: str, ends_in_water: Array | bool) -> tuple[Array, Array, Array]:
    """Steps from the top, and a message where there is no whole slope. One that runs into water ends at its edge."""
    z, span = side.z, side.steps(3.0)
    gentle = _GENTLE_SHARE * np.max(z[:, :-span] - z[:, span:], axis=1, initial=0.0) / (span * side.step)
    on_top = side.within(0, _first(z < z[:, :1] - _CREST_DROP, side.last + 1) - 1)
    tilted = np.where(on_top, side.tilted(np.minimum(_CREST_SLOPE, gentle)), -np.inf)
    touching = tilted >= tilted.max(axis=1, keepdims=True) - _ROUGHNESS
    down = _first(z <= z[:, :1] - _LOWEST_DIKE, side.last + 1)
    toe = side.highest(-side.tilted(np.minimum(_TOE_SLOPE, gentle)), down, side.last)
    goes_on = side.resumed < side.at(side.last) - _SLOPE_GOES_ON
    cut_short = np.where(np.isnan(side.resumed), np.logical_not(ends_in_water), goes_on & (name == "land"))
    # Water or a house may begin on the crest, or the data go on lower down, after a gap.
    is_hidden = (down > side.last) & (side.last < side.steps(_WIDEST_CREST))
    is_hidden |= (toe >= side.last - 1) & cut_short & np.isfinite(side.resumed)
    faults = {
        say.SLOPE_IN_GAP(side=Text(name)): is_hidden,
        say.NO_SLOPE(side=Text(name)): down > side.last,
        say.DATA_END_ON_SLOPE(side=Text(name)): (toe >= side.last - 1) & cut_short,
    }
    return (touching.argmax(axis=1) + _last(touching)) // 2, toe, np.select(list(faults.values()), list(faults), None)


def _first_toe(side: _Side, crest: Array, toe: Array, foreland: Array) -> Array:
    """A pit in the foreland is no part of the dike: the slope ends at the first flat that is no higher than that."""
    span = side.steps(_BERM_WIDTH[0])
    fall = np.zeros(side.z.shape)
    fall[:, :-span] = side.z[:, :-span] - side.z[:, span:]
    slope = (side.at(crest) - side.at(toe)) / np.maximum(toe - crest, 1)
    flat = (fall < _FLAT_SHARE * span * slope[:, None]) & side.within(crest, toe - span)
    flat &= side.z <= np.minimum(foreland, side.z[:, 0] - _LOWEST_DIKE)[:, None]
    return np.where(flat.any(axis=1), flat.argmax(axis=1), toe)


def _before_a_pit(side: _Side, crest: Array, toe: Array, foreland: Array) -> Array:
    """A pond at the toe is no part of the dike. It shows in ground that comes up again behind it."""
    rim = side.at(side.highest(side.z, toe, toe + side.steps(_BERM_WIDTH[1])))
    is_pit = rim - side.at(toe) >= _BERM_HEIGHT
    if not is_pit.any():
        return toe
    old_ground = _first(side.z <= np.minimum(rim, foreland)[:, None] + _ROUGHNESS, toe)
    first = np.minimum(_first_toe(side, crest, toe, rim + 2 * _ROUGHNESS), old_ground)
    return np.where(is_pit & (side.at(first) - side.at(toe) >= _BERM_HEIGHT) & (first > crest), first, toe)


def _berm(side: _Side, crest: Array, toe: Array) -> tuple[dict[str, Array], Array]:
    """A flat on the inner slope, or a wider one beyond what was taken for the toe; and the toe that goes with it."""
    at, step = side.at, side.step
    narrowest, widest = (side.steps(width) for width in _BERM_WIDTH)
    tilted = side.tilted(np.maximum(_BERM_SLOPE, 0.75 * (at(crest) - at(toe)) / (np.maximum(toe - crest, 1) * step)))
    lowest_yet = np.minimum.accumulate(np.where(side.within(crest, toe), tilted, np.inf), axis=1)
    edge = side.highest(tilted - lowest_yet, crest, toe)
    start = side.highest(-tilted, crest, edge)
    flat = (edge - start >= narrowest) & (at(start) - at(edge) <= _BERM_SLOPE * (edge - start) * step)
    on_slope = flat & (np.minimum(at(crest) - at(start), at(edge) - at(toe)) >= _BERM_HEIGHT)

    tilted = side.tilted(_TOE_SLOPE)
    highest_yet = np.maximum.accumulate(np.where(side.within(toe, side.last), tilted, -np.inf), axis=1)
    foot = side.highest(highest_yet - tilted, toe, toe + widest - 1)
    rim = side.highest(tilted, toe, foot)
    stays_low = (foot < side.last - 1) & (at(rim) - at(side.highest(side.z, foot, foot + widest)) >= _BERM_HEIGHT)
    flat = (at(side.highest(side.z, toe, rim)) <= at(toe) + 0.1) & (at(toe) - at(rim) <= (rim - toe) * step / 15)
    beyond = ~on_slope & (rim - toe >= narrowest) & stays_low & flat
    found = {"berm_start": (start, toe), "berm_edge": (edge, rim)}
    berm = {name: np.select([on_slope, beyond], list(choices), np.nan) for name, choices in found.items()}
    return berm, np.where(beyond, foot, toe)


def _ditch(side: _Side, filled: _Side, toe: Array) -> dict[str, Array]:
    """The first hollow of some depth at or behind the toe."""
    depth = filled.z - side.z
    dry = depth <= 0.01
    deep = (depth >= _DITCH_DEPTH) & side.within(_last(dry & side.within(0, toe)), side.last)
    inside = deep.argmax(axis=1)
    first, last = _last(dry & side.within(0, inside)), _first(dry & side.within(inside, side.last), side.last)
    lowest = side.highest(-side.z, first + 1, last - 1)
    deepest = np.where(side.within(first, last), depth, 0.0).max(axis=1)
    bottom = side.within(first + 1, last - 1) & (side.z <= (side.at(lowest) + 0.2 * deepest)[:, None])
    bank = np.minimum(_BANK_SLOPE, deepest / (np.maximum(last - first - 1, 1) * side.step))
    found = {
        "ditch_edge_dike": side.highest(side.tilted(bank), first, lowest),
        "ditch_bottom_dike": bottom.argmax(axis=1),
        "ditch_bottom_polder": _last(bottom),
        "ditch_edge_polder": side.highest(side.tilted(-bank), lowest, last),
    }
    exists = deep.any(axis=1) & (first < toe + side.steps(_DITCH_REACH))
    return {name: np.where(exists, steps, np.nan) for name, steps in found.items()}
