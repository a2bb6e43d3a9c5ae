import json
from dataclasses import replace

import numpy as np
import pytest
from dikescan.core.checks.stability.check import check_stability
from dikescan.core.errors import InputError
from dikescan.core.formats.stix.choice import worst_that_miss
from dikescan.core.formats.stix.importing import read_stix
from dikescan.core.table import Table
from support import dikes, shared
from support.stixfiles import DIKE, NORM, assert_tiled, checked, exported, parts_of, plain, saved, walk

COVERED = {"dike_cover_thickness": 1.0, "dike_cover_weight": 17, "dike_cover_friction": 28, "dike_cover_cohesion": 4}
KINDS = {
    "clay": DIKE,
    "sand under a cover": DIKE | COVERED | {"dike_type": "sand", "intrusion_length": 1.5},
    "overtopped": DIKE | {"water_level": 5.2},
    "other soil under the dike": DIKE | {"under_dike_pop": 60.0, "under_dike_weight": 17.0},
    "lifted ditch": DIKE | {"response": 1.0, "ditch_depth": 2.0, "ditch_distance": 3.0},
    "ditch into the sand": DIKE | {"aquifer_top": -1.0, "ditch_depth": 2.0, "ditch_distance": 0.0},
    "on sand": DIKE | {"aquifer_top": 0.0, "traffic_load": 0.0},
    "berm and spreads": DIKE | {"berm_level": 1.5, "berm_width": 8.0, "cover_su_ratio_cov": 0.2, "cover_pop_cov": 0.3},
    "own lines": DIKE | {"phreatic_xz": "[[-6,4],[0,3.6],[20,0]]", "head_xz": "[[-20,4],[40,1]]"},
}


@pytest.mark.parametrize("kind", [*KINDS, "layered", "associated"])
def test_a_file_gives_the_first_factor_again(kind, tmp_path):
    settings = replace(NORM, method="characteristic", dilatancy="associated" if kind == "associated" else "none")
    given = dikes.rows_of(dikes.layered_dike(1)) if kind == "layered" else Table.of("dike", KINDS.get(kind, DIKE))
    first = check_stability(given.take(np.array([0])), settings)
    (content,) = exported(first, settings).values()
    assert_tiled(parts_of(content))
    (tmp_path / "dike.stix").write_bytes(content)
    again = checked(tmp_path / "dike.stix")
    assert again["fos_stability"] == pytest.approx(first["fos_stability"][0], rel=0.01) and again["doubts"] is None


def test_a_row_keeps_the_method_and_the_level_of_its_check(tmp_path):
    settings = replace(NORM, method="design", level_offset=0.6)
    first = check_stability(Table.of("dike", KINDS["berm and spreads"]), settings)
    (content,) = exported(first, replace(NORM, norm=np.nan)).values()
    again = checked(saved(parts_of(content), tmp_path / "dike.stix"))
    assert (again["water_level"], again["fos_stability"]) == pytest.approx((4.6, first["fos_stability"][0]), rel=0.005)


def test_it_is_spelled_as_d_stability_spells_its_own():
    def shapes(parts):
        return {(name.split("/")[0], frozenset(own)) for name, part in parts.items() for own in walk(part)}

    ours = plain()
    assert shapes(ours) <= shapes(parts_of(shared("data/stability/saved_by_2025.01.stix").read_bytes()))
    identities = [own["Id"] for own in walk(ours) if "Id" in own]
    assert len(set(identities)) == len(identities) > 30


def test_the_search_areas_lie_around_our_slide():
    row = check_stability(Table.of("dike", DIKE), NORM)
    lowest = min(z for _, z in json.loads(row["slip_xz"][0]))
    for name in ("calculationsettings", "calculationsettings_1"):
        settings = plain()[f"calculationsettings/{name}.json"]
        swarm, plane, grid = (settings[key] for key in ("UpliftVanParticleSwarm", "UpliftVan", "BishopBruteForce"))
        for area, centre in (("SearchAreaA", "FirstCircleCenter"), ("SearchAreaB", "SecondCircleCenter")):
            (left, top), (x, z) = swarm[area]["TopLeft"].values(), plane["SlipPlane"][centre].values()
            assert left < x < left + swarm[area]["Width"] and top - swarm[area]["Height"] < z < top
        middle = [value + 10 * grid["SearchGrid"]["Space"] for value in grid["SearchGrid"]["BottomLeft"].values()]
        assert middle == pytest.approx(list(settings["Bishop"]["Circle"]["Center"].values()), abs=1e-3)
    tangents = plain()["calculationsettings/calculationsettings.json"]["UpliftVanParticleSwarm"]["TangentArea"]
    assert tangents["TopZ"] - tangents["Height"] / 2 == pytest.approx(lowest, abs=0.02)


def test_undrained_soil_gains_nothing_from_the_traffic():
    (load,) = plain()["loads/loads_1.json"]["UniformLoads"]
    assert [own["Degree"] for own in load["Consolidations"]] == [100, 0, 100]
    assert (load["Magnitude"], load["End"] - load["Start"]) == pytest.approx((13, 2.5))


def test_names_are_safe_and_distinct():
    names = ["../a:b", "..\\A?b", "con", "#"]
    files = exported(Table.of("dike", DIKE | {"name": names}), replace(NORM, slip_model="bishop"))
    assert list(files) == ["a_b.stix", "A_b_2.stix", "con_.stix", "slope.stix"]


def test_an_imported_row_is_not_exported_without_what_it_left_behind(tmp_path):
    with pytest.raises(InputError, match=r"row 1.*imported from D-Stability"):
        exported(read_stix(saved(plain(), tmp_path / "dike.stix")))


def test_the_worst_of_each_section_that_misses():
    rows = {
        "chainage": [25.0, 25, 75, 75, 125, 175, 225, 275],
        "scenario_weight": [0.99, 0.01, 0.5, 0.5, 1, 1, 1, 1],
        "pf_stability": [1e-9, 1e-2, 1e-3, 2e-3, 1e-9, 1e-8, np.nan, 1e-5],
    }
    table = Table.of("rows", rows | {"pf_required_stability": 1e-6, "norm": 3000.0})
    assert worst_that_miss(table, NORM, None).tolist() == [3, 7]
    own = Table.of("sections", {"from_m": [0.0, 50], "to_m": [50.0, 300]})
    assert worst_that_miss(table, NORM, own).tolist() == [1, 3]
    unplaced = Table.of("rows", {"section": ["a", "a", None, None], "pf_stability": [1e-9, 1e-8, 1e-9, 1e-9]})
    assert worst_that_miss(unplaced, NORM, None).tolist() == [1, 2, 3]
