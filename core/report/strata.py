"""The soil layers and the nearest CPT, drawn in a cross-section."""

from __future__ import annotations

import json

import numpy as np
from matplotlib.axes import Axes

from ..arrays import Array
from ..checks.piping.site import Site
from ..inputs.layered.nearest import Nearest
from ..language import tr
from .charts import literal

COVER, SAND = "#B9977A", "#F1E2A6"
_PEAT, _UNDECIDED, _CONE = "#7A5C48", "#FFFFFF", "#1A237E"
#: A cover that is lighter than this is drawn as peat [kN/m3].
_LIGHT = 13.0
#: As shares of the drawing: the width of a CPT's bar and of its trace, and the least height for a name.
_BAR, _TRACE, _NAMED = 0.012, 0.12, 0.06
_FULL_CONE = 20.0  # MPa


def has_layers(site: Site) -> bool:
    return site.sands is not None and site.sands.strata.log[0] >= 0


def draw_layers(axes: Axes, site: Site, x: Array, base: Array, floor: float) -> None:
    """Of the one row, under the ground that the dike stands on."""
    layers, labelled = json.loads(site.subsoils.layers[0]), set()
    tops = [np.inf, *(layer["top_level"] for layer in layers[1:]), layers[-1].get("bottom_level", -np.inf)]
    for layer, top, bottom in zip(layers, tops, tops[1:]):
        if top <= floor or bottom >= np.nanmax(base):
            continue
        colour, kind = (SAND, tr("aquifer")) if layer["is_aquifer"] else (COVER, tr("cover layer"))
        if not layer["is_aquifer"] and layer.get("weight", np.inf) < _LIGHT:
            colour, kind = _PEAT, tr("light cover layer")
        upper, lower = np.minimum(top, base), np.minimum(max(bottom, floor), base)
        axes.fill_between(x, upper, lower, color=colour, linewidth=0, label=None if kind in labelled else kind)
        axes.plot(x, np.where(top < base, top, np.nan), color="black", linewidth=0.3, alpha=0.4)
        labelled.add(kind)
        if "layer" in layer and upper[0] - lower[0] > _NAMED * (np.nanmax(base) - floor):
            middle = (x[0], (upper[0] + lower[0]) / 2)
            axes.annotate(
                literal(layer["layer"][:30]), middle, (3, 0), textcoords="offset points", size=5.5, va="center"
            )


def draw_sounding(axes: Axes, site: Site, x: Array) -> None:
    """A bar with its sand and cover, and the cone resistance beside it. One that lies outside is drawn at the edge."""
    cpt, width = Nearest.parse(site.reader.text("nearest_sounding")[0]), x[-1] - x[0]
    if cpt is None:
        return
    at = float(np.clip(cpt.offset, x[0] + _BAR * width, x[-1] - _TRACE * width))
    for top, bottom, is_sand in cpt.layers:
        colour = _UNDECIDED if is_sand is None else SAND if is_sand else COVER
        axes.fill_between(
            [at - _BAR * width, at], top, bottom, facecolor=colour, edgecolor=_CONE, linewidth=0.4, zorder=5
        )
    level, cone = np.reshape(cpt.trace, (-1, 2)).T
    label = tr(
        "CPT {name}, {distance:.0f} m away (0 to {full:g} MPa)",
        name=literal(cpt.name[:24]),
        distance=float(np.hypot(cpt.aside, cpt.offset - at)),
        full=_FULL_CONE,
    )
    axes.plot(
        at + _TRACE * width * np.minimum(cone / _FULL_CONE, 1), level, color=_CONE, linewidth=0.7, zorder=5, label=label
    )
