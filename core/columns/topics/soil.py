"""The columns of soil layers and soundings."""

from __future__ import annotations

from ..column import level, text
from .stability import UNDER_DIKE

# fmt: off
LAYER = (
    text("layer", "Layer", "Its name.", "laag grondsoort"),
    level("top_level", "Top of the layer", "It reaches down to the next.", "bovenkant"),
    *UNDER_DIKE,
)
# fmt: on
