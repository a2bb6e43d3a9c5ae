"""Which way a workbook's chainage runs along the line, and what hangs on that where nothing shows it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ..arrays import Array, first_known
from ..columns import vocabulary
from ..columns.reader import Reader
from ..columns.waterlevels import level_columns
from ..errors import InputError
from ..inputs.attach import Data
from ..language import Text
from ..norms.division import Span
from ..progress import Progress
from ..table import Table
from ..terrain.line.trajectory import Trajectory
from .exits import FARTHEST, ExitPoints, located
from .ruler import Ruler
from .sections import Sections

#: How far a water-level point may lie along the dike from an exit that names it [m].
_BESIDE = 150.0
#: A fit that counts the gaps must bring the exits this much nearer their places, on average [m].
_CLEARLY = 5.0


def ruler_of(
    trajectory: Trajectory, exits: ExitPoints, sections: Sections | None, spans: list[Span], progress: Progress
) -> Ruler:
    """From each exit's own chainage, or else from the range of the section that it names."""
    own, (seen, distance) = exits.reader.numbers("chainage"), located(trajectory, exits.anchors)
    leeway, extent = np.where(np.isnan(exits.points[:, 0]), _BESIDE, 0.0), (0.0, trajectory.length)
    if np.isfinite(distance).any() and np.nanmin(distance) > FARTHEST:
        raise InputError(
            "The points of layer '{layer}' lie far from trajectory {name}. Check the line, and their x and y.",
            layer=exits.reader.table.name,
            name=trajectory.name,
        )
    if sections is not None and spans and not sections.is_drawn:
        ranges = sections.ranges(spans)
        start, end = ranges[sections.named_by(exits.reader).section].T
        leeway = leeway + np.where(np.isnan(own), (end - start) / 2, 0.0)
        own, extent = first_known(own, (start + end) / 2), (np.nanmin(ranges), np.nanmax(ranges))
    # A point past an end of the line says nothing of its chainage.
    used = np.isfinite(own + seen) & (distance <= FARTHEST) & (seen > 0) & (seen < trajectory.length)
    if not used.any():
        is_assumed = bool(np.isfinite(own).any()) and not (sections is not None and sections.is_drawn)
        if is_assumed:
            progress.warn(Text("No exit point has a place, so the chainage is taken to run as the line is drawn."))
        return Ruler(is_assumed=is_assumed)
    ruler = _best_fit(trajectory, own[used], leeway[used], seen[used], extent)
    if ruler is None:
        raise InputError(
            "The chainage or the sections that layer '{layer}' gives do not fit where its points lie along trajectory "
            "{name}. Check the line, the ids and the unit of the chainage.",
            layer=exits.reader.table.name,
            name=trajectory.name,
        )
    if not ruler.is_the_lines:
        progress.warn(
            Text(
                "The tables' chainage {own:.0f} lies at {start:.0f} m along the line, and {last:.0f} at {end:.0f} m. "
                "Every from_m and to_m is read that way; the results count along the line.",
                **dict(zip(("own", "last", "start", "end"), (*extent, *ruler(np.array(extent))))),
            )
        )
    return ruler


def _best_fit(
    trajectory: Trajectory, own: Array, leeway: Array, seen: Array, extent: tuple[float, float]
) -> Ruler | None:
    """The line's chainage skips a gap between two parts, such as high ground. A water board's often does not."""
    plain, parts = Ruler.fitted(own, leeway, seen, extent, trajectory.length), trajectory.parts
    gaps = tuple((b.start, float(np.hypot(*(b.line.xy[0] - a.line.xy[-1])))) for a, b in zip(parts, parts[1:]))
    if not gaps:
        return plain
    counted = seen + sum(width * (seen > place) for place, width in gaps)
    across = Ruler.fitted(own, leeway, counted, extent, trajectory.length + sum(width for _, width in gaps))
    if across is None:
        return plain
    across = replace(across, gaps=gaps)
    is_better = plain is None or across.miss(own, leeway, seen) < plain.miss(own, leeway, seen) - _CLEARLY
    return across if is_better else plain


def joined_by_place(lines: Table, data: Data, drawn: Sequence[Table | None], all_named: bool) -> Iterator[str]:
    """The names of the layers that would give an exit other data at the other end of the line.

    With `all_named`, every exit names its water level. Any layer in `drawn` counts, even with one shape.
    """
    levels = () if all_named else (data.water_levels, data.water_level_table)
    for layer in (*levels, data.subsoil, data.layers, data.crest_curves):
        if layer is not None and len({shape.wkb for shape in layer.shapes() if shape is not None}) > 1:
            yield layer.name
    yield from (layer.name for layer in (data.outer_profiles, *drawn) if layer is not None and layer.has_shapes())
    reader = Reader(lines, "terrain")
    own = reader.normalised((*vocabulary.PROPERTIES, *vocabulary.STANDARD_PROFILE)) | level_columns(reader)
    if any(len(set(map(str, values))) > 1 for values in own.values()):
        yield lines.name
