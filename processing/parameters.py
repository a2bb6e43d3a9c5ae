"""Every Processing parameter, declared once."""

from __future__ import annotations

import math
from dataclasses import dataclass
from enum import Enum, auto
from pathlib import Path
from typing import Any

from qgis.core import (
    QgsMapLayer,
    QgsProcessingParameterCrs,
    QgsProcessingParameterDefinition,
    QgsProcessingParameterEnum,
    QgsProcessingParameterFeatureSink,
    QgsProcessingParameterFeatureSource,
    QgsProcessingParameterFile,
    QgsProcessingParameterFileDestination,
    QgsProcessingParameterFolderDestination,
    QgsProcessingParameterLayout,
    QgsProcessingParameterNumber,
    QgsProcessingParameterRasterLayer,
    QgsProcessingParameterString,
)

from ..core.allowed import LIMITS, OPTIONS
from ..core.language import amount, tr
from ..core.settings import Settings
from . import compat

TEXT_FILES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".ods", ".gpkg", ".sqlite")


@dataclass(frozen=True)
class Parameter:
    name: str
    label: str
    help: str

    def _create(self) -> QgsProcessingParameterDefinition:
        raise NotImplementedError

    def summary(self) -> str:
        """For the command line's help and the manual."""
        default = getattr(self, "default", None)
        remark = " " + tr("Required.") if not getattr(self, "optional", True) else ""
        if default is not None:
            remark = " " + tr("Default {value}.", value=default if isinstance(default, str) else amount(default))
        return f"{tr(self.label)}. {tr(self.help)}{remark}"

    def definition(self) -> QgsProcessingParameterDefinition:
        created = self._create()
        created.setHelp(tr(self.help))
        if getattr(self, "advanced", False):
            created.setFlags(created.flags() | compat.ADVANCED)
        return created


@dataclass(frozen=True)
class Layer(Parameter):
    kinds: tuple[Any, ...] = (compat.ANY_TABLE,)
    optional: bool = True

    def _create(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterFeatureSource(self.name, tr(self.label), list(self.kinds), optional=self.optional)


@dataclass(frozen=True)
class Raster(Parameter):
    def _create(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterRasterLayer(self.name, tr(self.label), optional=True)


@dataclass(frozen=True)
class File(Parameter):
    kinds: str = "All files (*)"
    optional: bool = False

    def _create(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterFile(self.name, tr(self.label), optional=self.optional, fileFilter=self.kinds)


@dataclass(frozen=True)
class Folder(Parameter):
    def _create(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterFile(self.name, tr(self.label), compat.FOLDER, optional=True)


@dataclass(frozen=True)
class Crs(Parameter):
    default: str = "EPSG:28992"

    def _create(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterCrs(self.name, tr(self.label), self.default, optional=True)


@dataclass(frozen=True)
class FileOutput(Parameter):
    kinds: str = ""

    def _create(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterFileDestination(
            self.name, tr(self.label), self.kinds, None, True, self.name == "PDF"
        )


@dataclass(frozen=True)
class FolderOutput(Parameter):
    optional: bool = False

    def _create(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterFolderDestination(self.name, tr(self.label))


@dataclass(frozen=True)
class Text(Parameter):
    advanced: bool = False

    def _create(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterString(self.name, tr(self.label), optional=True)


@dataclass(frozen=True)
class Layout(Parameter):
    def _create(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterLayout(self.name, tr(self.label), optional=True)


class Stamp(Enum):
    """The kind of table that an output is, which decides what it records of its run."""

    NONE = auto()
    CHECKED = auto()
    SECTIONS = auto()
    PIPES = auto()
    MEASURES = auto()
    SUMMARY = auto()


@dataclass(frozen=True)
class Output(Parameter):
    """`style` names its look in `styles`, and its layer in a GeoPackage that several outputs share."""

    style: str = ""
    kind: Any = compat.ANY_TABLE
    optional: bool = True
    by_default: bool = True
    stamp: Stamp = Stamp.CHECKED

    def _create(self) -> QgsProcessingParameterDefinition:
        return QgsProcessingParameterFeatureSink(
            self.name, tr(self.label), self.kind, None, self.optional, self.by_default
        )


@dataclass(frozen=True)
class Setting(Parameter):
    """Sets the field of `Settings` with the same name, and has its default. A number without limits is a norm."""

    limits: tuple[float, float] | None = None
    options: tuple[str, ...] = ()
    advanced: bool = True

    def __post_init__(self) -> None:
        object.__setattr__(self, "limits", self.limits or LIMITS.get(self.name.lower()))
        object.__setattr__(self, "options", self.options or OPTIONS.get(self.name.lower(), ()))

    @property
    def default(self) -> Any:
        value = getattr(Settings(), self.name.lower())
        return None if value == "" or (isinstance(value, float) and math.isnan(value)) else value

    def _create(self) -> QgsProcessingParameterDefinition:
        if self.options:
            created = QgsProcessingParameterEnum(
                self.name, tr(self.label), list(self.options), defaultValue=self.default, usesStaticStrings=True
            )
        elif self.limits:
            kind = compat.INTEGER if isinstance(self.default, int) else compat.DOUBLE
            created = QgsProcessingParameterNumber(
                self.name, tr(self.label), kind, self.default, self.default is None, *self.limits
            )
        else:
            created = QgsProcessingParameterString(self.name, tr(self.label), optional=True)
        return created


def text_file(value: Any) -> Path | None:
    """The file, if a value names a text table. GDAL cannot open each of those, but we can."""
    text = value.source() if isinstance(value, QgsMapLayer) else value
    path = Path(text.partition("|")[0]) if isinstance(text, str) else None
    return path.resolve() if path and path.suffix.lower() in TEXT_FILES and path.is_file() else None


def table_input(help: str) -> Layer:
    return Layer("INPUT", "Input", help, optional=False)


def table_output(label: str, style: str, stamp: Stamp = Stamp.CHECKED) -> Output:
    return Output(
        "OUTPUT", label, "The input's rows and columns, with the results added.", style, optional=False, stamp=stamp
    )


# fmt: off
TRAJECTORY = Layer("TRAJECTORY", "Dike trajectory", "Lines along the dike, with the norm, and with a standard profile "
                   "where there is no terrain.", (compat.LINES,), optional=False)
DEM = Raster("DEM", "Terrain model", "Ground levels in metres, such as the AHN's terrain model.")
PROFILES = Layer("PROFILES", "Surveyed profiles", "3D lines, points with a profile name, or a table of them. They add "
                 "to the terrain model.")
SECTIONS = Layer("SECTIONS", "Sections", "Lines, polygons, or a table with from_m and to_m. Equal lengths when absent.")
SUBSOIL = Layer("SUBSOIL", "Subsoil", "Polygons, lines, points, or a table with from_m and to_m; a row per scenario.")
AQUIFER_TOP = Raster("AQUIFER_TOP", "Aquifer top", "Level of the top of the sand. It goes before the subsoil's column.")
WATER_LEVELS = Layer("WATER_LEVELS", "Water levels", "Points, or a table, with water_level, or h_10, h_100, ..., or "
                     "level_loc and level_scale, or a row per level with its frequency.")
WATER_LEVEL_TABLE = Layer("WATER_LEVEL_TABLE", "Water-level curves", "A table of location, level and frequency, linked "
                          "to the water-level points by location.")
CREST_CURVES = Layer("CREST_CURVES", "Required crest levels", "Points, or a table, with a row per required_crest and "
                     "its frequency. They give the probability of overtopping without waves.")
OTHER_RESULTS = Layer("OTHER_RESULTS", "Results of other programs", "A row per section and mechanism, with a "
                      "probability, a beta or a stability factor, and its source.")
ENTRY_LINE = Layer("ENTRY_LINE", "Entry line", "Where the outside water reaches the aquifer. Else the outer toe.",
                   (compat.LINES, compat.POLYGONS))
WELLS = Layer("WELLS", "Relief wells", "A line per well screen, with well_spacing and well_penetration.",
              (compat.LINES,))
PIPELINES = Layer("PIPELINES", "Pipelines", "Lines with substance, material, diameter, pressure and depth.",
                  (compat.LINES,))
LAYERS = Layer("LAYERS", "Soil layers", "A row per layer with top_level and weight, placed like the subsoil. With "
               "aquifers marked they serve piping, and with strengths stability.")
MARKS = (
    Layer("LANDMARKS", "Characteristic points", "Points, or a table with x and y, with a label such as inner_toe or "
          "binnenteen. They go before detection."),
    Layer("OUTER_TOE", "Outer toe line", "It goes before detection.", (compat.LINES,)),
    Layer("INNER_TOE", "Inner toe line", "It goes before detection.", (compat.LINES,)),
    Layer("EXIT_POINTS", "Exit points", "With their ground_level, if known. Where there are any, no other exit is "
          "sought. With their distances to the entry and the toes they need no terrain."),
)
WATER_BODIES = Layer("WATER_BODIES", "Water bodies", "Polygons, or lines with a width, with bed_level or water_depth. "
                     "A terrain model does not see under water.", (compat.POLYGONS, compat.LINES))
BERMS = Layer("BERMS", "New berms", "Polygons against the toe, with berm_thickness, as 'designmeasures' writes them. "
              "They are built onto the terrain.", (compat.POLYGONS,))
OUTER_PROFILES = Layer("OUTER_PROFILES", "Outer profiles", "As 'importprofiles' makes them of .prfl files. Waves meet "
                       "the nearest one, with its roughness.")
CONSTANTS = Layer("CONSTANTS", "Constants", "A table with a row per quantity: its name, value and spread. They hold "
                  "wherever no other layer gives a value.")
DATA = (SUBSOIL, LAYERS, AQUIFER_TOP, WATER_LEVELS, WATER_LEVEL_TABLE, CREST_CURVES, ENTRY_LINE, OUTER_PROFILES,
        CONSTANTS)

COLUMNS = Text("COLUMNS", "Choice of columns", 'For columns that are not recognised, as the Assess dialog writes it: '
               '{"SUBSOIL": {"aquifer_k": {"column": "k1", "unit": "m/d"}, "d70": {"value": 0.0003}}}.', advanced=True)
METHOD = (
    Setting("METHOD", "Method", "design: the values are used as given. characteristic: they are means, and their 5 % "
            "or 95 % values are used. probabilistic: their distributions are used. auto: probabilistic where there is "
            "a water-level curve, else characteristic.", advanced=False),
    Setting("LEVEL_OFFSET", "Rise of the water levels [m]", "Added to every water level, for sea-level rise or a "
            "climate scenario."),
    Setting("SEED", "Seed", "The same seed gives the same probabilities."),
)
LENGTH = Setting("TRAJECTORY_LENGTH", "Length of the whole trajectory [m]", "For N_cross, when the input is only a "
                 "part of the trajectory or does not say. A selection or a filter needs none if the layer holds the "
                 "whole trajectory.")
NORM = (
    Setting("NORM", "Norm, where no column has it", "A return period: 10000, 1/10000 or 1e-4.", advanced=False),
    Setting("SIGNAL_VALUE", "Signal value, where no column has it", "As the norm, and equal to it when absent."),
    LENGTH,
)
CUTTING = (
    Setting("SPACING", "Spacing of the cross-sections [m]", "Each part of the line is divided into equal stretches no "
            "longer than this, with a cross-section in the middle of each.", advanced=False),
    Setting("LAND_SIDE", "Land side", "Seen along the line. auto takes the side away from the water-level points and "
            "the entry line; without those it takes the right and warns.",
            advanced=False),
    Setting("REACH_WATER", "Reach toward the water [m]", "From the line."),
    Setting("REACH_LAND", "Reach toward the land [m]", "From the line. Exits beyond it are not checked. Pipelines "
            "beyond it are a doubt up to 150 m, are screened for piping up to 250 m, and count as harmless further "
            "away."),
    Setting("MAX_GAP", "Longest gap to bridge [m]", "Gaps in the terrain model up to this length are interpolated."),
)
JOINING = (
    Setting("SUBSOIL_DISTANCE", "Farthest subsoil point or line [m]", "Beyond it there is no result."),
    Setting("LEVEL_DISTANCE", "Farthest water-level point [m]", "Beyond it there is no result."),
)
ASSEMBLING = (
    Setting("SECTION_LENGTH", "Section length [m]", "Where no sections are given."),
    Setting("SECTION_RULE", "Length effect in a section", "one_plus: 1 + a L / b, as in Deltares' benchmarks. "
            "at_least_one: max(1, a L / b), as in VRTOOL and GeoProb-Pipe."),
    Setting("ASSEMBLY", "From sections to the trajectory", "independent: P1, the sections as independent. "
            "length_effect: P2, N_cross times the worst cross-section. smallest: the smaller of the two."),
    Setting("ACCEPT", "Doubts that you answer for", "Their codes, with commas between them. They no longer keep a "
            "trajectory from passing, and the report records them."),
)
DAMAGING = (
    Setting("CREST_RULE", "With under 3 m of crest left", "water_level: the dike fails when the water exceeds the "
            "level where 3 m remains. certain: it fails, as in Akkerman (2024)."),
    Setting("GRASS_RULE", "With the grass broken", "computed: the probability of 0.1 l/s/m, given waves and a curve. "
            "required: the required probability, as in Akkerman (2024)."),
)
DISUSED = Setting("DISUSED", "Disused pipes", "skip: they get no verdict. check: as any other.")
SLIDING = (
    Setting("SLIP_MODEL", "Slip surfaces", "both, bishop or uplift_van. Of both, the lower reliability counts."),
    Setting("DILATANCY", "Dilatancy of drained soil", "none: the strength follows sin(phi), which is the cautious "
            "choice. associated: tan(phi), as in the classic Bishop method."),
)
HYDROGRAPH = Layer("HYDROGRAPH", "Hydrograph", "For pipe growth: a table of time in hours and level. Its shape "
                   "replaces that of the flood type.")
GROWING = (
    Setting("PIPE_GROWTH", "Credit pipe growth in time", "on: piping takes the highest yearly rate of Pol (2022). "
            "This is not the statutory method."),
    Setting("INTERACTION", "Interaction with slides", "on: a small slide through the cover adds to piping. This is "
            "not the statutory method."),
    Setting("YEARS", "Years of pipe growth", "The period, from now."),
    Setting("YEARLY_RISE", "Yearly rise of the water [m]", "For pipe growth."),
    Setting("TIME_STEPS", "Time steps in a flood", "Over the hours in which the pipe can grow."),
)
PIPING_BUDGET = (
    Setting("OMEGA_PIPING", "Share of the norm for piping", "Omega."),
    Setting("A_PIPING", "Share of the dike prone to piping", "a in N_cross = 1 + a L / b; 0.9 on the upper rivers."),
    Setting("B_PIPING", "Independent length for piping [m]", "b in N_cross."),
)
STABILITY_BUDGET = (
    Setting("OMEGA_STABILITY", "Share of the norm for inner-slope stability", "Omega."),
    Setting("A_STABILITY", "Share of the dike prone to sliding", "a in N_cross."),
    Setting("B_STABILITY", "Independent length for inner-slope stability [m]", "b in N_cross."),
)
OVERTOPPING_BUDGET = (
    Setting("OMEGA_OVERTOPPING", "Share of the norm for overtopping", "Omega."),
    Setting("N_OVERTOPPING", "Length effect for overtopping", "N_cross, from 1 to 3; also for armour."),
    Setting("OMEGA_ARMOUR", "Share of the norm for rock armour", "Omega; a tenth, as in van Loon (2014)."),
)
BUDGETS = (*PIPING_BUDGET, *STABILITY_BUDGET, *OVERTOPPING_BUDGET)

OUT_SECTIONS = Output("OUT_SECTIONS", "Sections", "The map: a class and its reason per section.", "sections",
                      compat.LINES, stamp=Stamp.SECTIONS)
OUT_CROSS_SECTIONS = Output("OUT_CROSS_SECTIONS", "Cross-sections", "A row per cross-section, with its scenarios "
                            "summed by weight.", "cross_sections", compat.LINES)
OUT_PIPELINES = Output("OUT_PIPELINES", "Pipeline verdicts", "The pipes with their verdict.", "pipelines", compat.LINES,
                       stamp=Stamp.PIPES)
OUT_SUMMARY = Output("OUT_SUMMARY", "Summary", "A row per trajectory, with the verdict and what it covers.", "summary",
                     stamp=Stamp.SUMMARY)
OUT_SLIP_SURFACES = Output("OUT_SLIP_SURFACES", "Slip surfaces", "The governing one of each row, as a 3D line.",
                           "slip_surfaces", compat.LINES, by_default=False)
OUT_FRAGILITY = Output("OUT_FRAGILITY", "Fragility curves", "The probability of failure at each water level, from the "
                       "distributions.", "fragility", by_default=False)
# fmt: on
