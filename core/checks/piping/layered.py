"""What must be tried besides on soil layers: their rivals, and which of several sands need wells."""

from __future__ import annotations

import json
from dataclasses import replace

import numpy as np

from ...arrays import Array, groups, objects, spread_out
from ...inputs.layered import rivals
from ...messages import DECLARED
from ...messages.piping import UNSEEN_GROUND
from ...messages.soil import WELLS_IN_TWO_SANDS
from ...notes import doubts_of
from ...progress import SILENT, Progress
from .doubts import required_beta
from .evaluate import PIPING, lowest_beta
from .exits import Exits
from .site import Site

#: A beta that is this little lower is the same.
_SAME = 0.05


def doubt_rivals(site: Site, rows: Array, beta: Array, progress: Progress) -> None:
    """Doubts those of these rows that a rival of their layers takes under their `beta`, and under the requirement."""
    if site.sands is None:
        return
    notes, required, found = site.reader.notes, required_beta(site), _rivals(site.subsoils.layers)
    beta = spread_out(beta, rows, len(site.method))
    for number, (code, of_soils) in enumerate(found.items()):
        has_one = np.array([rival is not None for rival in of_soils], dtype=bool)
        concerned = rows[site.subsoils.any_in_row(has_one)[rows]]
        if not len(concerned):
            continue
        texts = objects(rival and rival["text"] for rival in of_soils)
        other = replace(site, subsoils=site.sands.with_other_layers(texts))
        exits, deepest, _ = other.all_exits(concerned)
        # A row that holds with its unseen ground at the deepest must do so on the rival too.
        holds = np.zeros(len(beta), dtype=bool)
        for row in np.unique(deepest.row).tolist():
            holds[row] = beta[row] >= required[row] and UNSEEN_GROUND.code not in doubts_of(notes.entries(row))
        exits = Exits.joined(exits, deepest.take(np.flatnonzero(holds[deepest.row])))
        exits = exits.take(np.flatnonzero(has_one[site.subsoils.index(exits.row, exits.soil)]))
        share = progress.part(number / len(found), (number + 1) / len(found))
        worst, instead = lowest_beta(other, PIPING, exits, exits.row, share)
        own = exits.row[worst]
        decides = worst[~(instead >= np.minimum(beta[own] - _SAME, required[own]))]
        for row, soil in zip(exits.row[decides], site.subsoils.index(exits.row[decides], exits.soil[decides])):
            notes.add(row, DECLARED[code](**of_soils[soil]["values"]))


def _rivals(texts: Array) -> dict[str, Array]:
    """Per doubt, the rival of each subsoil that has one, with its layers as a `text`."""
    found: dict[str, Array] = {}
    for text, soils in groups(texts).items():
        if text is not None and f'"{rivals.KEY}"' in text and text.rstrip().endswith("}]"):
            for rival in json.loads(text)[0][rivals.KEY]:
                own = found.setdefault(rival["doubt"], objects([None] * len(texts)))
                own[soils] = rival | {"text": json.dumps(rival["layers"])}
    return found


def _short_sands(site: Site, rows: Array) -> Exits:
    """Of the subsoils with more than one sand: the worst exit of each sand that falls short without wells."""
    exits = site.exits(rows if site.sands is not None else rows[:0])
    if site.sands is None or not len(exits):
        return exits
    sands, sand = np.unique(
        np.column_stack([exits.row, exits.soil, site.sands.run_of(exits)]), axis=0, return_inverse=True
    )
    _, strip, counts = np.unique(sands[:, :2], axis=0, return_inverse=True, return_counts=True)
    sand = sand.ravel()
    several = np.flatnonzero(counts[strip.ravel()[sand]] > 1)
    if not len(several):
        return exits.take(several)
    worst, beta = lowest_beta(site, PIPING, exits.take(several), sand[several], SILENT)
    return exits.take(several[worst][~(beta >= required_beta(site)[exits.row[several[worst]]])])


def doubt_wells(site: Site, rows: Array) -> None:
    """Wells are computed in each sand as if they stood in it, which matters where two sands fall short without them."""
    if site.sands is not None and len(rows):
        short = _short_sands(site, rows)
        strips, counts = np.unique(np.column_stack([short.row, short.soil]), axis=0, return_counts=True)
        site.reader.notes.add(np.unique(strips[counts > 1, 0]), WELLS_IN_TWO_SANDS)


def sand_for_wells(site: Site) -> tuple[Array, Array]:
    """Per row, the thickness of the sand that wells stand in, and the depth of its top.

    Of several sands that fall short, these are the largest.
    """
    thickness, depth = site.mean("aquifer_thickness").copy(), site.general_cover.copy()
    if site.sands is not None:
        short = _short_sands(site, np.flatnonzero(~site.reader.notes.failed))
        thickness[short.row] = depth[short.row] = 0.0
        np.fmax.at(thickness, short.row, site.distributions(short, PIPING.quantities, True)["aquifer_thickness"].mean)
        np.fmax.at(depth, short.row, site.general_ground[short.row] - short.sand_top)
    return thickness, depth
