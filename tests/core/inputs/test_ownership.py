"""A user's column survives a step; our own earlier results do not pile up."""

import numpy as np
import pytest
from dikescan.core.checks.overtopping.check import check_overtopping
from dikescan.core.checks.piping.check import check_piping
from dikescan.core.columns.ownership import keep_users_columns
from dikescan.core.inputs.attach import Data, attach
from dikescan.core.settings import Settings
from dikescan.core.table import Table
from support.cases import ROW

WAVES = {"crest_level": 8.0, "outer_slope": 3.0, "wave_height": 0.6, "wave_period": 3.0, "foreland_level": 0.0}


def exits(**columns):
    return Table.of("exits", ROW | {"name": ["A", "B"]} | columns)


def step(check, table, **settings):
    return keep_users_columns(check(table, Settings(**settings)), table)


def kept(table):
    return {name: cells.tolist() for name, cells in table.columns.items() if name.startswith("input_")}


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        ("method", ["sondering", "boring"]),
        ("method", ["probabilistic", "probabilistic"]),
        ("Method", ["sondering", None]),
        ("beta_piping", [3.1, 4.2]),
        ("STATUS", ["in gebruik", "ok"]),
        ("note", ["nat", "droog"]),
        ("pf_wells", [0.1, 0.2]),  # which piping removes
    ],
)
def test_a_column_with_one_of_our_names(name, cells):
    once = step(check_piping, exits(**{name: cells}), method="design")
    assert list(kept(once).values()) == [cells]
    assert once["method"].tolist() == ["design"] * 2 and np.isfinite(once["beta_piping"]).all()
    twice = step(check_piping, once, method="characteristic")
    assert set(twice.columns) == set(once.columns) and kept(twice) == kept(once)
    assert twice["method"].tolist() == ["characteristic"] * 2


def test_it_is_still_the_users_after_a_step_that_left_it_alone():
    first = step(check_overtopping, exits(**WAVES, beta_piping=[3.1, 4.2], pf_piping=[1e-3, 1e-5]))
    assert kept(first) == {}
    assert kept(step(check_piping, first)) == {"input_beta_piping": [3.1, 4.2], "input_pf_piping": [1e-3, 1e-5]}


def test_a_name_that_is_taken_twice():
    done = step(check_piping, exits(method=["a", "b"], input_method=["c", "d"]))
    assert kept(done) == {"input_method": ["c", "d"], "input_2_method": ["a", "b"]}


def test_a_chain_of_our_steps_adds_no_copy():
    table = exits(**WAVES)
    for check, offset in ((check_piping, 0.0), (check_overtopping, 0.5), (check_piping, 1.0), (check_overtopping, 1.5)):
        table = step(check, table, level_offset=offset)
    assert kept(table) == {}


def test_joined_data_take_the_place_of_a_value_but_do_not_erase_it():
    def joined(table, **soil):
        subsoil = Table.of("subsoil", {"scenario_weight": [0.25, 0.75]} | soil)
        return keep_users_columns(attach(table, Data(subsoil), Settings()), table)

    given = exits(polder_level=["1,5", "1,25"], cover_weight=["17,5", None], aquifer_thickness=["20", None])
    once = joined(given, polder_level=0.5, cover_weight=17.5)
    assert kept(once) == {"input_polder_level": ["1,5", "1,5", "1,25", "1,25"]}
    assert list(kept(joined(once, polder_level=0.75, cover_weight=16.0))) == ["input_polder_level"]
