"""The columns of the dike line and its cross-sections."""

from __future__ import annotations

from ..column import Column, level, result, text

# fmt: off
TRAJECTORY = (
    text("trajectory", "Trajectory", "Features with the same value form one trajectory.",
          "traject_id trajectid trajectory_id traject dijktraject traject_naam normtraject"),
    Column("norm", "Norm", "years", 2, 1e7, "Return period of the lower limit, or its probability if below 1.",
           "ondergrens norm_og omgevingswaarde lower_limit"),
    Column("signal_value", "Signal value", "years", 2, 1e8, "As the norm. Equal to the norm when absent.",
           "signaleringswaarde signaleringsparameter signaleringsnorm norm_sw"),
    Column("trajectory_length", "Trajectory length", "m", 1, 1e6,
           "Length of the whole trajectory, when the line is only a part of it.", "trajectlengte"),
)
PLACE = (
    Column("from_m", "From", "m", -1e3, 1e6, "Chainage where the row starts.", "m_start van_m van m_van metrering_van"),
    Column("to_m", "To", "m", 0, 1e6, "Chainage where the row ends.", "m_end m_eind tot_m tot m_tot metrering_tot"),
    Column("chainage", "Chainage", "m", 0, 1e6, "Distance along the trajectory.", "metrering mvalue m_value m_waarde "
           "kilometrering"),
    text("section", "Section", "Name of a section.", "vaknaam dijkvak vak vak_naam dijkvaknaam"),
    text("section_id", "Section id", "Links exit points and scenarios to their section. Else `section` does.",
         "vakid vak_id vaknr vak_nr vaknummer vak_nummer vakcode vak_code dijkvak_id dijkvakid dijkvaknr dijkvak_nr "
         "dijkvaknummer sectionid section_nr section_no"),
    text("exit_id", "Exit point", "Names an exit point, and links scenarios to it.",
         "uittredepuntid uittredepunt_id uittredepunt uittredepunt_nr uitredepunt_id uitredepuntid exit_point"),
    Column("exit_to_entry", "From the exit to the entry", "m", 1, 5000, "Of an exit point, in plan, like the next two.",
           "l_intrede afstand_intrede afstand_intredelijn afstand_tot_intredelijn afstand_intredepunt dist_l_geom "
           "l_entry distance_to_entry"),
    Column("exit_to_outer_toe", "From the exit to the outer toe", "m", 1, 5000, "",
           "l_but l_buitenteen afstand_but afstand_buitenteen afstand_buitenteenlijn afstand_tot_buitenteen dist_but "
           "distance_to_outer_toe"),
    Column("exit_to_inner_toe", "From the exit to the inner toe", "m", -200, 5000, "Negative on the berm.",
           "l_bit l_binnenteen afstand_bit afstand_binnenteen afstand_binnenteenlijn afstand_tot_binnenteen dist_bit "
           "distance_to_inner_toe"),
    text("name", "Name", "Names a feature that has no more specific name column.", "naam"),
    text("scenario", "Scenario", "Name of a subsoil scenario.", "scenarionaam"),
    Column("scenario_weight", "Scenario weight", "-", 0, 1, "Weights sum to 1 per place.", "scenariokans scenario_kans "
           "kans_scenario kans_van_voorkomen"),
    Column("transmissivity", "Transmissivity", "m2/day", 0.1, 1e6, "kD of a scenario. It gives `aquifer_k` and its "
           "spread where those are absent.", "kd kd_wvp k_d k_d_wvp doorlaatvermogen transmissiviteit"),
)
STANDARD_PROFILE = (
    level("crest_level", "Crest level", "Height of the crest.", "kruinhoogte"),
    Column("crest_width", "Crest width", "m", 0.5, 200, "The line runs over the middle of the crest.",
           "kruinbreedte", default=5),
    Column("outer_slope", "Outer slope", "-", 1, 30, "Horizontal per vertical: 3 for 1:3.", "buitentalud", default=3),
    Column("inner_slope", "Inner slope", "-", 1, 30, "Horizontal per vertical: 3 for 1:3.", "binnentalud", default=3),
    level("foreland_level", "Foreland level", "Equal to the ground level when absent.", "voorlandhoogte"),
    level("berm_level", "Berm level", "Top of the inner berm.", "bermhoogte"),
    Column("berm_width", "Berm width", "m", 0, 200, "Width of the inner berm.", "bermbreedte"),
    Column("ditch_distance", "Ditch distance", "m", 0, 500, "From the inner toe to the ditch's edge.", "slootafstand"),
    Column("ditch_depth", "Ditch depth", "m", 0, 10, "Below the ground level.", "slootdiepte"),
    Column("ditch_width", "Ditch width", "m", 0.5, 100, "At ground level.", "slootbreedte", default=5),
)
WATER_BODY = (
    level("bed_level", "Bed level", "Of a ditch, pond or lake.", "bodempeil bodemniveau waterbodem"),
    Column("water_depth", "Water depth", "m", 0, 60, "In place of the bed level: under the body's `water_level` or "
           "`polder_level`, or else under the lowest ground at its edge.", "waterdiepte"),
    Column("width", "Width of the water", "m", 0.1, 2000, "For a water body that is drawn as a line.",
           "breedte waterbreedte"),
)
SURVEY = (
    text("profile_id", "Surveyed profile", "Points with the same value form one profile.",
          "profile profiel profielnaam locationid rflnaam"),
    Column("x", "X", "m", help="Easting in the run's metric CRS, for a table without geometry."),
    Column("y", "Y", "m", help="Northing."),
    level("z", "Z", "Height, when the geometry has none.", "hoogte"),
    Column("offset", "Offset", "m", -5e3, 5e3, "Distance landward of the line; with `chainage` it replaces x and y."),
)
LANDMARKS = {
    "outer_toe": "Outer toe",
    "outer_crest": "Outer crest line",
    "inner_crest": "Inner crest line",
    "berm_start": "Start of berm",
    "berm_edge": "Edge of berm",
    "inner_toe": "Inner toe",
    "ditch_edge_dike": "Ditch edge, dike side",
    "ditch_bottom_dike": "Ditch bottom, dike side",
    "ditch_bottom_polder": "Ditch bottom, polder side",
    "ditch_edge_polder": "Ditch edge, polder side",
}

TERRAIN = (
    result("cross_section", "Cross-section", "-", "Its number; the rows of its scenarios share it."),
    result("stretch_from", "Stands for, from", "m", "The stretch of dike that the cross-section stands for."),
    result("stretch_to", "Stands for, to", "m"),
    result("part", "Part", "-", "Number of the unbroken part of the trajectory."),
    result("land_side", "Land side", help="`left` or `right` of the line's direction."),
    result("terrain", "Terrain source", help="`dem`, `survey` or `standard`."),
    result("exits_xz", "Given exit points", help="JSON: pairs of offset and ground level."),
    result("exit_values", "Values of the given exit points", help="JSON. They go before those of the subsoil."),
    result("longest_foreland", "Longest foreland", "m", "That the distances of the given exit points allow."),
    result("offset_from", "Start of line", "m", "Offsets run landward from the trajectory's line."),
    result("offset_to", "End of line", "m"),
    result("profile_xz", "Profile", help="JSON pairs of offset and level; `null` marks a gap."),
    result("line_xy", "Dike line of the stretch", help="Where it bends: JSON pairs of the distance to the right of the "
           "cross-section and the offset."),
    result("strip", "Points of the strip", help="Packed: the cells that could be an exit or an entry."),
    result("hollows", "Profiles through hollows", help="JSON: those in the strip that the cross-section misses."),
    result("bank_level", "Bank of given water", "m above datum", help="The highest that a `water_depth` counts from."),
    result("surrounding_level", "Level of the surroundings", "m above datum", "Of the foreland, or of the hinterland "
           "further along, where that is over 1 m above the measured `ground_level`."),
    result("other_soils", "Other subsoil in the strip", help="JSON: the values that differ from the row's own."),
    result("aquifer_xz", "Aquifer top along the profile", help="As the profile, from the raster."),
    result("label", "Characteristic point", help="In `POINTS`: a name below, without `_offset`."),
    *(result(f"{name}_offset", label, "m") for name, label in LANDMARKS.items()),
    result("scenarios", "Number of scenarios", "-", "The other columns show the worst of them."),
)
# fmt: on
