"""Points that are no exit or entry as things stand: ground past the line's end, and houses that may be ponds.

They travel in the strip under kinds of their own. The piping check tries them, and doubts where they would decide.
"""

from __future__ import annotations

import numpy as np

from ...arrays import Array
from ..line.polyline import Polyline, right_of
from ..raster import cells_of
from .beds import Beds
from .extent import PAST_THE_END, Terrain
from .lanes import Lanes
from .points import PAST, POND, POND_IN_FRONT, TILE, Strip, lower_than_all_nearer
from .tiles import MARGIN, Found, Tiles

#: Past the end, ground that is not this much lower than the strip's own tells nothing new [m].
_LOWER = 0.1
#: A sounding this far before the end serves for the same ditch past it [m].
_SOUNDED = 100.0


def as_ponds(
    tiles: Tiles, beds: Beds, lanes: Lanes, near: Array, span: tuple[float, float], reach: tuple[float, float]
) -> Found:
    """The steps down into each house of this span, if it were water. `near` are the lanes that show a dike."""
    ponds = beds.ponds
    xy, along, offset = tiles.located(ponds.cell)
    lane = lanes.nearest(near, along)
    in_front, behind = offset < lanes.found["outer_toe"][lane], offset > lanes.found["first_exit"][lane]
    within = (along >= span[0]) & (along <= span[1]) & (offset > reach[0]) & (offset < reach[1])
    level = np.where(within & (in_front | behind), ponds.deepest, np.nan)
    found = Found(np.where(in_front, POND_IN_FRONT, POND), xy, along, offset, ponds.assumed, ponds.deepest)
    # A house may lie in two stretches, or on two subsoils, so each lane has its own steps.
    part = np.unique(ponds.house * len(lanes.along) + lane, return_inverse=True)[1]
    return found.take(lower_than_all_nearer(np.abs(offset), level, part))


def past_the_end(terrain: Terrain, line: Polyline, lanes: Lanes, lane: int, way: int) -> Found:
    """The steps down in the hinterland past the line's start (`way` -1) or its end (1), seen from this lane's toe.

    Those into the houses there, as ponds, are among them.
    """
    along = np.array([line.length * (way > 0)])
    end, forward, normal = line.at(along)[0], line.tangent(along, TILE)[0], lanes.normal[lane]
    reach, back = lanes.reach[lane, 1], _SOUNDED if len(terrain.soundings) else MARGIN
    outline = [
        end + way * past * forward + offset * landward
        for past in (-back, PAST_THE_END + MARGIN)
        for offset in (-MARGIN, reach + MARGIN)
        for landward in (normal, right_of(forward))
    ]
    cells = cells_of(terrain.dem, np.array(outline))
    past, offset = cells.measured(end, way * forward), cells.measured(end, normal)
    wanted = (past > -back) & (past < PAST_THE_END + MARGIN) & (offset > -MARGIN) & (offset < reach + MARGIN)
    beds = Beds.of(cells, wanted, offset > 0, terrain.bodies, terrain.soundings)
    is_behind = (past > 0) & (past < PAST_THE_END) & (offset > lanes.found["first_exit"][lane])

    def steps(kind: int, cell: Array, ground: Array, deepest: Array) -> Found:
        ahead, landward = past.take(cell), offset.take(cell)
        # A terrain model that was cut out around the line has a round end, which would pass for a shore.
        ground = np.where(np.hypot(ahead, landward) > reach - TILE, np.nan, ground)
        path, lowest = np.hypot(ahead, landward - lanes.found["outer_toe"][lane]), np.minimum(ground, deepest)
        kept = np.union1d(*(lower_than_all_nearer(path, levels) for levels in (ground, lowest)))
        return Found(
            np.full(len(kept), kind),
            cells.places(*np.divmod(cell[kept], cells.z.shape[1])),
            np.full(len(kept), along[0] - way * 1e-3),  # just within the last stretch
            landward[kept].astype(float),
            ground[kept].astype(float),
            np.where(lowest < ground, lowest, np.nan)[kept].astype(float),
        )

    is_lower = np.fmin(beds.ground, beds.deepest) < lanes.found["first_level"][lane] - _LOWER
    # Beyond the end of the data nothing speaks of a hollow.
    low, ponds = np.flatnonzero(is_behind & is_lower & np.isfinite(beds.ground)), beds.ponds
    found = [steps(PAST, low, beds.ground.take(low), beds.deepest.take(low))]
    built = is_behind.take(ponds.cell)
    if built.any():
        found.append(steps(POND, ponds.cell[built], ponds.assumed[built], ponds.deepest[built]))
    return Found.joined(found)


def without_the_outdone(strip: Strip) -> Strip:
    """A ditch that runs on past the end is no lower there than the strip has it, as near the dike."""
    is_past = strip.kind == PAST
    if not is_past.any():
        return strip
    own, past = strip.take(strip.is_exit), strip.take(is_past)
    as_near, is_new = own.path <= past.path[:, None], np.zeros(len(past), dtype=bool)
    for here, there in ((own.ground, past.ground), (own.lowest, past.lowest)):
        is_new |= there < np.fmin.reduce(np.where(as_near, here, np.nan), axis=1, initial=np.inf) - _LOWER
    return Strip.joined(strip.take(~is_past), past.take(is_new))
