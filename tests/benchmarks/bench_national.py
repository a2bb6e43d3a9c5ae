"""All Dutch trajectories at 25 m with a standard profile, in one call."""

from osgeo import gdal
from support import shared
from support.cases import AKKERMAN_SOILS, GUMBEL, SHAPE, SOIL
from support.measure import command_line


def assessed(folder, where):
    given = ", ".join(f"{v!r} as {k}" for k, v in (SHAPE | SOIL | GUMBEL | AKKERMAN_SOILS).items() if v is not None)
    query = f"select *, {given} from normtrajecten where {where}"
    source = str(shared("data/national/normtrajecten.shp"))
    gdal.VectorTranslate(str(folder / "lines.geojson"), source, SQLStatement=query, SQLDialect="sqlite")
    lines = gdal.OpenEx(str(folder / "lines.geojson"))
    kilometres = sum(feature.GetGeometryRef().Length() for feature in lines.GetLayer(0)) / 1000
    outputs = (f"OUT_{name}=out.gpkg" for name in ("SECTIONS", "CROSS_SECTIONS", "SUMMARY"))
    time, megabytes = command_line(folder, "run", "assess", "TRAJECTORY=lines.geojson", "LAND_SIDE=right", *outputs)
    print(f"\n{kilometres:.0f} km in {time:.0f} s, {megabytes:.0f} MB")
    return time / kilometres, megabytes


def test_the_whole_country(tmp_path_factory):
    (part, _), (whole, megabytes) = (assessed(tmp_path_factory.mktemp("national"), w) for w in ("rowid % 4 = 0", "1"))
    assert megabytes < 2000 and whole < 1.25 * part
