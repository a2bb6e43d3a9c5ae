"""The parameters of the algorithms that design a remedy."""

from __future__ import annotations

from .parameters import Setting

_PRICE = (0, 1e7)
# fmt: off
TARGET = (
    Setting("TARGET", "Target", "n_cross: the requirement at a cross-section. miranda: a tenth of the norm over "
            "1 + 0.0045 L.", options=("n_cross", "miranda"), advanced=False),
    Setting("TARGET_BETA", "Target reliability index", "It goes before any rule.", (0, 8), advanced=False),
)
MEASURE_PRICES = (
    Setting("WELL_PRICE", "Price of a well [EUR]", "Apart from its depth.", _PRICE),
    Setting("WELL_METRE_PRICE", "Price of a well's depth [EUR/m]", "Through the cover and the screen.", _PRICE),
    Setting("BERM_PRICE", "Price of a berm [EUR/m3]", "Also for the ditches that it fills.", (0.01, 1e7)),
    Setting("LAND_PRICE", "Price of land [EUR/m2]", "Miranda (2014) takes 50 if rural and 100 if urban.", _PRICE),
    Setting("WELL_LIFE", "Life of a well [years]", "It is then renewed.", (1, 1000)),
    Setting("BERM_LIFE", "Life of a berm [years]", "It is then renewed.", (1, 1000)),
    Setting("HORIZON", "Horizon [years]", "Of the present value.", (1, 1000)),
    Setting("DISCOUNT_RATE", "Discount rate [%]", "Net of inflation.", (0, 20)),
)
_RANGE = "As first:last:step. Around what the design rules ask when absent."
RANGES = (
    Setting("CREST_LEVELS", "Crest levels [m]", _RANGE, advanced=False),
    Setting("OUTER_SLOPES", "Outer slopes, as tan(alpha)", "As first:last:step. 0.2:0.4:0.04 when absent.",
            advanced=False),
    Setting("STONE_SIZES", "Stone sizes [m], or 0 for no rock", _RANGE, advanced=False),
    Setting("BERM_HEIGHTS", "Berm heights [m]", "As first:last:step. 0:3:1 when absent.", advanced=False),
    Setting("BERM_RATIO", "Width of the berm over its height", "2 in van Loon (2014).", (0.5, 30)),
    Setting("BUDGET", "Fixed budget to compare with", "ninety_ten: 90 % of the target for overtopping. omegas: the "
            "target divided as the omegas are.", options=("ninety_ten", "omegas")),
)
PROFILE_PRICES = (
    Setting("DIKE_PRICE", "Price of the dike's body [EUR/m3]", "As in van Loon (2014).", _PRICE),
    Setting("FILL_PRICE", "Price of the berm's fill [EUR/m3]", "As in van Loon (2014).", _PRICE),
    Setting("FOOTPRINT_PRICE", "Price of the footprint [EUR/m2]", "As in van Loon (2014).", _PRICE),
    Setting("ROCK_PRICE", "Price of rock [EUR/m3]", "In a layer of 1.5 stone sizes.", _PRICE),
)
# fmt: on
