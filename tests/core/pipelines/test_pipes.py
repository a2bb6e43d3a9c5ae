import numpy as np
import pytest
from dikescan.core.pipelines import craters, spelling
from dikescan.core.pipelines.pipes import damage_zones
from dikescan.core.pipelines.rates import failure_rate
from dikescan.core.pipelines.walk import Course
from shapely import wkt
from support.cases import beside, table

PIPE = {"substance": "water", "material": "steel", "diameter": 200, "pressure": 2.0, "depth": 1.0}


def one(**changes):
    return {name: values[0] for name, values in damage_zones(table(PIPE, **changes)).columns.items()}


@pytest.mark.parametrize(
    ("substance", "pressure", "radii", "depths"),
    [
        ("gas", 1, [1.16, 3.11, 5.73], [1.08, 1.32, 1.80]),
        ("gas", 9, [2.48, 6.67, 12.28], [1.08, 1.32, 1.80]),
        ("water", 2, [2.24, 5.39, 9.66], [1.26, 1.44, 1.80]),
        ("water", 10, [3.56, 8.59, 15.39], [1.26, 1.44, 1.80]),
    ],
)
def test_the_crater_table(substance, pressure, radii, depths):
    result = damage_zones(table(PIPE, substance=substance, pressure=pressure, diameter=[50, 200, 500]))
    assert result["crater_radius"] == pytest.approx(radii, abs=0.005)
    assert result["crater_depth"] == pytest.approx(depths, abs=0.005)


def test_the_explosion_and_its_softening():
    # By hand: 0.5 m at 8 bar absolute has D p^(1/3) = 1, and w = 1.25 m.
    assert craters.gas_explosion(0.5, 7.0, 1.0) == pytest.approx((np.sqrt(2.97 - 0.83 * 1.25**2 + 1.4 * 1.25), 1.5))
    assert craters.softening(0.4, 9.0, np.arange(1, 8)) == pytest.approx(
        [1.35, 0.91, 0.65, 0.47, 0.32, 0.21, 0.11], abs=0.005
    )
    assert craters.softening(0.4, 9.0, craters.softening_radius(0.4, 9.0)) == pytest.approx(0.1)


def test_the_damage_zone_is_the_line_widened_by_the_crater():
    zone = damage_zones(table(PIPE, [beside(0)])).geometry[0]
    assert zone.area == pytest.approx(300 * 2 * 5.39 + np.pi * 5.39**2, rel=2e-3)


@pytest.mark.parametrize(
    ("pipe", "expected"),
    [
        (("water", "asbestos_cement", 89, 3), (1.1e-4, False)),
        (("water", "ductile_iron", 500, 3), (3e-6, False)),
        (("water", "steel", 315, 3), (9e-5, True)),
        (("water", "pe", 900, 3), (2e-6, True)),
        (("water", None, 100, 3), (2.5e-4, False)),
        (("gas", "steel", 200, 8), (1e-5, False)),
        (("gas", "pe", 250, 0.03), (1.1e-4, False)),
        (("gas", "pe", 63, 0.1), (4e-5, False)),
        (("gas", "pvc", 250, 4), (5e-5, True)),
        (("gas", "pe", 400, 40), (5e-5, True)),
        (("gas", "steel", 100, np.nan), (2.3e-4, False)),
    ],
)
def test_failure_rates_from_tables_12_and_13(pipe, expected):
    assert failure_rate(*pipe) == expected


@pytest.mark.parametrize(
    ("changes", "expected"),
    [
        ({"diameter": 500}, "pass"),
        ({"diameter": 501}, "fail"),
        ({"material": "PVC", "diameter": 125}, "pass"),
        ({"material": "beton", "diameter": 160}, "fail"),
        ({"pressure": 10}, "fail"),
        ({"pressure": 0}, "unknown"),
        ({"material": None}, "unknown"),
    ],
)
def test_the_simple_test(changes, expected):
    assert one(**changes)["simple_test"] == expected


def test_what_is_unknown_is_taken_at_its_worst_and_named():
    assert one(pressure=0)["crater_radius"] == pytest.approx(8.59, abs=0.005)
    assert one(substance="olie")["crater_radius"] == pytest.approx(5.39, abs=0.005)
    assert {one(**{name: None})["status"] for name in ("pressure", "substance", "material")} == {"warning"}
    assert "default depth 1 m" in one(depth=None)["note"]
    assert (one(material=None, failure_rate=1e-6)["status"], one(failure_rate=1e-6)["rate_used"]) == ("ok", 1e-6)
    assert one(diameter=0.2)["status"] == "no_result"


@pytest.mark.parametrize(
    ("material", "spellings"),
    [
        ("steel", "staal,St.,Steel,ST 37"),
        ("pe", "PE,PE100,HPE,HDPE,pe 80,polyethyleen"),
        ("pvc", "PVC,slagvast PVC,PVC-O"),
        ("asbestos_cement", "AC,asbestcement,asbestos cement"),
        ("grey_cast_iron", "GGIJ,grijs gietijzer,GC"),
        ("ductile_iron", "NGIJ,nodulair gietijzer,ductileCastIron"),
        (None, "koper,beton,kunststof,pers"),
    ],
)
def test_spellings(material, spellings):
    assert {spelling.material(text) for text in spellings.split(",")} == {material}


def test_lines_that_are_read_together_are_those_read_one_by_one():
    texts = [
        "LINESTRING (0 0, 3 4, 3 4, 3 10)",
        "MULTILINESTRING ((0 0, 1 0), (5 5, 5 7))",
        "LINESTRING EMPTY",
        "LINESTRING (1 1, 1 1)",
        "LINESTRING Z (0 0 -2, 10 0 -3)",
        "POINT (1 2)",
        "LINESTRING (7 7, 7 9)",
    ]
    found = Course.of_all([None, *map(wkt.loads, texts)])
    lines = [(row, line.along.tolist(), len(line.heights)) for row, line in found]
    assert lines == [(1, [0, 5, 11], 0), (2, [0, 1], 0), (2, [0, 2], 0), (5, [0, 10], 2), (7, [0, 2], 0)]
    assert found[0][1].xy.tolist() == [[0, 0], [3, 4], [3, 10]] and Course.of_all([]) == []
