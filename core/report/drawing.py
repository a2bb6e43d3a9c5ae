"""A cross-section, drawn with all that decides its class."""

from __future__ import annotations

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from ..arrays import Array, first_known
from ..checks.piping.site import Site
from ..checks.stability.schematisation import Slopes, head_line
from ..checks.stability.soils import has_strengths
from ..columns.reader import Reader
from ..language import tr
from ..pipelines.craters import dug
from ..terrain.frames import read_profiles
from .charts import COLOURS, dress, literal, say
from .exitview import ExitView
from .inspection import Inspection
from .results import column
from .strata import COVER, SAND, draw_layers, draw_sounding, has_layers

_DIKE, _WATER = "#BFD59B", "#A9CFEA"
_LAYERS = ("#B9977A", "#F1E2A6", "#8F8A80", "#D9B98C", "#A8B5A0")


def cross_section(figure: Figure, seen: Inspection) -> None:
    """The ground is that through the governing exit. Where that lies beside the cross-section, its own is dotted."""
    axes, own, row = dress(figure.add_subplot(), tr("Offset [m]"), tr("Level [m]")), seen.site(), seen.summed
    view = ExitView.of(own)
    site = view.site
    profile = read_profiles(site.reader)[0]
    if profile is None:
        say(axes, tr("No terrain here"))
        return
    marks = {name: offsets[0] for name, offsets in site.landmarks.items()}
    entry = marks["outer_toe"] - view.foreland
    features = [
        marks["inner_toe"] + 20,
        marks["ditch_edge_polder"],
        *(column(row, f"{n}_offset")[0] for n in ("exit", "slip_exit")),
    ]
    last = np.fmin(
        np.nanmax([*features, *(pipe.offset + pipe.radius for pipe in seen.pipes), 40.0]) + 12, profile.x[-1]
    )
    first = np.fmax(np.fmax(entry, marks["outer_toe"] - 40) - 10, profile.x[0])
    x = np.linspace(first, last, 900)
    z = profile.at(x)
    sand = (site.aquifer_top[0], site.general_ground[0] - site.general_cover[0], column(row, "exit_aquifer_top")[0])
    floor = np.nanmin([np.nanmin(z), *sand]) - (8 if has_layers(site) else 4)
    axes.plot(x, z, color="black", linewidth=1, zorder=4)
    if view.aside:
        label = tr("cross-section, {distance:.0f} m from the exit", distance=abs(view.aside))
        axes.plot(x, own.profiles[0].at(x), color="black", linewidth=0.8, linestyle=":", zorder=4, label=label)
    if site.has_profile[0]:
        _ground(axes, site, x, z, floor)
        draw_sounding(axes, site, x)
        _water(axes, seen, site, x, z)
        _findings(axes, seen, site, max(entry, first), floor)
        for number, pipe in enumerate(seen.pipes):
            hollow = dug(x, z, pipe.offset, pipe.radius, pipe.depth)
            axes.fill_between(
                x,
                z,
                hollow,
                color="#C000C0",
                alpha=0.3,
                linewidth=0,
                zorder=5,
                label=None if number else tr("pipe and crater"),
            )
            level = np.interp(pipe.offset, x, z)
            axes.plot(pipe.offset, level - pipe.cover, "o", color="#C000C0", markersize=4, zorder=6)
            axes.annotate(literal(pipe.name[:20]), (pipe.offset, level + 0.3), size=6, ha="center", color="#800080")
        axes.legend(fontsize=6.5, ncol=4, loc="lower center", bbox_to_anchor=(0.5, 1), columnspacing=1, frameon=False)
    axes.set_xlim(first, last)
    axes.set_ylim(floor, np.fmax(np.nanmax(z), site.loads.design_level[0]) + 1)


def _ground(axes: Axes, site: Site, x: Array, z: Array, floor: float) -> None:
    toes = [site.landmarks[name][0] for name in ("outer_toe", "inner_toe")]
    base = np.minimum(
        np.where((x > toes[0]) & (x < toes[1]), np.interp(x, toes, site.profiles[0].known().at(toes)), z), z
    )
    along = site.aquifers[0]
    top = (
        first_known(site.aquifer_top, site.general_ground - site.general_cover)[0]
        if along is None
        else np.interp(x, along.x, along.z)
    )
    axes.fill_between(x, z, floor, color=_DIKE, linewidth=0)
    if has_layers(site):
        draw_layers(axes, site, x, base, floor)
        return
    axes.fill_between(x, base, floor, color=COVER, linewidth=0, label=tr("cover layer"))
    axes.fill_between(x, np.minimum(top, base), floor, color=SAND, linewidth=0, label=tr("aquifer"))


def _water(axes: Axes, seen: Inspection, site: Site, x: Array, z: Array) -> None:
    level, polder = site.loads.design_level[0], site.mean("polder_level")[0]
    outside, inside = x < site.landmarks["outer_crest"][0], x > site.landmarks["inner_toe"][0]
    axes.fill_between(
        x, z, level, where=outside & (z < level), color=_WATER, linewidth=0, label=tr("water at the norm")
    )
    axes.fill_between(x, z, polder, where=inside & (z < polder), color=_WATER, linewidth=0)
    axes.plot(
        x,
        head_line(site, 0, x),
        color=COLOURS["piping"],
        linestyle="--",
        linewidth=1,
        zorder=4,
        label=tr("head without wells"),
    )
    if has_strengths(site.reader):
        slopes = Slopes.read(Site.read(Reader(seen.summed, "stability"), seen.settings, curve_needed=False))
        if not slopes.site.reader.notes.failed[0]:
            slope = slopes.slope(0, level)
            if slopes.soils[0].layer_tops is not None and not has_layers(site):
                for number, top in enumerate(slope.tops[2:]):
                    axes.fill_between(slope.x, top, -1e3, color=_LAYERS[number % len(_LAYERS)], linewidth=0)
            axes.plot(
                slope.x,
                slope.water.phreatic,
                color=COLOURS["piping"],
                linewidth=0.7,
                zorder=4,
                label=tr("phreatic line"),
            )


def _findings(axes: Axes, seen: Inspection, site: Site, entry: float, floor: float) -> None:
    row, known = seen.summed, site.profiles[0].known()
    exit_ = column(row, "exit_offset")[0]
    if np.isfinite(exit_):
        for offset, marker, label in ((entry, "v", tr("entry")), (exit_, "^", tr("exit"))):
            axes.plot(offset, known.at(offset), marker, color="#D7191C", markersize=7, zorder=6, label=label)
    if site.has_wells[0]:
        at = site.landmarks["inner_toe"][0] + np.nan_to_num(site.mean("well_from_toe")[0])
        axes.plot([at, at], [known.at(at), floor], color="#00A0B0", linewidth=2.5, zorder=5, label=tr("relief well"))
        head = np.fmax(column(row, "head_average")[0], column(row, "head_midway")[0]) + site.mean("polder_level")[0]
        axes.plot(at, head, "_", color="#00A0B0", markersize=16, markeredgewidth=2, zorder=6)
    slide = read_profiles(site.reader, "slip_xz")[0]
    weaker = read_profiles(site.reader, "slip_profile_xz")[0]
    if weaker is not None:
        style = {"color": COLOURS["stability"], "linewidth": 0.8, "linestyle": "--"}
        axes.plot(weaker.x, weaker.z, zorder=5, label=tr("weakest slope of the strip"), **style)
    if slide is not None:
        axes.plot(slide.x, slide.z, color=COLOURS["stability"], linewidth=1.5, zorder=5, label=tr("slip surface"))
