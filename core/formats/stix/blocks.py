"""The soils and the calculation settings as a file spells them. An absent number is the text NaN, and never null."""

from __future__ import annotations

from collections.abc import Mapping

import numpy as np

from ...arrays import Array
from ...checks.stability.drawn.model import Drawing, Soil, Strength
from ...mechanisms.slope.search import BISHOP, UPLIFT_VAN, Slide
from .archive import Part
from .placing import CHARACTERISTICS

NAN = "NaN"
UNNAMED = {"Label": "", "Notes": ""}
ANALYSES = {BISHOP: "BishopBruteForce", UPLIFT_VAN: "UpliftVanParticleSwarm"}
#: As D-Stability starts. A deterministic calculation does not use it.
_MODEL_FACTOR = {"ModelFactorMean": 1.05, "ModelFactorStandardDeviation": 0.033}
#: The search reaches this share of a radius to each side of its centre, and at least so far [m].
_REACH, _LEAST_REACH = 0.25, 2.0
_GRID_STEPS, _TANGENT_STEPS, _TANGENT_SPACE = 10, 6, 0.25
_WATERNET_NUMBERS = """AquiferLayerInsideAquitardLeakageLengthInwards AquiferLayerInsideAquitardLeakageLengthOutwards
    AquitardHeadLandSide AquitardHeadWaterSide InitialLevelEmbankmentTopLandSide InitialLevelEmbankmentTopWaterSide
    IntrusionLength MeanWaterLevel NormativeWaterLevel OffsetEmbankmentToeLandSide OffsetEmbankmentTopLandSide
    OffsetEmbankmentTopWaterSide OffsetShoulderBaseLandSide PleistoceneLeakageLengthInwards
    PleistoceneLeakageLengthOutwards WaterLevelHinterland"""


def rounded(value: float, digits: int = 3) -> float | str:
    return round(float(value), digits) if np.isfinite(value) else NAN


def point(x: float = np.nan, z: float = np.nan) -> Part:
    return {"X": rounded(x, 4), "Z": rounded(z, 4)}


def points(line: Array) -> list[Part]:
    return [point(x, z) for x, z in line.tolist()]


def with_spread(key: str, value: float, spread: tuple[float, float] | None = None) -> Part:
    mean, sd = (rounded(own, 5) for own in spread or (1.0, 0.0))
    distribution = {"IsProbabilistic": spread is not None, "Mean": mean, "StandardDeviation": sd}
    return {key: rounded(value, 5), f"{key}StochasticParameter": distribution}


def soil_block(identity: str, soil: Soil, code: str) -> Part:
    """A soil carries the values of every strength model, and names the one that holds on each side."""

    def model(strength: Strength) -> str:
        drained = "MohrCoulombClassic" if strength.associated else "MohrCoulombAdvanced"
        return drained if strength.su_ratio is None else "Su"

    drained, undrained, spread = soil.above, soil.below, soil.spreads.get
    mohr_coulomb = {
        **with_spread("Cohesion", drained.cohesion, spread("cohesion")),
        **with_spread("FrictionAngle", drained.friction, spread("friction")),
        "CohesionAndFrictionAngleCorrelated": False,
    }
    return {
        **{"Id": identity, "Name": soil.name, "Code": code, "Notes": "", "IsProbabilistic": bool(soil.spreads)},
        "VolumetricWeightAbovePhreaticLevel": rounded(soil.dry_weight),
        "VolumetricWeightBelowPhreaticLevel": rounded(soil.weight),
        "ShearStrengthModelTypeAbovePhreaticLevel": model(soil.above),
        "ShearStrengthModelTypeBelowPhreaticLevel": model(soil.below),
        "MohrCoulombClassicShearStrengthModel": mohr_coulomb,
        "MohrCoulombAdvancedShearStrengthModel": mohr_coulomb | with_spread("Dilatancy", 0.0),
        "SuShearStrengthModel": {
            **with_spread("ShearStrengthRatio", undrained.su_ratio or 0.0, spread("su_ratio")),
            **with_spread("StrengthIncreaseExponent", undrained.su_exponent, spread("su_exponent")),
            "ShearStrengthRatioAndShearStrengthExponentCorrelated": False,
        },
        "SuTable": with_spread("StrengthIncreaseExponent", 1.0)
        | {"SuTablePoints": [], "IsSuTableProbabilistic": False, "SuTableVariationCoefficient": 0.0},
        "SigmaTauTable": {
            "SigmaTauTablePoints": [],
            "IsSigmaTauTableProbabilistic": False,
            "SigmaTauTableVariationCoefficient": 0.0,
        },
    }


def waternet_settings(marks: Mapping[str, float]) -> Part:
    """Only the characteristic points are filled in."""
    return {
        **{
            group: {theirs: rounded(marks[ours]) for ours, theirs in names.items()}
            for group, names in CHARACTERISTICS.items()
        },
        **dict.fromkeys(_WATERNET_NUMBERS.split(), NAN),
        **dict.fromkeys(("AdjustForUplift", "IsAquiferLayerInsideAquitard", "IsDrainageConstructionPresent"), False),
        **dict.fromkeys(("AquiferLayerId", "AquiferInsideAquitardLayerId")),
        "IsDitchPresent": bool(np.isfinite([marks[name] for name in CHARACTERISTICS["DitchCharacteristics"]]).all()),
        "DrainageConstruction": point(),
        "EmbankmentSoilScenario": "ClayEmbankmentOnClay",
        "UseDefaultOffsets": True,
    }


def calculation_settings(drawing: Drawing, slide: Slide) -> Part:
    """A search around the slide. The slide itself stands in the settings of the methods that take one surface."""
    own = {name: float(values[0]) for name, values in vars(slide.surface).items()}
    tangent, radius = own["tangent"], own["active_radius"]
    active, passive = (np.array([own[f"{arc}_x"], tangent + own[f"{arc}_radius"]]) for arc in ("active", "passive"))
    reach, (first, last) = max(_REACH * radius, _LEAST_REACH), drawing.entry or (0.0, 0.0)
    limits = {
        **{"IsSizeConstraintsEnabled": True, "MinimumSlipPlaneDepth": drawing.least_depth},
        **{"MinimumSlipPlaneLength": 0.0, "IsZoneAConstraintsEnabled": True},
        **{"XLeftZoneA": rounded(first), "WidthZoneA": rounded(last - first)},
        **{"IsZoneBConstraintsEnabled": False, "XLeftZoneB": 0.0, "WidthZoneB": 0.0},
    }
    spencer = {"IsEnabled": False, "MinimumAngleBetweenSlices": 0.0, "MinimumThrustLinePercentageInsideSlices": 0.0}
    space, depth = round(reach / _GRID_STEPS, 2), _TANGENT_STEPS * _TANGENT_SPACE
    grid = {"BottomLeft": point(*(active - _GRID_STEPS * space)), "Space": space}
    tangents = {"BottomTangentLineZ": rounded(tangent - depth), "Space": _TANGENT_SPACE}

    def area(centre: Array, half: float) -> Part:
        size = rounded(2 * half)
        return UNNAMED | {"TopLeft": point(centre[0] - half, centre[1] + half), "Width": size, "Height": size}

    planes = {"FirstCircleCenter": point(*active), "FirstCircleRadius": rounded(radius)}
    return {
        "AnalysisType": ANALYSES[slide.model],
        "CalculationType": "Deterministic",
        **_MODEL_FACTOR,
        "Bishop": UNNAMED | {"Circle": {"Center": point(*active), "Radius": rounded(radius)}},
        "BishopBruteForce": {
            "SearchGrid": UNNAMED | grid | {f"NumberOfPointsIn{axis}": 2 * _GRID_STEPS + 1 for axis in "XZ"},
            "TangentLines": UNNAMED | tangents | {"NumberOfTangentLines": 2 * _TANGENT_STEPS + 1},
            "GridEnhancements": {"ExtrapolateSearchSpace": True},
            "SlipPlaneConstraints": limits,
        },
        "UpliftVan": UNNAMED | {"SlipPlane": planes | {"SecondCircleCenter": point(*passive)}},
        "UpliftVanParticleSwarm": {
            "SearchAreaA": area(active, reach),
            "SearchAreaB": area(passive, max(_REACH * own["passive_radius"], _LEAST_REACH)),
            "TangentArea": UNNAMED | {"TopZ": rounded(tangent + depth), "Height": 2 * depth},
            "SlipPlaneConstraints": limits,
            "OptionsType": "Thorough",
        },
        "Spencer": UNNAMED | {"SlipPlane": None, "SlipPlaneConstraints": spencer},
        "SpencerGenetic": UNNAMED
        | {"SlipPlaneA": None, "SlipPlaneB": None, "SlipPlaneConstraints": spencer, "OptionsType": "Default"},
    }
