"""The test series of Deltares' DikesOvertopping as rows of ours. What each series varies is in that program's tests."""

import json

import numpy as np

from . import shared

STORED = ("discharge", "crest_0.1", "crest_1", "crest_10")
#: Per cross-section, the segments (from 1) that each pair of its roughness series makes rough.
ROUGH = {1: [[1]], 2: [[1, 2], [1], [2]], 4: [[2], [1, 3]], 5: [[2], [3], [1, 3], [2, 4]], 7: [[2, 4], [1, 3, 5]]}
ROUGH |= {3: ROUGH[2], 6: ROUGH[5], 8: ROUGH[7]}
SHAPE_SERIES = {1: 1, 2: 3, 3: 3, 4: 3, 5: 2, 6: 2, 7: 1, 8: 1}


def reshaped(section, pair, value, widths, rises):
    """The widths and rises of the segments. `value` is the file's first column: a slope, a level or a width."""
    widths, rises = widths.copy(), rises.copy()
    if section in (2, 3) and pair == 2:
        gentleness = widths / rises
        rises = np.array([value + 2, 6 - value])
        return gentleness * rises, rises
    if section == 4 and pair == 2:
        widths[1] = value
    elif section in (4, 5, 6) and pair == 0:
        berm, neighbour = (2, 3) if section == 6 else (1, 0)
        gentleness, gain = widths[neighbour] / rises[neighbour], widths[berm] / value - rises[berm]
        rises[berm], rises[neighbour] = rises[berm] + gain, rises[neighbour] - gain
        widths[neighbour] = gentleness * rises[neighbour]
    else:
        slopes = [pair] if section <= 3 else np.flatnonzero(rises > widths / 10)
        widths[slopes] = value * rises[slopes]
    return widths, rises


def zones(z, rough, factor):
    """A level segment gets a zone of a millimetre around it."""
    starts = z[:-1] - 0.001 * (np.diff(z) == 0) + 0.001 * np.append(False, np.diff(z)[:-1] == 0)
    return json.dumps([[level, factor if n in rough else 1.0] for n, level in enumerate(starts.tolist(), 1)])


def rows(files="*.txt"):
    folder = shared("reference/overtopping")
    for path in sorted((folder / "OutputOvertopping").glob(files)):
        section, series = int(path.name[14]), int(path.name[20:22])
        x, z, _ = np.loadtxt(folder / "InputOvertopping" / f"Cross_section{section}.txt").T
        lines = [line.replace("1:", "").split() for line in path.read_text().splitlines() if line[0] not in "#F"]
        pair, oblique = divmod(series - 8, 2)
        for numbers in np.array(lines, dtype=float).tolist():
            load = numbers[:4] if series < 8 else (3.0, 2.0, 0.04, 85.0 * oblique)
            widths, rises, lining, kind = np.diff(x), np.diff(z), None, "loads"
            if pair >= SHAPE_SERIES[section]:
                lining, kind = zones(z, ROUGH[section][pair - SHAPE_SERIES[section]], numbers[0]), "roughness"
            elif pair >= 0:
                (widths, rises), kind = reshaped(section, pair, numbers[0], widths, rises), "shape"
            points = np.cumsum(np.column_stack([np.append(x[0], widths), np.append(z[0], rises)]), axis=0)
            yield {
                **dict(zip(("water_level", "wave_height", "wave_steepness", "wave_angle"), load)),
                "profile_xz": json.dumps(points.round(9).tolist()),
                "outer_crest_offset": points[-1, 0],
                "roughness_by_level": lining,
                "test_series": f"{section}.{series}",
                "test_kind": "two berms" if section >= 7 else kind,
                **{f"stored_{name}": value for name, value in zip(STORED, numbers[-4:])},
            }


def columns(files="*.txt"):
    found = list(rows(files))
    fixed = {"norm": 1000, "crest_level": 6.0, "outer_toe_offset": 0.0, "inner_toe_offset": 199.0}
    return fixed | {name: [row[name] for row in found] for name in found[0]}
