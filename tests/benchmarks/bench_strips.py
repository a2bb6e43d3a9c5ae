"""Cutting and piping against release f16d6fb, the doubts on real terrain, and the joins to many polygons."""

import subprocess
import sys
import time
from collections import Counter

import numpy as np
import pytest
from dikescan.core.inputs.attach import Data, attach
from dikescan.core.notes import codes_in
from dikescan.core.settings import Settings
from osgeo import gdal
from shapely.geometry import box
from support import shared
from support.cases import SOIL, sections, table, trapezium
from support.layers import assess, case_48_1, column, layer
from support.measure import installed

#: Runs in either release. For each line that it reads, it prints the time of one run and the peak memory.
SCRIPT = """
import re, sys, time
import numpy as np
from shapely.geometry import LineString
from dikescan.core.checks.piping import check_piping
from dikescan.core.settings import Settings
from dikescan.core.table import Table
from dikescan.core.terrain.crosssections import cut
from dikescan.processing.raster import RasterSampler

x = np.arange(100, float(sys.argv[2]) - 100, 25)
soil = dict(polder_level=-0.5, cover_weight=18.0, aquifer_thickness=30.0, aquifer_k=2e-4, d70=3e-4, aquifer_top=-4.0)
line = LineString(np.column_stack([x, 120 * np.sin(2 * np.pi * x / 2500)]))
dike = Table.of("dike", dict(soil, hinterland_c=300.0, norm=10_000, level_loc=2.2, level_scale=0.15), [line])
settings = Settings(land_side="right")
for _ in sys.stdin:
    start = time.perf_counter()
    checked = check_piping(cut(dike, settings, RasterSampler("dem", sys.argv[1], None)), settings)
    each = (time.perf_counter() - start) / len(checked) * 1e3
    assert np.isfinite(checked["beta_piping"]).all()
    # getrusage would give the peak of pytest, from which this process was forked.
    peak = re.search("VmHWM:(.*)kB", open("/proc/self/status").read())[1]
    print(each, int(peak) / 1024, flush=True)
"""


@pytest.fixture(scope="module")
def release(tmp_path_factory):
    return installed("f16d6fb", tmp_path_factory.mktemp("release"))


def terrain(folder, tiles, with_water):
    """A winding dike with a ditch along it, a ditch across every 60 m, and 2 cm of noise, in tiles of 2.5 km."""
    x, y = np.arange(0.25, 2500, 0.5), 320 - np.arange(0.25, 640, 0.5)[:, None]
    middle = 120 * np.sin(2 * np.pi * x / 2500)
    offset = (middle - y) / np.hypot(1, np.gradient(middle, x))
    ditches = np.clip(3 - np.abs(offset - 30), 0, 1.2) + np.clip(2 - np.abs(x % 60 - 30), 0, 1) * (offset > 30)
    z = (trapezium(offset) - ditches + np.random.default_rng(0).normal(0, 0.02, offset.shape)).round(2)
    z[with_water & ((z < -0.5) | (offset < -60))] = -9999
    for number in range(tiles):
        options = ["TILED=YES", "COMPRESS=DEFLATE"]
        tile = gdal.GetDriverByName("GTiff").Create(
            str(folder / f"{number}.tif"), *z.shape[::-1], 1, gdal.GDT_Float32, options
        )
        tile.SetGeoTransform((2500 * number, 0.5, 0, 320, 0, -0.5))
        tile.WriteRaster(0, 0, *z.shape[::-1], z.astype(np.float32).tobytes())
        tile = None
    gdal.BuildVRT(str(folder / "dem.vrt"), [str(folder / f"{number}.tif") for number in range(tiles)]).FlushCache()
    return folder / "dem.vrt"


def started(dem, length, before=None):
    script = SCRIPT if before is None else f"import sys; sys.path.insert(0, {str(before)!r})\n{SCRIPT}"
    command = [sys.executable, "-P", "-c", script, dem, str(length)]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)


def measured(process):
    print(file=process.stdin, flush=True)
    return tuple(map(float, process.stdout.readline().split()))


@pytest.mark.parametrize("with_water", [False, True])
def test_cutting_and_piping_against_the_release(release, tmp_path, with_water):
    """The two take turns, so that a busy spell of the machine hits both, and the least time of each counts."""
    dem = terrain(tmp_path, 8, with_water)
    with started(dem, 5000, release) as before, started(dem, 5000) as now:
        turns = np.array([(measured(before), measured(now)) for _ in range(30)])
    with started(dem, 20_000) as longer:
        _, large = measured(longer)
    (old, new), small = turns[..., 0].min(axis=0), turns[0, 1, 1]
    print(f"\nWater {with_water}: {new:.2f} ms a cross-section for {old:.2f}, ratio {new / old:.2f}")
    print(f"The median of the turns' own ratios is {np.median(turns[:, 1, 0] / turns[:, 0, 0]):.2f}")
    print(f"{small:.0f} MB for 5 km, {large:.0f} MB for 20 km")
    assert new / old < 2 and large < 1.5 * small


def test_joins_to_polygons_grow_linearly():
    times = []
    for length in (100_000, 400_000):
        rows, starts = sections(length), range(0, length, 200)
        subsoil = table(SOIL, [box(start - 10, -300, start + 190, 300) for start in starts])
        start = time.process_time()
        attach(rows, Data(subsoil=subsoil), Settings())
        times.append(time.process_time() - start)
    print(f"\n100 km: {times[0]:.1f} s, 400 km: {times[1]:.1f} s, ratio {times[1] / times[0]:.1f}")
    assert times[1] / times[0] < 5


def count_doubts(name, cross_sections):
    judged = np.isfinite(column(cross_sections, "pf_piping"))
    found = Counter(code for cell in column(cross_sections, "doubts")[judged] for code in codes_in(cell))
    print(f"\n{name}: {judged.sum()} cross-sections with a result; {dict(found.most_common())}")
    assert judged.any()


def test_the_doubts_of_48_1(qgis):
    count_doubts("48-1", assess(**case_48_1())["OUT_CROSS_SECTIONS"])


def test_the_doubts_of_36_2(qgis):
    """Real AHN profiles on the national line, with an invented 3 m of clay, and water 1.2 m under the crest."""
    from qgis.core import QgsVectorLayer

    national = QgsVectorLayer(str(next(shared("data/national").glob("*.shp"))))
    line = next(f for f in national.getFeatures() if f["traject-id"] == "36-2").geometry().asWkt()
    soil = {name: value for name, value in SOIL.items() if name not in ("aquifer_top", "polder_level")}
    dike = soil | {
        "cover_thickness": 3.0,
        "hinterland_c": 100.0,
        "norm": 10_000,
        "level_loc": 10.0,
        "level_scale": 0.25,
    }
    found = assess(
        TRAJECTORY=layer("MultiLineString", dike, [line]), PROFILES=shared("data/36-2/profiles.csv"), LAND_SIDE="left"
    )
    count_doubts("36-2", found["OUT_CROSS_SECTIONS"])
    notes = [note or "" for note in column(found["OUT_CROSS_SECTIONS"], "note")]
    print({words: sum(words in note for note in notes) for words in ("water without data", "as deep as it can be")})
