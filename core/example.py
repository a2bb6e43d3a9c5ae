"""An invented river dike of three kilometres, with a bit of everything. Its place in RD New is arbitrary.

Its names are in the user's language, as those of a real dike would be.
"""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter, map_coordinates
from shapely.geometry import LineString, Point, Polygon

from .arrays import Array
from .language import local_number, tr
from .table import Table
from .terrain.line.polyline import Polyline, right_of

CRS = "EPSG:28992"
_START = np.array([170_000.0, 434_000.0])
_LENGTH = 3000.0
_SURVEYED_TO = 2820.0  # the terrain model stops here, to show what grey looks like
_WATER_REACH, _LAND_REACH = 260.0, 200.0


@dataclass(frozen=True)
class Example:
    layers: dict[str, Table]
    dem: Array  # NaN where there is no data; a metre per pixel
    corner: tuple[float, float]  # top left


def _line() -> Polyline:
    along = np.arange(0.0, _LENGTH, 10.0)
    heading = 0.62 * np.sin(2 * np.pi * along / 1900 + 0.5) + 0.2 * np.sin(2 * np.pi * along / 830)
    steps = 10.0 * np.column_stack([np.cos(heading), np.sin(heading)])
    return Polyline.through(_START + np.vstack([[0.0, 0.0], np.cumsum(steps, axis=0)]))


def _ramp(value: Array, start: float, end: float) -> Array:
    return np.clip((value - start) / (end - start), 0.0, 1.0)


def _between(along: Array, start: float, end: float) -> Array:
    return _ramp(along, start - 12, start) * _ramp(along, end + 12, end)


def _ground(along: Array, offset: Array, noise: Array) -> Array:
    """The land is on the right, where offsets are positive."""
    field = 6.0 + 0.2 * np.sin(along / 310) + noise
    ground = field + 0.5 * _ramp(offset, 0, -10) - 5.0 * _ramp(offset, -120, -150)
    ground -= 1.3 * _between(along, 620, 1850) * np.clip((3.5 - np.abs(offset - 34)) / 2.2, 0, 1)  # ditch
    ground -= 1.5 * np.exp(-(((along - 2330) / 70) ** 2) - ((offset - 55) / 22) ** 2)  # an old breach pond
    berm = _between(along, 60, 480) * np.minimum(1.5, (42 - offset) / 3) * (offset > 0)
    return np.maximum(
        np.maximum(ground, np.where(berm > 0, field + berm, -np.inf)), np.minimum(11.6, 12.6 - np.abs(offset) / 3)
    )


def _dem(line: Polyline) -> tuple[Array, tuple[float, float]]:
    """Chainage and offset are found on a coarse grid and interpolated, which is far quicker than per pixel."""
    low, high = np.floor(line.xy.min(axis=0) - _WATER_REACH), np.ceil(line.xy.max(axis=0) + _WATER_REACH)
    width, height = (high - low).astype(int)
    step = 6
    x, y = np.meshgrid(
        low[0] + 0.5 + np.arange(0, width + step, step), high[1] - 0.5 - np.arange(0, height + step, step)
    )
    found = line.locate(np.column_stack([x.ravel(), y.ravel()]))
    noise = gaussian_filter(np.random.default_rng(1).standard_normal(x.shape), 4) * 0.6
    pixels = np.mgrid[:height, :width] / step
    along, offset, beyond, noise = (
        map_coordinates(grid.reshape(x.shape), pixels, order=1)
        for grid in (found.along, found.offset, found.beyond, noise)
    )
    mapped = (offset > -_WATER_REACH) & (offset < _LAND_REACH) & (beyond < 30) & (along < _SURVEYED_TO)
    return np.where(mapped, _ground(along, offset, noise).round(2), np.nan).astype(np.float32), (low[0], high[1])


def build() -> Example:
    line = _line()

    def at(along: Array, offset: Array | float) -> Array:
        return line.prolonged(along, 10.0) + np.reshape(offset, (-1, 1)) * right_of(line.direction(along))

    def beside(start: float, end: float, offset: float, last_offset: float | None = None) -> LineString:
        along = np.linspace(start, end, int(abs(end - start) / 20) + 2)
        return LineString(at(along, np.linspace(offset, offset if last_offset is None else last_offset, len(along))))

    def area(start: float, end: float) -> Polygon:
        return Polygon([*beside(start, end, -60).coords, *beside(end, start, 160).coords])

    clay, channel = tr("clay"), tr("sand channel")
    subsoil = {
        "scenario": [clay, clay, channel, clay, clay, channel, clay],
        "scenario_weight": [1, 0.8, 0.2, 1, 1, 1, 1],
        "aquifer_top": [2.2, 1.6, 2.6, 2.2, 2.2, 2.8, 1.8],
        "aquifer_thickness": [18, 20, 24, 22, 18, 24, 16],
        "aquifer_k [m/d]": [18, 22, 35, 38, 24, 34, 18],
        "d70 [mm]": [0.34, 0.32, 0.28, 0.27, 0.31, 0.29, 0.34],
        "cover_weight": [17.5, 17, 16.5, 16.5, 17, 16.5, 17.5],
        "polder_level": 5.4,
        "foreland_c": 5.0,
        "hinterland_c": 60.0,
        "dike_type": "clay",
        "core_weight": 18.5,
        "core_friction": 33.0,
        "core_cohesion": 3.0,
        "cover_su_ratio": [0.36, 0.36, 0.34, 0.36, 0.34, 0.34, 0.36],
        "cover_su_exponent": 0.85,
        "cover_pop": 32.0,
        "aquifer_weight": 20.0,
        "aquifer_friction": 33.0,
    }
    areas = ((-40, 560), (560, 1100), (560, 1100), (1100, 1720), (1720, 2150), (2150, 2520), (2520, _LENGTH + 40))
    stations = np.array([250.0, 1100.0, 1900.0, 2750.0])
    levels = {1: 7.3, 10: 8.3, 100: 9.0, 1000: 9.5, 10_000: 9.9, 100_000: 10.2, 1_000_000: 10.45, 10_000_000: 10.65}
    pipelines = {
        "name": [
            *(tr("Water main"), tr("Gas along the toe"), tr("Crossing main")),
            *(tr("House connection"), tr("Gas in the polder")),
        ],
        "substance": ["water", "gas", "water", "gas", "gas"],
        "material": ["asbestos cement", "PE", "steel", "PE", "steel"],
        "diameter": [200, 110, 500, 32, 200],
        "pressure": [3.5, 0.1, 6, 0.1, 8],
        "depth": [1.0, 0.8, 1.5, 0.7, 1.2],
    }
    courses = (
        *(beside(680, 1080, 44), beside(2560, 2760, 26), beside(1960, 2010, -170, 180)),
        *(beside(300, 310, 50, 110), beside(1500, 2100, 330, 300)),
    )
    layers = {
        "trajectory": Table.of(
            "", {"trajectory": tr("Example"), "norm": 3000, "signal_value": 10_000}, [LineString(line.xy)]
        ),
        "subsoil": Table.of("", subsoil, [area(*span) for span in areas]),
        "water_levels": Table.of(
            "",
            {"name": [local_number(f"km {along / 1000:.2f}") for along in stations]}
            | {"wave_height": 0.45, "wave_period": 2.4}
            | {f"h_{period}": (level - stations * 1e-4).round(2) for period, level in levels.items()},
            [Point(*point) for point in at(stations, -190)],
        ),
        "entry_line": Table.of("", {"name": tr("Clay pits in the foreland")}, [beside(0, _LENGTH, -45)]),
        "wells": Table.of(
            "",
            {"well_spacing": 10, "well_penetration": 1.0, "well_radius": 0.15},
            [beside(1375, 1725, 34)],
        ),
        "pipelines": Table.of("", pipelines, list(courses)),
    }
    return Example(layers, *_dem(line))
