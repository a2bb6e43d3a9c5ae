"""The columns of soil strengths and inner-slope stability."""

from __future__ import annotations

from dataclasses import replace

from ..column import LOW, Column, level, reliability, result, text

# fmt: off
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
#: Of the cover layer, or in a layer table of each layer.
UNDER_DIKE = tuple(
    replace(column, name=f"under_dike_{column.name}", label=f"{column.label} under the dike", aliases="",
            help="As beside the dike when absent.")
    for column in STRENGTH
)
STABILITY = (
    text("dike_type", "Dike type", "`clay` or `sand`, for the core: it sets the phreatic line. The higher of the "
         "two lines when absent.", "dijktype"),
    Column("dike_cover_thickness", "Thickness of the dike's cover", "m", 0, 10, "Vertical. None when absent."),
    Column("core_k", "Permeability of the core", "m/s", 1e-12, 1e-2, "With `dike_cover_k`, for the phreatic line of a "
           "sand dike."),
    Column("dike_cover_k", "Permeability of the dike's cover", "m/s", 1e-12, 1e-2, "The worst of 1, 10 and 100 times "
           "less than the core's when absent."),
    level("daily_phreatic_level", "Daily phreatic level in the dike", "Under the crest. When absent, as high as in a "
          "clay dike in the flood."),
    text("phreatic_xz", "Phreatic line", "Your own, at the water level of the norm: JSON pairs of offset and level."),
    text("head_xz", "Head in the aquifer", "Your own, for inner-slope stability, as `phreatic_xz`."),
    Column("wetting_discharge", "Discharge that saturates the inner slope", "l/s/m", 0.001, 1000, "Of overtopping.",
           default=1),
    level("wetting_level", "Water level that saturates the inner slope", "From `wetting_discharge` when absent."),
    Column("intrusion_length", "Intrusion length", "m", 0.05, 50, "How far the aquifer's head reaches up into the "
           "cover. All the way when absent.", "indringingslengte"),
    Column("traffic_load", "Traffic load", "kPa", 0, 200, "On the landward side of the crest.", "verkeersbelasting",
           default=13),
    Column("traffic_width", "Width of the traffic load", "m", 0.5, 50, "", default=2.5),
    Column("model_stability", "Model factor for inner-slope stability", "-", 0.5, 2, "The safety factor below which "
           "the slope fails, in the probabilistic method.", default=1, sd=0.08, calibrated=1),
    text("soil_layers", "Soil layers", "The layer table, as `attachdata` writes it."),
    *UNDER_DIKE,
)
STABILITY_RESULTS = (
    *reliability("stability", "inner-slope instability", factor=True),
    result("fos_bishop", "Safety factor, Bishop", "-"),
    result("fos_uplift_van", "Safety factor, Uplift-Van", "-"),
    result("stability_model", "Governing slip model", help="`bishop` or `uplift_van`."),
    result("stability_method", "Method for inner-slope stability",
           help="Not probabilistic where no strength has a spread."),
    result("slip_entry_offset", "Slip surface, entry", "m"),
    result("slip_exit_offset", "Slip surface, exit", "m"),
    result("slip_xz", "Slip surface", help="JSON pairs of offset and level."),
    result("slip_profile_xz", "Profile of the slip surface", help="Where another slope in the strip is weaker than the "
           "cross-section's own."),
    result("slip_aside", "Slip surface, to the right of the cross-section", "m", "Of that other slope."),
    result("stability_fragility", "Fragility curve for inner-slope stability",
           help="JSON pairs of water level and beta."),
    result("stability_influence", "Influence factors for inner-slope stability",
           help="JSON: alpha squared per strength, of the likeliest slide."),
)
STIX = (
    result("stix_file", "D-Stability file"),
    result("stix_calculation", "Calculation in that file"),
    result("stored_fos", "Safety factor in the file", "-", "As D-Stability computed it."),
    result("stored_beta", "Reliability index in the file", "-", "At the file's water level: not a yearly one."),
    result("stored_model", "Slip model in the file", help="`bishop`, `uplift_van` or `spencer`."),
    result("stix_section", "Layers and water of the file", help="Packed: its soils, stages, water lines and loads."),
)
# fmt: on
