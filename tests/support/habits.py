"""A piping table and a pipe table, and the ways in which Dutch users type and save them."""

import csv
import io
from itertools import product

from .workbooks import Cell, write_xlsx

#: In the units that the formulas take. The names are those that a reader is tempted to change.
PIPING = {
    "name": ["'t Zand", "NA", "1E5"],
    "trajectory": ["48-1", "48-1", "16-2"],
    "norm": [3000, 3000, 300],
    "water_level": [6.25, 6.125, 5.9],
    "polder_level": [1.5, -1.25, 1.125],
    "cover_thickness": [2.5, 0.4, 3.0],
    "cover_weight": [17.5, 15.0, 16.2],
    "aquifer_thickness": [25.0, 31.5, 12.0],
    "aquifer_k": [35.5 / 86400, 20 / 86400, 62 / 86400],
    "aquifer_k_cov": [0.8, 0.02, 1.2],
    "d70": [0.00025, 0.00031, 0.00018],
    "hinterland_c": [1500, 300, 2000],
    "seepage_length": [85.5, 1250, 60.0],
}
PIPES = {
    "name": ["007", "Total", "'s-Gravenweg"],
    "trajectory": ["48-1", "48-1", "16-2"],
    "substance": ["water", "gas", "water"],
    "material": ["PVC", "staal", "PE"],
    "diameter": [110, 323.9, 1200],
    "pressure": [4, 40, 2.5],
    "depth": [0.8, 1.25, 2.0],
}
DUTCH = {
    "name": "Naam",
    "trajectory": "Dijktraject",
    "norm": "Ondergrens",
    "water_level": "WBN",
    "polder_level": "Polderpeil",
    "cover_thickness": "Deklaagdikte",
    "cover_weight": "Gamma sat",
    "aquifer_thickness": "Dikte WVP",
    "aquifer_k": "k_WVP",
    "aquifer_k_cov": "k_WVP_vc",
    "hinterland_c": "c achterland",
    "seepage_length": "Kwelweglengte",
    "substance": "Medium",
    "material": "Materiaal",
    "pressure": "Werkdruk",
    "depth": "Dekking",
}
#: Another unit, and how many of it go in ours.
METRIC = {
    "polder_level": ("cm NAP", 100),
    "cover_thickness": ("cm", 100),
    "aquifer_k": ("m/dag", 86400),
    "aquifer_k_cov": ("%", 100),
    "d70": ("µm", 1e6),
    "diameter": ("m", 1e-3),
    "pressure": ("kPa", 100),
    "depth": ("cm", 100),
}
FEET = dict.fromkeys(("polder_level", "cover_thickness", "depth"), ("ft", 1 / 0.3048)) | {
    "diameter": ("inch", 1 / 25.4)
}


class Shown(Cell):
    """A number with a format; `text` is what a CSV file gets of it, with a decimal point."""

    text = ""

    @classmethod
    def of(cls, value, code, text):
        cell = cls(value, code)
        cell.text = text
        return cell


class Typed(str):
    """A number as text, whose marks follow the language."""


def grid(table):
    return [list(table), *map(list, zip(*table.values()))]


def _changed(table, name, change):
    return table | {name: [change(value) for value in table[name]]} if name in table else table


def _in_units(table, units):
    for name, (_, factor) in units.items():
        table = _changed(table, name, lambda value, factor=factor: float(f"{value * factor:.12g}"))
    return table


def _headed(table, spell):
    return grid({spell(name): values for name, values in table.items()})


def _with_units(table, units, pattern):
    return _headed(_in_units(table, units), lambda n: pattern.format(n, units[n][0]) if n in units else n)


def _unit_row(table, pattern, position=1):
    rows = grid(_in_units(table, METRIC))
    rows.insert(position, [pattern.format(METRIC[name][0]) if name in METRIC else None for name in table])
    return rows


def _in_cells(table):
    table = _in_units(table, METRIC)
    for name, (unit, _) in METRIC.items():
        table = _changed(table, name, lambda value, unit=unit: Typed(f"{value:g} {unit}"))
    return grid(table)


def _each_number(table, change):
    def changed(value):
        return value if isinstance(value, str) or value < 0.01 else change(value)

    return grid({name: list(map(changed, values)) for name, values in table.items()})


def _footed(table, label, statistic, gap=0):
    foot = [None if isinstance(values[0], str) else statistic(values) for values in table.values()]
    return [*grid(table), *[[]] * gap, [label, *foot[1:]]]


def _main(table):
    """A quantity that has an alias, and one that has a default."""
    return ("water_level", "aquifer_k_cov") if "norm" in table else ("pressure", "depth")


def _percent(table, header):
    table = _changed(table, "aquifer_k_cov", lambda value: Shown.of(value, "0%", f"{100 * value:g}%"))
    return _headed(table, lambda name: header if name == "aquifer_k_cov" else name)


def _as_time(norm, code):
    days = (60 + norm) / 1440
    return Shown.of(days, code, f"{days:.9f}" if code == "General" else f"{1 + norm // 60}:{norm % 60:02d}:00")


def _second_table(table):
    rows = grid(table)
    return [*rows[:2], [], *(row[:-2] + row[:-3:-1] for row in (rows[0], *rows[2:]))]


#: Each must be read as it was meant.
CLEAR = {
    "plain": grid,
    "Dutch headers": lambda t: _headed(t, lambda name: DUTCH.get(name, name)),
    "capitals and spaces": lambda t: _headed(t, lambda name: f" {name.upper().replace('_', ' ')}\u00a0"),
    "units in brackets": lambda t: _with_units(t, METRIC, "{} [{}]"),
    "units in parentheses, on a second line": lambda t: _with_units(t, METRIC, "{}\n({})"),
    "units after a space": lambda t: _with_units(t, METRIC, "{} {}"),
    "units after 'in'": lambda t: _with_units(t, METRIC, "{} in {}"),
    "feet in brackets": lambda t: _with_units(t, FEET, "{} [{}]"),
    "feet after an underscore": lambda t: _with_units(t, FEET, "{}_{}"),
    "a row of units": lambda t: _unit_row(t, "{}"),
    "a row of units in brackets": lambda t: _unit_row(t, "[{}]"),
    "a row of units above the header": lambda t: _unit_row(t, "{}", 0),
    "a row of descriptions with units": lambda t: _unit_row(t, "gemeten waarde ({})"),
    "units in the cells": _in_cells,
    "a title": lambda t: [["Toetsing 2026; dijkvak 3, concept"], [], ["Auteur", "J. de Vries"], [], *grid(t)],
    "a margin": lambda t: [[], *([None, None, *row] for row in grid(t))],
    "empty rows": lambda t: [line for row in grid(t) for line in (row, [None] * len(row))],
    "a repeated header": lambda t: [*grid(t)[:2], grid(t)[0], *grid(t)[2:]],
    "remarks": lambda t: grid(t | {"opmerking": ['buis 4", zie; "memo"', "twee\nregels", "=> navragen"]}),
    "a total": lambda t: _footed(t, "Totaal", sum),
    "a total after an empty row": lambda t: _footed(t, "Eindtotaal:", sum, 1),
    "a total without a label": lambda t: _footed(t, None, sum),
    "a mean": lambda t: _footed(t, "Gemiddelde", lambda values: sum(values) / len(values)),
    "numbers as text": lambda t: _each_number(t, lambda value: Typed(f" {value:g} ")),
    "thousands and decimals": lambda t: _each_number(t, lambda value: Shown.of(value, "#,##0.0000", f"{value:,.4f}")),
    "scientific": lambda t: _each_number(t, lambda value: Shown.of(value, "0.0000E+00", f"{value:.4E}")),
    "formulas": lambda t: _each_number(t, lambda value: Cell(value, formula="Bron!A1")),
    "a percentage": lambda t: _percent(t, "aquifer_k_cov"),
    "a percentage under [%]": lambda t: _percent(t, "aquifer_k_cov [%]"),
    "a norm as 1:3000": lambda t: grid(_changed(t, "norm", "1:{}".format)),
    "a norm as 1/3.000": lambda t: grid(_changed(t, "norm", lambda norm: Typed(f"1/{norm:,}"))),
    "a norm as a probability": lambda t: grid(_changed(t, "norm", lambda norm: 1 / norm)),
    "a diameter as Ø110": lambda t: grid(_changed(t, "diameter", lambda size: Typed(f"Ø{size:g}"))),
    "_mean": lambda t: _headed(t, lambda name: f"{name}_mean" if name == _main(t)[0] else name),
    "two columns that agree": lambda t: grid(t | {DUTCH[_main(t)[0]]: t[_main(t)[0]]}),
}
#: Each may be read as it was meant, or else the user must be told.
UNCLEAR = {
    "thousands": lambda t: _each_number(t, lambda v: Typed(f"{v:,}") if v >= 1000 else v),
    "three decimals": lambda t: _each_number(t, lambda value: Typed(f"{value:.3f}")),
    "one cell with the other mark": lambda t: grid(_changed(t, _main(t)[0], lambda value: f"{value:.3f}")),
    "a norm turned into a time": lambda t: grid(_changed(t, "norm", lambda norm: _as_time(norm, "[h]:mm:ss"))),
    "a norm turned into days": lambda t: grid(_changed(t, "norm", lambda norm: _as_time(norm, "General"))),
    "a norm turned into a date": lambda t: grid(_changed(t, "norm", lambda _: Shown.of(401769, "mmm-yy", "jan-00"))),
    "a trajectory turned into a date": lambda t: grid(
        t | {"trajectory": [*[Shown.of(17533, "mmm-yy", "jan-48")] * 2, Shown.of(46069, "d-mmm", "16-feb")]}
    ),
    "formulas without a value": lambda t: grid(_changed(t, _main(t)[1], lambda _: Cell(None, formula="A1*2"))),
    "errors": lambda t: grid(_changed(t, _main(t)[1], lambda _: "#DEEL/0!")),
    "a range": lambda t: grid(_changed(t, _main(t)[1], lambda value: Typed(f"{value:g}-{2 * value:g}"))),
    "about": lambda t: grid(_changed(t, _main(t)[1], lambda value: Typed(f"ca. {value:g}"))),
    "a code for no value": lambda t: grid(_changed(t, _main(t)[0], lambda _: 999)),
    "two columns that differ": lambda t: grid(
        _changed(t, _main(t)[0], lambda value: value / 2) | {DUTCH[_main(t)[0]]: t[_main(t)[0]]}
    ),
    "an unknown suffix": lambda t: _headed(t, lambda name: f"{name}_nieuw" if name == _main(t)[1] else name),
    "an unknown unit": lambda t: _with_units(t, {_main(t)[1]: ("el", 1.45)}, "{} [{}]"),
    "units from the second row on": lambda t: [*grid(t)[:2], *(_unit_row(t, "{}")[n] for n in (1, 3, 4))],
    "a second table in another order": _second_table,
    "a total that does not add up": lambda t: _footed(t, "Totaal", lambda values: 0.8 * sum(values)),
}


def _csv(path, rows, delimiter, mark, encoding, newline, quoting):
    def text(cell):
        if isinstance(cell, Cell):
            cell = Typed(cell.text) if isinstance(cell, Shown) else cell.value or f"={cell.formula}"
        cell = Typed(f"{cell:.12G}") if isinstance(cell, (int, float)) else cell
        return cell.translate(str.maketrans(".,", ",.")) if isinstance(cell, Typed) and mark == "," else cell

    file, width = io.StringIO(), max(map(len, rows))
    writer = csv.writer(file, delimiter=delimiter, lineterminator=newline, quoting=quoting)
    writer.writerows([*map(text, row), *[None] * (width - len(row))] for row in rows)
    path.with_suffix(".csv").write_bytes(file.getvalue().encode(encoding))
    return path.with_suffix(".csv")


def _xlsx(path, rows, mark, inline, others):
    swap = str.maketrans(".,", ",." if mark == "," else ".,")
    rows = [[cell.translate(swap) if isinstance(cell, Typed) else cell for cell in row] for row in rows]
    before = {
        "alone": {},
        "after a cover": {"Voorblad": [["Beoordeling"], ["naam", "J. de Vries"]], "Leeg": []},
        "after a hidden sheet": {"Oud": [[*PIPING, *list(PIPES)[2:]], [1] * (len(PIPING) + len(PIPES) - 2)]},
    }[others]
    return write_xlsx(path.with_suffix(".xlsx"), before | {"Invoer": rows}, hidden=["Oud"], inline=inline)


#: Functions of a path and rows.
SAVINGS = {
    "csv": [
        lambda path, rows, way=(*marks, *bytes_): _csv(path, rows, *way)
        for marks in ((";", ","), (";", "."), (",", "."), (",", ","), ("\t", ","))
        for bytes_ in (
            ("cp1252", "\r\n", csv.QUOTE_MINIMAL),
            ("utf-8-sig", "\r\n", csv.QUOTE_MINIMAL),
            ("utf-16", "\r\n", csv.QUOTE_MINIMAL),
            ("utf-8", "\n", csv.QUOTE_ALL),
        )
    ],
    "xlsx": [
        lambda path, rows, way=way: _xlsx(path, rows, *way)
        for way in product(",.", (False, True), ("alone", "after a cover", "after a hidden sheet"))
    ],
}
