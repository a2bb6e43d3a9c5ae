"""Which empty layers there are to fill in, and the fields of each."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ...core.columns import units
from ...core.columns.vocabulary import INPUTS, Column
from ...core.language import Text, listed, marked, tr

_RETURN_PERIODS = (10, 100, 1000, 10_000, 100_000)
#: The units in which soil reports give these.
_USUAL_UNITS = {"aquifer_k": "m/d", "d70": "mm"}


@dataclass(frozen=True)
class Field:
    """A column in the unit in which it is typed, which its name then holds."""

    name: str
    column: Column
    required: bool = False
    #: The values that a text may have, by what the list shows.
    choices: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class InputLayer:
    role: str  # the parameter of `assess` that takes it
    title: str
    shape: str
    how: str
    #: The tabs of its form.
    tabs: Mapping[str, tuple[Field, ...]]
    #: What a row needs beside its required fields: an expression, and what it means.
    rule: tuple[str, str] | None = None

    @property
    def name(self) -> str:
        """No result has such a name, so results in the same file never take its place."""
        return f"input_{self.role.lower()}"

    @property
    def fields(self) -> list[Field]:
        return [own for fields in self.tabs.values() for own in fields]


def _field(name: str, required: bool = False) -> Field:
    column = INPUTS[name]
    unit = _USUAL_UNITS.get(name)
    if unit is None:
        return Field(name, column, required)
    factor = units.factor(unit, column.unit) or 1.0
    typed = replace(column, unit=unit, low=column.low / factor, high=column.high / factor)
    return Field(f"{name} [{unit}]", typed, required)


def _required(names: str) -> tuple[Field, ...]:
    return tuple(_field(name, required=True) for name in names.split())


def _optional(names: str) -> tuple[Field, ...]:
    return tuple(map(_field, names.split()))


def _spread(name: str) -> Field:
    """As a standard deviation or as a coefficient of variation, whichever its default is."""
    column = INPUTS[name]
    kind, meaning = ("cov", Text("coefficient of variation")) if column.cov else ("sd", Text("standard deviation"))
    label, unit, high = listed([marked(column.label), meaning]), *(("-", 2) if column.cov else (column.unit, 20))
    return Field(f"{name}_{kind}", Column(name, label, unit, 0, high, default=column.cov or column.sd))


def _level(years: int) -> Field:
    label = Text("Level once in {years:,} years", years=years)
    return Field(f"h_{years}", replace(INPUTS["level"], label=label, help=""))


def input_layers() -> dict[str, InputLayer]:
    """By role, in the current language."""
    needed, more = tr("Required"), tr("Optional")
    strengths = (f"{body}_{name}" for body in ("core", "aquifer") for name in ("weight", "friction"))
    curve = " + ".join(f'("h_{years}" IS NOT NULL)' for years in _RETURN_PERIODS)
    substances = {tr("Gas"): "gas", tr("Water"): "water"}
    materials = {tr("Steel"): "steel", "PE": "pe", "PVC": "pvc", tr("Asbestos cement"): "asbestos cement"}
    materials |= {tr("Grey cast iron"): "grey cast iron", tr("Ductile iron"): "ductile iron"}
    layers = (
        InputLayer(
            "SUBSOIL",
            tr("Subsoil"),
            "MultiPolygon",
            tr(
                "Draw an area over the dike and the land behind it, and give mean values. For another scenario, copy "
                "the area and give each its weight."
            ),
            {
                needed: _required("aquifer_top aquifer_thickness aquifer_k d70 cover_weight"),
                more: _optional("polder_level foreland_c hinterland_c scenario scenario_weight"),
                tr("Spreads"): tuple(map(_spread, ("aquifer_thickness", "aquifer_k", "d70", "cover_weight"))),
                tr("Strengths"): _optional(
                    f"{' '.join(strengths)} cover_friction cover_su_ratio cover_su_exponent cover_pop"
                ),
            },
        ),
        InputLayer(
            "WATER_LEVELS",
            tr("Water levels"),
            "Point",
            tr("Put points in the water, in front of the dike. A curve gives probabilities, also for overtopping."),
            {
                needed: (*_optional("water_level"), *map(_level, _RETURN_PERIODS)),
                more: _optional("location wave_height wave_period"),
            },
            (
                f'"water_level" IS NOT NULL OR {curve} >= 2',
                tr("Give the level at the norm, or the levels at two or more return periods."),
            ),
        ),
        InputLayer(
            "WATER_BODIES",
            tr("Water bodies"),
            "MultiPolygon",
            tr("Draw the outline of each ditch or pond. A terrain model does not see under water."),
            {needed: _optional("bed_level water_depth"), more: _optional("name")},
            ('"bed_level" IS NOT NULL OR "water_depth" IS NOT NULL', tr("Give the bed level or the water depth.")),
        ),
        InputLayer(
            "WELLS",
            tr("Relief wells"),
            "MultiLineString",
            tr("Draw a line along each row of wells."),
            {
                needed: _required("well_spacing well_penetration"),
                more: _optional("name well_radius well_entrance_loss well_outlet_level"),
            },
        ),
        InputLayer(
            "PIPELINES",
            tr("Pipelines"),
            "MultiLineString",
            tr("Draw each pipe. For what you leave empty, the check takes a default and names it."),
            {
                needed: (
                    replace(_field("substance", required=True), choices=substances),
                    replace(_field("material"), choices=materials),
                    *_required("diameter"),
                    *_optional("pressure depth"),
                ),
                more: _optional("name failure_rate"),
            },
        ),
    )
    return {layer.role: layer for layer in layers}
