"""The columns of water levels."""

from __future__ import annotations

from ..column import Column, level, text

# fmt: off
WATER = (
    level("water_level", "Water level", "The level at the norm. With a spread and METHOD=probabilistic, the "
           "distribution of the yearly maximum.", "waterstand wbn mhw", side=0),
    level("level_loc", "Gumbel location", "Of the yearly highest level."),
    Column("level_scale", "Gumbel scale", "m", 1e-3, 5, "Of the yearly highest level."),
    text("level_curve", "Water-level curve", "Pairs of level and yearly frequency, as `attachdata` writes them."),
)
LONG_TABLE = (
    level("required_crest", "Required crest level", "In `CREST_CURVES`: a point of the curve.",
          "hbn benodigde_kruinhoogte hydraulisch_belastingniveau"),
    Column("crest_discharge", "Discharge of the required crest levels", "l/s/m", 0.001, 1000,
           "The overtopping discharge that they were computed for."),
    text("crest_curve", "Curve of the required crest level", "Pairs of level and yearly frequency, as `attachdata` "
         "writes them."),
    text("table_doubt", "Doubt of the import", "As `importwaterlevels` writes it: `kind`, `end` or both."),
    text("location", "Location", "Links a curve to a water-level point.",
          "location_name locatie locatienaam hrd_name fragility_values_ref hydralocatieid hydralocatie "
          "hydra_locatie hydra_locatie_id hr_locatie hrd_locatie uitvoerlocatie uitvoerpunt locatie_id location_id"),
    level("level", "Level", "A point of the curve.", "waarde value"),
    Column("frequency", "Frequency", "1/year", 0, 1000, "Exceedances a year; may be above 1.",
           "frequentie overschrijdingsfrequentie kans"),
    Column("return_period", "Return period", "years", 1e-3, 1e12, "In place of the frequency.",
           "terugkeertijd herhalingstijd"),
    Column("probability", "Probability", "1/year", 0, 1, "Of at least one exceedance a year, in place of the "
           "frequency.", "overschrijdingskans"),
)
# fmt: on
