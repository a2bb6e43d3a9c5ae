"""`sections.plot()`, judged by its pixels, and the manual's example that ends in it."""

import pickle
import re

import dikescan
import matplotlib
import numpy as np
import pytest
from dikescan.notebook.maps import as_sections
from matplotlib import pyplot
from matplotlib.colors import to_hex
from shapely.geometry import LineString
from support import ROOT
from support.cleandike import frame


@pytest.fixture(autouse=True)
def no_windows():
    matplotlib.use("Agg")
    yield
    pyplot.close("all")


def three(doubts=None, last=300):
    ends = ((0, 100), (100, 200), (200, last))
    lines = [LineString([(150_000 + x, 450_000) for x in pair]) for pair in ends]
    columns = {"class_boi": ["+III", None, "-II"], "class_wbi_piping": "Vv", "pf": [1, 2, 3], "doubts": doubts}
    return as_sections(frame(lines, **columns))


def colours(axes, start, end):
    """Those of the pixels along the middle of the line."""
    axes.figure.canvas.draw()
    pixels = np.asarray(axes.figure.canvas.buffer_rgba())[::-1]
    (first, row), (last, _) = axes.transData.transform([(150_000 + x, 450_000) for x in (start, end)]).astype(int)
    return {to_hex(pixel / 255).upper() for pixel in pixels[row, first : last + 1]}


def is_hatched(found):
    return any(int(colour[3:5], 16) < 70 for colour in found)  # the green of +III has 139


def test_each_section_has_the_colour_of_its_class_and_grey_without_one():
    axes = three().plot()
    assert [colours(axes, x + 5, x + 95) for x in (0, 100, 200)] == [{"#228B22"}, {"#A6A6A6"}, {"#FF0000"}]
    labels = [text.get_text() for text in axes.get_legend().get_texts()]
    assert len(labels) == 9 and labels[-2].startswith("Hatched") and labels[-1].startswith("No result")
    assert colours(three().plot("class_wbi_piping", zorder=5), 5, 295) == {"#FF9900"}


def test_a_doubt_is_hatched_however_short_its_section():
    axes = three(["a_doubt", None, None]).plot()
    assert is_hatched(colours(axes, 5, 95)) and colours(axes, 110, 195) == {"#A6A6A6"}
    assert is_hatched(colours(three(["a_doubt", None, None], last=20_000).plot(), 0, 100))


def test_a_green_section_that_misses_a_requirement_has_a_red_core(tmp_path):
    sections = three().assign(class_wbi=["IVv", None, "Vv"], other_results=[None, None, "piping"])
    axes = as_sections(sections).plot(linewidth=12)
    assert colours(axes, 5, 95) == {"#C00000"} and colours(axes, 205, 295) == {"#FF0000"}
    labels = [text.get_text() for text in axes.get_legend().get_texts()]
    assert labels[-2].startswith("Red core") and labels[-1].startswith("Purple edge")
    pyplot.savefig(tmp_path / "marks.png")


def test_what_is_derived_from_sections_plots_alike():
    sections = three()
    derived = [sections[sections["pf"] < 3], sections.to_crs(4326).to_crs(28992), sections.iloc[:2]]
    derived += [sections.query("pf < 3"), sections.sort_values("pf"), pickle.loads(pickle.dumps(sections))]
    for other in derived:
        assert len(other.plot().get_legend().get_texts()) == 9


def test_other_plots_are_those_of_geopandas():
    assert to_hex(three().plot(color="blue").collections[0].get_edgecolor()[0]) == "#0000ff"
    assert three().plot("pf").get_legend() is None and three()[["pf", "geometry"]].plot().get_legend() is None
    assert len(three().plot.bar(y="pf").patches) == 3
    with pytest.raises(dikescan.InputError, match="Give class_boi, class_wbi_piping"):
        three().plot("class_boi_armour")


def test_the_example_of_the_manual(tmp_path):
    """It leaves the manual's picture in its temporary folder."""
    (code,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "python.md").read_text(encoding="utf-8"), re.DOTALL)
    names = {}
    with pytest.warns(dikescan.DikeScanWarning):
        exec(code, names)
    assert code.endswith("sections.plot()\n") and pyplot.gca().get_legend() is not None
    classes = names["sections"]["class_boi"]
    assert classes.nunique() >= 3 and classes.iloc[-2:].isna().all()  # the subsoil ends before the dike does
    pyplot.savefig(tmp_path / "python.png", dpi=90)
