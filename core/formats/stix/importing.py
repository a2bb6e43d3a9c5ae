"""A file or a folder of them, as a row per calculation."""

from __future__ import annotations

import json
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...checks.stability.drawn.ground import Ground, columns_of
from ...checks.stability.drawn.model import Drawing
from ...checks.stability.drawn.remarks import outside_level
from ...checks.stability.drawn.section import DrawnSection
from ...columns.results import LANDMARKS
from ...errors import InputError
from ...language import Text
from ...messages import general
from ...messages import stability as say
from ...notes import Notes
from ...progress import SILENT, Progress
from ...table import Table
from ...terrain.profile import Profile
from . import placing
from .archive import Archive, Part
from .reading import Calculation, at_most, calculations
from .writing import PLACE

MOST_CALCULATIONS = 200
_VOID, _SAME_LEVEL = 0.02, 0.05  # m
#: Water under this share of the dike's height is hardly a flood.
_FLOOD = 0.5
_NAMES = ("trajectory", "section", "scenario")
_TEXTS = ("stix_file", "stix_calculation", *_NAMES, "stored_model", "profile_xz", "stix_section")
_PLACE = ("trajectory", "section", "chainage", "scenario")
_COLUMNS = (
    *("stix_file", "stix_calculation", *_PLACE, "water_level", "stored_fos", "stored_beta", "stored_model"),
    *(f"{name}_offset" for name in LANDMARKS),
    *("profile_xz", "stix_section"),
)


@dataclass(frozen=True)
class Imported:
    drawing: Drawing
    cells: dict[str, Any]


def read_stix(path: Path, progress: Progress = SILENT) -> Table:
    """A file or a calculation that cannot be read gets a row that says so, unless none can."""
    is_folder = path.is_dir()
    files = sorted(f for f in path.rglob("*") if f.suffix.lower() == ".stix" and f.is_file()) if is_folder else [path]
    if not files:
        raise InputError("The folder '{folder}' holds no .stix files. Choose another.", folder=path.name)
    rows: list[dict[str, Any]] = []
    found: list[Imported | InputError] = []
    for number, file in enumerate(files):
        progress.reach(number / len(files))
        own: list[Imported | InputError]
        try:
            own = read_file(file)
        except InputError as error:
            own = [error]
        name = file.relative_to(path).as_posix() if is_folder else file.name
        rows += [{"stix_file": name} | (row.cells if isinstance(row, Imported) else {}) for row in own]
        found += own
    refused = [error for error in found if isinstance(error, InputError)]
    if len(refused) == len(found):
        raise refused[0]
    # What is said of a drawing is said again by the check, which then replaces it.
    unread, remarks = Notes("data", len(rows)), Notes("stability", len(rows))
    for row, outcome in enumerate(found):
        if isinstance(outcome, InputError):
            unread.add(row, general.FAULT(reason=outcome))
            progress.warn(str(outcome))
        else:
            rows[row]["stix_section"] = outcome.drawing.text()
            for said in outcome.drawing.said():
                remarks.add(row, said)
    names = [name for name in _COLUMNS if name not in _PLACE or any(name in row for row in rows)]
    columns = {name: [row.get(name, None if name in _TEXTS else np.nan) for row in rows] for name in names}
    return remarks.write(unread.write(Table.of(path.stem, columns)))


def read_file(path: Path) -> list[Imported | InputError]:
    """A calculation that cannot be read, such as a scenario that is still empty, does not cost the others."""
    archive = Archive.read(path)
    faults: list[InputError] = []
    listed: list[tuple[Calculation, str]] = []
    drawn: list[tuple[Calculation, Drawing]] = []
    found: list[Imported] = []
    with _noting_a_fault(faults, path):
        each = at_most(list(calculations(archive)), MOST_CALCULATIONS, Text("calculations"))
        listed = [(own, own.name) for own in each]
    for own, name in listed:
        with _noting_a_fault(faults, path, name):
            drawn.append((own, own.drawing()))
    for own, drawing in _worth_a_row(drawn):
        with _noting_a_fault(faults, path, own.name):
            found.append(_imported(own, drawing))
    return [*_doubting_low_water(found), *faults]


@contextmanager
def _noting_a_fault(faults: list[InputError], path: Path, name: str = "") -> Iterator[None]:
    """`name` is that of the calculation."""
    try:
        with np.errstate(all="ignore"):
            yield
    except (LookupError, TypeError, AttributeError, ValueError, OverflowError) as error:
        if isinstance(error, KeyError):
            problem = Text("it lacks '{name}'", name=str(error.args[0])[:40])
        elif error.args and isinstance(error.args[0], Text):
            problem = error.args[0]
        else:
            problem = Text("a value in it is of the wrong kind")
        faults.append(
            InputError(
                "'{file}' cannot be read: {problem}. Correct it in D-Stability, and save it again.",
                file=path.name,
                problem=Text("{problem}, in calculation '{name}'", name=name, problem=problem) if name else problem,
            )
        )


def _worth_a_row(drawn: list[tuple[Calculation, Drawing]]) -> list[tuple[Calculation, Drawing]]:
    """Each with a result. One without is left out if it repeats another, or is the ordinary day before its flood."""
    drawings = [drawing for _, drawing in drawn]
    keys = [[Drawing((), (stage,)).text() for stage in drawing.stages] for drawing in drawings]
    plain = [replace(drawing, stored=None).text() for drawing in drawings]
    kept = []
    for number, (drawing, key) in enumerate(zip(drawings, keys)):
        longer = [other for other, own in zip(drawings, keys) if len(own) > len(key) and own[: len(key)] == key]
        leads_up = any(_highest_water(drawing) < _highest_water(other) for other in longer)
        repeats = any(text == plain[number] and (n < number or drawings[n].stored) for n, text in enumerate(plain))
        if drawing.stored is not None or not (repeats or (leads_up and not drawing.stages[-1].loads)):
            kept.append(drawn[number])
    return kept


def _highest_water(drawing: Drawing) -> float:
    line = drawing.stages[-1].phreatic
    return -np.inf if line is None else float(line[:, 1].max())


def _ground(drawing: Drawing) -> Ground:
    return Ground.of(drawing.stages[-1], drawing.soils, columns_of(drawing.stages[-1]))


def _imported(calculation: Calculation, drawing: Drawing) -> Imported:
    ground, identity = _ground(drawing), calculation.stages[-1].get("WaternetCreatorSettingsId")
    settings = calculation.archive.find("waternetcreatorsettings", identity) or {}
    slides_left, land_is_left = placing.slides_left(drawing), placing.land_is_left(drawing, ground, settings)
    mirrored = land_is_left if slides_left is None else slides_left
    if mirrored is None:  # nothing tells, so it is the right unless only the left has a slope
        mirrored = placing.landmarks(drawing, ground, settings, 1.0) is None
    if mirrored:
        drawing = calculation.drawing(mirrored).noting(say.STIX_MIRRORED())
        ground = _ground(drawing)
    if mirrored != bool(land_is_left):
        drawing = drawing.noting(say.STIX_OUTER_SLOPE())
    x, surface = ground.slope.x, ground.slope.surface
    if ground.void.max() > _VOID:
        drawing = drawing.noting(say.STIX_VOID(height=float(ground.void.max()), offset=float(x[ground.void.argmax()])))
    profile = Profile(x, surface).simplified(0.01)
    cells = {"stix_calculation": calculation.name or None, "profile_xz": profile.text()} | _place(calculation.scenario)
    if drawing.stored is not None:
        stored = drawing.stored
        cells |= {"stored_fos": stored.factor, "stored_beta": stored.beta, "stored_model": stored.model or None}
    marks = placing.landmarks(drawing, ground, settings, -1.0 if mirrored else 1.0)
    if marks is None:
        return Imported(drawing.noting(say.STIX_NO_SLOPE()), cells)
    level = outside_level(DrawnSection(drawing, marks))
    crest, foot = np.interp([marks["inner_crest"], marks["inner_toe"]], x, surface)
    if level < foot + _FLOOD * (crest - foot):
        drawing = drawing.noting(say.STIX_LOW_WATER(level=level))
    offsets = {f"{name}_offset": round(offset, 3) for name, offset in marks.items()}
    return Imported(drawing, cells | offsets | {"water_level": level})


def _doubting_low_water(found: list[Imported]) -> list[Imported]:
    """Of several water levels in one file, we cannot tell which is the norm's."""
    levels = np.array([own.cells.get("water_level", np.nan) for own in found])
    is_lower = levels < np.fmax.reduce(levels, initial=np.nan) - _SAME_LEVEL
    return [
        replace(own, drawing=own.drawing.noting(say.STIX_LOW_WATER(level=float(level)))) if lower else own
        for own, level, lower in zip(found, levels, is_lower)
    ]


def _place(scenario: Part) -> dict[str, Any]:
    """Where a file that we wrote came from. Nothing else of anyone's notes is read."""
    notes = str(scenario.get("Notes"))
    with suppress(ValueError, TypeError, AttributeError):
        if notes.startswith(PLACE):
            given = json.JSONDecoder().raw_decode(notes.removeprefix(PLACE))[0]
            return {name: (str if name in _TEXTS else float)(given[name]) for name in _PLACE if name in given}
    return {}
