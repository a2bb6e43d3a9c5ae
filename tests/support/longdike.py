"""A dike as long as is asked, on disk. Each 2.7 km holds what the demo does, and no two cross-sections are alike."""

import json

import numpy as np
from osgeo import gdal, osr
from scipy.ndimage import gaussian_filter, zoom

STRETCH = 2700  # m
SPREADS = {"core_friction_cov": 0.06, "core_cohesion_cov": 0.3, "cover_su_ratio_cov": 0.1, "cover_pop_cov": 0.3}
SPREADS |= {"aquifer_friction_cov": 0.05}
_EAST, _NORTH, _ACROSS, _MARGIN = 100_000, 434_000, 720, 60
_SOIL = {"polder_level": 5.4, "foreland_c": 5.0, "hinterland_c": 60.0, "dike_type": "clay", "core_weight": 18.5}
_SOIL |= {"core_friction": 33.0, "core_cohesion": 3.0, "cover_su_exponent": 0.85, "cover_pop": 32.0}
_SOIL |= {"aquifer_weight": 20.0, "aquifer_friction": 33.0}
_VARYING = ("aquifer_top", "aquifer_thickness", "aquifer_k [m/d]", "d70 [mm]", "cover_weight", "cover_su_ratio")
_SUBSOILS = (
    (0, 560, "clay", 1, (2.2, 18, 18, 0.34, 17.5, 0.36)),
    (560, 1100, "clay", 0.8, (1.6, 20, 22, 0.32, 17, 0.36)),
    (560, 1100, "sand channel", 0.2, (2.6, 24, 35, 0.28, 16.5, 0.34)),
    (1100, 1720, "clay", 1, (2.2, 22, 38, 0.27, 16.5, 0.36)),
    (1720, 2150, "clay", 1, (2.2, 18, 24, 0.31, 17, 0.34)),
    (2150, 2450, "sand channel", 1, (2.8, 24, 34, 0.29, 16.5, 0.34)),
    (2450, STRETCH, "clay", 1, (1.8, 16, 18, 0.34, 17.5, 0.36)),
)
_LEVELS = {1: 7.3, 10: 8.3, 100: 9.0, 1000: 9.5, 10_000: 9.9, 100_000: 10.2, 1_000_000: 10.45, 10_000_000: 10.65}
_PIPES = (
    (("water", "asbestos cement", 200, 3.5, 1.0), (680, 1080, 44)),
    (("gas", "PE", 110, 0.1, 0.8), (2480, 2680, 26)),
    (("water", "steel", 500, 6, 1.5), (1960, 2010, -170, 180)),
    (("gas", "PE", 32, 0.1, 0.7), (300, 310, 50, 110)),
    (("gas", "steel", 200, 8, 1.2), (1500, 2100, 330, 300)),
)


def _middle(x):
    return 60 * np.sin(2 * np.pi * x / 1900)


def _stretching(x):
    """Metres to the south per metre of offset."""
    return np.hypot(1, _middle(x + 0.5) - _middle(x - 0.5))


def _beside(start, end, offset, last_offset=None):
    x = np.linspace(start, end, int(abs(end - start) / 20) + 2)
    offsets = np.linspace(offset, offset if last_offset is None else last_offset, len(x))
    return np.column_stack([_EAST + x, _NORTH + _middle(x) - offsets * _stretching(x)]).round(2).tolist()


def _ground(x, offset, noise):
    def ramp(value, start, end):
        return np.clip((value - start) / (end - start), 0.0, 1.0)

    def between(start, end):
        return ramp(x % STRETCH, start - 12, start) * ramp(x % STRETCH, end + 12, end)

    field = 6.0 + 0.2 * np.sin(x / 310) + noise
    ground = field + 0.5 * ramp(offset, 0, -10) - 5.0 * ramp(offset, -120, -150)
    ground -= 1.3 * between(620, 1850) * np.clip((3.5 - np.abs(offset - 34)) / 2.2, 0, 1)
    ground -= 1.5 * np.exp(-(((x % STRETCH - 2330) / 70) ** 2) - ((offset - 55) / 22) ** 2)
    berm = between(60, 480) * np.minimum(1.5, (42 - offset) / 3) * (offset > 0)
    dike = np.minimum(11.6, 12.6 - np.abs(offset) / (3 + 0.15 * np.sin(x / 230))) + 0.15 * np.sin(x / 170)
    return np.maximum(np.maximum(ground, np.where(berm > 0, field + berm, -np.inf)), dike)


def _write_terrain(path, length):
    size, rd_new = (length + 2 * _MARGIN, _ACROSS), osr.SpatialReference()
    rd_new.ImportFromEPSG(28992)
    raster = gdal.GetDriverByName("GTiff").Create(
        str(path), *size, 1, gdal.GDT_Float32, ["TILED=YES", "COMPRESS=DEFLATE"]
    )
    raster.SetGeoTransform((_EAST - _MARGIN, 1, 0, _NORTH + _ACROSS / 2, 0, -1))
    raster.SetProjection(rd_new.ExportToWkt())
    noise = 0.6 * gaussian_filter(np.random.default_rng(1).standard_normal((size[0] // 6, _ACROSS // 6)).T, 4)
    noise, y = zoom(noise.astype(np.float32), 6, order=1), _ACROSS / 2 - np.arange(0.5, _ACROSS)[:, None]
    for first in range(0, size[0], 1024):
        x = np.arange(first, min(first + 1024, size[0])) + 0.5 - _MARGIN
        levels = _ground(x, (_middle(x) - y) / _stretching(x), noise[:, first : first + 1024]).round(2)
        raster.WriteRaster(first, 0, len(x), _ACROSS, levels.astype(np.float32).tobytes())
    raster.FlushCache()


def _layers(stretches, more_soil):
    """Per parameter: the kind of geometry, and each feature's columns and coordinates."""
    length, subsoil, levels, wells, pipes = stretches * STRETCH, [], [], [], []
    for at in range(0, length, STRETCH):
        draw = np.random.default_rng(at).uniform
        for start, end, name, weight, values in _SUBSOILS:
            soil = dict(zip(_VARYING, (np.array(values) * draw(0.97, 1.03, len(values))).round(3).tolist()))
            ring = [*_beside(at + start, at + end, -60), *_beside(at + end, at + start, 160)]
            subsoil.append(
                (_SOIL | soil | more_soil | {"scenario": name, "scenario_weight": weight}, [[*ring, ring[0]]])
            )
        for x in (at + 250, at + 1100, at + 1900, at + 2600):
            curve = {
                f"h_{period}": round(level - 0.15 + 0.15 * np.cos(x / 900), 2) for period, level in _LEVELS.items()
            }
            levels.append((curve | {"wave_height": 0.45, "wave_period": 2.4}, _beside(x, x, -190)[0]))
        wells.append(
            ({"well_spacing": 10, "well_penetration": 1.0, "well_radius": 0.15}, _beside(at + 1375, at + 1725, 34))
        )
        for values, (start, end, *offsets) in _PIPES:
            pipe = dict(zip(("substance", "material", "diameter", "pressure", "depth"), values))
            pipes.append((pipe, _beside(at + start, at + end, *offsets)))
    return {
        "TRAJECTORY": ("LineString", [({"trajectory": "Long", "norm": 3000}, _beside(0, length, 0))]),
        "SUBSOIL": ("Polygon", subsoil),
        "WATER_LEVELS": ("Point", levels),
        "ENTRY_LINE": ("LineString", [({"name": "Clay pits"}, _beside(-20, length + 20, -45))]),
        "WELLS": ("LineString", wells),
        "PIPELINES": ("LineString", pipes),
    }


def write_long_dike(folder, stretches, spreads):
    """Returns the parameters with which `assess` reads it."""
    folder.mkdir(parents=True, exist_ok=True)
    parameters, crs = {"DEM": str(folder / "dem.tif")}, {"type": "name", "properties": {"name": "EPSG:28992"}}
    _write_terrain(folder / "dem.tif", stretches * STRETCH)
    for name, (kind, rows) in _layers(stretches, SPREADS if spreads else {}).items():
        features = [
            {"type": "Feature", "properties": columns, "geometry": {"type": kind, "coordinates": coordinates}}
            for columns, coordinates in rows
        ]
        parameters[name] = str(folder / f"{name.lower()}.geojson")
        collection = {"type": "FeatureCollection", "crs": crs, "features": features}
        (folder / f"{name.lower()}.geojson").write_text(json.dumps(collection), encoding="utf-8")
    return parameters
