"""The other slopes in a cross-section's strip: through its hollows, on its other subsoils, and with deeper water."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from dataclasses import dataclass, field, replace
from itertools import product
from typing import Any

import numpy as np

from ...arrays import Array, absent, groups, objects
from ...columns.results import LANDMARKS
from ...inputs.layers import serves_stability
from ...mechanisms.slope.search import REACH
from ...table import Table
from ...terrain.frames import read_sides
from ...terrain.profile import Profile
from ...terrain.strip import hollows
from ...terrain.strip.points import stored_strip
from ..piping.site import Site
from .schematisation import Slopes

#: A subsoil counts if its aquifer lies this much higher than the row's own [m].
_HIGHER, _HIGHER_IN_RASTER = 0.1, 0.3
#: A slide can come out this far in front of the deepest point of a hollow [m].
_RIM = 10.0
#: Water at its deepest has banks of 1 in this.
_BANK = 1.0
#: A slide that is centred this far past the line's end still takes some of its dike [m].
_HALF_A_SLIDE = 25.0
_OF_THE_STRIP = ("strip", "hollows", "other_soils", "exits_xz")


@dataclass(frozen=True)
class Variant:
    """A row with some other cells."""

    row: int
    cells: dict[str, Any] = field(default_factory=dict)
    #: Where it differs from the row: along the cross-section, and to the right of it.
    offset: float = np.nan
    aside: float = 0.0
    is_hollow: bool = False


def other_slopes(slopes: Slopes, rows: Array) -> list[Variant]:
    """Each hollow that a slide can reach and each subsoil with a higher aquifer, alone and together."""
    texts, found = slopes.site.reader.text("hollows"), []
    for row in rows.tolist():
        grounds = [Variant(row), *_through_hollows(slopes, row, texts[row])]
        for ground, soil in product(grounds, [Variant(row), *_on_other_subsoils(slopes, row)]):
            if ground.cells or soil.cells:
                found.append(replace(ground if ground.cells else soil, cells=ground.cells | soil.cells))
    return found


def _through_hollows(slopes: Slopes, row: int, text: str | None) -> Iterator[Variant]:
    site = slopes.site
    try:
        found = hollows.parse(text)
    except ValueError as error:
        site.reader.refuse(np.array([row]), "hollows", error)
        return
    for hollow in found:
        toe, height = site.landmarks["inner_toe"][row], _height(site, row)
        x, lifted = slopes.uplift(row)
        if hollow.offset - _RIM < toe + REACH * height or lifted[x > toe].any():
            cells: dict[str, Any] = {f"{name}_offset": hollow.landmarks.get(name, np.nan) for name in LANDMARKS}
            yield Variant(row, cells | {"profile_xz": hollow.profile.text()}, hollow.offset, hollow.aside, True)


def _height(site: Site, row: int) -> float:
    marks = np.array([site.landmarks[name][row] for name in ("inner_crest", "inner_toe")])
    return max(float(np.ptp(site.profiles[row].known().at(marks))), 2.0)


def _on_other_subsoils(slopes: Slopes, row: int) -> Iterator[Variant]:
    """Each begins at the offset of its nearest point. One that reaches the toe lies under the dike too."""
    site, own = slopes.site, slopes.numbers["aquifer_top"][row]
    soils, toe = site.subsoils, site.landmarks["inner_toe"][row]
    if site.aquifers[row] is not None:
        yield from _on_highest_sand(slopes, row)
        return
    for number, soil in enumerate(np.flatnonzero(soils.row == row)[1:], start=1):
        top = np.fmax(soils.aquifer_top[soil], site.ground_by_soil[soil] - site.cover_by_soil[soil])
        strip = site.strip(row)
        offsets = strip.offset[(strip.soil == number) & (strip.offset > 0)]
        layers = soils.layers[soil]
        is_other = serves_stability(layers) and layers != soils.layers[row]
        if is_other and offsets.min(initial=np.inf) <= toe + REACH * _height(site, row):
            line = Profile(np.array([0.0, 1.0]), np.array([top, top])).text() if np.isfinite(top) else None
            yield Variant(row, {"soil_layers": layers, "aquifer_xz": line}, float(offsets.min()))
        if top > own + _HIGHER and len(offsets):
            start = float(offsets.min())
            step = Profile(np.array([start - 1, start]), np.array([top if start <= toe + _RIM else own, top]))
            yield Variant(row, {"aquifer_xz": step.text()}, start)


def _on_highest_sand(slopes: Slopes, row: int) -> Iterator[Variant]:
    """With a raster of the aquifer: at each offset, the highest that the strip has had so far."""
    strip, own = slopes.site.strip(row), slopes.site.aquifers[row]
    higher = (strip.offset > 0) & (strip.aquifer_top > np.interp(strip.offset, own.x, own.z) + _HIGHER_IN_RASTER)
    if higher.any():
        offsets, tops = strip.offset[higher], strip.aquifer_top[higher]
        x = np.union1d(own.x, np.append(offsets, offsets.min() - 1))
        starts = np.where(offsets <= slopes.site.landmarks["inner_toe"][row] + _RIM, -np.inf, offsets)
        so_far = np.max(np.where(starts[:, None] <= x + 1e-6, tops[:, None], -np.inf), axis=0)
        line = Profile(x, np.maximum(np.interp(x, own.x, own.z), so_far))
        yield Variant(row, {"aquifer_xz": line.text()}, float(offsets.min()))


def with_deepest_water(slopes: Slopes, rows: Array) -> list[Variant]:
    """For the rows whose profile has water of unknown depth."""
    site = slopes.site
    rows = rows[~absent(site.strip_texts[rows])]
    deepest = site.all_exits(rows)[1]
    by_row = groups(deepest.row.tolist()).items()
    return [dug for row, own in by_row for dug in _dug(site, row, deepest.offset[own], deepest.ground[own])]


def with_supposed(slopes: Slopes, rows: Array, kinds: Collection[int]) -> Iterator[tuple[Variant, int]]:
    """Per kind, with the points that are only tried, as far as a slide of the stretch can reach them."""
    site, sides = slopes.site, read_sides(slopes.site.reader)
    for row in rows.tolist():
        strip = stored_strip(site.reader.table, row, site.strip_texts[row])
        for kind in (kind for kind in kinds if np.any(strip.kind == kind)):
            beside = np.maximum(sides[row, 0] - strip.aside, strip.aside - sides[row, 1])
            is_near = strip.offset - _RIM < site.landmarks["inner_toe"][row] + REACH * _height(site, row)
            own = strip.take((strip.kind == kind) & is_near & (beside < _HALF_A_SLIDE))
            yield from ((variant, kind) for variant in _dug(site, row, own.offset, own.lowest))


def _dug(site: Site, row: int, offset: Array, bed: Array) -> Iterator[Variant]:
    """The row's profile down to these beds, if any is deeper."""
    known, toe = site.profiles[row].known(), site.landmarks["inner_toe"][row]
    is_deeper = known.at(offset) > bed + _HIGHER
    if is_deeper.any():
        offset, bed = offset[is_deeper], bed[is_deeper]
        x = np.union1d(known.x, np.arange(toe, known.x[-1], 0.25))
        dug = np.min(bed[:, None] + np.abs(x - offset[:, None]) / _BANK, axis=0)
        z = np.where(x > toe, np.minimum(known.at(x), dug), known.at(x))
        yield Variant(row, {"profile_xz": Profile(x, z).text()}, float(offset.min()))


def as_table(slopes: Slopes, variants: list[Variant]) -> Table:
    """A row for each. It keeps the aquifer and the polder level that its own row took from the ground at its toe."""
    reader, rows = slopes.site.reader, np.array([variant.row for variant in variants])
    columns = {"aquifer_top": slopes.numbers["aquifer_top"][rows], "ground_level": slopes.site.general_ground[rows]}
    for name in dict.fromkeys(name for variant in variants for name in variant.cells):
        is_text = name.endswith("_xz") or name == "soil_layers"
        own = reader.text(name) if is_text else reader.numbers(name)
        cells = [variant.cells.get(name, own[variant.row]) for variant in variants]
        columns[name] = objects(cells) if is_text else np.array(cells, dtype=float)
    replaced = (reader.header(name).text for name in (*columns, *_OF_THE_STRIP) if name in reader)
    return reader.table.without(*replaced).take(rows).with_columns(columns)
