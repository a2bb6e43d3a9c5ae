"""The columns of waves, overtopping and rock armour."""

from __future__ import annotations

from ..column import LEVEL, LOW, Column, reliability, result, text

# fmt: off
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
    text("roughness_by_level", "Roughness by level", "Pairs of a level and the factor from there upward, as in "
         "`[[0, 0.55], [3.5, 1]]`. Under the first, `roughness` holds."),
    text("outer_xz", "Outer profile", "Pairs of offset and level from the toe to the crest. Waves meet it in place of "
         "the terrain's slope."),
    text("foreland_xz", "Foreshore profile", "As the outer profile. It is passed on, and gets no credit."),
    text("not_modelled", "Left out of the outer profile", "`dam` for a breakwater, `sheet_pile` for a wall."),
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
OVERTOPPING_RESULTS = (
    *reliability("overtopping", "overtopping"),
    result("overtopping_discharge", "Overtopping discharge", "l/s/m", "At the norm, like the next five."),
    result("required_crest_level", "Required crest level", LEVEL),
    result("mean_slope", "Mean outer slope", "-", "Horizontal per vertical, over the zone that the waves reach."),
    result("berm_factor", "Berm factor", "-"),
    result("breaker_parameter", "Breaker parameter", "-"),
    result("required_stone_size", "Required stone size", "m"),
    *reliability("armour", "damage to the rock armour", factor=True),
)
# fmt: on
