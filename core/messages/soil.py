"""What is said of soil layers and soundings."""

from .message import doubt, info, no_result, warning

FROM_LAYERS = info("from_layers", "cover and aquifer are derived from the soil layers at each exit")
UNEQUAL_SPREADS = info("unequal_spreads", "the layers differ in their spread of {names}: the widest is used")
SHARPENED = info("sharpened", "the layers are those of CPT {name}, {distance:.0f} m away, down to its end")
DIKE_SAND = info("dike_sand", "the sand of CPT {name} above {level:.2f} m is the dike's body, and no aquifer")
SAND_UNDER_SOUNDING = info(
    "sand_under_sounding", "CPT {name} does not end in an aquifer; one is taken to begin at {level:.2f} m"
)
BOTTOMLESS_SAND = info("bottomless_sand", "the sand from {level:.2f} m down has no bottom, and is taken as very thick")
DEEPER_SAND = info("deeper_sand", "the sand at {level:.2f} m governs, which is not the first under the ground")
SAND_IN_BANK = info("sand_in_bank", "the exit cuts into the sand, which counts with its whole thickness")

SAND_ABOVE_LAYERS = warning(
    "sand_above_layers", "aquifer_top or cover_thickness puts the sand above that of the soil layers, and counts"
)
LAYERS_OVERRULED = warning("layers_overruled", "{name} was changed, and goes before the soil layers at every exit")

LAYERS_MORE_FAVOURABLE = doubt(
    "layers_more_favourable",
    "the soil layers count, and are more favourable than another layer in {names}",
    "Correct the soil layers, or remove those values from the other layer.",
)
SOUNDING_MORE_FAVOURABLE = doubt(
    "sounding_more_favourable",
    "the result rests on the layers of {name}; on the scenario's own layers this place falls short",
    "Show with borings or CPTs behind the dike that those layers hold there too, and accept this doubt.",
)
PIPE_ON_OTHER_LAYERS = doubt(
    "pipe_on_other_layers",
    "a pipe in reach would not pass on other soil layers that may lie here, such as the scenario's without the CPT",
    "Show with borings or CPTs along the pipe which layers lie there.",
)
SANDY_LAYERS = doubt(
    "sandy_layers",
    "CPT {name} has thin sand or a sand mixture where the scenario has cover; as an aquifer it falls short",
    "Fill in the empty cells of is_aquifer, from a boring or from the log of the pre-drilling.",
)
LAYERS_BEGIN_LOW = doubt(
    "layers_begin_low",
    "the soil layers begin under the ground, at {level:.2f} m, and the result rests on cover above that",
    "Give levels above datum and not depths, and the layers up to the ground.",
)
LAYERS_LIKE_DEPTHS = doubt(
    "layers_like_depths",
    "{place}: the tops rise from 0 as depths do, and are read as levels",
    "Give levels above datum and not depths, and list the layers from the top down.",
)
SOUNDING_UNLEVELLED = doubt(
    "sounding_unlevelled",
    "CPT {name} starts at exactly 0 m, as one that was not levelled does",
    "Give the CPT's file its surface level, or accept this doubt.",
)
SOUNDING_UNUSED = doubt(
    "sounding_unused",
    "CPT {name} shows sand that the deeper {name_2} on the same spot lacks, and is not used",
    "Remove the CPT that is wrong, or give each its own place.",
)
BORROWED_SCENARIOS = doubt(
    "borrowed_scenarios",
    "the scenarios are those of segment '{name}', wherever that lies",
    "Import this dike's own segments, without SEGMENT; or empty the column borrowed_from if they hold here.",
)
WEIGHT_FROM_CONE = doubt(
    "weight_from_cone", "the cover's weight is estimated from CPT {name} alone", "Give cover_weight."
)
UNDECIDED_LAYER = doubt(
    "undecided_layer",
    "CPT {name} does not tell whether the layer at {level:.2f} m is an aquifer; it is taken as cover",
    "Fill in the empty cells of is_aquifer, from a boring or from the log of the pre-drilling.",
)
BORROWED_STRENGTHS = doubt(
    "borrowed_strengths",
    "the layers of CPT {name} have the strengths of the scenario's nearest cover or sand",
    "Give the CPT's layers their own strengths.",
)
WELLS_IN_TWO_SANDS = doubt(
    "wells_in_two_sands",
    "more than one aquifer needs relief, and wells are taken to drain each of them",
    "Make sure that the wells have a screen in each aquifer.",
)

NO_AQUIFER = no_result(
    "no_aquifer", "no soil layer under the ground is an aquifer; mark one in is_aquifer, or add the deeper layers"
)
BOTTOM_ABOVE_TOP = no_result(
    "bottom_above_top", "{place}: the bottom is not under the top; give levels above datum, and not depths"
)
LAYERS_APART = no_result(
    "layers_apart", "{place}: the bottom is not the top of the next layer; add the layer between, or correct it"
)
SCENARIOS_IN_BOTH = no_result(
    "scenarios_in_both", "{place}: layers that sharpen others have no scenarios; give the scenarios as LAYERS"
)
