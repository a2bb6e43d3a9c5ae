"""A sketch of the seepage path, for a cross-section that is given by its distances and has no terrain."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from ..arrays import first_known
from ..language import tr
from .charts import dress
from .inspection import Inspection
from .results import column

_DIKE, _COVER, _SAND, _WATER, _PATH = "#DDE8CC", "#B9977A", "#F1E2A6", "#A9CFEA", "#D7191C"


@dataclass(frozen=True)
class SeepagePath:
    """At the governing exit. The entry lies at 0."""

    length: float
    ground: float
    cover: float
    water_level: float
    polder_level: float
    dike_width: float
    from_toe: float

    @classmethod
    def of(cls, seen: Inspection) -> SeepagePath | None:
        """None where the row does not say enough."""
        site = seen.site()

        def value(result: str, given: str) -> float:
            return float(first_known(column(seen.summed, result), site.mean(given))[0])

        path = cls(
            value("exit_seepage_length", "seepage_length"),
            value("exit_ground", "ground_level"),
            value("exit_cover", "cover_thickness"),
            float(first_known(column(seen.summed, "design_level"), site.loads.design_level)[0]),
            float(site.mean("polder_level")[0]),
            float(site.mean("dike_width")[0]),
            float(np.nan_to_num(site.mean("exit_from_toe")[0])),
        )
        return path if np.isfinite(path.length + path.ground + path.cover + path.water_level) else None


def seepage_path(figure: Figure, path: SeepagePath) -> None:
    """Levels, cover and path are to scale. The dike's shape is not known, and is dashed."""
    axes = dress(figure.add_subplot(), tr("Distance from the entry [m]"), tr("Level [m]"))
    first, last, sand = -0.12 * path.length, 1.15 * path.length, path.ground - path.cover
    inner = max(path.length - path.from_toe, 0.3 * path.length)
    outer = max(inner - float(np.nan_to_num(path.dike_width, nan=0.6 * inner)), 0.0)
    crest, floor = max(path.water_level, path.ground) + 0.8, np.fmin(sand - 3, path.polder_level - 0.5)
    dike = outer + (inner - outer) * np.array([0, 0.42, 0.58, 1]), [path.ground, crest, crest, path.ground]
    axes.fill_between([first, last], sand, floor, color=_SAND, linewidth=0, label=tr("aquifer"))
    if path.water_level > sand:
        label = tr("water at the norm, {level:.2f} m", level=path.water_level)
        axes.fill_between([first, dike[0][1]], sand, path.water_level, color=_WATER, linewidth=0, label=label)
    label = tr("cover layer, {thickness:.2f} m", thickness=path.cover)
    axes.fill_between([0, last], sand, path.ground, color=_COVER, linewidth=0, label=label)
    axes.fill(*dike, facecolor=_DIKE, edgecolor="#707070", linestyle="--", linewidth=0.7, label=tr("dike, schematic"))
    if np.isfinite(path.polder_level):
        label = tr("polder level, {level:.2f} m", level=path.polder_level)
        axes.plot([inner, last], [path.polder_level] * 2, color="#0072B2", linewidth=1, label=label)
    label = tr("seepage path, {length:.0f} m", length=path.length)
    axes.plot([0, 0, path.length, path.length], [sand, sand - 0.3, sand - 0.3, path.ground], color=_PATH, label=label)
    axes.plot(path.length, path.ground, "^", color=_PATH, markersize=6)
    axes.set_xlim(first, last)
    axes.set_ylim(floor, crest + 0.5)
    # Ticks that change with the layout's height would push the label off the picture.
    axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))
    axes.legend(fontsize=6.5, loc="center left", bbox_to_anchor=(1, 0.5), frameon=False)
