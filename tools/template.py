"""Writes the spreadsheet in which users can fill in their subsoil, layers and water levels."""

from __future__ import annotations

from pathlib import Path

from dikescan.core.columns.vocabulary import INPUTS, LEVEL
from dikescan.core.language import set_language, tr
from dikescan.core.table import Table
from dikescan.processing.layers.spreadsheet import write_sheets
from dikescan.processing.package import ROOT

_SOIL = "aquifer_top polder_level cover_weight aquifer_thickness aquifer_k aquifer_k_cov d70 foreland_c hinterland_c"
_LAYER = "top_level bottom_level is_aquifer weight aquifer_k d70"
_STRENGTH = "cohesion friction su_ratio su_exponent pop"
SHEETS = {
    "subsoil": f"trajectory from_m to_m scenario scenario_weight {_SOIL} core_weight core_cohesion core_friction",
    "layers": f"trajectory from_m to_m scenario scenario_weight layer {_LAYER} {_STRENGTH}",
    "water_levels": "trajectory from_m to_m h_10 h_100 h_1000 h_10000 h_100000 wave_height wave_period",
}
_USUAL_UNITS = {"aquifer_k": "m/d", "d70": "mm"}


def _header(name: str) -> str:
    unit = _USUAL_UNITS.get(name, INPUTS[name].unit if name in INPUTS else "")
    return name if unit in ("", "-") else f"{name} [{'m+NAP' if unit == LEVEL else unit}]"


def write(path: Path) -> None:
    sheets = {name: Table.of(name, {_header(c): [None] for c in columns.split()}) for name, columns in SHEETS.items()}
    used = [INPUTS[name] for name in dict.fromkeys(" ".join(SHEETS.values()).split()) if name in INPUTS]
    set_language("nl")
    meanings = {"column": [_header(column.name) for column in used], "betekenis": [tr(column.label) for column in used]}
    meanings["meaning"] = [f"{column.label}. {column.help}".strip() for column in used]
    set_language("en")
    path.unlink(missing_ok=True)
    write_sheets(path, sheets | {"explanation": Table.of("explanation", meanings)})


if __name__ == "__main__":
    write(ROOT / "resources" / "template.xlsx")
