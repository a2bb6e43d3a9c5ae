"""How other programs and people spell our columns, beyond the aliases that each column declares."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np

from ...arrays import Array

#: Per quantity, less trusted than its own aliases. From GeoProb-Pipe, VRTOOL and Hydra-NL.
FOREIGN = {
    "x": "x_coordinaat x_coord xcoord x_coordinate xcoordinate x_rd rd_x x_uittrede x_uitrede easting",
    "y": "y_coordinaat y_coord ycoord y_coordinate ycoordinate y_rd rd_y y_uittrede y_uitrede northing",
    "section": "doorsnede",
    "water_level": "buitenwaterstand",
    "ground_level": "h_exit mv_uittrede mv_uittredepunt mv_achterland mv_achterland_vak maaiveld_achterland",
    "heave_gradient": "i_c_h",
    "water_weight": "gamma_water gamma_w",
    "landside_length": "l_achterland",
    "model_uplift": "modelfactor_u",
    "model_erosion": "modelfactor_p",
}

#: What may follow a quantity's name, and our own suffix for it. The mean is the quantity itself.
SUFFIXES = {
    word: suffix
    for suffix, words in {
        "": "mean gem gemiddeld gemiddelde avg verwachtingswaarde",
        "_sd": "sd stdev std stdv stddev st_dev std_dev sigma standaardafwijking standaarddeviatie",
        "_cov": "cov vc cv variatiecoefficient",
        "_dist": "dist distribution verdeling",
        "_shift": "shift verschuiving",
    }.items()
    for word in words.split()
}

#: After a quantity's name, these words say that the column is about it, and is not another value of it.
# fmt: off
ABOUT = {
    "bron", "source", "herkomst", "opmerking", "remark", "comment", "toelichting", "id", "nr", "code", "datum", "date",
    "jaar", "year", "klasse", "class", "type", "inw", "inwendig", "binnen", "inner", "nom", "nominaal", "nominal",
}
# fmt: on

#: Spellings that only come near their quantity, and when one does not contradict the true value beside it.
STAND_INS: dict[str, Callable[[Array, Array], Array]] = {
    "dn": lambda nominal, outer: nominal <= 1.15 * outer,
    "h_exit": lambda water_or_ground, ground: water_or_ground >= ground - 0.01,
    "thema": lambda theme, _: np.ones(len(theme), dtype=bool),
}

#: Text that names something. It stays as it was typed.
NAMES = ("name", "section", "section_id", "exit_id", "trajectory", "location", "profile_id", "scenario", "layer")
