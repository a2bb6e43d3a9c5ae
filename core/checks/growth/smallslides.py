"""A small slide that cuts the cover takes away its resistance to uplift: Pol (2022) eq. 7.14 to 7.18."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from ...arrays import Array, groups, spread_out
from ...columns import results
from ...columns.reader import Reader
from ...errors import MissingColumnError
from ...language import Text
from ...mechanisms.slope.ground import Slope
from ...mechanisms.slope.search import Slide, Zone
from ...messages import growth as say
from ...normal import probability, reliability
from ...parallel import Pause
from ...progress import SILENT, Progress
from ...reliability import trigger
from ...reliability.curves import Curves
from ...reliability.distributions import Variable
from ...reliability.engine import estimate
from ...reliability.problem import Values
from ...settings import Settings
from ...table import Table
from ...terrain.standard import with_standard_profiles
from ..piping import models, needs
from ..piping.evaluate import PIPING, governing, problem
from ..piping.site import Site
from ..stability import probabilistic
from ..stability.batches import AtDesignLevel, Row, in_batches
from ..stability.schematisation import Slopes
from ..stability.soils import has_strengths


class SmallSlides(Slopes):
    """Those that start on the inner slope, and so leave a dike, and reach the bottom of the cover."""

    def zone(self, row: int, slope: Slope) -> Zone:
        zone, crest, toe = (
            super().zone(row, slope),
            *(self.site.landmarks[n][row] for n in ("inner_crest", "inner_toe")),
        )
        bottom = self.site.general_ground[row] - self.site.general_cover[row] + 0.05
        entry, exit_ = (crest, max(toe - 1, crest + 0.1)), (toe, max(zone.exit[1], toe + 1))
        return replace(zone, entry=entry, exit=exit_, first_entry=crest, highest=bottom, lowest=bottom - 2.5)


def _after_the_slide(v: Values) -> list[Array]:
    """Heave and erosion at the new exit, under the cover of the old one."""
    moved = {**v, "exit_from_toe": v["slide_from_toe"]}
    if "nominal_length" not in v:
        moved["seepage_length"] = np.maximum(v["seepage_length"] + v["slide_from_toe"] - v["exit_from_toe"], 1.0)
    return models.piping_levels(moved)[1:]


def check_interaction(table: Table, settings: Settings, progress: Progress = SILENT) -> Table:
    """What it adds goes into `pf_piping`, if the table has that."""
    earlier = Reader(table, "interaction")
    before = earlier.numbers("pf_piping") - np.nan_to_num(earlier.numbers("pf_interaction"))
    table = table.without(*(column.name for column in results.INTERACTION))
    reader = with_standard_profiles(Reader(table, "interaction", progress), settings)
    if not has_strengths(reader):
        raise MissingColumnError(
            Text("Layer '{layer}' has no soil strengths, which INTERACTION needs.", layer=table.name), "soil strengths"
        )
    site = Site.read(reader, replace(settings, method="probabilistic"))
    slopes = SmallSlides.read(site)
    needs.for_piping(site)
    slides = _slides(slopes, progress.part(0.0, 0.9))
    rows = np.array(list(slides), dtype=int)
    found = (
        _probabilities(site, rows, list(slides.values()), progress.part(0.9, 1.0))
        if slides
        else {"pf_interaction": rows}
    )
    columns = {name: spread_out(values, rows, len(table)) for name, values in found.items()}
    reader.notes.add(rows, say.INTERACTION_NOT_STATUTORY)
    reader.need(np.isnan(columns["pf_interaction"]), "a converged probability")
    if "pf_piping" in reader:
        pf = np.minimum(np.maximum(before, 0) + columns["pf_interaction"], 1.0)
        columns["interaction_factor"] = 1 + columns["pf_interaction"] / np.maximum(before, 1e-300)
        columns |= site.requirement.classed(reader, {"pf_piping": pf, "beta_piping": reliability(pf)}, settings)
    return reader.notes.write(table.with_columns(columns))


def _slides(slopes: Slopes, progress: Progress) -> dict[int, tuple[probabilistic.Fragility, float]]:
    """Per row the fragility of the small slide, and how far behind the toe it leaves the aquifer."""
    site, found = slopes.site, {}
    usable = np.flatnonzero(~site.reader.notes.failed)
    alike = [usable[members].tolist() for members in groups(map(slopes.loaded_key, usable)).values()]
    searched = dict(
        in_batches(_searched, slopes, np.array([rows[0] for rows in alike], dtype=int), progress, all_curves=True)
    )
    for row, (slides, curve) in sorted((row, searched[number]) for number, rows in enumerate(alike) for row in rows):
        if not slides:  # the cover is too thick for one
            found[row] = probabilistic.Fragility(np.zeros(1), np.full(1, 20.0)), 0.0
        elif np.isfinite(curve.betas).all():
            found[row] = curve, max(slides[0].surface.passive_x[0] - site.landmarks["inner_toe"][row], 0.0)
    return found


def _searched(rows: list[Row], _: Array, pause: Pause) -> list[tuple[list[Slide], probabilistic.Fragility]]:
    design = AtDesignLevel.of(rows, pause)
    return list(zip(design.slides(), probabilistic.Fragilities.of(rows, None, pause, design).curves()))


def _probabilities(
    site: Site, rows: Array, slides: list[tuple[probabilistic.Fragility, float]], progress: Progress
) -> dict[str, Array]:
    exits, seed = site.exits(rows), site.settings.seed
    intact = problem(site, PIPING, governing(site, PIPING, exits, exits.row, progress))
    from_toe = np.array([place for _, place in slides])
    intact = replace(intact, variables={**intact.variables, "slide_from_toe": Variable.of(from_toe)})
    curves, chances = zip(
        *(
            trigger.with_trigger(site.loads.curves.take(np.array([row])), lambda h, own=own: ndtr(-own.at(h)))  # type: ignore[misc]
            for row, (own, _) in zip(rows, slides)
        )
    )
    credited = site.has_wells | (site.reader.text("piping_model") == "time_dependent")
    added = trigger.added(intact, _after_the_slide, Curves.of(curves), seed, ~credited[rows])
    uplift = replace(intact, model=lambda v: models.piping_levels(v)[:1])
    alone, both = (
        probability(estimate(asked, seed).beta) for asked in (uplift, replace(uplift, load=Curves.of(curves)))
    )
    return {
        "pf_small_slide": np.array(chances),
        "slide_from_toe": from_toe,
        "pf_uplift_interaction": np.minimum(alone + np.maximum(chances - both, 0), 1.0),
        "pf_interaction": added,
        "interaction_factor": 1 + added / np.maximum(probability(estimate(intact, seed).beta), 1e-300),
    }
