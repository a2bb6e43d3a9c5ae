"""The progress bar names its step and the time left."""

import io
import sys

import pytest
from dikescan.core import language
from dikescan.core.progress import Pace
from dikescan.processing import headless
from support.cases import AKKERMAN_SOILS, GUMBEL, SHAPE, SOIL
from support.layers import layer


def test_the_time_left_follows_from_the_pace_so_far():
    now = [100.0]
    pace = Pace("Piping", lambda: now[0])

    def words(seconds, fraction):
        now[0] = 100.0 + seconds
        return pace.words(fraction)

    assert words(1, 0.005) is None
    assert words(4, 0.01) == "Piping: 1 %"
    assert words(60, 0.25) == "Piping: 25 %, about 3 minutes left"
    assert words(61, 0.26) is None
    pace.begin("Stability")
    said = words(62, 0.75)
    assert said == "Stability: 75 %, about 25 s left" and words(70, 1.0) is None
    language.set_language("nl")
    try:
        assert language.tr(said) == "Stabiliteit: 75 %, nog ongeveer 25 s"
    finally:
        language.set_language("en")


@pytest.mark.parametrize("is_terminal", [False, True])
def test_the_command_line_names_each_step(qgis, monkeypatch, tmp_path, is_terminal):
    stream = io.StringIO()
    stream.isatty = lambda: is_terminal
    monkeypatch.setattr(sys, "stderr", stream)
    monkeypatch.setattr(Pace, "QUIET", 0.0)
    columns = {name: value for name, value in (SHAPE | SOIL | GUMBEL | AKKERMAN_SOILS).items() if value is not None}
    line = layer("LineString", columns | {"norm": 3000}, ["LineString(150000 450000, 150100 450000)"])
    headless.run("assess", {"TRAJECTORY": line, "LAND_SIDE": "right", "OUT_SECTIONS": str(tmp_path / "out.gpkg")})
    shown = stream.getvalue()
    steps = ("Cross-sections", "Piping", "Overtopping", "Stability", "Assembly", "Writing the results")
    places = [shown.index(f"{step}: ") for step in steps]
    assert places == sorted(places) and " s left" in shown and "Pipelines" not in shown
    assert ("\r[####" in shown) == is_terminal and (not is_terminal or shown.rstrip("\n").endswith(" \r"))
