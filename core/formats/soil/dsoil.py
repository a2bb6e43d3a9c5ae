"""D-Soil Model's `.soil` file: per segment of a dike, the scenarios of its subsoil."""

from __future__ import annotations

import sqlite3
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from shapely.geometry import LineString

from ...errors import InputError
from ...inputs.subsoil import WEIGHT_TOLERANCE
from ...language import Text
from ...progress import SILENT, Progress
from ...table import Table
from ..tables.hrd import is_database, opened
from ..textfile import decode
from .rows import as_table

LARGEST_FILE = 10**9  # bytes
MOST_LAYERS = 500_000
MECHANISMS = ("piping", "stability")
_LOGNORMAL = 3
#: Values of ShearStrengthModel. Without one a soil has only a cohesion and a friction angle.
_UNDRAINED, _BOTH = 6, 9
#: Per column, its parameter. The spread of the first is a standard deviation, and that of the others a coefficient.
_PARAMETERS = {
    "weight": "BelowPhreaticLevel",
    "aquifer_k": "PermeabKx",
    "d70": "DiameterD70",
    "dry_weight": "AbovePhreaticLevel",
    "cohesion": "Cohesion",
    "friction": "FrictionAngle",
    "su_ratio": "RatioCuPc",
    "su_exponent": "StrengthIncreaseExponent",
    "pop": "POP",
}
#: No description and no change log is read: they may name people.
_QUERIES = {
    "segments": "SELECT SE_ID, SSM_ID, ME_Name, SSM_Name FROM Segment JOIN Mechanism USING (ME_ID) "
    "JOIN StochasticSoilModel USING (SSM_ID) ORDER BY SE_ID",
    "points": "SELECT SE_ID, Xworld, Yworld FROM SegmentPoints ORDER BY SEGP_ID",
    "scenarios": "SELECT SSM_ID, Probability, SP1D_ID FROM StochasticSoilProfile ORDER BY rowid",
    "profiles": "SELECT SP1D_ID, SP1D_Name, BottomLevel FROM SoilProfile1D",
    "layers": "SELECT SP1D_ID, SL1D_ID, MA_ID, TopLevel FROM SoilLayer1D ORDER BY TopLevel DESC, SL1D_ID",
    "marks": "SELECT SL1D_ID, PV_Value FROM LayerParameterValues JOIN ParameterNames USING (PN_ID) "
    "WHERE PN_Name = 'IsAquifer'",
    "materials": "SELECT MA_ID, MA_Name FROM Materials",
    "values": "SELECT MA_ID, PN_Name, PV_Value FROM ParameterValues JOIN ParameterNames USING (PN_ID)",
    "stochasts": "SELECT MA_ID, PN_Name, ST_Dist_Type, ST_Mean, ST_Deviation, ST_Variation, ST_Shift FROM Stochast "
    "JOIN ParameterNames USING (PN_ID)",
    "planes": "SELECT 0, count(*) FROM SoilProfile2D",
}

Records = dict[Any, list[tuple[Any, ...]]]


@dataclass(frozen=True)
class _Segment:
    key: int
    model: int
    mechanism: str
    name: str


def read_soil(path: Path, mechanism: str = "auto", segment: str = "", progress: Progress = SILENT) -> Table:
    """A row per layer, on the line of its segment. One `segment` comes without its line, to hold for a whole dike."""
    tables = _tables(path)
    try:
        segments = _chosen(path, tables["segments"], mechanism, segment, progress)
        rows, lines = _layers(path, tables, segments, not segment, progress)
    except (TypeError, ValueError, IndexError):
        raise _damaged(path) from None
    planes = tables["planes"][0][0][0]
    if planes:
        progress.warn(Text("'{file}' holds {count} 2D profiles, which are not read.", file=path.name, count=planes))
    if not rows:
        raise InputError(
            "'{file}' has no 1D profile on a segment, and {count} 2D profiles, which are not read. Give the segments "
            "1D profiles in D-Soil Model.",
            file=path.name,
            count=planes,
        )
    scenarios = {(row["segment"], row["scenario"]) for row in rows}
    progress.info(
        Text("Read {count} scenarios of {segments} segments.", count=len(scenarios), segments=len(dict(scenarios)))
    )
    return as_table(path.stem, rows, None if segment else lines)


def _damaged(path: Path) -> InputError:
    return InputError("'{file}' is no whole D-Soil Model file. Copy it again, or choose a .soil file.", file=path.name)


def _tables(path: Path) -> dict[str, Records]:
    """Per query its records, by their first field."""
    if not path.is_file():
        raise InputError("'{path}' is no file. Check the path.", path=path)
    if path.stat().st_size > LARGEST_FILE:
        raise InputError(
            "'{file}' is larger than {size:g} GB. Export the segments of one trajectory.",
            file=path.name,
            size=LARGEST_FILE / 1e9,
        )
    if not is_database(path):
        raise _damaged(path)
    tables: dict[str, Records] = {name: defaultdict(list) for name in _QUERIES}
    try:
        with opened(path) as database:
            database.text_factory = decode
            pages, size = (database.execute(query).fetchone()[0] for query in ("PRAGMA page_count", "PRAGMA page_size"))
            if pages * size > path.stat().st_size or database.execute("PRAGMA quick_check(1)").fetchone()[0] != "ok":
                raise _damaged(path)
            for name, query in _QUERIES.items():
                for key, *fields in database.execute(query):
                    tables[name][key].append(tuple(fields))
    except sqlite3.Error:
        raise _damaged(path) from None
    return tables


def _chosen(path: Path, records: Records, mechanism: str, wanted: str, progress: Progress) -> list[_Segment]:
    """Each mechanism has its own segments along the same dike, so only one can be read at a time."""
    segments = [_Segment(key, model, kind.lower(), name) for key, ((model, kind, name),) in records.items()]
    if wanted:
        named = [segment for segment in segments if segment.name.strip().lower() == wanted.strip().lower()]
        if not named:
            names = ", ".join(segment.name for segment in segments[:20])
            raise InputError(
                "'{file}' has no segment '{name}'. Choose one of: {names}.", file=path.name, name=wanted, names=names
            )
        return named[:1]
    present = [kind for kind in MECHANISMS if any(segment.mechanism == kind for segment in segments)]
    kind = present[0] if mechanism == "auto" and present else mechanism
    if kind not in present:
        raise InputError(
            "'{file}' has no segments for {mechanism}. Choose another MECHANISM, or another file.",
            file=path.name,
            mechanism=Text("piping" if kind == "auto" else kind),
        )
    own = [segment for segment in segments if segment.mechanism == kind]
    if len(own) < len(segments):
        progress.warn(
            Text(
                "The segments for {mechanism} are read, and {count} for other mechanisms are not. See MECHANISM.",
                mechanism=Text(kind),
                count=len(segments) - len(own),
            )
        )
    return own


def _layers(
    path: Path, tables: dict[str, Records], segments: list[_Segment], with_lines: bool, progress: Progress
) -> tuple[list[dict[str, Any]], list[Any]]:
    materials = {key: _material(key, tables, progress) for key in tables["materials"]}
    rows: list[dict[str, Any]] = []
    lines: list[Any] = []
    for number, segment in enumerate(segments):
        progress.reach(number / len(segments))
        points = tables["points"][segment.key]
        if with_lines and len(points) < 2:
            progress.warn(Text("Segment '{name}' has no line, and is left out. Read it as SEGMENT.", name=segment.name))
            continue
        for name, profile, weight in _scenarios(segment, tables, progress):
            head = {"segment": segment.name, "scenario": name, "scenario_weight": weight}
            head |= {} if with_lines else {"borrowed_from": segment.name}
            rows += [head | layer for layer in _profile(path, profile, tables, materials)]
        lines += [LineString(points) if with_lines else None] * (len(rows) - len(lines))
        if len(rows) > MOST_LAYERS:
            raise InputError(
                "'{file}' has more than {most} layers. Export the segments of one trajectory.",
                file=path.name,
                most=MOST_LAYERS,
            )
    return rows, lines


def _scenarios(segment: _Segment, tables: dict[str, Records], progress: Progress) -> list[tuple[str, int, float]]:
    """The weights stay as they are. Where 2D profiles have a share of them, the segment then gives no result."""
    weights: dict[int | None, float] = defaultdict(float)
    for weight, profile in tables["scenarios"][segment.model]:
        weights[profile] += weight
    unread, total = weights.pop(None, 0.0), sum(weights.values())
    if unread > 0 and abs(total - 1) <= WEIGHT_TOLERANCE:  # the rest would pass for rounded weights
        progress.warn(
            Text("Segment '{name}' has a 2D profile, which may be its worst, and is left out.", name=segment.name)
        )
        return []
    if abs(total - 1) > WEIGHT_TOLERANCE:
        progress.warn(
            Text(
                "The 1D scenarios of segment '{name}' weigh {total:g} together, so it will give no result. Add the "
                "others, or correct scenario_weight.",
                name=segment.name,
                total=total,
            )
        )
    found: dict[str, tuple[str, int, float]] = {}
    for profile, weight in weights.items():
        name = tables["profiles"][profile][0][0] or str(profile)
        name = f"{name} ({profile})" if name in found else name
        found[name] = (name, profile or 0, round(weight, 9))
    return list(found.values())


def _profile(
    path: Path, key: int, tables: dict[str, Records], materials: dict[int, dict[str, Any]]
) -> list[dict[str, Any]]:
    (name, bottom), layers, found = tables["profiles"][key][0], tables["layers"][key], []
    for (layer, material, top), below in zip(layers, [*(top for _, _, top in layers[1:]), bottom]):
        mark = tables["marks"][layer][0][0] if tables["marks"][layer] else None
        if top is None or mark not in (0, 1):
            raise InputError(
                "'{file}', profile '{name}': a layer has no top, or does not say whether it is an aquifer. Complete it "
                "in D-Soil Model.",
                file=path.name,
                name=name,
            )
        soil = materials.get(material, {})
        own = {column: value for column, value in soil.items() if mark or not column.startswith(("aquifer_k", "d70"))}
        if below is None or top > below:
            place = {"top_level": top, "bottom_level": below, "is_aquifer": "yes" if mark else "no"}
            found.append({"layer": soil.get("layer")} | place | own)
    if not found:
        raise InputError(
            "'{file}', profile '{name}': it has no layers. Complete it in D-Soil Model.", file=path.name, name=name
        )
    return found


def _material(key: int, tables: dict[str, Records], progress: Progress) -> dict[str, Any]:
    """Only the strengths that its shear strength model uses. D-Soil Model stores 0 for a value that was never given."""
    values: dict[str, Any] = dict(tables["values"][key])
    name = tables["materials"][key][0][0]
    stochasts = {parameter: numbers for parameter, *numbers in tables["stochasts"][key]}
    drained, undrained = ["cohesion", "friction"], ["su_ratio", "su_exponent", "pop"]
    unused = {None: undrained, _UNDRAINED: drained, _BOTH: []}.get(
        values.get("ShearStrengthModel"), drained + undrained
    )
    unused = [*unused, *(["pop"] if values.get("UsePop") == 0 else [])]
    found = {"layer": name}
    for column, parameter in _PARAMETERS.items():
        kind, mean, sd, cov, shift = stochasts.get(f"{parameter}Stochast", [_LOGNORMAL, None, None, None, None])
        if column in unused or not (mean or values.get(parameter)):
            continue
        found[column] = mean or values[parameter]
        if mean and (sd or cov):
            has_sd = sd and (column == "weight" or not cov)
            found |= {f"{column}_sd": sd} if has_sd else {f"{column}_cov": cov}
            found |= {f"{column}_shift": shift} if shift and kind == _LOGNORMAL else {}
            if kind != _LOGNORMAL:
                progress.warn(
                    Text("Soil '{name}': {column} is not lognormal, and is taken so.", name=name, column=column)
                )
    return found
