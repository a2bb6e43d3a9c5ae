"""Invented dikes with a DEM, and a search of every cell that shares no step with the product's."""

from contextlib import nullcontext
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from dikescan.core.assessment import Case, assess
from dikescan.core.checks.piping import check_piping
from dikescan.core.inputs.attach import Data
from dikescan.core.settings import Settings
from dikescan.core.table import Table
from dikescan.core.terrain.raster import Band, RasterFile
from shapely.geometry import LineString

SOIL = {"polder_level": -0.5, "cover_weight": 18.0, "aquifer_thickness": 30.0, "aquifer_k": 2e-4, "d70": 3e-4}
SOIL |= {"hinterland_c": 300.0, "aquifer_top": -5.0}
WATER = {"level_loc": 1.8, "level_scale": 0.15}


def raster(z, left, top, cell=0.5):
    z = np.asarray(z, dtype=np.float32)
    band = Band(z.shape[1], len(z), (left, cell, 0, top, 0, -cell), lambda x, y, w, h: z[y : y + h, x : x + w].copy())
    return RasterFile("dem", lambda: nullcontext(band))


@dataclass(frozen=True)
class Pit:
    along: float
    offset: float
    radius: float
    depth: float
    bank: float = 1.5


@dataclass(frozen=True)
class Dike:
    """The land is on the right, at level 0. A bend of this many degrees to the left lies halfway."""

    length: float = 100.0
    bearing: float = 0.0
    bend: float = 0.0
    height: float = 6.0
    crest: float = 5.0
    slope: float = 3.0
    #: From, to, height and width.
    berm: tuple | None = None
    #: Distance behind the toe, depth and width.
    ditch: tuple | None = None
    #: Distance behind the toe, and height.
    road: tuple | None = None
    pits: tuple = ()
    #: Lower ground has no data, as water has none in the AHN.
    unseen_under: float = -np.inf
    cell: float = 0.5
    soil: dict = field(default_factory=lambda: SOIL)
    water: dict = field(default_factory=lambda: WATER)

    @property
    def toe(self):
        return self.crest / 2 + self.slope * self.height

    @cached_property
    def corners(self):
        angles = np.radians([self.bearing, self.bearing + self.bend])
        legs = self.length / 2 * np.column_stack([np.cos(angles), np.sin(angles)])
        return np.cumsum([(150_000.0, 450_000.0), *legs], axis=0)

    def place(self, along, offset):
        start, end = self.corners[:2] if along <= self.length / 2 else self.corners[1:]
        ahead = (end - start) / (self.length / 2)
        return (
            start
            + ahead * (along - self.length / 2 * (along > self.length / 2))
            + offset * np.array([ahead[1], -ahead[0]])
        )

    @cached_property
    def grid(self):
        """Of every cell: x, y, chainage and offset. The dike runs on past both ends of the line."""
        low, high = np.floor(self.corners.min(axis=0)) - 165, np.ceil(self.corners.max(axis=0)) + 165
        x = np.arange(low[0] + self.cell / 2, high[0], self.cell)[None]
        y = np.arange(high[1] - self.cell / 2, low[1], -self.cell)[:, None]
        found = []
        for leg, limits in ((0, (-np.inf, 0)), (1, (0, np.inf))):
            (east, north), (dx, dy) = (
                np.diff(self.corners, axis=0)[leg] / (self.length / 2),
                (x - self.corners[1, 0], y - self.corners[1, 1]),
            )
            ahead, right = dx * east + dy * north, dx * north - dy * east
            foot = np.clip(ahead, *limits)
            found.append((np.hypot(ahead - foot, right), foot + self.length / 2, right))
        first = found[0][0] - 1e-6 * np.abs(found[0][2]) <= found[1][0] - 1e-6 * np.abs(found[1][2])
        distance, along, right = (np.where(first, one, other) for one, other in zip(*found))
        return x, y, along, np.copysign(distance, right)

    @cached_property
    def levels(self):
        x, y, along, offset = self.grid
        z = np.clip((self.toe - np.abs(offset)) / self.slope, 0, self.height)
        behind = offset - self.toe
        if self.berm:
            start, end, high, wide = self.berm
            edge = np.minimum(wide - behind, np.minimum(along - start, end - along))
            z = np.maximum(z, np.clip(edge / 3, 0, high) * (offset > 0))
        if self.road:
            z = np.maximum(z, np.clip((4 + 2 * self.road[1] - np.abs(behind - self.road[0])) / 2, 0, self.road[1]))
        dug = np.zeros(z.shape)
        if self.ditch:
            away, deep, wide = self.ditch
            dug = np.clip((wide / 2 - np.abs(behind - away - wide / 2)) / 1.25, 0, deep)
        for pit in self.pits:
            east, north = self.place(pit.along, pit.offset)
            dug = np.maximum(dug, np.clip((pit.radius - np.hypot(x - east, y - north)) / pit.bank, 0, pit.depth))
        return np.where(z > 0, z, -dug)

    def dem(self, levels=None):
        levels, (x, y) = self.levels if levels is None else levels, self.grid[:2]
        seen = np.where(levels < self.unseen_under, np.nan, levels)
        return raster(seen, x[0, 0] - self.cell / 2, y[0, 0] + self.cell / 2, self.cell)

    def changed(self, **changes):
        other = replace(self, **changes)
        if not {"length", "bearing", "bend", "cell"} & set(changes):
            vars(other)["grid"] = self.grid
        return other

    def case(self, data=None, **layers):
        line = Table.of("dike", {"trajectory": "T", "norm": 10_000}, [LineString(self.corners)])
        usual = {"subsoil": Table.of("soil", self.soil), "water_levels": Table.of("water", self.water)}
        return Case(**{"trajectory": line, "dem": self.dem()} | layers, data=Data(**usual | (data or {})))

    def assessed(self, data=None, settings=None, **layers):
        return assess(self.case(data, **layers), Settings(**{"land_side": "right"} | (settings or {}))).assembled

    def by_every_cell(self):
        """The lowest beta of all cells behind the toe, each as a row of a plain table. The way is the shortest."""
        _, _, along, offset = self.grid
        behind = (offset >= self.toe) & (offset <= 150) & (along >= 0) & (along <= self.length)
        order = np.argsort(offset[behind])
        away, ground, chainage = (values[behind][order] for values in (offset - self.toe, self.levels, along))
        lower = ground < np.minimum.accumulate(np.append(np.inf, ground))[:-1] - 1e-4
        on_berm = self.berm and (chainage[lower] > self.berm[0]) & (chainage[lower] < self.berm[1])
        base = 2 * self.toe + (np.where(on_berm, self.berm[3], 0.0) if self.berm else 0.0)
        rows = {"ground_level": ground[lower], "dike_width": 2 * self.toe, "exit_from_toe": away[lower], "norm": 10_000}
        if self.berm:
            base = np.minimum(base, 2 * self.toe + away[lower])
            rows |= {"dike_width": base, "exit_from_toe": 2 * self.toe + away[lower] - base}
        soil = dict(self.soil)
        if "cover_thickness" in soil:
            soil["aquifer_top"] = -soil.pop("cover_thickness")
        return check_piping(Table.of("cells", soil | self.water | rows), Settings())["beta_piping"].min()


def lowest(assembled):
    return np.nanmin(assembled.cross_sections["beta_piping"])


def doubts(assembled):
    return set(filter(None, (assembled.summary["doubts"][0] or "").split(",")))


def random_pit(draw, dike, side=1):
    radius = draw.uniform(3, 20)
    offset = side * (dike.toe + radius + draw.uniform(0.5, 45))
    return Pit(draw.uniform(5, dike.length - 5), offset, radius, draw.uniform(0.5, 4.5), draw.uniform(1.1, 3))


def random_dike(seed):
    draw = np.random.default_rng(seed)

    def sometimes(share, value):
        return value if draw.random() < share else None

    height, cover, start = draw.uniform(3, 7), draw.uniform(2, 7), draw.uniform(-50, 120)
    soil = {name: value for name, value in SOIL.items() if name != "aquifer_top"}
    soil |= {"aquifer_top": -cover} if draw.random() < 0.5 else {"cover_thickness": cover}
    soil |= {"hinterland_c": 10 ** draw.uniform(1, 3), "aquifer_k": 10 ** draw.uniform(-4.2, -3.3)}
    berm = sometimes(0.3, (start, start + draw.uniform(40, 300), draw.uniform(0.6, 0.35 * height), draw.uniform(8, 25)))
    ditch = sometimes(0.6, (draw.uniform(0, 25) + (berm[3] if berm else 0), draw.uniform(0.7, 2), draw.uniform(4, 9)))
    dike = Dike(
        length=200.0,
        bearing=draw.uniform(0, 360),
        bend=sometimes(0.6, draw.uniform(-90, 90)) or 0.0,
        height=height,
        crest=draw.uniform(3, 8),
        slope=draw.uniform(2.5, 4),
        berm=berm,
        ditch=ditch,
        road=sometimes(0.3, (draw.uniform(55, 90), draw.uniform(0.5, height + 1))),
        cell=1.0,
        soil=soil,
        water={"level_loc": height * draw.uniform(0.25, 0.5), "level_scale": draw.uniform(0.1, 0.2)},
    )
    return dike.changed(pits=tuple(random_pit(draw, dike) for _ in range(draw.integers(3)))), draw
