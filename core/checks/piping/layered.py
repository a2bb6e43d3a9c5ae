"""What must be tried besides on soil layers: their rivals, and which of several sands need wells."""

from __future__ import annotations

import json
from dataclasses import dataclass, replace

import numpy as np

from ...arrays import Array, absent, groups, spread_out
from ...inputs.layered import rivals
from ...messages import DECLARED
from ...messages.soil import WELLS_IN_TWO_SANDS
from ...progress import SILENT, Progress
from .doubts import deciding, required_beta
from .evaluate import PIPING, Mechanism, lowest_beta
from .exits import Exits
from .site import Site


@dataclass(frozen=True)
class Rival:
    """The site on other layers, and per subsoil what to say if they decide; None where they are the same."""

    site: Site
    said: Array

    @property
    def rows(self) -> Array:
        """A mask of those with other layers."""
        return self.site.subsoils.any_in_row(~absent(self.said))


def rivals_of(site: Site) -> list[Rival]:
    """One for each kind of doubt."""
    if site.sands is None:
        return []
    texts = site.subsoils.layers
    found: dict[str, Array] = {}
    for text, soils in groups(texts).items():
        if site.sands.strata.log[soils[0]] >= 0 and f'"{rivals.KEY}"' in text:
            for rival in json.loads(text)[0][rivals.KEY]:
                layers, said = found.setdefault(rival["doubt"], np.full((2, len(texts)), None))
                layers[soils], said[soils] = json.dumps(rival["layers"]), DECLARED[rival["doubt"]](**rival["values"])
    return [Rival(replace(site, subsoils=site.sands.with_other_layers(own)), said) for own, said in found.values()]


def doubt_rivals(site: Site, mechanism: Mechanism, rows: Array, beta: Array, progress: Progress) -> None:
    """Doubts those of these rows that a rival of their layers takes under their `beta`, and under the requirement."""
    found, beta = rivals_of(site), spread_out(beta, rows, len(site.method))
    for number, rival in enumerate(found):
        share = progress.part(number / len(found), (number + 1) / len(found))
        worst = deciding(rival.site, mechanism, rows[rival.rows[rows]], ~absent(rival.said), beta, share)
        for row, said in zip(worst.row.tolist(), rival.said[site.subsoils.index(worst.row, worst.soil)]):
            site.reader.notes.add(row, said)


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
