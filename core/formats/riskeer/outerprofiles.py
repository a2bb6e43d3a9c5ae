"""`.prfl` files with the points that place them, as outer profiles for the overtopping check."""

from __future__ import annotations

import json
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from shapely.geometry import LineString

from ...arrays import Array
from ...columns import cells
from ...errors import InputError
from ...language import Text, listed
from ...progress import SILENT, Progress
from ...table import Table
from ...terrain.line.polyline import simple_shapes
from .prfl import Prfl, read_prfl
from .roughness import by_level

MOST_FILES = 20_000
#: The columns by which a layer is known as the profiles' points, in lower case.
POINT_COLUMNS = frozenset({"id", "x0"})


@dataclass(frozen=True)
class _Point:
    name: str | None
    xy: Array
    x0: float  # the profile's own x at the point


def files_in(folder: Path, suffix: str) -> list[Path]:
    try:
        return sorted(path for path in folder.iterdir() if path.suffix.lower() == suffix and path.name[:2] != "._")
    except OSError as error:
        raise InputError("'{path}' cannot be read: {strerror}. Check the path.", path=folder, strerror=error) from None


def outer_profiles(path: Path, points: Table | None, progress: Progress = SILENT) -> Table:
    """Of a file, or of all in a folder. Without `points` the lines lie along the x axis."""
    files = files_in(path, ".prfl") if path.is_dir() else [path]
    if not 0 < len(files) <= MOST_FILES:
        raise InputError(
            "Folder '{folder}' holds {count} .prfl files. Choose one with 1 to {most} of them.",
            folder=path.name,
            count=len(files),
            most=MOST_FILES,
        )
    profiles, places = _read_all(files, progress), None if points is None else _read_points(points)
    if places is None:
        progress.warn("No points place these profiles. For an assessment, give Riskeer's point shapefile as LOCATIONS.")
    else:
        unplaced, unfiled = [key for key in profiles if key not in places], [k for k in places if k not in profiles]
        if len(unplaced) == len(profiles) or (unfiled and path.is_dir()):
            raise InputError(
                "Layer '{layer}' and the .prfl files do not have the same IDs: {names}. Each point needs its file.",
                layer=points and points.name,
                names=some(unfiled if path.is_dir() and unfiled else unplaced),
            )
        warn(progress, Text("These profiles have no point, and are left out: {names}.", names=some(unplaced)), unplaced)
        profiles = {key: profile for key, profile in profiles.items() if key in places}
    kept = _with_a_face(list(profiles.values()), path, progress)
    rows = [_row(profile, None if places is None else places[profile.id]) for profile in kept]
    columns = {name: [own[name] for own, _ in rows] for name in rows[0][0]}
    return Table.of(path.name, columns, [line for _, line in rows])


def some(names: Iterable[str]) -> Text:
    names = list(names)
    first = listed(names[:5])
    return Text("{names} and {count} more", names=first, count=len(names) - 5) if len(names) > 5 else first


def warn(progress: Progress, text: Text, concerned: Sequence[Any]) -> None:
    if concerned:
        progress.warn(text)


def _read_all(files: list[Path], progress: Progress) -> dict[str, Prfl]:
    profiles: dict[str, Prfl] = {}
    origin: dict[str, Path] = {}
    for number, file in enumerate(files):
        progress.reach(number / len(files))
        profile = read_prfl(file)
        if origin.setdefault(profile.id, file) != file:
            raise InputError(
                "'{file}' and '{other}' both have the ID {name}. Remove one.",
                file=origin[profile.id].name,
                other=file.name,
                name=profile.id,
            )
        profiles[profile.id] = profile
    return profiles


def _read_points(table: Table) -> dict[str, _Point]:
    header = {text.strip().lower(): text for text in table.columns}
    if not set(header) >= POINT_COLUMNS:
        raise InputError("Layer '{layer}' needs the columns ID and X0, as Riskeer's points have.", layer=table.name)
    found: dict[str, _Point] = {}
    for row, shape in enumerate(table.shapes()):
        key, x0 = cells.as_text(table[header["id"]][row], True), cells.loose_number(table[header["x0"]].tolist()[row])
        point = next(simple_shapes(shape), None)
        if key is None or key in found or np.isnan(x0) or point is None or point.geom_type != "Point":
            raise InputError("In {place}: give a point, an ID of its own and a number for X0.", place=table.place(row))
        name = cells.as_text(table[header["naam"]][row], True) if "naam" in header else None
        found[key] = _Point(name, np.array(point.coords[0][:2]), x0)
    return found


def _face(profile: Prfl) -> Array:
    """Up to its highest point: what lies behind that meets no waves."""
    return profile.dike[: 1 + profile.dike[:, 1].argmax()] if len(profile.dike) else profile.dike


def _with_a_face(profiles: list[Prfl], path: Path, progress: Progress) -> list[Prfl]:
    bare = [profile.id for profile in profiles if len(_face(profile)) < 2 and not profile.sheet_pile]
    dams, walls = [p.id for p in profiles if p.dam], [p.id for p in profiles if p.sheet_pile]
    if len(bare) == len(profiles):
        raise InputError("'{file}' holds no outer slope: DIJK needs two points or more, that rise.", file=path.name)
    warn(progress, Text("These profiles have no outer slope, and are left out: {names}.", names=some(bare)), bare)
    warn(progress, Text("The dam of these profiles gets no credit: {names}.", names=some(dams)), dams)
    warn(progress, Text("These profiles have a wall, which is not modelled: {names}.", names=some(walls)), walls)
    return [profile for profile in profiles if profile.id not in bare]


def _row(profile: Prfl, point: _Point | None) -> tuple[dict[str, Any], LineString]:
    x0, face = point.x0 if point else 0.0, _face(profile)
    has_slope = len(face) > 1
    roughness, zones = by_level(face) if has_slope else (np.nan, np.zeros((0, 2)))
    shift = np.array([x0, 0.0])
    slope, foreland = face[:, :2] - shift, profile.foreland[:, :2] - shift
    flags = {"dam": profile.dam, "sheet_pile": profile.sheet_pile}
    columns = {
        "profile_id": profile.id,
        "name": point.name if point else None,
        "crest_level": profile.crest_level,
        "outer_xz": _pairs(slope) if has_slope else None,
        "foreland_xz": _pairs(foreland) if len(foreland) > 1 else None,
        "roughness": roughness,
        "roughness_by_level": _pairs(zones),
        "dike_normal": profile.direction,
        "not_modelled": ",".join(name for name, flag in flags.items() if flag) or None,
    }
    # A bare wall is drawn as a metre of its top.
    slope = slope if has_slope else np.array([[-1.0, profile.crest_level], [0.0, profile.crest_level]])
    offset, level = np.vstack([foreland[foreland[:, 0] < slope[0, 0]], slope]).T
    angle = np.radians(profile.direction)
    origin, landward = (point.xy, -np.array([np.sin(angle), np.cos(angle)])) if point else (np.zeros(2), np.eye(2)[0])
    return columns, LineString(np.column_stack([origin + offset[:, None] * landward, level]))


def _pairs(pairs: Array) -> str | None:
    return json.dumps(pairs.round(3).tolist(), separators=(",", ":")) if len(pairs) else None
