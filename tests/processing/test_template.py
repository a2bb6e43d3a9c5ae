"""The layers sheet of the shipped template, filled in as users would."""

import pytest
from dikescan.core.table import Table
from dikescan.processing.layers.spreadsheet import read_sheet, write_sheets
from support import ROOT, cases
from support.layers import assess, column, layer

pytestmark = pytest.mark.usefixtures("qgis")
CLAY = {"from_m": 0.0, "to_m": 100.0, "layer": "clay", "top_level": 0.0, "weight": 15.6}
SAND = CLAY | {"layer": "sand", "top_level": -2.0, "weight": 20.0}


def filled(folder, *rows):
    heads = {head.split()[0]: head for head in read_sheet(ROOT / "resources" / "template.xlsx", "layers")[0]}
    assert set(heads) >= {name for row in rows for name in row}
    cells = {head: [row.get(name) for row in rows] for name, head in heads.items()}
    write_sheets(folder / "filled.xlsx", {"layers": Table.of("layers", cells)})
    return f"{folder / 'filled.xlsx'}|layername=layers"


def piping(columns, **more):
    line = layer("LineString", columns, ["LineString(150000 450000, 150100 450000)"])
    found = column(assess(TRAJECTORY=line, METHOD="design", SPACING=100, **more)["OUT_SECTIONS"], "pf_piping")
    assert all(0 < pf < 1 for pf in found)
    return found


def test_the_layers_serve_piping(tmp_path):
    """As the same soil in plain columns does."""
    sand = SAND | {"is_aquifer": "ja", "bottom_level": -12.0, "aquifer_k": 8.64, "d70": 0.3}
    no_soil = {"norm": 10000, **cases.SHAPE, "polder_level": -0.5, "water_level": 4.0}
    layers = filled(tmp_path, CLAY | {"is_aquifer": "nee"}, sand)
    assert piping(no_soil, LAYERS=layers) == pytest.approx(piping(cases.DIKE), rel=1e-4, abs=0)


def test_layers_for_stability_alone_leave_piping_to_the_subsoil(tmp_path):
    strength = {"cohesion": 2.0, "friction": 30.0}
    layers = filled(tmp_path, CLAY | strength | {"weight": 19.0}, SAND | strength)
    assert piping(cases.DIKE, LAYERS=layers) == pytest.approx(piping(cases.DIKE), rel=1e-4, abs=0)
