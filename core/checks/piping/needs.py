"""What a seepage check cannot do without, and the assumptions it makes for the rest."""

from __future__ import annotations

import numpy as np

from ...arrays import Array, absent, groups
from ...columns.vocabulary import INPUTS
from ...columns.waterlevels import require_levels
from ...mechanisms.piping import D70_TESTED
from ...mechanisms.wellfactors import outside_table
from ...messages import general
from ...messages import piping as say
from ...terrain.grounds import LONGEST_UNSEEN
from . import doubts, layered
from .site import Site

#: Where the ground this far behind the toe is this much under the general level, the note says what that level is [m].
_NEAR_HINTERLAND, _NAMED_HOLLOW = 25.0, 0.5


def _lacks(site: Site, name: str) -> Array:
    """In any subsoil of the strip."""
    lacking = np.isnan(site.subsoils.mean(name))
    return site.subsoils.any_in_row(lacking if site.sands is None else site.sands.lacks(name, lacking))


def _subsoil(site: Site, rows: Array) -> None:
    reader = site.reader
    require_levels(reader)
    if site.sands is not None:
        site.sands.check(rows)
    for name in ("aquifer_k", "aquifer_thickness"):
        reader.require(name)
        reader.need(rows & _lacks(site, name), name)
    reader.require("polder_level", "ground_level", "profile_xz")
    reader.require("cover_thickness", "aquifer_top")
    reader.need(rows & np.isnan(site.general_ground) & ~site.given("polder_level"), "polder_level or ground_level")
    reader.need(
        rows & site.subsoils.any_in_row(np.isnan(site.cover_by_soil)),
        "cover_thickness, or aquifer_top with ground_level,",
    )
    reader.need(rows & _lacks(site, "cover_weight") & ((site.general_cover > 0) | site.has_profile), "cover_weight")


def for_piping(site: Site) -> Array:
    """The rows that have all that piping needs; the others are told what they lack."""
    reader = site.reader
    reader.require("d70")
    reader.require("seepage_length", "dike_width", "inner_toe_offset")
    _subsoil(site, np.ones(len(reader.table), dtype=bool))
    reader.need(_lacks(site, "d70"), "d70")
    reader.need(~site.given("seepage_length") & np.isnan(site.dike_width), "seepage_length, or a profile,")
    doubts.of_inputs(site)
    return np.flatnonzero(~reader.notes.failed)


def for_measures(site: Site) -> None:
    """Without d70 uplift and heave alone decide, which is cautious."""
    reader = site.reader
    reader.require("seepage_length", "dike_width", "inner_toe_offset", "entry_distance")
    name_defaults(site, True, "berm_weight", "well_radius", "well_entrance_loss")
    _subsoil(site, np.ones(len(reader.table), dtype=bool))
    reader.notes.add(~site.given("d70"), say.NO_D70)
    doubts.of_inputs(site)
    reader.need(~site.given("seepage_length") & np.isnan(site.dike_width), "seepage_length, or a profile,")
    layered.doubt_wells(site, np.flatnonzero(~reader.notes.failed))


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
    notes.add(computed & ~given("foreland_length"), say.ENTRY_AT_TOE)
    notes.add(
        computed & (site.mean("foreland_length") > 0) & ~given("foreland_c") & ~given("cover_k"),
        say.SEALED_FORELAND,
    )
    notes.add(~given("response") & ~given("hinterland_c") & ~given("cover_k"), general.DEFAULT_RESPONSE)
    notes.add(~given("polder_level"), say.NO_POLDER_LEVEL)
    notes.add(np.isnan(site.general_ground), say.NO_GROUND_LEVEL)
    d70 = site.subsoils.mean("d70")
    notes.add(
        site.subsoils.any_in_row((d70 < D70_TESTED[0] * 0.999) | (d70 > D70_TESTED[1] * 1.001)),
        say.D70_UNTESTED,
    )
    notes.add(site.loads.design_level > site.reader.numbers("crest_level"), say.WATER_ABOVE_CREST)
    from_curve = (site.method != "probabilistic") & np.isnan(site.reader.numbers("water_level"))
    notes.add(
        from_curve & site.loads.curves.extrapolated(site.loads.design_level),
        say.NORM_BEYOND_TABLE,
    )
    hollow = site.general_ground - site.level_at(site.landmarks["inner_toe"] + _NEAR_HINTERLAND)
    notes.add(
        given("cover_thickness") & (hollow > _NAMED_HOLLOW),
        lambda row: say.COVER_HOLDS_AT(level=site.general_ground[row]),
    )
    _doubt_lost_strips(site)
    _name_default_spreads(site)


def _doubt_lost_strips(site: Site) -> None:
    """A layer from before there were strips has no `line_xy` either. Each of its profiles counts as a lone survey."""
    reader = site.reader
    is_lost = (reader.text("terrain") == "dem") & absent(site.strip_texts) & site.has_profile
    is_long = reader.numbers("stretch_to") - reader.numbers("stretch_from") > LONGEST_UNSEEN
    reader.notes.add(is_lost & (is_long | ("line_xy" in reader)), say.STRIP_LOST)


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
            reader.notes.add(rows, say.DEFAULT_SPREADS(names=", ".join(n for n, used in zip(names, pattern) if used)))


def name_defaults(site: Site, rows: Array | bool, *names: str) -> None:
    for name in names:
        site.reader.with_default(name, rows)


def name_well_assumptions(site: Site) -> None:
    notes, given, wells = site.reader.notes, site.given, site.has_wells
    notes.add(
        wells & outside_table(site.mean("aquifer_thickness"), site.mean("well_spacing"), site.mean("well_radius")),
        say.OUTSIDE_WELL_TABLE,
    )
    sealed = ~given("exit_distance") & ~given("hinterland_c") & ~given("cover_k")
    notes.add(wells & sealed, say.SEALED_HINTERLAND)
    notes.add(wells & ~given("well_outlet_level"), say.OUTLET_AT_POLDER_LEVEL)
    layered.doubt_wells(site, np.flatnonzero(wells & ~notes.failed))
