"""The reference slopes, from their own formats into ours."""

import json
import zipfile
from dataclasses import replace

import numpy as np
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


def _xz(points):
    return np.array([(point["X"], point["Z"]) for point in points]).T


def _columns(geometry, x):
    """Tops, and the polygon of each, from vertical cuts. Of two polygons at one place, the inner one counts."""
    spans = [[] for _ in x]
    for number, layer in enumerate(geometry["Layers"]):
        px, pz = _xz(layer["Points"])
        qx, qz = np.roll(px, -1), np.roll(pz, -1)
        for column, at in enumerate(x):
            cut = (px <= at) != (qx <= at)
            levels = np.sort(pz[cut] + (at - px[cut]) / (qx - px)[cut] * (qz - pz)[cut]).round(4)
            spans[column] += [(top - bottom, bottom, top, number) for bottom, top in levels.reshape(-1, 2)]
    stacks = []
    for own in spans:
        levels = sorted({level for span in own for level in span[1:3]}, reverse=True)
        inside = ((level, [span for span in own if span[1] < level <= span[2]]) for level in levels)
        stacks.append([(level, min(around)[3]) for level, around in inside if around])
    most = max(map(len, stacks))
    stacks = np.array([own + own[-1:] * (most - len(own)) for own in stacks]).T
    return stacks[0], stacks[1].astype(int)


def _water(net, x):
    heads = {line["Id"]: np.interp(x, *_xz(line["Points"])) for line in net["HeadLines"]}
    phreatic = heads[net["PhreaticLineId"]]
    levels, values = [phreatic], [phreatic]
    for line in net["ReferenceLines"]:
        level = np.interp(x, *_xz(line["Points"]))
        for key, nudge in (("TopHeadLineId", 0), ("BottomHeadLineId", 1e-5)):
            if line[key]:
                levels.append(level - nudge)
                values.append(heads[line[key]])
    order = np.argsort(-np.array(levels), axis=0, kind="stable")
    levels, values = (np.take_along_axis(np.array(item), order, axis=0) for item in (levels, values))
    return Water(phreatic, levels, values, net["UnitWeightWater"])


def _polygon_at(slope, x, z):
    column = int(np.argmin(np.abs(slope.x - x)))
    return slope.soil[max(np.sum(slope.tops[:, column] > z) - 1, 0), column], column


def dstability(stages, library, design_slices=()):
    """The last stage, with the first as its daily state. Each polygon is a soil of its own."""
    library, x = {soil["Id"]: soil for soil in library}, np.arange(-20.003, 94.95, 0.1)
    made = []
    for stage in (stages[0], stages[-1]):
        own, rows = {item["LayerId"]: library[item["SoilId"]] for item in stage["SoilLayers"]["SoilLayers"]}, []
        for soil in (own[layer["Id"]] for layer in stage["Geometry"]["Layers"]):
            above, below = (soil[f"ShearStrengthModelType{side}PhreaticLevel"] for side in ("Above", "Below"))
            drained = soil.get(f"{above}ShearStrengthModel", soil)
            undrained = soil.get("SuShearStrengthModel", soil)
            friction = np.nan if above == "Su" else drained["FrictionAngle"]
            ratio = undrained["ShearStrengthRatio"] if below == "Su" else np.nan
            weights = [soil[f"VolumetricWeight{side}PhreaticLevel"] for side in ("Below", "Above")]
            associated = above == "MohrCoulombClassic" or drained.get("Dilatancy", 0) > 0
            rows.append(
                [
                    *weights,
                    drained.get("Cohesion", 0),
                    friction,
                    ratio,
                    undrained["StrengthIncreaseExponent"],
                    0,
                    associated,
                ]
            )
        made.append(Slope(x, *_columns(stage["Geometry"], x), soils(rows), _water(stage["Waternet"], x)))
    daily, slope = made
    state = stages[0]["State"]
    places = [(point["Point"]["X"], point["Point"]["Z"], point["Stress"]) for point in state["StatePoints"]]
    for line in state["StateLines"]:
        for value in line["Values"]:
            level = np.interp(value["X"], *_xz(line["Points"]))
            places += [(value["X"], level + 0.05, value["Above"]), (value["X"], level - 0.05, value["Below"])]
    for at, level, stress in places:
        polygon, column = _polygon_at(slope, at, level)
        z = np.full(len(x), level)
        effective = (daily.total_stress(z) - np.maximum(daily.water.pressure(z), 0))[column]
        pop = stress["Pop"] if stress["StateType"] == "Pop" else stress["YieldStress"] - effective
        slope.soils.pop[polygon] = max(slope.soils.pop[polygon], pop)
    for piece in design_slices:  # a design calculation's own strengths are stored only there
        middle = np.mean(_xz([piece["BottomLeft"], piece["BottomRight"]]), axis=1)
        if piece["ShearStrengthModelType"] == "Su" and piece["Width"] > 0.3:
            polygon, _ = _polygon_at(slope, *middle)
            slope.soils.su_ratio[polygon], slope.soils.su_exponent[polygon] = piece["SInput"], piece["MInput"]
    load = np.zeros(len(x))
    for item in stages[-1]["Loads"]["UniformLoads"]:
        load += item["Magnitude"] * ((x > item["Start"]) & (x < item["End"]))
    return replace(slope, daily=daily, load=load)


def stix(name):
    """The slope of a D-Stability file, its stored Uplift-Van result, and the limits of that search."""
    with zipfile.ZipFile(shared(f"data/stability/{name}")) as archive:
        parts = {n.replace("\\", "/"): json.loads(archive.read(n)) for n in archive.namelist() if n.endswith(".json")}
    by_id = {part["Id"]: part for part in parts.values() if "Id" in part}
    listed = (
        parts["scenarios/scenario_1.json"]["Stages"]
        if "scenarios/scenario_1.json" in parts
        else [parts["stages/stage.json"], parts["stages/stage_1.json"]]
    )
    stages = [
        {key: by_id[stage[f"{key}Id"]] for key in ("Geometry", "SoilLayers", "Waternet", "State", "Loads")}
        for stage in listed
    ]
    limits = parts["calculationsettings/calculationsettings_1.json"]["UpliftVanParticleSwarm"]["SlipPlaneConstraints"]
    result = parts["results/upliftvanparticleswarm/upliftvanparticleswarmresult.json"]
    return dstability(stages, parts["soils.json"]["Soils"]), result, limits
