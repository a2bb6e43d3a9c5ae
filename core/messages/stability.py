"""What the notes say of stability."""

from .message import doubt, info, no_result, warning

DEFAULT_DIKE_TYPE = info("default_dike_type", "default dike_type clay")
STRENGTHS_WITHOUT_SPREAD = info(
    "strengths_without_spread", "the strengths have no spread, and are taken as characteristic values"
)

GROUND_FOR_POLDER_LEVEL = warning("ground_for_polder_level", "no polder_level: the ground level stands in for it")

SLIDE_AT_END_OF_DATA = doubt(
    "slide_at_end_of_data",
    "the slide ends where the terrain data do; a longer one may be weaker",
    "Give terrain further inland, or raise REACH_LAND.",
)
NO_AQUIFER_TOP = doubt(
    "no_aquifer_top", "no aquifer_top: the pore pressures are hydrostatic, without uplift", "Give aquifer_top."
)

NO_SLIP_SURFACE = no_result(
    "no_slip_surface", "no slip surface of 1 m depth fits between the crest and the end of the profile"
)
NO_LAYERS = no_result(
    "no_layers", "aquifer_top, cover_thickness or a layer table is missing; fill it in for this place"
)
NO_STRENGTHS = no_result("no_strengths", "{lacking} is missing; strengths are never guessed")
