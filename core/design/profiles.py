"""The cheapest profile whose total probability of failure meets a target, after van Loon (2014)."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from ..arrays import Array, absent, first_known, objects, spread_out
from ..checks.overtopping.check import Crests, critical_height, needed_freeboards
from ..checks.piping.site import Site
from ..columns import results, vocabulary
from ..columns.reader import Reader
from ..columns.waterlevels import require_levels
from ..errors import InputError
from ..messages import remedies as say
from ..messages import stability
from ..messages.overtopping import CURVE_NOT_USED
from ..normal import probability
from ..progress import SILENT, Progress
from ..settings import Settings
from ..table import Table
from . import costs
from .dimensions import with_dimensions
from .joint import Joint
from .ranges import values_of
from .sliding import Sliding

MOST_DESIGNS = 200_000
_MECHANISMS = ("overtopping", "armour", "stability")
_SIZES = ("crest_level", "outer_slope", "stone_size", "berm_height", "berm_width")
#: Stands in for the dimensions that are varied, so that the rest of a row can be read.
_PLACEHOLDER = {"crest_level": 0.0, "outer_slope": 3.0}


@dataclass(frozen=True)
class Optimised:
    places: Table
    designs: Table


def optimise_profiles(table: Table, settings: Settings, progress: Progress = SILENT) -> Optimised:
    table = table.without(*(column.name for column in results.PROFILES))
    given = with_dimensions(Reader(table, "profile", progress))
    require_levels(given)
    given.require("ground_level")
    given.need(np.isnan(given.numbers("ground_level")), "ground_level")
    widths, inner = given.with_default("crest_width"), given.with_default("inner_slope")
    shape = [
        column.name for column in vocabulary.STANDARD_PROFILE if column.name.startswith(("crest_l", "outer", "berm"))
    ]
    own_lines = ~absent(given.text("phreatic_xz")) | ~absent(given.text("head_xz"))
    given.notes.add(own_lines, stability.OWN_LINES_UNUSED)
    drawn = [
        given.header(name).text
        for name in (*shape, "stone_size", "profile_xz", "outer_xz", "phreatic_xz", "head_xz")
        if name in given
    ]
    bare = given.table.without(*drawn, *(f"{name}_offset" for name in results.LANDMARKS))
    bare = bare.without(*(name for name in bare.columns if name.startswith("pf_")))
    stand_in = _PLACEHOLDER | {"stone_size": np.where(_takes_rock(given, settings), 1.0, np.nan)}
    settings = replace(settings, method="probabilistic")
    crests = Crests.read(Site.read(given.of(bare.with_columns(stand_in)), settings))
    given.notes.add(crests.required.known & (crests.values["wave_height"] == 0), CURVE_NOT_USED)
    rocky = np.isfinite(stand_in["stone_size"])
    given.need(rocky & ~crests.waves.known, "the distribution of the waves (wave_loc and wave_scale)")
    target = first_known(probability(settings.target_beta) + 0 * widths, crests.site.requirement.p_norm)
    given.notes.add(target == crests.site.requirement.p_norm, say.TARGET_IS_NORM)
    found, best = [], {}
    for row in np.flatnonzero(~given.notes.failed).tolist():
        share = progress.part(row / len(table), (row + 1) / len(table))
        designs = _designs(bare.take(np.array([row])), Joint.of(crests, row), bool(rocky[row]), share)
        if designs is not None:
            height = designs["design_crest_level"] - given.numbers("ground_level")[row]
            outer, stone, high, wide = (designs[f"design_{name}"] for name in _SIZES[1:])
            designs["cost"] = costs.profile(height, widths[row], outer, inner[row], stone, high, wide, settings)
            found.append(
                _ranked(designs, target[row], settings) | {"place": np.full(len(height), table.origin[row] + 1)}
            )
            best[row] = _best(found[-1], given, row)
    rows = np.array(list(best), dtype=int)
    names = next(iter(best.values()), {"cost": 0})
    columns = {name: spread_out(np.array([own[name] for own in best.values()]), rows, len(table)) for name in names}
    columns |= _savings(columns, given, widths, inner, settings) | {"pf_target": target}
    everything = {name: np.concatenate([own[name] for own in found]) for name in found[0]} if found else {"cost": []}
    return Optimised(given.notes.write(table.with_columns(columns)), Table.of("designs", everything))


def _takes_rock(given: Reader, settings: Settings) -> Array:
    """A slope without rock stays so where rock is not asked for, and the waves lack the distribution that it needs."""
    asked, height = settings.stone_sizes.strip(), given.numbers("wave_height")
    wavy = (np.fmax(height, given.numbers("wave_scale")) > 0) & (asked != "0")
    spreads = first_known(*(given.numbers(name) for name in ("wave_scale", "wave_height_sd", "wave_height_cov")))
    stays_bare = wavy & ~(spreads > 0) & np.isnan(given.numbers("stone_size")) & (not asked)
    given.notes.add(stays_bare, say.NO_ROCK_DESIGNED)
    return wavy & ~stays_bare


def _grid(joint: Joint, rocky: bool, ground: float) -> list[Array]:
    """Crests, slopes, stones and berm heights. A range that is not given lies around what the design rules ask."""
    crests, settings = joint.crests, joint.crests.site.settings
    v = {name: values[[joint.row]] for name, values in crests.values.items()}
    crest = np.ceil(5 * (v["level"] + np.minimum(*needed_freeboards(v)))[0]) / 5
    stone = float(v["wave_height"][0] * v["stone_size"][0] / critical_height(v)[0][0]) if rocky else 0.0
    slopes = values_of("OUTER_SLOPES", settings.outer_slopes, 1 / 30, 1.0, np.arange(20, 41, 4) / 100)
    grid = [
        values_of("CREST_LEVELS", settings.crest_levels, ground + 0.5, ground + 50, crest + np.arange(-4, 6) / 5),
        slopes,
        values_of("STONE_SIZES", settings.stone_sizes, 0.03, 4, np.round(stone * np.arange(7, 15) / 10, 2))
        if rocky
        else np.zeros(1),
        values_of("BERM_HEIGHTS", settings.berm_heights, 0.0, 30.0, np.arange(4.0)),
    ]
    if np.prod([float(len(values)) for values in grid]) > MOST_DESIGNS:
        raise InputError(
            "The ranges give more than {most_designs} designs. Take larger steps.", most_designs=MOST_DESIGNS
        )
    return grid


def _designs(place: Table, joint: Joint, rocky: bool, progress: Progress) -> dict[str, Array] | None:
    site = joint.crests.site
    ground = site.reader.numbers("ground_level")[joint.row]
    crests, slopes, stones, berms = _grid(joint, rocky, ground)
    sliding = Sliding.of(place, joint, crests, slopes, berms, progress.part(0.0, 0.9))
    if sliding is None:
        return None
    pf = np.empty((4, len(crests), len(slopes), len(stones), len(berms)))
    for column, slope in enumerate(slopes):
        armour = joint.armour(stones, slope)
        for chunk in progress.silent().chunks(len(crests), 16):
            for row, overtopping in zip(chunk, joint.overtopping(crests[chunk], slope)):
                pf[:, row, column] = joint.probabilities(overtopping, armour, sliding.at(row, column))
    sizes = np.meshgrid(crests, 1 / slopes, stones, berms, indexing="ij")
    exists = np.isfinite(pf[3])
    columns = dict(zip((f"design_{name}" for name in _SIZES), [*sizes, site.settings.berm_ratio * sizes[3]]))
    columns |= {f"design_pf_{name}": values for name, values in zip((*_MECHANISMS, "total"), pf)}
    columns |= {f"share_{name}": own / np.maximum(pf[:3].sum(axis=0), 1e-300) for name, own in zip(_MECHANISMS, pf)}
    return {name: values[exists] for name, values in columns.items()}


def _ranked(designs: dict[str, Array], target: float, settings: Settings) -> dict[str, Array]:
    """Those that meet the target first, the cheapest on top."""
    pf = {name: designs[f"design_pf_{name}"] for name in _MECHANISMS}
    meets = designs["design_pf_total"] <= target
    if settings.budget == "omegas":
        omegas = {name: settings.budgets[name].omega for name in pf}
        within = np.all([pf[name] <= target * omegas[name] / sum(omegas.values()) for name in pf], axis=0)
    else:
        within = (pf["overtopping"] <= 0.9 * target) & (pf["armour"] + pf["stability"] <= 0.1 * target)
    words = objects(["no", "yes"])
    designs = designs | {"meets_target": words[meets.astype(int)], "meets_budget": words[within.astype(int)]}
    order = np.lexsort((designs["design_pf_total"], designs["cost"], ~meets))
    rank = np.where(meets[order], np.arange(len(order)) + 1.0, np.nan)
    return {"rank": rank, "pf_target": np.full(len(order), target)} | {
        n: values[order] for n, values in designs.items()
    }


def _best(ranked: dict[str, Array], given: Reader, row: int) -> dict[str, float]:
    names = [name for name in ranked if name.startswith(("design_", "share_", "cost"))]
    best = {name: ranked[name][0] if ranked["rank"][0] == 1 else np.nan for name in names}
    if np.isnan(best["cost"]):
        given.notes.add(row, say.NO_DESIGN)
    for name in _SIZES[:4]:
        tried = ranked[f"design_{name}"]
        if np.ptp(tried) and best[f"design_{name}"] and best[f"design_{name}"] in (tried.min(), tried.max()):
            given.notes.add(row, say.END_OF_RANGE(name=name))
    budgeted = ranked["cost"][ranked["meets_budget"] == "yes"]
    return best | {"cost_budget": budgeted.min() if len(budgeted) else np.nan}


def _savings(best: dict[str, Array], given: Reader, width: Array, inner: Array, settings: Settings) -> dict[str, Array]:
    """The reference is the profile that the row itself describes."""
    ground, numbers = given.numbers("ground_level"), given.numbers
    berm = np.nan_to_num(numbers("berm_level") - ground), np.nan_to_num(numbers("berm_width"))
    stone, height = np.nan_to_num(numbers("stone_size")), numbers("crest_level") - ground
    reference = costs.profile(height, width, numbers("outer_slope"), inner, stone, *berm, settings)
    budget = best.get("cost_budget", np.nan)
    return {
        "saving_budget": budget - best["cost"],
        "cost_reference": reference,
        "saving_reference": reference - best["cost"],
    }
