"""A folder of a user's files, and runs in it that leave no file open."""

import sqlite3
from contextlib import closing
from pathlib import Path

from dikescan.processing import headless
from osgeo import gdal

from .cases import DIKE, ROW


def enter(tmp_path, monkeypatch):
    """A folder with a piping table, and a GeoPackage with the user's dike."""
    monkeypatch.chdir(tmp_path)
    write_table("exit.csv")
    Path("dike.csv").write_text(
        f'WKT,{",".join(DIKE)}\n"LINESTRING (150000 450000, 150100 450000)",{",".join(map(str, DIKE.values()))}'
    )
    gdal.VectorTranslate(
        "p.gpkg", "dike.csv", layerName="dike", dstSRS="EPSG:28992", reproject=False, geometryType="LINESTRING"
    )
    return tmp_path


def write_table(name, /, **columns):
    lines = [",".join([*columns, *ROW])]
    lines += [",".join([*own, *map(str, ROW.values())]) for own in (zip(*columns.values()) if columns else [()])]
    Path(name).write_text("\n".join(lines))
    return name


def piping(output, source="exit.csv", **more):
    return headless.run("piping", {"INPUT": source, "OUTPUT": output} | more)["OUTPUT"]


def cut(output, source="p.gpkg|layername=dike", **more):
    return headless.run("crosssections", {"TRAJECTORY": source, "LAND_SIDE": "right", "OUTPUT": output} | more)[
        "OUTPUT"
    ]


def query(path, statement):
    with closing(sqlite3.connect(path)) as opened, opened:
        return opened.execute(statement).fetchall()
