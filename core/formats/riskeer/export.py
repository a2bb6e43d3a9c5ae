"""Cross-sections as the set of files that Riskeer imports, a set per trajectory."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field

import numpy as np
from shapely.geometry import LineString, Point

from ...arrays import Array, first_known, groups
from ...columns.reader import Reader
from ...errors import InputError
from ...language import Text
from ...progress import SILENT, Progress
from ...table import Table
from ...terrain.frames import Frames, identities, read_landmarks, read_profiles
from ...terrain.line.polyline import Polyline
from ...terrain.line.trajectory import Trajectory, name_key, read_trajectories
from ...terrain.profile import Profile
from . import referenceline, surfaces
from .dikeprofiles import DikeProfiles
from .outerprofiles import some

#: Riskeer's tolerance for the length of the sections [m].
_SAME_LENGTH = 1.0
_ENDINGS = (".prfl", "sections.shp", "referenceline.shp", "dikeprofiles.shp", "surfacelines.csv")
_LEFT_OUT, _OFF_THE_LINE, _BRIDGED = (
    Text("These cross-sections have no whole dike profile, and are left out: {names}."),
    Text("These cross-sections do not cross the dike line just once between their ends, and are left out: {names}."),
    Text("These surface lines run straight across a gap, where a ditch or a hollow may lie: {names}."),
)


@dataclass(frozen=True)
class Export:
    """By file name."""

    texts: dict[str, str] = field(default_factory=dict)
    shapefiles: dict[str, Table] = field(default_factory=dict)

    def warn_of_older(self, present: Iterable[str], progress: Progress) -> None:
        """`present` are the names in the folder. Those of another export would be imported along with these."""
        own = {name.lower() for name in (*self.texts, *self.shapefiles)}
        older = sorted(name for name in present if name.lower().endswith(_ENDINGS) and name.lower() not in own)
        if older:
            text = Text("The folder also holds files that are not of this export: {names}.", names=some(older))
            progress.warn(text)


@dataclass(frozen=True)
class _Source:
    reader: Reader
    frames: Frames
    profiles: Array
    landmarks: dict[str, Array]
    dikes: DikeProfiles
    #: The names of the cross-sections that each warning is about.
    concerned: dict[Text, list[str]]


def export(
    table: Table, lines: Table | None, sections: Table | None, section_length: float, progress: Progress = SILENT
) -> Export:
    """`lines` are the whole trajectories. Without those, the cross-sections must stand for all of theirs."""
    source = _read(table, progress)
    reader, found, ids = source.reader, Export(), set[str]()
    owners, chainage = groups(reader.text("trajectory")), reader.numbers("chainage")
    drawn = [] if lines is None else read_trajectories(lines, progress)
    given = None if sections is None else Reader(sections, "assembly", progress)
    prefixes: set[str] = set()
    for number, (name, rows) in enumerate(owners.items()):
        rows = rows[np.argsort(chainage[rows], kind="stable")]
        prefix = _unique(re.sub(r"[^\w-]+", "_", name or "trajectory")[:40], prefixes, "_") + "_"
        prefix = prefix if len(owners) > 1 else ""
        trajectory = _trajectory(name or "", drawn, len(owners) == 1, source, rows)
        line = None if trajectory is None else referenceline.unbroken(trajectory)
        _add_profiles(
            found, source, rows, line, prefix, ids, progress.part(number / len(owners), (number + 1) / len(owners))
        )
        if trajectory is None or line is None:
            progress.warn(
                Text(
                    "Trajectory {name} gets no sections: Riskeer needs one whole line. Give that as TRAJECTORY.",
                    name=name,
                )
            )
            continue
        _compare_lengths(trajectory, line, float(np.fmax.reduce(reader.numbers("trajectory_length")[rows])), progress)
        own = referenceline.sections_on(trajectory, given, len(owners) == 1, section_length, progress)
        found.shapefiles[f"{prefix}sections.shp"] = own
        found.shapefiles[f"{prefix}referenceline.shp"] = Table.of("line", {"Naam": name}, [LineString(line.xy)])
    if not found.texts:
        raise InputError(
            "No cross-section of layer '{layer}' has a whole dike profile across the dike line. Their notes say why.",
            layer=table.name,
        )
    for text, names in source.concerned.items():
        progress.warn(Text(text.template, names=some(names)))
    return found


def _read(table: Table, progress: Progress) -> _Source:
    """The scenarios of a cross-section share its ground."""
    reader = Reader(table, "terrain", progress)
    Frames.read(reader).require(table, Text("the export"))
    reader.require("profile_xz")
    reader.require("chainage")
    reader = Reader(table.take(np.unique(identities(reader), return_index=True)[1]), "terrain", progress)
    parts = (Frames.read(reader), read_profiles(reader), read_landmarks(reader), DikeProfiles.read(reader))
    if reader.notes.failed.any():
        raise InputError("A cell cannot be read: {reason}.", reason=reader.notes.reason(reader.notes.failed.argmax()))
    return _Source(reader, *parts, defaultdict(list))


def _trajectory(name: str, drawn: list[Trajectory], alone: bool, source: _Source, rows: Array) -> Trajectory | None:
    if not drawn:
        has_lines = np.isfinite(source.frames.normal[rows]).all()
        return referenceline.from_cross_sections(name, source.reader, source.frames, rows) if has_lines else None
    own = [item for item in drawn if name_key(item.name) == name_key(name) or (alone and len(drawn) == 1)]
    if not own:
        raise InputError("TRAJECTORY has no line called {name}. Give the line of these cross-sections.", name=name)
    return own[0]


def _compare_lengths(trajectory: Trajectory, line: Polyline, whole: float, progress: Progress) -> None:
    if trajectory.length < whole - _SAME_LENGTH:
        progress.warn(
            Text(
                "The sections cover {length:.0f} of the {whole:.0f} m of trajectory {name}, and Riskeer needs all. "
                "Give the whole line as TRAJECTORY.",
                length=trajectory.length,
                whole=whole,
                name=trajectory.name,
            )
        )
    if line.length > trajectory.length + _SAME_LENGTH:
        progress.warn(
            Text(
                "The gaps in trajectory {name} are bridged with straight lines. Riskeer's chainage counts those "
                "{metres:.0f} m and DikeScan's does not, so bring results back by section name.",
                name=trajectory.name,
                metres=line.length - trajectory.length,
            )
        )


def _add_profiles(
    found: Export, source: _Source, rows: Array, line: Polyline | None, prefix: str, ids: set[str], progress: Progress
) -> None:
    lines: dict[str, surfaces.Surface] = {}
    points: list[tuple[str, str, float, Point]] = []
    chainage = first_known(source.reader.numbers("chainage"), 0.0)
    for count, (row, name) in enumerate(zip(rows.tolist(), _names(source.reader, rows))):
        progress.reach(count / len(rows))
        marks = {key: float(offsets[row]) for key, offsets in source.landmarks.items()}
        placed = _surface(source, row, marks, line, name)
        if placed is None:
            continue
        lines[name], crossing = placed
        key = _unique(re.sub(r"[^A-Za-z0-9]", "", f"DP{prefix}{chainage[row]:05.0f}"), ids, "n")
        profile, remarks = source.dikes.of(row, key, source.profiles[row].known(), marks, source.frames.normal[row])
        for remark in remarks:
            source.concerned[remark].append(name)
        if profile is not None:
            found.texts[f"{key}.prfl"] = profile.text()
            xy = source.frames.origin[row] + crossing * source.frames.normal[row]
            points.append((key, name, round(crossing, 3) + 0.0, Point(*xy)))
    if lines:
        found.texts[f"{prefix}surfacelines.csv"] = surfaces.lines_text(lines)
        found.texts[f"{prefix}surfacelines.krp.csv"] = surfaces.points_text(lines)
    if points:
        *columns, shapes = map(list, zip(*points))
        table = Table.of("points", dict(zip(("ID", "Naam", "X0"), columns)), shapes)
        found.shapefiles[f"{prefix}dikeprofiles.shp"] = table


def _surface(
    source: _Source, row: int, marks: Mapping[str, float], line: Polyline | None, name: str
) -> tuple[surfaces.Surface, float] | None:
    """The surface line, and the offset at which it crosses the reference line."""
    profile: Profile | None = source.profiles[row]
    frame = (source.frames.origin[row], source.frames.normal[row])
    toes = np.array([marks[key] for key in surfaces.REQUIRED])
    if profile is None or np.isnan(frame[1]).any() or np.isnan(profile.known().at(toes)).any():
        source.concerned[_LEFT_OUT].append(name)
        return None
    known = profile.known()
    found = (0.0, known.x[0], known.x[-1]) if line is None else surfaces.one_crossing(known, *frame, line)
    if found is None or not found[1] <= min(found[0], toes[0]) < max(found[0], toes[-1]) <= found[2]:
        source.concerned[_OFF_THE_LINE].append(name)
        return None
    crossing, first, last = found
    if any(start < last and end > first for start, end in profile.gaps()):
        source.concerned[_BRIDGED].append(name)
    return surfaces.surface(known, marks, (first, last), *frame), crossing


def _names(reader: Reader, rows: Array) -> Iterable[str]:
    """That of the survey, or else the chainage. None can be taken for a formula, a remark or two cells."""
    taken: set[str] = set()
    for survey, chainage in zip(reader.text("profile_id")[rows], reader.numbers("chainage")[rows]):
        plain = re.sub(r'[;"\s]+', " ", survey or "").strip(" =+-@#'")[:80]
        yield _unique(plain or f"DP{chainage:05.0f}", taken, "_")


def _unique(name: str, taken: set[str], between: str) -> str:
    """Also where letter case makes no difference."""
    options = (name if number == 1 else f"{name}{between}{number}" for number in range(1, len(taken) + 2))
    free = next(option for option in options if option.lower() not in taken)
    taken.add(free.lower())
    return free
