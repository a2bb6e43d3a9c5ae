"""The columns of soil layers and soundings."""

from __future__ import annotations

from ..column import Column, level, text
from .piping import SUBSOIL
from .stability import UNDER_DIKE

# fmt: off
#: What every layer table may hold, beside the strengths.
STRATUM = (
    text("layer", "Layer", "Its name.", "laag grondsoort"),
    level("top_level", "Top of the layer", "It reaches down to the next.", "bovenkant"),
    *UNDER_DIKE,
)
#: What a layer table adds for piping.
SEEPAGE = (
    text("is_aquifer", "Aquifer", "`yes` or `no`. With this column the layers serve piping.",
         "isaquifer aquifer watervoerend is_watervoerend"),
    level("bottom_level", "Bottom of the layer", "Needed for the lowest only.", "onderkant"),
    *(column for column in SUBSOIL if column.name in ("aquifer_k", "d70")),
)
SOUNDING = (
    text("sounding", "Sounding", "The CPT that the layer was read from, as `importsoundings` writes it."),
    Column("cone_weight", "Unit weight by the cone", "kN/m3", 9, 25, "An estimate, as `importsoundings` writes it."),
    text("cone_trace", "Cone resistance", "JSON pairs of level and MPa, as `importsoundings` writes them."),
)
LAYER = (
    *STRATUM,
    *SEEPAGE,
    *SOUNDING,
    text("borrowed_from", "Borrowed from", "The segment that `importsoil` read without its line."),
    level("layers_ground", "Ground of the derived subsoil", "The level at which `attachdata` derived a row's cover "
          "and aquifer from its layers."),
    text("nearest_sounding", "Nearest sounding", "For the inspector, as `attachdata` writes it."),
)
# fmt: on
