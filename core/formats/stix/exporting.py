"""From rows to files. Each has the slope that gave the row its factor, which may lie beside the cross-section."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import count
from pathlib import Path

import numpy as np

from ... import notes
from ...arrays import absent, first_known
from ...checks.piping.site import Site
from ...checks.stability import strip
from ...checks.stability.drawn.tracing import traced
from ...checks.stability.schematisation import Slopes, calibrated_beta
from ...checks.stability.soils import has_strengths
from ...columns.reader import Reader
from ...errors import InputError
from ...language import Text, tr
from ...mechanisms.slope.search import Slide
from ...messages import Level
from ...progress import SILENT, Progress
from ...settings import Settings
from ...table import Table
from ...terrain.standard import with_standard_profiles
from .writing import Export, is_as_written, stix_bytes

#: The layers go on this far under the deepest boundary and slide [m].
_MARGIN = 10.0
_SAME_FACTOR = 0.01
_LONGEST_NAME = 80
_DEVICES = re.compile(r"con|prn|aux|nul|(com|lpt)\d", re.IGNORECASE)


def stix_files(rows: Table, settings: Settings, folder: Path, progress: Progress = SILENT) -> dict[str, bytes]:
    """The contents by name. No name is that of a file in `folder` that someone has worked on."""
    reader = Reader(rows, "stability")
    if not has_strengths(reader):
        raise InputError(
            "Layer '{layer}' has no soil strengths, so there is no slope to export. Choose the scenarios of a run "
            "that checked inner-slope stability.",
            layer=rows.name,
        )
    if np.any(reader.numbers("scenarios") > 1):
        progress.warn(Text("This layer shows one scenario of each cross-section. For all, choose the layer Scenarios."))
    files: dict[str, bytes] = {}
    left_out = []
    for row in range(len(rows)):
        progress.reach(row / len(rows))
        export = _export(rows.take(np.array([row])), settings, progress)
        if isinstance(export, Export):
            files[_free_name(export.title, folder, files, progress)] = stix_bytes(export)
        else:
            left_out.append(Text("No file for {place}: {reason}.", place=rows.place(row), reason=export))
    if left_out and not files:
        raise InputError(left_out[0])
    for text in left_out:
        progress.warn(text)
    return files


def _export(row: Table, settings: Settings, progress: Progress) -> Export | Text:
    """Or else why there is none."""
    reader = Reader(row, "stability")
    if not absent(reader.text("stix_section"))[0]:
        return Text("it was imported from D-Stability, and its own file holds more than the row does")
    slopes = _slopes(reader, _as_checked(reader, settings))
    if slopes.site.reader.notes.failed[0]:
        return slopes.site.reader.notes.reason(0) or Text("its terrain or its data have no result")
    candidates, stored = list(_with_slides(slopes)), reader.numbers("fos_stability")[0]
    if not candidates:
        return Text("no slip surface fits in it")
    if np.isfinite(stored):
        slopes, number, slides = min(candidates, key=lambda own: abs(own[2][0].factor - stored))
    else:
        slopes, number, slides = min(candidates, key=lambda own: calibrated_beta(own[2][0]))
    if abs(slides[0].factor / stored - 1) > _SAME_FACTOR:
        progress.warn(
            Text(
                "The file for {place} has the factor {factor:.3f}, and the row {stored:.3f}. Give the settings of the "
                "check, or check it again.",
                place=row.place(0),
                factor=slides[0].factor,
                stored=stored,
            )
        )
    level = slopes.site.loads.design_level[number]
    slope = slopes.slope(number, level)
    zone = slopes.zone(number, slope)
    deepest = min(slope.tops.min(), zone.lowest, *(slide.points()[:, 1].min() for slide in slides))
    characteristic = bool(slopes.numbers["characteristic"][number])
    drawing = traced(slope, slopes.soils[number], characteristic, float(np.floor(deepest - _MARGIN)))
    drawing = replace(drawing, entry=(zone.first_entry, zone.entry[1]), least_depth=zone.least_depth)
    marks = {name: offsets[number] for name, offsets in slopes.site.landmarks.items()}
    place = _place(reader)
    return Export(drawing, slides, marks, _title(reader, place), place, _remarks(row, slides[0], level))


def _as_checked(reader: Reader, settings: Settings) -> Settings:
    """A checked row knows its method and its water level, also where its table does not record the settings."""
    level, method = reader.numbers("design_level")[0], reader.text("method")[0]
    if np.isnan(level) or method not in ("design", "characteristic", "probabilistic"):
        return settings
    # Any norm will do, since the level is then moved to the row's.
    settings = replace(settings, method=method, norm=float(first_known(settings.norm, 1000.0)))
    found = Site.read(Reader(reader.table, "stability"), settings, curve_needed=False).loads.design_level[0]
    return replace(settings, level_offset=settings.level_offset + float(np.nan_to_num(level - found)))


def _slopes(reader: Reader, settings: Settings) -> Slopes:
    return Slopes.read(Site.read(with_standard_profiles(reader, settings), settings, curve_needed=False))


def _with_slides(slopes: Slopes) -> Iterator[tuple[Slopes, int, list[Slide]]]:
    """The row's own slope, and the others of its strip unless the check has found that none of those governs."""
    reader, candidates = slopes.site.reader, [(slopes, 0)]
    if np.isnan(reader.numbers("fos_stability")[0]) or reader.text("slip_profile_xz")[0] is not None:
        variants = strip.other_slopes(slopes, np.array([0]))
        if variants:
            others = _slopes(Reader(strip.as_table(slopes, variants), "stability"), slopes.site.settings)
            candidates += [(others, int(number)) for number in np.flatnonzero(~others.site.reader.notes.failed)]
    for own, number in candidates:
        slides = own.slides(number, own.site.loads.design_level[number])
        if slides:
            yield own, number, slides


def _place(reader: Reader) -> dict[str, object]:
    chainage = reader.numbers("chainage")[0]
    names: dict[str, object] = {
        name: reader.text(name)[0] for name in ("trajectory", "section", "scenario") if reader.text(name)[0]
    }
    return names | ({"chainage": round(float(chainage), 2)} if np.isfinite(chainage) else {})


def _title(reader: Reader, place: dict[str, object]) -> str:
    where = f"{place['chainage']:.0f}m" if "chainage" in place else place.get("section") or reader.text("name")[0]
    parts = (place.get("trajectory"), where or f"row {reader.table.origin[0] + 1}", place.get("scenario"))
    return " ".join(str(part) for part in parts if part)


def _remarks(row: Table, slide: Slide, level: float) -> str:
    """The row's doubts go with the file."""
    found = tr(
        "DikeScan finds the factor {factor:.3f} with the water at {level:.2f} m. Check the schematisation before use.",
        factor=slide.factor,
        level=float(level),
    )
    doubts = (entry for entry in notes.read(row)[0] if entry.level is Level.DOUBT and entry.step != "piping")
    return "\n".join([found, *(entry.shown() for entry in doubts)])


def _free_name(title: str, folder: Path, taken: dict[str, bytes], progress: Progress) -> str:
    """One that Windows takes, and that differs from the others in more than its capitals."""
    stem = re.sub(r"[^\w-]+", "_", title)[:_LONGEST_NAME].strip("_") or "slope"
    stem += "_" if _DEVICES.fullmatch(stem) else ""
    used = {name.casefold() for name in taken}
    names = (f"{stem}{f'_{number}' if number > 1 else ''}.stix" for number in count(1))
    while True:
        name = next(name for name in names if name.casefold() not in used)
        if not (folder / name).exists() or is_as_written(folder / name):
            return name
        progress.warn(
            Text("'{file}' was saved by another program, and is kept. The new file gets a number.", file=name)
        )
