"""CPT files as a layer table: a point for each layer of each CPT."""

from __future__ import annotations

import json
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
from shapely.geometry import Point

from ...arrays import runs
from ...errors import InputError
from ...inputs.layered.soundings import dike_sand
from ...language import Text, tr
from ...progress import SILENT, Progress
from ...table import Table
from . import robertson
from .bro import read_bro
from .cpt import LARGEST_FILE, Cpt, UnusableError
from .gef import read_gef
from .rows import as_table

MOST_FILES = 10_000
_SUFFIXES = (".gef", ".xml")
#: The cone resistance is stored as its mean over this height [m].
_TRACE_STEP = 0.1
#: The same name this near [m], with a cone resistance that differs by less than this share, is the same test.
_SAME_PLACE, _SAME_CONE = 1.0, 0.02
_THINNEST_AQUIFER = 0.5  # m
_SOILS = {
    robertson.UNMEASURED: Text("no readings"),
    2: Text("peat or organic clay"),
    3: Text("clay to silty clay"),
    4: Text("silt mixture"),
    5: Text("sand mixture"),
    6: Text("sand to silty sand"),
    7: Text("gravelly or dense sand"),
}


def read_soundings(path: Path, ground: float = np.nan, progress: Progress = SILENT) -> Table:
    """Of a file or a folder. With the hinterland's `ground`, sand in the dike's body is marked as no aquifer."""
    rows: list[dict[str, Any]] = []
    points: list[Point] = []
    for cpt in _distinct(read_cpts(path, progress)):
        rows += _layers(cpt, ground)
        points += [Point(cpt.x, cpt.y)] * (len(rows) - len(points))
        if cpt.surface == 0:
            progress.warn(Text("CPT {name} starts at exactly 0 m NAP. Check that it was levelled.", name=cpt.name))
    if not rows:
        raise InputError("'{path}' holds no CPT as GEF or as BRO XML that can be used. Choose another.", path=path)
    progress.info(Text("Read {count} CPTs.", count=len({row["sounding"] for row in rows})))
    return as_table(path.stem, rows, points)


def read_cpts(path: Path, progress: Progress = SILENT) -> Iterator[Cpt]:
    """A damaged file stops a folder too: it may be the one that shows the sand."""
    if not path.is_dir():
        yield from _of_file(path, progress)
        return
    files = sorted(
        file
        for file in path.rglob("*")
        if file.suffix.lower() in _SUFFIXES and not file.name.startswith("._") and file.is_file()
    )
    if len(files) > MOST_FILES:
        raise InputError("'{path}' holds more than {most} files. Choose a smaller folder.", path=path, most=MOST_FILES)
    for archive in sorted(file.name for file in path.rglob("*") if file.suffix.lower() == ".zip"):
        progress.warn(Text("'{file}' is not read. Unpack it if it holds CPTs.", file=archive))
    for number, file in enumerate(files):
        progress.reach(number / len(files))
        try:
            yield from _of_file(file, progress.silent())
        except UnusableError as error:
            progress.warn(Text("Left out: {reason}", reason=error.args[0]))


def _of_file(path: Path, progress: Progress) -> list[Cpt]:
    if not path.is_file():
        raise InputError("'{path}' is no file. Check the path.", path=path)
    if path.stat().st_size > LARGEST_FILE:
        raise UnusableError(
            Text(
                "'{file}' is larger than {size:g} MB, which no CPT is. Choose another file.",
                file=path.name,
                size=LARGEST_FILE / 1e6,
            )
        )
    if not path.stat().st_size:
        raise InputError("'{file}' is cut short. Copy it again, or ask for the original file.", file=path.name)
    return read_bro(path, progress) if path.suffix.lower() == ".xml" else [read_gef(path)]


def _distinct(cpts: Iterator[Cpt]) -> Iterator[Cpt]:
    """The BRO delivers each test in both formats. Other tests with one name get a number."""
    seen: dict[str, list[tuple[float, ...]]] = {}
    for cpt in cpts:
        others, own = seen.setdefault(cpt.name, []), (cpt.x, cpt.y, cpt.depth[-1], cpt.surface, cpt.cone.mean())
        margins = (_SAME_PLACE, _SAME_PLACE, _SAME_PLACE, _TRACE_STEP, _SAME_CONE * abs(own[-1]))
        if not any(np.all(np.abs(np.subtract(own, other)) <= margins) for other in others):
            others.append(own)
            yield cpt if len(others) == 1 else replace(cpt, name=f"{cpt.name} ({len(others)})")


def _marks(strata: list[robertson.Stratum]) -> list[bool | None]:
    """Whether each is an aquifer. A CPT cannot tell that of a sand mixture, nor of a thin sand: it may be a lens."""
    marks = [None if own.zone in (robertson.UNMEASURED, robertson.SAND_MIXTURE) else False for own in strata]
    for start, stop in runs(np.array([own.zone >= robertson.SAND for own in strata], dtype=bool)):
        is_thick = strata[stop - 1].bottom - strata[start].top >= _THINNEST_AQUIFER
        marks[start:stop] = [is_thick or None] * (stop - start)
    return marks


def _layers(cpt: Cpt, ground: float) -> list[dict[str, Any]]:
    layers: list[dict[str, Any]] = []
    strata = robertson.strata(cpt)
    for stratum, mark in zip(strata, _marks(strata)):
        top, bottom = (round(float(cpt.surface - depth), 2) for depth in (stratum.top, stratum.bottom))
        layer = {"sounding": cpt.name, "layer": tr(_SOILS[stratum.zone]), "top_level": top, "bottom_level": bottom}
        layer["is_aquifer"] = mark
        layer |= {"robertson_zone": stratum.zone or None, "cone_weight": round(stratum.weight, 1)}
        layers += [layer | {"cone_trace": _trace(cpt, stratum)}] if top > bottom else []
    for number in dike_sand(layers, ground) if layers else ():
        layers[number]["is_aquifer"] = False
    return [layer | {"is_aquifer": {True: "yes", False: "no"}.get(layer["is_aquifer"])} for layer in layers]


def _trace(cpt: Cpt, stratum: robertson.Stratum) -> str | None:
    own = (cpt.depth >= stratum.top) & (cpt.depth < stratum.bottom)
    step = np.unique((cpt.depth[own] - stratum.top) // _TRACE_STEP, return_inverse=True)[1]
    level, cone = (np.bincount(step, values[own]) / np.bincount(step) for values in (cpt.surface - cpt.depth, cpt.cone))
    return json.dumps(np.column_stack([level, cone]).round(2).tolist(), separators=(",", ":")) if own.any() else None
