"""A new berm, built onto the profile and the strip of a cross-section.

Its top lies `thickness` above the toe. It fills every hollow up to `length` behind the toe, and falls at 1:3 to the
toe's level there. From then on it is ground like any other: the toe has moved, and every check sees that.
"""

from __future__ import annotations

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from shapely.geometry import LineString, Point

from ..arrays import Array, first_known
from ..columns.pairs import read_pairs
from ..columns.reader import Reader
from ..errors import InputError
from ..language import Text
from ..messages import terrain as say
from ..progress import SILENT, Progress
from ..table import Table
from .frames import Frames, read_landmarks, read_profiles, read_sides
from .line.polyline import simple_shapes
from .profile import Profile
from .strip import hollows
from .strip.points import GIVEN, LOWEST, POND, STEP, TILE, Strip, probes, stored_strip, unreadable

END_SLOPE = 3.0  # horizontal per vertical
#: A polygon that starts this little behind the toe still lies against the dike [m].
AT_THE_TOE = 3.0
_STEP = 0.1  # m


def surface(from_toe: Array, toe_level: Array | float, thickness: Array | float, length: Array | float) -> Array:
    """The berm's own level; minus infinity behind it.

    >>> surface(np.array([0.0, 17.0, 21.0]), 1.0, 2.0, 20.0).tolist()
    [3.0, 2.0, -inf]
    """
    return np.where(from_toe < length, toe_level + np.minimum(thickness, (length - from_toe) / END_SLOPE), -np.inf)


def under_berm(
    points: Strip, from_toe: Array, toe_level: Array | float, thickness: Array | float, length: Array | float
) -> Strip:
    """The points of a strip, behind the dike. A tile that reaches past the berm's end is bare there."""
    is_partly = (points.kind == LOWEST) & (from_toe < length) & (from_toe + TILE >= length)
    moved = np.where(is_partly, length - from_toe, 0.0)
    level = surface(np.where(is_partly, np.inf, from_toe), toe_level, thickness, length)
    return replace(
        points,
        kind=np.where(points.kind == GIVEN, STEP, points.kind),
        offset=points.offset + moved,
        ground=np.maximum(points.ground, level),
        deepest=np.where(
            points.deepest < level,
            np.where(np.isnan(points.ground) | (points.ground > level), level, np.nan),
            points.deepest,
        ),
        path=points.path + moved,
        base=points.base + length,
    )


def _raised(
    profile: Profile, marks: dict[str, float], toe_level: float, thickness: float, length: float
) -> tuple[Profile, dict[str, float]]:
    known, crest, toe = profile.known(), marks["inner_crest"], marks["inner_toe"]
    end = toe + length
    x = np.unique(np.concatenate([known.x, np.arange(crest, end, _STEP), [end - 0.01, end]]))
    ground = np.interp(x, known.x, known.z)
    berm = np.minimum(surface(x - toe, toe_level, thickness, length), known.at(crest))
    berm[x <= crest] = -np.inf
    start = min(np.fmin(marks.get("berm_start", np.nan), x[berm > ground].min(initial=toe)), toe)
    edge = max(end - END_SLOPE * thickness, start + _STEP)
    moved = {name: at for name, at in marks.items() if not name.startswith("ditch")}
    if marks.get("ditch_bottom_polder", np.nan) > end:
        moved |= {name: max(at, end) for name, at in marks.items() if name.startswith("ditch")}
    moved |= {"berm_start": float(start), "berm_edge": float(edge), "inner_toe": end}
    return Profile(x, np.maximum(ground, berm)).simplified(_STEP / 20), moved


def built(reader: Reader, thickness: Array, length: Array) -> Table:
    """The table with a berm on each row that has a profile and both sizes. Given exits stay, beside the search."""
    table, profiles, sides = reader.table, read_profiles(reader), read_sides(reader)
    marks = {name: offsets.copy() for name, offsets in read_landmarks(reader).items()}
    texts = {name: reader.text(name) for name in ("profile_xz", "strip", "hollows", "exits_xz")}
    has_profile = np.array([profile is not None for profile in profiles], dtype=bool) & np.isfinite(marks["inner_toe"])
    rows, general = np.flatnonzero(has_profile & (thickness > 0) & (length > 0)), reader.numbers("ground_level").copy()
    for row in rows.tolist():
        known, sizes, toe = profiles[row].known(), (thickness[row], length[row]), marks["inner_toe"][row]
        general[row] = first_known(general[row], known.at(toe))
        strip = stored_strip(table, row, texts["strip"][row])
        texts["strip"][row] = _strip(strip, texts["exits_xz"][row], known, toe, sides[row], *sizes)
        try:
            beside = hollows.parse(texts["hollows"][row])
        except ValueError:
            raise unreadable(table, row, "hollows") from None
        others = [
            replace(hollow, profile=profile, landmarks=moved)
            for hollow in beside
            for profile, moved in [_raised(hollow.profile, hollow.landmarks, float(known.at(toe)), *sizes)]
        ]
        profile, moved = _raised(
            known, {name: offsets[row] for name, offsets in marks.items()}, float(known.at(toe)), *sizes
        )
        texts["profile_xz"][row], texts["hollows"][row], texts["exits_xz"][row] = (
            profile.text(),
            hollows.text(others),
            None,
        )
        for name, offsets in marks.items():
            offsets[row] = moved.get(name, np.nan)
    shift = np.zeros(len(table))
    shift[rows] = length[rows]
    columns = {name: values for name, values in texts.items() if name in reader or name == "strip"}
    columns |= {f"{name}_offset": offsets for name, offsets in marks.items()} | {"ground_level": general}
    # What is measured from the toe moves with it.
    for name, sign in (("dike_width", 1), ("seepage_length", 1), ("well_from_toe", -1)):
        columns |= {name: reader.numbers(name) + sign * shift} if name in reader else {}
    return table.with_columns(columns)


def _strip(
    strip: Strip, given: str | None, known: Profile, toe: float, sides: Array, thickness: float, length: float
) -> str | None:
    if given is not None and not np.any(strip.kind == GIVEN):
        x, z = read_pairs(given.replace("null", "NaN")).T
        strip = Strip.joined(strip, Strip.of(GIVEN, x, 0.0, z))
    # A berm ends with its stretch, and fills no pond past the line's end.
    is_behind = strip.is_exit | ((strip.kind == POND) & (strip.aside >= sides[0]) & (strip.aside <= sides[1]))
    behind = strip.take(is_behind)
    on_profile = np.where(behind.kind == GIVEN, np.interp(behind.offset, known.x, known.z), np.nan)
    behind = replace(behind, ground=first_known(behind.ground, on_profile))
    from_toe = first_known(behind.path - behind.base, behind.offset - toe)
    strip = Strip.joined(strip.take(~is_behind), under_berm(behind, from_toe, float(known.at(toe)), thickness, length))
    return strip.text() if len(strip) else None


def with_berms(table: Table, berms: Table, progress: Progress = SILENT) -> Table:
    """A cross-section gets the thinnest and the shortest berm along its stretch, if there is one all along it."""
    reader, drawn = Reader(table, "berms", progress), Reader(berms, "berms", progress)
    frames, sides, toe = Frames.read(reader), read_sides(reader), reader.numbers("inner_toe_offset")
    frames.require(table, Text("a layer of berms"))
    shapes, sizes = _read(drawn)
    boxes = np.array([shape.bounds for shape in shapes]).reshape(-1, 4)
    (thickness, length), used = np.full((2, len(table)), np.nan), set()
    for row in np.flatnonzero(np.isfinite(toe + frames.normal[:, 0])).tolist() if shapes else ():
        aside = probes(sides[row], spacing=5.0)
        ends = [
            frames.places(row, np.full(len(aside), at), aside) for at in (toe[row], reader.numbers("offset_to")[row])
        ]
        low, high = np.min(ends, axis=(0, 1)), np.max(ends, axis=(0, 1))
        near = np.flatnonzero(np.all((boxes[:, :2] <= high) & (boxes[:, 2:] >= low), axis=1)).tolist()
        found = _along_the_stretch(ends, {number: shapes[number] for number in near}) if near else []
        met = {span.number for spans in found for span in spans}
        if met and all(found):
            thickness[row] = min(_thinnest(spans, sizes) for spans in found)
            length[row] = round(min(max(span.end for span in spans) for spans in found), 2)
            used |= met
        elif met:
            reader.notes.add(row, say.BERM_PARTLY)
    for number in sorted(set(range(len(shapes))) - used):
        progress.warn(
            Text(
                "The berm in {place} lies against the toe of no whole stretch, and is not built.",
                place=berms.place(number),
            )
        )
    reader.notes.add(np.isfinite(length), lambda row: say.BERM_BUILT(thickness=thickness[row], length=length[row]))
    return reader.notes.write(built(reader, thickness, length))


def _read(drawn: Reader) -> tuple[list, Array]:
    berms = drawn.table
    if len(berms):
        drawn.require("berm_thickness")
    thickness = drawn.numbers("berm_thickness")
    for row, shape in enumerate(berms.shapes()):
        if shape is None or not shape.area:
            raise InputError("In {place}: draw the berm as a polygon.", place=berms.place(row))
        if not 0 < thickness[row] <= 10:
            raise InputError(
                "In {place}: give a thickness above 0 and up to 10 m.", place=berms.place(row, "berm_thickness")
            )
    return [shape.buffer(0) for shape in berms.shapes()], thickness


class _Span(NamedTuple):
    """Where one berm lies on a line from the toe."""

    start: float
    end: float
    number: int


def _along_the_stretch(ends: list[Array], shapes: dict[int, Any]) -> list[list[_Span]]:
    """Per probe, as `_against_the_toe`. A berm along all of it is not thinned by the corner of a neighbour's."""
    lines = [LineString(pair) for pair in zip(*ends)]
    found = [_against_the_toe(line, shapes) for line in lines]
    met = [{span.number for span in spans} for spans in found]
    everywhere = set(shapes).intersection(*met)
    if all(everywhere == numbers for numbers in met):
        return found
    alone = [_against_the_toe(line, {number: shapes[number] for number in everywhere}) for line in lines]
    return alone if all(alone) else found


def _against_the_toe(probe: LineString, shapes: dict[int, Any]) -> list[_Span]:
    """The berms that follow each other along a line from the toe, without a break."""
    spans = sorted(
        _Span(min(ends), max(ends), number)
        for number, shape in shapes.items()
        for part in simple_shapes(shape.intersection(probe))
        if part.length
        for ends in [[probe.project(Point(part.coords[end])) for end in (0, -1)]]
    )
    joined = list[_Span]()
    for span in spans:
        if span.start <= max((own.end for own in joined), default=AT_THE_TOE) + 0.01:
            joined.append(span)
    return joined


def _thinnest(spans: list[_Span], sizes: Array) -> float:
    """Where berms overlap, the ground is as high as the thickest."""
    edges = np.unique([(span.start, span.end) for span in spans])
    middles = ((edges[1:] + edges[:-1]) / 2)[np.diff(edges) > 0.02]
    heights = [max(sizes[span.number] for span in spans if span.start <= x <= span.end) for x in middles]
    return float(min(heights, default=min(sizes[span.number] for span in spans)))
