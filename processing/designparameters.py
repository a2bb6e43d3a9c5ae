"""The parameters of the algorithms that design a remedy."""

from __future__ import annotations

from .parameters import Setting

# fmt: off
TARGET = (
    Setting("TARGET", "Target", "n_cross: the requirement at a cross-section. miranda: a tenth of the norm over "
            "1 + 0.0045 L.", advanced=False),
    Setting("TARGET_BETA", "Target reliability index", "It goes before any rule.", advanced=False),
)
MEASURE_PRICES = (
    Setting("WELL_PRICE", "Price of a well [EUR]", "Apart from its depth."),
    Setting("WELL_METRE_PRICE", "Price of a well's depth [EUR/m]", "Through the cover and the screen."),
    Setting("BERM_PRICE", "Price of a berm [EUR/m3]", "Also for the ditches that it fills."),
    Setting("LAND_PRICE", "Price of land [EUR/m2]", "Miranda (2014) takes 50 if rural and 100 if urban."),
    Setting("WELL_LIFE", "Life of a well [years]", "It is then renewed."),
    Setting("BERM_LIFE", "Life of a berm [years]", "It is then renewed."),
    Setting("HORIZON", "Horizon [years]", "Of the present value."),
    Setting("DISCOUNT_RATE", "Discount rate [%]", "Net of inflation."),
)
_RANGE = "As first:last:step. Around what the design rules ask when absent."
RANGES = (
    Setting("CREST_LEVELS", "Crest levels [m]", _RANGE, advanced=False),
    Setting("OUTER_SLOPES", "Outer slopes, as tan(alpha)", "As first:last:step. 0.2:0.4:0.04 when absent.",
            advanced=False),
    Setting("STONE_SIZES", "Stone sizes [m], or 0 for no rock", _RANGE, advanced=False),
    Setting("BERM_HEIGHTS", "Berm heights [m]", "As first:last:step. 0:3:1 when absent.", advanced=False),
    Setting("BERM_RATIO", "Width of the berm over its height", "2 in van Loon (2014)."),
    Setting("BUDGET", "Fixed budget to compare with", "ninety_ten: 90 % of the target for overtopping. omegas: the "
            "target divided as the omegas are."),
)
PROFILE_PRICES = (
    Setting("DIKE_PRICE", "Price of the dike's body [EUR/m3]", "As in van Loon (2014)."),
    Setting("FILL_PRICE", "Price of the berm's fill [EUR/m3]", "As in van Loon (2014)."),
    Setting("FOOTPRINT_PRICE", "Price of the footprint [EUR/m2]", "As in van Loon (2014)."),
    Setting("ROCK_PRICE", "Price of rock [EUR/m3]", "In a layer of 1.5 stone sizes."),
)
# fmt: on
