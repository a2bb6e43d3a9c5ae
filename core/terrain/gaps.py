"""What lies under a gap in the terrain data.

A laser gets no echo from water, and a terrain model leaves houses out. Water shows by its banks: the ground falls
toward it. Its bed is not known, so there are two: the one that is assumed, and the deepest that it can be.
"""

from __future__ import annotations

import numpy as np

from ..arrays import Array, runs
from .line.polyline import right_of
from .profile import Profile
from .strip.points import FRONT, NO_POINTS, STEP, Strip
from .waterbodies import WaterBodies

#: The assumed bed falls at 1:1.5 from the water's edge, to this depth [m].
ASSUMED_BANK, ASSUMED_DEPTH = 1.5, 3.0
#: The deepest falls at 1:1, which no soil under water exceeds, to this depth [m].
DEEPEST = 10.0
#: A bank falls this much over this distance before the edge [m].
BANK_FALL, BANK_WIDTH = 0.1, 2.5
#: The longest sides of a house [m].
HOUSE_WIDTH, HOUSE_LENGTH = 20.0, 50.0
#: The widest water that is a ditch [m].
DITCH = 10.0
#: A gap without banks that is no wider is a tree or a fence [m].
SPECK = 2.0
#: Data that stop this near a place are taken to cover it [m].
GRACE = 2.0
_STEP = 0.5  # m


def assumed_depth(from_shore: Array) -> Array:
    """
    >>> assumed_depth(np.array([1.5, 20.0])).tolist()
    [1.0, 3.0]
    """
    return np.minimum(from_shore / ASSUMED_BANK, ASSUMED_DEPTH)


def with_beds(profile: Profile, toe: float, reach: float) -> tuple[Profile, Strip, list[tuple[float, float]]]:
    """Of a lone profile: with the assumed beds behind the toe, the points that are unknown, and where the water is."""
    x, z, known = profile.x, profile.z, profile.known()
    parts, unknown, waters = [(known.x, known.z)], [NO_POINTS], []
    for start, stop in runs(np.isnan(z)):
        is_open = stop == len(x)
        if not is_open and x[stop] < 0:
            unknown.append(_in_the_foreland(known, x[start - 1] if start else -np.inf, x[stop]))
        if start == 0 or (x[-1] if is_open else x[stop]) <= toe:
            continue
        near, far = x[start - 1], np.inf if is_open else x[stop]
        shore = z[start - 1] if is_open else min(z[start - 1], z[stop])
        may_be_dry = not is_open and _may_be_dry(known, near, far, shore)
        if may_be_dry and far - near <= SPECK:
            continue
        inside = np.arange(near + _STEP, min(far, max(x[-1], reach)), _STEP)
        inside = inside[inside > toe]
        from_shore = np.minimum(inside - near, far - inside)
        if may_be_dry or (not is_open and _is_skipped_land(known, near, far)):
            assumed = np.interp(inside, known.x, known.z)
        else:
            assumed = shore - assumed_depth(from_shore)
            waters += [(float(near), float(inside[-1] + _STEP))] if len(inside) else []
        parts.append((inside, assumed))
        unknown.append(Strip.of(STEP, inside, 0.0, assumed, deepest=shore - np.minimum(from_shore, DEEPEST)))
    if np.isfinite(z[-1]):
        unknown.append(beyond_the_end(known, reach))
    x, z = (np.concatenate(values) for values in zip(*parts))
    order = np.argsort(x, kind="stable")
    return Profile(x[order], z[order]), Strip.joined(*unknown), waters


def _in_the_foreland(known: Profile, far: float, near: float) -> Strip:
    """Water in front of the dike may cut the foreland's cover."""
    shore = float(np.interp([far, near], known.x, known.z).min())
    depth = np.arange(_STEP, min((near - far) / 2, DEEPEST) + 1e-6, _STEP)
    may_be_dry = np.isfinite(far) and _may_be_dry(known, far, near, shore)
    if may_be_dry and near - far <= SPECK:
        return NO_POINTS
    assumed = shore if may_be_dry else shore - assumed_depth(depth)
    return Strip.of(FRONT, near - depth, 0.0, assumed, deepest=shore - depth)


def _may_be_dry(known: Profile, near: float, far: float, shore: float) -> bool:
    """A short gap without a bank on either side. One profile does not show its shape, so it is a house or a ditch
    between sheet piles: it is levelled, and keeps its deepest bed."""
    has_bank = _falls(known, near, far).max() > BANK_FALL
    return bool(far - near <= HOUSE_WIDTH and not has_bank and shore >= known.at(near) - 2 * BANK_FALL)


def _falls(known: Profile, near: float, far: float) -> Array:
    """Toward a gap, on its two sides."""
    return np.interp([near - BANK_WIDTH, far + BANK_WIDTH], known.x, known.z) - known.at(np.array([near, far]))


def _is_skipped_land(known: Profile, near: float, far: float) -> bool:
    """A profile of a few corners draws level land as one long step. Water would have a bank on the far side too."""
    return bool(np.median(np.diff(known.x)) > BANK_WIDTH and _falls(known, near, far)[1] <= BANK_FALL)


def beyond_the_end(known: Profile, reach: float) -> Strip:
    """Where the data stop there is no sign of water, so no bed is assumed; but anything may lie there."""
    depth = np.arange(1.0, DEEPEST + 0.5)
    depth = depth[known.x[-1] + GRACE + depth <= reach]
    return Strip.of(STEP, known.x[-1] + GRACE + depth, 0.0, np.nan, deepest=known.z[-1] - depth)


def with_water_bodies(
    profile: Profile, toe: float, bodies: WaterBodies, origin: Array, normal: Array, reach: Array
) -> Profile:
    """A lone profile, dug out to the given beds behind the toe. A gap at a body's edge belongs to it."""
    for body in bodies.near(origin + reach[:, None] * normal):
        for start, end in body.crossed(origin, normal, np.array([toe, max(reach[1], toe + 1)])):
            x, z, known = profile.x, profile.z, profile.known()
            before, after = np.isfinite(z) & (x < start), np.isfinite(z) & (x > end)
            start = min(start, x[before][-1] + 0.01) if before.any() and start - x[before][-1] < BANK_WIDTH else start
            end = max(end, x[after][0] - 0.01) if after.any() and x[after][0] - end < BANK_WIDTH else end
            edges = np.array([start - 0.01, end + 0.01])
            inside = (x > edges[0]) & (x < edges[1])
            bed = body.bed(np.fmin.reduce(z[inside], initial=np.interp(edges, known.x, known.z).min()))
            wet = np.unique(np.append(x[inside], [start, end]))
            dry = edges[(edges > x[0]) & (edges < x[-1])]
            offsets = np.concatenate([x[~inside], dry, wet])
            levels = np.concatenate([z[~inside], profile.at(dry), np.fmin(profile.at(wet), bed)])
            order = np.argsort(offsets, kind="stable")
            profile = Profile(offsets[order], levels[order])
    return profile


def beds_beside(
    profile: Profile, outer_toe: float, toe: float, bodies: WaterBodies, frame: tuple[Array, Array], extent: Array
) -> Strip:
    """The corners of the given beds in the strip of a lone profile. `extent` is (offset or aside, least or most)."""
    origin, normal = frame
    axes, found, known = np.array([normal, right_of(normal)]), [NO_POINTS], profile.known()
    (first, last), (left, right) = extent
    for kind, near, far in ((STEP, toe, last), (FRONT, outer_toe, first)):
        area = origin + np.array([[near, left], [near, right], [far, right], [far, left]]) @ axes
        for body in bodies.near(area):
            offset, aside = ((body.corners_within(area) - origin) @ axes.T).T
            if len(offset):
                found.append(Strip.of(kind, offset, aside, body.bed(np.interp(offset, known.x, known.z).min())))
    return Strip.joined(*found)
