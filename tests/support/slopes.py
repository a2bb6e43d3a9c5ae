"""The reference slopes, from their own formats into ours."""

from dataclasses import replace

import numpy as np
from dikescan.core.checks.stability.drawn.section import drawn_slope
from dikescan.core.formats.stix.archive import Archive
from dikescan.core.formats.stix.reading import Calculation, calculations
from dikescan.core.mechanisms.slope.equilibrium import Surfaces
from dikescan.core.mechanisms.slope.ground import Slope, Soils, Water
from dikescan.core.mechanisms.slope.search import Zone

from . import shared

#: ACADS problem 1a (Giam and Donald 1989).
ACADS = {"gamma": 20, "c": 3, "phi": 19.6, "surface": [[0, 0], [20, 0], [40, -10], [50, -10]], "base": -15}


def soils(rows):
    return Soils(*np.array(rows, dtype=float).T[:7], np.array([bool(row[7]) for row in rows]))


def published(case):
    """The slope, and where to search it."""
    corners = np.array(case["surface"], dtype=float)
    x = np.linspace(corners[0, 0], corners[-1, 0], 501)

    def line(points):
        return np.interp(x, *np.transpose(points))

    layers, surface = case.get("layers", [case]), line(corners)
    tops = np.minimum.accumulate([surface, *(line(layer["bottom"]) for layer in layers[:-1])])
    kinds = soils([(k["gamma"], k["gamma"], k["c"], k["phi"], np.nan, 0, 0, True) for k in layers])
    weight = case.get("gamma_w", 9.81)
    water = Water.hydrostatic(line(case["water"]) if "water" in case else surface - 1e3, weight)
    if "ru" in case:
        deep = surface - 100
        water = Water(
            surface,
            np.array([surface, deep]),
            np.array([surface, deep + 100 * case["ru"] * case["gamma"] / weight]),
            weight,
        )
    slope = Slope(x, tops, np.arange(len(layers))[:, None] + np.zeros(len(x), dtype=int), kinds, water)
    crest, base = corners[1, 0], case["base"]
    return slope, Zone((x[0], crest), (crest + 1, x[-1]), base, x[0], x[-1], base)


def surface_of(slope, active, passive, tangent):
    """From the centres (x, z) of the circles."""
    whole = Surfaces(
        *np.array([[0, 0, tangent, active[0], active[1] - tangent, passive[0], passive[1] - tangent]], dtype=float).T
    )
    x = np.linspace(active[0] - whole.active_radius[0], passive[0] + whole.passive_radius[0], 100_001)
    under = whole.level(x) < np.interp(x, slope.x, slope.surface)
    first = int(np.argmax(under))
    return replace(whole, entry=x[[first]], exit=x[[first + int(np.argmin(under[first:]))]])


def dstability(stages, library, design_slices=()):
    """From the parts of a file, as bishop_dstability.json holds them. Design slices mark a design calculation."""
    folders = {"Geometry": "geometries", "SoilLayers": "soillayers", "Waternet": "waternets", "State": "states"}
    parts = {folder: [stage[key] for stage in stages] for key, folder in (folders | {"Loads": "loads"}).items()}
    parts |= {"decorations": [{"Id": "none", "Excavations": []}], "reinforcements": [{"Id": "none"}]}
    parts |= {
        "soils": [{"Soils": library}],
        "calculationsettings": [{"Id": "own", "CalculationType": "Design" if design_slices else "Deterministic"}],
    }
    listed = [
        {f"{key}Id": stage[key]["Id"] for key in (*folders, "Loads")}
        | dict.fromkeys(("DecorationsId", "ReinforcementsId"), "none")
        for stage in stages
    ]
    return drawn_slope(Calculation(Archive(parts), {}, listed, {"CalculationSettingsId": "own"}).drawing())


def stix(name):
    """The slope of a D-Stability file, its stored Uplift-Van result, and the limits of that search."""
    (calculation,) = (own for own in calculations(Archive.read(shared(f"data/stability/{name}"))) if own.result)
    limits = calculation.settings["UpliftVanParticleSwarm"]["SlipPlaneConstraints"]
    return drawn_slope(calculation.drawing()), calculation.result, limits
