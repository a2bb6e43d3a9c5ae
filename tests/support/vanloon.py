"""Van Loon's sea dike."""

from dikescan.core.settings import Settings

#: Van Loon (2014), tables 4.9 to 4.11.
SINGAPORE = {
    "norm": 10000,
    "level_loc": 3.290,
    "level_scale": 0.0825,
    "wave_loc": 0.650,
    "wave_scale": 0.0706,
    "wave_period": 3.6,
    "wave_angle": 9.0,
    "wave_correlation": 0.0,
    "tolerable_discharge": 1.0,
    "tolerable_discharge_sd": 0.1,
    "crest_level": 5.8,
    "outer_slope": 1 / 0.36,
}
ROCK = {"stone_size": 0.5, "water_density": 1005, "wave_count": 5600, "model_armour_sd": 0.04}
#: His table 4.12 and reference profile. The layers' levels are our own: he gives none.
SOILS = {
    "dike_type": "sand",
    "core_weight": 19.85,
    "core_dry_weight": 17.64,
    "core_friction": 31.33,
    "core_friction_sd": 3.13,
    "cover_weight": 19.85,
    "cover_friction": 31.33,
    "cover_friction_sd": 3.13,
    "aquifer_top": -15.0,
    "aquifer_weight": 18.0,
    "aquifer_friction": 20.0,
    "aquifer_friction_sd": 2.0,
    "aquifer_cohesion": 8.0,
    "response": 0.1,
    "polder_level": -1.5,
    "traffic_load": 0.0,
}
REFERENCE = {"crest_level": 6.1, "outer_slope": 3.0, "stone_size": 0.51, "berm_level": 3.0, "berm_width": 8.0}
PLACE = SINGAPORE | ROCK | SOILS | REFERENCE | {"ground_level": -1.0, "crest_width": 9.0, "inner_slope": 3.0}
HIS_RANGES = Settings(
    crest_levels="5.6:6.8:0.2",
    outer_slopes="0.2:0.4:0.04",
    stone_sizes="0.46:0.58:0.02",
    berm_heights="2:6:1",
    slip_model="bishop",
    dilatancy="associated",
)
