"""What the notes say of a row with a drawing: the inputs that it overrules, and how it compares with D-Stability."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
from scipy.special import ndtr

from ....arrays import Array, absent, groups, objects
from ....columns.reader import Reader
from ....columns.topics.stability import BODY_STRENGTH, STABILITY
from ....language import Text
from ....mechanisms.slope.equilibrium import Surfaces, safety_factor, slices
from ....mechanisms.slope.ground import Slope, Strata
from ....mechanisms.slope.search import BISHOP, Slide
from ....messages import Said
from ....messages import stability as say
from ....norms.calibration import beta_of_factor
from ...conditions import Conditions
from .model import Drawing, Stored, level_on
from .section import DrawnSection

#: Our factor may be this many times the stored one.
AGREEMENT = 1.03
#: Ground that falls this much from one column to the next is a wall, and a centre this near stands on it [m].
_WALL, _AT_A_WALL = 0.5, 0.3
_SAME_LEVEL, _SAME_GROUND, _AT_THE_BOTTOM = 0.02, 0.1, 0.05  # m
#: A yearly probability that is far under every class limit.
_NEGLIGIBLE = 1e-11
_OVERRULED = (*STABILITY, *BODY_STRENGTH)


def read_drawings(reader: Reader) -> Array:
    """A Drawing or None per row, with its remarks in the notes."""
    drawings = objects([None] * len(reader.table))
    for text, rows in groups(reader.text("stix_section")).items():
        try:
            drawings[rows] = None if text is None else Drawing.parse(text)
        except ValueError as error:
            reader.refuse(rows, "stix_section", error)
        for said in drawings[rows[0]].said() if drawings[rows[0]] else ():
            reader.notes.add(rows, said)
    return drawings


def outside_level(section: DrawnSection) -> float:
    """Of the open water in front of the crest, or else of the phreatic line under the outer toe."""
    stage, x = section.drawing.stages[-1], section.x
    if stage.phreatic is None:
        return float(stage.corners[0, 1])
    phreatic, toe = level_on(stage.phreatic, x), section.marks["outer_toe"]
    is_open = (x <= section.marks["outer_crest"]) & (phreatic > section.surface)
    # What loads the dike is the water against it, which may stand lower than that further out.
    return round(float(phreatic[is_open][-1] if is_open.any() else level_on(stage.phreatic, toe)), 3)


def overruled(site: Conditions, row: int, section: DrawnSection) -> Iterator[Said]:
    """The row says something else than its drawing, and the drawing counts."""
    reader, loads, own = site.reader, site.loads, outside_level(section)
    from_curve = loads.curves.level(np.log(site.requirement.p_norm))[row] if loads.has_curve[row] else np.nan
    level = np.fmax(loads.design_level[row], from_curve)
    if level > own + _SAME_LEVEL:
        yield say.STIX_WATER_HIGHER(level=level, own=own)
    else:
        yield say.STIX_WATER_AT_NORM(level=own)
    names = [column.name for column in _OVERRULED if column.name in reader]
    unused = [name for name in names if not absent(reader.text(name))[row]]
    profile = site.profiles[row].known()
    if np.any(np.abs(profile.z - np.interp(profile.x, section.x, section.surface)) > _SAME_GROUND):
        unused.append("profile_xz")
    if unused:
        yield say.STIX_COLUMNS_UNUSED(names=", ".join(unused))


def about_slides(section: DrawnSection, slides: list[Slide], p_norm: float) -> Iterator[Said]:
    """`slides` are ours, the governing one first."""
    floor, stored = section.drawing.stages[-1].corners[0, 1], section.drawing.stored
    lowest = slides[0].points()[:, 1].min()
    if lowest < floor + _AT_THE_BOTTOM:
        yield say.STIX_AT_BOTTOM(level=floor)
    if stored is not None:
        ours = min([slide for slide in slides if slide.model == stored.model] or slides, key=lambda s: s.factor).factor
        if ours > AGREEMENT * stored.factor:
            reason = _why_higher(section.slope(np.nan), stored)
            yield say.STIX_FACTOR_LOWER(stored=stored.factor, ours=ours, reason=reason)
        # The water gets this high with the probability of the norm, so the slope fails at least this often.
        if p_norm * ndtr(-stored.beta) > max(ndtr(-beta_of_factor(slides[0].factor, slides[0].model)), _NEGLIGIBLE):
            yield say.STIX_BETA_LOWER(stored=stored.beta)


def factor_on_stored(slope: Slope, stored: Stored) -> float:
    """Ours, on the surface that D-Stability found. NaN for one that is not made of circles."""
    if stored.centres is None or stored.points is None:
        return np.nan
    (active_x, active_z), (passive_x, passive_z) = stored.centres
    ends, tangent = stored.points[[0, -1], 0], stored.tangent
    numbers = np.array([*ends, tangent, active_x, active_z - tangent, passive_x, passive_z - tangent])
    with np.errstate(all="ignore"):
        cut = slices(Strata.of(slope), Surfaces(*numbers[:, None]), 400, stored.model == BISHOP)
        return float(safety_factor(cut, slope.soils, iterations=10)[0])


def _why_higher(slope: Slope, stored: Stored) -> Text:
    there = factor_on_stored(slope, stored)
    if stored.centres is None or np.isnan(there):
        return Text("its slip surface is of a kind that DikeScan does not search")
    if there <= AGREEMENT * stored.factor:
        return Text("our search did not reach its slip surface, on which we find {factor:.3f}", factor=there)
    falls = np.abs(np.diff(slope.surface))
    at_centre = np.abs(slope.x[1:] - stored.centres[:, :1]).min(axis=0) < _AT_A_WALL
    wall = int(np.argmax(falls * at_centre))
    if stored.model != BISHOP and falls[wall] * at_centre[wall] > _WALL:
        return Text(
            "on its own slip surface we find {factor:.3f}; the cause is not known, but one of its circles is centred "
            "on a step of {height:.1f} m in the ground at {offset:.1f} m, where the factor is sensitive",
            height=falls[wall],
            offset=slope.x[wall + 1],
            factor=there,
        )
    return Text(
        "on its own slip surface we find {factor:.3f}, so the cause is not the search; compare strengths and loads",
        factor=there,
    )
