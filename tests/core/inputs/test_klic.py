import re
import zipfile
from collections import Counter

import numpy as np
import pytest
from dikescan.core.errors import InputError
from dikescan.core.formats import gml
from dikescan.core.formats.klic import read_klic
from dikescan.core.pipelines import spelling
from dikescan.core.progress import Progress
from support import shared

UOM = 'uom="urn:ogc:def:uom:OGC::{}"'


def measure(name, value, unit):
    return f"<{name} {UOM.format(unit)}>{value}</{name}>"


def link(name, positions, dimension=2):
    line = f'<LineString srsName="urn:ogc:def:crs:EPSG::28992" srsDimension="{dimension}">{positions}</LineString>'
    return f'<UtilityLink g:id="{name}"><centrelineGeometry>{line}</centrelineGeometry></UtilityLink>'


def pipe(name, links, inside="", kind="Waterleiding"):
    references = "".join(f'<link x:href="{target}"/>' for target in links.split())
    return f'<{kind} g:id="{name}"><inNetwork x:href="net"/>{references}{inside}</{kind}>'


def depth_point(x, y, centimetres, at="bovenkant", network="net"):
    return (
        f'<DiepteTovMaaiveld g:id="d{x}{y}">{measure("dieptePeil", centimetres, "cm")}<inNetwork x:href="{network}"/>'
        f'<diepteAangrijpingspunt x:href="http://a/b/{at}"/><ligging><Point><pos>{x} {y}</pos></Point></ligging>'
        "</DiepteTovMaaiveld>"
    )


NETWORK = (
    f'<Utiliteitsnet g:id="net"><thema x:href="http://a/Thema/water"/>{measure("standaardDekking", 80, "cm")}'
    "<technischContactpersoon><naam>Secret Name</naam></technischContactpersoon></Utiliteitsnet>"
)
FEATURES = [
    pipe("a", "#one two", measure("pipeDiameter", 16, "cm") + '<buismateriaalType x:href="http://a/asbestCement"/>'),
    pipe(
        "b", "three", measure("pipeDiameter", 0.5, "m") + measure("pressure", 400, "kPa") + "<label>Secret Name</label>"
    ),
    pipe(
        "c", "lost", measure("pipeDiameter", 0, "mm") + measure("pressure", 0, "bar"), "OlieGasChemicalienPijpleiding"
    ),
    pipe("d", "one", measure("pressure", 2, "bar"), "Rioolleiding"),
    pipe("e", "one", "", "Rioolleiding"),
    link("one", "<posList>0 0 10 0</posList>"),
    link("two", "<posList>10 0 5 10 20 6</posList>", 3),
    link("three", "<pos>50 0</pos><pos>50 30</pos>"),
    depth_point(50, 10, 250, "binnenonderkant"),
    depth_point(5, 0, 300, network="other"),
    NETWORK,
    '<Beheerder g:id="who"><naam>Secret Name</naam></Beheerder>',
]


def document(features=FEATURES, prolog=""):
    members = "".join(f"<g:featureMember>{feature}</g:featureMember>" for feature in features)
    root = '<g:FeatureCollection xmlns="imkl" xmlns:g="gml" xmlns:x="xlink">'
    return f'<?xml version="1.0"?>{prolog}{root}{members}</g:FeatureCollection>'


def read(tmp_path, text, **options):
    (tmp_path / "klic.xml").write_bytes(text if isinstance(text, bytes) else text.encode())
    return read_klic(tmp_path / "klic.xml", **options)


@pytest.mark.parametrize(
    ("name", "counts"), [("79-1/klic_imkl_2.0.zip", (1033, 628, 114)), ("formats/klic_imkl_1.2.zip", (56, 42, 1))]
)
def test_real_deliveries(name, counts):
    pipes = read_klic(shared(f"data/{name}"))
    assert Counter(pipes["substance"]) == {"gas": counts[0], "water": counts[1]}
    assert np.sum(pipes["condition"] == "disused") == counts[2]
    assert all(shape is not None for shape in pipes.geometry) and set(pipes["status"]) == {"ok"}
    assert {"pe", "steel", "pvc"} <= set(pipes["material"]) and np.nanmin(pipes["diameter"]) >= 10


def test_links_units_depths_and_what_is_left_out(tmp_path):
    warnings = []
    pipes = read(tmp_path, document(), progress=Progress(warn=warnings.append))
    assert list(pipes["name"]) == ["a", "b", "c"] and "1 pressure sewers" in warnings[0]
    assert [shape and shape.length for shape in pipes.geometry] == [30, 30, None]
    assert pipes["diameter"] == pytest.approx([160, 500, np.nan], nan_ok=True)
    assert pipes["pressure"] == pytest.approx([np.nan, 4, np.nan], nan_ok=True)
    assert list(zip(pipes["depth"], pipes["depth_source"]))[:2] == [(0.8, "network default"), (2.0, "depth point")]
    assert (pipes["material"][0], pipes["status"][2]) == ("asbestos_cement", "warning")
    assert "Secret" not in str(pipes.columns)
    assert list(read(tmp_path, document(), other_pipes=True)["substance"]) == ["water", "water", "gas", "sewage"]


def named(tmp_path, features, **options):
    pipes = read(tmp_path, document([*features, link("one", "<posList>0 0 10 0</posList>"), NETWORK]), **options)
    return {
        name: {key: pipes[key][row] for key in pipes.columns} | {"line": pipes.geometry[row]}
        for row, name in enumerate(pipes["name"])
    }


@pytest.mark.parametrize(
    "name",
    [
        "http://spatialreference.org/ref/epsg/28992/",
        "http://www.opengis.net/def/crs/EPSG/0/28992",
        "http://www.opengis.net/gml/srs/epsg.xml#28992",
        "epsg:28992 ",
    ],
)
def test_the_names_of_rd_new(tmp_path, name):
    assert len(read(tmp_path, document().replace("urn:ogc:def:crs:EPSG::28992", name))) == 3


def nap_point(name, level, ground=None):
    above = "" if ground is None else measure("maaiveldPeil", ground, "m")
    return f'<DiepteNAP g:id="{name}">{measure("dieptePeil", level, "m")}{above}</DiepteNAP>'


def test_depths_to_the_invert_and_against_nap(tmp_path):
    size = measure("pipeDiameter", 1000, "mm")
    pipes = named(
        tmp_path,
        [
            *(pipe(name, "one", f'{size}<dieptelegging x:href="{name}."/>') for name in ("ground", "bare")),
            *(nap_point("ground.", 1.0, 5.0), nap_point("bare.", -12.0)),
            *(pipe("invert", "one", size), depth_point(5, 0, 200, "binnenonderkantBuis")),
        ],
    )
    assert (pipes["invert"]["depth"], pipes["ground"]["depth"]) == (1.0, 4.0)
    assert [pipes[name]["line"].geoms[0].coords[0][2] for name in ("bare", "ground")] == [-12.5, 0]


def test_products_and_materials_of_the_code_lists(tmp_path):
    def carrying(product, material):
        inside = f'<oilGasChemicalsProductType x:href="http://a/{product}"/><buismateriaalType x:href="http://a/{material}"/>'
        return pipe(product, "one", inside, "OlieGasChemicalienPijpleiding")

    products = ("naturalGas", "gasoil", "gasoline", "liquefiedNaturalGas")
    pipes = named(tmp_path, map(carrying, products, ("gradeA", "gradeB", "St-Pur-PE", "St-St")))
    assert [spelling.substance(own["substance"]) for own in pipes.values()] == ["gas", None, None, None]
    assert {own["material"] for own in pipes.values()} == {"steel"}


def test_every_pipe_is_read_or_counted(tmp_path):
    other = pipe("f", "one", f"{measure('pressure', 12, 'bar')}<producttype>proceswater</producttype>", "Overig")
    features = [
        *FEATURES,
        other.replace('"net"', '"elsewhere"'),
        pipe("g", "one", "", "Mantelbuis"),
        pipe("a", "three"),
    ]
    warnings = []
    assert len(read(tmp_path, document(features), progress=Progress(warn=warnings.append))) == 4
    assert [re.findall(r"\d+", warning) for warning in warnings] == [["1"], ["1"], ["1", "1"]]
    found = named(tmp_path, features, other_pipes=True)["f"]
    assert (found["substance"], found["pressure"]) == ("water", 12)
    assert named(tmp_path, [other])["f"]["substance"] == "water"  # in a water net it is never left out


def test_any_order_block_size_and_encoding_and_a_zip(tmp_path, monkeypatch):
    draw = np.random.default_rng(0)
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        monkeypatch.setattr(gml, "_BLOCK", int(draw.integers(5, 99)))
        with zipfile.ZipFile(tmp_path / "klic.zip", "w") as archive:
            archive.writestr("Levering/GI_1.XML", document(draw.permutation(FEATURES)).encode(encoding))
            archive.writestr("Levering/letter.pdf", "not xml")
        pipes = read_klic(tmp_path / "klic.zip")
        assert {name: shape and shape.length for name, shape in zip(pipes["name"], pipes.geometry)} == {
            "a": 30,
            "b": 30,
            "c": None,
        }


def test_entities_are_not_resolved(tmp_path):
    (tmp_path / "other.txt").write_text("110")
    prolog = f'<!DOCTYPE d [<!ENTITY size SYSTEM "{(tmp_path / "other.txt").as_uri()}">]>'
    with pytest.raises(InputError, match="DOCTYPE"):
        read(tmp_path, document([pipe("a", "one", measure("pipeDiameter", "&size;", "mm"))], prolog))


def test_a_delivery_cut_short_anywhere_is_refused(tmp_path):
    text = document()
    for end in np.random.default_rng(1).integers(0, len(text) - 1, 40):
        with pytest.raises(InputError, match="not whole XML"):
            read(tmp_path, text[:end])


def test_other_refusals(tmp_path, monkeypatch):
    for text, message in (
        ("<html/>", "no IMKL networks"),
        (document().replace("28992", "4258"), "RD New"),
        (document().replace("0 0 10 0", "0 0 10"), "coordinates"),
    ):
        with pytest.raises(InputError, match=message):
            read(tmp_path, text)
    with pytest.raises(InputError, match="cannot be read"):
        read_klic(tmp_path / "absent.zip")
    with zipfile.ZipFile(tmp_path / "klic.zip", "w") as archive:
        archive.writestr("GI.xml", document())
    monkeypatch.setattr(gml, "MOST_BYTES", 100)
    with pytest.raises(InputError, match="smaller area"):
        read_klic(tmp_path / "klic.zip")


@pytest.mark.parametrize(
    ("positions", "length"),
    [
        ("0 0 10 10 20 0", 10 * np.pi),
        ("0 0 10 -10 10 10", 15 * np.pi),
        ("0 0 10 10 20 0 25 -5 30 0", 15 * np.pi),
        ("0 0 10 0 20 0", 20.0),
    ],
)
def test_an_arc_is_followed(tmp_path, positions, length):
    arc = link("one", f"<posList>{positions}</posList>").replace("LineString", "ArcString")
    shape = read(tmp_path, document([pipe("a", "one"), arc, NETWORK])).geometry[0]
    assert shape.length == pytest.approx(length, rel=1e-3)
    assert shape.geoms[0].coords[-1] == pytest.approx([float(value) for value in positions.split()[-2:]], abs=1e-9)
