"""A small workbook of sections, exit points and scenarios, and how to run it."""

from dataclasses import replace

import numpy as np
from dikescan.core.assessment import Case, assess
from dikescan.core.formats.tables import prepared
from dikescan.core.inputs.attach import Data
from dikescan.core.settings import Settings
from dikescan.core.terrain.givenpoints import Marks
from shapely.geometry import LineString

from support import cases

DESIGN = Settings(method="design")
#: Along the x axis, with the land at negative y. Each of its sections passes as it stands.
LINE = cases.table({"norm": 1000, "trajectory": "9-9"}, [LineString([(0, 0), (600, 0)])], "line")
SECTIONS = {"VakID": ["1", "2", "3"], "Vaknaam": ["a", "b", "c"], "M_van": [0, 150, 400], "M_tot": [150, 400, 600]}
SECTIONS["c_voorland"] = 1e6
EXITS = {
    "VakID": ["1", "2", "2", "3"],
    "x": [70.0, 200.0, 350.0, 500.0],
    "y": -30.0,
    "L_intrede": 200.0,
    "L_but": 150.0 - 30,
    "L_bit": 10.0,
    "mv_exit": 0.0,
    "polderpeil": -0.5,
    "waterstand": 2.0,
}
SOIL = {
    "VakID": ["1", "2", "2", "2", "3"],
    "Scenariokans": [1.0, 0.7, 0.3, 0.0, 1.0],
    "top_zand": [-2.0, -2.0, -1.0, np.nan, -2.0],
    "gamma_sat": 17.0,
    "D_wvp": 10.0,
    "k_wvp": 1e-4,
    "d70": 3e-4,
}
NO_PLACE = {"x": None, "y": None}
NO_DATA = Data()


def run(sections=SECTIONS, exits=EXITS, soil=SOIL, settings=DESIGN, line=LINE, data=NO_DATA, **others):
    def given(columns, role):
        table = cases.table(columns, name=role.lower()) if isinstance(columns, dict) else columns
        return table and prepared(table, role)

    data, marks = replace(data, subsoil=given(soil, "SUBSOIL")), Marks(exits=given(exits, "EXIT_POINTS"))
    return assess(Case(line, sections=given(sections, "SECTIONS"), data=data, marks=marks, **others), settings)


def looks_safe(done):
    sections = done.assembled.sections
    names = zip(sections["section"], sections["class_boi"], sections["doubts"])
    return [name for name, grade, doubts in names if grade and grade[0] == "+" and not doubts]


def verdict(done):
    return done.assembled.summary["verdict"][0]
