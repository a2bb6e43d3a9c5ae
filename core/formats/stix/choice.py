"""Which rows go to D-Stability when the user does not say."""

from __future__ import annotations

import numpy as np

from ...arrays import Array, first_known, groups, lowest_per_group
from ...columns.reader import Reader
from ...errors import InputError
from ...language import Text
from ...norms.assembly import assemble
from ...progress import SILENT, Progress
from ...settings import Settings
from ...table import Table
from ...terrain.frames import identities


def worst_that_miss(table: Table, settings: Settings, sections: Table | None, progress: Progress = SILENT) -> Array:
    """Per section: the weakest scenario of its weakest cross-section, unless that meets its requirement."""
    reader = Reader(table, "stability")
    if "pf_stability" not in reader:
        raise InputError(
            "Layer '{layer}' has not been checked for inner-slope stability, so its worst rows are not known. Check it "
            "first, or set ROWS to all.",
            layer=table.name,
        )
    own, place = reader.numbers("pf_stability"), identities(reader)
    weight = first_known(reader.numbers("scenario_weight"), 1.0)
    lacking = int(np.isnan(own).sum())
    if lacking:
        progress.warn(Text("{count} rows have no result for inner-slope stability, and are left out.", count=lacking))
    worst = lowest_per_group(place, np.nan_to_num(-own, nan=1.0))
    pf = np.minimum(np.bincount(place, np.nan_to_num(weight * own)), own[worst])
    # Without the length of the trajectory the requirement is unknown, and so not met.
    misses = np.isfinite(pf) & ~(pf <= reader.numbers("pf_required_stability")[worst])
    worst, pf = worst[misses], pf[misses]
    if not len(worst):
        return worst
    return np.sort(worst[lowest_per_group(_sections(reader, settings, sections, worst), -pf)])


def _sections(reader: Reader, settings: Settings, given: Table | None, rows: Array) -> Array:
    """A number for the section of each of these rows. One without a place is a section of its own."""
    number = -1 - np.arange(len(rows))
    chainage = first_known(reader.numbers("chainage"), (reader.numbers("from_m") + reader.numbers("to_m")) / 2)
    placed = np.flatnonzero(np.isfinite(chainage))
    trajectory = reader.text("trajectory")
    if len(placed):
        spans = _spans(reader.table.take(placed), settings, given)
        for span, (name, start, end) in enumerate(spans):
            number[(trajectory[rows] == name) & (chainage[rows] >= start) & (chainage[rows] <= end)] = span
    else:
        for (_, name), members in groups(zip(trajectory[rows], reader.text("section")[rows])).items():
            number[members] = members[0] if name else number[members]
    return number


def _spans(table: Table, settings: Settings, given: Table | None) -> list[tuple[object, float, float]]:
    """Those of an assessment are taken as they are. Any others are laid out as `assemble` does."""
    is_ours = given is not None and all(name in given for name in ("pf_total", "trajectory", "from_m", "to_m"))
    sections = Reader(given if given is not None and is_ours else assemble(table, settings, None, given).sections, "")
    return list(zip(sections.text("trajectory"), sections.numbers("from_m"), sections.numbers("to_m")))
