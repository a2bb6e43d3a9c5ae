"""D-Stability files for the tests: exported from a plain dike, and changed part by part."""

import io
import json
import math
import zipfile
from collections import Counter
from functools import cache
from pathlib import Path

from dikescan.core.checks.stability.check import check_stability
from dikescan.core.formats.stix.exporting import stix_files
from dikescan.core.formats.stix.importing import read_stix
from dikescan.core.settings import Settings
from dikescan.core.table import Table
from shapely.geometry import Polygon
from shapely.ops import unary_union

NORM = Settings(norm=3000, trajectory_length=10000, reach_land=60)
DIKE = {
    **{"crest_level": 5.0, "ground_level": 0.0, "water_level": 4.0, "polder_level": -0.5, "aquifer_top": -4.0},
    **{"dike_type": "clay", "daily_phreatic_level": 1.0, "response": 0.4},
    **{"core_weight": 18.0, "core_friction": 30.0, "core_cohesion": 4.0},
    **{"cover_weight": 16.0, "cover_su_ratio": 0.3, "cover_su_exponent": 0.8, "cover_pop": 25.0},
    **{"aquifer_weight": 20.0, "aquifer_friction": 33.0},
}


def parts_of(content):
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        return {n.replace("\\", "/"): json.loads(archive.read(n)) for n in archive.namelist() if n.endswith(".json")}


def exported(rows, settings=NORM):
    return stix_files(rows, settings, Path("absent"))


@cache
def _plain():
    return next(iter(exported(Table.of("dike", DIKE)).values()))


def plain():
    """The parts of `DIKE`. Those of its second stage, the flood, end in _1; its layers are core, cover and aquifer."""
    return parts_of(_plain())


def saved(parts, path):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, part in parts.items():
            archive.writestr(name, part if isinstance(part, bytes) else json.dumps(part))
    return path


def checked(path, settings=NORM, **columns):
    """The first row of the file, imported and checked."""
    table = check_stability(read_stix(path).with_columns(columns), settings)
    return {name: cells[0] for name, cells in table.columns.items()}


def line(*points):
    return [{"X": x, "Z": z} for x, z in points]


def walk(part):
    """Each dictionary in a part."""
    if isinstance(part, dict):
        yield part
    for child in part.values() if isinstance(part, dict) else part if isinstance(part, list) else ():
        yield from walk(child)


def assert_tiled(parts):
    """Each edge of a layer is also one of exactly one other, or lies on the outline; and that has no holes."""
    for geometry in (part for name, part in parts.items() if name.startswith("geometries")):
        rings = [[(point["X"], point["Z"]) for point in layer["Points"]] for layer in geometry["Layers"]]
        polygons = list(map(Polygon, rings))
        whole = unary_union(polygons)
        assert all(own.is_valid for own in polygons) and whole.geom_type == "Polygon" and not whole.interiors
        assert abs(whole.area - sum(own.area for own in polygons)) < 1e-6
        edges = Counter(frozenset(edge) for ring in rings for edge in zip(ring, ring[1:] + ring[:1]))
        outline = sum(math.dist(*edge) for edge, count in edges.items() if count == 1)
        assert max(edges.values()) <= 2 and abs(outline - whole.length) < 1e-6
