"""A user's characteristic points, toe lines and exit points, which go before what is detected."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy.spatial import cKDTree

from ..arrays import Array, absent, first_known, groups, lowest_per_group, objects
from ..columns.headers import split
from ..columns.reader import Reader
from ..columns.results import LANDMARKS
from ..columns.vocabulary import SUBSOIL
from ..errors import InputError
from ..language import Text
from ..messages import Said, data
from ..messages import terrain as say
from ..notes import Notes
from ..progress import Progress
from ..table import Table
from .detection import Landmarks
from .line.polyline import lines_in, right_of, simple_shapes
from .profile import Profile
from .strip.exitvalues import doubt_the_spreads, exit_grounds, longest_foreland, shortest_foreland
from .strip.points import GIVEN, NO_POINTS, TILE, Strip

_DUTCH = {
    "outer_toe": "buitenteen but teen_dijk_buitenwaarts",
    "outer_crest": "buitenkruin buitenkruinlijn buk kruin_buitentalud",
    "inner_crest": "binnenkruin binnenkruinlijn bik kruin_binnentalud",
    "berm_start": "insteek_binnenberm",
    "berm_edge": "kruin_binnenberm",
    "inner_toe": "binnenteen bit teen_dijk_binnenwaarts",
    "ditch_edge_dike": "insteek_sloot_dijkzijde",
    "ditch_bottom_dike": "slootbodem_dijkzijde",
    "ditch_bottom_polder": "slootbodem_polderzijde",
    "ditch_edge_polder": "insteek_sloot_polderzijde",
}
_LABELS = {word: name for name, words in _DUTCH.items() for word in (name, *words.split())}
_OF_THE_PATH = ("seepage_length", "foreland_length", "dike_width", "exit_from_toe")
_MAIN = ("outer_toe", "outer_crest", "inner_crest", "inner_toe")
#: A given outer toe this far beyond the data lies under water, and the water's edge stands in for it [m].
_UNDER_WATER = 30.0
#: An exit point may have these of its own.
_AT_THE_EXIT = tuple(column for column in SUBSOIL if column.name not in ("ground_level", *_OF_THE_PATH))
#: An exit point this far behind the end of a cross-section is still of this dike [m].
_INLAND = 1000.0
_ON_TOP = 0.2  # m under the highest point


@dataclass(frozen=True)
class Marks:
    points: Table | None = None
    outer_toe: Table | None = None
    inner_toe: Table | None = None
    exits: Table | None = None


@dataclass(frozen=True)
class Places:
    """Of all cross-sections."""

    origin: Array
    normal: Array
    reach: Array  # (row, 2): offsets
    sides: Array  # (row, 2): how far its stretch reaches to the left (negative) and to the right of its line
    survey: Array  # the name of its surveyed profile, or None

    @cached_property
    def stretch(self) -> Array:
        return self.sides[:, 1] - self.sides[:, 0]

    def corners(self, row: int) -> Array:
        along, across = np.meshgrid(self.reach[row], self.sides[row])
        return self.origin[row] + np.outer(along, self.normal[row]) + np.outer(across, right_of(self.normal[row]))

    def locate(self, reader: Reader) -> tuple[Array, Array, Array]:
        """Per point: the cross-section in whose stretch it lies or -1, its offset, and how far it is to the right."""
        table = reader.table
        members = [next(simple_shapes(shape), None) for shape in table.shapes()]
        if any(member is not None and member.geom_type != "Point" for member in members):
            raise InputError(
                "Layer '{layer}' holds no points. Choose a layer of points, or a table with x and y.", layer=table.name
            )
        if not table.has_shapes() and len(table):
            reader.require("x")
            reader.require("y")
        points = np.column_stack([reader.numbers("x"), reader.numbers("y")])
        for row, member in enumerate(members):
            points[row] = points[row] if member is None else member.coords[0][:2]
        near = cKDTree(self.origin).query(np.nan_to_num(points), range(1, min(8, len(self.origin)) + 1))[1]
        # Surveys may cross each other in a bend, so a point that names its own goes to that one.
        named = {name: row for row, name in enumerate(self.survey) if name}
        own = np.array([named.get(name, -1) for name in reader.text("profile_id")], dtype=int)[:, None]
        near = np.where(own >= 0, own, near)
        gap, every = points[:, None] - self.origin[near], np.arange(len(points))
        to_right = np.sum(gap * right_of(self.normal)[near], axis=2)
        aside = np.abs(to_right)
        offset = np.sum(gap * self.normal[near], axis=2)
        aside[~((offset >= self.reach[near, 0]) & (offset <= self.reach[near, 1]))] = np.inf
        best = aside.argmin(axis=1)
        rows, aside = near[every, best], aside[every, best]
        # In a bend the stretches fan out, and leave room between them.
        return (
            np.where(aside <= np.where(own[:, 0] >= 0, 1e4, self.stretch[rows]), rows, -1),
            offset[every, best],
            to_right[every, best],
        )

    def crossing(self, lines: Table) -> Array:
        """The offset at which each cross-section meets the lines, nearest to the dike line."""
        drawn = [line for shape in lines.shapes() for line in lines_in(shape)]
        if not drawn:
            raise InputError("Layer '{layer}' holds no lines. Choose the layer with the toe line.", layer=lines.name)
        found, ends = (
            np.full(len(self.origin), np.inf),
            self.origin[:, None] + self.reach[..., None] * self.normal[:, None],
        )
        for line in drawn:
            rows, shares, _ = line.crossings(ends[:, 0], ends[:, 1])
            for row, offset in zip(rows, self.reach[rows, 0] + shares * np.diff(self.reach[rows])[:, 0]):
                found[row] = min(found[row], offset, key=abs)
        return np.where(np.isinf(found), np.nan, found)


def given_landmarks(marks: Marks, places: Places, progress: Progress) -> dict[int, Landmarks]:
    """Per cross-section that has any. A point goes before a line."""
    found: dict[int, Landmarks] = {}
    for name, lines in (("outer_toe", marks.outer_toe), ("inner_toe", marks.inner_toe)):
        offsets = np.zeros(0) if lines is None else places.crossing(lines)
        for row in np.flatnonzero(np.isfinite(offsets)).tolist():
            found.setdefault(row, {})[name] = float(offsets[row])
        if lines is not None and np.isnan(offsets).any():
            progress.warn(
                Text(
                    "Layer '{layer}' misses {count} cross-sections; those keep their own toe.",
                    layer=lines.name,
                    count=np.isnan(offsets).sum(),
                )
            )
    if marks.points is not None:
        reader = Reader(marks.points, "terrain", progress)
        reader.require("label")
        labels = objects(_LABELS.get(split(text or "")[0]) for text in reader.text("label"))
        rows, offsets, aside = places.locate(reader)
        unused = np.flatnonzero(absent(labels) | (rows < 0))
        if len(unused):
            first = marks.points.place(unused[0])
            progress.warn(
                Text(
                    "{count} points have an unknown label or lie at no cross-section, such as {first}.",
                    count=len(unused),
                    first=first,
                )
            )
        for name in LANDMARKS:
            own = np.flatnonzero((labels == name) & (rows >= 0))
            for point in own[lowest_per_group(rows[own], np.abs(aside[own]))]:
                found.setdefault(int(rows[point]), {})[name] = round(float(offsets[point]), 3)
    return found


def overridden(
    profile: Profile, detected: Landmarks, given: Landmarks, stretch: bool
) -> tuple[Profile, Landmarks | Said]:
    """With `stretch`, for a standard profile, its corners move along. Where nothing was detected, two toes will do."""
    marks, known = detected | given, profile.known()
    if not stretch and known.x[0] - _UNDER_WATER < marks.get("outer_toe", np.nan) < known.x[0]:
        marks["outer_toe"] = float(known.x[0])
    between = (known.x >= marks.get("outer_toe", np.nan)) & (known.x <= marks.get("inner_toe", np.nan))
    if between.any():
        top = known.x[between][known.z[between] >= known.z[between].max() - _ON_TOP]
        marks = {"outer_crest": float(top[0]), "inner_crest": float(top[-1])} | marks
    main = [marks.get(name, np.nan) for name in _MAIN]
    if not main[0] < main[1] <= main[2] < main[3] or (not stretch and (main[0] < known.x[0] or main[3] >= known.x[-1])):
        return (
            profile,
            say.GIVEN_POINTS_CLASH(),
        )
    if stretch:
        old = np.array([detected[name] for name in _MAIN])
        shift = np.array(main) - old
        marks = {name: float(x + np.interp(x, old, shift)) for name, x in detected.items()} | given
        x = profile.x + np.interp(profile.x, old, shift)
        profile = Profile(np.concatenate([[min(x[0], profile.x[0])], x[1:-1], [max(x[-1], profile.x[-1])]]), profile.z)
    berm = main[2] <= marks.get("berm_start", np.nan) < marks.get("berm_edge", np.nan) < main[3]
    dropped = (() if berm else ("berm",)) + (() if marks.get("ditch_edge_polder", np.nan) > main[3] else ("ditch",))
    return profile, {name: x for name, x in marks.items() if not name.startswith(dropped)}


def given_exits(table: Table, exits: Table, places: Places, notes: Notes, progress: Progress) -> Table:
    """The cross-sections with their exits. A point nearer the outer toe than the inner is no exit."""
    toes = np.column_stack([table["outer_toe_offset"], table["inner_toe_offset"]])
    reader = Reader(exits, "terrain", progress)
    rows, offsets, aside = places.locate(reader)
    ground = exit_grounds(reader)
    if reader.notes.failed.any():
        raise InputError(
            "An exit point cannot be read: {reason}.", reason=reader.notes.reason(int(reader.notes.failed.argmax()))
        )
    wet = (rows >= 0) & (offsets < first_known(toes[rows].mean(axis=1), 0.0))
    for row, points in groups(rows[wet].tolist()).items():
        notes.add(
            row,
            say.EXIT_ON_WATER_SIDE(place=exits.place(np.flatnonzero(wet)[points[0]])),
        )
    if wet.any():
        progress.warn(
            Text(
                "{count} of {count_2} exit points lie on the water side, nearer the outer toe than the inner one, "
                "and are not used. Check them, the toe lines and LAND_SIDE.",
                count=wet.sum(),
                count_2=len(exits),
            )
        )
    if (rows < 0).any():
        _doubt_those_inland(reader, places, rows < 0, notes)
        progress.warn(
            Text(
                "{count} exit points lie beyond the reach of every cross-section, and are not used.",
                count=np.sum(rows < 0),
            )
        )
    texts, usable = objects([None] * len(toes)), np.flatnonzero((rows >= 0) & ~wet)
    strips, soils, own_values = table["strip"].copy(), objects([None] * len(toes)), reader.normalised(_AT_THE_EXIT)
    foreland, longest = np.full((2, len(toes)), np.nan)
    for row, members in groups(rows[usable].tolist()).items():
        own = usable[members][np.argsort(offsets[usable[members]])]
        texts[row] = Profile(offsets[own], ground[own]).text()
        searched = NO_POINTS if strips[row] is None else Strip.parse(strips[row])
        given = _in_strip(searched, offsets[own], aside[own], ground[own])
        if own_values:
            given = replace(given, soil=np.arange(1, len(own) + 1))
            cells = ({name: values[point] for name, values in own_values.items()} for point in own)
            soils[row] = json.dumps([{k: v for k, v in own.items() if v is not None and v == v} for own in cells])
        strips[row] = Strip.joined(searched, given).text()
        path = first_known(given.path, given.offset - toes[row, 0])
        foreland[row], longest[row] = shortest_foreland(reader, own, path), longest_foreland(reader, own, path)
    notes.add(~absent(texts), say.GIVEN_EXITS_ONLY)
    doubt_the_spreads(reader)
    for point in usable.tolist():
        notes.adopt_one(int(rows[point]), reader.notes, point)
    if np.isfinite(foreland).any():
        table = table.with_columns({"foreland_length": np.fmin(foreland, table.columns.get("foreland_length", np.nan))})
    if np.isfinite(longest).any():
        table = table.with_columns({"longest_foreland": longest})
    if own_values:
        table = table.with_columns({"other_soils": soils, "exit_values": soils})
    return table.with_columns({"exits_xz": texts, "strip": strips})


def _doubt_those_inland(reader: Reader, places: Places, unplaced: Array, notes: Notes) -> None:
    """An exit point that lies behind a cross-section's end may be the one that governs."""
    further = replace(places, reach=np.column_stack([places.reach[:, 1], places.reach[:, 1] + _INLAND]))
    rows = further.locate(reader)[0]
    lost = np.flatnonzero(unplaced & (rows >= 0))
    for row, points in groups(rows[lost].tolist()).items():
        notes.add(row, data.EXIT_BEYOND_REACH(place=reader.table.place(lost[points[0]])))


def _in_strip(searched: Strip, offset: Array, aside: Array, ground: Array) -> Strip:
    """An exit takes its way from the nearest cell, and its level, if it has none, from the lowest cell close by."""
    cells = searched.take(np.flatnonzero(searched.is_exit & np.isfinite(searched.path + searched.ground)))
    if not len(cells):
        return Strip.of(GIVEN, offset, aside, ground)
    distance = np.hypot(cells.offset - offset[:, None], cells.aside - aside[:, None])
    nearest, lowest = distance.argmin(axis=1), np.where(distance <= TILE / 2, cells.ground, np.nan)
    path = cells.path[nearest] + offset - cells.offset[nearest]
    level = first_known(ground, np.fmin.reduce(lowest, axis=1))
    return Strip.of(GIVEN, offset, aside, level, path=path, base=cells.base[nearest])
