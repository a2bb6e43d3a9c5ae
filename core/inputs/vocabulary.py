"""Every input column, declared once. Reading, validation, field aliases and the reference page come from here."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

LOW, HIGH = -1, 1
LEVEL = "m above datum"


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    unit: str = ""  # empty for text
    low: float = -math.inf
    high: float = math.inf
    help: str = ""
    aliases: str = ""  # other headers, separated by spaces, the most trusted first
    default: float = math.nan
    sd: float = 0.0
    cov: float = 0.0
    dist: str = "lognormal"
    side: int = 0  # the characteristic value is the 5 % (LOW) or the 95 % (HIGH) quantile
    calibrated: float = math.nan  # stands in for default and spread in the methods that use safety factors
    inferred: tuple[str, ...] = ()  # other units that a bare header may be in: their ranges do not overlap


def _level(name: str, label: str, help: str, aliases: str = "", sd: float = 0.0, side: int = LOW) -> Column:
    return Column(name, label, LEVEL, -450, 5000, help, aliases, sd=sd, dist="normal", side=side)


def _text(name: str, label: str, help: str, aliases: str = "") -> Column:
    return Column(name, label, help=help, aliases=aliases)


# fmt: off
TRAJECTORY = (
    _text("trajectory", "Trajectory", "Features with the same value form one trajectory.",
          "traject_id trajectid trajectory_id traject dijktraject traject_naam normtraject"),
    Column("norm", "Norm", "years", 2, 1e7, "Return period of the lower limit, or its probability if below 1.",
           "ondergrens norm_og omgevingswaarde lower_limit"),
    Column("signal_value", "Signal value", "years", 2, 1e8, "As the norm. Equal to the norm when absent.",
           "signaleringswaarde signaleringsparameter signaleringsnorm norm_sw"),
    Column("trajectory_length", "Trajectory length", "m", 1, 1e6,
           "Length of the whole trajectory, when the line is only a part of it.", "trajectlengte"),
)
PLACE = (
    Column("from_m", "From", "m", -1e3, 1e6, "Chainage where the row starts.", "m_start van_m van m_van"),
    Column("to_m", "To", "m", 0, 1e6, "Chainage where the row ends.", "m_end m_eind tot_m tot m_tot"),
    Column("chainage", "Chainage", "m", 0, 1e6, "Distance along the trajectory.", "metrering"),
    _text("section", "Section", "Name of a section.", "vaknaam dijkvak vak"),
    _text("name", "Name", "Names a feature that has no more specific name column.", "naam"),
    _text("scenario", "Scenario", "Name of a subsoil scenario.", "scenarionaam"),
    Column("scenario_weight", "Scenario weight", "-", 0, 1, "Weights sum to 1 per place.", "scenariokans"),
)
STANDARD_PROFILE = (
    _level("crest_level", "Crest level", "Height of the crest.", "kruinhoogte"),
    Column("crest_width", "Crest width", "m", 0.5, 200, "The line runs over the middle of the crest.",
           "kruinbreedte", default=5),
    Column("outer_slope", "Outer slope", "-", 1, 30, "Horizontal per vertical: 3 for 1:3.", "buitentalud", default=3),
    Column("inner_slope", "Inner slope", "-", 1, 30, "Horizontal per vertical: 3 for 1:3.", "binnentalud", default=3),
    _level("foreland_level", "Foreland level", "Equal to the ground level when absent.", "voorlandhoogte"),
    _level("berm_level", "Berm level", "Top of the inner berm.", "bermhoogte"),
    Column("berm_width", "Berm width", "m", 0, 200, "Width of the inner berm.", "bermbreedte"),
    Column("ditch_distance", "Ditch distance", "m", 0, 500, "From the inner toe to the ditch's edge.", "slootafstand"),
    Column("ditch_depth", "Ditch depth", "m", 0, 10, "Below the ground level.", "slootdiepte"),
    Column("ditch_width", "Ditch width", "m", 0.5, 100, "At ground level.", "slootbreedte", default=5),
)
SURVEY = (
    _text("profile_id", "Surveyed profile", "Points with the same value form one profile.",
          "profile profiel profielnaam locationid rflnaam"),
    Column("x", "X", "m", help="Easting in the run's metric CRS, for a table without geometry."),
    Column("y", "Y", "m", help="Northing."),
    _level("z", "Z", "Height, when the geometry has none.", "hoogte"),
    Column("offset", "Offset", "m", -5e3, 5e3, "Distance landward of the line; with `chainage` it replaces x and y."),
)
SUBSOIL = (
    _level("ground_level", "Ground level", "Ground at the exit; with a profile, the hinterland's general level.",
           "maaiveld maaiveldhoogte bodemhoogte mv_exit"),
    _level("aquifer_top", "Aquifer top", "Top of the sand.", "top_zand bovenkant_zand", side=HIGH),
    _level("polder_level", "Polder level", "Water level behind the dike. The ground at the exit when absent.",
           "polderpeil", sd=0.1),
    Column("cover_thickness", "Cover thickness", "m", 0, 50, "Ground level minus aquifer top when absent.",
           "deklaagdikte d_cover", sd=0.5, side=LOW),
    Column("cover_weight", "Cover weight", "kN/m3", 9, 25, "Saturated unit weight of the cover.",
           "gamma_sat gamma_sat_cover gamma_sat_deklaag volumegewicht", cov=0.05, side=LOW),
    Column("aquifer_thickness", "Aquifer thickness", "m", 0.1, 400, "Thickness of the sand.",
           "d_wvp dikte_wvp pakketdikte", sd=0.5, side=HIGH),
    Column("aquifer_k", "Aquifer permeability", "m/s", 5e-7, 0.02, "Hydraulic conductivity of the sand.",
           "k_wvp doorlatendheid k", cov=0.5, side=HIGH, inferred=("m/d",)),
    Column("d70", "Grain size d70", "m", 4e-5, 0.01, "At the top of the sand.", "korreldiameter",
           cov=0.12, side=LOW, inferred=("mm", "um")),
    Column("k_d70_correlation", "Correlation of k and d70", "-", -0.99, 0.99,
           "Between their normal scores; none when absent."),
    Column("seepage_length", "Seepage length", "m", 1, 5000,
           "From entry to exit; with a profile, to the inner toe. Computed when absent.",
           "kwelweglengte l_kwelweg", cov=0.1, side=LOW),
    Column("response", "Response factor", "-", 0, 1, "Share of the head difference that reaches the exit. "
           "Computed when absent.", "responsfactor dempingsfactor r_exit", sd=0.1, side=HIGH),
    Column("cover_k", "Cover permeability", "m/s", 1e-12, 1e-4, "Gives the resistances where they are absent.",
           "k_deklaag", side=LOW),
    Column("foreland_c", "Foreland resistance", "days", 0, 1e6, "Of the foreland's cover.", "c_voorland", side=LOW),
    Column("hinterland_c", "Hinterland resistance", "days", 0.01, 1e6, "Of the hinterland's cover.", "c_achterland",
           side=HIGH),
    Column("foreland_length", "Foreland length", "m", -100, 1e4,
           "From the entry to the outer toe. An entry line sets it.", "voorlandlengte", side=LOW),
    Column("landside_length", "Hinterland length", "m", 1, 1e5,
           "From the inner toe to where the head is the polder level. Infinite when absent.", "achterlandlengte",
           side=HIGH),
    Column("dike_width", "Dike base", "m", 1, 1000, "From toe to toe. A profile sets it.", "dijkbasis", side=LOW),
    Column("exit_from_toe", "Exit beyond the toe", "m", 0, 5000, "For a table without profiles. 0 when absent.",
           side=LOW),
    Column("heave_gradient", "Critical heave gradient", "-", 0.05, 3, "", "i_c", default=0.5, sd=0.1, side=LOW,
           calibrated=0.3),
    Column("model_uplift", "Model factor for uplift", "-", 0.2, 5, "", "m_u", default=1, sd=0.1, side=LOW,
           calibrated=1),
    Column("model_erosion", "Model factor for erosion", "-", 0.2, 5, "", "m_p", default=1, sd=0.12, side=LOW,
           calibrated=1),
    Column("water_weight", "Unit weight of water", "kN/m3", 9.7, 10.3, "For uplift. 9.81 when absent."),
    Column("berm_weight", "Unit weight of a new berm", "kN/m3", 12, 25, "For `designmeasures`.", default=18, cov=0.1,
           dist="normal", side=LOW),
    Column("land_price", "Price of land", "EUR/m2", 0, 1e5, "For `designmeasures`.", "grondprijs"),
    Column("creep_bligh", "Bligh's creep factor", "-", 2, 25, "Adds `fos_bligh`."),
    Column("creep_lane", "Lane's creep factor", "-", 1, 12, "Adds `fos_lane`."),
)
WATER = (
    _level("water_level", "Water level", "The level at the norm. With a spread and METHOD=probabilistic, the "
           "distribution of the yearly maximum.", "waterstand wbn mhw", side=0),
    _level("level_loc", "Gumbel location", "Of the yearly highest level."),
    Column("level_scale", "Gumbel scale", "m", 1e-3, 5, "Of the yearly highest level."),
    _text("level_curve", "Water-level curve", "Pairs of level and yearly frequency, as `attachdata` writes them."),
)
LONG_TABLE = (
    _text("location", "Location", "Links a curve to a water-level point.",
          "location_name locatie locatienaam hrd_name fragility_values_ref"),
    _level("level", "Level", "A point of the curve.", "waarde value"),
    Column("frequency", "Frequency", "1/year", 0, 1000, "Exceedances a year; may be above 1.",
           "frequentie overschrijdingsfrequentie kans"),
    Column("return_period", "Return period", "years", 1e-3, 1e12, "In place of the frequency.",
           "terugkeertijd herhalingstijd"),
    Column("probability", "Probability", "1/year", 0, 1, "Of at least one exceedance a year, in place of the "
           "frequency.", "overschrijdingskans"),
)
WELLS = (
    Column("well_spacing", "Well spacing", "m", 1, 500, "Between neighbouring wells.", "putafstand", side=HIGH),
    Column("well_penetration", "Well penetration", "-", 0.05, 1, "Screen length over aquifer thickness, W/D.",
           "penetratie", side=LOW),
    Column("well_radius", "Well radius", "m", 0.02, 2, "", "putstraal", default=0.15, side=LOW),
    Column("well_entrance_loss", "Well entrance loss", "m", 0, 5, "Head lost in filter and screen.",
           "intreeverlies", default=0.1, side=HIGH),
    _level("well_outlet_level", "Well outlet level", "Where the wells discharge. The polder level when absent.",
           "uitstroomniveau", side=HIGH),
    Column("well_from_toe", "Wells beyond the toe", "m", -200, 2000,
           "Set by a well layer. Without it the wells stand at the exit."),
    Column("entry_distance", "Effective entry distance", "m", 1, 5000, "S. Computed when absent.", side=LOW),
    Column("exit_distance", "Effective exit distance", "m", 1, 1e5, "X3. Computed when absent.", side=HIGH),
)
STRENGTH = (
    Column("weight", "Unit weight", "kN/m3", 9, 25, "Saturated.", "gewicht"),
    Column("dry_weight", "Unit weight above the phreatic line", "kN/m3", 5, 25, "The saturated weight when absent."),
    Column("cohesion", "Cohesion", "kPa", 0, 300, "Mohr-Coulomb. 0 when absent.", "cohesie", side=LOW),
    Column("friction", "Friction angle", "degrees", 0, 55, "Mohr-Coulomb.", "phi wrijvingshoek", side=LOW),
    Column("su_ratio", "Undrained strength ratio", "-", 0.05, 1.5, "S of SHANSEP, which then holds under the phreatic "
           "line, and above it too without a friction angle.", side=LOW),
    Column("su_exponent", "Strength increase exponent", "-", 0, 1, "m of SHANSEP.", side=LOW),
    Column("pop", "Pre-overburden pressure", "kPa", 0, 500, "0 when absent.", side=LOW),
)
BODIES = {"dike_cover": "the dike's cover", "core": "the core", "cover": "the cover layer", "aquifer": "the aquifer"}
#: The columns of `STRENGTH` for each body; `cover_weight` is the subsoil's.
BODY_STRENGTH = tuple(
    replace(column, name=f"{body}_{column.name}", label=f"{column.label} of {words}", aliases="")
    for body, words in BODIES.items() for column in STRENGTH if (body, column.name) != ("cover", "weight")
)
LAYER = (
    _text("layer", "Layer", "Its name.", "laag grondsoort"),
    _level("top_level", "Top of the layer", "It reaches down to the next.", "bovenkant"),
)
STABILITY = (
    _text("dike_type", "Dike type", "`clay` or `sand`, for the core: it sets the phreatic line. Clay when absent.",
          "dijktype"),
    Column("dike_cover_thickness", "Thickness of the dike's cover", "m", 0, 10, "Vertical. None when absent."),
    _level("daily_phreatic_level", "Daily phreatic level in the dike", "For SHANSEP. The toe's level when absent."),
    Column("intrusion_length", "Intrusion length", "m", 0.05, 50, "How far the aquifer's head reaches up into the "
           "cover. All the way when absent.", "indringingslengte"),
    Column("traffic_load", "Traffic load", "kPa", 0, 200, "On the landward side of the crest.", "verkeersbelasting",
           default=13),
    Column("traffic_width", "Width of the traffic load", "m", 0.5, 50, "", default=2.5),
    Column("model_stability", "Model factor for stability", "-", 0.5, 2, "The safety factor below which the slope "
           "fails, in the probabilistic method.", default=1, sd=0.08, calibrated=1),
    _text("soil_layers", "Soil layers", "The layer table, as `attachdata` writes it."),
)
WAVES = (
    Column("wave_height", "Wave height", "m", 0, 15, "Hm0 at the toe, at the norm. With a spread, the distribution "
           "of the yearly maximum.", "hm0 hs golfhoogte"),
    Column("wave_loc", "Gumbel location of the waves", "m", -5, 15, "Of the yearly highest wave height."),
    Column("wave_scale", "Gumbel scale of the waves", "m", 1e-3, 3),
    Column("wave_period", "Wave period", "s", 0.5, 30, "Tm-1,0 that goes with the wave height at the norm.",
           "golfperiode"),
    Column("wave_steepness", "Wave steepness", "-", 1e-3, 0.1, "In place of the period."),
    Column("wave_angle", "Wave angle", "degrees", -180, 180, "From the dike's normal.", "golfhoek", default=0),
    Column("wave_correlation", "Correlation of waves and water level", "-", -1, 1, "Between their normal scores.",
           default=1),
    Column("wave_count", "Number of waves", "-", 100, 1e5, "In the storm, for rock armour.", default=7500),
)
OVERTOPPING = (
    Column("roughness", "Roughness factor", "-", 0.3, 1, "Of the outer slope; 1 for grass.", "ruwheid", default=1),
    Column("tolerable_discharge", "Tolerable discharge", "l/s/m", 0.001, 1000, "", "overslagdebiet", default=1,
           side=LOW),
    Column("model_breaking", "Coefficient for breaking waves", "-", 2, 8, "", default=4.75, sd=0.5, side=LOW,
           calibrated=4.3),
    Column("model_surging", "Coefficient for surging waves", "-", 1, 5, "", default=2.6, sd=0.35, side=LOW,
           calibrated=2.3),
    Column("stone_size", "Stone size", "m", 0.03, 4, "d_n50. Adds the check of rock armour.", "dn50 d_n50", side=LOW),
    Column("stone_density", "Stone density", "kg/m3", 1800, 3600, "", default=2650, side=LOW),
    Column("water_density", "Water density", "kg/m3", 990, 1050, "", default=1025),
    Column("damage_level", "Damage level", "-", 1, 20, "S of Van der Meer.", default=2),
    Column("notional_permeability", "Notional permeability", "-", 0.1, 0.6, "P of Van der Meer.", default=0.1),
    Column("model_armour", "Coefficient for plunging waves on rock", "-", 4, 9, "", default=6.2, sd=0.4, side=LOW,
           calibrated=6.2),
)
GROWTH = (
    _text("flood_type", "Flood type", "`coast` or `river`. River, the cautious one, when absent.", "watersysteem"),
    Column("peak_duration", "Peak duration", "hours", 0.1, 2000, "When absent 4 at the coast and 48 on a river, with "
           "variation coefficients of 0.25 and 0.5.", "topduur"),
    _level("base_level", "Level before the flood", "When absent the polder level; at the coast at least 0."),
    Column("tidal_amplitude", "Tidal amplitude", "m", 0, 8, "At the coast.", default=1),
    Column("erosion_coefficient", "Erosion coefficient", "-", 1e-5, 1e9, "C_e.", default=0.055, cov=0.043 / 0.055),
    Column("detection_probability", "Probability of detection", "-", 0, 1, "That a sand boil is found and fought.",
           "detectiekans", default=0),
    Column("intervention_time", "Intervention time", "hours", 0.1, 1e6, "From the first sand boil to its control.",
           default=10, cov=0.06),
    Column("recovery_rate", "Recovery rate", "-", 0, 1, "The share of its length that a pipe loses in a year.",
           default=0),
    Column("initial_pipe", "Initial pipe", "-", 0, 0.99, "A share of the seepage length.", default=0),
)
HYDROGRAPH = (Column("time", "Time", "hours", -1e5, 1e5, "With `level`, a point of a hydrograph.", "tijd"),)
PIPES = (
    _text("substance", "Substance", "Gas or water; a pressure sewer or heat main counts as water.",
          "medium stof product thema"),
    _text("material", "Material", "Steel, PE, PVC, asbestos cement, grey or ductile cast iron.", "materiaal"),
    Column("diameter", "Diameter", "mm", 10, 4000, "Outer diameter.", "diam dn"),
    Column("pressure", "Pressure", "bar", 0, 200, "Gauge pressure; 0 counts as unknown.", "druk werkdruk"),
    Column("depth", "Depth of cover", "m", 0, 60, "Soil above the pipe.", "dekking gronddekking diepte", default=1),
    Column("failure_rate", "Failure rate", "1/m/year", 1e-12, 0.1, "Looked up when absent.", "faalfrequentie"),
    _text("condition", "Condition", "`disused` or `buiten gebruik` leaves a pipe out of the verdict.",
          "currentstatus toestand"),
    _text("network", "Network", "The KLIC theme; it sets the default pressure of gas."),
    _text("depth_source", "Source of the depth", "As `importklic` writes it."),
)
# fmt: on

TOPICS = {
    "Trajectory": TRAJECTORY,
    "Place and scenario": PLACE,
    "Standard profile": STANDARD_PROFILE,
    "Surveyed profiles": SURVEY,
    "Subsoil": SUBSOIL,
    "Water levels": WATER,
    "Water levels as a long table": LONG_TABLE,
    "Relief wells": WELLS,
    "Soil strength": STRENGTH,
    "Layer table": LAYER,
    "Stability": STABILITY,
    "Waves": WAVES,
    "Overtopping and rock armour": OVERTOPPING,
    "Piping in time": GROWTH + HYDROGRAPH,
    "Pipelines": PIPES,
}
INPUTS = {column.name: column for columns in (*TOPICS.values(), BODY_STRENGTH) for column in columns}
#: What a cross-section takes from its trajectory, or from the subsoil layer.
PROPERTIES = (*SUBSOIL, *WELLS, *BODY_STRENGTH, *STABILITY, *WAVES, *OVERTOPPING, *GROWTH)
