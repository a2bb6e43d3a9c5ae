"""What a seepage check cannot do without, and the assumptions it makes for the rest."""

from __future__ import annotations

import numpy as np

from ...arrays import Array, groups
from ...columns.vocabulary import INPUTS
from ...columns.waterlevels import require_levels
from ...mechanisms.piping import D70_TESTED
from ...mechanisms.wellfactors import outside_table
from .site import Site


def _subsoil(site: Site, rows: Array) -> None:
    reader = site.reader
    require_levels(reader)
    for name in ("aquifer_k", "aquifer_thickness"):
        reader.require(name)
        reader.need(rows & ~site.given(name), name)
    reader.require("polder_level", "ground_level", "profile_xz")
    reader.require("cover_thickness", "aquifer_top")
    reader.need(rows & np.isnan(site.general_ground) & ~site.given("polder_level"), "polder_level or ground_level")
    reader.need(rows & np.isnan(site.general_cover), "cover_thickness, or aquifer_top with ground_level,")
    reader.need(rows & ~site.given("cover_weight") & ((site.general_cover > 0) | site.has_profile), "cover_weight")


def for_piping(site: Site) -> Array:
    """The rows that have all that piping needs; the others are told what they lack."""
    reader = site.reader
    reader.require("d70")
    reader.require("seepage_length", "dike_width", "inner_toe_offset")
    _subsoil(site, np.ones(len(reader.table), dtype=bool))
    reader.need(~site.given("d70"), "d70")
    reader.need(~site.given("seepage_length") & np.isnan(site.dike_width), "seepage_length, or a profile,")
    return np.flatnonzero(~reader.notes.failed)


def for_measures(site: Site) -> None:
    """Without d70 uplift and heave alone decide, which is cautious."""
    reader = site.reader
    reader.require("seepage_length", "dike_width", "inner_toe_offset", "entry_distance")
    name_defaults(site, True, "berm_weight", "well_radius", "well_entrance_loss")
    _subsoil(site, np.ones(len(reader.table), dtype=bool))
    reader.notes.info(~site.given("d70"), "no d70: backward erosion is not credited")
    reader.need(~site.given("seepage_length") & np.isnan(site.dike_width), "seepage_length, or a profile,")


def for_wells(site: Site) -> Array:
    reader = site.reader
    name_defaults(site, site.given("well_spacing"), "well_radius", "well_entrance_loss")
    wanted = site.given("well_spacing") | site.given("well_penetration")
    for name in ("well_spacing", "well_penetration"):
        reader.need(wanted & ~site.given(name), name)
    if wanted.any():
        _subsoil(site, wanted)
    located = site.given("entry_distance") | site.given("seepage_length") | np.isfinite(site.dike_width)
    reader.need(wanted & ~located, "entry_distance, or a profile,")
    return np.flatnonzero(wanted & ~reader.notes.failed)


def name_piping_assumptions(site: Site) -> None:
    notes, given = site.reader.notes, site.given
    computed = ~given("seepage_length")
    notes.info(computed & ~given("foreland_length"), "entry at the outer toe")
    notes.warn(
        computed & (site.mean("foreland_length") > 0) & ~given("foreland_c") & ~given("cover_k"),
        "the foreland is taken as sealed up to the entry; give foreland_c if its cover leaks",
    )
    notes.info(~given("response") & ~given("hinterland_c") & ~given("cover_k"), "default response 1")
    notes.warn(~given("polder_level"), "no polder_level: the ground at the exit stands in for it")
    notes.info(np.isnan(site.general_ground), "no ground_level: the exit is at the polder level")
    d70 = site.mean("d70")
    notes.warn(
        (d70 < D70_TESTED[0] * 0.999) | (d70 > D70_TESTED[1] * 1.001),
        "d70 is outside 0.15-0.43 mm, the range that Sellmeijer's rule was tested for",
    )
    notes.warn(
        site.loads.design_level > site.reader.numbers("crest_level"), "the water level at the norm is above the crest"
    )
    from_curve = (site.method != "probabilistic") & np.isnan(site.reader.numbers("water_level"))
    notes.warn(
        from_curve & site.loads.curves.extrapolated(site.loads.design_level),
        "the norm lies outside the water-level table, where the curve is extrapolated",
    )
    _name_default_spreads(site)


def _name_default_spreads(site: Site) -> None:
    reader = site.reader
    names = [name for name in site.variables if (INPUTS[name].sd or INPUTS[name].cov) and name != "berm_weight"]
    defaulted = []
    for name in names:
        in_use = site.given(name) | (name in ("cover_thickness", "seepage_length"))
        counts = site.method != "design" if np.isnan(INPUTS[name].calibrated) else site.method == "probabilistic"
        defaulted.append(
            in_use & counts & np.isnan(reader.numbers(f"{name}_sd")) & np.isnan(reader.numbers(f"{name}_cov"))
        )
    for pattern, rows in groups(map(tuple, np.column_stack(defaulted).tolist())).items():
        if any(pattern):
            reader.notes.info(rows, "default spread for " + ", ".join(n for n, used in zip(names, pattern) if used))


def name_defaults(site: Site, rows: Array | bool, *names: str) -> None:
    for name in names:
        site.reader.with_default(name, rows)


def name_well_assumptions(site: Site) -> None:
    notes, given, wells = site.reader.notes, site.given, site.has_wells
    notes.warn(
        wells & outside_table(site.mean("aquifer_thickness"), site.mean("well_spacing"), site.mean("well_radius")),
        "outside the table of well factors (D/a from 0.25 to 4, a/r_w from 20 to 1000): its edge is used",
    )
    sealed = ~given("exit_distance") & ~given("hinterland_c") & ~given("cover_k")
    notes.info(wells & sealed, "no exit_distance or resistance: the hinterland is taken as sealed")
    notes.info(wells & ~given("well_outlet_level"), "the wells discharge at the polder level")
