"""How long the inspector holds up the desktop, and what the next steps add to a run."""

import time

import pytest
from dikescan.core import assessment
from dikescan.processing.demo import write_example
from support.desktop import drive, install
from support.layers import case_48_1, run

OUTPUTS = ("OUT_SECTIONS", "OUT_CROSS_SECTIONS", "OUT_SCENARIOS", "OUT_PIPELINES", "OUT_SUMMARY")


@pytest.mark.parametrize("case", ["example", "48-1"])
def test_the_inspector_and_the_next_steps(qgis, tmp_path, monkeypatch, case):
    advised, spent = assessment.advised, []

    def timed(*arguments):
        spent.append(-time.process_time())
        found = advised(*arguments)
        spent[-1] += time.process_time()
        return found

    monkeypatch.setattr(assessment, "advised", timed)
    inputs, start = write_example(tmp_path) if case == "example" else case_48_1(), time.process_time()
    run("assess", **inputs, **dict.fromkeys(OUTPUTS, tmp_path / "results.gpkg"))
    share = sum(spent) / (time.process_time() - start)
    print(f"\n{case}: the next steps take {sum(spent):.2f} s, {share:.1%} of the run")
    install(tmp_path)
    gaps = drive(tmp_path, "responsive.py", DIKESCAN_TEST_RESULTS=str(tmp_path / "results.gpkg"))["gaps"]
    for name, (clock, processor) in gaps.items():
        print(f"{name:>18}: {clock:.3f} s, of which {processor:.3f} s at work")
    assert share < 0.1 and max(clock for clock, _ in gaps.values()) < 0.2
