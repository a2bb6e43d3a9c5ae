"""Small dikes and tables to test with."""

import numpy as np
from dikescan.core.settings import Settings
from dikescan.core.table import Table
from dikescan.core.terrain.crosssections import cut
from shapely.geometry import LineString

#: Akkerman's reference dike: 5 m high, a crest of 5 m, slopes of 1:3, on 2 m of clay. The sand is our own choice.
SHAPE = {"crest_level": 5.0, "ground_level": 0.0, "crest_width": 5.0, "outer_slope": 3.0, "inner_slope": 3.0}
SOIL = {
    "aquifer_top": -2.0,
    "cover_weight": 15.6,
    "aquifer_thickness": 10.0,
    "aquifer_k": 1e-4,
    "d70": 3e-4,
    "polder_level": -0.5,
}
DIKE = {"norm": 10000, **SHAPE, **SOIL, "water_level": 4.0}
DESIGN = Settings(method="design", land_side="right")
ROW = {
    "norm": 10000,
    "water_level": 4.0,
    "polder_level": -0.5,
    "ground_level": 0.0,
    "cover_thickness": 2.0,
    "cover_weight": 16.0,
    "aquifer_thickness": 20.0,
    "aquifer_k": 2e-4,
    "d70": 2.5e-4,
    "seepage_length": 60.0,
}
GUMBEL = {"water_level": None, "level_loc": 2.0, "level_scale": 0.25}


def table(columns, geometry=None, name="test", **changes):
    """A change to None leaves the column out."""
    return Table.of(name, {k: v for k, v in {**columns, **changes}.items() if v is not None}, geometry)


def dike(length=500.0, **changes):
    """Along the x axis, so the land is at negative y."""
    return table(DIKE, [LineString([(0, 0), (length, 0)])], "dike", **changes)


def sections(length=500.0, settings=DESIGN, **changes):
    return cut(dike(length, **changes), settings)


def beside(offset, start=100.0, end=400.0):
    return LineString([(start, -offset), (end, -offset)])


def terrain(level):
    """A raster sampler from a function of x and y."""

    def sample(starts, ends, count):
        points = starts[:, None] + np.linspace(0, 1, count)[:, None] * (ends - starts)[:, None]
        return level(points[..., 0], points[..., 1]) + 0.0 * points[..., 0]

    return sample


def trapezium(offset):
    return np.clip(5 - (np.abs(offset) - 2.5) / 3, 0, 5)


#: His table 14: a sand core under a metre of clay.
AKKERMAN_SOILS = {
    "dike_type": "sand",
    "dike_cover_thickness": 1.0,
    "dike_cover_weight": 14.8,
    "dike_cover_cohesion": 8.0,
    "dike_cover_friction": 20.0,
    "core_weight": 20.5,
    "core_dry_weight": 18.0,
    "core_friction": 30.0,
    "cover_cohesion": 8.0,
    "cover_friction": 20.0,
    "aquifer_weight": 22.5,
    "aquifer_friction": 30.0,
    "traffic_load": 0.0,
}
