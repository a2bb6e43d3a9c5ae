"""The rules of Riskeer's importers, checked on a folder without any of our own code."""

import re

import numpy as np
from osgeo import ogr
from shapely import wkt
from shapely.geometry import LineString, Point

KEYS = ["VERSIE", "ID", "RICHTING", "DAM", "DAMHOOGTE", "VOORLAND", "DAMWAND", "KRUINHOOGTE", "DIJK", "MEMO"]
IN_ORDER = ["Maaiveld buitenwaarts", "Teen dijk buitenwaarts", "Kruin buitentalud", "Kruin binnentalud"]
IN_ORDER += ["Teen dijk binnenwaarts", "Maaiveld binnenwaarts"]


def features(path):
    dataset = ogr.Open(str(path))
    return [(feature.items(), wkt.loads(feature.GetGeometryRef().ExportToWkt())) for feature in dataset.GetLayer()]


def table(path):
    header, *rows = (line.split(";") for line in path.read_text(encoding="utf-8").splitlines())
    assert header[0] == "LOCATIONID" and len({row[0] for row in rows}) == len(rows)
    return header, {row[0]: np.array(row[1:], dtype=float).reshape(-1, 3) for row in rows}


def check_surface_lines(folder, reference):
    (header, lines), (labels, marks) = table(folder / "surfacelines.csv"), table(folder / "surfacelines.krp.csv")
    assert header[1:4] == ["X1", "Y1", "Z1"] and list(lines) == list(marks)
    for name, points in lines.items():
        span = points[-1, :2] - points[0, :2]
        along = ((points[:, :2] - points[0, :2]) @ span / np.hypot(*span)).round(2)
        assert (np.diff(along) >= 0).all()
        assert LineString(points[:, :2]).intersection(reference).geom_type == "Point"
        assert marks[name].size == len(labels) - 1
        present = {label[2:]: point for label, point in zip(labels[1::3], marks[name].tolist()) if point != [-1] * 3}
        position = {label: points.tolist().index(point) for label, point in present.items()}
        order = [position[label] for label in IN_ORDER]
        assert order == sorted(order) and order[1] < order[4]
    return lines


def check_sections(folder, reference):
    names, lines = zip(*((cells["Vaknaam"], line) for cells, line in features(folder / "sections.shp")))
    assert all(names) and abs(sum(line.length for line in lines) - reference.length) <= 1
    starts, ends = ([Point(line.coords[end]) for line in lines] for end in (0, -1))
    before, after = [Point(reference.coords[0]), *ends], [*starts, Point(reference.coords[-1])]
    assert all(one.distance(other) < 1 and reference.distance(other) <= 1 for one, other in zip(before, after))
    return names


def check_profiles(folder, reference):
    """Per ID: the keys, and the dike's points."""
    found = {}
    for cells, point in features(folder / "dikeprofiles.shp"):
        assert cells["ID"].isalnum() and cells["ID"] not in found and cells["Naam"] and isinstance(cells["X0"], float)
        assert reference.distance(point) <= 1
        text = (folder / f"{cells['ID']}.prfl").read_text().partition("MEMO")[0] + "MEMO"
        keys = re.findall(r"^([A-Z]+)\t?(.*)$", text, re.MULTILINE)
        assert [key for key, _ in keys] == KEYS
        keys = dict(keys)
        assert (keys["VERSIE"], keys["ID"]) == ("4.0", cells["ID"]) and 0 <= float(keys["RICHTING"]) <= 360
        dike = np.array(text.partition("DIJK")[2].split()[1:-1], dtype=float).reshape(int(keys["DIJK"]), 3)
        assert (np.diff(dike[:, 0]) > 0).all() and all(0.5 <= f <= 1 for f in dike[:, 2])
        found[cells["ID"]] = (keys, dike)
    return found


def is_computable(dike):
    """The limits of the overtopping kernel, with its margin."""
    gradient = np.diff(dike[:, 1]) / np.diff(dike[:, 0])
    slope, berm = (gradient >= 1 / 8 - 0.0025) & (gradient <= 1.0025), (gradient >= 0) & (gradient <= 1 / 15 + 0.0025)
    return bool((slope | berm).all() and slope[0] and slope[-1] and berm.sum() <= 2)
